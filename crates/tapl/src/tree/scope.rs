//! What a walk over a tree keeps, in either direction: the variables in scope, and how much has been written.

use std::collections::HashMap;

use tapl_core::binding::Sort;
use tapl_core::{Calculus, Error, ErrorClass, Hint, Name, Result};

use super::json::Json;
use super::part::{entry, quoted};

/// A term that shares its subterms may stand for a tree of any size.
const MOST_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub struct Scope {
    pub(super) calculus: Option<Calculus>,
    /// For terms and for types, the variables from the outermost in.
    names: [Vec<Name>; 2],
    /// For terms and for types, where a name is among those.
    levels: HashMap<Name, [Vec<usize>; 2]>,
    bytes: usize,
}

fn side(sort: Sort) -> usize {
    usize::from(sort == Sort::Type)
}

impl Scope {
    pub(super) fn new(calculus: Option<Calculus>) -> Self {
        Self { calculus, names: Default::default(), levels: HashMap::new(), bytes: 0 }
    }

    pub(super) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        match self.bytes > MOST_BYTES {
            true => Err(Error::new(ErrorClass::Limit, format!("the tree is longer than {MOST_BYTES} bytes"))),
            false => Ok(()),
        }
    }

    /// A name like this one that no variable in scope has.
    pub(super) fn fresh(&self, hint: &Hint<Name>) -> Hint<Name> {
        let is_taken = |name: &str| self.levels.get(name).is_some_and(|sorts| sorts.iter().any(|it| !it.is_empty()));
        let (mut name, mut count) = (hint.0.to_string(), 0);
        while is_taken(&name) {
            count += 1;
            name = match count {
                1 | 2 => name + "'",
                _ => format!("{}'{}", hint.0, count + self.names[0].len() + self.names[1].len() - 3),
            };
        }
        Hint(name.into())
    }

    pub(super) fn bind(&mut self, sort: Sort, name: &Name) {
        self.levels.entry(name.clone()).or_default()[side(sort)].push(self.names[side(sort)].len());
        self.names[side(sort)].push(name.clone());
    }

    /// Walks under these binders, outermost first, and under any that the walk itself [binds](Self::bind).
    pub(super) fn under<T>(&mut self, binders: &[(Sort, &Hint<Name>)], walk: impl FnOnce(&mut Self) -> T) -> T {
        let depths = [self.names[0].len(), self.names[1].len()];
        binders.iter().for_each(|(sort, name)| self.bind(*sort, &name.0));
        let result = walk(self);
        for (side, depth) in depths.into_iter().enumerate() {
            for name in self.names[side].drain(depth..) {
                self.levels.entry(name).and_modify(|sorts| _ = sorts[side].pop());
            }
        }
        result
    }

    /// A variable that nothing in the tree binds has no name.
    pub(super) fn write_variable(&mut self, form: &str, sort: Sort, index: usize) -> Result<Json> {
        let name = self.names[side(sort)].iter().rev().nth(index).cloned();
        object!(self, form: &Name::from(form), name: &name, index: &index)
    }

    pub(super) fn read_variable(&mut self, json: &Json, sort: Sort) -> Result<usize> {
        let name: Option<Name> = if entry(json, "name")?.is_some() { self.get(json, "name")? } else { None };
        let Some(name) = name else { return self.get(json, "index") };
        let level = self.levels.get(&name).and_then(|sorts| sorts[side(sort)].last());
        let unbound = || Error::new(ErrorClass::Scope, format!("the variable {} is not in scope", quoted(&name)));
        level.map(|level| self.names[side(sort)].len() - 1 - level).ok_or_else(unbound)
    }
}
