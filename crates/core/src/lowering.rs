//! How a form runs on the fast machine.

use crate::{Pattern, Term};

/// What a [`Layer`](crate::Layer) tells the machine to do for a term. It must give what the term's steps give.
///
/// Only running sees it: a function that holds the term still reads back as it was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Lowering {
    /// Run this other term, which has the same variables in scope.
    ///
    /// Data that is applied as a function runs the term that is given for its *outline* applied to a variable.
    /// That is the data with variables for its terms.
    Term(Term),
    /// Evaluate the term, and take the first arm whose pattern fits. Each lies under its pattern's variables.
    Case(Term, Vec<(Pattern, Term)>),
    /// Evaluate the term's two subterms to numbers, from left to right, and combine them.
    Numbers(Primitive),
    /// Evaluate the first term, put the value's outline for the one variable of the second, and run what the function
    /// makes of that. It is asked once for each outline. That of a function is a variable, or if that gives nothing,
    /// its `lambda`. A number, a boolean, a float or `unit` is left to small steps.
    /// If the function gives nothing, the step of the second term, with the value for its subterm, gives the error.
    Rewrite(Term, Term, fn(&Term) -> Option<Term>),
    /// Run the second term, under a variable for the [evaluation context](crate::EvaluationContext).
    /// In a result, that reads back as the first term, which is a value.
    Capture(Term, Term),
    /// Evaluate both terms. Then drop the evaluation context, and put the first in the one that the second has captured.
    Resume(Term, Term),
    /// Leave any command that reaches the term to small steps. This is the default for a declared form.
    Steps,
}

/// An operation on two numbers. If it has no result up to [`MAX_NAT`](crate::MAX_NAT), the term's step gives the error.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Primitive {
    /// The sum.
    Add,
    /// The difference, or 0.
    Subtract,
    /// The product.
    Multiply,
    /// Whether they are equal.
    Equal,
    /// Whether the first is less.
    Less,
    /// Whether the first is less or equal.
    LessOrEqual,
    /// The number that this function gives.
    Other(fn(u64, u64) -> Option<u64>),
}
