//! The property tests of every calculus.

mod fj;
mod kit;
