#![doc = include_str!("../README.md")]

mod context;
mod eval;
pub mod layers;
mod qualifier;
mod typing;

pub use tapl_core::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;
pub use crate::qualifier::Qualifier;

/// Booleans, numbers, `unit`, pairs and functions, each with a [`Qualifier`].
pub const CALCULUS: Calculus = Calculus::new("linear", &[&Arith, &TypedArith, &Unrestricted, &Linear]);

tapl_session::calculus_api!("tapl_linear", "(lin λx:lin Nat. iszero x) (lin 3)", "Bool", "false");
tapl_session::equivalence_api!();
