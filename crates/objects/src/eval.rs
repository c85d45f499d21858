//! The evaluation of objects, in small steps.

use tapl_core::{Answer, Method, Reduction, Stepper, TermForm};
use tapl_rec::internal::folded;

pub(crate) fn is_value(term: &TermForm) -> Option<bool> {
    matches!(term, TermForm::Object(..)).then_some(true)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        // v.lj ⟶ [xj ↦ v]bj, where v = [li = ς(xi:A) bi ...]
        Proj(v, selector) => match v.form() {
            Object(methods, _) => methods
                .get(selector.label())
                .map_or(Ok(None), |method| ev.axiom("Red-Select", method.body.instantiate(v))),
            _ => Ok(None),
        },
        // v.lj ⇐ ς(x:C) b ⟶ [lj = ς(x:A) b, li = ς(xi:A) bi ...]
        // The new method takes the object's own `A`. `C` may be larger, and the other methods rely on `A`.
        Override(a, label, new) => match a.form().clone() {
            Object(mut methods, own) => {
                let Some(method) = methods.get_mut(label) else { return Ok(None) };
                let self_type = new.self_type.clone().map(|written| own.0.clone().unwrap_or(written));
                *method = Method { self_type, ..new.clone() };
                ev.axiom("Red-Update", Object(methods, own).into())
            }
            _ => ev.congruence("Red-Update1", a),
        },
        // unfold (fold [A] v) ⟶ v
        Unroll(a) => match folded(ev, a.form()) {
            Some(v) => ev.axiom("Red-Unfold", v.clone()),
            None => ev.congruence("Red-Unfold1", a),
        },
        _ => Ok(None),
    }
}
