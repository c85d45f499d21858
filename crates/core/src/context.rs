//! What the commands so far have defined.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::binding::{Hint, Sort};
use crate::{Bound, Kind, Name, Store, Term, TermForm, Type, TypeForm};

/// The top-level definitions, assumptions and types, and the store. Cloning copies two pointers.
///
/// A term refers to a definition by its level, so it stays closed, and keeps its meaning when
/// the name is defined again. A `Session` adds to a context, and checks what it adds.
#[derive(Clone, Debug, Default)]
pub struct Context {
    globals: Arc<Globals>,
    pub(crate) store: Store,
    /// The command that was checked last. No two have the same number, even in copies of one context.
    pub(crate) command: usize,
}

#[derive(Clone, Debug, Default)]
struct Globals {
    definitions: Vec<Definition>,
    declarations: Vec<Declaration>,
    term_names: HashMap<Name, usize>,
    type_names: HashMap<Name, Type>,
    /// For each sort, the levels of the variables that stand for no value, by the root of their names.
    namesakes: [HashMap<Name, SmallVec<[usize; 2]>>; 2],
    /// Every name of a type, oldest first.
    type_order: Vec<Name>,
    /// Each abbreviation has a root node of its own, by whose address its uses are known.
    abbreviations: FxHashMap<usize, (Name, Kind, Type)>,
    exception: Option<Type>,
    /// Whether a `raise` or a handler has been checked at that type.
    exception_is_used: bool,
    /// The unknowns that definitions have left open are the numbers below this.
    unknowns: usize,
    solutions: FxHashMap<usize, Type>,
}

/// A term variable of the top level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// Its name.
    pub name: Name,
    /// Its type, in a typed calculus. Under inference, the generalised unknowns are bound by `All`.
    pub ty: Option<Type>,
    /// What it stands for. An assumption has nothing.
    pub value: Option<Term>,
}

/// A type variable of the top level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name.
    pub name: Name,
    /// What it ranges over.
    pub bound: Bound,
    /// Its kind.
    pub kind: Kind,
    /// The hidden type, if it came from opening a package.
    pub witness: Option<Type>,
}

impl Context {
    /// The empty context.
    pub fn new() -> Self {
        Self::default()
    }

    /// The term that a name now refers to.
    pub fn term(&self, name: &str) -> Option<Term> {
        global(self, name).map(Term::new)
    }

    /// The type that a name now refers to.
    pub fn ty(&self, name: &str) -> Option<&Type> {
        self.globals.type_names.get(name)
    }

    /// The term variables, by level. Those that have been shadowed are among them.
    pub fn definitions(&self) -> &[Definition] {
        &self.globals.definitions
    }

    /// The type variables, by level.
    pub fn declarations(&self) -> &[Declaration] {
        &self.globals.declarations
    }

    /// The names of the type variables and abbreviations, newest first.
    pub fn type_names(&self) -> impl Iterator<Item = &Name> {
        self.globals.type_order.iter().rev()
    }

    /// The store.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The type that `raise` carries, once a command has declared or used it.
    pub fn exception_type(&self) -> Option<&Type> {
        self.globals.exception.as_ref()
    }

    pub(crate) fn level_of(&self, name: &str) -> Option<usize> {
        self.globals.term_names.get(name).copied()
    }

    /// How many variables before this level have a name of the same root, and no value to print in their place.
    pub(crate) fn namesakes_before(&self, sort: Sort, level: usize, name: &Name) -> usize {
        let levels = self.globals.namesakes[sort as usize].get(name.root());
        levels.map_or(0, |levels| levels.partition_point(|other| *other < level))
    }

    #[inline]
    pub(crate) fn abbreviation(&self, ty: &Type) -> Option<(&Name, &Kind)> {
        self.globals.abbreviations.get(&ty.address()).map(|(name, kind, _)| (name, kind))
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.globals.unknowns
    }

    pub(crate) fn solution(&self, unknown: usize) -> Option<&Type> {
        self.globals.solutions.get(&unknown)
    }

    fn globals_mut(&mut self) -> &mut Globals {
        Arc::make_mut(&mut self.globals)
    }

    fn name_type(&mut self, name: Name, ty: Type) -> Type {
        let globals = self.globals_mut();
        if globals.type_names.insert(name.clone(), ty.clone()).is_none() {
            globals.type_order.push(name);
        }
        ty
    }
}

/// The form of [`Context::term`].
pub fn global(context: &Context, name: &str) -> Option<TermForm> {
    let (name, level) = context.globals.term_names.get_key_value(name)?;
    Some(TermForm::Global(*level, Hint(name.clone())))
}

/// What a check has learnt that later commands must keep to.
#[derive(Debug, Default)]
pub struct Findings {
    pub(crate) exception: Option<Type>,
    pub(crate) unknowns: usize,
    pub(crate) solutions: Vec<(usize, Type)>,
}

/// Changes to a context, which nothing checks.
pub trait Edit {
    /// Adds a term variable, and returns it.
    fn define(&mut self, name: Name, ty: Option<Type>, value: Option<Term>) -> Term;
    /// Adds a type variable, and returns it.
    fn declare(&mut self, name: Name, bound: Bound, kind: Kind, witness: Option<Type>) -> Type;
    /// Adds an abbreviation, and returns its node.
    fn abbreviate(&mut self, name: Name, ty: &Type, kind: Kind) -> Type;
    /// Sets the type that `raise` carries, unless a command has relied on it. Says whether it did.
    fn set_exception_type(&mut self, ty: Type) -> bool;
    /// Keeps what a check has learnt, and starts the run of its command.
    fn learn(&mut self, findings: Findings);
    /// The store, to change.
    fn store_mut(&mut self) -> &mut Store;
}

impl Edit for Context {
    fn define(&mut self, name: Name, ty: Option<Type>, value: Option<Term>) -> Term {
        let globals = self.globals_mut();
        let level = globals.definitions.len();
        globals.term_names.insert(name.clone(), level);
        if value.is_none() {
            globals.namesakes[Sort::Term as usize].entry(name.root().into()).or_default().push(level);
        }
        globals.definitions.push(Definition { name: name.clone(), ty, value });
        TermForm::Global(level, Hint(name)).into()
    }

    fn declare(&mut self, name: Name, bound: Bound, kind: Kind, witness: Option<Type>) -> Type {
        let level = self.declarations().len();
        let variable = TypeForm::Global(level, Hint(name.clone())).into();
        self.globals_mut().namesakes[Sort::Type as usize].entry(name.root().into()).or_default().push(level);
        self.globals_mut().declarations.push(Declaration { name: name.clone(), bound, kind, witness });
        self.name_type(name, variable)
    }

    fn abbreviate(&mut self, name: Name, ty: &Type, kind: Kind) -> Type {
        let root = Type::new(ty.form().clone());
        self.globals_mut().abbreviations.insert(root.address(), (name.clone(), kind, root.clone()));
        self.name_type(name, root)
    }

    fn set_exception_type(&mut self, ty: Type) -> bool {
        let is_open = !self.globals.exception_is_used;
        if is_open {
            self.globals_mut().exception = Some(ty);
        }
        is_open
    }

    fn learn(&mut self, findings: Findings) {
        static COMMANDS: AtomicUsize = AtomicUsize::new(1);
        self.command = COMMANDS.fetch_add(1, Ordering::Relaxed);
        if findings.exception.is_some_and(|ty| self.set_exception_type(ty)) {
            self.globals_mut().exception_is_used = true;
        }
        if findings.unknowns > self.unknowns() || !findings.solutions.is_empty() {
            let globals = self.globals_mut();
            globals.unknowns = globals.unknowns.max(findings.unknowns);
            globals.solutions.extend(findings.solutions);
        }
    }

    fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }
}
