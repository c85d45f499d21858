//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Feature, Layer, Reduction, Stepper, TermForm, Type, TypeForm};
pub use tapl_stlc::layers::*;

use crate::{eval, typing};

/// Extends [`Stlc`] with universal and existential types (chapters 23 and 24).
#[derive(Clone, Copy, Debug)]
pub struct SystemF;

impl Layer for SystemF {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Universals, Feature::Existentials]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    fn advice(&self, ty: &TypeForm) -> Option<&'static str> {
        match ty {
            TypeForm::All(..) => Some("it is polymorphic, so give it a type argument first, as in `f [Nat]`"),
            TypeForm::Exists(..) => Some("it is a package, so open it first, with `let {X,x} = t in u`"),
            _ => None,
        }
    }

    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        eval::is_value(ev, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
