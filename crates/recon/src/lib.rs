//! Type reconstruction (TAPL chapter 22). It extends simple types and exceptions with inference of principal
//! types, and let-polymorphism under the value restriction.
//!
//! [`typecheck`] unifies as it goes. [`constraints`] and [`unify`] are the book's two phases, to read and compare.
//!
//! ```
//! let term = tapl_recon::parse("let twice = λf. λx. f (f x) in twice twice")?;
//! assert_eq!(tapl_recon::typecheck(&term)?.to_string(), "(A -> A) -> A -> A");
//! # Ok::<(), tapl_recon::Error>(())
//! ```

mod constraints;
pub mod layers;
mod occurrences;
mod schemes;
mod tags;
mod typing;
mod unification;
mod unify;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

pub use crate::constraints::{Constraints, constraints};
pub use crate::unify::{Substitution, unify};

/// Simple types, inferred.
pub const CALCULUS: Calculus =
    Calculus::new("recon", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Recon]);

tapl_session::calculus_api!("tapl_recon", "let id = λx. x in {id 1, id true}", "{Nat, Bool}", "{1, true}");
tapl_session::equivalence_api!();

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::schemes::widens_a_scheme;
    pub use crate::typing::take_quantified;
}
