//! Equi-recursive types (chapter 21): a recursive type is the infinite tree that it unfolds to.

use std::collections::HashMap;

use tapl_core::binding::Sort;
use tapl_core::{Answer, Checker, Error, ErrorClass, Kind, Place, Rule, Type, TypeForm};

use crate::iso::unfolding;

#[derive(Default)]
struct State {
    /// So that each type unfolds to the same nodes every time.
    unfoldings: HashMap<Type, Type>,
}

pub(crate) fn unfold(cx: &mut Checker<'_>, ty: &Type) -> Option<Type> {
    let TypeForm::Rec(..) = ty.form() else { return None };
    if let Some(known) = cx.state::<State>().unfoldings.get(ty) {
        return Some(known.clone());
    }
    unfolding(cx, ty).inspect(|new| drop(cx.state::<State>().unfoldings.insert(ty.clone(), new.clone())))
}

/// A type must be contractive (21.8.2): `μX. μY. X` unfolds to no tree.
pub(crate) fn kind_of(cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
    let (mut body, mut binders) = (ty, 0);
    // The variable of the outermost binder has to reach out through all the others.
    while let TypeForm::Rec(_, inner) = body.form()
        && inner.reach().of(Sort::Type) == binders + 1
    {
        (body, binders) = (inner, binders + 1);
    }
    cx.charge(binders)?;
    if binders > 0 && matches!(body.form(), TypeForm::Var(_)) {
        let message = format!("`{}` is not contractive: it unfolds to itself forever", cx.show(ty));
        return Err(Error::new(ErrorClass::Type, message));
    }
    Ok(None)
}

/// Figure 21-4, for either relation. `premise` is [`Rule::fits`] or [`Rule::equal`].
///
/// ```text
/// A, (μX. S1, T) ⊢ [X ↦ μX. S1]S1 <: T          A, (S, μX. T1) ⊢ S <: [X ↦ μX. T1]T1
/// ──────────────────────────────────── RecL     ──────────────────────────────────── RecR
///          A ⊢ μX. S1 <: T                               A ⊢ S <: μX. T1
/// ```
pub(crate) fn by_unfolding(
    cx: &mut Checker<'_>,
    [left, right]: [&'static str; 2],
    premise: fn(Rule, &Type, &Type, Place) -> Rule,
    s: &Type,
    t: &Type,
) -> Option<Rule> {
    let rule = match unfold(cx, s) {
        Some(s) => premise(Rule::new(left), &s, t, Place::Same),
        None => premise(Rule::new(right), s, &unfold(cx, t)?, Place::Same),
    };
    Some(rule.coinductive())
}
