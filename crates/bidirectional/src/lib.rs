//! Bidirectional typing (Pierce and Turner, *Local type inference*; Dunfield and Krishnaswami, *Bidirectional typing*).
//! Where the type that is expected of a term is known, the annotations that would repeat it may be left out.
//!
//! [`Bidirectional`] extends any calculus that has `Stlc` and does not infer types.
//! The functions here are those of `stlc` with it.
//!
//! ```
//! let term = tapl_bidirectional::parse("(λn. if iszero n then inl unit else inr nil) as Nat -> Unit + List Bool")?;
//! assert_eq!(
//!     tapl_bidirectional::check(&term)?.term().to_string().matches("as Unit + List Bool").count(),
//!     2, // Checking has filled in the annotations.
//! );
//! # Ok::<(), tapl_bidirectional::Error>(())
//! ```

mod typing;

pub use tapl_core::*;
pub use tapl_session::{Checked, Session, Steps};

/// The layer of this crate, and those that it extends.
pub mod layers {
    pub use tapl_stlc::layers::*;

    /// Extends [`Stlc`] with the judgment `Γ ⊢ t ⇐ T`. It must come after every layer that types a built-in form.
    #[derive(Clone, Copy, Debug)]
    pub struct Bidirectional;
}

use crate::layers::*;

/// Simple types and references, with fewer annotations.
pub const CALCULUS: Calculus =
    Calculus::new("stlc+bidirectional", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Bidirectional]);

tapl_session::calculus_api!("tapl_bidirectional", "(λf:Nat->Bool. f 3) (λx. iszero x)", "Bool", "false");

impl Layer for Bidirectional {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Unannotated]
    }

    fn properties(&self) -> &'static [Property] {
        &[Property::Expectations]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::prepare(cx, term).map(|()| None)
    }

    fn annotation(&self, _: &mut Checker<'_>, written: Option<&Type>) -> Answer<Type> {
        typing::is_whole(written).map(|()| None)
    }

    /// A term that is given a type and has just that type is checked. Any other tells its own.
    fn sign(&self, cx: &Checker<'_>, claim: &Claim) -> Option<[&'static str; 2]> {
        let Claim::Typing(_, found) = claim else { return None };
        let is_checked = cx.expected().is_some_and(|expected| found.as_ref().is_none_or(|found| *found == expected));
        Some(if is_checked { ["<=", "⇐"] } else { ["=>", "⇒"] })
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
