use std::sync::Arc;

use crate::{Term, Type};

/// The cells that `ref` has allocated, μ, with their store typing, Σ (TAPL 13).
#[derive(Clone, Debug, Default)]
pub struct Store {
    cells: Arc<Vec<Cell>>,
    /// The cells after those, so that a copy of a large store can allocate a few without copying it.
    newer: Arc<Vec<Cell>>,
}

type Cell = (Term, Option<Type>);

impl Store {
    /// How many cells there are. The locations are the numbers below that.
    pub fn len(&self) -> usize {
        self.cells.len() + self.newer.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// `μ(l)`: the value in a cell.
    pub fn get(&self, location: usize) -> Option<&Term> {
        self.cell(location).map(|(value, _)| value)
    }

    /// `Σ(l)`: the type that the cell was allocated at. A cell has none if its `ref` was
    /// never checked, or if types are inferred.
    pub fn type_of(&self, location: usize) -> Option<&Type> {
        self.cell(location)?.1.as_ref()
    }

    /// The values, by location.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &Term> {
        (0..self.len()).map(|at| &self.cells.get(at).unwrap_or_else(|| &self.newer[at - self.cells.len()]).0)
    }

    /// Adds a cell, and returns its location.
    pub fn allocate(&mut self, value: Term, ty: Option<Type>) -> usize {
        let newer = Arc::make_mut(&mut self.newer);
        newer.push((value, ty));
        if Arc::strong_count(&self.cells) == 1 || newer.len() > self.cells.len() {
            Arc::make_mut(&mut self.cells).append(newer);
        }
        self.len() - 1
    }

    /// Writes to a cell, and returns its old value, or `None` if there is no such cell.
    pub fn replace(&mut self, location: usize, value: Term) -> Option<Term> {
        let (part, at) = match location.checked_sub(self.cells.len()) {
            Some(at) => (&mut self.newer, at),
            None => (&mut self.cells, location),
        };
        Arc::make_mut(part).get_mut(at).map(|(old, _)| std::mem::replace(old, value))
    }

    fn cell(&self, location: usize) -> Option<&Cell> {
        self.cells.get(location).or_else(|| self.newer.get(location - self.cells.len()))
    }
}

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|location| self.cell(location) == other.cell(location))
    }
}

impl Eq for Store {}
