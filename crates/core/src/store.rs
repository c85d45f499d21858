use std::sync::Arc;

use crate::{Term, Type};

/// The cells that `ref` has allocated, μ, with their store typing, Σ (TAPL 13).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Store {
    cells: Arc<Vec<(Term, Option<Type>)>>,
}

impl Store {
    /// How many cells there are. The locations are the numbers below that.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// `μ(l)`: the value in a cell.
    pub fn get(&self, location: usize) -> Option<&Term> {
        self.cells.get(location).map(|(value, _)| value)
    }

    /// `Σ(l)`: the type that the cell was allocated at. A cell has none if its `ref` was
    /// never checked, or if types are inferred.
    pub fn type_of(&self, location: usize) -> Option<&Type> {
        self.cells.get(location)?.1.as_ref()
    }

    /// The values, by location.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.cells.iter().map(|(value, _)| value)
    }

    /// Adds a cell, and returns its location.
    pub fn allocate(&mut self, value: Term, ty: Option<Type>) -> usize {
        Arc::make_mut(&mut self.cells).push((value, ty));
        self.len() - 1
    }

    /// Writes to a cell, and returns its old value, or `None` if there is no such cell.
    pub fn replace(&mut self, location: usize, value: Term) -> Option<Term> {
        Arc::make_mut(&mut self.cells).get_mut(location).map(|(old, _)| std::mem::replace(old, value))
    }
}
