//! The bound names of one sort.

use foldhash::HashMap;
use tapl_core::Name;

/// So many of the outermost names are found by looking at each.
const FEW: usize = 8;

/// The names that are bound around a place.
#[derive(Debug, Default)]
pub struct Scope {
    /// Outermost first, each with the level that it has displaced from `inner`.
    names: Vec<(Name, Option<usize>)>,
    /// The innermost level of each name past the first [`FEW`].
    inner: Option<HashMap<Name, usize>>,
}

impl Scope {
    /// The de Bruijn index of a name.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        let inner = self.inner.as_ref().and_then(|inner| inner.get(name).copied());
        let level = inner.or_else(|| self.names.iter().take(FEW).rposition(|(own, _)| own == name))?;
        Some(self.names.len() - 1 - level)
    }

    /// The names.
    pub fn innermost_first(&self) -> impl Iterator<Item = &Name> {
        self.names.iter().rev().map(|(name, _)| name)
    }

    /// Opens a binder.
    pub fn push(&mut self, name: &Name) {
        let level = self.names.len();
        let displaced = (level >= FEW).then(|| self.inner.get_or_insert_default().insert(name.clone(), level));
        self.names.push((name.clone(), displaced.flatten()));
    }

    /// Closes the innermost binder.
    pub fn pop(&mut self) {
        match (self.names.pop(), &mut self.inner) {
            (Some((name, Some(displaced))), Some(inner)) => drop(inner.insert(name, displaced)),
            (Some((name, None)), Some(inner)) => drop(inner.remove(&name)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_binder_of_a_name_is_found_at_any_depth() {
        let names: Vec<Name> = (0..3 * FEW).map(|level| format!("x{}", level * level % 11).into()).collect();
        let agrees = |scope: &Scope, depth: usize| {
            for name in &names {
                assert_eq!(scope.index_of(name), names[..depth].iter().rev().position(|own| own == name));
            }
        };
        let mut scope = Scope::default();
        for (depth, name) in names.iter().enumerate() {
            agrees(&scope, depth);
            scope.push(name);
        }
        for depth in (0..names.len()).rev() {
            scope.pop();
            agrees(&scope, depth);
        }
    }
}
