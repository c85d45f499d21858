//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Direction, Feature, Layer, Reduction, Rule, Stepper, TermForm, Type, Use};
pub use tapl_fomega_sub::layers::*;
pub use tapl_rec::layers::*;

use crate::{eval, subtyping, typing};

/// Extends [`HigherOrder`] and [`Amber`] with objects: method selection and update, and variance marks.
#[derive(Clone, Copy, Debug)]
pub struct Objects;

impl Layer for Objects {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Objects]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        typing::val_select(cx, ty, usage)
    }

    fn fits(&self, _: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(subtyping::fits(s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        subtyping::combine(cx, direction, s, t)
    }

    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        subtyping::avoid(cx, direction, variable, ty)
    }

    fn is_value(&self, _: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        eval::is_value(term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
