//! From values back to terms.

use tapl_core::binding::with_stack;
use tapl_core::{Hint, Result};

use super::{Graph, Shape, Value};
use crate::{Binder, Term, TermForm};

/// How much of a value is reduced as it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reading {
    AsBuilt,
    /// All but the definitions.
    Folded,
    Normal,
}

impl Graph<'_> {
    /// A value as a term under `depth` binders. What is shared stays shared.
    pub(crate) fn quote(&mut self, value: Value, depth: u32, reading: Reading) -> Result<Term> {
        let mut value = if reading == Reading::Normal { self.force(value)? } else { value };
        while reading == Reading::Folded && self.cell(value).reduces && self.definition(value).is_none() {
            value = self.step(value)?;
        }
        if let Some(term) = self.memo.quoted.get(&(value, depth, reading)) {
            return Ok(term.clone());
        }
        self.charge()?;
        self.budget.enter()?;
        let form = with_stack(|| self.form(value, depth, reading));
        self.budget.leave();
        let term = Term::new(form?);
        self.memo.quoted.insert((value, depth, reading), term.clone());
        Ok(term)
    }

    /// A type as a reader wants it: with its definitions folded, and without redexes if they take little work.
    pub(crate) fn tidy(&mut self, value: Value, depth: u32) -> Result<Term> {
        let folded = self.within(20_000, |graph| graph.quote(value, depth, Reading::Folded))?;
        folded.map_or_else(|| self.quote(value, depth, Reading::AsBuilt), Ok)
    }

    fn form(&mut self, value: Value, depth: u32, reading: Reading) -> Result<TermForm> {
        let (shape, context) = (self.shape(value), self.context);
        let mut part = |value| self.quote(value, depth, reading);
        Ok(match shape {
            Shape::Global(level) => context.variable(level as usize),
            Shape::Sort(sort) => TermForm::Sort(sort),
            Shape::Var(level) => TermForm::Var(depth.saturating_sub(level + 1) as usize),
            Shape::App(function, argument) => TermForm::App(part(function)?, part(argument)?),
            Shape::Proj(side, pair) => TermForm::Proj(side, part(pair)?),
            Shape::Pair(first, second, ty) => TermForm::Pair(part(first)?, part(second)?, part(ty)?),
            _ => {
                let (binder, x) = self.binder(value).map_or((Binder::Pi, "_".into()), |(it, x)| (it, x.clone()));
                let (domain, variable) = (self.domain(value)?, self.make(Shape::Var(depth)));
                let (domain, body) = (self.quote(domain, depth, reading)?, self.open(value, variable)?);
                TermForm::Bind(binder, Hint(x), domain, self.quote(body, depth + 1, reading)?)
            }
        })
    }
}
