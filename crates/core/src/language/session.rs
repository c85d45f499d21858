//! A language with its limits; a term that has been checked; and its steps.

use super::{Check, Language, Term, last_derivation};
use crate::binding::Node;
use crate::error::raised_by;
use crate::{Derivation, Limit, Limits, Mode, Options, Outcome, Report, Result, Step, Warning};

/// A language with its definitions, and the limits on each command. To run text, see [`Interpreter`](crate::Interpreter).
///
/// Each method fails as the language's own does, or with a `limit` error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Session<L> {
    /// The language, with what has been defined.
    pub language: L,
    /// The limits.
    pub limits: Limits,
}

impl<L: Language> Session<L> {
    /// A session with the default limits.
    pub fn new(language: L) -> Self {
        Self { language, limits: Limits::new() }
    }

    /// Checks a term, to evaluate or step it without checking again.
    pub fn check(&self, term: &Term<L>) -> Result<Checked<L>> {
        let (mut session, mut term, mut report) = (self.clone(), term.clone(), Report::default());
        let judge = |check: &mut Check<'_>| session.language.type_of(&mut term, check);
        let ty = Check::run(&Options::new(), &self.limits, &mut report, judge)?;
        Ok(Checked { session, term, ty, warnings: report.warnings })
    }

    /// The derivation of a term's type, as text. If the term is ill-typed, it ends at the premise that fails.
    pub fn derive(&self, term: &Term<L>) -> Result<Derivation<String>> {
        let (options, mut report) = (Options::new().with_mode(Mode::Derive), Report::default());
        let judge = |check: &mut Check<'_>| self.language.clone().type_of(&mut term.clone(), check);
        last_derivation(Check::run(&options, &self.limits, &mut report, judge), report.derivations)
    }

    /// Evaluates a term, which is not checked. What that does to the language's definitions or store lasts.
    pub fn eval_unchecked(&mut self, term: &Term<L>) -> Result<Outcome<L::Form>> {
        self.language.eval(term, &self.limits).map_err(raised_by(term))
    }

    /// The steps of a term, which is not checked, on a copy of this session.
    pub fn steps_unchecked(&self, term: &Term<L>) -> Steps<L> {
        let (start, term) = (term.clone(), term.clone());
        Steps { session: self.clone(), state: L::State::default(), start, term, taken: 0, failed: false }
    }
}

/// A term that has been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked<L: Language> {
    /// The session as it then was.
    pub session: Session<L>,
    /// The term, as the checker left it.
    pub term: Node<L::Form>,
    /// Its type.
    pub ty: L::Type,
    /// What is doubtful in it.
    pub warnings: Vec<Warning>,
}

impl<L: Language> Checked<L> {
    /// Evaluates it, on a copy of the session.
    ///
    /// # Errors
    /// On an error at run time, or if a limit is hit.
    pub fn eval(&self) -> Result<Outcome<L::Form>> {
        self.session.clone().eval_unchecked(&self.term)
    }

    /// Its steps.
    pub fn steps(&self) -> Steps<L> {
        self.session.steps_unchecked(&self.term)
    }
}

/// The steps of a term, one at a time. Their number is bounded by the fuel. After an error there are no more.
#[derive(Clone, Debug)]
pub struct Steps<L: Language> {
    pub(super) session: Session<L>,
    state: L::State,
    start: Node<L::Form>,
    term: Node<L::Form>,
    taken: u64,
    failed: bool,
}

impl<L: Language> Steps<L> {
    /// The term that has been reached.
    pub fn term(&self) -> &Term<L> {
        &self.term
    }

    /// The state that has been reached.
    pub fn state(&self) -> &L::State {
        &self.state
    }

    /// The session, as the steps have left it.
    pub fn session(&self) -> &Session<L> {
        &self.session
    }

    /// Takes the remaining steps, all within one budget.
    ///
    /// # Errors
    /// On an error at run time, or if a limit is hit.
    pub fn finish(mut self) -> Result<Outcome<L::Form>> {
        self.take_rest()
    }

    pub(super) fn take_rest(&mut self) -> Result<Outcome<L::Form>> {
        let Session { language, limits } = &mut self.session;
        language.finish(&self.term, std::mem::take(&mut self.state), limits).map_err(raised_by(&self.start))
    }

    fn advance(&mut self) -> Result<Option<Step<L::Form>>> {
        let Session { language, limits } = &mut self.session;
        let Some(step) = language.step(&self.term, &mut self.state, limits)? else { return Ok(None) };
        self.taken += 1;
        limits.allow(Limit::Fuel, self.taken)?;
        limits.poll(self.taken)?;
        self.term = step.after().clone();
        Ok(Some(step))
    }
}

impl<L: Language> Iterator for Steps<L> {
    type Item = Result<Step<L::Form>>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = (!self.failed).then(|| self.advance())?.transpose()?;
        self.failed = step.is_err();
        Some(step.map_err(raised_by(&self.start)))
    }
}

impl<L: Language> std::iter::FusedIterator for Steps<L> {}
