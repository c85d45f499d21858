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
