//! Figures 23-1 and 24-1. A quantifier may carry a bound or a kind, so the same rules serve F<: and Fω.

use tapl_core::binding::Sort;
use tapl_core::internal::instantiate;
use tapl_core::{
    Answer, Bound, Checker, Direction, Error, ErrorClass, Evidence, Hint, Name, Result, Term, TermForm, Type, TypeForm,
    Unpacking, Use,
};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::TAbs(x, bound, t2) => cx.rule("T-TAbs", |cx| t_tabs(cx, x, bound, t2)),
        TermForm::TApp(t1, ty2) => cx.rule("T-TApp", |cx| t_tapp(cx, t1, ty2)),
        TermForm::Pack(witness, t2, ty) => cx.rule("T-Pack", |cx| t_pack(cx, witness, t2, ty)),
        TermForm::Unpack(unpacking) => cx.rule("T-Unpack", |cx| t_unpack(cx, unpacking)),
        _ => Ok(None),
    }
}

/// ```text
///    Γ, X ⊢ t2 : T2
/// ───────────────────── T-TAbs
/// Γ ⊢ λX. t2 : ∀X. T2
/// ```
fn t_tabs(cx: &mut Checker<'_>, x: &Hint<Name>, bound: &Bound, t2: &mut Term) -> Result<Type> {
    cx.check_bound(bound)?;
    let ty2 = cx.with_type_variable(&x.0, bound, |cx| cx.type_of(t2))?;
    Ok(Type::all(x.0.clone(), bound.clone(), ty2))
}

/// ```text
///     Γ ⊢ t1 : ∀X. T12
/// ────────────────────────── T-TApp
/// Γ ⊢ t1 [T2] : [X ↦ T2]T12
/// ```
fn t_tapp(cx: &mut Checker<'_>, t1: &mut Term, ty2: &Type) -> Result<Type> {
    let ty1 = cx.type_of(t1)?;
    let kind = cx.quietly(|cx| cx.kind_of(ty2))?;
    let universal = cx.expose(&ty1, Use::Instantiate(&kind))?;
    let TypeForm::All(_, bound, ty12) = universal.form() else {
        return Err(cx.wrong_form("the term given a type argument", t1, &ty1, "a universal type"));
    };
    within(cx, "the type argument", ty2, bound)?;
    Ok(instantiate(cx, ty12, ty2))
}

/// ```text
///           Γ ⊢ t2 : [X ↦ U]T2
/// ────────────────────────────────────── T-Pack
/// Γ ⊢ {*U, t2} as {∃X, T2} : {∃X, T2}
/// ```
fn t_pack(cx: &mut Checker<'_>, witness: &Type, t2: &mut Term, ty: &Type) -> Result<Type> {
    let ty = cx.annotation(ty)?;
    let existential = cx.reveal(&ty, Use::Package)?;
    let TypeForm::Exists(_, bound, ty2) = existential.form() else {
        return Err(cx.wrong_annotation(&ty, "an existential type"));
    };
    within(cx, "the hidden type", witness, bound)?;
    cx.check("the package's contents", t2, &instantiate(cx, ty2, witness))?;
    Ok(ty)
}

/// ```text
/// Γ ⊢ t1 : {∃X, T12}    Γ, X, x:T12 ⊢ t2 : T2
/// ─────────────────────────────────────────── T-Unpack
///        Γ ⊢ let {X,x} = t1 in t2 : T2
/// ```
/// `T2` lies outside the scope of `X`, so it may not mention it.
fn t_unpack(cx: &mut Checker<'_>, unpacking: &mut Unpacking) -> Result<Type> {
    let Unpacking { names: Hint((hidden, x)), package: t1, body: t2, opened_at, result, .. } = unpacking;
    let ty1 = cx.type_of(t1)?;
    let existential = cx.expose_once(t1, &ty1, Use::Package, opened_at)?;
    let TypeForm::Exists(_, bound, ty12) = existential.form() else {
        return Err(cx.wrong_form("the package", t1, &ty1, "an existential type"));
    };
    let ty2 = cx.with_type_variable(hidden, bound, |cx| {
        let found = cx.with_variable(x, ty12.clone(), |cx| cx.type_of(t2))?;
        if let Some(kept) = cx.recorded(result) {
            return cx.require("the body", t2, &found, &kept.shift(Sort::Type, 1)).map(|()| kept);
        }
        cx.avoid(Direction::Up, 0, &found)?.and_then(|ty| ty.unshift(Sort::Type)).ok_or_else(|| {
            let (text, hidden) = (cx.show(&found), cx.show(&Type::var(0)));
            let message = format!("the body has type `{text}`, so the hidden type `{hidden}` would escape its scope");
            Error::new(ErrorClass::Type, message).with_found(Evidence::new(found, text)).at(t2.span())
        })
    })?;
    cx.record(result, &ty2);
    Ok(ty2)
}

/// `Γ ⊢ T :: K` or `Γ ⊢ T <: U`: the premise that a type is one that a quantifier ranges over.
fn within(cx: &mut Checker<'_>, role: &str, ty: &Type, bound: &Bound) -> Result<()> {
    let kind = cx.range_of(bound);
    cx.has_kind(ty, &kind)?;
    match bound {
        Bound::Below(limit) if !cx.fits(ty, limit)? => {
            let message = |ty: &str, limit: &str| format!("{role} `{ty}` is not a subtype of its bound `{limit}`");
            Err(cx.unfit(role, ty, limit, message).at(ty.span()))
        }
        _ => Ok(()),
    }
}
