//! Arguments that are known ahead of the run: closed types, and closed functions and records of them.
//!
//! Such a *constant* is not passed. It goes into the key of the call, and the callee is compiled with the constant
//! substituted, just as a step would leave it. So a polymorphic function carries no types, `map f` calls `f` directly, and
//! results read back the same. A small function that is known is not called at all: its body is lowered in place.
//!
//! All of this is paid for from an allowance. Once that is spent, the rest of the run is compiled plainly.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};
use tapl_core::binding::{Binders, Form, Node, Sort, Visitor};
use tapl_core::{Span, Term, TermForm, Type};

use super::scope::{abstraction, fixed_body};

/// The nodes that a run may look over, copy and lower again for the sake of constants.
const ALLOWANCE: usize = 30_000;
/// The most nodes of a function that is lowered in place, and of a term that a constant is substituted in.
const INLINED: usize = 48;
const SUBSTITUTED: usize = 1_000;
/// Substitution closes terms, and so makes new constants. One place in the source gives at most so many.
const FROM_ONE_PLACE: u8 = 6;

/// It is known by its address, for `==` would ignore the names that it reads back with.
#[derive(Clone)]
pub(super) enum Constant {
    Term(Term),
    Type(Type),
}

impl Constant {
    /// The term, if it is a closed function or a record that starts with one.
    pub(super) fn of_term(term: &Term) -> Option<Self> {
        let first = if let TermForm::Record(fields) = term.form() { &fields.items().first()?.term } else { term };
        (term.is_closed() && term.is_settled() && abstraction(first).is_some()).then(|| Self::Term(term.clone()))
    }

    pub(super) fn sort(&self) -> Sort {
        if let Self::Term(_) = self { Sort::Term } else { Sort::Type }
    }

    fn origin(&self) -> (usize, Option<Span>) {
        match self {
            Self::Term(term) => (term.address(), term.span()),
            Self::Type(ty) => (ty.address(), ty.span()),
        }
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.origin() == other.origin()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.origin().0.hash(state);
    }
}

/// What one run has done with constants.
#[derive(Default)]
pub(super) struct Constants {
    spent: usize,
    accepted: FxHashSet<Constant>,
    made_at: FxHashMap<Option<Span>, u8>,
    /// The size of each function that has been measured, if it is small.
    sizes: FxHashMap<usize, Option<usize>>,
    /// What each substitution gave. Were it a new term each time, `x x` would give new functions to compile without end.
    results: FxHashMap<(usize, Constant), Term>,
    /// Keeps alive the terms that are known by address.
    kept: Vec<Term>,
}

impl Constants {
    /// Whether to put a constant in the key of a call.
    pub(super) fn accept(&mut self, constant: &Constant) -> bool {
        self.spent += 1;
        if self.spent > ALLOWANCE || self.accepted.contains(constant) {
            return self.spent <= ALLOWANCE;
        }
        let made = self.made_at.entry(constant.origin().1).or_default();
        *made = made.saturating_add(1);
        *made <= FROM_ONE_PLACE && self.accepted.insert(constant.clone())
    }

    /// The body of a binder with a constant for its variable, unless that costs too much.
    pub(super) fn substitute(&mut self, body: &Term, constant: &Constant) -> Option<Term> {
        self.measure(body, SUBSTITUTED)?;
        let result = self.results.entry((body.address(), constant.clone())).or_insert_with(|| {
            self.kept.push(body.clone());
            match constant {
                Constant::Term(term) => body.instantiate(term),
                Constant::Type(ty) => body.instantiate(ty),
            }
        });
        Some(result.clone())
    }

    /// The size of a function, if it is to be lowered in place.
    pub(super) fn inline(&mut self, function: &Term) -> Option<usize> {
        let (_, body) = abstraction(function).filter(|_| self.spent <= ALLOWANCE)?;
        if !self.sizes.contains_key(&function.address()) {
            let size = self.measure(body, INLINED);
            self.sizes.insert(function.address(), size);
            self.kept.push(function.clone());
        }
        self.sizes[&function.address()].inspect(|size| self.spent += size)
    }

    /// The nodes that would be copied or lowered, if they are at most so many.
    fn measure(&mut self, term: &Term, most: usize) -> Option<usize> {
        let mut measure = Measure { size: 0, most: most.min(ALLOWANCE.saturating_sub(self.spent)) };
        measure.visit(&mut term.clone());
        self.spent += measure.size;
        Some(measure.size).filter(|size| *size <= measure.most)
    }
}

struct Measure {
    size: usize,
    most: usize,
}

impl Visitor for Measure {
    fn visit_under<F: Form>(&mut self, _: Binders, child: &mut Node<F>) {
        self.size += 1;
        let computes = |term: &Term| !term.is_settled() && fixed_body(term).is_none();
        let is_looked_into = !child.is_closed() || (child as &dyn std::any::Any).downcast_ref().is_some_and(computes);
        if is_looked_into && self.size <= self.most {
            tapl_core::binding::with_stack(|| child.form().clone().children(self));
        }
    }
}
