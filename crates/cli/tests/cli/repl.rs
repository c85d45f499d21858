//! The REPL, read from a pipe.

use crate::{folder, tapl, tapl_in};

#[test]
fn an_entry_goes_on_while_it_is_unfinished_or_indented() {
    let entries =
        "twice = λn:Nat.\nsucc (succ n)\ntwice\n  1\nif true\nthen 1\n\nelse 2;\n/* ;\n*/ {1,\n2}\n:type twice\n0; 9";
    let run = tapl("repl -s stlc", entries);
    let expected = "twice : Nat -> Nat\n3 : Nat\n1 : Nat\n{1, 2} : {Nat, Nat}\nNat -> Nat\n0 : Nat\n9 : Nat\n";
    assert_eq!((&*run.out, &*run.err, run.status), (expected, "", 0));
}

#[test]
fn an_error_keeps_the_definitions() {
    let run = tapl("repl -s untyped --fuel 1k", "x = 5\n(λx. x x) (λx. x x)\n:lod f\n(1\n:system stcl\nx\n:quit\n6");
    assert_eq!((&*run.out, run.err.matches("error[").count(), run.status), ("x\n5\n", 4, 1));
}

#[test]
fn an_open_bracket_does_not_swallow_a_command() {
    assert_eq!(tapl("repl -s stlc", "(1\n2;\n:system sub\nerror").out, "error : Bot\n");
}

#[test]
fn its_own_commands() {
    let files = folder([("one.f", "// system: tyarith\none = 1")]);
    let entries = ":trace pred one\n:derive one\n:system untyped\n:strategy normal\nλx. (λy. y) x\n:load one.f\n:help";
    let run = tapl_in(files.path(), "repl one.f", entries);
    for expected in ["E-PredSucc", "|- one : Nat", "lambda x. x\none : Nat\n", ":load FILE"] {
        assert!(run.out.contains(expected), "{expected}: {run:?}");
    }
    assert_eq!(run.status, 0);
}

#[test]
fn a_system_must_be_chosen() {
    assert!(tapl("repl", "0").err.contains(":system NAME"));
    let run = tapl("repl", "// notes\n// system: fj\nclass A extends Object\n{ A() { super(); } }\nnew A()");
    assert_eq!((&*run.out, run.status), ("A\nnew A() : A\n", 0));
}

#[test]
fn an_entry_that_is_not_text_does_not_end_it() {
    let run = tapl("repl -s stlc", b"a = 1\nsucc (succ (succ (succ \0)))\n\xff\nsucc a\n");
    assert_eq!((&*run.out, run.err.matches("error[").count()), ("a : Nat\n2 : Nat\n", 2));
}

#[test]
fn comments_of_fj_do_not_nest() {
    assert_eq!(tapl("run -", "/* src/*.fj */\n// system: fj\nnew Object()").out, "new Object() : Object\n");
    let run = tapl("repl -s fj", "new Object() /* src/*.fj */\nnew Object()");
    assert_eq!((run.out.lines().count(), run.status), (2, 0));
}
