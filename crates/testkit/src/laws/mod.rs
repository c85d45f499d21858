//! The laws of the λ-calculi, for any [`Calculus`].
//!
//! A law holds of a [`Program`] that the checker refuses, unless the program was generated as well-typed.
//! A law that a calculus has no use for, such as [`joins`] without subtyping, holds too.
//! A run is followed for 100 steps, or until its term has 600 nodes.

mod running;
mod statics;
mod types;

use proptest::test_runner::TestCaseError;
pub use running::{confluence, determinism, eval_agrees, extension, preservation, progress, termination};
pub(crate) use statics::contract;
pub use statics::{print_then_parse, substitution, typing, weakening};
use tapl_core::{Calculus, Feature, Result, Type};
use tapl_session::Checked;
pub(crate) use types::has_best_bounds;
pub use types::{avoidance, equivalence, joins, kinding, subtyping};

use crate::{Family, Generator, Program, Runner, Verdict};

/// Asserts every law on the runner's number of programs, and on a quarter as many near misses and families of types.
///
/// ```
/// use tapl_testkit::{Generator, Runner, laws};
///
/// laws::check(&Generator::new(tapl_system_f::CALCULUS), Runner::new(10));
/// ```
///
/// # Panics
/// With a small counterexample, if a law fails.
#[track_caller]
pub fn check(generator: &Generator, runner: Runner) {
    runner.check(&generator.programs(), of_programs);
    let fewer = Runner::exactly(runner.cases().div_ceil(4)).with_seed(runner.seed());
    fewer.check(&generator.near_misses(), of_programs);
    fewer.check(&generator.families(), of_types);
}

/// Every law of one program, with one run of its steps for them all.
///
/// # Errors
/// Names the first law that fails.
pub fn of_programs(program: &Program) -> Verdict {
    all(
        program,
        &named![
            typing,
            progress,
            preservation,
            determinism,
            termination,
            eval_agrees,
            confluence,
            weakening,
            substitution,
            print_then_parse
        ],
    )
}

/// Every law of types.
///
/// # Errors
/// Names the first law that fails.
pub fn of_types(family: &Family) -> Verdict {
    all(family, &named![kinding, equivalence, subtyping, joins, avoidance])
}

macro_rules! named {
    ($($law:ident),*) => { [$((stringify!($law), $law as Law<_>)),*] };
}
use named;

type Law<T> = fn(&T) -> Verdict;

fn all<T>(case: &T, laws: &[(&str, Law<T>)]) -> Verdict {
    laws.iter().try_for_each(|(name, law)| {
        law(case).map_err(|error| match error {
            TestCaseError::Fail(reason) => TestCaseError::fail(format!("{name}: {reason}")),
            rejection => rejection,
        })
    })
}

/// Fails with a message, unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(proptest::test_runner::TestCaseError::fail(format!($($message)*)));
        }
    };
}
use require;

/// Puts a law to a program that checks.
fn if_checked(program: &Program, law: impl FnOnce(&Checked) -> Verdict) -> Verdict {
    match program.checked() {
        Ok(checked) => law(checked),
        Err(error) => {
            require!(program.ty().is_none() || error.limit().is_some(), "a well-typed term is refused: {error}");
            Ok(())
        }
    }
}

/// Requires that `what` has checked, at a type that says no less than `expected`:
/// an equivalent one, a subtype, or under inference a more general one. The checker may give up.
fn keeps_type(calculus: Calculus, what: impl Fn() -> String, found: Result<Type>, expected: &Type) -> Verdict {
    let holds = found.as_ref().map_err(Clone::clone).and_then(|found| match calculus.has(Feature::Inference) {
        true => Ok(types::is_instance(expected, found)),
        false if found == expected => Ok(true),
        false => crate::cases::session(calculus).checker().fits(found, expected),
    });
    match (holds, found) {
        (Err(error), _) => require!(error.limit().is_some(), "{} is ill-typed: {error}", what()),
        (Ok(holds), found) => require!(holds, "{} has type `{}`, which does not fit `{expected}`", what(), found?),
    }
    Ok(())
}
