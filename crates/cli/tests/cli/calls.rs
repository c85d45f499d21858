//! Subcommands, flags and exit statuses.

use std::io::{BufRead, BufReader, Write};

use crate::{command, folder, tapl, tapl_in};

const OMEGA: &str = "(λx. x x) (λx. x x)";

#[test]
fn results_go_to_standard_output() {
    let program = "N = Nat; one = 1; succ one; :type one; :sub Nat <: Top;";
    let run = tapl("run -s sub -", program);
    assert_eq!((&*run.out, &*run.err, run.status), ("N :: *\none : Nat\n2 : Nat\nNat\ntrue\n", "", 0));
    assert_eq!(tapl("check -s stlc -", "head[Nat] nil[Nat]").out, "Nat\n");
    assert_eq!(tapl(r"run -s stlc --unicode -e \x:Nat.x", "").out, "λx:Nat. x : Nat → Nat\n");
}

#[test]
fn json_has_only_the_keys_that_apply() {
    let run = tapl("run --json -s stlc -", "x = 1;\n\"a\\\"\\n\";\n  y = succ true; y; x");
    insta::assert_snapshot!(run.out, @r#"
    {"line":1,"name":"x","type":"Nat"}
    {"line":2,"value":"\"a\\\"\\n\"","type":"String"}
    {"line":3,"error":{"class":"type","message":"the operand has type `Bool`, but `Nat` is expected (rule T-Succ)","line":3,"column":12}}
    {"line":3,"error":{"class":"scope","message":"`y` is not in scope; its definition has failed, so it is not bound","line":3,"column":18}}
    {"line":3,"value":"1","type":"Nat"}
    "#);
    assert_eq!((&*run.err, run.status), ("", 1));
}

#[test]
fn a_wrong_call_has_status_2() {
    let calls = [
        ("", "Usage"),
        ("run", "FILE"),
        ("run -", "--system NAME"),
        ("run -s sytem-f -", "did you mean `system-f`?"),
        ("run -s stlc missing.f", "no such file"),
        ("run -s stlc src", "cannot read `src`"),
        ("run -s stlc --strategy name -", "only `untyped`"),
        ("run -s untyped --strategy full -", "`tapl trace`"),
        ("run -s stlc --fuel lots -", "whole number"),
        ("derive -s stlc --format graphviz -", "latex"),
    ];
    for (call, complaint) in calls {
        let run = tapl(call, "0");
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(complaint), "{call}: {run:?}");
    }
}

#[test]
fn flags_override_headers_and_headers_override_extensions() {
    let lazy = "/* notes */\n// strategy: name\n//System:  untyped\n(λx. λy. x) (succ (pred 1))";
    assert_eq!(tapl("run -", lazy).out, "lambda y. succ (pred 1)\n");
    assert_eq!(tapl("run --strategy value -", lazy).out, "lambda y. 1\n");
    assert_eq!(tapl("run -s tyarith -", "// system: arith\n0").out, "0 : Nat\n");
    assert_eq!(tapl("run -", "0;\n// system: arith\n").status, 2);
    let files = folder([("A.java", "new Object();"), ("b.fj", "// system: arith\n0")]);
    let run = tapl_in(files.path(), "run --json A.java gone.f b.fj", "");
    assert_eq!(run.all("/file"), ["A.java", "gone.f", "b.fj"]);
    assert_eq!(run.all("/value"), ["new Object()", "0"]);
    assert_eq!(run.status, 2);
}

#[test]
fn each_limit_has_the_flag_that_its_error_names() {
    let limits = [
        ("--fuel 1k", "untyped", OMEGA),
        ("--max-memory 1MiB", "stlc", "letrec f:Nat->Nat = λn:Nat. succ (f n) in f 0"),
        ("--max-checking 3", "stlc", "{1, 2, 3, 4}"),
        ("--max-nesting 3", "stlc", "{{{{1}}}}"),
        ("--max-source 3", "stlc", "succ 1"),
        ("--max-print 3", "stlc", "{1, 2, 3}"),
    ];
    for (flag, system, program) in limits {
        let run = tapl(&format!("run --json -s {system} {flag} -"), program);
        assert_eq!((run.all("/error/class"), run.status), (vec!["limit".into()], 1), "{flag}");
        assert!(run.out.contains(flag.split(' ').next().unwrap()), "{run:?}");
    }
}

#[test]
fn an_endless_trace_streams_and_a_closed_pipe_ends_it_quietly() {
    let mut child = command("trace -s untyped -").spawn().unwrap();
    child.stdin.take().unwrap().write_all(OMEGA.as_bytes()).unwrap();
    let second = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert!(second.ends_with("E-AppAbs"));
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn an_endless_trace_ends_at_a_limit_and_the_next_command_runs() {
    let run = tapl("trace --json -s untyped --max-print 1k -", format!("{OMEGA}; 7"));
    assert_eq!([run.all("/error/class"), run.all("/value")], [["limit"], ["7"]]);
    assert!(run.all("/error/message")[0].contains("--max-print") && run.out.len() < 30_000);
}

#[test]
fn it_describes_itself() {
    let systems = tapl("systems", "").out;
    for system in tapl::System::all() {
        assert!(systems.contains(&format!("\n{system} ")), "{system}");
    }
    assert!(tapl("--help", "").out.contains("Examples:"));
    assert_eq!(tapl("--version", "").out.trim(), concat!("tapl ", env!("CARGO_PKG_VERSION")));
    assert!(tapl("completions bash", "").out.contains("fomega-sub"));
}

#[test]
fn a_translation_runs_in_its_target() {
    let files = folder([("id.f", "id = λx. x;")]);
    let translated = tapl_in(files.path(), "translate -s recon --to system-f -", "import \"id.f\"; id 3");
    assert_eq!(tapl("run -", translated.out).out.lines().last(), Some("3 : Nat"));
    let json = |system: &str| tapl(&format!("translate --json -s {system} --to erased -"), "1");
    assert_eq!(json("stlc").all("/translation"), ["// system: untyped\n1;\n"]);
    assert_eq!(json("untyped").all("/error/class"), ["unsupported"]);
    assert!(tapl("translate -s fj --to java -", "new Object()").out.contains("class Main"));
    for (system, program) in [("recon", "1; succ true"), ("untyped", "1"), ("dot", "1")] {
        let refused = tapl(&format!("translate -s {system} --to system-f -"), program);
        assert!(refused.status == 1 && refused.out.is_empty() && refused.err.starts_with("error"), "{refused:?}");
    }
}
