//! Lowering calls, and the methods that answer them.
//!
//! A function is compiled once for each [`Call`] that it meets. With too few arguments the body is the abstraction that
//! remains, and with too many it passes the rest on. So a call never counts its arguments.

use tapl_core::binding::{Hint, Sort, with_stack};
use tapl_core::{Name, PatternForm, Result, Term, TermForm, Type};

use super::Program;
use super::arguments::{Argument, Call, Given, Written};
use super::constants::Constant;
use super::free::Variable;
use super::lower::Lowerer;
use super::scope::{Role, Scope, Signature, abstraction, fixed_body};
use super::shapes::{FOLDED, Kind, Meaning, Question};
use crate::strict::{Expr, Machine, Op, Shape, Site};

/// The most nodes that one method takes in from the functions that it calls.
const INLINED: usize = 300;

/// What a call is sent to.
pub(super) struct Callee {
    receiver: Expr,
    /// The field that is called, if it is not the receiver itself.
    field: Option<Name>,
    /// The arguments that it is known to take before it computes anything.
    takes: Signature,
}

/// A function of which nothing is known.
impl From<Expr> for Callee {
    fn from(receiver: Expr) -> Self {
        Self { receiver, field: None, takes: Signature::default() }
    }
}

/// The number of arguments and the body with which a closure answers a question.
pub(super) fn answer(
    program: &mut Program<'_>,
    machine: &mut Machine,
    shape: Shape,
    Meaning { kind, template, captures }: Meaning,
    question: &Question,
) -> Result<Option<(usize, Expr)>> {
    let arity = match question {
        Question::Apply(call) | Question::ApplyField(_, call) => call.arity(),
        _ => usize::from(*question == Question::Fix { recorded: true }),
    };
    let mut lowerer = Lowerer::new(program, machine, Scope::new(captures, arity));
    let term = match (kind, fixed_body(&template)) {
        (Kind::Fixed, Some(body)) => {
            lowerer.scope.bind(Sort::Term, 0, Role::of_fixed(body, shape));
            body
        }
        (Kind::Function | Kind::Overriding | Kind::Shared, _) => &template,
        _ => return Ok(None),
    };
    let body = match question {
        Question::Apply(call) => Some(lowerer.applied(term, &call.given())?),
        Question::ApplyField(label, call) => {
            field(term, label).map(|it| lowerer.applied(it, &call.given())).transpose()?
        }
        _ => lowerer.fixed_point(term, arity == 1)?,
    };
    Ok(body.map(|body| (arity, body)))
}

fn field<'t>(record: &'t Term, label: &Name) -> Option<&'t Term> {
    let TermForm::Record(fields) = record.form() else { return None };
    fields.get(label).map(|field| &field.term)
}

impl Lowerer<'_, '_> {
    /// A term, applied to arguments that have been evaluated. They go down into its branches and its own calls,
    /// so that no closure is made only to be called.
    pub(super) fn applied(&mut self, term: &Term, given: &[Given]) -> Result<Expr> {
        let Some((first, rest)) = given.split_first() else { return self.term(term) };
        self.machine.charge(1)?;
        self.scoped(|this| {
            with_stack(|| match (term.form(), abstraction(term)) {
                (_, Some((sort, _))) if sort != first.sort() => Ok(Expr::stuck()),
                (_, Some((_, body))) => this.bound_to(first, body, rest),
                (TermForm::If(guard, yes, no, _), _) if this.may_merge(term) => {
                    Ok(Expr::new(Op::If, [this.term(guard)?, this.applied(yes, given)?, this.applied(no, given)?]))
                }
                (TermForm::Let(pattern, bound, body), _)
                    if matches!(pattern.form(), PatternForm::Var(_)) && this.may_merge(term) =>
                {
                    this.let_in(bound, body, given)
                }
                _ if is_application(term) && this.may_merge(term) => this.application(term, given),
                _ => this.call(term, &[], given),
            })
        })
    }

    /// The body of a binder whose variable stands for `value`, applied to more arguments.
    pub(super) fn bound_to(&mut self, value: &Given, body: &Term, given: &[Given]) -> Result<Expr> {
        if let Given::Constant(constant) = value
            && let Some(body) = self.program.known.substitute(body, constant)
        {
            return self.applied(&body, given);
        }
        self.binding(value, |this| this.applied(body, given))
    }

    /// Lowers something under a binder whose variable holds `value`.
    pub(super) fn binding(&mut self, value: &Given, lower: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if let Given::Local(sort, local, role) = *value {
            self.scope.bind(sort, local, role);
            return lower(self);
        }
        let (expr, local) = (self.value_of(value.clone().into())?, self.scope.fresh());
        self.scope.bind(value.sort(), local, Role::default());
        Ok(Expr::new(Op::Let, [expr, lower(self)?]))
    }

    /// `let x = bound in body`, applied to arguments.
    #[inline(never)]
    pub(super) fn let_in(&mut self, bound: &Term, body: &Term, given: &[Given]) -> Result<Expr> {
        let mut operands = Vec::new();
        let value = self.evaluated(Written::Term(bound), &mut operands)?;
        operands.push(self.bound_to(&value, body, given)?);
        Ok(Expr::new(Op::Let, operands))
    }

    /// `fix v`, where `v` is this function. It is compiled again, with its variable in the role that `fix` gives it.
    #[inline(never)]
    fn fixed_point(&mut self, function: &Term, is_recorded: bool) -> Result<Option<Expr>> {
        if is_recorded {
            self.scope.bind(Sort::Type, 1, Role::default());
        }
        let function = function.shift(Sort::Type, is_recorded.into());
        self.fixed(&TermForm::Fix(function, Hint(is_recorded.then(|| Type::var(0)))).into())
    }

    /// `t a1 ... an`, where each argument is a term or a type, applied to more arguments.
    pub(super) fn application(&mut self, term: &Term, given: &[Given]) -> Result<Expr> {
        let (mut head, mut written) = (term, Vec::new());
        while let Some((function, argument)) = Written::last_of(head) {
            written.push(argument);
            head = function;
            if !(is_application(head) && self.may_merge(head)) {
                break;
            }
        }
        written.reverse();
        self.call(head, &written, given)
    }

    /// Applies a term to the arguments that are written after it, and then to more. `fold [T]` and `unfold [T]` need no call.
    fn call(&mut self, head: &Term, written: &[Written<'_>], given: &[Given]) -> Result<Expr> {
        let function = self.program.named(head).unwrap_or(head);
        let is_admitted = self.program.features.admit_term(function.form()).is_ok();
        // `x x` is how a loop is made without `fix`, and is not to be unrolled.
        let is_itself = |it: &Term| self.constant(it).is_some_and(|it| self.constant(head) == Some(it));
        if is_admitted
            && !matches!(written.first(), Some(Written::Term(first)) if is_itself(first))
            && self.inlined < INLINED
            && let Some(size) = self.program.known.inline(function)
        {
            self.inlined += size;
            return self.inline(function, written, given);
        }
        let mut arguments = self.arguments(written, given)?.into_iter();
        if let Some(callee) = self.recursive_field(head)? {
            return Ok(self.apply(callee, arguments));
        }
        let is_built_in = is_admitted && matches!(function.form(), TermForm::Fold(_) | TermForm::Unfold(_));
        let receiver = match if is_built_in { arguments.next() } else { None } {
            None => self.term(head)?,
            Some(first) => match (first.sort(), self.value_of(first)?, function.form()) {
                (Sort::Term, value, TermForm::Fold(_)) => self.folded(function, value)?,
                (Sort::Term, value, _) => Expr::new(Op::Open(FOLDED, 0, Site::NONE), [value]),
                _ => Expr::stuck(),
            },
        };
        Ok(self.apply(Callee { takes: self.signature(head), ..receiver.into() }, arguments))
    }

    /// Lowers the body of a function in place of a call. It is given each argument that may be evaluated before it runs.
    #[inline(never)]
    fn inline(&mut self, function: &Term, written: &[Written<'_>], given: &[Given]) -> Result<Expr> {
        let takes = Signature::of(function).sorts().len();
        let is_early = |(position, argument): (usize, &Written<'_>)| position < takes || self.is_atom(*argument);
        let (early, late) = written.split_at(written.iter().enumerate().take_while(|it| is_early(*it)).count());
        let result = self.scoped(|this| {
            let mut operands = Vec::new();
            let mut all = early.iter().map(|it| this.evaluated(*it, &mut operands)).collect::<Result<Vec<_>>>()?;
            all.extend(given.iter().filter(|_| late.is_empty()).cloned());
            // The function is small, so its parts may be lowered again wherever it is called.
            let seen = std::mem::take(&mut this.seen);
            operands.push(this.applied(function, &all)?);
            this.seen = seen;
            Ok(Expr::new(Op::Let, operands))
        })?;
        if late.is_empty() { Ok(result) } else { self.arguments(late, given).map(|it| self.apply(result.into(), it)) }
    }

    /// `r.l`, where `r` is `fix (λr. {l = λx. t, ...})`, which is how functions call each other (TAPL 11.11).
    /// To unfold a record of functions has no effect, so a call can go straight to the field, and build no record.
    #[inline(never)]
    fn recursive_field(&mut self, term: &Term) -> Result<Option<Callee>> {
        let TermForm::Proj(owner, selector) = term.form() else { return Ok(None) };
        let variable = if let TermForm::Var(index) = owner.form() { Some(Variable::Term(*index)) } else { None };
        let (held, fixed) = match variable.map(|variable| self.scope.find(variable)) {
            Some((held, Role::Delayed(shape))) => (Some(held), self.program.tables.meanings[&shape].template.clone()),
            _ => (None, owner.clone()),
        };
        let Some(record) = fixed_body(&fixed) else { return Ok(None) };
        let (TermForm::Record(fields), Some(function)) = (record.form(), field(record, selector.label())) else {
            return Ok(None);
        };
        let is_plain = |term| self.program.is_plain(term);
        let known = self.program.records.get(&record.address()).map(|(_, known)| *known);
        let is_all_functions = known.unwrap_or_else(|| {
            is_plain(record) && fields.items().iter().all(|field| abstraction(&field.term).is_some())
        });
        let is_callable = is_all_functions && is_plain(term) && is_plain(&fixed);
        self.program.records.insert(record.address(), (record.clone(), is_all_functions));
        if !is_callable {
            return Ok(None);
        }
        let receiver = held.map_or_else(|| self.closure(Kind::Fixed, owner), Ok)?;
        Ok(Some(Callee { receiver, field: Some(selector.label().clone()), takes: Signature::of(function) }))
    }

    /// Passes arguments in as few calls as the order of evaluation allows.
    ///
    /// In `f a b`, the call `f a` comes before `b`. One call will do if `f a` is known only to make a closure,
    /// which is what `takes` tells, or if `b` is pure.
    #[inline(never)]
    pub(super) fn apply(&mut self, callee: Callee, arguments: impl IntoIterator<Item = Argument>) -> Expr {
        let Callee { receiver, mut field, mut takes } = callee;
        let (mut operands, mut call) = (vec![receiver], Call::default());
        for argument in arguments {
            if !call.is_empty() && (call.is_full() || !(argument.is_pure() || takes.goes_beyond(call.signature))) {
                let so_far = self.send(field.take(), std::mem::take(&mut call), operands);
                (operands, takes) = (vec![so_far], Signature::default());
            }
            operands.extend(call.add(argument));
        }
        if call.is_empty() { operands.remove(0) } else { self.send(field, call, operands) }
    }

    /// Calls a closure with no arguments.
    pub(super) fn force(&mut self, closure: Expr) -> Expr {
        self.send(None, Call::default(), vec![closure])
    }

    fn send(&mut self, field: Option<Name>, call: Call, operands: Vec<Expr>) -> Expr {
        let question = if let Some(label) = field { Question::ApplyField(label, call) } else { Question::Apply(call) };
        Expr::new(Op::Send(self.program.tables.key(question)), operands)
    }

    /// The arguments that the value of a term is known to take before it computes anything.
    pub(super) fn signature(&self, term: &Term) -> Signature {
        match term.form() {
            TermForm::Var(index) => match self.scope.find(Variable::Term(*index)).1 {
                Role::Value(signature) | Role::Recursive(signature) => signature,
                Role::Delayed(_) | Role::Suspended => Signature::default(),
            },
            _ => Signature::of(self.program.named(term).or(fixed_body(term)).unwrap_or(term)),
        }
    }

    /// The constant that a term is or names.
    pub(super) fn constant(&self, term: &Term) -> Option<Constant> {
        let value = self.program.named(term).unwrap_or(term);
        Constant::of_term(value).filter(|_| self.program.features.admit_term(value.form()).is_ok())
    }
}

/// Whether a term calls something. `fold [T] t` builds data.
fn is_application(term: &Term) -> bool {
    Written::last_of(term).is_some_and(|(function, _)| !matches!(function.form(), TermForm::Fold(_)))
}
