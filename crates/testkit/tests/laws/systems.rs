//! The laws, for each system.

use tapl_testkit::Runner;

/// A runner whose cases are those of no other law.
pub(crate) fn runner(law: &str, cases: u32) -> Runner {
    let runner = Runner::new(cases);
    runner.with_seed(law.bytes().fold(runner.seed(), |seed, byte| seed.wrapping_mul(31).wrapping_add(byte.into())))
}

/// A module of tests for each system, which lists the systems that it extends, and then laws of programs and of types.
/// `all` puts every law to each case, which is the cheap way to run many cases.
macro_rules! systems {
    ($($system:ident = $calculus:expr, [$($smaller:ident),*], $laws:tt;)*) => {
        const SYSTEMS: &[fn() -> tapl_testkit::Generator] = &[$($system::generator),*];

        $(mod $system {
            use tapl_testkit::{Generator, Runner, laws};

            pub(crate) fn generator() -> Generator {
                Generator::new($calculus)
            }

            #[test]
            fn all() {
                assert!(generator().calculus().suits_machine(), "`eval` would be compared with itself");
                laws::check(&generator(), Runner::new(32));
            }

            #[test]
            fn every_rule_is_used() {
                crate::coverage::every_rule_is_used(&generator());
            }

            #[test]
            fn terms_do_real_work() {
                crate::coverage::terms_do_real_work(&generator());
            }

            crate::systems::tests_of!($laws);
            crate::systems::extends!($($smaller),*);
        })*
    };
}

macro_rules! tests_of {
    (untyped) => { crate::systems::tests_of!(determinism eval_agrees print_then_parse;); };
    (normal) => { crate::systems::tests_of!(determinism eval_agrees confluence;); };
    (typed) => {
        crate::systems::tests_of!(
            typing progress preservation determinism eval_agrees weakening substitution print_then_parse; kinding equivalence
        );

        #[test]
        fn a_near_miss_that_checks_is_safe() {
            crate::systems::runner("safety", 200).check(&generator().near_misses(), |program| {
                [laws::typing, laws::progress, laws::preservation, laws::substitution].iter().try_for_each(|law| law(program))
            });
        }

        #[test]
        fn termination() {
            use tapl_core::Feature::*;
            let programs = generator().without([Fix, References, RecursiveTypes, Objects, Casts]).programs();
            crate::systems::runner("termination", 15).check(&programs, laws::termination);
        }
    };
    (subtyped) => {
        crate::systems::tests_of!(typed);
        crate::systems::tests_of!(; subtyping joins);
    };
    (bounded) => {
        crate::systems::tests_of!(subtyped);
        crate::systems::tests_of!(; avoidance);
    };
    ($($law:ident)*; $($type_law:ident)*) => {
        $(#[test]
        fn $law() {
            let runner = crate::systems::runner(stringify!($law), 6);
            runner.check(&generator().programs(), laws::$law);
            runner.check(&generator().near_misses(), laws::$law);
        })*

        $(#[test]
        fn $type_law() {
            crate::systems::runner(stringify!($type_law), 30).check(&generator().families(), laws::$type_law);
        })*
    };
}

macro_rules! extends {
    () => {};
    ($($smaller:ident),*) => {
        #[test]
        fn extension() {
            let larger = generator().calculus();
            for smaller in [$(crate::$smaller::generator()),*] {
                crate::systems::runner(larger.name(), 15).check(&smaller.programs(), |program| laws::extension(program, larger));
            }
        }
    };
}

pub(crate) use {extends, systems, tests_of};
