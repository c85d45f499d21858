//! A calculus with its definitions and limits.

use tapl_core::internal::{Edit, raised_by, seeing_witnesses};
use tapl_core::language::{Check, Language, last_derivation};
use tapl_core::{
    Bound, Calculus, Checker, Context, Derivation, Direction, Feature, Kind, Name, Options, Outcome, Printer, Report,
    Result, Step, Store, Term, Type,
};
use tapl_syntax::internal::Reader;

use crate::lambda::{Inner, Lambda, combine, comparable, meaning, scheme_of, type_of};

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
pub struct Session(Inner);

tapl_core::session_face!(Lambda);

impl Session {
    /// A session with no definitions and the default limits.
    pub fn new(calculus: Calculus) -> Self {
        Self(Inner::new(Lambda { calculus, context: Context::new() }))
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.0.language.calculus
    }

    /// The definitions and the store.
    pub fn context(&self) -> &Context {
        &self.0.language.context
    }

    /// A checker over this session's context, for judgments under local variables.
    pub fn checker(&self) -> Checker<'_> {
        self.0.language.checker(self.limits())
    }

    fn reader(&self) -> Reader<'_> {
        self.0.language.reader(self.limits())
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

    /// [Checks](Self::check) a term, and requires that it may stand where this type is expected.
    /// Under inference, a name such as `A` in the type is an unknown, which the term may solve.
    ///
    /// # Errors
    /// If the term is ill-typed, the type is ill-formed, or the term's type does not fit it.
    pub fn check_against(&self, term: &Term, expected: &Type) -> Result<Checked> {
        let mut session = self.clone();
        let (term, ty, warnings) = session.learning(|cx| {
            let expected = cx.annotation(expected)?;
            let mut term = term.clone();
            cx.expect(&mut term, &expected);
            let (term, found) = type_of(cx, &term)?;
            cx.require("the term", &term, &found, &expected).map(|()| (term, cx.resolve(&found), cx.take_warnings()))
        })?;
        Ok(Checked { session, term, ty, warnings })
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
        last_derivation(judge(&mut cx), cx.take_derivations())
    }

    /// Checks a term, then evaluates it. What it does to the store lasts.
    ///
    /// # Errors
    /// If the term is ill-typed, or fails at run time.
    pub fn eval(&mut self, term: &Term) -> Result<Outcome> {
        let (term, _) = self.learning(|cx| type_of(cx, term))?;
        self.eval_unchecked(&term)
    }

    /// Evaluates a term without checking it. An ill-typed one may end [blocked](tapl_core::Ending::Blocked),
    /// or put in the store what later terms do not expect.
    ///
    /// # Errors
    /// If the term fails at run time.
    pub fn eval_unchecked(&mut self, term: &Term) -> Result<Outcome> {
        self.0.eval_unchecked(term)
    }

    /// Takes one step of a term, which is not checked. What it does to the store lasts.
    ///
    /// # Errors
    /// If the term fails at run time.
    pub fn step(&mut self, term: &Term) -> Result<Option<Step>> {
        self.0.language.step(term, &mut (), &self.0.limits).map_err(raised_by(term))
    }

    /// `x = t`: checks and evaluates a term, and names its value. Gives the new variable.
    ///
    /// # Errors
    /// If the term is ill-typed, fails at run time, or raises an exception.
    pub fn define(&mut self, name: impl Into<Name>, term: &Term) -> Result<Term> {
        let (term, _, scheme) = self.learning(|cx| scheme_of(cx, term))?;
        self.0.language.bind(name.into(), &term, scheme, &self.0.limits)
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
        Ok(self.0.language.context.define(name.into(), ty, None))
    }

    /// `X`, `X <: T` or `X :: K`: declares a type variable, and gives it.
    ///
    /// # Errors
    /// If the bound is ill-formed.
    pub fn declare(&mut self, name: impl Into<Name>, bound: Bound) -> Result<Type> {
        self.need(Feature::BaseTypes)?;
        let kind = self.checker().check_bound(&bound)?;
        Ok(self.0.language.context.declare(name.into(), bound, kind, None))
    }

    /// `T = S`: names a type, and gives it.
    ///
    /// # Errors
    /// If the type is ill-formed.
    pub fn abbreviate(&mut self, name: impl Into<Name>, ty: &Type) -> Result<Type> {
        let (ty, kind) = self.learning(|cx| meaning(cx, ty))?;
        Ok(self.0.language.context.abbreviate(name.into(), &ty, kind))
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
        self.0.language.convertible(s, t, self.limits())
    }

    fn need(&self, feature: Feature) -> Result<()> {
        tapl_core::internal::features(self.calculus()).need(feature)
    }

    /// Runs a check, and if it succeeds keeps what it has learnt, such as the solutions of open unknowns.
    fn learning<T>(&mut self, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let Inner { language, limits, .. } = &mut self.0;
        Check::run(&Options::new(), limits, &mut Report::default(), |check| language.judge(check, true, judge))
    }
}

impl Steps {
    /// The context, with the store that has been reached.
    pub fn context(&self) -> &Context {
        &self.0.session().language.context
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
        let Inner { language, limits, .. } = self.0.session();
        type_of(&mut seeing_witnesses(language.checker(limits)), self.term()).map(|(_, ty)| ty)
    }
}
