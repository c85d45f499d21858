//! Terms, and functions that build them.
//!
//! ```
//! use tapl_dot::{term, ty};
//!
//! let identity = term::abs("c", ty::abstract_member("A"), term::abs("x", ty::path(term::var(0), "A"), term::var(0)));
//! assert_eq!(identity.to_string(), "(c: { type A }) => (x: c.A) => x");
//! assert_eq!(identity, tapl_dot::parse("(d: {type A}) => (y: d.A) => y")?);
//! # Ok::<(), tapl_dot::Error>(())
//! ```

use tapl_core::binding::{Binders, Form, Node, Sort, Visitor};
use tapl_core::{Fields, Hint, Name};

use crate::Type;

/// A term. `==` is α-equivalence.
pub type Term = Node<TermForm>;

/// One node of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermForm {
    /// A bound variable, by its de Bruijn index.
    Var(usize),
    /// A top-level definition or assumption, by its level in the [`Session`](crate::Session).
    Global(usize, Hint<Name>),
    /// A variable of the store or, in a [`Judgment`](crate::Judgment), of `Γ`.
    Loc(Location),
    /// A numeral.
    Nat(u64),
    /// `(x: T) => t`, the paper's `λ(x: T) t`.
    Abs(Hint<Name>, Type, Term),
    /// `t u`
    App(Term, Term),
    /// `new (x: T) { d; ... }`, the paper's `ν(x: T) d`. Both `T`, if it is written, and `d` lie under the binder.
    New(Hint<Name>, Option<Type>, Fields<Def>),
    /// `t.a`
    Select(Term, Name),
    /// `let x = t in u`
    Let(Hint<Name>, Term, Term),
    /// `(t : T)`
    Ascribe(Term, Type),
}

/// What an object defines under one label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Def {
    /// `type A = T`
    Type(Type),
    /// `a = t`, or `a: T = t`
    Field(Option<Type>, Term),
}

/// The position of a variable in the store, or in the order in which the checker has met its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location(Node<Level>);

/// DOT binds no type variables, so positions are counted as that sort: they are never shifted,
/// and each node's reach tells the highest one below it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Level(usize);

impl Form for Level {
    const SORT: Sort = Sort::Type;

    fn variable(&mut self) -> Option<&mut usize> {
        Some(&mut self.0)
    }

    fn children(&mut self, _: &mut impl Visitor) {}
}

impl Location {
    /// The position, from 0.
    pub fn index(&self) -> usize {
        self.0.form().0
    }
}

/// Whether a tree mentions a location at `first` or later.
pub(crate) fn reaches<F: Form>(tree: &Node<F>, first: usize) -> bool {
    tree.reach().of(Sort::Type) > first
}

/// The locations that a tree mentions.
pub(crate) fn locations<F: Form>(tree: &Node<F>) -> impl Iterator<Item = usize> + use<F> {
    tree.free_variables(Sort::Type).into_iter()
}

/// Whether a tree has a free de Bruijn index.
pub(crate) fn is_open<F: Form>(tree: &Node<F>) -> bool {
    tree.reach().of(Sort::Term) > 0
}

impl TermForm {
    pub(crate) fn is_variable(&self) -> bool {
        matches!(self, Self::Var(_) | Self::Global(..) | Self::Loc(_))
    }

    /// Whether evaluation may put it in place of a variable.
    pub(crate) fn is_atom(&self) -> bool {
        self.is_variable() || matches!(self, Self::Nat(_))
    }

    /// Whether it is a value that the store holds.
    pub(crate) fn is_storable(&self) -> bool {
        matches!(self, Self::Abs(..) | Self::New(..))
    }
}

impl Form for TermForm {
    fn variable(&mut self) -> Option<&mut usize> {
        if let Self::Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, v: &mut impl Visitor) {
        match self {
            Self::Var(_) | Self::Global(..) | Self::Nat(_) => {}
            Self::Loc(location) => v.visit(&mut location.0),
            Self::Abs(_, ty, body) => {
                v.visit(ty);
                v.visit_under(Binders::TERM, body);
            }
            Self::App(t, u) => v.visit_all([t, u]),
            Self::New(_, ty, defs) => {
                ty.iter_mut().for_each(|ty| v.visit_under(Binders::TERM, ty));
                for def in defs.items_mut() {
                    match def {
                        Def::Type(ty) => v.visit_under(Binders::TERM, ty),
                        Def::Field(ty, t) => {
                            ty.iter_mut().for_each(|ty| v.visit_under(Binders::TERM, ty));
                            v.visit_under(Binders::TERM, t);
                        }
                    }
                }
            }
            Self::Select(t, _) => v.visit(t),
            Self::Let(_, t, body) => {
                v.visit(t);
                v.visit_under(Binders::TERM, body);
            }
            Self::Ascribe(t, ty) => {
                v.visit(t);
                v.visit(ty);
            }
        }
    }
}

pub(crate) fn loc(index: usize) -> Term {
    TermForm::Loc(Location(Level(index).into())).into()
}

/// The variable with this de Bruijn index.
pub fn var(index: usize) -> Term {
    TermForm::Var(index).into()
}

/// A numeral.
pub fn nat(value: u64) -> Term {
    TermForm::Nat(value).into()
}

/// `(name: ty) => body`
pub fn abs(name: impl Into<Name>, ty: Type, body: Term) -> Term {
    TermForm::Abs(Hint(name.into()), ty, body).into()
}

/// `function argument`
pub fn app(function: Term, argument: Term) -> Term {
    TermForm::App(function, argument).into()
}

/// `new (name: ty) { defs }`, or with `None` for the type, `new { name => defs }`
pub fn new<L: Into<Name>>(
    name: impl Into<Name>,
    ty: impl Into<Option<Type>>,
    defs: impl IntoIterator<Item = (L, Def)>,
) -> Term {
    TermForm::New(Hint(name.into()), ty.into(), defs.into_iter().collect()).into()
}

/// `object.label`
pub fn select(object: Term, label: impl Into<Name>) -> Term {
    TermForm::Select(object, label.into()).into()
}

/// `let name = bound in body`
pub fn let_in(name: impl Into<Name>, bound: Term, body: Term) -> Term {
    TermForm::Let(Hint(name.into()), bound, body).into()
}

/// `(term : ty)`
pub fn ascribe(term: Term, ty: Type) -> Term {
    TermForm::Ascribe(term, ty).into()
}
