//! The small-step relation `s | t ⟶ s' | t'`, where the store `s` binds variables to values.
//!
//! A term that is not in administrative normal form runs as if a `let` named each operand, from left
//! to right. A numeral is passed as it is, and is never stored.

use tapl_core::binding::with_stack;
use tapl_core::internal::{Budget, step_in_context};
use tapl_core::{Limits, Result};

use crate::context::Context;
use crate::term::loc;
use crate::{Def, Term, TermForm};

/// One step of evaluation. Its rules are `Ctx` for each term around the redex,
/// then `Apply`, `Project`, `Let-Var`, `Let-Value` or `Ascribe`.
pub type Step = tapl_core::Step<TermForm>;

/// The operand that is evaluated next: `e ::= [] u | x [] | [].a | let x = [] in u | ([] : T)`.
fn hole(form: &mut TermForm) -> Option<&mut Term> {
    match form {
        TermForm::App(t, u) => [t, u].into_iter().find(|operand| !operand.form().is_atom()),
        TermForm::Select(t, _) => Some(t).filter(|t| !t.form().is_atom()),
        TermForm::Let(_, t, _) | TermForm::Ascribe(t, _) => Some(t).filter(|t| !is_answer(t)),
        _ => None,
    }
}

pub(crate) fn is_answer(term: &Term) -> bool {
    term.form().is_atom() || term.form().is_storable()
}

/// `s(x)`. The top-level definitions are the start of every store.
pub(crate) fn stored<'a>(context: &'a Context, store: &'a [Term], x: &'a Term) -> Option<&'a Term> {
    match x.form() {
        TermForm::Loc(location) => store.get(location.index()),
        _ => context.value(context.resolve(x)),
    }
}

pub(crate) struct Stepper<'a> {
    context: &'a Context,
    store: &'a mut Vec<Term>,
    budget: Budget,
    /// Whether Ctx runs its operand to the end, which spares the walk down to it at each step.
    hurried: bool,
    /// The rules of the current step, from the redex outwards.
    rules: Vec<&'static str>,
    /// Whether a redex has been met that no rule applies to.
    blocked: bool,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(context: &'a Context, store: &'a mut Vec<Term>, limits: &Limits) -> Self {
        Self { context, store, budget: Budget::stepping(limits), hurried: false, rules: Vec::new(), blocked: false }
    }

    pub(crate) fn step(mut self, term: &Term) -> Result<Option<Step>> {
        let after = self.advance(term)?;
        self.rules.reverse();
        Ok(after.map(|after| step_in_context(term.clone(), after, self.rules, hole)))
    }

    /// Takes steps until no rule applies.
    pub(crate) fn run(mut self, term: &Term) -> Result<Term> {
        self.hurried = true;
        self.finish(term.clone())
    }

    fn finish(&mut self, mut term: Term) -> Result<Term> {
        while let Some(next) = self.advance(&term)? {
            self.rules.clear();
            term = next;
        }
        Ok(term)
    }

    fn advance(&mut self, term: &Term) -> Result<Option<Term>> {
        if self.blocked || is_answer(term) {
            return Ok(None);
        }
        self.budget.enter()?;
        let next = with_stack(|| self.apply_rule(term));
        self.budget.leave();
        next
    }

    /// ```text
    ///    s | t ⟶ s' | t'
    /// ────────────────────── Ctx
    /// s | e[t] ⟶ s' | e[t']
    /// ```
    fn apply_rule(&mut self, term: &Term) -> Result<Option<Term>> {
        let mut form = term.form().clone();
        let Some(operand) = hole(&mut form) else {
            let reduct = self.contract(term);
            self.blocked = reduct.is_none();
            return reduct.map(|(rule, reduct)| self.axiom(rule, reduct)).transpose();
        };
        *operand = if operand.form().is_storable() {
            let variable = self.allocate(operand);
            self.axiom("Let-Value", variable)?
        } else {
            let Some(next) = self.advance(operand)? else { return Ok(None) };
            if self.hurried { self.finish(next)? } else { next }
        };
        self.rules.push("Ctx");
        Ok(Some(Term::spanned(form, term.span())))
    }

    /// ```text
    /// s | x.a             ⟶  s | t             if s(x) = ν(x: T) ...{a = t}...     Project
    /// s | x y             ⟶  s | [z := y]t     if s(x) = λ(z: T) t                 Apply
    /// s | let x = y in t  ⟶  s | [x := y]t                                         Let-Var
    /// s | let x = v in t  ⟶  s, x = v | t                                          Let-Value
    /// ```
    fn contract(&mut self, redex: &Term) -> Option<(&'static str, Term)> {
        Some(match redex.form() {
            TermForm::Select(x, label) => {
                let TermForm::New(_, _, defs) = stored(self.context, self.store, x)?.form() else { return None };
                let Def::Field(_, t) = defs.get(label)? else { return None };
                ("Project", t.instantiate(x))
            }
            TermForm::App(x, y) => {
                let TermForm::Abs(_, _, t) = stored(self.context, self.store, x)?.form() else { return None };
                ("Apply", t.instantiate(y))
            }
            TermForm::Let(_, y, t) if y.form().is_atom() => ("Let-Var", t.instantiate(y)),
            TermForm::Let(_, v, t) => ("Let-Value", t.instantiate(&self.allocate(v))),
            TermForm::Ascribe(answer, _) => ("Ascribe", answer.clone()),
            _ => return None,
        })
    }

    fn allocate(&mut self, value: &Term) -> Term {
        self.store.push(value.clone());
        loc(self.store.len() - 1)
    }

    fn axiom(&mut self, rule: &'static str, reduct: Term) -> Result<Term> {
        self.rules.push(rule);
        self.budget.step().map(|()| reduct)
    }
}
