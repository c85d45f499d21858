//! The laws of the λ-calculi, for any [`Calculus`](tapl_core::Calculus).
//!
//! A law holds of a [`Program`] that the checker refuses, unless the program was generated as well-typed.
//! A law that a calculus has no use for, such as [`joins`] without subtyping, holds too.
//! A run is followed for 100 steps, or until its term has 600 nodes.

mod coverage;
mod require;
mod running;
mod statics;
mod types;

pub use running::{confluence, determinism, eval_agrees, extension, preservation, progress, termination};
pub use statics::{print_then_parse, substitution, typing, weakening};
pub use types::{avoidance, equivalence, joins, kinding, subtyping};

use crate::cases::{Family, Program};
use crate::generate::Generator;
use crate::runner::{Runner, Verdict, each, named};

/// Asserts every law on the runner's number of programs and of near misses, and on a quarter as many families of types.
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
    let scaled = |cases| Runner::exactly(cases).with_seed(runner.seed());
    scaled(runner.cases()).check(&generator.near_misses(), of_programs);
    scaled(runner.cases().div_ceil(4)).check(&generator.families(), of_types);
    coverage::complete(generator, runner.seed(), of_programs);
}

/// Every law of one program, with one run of its steps for them all.
///
/// # Errors
/// Names the first law that fails.
pub fn of_programs(program: &Program) -> Verdict {
    each(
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
    each(family, &named![kinding, equivalence, subtyping, joins, avoidance])
}
