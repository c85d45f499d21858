//! The wording of the type errors.

use tapl_core::{Error, ErrorClass, Evidence, Name, Result};

use super::Checker;
use crate::value::{Difference, Graph, Value};
use crate::{Printer, Pts, Sort, Term};

/// The bytes of one term in a message.
const SHOWN: u64 = 400;

/// How many of the innermost variables a hole shows.
const LOCALS_SHOWN: usize = 40;

pub(super) fn error(message: String) -> Error {
    Error::new(ErrorClass::Type, message)
}

pub(super) fn no_rule(pts: Pts, domain: Sort, body: Sort) -> Error {
    let error = error(format!("{pts} has no rule ({domain}, {body})"));
    let inhabitant = |sort| if sort == Sort::STAR { "a term" } else { "a type" };
    match Pts::COC.rule(domain, body) {
        Some(_) => error
            .with_note(format!("so {} cannot depend on {}", inhabitant(body), inhabitant(domain)))
            .with_help("the system `coc` has that rule"),
        None => error,
    }
}

impl Checker<'_> {
    /// A term under the first `length` locals, and then under further binders.
    fn text(&self, term: &Term, length: usize, binders: impl Iterator<Item = Name>) -> String {
        let reach = term.reach().of(tapl_core::binding::Sort::Term);
        let first = self.locals.len().saturating_sub(LOCALS_SHOWN).min(length.saturating_sub(reach));
        let names = self.locals[first..length].iter().map(|(name, ..)| name.clone()).chain(binders);
        Printer::new().in_context(self.graph.context).unicode(self.unicode).limit(SHOWN).under(names).show(term)
    }

    /// A value under `depth` variables, of which a comparison has opened those past `Γ`.
    fn evidence_under(&mut self, value: Value, depth: u32) -> Result<Evidence> {
        let (opened, length) = (self.depth()..depth, self.locals.len());
        let term = self.graph.tidy(value, depth.max(opened.start))?;
        let term = self.among_locals(&term, self.places.len() + opened.len(), length + opened.len());
        let names = opened.map(|level| self.graph.opened.get(&level).cloned().unwrap_or_else(|| "x".into()));
        Ok(Evidence::new(term.clone(), self.text(&term, length, names)))
    }

    fn evidence(&mut self, value: Value) -> Result<Evidence> {
        self.evidence_under(value, self.depth())
    }

    pub(super) fn mismatch(&mut self, expected: Value, found: Value, parts: Difference) -> Result<Error> {
        let Difference(s, t, depth) = parts;
        let (expected, found) = (self.evidence(expected)?, self.evidence(found)?);
        let (s, t) = (self.evidence_under(s, depth)?.to_string(), self.evidence_under(t, depth)?.to_string());
        let mut error = error(format!("expected `{expected}`, found `{found}`"));
        if (&s, &t) != (&found.to_string(), &expected.to_string()) {
            error = error.with_note(format!("they differ where `{t}` is expected and `{s}` is found"));
        }
        Ok(error.with_expected(expected).with_found(found))
    }

    pub(super) fn misused(&mut self, what: &str, found: Value) -> Result<Error> {
        let found = self.evidence(found)?;
        Ok(error(format!("expected {what}, found a term of type `{found}`")).with_found(found))
    }

    pub(super) fn no_sigma(&mut self, ty: Value) -> Result<Error> {
        let found = self.evidence(ty)?;
        Ok(error(format!("the type of a pair is a `Sigma`, and `{found}` is not one")).with_found(found))
    }

    pub(super) fn too_high(&mut self, body: &Term, ty: Value) -> Error {
        let explain = |ty| error(format!("the type of this function would end in `{ty}`, which has no type"));
        self.evidence(ty).map_or_else(|error| error, explain).at(body.span())
    }

    pub(super) fn hole(&mut self, goal: Option<Value>) -> Result<Error> {
        let mut error = match goal.map(|goal| self.evidence(goal)).transpose()? {
            Some(goal) => error(format!("this hole needs a term of type `{goal}`")).with_expected(goal),
            None => error("the type of this hole is not known".into()).with_help("ascribe one, as in `? as A`"),
        };
        self.met_hole = true;
        let hidden = self.locals.len().saturating_sub(LOCALS_SHOWN);
        if hidden > 0 {
            error = error.with_note(format!("{hidden} outer variables are not shown"));
        }
        for (place, local) in self.context(Graph::tidy)?.into_iter().enumerate().skip(hidden) {
            let text = |term, length| self.text(term, length, std::iter::empty());
            let (variable, ty) = (crate::TermForm::Var(0).into(), text(&local.ty, place));
            let value = local.value.as_ref().map(|value| format!(" = {}", text(value, place))).unwrap_or_default();
            error = error.with_note(format!("{} : {ty}{value}", text(&variable, place + 1)));
        }
        Ok(error)
    }
}
