#![doc = include_str!("../README.md")]

mod case;
mod challenge;
mod dependent;
mod finding;
mod linear;
mod meaning;
mod plain;
mod problem;
mod problems;
mod selection;

pub use crate::challenge::{Answer, Challenge};
pub use crate::finding::{Fault, Finding};
pub use crate::problem::Problem;
pub use crate::problems::Problems;

/// For the tests of the other `tapl` crates. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::linear::{near_misses, programs};
}

/// The examples of the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/your-checker.md")]
#[doc = include_str!("../../../docs/trees.md")]
struct Manual;
