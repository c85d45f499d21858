//! The arguments of a call: as they are written, once they are lowered, and as the callee is given them.

use tapl_core::binding::Sort;
use tapl_core::{Result, Term, TermForm, Type};

use super::constants::Constant;
use super::free::Variable;
use super::lower::Lowerer;
use super::scope::{Role, Signature};
use crate::strict::Expr;

/// An argument in the source.
#[derive(Clone, Copy)]
pub(super) enum Written<'t> {
    Term(&'t Term),
    Type(&'t Type),
}

impl<'t> Written<'t> {
    /// The function and the argument of an application.
    pub(super) fn last_of(term: &'t Term) -> Option<(&'t Term, Self)> {
        match term.form() {
            TermForm::App(function, argument) => Some((function, Self::Term(argument))),
            TermForm::TApp(function, ty) => Some((function, Self::Type(ty))),
            _ => None,
        }
    }
}

/// An argument that has been lowered.
pub(super) enum Argument {
    Computed(Sort, Expr),
    Constant(Constant),
}

impl Argument {
    pub(super) fn sort(&self) -> Sort {
        match self {
            Self::Computed(sort, _) => *sort,
            Self::Constant(constant) => constant.sort(),
        }
    }

    pub(super) fn is_pure(&self) -> bool {
        !matches!(self, Self::Computed(_, expr) if !expr.is_pure())
    }
}

/// An argument that has been evaluated, into one of the machine's variables unless it is a constant.
#[derive(Clone)]
pub(super) enum Given {
    Local(Sort, usize, Role),
    Constant(Constant),
}

impl Given {
    pub(super) fn sort(&self) -> Sort {
        Argument::from(self.clone()).sort()
    }
}

impl From<Given> for Argument {
    fn from(given: Given) -> Self {
        match given {
            Given::Local(sort, local, _) => Self::Computed(sort, Expr::local(local)),
            Given::Constant(constant) => Self::Constant(constant),
        }
    }
}

/// All that a key tells of the arguments: their sorts, and those that are constants, each with its position.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub(super) signature: Signature,
    constants: Vec<(usize, Constant)>,
}

impl Call {
    pub(super) fn is_empty(&self) -> bool {
        self.signature == Signature::default()
    }

    pub(super) fn is_full(&self) -> bool {
        self.signature.then(Sort::Term).is_none()
    }

    /// How many arguments are passed.
    pub(super) fn arity(&self) -> usize {
        self.signature.sorts().len() - self.constants.len()
    }

    /// Adds an argument to a call that is not full, and gives what is to be passed for it.
    pub(super) fn add(&mut self, argument: Argument) -> Option<Expr> {
        let position = self.signature.sorts().len();
        self.signature = self.signature.then(argument.sort())?;
        match argument {
            Argument::Computed(_, expr) => return Some(expr),
            Argument::Constant(constant) => self.constants.push((position, constant)),
        }
        None
    }

    /// The arguments, as a method has them.
    pub(super) fn given(&self) -> Vec<Given> {
        let mut given: Vec<_> = Vec::new();
        for (position, sort) in self.signature.sorts().enumerate() {
            given.push(match self.constants.binary_search_by_key(&position, |(position, _)| *position) {
                Ok(at) => Given::Constant(self.constants[at].1.clone()),
                Err(before) => Given::Local(sort, 1 + position - before, Role::default()),
            });
        }
        given
    }
}

impl Lowerer<'_, '_> {
    fn argument(&mut self, written: Written<'_>) -> Result<Argument> {
        let constant = match written {
            Written::Term(term) => self.constant(term),
            Written::Type(ty) => ty.is_closed().then(|| Constant::Type(ty.clone())),
        };
        Ok(match (constant.filter(|constant| self.program.known.accept(constant)), written) {
            (Some(constant), _) => Argument::Constant(constant),
            (_, Written::Term(term)) => Argument::Computed(Sort::Term, self.term(term)?),
            (_, Written::Type(ty)) => Argument::Computed(Sort::Type, self.ty(ty)?),
        })
    }

    pub(super) fn arguments(&mut self, written: &[Written<'_>], given: &[Given]) -> Result<Vec<Argument>> {
        written
            .iter()
            .map(|written| self.argument(*written))
            .chain(given.iter().map(|it| Ok(it.clone().into())))
            .collect()
    }

    /// Evaluates an argument into the next variable, by one more of the operands of a `Let`.
    pub(super) fn evaluated(&mut self, written: Written<'_>, operands: &mut Vec<Expr>) -> Result<Given> {
        let role = if let Written::Term(term) = written { Role::Value(self.signature(term)) } else { Role::default() };
        Ok(match self.argument(written)? {
            Argument::Constant(constant) => Given::Constant(constant),
            Argument::Computed(sort, expr) => {
                operands.push(expr);
                Given::Local(sort, self.scope.fresh(), role)
            }
        })
    }

    /// An argument as a value that is computed.
    pub(super) fn value_of(&mut self, argument: Argument) -> Result<Expr> {
        match argument {
            Argument::Computed(_, expr) => Ok(expr),
            Argument::Constant(Constant::Term(term)) => self.term(&term),
            Argument::Constant(Constant::Type(ty)) => self.ty(&ty),
        }
    }

    /// Whether an argument has its value already, so that it does not matter when it is evaluated.
    pub(super) fn is_atom(&self, written: Written<'_>) -> bool {
        let Written::Term(term) = written else { return true };
        match term.form() {
            TermForm::Var(index) => {
                matches!(self.scope.find(Variable::Term(*index)).1, Role::Value(_) | Role::Recursive(_))
            }
            _ => self.program.named(term).unwrap_or(term).is_settled(),
        }
    }
}
