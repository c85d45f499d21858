//! Errors and exceptions (Figures 14-1 to 14-3). The `try` of the last is in [`handlers`](crate::handlers).

use tapl_core::{Answer, Checker, Feature, Reduction, Result, Stepper, Term, TermForm, Type, TypeForm, Use};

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
            if recorded.0.is_none() && cx.quietly(|cx| awaits_the_exception(cx, &ty1, &ty2))? {
                let message = "this handler is not applied to the exception, for `try t with h` gives `h` itself; \
                               write `try t with x ==> h x`, or use the system `exceptions`";
                cx.warn(message, t2.span());
            }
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

/// Whether a handler is a function of the exception and the body is no function, as in a `try` of Figure 14-3.
/// It only looks: it solves no unknown, and does not fix the type of exceptions.
fn awaits_the_exception(cx: &mut Checker<'_>, body: &Type, handler: &Type) -> Result<bool> {
    let exception = cx.context().exception_type().cloned().unwrap_or_else(Type::nat);
    let mut parameter_of = |ty: &Type| -> Result<Option<Type>> {
        let ty = cx.reduce(ty)?;
        let is_final = cx.has(Feature::Inference) || *ty.form() == TypeForm::Bot;
        let function = if is_final { ty } else { cx.expose(&ty, Use::Apply(&exception))? };
        Ok(if let TypeForm::Arrow(parameter, _) = function.form() { Some(parameter.clone()) } else { None })
    };
    let Some(parameter) = parameter_of(handler)? else { return Ok(false) };
    if parameter_of(body)?.is_some() {
        return Ok(false);
    }
    if !cx.has(Feature::Inference) {
        return cx.fits(&exception, &parameter);
    }
    let parameter = cx.resolve(&parameter);
    Ok(may_become(&parameter, &exception))
}

/// Whether solving the unknowns of `s` might give `t`, as far as their heads tell.
fn may_become(s: &Type, t: &Type) -> bool {
    match (s.form(), t.form()) {
        (TypeForm::Unknown(_), _) => true,
        _ if s.placeholders() == 0 => s == t,
        (TypeForm::Record(s) | TypeForm::Variant(s), TypeForm::Record(t) | TypeForm::Variant(t)) => {
            s.len() == t.len() && s.labels().all(|label| t.get(label).is_some())
        }
        (s, t) => std::mem::discriminant(s) == std::mem::discriminant(t),
    }
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        // error t2 ⟶ error, and (raise v11) t2 ⟶ raise v11
        App(t1, _) if is_exception(ev, t1) => pass(ev, ["E-AppErr1", "E-AppRaise1"], t1),
        App(v1, t2) if is_exception(ev, t2) && ev.is_value(v1) => pass(ev, ["E-AppErr2", "E-AppRaise2"], t2),
        Raise(t1) if is_exception(ev, t1) => pass(ev, ["E-PassErr", "E-RaiseRaise"], t1),
        Raise(t1) => ev.congruence("E-Raise", t1),
        // try v1 with t2 ⟶ v1
        Try(v1, ..) | Handle(v1, ..) if ev.is_value(v1) => ev.axiom("E-TryV", v1.clone()),
        // try error with t2 ⟶ t2, unless Figure 14-3 has taken the place of this rule
        Try(t1, t2, _) if is_exception(ev, t1) => match ev.calculus().has(Feature::Handlers) {
            true => Ok(None),
            false => ev.axiom("E-TryError", t2.clone()),
        },
        Handle(t1, arm, _) => match t1.form() {
            // try raise v11 with x ⇒ t2 ⟶ [x ↦ v11]t2
            Raise(v11) if ev.is_value(v11) => ev.axiom("E-TryRaise", arm.body.instantiate(v11)),
            _ => ev.congruence("E-Try", t1),
        },
        Try(t1, ..) => ev.congruence("E-Try", t1),
        _ => Ok(None),
    }
}

fn is_exception(ev: &mut Stepper<'_>, term: &Term) -> bool {
    propagation(ev, term).is_some()
}

/// The exception takes the place of the term, by the rule for `error` or the one for `raise`.
fn pass(ev: &mut Stepper<'_>, [error, raise]: [&'static str; 2], exception: &Term) -> Answer<Reduction> {
    ev.axiom(if *exception.form() == TermForm::Error { error } else { raise }, exception.clone())
}

/// The book gives those rules only for applications. These do the same in every other place that is evaluated.
pub(crate) fn propagation(ev: &mut Stepper<'_>, term: &Term) -> Option<&'static str> {
    match term.form() {
        TermForm::Error => Some("E-PassErr"),
        TermForm::Raise(t) => ev.is_value(t).then_some("E-PassRaise"),
        _ => None,
    }
}
