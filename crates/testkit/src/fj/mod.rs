//! Random programs of Featherweight Java, and the laws that they obey.
//!
//! ```
//! use tapl_testkit::{Runner, fj};
//!
//! Runner::exactly(20).check(&fj::programs(), |case| fj::laws::progress(case.program()));
//! ```

mod generate;
pub mod laws;

use std::fmt;

use tapl_fj::Program;

use crate::tape::Generated;

/// A generated program. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Case(Program);

impl Case {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.0
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\n// system: fj\n{}\n", self.0)
    }
}

/// Well-formed classes with a well-typed term, which shrink to others of the kind.
///
/// They inherit, override, recurse and cast. Each run ends: in a value, or now and then at a cast that fails.
pub fn programs() -> Generated<Case> {
    Generated::new(|tape| Case(generate::program(tape)))
}

/// Programs with the wrong class in one place: a subterm, a signature or a constructor.
/// Some are still well-typed. A checker that accepts one of the others breaks a law on it.
pub fn near_misses() -> Generated<Case> {
    Generated::new(|tape| Case(generate::near_miss(tape)))
}
