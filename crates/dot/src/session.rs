//! DOT with its definitions and limits.

use tapl_core::language::{self, last_derivation};
use tapl_core::{Name, Result};

use crate::check::Checker;
use crate::language::Dot;
use crate::outcome::with_store;
use crate::parse::Parser;
use crate::{Derivation, Outcome, Printer, Step, Term, Type};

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
pub struct Session(language::Session<Dot>);

tapl_core::session_face!(Dot);

impl Session {
    /// A session with no definitions and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    fn checker(&self) -> Checker<'_> {
        Checker::new(&self.0.language.context, self.limits(), false, false)
    }

    /// Reads a term, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no term of DOT.
    pub fn parse(&self, source: &str) -> Result<Term> {
        Parser::new(source, 0, &self.0.language.context, self.limits())?.only(Parser::ascribed)
    }

    /// Reads a type, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no type of DOT.
    pub fn parse_type(&self, source: &str) -> Result<Type> {
        Parser::new(source, 0, &self.0.language.context, self.limits())?.only(Parser::ty)
    }

    /// The type of a term.
    ///
    /// # Errors
    /// If the checker finds no derivation.
    pub fn typecheck(&self, term: &Term) -> Result<Type> {
        self.checker().program(term)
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
        let mut cx = Checker::new(&self.0.language.context, self.limits(), true, false);
        last_derivation(judge(&mut cx), cx.derivations()?)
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
        self.check(term)?.eval()
    }

    /// Evaluates a term without checking it, by small steps. An ill-typed one may end [blocked](crate::Ending::Blocked).
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn eval_unchecked(&self, term: &Term) -> Result<Outcome> {
        self.steps_unchecked(term).finish()
    }

    /// The first step of a term, which is not checked, from an empty store.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn step(&self, term: &Term) -> Result<Option<Step>> {
        self.steps_unchecked(term).next().transpose()
    }

    /// `x = t`: checks and evaluates a term, and names its value. Gives the new variable.
    /// If the term is blocked on an assumption, the variable is an assumption too.
    ///
    /// # Errors
    /// As for [`typecheck`](Self::typecheck).
    pub fn define(&mut self, name: impl Into<Name>, term: &Term) -> Result<Term> {
        self.typecheck(term).and_then(|ty| self.0.language.bind(name.into(), term, ty, &self.0.limits))
    }

    /// `x : T`: assumes a variable, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn assume(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Term> {
        self.checker().closed_type(ty)?;
        Ok(self.0.language.add(name.into(), Some(ty.clone()), None))
    }

    /// `T = S`: names a type, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn abbreviate(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Type> {
        self.checker().closed_type(ty)?;
        Ok(self.0.language.abbreviate(name.into(), ty))
    }
}

impl Steps {
    /// The values of the store that has been reached, by location.
    pub fn store(&self) -> &[Term] {
        self.0.state()
    }

    /// The term that has been reached, under a `let` for each value of the store.
    pub fn program(&self) -> Term {
        with_store(self.store(), self.term())
    }

    /// Checks the [`program`](Self::program). It has the first term's type, but the checker may fail to show it.
    ///
    /// # Errors
    /// If the checker finds no derivation, or gives up.
    pub fn typecheck(&self) -> Result<Type> {
        self.0.session().check(&self.program()).map(|checked| checked.ty)
    }
}
