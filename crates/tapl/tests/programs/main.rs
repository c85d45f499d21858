//! Tests each program under `examples/` and in the manual, as `tapl test` does.

mod reading;
mod translations;
mod warnings;

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tapl::{FileLoader, Format, Renderer, Runner, Source, Strategy, System};

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(programs_in(&path));
        } else if path.extension().is_some_and(|extension| extension == "f" || extension == "fj") {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// Each program, with its system.
fn examples() -> impl Iterator<Item = (Source, System)> {
    programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).into_iter().map(|path| {
        let source = Source::new(&path, fs::read_to_string(&path).unwrap());
        let system = source.system().unwrap().unwrap_or_else(|| panic!("{} names no system", path.display()));
        (source, system)
    })
}

/// Each block of the manual that is marked `tapl`, with its system.
fn manual() -> Vec<(Source, System)> {
    let mut programs = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs")).unwrap() {
        let path = entry.unwrap().path();
        let page = if path.extension().is_some_and(|extension| extension == "md") {
            fs::read_to_string(&path).unwrap()
        } else {
            continue;
        };
        for block in page.split("```tapl\n").skip(1) {
            let source = Source::new(&path, block.split_once("```").unwrap().0);
            let system =
                source.system().unwrap().unwrap_or_else(|| panic!("a program in {} names no system", path.display()));
            programs.push((source, system));
        }
    }
    assert!(!programs.is_empty());
    programs
}

#[test]
fn each_example_gives_the_answers_in_its_comments() {
    let mut faults = String::new();
    for (source, system) in examples().chain(manual()) {
        let strategy = source.header("strategy").map_or(Strategy::Value, |(name, _)| name.parse().unwrap());
        let (runner, mut expectations) = (Runner::with_strategy(system, strategy).unwrap(), 0);
        let _ = runner.with_loader(FileLoader).test(&source, &[], |from, verdict| {
            expectations += verdict.expectations();
            faults += &Renderer::new(Format::Text).verdict(from, &verdict);
            ControlFlow::<()>::Continue(())
        });
        assert!(expectations > 0, "{} expects nothing", source.path().display());
    }
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn each_system_has_an_example() {
    let shown: Vec<_> = examples().map(|(_, system)| system).collect();
    let missing: Vec<_> = System::all().iter().filter(|system| !shown.contains(system)).map(|s| s.name()).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn reading_resumes_after_a_bracket_that_is_missing_or_of_the_wrong_kind() {
    for broken in ["{a=(1}", "{a=[(1; 2}", "{1, 2)"] {
        let reports = tapl::stlc::session().run(&format!("{broken}; 7"));
        assert_eq!(reports.iter().map(|report| report.value.as_deref()).collect::<Vec<_>>(), [None, Some("7")]);
    }
    let source = "class A extends Object { A() { super(; } } class B extends Object { B() { super(); } } new B();";
    let reports = tapl::fj::session().run(source);
    assert_eq!(reports[0].error.as_ref().unwrap().message(), "this `(` is never closed");
    assert_eq!(reports[2].value.as_deref(), Some("new B()"));
}

#[test]
fn a_result_that_needs_a_percent_sign_to_read_back_says_so() {
    let reports = tapl::untyped::session().run("true = λt f. t; {iszero 0, \"5%\"}; \"5%\"");
    assert_eq!(reports[1].value.as_deref(), Some("{true, \"5%\"}"));
    assert!(reports[1].warnings[0].message().ends_with("`{%true, \"5%\"}`"));
    assert_eq!(reports[2].warnings, []);
}
