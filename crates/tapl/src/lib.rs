//! The calculi of Pierce's *Types and Programming Languages*, all in one crate.
//!
//! Each module is the crate of one calculus. [`System`] finds a calculus, or a combination, by its name.
//! A [`Runner`] runs a [`Source`] in it, with imports through a [`Loader`], and a [`Renderer`] writes out
//! results, errors, traces and derivations.
//!
//! ```
//! let term = tapl::system_f::parse("(λX. λx:X. x) [Nat] 3")?;
//! assert_eq!(tapl::system_f::eval(&term)?.to_string(), "3");
//! # Ok::<(), tapl::Error>(())
//! ```

mod advice;
mod catalog;
mod combination;
mod encoding;
mod graph;
mod headers;
mod loader;
mod render;
mod runner;
mod source;
mod system;
mod test;
#[cfg(feature = "serde")]
mod tree;

pub use tapl_arith as arith;
pub use tapl_arithmetic as arithmetic;
pub use tapl_bidirectional as bidirectional;
pub use tapl_control as control;
pub use tapl_core::internal::exports::*;
pub use tapl_dependent as dependent;
pub use tapl_dot as dot;
pub use tapl_fj as fj;
pub use tapl_fomega as fomega;
pub use tapl_fomega_sub as fomega_sub;
pub use tapl_fsub as fsub;
pub use tapl_gradual as gradual;
pub use tapl_linear as linear;
pub use tapl_match as matching;
pub use tapl_objects as objects;
pub use tapl_rec as rec;
pub use tapl_recon as recon;
pub use tapl_session::{Checked, Session, Steps};
pub use tapl_stlc as stlc;
pub use tapl_sub as sub;
pub use tapl_system_f as system_f;
pub use tapl_translate as translate;
pub use tapl_untyped as untyped;

pub use crate::combination::Extension;
pub use crate::graph::Graph;
pub use crate::loader::{FileLoader, Loader};
pub use crate::render::{Format, Renderer};
pub use crate::runner::{Event, Runner};
pub use crate::source::Source;
pub use crate::system::System;
pub use crate::test::Verdict;
#[cfg(feature = "serde")]
pub use crate::tree::{Syntax, Tree};

#[cfg(doctest)]
mod manual;
