//! System Fω (TAPL chapters 29 and 30). It extends System F with type operators and kinds.
//! [`lambda_omega`] has the operators without the quantifiers.
//!
//! ```
//! use tapl_fomega::{kind_of, normalize, parse_type};
//!
//! assert_eq!(kind_of(&parse_type("λF::*=>*. F Nat")?)?.to_string(), "(* => *) => *");
//! assert_eq!(normalize(&parse_type("(λF::*=>*. F Nat) (λX. X -> X)")?)?.to_string(), "Nat -> Nat");
//! # Ok::<(), tapl_fomega::Error>(())
//! ```

mod kinding;
pub mod layers;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// System Fω, with existentials.
pub const CALCULUS: Calculus =
    Calculus::new("fomega", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &SystemF, &Operators]);

tapl_session::calculus_api!("tapl_fomega", "(λF::*=>*. λx:F Nat. 1) [λX. X] 3", "Nat", "1");
tapl_session::equivalence_api!(kinds);

/// Extends simple types with type operators and kinds (chapter 29).
pub mod lambda_omega {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// λω.
    pub const CALCULUS: Calculus =
        Calculus::new("lambda-omega", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Operators]);

    tapl_session::calculus_api!("tapl_fomega::lambda_omega", "(λp:(λX. {X, X}) Nat. p.2) {1, 2}", "Nat", "2");
    tapl_session::equivalence_api!(kinds);
}
