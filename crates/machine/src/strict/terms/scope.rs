//! Where each variable lives while a method is lowered, and what is known of it.

use std::rc::Rc;

use tapl_core::binding::{Binders, Sort};
use tapl_core::{Term, TermForm};

use super::free::Variable;
use crate::strict::{Expr, Op, Shape};

/// The arguments of one call: for each, whether it is a term or a type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    len: u8,
    /// A bit for each argument that is a type.
    types: u8,
}

impl Signature {
    /// With one more argument, unless it is full.
    pub(super) fn then(self, sort: Sort) -> Option<Self> {
        (self.len < 8).then(|| Self { len: self.len + 1, types: self.types | u8::from(sort == Sort::Type) << self.len })
    }

    pub(super) fn sorts(self) -> impl ExactSizeIterator<Item = Sort> {
        (0..self.len).map(move |index| if self.types >> index & 1 == 1 { Sort::Type } else { Sort::Term })
    }

    /// The arguments that a term takes before it computes anything: those of its leading abstractions.
    pub(super) fn of(mut term: &Term) -> Self {
        let mut signature = Self::default();
        while let Some((longer, body)) = abstraction(term).and_then(|(sort, body)| Some((signature.then(sort)?, body)))
        {
            (signature, term) = (longer, body);
        }
        signature
    }

    /// Whether it has the arguments of `start`, and more.
    pub(super) fn goes_beyond(self, start: Self) -> bool {
        start.len < self.len && start.sorts().zip(self.sorts()).all(|(a, b)| a == b)
    }
}

/// What a `λx` or `λX` binds, and its body.
pub(super) fn abstraction(term: &Term) -> Option<(Sort, &Term)> {
    match term.form() {
        TermForm::Abs(_, _, body) => Some((Sort::Term, body)),
        TermForm::TAbs(_, _, body) => Some((Sort::Type, body)),
        _ => None,
    }
}

/// The `t` of `fix (λx. t)`.
pub(super) fn fixed_body(term: &Term) -> Option<&Term> {
    let TermForm::Fix(function, _) = term.form() else { return None };
    if let TermForm::Abs(_, _, body) = function.form() { Some(body) } else { None }
}

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// A value, which is known to take these arguments.
    Value(Signature),
    /// `fix (λx. t)` where `t` is an abstraction, with its arguments. The variable holds the function that it steps to.
    Recursive(Signature),
    /// Any other `fix (λx. t)`. The variable holds a closure of this shape that evaluates it, which each use calls.
    Delayed(Shape),
    /// A term that a pattern took from a suspension. The variable holds a closure for it, which each use calls.
    Suspended,
}

impl Default for Role {
    fn default() -> Self {
        Self::Value(Signature::default())
    }
}

impl Role {
    /// That of `x` in `fix (λx. body)`, whose closure has this shape.
    pub(super) fn of_fixed(body: &Term, shape: Shape) -> Self {
        if abstraction(body).is_some() { Self::Recursive(Signature::of(body)) } else { Self::Delayed(shape) }
    }
}

/// The variables in an object's slots, in order.
pub(super) type Captures = Rc<[(Variable, Role)]>;

/// The variables in scope at one place in a method.
#[derive(Default)]
pub(super) struct Scope {
    /// Those that the receiver holds.
    captures: Captures,
    /// Those bound within the method, innermost last, with the machine's number for each.
    terms: Vec<(usize, Role)>,
    types: Vec<(usize, Role)>,
    /// The last of the machine's variables that is in use.
    last: usize,
}

/// How far a scope extends.
#[derive(Clone, Copy)]
pub(super) struct Extent(usize, usize, usize);

impl Scope {
    pub(super) fn new(captures: Captures, arity: usize) -> Self {
        Self { captures, last: arity, ..Self::default() }
    }

    /// Takes the machine's next variable.
    pub(super) fn fresh(&mut self) -> usize {
        self.last += 1;
        self.last
    }

    /// Goes under a binder, whose value is in the machine's variable `local`.
    pub(super) fn bind(&mut self, sort: Sort, local: usize, role: Role) {
        if sort == Sort::Term { &mut self.terms } else { &mut self.types }.push((local, role));
    }

    pub(super) fn extent(&self) -> Extent {
        Extent(self.terms.len(), self.types.len(), self.last)
    }

    pub(super) fn restore(&mut self, Extent(terms, types, last): Extent) {
        self.terms.truncate(terms);
        self.types.truncate(types);
        self.last = last;
    }

    /// What holds a variable, and its role. One that is not in scope makes the run stuck.
    pub(super) fn find(&self, variable: Variable) -> (Expr, Role) {
        let Some(free) = variable.outside(Binders::new(self.terms.len(), self.types.len())) else {
            let (local, role) = match variable {
                Variable::Term(index) => self.terms[self.terms.len() - 1 - index],
                Variable::Type(index) => self.types[self.types.len() - 1 - index],
            };
            return (Expr::local(local), role);
        };
        match self.captures.binary_search_by_key(&free, |(variable, _)| *variable) {
            Ok(slot) => (Expr::new(Op::Slot(slot as u32), [Expr::local(0)]), self.captures[slot].1),
            Err(_) => (Expr::stuck(), Role::default()),
        }
    }
}
