use super::{DeclaredType, Kind, Name, Row};
use crate::binding::{Binders, Form, Hint, Node, Sort, Visitor};

/// A type. An abbreviation is not a form: each use of it shares the type that it stands for.
pub type Type = Node<TypeForm>;

/// One node of a [`Type`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeForm {
    /// A type variable, by its de Bruijn index among the type binders.
    Var(usize),
    /// A type variable that was declared at the top level, by its level in the [`Context`](crate::Context).
    Global(usize, Hint<Name>),
    /// An uninterpreted base type (11.1). In `recon`, the name of an unknown.
    Base(Name),
    /// A type that inference has yet to find (22).
    Unknown(usize),
    /// `Bool`
    Bool,
    /// `Nat`
    Nat,
    /// `Unit`
    Unit,
    /// `String`
    String,
    /// `Float`
    Float,
    /// `S -> T`
    Arrow(Type, Type),
    /// `{l:T, #k:U}`. A tuple has the labels `1`, `2` and so on.
    Record(Row),
    /// `S + T`
    Sum(Type, Type),
    /// `<l:T, k:U>`
    Variant(Row),
    /// `List T`
    List(Type),
    /// `Ref T`
    Ref(Type),
    /// `Source T`: a reference that can only be read.
    Source(Type),
    /// `Sink T`: a reference that can only be written.
    Sink(Type),
    /// `Top`
    Top,
    /// `Bot`
    Bot,
    /// `S /\ T`
    Intersection(Type, Type),
    /// `S \/ T`
    Union(Type, Type),
    /// `Rec X. T`
    Rec(Hint<Name>, Type),
    /// `All X<:S. T`
    All(Hint<Name>, Bound, Type),
    /// `{Some X<:S, T}`
    Exists(Hint<Name>, Bound, Type),
    /// `lambda X::K. T`
    Abs(Hint<Name>, Kind, Type),
    /// `S T`
    App(Type, Type),
    /// `[l:T, k+:U, m-:V]`
    Object(Row),
    /// A form that some layer declares by a [`Notation`](crate::Notation).
    Declared(DeclaredType),
}

/// What a type variable ranges over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// `X::K`: every type of this kind. A plain `X` has kind `*`.
    Kind(Kind),
    /// `X<:T`: the subtypes of this type.
    Below(Type),
}

impl Bound {
    /// The bound of a plain `X`.
    pub fn any() -> Self {
        Self::Kind(Kind::star())
    }

    /// The largest type in the range: for `X::K`, `Top[K]`.
    pub fn to_type(&self) -> Type {
        match self {
            Self::Kind(kind) => Type::top_of(kind),
            Self::Below(ty) => ty.clone(),
        }
    }

    pub(super) fn below(&mut self) -> Option<&mut Type> {
        if let Self::Below(ty) = self { Some(ty) } else { None }
    }

    /// `X<:Top` is a plain `X`.
    pub(super) fn simplify(&mut self) {
        if self.below().is_some_and(|ty| *ty.form() == TypeForm::Top) {
            *self = Self::any();
        }
    }
}

impl Form for TypeForm {
    const SORT: Sort = Sort::Type;

    #[inline]
    fn variable(&mut self) -> Option<&mut usize> {
        if let Self::Var(index) = self { Some(index) } else { None }
    }

    #[inline]
    fn children(&mut self, visitor: &mut impl Visitor) {
        use TypeForm::*;
        match self {
            Var(_) | Global(..) | Base(_) | Unknown(_) | Bool | Nat | Unit | String | Float | Top | Bot => {}
            List(t) | Ref(t) | Source(t) | Sink(t) => visitor.visit(t),
            Arrow(s, t) | Sum(s, t) | Intersection(s, t) | Union(s, t) | App(s, t) => visitor.visit_all([s, t]),
            Record(row) | Variant(row) | Object(row) => {
                visitor.visit_all(row.0.items_mut().iter_mut().map(|member| &mut member.ty));
            }
            Declared(declared) => declared.children(visitor),
            Rec(_, body) | Abs(_, _, body) => visitor.visit_under(Binders::TYPE, body),
            All(_, bound, body) | Exists(_, bound, body) => {
                visitor.visit_all(bound.below());
                visitor.visit_under(Binders::TYPE, body);
            }
        }
    }

    #[inline]
    fn canonical(mut self) -> Self {
        if let Self::All(_, bound, _) | Self::Exists(_, bound, _) = &mut self {
            bound.simplify();
        }
        self
    }

    /// Unknowns, and the names that `recon` reads as unknowns.
    #[inline]
    fn is_placeholder(&self) -> bool {
        matches!(self, Self::Base(_) | Self::Unknown(_))
    }
}

impl TypeForm {
    /// The variable that this node binds in its body, if it is a binder.
    pub fn binder(&self) -> Option<(Name, Bound)> {
        match self {
            Self::Rec(name, _) => Some((name.0.clone(), Bound::any())),
            Self::Abs(name, kind, _) => Some((name.0.clone(), Bound::Kind(kind.clone()))),
            Self::All(name, bound, _) | Self::Exists(name, bound, _) => Some((name.0.clone(), bound.clone())),
            Self::Declared(declared) => Some((declared.binder.0.clone()?, Bound::any())),
            _ => None,
        }
    }
}
