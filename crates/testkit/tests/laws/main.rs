//! The property tests of every calculus.

mod dot;
mod fj;
mod kit;
