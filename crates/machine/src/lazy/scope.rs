//! How a closure holds its free variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tapl_core::binding::{Sort, with_stack};
use tapl_core::{Term, TermForm};

use super::word::{MAX_SIZE, Word};

/// The most variables that a flat closure holds.
pub(super) const MAX_FLAT: usize = MAX_SIZE - 1;

#[derive(Clone)]
pub(super) enum Scope {
    /// A word for each of these de Bruijn indices, which are in ascending order. Nothing else is kept alive.
    Flat(Rc<[usize]>),
    /// One word: the last of so many cells, one for each binder around the term. Nested closures share the
    /// cells, where flat ones with very many variables would take quadratic space.
    ///
    /// The cell at position `p`, counted from 1, points to those at `p - 1` and at [`jump`]`(p)`.
    Chain(usize),
}

impl Scope {
    /// The value of a free variable, given the words of a closure.
    pub(super) fn look_up(&self, words: &[Word], captured: &[Word], index: usize) -> Option<Word> {
        match self {
            Self::Flat(indices) => captured.get(indices.binary_search(&index).ok()?).copied(),
            Self::Chain(length) => Some(words[find_cell(words, captured[0], *length, length - index) as usize + 1]),
        }
    }
}

pub(super) fn jump(position: usize) -> usize {
    position & (position - 1)
}

/// Goes from the cell at one position to that at an earlier one, in O(log² n) hops.
pub(super) fn find_cell(words: &[Word], mut cell: Word, mut position: usize, wanted: usize) -> Word {
    while position > wanted {
        let (next, field) = if jump(position) >= wanted { (jump(position), 3) } else { (position - 1, 2) };
        (position, cell) = (next, words[cell as usize + field]);
    }
    cell
}

/// The free variables of the nodes seen so far, by address.
#[derive(Default)]
pub(super) struct FreeVariables(FxHashMap<usize, Option<Rc<[usize]>>>);

impl FreeVariables {
    /// The indices that a flat closure of this term holds, or `None` if they are too many.
    ///
    /// Above a subterm with too many, a term holds all the indices within its reach, to build the chain from.
    pub(super) fn of(&mut self, term: &Term) -> Option<Rc<[usize]>> {
        let reach = term.reach().of(Sort::Term);
        if reach <= 1 {
            return Some((0..reach).collect());
        }
        if let TermForm::Var(index) = term.form() {
            return Some([*index].into());
        }
        if let Some(known) = self.0.get(&term.address()) {
            return known.clone();
        }
        let found = with_stack(|| self.of_children(term)).or_else(|| (reach <= MAX_FLAT).then(|| (0..reach).collect()));
        self.0.insert(term.address(), found.clone());
        found
    }

    fn of_children(&mut self, term: &Term) -> Option<Rc<[usize]>> {
        let mut indices = Vec::new();
        for (child, binders) in term.children::<TermForm>() {
            indices.extend(self.of(&child)?.iter().filter_map(|index| index.checked_sub(binders.of(Sort::Term))));
        }
        indices.sort_unstable();
        indices.dedup();
        (indices.len() <= MAX_FLAT).then(|| indices.into())
    }
}
