//! The checker: it puts each question to the layers, and owns all state, so that layers have none.

mod bounds;
mod copies;
mod exposure;
mod flow;
mod kinding;
mod messages;
mod relate;
mod rule;
mod scope;
mod typing;
mod unknowns;

use std::any::{Any, TypeId};
use std::fmt;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
pub use rule::{Place, Rule};

use crate::binding::with_stack;
use crate::derivation::Recorder;
use crate::syntax::Features;
use crate::{
    Answer, Budget, Calculus, Claim, Context, Derivation, Feature, Judgment, Layer, Limits, Property, Result, Span,
    Type, Warning,
};

/// Runs the rules of a calculus on one command.
///
/// Rules get it as `cx`, and recurse through it. It keeps the variables in scope, the budget, the memos
/// and the derivation. To check a term, a `Session` is handier.
pub struct Checker<'a> {
    calculus: Calculus,
    features: Features,
    context: &'a Context,
    budget: Budget,
    scope: scope::Scope,
    recorder: Recorder<Judgment>,
    flow: flow::Flow,
    typing: typing::Memo,
    kinding: kinding::Memo,
    relations: relate::Memo,
    bounds: bounds::Memo,
    exposures: exposure::Memo,
    copies: copies::Memo,
    unknowns: unknowns::Unknowns,
    warnings: IndexSet<(String, Option<Span>), RandomState>,
    /// Whether a derivation leaves out the proof of what has been proved before.
    is_brief: bool,
    /// The type that `raise` carries, once a rule has asked for it.
    exception: Option<Type>,
    sees_witnesses: bool,
    states: Vec<(TypeId, Box<dyn Any>)>,
}

impl<'a> Checker<'a> {
    /// A checker with nothing in scope but the context.
    pub fn new(calculus: Calculus, context: &'a Context, limits: &Limits) -> Self {
        Self {
            calculus,
            features: crate::calculus::features(calculus),
            context,
            budget: Budget::checking(limits),
            scope: scope::Scope::default(),
            recorder: Recorder::new(false),
            flow: flow::Flow::default(),
            typing: typing::Memo::new(),
            kinding: kinding::Memo::default(),
            relations: relate::Memo::default(),
            bounds: bounds::Memo::default(),
            exposures: exposure::Memo::default(),
            copies: copies::Memo::default(),
            unknowns: unknowns::Unknowns::after(context),
            warnings: IndexSet::default(),
            is_brief: false,
            exception: None,
            sees_witnesses: false,
            states: Vec::new(),
        }
    }

    /// Makes it record derivations, for [`take_derivations`](Self::take_derivations).
    #[must_use]
    pub fn recording(mut self) -> Self {
        self.recorder.turn(true);
        self
    }

    /// The derivation of each judgment that has been asked for since the last call, whether or not it holds.
    pub fn take_derivations(&mut self) -> Vec<Derivation> {
        self.recorder.take()
    }

    /// Whether it records derivations.
    #[inline]
    pub fn is_recording(&self) -> bool {
        self.recorder.is_on()
    }

    /// Whether a judgment about types must be proved again, for the derivation to show it in full.
    fn spells_out(&self) -> bool {
        self.recorder.is_on() && !self.is_brief
    }

    /// Warns of something doubtful, and goes on. The command's report has the warning once, even if the check fails.
    pub fn warn(&mut self, message: impl Into<String>, span: impl Into<Option<Span>>) {
        self.warnings.insert((message.into(), span.into()));
    }

    /// What rules have [warned](Self::warn) of since the last call, in order.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        if self.warnings.is_empty() {
            return Vec::new();
        }
        self.warnings.drain(..).map(|(message, span)| Warning::new(message, span)).collect()
    }

    /// The calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// Whether the calculus has this feature.
    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    #[inline]
    fn is(&self, property: Property) -> bool {
        self.features.is(property)
    }

    /// The top-level context.
    pub fn context(&self) -> &'a Context {
        self.context
    }

    /// Answers by the rule of this name. The name goes into the derivation, and into an error.
    ///
    /// # Errors
    /// Those of `apply`.
    pub fn rule<T>(&mut self, name: &'static str, apply: impl FnOnce(&mut Self) -> Result<T>) -> Answer<T> {
        self.recorder.name(name);
        apply(self).map(Some).map_err(|error| error.in_rule(name))
    }

    /// A layer's own state, which lasts as long as this checker. It is found by its type.
    #[inline]
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        #[cold]
        fn add<T: Default + 'static>(states: &mut Vec<(TypeId, Box<dyn Any>)>) -> usize {
            states.push((TypeId::of::<T>(), Box::<T>::default()));
            states.len() - 1
        }
        let found = self.states.iter().position(|(id, _)| *id == TypeId::of::<T>());
        let position = found.unwrap_or_else(|| add::<T>(&mut self.states));
        self.states[position].1.downcast_mut().expect("a state is kept under its type")
    }

    /// The type that `raise` carries: `Nat`, unless the context has another.
    pub fn exception_type(&mut self) -> Type {
        self.exception.get_or_insert_with(|| self.context.exception_type().cloned().unwrap_or_else(Type::nat)).clone()
    }

    /// Charges the budget for work that a rule does by itself.
    ///
    /// # Errors
    /// If the budget has run out.
    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<()> {
        self.budget.charge(work as u64)
    }

    /// Runs one level of a recursion that a rule does by itself, within the budget and the stack.
    ///
    /// # Errors
    /// Those of `level`, or if the budget has run out.
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.budget.enter()?;
        let result = with_stack(|| Budget::bounded(self, |cx| &mut cx.budget, level));
        self.budget.leave();
        result
    }

    /// Does some work that is no premise of the rule, and so stays out of the derivation.
    pub fn quietly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_on = self.recorder.turn(false);
        let result = work(self);
        self.recorder.turn(was_on);
        result
    }

    /// The first answer that a layer gives.
    #[inline]
    fn ask<T>(&mut self, mut question: impl FnMut(&dyn Layer, &mut Self) -> Answer<T>) -> Answer<T> {
        for layer in self.calculus.asked() {
            if let Some(answer) = question(layer, self)? {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    #[inline]
    fn conclude(&mut self, holds: bool, claim: impl FnOnce() -> Claim) {
        self.conclude_as(holds, claim, Claim::clone);
    }

    /// `shown` gives the claim as a layer with a [sign](Layer::sign) for it has it printed.
    #[inline]
    fn conclude_as(&mut self, holds: bool, claim: impl FnOnce() -> Claim, shown: impl FnOnce(&Claim) -> Claim) {
        if self.recorder.is_on() {
            let claim = claim();
            let sign = self.calculus.asked().find_map(|layer| layer.sign(self, &claim));
            let shown = sign.map(|sign| Box::new((shown(&claim), sign)));
            self.recorder.close(holds, || Judgment { locals: self.scope.locals.clone(), claim, shown });
        }
    }
}

/// Makes a checker see the witness of each package that was opened at the top level.
/// A term that evaluation has produced needs this, for it may hold the package's contents.
pub fn seeing_witnesses(checker: Checker<'_>) -> Checker<'_> {
    Checker { sees_witnesses: true, ..checker }
}

/// Makes a checker record derivations that prove each judgment about large types once, and later only cite it.
/// In full they can be exponential in the size of types that share their parts.
pub fn recording_briefly(checker: Checker<'_>) -> Checker<'_> {
    Checker { is_brief: true, ..checker.recording() }
}

impl fmt::Debug for Checker<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Checker").field("calculus", &self.calculus).finish_non_exhaustive()
    }
}

pub use copies::instantiate;
pub use relate::forget_proofs;
pub use unknowns::{default_of, findings, has_defaults, set_default};
