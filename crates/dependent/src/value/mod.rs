//! Terms as a graph of values, which is reduced lazily.
//!
//! A value is built once: the same function on the same argument is the same cell, so it is also reduced once.
//! A cell keeps its shape beside what it reduces to, so a definition can still be compared and shown folded.
//! Cells are numbers in one table, which lasts for one command and is dropped without recursion.

mod convert;
mod erase;
mod quote;

use rustc_hash::FxHashMap;
use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Error, ErrorClass, Limit, Limits, Name, Result, Side};

pub(crate) use self::convert::Difference;
pub(crate) use self::quote::Reading;
use crate::context::Context;
use crate::{Binder, Sort, Term, TermForm};

/// About what one cell or memo takes, with its room in the tables.
const ENTRY_BYTES: u64 = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(u32);

/// The values of the bound variables: a chain of [`Shape::Frame`]s.
pub(crate) type Env = Value;

pub(crate) const EMPTY: Env = Value(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Sort(Sort),
    /// A variable that has no value, by its de Bruijn level.
    Var(u32),
    Global(u32),
    App(Value, Value),
    Proj(Side, Value),
    Pair(Value, Value, Value),
    /// A binder, by its place in `terms`, with the values of its free variables.
    Closure(u32, Env),
    /// The type of the λ at a place in `terms`: the level that stands for its variable, its domain and its body.
    Product(u32, u32, Value, Value),
    /// A value, the frames outside it, a jump down them as in a skew-binary list, and their number with this one.
    Frame(Value, Env, Env, u32),
}

#[derive(Clone, Copy)]
struct Cell {
    shape: Shape,
    /// What is applied and projected, in the end.
    head: Value,
    /// Whether it is not in weak head normal form.
    reduces: bool,
    /// That form, once it is known.
    reduct: Option<Value>,
}

#[derive(Default)]
struct Memo {
    shapes: FxHashMap<Shape, Value>,
    /// Each term that is known by its address.
    terms: Vec<Term>,
    /// For each level, the variables up to it, each standing for itself.
    scopes: Vec<Env>,
    evaluated: FxHashMap<(usize, Env), Value>,
    quoted: FxHashMap<(Value, u32, Reading), Term>,
    compared: FxHashMap<(Value, Value), Option<Difference>>,
}

pub(crate) struct Graph<'a> {
    pub(crate) context: &'a Context,
    pub(crate) limits: &'a Limits,
    budget: Budget,
    cells: Vec<Cell>,
    memo: Memo,
    /// For each level, the name of the binder that a comparison last opened there.
    pub(crate) opened: FxHashMap<u32, Name>,
    steps: u64,
    work: u64,
    /// The work at which the present attempt is given up, and how much of it may still go to guesses.
    deadline: u64,
    spare: Option<u64>,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(context: &'a Context, limits: &'a Limits) -> Self {
        let shape = Shape::Frame(EMPTY, EMPTY, EMPTY, 0);
        let cells = vec![Cell { shape, head: EMPTY, reduces: false, reduct: None }];
        let (budget, (memo, opened)) = (Budget::stepping(limits), Default::default());
        Self { context, limits, budget, cells, memo, opened, steps: 0, work: 0, deadline: u64::MAX, spare: None }
    }

    fn charge(&mut self) -> Result<()> {
        self.work += 1;
        let Memo { shapes, evaluated, quoted, compared, .. } = &self.memo;
        let entries = 2 * shapes.len() + evaluated.len() + 3 * quoted.len() + compared.len();
        if self.work > self.deadline || entries > u32::MAX as usize {
            return Err(self.limits.exceeded(Limit::Fuel));
        }
        self.limits.allow(Limit::Memory, entries as u64 * ENTRY_BYTES)?;
        self.budget.charge(1)
    }

    fn cell(&self, value: Value) -> Cell {
        self.cells[value.0 as usize]
    }

    pub(crate) fn shape(&self, value: Value) -> Shape {
        self.cell(value).shape
    }

    /// The one value of this shape.
    pub(crate) fn make(&mut self, shape: Shape) -> Value {
        let new = Value(self.cells.len() as u32);
        let value = *self.memo.shapes.entry(shape).or_insert(new);
        if value == new {
            let (head, reduces) = match shape {
                Shape::Global(level) => (new, self.context.value(level as usize).is_some()),
                Shape::App(f, _) => (self.cell(f).head, self.cell(f).reduces || self.is_function(f)),
                Shape::Proj(_, p) if matches!(self.shape(p), Shape::Pair(..)) => (p, true),
                Shape::Proj(_, p) => (self.cell(p).head, self.cell(p).reduces),
                _ => (new, false),
            };
            self.cells.push(Cell { shape, head, reduces, reduct: None });
        }
        value
    }

    /// Keeps a term alive, and gives its place.
    pub(crate) fn keep(&mut self, term: &Term) -> u32 {
        self.memo.terms.push(term.clone());
        self.memo.terms.len() as u32 - 1
    }

    fn frame(&self, env: Env) -> (Value, Env, Env, u32) {
        let Shape::Frame(value, outer, jump, length) = self.shape(env) else { return (EMPTY, EMPTY, EMPTY, 0) };
        (value, outer, jump, length)
    }

    pub(crate) fn extend(&mut self, outer: Env, value: Value) -> Env {
        let (_, _, near, length) = self.frame(outer);
        let (_, _, far, middle) = self.frame(near);
        let jump = if length - middle == middle - self.frame(far).3 { far } else { outer };
        self.make(Shape::Frame(value, outer, jump, length + 1))
    }

    fn look_up(&self, mut env: Env, index: usize) -> Option<Value> {
        let wanted = (self.frame(env).3 as usize).checked_sub(index).filter(|length| *length > 0)?;
        loop {
            let (value, outer, jump, length) = self.frame(env);
            if length as usize == wanted {
                return Some(value);
            }
            env = if self.frame(jump).3 as usize >= wanted { jump } else { outer };
        }
    }

    /// The value of a term, with nothing yet reduced but `let` and `as`.
    pub(crate) fn eval(&mut self, term: &Term, env: Env) -> Result<Value> {
        let unbound = || Error::new(ErrorClass::Scope, format!("`{term}` stands for nothing here"));
        let env = if term.is_closed() { EMPTY } else { env };
        match term.form() {
            TermForm::Var(index) => return self.look_up(env, *index).ok_or_else(unbound),
            TermForm::Sort(sort) => return Ok(self.make(Shape::Sort(*sort))),
            TermForm::Global(level, _) if self.context.get(*level).is_some() => {
                return Ok(self.make(Shape::Global(*level as u32)));
            }
            _ => self.charge()?,
        }
        if let Some(value) = self.memo.evaluated.get(&(term.address(), env)) {
            return Ok(*value);
        }
        let place = self.keep(term);
        let value = with_stack(|| {
            let shape = match term.form() {
                TermForm::Bind(..) => Shape::Closure(place, env),
                TermForm::App(f, a) => Shape::App(self.eval(f, env)?, self.eval(a, env)?),
                TermForm::Pair(s, t, ty) => Shape::Pair(self.eval(s, env)?, self.eval(t, env)?, self.eval(ty, env)?),
                TermForm::Proj(side, pair) => Shape::Proj(*side, self.eval(pair, env)?),
                TermForm::Ascribe(term, _) => return self.eval(term, env),
                TermForm::Let(_, s, t) => return self.eval(s, env).and_then(|s| self.eval_with(t, env, s)),
                _ => return Err(unbound()),
            };
            Ok(self.make(shape))
        })?;
        self.memo.evaluated.insert((term.address(), env), value);
        Ok(value)
    }

    fn eval_with(&mut self, body: &Term, env: Env, value: Value) -> Result<Value> {
        let env = self.extend(env, value);
        self.eval(body, env)
    }

    /// Which binder a value is, and the name of its variable.
    pub(crate) fn binder(&self, value: Value) -> Option<(Binder, &Name)> {
        let (term, binder) = match self.shape(value) {
            Shape::Closure(term, _) => (term, None),
            Shape::Product(term, ..) => (term, Some(Binder::Pi)),
            _ => return None,
        };
        let TermForm::Bind(written, name, ..) = self.memo.terms[term as usize].form() else { return None };
        Some((binder.unwrap_or(*written), &name.0))
    }

    fn is_function(&self, value: Value) -> bool {
        matches!(self.binder(value), Some((Binder::Lambda, _)))
    }

    /// The type of a binder's variable.
    pub(crate) fn domain(&mut self, binder: Value) -> Result<Value> {
        match self.shape(binder) {
            Shape::Product(_, _, domain, _) => Ok(domain),
            Shape::Closure(term, env) => self.eval(&self.child(term, 0), env),
            _ => Ok(binder),
        }
    }

    /// The body of a binder, with a value for its variable. Anything else is applied to the value.
    pub(crate) fn open(&mut self, binder: Value, value: Value) -> Result<Value> {
        match self.shape(binder) {
            Shape::Closure(term, env) => self.eval_with(&self.child(term, 1), env, value),
            Shape::Product(_, level, _, body) if self.shape(value) == Shape::Var(level) => Ok(body),
            Shape::Product(_, level, _, body) => {
                let body = self.quote(body, level + 1, Reading::AsBuilt)?;
                for next in self.memo.scopes.len() as u32..level {
                    let (outer, variable) = (self.scope(next), self.make(Shape::Var(next)));
                    let scope = self.extend(outer, variable);
                    self.memo.scopes.push(scope);
                }
                self.eval_with(&body, self.scope(level), value)
            }
            _ => Ok(self.make(Shape::App(binder, value))),
        }
    }

    fn scope(&self, length: u32) -> Env {
        length.checked_sub(1).map_or(EMPTY, |last| self.memo.scopes[last as usize])
    }

    fn child(&self, place: u32, position: usize) -> Term {
        let term = &self.memo.terms[place as usize];
        if let TermForm::Bind(_, _, domain, body) = term.form() { [domain, body][position] } else { term }.clone()
    }

    /// The function of an application or the pair of a projection, if that is to be reduced first.
    fn operand(&self, value: Value) -> Option<Value> {
        let (Shape::App(operand, _) | Shape::Proj(_, operand)) = self.shape(value) else { return None };
        self.cell(operand).reduces.then_some(operand)
    }

    fn with_operand(&mut self, value: Value, operand: Value) -> Value {
        match self.shape(value) {
            Shape::App(_, argument) => self.make(Shape::App(operand, argument)),
            Shape::Proj(side, _) => self.make(Shape::Proj(side, operand)),
            _ => value,
        }
    }

    /// One step at the head of a value that reduces: β, a projection, or the unfolding of a definition.
    fn step(&mut self, value: Value) -> Result<Value> {
        self.charge()?;
        if let Some(operand) = self.operand(value) {
            return with_stack(|| self.step(operand)).map(|operand| self.with_operand(value, operand));
        }
        self.steps += 1;
        self.limits.allow(Limit::Fuel, self.steps)?;
        match self.shape(value) {
            Shape::App(function, argument) => self.open(function, argument),
            Shape::Proj(side, pair) => Ok(match (side, self.shape(pair)) {
                (Side::Left, Shape::Pair(part, ..)) | (Side::Right, Shape::Pair(_, part, _)) => part,
                _ => value,
            }),
            Shape::Global(level) => self.context.value(level as usize).map_or(Ok(value), |term| self.eval(term, EMPTY)),
            _ => Ok(value),
        }
    }

    /// The weak head normal form.
    pub(crate) fn force(&mut self, mut value: Value) -> Result<Value> {
        // Each cell that waits, and whether for its operand rather than for its own result.
        let mut waiting = Vec::new();
        loop {
            self.charge()?;
            self.limits.allow(Limit::Memory, waiting.len() as u64 * ENTRY_BYTES)?;
            value = self.cell(value).reduct.unwrap_or(value);
            if self.cell(value).reduces {
                let operand = self.operand(value);
                waiting.push((value, operand.is_some()));
                value = operand.map_or_else(|| self.step(value), Ok)?;
                continue;
            }
            match waiting.pop() {
                None => return Ok(value),
                Some((cell, false)) => self.cells[cell.0 as usize].reduct = Some(value),
                Some((cell, true)) => {
                    waiting.push((cell, false));
                    value = self.with_operand(cell, value);
                }
            }
        }
    }
}
