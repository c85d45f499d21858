//! A term that has been checked, and its steps.

use tapl_core::internal::{raised_by, seeing_witnesses};
use tapl_core::{Context, Outcome, Result, Step, Stepper, Store, Term, Type};

use crate::Session;

/// A term that has been checked, with the session as it then was.
/// Evaluating or stepping it works on a copy of that session's store.
#[derive(Clone, Debug)]
pub struct Checked {
    pub(crate) session: Session,
    pub(crate) term: Term,
    pub(crate) ty: Type,
}

impl Checked {
    /// The term, with the checker's choices [`Recorded`](tapl_core::Recorded) in it.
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
    /// On an error at run time, or if a limit is hit.
    pub fn eval(&self) -> Result<Outcome> {
        self.session.clone().eval_unchecked(&self.term)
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
    pub(crate) taken: u64,
    pub(crate) failed: bool,
}

impl Steps {
    /// The term that has been reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The context, with the store that has been reached.
    pub fn context(&self) -> &Context {
        self.session.context()
    }

    /// The store that has been reached.
    pub fn store(&self) -> &Store {
        self.context().store()
    }

    /// Checks the term that has been reached, under the store typing. Preservation says that this fits the first type.
    ///
    /// # Errors
    /// If it is ill-typed, or the checker gives up.
    pub fn typecheck(&self) -> Result<Type> {
        let mut cx = seeing_witnesses(self.session.checker());
        cx.type_of(&mut self.term.clone()).map(|ty| cx.resolve(&ty))
    }

    /// Takes the remaining steps, all within one budget.
    ///
    /// # Errors
    /// On an error at run time, or if a limit is hit.
    pub fn finish(mut self) -> Result<Outcome> {
        let Session { calculus, context, limits } = &mut self.session;
        let term = Stepper::new(*calculus, context, limits).run(&self.term).map_err(raised_by(&self.start))?;
        Ok(self.session.outcome(term))
    }

    fn advance(&mut self) -> Result<Option<Step>> {
        let Some(step) = self.session.step(&self.term)? else { return Ok(None) };
        self.taken += 1;
        self.session.limits.allow(tapl_core::Limit::Fuel, self.taken)?;
        self.session.limits.poll(self.taken)?;
        self.term = step.after().clone();
        Ok(Some(step))
    }
}

impl Iterator for Steps {
    type Item = Result<Step>;

    fn next(&mut self) -> Option<Result<Step>> {
        let step = (!self.failed).then(|| self.advance())?.transpose()?;
        self.failed = step.is_err();
        Some(step.map_err(raised_by(&self.start)))
    }
}

impl std::iter::FusedIterator for Steps {}
