//! What the generators give, and the laws take.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use tapl_core::{Calculus, Kind, Limit, Limits, Outcome, Printer, Result, Strategy, Term, Type};
use tapl_session::{Checked, Session, Steps};

/// A run is cut short after this many steps, or once its term has this many nodes.
pub(crate) const STEPS: usize = 100;
const NODES: u64 = 600;

/// A closed term of a calculus. `Debug` shows a file that `tapl run` reads, so that is what a failing test prints.
#[derive(Clone)]
pub struct Program {
    calculus: Calculus,
    term: Term,
    derived: Option<Type>,
    /// Worked out once, for all the laws.
    checked: Arc<OnceLock<Result<Checked>>>,
    run: Arc<OnceLock<Run>>,
}

/// The steps of a term.
pub(crate) struct Run {
    /// The term and store before each step, and after the last.
    pub(crate) states: Vec<Steps>,
    /// The rules of each step, from the root inwards.
    pub(crate) rules: Vec<Vec<&'static str>>,
    /// How it ends, unless it was cut short.
    pub(crate) end: Option<Result<Outcome>>,
}

impl Run {
    pub(crate) fn of(mut steps: Steps) -> Self {
        let (mut states, mut rules) = (vec![steps.clone()], Vec::new());
        while states.len() <= STEPS && (states.len() % 4 != 0 || steps.term().size() <= NODES) {
            match steps.next() {
                Some(Ok(step)) => {
                    states.push(steps.clone());
                    rules.push(step.rules().to_vec());
                }
                Some(Err(error)) => return Self { states, rules, end: error.limit().is_none().then_some(Err(error)) },
                None => return Self { states, rules, end: Some(steps.finish()) },
            }
        }
        Self { states, rules, end: None }
    }
}

/// A session whose limits are ample for generated terms, and soon end a runaway.
pub(crate) fn session(calculus: Calculus) -> Session {
    Session::new(calculus).with_limits(Limits::new().with(Limit::Fuel, 100_000).with(Limit::Checking, 200_000))
}

impl Program {
    /// A term of your own, to put to the laws. If it does not check, they have nothing to say of it.
    pub fn new(calculus: Calculus, term: Term) -> Self {
        Self { calculus, term, derived: None, checked: Arc::default(), run: Arc::default() }
    }

    /// Says that the typing rules give the term this type. The laws then fail if it does not check.
    #[must_use]
    pub fn derived_at(self, ty: Type) -> Self {
        Self { derived: Some(ty), ..self }
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The term.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The type that the term was generated at, if it was. The checker may find a subtype, or a more general type.
    pub fn ty(&self) -> Option<&Type> {
        self.derived.as_ref()
    }

    pub(crate) fn checked(&self) -> &Result<Checked> {
        self.checked.get_or_init(|| session(self.calculus).check(&self.term))
    }

    pub(crate) fn run(&self, checked: &Checked) -> &Run {
        self.run.get_or_init(|| Run::of(checked.steps()))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "// system: {}", self.calculus.name())?;
        if self.calculus.strategy() != Strategy::default() {
            writeln!(out, "// strategy: {}", self.calculus.strategy().name())?;
        }
        writeln!(out, "{};", Printer::new().width(100).show(&self.term))
    }
}

/// Closed types of one kind: one in the middle, some equivalent to it, some below, some above, and one nearby.
/// `Debug` shows a file that `tapl run` reads, without the types that are the middle one.
#[derive(Clone)]
pub struct Family {
    pub(crate) calculus: Calculus,
    pub(crate) kind: Kind,
    /// In normal form.
    pub(crate) middle: Type,
    pub(crate) twins: [Type; 2],
    pub(crate) below: [Type; 2],
    pub(crate) above: [Type; 2],
    pub(crate) cousin: Type,
    /// Existential types whose bodies are like the middle one, if that is of kind `*`, with a part hidden.
    pub(crate) packages: Vec<Type>,
}

impl Family {
    /// All of the types.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        [&self.middle, &self.cousin].into_iter().chain(&self.twins).chain(&self.below).chain(&self.above)
    }

    /// The nodes of its different types, and then of them all.
    pub(crate) fn size(&self) -> [u64; 2] {
        let all = || self.types().chain(&self.packages);
        [all().collect::<HashSet<_>>().into_iter().map(Type::size).sum(), all().map(Type::size).sum()]
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "// system: {}", self.calculus.name())?;
        let names = ["Middle", "Cousin", "Twin1", "Twin2", "Below1", "Below2", "Above1", "Above2"];
        let shown = names.iter().zip(self.types()).filter(|(name, ty)| **name == "Middle" || **ty != self.middle);
        shown.into_iter().try_for_each(|(name, ty)| writeln!(out, "{name} = {ty};"))?;
        (1..).zip(&self.packages).try_for_each(|(i, ty)| writeln!(out, "Package{i} = {ty};"))
    }
}
