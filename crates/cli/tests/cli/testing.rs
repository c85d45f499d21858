//! `tapl test`

use std::fs;

use crate::{folder, tapl, tapl_in};

/// Whether each command passes.
fn verdicts(system: &str, program: &str) -> Vec<String> {
    tapl(&format!("test --json --system {system} -"), program).all("/passed")
}

#[test]
fn a_wrong_answer_is_shown_beside_the_right_one() {
    let answer = tapl("test -s stlc -", "succ 1;\n//= 3\n//: Nat\ntrue;\n//= true\n");
    let out = "FAILED <stdin>:1: succ 1;\n  expected value: 3\n    actual value: 2\n<stdin>: 1 passed, 1 failed\n";
    assert_eq!((&*answer.out, answer.status), (out, 1));
    let json = tapl("test -s stlc --json -", "succ 1;\n//= 3").json();
    assert_eq!(json[0]["differences"], serde_json::json!([{"line": 2, "of": "value", "expected": "3", "actual": "2"}]));
    assert_eq!(tapl("test -s stlc -", "succ true;\n//! kind|type").status, 0);
}

#[test]
fn answers_are_compared_by_meaning() {
    let cases = [
        ("stlc", "{a=succ 1, b=true};", "//= {b=true, a=succ (succ 0)}", "//= {a=2}"),
        ("stlc", "F = Nat -> Nat; λx:F. x;", "//= λy:Nat -> Nat. y", "//= λy:Nat. y"),
        ("stlc", "F = Nat -> Nat; λx:Nat. x;", "//: F", "//: F -> F"),
        ("stlc", "\"a  b\";", "//= (\"a  b\")", "//= \"a b\""),
        ("stlc", "ref 0;", "//= <loc #0>", "//= 0"),
        ("stlc", "1;", "//=1", "//= 1 1 ("),
        ("sub", "{a=0};", "//: ({a:Nat})", "//: Top"),
        ("sub", ":sub Nat <: Top;", "//= (true)", "//= false"),
        ("gradual", "1;", "//: (Nat)", "//: ?"),
        ("recon", "λx. λy. x;", "//: Q -> P -> Q", "//: A -> A -> A"),
        ("fomega", "P = λX. X -> X; λX. λx:X -> X. x;", "//= λY. λy:P Y. y", "//= λY. λy:P Nat. y"),
        ("recon", "λx. x;", "//: ?X3 -> ?X3", "//: ?X0 -> ?X1"),
        (
            "fomega-sub",
            "λF::*=>*. λx:All G::*=>*. Nat. 0;",
            "//= λF<:λX. Top. λx:All G<:λX. Top. Nat. 0",
            "//= λF. λx:Nat. 0",
        ),
        ("fomega", "P = λX. X;", "//:: (*) => *", "//:: *"),
        ("untyped", "k = λx. λy. x; λa. λb. a;", "//= k", "//= λa. λb. b"),
        ("untyped --strategy normal", "two = (λx. x) 2; succ 1;", "//= two", "//= pred (x)"),
        ("fj", "(Object) new Object();", "//= (new  Object())", "//= new A()"),
        ("dot", "(x: Nat) => x;", "//: (y: Nat) -> Nat", "//: Top"),
        ("coc", "T = Pi A:*. A -> A; λA:*. λx:A. x;", "//: T", "//: *"),
        ("stlc+match", "match 1 with x ==> 0 | 1 ==> 1;", "//? unreachable", "//! type"),
    ];
    for (system, program, right, wrong) in cases {
        let last = |mark| verdicts(system, &format!("{program}\n{mark}\n")).pop().unwrap();
        assert_eq!([last(right), last(wrong)], ["true", "false"], "{program}");
    }
}

#[test]
fn a_definition_that_doubles_is_compared_quickly() {
    let pairs: String = (0..80).map(|n| format!("d{} = λx. d{n} (d{n} x);", n + 1)).collect();
    assert_eq!(verdicts("untyped", &format!("d0 = λx. x; {pairs} d80;\n//= λy. d79 (d79 y)")).pop().unwrap(), "true");
}

#[test]
fn only_a_real_comment_counts_and_none_goes_unchecked() {
    assert_eq!(verdicts("stlc", "\"\\\" //= 1\"; /* /* */\n//= 2\n*/\n//=======\n// = 3"), ["true"]);
    assert_eq!(verdicts("fj", "new Object(); /* /* */\n//= new A()"), ["false"]);
    assert_eq!(verdicts("stlc", "//= 1\n1;"), ["true", "false"]);
    assert_eq!(verdicts("stlc", "succ\n//= 1\n1;"), ["true", "false"]);
    assert_eq!(verdicts("stlc", "succ true;"), ["false"]);
    assert_eq!(verdicts("stlc", "x = 1; x; //= 1\n// ----\nx;\n//! scope"), ["true"; 3]);
    let endless = "fix (λn:Nat. n);\n//! limit\n1;\n//= 1\n// ----\n2;\n//= 2";
    assert_eq!(verdicts("stlc --timeout 0.1 --fuel 1000G --max-memory 100G", endless), ["false"; 3]);
}

#[test]
fn a_students_definitions_come_first_and_their_comments_earn_nothing() {
    let files = folder([
        ("tests.f", "// system: stlc\ntwo;\n//= 2\n// ----\nsucc two;\n//= 3\n"),
        ("good.f", "two = 2;\n//: Bool\n1;\n//= 1\nsucc true;\n//! type"),
        ("bad.f", "two = succ true;"),
    ]);
    let good = tapl_in(files.path(), "test --with good.f tests.f", "");
    assert_eq!((&*good.out, good.status), ("tests.f: 2 passed, 0 failed\n", 0));
    let bad = tapl_in(files.path(), "test --json --with bad.f tests.f", "");
    assert_eq!((bad.all("/file"), bad.status), (["bad.f", "tests.f", "bad.f", "tests.f"].map(String::from).into(), 1));
    assert_eq!(tapl_in(files.path(), "test --with none.f tests.f", "").status, 2);
}

#[test]
fn an_update_writes_the_answers_and_keeps_the_rest() {
    let old = "\u{feff}// λ\n1; // one\n2; 3; /* a\nb */\n4;\n  //= 5\n//: (Nat)\nsucc true;\n//= 1\n6; //! type\nx";
    let new = "\u{feff}// λ\n1; // one\n//= 1\n//: Nat\n2;\n//= 2\n//: Nat\n 3;\n//= 3\n//: Nat\n /* a\nb */\n\
        4;\n  //= 4\n//: (Nat)\nsucc true;\n//! type\n6;\n//= 6\n//: Nat\nx\n//! scope";
    for end in ["\n", "\r\n"] {
        let files = folder([("a.f", old.replace('\n', end))]);
        for summary in ["a.f: 0 passed, 0 failed, 7 updated\n", "a.f: 7 passed, 0 failed, 0 updated\n"] {
            let answer = tapl_in(files.path(), "test -s stlc --update a.f", "");
            assert!(answer.out.ends_with(summary) && answer.status == 0, "{answer:?}");
            assert_eq!(fs::read_to_string(files.path().join("a.f")).unwrap(), new.replace('\n', end));
        }
    }
}

#[test]
fn an_update_leaves_alone_what_it_cannot_write_back() {
    let files = folder([("latin.f", b"1; // caf\xe9")]);
    assert_eq!(tapl_in(files.path(), "test -s stlc --update latin.f", "").status, 2);
    assert_eq!(fs::read(files.path().join("latin.f")).unwrap(), b"1; // caf\xe9");
    assert_eq!(tapl("test -s stlc --update -", "1").status, 2);
}

#[test]
fn generated_programs_pass() {
    for call in ["-s sub", "-s recon --ill-typed", "-s fj"] {
        let answer = tapl("test -", tapl(&format!("generate --count 4 {call}"), "").out);
        assert_eq!(answer.status, 0, "{}", answer.out);
    }
}
