//! DOT, the calculus of Dependent Object Types (Amin, Grütter, Odersky, Rompf and Stucki, *The Essence of
//! Dependent Object Types*, 2016), with numerals.
//!
//! Objects have type members with bounds, a type can be selected from a variable, and a function's
//! result type can depend on its argument. Checking is undecidable: the checker is sound, and where it
//! gives up the error has the class [`Limit`](ErrorClass::Limit).
//!
//! ```
//! let term = tapl_dot::parse("((c: { type A }) => (x: c.A) => x) (new { type A = Nat }) 3")?;
//! assert_eq!(tapl_dot::typecheck(&term)?.to_string(), "Nat");
//! assert_eq!(tapl_dot::eval(&term)?.to_string(), "3");
//! # Ok::<(), tapl_dot::Error>(())
//! ```
//!
//! A [`Session`] adds definitions and limits. [`term`] and [`ty`] build trees without the parser.

mod check;
mod context;
mod eval;
mod judgment;
mod language;
mod machine;
mod outcome;
mod parse;
mod print;
mod session;
pub mod term;
pub mod ty;

pub use eval::Step;
pub use judgment::{Claim, Derivation, Judgment, Local};
pub use outcome::Outcome;
pub use print::{Print, Printer};
pub use session::{Checked, Session, Steps};
pub use tapl_core::{
    Ending, Error, ErrorClass, Evidence, Feature, Fields, Frame, Hint, Interpreter, Limit, Limits, Mode, Monitor, Name,
    Options, Report, Result, Span, Warning, Watch, binding,
};
#[doc(inline)]
pub use term::{Def, Location, Term, TermForm};
#[doc(inline)]
pub use ty::{Origin, Type, TypeForm};

/// A session with no definitions and the default limits. It has all that is here as methods,
/// and also definitions, assumptions and limits.
pub fn session() -> Session {
    Session::new()
}

tapl_core::language_api!(crate, crate, "tapl_dot", "new { s => a = 7; b = s.a }.b", "Nat", "7");

/// Whether the checker can derive `S <: T`, for closed types.
///
/// ```
/// use tapl_dot::{parse_type, subtype};
///
/// assert!(subtype(&parse_type("{ type A = Nat; a: Nat }")?, &parse_type("{ type A <: Nat }")?)?);
/// # Ok::<(), tapl_dot::Error>(())
/// ```
///
/// # Errors
/// If a type is ill-formed, or the checker gives up.
pub fn subtype(s: &Type, t: &Type) -> Result<bool> {
    session().subtype(s, t)
}

/// Whether each of two closed types is a [`subtype`] of the other.
///
/// # Errors
/// As for [`subtype`].
pub fn equivalent(s: &Type, t: &Type) -> Result<bool> {
    session().equivalent(s, t)
}
