//! Higher-order subtyping (Figure 31-1), on types in weak head normal form.

use tapl_core::Direction::{Down, Up};
use tapl_core::binding::with_stack;
use tapl_core::{Answer, Bound, Checker, Direction, Kind, KindForm, Place, Rule, Type, TypeForm};

/// A variable applied to any number of arguments, with the variable replaced by its bound.
/// The bound of `X::K` is `Top[K]`.
pub(crate) fn promote(cx: &Checker<'_>, ty: &Type) -> Option<Type> {
    match ty.form() {
        TypeForm::App(operator, argument) => Some(Type::app(with_stack(|| promote(cx, operator))?, argument.clone())),
        TypeForm::Var(_) | TypeForm::Global(..) => cx
            .bound_of(ty)
            .or_else(|| cx.kind_of_variable(ty).ok().filter(|kind| !kind.is_star()).map(|kind| Type::top_of(&kind))),
        _ => None,
    }
}

pub(crate) fn fits(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
    use TypeForm::*;
    Ok(match (s.form(), t.form()) {
        (_, Top) => None,
        //    Γ, X::K1 ⊢ S2 <: T2
        // ────────────────────────────── S-Abs
        // Γ ⊢ λX::K1. S2 <: λX::K1. T2
        (Abs(x, k1, s2), Abs(_, _, t2)) => {
            Some(Rule::new("S-Abs").fits(s2, t2, Place::Body).under(&x.0, Bound::Kind(k1.clone())))
        }
        // An operator lies below a variable only if it lies below the least operator of its kind.
        (Abs(..), _) => {
            let least = bot_of(&cx.range_of(&Bound::Below(s.clone())));
            (cx.normalize(s)? == least || cx.attempt(|cx| cx.fits(s, &least))?).then(|| Rule::new("S-Bot"))
        }
        // Nothing is known of how a variable treats its arguments, so they must be equivalent.
        (App(..), App(..)) if cx.attempt(|cx| cx.equal(s, t))? => Some(Rule::new("S-Eq")),
        //   Γ ⊢ S1 <: T1
        // ──────────────── S-App, with S-TVar and S-Trans folded in
        // Γ ⊢ S1 U <: T1 U
        (App(..), _) => promote(cx, s).map(|bound| Rule::new("S-App").fits(&bound, t, Place::Same)),
        (Var(_) | Global(..), Abs(..)) if cx.bound_of(s).is_none() => {
            promote(cx, s).map(|top| Rule::new("S-Top").fits(&top, t, Place::Same))
        }
        _ => None,
    })
}

/// The least type of a kind.
fn bot_of(kind: &Kind) -> Type {
    match kind.form() {
        KindForm::Arrow(from, to) => Type::abs("X", from.clone(), with_stack(|| bot_of(to))),
        _ => Type::bot(),
    }
}

/// Operators are joined and met pointwise.
pub(crate) fn combine(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    if let (TypeForm::Abs(x, kind, s2), TypeForm::Abs(_, _, t2)) = (s.form(), t.form()) {
        let body = cx.with_type_variable(&x.0, &Bound::Kind(kind.clone()), |cx| cx.combine(way, s2, t2))?;
        return Ok(Some(Type::abs(x.0.clone(), kind.clone(), body)));
    }
    match (way, promote(cx, s), promote(cx, t)) {
        (Up, Some(bound), _) => cx.combine(Up, &bound, t).map(Some),
        (Up, _, Some(bound)) => cx.combine(Up, s, &bound).map(Some),
        (Down, ..) => {
            Ok(Some(cx.range_of(&Bound::Below(s.clone()))).filter(|kind| !kind.is_star()).map(|kind| bot_of(&kind)))
        }
        _ => Ok(None),
    }
}

/// An application of a variable lies below the same application of its bound.
pub(crate) fn avoid(cx: &mut Checker<'_>, way: Direction, x: usize, ty: &Type) -> Answer<Type> {
    match promote(cx, ty) {
        Some(bound) if way == Up => cx.avoid(Up, x, &bound),
        _ => Ok(None),
    }
}
