//! Polymorphic update (Figure 32-1). A field marked `#` is invariant, and can be updated.

use tapl_core::{
    Answer, Checker, ErrorClass, Field, Fields, Member, Name, Reduction, Result, Row, Stepper, Term, TermForm, Type,
    TypeForm, Use, Variance,
};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::Record(fields) if fields.items().iter().any(|field| field.updatable.is_some()) => {
            cx.rule("T-Rcd", |cx| t_marked_rcd(cx, fields))
        }
        TermForm::Update(r, label, t) => cx.rule("T-Update", |cx| t_update(cx, r, label, t)),
        _ => Ok(None),
    }
}

/// ```text
///        for each i, Γ ⊢ ti : Ti
/// ───────────────────────────────────── T-Rcd, with marks
/// Γ ⊢ {ιi li=ti ...} : {ιi li:Ti ...}
/// ```
fn t_marked_rcd(cx: &mut Checker<'_>, fields: &mut Fields<Field>) -> Result<Type> {
    let members = fields.try_map(|_, Field { term, updatable, .. }| -> Result<Member> {
        let found = cx.type_of(term)?;
        let Some(recorded) = updatable else { return Ok(found.into()) };
        Ok(Member { variance: Variance::Invariant, ty: cx.cover("the field", recorded, [(term, found)])? })
    })?;
    Ok(TypeForm::Record(Row(members)).into())
}

/// ```text
/// Γ ⊢ r : R    Γ ⊢ R <: {#lj:Tj}    Γ ⊢ t : Tj
/// ──────────────────────────────────────────── T-Update
///              Γ ⊢ r ← lj = t : R
/// ```
fn t_update(cx: &mut Checker<'_>, r: &mut Term, label: &Name, t: &mut Term) -> Result<Type> {
    let ty = cx.type_of(r)?;
    let record = cx.expose(&ty, Use::Update(label))?;
    let TypeForm::Record(row) = record.form() else {
        return Err(cx.wrong_form("the updated term", r, &ty, "a record"));
    };
    let field = row.get(label).ok_or_else(|| cx.no_label("field", label, &ty, row.labels()))?;
    if !field.is_updatable() {
        let error =
            tapl_core::Error::new(ErrorClass::Type, format!("field `{label}` of `{}` cannot be updated", cx.show(&ty)));
        return Err(error.with_help(format!("mark it as `#{label}`")));
    }
    cx.check("the new field", t, &field.ty)?;
    Ok(ty)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match term {
        TermForm::Update(r, ..) if !ev.is_value(r) => ev.congruence("E-Update1", r),
        TermForm::Update(_, _, t) if !ev.is_value(t) => ev.congruence("E-Update2", t),
        // {..., lj=vj, ...} ← lj = v ⟶ {..., lj=v, ...}
        TermForm::Update(r, label, v) => {
            let TermForm::Record(mut fields) = r.form().clone() else { return Ok(None) };
            let Some(field) = fields.get_mut(label) else { return Ok(None) };
            field.term = v.clone();
            ev.axiom("E-UpdateV", TermForm::Record(fields).into())
        }
        _ => Ok(None),
    }
}
