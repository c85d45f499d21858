//! Dependent types (TAPL 30.5): LF, the calculus of constructions, and the other corners of Barendregt's cube.
//!
//! One checker serves every pure type system, a [`Pts`]. Terms, types and kinds are all [`Term`]s.
//! The functions here are those of the calculus of constructions. For another system, take its [`session`](Pts::session).
//!
//! ```
//! let term = tapl_dependent::parse("(λ(A:*) (x:A). x) (ΠB:*. B → B) (λ(B:*) (y:B). y)")?;
//! assert_eq!(tapl_dependent::typecheck(&term)?.to_string(), "Pi B:*. B -> B");
//! assert_eq!(tapl_dependent::eval(&term)?.to_string(), "lambda B:*. lambda y:B. y");
//! assert_eq!(tapl_dependent::session().corner(&term)?.unwrap().to_string(), "λ2");
//! # Ok::<(), tapl_dependent::Error>(())
//! ```

mod check;
mod context;
mod judgment;
mod language;
mod parse;
mod print;
mod pts;
mod session;
mod step;
mod term;
mod value;

pub use judgment::{Claim, Derivation, Judgment, Local};
pub use print::{Print, Printer};
pub use pts::Pts;
pub use session::{Checked, Session, Steps};
pub use tapl_core::{
    Ending, Error, ErrorClass, Evidence, Frame, Hint, Interpreter, Limit, Limits, Mode, Monitor, Name, Options, Report,
    Result, Side, Span, Warning, Watch, binding,
};
pub use term::{Binder, Sort, Term, TermForm};

/// A type or a kind, which is a term.
pub type Type = Term;

/// One step of reduction.
pub type Step = tapl_core::Step<TermForm>;

/// A normal form.
pub type Outcome = tapl_core::Outcome<TermForm>;

/// A session in the calculus of constructions. Its methods say more of the functions here.
pub fn session() -> Session {
    Pts::COC.session()
}

tapl_core::language_api!(crate, crate, "tapl_dependent", "(λA:*. A → A) (ΠB:*. B)", "*", "(Pi B:*. B) -> Pi B:*. B");

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::parse::Command;
    use crate::value::{Difference, EMPTY, Graph};
    use crate::{Limit, Result, Session, Span, Term};

    /// The first command at or after `offset`, and its text.
    pub fn next_command(session: &Session, source: &str, offset: usize) -> Option<(Result<Command>, Span)> {
        session.0.language.next_command(source, offset, session.limits())
    }

    /// Whether the lazy machine alone finds two checked terms of one type convertible.
    pub fn convertible_on_machine(session: &Session, s: &Term, t: &Term) -> Result<bool> {
        let mut graph = Graph::new(&session.0.language.context, session.limits());
        let both = Difference(graph.eval(s, EMPTY)?, graph.eval(t, EMPTY)?, 0);
        graph.on_machine(both, session.limits().get(Limit::Fuel)).map(|difference| difference.is_none())
    }
}
