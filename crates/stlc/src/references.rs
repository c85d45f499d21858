//! References (Figure 13-1).

use tapl_core::{
    Answer, Checker, ErrorClass, Feature, Recorded, Reduction, Result, Stepper, Term, TermForm, Type, TypeForm, Use,
};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::Loc(location) => cx.rule("T-Loc", |cx| t_loc(cx, *location)),
        TermForm::Ref(t1, recorded) => cx.rule("T-Ref", |cx| t_ref(cx, t1, recorded)),
        TermForm::Deref(t1) => cx.rule("T-Deref", |cx| t_deref(cx, t1)),
        TermForm::Assign(t1, t2) => cx.rule("T-Assign", |cx| t_assign(cx, t1, t2)),
        _ => Ok(None),
    }
}

/// ```text
///     Σ(l) = T1
/// ────────────────── T-Loc
/// Γ | Σ ⊢ l : Ref T1
/// ```
fn t_loc(cx: &mut Checker<'_>, location: usize) -> Result<Type> {
    let untyped = || tapl_core::Error::new(ErrorClass::Scope, format!("location {location} has no type in the store"));
    cx.context().store().type_of(location).cloned().map(Type::reference).ok_or_else(untyped)
}

/// ```text
///     Γ ⊢ t1 : T1
/// ─────────────────── T-Ref
/// Γ ⊢ ref t1 : Ref T1
/// ```
fn t_ref(cx: &mut Checker<'_>, t1: &mut Term, recorded: &mut Recorded) -> Result<Type> {
    let found = cx.type_of(t1)?;
    let ty1 = cx.cover("the contents", recorded, [(t1, found)])?;
    // E-RefV takes the cell's entry in Σ from here. An inferred type would tie a polymorphic function to one use.
    recorded.0 = (!cx.has(Feature::Inference)).then(|| ty1.clone());
    Ok(Type::reference(ty1))
}

/// ```text
/// Γ ⊢ t1 : Ref T11
/// ──────────────── T-Deref
///  Γ ⊢ !t1 : T11
/// ```
fn t_deref(cx: &mut Checker<'_>, t1: &mut Term) -> Result<Type> {
    let ty1 = cx.type_of(t1)?;
    match cx.expose(&ty1, Use::Read)?.form() {
        TypeForm::Ref(ty11) => Ok(ty11.clone()),
        _ => Err(cx.wrong_form("the operand", t1, &ty1, "a reference that can be read")),
    }
}

/// ```text
/// Γ ⊢ t1 : Ref T11    Γ ⊢ t2 : T11
/// ──────────────────────────────── T-Assign
///       Γ ⊢ t1 := t2 : Unit
/// ```
fn t_assign(cx: &mut Checker<'_>, t1: &mut Term, t2: &mut Term) -> Result<Type> {
    let (ty1, ty2) = (cx.type_of(t1)?, cx.type_of(t2)?);
    match cx.expose(&ty1, Use::Write(&ty2))?.form() {
        TypeForm::Ref(ty11) => cx.require("the assigned term", t2, &ty2, ty11).map(|()| Type::unit()),
        _ => Err(cx.wrong_form("the left side", t1, &ty1, "a reference that can be written")),
    }
}

pub(crate) fn is_value(term: &TermForm) -> Option<bool> {
    matches!(term, TermForm::Loc(_)).then_some(true)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        Ref(t1, _) if !ev.is_value(t1) => ev.congruence("E-Ref", t1),
        // ref v1 | μ ⟶ l | μ, l ↦ v1
        Ref(v1, recorded) => {
            let location = ev.store().allocate(v1.clone(), recorded.0.clone());
            ev.axiom("E-RefV", Loc(location).into())
        }
        Deref(t1) => match *t1.form() {
            // !l | μ ⟶ μ(l) | μ
            Loc(location) => ev.store().get(location).cloned().map_or(Ok(None), |v| ev.axiom("E-DerefLoc", v)),
            _ => ev.congruence("E-Deref", t1),
        },
        Assign(t1, _) if !ev.is_value(t1) => ev.congruence("E-Assign1", t1),
        Assign(_, t2) if !ev.is_value(t2) => ev.congruence("E-Assign2", t2),
        Assign(v1, v2) => match *v1.form() {
            // l := v2 | μ ⟶ unit | [l ↦ v2]μ
            Loc(location) => {
                ev.store().replace(location, v2.clone()).map_or(Ok(None), |_| ev.axiom("E-Assign", Term::unit()))
            }
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}
