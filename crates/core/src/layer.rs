//! A layer: the rules that one figure of the book adds.

use std::fmt;
use std::str::FromStr;

use crate::{
    Checker, Claim, Error, ErrorClass, Feature, Kind, Lowering, Name, Notation, Premises, Reduction, Result, Rule,
    Selector, Stepper, Term, TermForm, Type, TypeForm,
};

/// A layer's answer to a question. `Ok(None)` means "not my rule", and the layer below is asked.
pub type Answer<T> = Result<Option<T>>;

/// The rules that one figure of the book adds to those before it.
///
/// Each method is a question that the [`Checker`] or the [`Stepper`] puts to the layers of a
/// [`Calculus`](crate::Calculus), last layer first. Each has a default that passes the question on, so a layer
/// states only what is new, and overrides a rule by answering first. Rules recurse through the checker
/// or the stepper, and so reach the whole calculus.
#[allow(unused_variables, reason = "the names document the parameters")]
pub trait Layer: Sync {
    /// The built-in forms that this layer adds. A calculus refuses those that none of its layers lists.
    fn features(&self) -> &'static [Feature] {
        &[]
    }

    /// The forms of terms and types that this layer declares.
    fn notations(&self) -> &'static [Notation] {
        &[]
    }

    /// What this layer makes true of the whole calculus.
    fn properties(&self) -> &'static [Property] {
        &[]
    }

    /// The operators that this layer adds.
    fn operators(&self) -> &'static [Operator] {
        &[]
    }

    /// `Γ ⊢ t : T`. The rule may write [`Recorded`](crate::Recorded) types into the term.
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        Ok(None)
    }

    /// What type does an annotation stand for? By default it must be there, and stands for itself.
    fn annotation(&self, cx: &mut Checker<'_>, written: Option<&Type>) -> Answer<Type> {
        Ok(None)
    }

    /// `Γ ⊢ T :: K`. By default a type has kind `*` if all its parts do.
    fn kind_of(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Kind> {
        Ok(None)
    }

    /// What does this type reduce to, by one step at its head?
    fn reduce(&self, cx: &mut Checker<'_>, ty: &Type) -> Answer<Type> {
        Ok(None)
    }

    /// Which equivalent type has the form that this use needs?
    fn reveal(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        Ok(None)
    }

    /// As which other type may a term of this one be used in this way? Asked until no layer answers.
    fn promote(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        Ok(None)
    }

    /// `Γ ⊢ S ≡ T`, for reduced types. By default they must have the same form and equivalent parts.
    fn equal(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(None)
    }

    /// `Γ ⊢ S <: T`, for reduced types: may an `S` stand where a `T` is expected? By default, if they are equivalent.
    ///
    /// A layer that answers should give [`Property::Subsumption`], or only the outermost forms of two types are put to it.
    /// With [`Property::Unknowns`] alone, types are unified and this is not asked.
    fn fits(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(None)
    }

    /// The join (`Up`) or meet (`Down`) of two reduced types, neither of which fits the other.
    /// With [`Property::Coercions`] and no subsumption, it is asked of any two that are not equivalent.
    fn combine(&self, cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Answer<Type> {
        Ok(None)
    }

    /// What takes the place of a premise of type `found` that a rule [requires](Checker::require) to fit `expected`,
    /// or [covers](Checker::cover) by it? By default it stays. Asked only with [`Property::Coercions`].
    fn coerce(&self, cx: &mut Checker<'_>, premise: &Term, found: &Type, expected: &Type) -> Answer<Term> {
        Ok(None)
    }

    /// A supertype (`Up`) or subtype (`Down`) of a reduced type, without the type variable of this index.
    fn avoid(&self, cx: &mut Checker<'_>, direction: Direction, variable: usize, ty: &Type) -> Answer<Type> {
        Ok(None)
    }

    /// The type of a term that never returns.
    fn bottom(&self, cx: &mut Checker<'_>) -> Answer<Type> {
        Ok(None)
    }

    /// The type to keep for a top-level definition of `term`, which has type `ty`. By default, `ty`.
    fn generalize(&self, cx: &mut Checker<'_>, term: &Term, ty: &Type) -> Answer<Type> {
        Ok(None)
    }

    /// Help for one who has used a term of this reduced type in place of what it holds.
    fn advice(&self, ty: &TypeForm) -> Option<&'static str> {
        None
    }

    /// The sign with which a derivation prints this claim, in ASCII and in Unicode, if not the book's.
    /// A term is then printed as it was written, whatever its rule has put into it.
    fn sign(&self, cx: &Checker<'_>, claim: &Claim) -> Option<[&'static str; 2]> {
        None
    }

    /// Is a variable of this type shared out among a rule's premises? A judgment then prints it only if its term uses it.
    fn is_resource(&self, ty: &Type) -> bool {
        false
    }

    /// Is this a value? By default, if its [notation](Notation::data) says so.
    fn is_value(&self, ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
        None
    }

    /// `t ⟶ t'`. Answer with [`Stepper::axiom`] or [`Stepper::congruence`].
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        Ok(None)
    }

    /// If `term` is an exception, the name of the rule by which it replaces the term around it.
    /// `congruence` is the rule that would otherwise step inside, and `None` at the top.
    fn propagation(&self, ev: &mut Stepper<'_>, congruence: Option<&str>, term: &Term) -> Option<&'static str> {
        None
    }

    /// The order of evaluation that this layer's steps follow, if it sets one.
    fn strategy(&self) -> Option<Strategy> {
        None
    }

    /// How does the fast machine run this term, which is not a value? It knows the built-in forms, and builds
    /// [data](Notation::data). A command that reaches any other form with no lowering is run by small steps.
    fn lower(&self, term: &Term) -> Option<Lowering> {
        None
    }

    /// May `eval` use the fast machine? It may if this layer leaves the built-in forms their steps, or
    /// [lowers](Self::lower) those that it changes, and agrees with the machine on what is a value and an exception.
    /// Otherwise `eval` iterates `step`.
    ///
    /// By default, a layer does if it declares [notations](Self::notations).
    fn suits_machine(&self) -> bool {
        !self.notations().is_empty()
    }

    /// A random term of this type, by one of this layer's typing rules, for the laws of `tapl-testkit`.
    /// See [`Premises`].
    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        None
    }
}

/// What a layer can make true of a whole calculus, so that the [`Checker`] or the laws must allow for it.
/// A layer that lists the [`Feature`] beside one gives it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// Terms have types, and one with no rule is refused ([`Feature::Types`]).
    Types,
    /// A type may fit one that it is not equivalent to. Branches are joined, and since a step may shrink a type,
    /// choices are [recorded](crate::Recorded) ([`Feature::Subtyping`]).
    Subsumption,
    /// Types have unknowns, so a fact about one may change and is not remembered ([`Feature::Inference`]).
    Unknowns,
    /// Types have other kinds than `*`, so derivations show kinding and reduction ([`Feature::Operators`]).
    Kinds,
    /// A rule is told what is [expected](Checker::expected) of its term, so annotations may be left out.
    Expectations,
    /// A premise that is used at another type than its own may be [rewritten](Layer::coerce).
    Coercions,
    /// A well-typed term may run for ever by this layer's forms, so the laws do not ask that it halts.
    Divergence,
}

impl Property {
    pub(crate) const IMPLIED: [(Feature, Self); 4] = [
        (Feature::Types, Self::Types),
        (Feature::Subtyping, Self::Subsumption),
        (Feature::Inference, Self::Unknowns),
        (Feature::Operators, Self::Kinds),
    ];
}

/// The simplest notation, `name[T] t t`, which is a [`TermForm::Op`] in the tree. It binds nothing and is no value.
/// A [`Notation`] can say all that it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Operator {
    /// Its keyword.
    pub name: &'static str,
    /// How many type arguments it takes.
    pub types: usize,
    /// How many term arguments follow them.
    pub terms: usize,
}

impl Operator {
    /// An operator with so many type arguments and so many term arguments.
    pub const fn new(name: &'static str, types: usize, terms: usize) -> Self {
        Self { name, types, terms }
    }
}

/// What a rule is about to do with a term, and so which form it needs the term's type to have.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Use<'a> {
    /// Apply it to an argument of this type: `S -> T`.
    Apply(&'a Type),
    /// Take its fixed point: `S -> T`.
    Fix,
    /// Match it with the pattern `{}`: any record type. An earlier check may have recorded one with its labels.
    Record(Option<&'a Type>),
    /// Select from it: `{l:T}`.
    Project(&'a Selector),
    /// Update this field: `{#l:T}`.
    Update(&'a Name),
    /// Replace this method: `[l:T]`.
    Override(&'a Name),
    /// Inject into it, or tell its sides apart: `S + T`.
    Sum,
    /// Tell these labels apart: `<l:T, ...>`.
    Variant(&'a [Name]),
    /// Read through it: `Ref T`.
    Read,
    /// Write a value of this type through it: `Ref T`.
    Write(&'a Type),
    /// Apply it to a type of this kind: `All X. T`.
    Instantiate(&'a Kind),
    /// Pack or unpack it: `{Some X, T}`.
    Package,
    /// Fold or unfold it: `Rec X. T`.
    Fold,
    /// Tag into it with this label: `<l:T, ...>`.
    Tag(&'a Name),
    /// Take it apart as a type of the same form as this one, a list or a declared type, whose arguments mean nothing.
    Like(&'a Type),
}

/// A direction in the subtype order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards `Top`.
    Up,
    /// Towards `Bot`.
    Down,
}

impl Direction {
    /// The other direction, for a contravariant position.
    #[must_use]
    pub fn flip(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }

    /// `Top` or `Bot`.
    pub fn extreme(self) -> Type {
        if self == Self::Up { Type::top() } else { Type::bot() }
    }
}

/// An order of evaluation (TAPL 5.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Arguments first, and never under a λ.
    #[default]
    Value,
    /// The outermost redex, and never under a λ.
    Name,
    /// As by name, but an argument is evaluated at most once. It steps as by name.
    Need,
    /// The leftmost outermost redex, under λ too. It finds the normal form if there is one.
    Normal,
    /// The leftmost innermost redex, under λ too.
    Applicative,
}

impl Strategy {
    /// Every strategy.
    pub fn all() -> &'static [Self] {
        &[Self::Value, Self::Name, Self::Need, Self::Normal, Self::Applicative]
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Name => "name",
            Self::Need => "need",
            Self::Normal => "normal",
            Self::Applicative => "applicative",
        }
    }

    /// Whether arguments and definitions wait until they are used.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::Name | Self::Need | Self::Normal)
    }
}

/// Its [name](Strategy::name).
impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().iter().copied().find(|strategy| strategy.name() == name).ok_or_else(|| {
            let error = Error::new(ErrorClass::Unsupported, format!("there is no strategy `{}`", name.escape_debug()));
            error.suggesting(name, Self::all().iter().map(|strategy| strategy.name()))
        })
    }
}
