//! Down-casts, which are checked at run time (section 15.5).

use tapl_core::{Answer, Checker, ErrorClass, Reduction, Stepper, TermForm, Type};

/// ```text
///     Γ ⊢ t1 : S
/// ────────────────── T-Downcast
/// Γ ⊢ cast[T] t1 : T
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    let TermForm::Cast(ty, t1) = term else { return Ok(None) };
    cx.rule("T-Downcast", |cx| {
        cx.type_of(t1)?;
        cx.annotation(&*ty)
    })
}

/// ```text
///     ⊢ v1 : T                        not ⊢ v1 : T
/// ──────────────── E-Downcast    ─────────────────── E-DowncastErr
/// cast[T] v1 ⟶ v1                cast[T] v1 ⟶ error
/// ```
pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    let TermForm::Cast(ty, t1) = term else { return Ok(None) };
    if !ev.is_value(t1) {
        return ev.congruence("E-Downcast1", t1);
    }
    match ev.judge(|cx| cx.type_of(&mut t1.clone()).and_then(|found| cx.fits(&found, ty))) {
        Ok(true) => ev.axiom("E-Downcast", t1.clone()),
        Err(error) if error.class() == ErrorClass::Limit => Err(error),
        _ => ev.axiom("E-DowncastErr", TermForm::Error.into()),
    }
}
