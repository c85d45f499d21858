//! The layers of this crate, and those that it extends.

use tapl_core::{
    Answer, Checker, Feature, Kind, Layer, Lowering, Notation, Reduction, Stepper, Term, TermForm, Type, Variance,
};
pub use tapl_stlc::layers::{Arith, TypedArith};
use tapl_stlc::layers::{Lambda, Stlc};

use crate::{Qualifier, eval, typing};

/// Extends [`TypedArith`] with the simple types' functions, `let`, pairs and `unit`, and with none of their other forms.
#[derive(Clone, Copy, Debug)]
pub struct Unrestricted;

impl Layer for Unrestricted {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Functions, Feature::Annotated, Feature::Let, Feature::Records, Feature::Unit]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        Stlc.type_of(cx, term)
    }

    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        Stlc.is_value(ev, term).or_else(|| Lambda.is_value(ev, term))
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        Stlc.step(ev, term)?.map_or_else(|| Lambda.step(ev, term), |step| Ok(Some(step)))
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

/// Extends [`Unrestricted`] with qualifiers and `split`. It works around the rules of the other layers, so it comes last.
///
/// A form that another layer declares is taken for a primitive, like `succ`: it consumes each of its terms once.
/// One that binds a variable is refused.
#[derive(Clone, Copy, Debug)]
pub struct Linear;

/// For each qualifier in order a form of terms, then for each a form of types, and then `split`.
pub(crate) static NOTATIONS: [Notation; 9] = [
    Notation::new("un a"),
    Notation::new("aff a").data(),
    Notation::new("rel a").data(),
    Notation::new("lin a").data(),
    Notation::of_type("un T", &[Variance::Invariant]),
    Notation::of_type("aff T", &[Variance::Invariant]),
    Notation::of_type("rel T", &[Variance::Invariant]),
    Notation::of_type("lin T", &[Variance::Invariant]),
    Notation::new("split t as x, y in x.y.t"),
];

impl Layer for Linear {
    fn notations(&self) -> &'static [Notation] {
        &NOTATIONS
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        typing::type_of(cx, term)
    }

    fn kind_of(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
        typing::well_formed(cx, ty).map(|()| None)
    }

    /// `un P` is `P`.
    fn reduce(&self, _: &mut Checker<'_>, ty: &Type) -> Answer<Type> {
        Ok(if let Some(("un", [pretype])) = ty.as_declared() { Some(pretype.clone()) } else { None })
    }

    fn annotation(&self, cx: &mut Checker<'_>, written: Option<&Type>) -> Answer<Type> {
        written.map(|ty| cx.normalize(ty)).transpose()
    }

    fn generalize(&self, cx: &mut Checker<'_>, term: &Term, ty: &Type) -> Answer<Type> {
        typing::top_level(cx, ty).map(|()| None).map_err(|error| error.at(term.span()))
    }

    fn is_resource(&self, ty: &Type) -> bool {
        Qualifier::of(ty).0 != Qualifier::Un
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        eval::step(ev, term)
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        eval::lower(term)
    }
}
