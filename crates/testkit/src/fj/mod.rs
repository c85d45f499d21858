//! Random programs of Featherweight Java, and the laws that they obey.
//!
//! ```
//! use tapl_testkit::{Runner, fj};
//!
//! Runner::exactly(20).check(&fj::programs(), |case| fj::laws::progress(case.program()));
//! ```

mod generate;
pub mod laws;
mod shrink;

use std::fmt;

use tapl_fj::Program;

use crate::shrink::greedily;
use crate::tape::Generated;

/// A generated program. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Case(Program);

impl Case {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.0
    }

    /// A small program of which `fails` still holds. Each one that is tried gets this one's verdict from the checker.
    #[must_use]
    pub fn shrink(&self, fails: impl FnMut(&Self) -> bool) -> Self {
        greedily(self.clone(), Self::smaller, |case| case.0.clone(), fails)
    }

    fn smaller(&self) -> impl Iterator<Item = Self> + use<> {
        shrink::smaller(&self.0).map(Self)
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
    Generated::new(|tape| Case(generate::program(tape))).shrinking(Case::smaller)
}

/// Programs with one thing wrong: the class of a subterm or in a declaration, a name, or the length of a list.
/// Some are still well-typed. A checker that accepts one of the others breaks a law on it.
pub fn near_misses() -> Generated<Case> {
    Generated::new(|tape| Case(generate::near_miss(tape))).shrinking(Case::smaller)
}
