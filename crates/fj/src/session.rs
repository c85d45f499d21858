//! A class table with its limits.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tapl_core::internal::raised_by;
use tapl_core::language::{self, Language, last_derivation};
use tapl_core::{Error, ErrorClass, Options, Result, Warning};

use crate::language::Fj;
use crate::text::Text;
use crate::typing::Checker;
use crate::{Class, ClassTable, Derivation, Outcome, Printer, Program, Step, Term, Type, Variable, group};

/// The classes so far, and the limits. Cloning is cheap.
///
/// A method that fails leaves the classes as they were. Each can fail with a `limit` error.
///
/// ```
/// let mut session = tapl_fj::session();
/// session.run("class Loop extends Object { Loop() { super(); } Loop go() { return this.go(); } }");
///
/// let session = session.with_limits(tapl_fj::Limits::new().with(tapl_fj::Limit::Fuel, 1_000));
/// let term = session.parse("new Loop().go()")?;
/// assert_eq!(session.typecheck(&term)?.to_string(), "Loop");
/// assert_eq!(session.eval(&term).unwrap_err().limit(), Some(tapl_fj::Limit::Fuel));
/// # Ok::<(), tapl_fj::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Session(pub(crate) language::Session<Fj>);

tapl_core::session_face!(Fj);

impl Session {
    /// A session with only `Object`, and the default limits.
    pub fn new() -> Self {
        Self(language::Session::new(Fj::new()))
    }

    /// The classes.
    pub fn table(&self) -> &ClassTable {
        &self.0.language.table
    }

    /// Reads a closed term.
    ///
    /// # Errors
    /// If the text is no term.
    pub fn parse(&self, source: &str) -> Result<Term> {
        Text::new(source, self.limits()).term(0)
    }

    /// Reads classes and then a term.
    ///
    /// # Errors
    /// If the text is no program.
    pub fn parse_program(&self, source: &str) -> Result<Program> {
        Text::new(source, self.limits()).program()
    }

    /// Checks classes, which may refer to each other in any order, and adds them all. Gives their warnings.
    ///
    /// # Errors
    /// The first error of a class that is itself at fault. Then none is added.
    pub fn declare_classes(&mut self, classes: &[Class]) -> Result<Vec<Warning>> {
        let before = self.table().names().len();
        let classes: Vec<_> = classes.iter().cloned().map(Arc::new).collect();
        let settings = (&Options::new(), &self.0.limits);
        let (reports, culprit) = group::declare(&mut self.0.language.table, &classes, &FxHashSet::default(), settings);
        if let Some(error) = culprit {
            self.0.language.table.truncate(before);
            return Err(error);
        }
        Ok(reports.into_iter().flat_map(|report| report.warnings).collect())
    }

    /// The type of a closed term.
    ///
    /// # Errors
    /// If the term is ill-typed.
    pub fn typecheck(&self, term: &Term) -> Result<Type> {
        self.typecheck_under(&[], term)
    }

    /// The type of a term whose free variables are these, outermost first.
    ///
    /// # Errors
    /// If the term is ill-typed, or the class of a variable is not declared.
    pub fn typecheck_under(&self, variables: &[Variable], term: &Term) -> Result<Type> {
        variables.iter().try_for_each(|variable| self.table().index(&variable.ty).map(drop))?;
        Checker::new(self.table(), self.limits(), false).type_under(variables.into(), term)
    }

    /// [Checks](Self::check) a term, and requires that it may stand where this class is expected.
    ///
    /// # Errors
    /// If the term is ill-typed, the class is not declared, or the term's type is no subclass of it.
    pub fn check_against(&self, term: &Term, expected: &str) -> Result<Checked> {
        let (checked, mut cx) = (self.check(term)?, Checker::new(self.table(), self.limits(), false));
        cx.fits(&checked.ty, &expected.into(), || "the term".into()).map_err(|error| error.at(term.span()))?;
        Ok(checked)
    }

    /// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
    ///
    /// # Errors
    /// If the checker gives up.
    pub fn derive(&self, term: &Term) -> Result<Derivation> {
        self.derivation(|cx| cx.type_under(Arc::default(), term).map(drop))
    }

    /// `C <: D`
    ///
    /// # Errors
    /// If a class is not declared.
    pub fn subtype(&self, c: &str, d: &str) -> Result<bool> {
        self.table().subtype(c, d)
    }

    /// `C ∨ D`: the least common superclass.
    ///
    /// # Errors
    /// If a class is not declared.
    pub fn join(&self, c: &str, d: &str) -> Result<Type> {
        self.table().join(c, d)
    }

    /// The derivation of `C <: D`, or the attempt at one.
    ///
    /// # Errors
    /// If a class is not declared.
    pub fn derive_subtype(&self, c: &str, d: &str) -> Result<Derivation> {
        self.derivation(|cx| cx.subtype(&c.into(), &d.into()).map(drop))
    }

    /// The derivation of `C OK`, with those of its methods.
    ///
    /// # Errors
    /// If the class has no declaration.
    pub fn derive_class(&self, class: &str) -> Result<Derivation> {
        self.table().index(class)?;
        let class =
            self.table().get(class).ok_or_else(|| Error::new(ErrorClass::Scope, "`Object` has no declaration"))?;
        self.derivation(|cx| cx.t_class(class))
    }

    fn derivation(&self, judge: impl FnOnce(&mut Checker<'_>) -> Result<()>) -> Result<Derivation> {
        let mut cx = Checker::new(self.table(), self.limits(), true);
        last_derivation(judge(&mut cx), cx.recorder.take())
    }

    /// Checks a term, then evaluates it.
    ///
    /// # Errors
    /// If the term is ill-typed, or a cast fails.
    pub fn eval(&self, term: &Term) -> Result<Outcome> {
        self.typecheck(term).and_then(|_| self.eval_unchecked(term))
    }

    /// Evaluates a term without checking it. An ill-typed one may end [blocked](crate::Ending::Blocked).
    ///
    /// # Errors
    /// If a cast fails.
    pub fn eval_unchecked(&self, term: &Term) -> Result<Outcome> {
        self.0.clone().eval_unchecked(term)
    }

    /// Takes one step of a term, which is not checked.
    ///
    /// # Errors
    /// If the step is a cast that fails.
    pub fn step(&self, term: &Term) -> Result<Option<Step>> {
        self.0.language.clone().step(term, &mut None, self.limits()).map_err(raised_by(term))
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Steps {
    /// Checks the term that has been reached. Preservation says that this is a subclass of the first type.
    ///
    /// # Errors
    /// If it is ill-typed, or the checker gives up.
    pub fn typecheck(&self) -> Result<Type> {
        self.0.session().check(self.term()).map(|checked| checked.ty)
    }
}
