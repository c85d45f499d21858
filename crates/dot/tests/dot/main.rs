//! Programs, with what must come of them.

mod checking;
mod large;
mod running;
mod syntax;

use tapl_dot::{Error, ErrorClass, Report};

/// The report on the last command of a program, whose other commands must succeed.
fn last(source: &str) -> Report {
    let mut reports = tapl_dot::session().run(source);
    let last = reports.pop().expect("a command");
    for report in reports {
        assert!(report.error.is_none(), "{:.200}: {}", &source[report.span.range()], report.error.unwrap());
    }
    last
}

fn succeeds(source: &str) -> Report {
    let report = last(source);
    assert!(report.error.is_none(), "{source:.200}: {}", report.error.unwrap());
    report
}

fn value(source: &str) -> String {
    succeeds(source).value.expect("a value")
}

fn type_of(source: &str) -> String {
    succeeds(source).ty.expect("a type")
}

fn error(source: &str, class: ErrorClass) -> Error {
    let error = last(source).error.unwrap_or_else(|| panic!("`{source:.200}` is accepted"));
    assert_eq!(error.class(), class, "{source:.200}: {error}");
    error
}
