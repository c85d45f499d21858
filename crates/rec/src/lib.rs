//! Recursive types (TAPL chapters 20 and 21). The functions here are for `isorec`, which extends simple types
//! with `fold` and `unfold`. [`equirec`] needs neither, and [`isorec_sub`] and [`equirec_sub`] add subtyping.
//!
//! ```
//! use tapl_rec::equirec::{equivalent, parse_type};
//!
//! assert!(equivalent(&parse_type("Rec X. {Nat, X}")?, &parse_type("{Nat, Rec Y. {Nat, Y}}")?)?);
//! # Ok::<(), tapl_rec::Error>(())
//! ```

mod equi;
mod graph;
mod iso;
mod joins;
pub mod layers;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// Iso-recursive types.
pub const CALCULUS: Calculus = Calculus::new("isorec", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &IsoRec]);

tapl_session::calculus_api!("tapl_rec", "unfold [Rec X. Nat] (fold [Rec X. Nat] 3)", "Nat", "3");
tapl_session::equivalence_api!();

/// Extends simple types with equi-recursive types, which must be contractive.
pub mod equirec {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Equi-recursive types.
    pub const CALCULUS: Calculus =
        Calculus::new("equirec", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &EquiRec]);

    tapl_session::calculus_api!("tapl_rec::equirec", "(λf:Rec X. X -> Nat. f f) (λg:Rec X. X -> Nat. 3)", "Nat", "3");
    tapl_session::equivalence_api!();
}

/// Extends iso-recursive types and subtyping with the Amber rule.
pub mod isorec_sub {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Iso-recursive types with subtyping.
    pub const CALCULUS: Calculus = Calculus::new(
        "isorec-sub",
        &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub, &IsoRec, &Amber],
    );

    tapl_session::calculus_api!("tapl_rec::isorec_sub", "unfold [Rec X. Top] (fold [Rec X. Nat] 3)", "Top", "3");
    tapl_session::subtyping_api!();
    tapl_session::equivalence_api!();
}

/// Extends equi-recursive types and subtyping with coinductive subtyping.
pub mod equirec_sub {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Equi-recursive types with subtyping.
    pub const CALCULUS: Calculus =
        Calculus::new("equirec-sub", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub, &EquiRec]);

    tapl_session::calculus_api!("tapl_rec::equirec_sub", "(λf:Rec X. X -> Nat. f f) (λg:Top. 3)", "Nat", "3");
    tapl_session::subtyping_api!();
    tapl_session::equivalence_api!();
}

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::iso::{folded, unfolding};
}
