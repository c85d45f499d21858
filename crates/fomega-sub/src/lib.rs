//! System F<:ω (TAPL chapters 31 and 32). It extends Fω and kernel F<: with pointwise subtyping of
//! operators, and with polymorphic record update.
//!
//! ```
//! use tapl_fomega_sub::{parse_type, subtype};
//!
//! assert!(subtype(&parse_type("λX. {get:X, set:X -> X}")?, &parse_type("λX. {get:X}")?)?);
//! # Ok::<(), tapl_fomega_sub::Error>(())
//! ```

pub mod layers;
mod subtyping;
mod update;

pub use tapl_core::internal::exports::*;
pub use tapl_session::{Checked, Session, Steps};

use crate::layers::*;

/// System F<:ω, with record update.
pub const CALCULUS: Calculus = Calculus::new(
    "fomega-sub",
    &[
        &Arith,
        &TypedArith,
        &Lambda,
        &Stlc,
        &References,
        &Exceptions,
        &Sub,
        &SystemF,
        &Bounded,
        &Operators,
        &HigherOrder,
        &RecordUpdate,
    ],
);

tapl_session::calculus_api!("tapl_fomega_sub", "{#x=1, y=true} <- x = 2", "{#x:Nat, y:Bool}", "{#x=2, y=true}");
tapl_session::subtyping_api!();
tapl_session::equivalence_api!(kinds);
