//! Safety, the theorem on consumption, and that the checker decides the declarative rules.

use std::cell::RefCell;
use std::collections::BTreeSet;

use tapl_arithmetic::Arithmetic;
use tapl_linear::Qualifier::{Aff, Lin, Rel, Un};
use tapl_linear::layers::*;
use tapl_linear::{CALCULUS, Calculus, ErrorClass, Session};
use tapl_testkit::proptest::{prop_assert, prop_assert_eq};
use tapl_testkit::{Program, Runner, Verdict, laws};

use crate::declarative;
use crate::store::Store;
use tapl_challenge::internal::{near_misses, programs};

const WITH_ARITHMETIC: Calculus =
    Calculus::new("linear+arithmetic", &[&Arith, &TypedArith, &Unrestricted, &Arithmetic, &Linear]);

/// In a run, a `lin` value is consumed exactly once, an `aff` at most once, and a `rel` at least once.
/// The steps reach the same result as the store does, and consume as many restricted values.
pub(crate) fn consumption(program: &Program) -> Verdict {
    let Ok(checked) = Session::new(program.calculus()).check(program.term()) else { return Ok(()) };
    let mut store = Store::default();
    let result = store.eval(Un, program.term(), &[]);
    let consumed: usize = store.0.iter().filter(|cell| cell.qualifier != Un).map(|cell| cell.uses).sum();
    let result = store.hand_over(result);
    for cell in &store.0 {
        let is_allowed = matches!((cell.qualifier, cell.uses), (Un, _) | (Aff, 0 | 1) | (Rel, 1..) | (Lin, 1));
        prop_assert!(is_allowed, "a value that is `{}` is consumed {} times", cell.qualifier, cell.uses);
    }
    let steps = checked.steps().collect::<Result<Vec<_>, _>>()?;
    let consuming = steps.iter().filter(|step| match step.redex().as_declared() {
        Some(("split", [pair, _])) => pair.as_declared().is_some(),
        _ => step.rules().last() == Some(&"E-Consume"),
    });
    prop_assert_eq!(consuming.count(), consumed);
    prop_assert_eq!(steps.last().map_or(program.term(), |step| step.after()), &result);
    Ok(())
}

/// The checker accepts a program if and only if it has a derivation, and at the same type.
pub(crate) fn decides(program: &Program) -> Verdict {
    let found = Session::new(program.calculus()).typecheck(program.term());
    prop_assert_eq!(found.map_err(|error| error.class()), declarative::type_of(program.term()).ok_or(ErrorClass::Type));
    Ok(())
}

/// The test kit's laws, but that of substitution: only a value may be put for a variable that is not used once.
fn every_law(program: &Program) -> Verdict {
    use laws::*;
    [typing, progress, preservation, determinism, termination, eval_agrees, weakening, print_then_parse, consumption]
        .iter()
        .try_for_each(|law| law(program))
}

#[test]
fn well_typed_programs_are_safe_and_consume_as_their_qualifiers_say() {
    Runner::new(80).check(&programs(CALCULUS), every_law);
    Runner::new(30).check(&programs(WITH_ARITHMETIC), every_law);
}

#[test]
fn the_checker_accepts_what_has_a_derivation_and_nothing_else() {
    let verdicts = RefCell::new(BTreeSet::new());
    Runner::new(400).check(&near_misses(WITH_ARITHMETIC), |program| {
        let verdict = Session::new(WITH_ARITHMETIC).typecheck(program.term()).err();
        verdicts.borrow_mut().insert(verdict.map(|error| error.message().split_once(" is `").unwrap().1.to_owned()));
        decides(program).and_then(|()| consumption(program))
    });
    // Each side condition has been put to the test.
    let verdicts = verdicts.into_inner();
    for fault in [
        "lin`, but is used twice",
        "aff`, but is used twice",
        "lin`, but is never used",
        "rel`, but is never used",
        "lin`, but this branch drops it",
        "rel`, but this branch drops it",
        "aff`, but is held by a function that may be copied",
        "rel`, but is held by a function that may be dropped",
        "lin`, but is held by a pair that may be dropped",
    ] {
        assert!(verdicts.contains(&Some(fault.into())), "{fault}: {verdicts:?}");
    }
    assert!(verdicts.contains(&None));
}
