//! The typed face of the shared session.

use std::sync::Arc;

use tapl_core::language::{self, last_derivation};
use tapl_core::{Name, Result};

use crate::check::Checker;
use crate::language::Dependent;
use crate::parse::Parser;
use crate::{Derivation, Outcome, Printer, Pts, Step, Term, Type};

/// A pure type system with its definitions, assumptions and limits. Cloning is cheap.
///
/// A method that checks a term fails if the term is ill-typed, and each can fail with a `limit` error.
/// One that fails leaves the definitions as they were.
///
/// ```
/// let mut session = tapl_dependent::Pts::LF.session();
/// session.run("Nat : *; zero : Nat; Even : Nat -> *;");
/// session.assume("base", &session.parse("Even zero")?)?;
/// let term = session.parse("base as Even ((λn:Nat. n) zero)")?;
/// assert_eq!(session.typecheck(&term)?.to_string(), "Even zero");
/// # Ok::<(), tapl_dependent::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Session(pub(crate) language::Session<Dependent>);

tapl_core::session_face!(Dependent);

impl Pts {
    /// A session in this system, with no definitions and the default limits.
    pub fn session(self) -> Session {
        Session(language::Session::new(Dependent { pts: self, context: Arc::default() }))
    }
}

impl Session {
    fn checker(&self, records: bool) -> Checker<'_> {
        Checker::new(self.0.language.pts, &self.0.language.context, self.limits(), records, false)
    }

    /// Reads a term, a type or a kind, with this session's names in scope.
    pub fn parse(&self, source: &str) -> Result<Term> {
        Parser::new(source, 0, &self.0.language.context, self.limits())?.only_term()
    }

    /// The same as [`parse`](Self::parse).
    pub fn parse_type(&self, source: &str) -> Result<Type> {
        self.parse(source)
    }

    /// The type of a term, with its definitions folded.
    pub fn typecheck(&self, term: &Term) -> Result<Term> {
        self.checker(false).type_of(term)
    }

    /// Checks a term, and gives the least corner of the cube that has the rules for it and for the names that it uses.
    /// There is none if it needs an axiom or a rule from outside the cube.
    pub fn corner(&self, term: &Term) -> Result<Option<Pts>> {
        let mut cx = self.checker(false);
        cx.type_of(term).map(|_| Pts::CUBE.get(cx.needs).copied())
    }

    /// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
    pub fn derive(&self, term: &Term) -> Result<Derivation> {
        let mut cx = self.checker(true);
        last_derivation(cx.type_of(term), cx.recorder.take())
    }

    /// Checks two terms, and says whether they have one type and are equal up to β, η and definitions.
    pub fn equivalent(&self, s: &Term, t: &Term) -> Result<bool> {
        self.checker(false).equivalent(s, t)
    }

    /// Checks a term, and gives its normal form, in which no definition is left.
    pub fn eval(&self, term: &Term) -> Result<Outcome> {
        self.check(term)?.eval()
    }

    /// The first step of a term, which is not checked, in normal order.
    pub fn step(&self, term: &Term) -> Result<Option<Step>> {
        self.steps_unchecked(term).next().transpose()
    }

    /// `x = t`: checks a term and names it. Gives the new variable.
    pub fn define(&mut self, name: impl Into<Name>, term: &Term) -> Result<Term> {
        let global = self.checker(false).definition(name.into(), term)?;
        Ok(self.0.language.add(global))
    }

    /// `x : A`: checks a type or a kind, and assumes a variable of it. Gives the new variable.
    pub fn assume(&mut self, name: impl Into<Name>, ty: &Term) -> Result<Term> {
        let global = self.checker(false).assumption(name.into(), ty)?;
        Ok(self.0.language.add(global))
    }
}
