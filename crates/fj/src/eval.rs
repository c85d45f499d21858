//! Evaluation by small steps (TAPL figure 19-3).

use std::slice::from_mut;

use tapl_core::binding::with_stack;
use tapl_core::internal::{self, Budget};
use tapl_core::{Ending, Error, ErrorClass, Limit, Name, Result};

use crate::{ClassTable, Term, TermForm, is_value};

/// One step of evaluation.
pub type Step = tapl_core::Step<TermForm>;

/// The end of an evaluation. Its term shares what the run shared. Only a term that was not checked can end blocked.
pub type Outcome = tapl_core::Outcome<TermForm>;

pub(crate) fn outcome(term: Term) -> Outcome {
    let ending = if is_value(&term) { Ending::Value } else { Ending::Blocked };
    Outcome::new(term, ending)
}

/// `t → t'`. A cast that fails, on which the book's relation is stuck, is an error.
pub(crate) fn step(table: &ClassTable, term: &Term, budget: &mut Budget) -> Result<Option<Step>> {
    let mut rules = Vec::new();
    let Some(after) = reduce(table, term, &mut rules, budget)? else { return Ok(None) };
    budget.step()?;
    Ok(Some(internal::step_in_context(term.clone(), after, rules, |form| Some(congruence(form)?.1))))
}

/// Takes steps until none is left. It keeps the way down to the redex, and does not walk it again at each step.
pub(crate) fn run(table: &ClassTable, term: &Term, budget: &mut Budget) -> Result<Term> {
    let (mut term, mut around, mut is_stuck) = (term.clone(), Vec::new(), false);
    loop {
        if is_stuck || is_value(&term) {
            let Some((mut form, span)) = around.pop() else { return Ok(term) };
            congruence(&mut form).into_iter().for_each(|(_, hole)| *hole = term.clone());
            term = Term::spanned(form, span);
            continue;
        }
        let mut form = term.form().clone();
        if let Some(child) = congruence(&mut form).map(|(_, child)| child.clone()) {
            around.push((form, term.span()));
            budget.charge(1).and(budget.limits().allow(Limit::Memory, around.len() as u64 * 128))?;
            term = child;
        } else if let Some((_, result)) = computation(table, &term)? {
            term = result;
            budget.step()?;
        } else {
            is_stuck = true;
        }
    }
}

fn reduce(table: &ClassTable, term: &Term, rules: &mut Vec<&'static str>, budget: &mut Budget) -> Result<Option<Term>> {
    budget.charge(1)?;
    let mut form = term.form().clone();
    let Some((rule, child)) = congruence(&mut form) else {
        let Some((rule, result)) = computation(table, term)? else { return Ok(None) };
        rules.push(rule);
        return Ok(Some(result));
    };
    rules.push(rule);
    let Some(result) = with_stack(|| reduce(table, child, rules, budget))? else { return Ok(None) };
    *child = result;
    Ok(Some(Term::spanned(form, term.span())))
}

/// The congruence rules: the leftmost child that is not a value takes the step.
fn congruence(form: &mut TermForm) -> Option<(&'static str, &mut Term)> {
    let (rule, candidates) = match form {
        TermForm::Var(_) => return None,
        TermForm::Field(t0, _) => ("E-Field", from_mut(t0)),
        TermForm::Invoke(t0, _, ts) => {
            if is_value(t0) {
                ("E-Invk-Arg", &mut ts[..])
            } else {
                ("E-Invk-Recv", from_mut(t0))
            }
        }
        TermForm::New(_, ts) => ("E-New-Arg", &mut ts[..]),
        TermForm::Cast(_, t0) => ("E-Cast", from_mut(t0)),
    };
    candidates.iter_mut().find(|t| !is_value(t)).map(|t| (rule, t))
}

/// The computation rules, for a term whose children are values.
fn computation(table: &ClassTable, term: &Term) -> Result<Option<(&'static str, Term)>> {
    Ok(match term.form() {
        TermForm::Field(v, f) => e_proj_new(table, v, f).map(|t| ("E-ProjNew", t)),
        TermForm::Invoke(v, m, us) => e_invk_new(table, v, m, us).map(|t| ("E-InvkNew", t)),
        TermForm::Cast(d, v) => {
            e_cast_new(table, d, v).map_err(|error| error.at(term.span()))?.map(|t| ("E-CastNew", t))
        }
        TermForm::Var(_) | TermForm::New(..) => None,
    })
}

/// ```text
///   fields(C) = C̄ f̄
/// ───────────────────
///  new C(v̄).fᵢ → vᵢ
/// ```
fn e_proj_new(table: &ClassTable, object: &Term, f: &Name) -> Option<Term> {
    let TermForm::New(c, vs) = object.form() else { return None };
    let (i, _) = table.field(f, c)?;
    vs.get(i).filter(|_| table.fields(c).is_ok_and(|fields| fields.len() == vs.len())).cloned()
}

/// ```text
///              mbody(m, C) = (x̄, t₀)
/// ──────────────────────────────────────────────
///  new C(v̄).m(ū) → [x̄ ↦ ū, this ↦ new C(v̄)]t₀
/// ```
fn e_invk_new(table: &ClassTable, object: &Term, m: &Name, us: &[Term]) -> Option<Term> {
    let TermForm::New(c, _) = object.form() else { return None };
    let (xs, t0) = table.mbody(m, c).ok()?;
    (xs.len() == us.len()).then(|| t0.instantiate_all(&[std::slice::from_ref(object), us].concat()))
}

/// ```text
///           C <: D
/// ──────────────────────────
///  (D) new C(v̄) → new C(v̄)
/// ```
fn e_cast_new(table: &ClassTable, d: &Name, object: &Term) -> Result<Option<Term>> {
    let TermForm::New(c, _) = object.form() else { return Ok(None) };
    match table.subtype(c, d) {
        Ok(true) => Ok(Some(object.clone())),
        Ok(false) => Err(failed_cast(c, d)),
        Err(_) => Ok(None),
    }
}

/// The error of `(D) new C(v̄)` where `C` is no subclass of `D`.
pub(crate) fn failed_cast(c: &Name, d: &Name) -> Error {
    let error = Error::new(ErrorClass::Runtime, format!("an object of class `{c}` cannot be cast to `{d}`"));
    error.with_expected(crate::typing::evidence(d)).with_found(crate::typing::evidence(c))
}
