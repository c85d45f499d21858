//! Names with `+`, wherever a system is named.

use crate::tapl;

const BOTH: &str = "(λX. λx:X. x) [Rec L. Nat] (fold [Rec L. Nat] 1)";

#[test]
fn a_flag_a_header_and_the_repl_take_a_combination() {
    let expected = "fold [Rec L. Nat] 1 : Rec L. Nat\n";
    assert_eq!(tapl("run -s system-f+isorec -", BOTH).out, expected);
    assert_eq!(tapl("run -", format!("// system: IsoRec+fullpoly\n{BOTH}")).out, expected);
    assert_eq!(tapl("repl", format!(":system isorec + system-f\n{BOTH}")).out, expected);
    assert!(tapl("run -s system-f -", BOTH).err.contains("`isorec+system-f` supports it"));
}

#[test]
fn a_refused_combination_is_a_wrong_call() {
    for run in [tapl("run -s recon+sub -", "0"), tapl("run -", "// system: sub+recon\n0")] {
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains("inequalities"), "{run:?}");
    }
}

#[test]
fn the_list_of_systems_says_what_goes_together() {
    let lines = tapl("systems --json", "").json();
    assert_eq!(lines.len(), tapl::System::all().len() + tapl::Extension::all().len());
    let line = |name: &str| lines.iter().find(|line| line["name"] == name).unwrap();
    assert_eq!((&line("fsub")["extends"], &line("fsub")["kind"]), (&["system-f", "sub"].into(), &"system".into()));
    let partners = line("system-f")["goes_with"].as_array().unwrap();
    assert!(partners.contains(&"isorec".into()) && !partners.contains(&"recon".into()));
}

#[test]
fn an_error_names_the_extensions_that_a_command_needs() {
    let cases = [
        ("stlc", "1 + 2", "add `+arithmetic` to the system: `stlc+arithmetic` reads"),
        ("untyped", "n = 1; n < 2", "`untyped+arithmetic`"),
        ("stlc", "n = 1; match n with 0 ==> 1 | _ ==> 2", "add `+match` to"),
        ("sub", "match 1 * 2 with _ ==> 0", "add `+arithmetic+match` to"),
        ("stlc+match", "match 1 * 2 with _ ==> 0", "add `+arithmetic` to the system: `stlc+arithmetic+match`"),
        ("stlc+arithmetic", "(λX. 1 + 2) [Nat]", "`system-f+arithmetic` supports it"),
    ];
    for (system, program, help) in cases {
        let run = tapl(&format!("run -s {system} -"), program);
        assert!(run.status == 1 && run.err.contains(help), "{run:?}");
    }
    for (system, program) in [("stlc", "1 +"), ("stlc", "(1"), ("stlc+arithmetic", "1 + * 2"), ("fj", "1 + 2")] {
        let err = tapl(&format!("run -s {system} -"), program).err;
        assert!(err.contains("error[") && !err.contains("add `+"), "{err}");
    }
    assert!(!tapl("run -s stlc+arithmetic -", "1 + * 2").err.contains("no operator"));
}

#[test]
fn an_extension_keeps_the_strategies() {
    let run = |flags: &str, program| tapl(&format!("{flags} -s untyped+arithmetic -"), program);
    for strategy in ["name", "need", "normal"] {
        assert_eq!(
            run(&format!("run --strategy {strategy}"), "(λx y. x * x) (1 + 2) ((λx. x x) (λx. x x))").out,
            "9\n"
        );
    }
    assert_eq!(run("run --strategy applicative", "λx. x + (1 + 2)").out, "lambda x. x + 3\n");
    let graph = &run("trace --json --strategy full", "(1 + 2) * (λx. x) 4").json()[0];
    assert_eq!((graph["graph"].as_array().unwrap().len(), &graph["value"]), (5, &"12".into()));
}
