//! What evaluation gives: single steps, and the end of a run.

use std::convert::Infallible;
use std::fmt;

use crate::binding::with_stack;
use crate::{Store, Term, TermForm};

/// One step of evaluation.
#[derive(Clone, Debug)]
pub struct Step {
    before: Term,
    after: Term,
    rules: Vec<&'static str>,
}

impl Step {
    /// A step by these rules. `after` must share with `before` each subterm that is off the path to the redex.
    pub fn new(before: Term, after: Term, rules: Vec<&'static str>) -> Self {
        Self { before, after, rules }
    }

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
        self.isolate().1
    }

    /// The term that steps, rebuilt so that its redex is a node that occurs nowhere else, and that node.
    pub(crate) fn isolate(&self) -> (Term, Term) {
        fn descend(before: &Term, after: &Term, depth: usize) -> (Term, Term) {
            let mut redex = None;
            let mut new_children = after.children::<TermForm>().into_iter().map(|(child, _)| child);
            let Ok(whole) = before.map_children(|old: &Term, _| {
                // A numeral has no children: it is what `succ t` becomes when `t` steps to a numeral.
                let new = new_children.next().unwrap_or_else(|| after.clone());
                if depth == 0 || redex.is_some() || new.address() == old.address() {
                    return Ok::<_, Infallible>(old.clone());
                }
                let (child, inside) = with_stack(|| descend(old, &new, depth - 1));
                redex = Some(inside);
                Ok(child)
            });
            if let Some(redex) = redex {
                return (whole, redex);
            }
            let redex = Term::spanned(before.form().clone(), before.span());
            (redex.clone(), redex)
        }
        descend(&self.before, &self.after, self.rules.len().saturating_sub(1))
    }
}

/// What a term is that takes no step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ending {
    /// A value.
    Value,
    /// An uncaught `error` or `raise v`.
    Exception,
    /// Neither. A well-typed term is then blocked on an assumption; any other may be stuck.
    Blocked,
}

/// The end of an evaluation. It displays as its term.
#[derive(Clone, Debug)]
pub struct Outcome {
    term: Term,
    ending: Ending,
    store: Store,
}

impl Outcome {
    /// The outcome of a run that ends on this term and this store.
    pub fn new(term: Term, ending: Ending, store: Store) -> Self {
        Self { term, ending, store }
    }

    /// The term that no rule applies to.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// What that term is.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The term, if it is a value.
    pub fn value(&self) -> Option<&Term> {
        (self.ending == Ending::Value).then_some(&self.term)
    }

    /// The store that its locations point into.
    pub fn store(&self) -> &Store {
        &self.store
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(out)
    }
}
