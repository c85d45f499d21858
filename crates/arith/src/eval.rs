//! Figures 3-1 and 3-2.

use tapl_core::{Answer, Reduction, Stepper, Term, TermForm};

pub(crate) fn is_value(term: &TermForm) -> Option<bool> {
    matches!(term, TermForm::Bool(_) | TermForm::Nat(_)).then_some(true)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        If(t1, t2, t3, _) => match t1.form() {
            Bool(true) => ev.axiom("E-IfTrue", t2.clone()),
            Bool(false) => ev.axiom("E-IfFalse", t3.clone()),
            _ => ev.congruence("E-If", t1),
        },
        Succ(t1) => match t1.form() {
            // The successor of any other numeral is a numeral already.
            Nat(_) => Err(tapl_core::Error::overflow()),
            _ => ev.congruence("E-Succ", t1),
        },
        Pred(t1) => match *t1.form() {
            Nat(0) => ev.axiom("E-PredZero", Term::nat(0)),
            Nat(n) => ev.axiom("E-PredSucc", Term::nat(n - 1)),
            _ => ev.congruence("E-Pred", t1),
        },
        IsZero(t1) => match t1.form() {
            Nat(0) => ev.axiom("E-IszeroZero", Term::bool(true)),
            Nat(_) => ev.axiom("E-IszeroSucc", Term::bool(false)),
            _ => ev.congruence("E-IsZero", t1),
        },
        _ => Ok(None),
    }
}
