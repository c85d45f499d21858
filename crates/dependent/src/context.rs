//! What the commands so far have defined and assumed.

use std::collections::HashMap;

use tapl_core::{Hint, Name};

use crate::pts::Needs;
use crate::{Sort, Term, TermForm};

/// The top level. A term refers to it by levels, so it keeps its meaning when a name is taken again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    globals: Vec<Global>,
    levels: HashMap<Name, usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Global {
    pub(crate) name: Name,
    pub(crate) ty: Term,
    /// The type of its type, unless that is a sort that has none.
    pub(crate) sort: Option<Sort>,
    /// An assumption has none.
    pub(crate) value: Option<Term>,
    pub(crate) needs: Needs,
}

impl Context {
    pub(crate) fn get(&self, level: usize) -> Option<&Global> {
        self.globals.get(level)
    }

    pub(crate) fn value(&self, level: usize) -> Option<&Term> {
        self.get(level)?.value.as_ref()
    }

    pub(crate) fn level(&self, name: &str) -> Option<usize> {
        self.levels.get(name).copied()
    }

    /// Newest first.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.globals.iter().rev().map(|global| &global.name)
    }

    pub(crate) fn variable(&self, level: usize) -> TermForm {
        TermForm::Global(level, self.get(level).map_or("_".into(), |global| Hint(global.name.clone())))
    }

    /// Adds a variable, and gives it.
    pub(crate) fn add(&mut self, global: Global) -> Term {
        self.levels.insert(global.name.clone(), self.globals.len());
        self.globals.push(global);
        self.variable(self.globals.len() - 1).into()
    }
}
