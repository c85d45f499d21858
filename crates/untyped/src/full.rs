//! Full β-reduction, in which any redex may be contracted.

use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Answer, Calculus, Layer, Reduction, Result, Step, Stepper, Term, TermForm};
use tapl_session::Session;

use crate::eval::{compute, subterms};
use crate::layers::{Arith, Untyped};

/// Every step that a term can take under full β-reduction: one for each redex, outermost and leftmost first.
/// The session gives the definitions and the limits, and the computation rules of any declared forms.
///
/// ```
/// let term = tapl_untyped::parse("(λx. 0) ((λy. y) 1)")?;
/// let steps = tapl_untyped::reductions(&tapl_untyped::session(), &term)?;
/// let reducts: Vec<_> = steps.iter().map(|step| step.after().to_string()).collect();
/// assert_eq!(reducts, ["0", "(lambda x. 0) 1"]);
/// # Ok::<(), tapl_untyped::Error>(())
/// ```
///
/// # Errors
/// If a limit is hit, or a numeral overflows.
pub fn reductions(session: &Session, term: &Term) -> Result<Vec<Step>> {
    let (mut context, mut same) = (session.context().clone(), session.context().clone());
    let calculus = Calculus::new("untyped", &[&Arith, &Computation, &Untyped]);
    let mut ev = Stepper::new(calculus, &mut context, session.limits());
    let mut declared = Stepper::new(session.calculus(), &mut same, session.limits());
    let found = reducts(&mut ev, &mut declared, &mut Budget::stepping(session.limits()), term)?;
    Ok(found
        .into_iter()
        .map(|(after, rules)| Step::new(term.clone(), after, rules.into_iter().rev().collect()))
        .collect())
}

/// The computation rules, with no congruence.
struct Computation;

impl Layer for Computation {
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        compute(ev, term)
    }
}

/// Each term that `term` steps to, with the rules from the redex outwards.
fn reducts(
    ev: &mut Stepper<'_>,
    declared: &mut Stepper<'_>,
    budget: &mut Budget,
    term: &Term,
) -> Result<Vec<(Term, Vec<&'static str>)>> {
    budget.enter()?;
    let mut found = Vec::new();
    if let Some(step) = if term.as_declared().is_some() { declared.step(term)? } else { ev.step(term)? } {
        budget.charge(step.rules().len() as u64)?;
        found.extend((step.rules().len() == 1).then(|| (step.after().clone(), step.rules().to_vec())));
    }
    for (index, (rule, subterm)) in positions(&mut term.form().clone()).into_iter().enumerate() {
        for (after, mut rules) in with_stack(|| reducts(ev, declared, budget, subterm))? {
            let mut form = term.form().clone();
            let mut places = positions(&mut form);
            budget.charge(places.len() as u64)?;
            budget.step()?;
            *places[index].1 = after;
            rules.push(rule);
            found.push((Term::spanned(form, term.span()), rules));
        }
    }
    budget.leave();
    Ok(found)
}

/// Every subterm, with the rule that lets it step.
fn positions(term: &mut TermForm) -> Vec<(&'static str, &mut Term)> {
    use TermForm::*;
    match term {
        Succ(t1) => vec![("E-Succ", t1)],
        Pred(t1) => vec![("E-Pred", t1)],
        IsZero(t1) => vec![("E-IsZero", t1)],
        If(t1, t2, t3, _) => vec![("E-If", t1), ("E-IfThen", t2), ("E-IfElse", t3)],
        Declared(_) => term.parts().into_iter().flat_map(|parts| parts.terms).map(|part| ("E-Part", part)).collect(),
        _ => subterms(term),
    }
}
