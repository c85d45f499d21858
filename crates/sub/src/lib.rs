//! Subtyping (TAPL chapters 15 to 18). It extends simple types with `Top`, `Bot`, joins and meets, `Source` and
//! `Sink`, casts and exceptions. [`intersection`] adds intersections and unions,
//! and in [`exceptions`] a handler is a function.
//!
//! ```
//! use tapl_sub::{join, parse_type, subtype};
//!
//! let (point, coloured) = (parse_type("{x:Nat}")?, parse_type("{red:Bool, x:Nat}")?);
//! assert!(subtype(&coloured, &point)?);
//! assert_eq!(join(&coloured, &parse_type("{x:Bool}")?)?.to_string(), "{x:Top}");
//! # Ok::<(), tapl_sub::Error>(())
//! ```

mod casts;
mod intersections;
mod joins;
pub mod layers;
mod parts;
mod subtyping;
mod variants;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// Simple types with subtyping and exceptions.
pub const CALCULUS: Calculus =
    Calculus::new("sub", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub]);

tapl_session::calculus_api!("tapl_sub", "(λp:{x:Nat}. p.x) {y=1, x=2}", "Nat", "2");
tapl_session::subtyping_api!();
tapl_session::equivalence_api!();

/// Subtyping with the `try` of Figure 14-3, which applies its handler to what was raised.
pub mod exceptions {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Subtyping, with handlers that are functions.
    pub const CALCULUS: Calculus =
        Calculus::new("exceptions", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Handlers, &Sub]);

    tapl_session::calculus_api!("tapl_sub::exceptions", "try raise 3 with λn:Nat. succ n", "Nat", "4");
    tapl_session::subtyping_api!();
    tapl_session::equivalence_api!();
}

/// Extends subtyping with intersections and unions (section 15.7).
pub mod intersection {
    use tapl_core::Calculus;

    use crate::layers::*;

    /// Subtyping with intersections and unions.
    pub const CALCULUS: Calculus = Calculus::new(
        "intersection",
        &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Sub, &Intersections],
    );

    tapl_session::calculus_api!("tapl_sub::intersection", "if false then 0 else unit", "Nat \\/ Unit", "unit");
    tapl_session::subtyping_api!();
    tapl_session::equivalence_api!();
}

/// For the other `tapl` crates, which pin this one's exact version. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::joins::combine_rows;
    pub use crate::subtyping::members_fit;
}
