//! The `try` of Figure 14-3, whose handler is a function of the exception.

use tapl_core::{Answer, Checker, Reduction, Stepper, Term, TermForm, Type, TypeForm, Use};

/// ```text
/// Γ ⊢ t1 : T    Γ ⊢ t2 : Texn → T
/// ─────────────────────────────── T-Try
///     Γ ⊢ try t1 with t2 : T
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    let TermForm::Try(t1, t2, recorded) = term else { return Ok(None) };
    cx.rule("T-Try", |cx| {
        let (ty1, ty2, exception) = (cx.type_of(t1)?, cx.type_of(t2)?, cx.exception_type());
        let handler = cx.expose(&ty2, Use::Apply(&exception))?;
        let TypeForm::Arrow(_, result) = handler.form() else {
            return Err(cx.wrong_form("the handler", t2, &ty2, "a function of the exception"));
        };
        cx.require("the handler", t2, &handler, &Type::arrow(exception, result.clone()))?;
        cx.cover("the handler's result", recorded, [(t1, ty1), (t2, result.clone())])
    })
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    let TermForm::Try(t1, t2, _) = term else { return Ok(None) };
    match t1.form() {
        // try raise v11 with t2 ⟶ t2 v11
        TermForm::Raise(v11) if ev.is_value(v11) => ev.axiom("E-TryRaise", Term::app(t2.clone(), v11.clone())),
        // It carries nothing for the handler, so it passes through.
        TermForm::Error => ev.congruence("E-Try", t1),
        _ => Ok(None),
    }
}
