//! The typing of objects. The rules have Abadi and Cardelli's names.

use tapl_core::binding::Sort;
use tapl_core::{
    Answer, Checker, Error, ErrorClass, Fields, Member, Method, Name, Recorded, Result, Row, Term, TermForm, Type,
    TypeForm, Use, Variance,
};
use tapl_rec::internal::unfolding;

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::Object(methods, recorded) => cx.rule("Val-Object", |cx| val_object(cx, methods, recorded)),
        TermForm::Override(a, label, method) => {
            let ty = cx.type_of(a)?;
            let Some(mut assignment) = as_assignment(cx, a, &ty, label, method)? else {
                return cx.rule("Val-Update", |cx| val_update(cx, a, ty, label, method));
            };
            let ty = cx.rule("Val-Assign", |cx| cx.type_of(&mut assignment));
            *term = assignment.form().clone();
            ty
        }
        TermForm::Unroll(a) => cx.rule("Val-Unfold", |cx| val_unfold(cx, a)),
        _ => Ok(None),
    }
}

/// ```text
/// Γ ⊢ A ≡ [li υi:Bi ...]    for each i, Γ, xi:A ⊢ bi : Bi
/// ─────────────────────────────────────────────────────── Val-Object
///              Γ ⊢ [li = ς(xi:A) bi ...] : A
/// ```
/// If no method names `A`, each `Bi` is the least type of `bi`.
fn val_object(cx: &mut Checker<'_>, methods: &mut Fields<Method>, recorded: &mut Recorded) -> Result<Type> {
    let written = methods.items().iter().find_map(|method| method.self_type.clone());
    let ty = match written.or_else(|| cx.recorded(recorded)) {
        Some(written) => cx.annotation(&written).and_then(|ty| check_methods(cx, methods, &ty).map(|()| ty))?,
        None => {
            let member = |ty| Member { variance: Variance::Invariant, ty };
            let row =
                methods.try_map(|_, method| cx.type_under(&method.name, &Type::top(), &mut method.body).map(member))?;
            TypeForm::Object(Row(row)).into()
        }
    };
    cx.record(recorded, &ty);
    Ok(ty)
}

fn check_methods(cx: &mut Checker<'_>, methods: &mut Fields<Method>, ty: &Type) -> Result<()> {
    let object = cx.reduce(ty)?;
    let TypeForm::Object(row) = object.form() else { return Err(cx.wrong_annotation(ty, "an object type")) };
    for (label, method) in methods.iter_mut() {
        let member = row.get(label).ok_or_else(|| cx.no_label("method", label, ty, row.labels()))?;
        if let Some(own) = method.self_type.as_ref().map(|own| cx.annotation(own)).transpose()?
            && !cx.equivalent(&own, ty)?
        {
            let message = |own: &str, ty: &str| format!("self has type `{own}` here, but `{ty}` in another method");
            return Err(cx.unfit("the type of self", &own, ty, message).at(own.span()));
        }
        check_method(cx, method, ty, &member.ty)?;
    }
    match row.labels().find(|label| methods.get(label).is_none()) {
        Some(label) => {
            Err(Error::new(ErrorClass::Type, format!("this object lacks the method `{label}` of `{}`", cx.show(ty))))
        }
        None => Ok(()),
    }
}

/// `Γ, x:A ⊢ b : B`
fn check_method(cx: &mut Checker<'_>, method: &mut Method, self_type: &Type, result: &Type) -> Result<()> {
    cx.with_variable(&method.name.0, self_type.clone(), |cx| cx.check("the method's body", &mut method.body, result))
}

/// ```text
/// Γ ⊢ a : [li υi:Bi ...]    υj ∈ {o, +}
/// ───────────────────────────────────── Val-Select
///            Γ ⊢ a.lj : Bj
/// ```
/// Selection is written as a projection is, so the object acts as a record of the method, and T-Proj does the rest.
pub(crate) fn val_select(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    let (TypeForm::Object(row), Use::Project(selector)) = (ty.form(), usage) else { return Ok(None) };
    cx.rule("Val-Select", |cx| {
        let member = usable(cx, ty, row, selector.label(), "selected", Member::is_readable)?;
        Ok(Type::record([(selector.label().clone(), member)]))
    })
}

/// ```text
/// Γ ⊢ a : C    Γ ⊢ C <: [li υi:Bi ...]    υj ∈ {o, -}    Γ, x:C ⊢ b : Bj
/// ────────────────────────────────────────────────────────────────────── Val-Update
///                      Γ ⊢ a.lj ⇐ ς(x:C) b : C
/// ```
/// In `a.l := b`, `C` is the least type of `a`.
fn val_update(cx: &mut Checker<'_>, a: &Term, found: Type, label: &Name, method: &mut Method) -> Result<Type> {
    let ty = match &method.self_type {
        Some(written) => cx.annotation(written).and_then(|ty| cx.require("the object", a, &found, &ty).map(|()| ty))?,
        None => found,
    };
    let object = cx.expose(&ty, Use::Override(label))?;
    let TypeForm::Object(row) = object.form() else {
        return Err(cx.wrong_form("the updated term", a, &ty, "an object"));
    };
    let result = usable(cx, &ty, row, label, "updated", Member::is_updatable)?;
    check_method(cx, method, &ty, &result)?;
    Ok(ty)
}

/// The type of a method whose variance allows a use.
fn usable(
    cx: &mut Checker<'_>,
    ty: &Type,
    row: &Row,
    label: &Name,
    verb: &str,
    allows: fn(&Member) -> bool,
) -> Result<Type> {
    match row.get(label) {
        Some(member) if allows(member) => Ok(member.ty.clone()),
        Some(_) => Err(Error::new(ErrorClass::Type, format!("method `{label}` of `{}` cannot be {verb}", cx.show(ty)))),
        None => Err(cx.no_label("method", label, ty, row.labels())),
    }
}

/// If `a` is a record, `a.l := b` is what it is without objects: an assignment to the reference in that field.
fn as_assignment(cx: &mut Checker<'_>, a: &Term, ty: &Type, label: &Name, method: &Method) -> Answer<Term> {
    let is_record =
        method.self_type.is_none() && matches!(cx.expose(ty, Use::Override(label))?.form(), TypeForm::Record(_));
    let value = is_record.then(|| method.body.unshift(Sort::Term)).flatten();
    Ok(value.map(|value| TermForm::Assign(Term::proj(a.clone(), label.clone()), value).into()))
}

/// ```text
///     Γ ⊢ a : A    A ≡ μX. B
/// ────────────────────────── Val-Unfold
///   Γ ⊢ unfold a : [X ↦ A]B
/// ```
fn val_unfold(cx: &mut Checker<'_>, a: &mut Term) -> Result<Type> {
    let ty = cx.type_of(a)?;
    let recursive = cx.expose(&ty, Use::Fold)?;
    unfolding(cx, &recursive).ok_or_else(|| cx.wrong_form("the operand", a, &ty, "a recursive type"))
}
