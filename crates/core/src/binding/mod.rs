//! Syntax trees with de Bruijn indices.
//!
//! Describe one node of your tree as a [`Form`], with one traversal that says which children lie
//! under which binders. [`Node`] then gives shifting, substitution, free variables, α-equivalence and
//! hashing. All of them keep sharing, and none overflows the stack.
//!
//! ```
//! use tapl_core::binding::{Binders, Form, Hint, Node, Sort, Visitor};
//!
//! #[derive(Clone, Debug, PartialEq, Eq, Hash)]
//! enum Expr {
//!     Var(usize),
//!     Lambda(Hint<&'static str>, Node<Expr>),
//! }
//!
//! impl Form for Expr {
//!     fn variable(&mut self) -> Option<&mut usize> {
//!         if let Expr::Var(index) = self { Some(index) } else { None }
//!     }
//!     fn children(&mut self, visitor: &mut impl Visitor) {
//!         if let Expr::Lambda(_, body) = self {
//!             visitor.visit_under(Binders::TERM, body);
//!         }
//!     }
//! }
//!
//! let var = |index| Node::new(Expr::Var(index));
//! let lambda = |name, body| Node::new(Expr::Lambda(Hint(name), body));
//! assert_eq!(lambda("x", var(1)).shift(Sort::Term, 2), lambda("y", var(3)));
//! assert_eq!(lambda("x", var(1)).instantiate(&var(7)), lambda("x", var(8)));
//! ```

pub(crate) mod census;
mod node;
mod substitution;
pub(crate) mod walk;

use std::hash::{Hash, Hasher};

pub(crate) use census::{Ceiling, Census};
pub use node::Node;
pub(crate) use node::NodeCache;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
///
/// Wrap the body of each function that recurses over a [`Node`] in it.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

/// The two families of variables. They are counted apart, so a type is not shifted under `λx`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Variables that stand for terms.
    Term,
    /// Variables that stand for types.
    Type,
}

/// A number of binders of each [`Sort`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binders {
    terms: usize,
    types: usize,
}

impl Binders {
    /// No binder.
    pub const NONE: Self = Self::new(0, 0);
    /// One term binder, as in `λx`.
    pub const TERM: Self = Self::new(1, 0);
    /// One type binder, as in `∀X`.
    pub const TYPE: Self = Self::new(0, 1);

    /// So many term binders and so many type binders.
    pub const fn new(terms: usize, types: usize) -> Self {
        Self { terms, types }
    }

    /// How many are of this sort.
    #[inline]
    pub fn of(self, sort: Sort) -> usize {
        match sort {
            Sort::Term => self.terms,
            Sort::Type => self.types,
        }
    }

    #[inline]
    fn only(sort: Sort, count: usize) -> Self {
        match sort {
            Sort::Term => Self::new(count, 0),
            Sort::Type => Self::new(0, count),
        }
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(usize, usize) -> usize) -> Self {
        Self::new(combine(self.terms, other.terms), combine(self.types, other.types))
    }
}

/// One node of a syntax tree, with its children held as [`Node`]s.
///
/// Derive `Eq` and `Hash`, and wrap the names of binders in [`Hint`]: equality is then α-equivalence.
pub trait Form: Clone + Eq + Hash + Send + Sync + 'static {
    /// The sort of this tree's variables.
    const SORT: Sort = Sort::Term;

    /// The de Bruijn index, if this node is a variable.
    fn variable(&mut self) -> Option<&mut usize> {
        None
    }

    /// Hands each child to the visitor, from left to right.
    fn children(&mut self, visitor: &mut impl Visitor);

    /// The preferred one of two ways to write the same node, as `4` is for `succ 3`.
    /// [`Node::new`] applies it, so it also holds after a substitution.
    fn canonical(self) -> Self {
        self
    }

    /// Whether this node has the form of a value. It may ask [`Node::is_settled`] of the children.
    /// This is for the fast evaluator of the `tapl` crates, and any release may change it.
    #[doc(hidden)]
    fn is_settled(&self) -> bool {
        false
    }

    /// Whether [`Node::placeholders`] counts this node.
    fn is_placeholder(&self) -> bool {
        false
    }
}

/// What [`Form::children`] hands the children to. It may replace them.
pub trait Visitor {
    /// Visits a child that lies under binders of this node.
    fn visit_under<F: Form>(&mut self, binders: Binders, child: &mut Node<F>);

    /// Visits a child that lies under no binder of this node.
    fn visit<F: Form>(&mut self, child: &mut Node<F>) {
        self.visit_under(Binders::NONE, child);
    }

    /// Visits several such children: an array, a vector or an `Option`.
    fn visit_all<'a, F: Form>(&mut self, children: impl IntoIterator<Item = &'a mut Node<F>>) {
        children.into_iter().for_each(|child| self.visit(child));
    }
}

/// Data that `==` and `Hash` ignore, such as the name of a binder.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hint<T>(pub T);

impl<T> PartialEq for Hint<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Hint<T> {}

impl<T> Hash for Hint<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
