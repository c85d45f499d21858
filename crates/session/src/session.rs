//! A calculus with its definitions and limits.

use tapl_core::internal::{Edit, findings, outcome, raised_by};
use tapl_core::{
    Bound, Calculus, Checker, Context, Derivation, Direction, Ending, Error, ErrorClass, Feature, Kind, Limits, Name,
    Outcome, Printer, Result, Step, Stepper, Term, Type,
};
use tapl_machine::internal as machine;
use tapl_syntax::internal::Reader;

use crate::{Checked, Steps};

/// A calculus with its definitions, its store and its limits. Cloning is cheap.
///
/// A method that fails leaves the definitions as they were. Each can fail with a `limit` error.
///
/// ```
/// use tapl_stlc::{Limit, Limits};
///
/// let mut session = tapl_stlc::session().with_limits(Limits::new().with(Limit::Fuel, 1_000));
/// session.define("cell", &session.parse("ref 1")?)?;
/// session.eval(&session.parse("cell := succ (!cell)")?)?;
/// assert_eq!(session.eval(&session.parse("!cell")?)?.to_string(), "2");
/// assert_eq!(session.eval(&session.parse("fix (λn:Nat. n)")?).unwrap_err().limit(), Some(Limit::Fuel));
/// # Ok::<(), tapl_stlc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Session {
    pub(crate) calculus: Calculus,
    pub(crate) context: Context,
    pub(crate) limits: Limits,
}

impl Session {
    /// A session with no definitions and the default limits.
    pub fn new(calculus: Calculus) -> Self {
        Self { calculus, context: Context::new(), limits: Limits::new() }
    }

    /// This session with other limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The definitions and the store.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// A printer that knows this session's names.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new().in_context(&self.context).with_limits(&self.limits)
    }

    /// A checker over this session's context, for judgments under local variables.
    pub fn checker(&self) -> Checker<'_> {
        Checker::new(self.calculus, &self.context, &self.limits)
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader::new(self.calculus, &self.context, &self.limits)
    }

    /// Reads a term, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no term of this calculus.
    pub fn parse(&self, source: &str) -> Result<Term> {
        self.reader().term(source)
    }

    /// Reads a type, with this session's names in scope.
    ///
    /// # Errors
    /// If the text is no type of this calculus.
    pub fn parse_type(&self, source: &str) -> Result<Type> {
        self.reader().ty(source)
    }

    /// Reads a kind.
    ///
    /// # Errors
    /// If the text is no kind.
    pub fn parse_kind(&self, source: &str) -> Result<Kind> {
        self.reader().kind(source)
    }

    /// The type of a term. A calculus without types checks scope alone, and answers `Dynamic`.
    ///
    /// # Errors
    /// If the term is ill-typed.
    pub fn typecheck(&self, term: &Term) -> Result<Type> {
        type_of(&mut self.checker(), term).map(|(_, ty)| ty)
    }

    /// Checks a term, to evaluate or step it without checking again.
    ///
    /// # Errors
    /// If the term is ill-typed.
    pub fn check(&self, term: &Term) -> Result<Checked> {
        let mut session = self.clone();
        let (term, ty) = session.learning(|cx| type_of(cx, term))?;
        Ok(Checked { session, term, ty })
    }

    /// [Checks](Self::check) a term, and requires that it may stand where this type is expected.
    /// Under inference, a name such as `A` in the type is an unknown, which the term may solve.
    ///
    /// # Errors
    /// If the term is ill-typed, the type is ill-formed, or the term's type does not fit it.
    pub fn check_against(&self, term: &Term, expected: &Type) -> Result<Checked> {
        let mut session = self.clone();
        let (term, ty) = session.learning(|cx| {
            let expected = cx.annotation(expected)?;
            let (term, found) = type_of(cx, term)?;
            cx.require("the term", &term, &found, &expected).map(|()| (term, cx.resolve(&found)))
        })?;
        Ok(Checked { session, term, ty })
    }

    /// The derivation of a term's type. If the term is ill-typed, it ends at the premise that fails.
    ///
    /// # Errors
    /// If the checker gives up.
    pub fn derive(&self, term: &Term) -> Result<Derivation> {
        self.derivation(|cx| cx.type_of(&mut term.clone()).map(drop))
    }

    /// The derivation of `S <: T`, or the attempt at one.
    ///
    /// # Errors
    /// If a type is ill-formed, or the two differ in kind.
    pub fn derive_subtype(&self, s: &Type, t: &Type) -> Result<Derivation> {
        self.need(Feature::Subtyping)?;
        comparable(&mut self.checker(), s, t)?;
        self.derivation(|cx| cx.fits(s, t).map(drop))
    }

    /// The derivation of a type's kind, or the attempt at one.
    ///
    /// # Errors
    /// If the checker gives up.
    pub fn derive_kind(&self, ty: &Type) -> Result<Derivation> {
        self.derivation(|cx| cx.kind_of(ty).map(drop))
    }

    fn derivation(&self, judge: impl FnOnce(&mut Checker<'_>) -> Result<()>) -> Result<Derivation> {
        let mut cx = self.checker().recording();
        match (judge(&mut cx), cx.take_derivations().pop()) {
            (Err(error), _) if error.class() == ErrorClass::Limit => Err(error),
            (_, Some(derivation)) => Ok(derivation),
            (_, None) => Err(Error::new(ErrorClass::Unsupported, "the checker recorded no derivation")),
        }
    }

    /// Checks a term, then evaluates it. What it does to the store lasts.
    ///
    /// # Errors
    /// If the term is ill-typed, or fails at run time.
    pub fn eval(&mut self, term: &Term) -> Result<Outcome> {
        let (term, _) = self.learning(|cx| type_of(cx, term))?;
        self.eval_unchecked(&term)
    }

    /// Evaluates a term without checking it. An ill-typed one may end [blocked](Ending::Blocked),
    /// or put in the store what later terms do not expect.
    ///
    /// # Errors
    /// If the term fails at run time.
    pub fn eval_unchecked(&mut self, term: &Term) -> Result<Outcome> {
        let result = machine::eval(self.calculus, &mut self.context, term, &self.limits).map_err(raised_by(term))?;
        Ok(self.outcome(result))
    }

    pub(crate) fn outcome(&mut self, term: Term) -> Outcome {
        let ending = Stepper::new(self.calculus, &mut self.context, &self.limits).ending(&term);
        outcome(term, ending, self.context.store().clone())
    }

    /// Takes one step of a term, which is not checked. What it does to the store lasts.
    ///
    /// # Errors
    /// If the term fails at run time.
    pub fn step(&mut self, term: &Term) -> Result<Option<Step>> {
        Stepper::new(self.calculus, &mut self.context, &self.limits).step(term).map_err(raised_by(term))
    }

    /// The steps of a term, which is not checked, on a copy of the store.
    pub fn steps_unchecked(&self, term: &Term) -> Steps {
        Steps { session: self.clone(), start: term.clone(), term: term.clone(), taken: 0, failed: false }
    }

    /// `x = t`: checks and evaluates a term, and names its value. Gives the new variable.
    ///
    /// # Errors
    /// If the term is ill-typed, fails at run time, or raises an exception.
    pub fn define(&mut self, name: impl Into<Name>, term: &Term) -> Result<Term> {
        let (term, _, scheme) = self.learning(|cx| scheme_of(cx, term))?;
        self.bind(name.into(), &term, scheme)
    }

    pub(crate) fn bind(&mut self, name: Name, term: &Term, scheme: Type) -> Result<Term> {
        let value = if self.calculus.strategy().is_lazy() { term.clone() } else { self.value_of(term)? };
        Ok(self.context.define(name, self.calculus.has(Feature::Types).then_some(scheme), Some(value)))
    }

    /// What a definition stands for.
    pub(crate) fn value_of(&mut self, term: &Term) -> Result<Term> {
        let outcome = self.eval_unchecked(term)?;
        if outcome.ending() == Ending::Exception {
            let message =
                format!("the definition ends in the exception `{}`", self.printer().limit(200).show(outcome.term()));
            return Err(Error::new(ErrorClass::Runtime, message).at(term.span()));
        }
        Ok(outcome.term().clone())
    }

    /// `x : T`: assumes a variable, or with `None` declares a free one of the untyped calculus. Gives the variable.
    ///
    /// # Errors
    /// If the type is ill-formed, or missing where one is needed.
    pub fn assume<'t>(&mut self, name: impl Into<Name>, ty: impl Into<Option<&'t Type>>) -> Result<Term> {
        let ty = match ty.into() {
            Some(ty) => Some(self.learning(|cx| cx.annotation(ty))?),
            None => self.need(Feature::FreeVariables).map(|()| None)?,
        };
        Ok(self.context.define(name.into(), ty, None))
    }

    /// `X`, `X <: T` or `X :: K`: declares a type variable, and gives it.
    ///
    /// # Errors
    /// If the bound is ill-formed.
    pub fn declare(&mut self, name: impl Into<Name>, bound: Bound) -> Result<Type> {
        self.need(Feature::BaseTypes)?;
        let kind = self.checker().check_bound(&bound)?;
        Ok(self.context.declare(name.into(), bound, kind, None))
    }

    /// `T = S`: names a type, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn abbreviate(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Type> {
        let (ty, kind) = self.learning(|cx| meaning(cx, ty))?;
        Ok(self.context.abbreviate(name.into(), &ty, kind))
    }

    /// `T :: K`
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn kind_of(&self, ty: &Type) -> Result<Kind> {
        self.checker().kind_of(ty)
    }

    /// The normal form of a type.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn normalize(&self, ty: &Type) -> Result<Type> {
        let mut cx = self.checker();
        cx.kind_of(ty).and_then(|_| cx.normalize(ty))
    }

    /// `S <: T`
    ///
    /// # Errors
    /// If the calculus has no subtyping, a type is ill-formed, or the two differ in kind.
    pub fn subtype(&self, s: &Type, t: &Type) -> Result<bool> {
        self.need(Feature::Subtyping)?;
        let mut cx = self.checker();
        comparable(&mut cx, s, t).and_then(|(s, t)| cx.fits(&s, &t))
    }

    /// Whether each type may stand for the other. Under inference, whether they unify.
    ///
    /// # Errors
    /// If a type is ill-formed, or the two differ in kind.
    pub fn equivalent(&self, s: &Type, t: &Type) -> Result<bool> {
        let mut cx = self.checker();
        comparable(&mut cx, s, t).and_then(|(s, t)| cx.equivalent(&s, &t))
    }

    /// `S ∨ T`: a common supertype, the least where there is one.
    ///
    /// # Errors
    /// As for [`subtype`](Self::subtype).
    pub fn join(&self, s: &Type, t: &Type) -> Result<Type> {
        self.need(Feature::Subtyping).and_then(|()| combine(&mut self.checker(), Direction::Up, s, t))
    }

    /// `S ∧ T`: a common subtype, the greatest where there is one.
    ///
    /// # Errors
    /// As for [`subtype`](Self::subtype).
    pub fn meet(&self, s: &Type, t: &Type) -> Result<Type> {
        self.need(Feature::Subtyping).and_then(|()| combine(&mut self.checker(), Direction::Down, s, t))
    }

    /// Whether two terms of a calculus without types are the same, or have the same normal form.
    ///
    /// # Errors
    /// If the calculus has types, or a term is ill-scoped. If a term has no normal form, a limit may be hit.
    pub fn convertible(&self, s: &Term, t: &Term) -> Result<bool> {
        if self.calculus.has(Feature::Types) {
            self.need(Feature::FreeVariables)?;
        }
        self.typecheck(s).and(self.typecheck(t))?;
        machine::convertible(self.calculus, &mut self.context.clone(), s, t, &self.limits)
    }

    fn need(&self, feature: Feature) -> Result<()> {
        tapl_core::internal::features(self.calculus).need(feature)
    }

    /// Runs a check, and if it succeeds keeps what it has learnt, such as the solutions of open unknowns.
    fn learning<T>(&mut self, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let mut cx = self.checker();
        let result = judge(&mut cx)?;
        let findings = findings(cx);
        self.context.learn(findings);
        Ok(result)
    }
}

/// The checked term and its type.
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &Term) -> Result<(Term, Type)> {
    let mut term = term.clone();
    let ty = cx.type_of(&mut term)?;
    Ok((term, cx.resolve(&ty)))
}

/// The checked term, its type, and the type to keep for it as a definition.
pub(crate) fn scheme_of(cx: &mut Checker<'_>, term: &Term) -> Result<(Term, Type, Type)> {
    let (term, ty) = type_of(cx, term)?;
    cx.generalize(&term, &ty).map(|scheme| (term, ty, scheme))
}

/// What a written type of any kind stands for, and its kind.
pub(crate) fn meaning(cx: &mut Checker<'_>, ty: &Type) -> Result<(Type, Kind)> {
    let kind = cx.kind_of(ty)?;
    Ok((if cx.has(Feature::Inference) { cx.annotation(ty)? } else { ty.clone() }, kind))
}

/// What two written types of one kind stand for.
pub(crate) fn comparable(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Result<(Type, Type)> {
    cx.quietly(|cx| {
        let (s, kind) = meaning(cx, s)?;
        cx.has_kind(t, &kind)?;
        Ok((s, meaning(cx, t)?.0))
    })
}

pub(crate) fn combine(cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Result<Type> {
    comparable(cx, s, t).and_then(|(s, t)| cx.combine(direction, &s, &t))
}
