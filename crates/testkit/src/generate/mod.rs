//! Builds terms by the typing rules, read from conclusion to premises.
//!
//! Nothing here asks the checker for a type, so a wrong checker cannot hide its faults from the generator.

mod builder;
mod eliminate;
mod introduce;
mod names;
mod near_miss;
mod subtypes;
mod terms;
mod types;

use std::fmt;
use std::sync::Arc;

pub use builder::Builder;
pub(crate) use subtypes::has_full_rule;
use tapl_core::{Calculus, Direction, Feature, Kind, Term, Type};

use crate::{Family, Generated, Program, Tape};

type Rule = dyn Fn(&mut Builder<'_>, &Type) -> Option<Term> + Send + Sync;

/// The `proptest` strategies of one calculus. They use the forms of every [`Feature`] that it has.
///
/// ```
/// use tapl_core::{Feature, Type};
/// use tapl_testkit::{Generator, Tape};
///
/// let programs = Generator::new(tapl_stlc::CALCULUS).without([Feature::Fix]).returning(Type::nat()).programs();
/// let program = programs.read(&mut Tape::seeded(7));
/// assert_eq!(tapl_stlc::typecheck(program.term())?, Type::nat());
/// # Ok::<(), tapl_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    calculus: Calculus,
    /// The features of the calculus, and those of them that may be generated.
    present: u64,
    wanted: u64,
    full_rule: bool,
    goal: Option<Type>,
    rules: Vec<Arc<Rule>>,
}

fn bit(feature: Feature) -> u64 {
    1 << feature as u32
}

impl Generator {
    /// A generator for a calculus that has at least booleans and numbers.
    pub fn new(calculus: Calculus) -> Self {
        let features = calculus.layers().iter().flat_map(|layer| layer.features());
        let present = features.fold(0, |set, feature| set | bit(*feature));
        Self { calculus, present, wanted: present, full_rule: has_full_rule(calculus), goal: None, rules: Vec::new() }
    }

    /// Leaves out the forms of these features. An ascription stays where a term would not check without it.
    #[must_use]
    pub fn without(mut self, features: impl IntoIterator<Item = Feature>) -> Self {
        features.into_iter().for_each(|feature| self.wanted &= !bit(feature));
        self
    }

    /// Gives every program this type, or a subtype. It must be closed, in normal form, and have a value.
    #[must_use]
    pub fn returning(self, ty: Type) -> Self {
        Self { goal: Some(ty), ..self }
    }

    /// Adds a typing rule, for a form of your own. It is given a type, and builds a term of that type
    /// from those of its premises, or answers `None` if it does not apply.
    ///
    /// ```
    /// use tapl_core::{Term, Type};
    /// use tapl_testkit::Generator;
    ///
    /// let generator = Generator::new(tapl_stlc::CALCULUS).with_rule(|builder, goal| {
    ///     let nat = Some(goal).filter(|goal| **goal == Type::nat())?;
    ///     Some(Term::op("plus", [], [builder.term(nat)?, builder.term(nat)?]))
    /// });
    /// ```
    #[must_use]
    pub fn with_rule(mut self, rule: impl Fn(&mut Builder<'_>, &Type) -> Option<Term> + Send + Sync + 'static) -> Self {
        self.rules.push(Arc::new(rule));
        self
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// Closed, well-typed terms, which shrink to others of the kind.
    /// In a calculus without types, some are ones that no simple type fits.
    pub fn programs(&self) -> Generated<Program> {
        self.generated(|builder| builder.program()).shrinking(Program::smaller)
    }

    /// Terms that would be well-typed but for one changed leaf, or one side condition that was ignored.
    /// Some still are. A checker that accepts one of the others breaks a law on it.
    pub fn near_misses(&self) -> Generated<Program> {
        self.generated(|builder| builder.near_miss()).shrinking(Program::smaller)
    }

    /// Kinds. Without type operators there is only `*`.
    pub fn kinds(&self) -> Generated<Kind> {
        self.generated(|builder| builder.kind(3))
    }

    /// Closed types of kind `*`.
    pub fn types(&self) -> Generated<Type> {
        self.generated(|builder| {
            let ty = builder.proper(3);
            builder.disguise(&ty)
        })
    }

    /// Pairs `(S, T)` with `S <: T`. Without subtyping, the two are equivalent.
    pub fn subtypes(&self) -> Generated<(Type, Type)> {
        self.generated(|builder| {
            let middle = builder.proper(3);
            let (lower, upper) = (builder.vary(Direction::Down, &middle), builder.vary(Direction::Up, &middle));
            (builder.disguise(&lower), builder.disguise(&upper))
        })
    }

    /// Sets of related types of one kind, for the laws of types.
    pub fn families(&self) -> Generated<Family> {
        self.generated(|builder| builder.family())
    }

    fn generated<T: 'static>(&self, build: fn(&mut Builder<'_>) -> T) -> Generated<T> {
        let generator = self.clone();
        Generated::new(move |tape: &mut Tape| build(&mut Builder::new(&generator, tape)))
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Generator").field("calculus", &self.calculus).finish_non_exhaustive()
    }
}
