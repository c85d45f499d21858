//! The one tree of terms, types and kinds.

use std::fmt;

use tapl_core::binding::{Binders, Form, Node, Visitor};
use tapl_core::{Hint, Name, Side};

/// A term, a type or a kind. `==` is α-equivalence.
pub type Term = Node<TermForm>;

/// The forms of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermForm {
    /// `*` or `□`
    Sort(Sort),
    /// A bound variable, by its de Bruijn index.
    Var(usize),
    /// A definition or an assumption of the top level, by its level.
    Global(usize, Hint<Name>),
    /// `λx:A. t`, `Πx:A. B` or `Σx:A. B`. `A → B` is a `Π` whose variable is not used.
    Bind(Binder, Hint<Name>, Term, Term),
    /// `f a`
    App(Term, Term),
    /// `let x = s in t`
    Let(Hint<Name>, Term, Term),
    /// `t as A`
    Ascribe(Term, Term),
    /// `{s, t} as A`
    Pair(Term, Term, Term),
    /// `t.1` or `t.2`
    Proj(Side, Term),
    /// `?`
    Hole,
}

/// What binds a variable that has a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binder {
    /// A function.
    Lambda,
    /// The type of functions.
    Pi,
    /// The type of pairs.
    Sigma,
}

/// A type of types. The cube has two. Any other prints with its number, as `□2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(pub u8);

impl Sort {
    /// `*`, the sort of types.
    pub const STAR: Self = Self(0);
    /// `□`, the sort of kinds.
    pub const BOX: Self = Self(1);
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::STAR => out.write_str("*"),
            Self::BOX => out.write_str("□"),
            Self(number) => write!(out, "□{number}"),
        }
    }
}

impl Form for TermForm {
    fn variable(&mut self) -> Option<&mut usize> {
        if let Self::Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Self::Sort(_) | Self::Var(_) | Self::Global(..) | Self::Hole => {}
            Self::Bind(_, _, outside, body) | Self::Let(_, outside, body) => {
                visitor.visit(outside);
                visitor.visit_under(Binders::TERM, body);
            }
            Self::App(s, t) | Self::Ascribe(s, t) => visitor.visit_all([s, t]),
            Self::Pair(first, second, ty) => visitor.visit_all([first, second, ty]),
            Self::Proj(_, pair) => visitor.visit(pair),
        }
    }

    fn is_placeholder(&self) -> bool {
        matches!(self, Self::Hole)
    }
}
