//! The layers of this crate, and those that it extends.

pub use tapl_arith::layers::*;
use tapl_core::{Answer, Feature, Layer, Reduction, Stepper, Strategy, TermForm};

use crate::eval;

/// Functions, `let`, records, strings and floats, evaluated by value (chapters 5 and 11).
/// The typed calculi evaluate by these same rules.
#[derive(Clone, Copy, Debug)]
pub struct Lambda;

impl Layer for Lambda {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Functions, Feature::Let, Feature::Records, Feature::Literals]
    }

    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        eval::is_value(ev, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(Strategy::Value, ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// [`Lambda`] under another strategy. It takes that layer's place in a calculus.
#[derive(Clone, Copy, Debug)]
pub struct Ordered(pub Strategy);

impl Layer for Ordered {
    fn features(&self) -> &'static [Feature] {
        Lambda.features()
    }

    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        eval::is_value(ev, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(self.0, ev, term)
    }

    fn strategy(&self) -> Option<Strategy> {
        Some(self.0)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Allows a `lambda` without a type, and variables that nothing declares.
#[derive(Clone, Copy, Debug)]
pub struct Untyped;

impl Layer for Untyped {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Unannotated, Feature::FreeVariables]
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
