//! The small-step relation `t | μ ⟶ t' | μ'`, run over the layers of a calculus.

use std::fmt;

use crate::binding::{NodeCache, with_stack};
use crate::{
    Answer, Budget, Calculus, Checker, Context, Ending, EvaluationContext, Limits, Result, Span, Step, Store, Strategy,
    Term, TermForm,
};

/// Runs the evaluation rules of a calculus. Rules get it as `ev`, and recurse through it.
pub struct Stepper<'a> {
    calculus: Calculus,
    context: &'a mut Context,
    budget: Budget,
    /// Whether a congruence rule runs its subterm to the end, which spares the walk down to it at each step.
    hurried: bool,
    /// The rules of the current step, from the redex outwards.
    rules: Vec<&'static str>,
    /// What the whole term is to become, once the congruence rules have built the context of the redex.
    waiting: Option<Whole>,
    helper: Option<Helper>,
    span: Option<Span>,
    values: NodeCache<TermForm, bool>,
    normal_forms: NodeCache<TermForm, ()>,
}

type Whole = Box<dyn FnOnce(&EvaluationContext) -> Term + Send + Sync>;

/// Given a closed term that is about to be evaluated, it may give one that the term steps to, and keep the effects.
type Helper = Box<dyn FnMut(&mut Context, &Term) -> Answer<Term> + Send + Sync>;

/// Makes a stepper's [`run`](Stepper::run) offer the whole term to a helper, and each subterm that it evaluates.
pub fn helped(stepper: Stepper<'_>, helper: Helper) -> Stepper<'_> {
    Stepper { helper: Some(helper), ..stepper }
}

/// That a rule has applied. [`Stepper::axiom`] and [`Stepper::congruence`] give one.
#[derive(Debug)]
pub struct Reduction(
    /// What the whole term becomes, or `None` if a subterm has stepped in place.
    Option<Term>,
);

impl<'a> Stepper<'a> {
    /// A stepper that reads the context's definitions, and changes its store.
    pub fn new(calculus: Calculus, context: &'a mut Context, limits: &Limits) -> Self {
        let (values, normal_forms) = (NodeCache::new(), NodeCache::new());
        Self {
            calculus,
            context,
            budget: Budget::stepping(limits),
            hurried: false,
            rules: Vec::new(),
            span: None,
            helper: None,
            waiting: None,
            values,
            normal_forms,
        }
    }

    /// Takes one step, or gives `None` if no rule applies.
    ///
    /// # Errors
    /// On an error at run time, or if a limit is hit.
    pub fn step(&mut self, term: &Term) -> Result<Option<Step>> {
        let mut after = term.clone();
        self.rules.clear();
        (self.hurried, self.waiting) = (false, None);
        if !self.advance(&mut after)? {
            return Ok(None);
        }
        let context = self.replace_context(&mut after);
        let mut step = Step::new(term.clone(), after, self.rules.drain(..).rev().collect());
        step.context = context;
        Ok(Some(step))
    }

    /// Takes steps until no rule applies, and gives the term that is left.
    ///
    /// # Errors
    /// On an error at run time, or if a limit is hit.
    pub fn run(&mut self, term: &Term) -> Result<Term> {
        let mut term = term.clone();
        // In normal order, a step inside the function may make the application around it the next redex.
        self.hurried = self.calculus.strategy() != Strategy::Normal;
        self.waiting = None;
        self.skip_ahead(&mut term)?;
        while self.advance(&mut term)? {
            self.replace_context(&mut term);
            self.rules.clear();
        }
        Ok(term)
    }

    /// What a term is that takes no step.
    pub fn ending(&mut self, term: &Term) -> Ending {
        // A large value is often built on the last one, and is not walked again each time.
        if (!term.is_small() && term.is_settled() && self.calculus.suits_machine()) || self.is_value(term) {
            Ending::Value
        } else if self.propagation(None, term).is_some() {
            Ending::Exception
        } else {
            Ending::Blocked
        }
    }

    /// Whether a term is a value.
    pub fn is_value(&mut self, term: &Term) -> bool {
        let ask = |ev: &mut Self| match (
            ev.calculus.asked().find_map(|layer| layer.is_value(ev, term.form())),
            term.form(),
        ) {
            (None, TermForm::Declared(it)) => {
                ev.calculus.notations().any(|own| own == it.notation) && it.is_value(|part| ev.is_value(part))
            }
            (answer, _) => answer == Some(true),
        };
        if term.is_small() {
            return ask(self);
        }
        self.values.get(term).copied().unwrap_or_else(|| {
            let is_value = with_stack(|| ask(self));
            self.values.insert(term, is_value);
            is_value
        })
    }

    /// Answers by a computation rule: the term becomes `result`.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn axiom(&mut self, rule: &'static str, result: Term) -> Answer<Reduction> {
        self.budget.step()?;
        self.rules.push(rule);
        Ok(Some(Reduction(Some(result))))
    }

    /// Answers by a rule `E[t] ⟶ whole(E)`, which may keep or drop the evaluation context of its redex.
    /// The strategy must not evaluate under a binder.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn axiom_in_context(
        &mut self,
        rule: &'static str,
        whole: impl FnOnce(&EvaluationContext) -> Term + Send + Sync + 'static,
    ) -> Answer<Reduction> {
        self.waiting = Some(Box::new(whole));
        self.axiom(rule, Term::var(0))
    }

    /// Whether a context is of the command that is being run. That of an earlier one would give an answer of another type.
    pub fn is_running(&self, context: &EvaluationContext) -> bool {
        context.command == self.context.command
    }

    /// Ends a step by [`axiom_in_context`](Self::axiom_in_context), if this was one, and gives its context.
    fn replace_context(&mut self, term: &mut Term) -> Option<Term> {
        let whole = self.waiting.take()?(&EvaluationContext::new(term.clone(), self.context.command));
        Some(std::mem::replace(term, whole))
    }

    /// Answers by a congruence rule: `subterm` takes a step in place. If it takes none, neither does
    /// this rule, and if it is an exception, it replaces the term.
    ///
    /// # Errors
    /// Those of the subterm's step.
    pub fn congruence(&mut self, rule: &'static str, subterm: &mut Term) -> Answer<Reduction> {
        if let Some(propagation) = self.propagation(Some(rule), subterm) {
            return self.axiom(propagation, subterm.clone());
        }
        if !(self.skip_ahead(subterm)? || self.advance(subterm)?) {
            return Ok(None);
        }
        while self.hurried && self.waiting.is_none() && self.advance(subterm)? {
            self.rules.clear();
        }
        self.rules.push(rule);
        Ok(Some(Reduction(None)))
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// Where the term whose rule runs was read from. Ask before a subterm takes a step.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The store.
    pub fn store(&mut self) -> &mut Store {
        &mut self.context.store
    }

    /// Puts a question about run-time terms to the checker, as a cast does. Its work counts against this run.
    ///
    /// # Errors
    /// Those of `question`, or if a limit is hit.
    pub fn judge<T>(&mut self, question: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let checker = Checker::new(self.calculus, self.context, self.budget.limits());
        let answer = question(&mut crate::check::seeing_witnesses(checker));
        self.budget.charge(1).and(answer)
    }

    fn propagation(&mut self, congruence: Option<&str>, term: &Term) -> Option<&'static str> {
        self.calculus.asked().find_map(|layer| layer.propagation(self, congruence, term))
    }

    fn skip_ahead(&mut self, term: &mut Term) -> Result<bool> {
        let Some(helper) = self.helper.as_mut().filter(|_| self.hurried && self.normal_forms.get(term).is_none())
        else {
            return Ok(false);
        };
        let later = helper(self.context, term)?.filter(|later| later != term);
        self.budget.resume();
        Ok(later.map(|later| *term = later).is_some())
    }

    fn advance(&mut self, term: &mut Term) -> Result<bool> {
        if term.width() > 0 && self.normal_forms.get(term).is_some() {
            return Ok(false);
        }
        self.budget.enter()?;
        let next = with_stack(|| Budget::bounded(self, |ev| &mut ev.budget, |ev| ev.apply_rule(term)));
        self.budget.leave();
        match next.map_err(|error| if error.span().is_some() { error } else { error.at(term.span()) })? {
            Some(next) => *term = next,
            None => {
                self.normal_forms.insert(term, ());
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn apply_rule(&mut self, term: &Term) -> Result<Option<Term>> {
        self.budget.charge(u64::from(term.width()) / 4)?;
        let mut form = term.form().clone();
        for layer in self.calculus.asked() {
            self.span = term.span();
            if let Some(Reduction(result)) = layer.step(self, &mut form)? {
                return Ok(Some(result.unwrap_or_else(|| Term::spanned(form, term.span()))));
            }
        }
        let TermForm::Global(level, _) = form else { return Ok(None) };
        let Some(value) = self.context.definitions().get(level).and_then(|found| found.value.clone()) else {
            return Ok(None);
        };
        Ok(self.axiom("E-Def", value)?.and_then(|reduction| reduction.0))
    }
}

impl fmt::Debug for Stepper<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Stepper").field("calculus", &self.calculus).finish_non_exhaustive()
    }
}
