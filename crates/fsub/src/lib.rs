//! Kernel F<: (TAPL chapters 26 to 28). It extends System F and subtyping with bounded quantifiers.
//! [`full`] has the full rule, under which the checker may have to give up.
//!
//! ```
//! let term = tapl_fsub::parse("(λX<:{a:Nat}. λx:X. {x, x.a}) [{a:Nat, b:Bool}]")?;
//! assert_eq!(tapl_fsub::typecheck(&term)?.to_string(), "{a:Nat, b:Bool} -> {{a:Nat, b:Bool}, Nat}");
//! # Ok::<(), tapl_fsub::Error>(())
//! ```

pub mod layers;
mod promotion;
mod subtyping;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// Kernel F<:.
pub const CALCULUS: Calculus =
    Calculus::new("fsub", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub, &SystemF, &Bounded]);

tapl_session::calculus_api!("tapl_fsub", "(λX<:Nat. λx:X. succ x) [Nat] 3", "Nat", "4");
tapl_session::subtyping_api!();
tapl_session::equivalence_api!();

/// Full F<:, in which the bounds of quantifiers may vary, and subtyping is undecidable.
pub mod full {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Full F<:.
    pub const CALCULUS: Calculus = Calculus::new(
        "fsub-full",
        &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub, &SystemF, &FullBounded],
    );

    tapl_session::calculus_api!("tapl_fsub::full", "((λX. λx:X. x) as All X<:Nat. X -> Nat) [Nat] 3", "Nat", "3");
    tapl_session::subtyping_api!();
    tapl_session::equivalence_api!();
}

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::promotion::avoid_in_row;
}
