//! What the translation of one command leaves for the next ones.

use std::collections::{HashMap, HashSet};

use tapl_core::binding::Sort;
use tapl_core::internal::Names;
use tapl_core::{Hint, Name, Term, TermForm, Type, TypeForm};

use crate::fixed_points::{Coerced, Erased};

/// The built-in names of the targets. A definition that took one would hide it from the code that a translation adds.
const BUILT_IN: &str = "true false succ pred iszero timesfloat unit inert inl inr fix nil cons isnil head tail ref \
                        Bool Nat Unit String Float List Ref";

/// Each top-level name of the output is used once, for a translation may write down what the source has since hidden.
#[derive(Debug)]
pub(crate) struct TopLevel {
    names: Names,
    /// The output's name for each definition and each type variable of the source, by its level.
    pub(crate) terms: HashMap<usize, Term>,
    pub(crate) variables: HashMap<usize, Type>,
    /// The output's name for each abbreviation, by the address of its node, which the source's context keeps alive.
    pub(crate) abbreviations: HashMap<usize, Type>,
    bases: HashMap<Name, Type>,
    pub(crate) coerced: Coerced,
    pub(crate) erased: Erased,
    pub(crate) packages: Packages,
    /// The types `T -> T` of the operands of `fix` that are not written as a `lambda`. Such a function is given a term
    /// that is not evaluated, so in continuation-passing style every function of its type takes a computation.
    pub(crate) patient: HashSet<Type>,
}

/// What a top-level `{X,x} = t` needs to know of the commands before it.
#[derive(Debug, Default)]
pub(crate) struct Packages {
    /// The witness and contents of each definition that is written as a package, by its level.
    pub(crate) written: HashMap<usize, (Type, Term)>,
    /// Whether the program has allocated so far. Until then, a term may be evaluated twice.
    pub(crate) has_effects: bool,
}

impl TopLevel {
    pub(crate) fn new() -> Self {
        let mut names = Names::default();
        BUILT_IN.split_whitespace().for_each(|word| names.reserve(word));
        Self {
            names,
            terms: HashMap::new(),
            variables: HashMap::new(),
            abbreviations: HashMap::new(),
            bases: HashMap::new(),
            coerced: Coerced::default(),
            erased: Erased::default(),
            packages: Packages::default(),
            patient: HashSet::new(),
        }
    }

    /// Keeps the output's definitions from taking one more word.
    pub(crate) fn reserve(&mut self, word: &str) {
        self.names.reserve(word);
    }

    fn fresh(&mut self, sort: Sort, hint: &Name) -> Name {
        self.names.bind(sort, hint);
        self.names.variable(sort, 0).into()
    }

    /// Names the definition of this level.
    pub(crate) fn name_term(&mut self, level: usize, hint: &Name) -> Term {
        let named = Term::from(TermForm::Global(level, Hint(self.fresh(Sort::Term, hint))));
        self.terms.insert(level, named.clone());
        named
    }

    /// A type that prints as a new name.
    pub(crate) fn name_type(&mut self, hint: &Name) -> Type {
        TypeForm::Base(self.fresh(Sort::Type, hint)).into()
    }

    /// The output's name for a base type.
    pub(crate) fn base(&mut self, name: &Name) -> Type {
        let named = self.bases.get(name).cloned().unwrap_or_else(|| self.name_type(name));
        self.bases.insert(name.clone(), named.clone());
        named
    }
}
