//! Figure 9-1 and the extensions of chapter 11.
//!
//! Each rule asks the whole calculus whether a type fits another, what form it has and what covers
//! two branches. So these same rules serve under subtyping, inference and type operators.

use tapl_core::{
    Answer, Arm, Checker, Error, ErrorClass, Field, Fields, Hint, Name, Pattern, Recorded, Result, Row, Selector, Side,
    Term, TermForm, Type, TypeForm, Use,
};

use crate::{lists, patterns};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        Var(_) | Global(..) => cx.rule("T-Var", |cx| cx.type_of_variable(term)),
        Abs(x, ty1, t2) => cx.rule("T-Abs", |cx| t_abs(cx, x, ty1.as_ref(), t2)),
        App(t1, t2) => cx.rule("T-App", |cx| t_app(cx, t1, t2)),
        String(_) => cx.rule("T-String", |_| Ok(Type::string())),
        Float(_) => cx.rule("T-Float", |_| Ok(Type::float())),
        TimesFloat(t1, t2) => cx.rule("T-TimesFloat", |cx| t_times_float(cx, t1, t2)),
        Inert(ty) => cx.rule("T-Inert", |cx| cx.annotation(&*ty)),
        Unit => cx.rule("T-Unit", |_| Ok(Type::unit())),
        Seq(t1, t2) => cx.rule("T-Seq", |cx| t_seq(cx, t1, t2)),
        Ascribe(t1, ty) => cx.rule("T-Ascribe", |cx| t_ascribe(cx, t1, ty)),
        Let(p, t1, t2) => cx.rule("T-Let", |cx| t_let(cx, p, t1, t2)),
        Record(fields) => cx.rule("T-Rcd", |cx| t_rcd(cx, fields)),
        Proj(t1, selector) => cx.rule("T-Proj", |cx| t_proj(cx, t1, selector)),
        Inject(Side::Left, t1, ty) => cx.rule("T-Inl", |cx| t_inject(cx, Side::Left, t1, ty.as_ref())),
        Inject(Side::Right, t1, ty) => cx.rule("T-Inr", |cx| t_inject(cx, Side::Right, t1, ty.as_ref())),
        SumCase(t0, left, right, recorded) => cx.rule("T-Case", |cx| t_sum_case(cx, t0, left, right, recorded)),
        Tag(label, t1, ty) => cx.rule("T-Variant", |cx| t_variant(cx, label, t1, ty.as_ref())),
        Case(t0, arms, recorded) => cx.rule("T-Case", |cx| t_case(cx, t0, arms, recorded)),
        Fix(t1, recorded) => cx.rule("T-Fix", |cx| t_fix(cx, t1, recorded)),
        _ => lists::type_of(cx, term),
    }
}

/// ```text
///     Γ, x:T1 ⊢ t2 : T2
/// ──────────────────────── T-Abs
/// Γ ⊢ λx:T1. t2 : T1 → T2
/// ```
fn t_abs(cx: &mut Checker<'_>, x: &Hint<Name>, ty1: Option<&Type>, t2: &mut Term) -> Result<Type> {
    let ty1 = cx.annotation(ty1)?;
    let ty2 = cx.type_under(x, &ty1, t2)?;
    Ok(Type::arrow(ty1, ty2))
}

/// ```text
/// Γ ⊢ t1 : T11 → T12    Γ ⊢ t2 : T11
/// ────────────────────────────────── T-App
///          Γ ⊢ t1 t2 : T12
/// ```
fn t_app(cx: &mut Checker<'_>, t1: &mut Term, t2: &mut Term) -> Result<Type> {
    let (ty1, ty2) = (cx.type_of(t1)?, cx.type_of(t2)?);
    let function = cx.expose(&ty1, Use::Apply(&ty2))?;
    let TypeForm::Arrow(ty11, ty12) = function.form() else {
        return Err(cx.wrong_form("the applied term", t1, &ty1, "a function"));
    };
    cx.require("the argument", t2, &ty2, ty11)?;
    Ok(ty12.clone())
}

/// ```text
/// Γ ⊢ t1 : Float    Γ ⊢ t2 : Float
/// ──────────────────────────────── T-TimesFloat
///   Γ ⊢ timesfloat t1 t2 : Float
/// ```
fn t_times_float(cx: &mut Checker<'_>, t1: &mut Term, t2: &mut Term) -> Result<Type> {
    cx.check("the operand", t1, &Type::float())?;
    cx.check("the operand", t2, &Type::float())?;
    Ok(Type::float())
}

/// ```text
/// Γ ⊢ t1 : Unit    Γ ⊢ t2 : T2
/// ──────────────────────────── T-Seq
///      Γ ⊢ (t1; t2) : T2
/// ```
fn t_seq(cx: &mut Checker<'_>, t1: &mut Term, t2: &mut Term) -> Result<Type> {
    cx.check("the term before `;`", t1, &Type::unit())?;
    cx.type_of(t2)
}

/// ```text
///    Γ ⊢ t1 : T
/// ─────────────── T-Ascribe
/// Γ ⊢ t1 as T : T
/// ```
fn t_ascribe(cx: &mut Checker<'_>, t1: &mut Term, ty: &Type) -> Result<Type> {
    let ty = cx.annotation(ty)?;
    cx.check("the ascribed term", t1, &ty)?;
    Ok(ty)
}

/// ```text
/// Γ ⊢ t1 : T1    ⊢ p : T1 ⇒ Δ    Γ, Δ ⊢ t2 : T2
/// ───────────────────────────────────────────── T-Let
///          Γ ⊢ let p = t1 in t2 : T2
/// ```
fn t_let(cx: &mut Checker<'_>, p: &mut Pattern, t1: &mut Term, t2: &mut Term) -> Result<Type> {
    let delta = patterns::bindings(cx, p, t1)?;
    cx.with_variables(delta, |cx| cx.type_of(t2))
}

/// ```text
///   for each i, Γ ⊢ ti : Ti
/// ─────────────────────────── T-Rcd
/// Γ ⊢ {li=ti ...} : {li:Ti ...}
/// ```
fn t_rcd(cx: &mut Checker<'_>, fields: &mut Fields<Field>) -> Result<Type> {
    let members = fields.try_map(|_, field| cx.type_of(&mut field.term).map(Into::into))?;
    Ok(TypeForm::Record(Row(members)).into())
}

/// ```text
/// Γ ⊢ t1 : {li:Ti ...}
/// ──────────────────── T-Proj
///    Γ ⊢ t1.lj : Tj
/// ```
fn t_proj(cx: &mut Checker<'_>, t1: &mut Term, selector: &mut Selector) -> Result<Type> {
    let ty1 = cx.type_of(t1)?;
    field_type(cx, t1, &ty1, selector)
}

/// The type of a field of a record of type `ty`, which is `term` or a part of it.
pub(crate) fn field_type(cx: &mut Checker<'_>, term: &Term, ty: &Type, selector: &mut Selector) -> Result<Type> {
    let record = cx.expose(ty, Use::Project(selector))?;
    let TypeForm::Record(row) = record.form() else {
        return Err(cx.wrong_form("the term selected from", term, ty, "a record"));
    };
    cx.record_labels(selector, &record);
    let label = selector.label();
    row.get(label).map(|field| field.ty.clone()).ok_or_else(|| cx.no_label("field", label, ty, row.labels()))
}

/// ```text
///           Γ ⊢ t1 : T1                               Γ ⊢ t1 : T2
/// ───────────────────────────── T-Inl    ───────────────────────────── T-Inr
/// Γ ⊢ inl t1 as T1+T2 : T1+T2            Γ ⊢ inr t1 as T1+T2 : T1+T2
/// ```
fn t_inject(cx: &mut Checker<'_>, side: Side, t1: &mut Term, ty: Option<&Type>) -> Result<Type> {
    let ty = cx.annotation(ty)?;
    let sum = cx.reveal(&ty, Use::Sum)?;
    let TypeForm::Sum(ty1, ty2) = sum.form() else { return Err(cx.wrong_annotation(&ty, "a sum")) };
    cx.check("the injected term", t1, if side == Side::Left { ty1 } else { ty2 })?;
    Ok(ty)
}

/// ```text
/// Γ ⊢ t0 : T1+T2    Γ, x1:T1 ⊢ t1 : T    Γ, x2:T2 ⊢ t2 : T
/// ──────────────────────────────────────────────────────── T-Case
///      Γ ⊢ case t0 of inl x1 ⇒ t1 | inr x2 ⇒ t2 : T
/// ```
fn t_sum_case(
    cx: &mut Checker<'_>,
    t0: &mut Term,
    a1: &mut Arm,
    a2: &mut Arm,
    recorded: &mut Recorded,
) -> Result<Type> {
    let ty0 = cx.type_of(t0)?;
    let sum = cx.expose(&ty0, Use::Sum)?;
    let TypeForm::Sum(ty1, ty2) = sum.form() else { return Err(cx.wrong_form("the subject", t0, &ty0, "a sum")) };
    let (ty1, ty2) = (cx.type_under(&a1.name, ty1, &mut a1.body)?, cx.type_under(&a2.name, ty2, &mut a2.body)?);
    cx.cover("this arm", recorded, [(&a1.body, ty1), (&a2.body, ty2)])
}

/// ```text
///                 Γ ⊢ tj : Tj
/// ──────────────────────────────────────────── T-Variant
/// Γ ⊢ <lj=tj> as <li:Ti ...> : <li:Ti ...>
/// ```
fn t_variant(cx: &mut Checker<'_>, label: &Name, tj: &mut Term, ty: Option<&Type>) -> Result<Type> {
    let ty = cx.annotation(ty)?;
    let variant = cx.reveal(&ty, Use::Tag(label))?;
    let TypeForm::Variant(row) = variant.form() else { return Err(cx.wrong_annotation(&ty, "a variant type")) };
    let case = row.get(label).ok_or_else(|| cx.no_label("case", label, &ty, row.labels()))?;
    cx.check("the tagged term", tj, &case.ty)?;
    Ok(ty)
}

/// ```text
/// Γ ⊢ t0 : <li:Ti ...>    for each i, Γ, xi:Ti ⊢ ti : T
/// ───────────────────────────────────────────────────── T-Case
///          Γ ⊢ case t0 of <li=xi> ⇒ ti ... : T
/// ```
fn t_case(cx: &mut Checker<'_>, t0: &mut Term, arms: &mut Fields<Arm>, recorded: &mut Recorded) -> Result<Type> {
    let ty0 = cx.type_of(t0)?;
    let variant = cx.expose(&ty0, Use::Variant(&arms.labels().cloned().collect::<Vec<_>>()))?;
    let TypeForm::Variant(row) = variant.form() else {
        return Err(cx.wrong_form("the subject", t0, &ty0, "a variant"));
    };
    let types = arms.try_map(|label, arm| {
        let case = row.get(label).ok_or_else(|| cx.no_label("case", label, &ty0, row.labels()))?;
        cx.type_under(&arm.name, &case.ty, &mut arm.body)
    })?;
    if let Some(missed) = row.labels().find(|label| arms.get(label).is_none()) {
        return Err(Error::new(ErrorClass::Type, format!("this `case` has no arm for `{missed}`")));
    }
    cx.cover("this arm", recorded, arms.items().iter().map(|arm| &arm.body).zip(types.items().iter().cloned()))
}

/// ```text
/// Γ ⊢ t1 : T1 → T1
/// ──────────────── T-Fix
/// Γ ⊢ fix t1 : T1
/// ```
fn t_fix(cx: &mut Checker<'_>, t1: &mut Term, recorded: &mut Recorded) -> Result<Type> {
    let ty = cx.type_of(t1)?;
    let function = cx.expose_once(t1, &ty, Use::Fix, recorded)?;
    let TypeForm::Arrow(parameter, result) = function.form() else {
        return Err(cx.wrong_form("the operand", t1, &ty, "a function"));
    };
    cx.require("the function's result", t1, result, parameter)?;
    Ok(result.clone())
}
