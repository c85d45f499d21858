//! The pieces of terms that are not terms themselves.

use std::hash::{Hash, Hasher};

use super::{Name, Term, Type};
use crate::binding::Hint;

/// A type that checking has chosen and written into a term. Leave it at its default when you build one.
///
/// With subtyping, evaluation shrinks the least type of a subterm, and some rules are not monotone in it:
/// `ref (0 as Top)` steps to `ref 0`, which must still be a `Ref Top`. So the first check records its
/// choice, and later checks keep to it. It is shifted and substituted with the term, and `==` ignores it.
pub type Recorded = Hint<Option<Type>>;

/// A floating-point number that is compared by its bits.
#[derive(Clone, Copy, Debug)]
pub struct Float(pub f64);

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// One side of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// `inl`
    Left,
    /// `inr`
    Right,
}

/// A field of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Field {
    /// Its contents.
    pub term: Term,
    /// For a field marked `#`, which can be updated: the type that it was checked at.
    pub updatable: Option<Recorded>,
}

impl Field {
    /// A field marked `#`.
    pub fn marked(term: Term) -> Self {
        Self { term, updatable: Some(Hint(None)) }
    }
}

/// A plain field.
impl From<Term> for Field {
    fn from(term: Term) -> Self {
        Self { term, updatable: None }
    }
}

/// `x ==> t`: an arm of a `case`, or a handler.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    /// The variable's name.
    pub name: Hint<Name>,
    /// The body, under one term binder.
    pub body: Term,
}

/// `sigma(x:A) b`: a method of an object.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    /// The name of self.
    pub name: Hint<Name>,
    /// The type of self. A method written as a plain `b` has none, and does not use self.
    pub self_type: Option<Type>,
    /// The body, under one term binder in either case.
    pub body: Term,
}

/// `let {X,x} = package in body`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Unpacking {
    /// The names `X` and `x`.
    pub names: Hint<(Name, Name)>,
    /// What is opened.
    pub package: Term,
    /// The body, under one type binder and one term binder.
    pub body: Term,
    /// The existential type at which the package was opened.
    pub opened_at: Recorded,
    /// The type of the whole.
    pub result: Recorded,
}

impl Unpacking {
    /// `let {hidden,name} = package in body`
    pub fn new(hidden: impl Into<Name>, name: impl Into<Name>, package: Term, body: Term) -> Self {
        Self { names: Hint((hidden.into(), name.into())), package, body, opened_at: Hint(None), result: Hint(None) }
    }
}

/// The label that a projection or a pattern selects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    label: Name,
    pub(crate) among: Recorded,
}

impl Selector {
    /// The label.
    pub fn label(&self) -> &Name {
        &self.label
    }

    /// A record type with the labels that inference found the record to have. Its members mean nothing.
    /// Evaluation can lose what told those labels: `(if b then r else error).a` steps to `error.a`.
    pub fn among(&self) -> Option<&Type> {
        self.among.0.as_ref()
    }
}

impl<L: Into<Name>> From<L> for Selector {
    fn from(label: L) -> Self {
        Self { label: label.into(), among: Hint(None) }
    }
}
