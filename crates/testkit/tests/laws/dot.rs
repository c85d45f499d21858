//! The laws of DOT, and that its generated programs put them to work.

use std::collections::BTreeSet;

use proptest::prop_assert;
use tapl_dot::{Term, derive, steps, subtype, typecheck};
use tapl_testkit::dot::{Case, laws, near_misses, programs, subtypes, types};
use tapl_testkit::{Generated, Runner, Tape};

const CASES: u32 = 100;

macro_rules! laws {
    ($($law:ident),*) => {
        $(#[test]
        fn $law() {
            Runner::new(CASES).check(&programs(), |case| laws::$law(case.term()));
        })*

        #[test]
        fn a_near_miss_that_checks_obeys_the_laws() {
            Runner::new(2 * CASES).check(&near_misses(), |case| {
                if typecheck(case.term()).is_ok() {
                    $(laws::$law(case.term())?;)*
                }
                laws::derivation_agrees(case.term())
            });
        }
    };
}

laws!(
    progress,
    preservation,
    determinism,
    weakening,
    eval_agrees,
    print_then_parse,
    derivation_agrees,
    checks_at_its_printed_type
);

#[test]
fn a_near_miss_that_checks_is_safe() {
    Runner::new(10 * CASES)
        .check(&near_misses(), |case| typecheck(case.term()).map_or(Ok(()), |_| laws::safety(case.term())));
}

#[test]
fn every_mode_gives_one_verdict() {
    for cases in [programs(), near_misses()] {
        Runner::new(CASES / 2).check(&cases, |case| laws::modes_agree(case.term()));
    }
}

#[test]
fn subtyping_is_reflexive() {
    Runner::new(CASES).check(&types(), laws::reflexivity);
}

#[test]
fn generated_subtypes_are_found() {
    Runner::new(CASES).check(&subtypes(), |(s, t)| {
        prop_assert!(subtype(s, t)?, "{} <: {}", s, t);
        Ok(())
    });
}

fn sample(cases: &Generated<Case>) -> impl Iterator<Item = Term> {
    (0..Runner::new(CASES).cases()).map(|seed| cases.read(&mut Tape::seeded(seed.into())).term().clone())
}

#[test]
fn nearly_every_reduct_checks_again() {
    let verdicts: Vec<_> = sample(&programs()).step_by(5).flat_map(|term| laws::retyped(&term).unwrap()).collect();
    let lost = verdicts.iter().filter(|checks| !**checks).count();
    println!("{lost} of {} reducts do not check", verdicts.len());
    assert!(lost * 50 < verdicts.len());
}

#[test]
fn programs_use_every_rule_and_take_several_steps() {
    let (mut used, mut long, mut count) = (BTreeSet::new(), 0, 0);
    for term in sample(&programs()) {
        used.extend(derive(&term).unwrap().walk().map(|(_, step)| step.rule()));
        let steps: Vec<_> = steps(&term).unwrap().map(Result::unwrap).collect();
        used.extend(steps.iter().flat_map(|step| step.rules()));
        (long, count) = (long + usize::from(steps.len() >= 5), count + 1);
    }
    let typing = "Var Nat-I All-I All-E {}-I {}-E Let Rec-I Rec-E And-I Sub Fld-I Typ-I Ascribe";
    let subtyping = "Top Bot Refl And1-<: And2-<: <:-And Fld-<:-Fld Typ-<:-Typ <:-Sel Sel-<: All-<:-All";
    let evaluation = "Project Apply Let-Var Let-Value Ctx";
    assert_eq!(used, [typing, subtyping, evaluation].iter().flat_map(|rules| rules.split(' ')).collect());
    assert!(long * 3 > count * 2, "{long} of {count} take five steps");
}

#[test]
fn near_misses_fall_on_both_sides() {
    let verdicts: Vec<_> = sample(&near_misses()).map(|term| typecheck(&term).is_ok()).collect();
    let accepted = verdicts.iter().filter(|checks| **checks).count();
    assert!((verdicts.len() / 5..verdicts.len() * 4 / 5).contains(&accepted), "{accepted} of {}", verdicts.len());
}
