//! The extension `arithmetic`.

use tapl_arithmetic::Arithmetic;

use crate::{assert_answers, assert_prints, assert_runs_on_the_machine, extended};

#[test]
fn what_reads_without_it_reads_the_same() {
    let sources = [
        "λf:<a:Nat> -> Nat. f <a=1> as <a:Nat>",
        "λx:Nat + Nat. x as Nat + (Nat * Bool)",
        "λx:[l:Nat]. x.l <= sigma(s:[l:Nat]) 1",
        "λF::*=>*. λx:F <a:Nat>. x as F <a:Nat>",
        "{*Nat, 1} as {Some X, X}",
    ];
    for source in sources {
        let (with, without) = (extended(tapl::objects::CALCULUS, &[&Arithmetic]), tapl::objects::session());
        assert_eq!(with.parse(source).unwrap(), without.parse(source).unwrap());
    }
    let untyped = extended(tapl::untyped::CALCULUS, &[&Arithmetic]);
    assert_answers(&untyped, &[(":equiv 1 + 2 == 3", "true"), (":equiv true == 1 == 1", "true"), ("x/; 1 + 1", "2")]);
}

#[test]
fn operators_bind_as_in_school() {
    assert_prints(
        &extended(tapl::objects::CALCULUS, &[&Arithmetic]),
        &[
            ("λx:Nat. (((succ x) + (1 * 2)) - 3) <= (4 - (5 - x))", "lambda x:Nat. succ x + 1 * 2 - 3 <= 4 - (5 - x)"),
            ("λr:Ref Nat. r := !r + 1", "lambda r:Ref Nat. r := !r + 1"),
            ("λx:Nat. x as Nat + 1 < (x as Nat * (x))", "lambda x:Nat. (x as Nat) + 1 < (x as Nat) * x"),
            ("λx:Nat. x as Nat < x", "lambda x:Nat. (x as Nat) < x"),
            ("λx:[l:Nat]. x.l <= x.l", "lambda x:[l:Nat]. x.l <= x.l"),
            ("λx:Nat. <a=x < x> as <a:Bool>", "lambda x:Nat. <a=x < x> as <a:Bool>"),
        ],
    );
}

#[test]
fn each_operator_runs_on_the_machine() {
    let session = extended(tapl::stlc::CALCULUS, &[&Arithmetic]);
    let all = "λm:Nat. λn:Nat. {m + n, m - n, m - 1, m * n, m == n, m == 0, m < n, m <= n}";
    for (operands, expected) in [
        ("7 3", "{10, 4, 6, 21, false, false, false, false}"),
        ("3 3", "{6, 0, 2, 9, true, false, false, true}"),
        ("0 3", "{3, 0, 0, 0, false, true, true, true}"),
    ] {
        assert_runs_on_the_machine(&session, &format!("({all}) {operands}"), expected);
    }
}

#[test]
fn a_result_past_the_largest_numeral_is_an_error_that_keeps_its_effects() {
    let overflow = "runtime: a numeral is at most 9223372036854775807";
    assert_answers(
        &extended(tapl::stlc::CALCULUS, &[&Arithmetic]),
        &[
            ("1 + 9223372036854775807", overflow),
            ("2 * 4611686018427387904", overflow),
            ("4294967296 * 4294967296", overflow),
            ("1 + 9223372036854775806", "9223372036854775807 : Nat"),
            ("r = ref 0; (r := !r + 1; 1 + 9223372036854775807); !r", "1 : Nat"),
        ],
    );
}

#[test]
fn normal_order_goes_past_a_stuck_operand() {
    let normal = tapl::untyped::with_strategy(tapl::Strategy::Normal).calculus();
    assert_answers(&extended(normal, &[&Arithmetic]), &[("λx. x + (λy. y * y) 3", "lambda x. x + 9")]);
}
