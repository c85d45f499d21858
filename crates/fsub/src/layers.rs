//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Direction, Feature, Layer, Rule, Type, Use};
pub use tapl_sub::layers::*;
pub use tapl_system_f::layers::*;

use crate::{
    promotion,
    subtyping::{self, Flavor},
};

/// Extends [`Sub`] and [`SystemF`] with bounded quantifiers, by the kernel rule (chapters 26 to 28).
#[derive(Clone, Copy, Debug)]
pub struct Bounded;

impl Layer for Bounded {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Bounds]
    }

    /// XA-Promote (Figure 28-1).
    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, _: Use<'_>) -> Answer<Type> {
        Ok(cx.bound_of(ty))
    }

    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(subtyping::fits(Flavor::Kernel, cx, s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        subtyping::combine(Flavor::Kernel, cx, direction, s, t)
    }

    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        promotion::avoid(Flavor::Kernel, cx, direction, variable, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// [`Bounded`] with the full rule, under which bounds may vary. It takes that layer's place in a calculus.
#[derive(Clone, Copy, Debug)]
pub struct FullBounded;

impl Layer for FullBounded {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Bounds]
    }

    /// XA-Promote (Figure 28-1).
    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, _: Use<'_>) -> Answer<Type> {
        Ok(cx.bound_of(ty))
    }

    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(subtyping::fits(Flavor::Full, cx, s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        subtyping::combine(Flavor::Full, cx, direction, s, t)
    }

    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        promotion::avoid(Flavor::Full, cx, direction, variable, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
