//! Deep input does not overflow the stack, and large output meets a limit.

use tapl_core::{ErrorClass, Limit, Limits};
use tapl_translate::Target::*;

#[test]
fn deep_programs_are_translated() {
    let depth = 4_000;
    let lets = "let {y} = {x} in (unit; ".repeat(depth);
    let source = format!("λx:Nat. {lets} y {};", ")".repeat(depth));
    for (calculus, target) in [
        (tapl_stlc::CALCULUS, Erased),
        (tapl_sub::CALCULUS, Coercions),
        (tapl_system_f::CALCULUS, Universals),
        (tapl_recon::CALCULUS, SystemF),
        (tapl_control::CALCULUS, Cps),
    ] {
        let text = tapl_translate::program(calculus, &source, target, &Limits::new()).unwrap();
        assert!(text.matches("let ").count() >= depth, "{target}");
    }
}

#[test]
fn exponential_output_meets_a_limit() {
    let limits = Limits::new().with(Limit::Checking, 50_000).with(Limit::PrintSize, 50_000);
    let doubling = |first: &str| format!("let x = {first} in {}", "let x = {x, x} in ".repeat(60));
    for (calculus, target, source) in [
        (tapl_recon::CALCULUS, SystemF, format!("{} (λy. 0) x;", doubling("0"))),
        (tapl_sub::CALCULUS, Coercions, format!("{} (λy:Top. 0) x;", doubling("0"))),
    ] {
        assert_eq!(tapl_translate::program(calculus, &source, target, &limits).unwrap_err().class(), ErrorClass::Limit);
    }
}
