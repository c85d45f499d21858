//! Joins a calculus to the parser and the evaluator.
//!
//! A [`Session`] holds a calculus, its definitions and its limits. Every calculus crate re-exports
//! this crate and `tapl-core`, so depend on the calculus alone.

mod api;
mod checked;
mod commands;
mod session;
mod stuck;

pub use checked::{Checked, Steps};
pub use session::Session;
