//! The steps that chapter 11 adds to those of the untyped calculus.

use tapl_core::{Answer, PatternForm, Reduction, Side, Stepper, Term, TermForm};

use crate::lists;

pub(crate) fn is_value(ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
    use TermForm::*;
    match term {
        Unit | Nil(_) => Some(true),
        Inject(_, t, _) | Tag(_, t, _) => Some(ev.is_value(t)),
        Cons(_, t1, t2) => Some(ev.is_value(t1) && ev.is_value(t2)),
        _ => None,
    }
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        // (unit; t2) ⟶ t2
        Seq(t1, t2) if *t1.form() == Unit => ev.axiom("E-SeqNext", t2.clone()),
        Seq(t1, _) => ev.congruence("E-Seq", t1),
        // v1 as T ⟶ v1
        Ascribe(v1, _) if ev.is_value(v1) => ev.axiom("E-Ascribe", v1.clone()),
        Ascribe(t1, _) => ev.congruence("E-Ascribe1", t1),
        // let p = v1 in t2 ⟶ match(p, v1) t2
        Let(p, v1, t2) if matches!(p.form(), PatternForm::Record(..)) && ev.is_value(v1) => match p.matches(v1) {
            Some(values) => ev.axiom("E-LetV", t2.instantiate_all(&values)),
            None => Ok(None),
        },
        Inject(Side::Left, t1, _) => ev.congruence("E-Inl", t1),
        Inject(Side::Right, t1, _) => ev.congruence("E-Inr", t1),
        Tag(_, t1, _) => ev.congruence("E-Variant", t1),
        SumCase(t0, ..) | Case(t0, ..) if !ev.is_value(t0) => ev.congruence("E-Case", t0),
        // case (inl v as T) of inl x1 ⇒ t1 | inr x2 ⇒ t2 ⟶ [x1 ↦ v]t1
        SumCase(v0, left, right, _) => match v0.form() {
            Inject(Side::Left, v, _) => ev.axiom("E-CaseInl", left.body.instantiate(v)),
            Inject(Side::Right, v, _) => ev.axiom("E-CaseInr", right.body.instantiate(v)),
            _ => Ok(None),
        },
        // case (<lj=v> as T) of <li=xi> ⇒ ti ... ⟶ [xj ↦ v]tj
        Case(v0, arms, _) => match v0.form() {
            Tag(label, v, _) => {
                arms.get(label).map_or(Ok(None), |arm| ev.axiom("E-CaseVariant", arm.body.instantiate(v)))
            }
            _ => Ok(None),
        },
        Fix(t1, recorded) => match t1.form() {
            // fix (λx:T1. t2) ⟶ [x ↦ fix (λx:T1. t2)]t2
            Abs(_, _, t2) => ev.axiom("E-FixBeta", t2.instantiate(&Term::from(Fix(t1.clone(), recorded.clone())))),
            _ => ev.congruence("E-Fix", t1),
        },
        _ => lists::step(ev, term),
    }
}
