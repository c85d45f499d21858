//! `Γ ⊢ t : T`

use tapl_core::{Hint, Name, Result};

use super::lookup::Types;
use super::{Checker, Key, abstracted};
use crate::term::is_open;
use crate::ty::INFERRED;
use crate::{Claim, Term, TermForm, Type, TypeForm, ty};

impl Checker<'_> {
    /// The type of a term, with no mention of the variables that checking it has made.
    pub(super) fn enclosed(&mut self, term: &Term) -> Result<Type> {
        let first = self.variables.len();
        self.inference(term, None, |cx| cx.by_form(term).and_then(|ty| cx.avoid(&ty, first)))
    }

    /// The type of a term. It may mention variables that stand for the term's operands.
    fn type_of(&mut self, term: &Term) -> Result<Type> {
        match term.form() {
            TermForm::Let(..) => self.enclosed(term),
            _ => self.inference(term, None, |cx| cx.by_form(term)),
        }
    }

    /// One inference about a term, whose type `rule` gives.
    fn inference(
        &mut self,
        term: &Term,
        wanted: Option<&Type>,
        rule: impl FnOnce(&mut Self) -> Result<Type>,
    ) -> Result<Type> {
        self.recorder.open();
        let result = self.deeper(rule);
        self.conclude(result.is_ok(), |cx| Claim::Typing(cx.opened(term), result.as_ref().ok().or(wanted).cloned()));
        result.map_err(|error| error.at(term.span()))
    }

    fn by_form(&mut self, term: &Term) -> Result<Type> {
        match term.form() {
            TermForm::Var(_) | TermForm::Global(..) | TermForm::Loc(_) => {
                self.rule("Var", |cx| cx.type_of_variable(&cx.opened(term)))
            }
            TermForm::Nat(_) => self.rule("Nat-I", |_| Ok(ty::nat())),
            TermForm::Abs(name, from, body) => self.rule("All-I", |cx| cx.all_i(name, from, body)),
            TermForm::App(function, argument) => self.rule("All-E", |cx| cx.all_e(function, argument)),
            TermForm::New(name, ty, defs) => self.rule("{}-I", |cx| cx.object_i(name, ty.as_ref(), defs)),
            TermForm::Select(object, label) => self.rule("{}-E", |cx| cx.object_e(object, label)),
            TermForm::Let(name, bound, body) => self.let_in(name, bound, |cx| {
                // The outermost of a run of `let`s takes all their variables out of the type in one pass.
                if cx.recorder.is_on() { cx.type_of(body) } else { cx.inference(body, None, |cx| cx.by_form(body)) }
            }),
            TermForm::Ascribe(term, ty) => self.rule("Ascribe", |cx| {
                let ty = cx.annotation(ty)?;
                cx.check(term, &ty, "the term").map(|()| ty)
            }),
        }
    }

    pub(super) fn rule<T>(&mut self, name: &'static str, premises: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.by(name);
        premises(self).map_err(|error| error.in_rule(name))
    }

    /// ```text
    ///       Γ, x: T ⊢ t : U
    /// ─────────────────────────── All-I
    /// Γ ⊢ λ(x: T) t : ∀(x: T) U
    /// ```
    fn all_i(&mut self, name: &Hint<Name>, from: &Type, body: &Term) -> Result<Type> {
        let from = self.annotation(from)?;
        let location = self.variables.len();
        let to = self.under(&name.0, from.clone(), |cx, _| cx.enclosed(body))?;
        Ok(TypeForm::All(name.clone(), from, abstracted(&to, location), INFERRED).into())
    }

    /// ```text
    /// Γ ⊢ x : ∀(z: S) T    Γ ⊢ y : S
    /// ────────────────────────────── All-E
    ///      Γ ⊢ x y : [z := y]T
    /// ```
    /// If several of the function's types take the argument, the result has the type that each gives.
    fn all_e(&mut self, function: &Term, argument: &Term) -> Result<Type> {
        let (x, types) = self.operand_with(function, &Key::Function)?;
        let signatures = types.iter().filter_map(|ty| match ty.form() {
            TypeForm::All(_, from, to, _) => Some((ty, from, to)),
            _ => None,
        });
        let signatures: Vec<_> = signatures.collect();
        if let [(ty, from, to)] = signatures[..] {
            self.record_use(function, &x, ty)?;
            if !is_open(to) {
                return self.check(argument, from, "the argument").map(|()| to.clone());
            }
            let y = self.operand(argument)?;
            return self.require(argument, &y, from, "the argument").map(|()| to.instantiate(&y));
        }
        let (y, mut results) = (self.operand(argument)?, Types::default());
        for &(ty, from, to) in &signatures {
            let mark = self.recorder.mark();
            self.record_use(function, &x, ty)?;
            if self.has(&y, from)? {
                results.insert(to.instantiate(&y));
            } else {
                self.recorder.rewind(mark);
            }
        }
        if let (Some(&(ty, from, to)), true) = (signatures.first(), results.is_empty()) {
            self.record_use(function, &x, ty)?;
            let note = format!("none of the function's {} types takes it", signatures.len());
            self.require(argument, &y, from, "the argument").map_err(|error| error.with_note(note))?;
            results.insert(to.instantiate(&y));
        }
        Ok(ty::intersection(results))
    }

    /// ```text
    /// Γ ⊢ x : {a: T}
    /// ────────────── {}-E
    ///  Γ ⊢ x.a : T
    /// ```
    /// If the object has several types for the field, the result has each.
    fn object_e(&mut self, object: &Term, label: &Name) -> Result<Type> {
        let (x, fields) = self.operand_with(object, &Key::Field(label.clone()))?;
        fields.iter().try_for_each(|field| self.record_use(object, &x, field))?;
        Ok(ty::intersection(fields.iter().filter_map(|field| match field.form() {
            TypeForm::Field(_, ty, _) => Some(ty.clone()),
            _ => None,
        })))
    }

    /// ```text
    /// Γ ⊢ t : T    Γ, x: T ⊢ u : U    x ∉ fv(U)
    /// ───────────────────────────────────────── Let
    ///          Γ ⊢ let x = t in u : U
    /// ```
    /// The caller sees to the side condition.
    fn let_in(
        &mut self,
        name: &Hint<Name>,
        bound: &Term,
        body: impl FnOnce(&mut Self) -> Result<Type>,
    ) -> Result<Type> {
        self.by("Let");
        let ty = self.type_of(bound)?;
        self.under(&name.0, ty, |cx, _| body(cx))
    }

    /// Checks that a term has a type. The type is carried into `let`s and functions, where it can be shown
    /// while their variables are in scope. `what` describes the term to the reader of an error.
    pub(super) fn check(&mut self, term: &Term, ty: &Type, what: &str) -> Result<()> {
        let checked = |result: Result<()>| result.map(|()| ty.clone());
        match (term.form(), ty.form()) {
            (TermForm::Let(name, bound, body), _) => {
                let rule = |cx: &mut Self| cx.let_in(name, bound, |cx| checked(cx.check(body, ty, what)));
                self.inference(term, Some(ty), rule).map(drop)
            }
            (TermForm::Abs(name, written, body), TypeForm::All(_, from, to, _)) if self.opened(written) == *from => {
                let result = |cx: &mut Self, x| cx.check(body, &to.instantiate(&x), "the function's result");
                let rule = |cx: &mut Self| {
                    cx.by("All-I");
                    cx.well_formed(written)?;
                    checked(cx.under(&name.0, from.clone(), result))
                };
                self.inference(term, Some(ty), rule).map(drop)
            }
            (form, _) if form.is_variable() => self.require(term, &self.opened(term), ty, what),
            _ => self.subsume(term, ty, what),
        }
    }

    /// Checks `t : T` as `let x = t in x : T`, so that the rules for variables apply.
    fn subsume(&mut self, term: &Term, ty: &Type, what: &str) -> Result<()> {
        self.recorder.open();
        let result = match self.type_of(term) {
            Ok(own) if own != *ty => self.convert(term, own, ty, what),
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

    /// The variable that a term is, or else a new one that stands for it.
    fn operand(&mut self, term: &Term) -> Result<Term> {
        if term.form().is_variable() {
            return Ok(self.opened(term));
        }
        self.type_of(term).map(|ty| self.stand_in(term, ty))
    }

    fn stand_in(&mut self, term: &Term, ty: Type) -> Term {
        self.operands.insert(self.variables.len(), term.clone());
        self.fresh(&"it".into(), ty)
    }

    /// An operand, with its types of one form, of which it must have some.
    fn operand_with(&mut self, term: &Term, key: &Key) -> Result<(Term, super::Found)> {
        let x = self.operand(term)?;
        let found = self.lookup(&x, key)?;
        if found.is_empty() { Err(self.lacks(&x, key)?) } else { Ok((x, found)) }
    }

    /// Records that an operand has a type, unless the operand's own derivation ends in just that.
    fn record_use(&mut self, term: &Term, x: &Term, ty: &Type) -> Result<()> {
        if term.form().is_variable() || self.type_of_variable(x)? != *ty { self.record_lookup(x, ty) } else { Ok(()) }
    }

    /// Checks `x : T`, where `x` is `term` or stands for it.
    fn require(&mut self, term: &Term, x: &Term, ty: &Type, what: &str) -> Result<()> {
        let mark = self.recorder.mark();
        if self.has(x, ty)? {
            return Ok(());
        }
        let blame = self.blame.take();
        self.recorder.rewind(mark);
        if self.has_by_bounds(x, ty)? {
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
