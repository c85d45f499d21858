//! Many files in one call, some of which never end or cannot run.

use std::io::{BufRead, BufReader, Write};

use crate::{command, folder, tapl, tapl_in};

const OMEGA: &str = "(λx. x x) (λx. x x)";
const NO_FUEL_LIMIT: &str = "--fuel 1000000G";

#[test]
fn a_result_does_not_wait_on_a_later_command() {
    for (flag, expected, count) in [("", "7", 1), ("--json", r#"{"line":1,"value":"7"}"#, 1), ("", "7", 1500)] {
        let mut child = command(&format!("run -s untyped {NO_FUEL_LIMIT} --timeout 60 {flag} -")).spawn().unwrap();
        child.stdin.take().unwrap().write_all(("7; ".repeat(count) + OMEGA).as_bytes()).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let results: Vec<_> = lines.by_ref().take(count).map(Result::unwrap).collect();
        child.kill().unwrap();
        assert_eq!(results, vec![expected; count]);
        assert_eq!((lines.count(), child.wait().unwrap().code()), (0, None));
    }
}

#[test]
fn a_timeout_ends_its_file_and_the_next_one_runs() {
    let pair = "class P extends Object { Object a; Object b; P twice() { return new P(this, this); } }";
    let endless = [
        // This one ends, but its value has 2^40 nodes to print.
        format!("// system: fj\n{pair} new P(new Object(), new Object()){}; new Object()", ".twice()".repeat(40)),
        format!("// system: untyped\n{OMEGA}; 1"),
        "// system: untyped\n// strategy: need\n(λf. (λx. f (x x)) (λx. f (x x))) (λr n. r n) 0; 1".into(),
        format!("// system: untyped\n// strategy: applicative\n{OMEGA}; 1"),
        "// system: fsub-full\n:type λA<:All P. All N<:(All Q<:P. All N<:Q. N). N. λa:A. a as All B<:A. All N<:B. N; 1"
            .into(),
    ];
    for program in endless {
        let files = folder([("slow.f", &*program), ("next.f", "// system: arith\n2")]);
        let call = format!("run --json {NO_FUEL_LIMIT} --max-checking 1000G --max-print 1G --timeout 1 slow.f next.f");
        let run = tapl_in(files.path(), &call, "");
        assert!(
            run.all("/file").ends_with(&["slow.f".into(), "next.f".into()]) && run.all("/value") == ["2"],
            "{run:?}"
        );
        assert_eq!((run.all("/error/class"), run.status), (vec!["limit".into()], 1));
        assert!(run.out.contains("--timeout"), "{run:?}");
    }
}

#[test]
fn past_its_time_any_command_is_the_last() {
    let programs = [
        ("stlc", "1; 2"),
        ("stlc", "); )"),
        ("stlc", "import \"a\"; 1"),
        ("dot", "1; 2"),
        ("fj", "new Object(); 1"),
        ("fj", "class A extends Object {} class B extends A {}"),
    ];
    for (system, program) in programs {
        let run = tapl(&format!("run --json -s {system} --timeout 1e-12 -"), program);
        assert_eq!((run.json().len(), run.all("/error/class")), (1, vec!["limit".into()]), "{program}");
    }
    assert_eq!(tapl("run -s stlc --timeout 1e30 -", "1").out, "1 : Nat\n");
    for wrong in ["0", "nan", "soon"] {
        assert_eq!(tapl(&format!("run -s stlc --timeout {wrong} -"), "1").status, 2);
    }
}

#[test]
fn each_entry_of_the_repl_has_its_own_time() {
    let run = tapl(&format!("repl -s untyped {NO_FUEL_LIMIT} --timeout 1"), format!("x = 5\n{OMEGA}\nx"));
    assert_eq!((&*run.out, run.err.matches("--timeout").count()), ("x\n5\n", 1));
}

#[test]
fn every_file_is_named() {
    let files =
        [("bare.f", "0"), ("typo.f", "\n// system: stcl\n0"), ("a.pdf", "%PDF-1"), ("ok.f", "// system: arith\n0")];
    let (files, names) = (folder(files), ["gone.f", "bare.f", "typo.f", "a.pdf", ".", "ok.f"]);
    let run = tapl_in(files.path(), &format!("run --json {}", names.join(" ")), "");
    assert_eq!((run.all("/file"), run.all("/error/class").len(), run.status), (names.map(String::from).into(), 5, 2));
    assert_eq!(run.all("/error/line"), ["2"]);
    assert_eq!(tapl_in(files.path(), "check --json gone.f", "").all("/file"), ["gone.f"]);
    assert_eq!(tapl_in(files.path(), "run --json --max-source 1 ok.f bare.f", "").all("/file"), ["ok.f", "bare.f"]);
    assert_eq!(tapl_in(files.path(), "run gone.f ok.f", "").out, "==> gone.f <==\n==> ok.f <==\n0\n");
}

#[test]
fn a_remark_is_no_header() {
    let run =
        |system: &str, comments: &str| tapl(&format!("run -s {system} -"), format!("{comments}\n(λx. λy. x) (pred 1)"));
    for remark in
        ["Strategy: count the calls", "strategy: induction", "Strategy: call by value", "Strategy: we need two"]
    {
        assert_eq!(run("untyped", &format!("// {remark}")).out, "lambda y. 0\n", "{remark}");
    }
    for header in ["Strategy: be lazy here\n// strategy: name", "strategy: call-by-name", "strategy: name (see below)"]
    {
        assert_eq!(run("untyped", &format!("// {header}")).out, "lambda y. pred 1\n", "{header}");
    }
    assert_eq!(run("recon", "// Strategy: name each part").status, 0);
    for (system, slip) in [("untyped", "nromal"), ("untyped", "lazy"), ("recon", "name")] {
        assert_eq!(run(system, &format!("// strategy: {slip}")).status, 2, "{slip}");
    }
    assert_eq!(tapl("run -", "// System: as in the notes\n// system: joinexercise\n0").out, "0 : Nat\n");
    assert_eq!(tapl("run -", "// system: letexercise\nlet x = 0 in x").out, "0 : Nat\n");
}

#[test]
fn a_runaway_is_called_one() {
    let y = "(λf. (λx. f (x x)) (λx. f (x x))) (λr n. n)";
    let cases = [
        ("untyped", OMEGA, true),
        ("untyped --fuel 1G --max-memory 1MiB", y, true),
        ("untyped --strategy applicative --max-nesting 50", y, true),
        ("untyped --strategy normal", OMEGA, false),
        ("stlc", "fix (λn:Nat. n)", false),
    ];
    for (flags, program, has_lazier) in cases {
        let fuel = if flags.contains("--fuel") { "" } else { "--fuel 1k" };
        let err = tapl(&format!("run -s {flags} {fuel} -"), program).err;
        assert!(err.matches("may not terminate; `trace`").count() == 1 && !err.contains("Limit::"), "{err}");
        assert_eq!(err.contains("--strategy normal"), has_lazier, "{err}");
    }
    assert!(!tapl("run -s untyped --max-nesting 2 -", "(((0)))").err.contains("terminate"));
}
