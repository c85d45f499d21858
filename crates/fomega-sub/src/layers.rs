//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Direction, Feature, Layer, Reduction, Rule, Stepper, TermForm, Type, Use};
pub use tapl_fomega::layers::*;
pub use tapl_fsub::layers::*;

use crate::{subtyping, update};

/// Extends [`Operators`] and [`Bounded`] with subtyping at higher kinds (chapter 31).
#[derive(Clone, Copy, Debug)]
pub struct HigherOrder;

impl Layer for HigherOrder {
    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, _: Use<'_>) -> Answer<Type> {
        Ok(subtyping::promote(cx, ty))
    }

    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        subtyping::fits(cx, s, t)
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        subtyping::combine(cx, direction, s, t)
    }

    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        subtyping::avoid(cx, direction, variable, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Sub`] with fields marked `#`, and their update (chapter 32).
#[derive(Clone, Copy, Debug)]
pub struct RecordUpdate;

impl Layer for RecordUpdate {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Update]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        update::type_of(cx, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        update::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
