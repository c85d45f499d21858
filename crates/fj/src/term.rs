//! Terms (TAPL figure 19-1), and functions that make them without the parser.
//!
//! ```
//! use tapl_fj::term::{cast, field, new};
//!
//! let term = field(cast("Box", new("Box", [new("Object", [])])), "item");
//! assert_eq!(term.to_string(), "((Box) new Box(new Object())).item");
//! ```

use tapl_core::Name;
use tapl_core::binding::{Form, Node, Visitor};

/// A term. It is immutable and shares its subterms; [this module](self)'s functions make one without the parser.
pub type Term = Node<TermForm>;

/// One node of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermForm {
    /// `x` or `this`, as a de Bruijn index. A method binds `this` and then its parameters, so
    /// its last parameter is 0, and under `n` parameters `this` is `n`.
    Var(usize),
    /// `t.f`
    Field(Term, Name),
    /// `t.m(t̄)`
    Invoke(Term, Name, Vec<Term>),
    /// `new C(t̄)`
    New(Name, Vec<Term>),
    /// `(C) t`
    Cast(Name, Term),
}

impl Form for TermForm {
    fn variable(&mut self) -> Option<&mut usize> {
        if let Self::Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Self::Var(_) => {}
            Self::Field(subject, _) | Self::Cast(_, subject) => visitor.visit(subject),
            Self::Invoke(receiver, _, arguments) => {
                visitor.visit(receiver);
                visitor.visit_all(arguments);
            }
            Self::New(_, arguments) => visitor.visit_all(arguments),
        }
    }

    /// Every form but `new` stands for a value that is yet to be computed.
    fn is_placeholder(&self) -> bool {
        !matches!(self, Self::New(..))
    }
}

/// Whether a term is a value, `v ::= new C(v̄)`. It takes constant time.
pub fn is_value(term: &Term) -> bool {
    term.placeholders() == 0
}

/// The variable with this de Bruijn index: see [`TermForm::Var`].
pub fn var(index: usize) -> Term {
    TermForm::Var(index).into()
}

/// `t.f`
pub fn field(subject: Term, field: impl Into<Name>) -> Term {
    TermForm::Field(subject, field.into()).into()
}

/// `t.m(t̄)`
pub fn invoke(receiver: Term, method: impl Into<Name>, arguments: impl IntoIterator<Item = Term>) -> Term {
    TermForm::Invoke(receiver, method.into(), arguments.into_iter().collect()).into()
}

/// `new C(t̄)`
pub fn new(class: impl Into<Name>, arguments: impl IntoIterator<Item = Term>) -> Term {
    TermForm::New(class.into(), arguments.into_iter().collect()).into()
}

/// `(C) t`
pub fn cast(class: impl Into<Name>, subject: Term) -> Term {
    TermForm::Cast(class.into(), subject).into()
}
