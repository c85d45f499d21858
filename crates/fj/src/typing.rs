//! The typing of terms (TAPL figure 19-4).

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tapl_core::binding::with_stack;
use tapl_core::internal::{Budget, Recorder};
use tapl_core::language::Check;
use tapl_core::{Error, ErrorClass, Evidence, Limits, Name, Result, Warning};

use crate::print::Printer;
use crate::{Claim, ClassTable, Judgment, Term, TermForm, Variable};

/// One check of a term or a class.
pub(crate) struct Checker<'a> {
    pub(crate) table: &'a ClassTable,
    pub(crate) recorder: Recorder<Judgment>,
    pub(crate) warnings: Vec<Warning>,
    budget: Budget,
    /// `Γ`, outermost first.
    scope: Arc<[Variable]>,
    /// The types of the subterms seen under this `Γ`, by address, so that a shared one is checked once.
    known: FxHashMap<usize, Name>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(table: &'a ClassTable, limits: &Limits, recording: bool) -> Self {
        let (recorder, budget) = (Recorder::new(recording), Budget::checking(limits));
        Self { table, recorder, budget, warnings: Vec::new(), scope: Arc::default(), known: FxHashMap::default() }
    }

    /// `Γ ⊢ t : C`
    pub(crate) fn type_under(&mut self, scope: Arc<[Variable]>, term: &Term) -> Result<Name> {
        (self.scope, self.known) = (scope, FxHashMap::default());
        self.type_of(term)
    }

    fn type_of(&mut self, term: &Term) -> Result<Name> {
        if let Some(ty) = self.known.get(&term.address()).filter(|_| !self.recorder.is_on()) {
            return Ok(ty.clone());
        }
        self.budget.enter()?;
        self.recorder.open();
        let result = with_stack(|| match term.form() {
            TermForm::Var(index) => self.rule("T-Var", |cx| cx.t_var(*index)),
            TermForm::Field(t0, f) => self.rule("T-Field", |cx| cx.t_field(t0, f)),
            TermForm::Invoke(t0, m, ts) => self.rule("T-Invk", |cx| cx.t_invk(t0, m, ts)),
            TermForm::New(c, ts) => self.rule("T-New", |cx| cx.t_new(c, ts)),
            TermForm::Cast(c, t0) => self.t_cast(c, t0, term),
        });
        let conclusion = || Judgment {
            locals: self.scope.clone(),
            claim: Claim::Typing(term.clone(), result.as_ref().ok().cloned()),
        };
        self.recorder.close(result.is_ok(), conclusion);
        self.budget.leave();
        let ty = result.map_err(|error| error.at(term.span()))?;
        self.known.insert(term.address(), ty.clone());
        Ok(ty)
    }

    /// ```text
    ///  x : C ∈ Γ
    /// ───────────
    ///  Γ ⊢ x : C
    /// ```
    fn t_var(&self, index: usize) -> Result<Name> {
        let variable = self.scope.iter().rev().nth(index);
        let unbound = || Error::new(ErrorClass::Scope, format!("no variable has the index {index}"));
        variable.map(|x| x.ty.clone()).ok_or_else(unbound)
    }

    /// ```text
    ///  Γ ⊢ t₀ : C₀    fields(C₀) = C̄ f̄
    /// ─────────────────────────────────
    ///          Γ ⊢ t₀.fᵢ : Cᵢ
    /// ```
    fn t_field(&mut self, t0: &Term, f: &Name) -> Result<Name> {
        let c0 = self.type_of(t0)?;
        Ok(self.table.need_field(f, &c0).map_err(|error| error.with_found(evidence(&c0)))?.ty.clone())
    }

    /// ```text
    ///  Γ ⊢ t₀ : C₀    mtype(m, C₀) = D̄ → C    Γ ⊢ t̄ : C̄    C̄ <: D̄
    /// ────────────────────────────────────────────────────────────
    ///                      Γ ⊢ t₀.m(t̄) : C
    /// ```
    fn t_invk(&mut self, t0: &Term, m: &Name, ts: &[Term]) -> Result<Name> {
        let c0 = self.type_of(t0)?;
        let (ds, c) = self.table.mtype(m, &c0).map_err(|error| error.with_found(evidence(&c0)))?;
        self.arguments(ts, ds, || format!("`{c0}.{m}`"))?;
        Ok(c.clone())
    }

    /// ```text
    ///  fields(C) = D̄ f̄    Γ ⊢ t̄ : C̄    C̄ <: D̄
    /// ────────────────────────────────────────
    ///             Γ ⊢ new C(t̄) : C
    /// ```
    fn t_new(&mut self, c: &Name, ts: &[Term]) -> Result<Name> {
        self.arguments(ts, self.table.fields(c)?.map(Variable::ty), || format!("`new {c}`"))?;
        Ok(c.clone())
    }

    /// ```text
    ///     T-UCast                   T-DCast                              T-SCast
    ///  Γ ⊢ t₀ : D   D <: C    Γ ⊢ t₀ : D   C <: D   C ≠ D    Γ ⊢ t₀ : D   C ≮: D   D ≮: C   stupid warning
    /// ─────────────────────  ─────────────────────────────  ───────────────────────────────────────────────
    ///    Γ ⊢ (C) t₀ : C             Γ ⊢ (C) t₀ : C                          Γ ⊢ (C) t₀ : C
    /// ```
    fn t_cast(&mut self, c: &Name, t0: &Term, cast: &Term) -> Result<Name> {
        let d = self.type_of(t0)?;
        if self.table.subtype(&d, c)? {
            self.rule("T-UCast", |cx| cx.subtype(&d, c))?;
        } else if self.table.subtype(c, &d)? {
            self.rule("T-DCast", |cx| cx.subtype(c, &d))?;
        } else {
            self.recorder.name("T-SCast");
            let message = format!("stupid cast from `{d}` to `{c}`: neither is a subclass of the other");
            self.warnings.push(Warning::new(message, cast.span()));
        }
        Ok(c.clone())
    }

    /// The premises `Γ ⊢ t̄ : C̄` and `C̄ <: D̄`.
    fn arguments<'d>(
        &mut self,
        ts: &[Term],
        ds: impl ExactSizeIterator<Item = &'d Name>,
        callee: impl Fn() -> String,
    ) -> Result<()> {
        if ts.len() != ds.len() {
            let message = format!("{} takes {}, but is given {}", callee(), counted(ds.len(), "argument"), ts.len());
            return Err(Error::new(ErrorClass::Type, message));
        }
        for (position, (t, d)) in (1_usize..).zip(ts.iter().zip(ds)) {
            let c = self.type_of(t)?;
            self.fits(&c, d, || format!("argument {position} of {}", callee())).map_err(|error| error.at(t.span()))?;
        }
        Ok(())
    }

    /// The premise `C <: D`, where `C` is the type of `what`.
    pub(crate) fn fits(&mut self, c: &Name, d: &Name, what: impl FnOnce() -> String) -> Result<()> {
        if self.subtype(c, d)? {
            return Ok(());
        }
        let message = format!("{} has type `{c}`, which is not a subclass of `{d}`", what());
        let error = Error::new(ErrorClass::Type, message).with_expected(evidence(d)).with_found(evidence(c));
        Err(if self.table.subtype(d, c)? { error.with_help(format!("a downcast `({d})` would check")) } else { error })
    }

    /// `C <: D`. The table knows the answer, and the rules are followed only to record them.
    ///
    /// ```text
    ///  S-Refl            S-Extends                S-Trans
    ///            CT(C) = class C extends D    C <: D   D <: E
    /// ────────  ───────────────────────────  ─────────────────
    ///  C <: C             C <: D                  C <: E
    /// ```
    pub(crate) fn subtype(&mut self, c: &Name, d: &Name) -> Result<bool> {
        let holds = self.table.subtype(c, d)?;
        self.budget.charge(1)?;
        if !self.recorder.is_on() {
            return Ok(holds);
        }

        self.recorder.open();
        let result = match self.table.get(c).map(|class| &class.superclass) {
            _ if c == d => self.rule("S-Refl", |_| Ok(true)),
            Some(parent) if parent == d => self.rule("S-Extends", |_| Ok(true)),
            Some(parent) if holds => {
                self.rule("S-Trans", |cx| with_stack(|| Ok(cx.subtype(c, parent)? && cx.subtype(parent, d)?)))
            }
            _ => Ok(false),
        };
        self.recorder.close(matches!(result, Ok(true)), || Judgment::closed(Claim::Subtype(c.clone(), d.clone())));
        result
    }

    /// Applies the premises of the named rule.
    pub(crate) fn rule<T>(&mut self, name: &'static str, premises: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.recorder.name(name);
        premises(self).map_err(|error| error.in_rule(name))
    }
}

/// Runs a check, with its warnings, and its derivations if they are wanted.
pub(crate) fn judge<T>(
    table: &ClassTable,
    check: &mut Check<'_>,
    rules: impl FnOnce(&mut Checker<'_>) -> Result<T>,
) -> Result<T> {
    let mut cx = Checker::new(table, check.limits(), check.is_recording());
    let (result, printer) = (rules(&mut cx), Printer::new().styled(check.style()));
    cx.warnings.into_iter().for_each(|warning| check.warn(warning));
    check.explain(&result, &cx.recorder.take(), |judgment| printer.print(judgment)).and(result)
}

pub(crate) fn evidence(class: &Name) -> Evidence {
    Evidence::new(class.clone(), &**class)
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
