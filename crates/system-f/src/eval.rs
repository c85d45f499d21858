//! The steps of Figures 23-1 and 24-1.

use tapl_core::{Answer, Reduction, Stepper, TermForm, Unpacking};

pub(crate) fn is_value(ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
    match term {
        TermForm::TAbs(..) => Some(true),
        TermForm::Pack(_, t, _) => Some(ev.is_value(t)),
        _ => None,
    }
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        TApp(t1, ty2) => match t1.form() {
            // (λX. t12) [T2] ⟶ [X ↦ T2]t12
            TAbs(_, _, t12) => ev.axiom("E-TappTabs", t12.instantiate(ty2)),
            _ => ev.congruence("E-TApp", t1),
        },
        Pack(_, t12, _) => ev.congruence("E-Pack", t12),
        Unpack(Unpacking { package: t1, body: t2, .. }) => match t1.form() {
            // let {X,x} = ({*T11, v12} as T1) in t2 ⟶ [X ↦ T11][x ↦ v12]t2
            Pack(ty11, v12, _) if ev.is_value(v12) => ev.axiom("E-UnpackPack", t2.instantiate(ty11).instantiate(v12)),
            _ => ev.congruence("E-Unpack", t1),
        },
        _ => Ok(None),
    }
}
