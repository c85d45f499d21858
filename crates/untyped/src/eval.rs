//! Figure 5-3 under each strategy, with `let` (11-4), records (11-7) and literals.

use tapl_core::{Answer, Field, Fields, Float, PatternForm, Reduction, Stepper, Strategy, Term, TermForm};

pub(crate) fn is_value(ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
    match term {
        TermForm::Abs(..) | TermForm::String(_) | TermForm::Float(_) => Some(true),
        TermForm::Record(fields) => Some(fields.items().iter().all(|field| ev.is_value(&field.term))),
        _ => None,
    }
}

pub(crate) fn step(strategy: Strategy, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match strategy {
        Strategy::Normal => normal_order(ev, term),
        Strategy::Applicative => applicative_order(ev, term),
        Strategy::Name | Strategy::Need => by_name(ev, term),
        _ => by_value(ev, term),
    }
}

/// Each operand becomes a value, from left to right, and then the term computes.
fn by_value(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        App(t1, _) if !ev.is_value(t1) => ev.congruence("E-App1", t1),
        App(_, t2) if !ev.is_value(t2) => ev.congruence("E-App2", t2),
        Let(_, t1, _) if !ev.is_value(t1) => ev.congruence("E-Let", t1),
        Proj(t1, _) if !ev.is_value(t1) => ev.congruence("E-Proj", t1),
        Record(fields) => match first_unevaluated(ev, fields) {
            Some(field) => ev.congruence("E-Rcd", field),
            None => Ok(None),
        },
        TimesFloat(t1, _) if !ev.is_value(t1) => ev.congruence("E-TimesFloat1", t1),
        TimesFloat(_, t2) if !ev.is_value(t2) => ev.congruence("E-TimesFloat2", t2),
        _ => compute(ev, term),
    }
}

fn first_unevaluated<'f>(ev: &mut Stepper<'_>, fields: &'f mut Fields<Field>) -> Option<&'f mut Term> {
    fields.items_mut().iter_mut().map(|field| &mut field.term).find(|term| !ev.is_value(term))
}

/// As by value, but an argument is substituted as it is.
fn by_name(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match term {
        TermForm::App(t1, _) if !ev.is_value(t1) => ev.congruence("E-App1", t1),
        TermForm::App(..) | TermForm::Let(..) => compute(ev, term),
        _ => by_value(ev, term),
    }
}

/// The term itself if it is a redex, or else its leftmost subterm that can step.
fn normal_order(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match compute(ev, term)? {
        None => inside(ev, term),
        step => Ok(step),
    }
}

/// The leftmost subterm that can step, or else the term itself.
fn applicative_order(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match inside(ev, term)? {
        None => compute(ev, term),
        step => Ok(step),
    }
}

/// The computation rules, which every strategy shares.
pub(crate) fn compute(ev: &mut Stepper<'_>, term: &TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        App(t1, t2) => match t1.form() {
            // (λx. t12) t2 ⟶ [x ↦ t2]t12
            Abs(_, _, t12) => ev.axiom("E-AppAbs", t12.instantiate(t2)),
            _ => Ok(None),
        },
        // let x = t1 in t2 ⟶ [x ↦ t1]t2
        Let(pattern, t1, t2) if matches!(pattern.form(), PatternForm::Var(_)) => ev.axiom("E-LetV", t2.instantiate(t1)),
        Proj(t1, selector) => match t1.form() {
            // {..., l=t, ...}.l ⟶ t
            Record(fields) => {
                fields.get(selector.label()).map_or(Ok(None), |field| ev.axiom("E-ProjRcd", field.term.clone()))
            }
            _ => Ok(None),
        },
        TimesFloat(t1, t2) => match (t1.form(), t2.form()) {
            (Float(x), Float(y)) => ev.axiom("E-TimesFloat", Float(self::Float(x.0 * y.0)).into()),
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

/// The congruence rules of full β-reduction, tried from left to right.
fn inside(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    for (rule, subterm) in subterms(term) {
        if let Some(step) = ev.congruence(rule, subterm)? {
            return Ok(Some(step));
        }
    }
    Ok(None)
}

/// The subterms that may step, each with its rule. A conditional that is decided keeps its branches waiting.
pub(crate) fn subterms(term: &mut TermForm) -> Vec<(&'static str, &mut Term)> {
    use TermForm::*;
    match term {
        Abs(_, _, t1) => vec![("E-Abs", t1)],
        App(t1, t2) => vec![("E-App1", t1), ("E-App2", t2)],
        Let(_, t1, t2) => vec![("E-Let", t1), ("E-LetBody", t2)],
        If(t1, t2, t3, _) if !matches!(t1.form(), Bool(_)) => vec![("E-If", t1), ("E-IfThen", t2), ("E-IfElse", t3)],
        Record(fields) => fields.items_mut().iter_mut().map(|field| ("E-Rcd", &mut field.term)).collect(),
        Proj(t1, _) => vec![("E-Proj", t1)],
        TimesFloat(t1, t2) => vec![("E-TimesFloat1", t1), ("E-TimesFloat2", t2)],
        _ => Vec::new(),
    }
}
