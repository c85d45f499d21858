//! The end of a run, with the part of the store that it needs.

use std::fmt;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tapl_core::Ending;
use tapl_core::binding::{Sort, with_stack};

use crate::context::Context;
use crate::eval::{is_answer, stored};
use crate::term::{loc, reaches};
use crate::{Term, TermForm, term};

/// The end of an evaluation. It displays as its term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    term: Term,
    ending: Ending,
}

impl Outcome {
    pub(crate) fn new(context: &Context, store: &[Term], term: &Term) -> Self {
        let term = stored(context, store, term).unwrap_or(term);
        let (term, cells) = gather(context, store, term, true);
        let is_value = is_answer(&term) && !term.form().is_variable();
        Self { term: with_store(&cells, &term), ending: if is_value { Ending::Value } else { Ending::Blocked } }
    }

    /// The term that no rule applies to, as a program: a `let` binds each stored value that it uses,
    /// as in the paper's answers `let x = v in n`. Equal values are bound once.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// Whether it is a value, or is blocked on an assumption.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The term, if it is a value under its `let`s.
    pub fn value(&self) -> Option<&Term> {
        (self.ending == Ending::Value).then_some(&self.term)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(out)
    }
}

/// `let v = s(0) in let v = s(1) in ... term`, where each value mentions only those before it.
pub(crate) fn with_store(store: &[Term], term: &Term) -> Term {
    let bind = |term: &Term, bound: usize| {
        term.rewrite(|part: &Term, binders| match part.form() {
            _ if !reaches(part, 0) => Some(part.clone()),
            TermForm::Loc(at) => Some(term::var(bound.checked_sub(at.index() + 1)? + binders.of(Sort::Term))),
            _ => None,
        })
    };
    let values = store.iter().enumerate().rev();
    values.fold(bind(term, store.len()), |body, (bound, value)| term::let_in("v", bind(value, bound), body))
}

/// A term with a store of its own: the distinct values that it uses, in the order in which it first does.
/// With `spell_out`, the top-level values that have no name any more are among them.
pub(crate) fn gather(context: &Context, store: &[Term], term: &Term, spell_out: bool) -> (Term, Vec<Term>) {
    let mut gatherer = Gatherer { context, store, spell_out, cells: IndexSet::default(), moved: FxHashMap::default() };
    (gatherer.term(term), gatherer.cells.into_iter().collect())
}

struct Gatherer<'a> {
    context: &'a Context,
    store: &'a [Term],
    spell_out: bool,
    cells: IndexSet<Term, FxBuildHasher>,
    moved: FxHashMap<Term, Term>,
}

impl Gatherer<'_> {
    fn term(&mut self, term: &Term) -> Term {
        term.rewrite(|part: &Term, _| part.form().is_atom().then(|| self.atom(self.context.resolve(part))))
    }

    fn atom(&mut self, atom: &Term) -> Term {
        let stays =
            matches!(atom.form(), TermForm::Global(level, _) if !self.spell_out || self.context.is_visible(*level));
        let Some(value) = stored(self.context, self.store, atom).filter(|_| !stays) else { return atom.clone() };
        if let Some(moved) = self.moved.get(atom) {
            return moved.clone();
        }
        // Only a term that was built with locations in it can make a value refer to itself.
        self.moved.insert(atom.clone(), atom.clone());
        let value = with_stack(|| self.term(value));
        let moved = loc(self.cells.insert_full(value).0);
        self.moved.insert(atom.clone(), moved.clone());
        moved
    }
}
