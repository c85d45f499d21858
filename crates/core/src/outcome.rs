//! What evaluation gives: single steps, and the end of a run.

use std::convert::Infallible;
use std::fmt;

use crate::binding::{Form, Node, with_stack};
use crate::{Store, TermForm};

/// The child of a node that is evaluated next, if the node is not itself the redex.
type Hole<F> = fn(&mut F) -> Option<&mut Node<F>>;

/// One step of evaluation. `F` is the form of the calculus's terms.
#[derive(Clone, Debug)]
pub struct Step<F: Form = TermForm> {
    before: Node<F>,
    after: Node<F>,
    rules: Vec<&'static str>,
    hole: Option<Hole<F>>,
    /// For a step that replaces its context: `before`, with a hole for the redex.
    pub(crate) context: Option<Node<F>>,
}

/// A step of a calculus that has evaluation contexts, so that `hole` leads to the redex.
pub fn step_in_context<F: Form>(before: Node<F>, after: Node<F>, rules: Vec<&'static str>, hole: Hole<F>) -> Step<F> {
    Step { before, after, rules, hole: Some(hole), context: None }
}

impl<F: Form> Step<F> {
    /// A step by these [`rules`](Self::rules), one for each node down to the redex.
    /// `after` must share with `before` each subterm that is off that path.
    pub fn new(before: Node<F>, after: Node<F>, rules: Vec<&'static str>) -> Self {
        Self { before, after, rules, hole: None, context: None }
    }

    /// The term that steps.
    pub fn before(&self) -> &Node<F> {
        &self.before
    }

    /// The term that it steps to.
    pub fn after(&self) -> &Node<F> {
        &self.after
    }

    /// The rules, under their names in the book: the congruence rules from the outside in, then the computation rule.
    pub fn rules(&self) -> &[&'static str] {
        &self.rules
    }

    /// The subterm of [`before`](Self::before) that the computation rule rewrites.
    pub fn redex(&self) -> Node<F> {
        isolate(self).1
    }
}

/// The term that steps, rebuilt so that its redex is a node that occurs nowhere else, and that node.
pub fn isolate<F: Form>(step: &Step<F>) -> (Node<F>, Node<F>) {
    match step.hole {
        Some(hole) => follow_holes(&step.before, hole),
        None => follow_changes(
            &step.before,
            step.context.as_ref().unwrap_or(&step.after),
            step.rules.len().saturating_sub(1),
        ),
    }
}

fn follow_holes<F: Form>(term: &Node<F>, hole: Hole<F>) -> (Node<F>, Node<F>) {
    let mut form = term.form().clone();
    let redex = hole(&mut form).map(|operand| {
        let (rebuilt, redex) = with_stack(|| follow_holes(operand, hole));
        *operand = rebuilt;
        redex
    });
    let whole = Node::spanned(form, term.span());
    (whole.clone(), redex.unwrap_or(whole))
}

fn follow_changes<F: Form>(before: &Node<F>, after: &Node<F>, depth: usize) -> (Node<F>, Node<F>) {
    let mut redex = None;
    let mut new_children = after.children::<F>().into_iter().map(|(child, _)| child);
    let Ok(whole) = before.map_children(|old: &Node<F>, _| {
        // A numeral has no children: it is what `succ t` becomes when `t` steps to a numeral.
        let new = new_children.next().unwrap_or_else(|| after.clone());
        if depth == 0 || redex.is_some() || new.address() == old.address() {
            return Ok::<_, Infallible>(old.clone());
        }
        let (child, inside) = with_stack(|| follow_changes(old, &new, depth - 1));
        redex = Some(inside);
        Ok(child)
    });
    if let Some(redex) = redex {
        return (whole, redex);
    }
    let redex = Node::spanned(before.form().clone(), before.span());
    (redex.clone(), redex)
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

/// The end of an evaluation. It displays as its term. `F` is the form of the calculus's terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<F: Form = TermForm> {
    term: Node<F>,
    ending: Ending,
    store: Store,
}

/// The outcome of a run that ends on this term, with this store.
pub fn outcome<F: Form>(term: Node<F>, ending: Ending, store: Store) -> Outcome<F> {
    Outcome { term, ending, store }
}

impl<F: Form> Outcome<F> {
    /// The outcome of a run that ends on this term, with no store.
    pub fn new(term: Node<F>, ending: Ending) -> Self {
        outcome(term, ending, Store::default())
    }

    /// The term that no rule applies to.
    pub fn term(&self) -> &Node<F> {
        &self.term
    }

    /// What that term is.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The term, if it is a value.
    pub fn value(&self) -> Option<&Node<F>> {
        (self.ending == Ending::Value).then_some(&self.term)
    }
}

impl Outcome {
    /// The store that its locations point into.
    pub fn store(&self) -> &Store {
        &self.store
    }
}

impl<F: Form + fmt::Display> fmt::Display for Outcome<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(out)
    }
}
