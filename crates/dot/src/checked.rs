//! A term that has been checked, and its steps.

use tapl_core::internal::raised_by;
use tapl_core::{Limit, Result};

use crate::eval::Stepper;
use crate::outcome::{outcome, with_store};
use crate::{Outcome, Session, Step, Term, Type};

/// A term that has been checked, with the session as it then was.
#[derive(Clone, Debug)]
pub struct Checked {
    pub(crate) session: Session,
    pub(crate) term: Term,
    pub(crate) ty: Type,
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

    /// The session that it was checked in.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// Evaluates it.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn eval(&self) -> Result<Outcome> {
        self.session.eval_checked(&self.term)
    }

    /// Its steps.
    pub fn steps(&self) -> Steps {
        self.session.steps_unchecked(&self.term)
    }
}

/// The steps of a term, one at a time. After an error there are no more.
///
/// Each step is bounded by the limits, and their number by the fuel.
#[derive(Clone, Debug)]
pub struct Steps {
    pub(crate) session: Session,
    pub(crate) start: Term,
    pub(crate) term: Term,
    pub(crate) store: Vec<Term>,
    pub(crate) taken: u64,
    pub(crate) failed: bool,
}

impl Steps {
    /// The term that has been reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The values of the store that has been reached, by location.
    pub fn store(&self) -> &[Term] {
        &self.store
    }

    /// The term that has been reached, under a `let` for each value of the store.
    pub fn program(&self) -> Term {
        with_store(&self.store, &self.term)
    }

    /// Checks the [`program`](Self::program). It has the first term's type, but the checker may fail to show it.
    ///
    /// # Errors
    /// If the checker finds no derivation, or gives up.
    pub fn typecheck(&self) -> Result<Type> {
        self.session.typecheck(&self.program())
    }

    /// Takes the remaining steps, all within one budget.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn finish(mut self) -> Result<Outcome> {
        let Session { context, limits, .. } = &self.session;
        let term = Stepper::new(context, &mut self.store, limits).run(&self.term).map_err(raised_by(&self.start))?;
        Ok(outcome(context, &self.store, &term))
    }

    fn advance(&mut self) -> Result<Option<Step>> {
        let Session { context, limits, .. } = &self.session;
        let Some(step) = Stepper::new(context, &mut self.store, limits).step(&self.term)? else { return Ok(None) };
        self.taken += 1;
        limits.allow(Limit::Fuel, self.taken)?;
        limits.allow(Limit::Memory, self.store.len() as u64 * CELL_BYTES)?;
        limits.poll(self.taken)?;
        self.term = step.after().clone();
        Ok(Some(step))
    }
}

/// About what a small value takes on the heap.
const CELL_BYTES: u64 = 512;

impl Iterator for Steps {
    type Item = Result<Step>;

    fn next(&mut self) -> Option<Result<Step>> {
        let step = (!self.failed).then(|| self.advance())?.transpose()?;
        self.failed = step.is_err();
        Some(step.map_err(raised_by(&self.start)))
    }
}

impl std::iter::FusedIterator for Steps {}
