//! A term that has been checked, and its steps.

use tapl_core::internal::{Budget, raised_by};
use tapl_core::{Result, Warning};

use crate::{Outcome, Session, Step, Term, Type, eval};

/// A term that has been checked, with the classes and the limits as they then were.
#[derive(Clone, Debug)]
pub struct Checked {
    pub(crate) session: Session,
    pub(crate) term: Term,
    pub(crate) ty: Type,
    pub(crate) warnings: Vec<Warning>,
}

impl Checked {
    /// The term.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// Its type.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// One for each stupid cast, and for each name that Java does not allow.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The session that it was checked in, which has its classes.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// Evaluates it.
    ///
    /// # Errors
    /// If a cast fails, or a limit is hit.
    pub fn eval(&self) -> Result<Outcome> {
        self.session.eval_unchecked(&self.term)
    }

    /// Its steps.
    pub fn steps(&self) -> Steps {
        self.session.steps_unchecked(&self.term)
    }
}

/// The steps of a term, one at a time, all within one budget. After an error there are no more.
#[derive(Clone, Debug)]
pub struct Steps {
    session: Session,
    start: Term,
    term: Term,
    budget: Budget,
    failed: bool,
}

impl Steps {
    pub(crate) fn new(session: Session, term: Term) -> Self {
        Self { budget: Budget::stepping(&session.limits), session, start: term.clone(), term, failed: false }
    }

    /// The term that has been reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// Checks the term that has been reached. Preservation says that this is a subclass of the first type.
    ///
    /// # Errors
    /// If it is ill-typed, or the checker gives up.
    pub fn typecheck(&self) -> Result<Type> {
        self.session.typecheck(&self.term)
    }

    /// Takes the remaining steps.
    ///
    /// # Errors
    /// If a cast fails, or a limit is hit.
    pub fn finish(mut self) -> Result<Outcome> {
        self.budget.resume();
        eval::run(&self.session.table, &self.term, &mut self.budget).map(eval::outcome).map_err(raised_by(&self.start))
    }
}

impl Iterator for Steps {
    type Item = Result<Step>;

    fn next(&mut self) -> Option<Result<Step>> {
        self.budget.resume();
        let step =
            (!self.failed).then(|| eval::step(&self.session.table, &self.term, &mut self.budget))?.transpose()?;
        self.failed = step.is_err();
        Some(step.inspect(|step| self.term = step.after().clone()).map_err(raised_by(&self.start)))
    }
}

impl std::iter::FusedIterator for Steps {}
