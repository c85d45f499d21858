//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Feature, Layer, Rule, Term, TermForm, Type, Use};
pub use tapl_stlc::layers::*;

use crate::{typing, unification};

/// Extends [`Stlc`] with Hindley-Milner inference and let-polymorphism (chapter 22).
#[derive(Clone, Copy, Debug)]
pub struct Recon;

impl Layer for Recon {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Inference, Feature::Unannotated]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    fn annotation(&self, cx: &mut Checker<'_>, written: Option<&Type>) -> Answer<Type> {
        Ok(Some(unification::annotation(cx, written)))
    }

    fn reveal(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        unification::reveal(cx, ty, usage)
    }

    fn equal(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        unification::equal(cx, s, t)
    }

    fn bottom(&self, cx: &mut Checker<'_>) -> Answer<Type> {
        Ok(Some(unification::fresh(cx)))
    }

    fn generalize(&self, cx: &mut Checker<'_>, term: &Term, ty: &Type) -> Answer<Type> {
        typing::generalize(cx, term, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
