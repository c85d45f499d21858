//! Random well-typed programs, and the laws that they obey.

mod cases;
pub mod dot;
pub mod fj;
mod generate;
pub mod laws;
mod places;
mod runner;
mod tape;

pub use cases::{Family, Program};
pub use generate::{Builder, Generator};
pub use proptest;
pub use runner::{Counterexample, Runner, Verdict};
pub use tape::{Generated, Tape};
