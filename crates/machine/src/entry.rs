//! The way in: each call goes to the machine that can answer it, or else to `step`.

use tapl_core::{Calculus, Context, Limits, Result, Stepper, Term};

use crate::{lazy, strict};

/// Evaluates a term by the calculus's strategy. Its effects on the store are kept, also when it fails at run time.
///
/// # Errors
/// On an error at run time, or if a limit is hit.
pub fn eval(calculus: Calculus, context: &mut Context, term: &Term, limits: &Limits) -> Result<Term> {
    lazy::eval(calculus, context, term, limits)
        .or_else(|| strict::eval(calculus, context, term, limits))
        .unwrap_or_else(|| Stepper::new(calculus, context, limits).run(term))
}

/// The number of nodes, as a tree, of the term that [`eval`] gives.
///
/// # Errors
/// As for [`eval`].
pub fn size(calculus: Calculus, context: &mut Context, term: &Term, limits: &Limits) -> Result<u64> {
    lazy::size(calculus, context, term, limits)
        .unwrap_or_else(|| eval(calculus, context, term, limits).map(|result| result.size()))
}

/// Whether two terms of an untyped calculus are the same, or have the same normal form.
///
/// # Errors
/// As for [`eval`].
pub fn convertible(calculus: Calculus, context: &mut Context, s: &Term, t: &Term, limits: &Limits) -> Result<bool> {
    if s == t {
        return Ok(true);
    }
    lazy::convertible(calculus, context, s, t, limits)
        .unwrap_or_else(|| Ok(eval(calculus, context, s, limits)? == eval(calculus, context, t, limits)?))
}
