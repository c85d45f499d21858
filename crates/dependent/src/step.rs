//! Reduction in normal order: the leftmost, outermost redex goes first.

use rustc_hash::FxHashSet;
use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Result, Side};

use crate::context::Context;
use crate::{Binder, Step, Term, TermForm};

/// The computation rules.
fn contract(context: &Context, term: &Term) -> Option<(&'static str, Term)> {
    use TermForm::*;
    Some(match term.form() {
        App(function, argument) => match function.form() {
            Bind(Binder::Lambda, _, _, body) => ("E-AppAbs", body.instantiate(argument)),
            _ => return None,
        },
        Proj(side, pair) => match (side, pair.form()) {
            (Side::Left, Pair(first, ..)) => ("E-PairBeta1", first.clone()),
            (Side::Right, Pair(_, second, _)) => ("E-PairBeta2", second.clone()),
            _ => return None,
        },
        Let(_, bound, body) => ("E-Let", body.instantiate(bound)),
        Ascribe(term, _) => ("E-Ascribe", term.clone()),
        Global(level, _) => ("E-Def", context.value(*level)?.clone()),
        _ => return None,
    })
}

/// The congruence rules, one for each child.
fn congruences(term: &Term) -> &'static [&'static str] {
    match term.form() {
        TermForm::Bind(Binder::Lambda, ..) => &["E-Abs1", "E-Abs2"],
        TermForm::Bind(Binder::Pi, ..) => &["E-Pi1", "E-Pi2"],
        TermForm::Bind(Binder::Sigma, ..) => &["E-Sigma1", "E-Sigma2"],
        TermForm::App(..) => &["E-App1", "E-App2"],
        TermForm::Pair(..) => &["E-Pair1", "E-Pair2", "E-Pair3"],
        TermForm::Proj(..) => &["E-Proj"],
        _ => &[],
    }
}

/// The first step of a term, unless it is normal.
pub(crate) fn step(context: &Context, term: &Term, budget: &mut Budget) -> Result<Option<Step>> {
    let mut search = Search { context, budget, rules: Vec::new(), normal: FxHashSet::default() };
    let after = Budget::bounded(&mut search, |search| search.budget, |search| search.reduce(term))?;
    search.rules.reverse();
    Ok((!search.rules.is_empty()).then(|| Step::new(term.clone(), after, search.rules)))
}

struct Search<'a> {
    context: &'a Context,
    budget: &'a mut Budget,
    /// The rules of the step, from the inside out. There are none until the redex is found.
    rules: Vec<&'static str>,
    /// The addresses of the subterms that have no redex.
    normal: FxHashSet<usize>,
}

impl Search<'_> {
    fn reduce(&mut self, term: &Term) -> Result<Term> {
        if let Some((rule, after)) = contract(self.context, term) {
            self.rules.push(rule);
            return Ok(after);
        }
        let mut rules = congruences(term).iter();
        self.budget.enter()?;
        let after = term.map_children(|child: &Term, _| {
            let rule = rules.next();
            if !self.rules.is_empty() || !self.normal.insert(child.address()) {
                return Ok(child.clone());
            }
            let after = with_stack(|| self.reduce(child))?;
            self.rules.extend(rule.filter(|_| !self.rules.is_empty()));
            Ok(after)
        });
        self.budget.leave();
        after
    }
}
