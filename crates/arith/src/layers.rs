//! The layers of this crate.

use tapl_core::{Answer, Checker, Feature, Layer, Reduction, Stepper, TermForm, Type};

use crate::{eval, typing};

/// Booleans and numbers, and their evaluation (chapter 3).
#[derive(Clone, Copy, Debug)]
pub struct Arith;

impl Layer for Arith {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Arithmetic]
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

/// Extends [`Arith`] with the types `Bool` and `Nat` (chapter 8).
#[derive(Clone, Copy, Debug)]
pub struct TypedArith;

impl Layer for TypedArith {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Types]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
