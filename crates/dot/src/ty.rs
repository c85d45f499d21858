//! Types, and functions that build them.
//!
//! ```
//! use tapl_dot::{term, ty};
//!
//! let cell = ty::rec("c", ty::and(ty::abstract_member("A"), ty::field("get", ty::path(term::var(0), "A"))));
//! assert_eq!(cell.to_string(), "{ c => type A; get: c.A }");
//! ```

use tapl_core::binding::{Binders, Form, Node, Sort, Visitor};
use tapl_core::{Hint, Name};

use crate::Term;

/// A type. `==` is α-equivalence.
pub type Type = Node<TypeForm>;

/// One node of a [`Type`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeForm {
    /// `Any`, the paper's `⊤`.
    Top,
    /// `Nothing`, the paper's `⊥`.
    Bot,
    /// `Nat`
    Nat,
    /// `{ a: T }`
    Field(Name, Type, Hint<Origin>),
    /// `{ type A >: S <: U }`, the paper's `{A: S..U}`.
    Member(Name, Type, Type),
    /// `x.A`. The checker refuses any term here but a variable.
    Path(Term, Name),
    /// `S & T`. `{ d; e; f }` is `({ d } & { e }) & { f }`.
    And(Type, Type),
    /// `rec(x: T)`, the paper's `μ(x: T)`.
    Rec(Hint<Name>, Type),
    /// `(x: S) -> T`, the paper's `∀(x: S) T`.
    All(Hint<Name>, Type, Type, Hint<Origin>),
}

/// Whether the checker chose the type of a field or of a function's result. Build types with the default.
///
/// Where it chose `T` for a term `t`, the rules would also let `let z = t in z` have any other type of a
/// variable `z: T`. So it may still use Rec-I and Rec-E there, which it may not on a type that is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub(crate) inferred: bool,
}

pub(crate) const INFERRED: Hint<Origin> = Hint(Origin { inferred: true });

/// Tells apart equal types whose [`Origin`]s may differ. The key of a memo has this beside the type itself.
pub(crate) fn origins(ty: &Type) -> Option<usize> {
    (ty.placeholders() > 0).then(|| ty.address())
}

impl Form for TypeForm {
    /// A type that the checker chose stands for any other that its term could have had.
    fn is_placeholder(&self) -> bool {
        matches!(self, Self::Field(.., origin) | Self::All(.., origin) if origin.0.inferred)
    }

    fn children(&mut self, v: &mut impl Visitor) {
        match self {
            Self::Top | Self::Bot | Self::Nat => {}
            Self::Field(_, ty, _) => v.visit(ty),
            Self::Member(_, s, t) | Self::And(s, t) => v.visit_all([s, t]),
            Self::Path(x, _) => v.visit(x),
            Self::Rec(_, body) => v.visit_under(Binders::TERM, body),
            Self::All(_, from, to, _) => {
                v.visit(from);
                v.visit_under(Binders::TERM, to);
            }
        }
    }
}

/// `Any`
pub fn top() -> Type {
    TypeForm::Top.into()
}

/// `Nothing`
pub fn bot() -> Type {
    TypeForm::Bot.into()
}

/// `Nat`
pub fn nat() -> Type {
    TypeForm::Nat.into()
}

/// `{ label: ty }`
pub fn field(label: impl Into<Name>, ty: Type) -> Type {
    TypeForm::Field(label.into(), ty, Hint::default()).into()
}

/// `{ type Label >: lower <: upper }`
pub fn member(label: impl Into<Name>, lower: Type, upper: Type) -> Type {
    TypeForm::Member(label.into(), lower, upper).into()
}

/// `{ type Label = ty }`
pub fn alias(label: impl Into<Name>, ty: Type) -> Type {
    member(label, ty.clone(), ty)
}

/// `{ type Label }`
pub fn abstract_member(label: impl Into<Name>) -> Type {
    member(label, bot(), top())
}

/// `variable.Label`
pub fn path(variable: Term, label: impl Into<Name>) -> Type {
    TypeForm::Path(variable, label.into()).into()
}

/// `left & right`
pub fn and(left: Type, right: Type) -> Type {
    TypeForm::And(left, right).into()
}

/// The intersection of any number of types, grouped to the left. That of none is `Any`.
pub fn intersection(types: impl IntoIterator<Item = Type>) -> Type {
    types.into_iter().reduce(and).unwrap_or_else(top)
}

/// `rec(name: body)`
pub fn rec(name: impl Into<Name>, body: Type) -> Type {
    TypeForm::Rec(Hint(name.into()), body).into()
}

/// `(name: from) -> to`, where `to` lies under the binder.
pub fn all(name: impl Into<Name>, from: Type, to: Type) -> Type {
    TypeForm::All(Hint(name.into()), from, to, Hint::default()).into()
}

/// `from -> to`, where `to` lies under no binder.
pub fn arrow(from: Type, to: Type) -> Type {
    all("_", from, to.shift(Sort::Term, 1))
}
