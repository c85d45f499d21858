//! Builds terms by the typing rules, read from conclusion to premises.
//!
//! A well-typed term is built without the checker, so a wrong checker cannot hide its faults from the generator.

mod builder;
mod declared;
mod edits;
mod eliminate;
mod exercise;
mod families;
mod inferred;
mod introduce;
mod mix;
mod names;
mod near_miss;
mod subtypes;
mod terms;
mod types;
mod wide;

use std::fmt;
use std::sync::Arc;

pub use builder::Builder;
use builder::Settings;
use mix::Mix;
use tapl_core::{Calculus, Direction, Feature, Kind, Name, Notation, Term, Type};

use crate::cases::{Family, Program};
use crate::tape::{Generated, Tape};

/// The `proptest` strategies of one calculus. They use the forms of every [`Feature`] that it has, and
/// those that its layers [generate](tapl_core::Layer::generate).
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
    settings: Settings,
    pub(crate) expected: Vec<Name>,
}

impl Generator {
    /// A generator for a calculus that has at least booleans and numbers.
    pub fn new(calculus: Calculus) -> Self {
        let mut settings = Settings::new(calculus);
        settings.layers = declared::generating_layers(&settings);
        Self { settings, expected: Vec::new() }
    }

    /// Leaves out the forms of these features. An ascription stays where a term would not check without it.
    #[must_use]
    pub fn without(mut self, features: impl IntoIterator<Item = Feature>) -> Self {
        self.settings.wanted = features.into_iter().fold(self.settings.wanted, |set, feature| set.without(feature));
        self.settings.is_narrowed = true;
        self
    }

    /// Leaves out the forms of all other features, as [`without`](Self::without) does. Booleans, numbers and
    /// declared forms stay. Recursive types keep `fold`, and quantifiers need [`Feature::Functions`].
    ///
    /// ```
    /// use tapl_core::Feature;
    /// use tapl_testkit::{Generator, Tape};
    ///
    /// let programs = Generator::new(tapl_stlc::CALCULUS).only([Feature::Records, Feature::Let]).programs();
    /// assert!(!programs.read(&mut Tape::seeded(7)).term().to_string().contains("lambda x"));
    /// ```
    #[must_use]
    pub fn only(self, features: impl IntoIterator<Item = Feature>) -> Self {
        use Feature::*;
        let kept: Vec<_> = features.into_iter().chain([Arithmetic, Types, Annotated, Unannotated, Folding]).collect();
        let all = self.calculus().layers().iter().flat_map(|layer| layer.features()).copied();
        self.without(all.filter(|feature| !kept.contains(feature)))
    }

    /// Leaves out the declared forms and operators of these [names](Notation::name), and lets
    /// [`laws::check`](crate::laws::check) pass without them. A layer's rule may still ask for a term of such a type.
    #[must_use]
    pub fn omitting<N: Into<Name>>(mut self, names: impl IntoIterator<Item = N>) -> Self {
        let Settings { omitted, types, .. } = &mut self.settings;
        omitted.extend(names.into_iter().map(Into::into));
        types.retain(|notation: &&Notation| !omitted.iter().any(|name| name == notation.name()));
        self
    }

    /// Makes [`laws::check`](crate::laws::check) fail unless the rules of these names are used.
    /// It finds most rules of declared forms by itself, but not one for a built-in form or a rare operand.
    #[must_use]
    pub fn expecting<N: Into<Name>>(mut self, rules: impl IntoIterator<Item = N>) -> Self {
        self.expected.extend(rules.into_iter().map(Into::into));
        self
    }

    /// Makes the median program have about so many nodes, up to 10,000. The default is 48.
    #[must_use]
    pub fn with_size(mut self, nodes: usize) -> Self {
        self.settings.size = nodes.min(10_000);
        self
    }

    /// Gives every program this type, or a subtype. It must be closed, in normal form, and have a value.
    #[must_use]
    pub fn returning(mut self, ty: Type) -> Self {
        self.settings.goal = Some(ty);
        self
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
        self.settings.rules.push(Arc::new(rule));
        self
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.settings.calculus
    }

    pub(crate) fn omits(&self, form: &str) -> bool {
        self.settings.omitted.iter().any(|name| name == form)
    }

    /// Closed, well-typed terms, which shrink to others of the kind.
    /// In a calculus without types, some are ones that no simple type fits.
    pub fn programs(&self) -> Generated<Program> {
        self.generated(|builder| builder.program()).shrinking(Program::smaller)
    }

    /// Terms that would be well-typed but for one premise. Some still are. One that the checker accepts comes in
    /// a context that uses it at the type that is claimed, so a checker that is wrong to accept it breaks a law.
    pub fn near_misses(&self) -> Generated<Program> {
        self.generated(|builder| builder.near_miss()).shrinking(Program::smaller)
    }

    /// The near misses that the checker refuses with an error of type or kind, which shrink to others of the kind.
    /// A calculus without types has none, and gives `succ true`.
    pub fn ill_typed(&self) -> Generated<Program> {
        self.generated(|builder| builder.ill_typed()).shrinking(Program::smaller)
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
        let settings = self.settings.clone();
        self.generated(|builder| builder.family()).shrinking(move |family| families::smaller(&settings, family))
    }

    fn generated<T: 'static>(&self, build: fn(&mut Builder<'_>) -> T) -> Generated<T> {
        let settings = self.settings.clone();
        Generated::new(move |tape: &mut Tape| {
            let mix = Mix::draw(tape, &settings.features);
            build(&mut Builder::new(&settings, tape).with_mix(mix))
        })
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Generator").field("calculus", &self.calculus()).finish_non_exhaustive()
    }
}
