//! Random types and programs of DOT, and the laws that they obey.
//!
//! ```
//! use tapl_testkit::{Runner, dot};
//!
//! Runner::exactly(20).check(&dot::programs(), |case| dot::laws::progress(case.term()));
//! ```

mod exploits;
pub mod laws;
mod near_miss;
mod plan;
mod shrink;
mod terms;

use std::fmt;

use tapl_dot::{Term, Type};

use self::exploits::Exploits;
use self::terms::Builder;
use crate::shrink::greedily;
use crate::tape::{Generated, Tape};

/// A generated program. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Case(Term);

impl Case {
    /// The program, a closed term.
    pub fn term(&self) -> &Term {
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
        write!(out, "\n// system: dot\n{};\n", self.0)
    }
}

/// Closed, well-formed types, with type members, paths and recursion.
pub fn types() -> Generated<Type> {
    Generated::new(|tape| Builder::new(tape).plan(3).ty())
}

/// Pairs `(S, T)` of closed types with `S <: T`.
pub fn subtypes() -> Generated<(Type, Type)> {
    Generated::new(|tape| {
        let mut builder = Builder::new(tape);
        let wide = builder.plan(3);
        (builder.narrowed(&wide).ty(), wide.ty())
    })
}

/// Well-typed programs that come to an end, which shrink to others of the kind. They are built from
/// the typing rules, without the checker: with abstract types, dependent calls and objects that use themselves.
pub fn programs() -> Generated<Case> {
    Generated::new(|tape| Case(Builder::new(tape).program())).shrinking(Case::smaller)
}

/// Terms with one premise wrong, or one variable, label or type changed. Some are still well-typed, and those may
/// not end. One that the checker accepts mostly comes in a context that uses it at the type that is claimed.
pub fn near_misses() -> Generated<Case> {
    let build = |tape: &mut Tape| match tape.chance(15) {
        true => Case(near_miss::slip(&Builder::new(tape).program(), tape)),
        false => Case(Exploits::new(tape).program()),
    };
    Generated::new(build).shrinking(Case::smaller)
}
