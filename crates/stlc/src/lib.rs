//! The simply typed λ-calculus (TAPL chapters 9 to 13). It extends typed arithmetic and the untyped calculus
//! with function types, all of chapter 11, and references.
//!
//! ```
//! let term = tapl_stlc::parse("let cell = ref 1 in (cell := succ (!cell); {!cell, true})")?;
//! assert_eq!(tapl_stlc::typecheck(&term)?.to_string(), "{Nat, Bool}");
//! assert_eq!(tapl_stlc::eval(&term)?.to_string(), "{2, true}");
//! # Ok::<(), tapl_stlc::Error>(())
//! ```

mod eval;
mod exceptions;
mod handlers;
pub mod layers;
mod lists;
mod patterns;
mod references;
mod typing;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// Simple types, with references.
pub const CALCULUS: Calculus = Calculus::new("stlc", &[&Arith, &TypedArith, &Lambda, &Stlc, &References]);

tapl_session::calculus_api!("tapl_stlc", "(λx:Nat. iszero x) 3", "Bool", "false");
tapl_session::equivalence_api!();

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::patterns::bindings;
}
