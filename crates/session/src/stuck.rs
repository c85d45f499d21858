//! Says why a term without types takes no step, though it is no value.

use tapl_core::{Limits, Strategy, Term, TermForm};

use crate::lambda::Lambda;

impl Lambda {
    /// The warning for a result that is blocked. Where reduction goes under `λ`, a normal form that only waits on a
    /// variable is the answer, and has none.
    pub(crate) fn why_stuck(&mut self, result: &Term, limits: &Limits) -> Option<String> {
        let strategy = self.calculus.strategy();
        let is_full = matches!(strategy, Strategy::Normal | Strategy::Applicative);
        let mut ev = self.stepper(limits);
        let mut waiting = result;
        while let Some(operand) = operands(waiting, strategy).into_iter().find(|operand| !ev.is_value(operand)) {
            waiting = operand;
        }
        let (TermForm::Free(name) | TermForm::Global(_, tapl_core::Hint(name))) = waiting.form() else {
            return Some("evaluation is stuck: this is not a value".into());
        };
        let advice = if self.has_redex(result) { "; `--strategy normal` goes on" } else { "" };
        (!is_full).then(|| format!("evaluation is stuck: `{name}` is a free variable, which is no value{advice}"))
    }

    fn has_redex(&self, term: &Term) -> bool {
        let is_redex = |term: &Term| match term.form() {
            TermForm::App(function, _) => matches!(function.form(), TermForm::Abs(..)),
            TermForm::Proj(record, _) => matches!(record.form(), TermForm::Record(_)),
            TermForm::Global(level, _) => self.context.definitions().get(*level).is_some_and(|x| x.value.is_some()),
            form => matches!(form, TermForm::Let(..)),
        };
        term.fold(|part, below| is_redex(part) || below.contains(&true))
    }
}

/// The subterms that must be values before a term can compute, in order.
fn operands(term: &Term, strategy: Strategy) -> Vec<&Term> {
    use TermForm::*;
    match term.form() {
        App(s, t) if strategy == Strategy::Value => vec![s, t],
        TimesFloat(s, t) => vec![s, t],
        App(t, _) | Let(_, t, _) | Proj(t, _) | If(t, ..) | Succ(t) | Pred(t) | IsZero(t) => vec![t],
        Record(fields) => fields.items().iter().map(|field| &field.term).collect(),
        _ => Vec::new(),
    }
}
