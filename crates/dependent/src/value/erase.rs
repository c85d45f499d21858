//! Conversion on the lazy machine, which knows only the untyped calculus.
//!
//! Annotations go. A sort, `Π` and `Σ` become free variables, and a pair is Church's. Two terms of one type are
//! then convertible just if what is left of them is.

use rustc_hash::FxHashMap;
use tapl_core::binding::with_stack;
use tapl_core::internal::Edit;
use tapl_core::{Limit, Result, Side, Term as Untyped, TermForm as Form};

use super::{Difference, Graph, Reading};
use crate::context::Context;
use crate::{Binder, Term, TermForm};

impl Graph<'_> {
    pub(crate) fn on_machine(&mut self, here: Difference, fuel: u64) -> Result<Option<Difference>> {
        let Difference(s, t, depth) = here;
        let mut eraser = Eraser { from: self.context, to: tapl_core::Context::new(), named: FxHashMap::default() };
        let s = eraser.erase(&self.quote(s, depth, Reading::AsBuilt)?);
        let t = eraser.erase(&self.quote(t, depth, Reading::AsBuilt)?);
        self.charge()?;
        let limits = self.limits.clone().with(Limit::Fuel, fuel);
        let result = tapl_machine::internal::convertible_with_eta(&eraser.to, &s, &t, &limits);
        self.steps = self.steps.saturating_add(result.as_ref().map_or(fuel, |(_, steps)| *steps));
        let (equal, _) = result.map_err(|error| error.limit().map_or(error, |limit| self.limits.exceeded(limit)))?;
        Ok((!equal).then_some(here))
    }
}

struct Eraser<'a> {
    from: &'a Context,
    to: tapl_core::Context,
    named: FxHashMap<Constant, Untyped>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Constant {
    Sort(u8),
    Binder(Binder),
    Global(usize),
}

impl Eraser<'_> {
    fn erase(&mut self, term: &Term) -> Untyped {
        let (var, app) = (Untyped::var, |f: &Untyped, a: &Untyped| Untyped::new(Form::App(f.clone(), a.clone())));
        let abs = |body: &Untyped| Untyped::new(Form::Abs("x".into(), None, body.clone()));
        term.fold(|term, parts: Vec<Untyped>| match (term.form(), &parts[..]) {
            (TermForm::Sort(sort), _) => self.constant(Constant::Sort(sort.0)),
            (TermForm::Global(level, _), _) => self.constant(Constant::Global(*level)),
            (TermForm::Var(index), _) => var(*index),
            (TermForm::Bind(Binder::Lambda, ..), [_, body]) => abs(body),
            (TermForm::Bind(binder, ..), [a, b]) => app(&app(&self.constant(Constant::Binder(*binder)), a), &abs(b)),
            (TermForm::App(..), [function, argument]) => app(function, argument),
            (TermForm::Let(..), [bound, body]) => app(&abs(body), bound),
            (TermForm::Pair(..), [s, t, _]) => app(&app(&abs(&abs(&abs(&app(&app(&var(0), &var(2)), &var(1))))), s), t),
            (TermForm::Proj(side, _), [pair]) => app(pair, &abs(&abs(&var(usize::from(*side == Side::Left))))),
            (_, [ascribed, ..]) => ascribed.clone(),
            // A hole, which no checked term has.
            (_, []) => var(0),
        })
    }

    fn constant(&mut self, constant: Constant) -> Untyped {
        if let Some(term) = self.named.get(&constant) {
            return term.clone();
        }
        let value = if let Constant::Global(level) = constant { self.from.value(level) } else { None };
        let value = value.map(|value| with_stack(|| self.erase(value)));
        self.named.entry(constant).or_insert(self.to.define("c".into(), None, value)).clone()
    }
}
