//! Lowerer calls, and the methods that answer them.
//!
//! A function is compiled once for each [`Signature`] that it is called with. With too few arguments the body is
//! the abstraction that remains, and with too many it passes the rest on. So a call never counts its arguments.

use tapl_core::binding::{Hint, Sort};
use tapl_core::{Name, Result, Term, TermForm, Type};

use super::Program;
use super::free::Variable;
use super::lower::Lowerer;
use super::scope::{Role, Scope, Signature, abstraction, fixed_body};
use super::shapes::{FOLDED, Kind, Meaning, Question};
use crate::strict::{Expr, Machine, Op, Shape, Site};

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
        Question::Apply(signature) | Question::ApplyField(_, signature) => signature.sorts().len(),
        _ => usize::from(*question == Question::Fix { recorded: true }),
    };
    let mut lowering = Lowerer::new(program, machine, Scope::new(captures, arity));
    let term = match (kind, fixed_body(&template)) {
        (Kind::Fixed, Some(body)) => {
            lowering.scope.bind(Sort::Term, 0, Role::of_fixed(body, shape));
            body
        }
        (Kind::Function | Kind::Overriding | Kind::Shared, _) => &template,
        _ => return Ok(None),
    };
    let body = match question {
        Question::Apply(signature) => lowering.applied(term, *signature)?,
        Question::ApplyField(label, signature) => match field(term, label) {
            Some(function) => lowering.applied(function, *signature)?,
            None => None,
        },
        _ => lowering.fixed_point(term, arity == 1)?,
    };
    Ok(body.map(|body| (arity, body)))
}

fn field<'t>(record: &'t Term, label: &Name) -> Option<&'t Term> {
    let TermForm::Record(fields) = record.form() else { return None };
    fields.get(label).map(|field| &field.term)
}

impl Lowerer<'_, '_> {
    /// The term, applied to the method's arguments.
    fn applied(&mut self, mut term: &Term, signature: Signature) -> Result<Option<Expr>> {
        let mut arguments = signature.sorts().zip(1..).peekable();
        while let Some((sort, body)) = abstraction(term) {
            let Some((_, local)) = arguments.next_if(|(given, _)| *given == sort) else { break };
            self.scope.bind(sort, local, Role::default());
            term = body;
        }
        if abstraction(term).is_some() && arguments.peek().is_some() {
            return Ok(None);
        }
        self.call(term, arguments.map(|(sort, local)| (sort, Expr::local(local))).collect()).map(Some)
    }

    /// `fix v`, where `v` is this function. It is compiled again, with its variable in the role that `fix` gives it.
    fn fixed_point(&mut self, function: &Term, is_recorded: bool) -> Result<Option<Expr>> {
        if is_recorded {
            self.scope.bind(Sort::Type, 1, Role::default());
        }
        let function = function.shift(Sort::Type, is_recorded.into());
        self.fixed(&TermForm::Fix(function, Hint(is_recorded.then(|| Type::var(0)))).into())
    }

    /// `t a1 ... an`, where each argument is a term or a type.
    pub(super) fn application(&mut self, term: &Term) -> Result<Expr> {
        let (mut head, mut arguments) = (term, Vec::new());
        loop {
            let (function, sort, argument) = match head.form() {
                TermForm::App(function, argument) => (function, Sort::Term, self.term(argument)?),
                TermForm::TApp(function, ty) => (function, Sort::Type, self.ty(ty)?),
                _ => break,
            };
            arguments.push((sort, argument));
            head = function;
            if !self.may_merge(head) {
                break;
            }
        }
        arguments.reverse();
        self.call(head, arguments)
    }

    /// Applies a term to arguments. `fold [T]` and `unfold [T]` need no call.
    pub(super) fn call(&mut self, head: &Term, arguments: Vec<(Sort, Expr)>) -> Result<Expr> {
        if !arguments.is_empty()
            && let Some(callee) = self.recursive_field(head)?
        {
            return Ok(self.apply(callee, arguments));
        }
        let is_built_in = matches!(head.form(), TermForm::Fold(_) | TermForm::Unfold(_))
            && self.program.features.admit_term(head.form()).is_ok();
        let mut arguments = arguments.into_iter();
        let first = if is_built_in { arguments.next() } else { None };
        let function = match first {
            None => self.term(head)?,
            Some((Sort::Term, value)) if matches!(head.form(), TermForm::Fold(_)) => self.folded(head, value)?,
            Some((Sort::Term, value)) => Expr::new(Op::Open(FOLDED, 0, Site::NONE), [value]),
            Some(_) => Expr::stuck(),
        };
        Ok(self.apply(Callee { takes: self.signature(head), ..function.into() }, arguments.collect()))
    }

    /// `r.l`, where `r` is `fix (λr. {l = λx. t, ...})`, which is how functions call each other (TAPL 11.11).
    /// To unfold a record of functions has no effect, so a call can go straight to the field, and build no record.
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
        if ![record, term, &fixed].into_iter().all(|term| self.program.is_plain(term)) {
            return Ok(None);
        }
        let look = || fields.items().iter().all(|field| abstraction(&field.term).is_some());
        let known = self.program.records.entry(record.address()).or_insert_with(|| (record.clone(), look()));
        if !known.1 {
            return Ok(None);
        }
        let receiver = held.map_or_else(|| self.closure(Kind::Fixed, owner), Ok)?;
        Ok(Some(Callee { receiver, field: Some(selector.label().clone()), takes: Signature::of(function) }))
    }

    /// Passes arguments in as few calls as the order of evaluation allows.
    ///
    /// In `f a b`, the call `f a` comes before `b`. One call will do if `f a` is known only to make a closure,
    /// which is what `takes` tells, or if `b` is pure.
    pub(super) fn apply(&mut self, callee: Callee, arguments: Vec<(Sort, Expr)>) -> Expr {
        let Callee { receiver, mut field, mut takes } = callee;
        let (mut operands, mut signature) = (vec![receiver], Signature::default());
        for (sort, argument) in arguments {
            let may_join = operands.len() == 1 || argument.is_pure() || takes.goes_beyond(signature);
            signature = match signature.then(sort).filter(|_| may_join) {
                Some(longer) => longer,
                None => {
                    (operands, takes) = (vec![self.send(field.take(), signature, operands)], Signature::default());
                    Signature::single(sort)
                }
            };
            operands.push(argument);
        }
        if operands.len() == 1 { operands.remove(0) } else { self.send(field, signature, operands) }
    }

    /// Calls a closure with no arguments.
    pub(super) fn force(&mut self, closure: Expr) -> Expr {
        self.send(None, Signature::default(), vec![closure])
    }

    fn send(&mut self, field: Option<Name>, signature: Signature, operands: Vec<Expr>) -> Expr {
        let question = field.map_or(Question::Apply(signature), |label| Question::ApplyField(label, signature));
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
}
