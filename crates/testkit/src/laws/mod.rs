//! The laws of the λ-calculi, for any [`Calculus`].
//!
//! A law holds of a [`Program`] that the checker refuses, unless the program was generated as well-typed.
//! A law that a calculus has no use for, such as [`joins`] without subtyping, holds too.
//! A run is followed for 100 steps, or until its term has 600 nodes.

mod coverage;
mod require;
mod running;
mod statics;
mod types;

use proptest::test_runner::TestCaseError;
pub use running::{confluence, determinism, eval_agrees, extension, preservation, progress, termination};
pub use statics::{print_then_parse, substitution, typing, weakening};
pub use types::{avoidance, equivalence, joins, kinding, subtyping};

use crate::cases::{Family, Program};
use crate::generate::Generator;
use crate::runner::{Runner, Verdict};

/// Asserts every law on the runner's number of programs, and on a quarter as many near misses and families of types.
///
/// If layers declare forms, it goes on until each form has run, and each of its rules that can be found has been used.
///
/// ```
/// use tapl_testkit::{Generator, Runner, laws};
///
/// laws::check(&Generator::new(tapl_system_f::CALCULUS), Runner::new(10));
/// ```
///
/// # Panics
/// With a small counterexample, if a law fails. With its name, if 2,000 more programs leave a form or rule untested.
#[track_caller]
pub fn check(generator: &Generator, runner: Runner) {
    runner.check(&generator.programs(), of_programs);
    let fewer = Runner::exactly(runner.cases().div_ceil(4)).with_seed(runner.seed());
    fewer.check(&generator.near_misses(), of_programs);
    fewer.check(&generator.families(), of_types);
    coverage::complete(generator, runner.seed(), of_programs);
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
