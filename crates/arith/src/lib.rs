//! Booleans and numbers: `tyarith` (TAPL chapter 8), and in [`arith`] the same terms without types (chapter 3).
//!
//! ```
//! let term = tapl_arith::parse("if iszero (pred 1) then succ 4 else 0")?;
//! assert_eq!(tapl_arith::typecheck(&term)?.to_string(), "Nat");
//! assert_eq!(tapl_arith::eval(&term)?.to_string(), "5");
//! # Ok::<(), tapl_arith::Error>(())
//! ```

mod big_step;
mod eval;
pub mod layers;
mod measures;
mod typing;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

pub use crate::big_step::big_step;
pub use crate::measures::{constants, depth, size};

/// Typed arithmetic.
pub const CALCULUS: Calculus = Calculus::new("tyarith", &[&Arith, &TypedArith]);

tapl_session::calculus_api!("tapl_arith", "iszero (pred 1)", "Bool", "true");

/// Arithmetic without types, in which a term can get stuck (chapter 3).
pub mod arith {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Untyped arithmetic.
    pub const CALCULUS: Calculus = Calculus::new("arith", &[&Arith]);

    tapl_session::calculus_api!("tapl_arith::arith", "if true then 1 else false", "Dynamic", "1");
}
