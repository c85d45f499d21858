//! The extension `match`.

use tapl::{Limit, Limits, Session};
use tapl_match::Match;

use crate::{answer, assert_answers, assert_prints, assert_runs_on_the_machine, extended};

fn stlc() -> Session {
    extended(tapl::stlc::CALCULUS, &[&Match])
}

/// A function of `v` with these patterns, whose arms give their positions.
fn function(ty: &str, patterns: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let arms: Vec<_> = patterns.into_iter().zip(0..).map(|(p, at)| format!("{} ==> {at}", p.as_ref())).collect();
    format!("λv:{ty}. match v with {}", arms.join(" | "))
}

fn unreachable(session: &Session, source: &str) -> Vec<String> {
    let report = session.clone().run(source).pop().unwrap();
    assert!(report.error.is_none(), "{:?}", report.error);
    report.warnings.iter().map(|warning| source[warning.span().unwrap().range()].into()).collect()
}

#[test]
fn a_missed_value_is_shown() {
    for (ty, patterns, missed) in [
        ("Bool", &["true"][..], "false"),
        ("Nat", &["0", "2", "succ (succ (succ _))"], "1"),
        ("Nat", &["0", "succ 0", "9223372036854775807"], "2"),
        ("{Bool, Nat + Unit}", &["{true, _}", "{_, inl _}"], "{false, inr _}"),
        ("List <a:Nat, b:Unit>", &["nil", "cons <a=_> _", "cons _ nil"], "cons (<b=_>) (cons _ _)"),
        ("{a:Bool, b:Bool}", &["{b=true}", "{a=true, b=false}"], "{b=false, a=false}"),
    ] {
        assert_eq!(answer(&stlc(), &function(ty, patterns)), format!("type: this `match` has no arm for `{missed}`"));
    }
}

#[test]
fn an_arm_that_no_value_reaches_is_a_warning() {
    for (ty, patterns, expected) in [
        ("Nat", &["succ n", "4", "0", "m"][..], &["4", "m"][..]),
        ("Nat", &["1", "succ (succ _)", "succ n", "_"], &["succ n"]),
        ("{Bool, Bool}", &["{true, _}", "{_, true}", "{false, false}", "{x, y}"], &["{x, y}"]),
        ("{Nat, Bool}", &["{1, true}", "{_, true}", "{1, false}", "{_, false}"], &[]),
        ("Unit", &["unit", "_"], &["_"]),
    ] {
        assert_eq!(unreachable(&stlc(), &function(ty, patterns)), expected);
    }
}

/// Every list of three patterns over two booleans, against trying each of the four values.
#[test]
fn coverage_agrees_with_trying_every_value() {
    let (session, halves) = (stlc(), ["true", "false", "_"]);
    let fits = |pattern: usize, value: usize| {
        [pattern / 3, pattern % 3].iter().zip([value / 2, value % 2]).all(|(p, v)| *p == 2 || *p == v)
    };
    for list in (0..729).map(|n| [n / 81, n / 9 % 9, n % 9]) {
        let taken: Vec<_> = (0..4).map(|value| list.iter().position(|pattern| fits(*pattern, value))).collect();
        let source = function("{Bool, Bool}", list.map(|p| format!("{{{}, {}}}", halves[p / 3], halves[p % 3])));
        let report = session.clone().run(&source).pop().unwrap();
        assert_eq!(report.error.is_some(), taken.contains(&None), "{source}");
        let unused = (0..3).filter(|arm| !taken.contains(&Some(*arm))).count();
        assert!(report.error.is_some() || report.warnings.len() == unused, "{source}");
    }
}

#[test]
fn a_pattern_must_suit_its_type() {
    assert_answers(
        &stlc(),
        &[
            ("match 1 with true ==> 0", "type: what this pattern matches has type `Nat`, but a boolean is expected"),
            (
                "match 1 with 0 ==> 0 | nil ==> 1",
                "type: this pattern is for a list, but an earlier one is for a number",
            ),
            ("match 1 with succ unit ==> 0", "type: what this pattern matches has type `Nat`, but `unit` is expected"),
            ("match {a=1} with {b=x} ==> x", "type: `{a:Nat}` has no field `b`"),
            ("match <a=1> as <a:Nat> with <b=x> ==> x | _ ==> 0", "type: `<a:Nat>` has no case `b`"),
            ("match {1, 2} with {x, x} ==> x", "syntax: this pattern binds `x` twice"),
            ("match 1 with succ succ n ==> n", "syntax: `succ` cannot be an argument by itself"),
        ],
    );
}

#[test]
fn patterns_print_and_read_back() {
    assert_prints(
        &stlc(),
        &[
            (
                "match 1 with | (cons head (cons {a=inl 1} tail)) => head | <l=succ _> => 2",
                "match 1 with cons head (cons {a=inl 1} tail) ==> head | <l=succ _> ==> 2",
            ),
            (
                "match 1 with x ==> (match x with y ==> y) | x ==> match x with _ ==> x",
                "match 1 with x ==> (match x with y ==> y) | x ==> match x with _ ==> x",
            ),
            ("λwith:Nat. match succ (with) with _ ==> with", "lambda with:Nat. match succ (with) with _ ==> with"),
        ],
    );
}

#[test]
fn the_first_arm_that_fits_runs_on_the_machine() {
    let arms = "{0, _} ==> {0, 0} | {succ (succ n), cons {b=true, a=m} nil} ==> {n, m} | {n, cons {a=m} _} ==> {m, n} | p ==> {p.1, 9}";
    for (subject, expected) in [
        ("{0, nil}", "{0, 0}"),
        ("{5, cons {a=7, b=true} nil}", "{3, 7}"),
        ("{1, cons {a=7, b=true} nil}", "{7, 1}"),
        ("{5, cons {a=7, b=false} nil}", "{7, 5}"),
        ("{5, nil}", "{5, 9}"),
    ] {
        let (session, ty) = (extended(tapl::recon::CALCULUS, &[&Match]), "List {a:Nat, b:Bool}");
        let literal = format!("let s = {subject} as {{Nat, {ty}}} in match {{s.1, s.2}} with {arms}");
        assert_runs_on_the_machine(&session, &literal, expected);
        assert_runs_on_the_machine(&session, &literal.replace("{s.1, s.2}", "s"), expected);
    }
}

#[test]
fn a_long_definition_is_looked_into_as_far_as_the_pattern_goes() {
    let (list, pattern) = ("cons[Nat] 1 (".repeat(40), "cons _ (".repeat(39));
    let source = format!(
        "l = {list}nil[Nat]{}; match l with {pattern}cons n nil{} ==> n | _ ==> 0",
        ")".repeat(40),
        ")".repeat(39)
    );
    assert_eq!(answer(&stlc(), &source), "1 : Nat");
}

#[test]
fn under_subtyping_the_subject_may_lack_a_label_or_have_no_value() {
    assert_answers(
        &extended(tapl::sub::CALCULUS, &[&Match]),
        &[
            ("match <a=2> with <b=0> ==> true | <a=n> ==> n", "2 : Top"),
            (":type λv:<a:Nat>. match v with <b=x> ==> x | <a=_> ==> error", "<a:Nat> -> Bot"),
            ("match error with cons {a=<l=x>} _ ==> 1", "error : Nat"),
            ("λv:<a:Nat, b:Nat>. match v with <a=_> ==> 1 | <c=_> ==> 2", "type: this `match` has no arm for `<b=_>`"),
        ],
    );
}

#[test]
fn under_inference_a_step_keeps_the_labels() {
    let session = extended(tapl::recon::CALCULUS, &[&Match]);
    for subject in ["if false then {x=<a=1> as <a:Nat, b:Nat>} else error", "{x=(λv:<a:Nat, b:Nat>. v) <b=1>}"] {
        let term = session.parse(&format!("match {subject} with {{x=<a=n>}} ==> n | _ ==> 0")).unwrap();
        for step in session.check(&term).unwrap().steps() {
            session.typecheck(step.unwrap().after()).unwrap();
        }
    }
}

#[test]
fn a_thousand_arms_or_levels_take_little_work() {
    let session = stlc().with_limits(Limits::new().with(Limit::Checking, 600_000));
    let wide = function("Nat", (0..1000).map(|n| n.to_string()).chain(["_".into()]));
    assert_eq!(answer(&session, &format!("({wide}) 998")), "998 : Nat");
    let deep = function("List Nat", [format!("{}nil{}", "cons 0 (".repeat(1000), ")".repeat(1000)), "_".into()]);
    assert_eq!(answer(&session, &format!("({deep}) nil[Nat]")), "1 : Nat");
    let ty = format!("{{{}}}", vec!["Bool"; 400].join(", "));
    let pairs = (0..200).map(|n| format!("{{{}=true, {}=true}}", 2 * n + 1, 2 * n + 2)).chain(["_".into()]);
    assert_eq!(unreachable(&session, &function(&ty, pairs)), [""; 0]);
}

/// Nine pigeons do not fit eight holes, which no search by cases sees quickly.
#[test]
fn a_check_that_explodes_hits_the_limit() {
    let sits = |pigeon: usize, hole: usize, value: bool| format!("{}={value}", pigeon * 8 + hole + 1);
    let homeless = (0..9).map(|pigeon| (0..8).map(|hole| sits(pigeon, hole, false)).collect::<Vec<_>>().join(", "));
    let pairs = (0..9).flat_map(|a| (0..a).flat_map(move |b| (0..8).map(move |hole| (a, b, hole))));
    let crowded = pairs.map(|(a, b, hole)| format!("{}, {}", sits(a, hole, true), sits(b, hole, true)));
    let source =
        function(&format!("{{{}}}", vec!["Bool"; 72].join(", ")), homeless.chain(crowded).map(|p| format!("{{{p}}}")));
    let session = stlc().with_limits(Limits::new().with(Limit::Checking, 200_000));
    assert_eq!(session.typecheck(&session.parse(&source).unwrap()).unwrap_err().limit(), Some(Limit::Checking));
}
