//! Evaluation. A qualifier comes off a value when the value is consumed, and then the layers below compute.

use tapl_core::{Answer, Lowering, Name, Parts, Pattern, Reduction, Stepper, Term, TermForm};

use crate::Qualifier;
use crate::layers::NOTATIONS;

/// The subterms whose values a form consumes.
pub(crate) fn operands(term: &mut TermForm) -> &mut [Term] {
    use TermForm::*;
    match term {
        If(t1, ..) | Succ(t1) | Pred(t1) | IsZero(t1) | Seq(t1, _) | App(t1, _) => std::slice::from_mut(t1),
        Declared(it) if !NOTATIONS.contains(it.notation) => &mut it.terms,
        _ => &mut [],
    }
}

/// A value without its qualifier, if it has one.
fn bare(value: &Term) -> Option<&Term> {
    Qualifier::before(value.as_declared()).map(|(_, rest)| rest)
}

/// ```text
///   t ⟶ t'
/// ─────────── E-Qualified    un v ⟶ v  E-Un    if q b then t2 else t3 ⟶ if b then t2 else t3  E-Consume
/// q t ⟶ q t'                                   (q λx:T. t) v ⟶ (λx:T. t) v, and likewise for each operand
///
///                     t1 ⟶ t1'
/// ──────────────────────────────────────────────── E-Split
/// split t1 as x, y in t2 ⟶ split t1' as x, y in t2
///
/// split q {v1, v2} as x, y in t2 ⟶ [x ↦ v1, y ↦ v2]t2  E-SplitPair
/// ```
pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    match term.parts() {
        Some(Parts { name: "un", terms: [v], .. }) if ev.is_value(v) => ev.axiom("E-Un", bare(v).unwrap_or(v).clone()),
        Some(Parts { name: "un" | "aff" | "rel" | "lin", terms: [t], .. }) => ev.congruence("E-Qualified", t),
        Some(Parts { name: "split", terms: [t1, _], .. }) if !ev.is_value(t1) => ev.congruence("E-Split", t1),
        Some(Parts { name: "split", terms: [v, t2], .. }) => match pair().matches(bare(v).unwrap_or(v)) {
            Some(parts) => ev.axiom("E-SplitPair", t2.instantiate_all(&parts)),
            None => Ok(None),
        },
        _ => consume(ev, term),
    }
}

fn consume(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    let waits = matches!(term, TermForm::App(_, argument) if !ev.is_value(argument));
    let operands = operands(term);
    match operands.iter().enumerate().find_map(|(position, operand)| Some((position, bare(operand)?.clone()))) {
        Some((position, consumed)) if !waits && operands.iter().all(|operand| ev.is_value(operand)) => {
            operands[position] = consumed;
            ev.axiom("E-Consume", term.clone().into())
        }
        _ => Ok(None),
    }
}

/// `{x, y}`
fn pair() -> Pattern {
    Pattern::record([0, 1].map(|position| (Name::position(position), Pattern::var("x"))))
}

/// On the machine, `un t` takes off whichever qualifier the value of `t` has, and each operand is put under one.
pub(crate) fn lower(term: &Term) -> Option<Lowering> {
    let un = |t: &Term| Qualifier::Un.term(t.clone());
    match term.as_declared() {
        Some(("un", [t])) => {
            let qualified = NOTATIONS[1..4].iter().map(|q| Pattern::data(q, [Pattern::var("v")]));
            Some(Lowering::Case(t.clone(), qualified.chain([Pattern::var("v")]).map(|p| (p, Term::var(0))).collect()))
        }
        Some(("split", [t1, t2])) => Some(Lowering::Case(un(t1), vec![(pair(), t2.clone())])),
        _ => {
            let (mut form, mut is_changed) = (term.form().clone(), false);
            for operand in operands(&mut form).iter_mut().filter(|operand| !is_surely_un(operand)) {
                (*operand, is_changed) = (un(operand), true);
            }
            is_changed.then(|| Lowering::Term(Term::spanned(form, term.span())))
        }
    }
}

fn is_surely_un(term: &Term) -> bool {
    use TermForm::*;
    matches!(term.form(), Global(..) | Bool(_) | Nat(_) | Unit | Abs(..) | Succ(_) | Pred(_) | IsZero(_))
        || matches!(term.as_declared(), Some(("un", _)))
}
