//! Joins a calculus to the parser and the evaluator.
//!
//! A [`Session`] holds a calculus, its definitions and its limits. Every calculus crate re-exports
//! this crate and `tapl-core`, so depend on the calculus alone.

mod answers;
mod api;
mod commands;
mod lambda;
mod session;
mod stuck;

pub use session::{Checked, Session, Steps};
