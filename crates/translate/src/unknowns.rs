//! The unknowns that become type variables.

use std::collections::HashMap;

use tapl_core::Type;

/// What inference has quantified.
#[derive(Default)]
pub(crate) struct Unknowns {
    /// What `take_quantified` gave, from the rule that is translated next.
    pub(crate) quantified: std::vec::IntoIter<Vec<Type>>,
    /// The unknowns that the type abstractions in scope bind, with their levels.
    pub(crate) bound: HashMap<Type, usize>,
}

impl Unknowns {
    pub(crate) fn depth(&self) -> usize {
        self.bound.len()
    }

    pub(crate) fn next(&mut self) -> Vec<Type> {
        self.quantified.next().unwrap_or_default()
    }

    pub(crate) fn variable(&self, unknown: &Type) -> Option<Type> {
        self.bound.get(unknown).map(|level| Type::var(self.depth() - 1 - level))
    }
}
