//! Runs that get stuck. Only small steps know what a stuck term looks like, so they do the run again.
//!
//! If it was long, the machine takes over each subterm that they are about to evaluate. Most give a value. One that
//! gets stuck is run once more, up to a late tail call of its own, and that call is read back for them to go on from.

use tapl_core::binding::Sort;
use tapl_core::internal::helped;
use tapl_core::{Calculus, Context, Limit, Limits, Result, Stepper, Term, TermForm};

use super::arguments::Given;
use super::constants::Constant;
use super::read::Reader;
use super::shapes::Question;
use super::{Attempt, Program, attempt};
use crate::strict::stops::TailCall;

/// A run with fewer calls than this is short.
const LONG: u64 = 10_000;
/// Help ends after so many short runs, or so many long ones that were stuck.
const SHORT_RUNS: usize = 2_000;
const WASTED_RUNS: usize = 16;

/// Evaluates a term that has got stuck on the machine after so many calls.
pub(super) fn again(
    calculus: Calculus,
    context: &mut Context,
    term: &Term,
    limits: &Limits,
    calls: u64,
) -> Result<Term> {
    let mut stepper = Stepper::new(calculus, context, limits);
    if calls < LONG {
        return stepper.run(term);
    }
    let (limits, mut short, mut wasted, mut fruitful) = (limits.clone(), 0, 0, 0);
    let helper = move |context: &mut Context, term: &Term| {
        if term.is_settled() || short > SHORT_RUNS || wasted > WASTED_RUNS {
            return Ok(None);
        }
        let Attempt { mut result, calls, last_stop } = attempt(calculus, context, term, &limits, Some(u64::MAX));
        short += usize::from(calls < LONG);
        wasted += usize::from(calls >= LONG && result.is_none());
        if result.is_none() && last_stop.is_some() {
            result = attempt(calculus, context, term, &limits, last_stop).result;
        }
        fruitful += if result.is_some() { calls } else { 0 };
        // A subterm that is stuck counts once for itself and again for its parts.
        limits.allow(Limit::Fuel, fruitful / 2)?;
        result.transpose()
    };
    helped(stepper, Box::new(helper)).run(term)
}

impl Program<'_> {
    /// The term for a call that is about to be made.
    pub(super) fn read_call(&self, reader: &mut Reader<'_>, call: &TailCall) -> Result<Option<Term>> {
        let Question::Apply(arguments) = self.tables.question(call.key) else { return Ok(None) };
        let mut term = reader.read(call.values[0])?;
        for given in arguments.given() {
            term = match given {
                Given::Constant(Constant::Term(argument)) => Term::app(term, argument),
                Given::Constant(Constant::Type(ty)) => Term::type_app(term, ty),
                Given::Local(sort, local, _) => match (sort, reader.read(call.values[local])?) {
                    (Sort::Term, argument) => Term::app(term, argument),
                    (_, holder) => {
                        let TermForm::Inert(ty) = holder.form() else { return Ok(None) };
                        Term::type_app(term, ty.clone())
                    }
                },
            };
        }
        Ok(Some(term))
    }
}
