//! Reading values back as terms, and cells back into a store.

use rustc_hash::FxHashMap;
use tapl_core::binding::Hint;
use tapl_core::internal::Budget;
use tapl_core::{Float, Limit, Limits, Method, Result, Store, Term, TermForm, Type};

use super::Program;
use super::free::Variable;
use super::scope::{Role, fixed_body};
use super::shapes::{Kind, Meaning};
use crate::strict::{Machine, Shape, Value};

/// A value, and whether it is in the role of the `fix` that made it rather than of a value.
type Item = (Value, bool);

/// Reads each value once, so that what the heap shares the terms share.
pub(super) struct Reader<'a> {
    program: &'a Program<'a>,
    machine: &'a Machine,
    budget: Budget,
    done: FxHashMap<Item, Term>,
    /// The location of the first new cell, and the new cells that have been met, with their types.
    first_location: usize,
    cells: Vec<(Value, Option<Type>)>,
}

/// Changes to a store.
pub(super) struct Effects {
    allocated: Vec<(Term, Option<Type>)>,
    written: Vec<(usize, Term)>,
}

impl Effects {
    pub(super) fn apply(self, store: &mut Store) {
        for (contents, ty) in self.allocated {
            store.allocate(contents, ty);
        }
        for (location, contents) in self.written {
            store.replace(location, contents);
        }
    }
}

impl<'a> Reader<'a> {
    /// A reader for a store with so many cells, under the limit on memory.
    pub(super) fn new(program: &'a Program<'a>, machine: &'a Machine, first_location: usize, limits: &Limits) -> Self {
        let budget = Budget::stepping(&limits.clone().with(Limit::Fuel, u64::MAX));
        Self { program, machine, budget, done: FxHashMap::default(), first_location, cells: Vec::new() }
    }

    /// The term for a value. It keeps its own list of work, for data may be deeper than any stack.
    pub(super) fn read(&mut self, value: Value) -> Result<Term> {
        let mut pending = vec![(value, false)];
        while let Some(&item) = pending.last() {
            let before = pending.len();
            if !self.done.contains_key(&item) {
                pending.extend(self.parts(item).filter(|part| !self.done.contains_key(part)).rev());
                if pending.len() > before {
                    self.budget.limits().allow(Limit::Memory, (pending.len() * 4 * size_of::<Item>()) as u64)?;
                    continue;
                }
                let term = self.assemble(item);
                self.done.insert(item, term);
                self.budget.step()?;
            }
            pending.pop();
        }
        Ok(self.done[&(value, false)].clone())
    }

    /// The writes to the old store, and the new cells that those or the values read so far can reach.
    pub(super) fn effects(mut self) -> Result<Effects> {
        let pins = &self.machine.heap.pins;
        let mut written = Vec::new();
        for &(location, cell, loaded) in &self.program.loaded {
            let contents = self.machine.slots(pins[cell as usize])[0];
            if contents != pins[loaded as usize] {
                written.push((location, self.read(contents)?));
            }
        }
        let mut allocated = Vec::new();
        while let Some((cell, ty)) = self.cells.get(allocated.len()).cloned() {
            allocated.push((self.read(self.machine.slots(cell)[0])?, ty));
        }
        Ok(Effects { allocated, written })
    }

    /// The new cells in the values read so far, with their types and no contents, if all have a type.
    pub(super) fn typings(&self) -> Option<Effects> {
        let allocated = self.cells.iter().map(|(_, ty)| Some((Term::unit(), Some(ty.clone()?))));
        Some(Effects { allocated: allocated.collect::<Option<_>>()?, written: Vec::new() })
    }

    fn meaning(&self, value: Value) -> Option<&'a Meaning> {
        self.program.tables.meanings.get(&value.shape())
    }

    /// What must be read before an item. A cell's contents are not, which is what breaks cycles.
    fn parts(&self, (value, _): Item) -> impl DoubleEndedIterator<Item = Item> + use<'a> {
        let (skipped, captures) =
            self.meaning(value).map_or((0, &[][..]), |it| (usize::from(it.kind == Kind::Cell), &it.captures));
        let slots = self.machine.slots(value).iter().zip(captures).skip(skipped);
        slots.map(|(slot, (_, role))| (*slot, !matches!(role, Role::Value(_))))
    }

    fn assemble(&mut self, (value, as_fix): Item) -> Term {
        let Some(meaning) = self.meaning(value) else {
            return match value {
                Value::TRUE | Value::FALSE => Term::bool(value == Value::TRUE),
                _ if value.shape() == Shape::FLOAT => {
                    TermForm::Float(Float(Value::float(self.machine.slots(value)))).into()
                }
                _ => value.as_nat().map_or_else(Term::unit, Term::nat),
            };
        };
        let term = self.fill(meaning, value);
        match (meaning.kind, term.form()) {
            (Kind::Fixed, _) if !as_fix => {
                fixed_body(&term).map_or_else(|| term.clone(), |body| body.instantiate(&term))
            }
            (Kind::Cell, TermForm::Ref(_, Hint(ty))) => {
                self.cells.push((value, ty.clone()));
                TermForm::Loc(self.first_location + self.cells.len() - 1).into()
            }
            (Kind::Data, TermForm::Object(methods, recorded)) => {
                let mut methods = methods.clone();
                for (method, slot) in methods.items_mut().iter_mut().zip(self.machine.slots(value)) {
                    if let TermForm::Abs(name, written, body) = method.body.form().clone() {
                        let overrides = self.meaning(*slot).is_some_and(|it| it.kind == Kind::Overriding);
                        let self_type = written.map(|ty| recorded.0.clone().filter(|_| overrides).unwrap_or(ty));
                        *method = Method { name, self_type, body };
                    }
                }
                TermForm::Object(methods, recorded.clone()).into()
            }
            _ => term,
        }
    }

    /// The template, with what has been read from the slots for its variables.
    fn fill(&self, meaning: &Meaning, value: Value) -> Term {
        let slot = |variable| {
            let index = meaning.captures.binary_search_by_key(&variable, |(variable, _)| *variable).ok()?;
            self.done.get(&(self.machine.slots(value)[index], !matches!(meaning.captures[index].1, Role::Value(_))))
        };
        let ty = |index| match slot(Variable::Type(index))?.form() {
            TermForm::Inert(ty) => Some(ty.clone()),
            _ => None,
        };
        meaning.template.substitute_with(ty).substitute_with(|index| slot(Variable::Term(index)).cloned())
    }
}
