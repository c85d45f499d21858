use std::ops::ControlFlow;

use tapl_dot::{Ending, ErrorClass, Frame, Interpreter, Limit, Limits, Mode, Options, Report, parse, session};

use crate::{error, value};

fn run_in(mode: Mode, source: &str) -> (Report, Vec<Frame>) {
    let (mut options, mut frames) = (Options::default(), Vec::new());
    options.mode = mode;
    let mut reports = session().run_next(source, &mut 0, &options, &mut |frame| {
        frames.push(frame);
        ControlFlow::Continue(())
    });
    (reports.remove(0), frames)
}

#[test]
fn a_field_is_evaluated_when_it_is_selected() {
    assert_eq!(value("new {s => never: Nat = s.never; a = 1}.a"), "1");
    let mut session = session().with_limits(Limits::new().with(Limit::Fuel, 1_000));
    let endless = session.check(&parse("new {s => never: Nat = s.never}.never").unwrap()).unwrap();
    assert_eq!(endless.eval().unwrap_err().limit(), Some(Limit::Fuel));
    assert_eq!(endless.steps().finish().unwrap_err().limit(), Some(Limit::Fuel));
    assert_eq!(session.run("2")[0].value.as_deref(), Some("2"));
}

#[test]
fn an_answer_binds_what_it_uses() {
    let id = "id = (c: {type A}) => (x: c.A) => x;";
    assert_eq!(value(&format!("{id} id (new {{type A = Nat}})")), "let v = new { type A = Nat } in (x: v.A) => x");
    assert_eq!(value(&format!("{id} n = new {{type A = Nat}}; m = n; f = id m; f")), "(x: n.A) => x");
    assert_eq!(value("o = new {}; f = (x: Nat) => o; o = 1; f"), "let v = new {} in (x: Nat) => v");
}

#[test]
fn a_run_may_be_blocked_on_an_assumption() {
    assert_eq!(value("o : {a: Nat}; ((x: Any) => 1) o"), "1");
    assert_eq!(value("o : {a: Nat}; ((x: {a: Nat}) => x.a) o"), "o.a");
    assert_eq!(value("o : {a: Nat}; n = o.a; ((x: Nat) => x) n"), "n");
    let mut session = session();
    session.run("f : Nat -> Nat");
    assert_eq!(session.eval(&session.parse("f 1").unwrap()).unwrap().ending(), Ending::Blocked);
}

#[test]
fn a_trace_shows_redexes_rules_and_the_store() {
    let (report, frames) = run_in(Mode::Trace, "((n: Nat) => n) (new {a = 4}.a)");
    let redex = |frame: &Frame| Some(frame.term[frame.redex.clone()?].to_owned());
    let steps: Vec<_> = frames.iter().map(|frame| (redex(frame).unwrap_or_default(), frame.rules.join(" "))).collect();
    let expected = [
        ("(n: Nat) => n", "Ctx Let-Value"),
        ("new { a = 4 }", "Ctx Ctx Let-Value"),
        ("<loc #1>.a", "Ctx Project"),
        ("<loc #0> 4", "Apply"),
        ("", ""),
    ];
    assert_eq!(steps, expected.map(|(redex, rules)| (redex.to_owned(), rules.to_owned())));
    assert_eq!(frames[4].store[1], ("<loc #1>".into(), "new { a = 4 }".into()));
    assert_eq!(report.value.as_deref(), Some("4"));
}

#[test]
fn checking_and_deriving_do_not_evaluate() {
    for (mode, derivations) in [(Mode::Check, 0), (Mode::Derive, 1)] {
        let (report, _) = run_in(mode, "new {s => never: Nat = s.never}.never");
        assert_eq!((report.value, report.ty.as_deref(), report.derivations.len()), (None, Some("Nat"), derivations));
    }
}

#[test]
fn a_command_that_fails_binds_nothing() {
    let reports = session().run("x = 1; x = x x; T = {a: x.A}; y = new { a = ; b = 1 }; x; (y : T)");
    let classes: Vec<_> = reports.iter().map(|report| report.error.as_ref().map(|error| error.class())).collect();
    let (ill_typed, syntax, scope) = (Some(ErrorClass::Type), Some(ErrorClass::Syntax), Some(ErrorClass::Scope));
    assert_eq!(classes, [None, ill_typed, ill_typed, syntax, None, scope]);
    assert_eq!(reports[4].value.as_deref(), Some("1"));
}

#[test]
fn other_commands() {
    assert_eq!(value(":size new {a = 1; b = (x: Nat) => x}"), "4");
    assert_eq!(run_in(Mode::Run, "import \"lists.f\";").0.import.as_deref(), Some("lists.f"));
    error(":join Nat, Any", ErrorClass::Unsupported);
}
