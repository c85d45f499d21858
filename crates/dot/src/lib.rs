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

/// Reads a term.
///
/// # Errors
/// If the text is no term of DOT.
pub fn parse(source: &str) -> Result<Term> {
    session().parse(source)
}

/// Reads a type.
///
/// # Errors
/// If the text is no type of DOT.
pub fn parse_type(source: &str) -> Result<Type> {
    session().parse_type(source)
}

/// The type of a closed term.
///
/// ```
/// let term = tapl_dot::parse("new { s => type A = Nat; a: s.A = 0 }")?;
/// assert_eq!(tapl_dot::typecheck(&term)?.to_string(), "{ s => type A = Nat; a: s.A }");
/// # Ok::<(), tapl_dot::Error>(())
/// ```
///
/// # Errors
/// If the checker finds no derivation, or gives up.
pub fn typecheck(term: &Term) -> Result<Type> {
    session().typecheck(term)
}

/// Checks a term, to evaluate or step it without checking again.
///
/// # Errors
/// As for [`typecheck`].
pub fn check(term: &Term) -> Result<Checked> {
    session().check(term)
}

/// Checks a term, then evaluates it.
///
/// ```
/// let term = tapl_dot::parse("new { s => a = 7; b = s.a }.b")?;
/// assert_eq!(tapl_dot::eval(&term)?.to_string(), "7");
/// # Ok::<(), tapl_dot::Error>(())
/// ```
///
/// # Errors
/// As for [`typecheck`], or if a limit is hit.
pub fn eval(term: &Term) -> Result<Outcome> {
    session().eval(term)
}

/// The first step of a term, which is not checked, from an empty store. To go on, see [`steps`].
///
/// # Errors
/// If a limit is hit.
pub fn step(term: &Term) -> Result<Option<Step>> {
    session().step(term)
}

/// Checks a term, and gives its steps.
///
/// ```
/// let steps = tapl_dot::steps(&tapl_dot::parse("let o = new { a = 7 } in o.a")?)?;
/// let rules: Result<Vec<_>, _> = steps.map(|step| step.map(|step| step.rules().join(" "))).collect();
/// assert_eq!(rules?, ["Let-Value", "Project"]);
/// # Ok::<(), tapl_dot::Error>(())
/// ```
///
/// # Errors
/// As for [`typecheck`].
pub fn steps(term: &Term) -> Result<Steps> {
    check(term).map(|checked| checked.steps())
}

/// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
///
/// ```
/// let derivation = tapl_dot::derive(&tapl_dot::parse("(x: Nat) => x")?)?;
/// assert_eq!(derivation.to_string(), "|- (x: Nat) => x : Nat -> Nat  (All-I)\n  x: Nat |- x : Nat  (Var)\n");
/// # Ok::<(), tapl_dot::Error>(())
/// ```
///
/// # Errors
/// If the checker gives up, or the term is not closed.
pub fn derive(term: &Term) -> Result<Derivation> {
    session().derive(term)
}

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
