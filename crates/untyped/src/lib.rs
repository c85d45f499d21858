//! The untyped λ-calculus (TAPL chapters 5 to 7). It extends arithmetic with functions, `let`, records, strings and floats.
//!
//! The functions here evaluate by value; [`with_strategy`] gives the other orders.
//!
//! ```
//! use tapl_untyped::{Strategy, parse, with_strategy};
//!
//! let term = parse("(λx y. x y) (λz. z)")?;
//! assert_eq!(tapl_untyped::eval(&term)?.to_string(), "lambda y. (lambda z. z) y");
//! assert_eq!(with_strategy(Strategy::Normal).eval(&term)?.to_string(), "lambda y. y");
//! # Ok::<(), tapl_untyped::Error>(())
//! ```

mod eval;
mod full;
pub mod layers;
mod names;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

pub use crate::full::reductions;
pub use crate::names::{remove_names, restore_names};

/// The untyped calculus, by value.
pub const CALCULUS: Calculus = Calculus::new("untyped", &[&Arith, &Lambda, &Untyped]);

tapl_session::calculus_api!("tapl_untyped", "(λx y. x) 1 2", "Dynamic", "1");

/// A session that evaluates by this strategy.
pub fn with_strategy(strategy: Strategy) -> Session {
    let layers: &[&dyn Layer] = match strategy {
        Strategy::Name => &[&Arith, &Ordered(Strategy::Name), &Untyped],
        Strategy::Need => &[&Arith, &Ordered(Strategy::Need), &Untyped],
        Strategy::Normal => &[&Arith, &Ordered(Strategy::Normal), &Untyped],
        Strategy::Applicative => &[&Arith, &Ordered(Strategy::Applicative), &Untyped],
        _ => CALCULUS.layers(),
    };
    Session::new(Calculus::new(CALCULUS.name(), layers))
}

/// The β-normal form of a term.
///
/// # Errors
/// If the term is ill-scoped, or a limit is hit, as one is if there is no normal form.
pub fn normalize(term: &Term) -> Result<Term> {
    with_strategy(Strategy::Normal).eval(term).map(|outcome| outcome.term().clone())
}

/// Whether two terms are β-convertible.
///
/// ```
/// use tapl_untyped::{convertible, parse};
///
/// assert!(convertible(&parse("(λf x. f x) (λy. y)")?, &parse("λz. z")?)?);
/// # Ok::<(), tapl_untyped::Error>(())
/// ```
///
/// # Errors
/// As for [`normalize`].
pub fn convertible(s: &Term, t: &Term) -> Result<bool> {
    with_strategy(Strategy::Normal).convertible(s, t)
}
