//! What a calculus may or may not have.

use std::fmt;

use super::{Bound, PatternForm, TermForm, TypeForm, Variance};
use crate::{Calculus, Error, ErrorClass, MAX_NAT, Notation, Property, Result};

/// A group of forms. A layer lists the features that it adds, and a calculus refuses the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Booleans and numbers (TAPL 3).
    Arithmetic,
    /// Types (TAPL 8).
    Types,
    /// Functions (TAPL 5).
    Functions,
    /// A `lambda` without a type (TAPL 5).
    Unannotated,
    /// Undeclared variables (TAPL 5).
    FreeVariables,
    /// `let` (TAPL 11).
    Let,
    /// Records (TAPL 11).
    Records,
    /// Strings and floats (TAPL 11).
    Literals,
    /// Function types (TAPL 9).
    Annotated,
    /// Base types (TAPL 11).
    BaseTypes,
    /// `unit` and sequencing (TAPL 11).
    Unit,
    /// Ascription (TAPL 11).
    Ascription,
    /// Patterns (TAPL 11).
    Patterns,
    /// Sums (TAPL 11).
    Sums,
    /// Variants (TAPL 11).
    Variants,
    /// `fix` and `letrec` (TAPL 11).
    Fix,
    /// Lists (TAPL 11).
    Lists,
    /// References (TAPL 13).
    References,
    /// Exceptions (TAPL 14).
    Exceptions,
    /// Subtyping (`Top`, `Bot`, `Source`, `Sink`) (TAPL 15).
    Subtyping,
    /// Casts (TAPL 15).
    Casts,
    /// Intersections and unions (TAPL 15).
    Intersections,
    /// Recursive types (TAPL 20).
    RecursiveTypes,
    /// `fold` and `unfold` (TAPL 20).
    Folding,
    /// Type inference (TAPL 22).
    Inference,
    /// Universal types (TAPL 23).
    Universals,
    /// Existential types (TAPL 24).
    Existentials,
    /// Bounded quantification (TAPL 26).
    Bounds,
    /// Type operators and kinds (TAPL 29).
    Operators,
    /// Record update (TAPL 32).
    Update,
    /// Objects with methods.
    Objects,
    /// A `try` whose handler is a function of the exception (TAPL Figure 14-3).
    Handlers,
}

impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Arithmetic => "booleans and numbers",
            Self::Types => "types",
            Self::Functions => "functions",
            Self::Unannotated => "a `lambda` without a type",
            Self::FreeVariables => "undeclared variables",
            Self::Let => "`let`",
            Self::Records => "records",
            Self::Literals => "strings and floats",
            Self::Annotated => "typed functions",
            Self::BaseTypes => "base types",
            Self::Unit => "`unit` and sequencing",
            Self::Ascription => "ascription",
            Self::Patterns => "patterns",
            Self::Sums => "sums",
            Self::Variants => "variants",
            Self::Fix => "`fix` and `letrec`",
            Self::Lists => "lists",
            Self::References => "references",
            Self::Exceptions => "exceptions",
            Self::Subtyping => "subtyping (`Top`, `Bot`, `Source`, `Sink`)",
            Self::Casts => "casts",
            Self::Intersections => "intersections and unions",
            Self::RecursiveTypes => "recursive types",
            Self::Folding => "`fold` and `unfold`",
            Self::Inference => "type inference",
            Self::Universals => "universal types",
            Self::Existentials => "existential types",
            Self::Bounds => "bounded quantification",
            Self::Operators => "type operators and kinds",
            Self::Update => "record update",
            Self::Objects => "objects with methods",
            Self::Handlers => "handlers that are functions",
        })
    }
}

/// The built-in names that a binding can take, each with the feature that it belongs to.
#[rustfmt::skip]
pub const KEYWORDS: &[(&str, Feature)] = {
    use Feature::*;
    &[
        ("true", Arithmetic), ("false", Arithmetic), ("succ", Arithmetic), ("pred", Arithmetic), ("iszero", Arithmetic),
        ("timesfloat", Literals), ("unit", Unit), ("inert", Ascription), ("inl", Sums), ("inr", Sums), ("fix", Fix),
        ("nil", Lists), ("cons", Lists), ("isnil", Lists), ("head", Lists), ("tail", Lists), ("ref", References),
        ("error", Exceptions), ("raise", Exceptions), ("try", Exceptions), ("exception", Exceptions), ("cast", Casts),
        ("fold", Folding), ("unfold", Folding), ("sigma", Objects), ("import", Arithmetic),
        ("Bool", Types), ("Nat", Types), ("Unit", Unit), ("String", BaseTypes), ("Float", BaseTypes), ("List", Lists),
        ("Ref", References), ("Top", Subtyping), ("Bot", Subtyping), ("Source", Subtyping), ("Sink", Subtyping),
    ]
};

/// The features and the properties of one calculus, as sets.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub(crate) calculus: Calculus,
    set: u64,
    properties: u64,
    is_extended: bool,
}

impl Features {
    pub(crate) fn of(calculus: Calculus) -> Self {
        let features = calculus.asked().flat_map(|layer| layer.features());
        let set = features.fold(0, |set, feature| set | 1 << *feature as u32);
        let implied = Property::IMPLIED.iter().filter(|(feature, _)| set & 1 << *feature as u32 != 0).map(|(_, it)| it);
        let properties = calculus.asked().flat_map(|layer| layer.properties()).chain(implied);
        let properties = properties.fold(0, |set, property| set | 1 << *property as u32);
        let is_extended = calculus.notations().next().is_some() || calculus.operators().next().is_some();
        Self { calculus, set, properties, is_extended }
    }

    /// Whether a layer declares a form or an operator.
    pub fn is_extended(self) -> bool {
        self.is_extended
    }

    /// Whether a layer gives the calculus this property.
    #[inline]
    pub fn is(self, property: Property) -> bool {
        self.properties & 1 << property as u32 != 0
    }

    /// Whether the calculus has the feature.
    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.set & 1 << feature as u32 != 0
    }

    /// The same, less one feature.
    #[must_use]
    pub fn without(self, feature: Feature) -> Self {
        Self { set: self.set & !(1 << feature as u32), ..self }
    }

    /// Refuses a feature that the calculus lacks.
    #[inline]
    pub fn need(&self, feature: Feature) -> Result<()> {
        if self.has(feature) { Ok(()) } else { Err(Error::unsupported(self.calculus.name(), feature)) }
    }

    fn need_if(&self, used: bool, feature: Feature) -> Result<()> {
        if used { self.need(feature) } else { Ok(()) }
    }

    /// Refuses a form that no layer declares, or a node of one that does not go round its template.
    fn admit_declared(&self, notation: &Notation, rounds: Option<usize>) -> Result<()> {
        let message = match rounds {
            _ if !self.calculus.notations().any(|own| own == notation) => format!("`{}` lacks", self.calculus),
            None => "this has the wrong number of parts for".into(),
            Some(_) => return Ok(()),
        };
        Err(Error::new(ErrorClass::Unsupported, format!("{message} the form `{}`", notation.template())))
    }

    /// Refuses a bound that the calculus cannot express.
    pub fn admit_bound(&self, bound: &Bound) -> Result<()> {
        match bound {
            Bound::Kind(kind) => self.need_if(!kind.is_star(), Feature::Operators),
            Bound::Below(_) => self.need(Feature::Bounds),
        }
    }

    /// Refuses a node whose form the calculus lacks. It does not look at the children.
    #[inline]
    pub fn admit_term(&self, form: &TermForm) -> Result<()> {
        use TermForm::*;
        self.need(match form {
            Var(_) | Global(..) | Op(..) => return Ok(()),
            Declared(it) => return self.admit_declared(it.notation, it.rounds()),
            Free(_) => Feature::FreeVariables,
            Nat(n) if *n > MAX_NAT => return Err(crate::Error::overflow()),
            Bool(_) | If(..) | Nat(_) | Succ(_) | Pred(_) | IsZero(_) => Feature::Arithmetic,
            Abs(_, None, _) => Feature::Unannotated,
            Abs(..) => Feature::Annotated,
            App(..) => Feature::Functions,
            Let(pattern, ..) if matches!(pattern.form(), PatternForm::Var(_)) => Feature::Let,
            Let(..) => Feature::Patterns,
            Record(fields) if fields.items().iter().any(|field| field.updatable.is_some()) => Feature::Update,
            Record(_) | Proj(..) => Feature::Records,
            String(_) | Float(_) | TimesFloat(..) => Feature::Literals,
            Unit | Seq(..) => Feature::Unit,
            Ascribe(..) | Inert(_) => Feature::Ascription,
            Inject(..) | SumCase(..) => Feature::Sums,
            Tag(..) | Case(..) => Feature::Variants,
            Fix(..) => Feature::Fix,
            Nil(_) | Cons(..) | IsNil(..) | Head(..) | Tail(..) => Feature::Lists,
            Ref(..) | Deref(_) | Assign(..) | Loc(_) => Feature::References,
            Error | Raise(_) | Try(..) | Handle(..) => Feature::Exceptions,
            Cast(..) => Feature::Casts,
            Fold(_) | Unfold(_) => Feature::Folding,
            TAbs(_, bound, _) => return self.need(Feature::Universals).and_then(|()| self.admit_bound(bound)),
            TApp(..) => Feature::Universals,
            Pack(..) | Unpack(_) => Feature::Existentials,
            Update(..) => Feature::Update,
            Unroll(_) | Object(..) | Override(..) => Feature::Objects,
        })
    }

    /// Refuses a node whose form the calculus lacks. It does not look at the children.
    #[inline]
    pub fn admit_type(&self, form: &TypeForm) -> Result<()> {
        use TypeForm::*;
        self.need(match form {
            Var(_) | Global(..) | Bool | Nat => Feature::Types,
            Base(_) | String | Float => Feature::BaseTypes,
            Unknown(_) => Feature::Inference,
            Unit => Feature::Unit,
            Arrow(..) => Feature::Annotated,
            Record(row) if row.items().iter().any(|field| field.variance != Variance::Covariant) => Feature::Update,
            Record(_) => return self.need(Feature::Records).and_then(|()| self.need(Feature::Types)),
            Sum(..) => Feature::Sums,
            Variant(_) => Feature::Variants,
            List(_) => Feature::Lists,
            Ref(_) => Feature::References,
            Source(_) | Sink(_) | Top | Bot => Feature::Subtyping,
            Intersection(..) | Union(..) => Feature::Intersections,
            Rec(..) => Feature::RecursiveTypes,
            All(_, bound, _) => return self.need(Feature::Universals).and_then(|()| self.admit_bound(bound)),
            Exists(_, bound, _) => return self.need(Feature::Existentials).and_then(|()| self.admit_bound(bound)),
            Abs(..) | App(..) => Feature::Operators,
            Object(_) => Feature::Objects,
            Declared(it) => return self.admit_declared(it.notation, it.rounds()),
        })
    }
}
