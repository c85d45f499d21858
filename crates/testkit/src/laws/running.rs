//! The laws of evaluation.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use tapl_core::internal::features;
use tapl_core::{
    Calculus, Checker, Context, Ending, ErrorClass, Feature, Layer, Limit, Outcome, PatternForm, Property, Result,
    Stepper, Strategy, Term, TermForm, Type, TypeForm,
};
use tapl_machine::internal::with_tiny_heap;
use tapl_session::{Session, Steps};

use super::require::{if_checked, keeps_type, require};
use crate::cases::{Program, Run, STEPS, session};
use crate::places::contains;
use crate::redex::contractions;
use crate::runner::Verdict;

/// A well-typed term is a value or an exception, or takes a step, and so on at every step (TAPL 9.3.5, 14.1.2).
/// It may also end in an error of class `runtime`, as `head nil` does, or wait on an `inert`.
///
/// # Errors
/// If the law fails.
pub fn progress(program: &Program) -> Verdict {
    if_checked(program, |checked| {
        let run = program.run(checked);
        match (&run.end, run.states.last()) {
            (Some(Ok(end)), Some(last))
                if end.ending() == Ending::Blocked && program.calculus().has(Feature::Types) =>
            {
                require!(waits_on_inert(program.calculus(), last), "`{end}` is stuck");
            }
            (Some(Err(error)), _) => require!(error.class() == ErrorClass::Runtime, "a step fails: {error}"),
            _ => {}
        }
        Ok(())
    })
}

/// Whether a term would take a step, if each `inert` in it did.
fn waits_on_inert(calculus: Calculus, state: &Steps) -> bool {
    let stepping = Term::pred(Term::nat(0));
    let term = state.term().rewrite(|t: &Term, _| matches!(t.form(), TermForm::Inert(_)).then(|| stepping.clone()));
    matches!(Stepper::new(calculus, &mut state.context().clone(), session(calculus).limits()).step(&term), Ok(Some(_)))
}

/// Every step keeps the term's type, and each cell keeps the type that the store typing gives it (TAPL 13.5.3).
///
/// # Errors
/// If the law fails.
pub fn preservation(program: &Program) -> Verdict {
    let calculus = program.calculus();
    if_checked(program, |checked| {
        let states = &program.run(checked).states;
        (1..).zip(states.iter().zip(&states[1..])).try_for_each(|(i, (before, after))| {
            keeps_type(calculus, || format!("after step {i}, `{}`", after.term()), after.typecheck(), checked.ty())?;
            store_is_typed(calculus, before.context(), after.context())
        })
    })
}

/// `Σ ⊢ μ`, for the cells that have changed, and `Σ` only grows.
fn store_is_typed(calculus: Calculus, before: &Context, after: &Context) -> Verdict {
    let (old, new) = (before.store(), after.store());
    new.values().enumerate().try_for_each(|(l, value)| {
        require!(l >= old.len() || old.type_of(l) == new.type_of(l), "the type of location {l} has changed");
        let Some(ty) = new.type_of(l).filter(|_| old.get(l) != Some(value)) else { return Ok(()) };
        let found = Checker::new(calculus, after, session(calculus).limits()).type_of(&mut value.clone());
        keeps_type(calculus, || format!("`{value}`, at location {l},"), found, ty)
    })
}

/// A term has one next step at most (TAPL 3.5.4): where two layers have a rule for it they agree,
/// so the order of the layers does not matter. Unless the strategy looks inside values, a value takes no step.
///
/// # Errors
/// If the law fails.
pub fn determinism(program: &Program) -> Verdict {
    let (calculus, reversed) = (program.calculus(), reversed(program.calculus()));
    let enters_values = matches!(calculus.strategy(), Strategy::Normal | Strategy::Applicative);
    if_checked(program, |checked| {
        let run = program.run(checked);
        run.states.iter().zip(&run.states[1..]).try_for_each(|(before, after)| {
            let (term, mut context) = (before.term(), before.context().clone());
            let mut stepper = Stepper::new(reversed, &mut context, &tapl_core::Limits::new());
            require!(enters_values || !stepper.is_value(term), "the value `{term}` takes a step");
            let other = stepper.step(term)?.map_or_else(|| term.clone(), |step| step.after().clone());
            let agree = other == *after.term() && context.store() == after.context().store();
            require!(agree, "`{term}` steps to `{}`, and by another rule to `{other}`", after.term());
            Ok(())
        })
    })
}

/// The calculus whose steps are tried in the opposite order. A calculus holds its layers for ever, so it is made once.
fn reversed(calculus: Calculus) -> Calculus {
    /// A layer of which only the steps are left.
    struct StepsOf(&'static dyn Layer);
    impl Layer for StepsOf {
        fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> tapl_core::Answer<tapl_core::Reduction> {
            self.0.step(ev, term)
        }
    }
    type Layers = &'static [&'static dyn Layer];
    static MADE: LazyLock<Mutex<HashMap<(usize, usize), Layers>>> = LazyLock::new(Mutex::default);
    let layers = calculus.layers();
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let layers = made.entry((layers.as_ptr().addr(), layers.len())).or_insert_with(|| {
        let steps = layers.iter().rev().map(|layer| &*Box::leak(Box::new(StepsOf(*layer))) as &dyn Layer);
        layers.iter().copied().chain(steps).collect::<Vec<_>>().leak()
    });
    Calculus::new(calculus.name(), layers)
}

/// A well-typed term halts (TAPL 12.1.6, 23.5.3), unless it can tie a knot: by `fix`, a reference,
/// a recursive type, an object or a cast, or a layer gives [`Property::Divergence`].
/// Here that means within 100,000 steps.
///
/// # Errors
/// If the law fails.
pub fn termination(program: &Program) -> Verdict {
    let knot = |form: &TermForm| {
        use TermForm::*;
        let recursive = |(ty, _): &(Type, _)| contains(ty, |form| matches!(form, TypeForm::Rec(..)));
        matches!(form, Fix(..) | Ref(..) | Object(..) | Cast(..))
            || Term::new(form.clone()).children().iter().any(recursive)
    };
    if_checked(program, |checked| {
        if program.run(checked).end.is_none()
            && program.calculus().has(Feature::Types)
            && !features(program.calculus()).is(Property::Divergence)
            && !contains(program.term(), knot)
        {
            let end = checked.steps().finish();
            require!(end.as_ref().err().is_none_or(|error| error.limit().is_none()), "the term does not halt");
        }
        Ok(())
    })
}

/// `eval` ends where `step` does, up to the names of locations, and on a term of the right type. That is also so with
/// a heap that is collected constantly, and with the leading `let`s made definitions. By need, it is so up to β.
/// The steps are followed twice as far as for the other laws.
///
/// # Errors
/// If the law fails.
pub fn eval_agrees(program: &Program) -> Verdict {
    let calculus = program.calculus();
    if_checked(program, |checked| {
        let run = program.run(checked);
        let is_long = run.end.is_none() && run.states.len() > STEPS;
        let further = run.states.last().filter(|_| is_long).and_then(|last| Run::of(last.clone()).end);
        let Some(expected) = run.end.as_ref().or(further.as_ref()) else { return Ok(()) };
        let mut after = session(calculus);
        let found = after.eval_unchecked(checked.term());
        ends_alike(calculus, "eval", expected, &found)?;
        if let Ok(found) = &found {
            keeps_type(
                calculus,
                || format!("the result of eval, `{found}`,"),
                after.typecheck(found.term()),
                checked.ty(),
            )?;
        }
        ends_alike(calculus, "eval with a tiny heap", expected, &with_tiny_heap(|| checked.eval()))?;

        let (mut session, mut rest) = (session(calculus), checked.term().clone());
        while let TermForm::Let(pattern, bound, body) = rest.form()
            && let PatternForm::Var(name) = pattern.form()
            && let Ok(defined) = session.define(name.0.clone(), bound)
        {
            rest = body.instantiate(&defined);
        }
        let end = (rest != *checked.term()).then(|| Run::of(session.steps_unchecked(&rest)).end).flatten();
        end.map_or(Ok(()), |end| ends_alike(calculus, "eval after definitions", &end, &session.eval_unchecked(&rest)))
    })
}

fn ends_alike(calculus: Calculus, what: &str, expected: &Result<Outcome>, found: &Result<Outcome>) -> Verdict {
    let alike = match (expected, found) {
        (Ok(expected), Ok(found)) if calculus.strategy() == Strategy::Need => {
            let session = Session::new(calculus).with_limits(tapl_core::Limits::new().with(Limit::Fuel, 300));
            expected.term() == found.term() || session.convertible(expected.term(), found.term()).unwrap_or(true)
        }
        (Ok(expected), Ok(found)) => expected.ending() == found.ending() && reachable(expected) == reachable(found),
        (Err(expected), Err(found)) => (expected.class(), expected.message()) == (found.class(), found.message()),
        _ => false,
    };
    let show = |end: &Result<Outcome>| match end {
        Ok(outcome) => reachable(outcome).iter().map(|term| format!("`{term}`")).collect::<Vec<_>>().join(" | "),
        Err(error) => format!("the error \"{error}\""),
    };
    require!(alike, "{what} ends in {}, but the steps end in {}", show(found), show(expected));
    Ok(())
}

/// The term and the cells that it reaches, with the locations numbered as they are met.
fn reachable(outcome: &Outcome) -> Vec<Term> {
    let (mut terms, mut numbers, mut next) = (vec![outcome.term().clone()], HashMap::new(), 0);
    while let Some(term) = terms.get(next).filter(|_| !outcome.store().is_empty()).cloned() {
        terms[next] = term.rewrite(|part: &Term, _| {
            let TermForm::Loc(location) = part.form() else { return None };
            let number = *numbers.entry(*location).or_insert_with(|| {
                terms.push(outcome.store().get(*location).cloned().unwrap_or_else(|| TermForm::Error.into()));
                terms.len() - 2
            });
            Some(TermForm::Loc(number).into())
        });
        next += 1;
    }
    terms
}

/// Whichever redex is contracted first, the normal form is the same (Church–Rosser), and normal order finds it.
/// The law is for a calculus that evaluates in normal order.
///
/// # Errors
/// If the law fails.
pub fn confluence(program: &Program) -> Verdict {
    if_checked(program, |checked| {
        let calculus = program.calculus();
        let end = program.run(checked).end.as_ref().filter(|_| calculus.strategy() == Strategy::Normal);
        let Some(expected) = end else { return Ok(()) };
        contractions(program.term(), |_| true).try_for_each(|term| {
            let found = session(calculus).steps_unchecked(&term).finish();
            ends_alike(calculus, &format!("the reduct `{term}`"), expected, &found)
        })
    })
}

/// In a calculus that extends its own, a program keeps its type or gets a better one, and ends as it did.
/// One with a cast may end otherwise, for a cast observes the subtype relation.
///
/// # Errors
/// If the law fails.
pub fn extension(program: &Program, larger: Calculus) -> Verdict {
    if_checked(program, |checked| {
        let there = session(larger).check(program.term());
        if larger.has(Feature::Types) {
            let found = there.as_ref().map(|there| there.ty().clone()).map_err(Clone::clone);
            let expected = if program.calculus().has(Feature::Types) { Some(checked.ty()) } else { program.ty() };
            let Some(expected) = expected else { return Ok(()) };
            keeps_type(larger, || format!("in {}, the term", larger.name()), found, expected)?;
        }
        match &program.run(checked).end {
            Some(end) if !contains(program.term(), |form| matches!(form, TermForm::Cast(..))) => {
                ends_alike(larger, larger.name(), end, &there?.steps().finish())
            }
            _ => Ok(()),
        }
    })
}
