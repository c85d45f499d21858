//! Runs each program under `examples/` and in the manual, and compares its reports with the comments that follow its commands:
//! `//= value`, `//: type`, `//:: kind` and `//! class`. A command may fail only if it is marked so.

mod reading;
mod translations;
mod warnings;

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tapl::{Event, FileLoader, Report, Runner, Source, Strategy, System};

const MARKS: [&str; 4] = ["//= ", "//: ", "//:: ", "//! "];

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

/// The reports of a file's own commands. Those of a file that it imports are looked at when that file is run.
fn run(source: &Source, system: System) -> Vec<Report> {
    let name = source.header("strategy").map_or_else(|| "value".into(), |(name, _)| name);
    let strategy = name.parse::<Strategy>().expect("a strategy");
    let mut reports = Vec::new();
    let _ = Runner::with_strategy(system, strategy).unwrap().with_loader(FileLoader).stream(source, |from, event| {
        match event {
            Event::Report(report) if from.path() == source.path() => reports.push(report),
            _ => {}
        }
        ControlFlow::<()>::Continue(())
    });
    reports
}

/// Each way in which the reports differ from the comments, with its line.
fn disagreements(source: &str, reports: &[Report]) -> Vec<(usize, String)> {
    let (mut found, mut offset, mut may_fail) = (Vec::new(), 0, Vec::new());
    for (number, line) in (1..).zip(source.split_inclusive('\n')) {
        if let Some((mark, expected)) = MARKS.iter().find_map(|mark| Some((*mark, line.trim().strip_prefix(mark)?))) {
            let report = reports.iter().rfind(|report| report.span.end() <= offset).expect("a command comes first");
            let actual = match mark {
                "//= " => report.value.clone(),
                "//: " => report.ty.clone(),
                "//:: " => report.kind.clone(),
                _ => {
                    may_fail.push(report.span);
                    report.error.as_ref().map(|error| error.class().to_string())
                }
            };
            if actual.as_deref() != Some(expected) {
                found.push((number, format!("expected `{expected}`, found {actual:?}")));
            }
        }
        offset += line.len();
    }
    for report in reports.iter().filter(|report| !may_fail.contains(&report.span)) {
        let number = source[..report.span.start()].matches('\n').count() + 1;
        found.extend(report.error.as_ref().map(|error| (number, error.to_string())));
    }
    found
}

#[test]
fn each_example_gives_the_answers_in_its_comments() {
    let mut faults = Vec::new();
    for (source, system) in examples().chain(manual()) {
        let (path, text) = (source.path().display(), source.text());
        assert!(MARKS.iter().any(|mark| text.contains(mark)), "{path} expects nothing");
        let located = |(line, fault)| format!("{path}:{line}: {fault}");
        faults.extend(disagreements(text, &run(&source, system)).into_iter().map(located));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_system_has_an_example() {
    let shown: Vec<_> = examples().map(|(_, system)| system).collect();
    let missing: Vec<_> = System::all().iter().filter(|system| !shown.contains(system)).map(|s| s.name()).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn a_wrong_comment_and_an_unmarked_failure_are_noticed() {
    let source = "1;\n//= 2\n//: Nat\nsucc true;\nsucc true;\n//! type\n";
    let lines: Vec<_> = disagreements(source, &tapl::stlc::session().run(source)).into_iter().map(|f| f.0).collect();
    assert_eq!(lines, [2, 4]);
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
