//! DOT with its definitions and limits.

use std::sync::Arc;

use tapl_core::internal::raised_by;
use tapl_core::{Error, ErrorClass, Limit, Limits, Name, Result};

use crate::check::Checker;
use crate::context::{Context, Definition};
use crate::eval::{Stepper, is_answer};
use crate::machine::Machine;
use crate::outcome::{gather, move_locations, outcome};
use crate::parse::Parser;
use crate::{Checked, Derivation, Outcome, Printer, Step, Steps, Term, TermForm, Type};

/// An object with more members than this takes the machine longer to build than so many small steps take.
const WIDE: usize = 200;

/// The top-level definitions and the limits. Cloning is cheap.
///
/// A method that fails leaves the definitions as they were. Each can fail with a `limit` error.
///
/// ```
/// let mut session = tapl_dot::session();
/// session.define("nat", &session.parse("new { type A = Nat }")?)?;
/// assert!(session.subtype(&session.parse_type("nat.A")?, &session.parse_type("Nat")?)?);
/// assert_eq!(session.run("(4 : nat.A)")[0].value.as_deref(), Some("4"));
/// # Ok::<(), tapl_dot::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Session {
    pub(crate) context: Arc<Context>,
    machine: Arc<Machine>,
    pub(crate) limits: Limits,
}

impl Session {
    /// A session with no definitions and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// This session with other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// A printer that knows this session's names.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new().in_context(&self.context).limit(self.limits.get(Limit::PrintSize))
    }

    fn checker(&self) -> Checker<'_> {
        Checker::new(&self.context, &self.limits, false, false)
    }

    /// Reads a term, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no term of DOT.
    pub fn parse(&self, source: &str) -> Result<Term> {
        Parser::new(source, 0, &self.context, &self.limits)?.only(Parser::ascribed)
    }

    /// Reads a type, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no type of DOT.
    pub fn parse_type(&self, source: &str) -> Result<Type> {
        Parser::new(source, 0, &self.context, &self.limits)?.only(Parser::ty)
    }

    /// The type of a term.
    ///
    /// # Errors
    /// If the checker finds no derivation.
    pub fn typecheck(&self, term: &Term) -> Result<Type> {
        self.checker().program(term)
    }

    /// Checks a term, to evaluate or step it without checking again.
    ///
    /// # Errors
    /// As for [`typecheck`](Self::typecheck).
    pub fn check(&self, term: &Term) -> Result<Checked> {
        self.typecheck(term).map(|ty| Checked { session: self.clone(), term: term.clone(), ty })
    }

    /// [Checks](Self::check) a term, and requires that it may stand where this type is expected. That can
    /// hold though its type is no [`subtype`](Self::subtype), for only a term's recursive type can be opened.
    ///
    /// # Errors
    /// If the type is ill-formed, or the checker finds no derivation.
    pub fn check_against(&self, term: &Term, expected: &Type) -> Result<Checked> {
        self.typecheck(&crate::term::ascribe(term.clone(), expected.clone())).and_then(|_| self.check(term))
    }

    /// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
    ///
    /// # Errors
    /// If the checker gives up, or the term is not closed.
    pub fn derive(&self, term: &Term) -> Result<Derivation> {
        self.derivation(|cx| cx.program(term).map(drop))
    }

    /// The derivation of `S <: T`, or the attempt at one.
    ///
    /// # Errors
    /// If a type is ill-formed.
    pub fn derive_subtype(&self, s: &Type, t: &Type) -> Result<Derivation> {
        self.derivation(|cx| cx.compare(s, t).map(drop))
    }

    fn derivation(&self, judge: impl FnOnce(&mut Checker<'_>) -> Result<()>) -> Result<Derivation> {
        let mut cx = Checker::new(&self.context, &self.limits, true, false);
        match (judge(&mut cx), cx.derivations()?.pop()) {
            (Err(error), found) if found.is_none() || error.class() == ErrorClass::Limit => Err(error),
            (_, found) => {
                found.ok_or_else(|| Error::new(ErrorClass::Unsupported, "the checker recorded no derivation"))
            }
        }
    }

    /// Whether the checker can derive `S <: T`.
    ///
    /// # Errors
    /// If a type is ill-formed.
    pub fn subtype(&self, s: &Type, t: &Type) -> Result<bool> {
        self.checker().compare(s, t)
    }

    /// Whether each type is a [`subtype`](Self::subtype) of the other.
    ///
    /// # Errors
    /// If a type is ill-formed.
    pub fn equivalent(&self, s: &Type, t: &Type) -> Result<bool> {
        Ok(self.subtype(s, t)? && self.subtype(t, s)?)
    }

    /// Checks a term, then evaluates it.
    ///
    /// # Errors
    /// As for [`typecheck`](Self::typecheck).
    pub fn eval(&self, term: &Term) -> Result<Outcome> {
        self.typecheck(term).and_then(|_| self.eval_checked(term))
    }

    /// Evaluates a term without checking it, by small steps. An ill-typed one may end [blocked](crate::Ending::Blocked).
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn eval_unchecked(&self, term: &Term) -> Result<Outcome> {
        self.steps_unchecked(term).finish()
    }

    pub(crate) fn eval_checked(&self, term: &Term) -> Result<Outcome> {
        self.answer(term).map(|(answer, store)| outcome(&self.context, &store, &answer))
    }

    /// The term that a checked term ends on, and its store.
    fn answer(&self, term: &Term) -> Result<(Term, Vec<Term>)> {
        // The machine builds anew each top-level object that a run uses. That would dwarf a short run on a wide one.
        if is_answer(term) || self.machine.widest > WIDE {
            let brief = self.limits.clone().with(Limit::Fuel, self.limits.get(Limit::Fuel).min(WIDE as u64));
            if let Ok(answer) = self.by_small_steps(term, &brief) {
                return Ok(answer);
            }
        }
        let answer = self.machine.run(term, &self.limits).transpose();
        answer.unwrap_or_else(|| self.by_small_steps(term, &self.limits)).map_err(raised_by(term))
    }

    fn by_small_steps(&self, term: &Term, limits: &Limits) -> Result<(Term, Vec<Term>)> {
        let mut store = Vec::new();
        Stepper::new(&self.context, &mut store, limits).run(term).map(|end| (end, store))
    }

    /// The first step of a term, which is not checked, from an empty store.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn step(&self, term: &Term) -> Result<Option<Step>> {
        self.steps_unchecked(term).next().transpose()
    }

    /// The steps of a term, which is not checked.
    pub fn steps_unchecked(&self, term: &Term) -> Steps {
        Steps {
            session: self.clone(),
            start: term.clone(),
            term: term.clone(),
            store: Vec::new(),
            taken: 0,
            failed: false,
        }
    }

    /// `x = t`: checks and evaluates a term, and names its value. Gives the new variable.
    /// If the term is blocked on an assumption, the variable is an assumption too.
    ///
    /// # Errors
    /// As for [`typecheck`](Self::typecheck).
    pub fn define(&mut self, name: impl Into<Name>, term: &Term) -> Result<Term> {
        self.typecheck(term).and_then(|ty| self.bind(name.into(), term, ty))
    }

    /// Defines a checked term. Each stored value that its own uses becomes a top-level one with no name.
    pub(crate) fn bind(&mut self, name: Name, term: &Term, ty: Type) -> Result<Term> {
        let (answer, store) = self.answer(term)?;
        if !is_answer(&answer) {
            return Ok(self.add(name, Some(ty), None));
        }
        let answer = if let TermForm::Loc(location) = answer.form() { &store[location.index()] } else { &answer };
        let (answer, cells) = gather(&self.context, &store, answer, false);
        let mut variables = Vec::new();
        let lift = |value: &Term, variables: &[Term]| move_locations(value, |at, _| variables.get(at).cloned());
        for cell in &cells {
            variables.push(self.add("v".into(), None, Some(lift(cell, &variables))));
        }
        Ok(self.add(name, Some(ty), Some(lift(&answer, &variables))))
    }

    pub(crate) fn add(&mut self, name: Name, ty: Option<Type>, value: Option<Term>) -> Term {
        let variable = Arc::make_mut(&mut self.context).define(Definition { name, ty, value: value.clone() });
        Arc::make_mut(&mut self.machine).define(&variable, value.as_ref());
        variable
    }

    /// `x : T`: assumes a variable, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn assume(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Term> {
        self.checker().closed_type(ty)?;
        Ok(self.add(name.into(), Some(ty.clone()), None))
    }

    /// `T = S`: names a type, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn abbreviate(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Type> {
        self.checker().closed_type(ty)?;
        Ok(Arc::make_mut(&mut self.context).abbreviate(name.into(), ty))
    }
}
