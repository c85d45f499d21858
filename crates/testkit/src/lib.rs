//! Random well-typed programs, and the laws that they obey.

pub mod dot;
pub mod fj;
mod runner;
mod tape;

pub use proptest;
pub use runner::{Counterexample, Runner, Verdict};
pub use tape::{Generated, Tape};
