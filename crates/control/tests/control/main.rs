//! The laws of continuations under each system, and faults that those laws must find.

mod faults;

use tapl_control::layers::Control;
use tapl_control::{Calculus, Layer, Session};
use tapl_testkit::{Generator, Runner, laws};

fn with(base: Calculus, layers: &[&'static dyn Layer]) -> Calculus {
    Calculus::try_new(base.name(), [base.layers(), &[&Control], layers].concat().leak()).unwrap()
}

fn check(calculus: Calculus, cases: u32) {
    let rules = ["E-Letcc", "E-Throw", "E-Throw1", "E-Throw2"];
    laws::check(&Generator::new(calculus).expecting(rules), Runner::new(cases));
}

#[test]
fn simple_types_obey_the_laws() {
    check(tapl_control::CALCULUS, 20);
}

#[test]
fn inference_obeys_the_laws() {
    check(with(tapl_recon::CALCULUS, &[]), 30);
}

#[test]
fn the_largest_system_obeys_the_laws() {
    check(with(tapl_objects::CALCULUS, &[]), 8);
}

#[test]
#[ignore = "a long run"]
fn each_combination_obeys_the_laws() {
    for base in [
        tapl_stlc::CALCULUS,
        tapl_sub::exceptions::CALCULUS,
        tapl_sub::intersection::CALCULUS,
        tapl_rec::equirec_sub::CALCULUS,
        tapl_recon::CALCULUS,
        tapl_system_f::CALCULUS,
        tapl_objects::CALCULUS,
    ] {
        check(with(base, &[&tapl_arithmetic::Arithmetic, &tapl_match::Match]), 300);
    }
    check(with(tapl_system_f::CALCULUS, &[&tapl_bidirectional::layers::Bidirectional]), 300);
}

#[test]
fn a_loop_captures_a_million_continuations_within_the_default_limits() {
    let source = "letrec count:Nat -> Nat -> Nat = λn:Nat. λsum:Nat.
        if iszero n then sum else count (pred n) (letcc[Nat] k in pred (throw[Nat] succ sum to k)) in count 1000000 0";
    let mut session = Session::new(tapl_control::CALCULUS);
    assert_eq!(session.eval(&session.parse(source).unwrap()).unwrap().to_string(), "1000000");
}
