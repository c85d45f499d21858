//! What the commands so far have defined.

use std::collections::HashMap;

use rustc_hash::FxHashMap;
use tapl_core::{Hint, Name};

use crate::check::Indexes;
use crate::{Term, TermForm, Type};

/// The top-level variables, by level, and the abbreviations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    definitions: Vec<Definition>,
    terms: HashMap<Name, usize>,
    types: HashMap<Name, Type>,
    /// Each abbreviation has a root node of its own, by whose address its uses are known.
    abbreviations: FxHashMap<usize, (Name, Type)>,
    pub(crate) indexes: Indexes,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    /// A value that is only part of another's has no type, and no program can name it.
    pub(crate) ty: Option<Type>,
    /// A closed value, or an earlier variable that stands for no other variable. An assumption has none.
    pub(crate) value: Option<Term>,
}

impl Context {
    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub(crate) fn level(&self, name: &str) -> Option<usize> {
        self.terms.get(name).copied()
    }

    /// Whether its name still refers to the variable at this level.
    pub(crate) fn is_visible(&self, level: usize) -> bool {
        self.definitions.get(level).is_some_and(|definition| self.level(&definition.name) == Some(level))
    }

    pub(crate) fn term_names(&self) -> impl Iterator<Item = &Name> {
        self.definitions.iter().rev().filter(|definition| definition.ty.is_some()).map(|definition| &definition.name)
    }

    pub(crate) fn ty(&self, name: &str) -> Option<&Type> {
        self.types.get(name)
    }

    pub(crate) fn type_names(&self) -> impl Iterator<Item = &Name> {
        self.types.keys()
    }

    pub(crate) fn is_abbreviation(&self, ty: &Type) -> bool {
        self.abbreviations.contains_key(&ty.address())
    }

    /// The name that this very node was read from, if it still means the same.
    pub(crate) fn abbreviation(&self, ty: &Type) -> Option<&Name> {
        let (name, _) = self.abbreviations.get(&ty.address())?;
        (self.ty(name)?.address() == ty.address()).then_some(name)
    }

    /// What a top-level variable is defined as.
    pub(crate) fn value(&self, variable: &Term) -> Option<&Term> {
        let TermForm::Global(level, _) = variable.form() else { return None };
        self.definitions.get(*level)?.value.as_ref()
    }

    /// The numeral or earlier variable that an atom is another name for, or else the atom.
    pub(crate) fn resolve<'a>(&'a self, atom: &'a Term) -> &'a Term {
        self.value(atom).filter(|value| value.form().is_atom()).unwrap_or(atom)
    }

    pub(crate) fn define(&mut self, definition: Definition) -> Term {
        let (level, name) = (self.definitions.len(), definition.name.clone());
        if definition.ty.is_some() {
            self.terms.insert(name.clone(), level);
        }
        self.definitions.push(definition);
        TermForm::Global(level, Hint(name)).into()
    }

    pub(crate) fn abbreviate(&mut self, name: Name, ty: &Type) -> Type {
        let root = Type::new(ty.form().clone());
        self.abbreviations.insert(root.address(), (name.clone(), root.clone()));
        self.types.insert(name, root.clone());
        root
    }
}
