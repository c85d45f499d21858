//! Ob ω<:μ, from Abadi and Cardelli's *A Theory of Objects*. It extends F<:ω, under the full rule, and
//! iso-recursive subtyping with objects whose methods can be selected and replaced.
//!
//! ```
//! let term = tapl_objects::parse("([n = 1, next = sigma(s:[n:Nat, next:Nat]) succ s.n].n := 5).next")?;
//! assert_eq!(tapl_objects::eval(&term)?.to_string(), "6");
//! # Ok::<(), tapl_objects::Error>(())
//! ```

mod eval;
pub mod layers;
mod subtyping;
mod typing;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// Ob ω<:μ.
pub const CALCULUS: Calculus = Calculus::new(
    "objects",
    &[
        &Arith,
        &TypedArith,
        &Lambda,
        &Stlc,
        &References,
        &Exceptions,
        &Sub,
        &IsoRec,
        &Amber,
        &SystemF,
        &FullBounded,
        &Operators,
        &HigherOrder,
        &RecordUpdate,
        &Objects,
    ],
);

tapl_session::calculus_api!("tapl_objects", "[a = 1].a := 2", "[a:Nat]", "[a = 2]");
tapl_session::subtyping_api!();
tapl_session::equivalence_api!(kinds);
