//! Forms that are declared from outside, through the public API alone.

mod arithmetic;
mod bidirectional;
mod clashes;
mod control;
mod forms;
mod gradual;
mod matching;
mod notation;
mod variance;

use tapl::{Calculus, Layer, Session};

/// A session of a calculus with more layers.
fn extended(base: Calculus, more: &[&'static dyn Layer]) -> Session {
    Session::new(Calculus::try_new("extended", [base.layers(), more].concat().leak()).unwrap())
}

/// What the last command gives: `value : type`, or `class: message`.
fn answer(session: &Session, source: &str) -> String {
    let report = session.clone().run(source).pop().unwrap();
    match report.error {
        Some(error) => format!("{}: {}", error.class(), error.message()),
        None => [report.value, report.ty].into_iter().flatten().collect::<Vec<_>>().join(" : "),
    }
}

#[track_caller]
fn assert_answers(session: &Session, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(answer(session, source), *expected, "for `{source}`");
    }
}

/// Each text prints as the one beside it, which reads back as the same term.
#[track_caller]
fn assert_prints(session: &Session, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let term = session.parse(source).unwrap_or_else(|error| panic!("`{source}`: {error}"));
        assert_eq!(session.printer().show(&term), *expected);
        assert_eq!(session.parse(expected).unwrap(), term, "for `{source}`");
        assert_eq!(session.parse(&session.printer().width(10).unicode(true).show(&term)).unwrap(), term);
    }
}

/// The machine and the steps give this result. Fuel counts steps, but only calls on the machine, so with little of it
/// a run by small steps would fail.
#[track_caller]
fn assert_runs_on_the_machine(session: &Session, source: &str, expected: &str) {
    let checked = session.check(&session.parse(source).unwrap()).unwrap();
    let steps = checked.steps().count() as u64;
    assert_eq!(checked.steps().finish().unwrap().to_string(), expected);
    let mut frugal = session.clone().with_limits(tapl::Limits::new().with(tapl::Limit::Fuel, steps - 1));
    assert_eq!(frugal.eval(checked.term()).unwrap().to_string(), expected);
}
