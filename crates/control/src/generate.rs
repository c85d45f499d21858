//! Random jumps. No rule writes a continuation out, so each throw is to one that has been captured.

use tapl_core::binding::Sort;
use tapl_core::{Arm, Hint, Premises, Side, Term, TermForm, Type};

use crate::control::{LETCC, THROW, cont};

pub(crate) fn term(premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
    match premises.choose(4) {
        0 => {
            let body = premises.term_under(&[cont(goal.clone())], goal)?;
            Some(Term::declared(&LETCC, [premises.annotation(goal)], [body]))
        }
        1 => reentry(premises, goal),
        _ => {
            let ty = premises.any_type();
            let k = premises.term(&cont(ty.clone()))?;
            Some(Term::declared(&THROW, [premises.annotation(goal)], [premises.term(&ty)?, k]))
        }
    }
}

/// `case letcc k in inl (λx. throw inr x to k) of inl f ⇒ f s | inr x ⇒ t`, which goes back into a `letcc` that has returned.
fn reentry(premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
    let ty = premises.any_type();
    let (s, t) = (premises.term(&ty)?, premises.term_under(std::slice::from_ref(&ty), goal)?);
    let sum = Type::sum(Type::arrow(ty.clone(), goal.clone()), ty.clone());
    let back = TermForm::Inject(Side::Right, Term::var(0), premises.annotation(&sum)).into();
    let throw = Term::declared(&THROW, [premises.annotation(goal)], [back, Term::var(1)]);
    let f = TermForm::Inject(Side::Left, Term::abs("x", premises.annotation(&ty), throw), premises.annotation(&sum));
    let subject = Term::declared(&LETCC, [premises.annotation(&sum)], [f.into()]);
    let first = Arm { name: "f".into(), body: Term::app(Term::var(0), s.shift(Sort::Term, 1)) };
    Some(TermForm::SumCase(premises.known(subject, &sum)?, first, Arm { name: "x".into(), body: t }, Hint(None)).into())
}
