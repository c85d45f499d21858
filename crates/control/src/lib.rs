#![doc = include_str!("../README.md")]

mod control;
mod generate;

pub use tapl_core::*;
pub use tapl_session::{Checked, Session, Steps};

/// The layer of this crate, and those that it extends.
pub mod layers {
    pub use tapl_stlc::layers::*;

    pub use crate::control::Control;
}

use crate::layers::*;

/// Simple types, with references and continuations.
pub const CALCULUS: Calculus =
    Calculus::new("stlc+control", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Control]);

tapl_session::calculus_api!("tapl_control", "letcc[Nat] k in succ (throw[Nat] 1 to k)", "Nat", "1");
