//! The big-step semantics of Exercise 3.5.17.

use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Limits, MAX_NAT, Result, Term, TermForm};

/// `t ⇓ v`: the value of a term, or `None` if it has none, because it would get stuck. The term is not checked.
///
/// ```
/// let term = tapl_arith::parse("if iszero (pred 1) then 7 else succ true")?;
/// assert_eq!(tapl_arith::big_step(&term)?, Some(tapl_arith::Term::nat(7)));
/// # Ok::<(), tapl_arith::Error>(())
/// ```
///
/// # Errors
/// If a numeral grows too large, or a default limit is hit.
pub fn big_step(term: &Term) -> Result<Option<Term>> {
    evaluate(term, &mut Budget::stepping(&Limits::new()))
}

fn evaluate(term: &Term, budget: &mut Budget) -> Result<Option<Term>> {
    use TermForm::*;
    budget.enter()?;
    let mut value =
        |term: &Term| -> Result<_> { Ok(with_stack(|| evaluate(term, budget))?.map(|value| value.form().clone())) };
    let result = match term.form() {
        // B-Value
        value @ (Bool(_) | Nat(_)) => Some(value.clone()),
        If(t1, t2, t3, _) => match value(t1)? {
            // B-IfTrue
            Some(Bool(true)) => value(t2)?,
            // B-IfFalse
            Some(Bool(false)) => value(t3)?,
            _ => None,
        },
        Succ(t1) => match value(t1)? {
            Some(Nat(MAX_NAT..)) => return Err(tapl_core::Error::overflow()),
            // B-Succ
            Some(Nat(n)) => Some(Nat(n + 1)),
            _ => None,
        },
        Pred(t1) => match value(t1)? {
            // B-PredZero and B-PredSucc
            Some(Nat(n)) => Some(Nat(n.saturating_sub(1))),
            _ => None,
        },
        IsZero(t1) => match value(t1)? {
            // B-IszeroZero and B-IszeroSucc
            Some(Nat(n)) => Some(Bool(n == 0)),
            _ => None,
        },
        _ => None,
    };
    budget.leave();
    Ok(result.map(Term::new))
}
