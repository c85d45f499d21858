//! Gradual typing (Siek, Vitousek, Cimini and Boyland, *Refined criteria for gradual typing*): simple types with the
//! unknown type `?`. Checking puts a cast wherever a term is used at a type that is only consistent with its own.
//!
//! ```
//! let term = tapl_gradual::parse("(λx. succ x) true")?;
//! assert_eq!(
//!     tapl_gradual::check(&term)?.term().to_string(),
//!     "(lambda x. succ (cast[? => Nat] x)) (cast[Bool => ?] true)",
//! );
//! let blame = tapl_gradual::eval(&term).unwrap_err();
//! assert_eq!(blame.message(), "the cast of this term fails: a value of type `Bool` is used at type `Nat`");
//! # Ok::<(), tapl_gradual::Error>(())
//! ```

mod casts;
mod eval;
mod generate;
mod lowering;
mod types;
mod typing;

pub use tapl_core::*;
pub use tapl_session::{Checked, Session, Steps};
pub use types::unknown;

/// The layer of this crate, and those that it extends.
pub mod layers {
    pub use tapl_stlc::layers::*;

    /// Extends [`Stlc`] with the type `?`, and with casts. It knows how to cast only the types of that layer.
    #[derive(Clone, Copy, Debug)]
    pub struct Gradual;
}

use crate::layers::*;

/// Simple types with `?`, and without references.
pub const CALCULUS: Calculus = Calculus::new("gradual", &[&Arith, &TypedArith, &Lambda, &Stlc, &Gradual]);

tapl_session::calculus_api!("tapl_gradual", "(λx. iszero x) 3", "Bool", "false");

/// `S ~ T`, for closed types: are they the same wherever both are known?
///
/// # Errors
/// If a type is ill-formed, or the checker gives up.
pub fn consistent(s: &Type, t: &Type) -> Result<bool> {
    let session = session();
    let mut cx = session.checker();
    let (s, t) = (cx.annotation(s)?, cx.annotation(t)?);
    cx.fits(&s, &t)
}

impl Layer for Gradual {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Unannotated]
    }

    fn notations(&self) -> &'static [Notation] {
        &[types::UNKNOWN, types::CLASH, casts::CAST, casts::PICK, casts::DYN, casts::PROXY]
    }

    fn properties(&self) -> &'static [Property] {
        &[Property::Coercions, Property::Divergence]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    /// `λx. t` is `λx:?. t`.
    fn annotation(&self, _: &mut Checker<'_>, written: Option<&Type>) -> Answer<Type> {
        Ok(written.is_none().then(unknown))
    }

    fn fits(&self, _: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(types::consistency(s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, _: Direction, s: &Type, t: &Type) -> Answer<Type> {
        if cx.quietly(|cx| cx.fits(s, t))? { cx.rule("Meet", |_| Ok(types::compose(s, t))) } else { Ok(None) }
    }

    fn coerce(&self, _: &mut Checker<'_>, premise: &Term, found: &Type, expected: &Type) -> Answer<Term> {
        Ok((found != expected).then(|| casts::cast(premise, found, expected)))
    }

    fn sign(&self, _: &Checker<'_>, claim: &Claim) -> Option<[&'static str; 2]> {
        match claim {
            Claim::Typing(..) => Some([":", ":"]),
            Claim::Subtype(..) => Some(["~", "∼"]),
            Claim::Combined(..) => Some(["/\\", "⊓"]),
            _ => None,
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(ev, term)
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        lowering::lower(term)
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        generate::term(premises, goal)
    }
}
