//! Evaluation by small steps (TAPL figure 19-3).

use std::fmt;

use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Ending, Error, ErrorClass, Name, Result};

use crate::{ClassTable, Term, TermForm, is_value};

/// One step of evaluation.
#[derive(Clone, Debug)]
pub struct Step {
    before: Term,
    after: Term,
    redex: Term,
    rules: Vec<&'static str>,
    /// The position of each child on the way down to the redex.
    pub(crate) path: Vec<usize>,
}

impl Step {
    /// The term that steps.
    pub fn before(&self) -> &Term {
        &self.before
    }

    /// The term that it steps to.
    pub fn after(&self) -> &Term {
        &self.after
    }

    /// The rules, under their names in the book: the congruence rules from the outside in, then the computation rule.
    pub fn rules(&self) -> &[&'static str] {
        &self.rules
    }

    /// The subterm of [`before`](Self::before) that the computation rule rewrites.
    pub fn redex(&self) -> Term {
        self.redex.clone()
    }
}

/// The end of an evaluation. It displays as its term, which shares what the run shared.
#[derive(Clone, Debug)]
pub struct Outcome(pub(crate) Term);

impl Outcome {
    /// The term that no rule applies to.
    pub fn term(&self) -> &Term {
        &self.0
    }

    /// What that term is. Only a term that was not checked can end blocked.
    pub fn ending(&self) -> Ending {
        if is_value(&self.0) { Ending::Value } else { Ending::Blocked }
    }

    /// The term, if it is a value.
    pub fn value(&self) -> Option<&Term> {
        is_value(&self.0).then_some(&self.0)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// `t → t'`. A cast that fails, on which the book's relation is stuck, is an error.
pub(crate) fn step(table: &ClassTable, term: &Term, budget: &mut Budget) -> Result<Option<Step>> {
    let mut step =
        Step { before: term.clone(), after: term.clone(), redex: term.clone(), rules: Vec::new(), path: Vec::new() };
    let Some(after) = reduce(table, term, &mut step, budget)? else { return Ok(None) };
    budget.step()?;
    Ok(Some(Step { after, ..step }))
}

/// Takes steps until none is left.
pub(crate) fn run(table: &ClassTable, term: &Term, budget: &mut Budget) -> Result<Term> {
    let mut term = term.clone();
    while let Some(step) = step(table, &term, budget)? {
        term = step.after;
    }
    Ok(term)
}

fn reduce(table: &ClassTable, term: &Term, step: &mut Step, budget: &mut Budget) -> Result<Option<Term>> {
    budget.charge(1)?;
    let mut form = term.form().clone();
    let Some((rule, position, child)) = congruence(&mut form) else {
        let Some((rule, result)) = computation(table, term)? else { return Ok(None) };
        step.rules.push(rule);
        step.redex = term.clone();
        return Ok(Some(result));
    };
    step.rules.push(rule);
    step.path.push(position);
    let Some(result) = with_stack(|| reduce(table, child, step, budget))? else { return Ok(None) };
    *child = result;
    Ok(Some(Term::spanned(form, term.span())))
}

/// The congruence rules: the leftmost child that is not a value takes the step.
fn congruence(form: &mut TermForm) -> Option<(&'static str, usize, &mut Term)> {
    fn leftmost(ts: &mut [Term]) -> Option<(usize, &mut Term)> {
        ts.iter_mut().enumerate().find(|(_, t)| !is_value(t))
    }
    match form {
        TermForm::Var(_) => None,
        TermForm::Field(t0, _) => (!is_value(t0)).then_some(("E-Field", 0, t0)),
        TermForm::Invoke(t0, _, ts) => {
            if is_value(t0) {
                leftmost(ts).map(|(i, t)| ("E-Invk-Arg", i + 1, t))
            } else {
                Some(("E-Invk-Recv", 0, t0))
            }
        }
        TermForm::New(_, ts) => leftmost(ts).map(|(i, t)| ("E-New-Arg", i, t)),
        TermForm::Cast(_, t0) => (!is_value(t0)).then_some(("E-Cast", 0, t0)),
    }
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
