//! The laws of the linear calculus, on programs that are made by splitting contexts, and what its errors say.

mod checking;
mod declarative;
mod faults;
mod laws;
mod store;
