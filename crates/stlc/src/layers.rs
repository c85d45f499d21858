//! The layers of this crate, and those that it extends.

use tapl_core::{Answer, Checker, Feature, Layer, Reduction, Stepper, Term, TermForm, Type, TypeForm};
pub use tapl_untyped::layers::*;

use crate::{eval, exceptions, handlers, references, typing};

/// Extends [`TypedArith`] and [`Lambda`] with simple types (chapter 9) and all of chapter 11.
#[derive(Clone, Copy, Debug)]
pub struct Stlc;

impl Layer for Stlc {
    fn features(&self) -> &'static [Feature] {
        &[
            Feature::Annotated,
            Feature::BaseTypes,
            Feature::Unit,
            Feature::Ascription,
            Feature::Patterns,
            Feature::Sums,
            Feature::Variants,
            Feature::Fix,
            Feature::Lists,
        ]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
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

/// Extends [`Stlc`] with `ref`, `!` and `:=` (chapter 13).
#[derive(Clone, Copy, Debug)]
pub struct References;

impl Layer for References {
    fn features(&self) -> &'static [Feature] {
        &[Feature::References]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        references::type_of(cx, term)
    }

    fn advice(&self, ty: &TypeForm) -> Option<&'static str> {
        matches!(ty, TypeForm::Ref(_)).then_some("it is a reference, and `!` reads it")
    }

    fn is_value(&self, _: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        references::is_value(term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        references::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Stlc`] with `error`, `raise` and `try` (chapter 14).
/// An exception has every type, so this needs a layer that gives it one, by subtyping or by inference.
#[derive(Clone, Copy, Debug)]
pub struct Exceptions;

impl Layer for Exceptions {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Exceptions]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        exceptions::type_of(cx, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        exceptions::step(ev, term)
    }

    fn propagation(&self, ev: &mut Stepper<'_>, _: Option<&str>, term: &Term) -> Option<&'static str> {
        exceptions::propagation(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Exceptions`] with the `try` of Figure 14-3, in place of that of Figure 14-2:
/// the handler is a function, and is applied to what was raised.
#[derive(Clone, Copy, Debug)]
pub struct Handlers;

impl Layer for Handlers {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Handlers]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        handlers::type_of(cx, term)
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        handlers::step(ev, term)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}
