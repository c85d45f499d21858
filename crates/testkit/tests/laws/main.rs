//! The property tests of every calculus.

mod kit;
