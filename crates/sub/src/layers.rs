//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Direction, Feature, Layer, Reduction, Rule, Stepper, TermForm, Type, Use};
pub use tapl_stlc::layers::*;

use crate::{casts, intersections, joins, subtyping, variants};

/// Extends [`Stlc`] with subtyping, `Top`, `Bot`, `Source`, `Sink`, joins, meets and casts (chapters 15 and 16).
/// A cast that fails becomes `error`, so this needs [`Exceptions`].
#[derive(Clone, Copy, Debug)]
pub struct Sub;

impl Layer for Sub {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Subtyping, Feature::Casts]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term {
            TermForm::Tag(..) => variants::type_of(cx, term),
            _ => casts::type_of(cx, term),
        }
    }

    fn promote(&self, _: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        Ok(subtyping::promote(ty, usage))
    }

    fn fits(&self, _: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(subtyping::fits(s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        joins::combine(cx, direction, s, t)
    }

    fn bottom(&self, _: &mut Checker<'_>) -> Answer<Type> {
        Ok(Some(Type::bot()))
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        casts::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Sub`] with intersections and unions (section 15.7). The join of two types is their union.
#[derive(Clone, Copy, Debug)]
pub struct Intersections;

impl Layer for Intersections {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Intersections]
    }

    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        intersections::promote(cx, ty, usage)
    }

    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        intersections::fits(cx, s, t)
    }

    fn combine(&self, _: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        Ok(Some(intersections::combine(direction, s, t)))
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
