//! The layers of this crate, and those that it extends.

use tapl_core::{
    Answer, Checker, Direction, Feature, Kind, Layer, Reduction, Rule, Stepper, TermForm, Type, TypeForm, Use,
};
pub use tapl_sub::layers::*;

use crate::{equi, iso, joins};

/// Extends [`Stlc`] with recursive types that are folded and unfolded by hand (chapter 20).
#[derive(Clone, Copy, Debug)]
pub struct IsoRec;

impl Layer for IsoRec {
    fn features(&self) -> &'static [Feature] {
        &[Feature::RecursiveTypes, Feature::Folding]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        iso::type_of(cx, term)
    }

    fn advice(&self, ty: &TypeForm) -> Option<&'static str> {
        matches!(ty, TypeForm::Rec(..)).then_some("its type is recursive, so `unfold [T]` it first")
    }

    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        iso::is_value(ev, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        iso::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`IsoRec`] and [`Sub`] with the Amber rule (section 21.11).
#[derive(Clone, Copy, Debug)]
pub struct Amber;

impl Layer for Amber {
    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        iso::amber(cx, s, t)
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        iso::combine(cx, direction, s, t)
    }

    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        iso::avoid(cx, direction, variable, ty)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Stlc`], or [`Sub`], with recursive types that equal their unfoldings (chapter 21).
#[derive(Clone, Copy, Debug)]
pub struct EquiRec;

impl Layer for EquiRec {
    fn features(&self) -> &'static [Feature] {
        &[Feature::RecursiveTypes]
    }

    fn kind_of(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
        equi::kind_of(cx, ty)
    }

    fn reveal(&self, cx: &mut Checker<'_>, ty: &Type, _: Use<'_>) -> Answer<Type> {
        Ok(equi::unfold(cx, ty))
    }

    fn equal(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(equi::by_unfolding(cx, ["Q-RecL", "Q-RecR"], Rule::equal, s, t))
    }

    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(equi::by_unfolding(cx, ["S-RecL", "S-RecR"], Rule::fits, s, t))
    }

    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        joins::combine(cx, direction, s, t)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
