//! `Γ ⊢ t : T`

use tapl_core::{Hint, Name, Result};

use super::expected::refusal;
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
    pub(super) fn type_of(&mut self, term: &Term) -> Result<Type> {
        match term.form() {
            TermForm::Let(..) => self.enclosed(term),
            _ => self.inference(term, None, |cx| cx.by_form(term)),
        }
    }

    /// One inference about a term, whose type `rule` gives.
    pub(super) fn inference(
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
            TermForm::Let(name, bound, body) => {
                let mut innermost = None;
                let shown = self.let_in(name, bound, |cx| cx.let_body(body, &mut innermost))?;
                Ok(innermost.unwrap_or(shown))
            }
            TermForm::Ascribe(term, ty) => self.rule("Ascribe", |cx| cx.ascribe(term, ty)),
        }
    }

    /// The outermost of a run of `let`s takes all their variables out of the `innermost` type in one pass.
    /// A derivation also shows a type for each of the others, which is what this gives.
    fn let_body(&mut self, body: &Term, innermost: &mut Option<Type>) -> Result<Type> {
        let TermForm::Let(name, bound, inner) = body.form() else {
            return self.type_of(body).inspect(|ty| *innermost = Some(ty.clone()));
        };
        let first = self.variables.len();
        self.inference(body, None, |cx| {
            let ty = cx.let_in(name, bound, |cx| cx.let_body(inner, innermost))?;
            if cx.recorder.is_on() { cx.avoid(&ty, first) } else { Ok(ty) }
        })
    }

    /// A term's own type is good even where it selects a member that can no longer be found.
    fn ascribe(&mut self, term: &Term, written: &Type) -> Result<Type> {
        let ty = self.opened(written);
        let Some(error) = refusal(self.well_formed(written))? else {
            return self.check(term, &ty, "the term").map(|()| ty);
        };
        let mark = self.recorder.mark();
        match self.enclosed(term) {
            Ok(own) if own == ty => Ok(ty),
            result => {
                self.recorder.rewind(mark);
                refusal(result.map(drop)).and(Err(error))
            }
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
        for has in [Self::has, Self::has_without_operands] {
            for &(ty, from, to) in if results.is_empty() { &signatures[..] } else { &[] } {
                let mark = self.recorder.mark();
                self.record_use(function, &x, ty)?;
                if has(self, &y, from)? {
                    results.insert(to.instantiate(&y));
                } else {
                    self.recorder.rewind(mark);
                }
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
    pub(super) fn let_in(
        &mut self,
        name: &Hint<Name>,
        bound: &Term,
        body: impl FnOnce(&mut Self) -> Result<Type>,
    ) -> Result<Type> {
        self.by("Let");
        let ty = self.type_of(bound)?;
        self.under(&name.0, ty, |cx, _| body(cx))
    }

    /// The variable that a term is, or else a new one that stands for it.
    fn operand(&mut self, term: &Term) -> Result<Term> {
        if term.form().is_variable() {
            return Ok(self.opened(term));
        }
        self.type_of(term).map(|ty| self.stand_in(term, ty))
    }

    pub(super) fn stand_in(&mut self, term: &Term, ty: Type) -> Term {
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
}
