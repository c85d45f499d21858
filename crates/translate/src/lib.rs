//! Translations from one calculus to another. The output checks in its target, and gives the same numbers and booleans.
//!
//! [`Target`] lists them. [`term`] translates a tree, and [`program`] the text of a file. For Java, see [`to_java`],
//! and for Coq, [`CoqTranslator`].
//!
//! ```
//! use tapl_translate::Target;
//!
//! let session = tapl_recon::session();
//! let term = session.parse("let id = λx. x in id 3")?;
//! let explicit = tapl_translate::term(&session, &term, Target::SystemF)?;
//! assert_eq!(explicit.to_string(), "let id = lambda X. lambda x:X. x in id [Nat] 3");
//! # Ok::<(), tapl_core::Error>(())
//! ```

mod casts;
mod coc;
mod coercions;
mod coq;
mod cps;
mod erased;
mod fixed_points;
mod java;
mod output;
mod pass;
mod program;
mod system_f;
mod target;
mod top_level;
mod types;
mod universals;
mod unknowns;

use tapl_core::{Calculus, Interpreter, Limits, Options, Result, Term};
use tapl_session::Session;

pub use crate::coq::CoqTranslator;
pub use crate::java::{JavaTranslator, to_java};
pub use crate::program::Translator;
pub use crate::target::Target;

/// Checks a closed term in a session's calculus, and translates it within the session's limits.
///
/// ```
/// let session = tapl_sub::session();
/// let term = tapl_translate::term(&session, &session.parse("1 as Top")?, tapl_translate::Target::Coercions)?;
/// assert_eq!(term.to_string(), "((lambda x:Nat. unit) 1) as Unit");
/// # Ok::<(), tapl_core::Error>(())
/// ```
///
/// # Errors
/// If the term is ill-typed, or a limit is hit. It is `unsupported` if the translation does not start from this
/// calculus, if the target cannot express a form, or if the term uses a definition, for which see [`program`].
pub fn term(session: &Session, term: &Term, target: Target) -> Result<Term> {
    target.admit(session.calculus())?;
    if target == Target::Coc {
        return Err(target.refuse("to this tree, for `coc` has its own").with_help("use `program`"));
    }
    let mut top = top_level::TopLevel::new();
    let mut pass = pass::Pass::new(session, target, &mut top, true);
    let typed = pass.check(term)?;
    Ok(output::Output::of(&mut pass, &typed)?.finish(pass.top))
}

/// Checks the commands of a file, and gives the text of their translation. Nothing is evaluated.
///
/// ```
/// let (source, limits) = ("id = λX. λx:X. x; id [Nat] 3;", tapl_core::Limits::new());
/// let text = tapl_translate::program(tapl_system_f::CALCULUS, source, tapl_translate::Target::Erased, &limits)?;
/// assert_eq!(text, "// system: untyped\nid = lambda _. lambda x. x;\nid {} 3;\n");
/// # Ok::<(), tapl_core::Error>(())
/// ```
///
/// # Errors
/// That of the first command that fails or cannot be translated. For all of them, or for imports, use a [`Translator`].
pub fn program(calculus: Calculus, source: &str, target: Target, limits: &Limits) -> Result<String> {
    let mut translator = Translator::new(calculus, target)?.with_limits(limits.clone());
    let reports = translator.run_all(source, &Options::default());
    reports.into_iter().find_map(|report| report.error).map_or_else(|| translator.finish(), Err)
}

/// For the tests of the `tapl` crates. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::coq::coq_term;
}
