//! Steps that capture or drop their context, by way of the extension `control`.

use tapl::{Limit, Limits, Session};
use tapl_control::layers::Control;

use crate::{answer, assert_answers, assert_runs_on_the_machine, extended};

fn recon() -> Session {
    extended(tapl::recon::CALCULUS, &[&Control, &tapl_arithmetic::Arithmetic])
}

#[test]
fn a_step_shows_its_redex_and_the_context_that_it_captures() {
    let steps = tapl_control::steps(&tapl_control::parse("succ (letcc[Nat] k in pred (throw[Nat] 4 to k))").unwrap());
    let steps: Vec<_> = steps.unwrap().map(Result::unwrap).collect();
    let shown: Vec<_> =
        steps.iter().map(|step| (step.rules(), step.redex().to_string(), step.after().to_string())).collect();
    let thrown = "throw[Nat] 4 to cont[Nat]<succ _>";
    let first = (
        &["E-Succ", "E-Letcc"][..],
        "letcc[Nat] k in pred (throw[Nat] 4 to k)".to_owned(),
        format!("succ (pred ({thrown}))"),
    );
    assert_eq!(shown, [first, (&["E-Succ", "E-Pred", "E-Throw"][..], thrown.into(), "5".into())]);
}

#[test]
fn the_machine_goes_back_into_calls_and_handlers_that_have_ended() {
    for (source, expected) in [
        (
            "let again = ref (λn. n) in let sum = ref 0 in
             let deep = fix (λdeep. λd. if d == 0 then letcc k in (again := (λn. throw n to k); 3) else d * 0 + deep (d - 1)) in
             let n = deep 5 in (sum := !sum + n; if n == 0 then !sum else (!again) (n - 1))",
            "6",
        ),
        (
            "let back = ref (λn. n) in let f = λu. letcc k in (back := (λn. throw n to k); 0) in
             let g = λu. try (if f u == 0 then 0 else raise 7) with e ==> e + 1 in
             let r = g unit in if r == 0 then (!back) 1 else r",
            "8",
        ),
        ("try (letcc k in try throw 1 to k with e ==> 10) + raise 2 with e ==> e", "2"),
        ("try (λu. try (λv. letcc k in error) u with e ==> 1) unit with 5", "5"),
        ("(λf. 1 + f 1 2 3 (letcc k in throw 4 to k) 5) (λa. λb. λc. λd. λe. a + b + c + d + e)", "16"),
    ] {
        assert_runs_on_the_machine(&recon(), source, expected);
        tapl_machine::internal::with_tiny_heap(|| assert_runs_on_the_machine(&recon(), source, expected));
    }
}

#[test]
fn a_continuation_ends_with_its_command() {
    let ended = "runtime: this throws into a command that has ended";
    let keep = "r = ref nil[Cont Nat]; iszero (letcc[Nat] k in (r := cons[Cont Nat] k (!r); 0))";
    assert_answers(
        &tapl_control::session(),
        &[
            (&format!("{keep}; !r"), "cons[Cont Nat] (cont[Nat]) (nil[Cont Nat]) : List (Cont Nat)"),
            (&format!("{keep}; throw[Nat] 1 to head[Cont Nat] (!r)"), ended),
            ("throw[Bool] 1 to cont[Nat]", ended),
        ],
    );
    // A trace keeps the context itself in the store.
    let (source, options) =
        (format!("{keep}; throw[Nat] 1 to head[Cont Nat] (!r)"), tapl::Options::new().with_mode(tapl::Mode::Trace));
    let last = tapl::Interpreter::run_all(&mut tapl_control::session(), &source, &options).pop().unwrap();
    assert_eq!(last.error.unwrap().class(), tapl::ErrorClass::Runtime);
}

#[test]
fn captures_in_a_deep_recursion_share_their_frames() {
    let session = recon().with_limits(Limits::new().with(Limit::Memory, 32 << 20));
    let source = "letrec f = λn. if n == 0 then 0 else 1 + letcc k in throw f (n - 1) to k in f 50000";
    assert_eq!(answer(&session, source), "50000 : Nat");
}

#[test]
fn a_loop_of_throws_uses_up_its_fuel() {
    let mut session =
        extended(tapl::rec::equirec::CALCULUS, &[&Control]).with_limits(Limits::new().with(Limit::Fuel, 1000));
    let term = session.parse("let k = letcc[Rec K. Cont K] k in throw[Rec K. Cont K] k to k in throw[Nat] k to k");
    assert_eq!(session.eval(&term.unwrap()).unwrap_err().limit(), Some(Limit::Fuel));
}
