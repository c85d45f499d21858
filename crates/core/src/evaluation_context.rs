//! `E`: what a run has left to do with the result of a redex.

use std::fmt;

use crate::binding::with_stack;
use crate::{Term, TermForm};

/// A term with a hole where evaluation is. [`Stepper::axiom_in_context`](crate::Stepper::axiom_in_context) gives one,
/// and a [`Declared`](crate::Declared) value can keep it. It reaches to the end of its command.
#[derive(Clone)]
pub struct EvaluationContext {
    /// The hole is its one free variable. It is `None` only while it is being dropped.
    term: Option<Term>,
    pub(crate) command: usize,
}

impl EvaluationContext {
    pub(crate) fn new(term: Term, command: usize) -> Self {
        Self { term: Some(term), command }
    }

    /// `E[t]`
    pub fn plug(&self, term: &Term) -> Term {
        self.term.as_ref().map_or_else(|| term.clone(), |context| context.instantiate(term))
    }
}

/// A node does not count its context as a child, and contexts can hold one another to any depth.
impl Drop for EvaluationContext {
    fn drop(&mut self) {
        with_stack(|| self.term = None);
    }
}

impl fmt::Debug for EvaluationContext {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plug(&TermForm::Free("_".into()).into()).fmt(out)
    }
}
