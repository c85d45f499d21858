//! Random types and programs of DOT, and the laws that they obey.
//!
//! ```
//! use tapl_testkit::{Runner, dot};
//!
//! Runner::exactly(20).check(&dot::programs(), |case| dot::laws::progress(case.term()));
//! ```

pub mod laws;
mod near_miss;
mod plan;
mod terms;

use std::fmt;

use tapl_dot::{Term, Type};

use self::terms::Builder;
use crate::tape::Generated;

/// A generated program. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Case(Term);

impl Case {
    /// The program, a closed term.
    pub fn term(&self) -> &Term {
        &self.0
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
    Generated::new(|tape| Case(Builder::new(tape).program()))
}

/// Programs with one variable, label or type changed. Some are still well-typed, and those may not end.
/// A checker that accepts one of the others is likely to break a law on it.
pub fn near_misses() -> Generated<Case> {
    Generated::new(|tape| {
        let program = Builder::new(tape).program();
        Case(near_miss::slip(&program, tape))
    })
}
