//! Random well-typed programs, and the laws that they obey.
//!
//! A [`Generator`] gives `proptest` strategies for any calculus that is made of layers, [`laws`] has progress,
//! preservation and the rest, and a [`Runner`] puts the one to the other. [`fj`], [`dot`] and [`dependent`]
//! have their own.
//!
//! ```
//! use tapl_rec::layers::IsoRec;
//! use tapl_system_f::{Calculus, layers::*};
//! use tapl_testkit::{Generator, Runner, laws};
//!
//! const MINE: Calculus = Calculus::new("mine", &[&Arith, &TypedArith, &Lambda, &Stlc, &SystemF, &IsoRec]);
//!
//! Runner::new(20).check(&Generator::new(MINE).programs(), laws::preservation);
//! ```

mod bounds;
mod cases;
pub mod dependent;
pub mod dot;
pub mod fj;
mod generate;
mod kinds;
pub mod laws;
mod places;
mod redex;
mod runner;
mod shrink;
mod tape;

pub use cases::{Family, Program};
pub use generate::{Builder, Generator};
pub use proptest;
pub use runner::{Counterexample, Runner, Verdict};
pub use tape::{Generated, Tape};

/// The examples of the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/testing.md")]
struct Manual;
