//! The messages for common mistakes.

use crate::tapl;

const CLASS: &str = "class Apple extends Object { Apple() { super(); } Object peel() { return this; } }\n";

/// A system, and a program that is wrong in it. `CLASS` stands for a class.
const MISTAKES: &[(&str, &str)] = &[
    ("arith", "succ (pred 0"),
    ("arith", "if true then 1"),
    ("arith", "1 + 2"),
    ("arith", "succ true"),
    ("arith", "λx. x"),
    ("tyarith", "if 0 then 1 else 2"),
    ("tyarith", "if true\nthen 1\nelse false"),
    ("untyped", "one = 1\ntwo = 2;"),
    ("untyped", "fun x -> x"),
    ("untyped", "const x y = x"),
    ("untyped", "-- a remark"),
    ("untyped", "λx. ref x"),
    ("untyped", "λf. λx. f [Nat] x"),
    ("stlc", "λx. x"),
    ("stlc", "λx. x x"),
    ("stlc", "λx:nat. x"),
    ("stlc", "λx:Int. succ x"),
    ("stlc", "lamda x:Nat. x"),
    ("stlc", "total = 1; succ totl"),
    ("stlc", "{width=1, height=2}.hieght"),
    ("stlc", "{a:1}"),
    ("stlc", "(1, 2)"),
    ("stlc", "{a=1, b=2);"),
    ("stlc", "{a=1, a=2}"),
    ("stlc", "succ succ 0"),
    ("stlc", "\"open"),
    ("stlc", "inl 1"),
    ("stlc", "case <a=1> as <a:Nat, b:Bool> of <a=x> ==> x"),
    ("stlc", "loop = λn:Nat. loop n;\nloop 0"),
    ("stlc", "r = ref {a=1}; r.a"),
    ("stlc", "head[Nat] nil[Nat]"),
    ("stlc", "変数 = \"字\";\tsucc 変数"),
    ("stlc", ":typ 1"),
    ("stlc", "CLASS"),
    ("sub", "(λr:{a:Nat, b:Nat}. r) {a=1, b=true}"),
    ("sub", "(λf:Top->Nat. f) (λx:Nat. x)"),
    ("sub", "λX. λx:X. x"),
    ("intersection", "λx:Nat \\/ Bool. succ x"),
    ("isorec", "Chain = <end:Unit, link:Chain>"),
    ("isorec", "Stream = Rec S. Unit -> S; λs:Stream. s unit"),
    ("equirec", "λx:Rec X. X. x"),
    ("recon", "λx. x x"),
    ("recon", "λr. r.a"),
    ("system-f", "id = λX. λx:X. x; id 1"),
    ("system-f", "id = λX. λx:X. x; id Nat 1"),
    ("system-f", "let {X,x} = {*Nat, 1} as {Some X, X} in x"),
    ("fsub", "(λX<:Nat. 1) [Bool]"),
    ("fomega", "λx:(λX. X). x"),
    ("fomega-sub", "{a=1} <- a = 2"),
    ("objects", "[size=1].szie"),
    ("fj", "CLASSnew Aple()"),
    ("fj", "CLASSnew Apple().pel()"),
    ("fj", "class Pear { }"),
    ("fj", "λx. x"),
    ("dot", "lambda(x:Nat) x.a"),
];

#[test]
fn messages() {
    let explain = |(system, program): &(&str, &str)| {
        let err = tapl(&format!("run -s {system} -"), program.replace("CLASS", CLASS)).err;
        assert!(!err.is_empty(), "{program}");
        format!("---- {system}\n{err}")
    };
    insta::assert_snapshot!(MISTAKES.iter().map(explain).collect::<String>());
}

#[test]
fn a_system_that_is_named_accepts_the_program() {
    let programs = ["λx. x x", "λx. ref x", "λX. λx:Top. x", "inl 1", "λx:Rec X. Top. x", "try 1 with 2", "[a=1].a"];
    let mut named = 0;
    for (system, program) in ["arith", "untyped", "stlc", "recon"].iter().flat_map(|s| programs.map(|p| (s, p))) {
        let message = tapl(&format!("check --json -s {system} -"), program).all("/error/message").concat();
        if let Some(other) = message.strip_suffix("` supports it").and_then(|start| start.rsplit('`').next()) {
            assert_eq!(tapl(&format!("check -s {other} -"), program).status, 0, "{system}: {program}");
            named += 1;
        }
    }
    assert!(named >= 20, "{named}");
}
