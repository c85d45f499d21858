//! Errors and exceptions (Figures 14-1 to 14-3).

use tapl_core::{Answer, Checker, Reduction, Stepper, Term, TermForm, Type};

/// ```text
///                           Γ ⊢ t1 : Texn
/// Γ ⊢ error : T  T-Error   ──────────────── T-Exn
///                          Γ ⊢ raise t1 : T
///
/// Γ ⊢ t1 : T    Γ ⊢ t2 : T            Γ ⊢ t1 : T    Γ, x:Texn ⊢ t2 : T
/// ──────────────────────── T-Try      ──────────────────────────────── T-TryRaise
///  Γ ⊢ try t1 with t2 : T               Γ ⊢ try t1 with x ⇒ t2 : T
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        Error => cx.rule("T-Error", Checker::bottom),
        Raise(t1) => cx.rule("T-Exn", |cx| {
            let exception = cx.exception_type();
            cx.check("the raised term", t1, &exception)?;
            cx.bottom()
        }),
        Try(t1, t2, recorded) => cx.rule("T-Try", |cx| {
            let (ty1, ty2) = (cx.type_of(t1)?, cx.type_of(t2)?);
            cx.cover("the handler", recorded, [(t1, ty1), (t2, ty2)])
        }),
        Handle(t1, arm, recorded) => cx.rule("T-TryRaise", |cx| {
            let exception = cx.exception_type();
            let (ty1, ty2) = (cx.type_of(t1)?, cx.type_under(&arm.name, &exception, &mut arm.body)?);
            cx.cover("the handler", recorded, [(t1, ty1), (&mut arm.body, ty2)])
        }),
        _ => Ok(None),
    }
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        Raise(t1) => ev.congruence("E-Raise", t1),
        // try v1 with t2 ⟶ v1
        Try(v1, ..) | Handle(v1, ..) if ev.is_value(v1) => ev.axiom("E-TryV", v1.clone()),
        // try error with t2 ⟶ t2
        Try(t1, t2, _) if propagation(ev, None, t1).is_some() => ev.axiom("E-TryError", t2.clone()),
        Handle(t1, arm, _) => match t1.form() {
            // try raise v11 with x ⇒ t2 ⟶ [x ↦ v11]t2
            Raise(v11) if ev.is_value(v11) => ev.axiom("E-TryRaise", arm.body.instantiate(v11)),
            _ => ev.congruence("E-Try", t1),
        },
        Try(t1, ..) => ev.congruence("E-Try", t1),
        _ => Ok(None),
    }
}

/// `error t2 ⟶ error`, `(raise v) t2 ⟶ raise v`, and the same for every other place that is evaluated.
pub(crate) fn propagation(ev: &mut Stepper<'_>, congruence: Option<&str>, term: &Term) -> Option<&'static str> {
    match (term.form(), congruence) {
        (TermForm::Error, Some("E-App1")) => Some("E-AppErr1"),
        (TermForm::Error, Some("E-App2")) => Some("E-AppErr2"),
        (TermForm::Error, _) => Some("E-PassErr"),
        (TermForm::Raise(t), _) if !ev.is_value(t) => None,
        (TermForm::Raise(_), Some("E-App1")) => Some("E-AppRaise1"),
        (TermForm::Raise(_), Some("E-App2")) => Some("E-AppRaise2"),
        (TermForm::Raise(_), Some("E-Raise")) => Some("E-RaiseRaise"),
        (TermForm::Raise(_), _) => Some("E-PassRaise"),
        _ => None,
    }
}
