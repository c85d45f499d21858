//! `Γ ⊢ t : T`, where `T` is given.

use tapl_core::{Error, ErrorClass, Result};

use super::{Checker, abstracted};
use crate::ty::INFERRED;
use crate::{Claim, Term, TermForm, Type, TypeForm};

/// The error of a check that has found no derivation. Any other error, such as a limit's, is passed on.
pub(super) fn refusal(result: Result<()>) -> Result<Option<Error>> {
    match result {
        Err(error) if error.class() == ErrorClass::Type => Ok(Some(error)),
        result => result.map(|()| None),
    }
}

impl Checker<'_> {
    /// Checks that a term has a type. `what` describes the term to the reader of an error.
    pub(super) fn check(&mut self, term: &Term, ty: &Type, what: &str) -> Result<()> {
        self.fit(term, ty, what, &mut None)
    }

    /// Tries the expected type inside the term, and then against the type that the term has from outside.
    /// If the term is well-typed but does not fit, `own` is left with its type, so that nothing is checked twice.
    fn fit(&mut self, term: &Term, ty: &Type, what: &str, own: &mut Option<Type>) -> Result<()> {
        let (first, mark) = (self.variables.len(), self.recorder.mark());
        let Some(error) = refusal(self.carry(term, ty, what, own))? else { return Ok(()) };
        let Some(inside) = own.take() else { return Err(error) };
        let outside = own.insert(self.avoid(&inside, first)?).clone();
        if outside == inside {
            return Err(error);
        }
        let recording = self.recorder.turn(false);
        let second = self.convert(term, outside, ty, what);
        self.recorder.turn(recording);
        if refusal(second)?.is_some() {
            return Err(error);
        }
        self.recorder.rewind(mark);
        if recording { self.subsume(term, ty, what, own) } else { Ok(()) }
    }

    /// Carries the expected type into `let`s and functions, where it can be shown while their variables are in scope.
    fn carry(&mut self, term: &Term, ty: &Type, what: &str, own: &mut Option<Type>) -> Result<()> {
        let checked = |result: Result<()>| result.map(|()| ty.clone());
        match (term.form(), ty.form()) {
            (TermForm::Let(name, bound, body), _) => {
                let rule = |cx: &mut Self| cx.let_in(name, bound, |cx| checked(cx.carry(body, ty, what, own)));
                self.inference(term, Some(ty), rule).map(drop)
            }
            (TermForm::Abs(name, written, body), TypeForm::All(_, from, to, _)) if self.opened(written) == *from => {
                let rule = |cx: &mut Self| {
                    cx.by("All-I");
                    cx.well_formed(written)?;
                    let location = cx.variables.len();
                    let result = cx.under(&name.0, from.clone(), |cx, x| {
                        cx.fit(body, &to.instantiate(&x), "the function's result", own)
                    });
                    let function = |to| TypeForm::All(name.clone(), from.clone(), abstracted(&to, location), INFERRED);
                    *own = own.take().filter(|_| result.is_err()).map(|to| function(to).into());
                    checked(result)
                };
                self.inference(term, Some(ty), rule).map(drop)
            }
            (form, _) if form.is_variable() => {
                let x = self.opened(term);
                *own = Some(self.type_of_variable(&x)?);
                self.require(term, &x, ty, what)
            }
            _ => self.subsume(term, ty, what, own),
        }
    }

    /// Checks `t : T` as `let x = t in x : T`, so that the rules for variables apply.
    fn subsume(&mut self, term: &Term, ty: &Type, what: &str, own: &mut Option<Type>) -> Result<()> {
        self.recorder.open();
        let result = match self.type_of(term) {
            Ok(found) if found != *ty => self.convert(term, own.insert(found).clone(), ty, what),
            result => {
                self.recorder.dissolve();
                return result.map(drop);
            }
        };
        self.conclude(result.is_ok(), |cx| Claim::Typing(cx.opened(term), Some(ty.clone())));
        result
    }

    /// The second premise of Sub, if that is enough, or else of Let.
    fn convert(&mut self, term: &Term, own: Type, ty: &Type, what: &str) -> Result<()> {
        let mark = self.recorder.mark();
        self.by("Sub");
        if self.subtype(&own, ty)? {
            return Ok(());
        }
        self.recorder.rewind(mark);
        self.by("Let");
        let x = self.stand_in(term, own);
        self.require(term, &x, ty, what)
    }

    /// Checks `x : T`, where `x` is `term` or stands for it.
    pub(super) fn require(&mut self, term: &Term, x: &Term, ty: &Type, what: &str) -> Result<()> {
        let mark = self.recorder.mark();
        if self.has(x, ty)? {
            return Ok(());
        }
        let blame = self.blame.take();
        self.recorder.rewind(mark);
        if self.has_by_bounds(x, ty)? || self.has_without_operands(x, ty)? {
            return Ok(());
        }
        if self.recorder.is_on() {
            // The attempt is made again, to be the one that the derivation shows.
            self.refuted.clear();
            self.has(x, ty)?;
        }
        Err(self.mismatch(what, &self.type_of_variable(x)?, ty, blame)?.at(term.span()))
    }
}
