//! Lowering calls, and the methods that answer them.
//!
//! A function is compiled once for each [`Signature`] that it is called with. With too few arguments the body is
//! the abstraction that remains, and with too many it passes the rest on. So a call never counts its arguments.

use tapl_core::binding::{Hint, Sort};
use tapl_core::{Result, Term, TermForm, Type};

use super::Program;
use super::free::Variable;
use super::lower::Lowering;
use super::scope::{Role, Scope, Signature, abstraction, fixed_body};
use super::shapes::{FOLDED, Kind, Meaning, Question};
use crate::strict::{Expr, Machine, Op, Site};

/// The number of arguments and the body with which a closure answers a question.
pub(super) fn answer(
    program: &mut Program<'_>,
    machine: &mut Machine,
    Meaning { kind, template, captures }: Meaning,
    question: &Question,
) -> Result<Option<(usize, Expr)>> {
    let arity = match question {
        Question::Apply(signature) => signature.sorts().len(),
        _ => usize::from(*question == Question::Fix { recorded: true }),
    };
    let mut lowering = Lowering::new(program, machine, Scope::new(captures, arity));
    let term = match (kind, fixed_body(&template)) {
        (Kind::Fixed, Some(body)) => {
            lowering.scope.bind(Sort::Term, 0, Role::of_fixed(body));
            body
        }
        (Kind::Function | Kind::Overriding | Kind::Shared, _) => &template,
        _ => return Ok(None),
    };
    let body = match question {
        Question::Apply(signature) => lowering.applied(term, *signature)?,
        _ => lowering.fixed_point(term, arity == 1)?,
    };
    Ok(body.map(|body| (arity, body)))
}

impl Lowering<'_, '_> {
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
    fn call(&mut self, head: &Term, arguments: Vec<(Sort, Expr)>) -> Result<Expr> {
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
        let takes = self.signature(head);
        Ok(self.apply(function, takes, arguments.collect()))
    }

    /// Passes arguments in as few calls as the order of evaluation allows.
    ///
    /// In `f a b`, the call `f a` comes before `b`. One call will do if `f a` is known only to make a closure,
    /// which is what `takes` tells, or if `b` is pure.
    pub(super) fn apply(&mut self, function: Expr, mut takes: Signature, arguments: Vec<(Sort, Expr)>) -> Expr {
        let (mut operands, mut signature) = (vec![function], Signature::default());
        for (sort, argument) in arguments {
            let may_join = operands.len() == 1 || argument.is_pure() || takes.goes_beyond(signature);
            signature = match signature.then(sort).filter(|_| may_join) {
                Some(longer) => longer,
                None => {
                    (operands, takes) = (vec![self.send(signature, operands)], Signature::default());
                    Signature::single(sort)
                }
            };
            operands.push(argument);
        }
        if operands.len() == 1 { operands.remove(0) } else { self.send(signature, operands) }
    }

    /// Calls a closure with no arguments.
    pub(super) fn force(&mut self, closure: Expr) -> Expr {
        self.send(Signature::default(), vec![closure])
    }

    fn send(&mut self, signature: Signature, operands: Vec<Expr>) -> Expr {
        Expr::new(Op::Send(self.program.tables.key(Question::Apply(signature))), operands)
    }

    /// The arguments that the value of a term is known to take before it computes anything.
    pub(super) fn signature(&self, term: &Term) -> Signature {
        match term.form() {
            TermForm::Var(index) => match self.scope.find(Variable::Term(*index)).1 {
                Role::Value(signature) | Role::Recursive(signature) => signature,
                Role::Delayed => Signature::default(),
            },
            _ => Signature::of(self.program.named(term).or(fixed_body(term)).unwrap_or(term)),
        }
    }
}
