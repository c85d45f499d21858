//! The evaluator behind `eval` in every calculus. It ends on the term that `step` ends on.
//!
//! It has no public API of its own: use a calculus crate's `eval`, or a `Session`.

mod entry;
#[doc(hidden)]
pub mod internal;
mod lazy;
mod strict;
