//! Featherweight Java (TAPL chapter 19): classes, fields, methods, inheritance and casts, in Java's own syntax.
//!
//! ```
//! let program = tapl_fj::parse(
//!     "class Light extends Object { Light() { super(); } Light toggle() { return new Lit(); } }
//!      class Lit extends Light { Lit() { super(); } Light toggle() { return new Light(); } }
//!      new Lit().toggle().toggle();",
//! )?;
//! assert_eq!(tapl_fj::typecheck(&program)?.to_string(), "Light");
//! assert_eq!(tapl_fj::eval(&program)?.to_string(), "new Lit()");
//! # Ok::<(), tapl_fj::Error>(())
//! ```
//!
//! The functions here take a whole [`Program`]. A [`Session`] checks classes once for many terms, takes
//! [`Limits`], and has the [`ClassTable`].

mod ahead;
mod class;
mod eval;
mod group;
mod java;
mod judgment;
mod language;
mod machine;
mod members;
mod parser;
mod print;
mod session;
mod table;
pub mod term;
mod text;
mod typing;

pub use class::{Class, Method, Program, Variable};
pub use eval::{Outcome, Step};
pub use judgment::{Claim, Derivation, Judgment};
pub use print::{Print, Printer};
pub use session::{Checked, Session, Steps};
pub use table::ClassTable;
pub use tapl_core::{
    Ending, Error, ErrorClass, Evidence, Feature, Frame, Interpreter, Limit, Limits, Mode, Monitor, Name, Options,
    Report, Result, Span, Warning, Watch, binding,
};
#[doc(inline)]
pub use term::{Term, TermForm, is_value};

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::class::{Written, constructor, with_constructor};
    pub use crate::language::next_term;
}

/// A type, which is the name of a class.
pub type Type = Name;

/// A session with no classes and the default limits.
pub fn session() -> Session {
    Session::new()
}

/// Reads a program: classes, and then one term.
///
/// # Errors
/// If the text is no program, or uses a part of Java that the calculus lacks.
///
/// ```
/// let error = tapl_fj::parse("null").unwrap_err();
/// assert_eq!(error.message(), "Featherweight Java does not have null references (`null`)");
/// ```
pub fn parse(source: &str) -> Result<Program> {
    session().parse_program(source)
}

/// Checks the classes, and gives the type of the term.
///
/// # Errors
/// If a class is ill-formed, the term is ill-typed, or the checker gives up.
pub fn typecheck(program: &Program) -> Result<Type> {
    check(program).map(|checked| checked.ty().clone())
}

/// Checks a program, to evaluate or step it without checking again. Its warnings are those of the classes too.
///
/// # Errors
/// As for [`typecheck`].
pub fn check(program: &Program) -> Result<Checked> {
    let mut session = session();
    let warnings = session.declare_classes(program.classes())?;
    let mut checked = session.check(program.term())?;
    checked.warnings.splice(0..0, warnings);
    Ok(checked)
}

/// Checks a program, then evaluates its term.
///
/// # Errors
/// As for [`typecheck`], or if a cast fails, or if a limit is hit.
pub fn eval(program: &Program) -> Result<Outcome> {
    check(program)?.eval()
}

/// The first step of a program's term. The classes are checked, and the term is not. To go on, see [`steps`].
///
/// # Errors
/// If a class is ill-formed, the step is a cast that fails, or a limit is hit.
pub fn step(program: &Program) -> Result<Option<Step>> {
    with_classes(program)?.step(program.term())
}

/// Checks a program, and gives the steps of its term.
///
/// ```
/// let program = tapl_fj::parse("(Object) (Object) new Object()")?;
/// let steps = tapl_fj::steps(&program)?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(steps[0].rules(), ["E-Cast", "E-CastNew"]);
/// assert_eq!(steps[1].after().to_string(), "new Object()");
/// # Ok::<(), tapl_fj::Error>(())
/// ```
///
/// # Errors
/// As for [`typecheck`].
pub fn steps(program: &Program) -> Result<Steps> {
    check(program).map(|checked| checked.steps())
}

/// The derivation of the type of a program's term. If the term is ill-typed, it ends at the premise that fails.
///
/// ```
/// let derivation = tapl_fj::derive(&tapl_fj::parse("(Object) new Object()")?)?;
/// assert_eq!(derivation.rule(), "T-UCast");
/// assert_eq!(derivation.judgment().to_string(), "|- (Object) new Object() : Object");
/// # Ok::<(), tapl_fj::Error>(())
/// ```
///
/// # Errors
/// If a class is ill-formed, or the checker gives up.
pub fn derive(program: &Program) -> Result<Derivation> {
    with_classes(program)?.derive(program.term())
}

fn with_classes(program: &Program) -> Result<Session> {
    let mut session = session();
    session.declare_classes(program.classes()).map(|_| session)
}
