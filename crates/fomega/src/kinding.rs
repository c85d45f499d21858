//! Kinding and type-level computation (Figures 29-1 and 30-1).
//!
//! Type equivalence needs no more than this. The checker reduces both types to weak head normal form,
//! by Q-AppAbs, and compares their parts, by Q-Arrow, Q-Abs, Q-App and the like.

use tapl_core::internal::instantiate;
use tapl_core::{Answer, Bound, Checker, Error, ErrorClass, Evidence, Kind, KindForm, Name, Result, Type, TypeForm};

pub(crate) fn kind_of(cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
    use TypeForm::*;
    match ty.form() {
        Var(_) | Global(..) => cx.rule("K-TVar", |cx| cx.kind_of_variable(ty)),
        Abs(x, k1, ty2) => cx.rule("K-Abs", |cx| k_abs(cx, &x.0, k1, ty2)),
        App(ty1, ty2) => cx.rule("K-App", |cx| k_app(cx, ty1, ty2)),
        // Γ ⊢ T1 :: *    Γ ⊢ T2 :: *       Γ, X::K1 ⊢ T2 :: *
        // ──────────────────────────       ───────────────────
        //      Γ ⊢ T1 → T2 :: *            Γ ⊢ ∀X::K1. T2 :: *
        Arrow(..) => cx.rule("K-Arrow", |cx| cx.kind_by_parts(ty)),
        All(..) => cx.rule("K-All", |cx| cx.kind_by_parts(ty)),
        Exists(..) => cx.rule("K-Some", |cx| cx.kind_by_parts(ty)),
        _ => Ok(None),
    }
}

/// ```text
///     Γ, X::K1 ⊢ T2 :: K2
/// ─────────────────────────── K-Abs
/// Γ ⊢ λX::K1. T2 :: K1 ⇒ K2
/// ```
fn k_abs(cx: &mut Checker<'_>, x: &Name, k1: &Kind, ty2: &Type) -> Result<Kind> {
    let k2 = cx.with_type_variable(x, &Bound::Kind(k1.clone()), |cx| cx.kind_of(ty2))?;
    Ok(Kind::arrow(k1.clone(), k2))
}

/// ```text
/// Γ ⊢ T1 :: K11 ⇒ K12    Γ ⊢ T2 :: K11
/// ──────────────────────────────────── K-App
///          Γ ⊢ T1 T2 :: K12
/// ```
fn k_app(cx: &mut Checker<'_>, ty1: &Type, ty2: &Type) -> Result<Kind> {
    let k1 = cx.kind_of(ty1)?;
    let KindForm::Arrow(k11, k12) = k1.form() else {
        let message = format!("`{}` has kind `*`, so it takes no argument", cx.show(ty1));
        return Err(Error::new(ErrorClass::Kind, message).with_found(Evidence::new(k1, "*")).at(ty1.span()));
    };
    cx.has_kind(ty2, k11)?;
    Ok(k12.clone())
}

/// `(λX::K11. T12) T2 ≡ [X ↦ T2]T12`  Q-AppAbs
pub(crate) fn reduce(cx: &mut Checker<'_>, ty: &Type) -> Answer<Type> {
    let TypeForm::App(ty1, ty2) = ty.form() else { return Ok(None) };
    let operator = cx.nested(|cx| cx.reduce(ty1))?;
    Ok(match operator.form() {
        TypeForm::Abs(_, _, ty12) => Some(instantiate(cx, ty12, ty2)),
        _ => (operator.address() != ty1.address()).then(|| Type::app(operator, ty2.clone())),
    })
}
