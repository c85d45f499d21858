//! The runner and the shrinker themselves.

use tapl_testkit::proptest::prop_assert;
use tapl_testkit::{Generated, Runner};

fn lists() -> Generated<Vec<usize>> {
    Generated::new(|tape| std::iter::from_fn(|| tape.chance(80).then(|| tape.choose(50))).collect())
}

#[test]
fn a_tape_shrinks_to_the_least_counterexample() {
    let found = Runner::exactly(100).find(&lists(), |list| {
        prop_assert!(list.iter().all(|n| *n < 30));
        Ok(())
    });
    assert_eq!(found.unwrap().case(), &[30]);
}

#[test]
fn shrinking_goes_on_with_the_offers() {
    let numbers = Generated::new(|_| 100_usize).shrinking(|n| [n / 2, n - 1]);
    let found = Runner::exactly(1).find(&numbers, |n| {
        prop_assert!(*n < 7);
        Ok(())
    });
    assert_eq!(*found.unwrap().case(), 7);
}

#[test]
fn the_seed_decides_the_cases() {
    let cases = |seed| {
        let seen = std::cell::RefCell::new(Vec::new());
        Runner::exactly(20).with_seed(seed).check(&lists(), |list| {
            seen.borrow_mut().push(list.clone());
            Ok(())
        });
        seen.into_inner()
    };
    assert_eq!(cases(1), cases(1));
    assert_ne!(cases(1), cases(2));
}

#[test]
fn kinds_types_and_subtypes_are_well_formed() {
    let generator = crate::objects::generator();
    Runner::new(40).check(&(generator.kinds(), generator.types(), generator.subtypes()), |(kind, ty, (s, t))| {
        prop_assert!(tapl_objects::session().parse_kind(&kind.to_string())? == *kind);
        prop_assert!(tapl_objects::kind_of(ty)?.is_star() && tapl_objects::subtype(s, t)?);
        Ok(())
    });
}
