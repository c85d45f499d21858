//! System F (TAPL chapters 23 to 25). It extends simple types with universal and existential types.
//!
//! ```
//! let term = tapl_system_f::parse("λX. λf:X -> X. λx:X. f (f x)")?;
//! assert_eq!(tapl_system_f::typecheck(&term)?.to_string(), "All X. (X -> X) -> X -> X");
//! # Ok::<(), tapl_system_f::Error>(())
//! ```

mod eval;
pub mod layers;
mod typing;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// System F, with existentials.
pub const CALCULUS: Calculus = Calculus::new("system-f", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &SystemF]);

tapl_session::calculus_api!("tapl_system_f", "(λX. λx:X. x) [Nat] 3", "Nat", "3");
tapl_session::equivalence_api!();
