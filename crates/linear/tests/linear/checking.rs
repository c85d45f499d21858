//! What the checker says, and how much work it takes.

use tapl_linear::{ErrorClass, Limit, Limits, Term, Type, parse, session};

/// The message of a command's error, then the line with each marked place in `«»`.
fn fault(source: &str) -> Vec<String> {
    let error = session().run(source).into_iter().find_map(|report| report.error).expect(source);
    assert_eq!(error.class(), ErrorClass::Type, "{source}");
    let places = error.span().into_iter().chain(error.labels().map(|(span, _)| span));
    let marked = places.map(|at| format!("{}«{}»{}", &source[..at.start()], &source[at.range()], &source[at.end()..]));
    [error.message().to_owned()].into_iter().chain(marked).collect()
}

#[test]
fn an_error_shows_both_uses() {
    let twice = "`n` is `aff`, but is used twice";
    assert_eq!(fault("λn:aff Nat. aff {n, n}"), [twice, "λn:aff Nat. aff {n, «n»}", "λn:aff Nat. aff {«n», n}"]);
    // The later part of the context is the larger.
    assert_eq!(
        fault("λn:aff Unit. aff λm:aff Unit. (n; if true then (m; n) else m)")[1..],
        [
            "λn:aff Unit. aff λm:aff Unit. (n; if true then (m; «n») else m)",
            "λn:aff Unit. aff λm:aff Unit. («n»; if true then (m; n) else m)"
        ]
    );
}

#[test]
fn an_error_shows_the_branch_or_the_binder_that_drops_a_variable() {
    assert_eq!(
        fault("λn:lin Nat. if true then 0 else pred n"),
        [
            "`n` is `lin`, but this branch drops it",
            "λn:lin Nat. if true then «0» else pred n",
            "λn:lin Nat. if true then 0 else pred «n»"
        ]
    );
    // No split gives a `rel` variable to one branch alone, even one that has been used before.
    assert_eq!(fault("λn:rel Nat. if iszero n then pred n else 0")[1], "λn:rel Nat. if iszero n then pred n else «0»");
    assert_eq!(fault("let n = rel 1 in 0"), ["`n` is `rel`, but is never used", "let «n» = rel 1 in 0"]);
    assert_eq!(fault("λn:lin Nat. 0")[1], "λn:«lin Nat». 0");
}

#[test]
fn a_qualifier_stands_once_before_a_value_or_a_type() {
    assert_eq!(fault("λb:Bool. lin b")[0], "`lin` may stand only before a literal, a pair or a `lambda`");
    assert_eq!(fault("lin (lin 0)")[0], "`lin` may stand only before a literal, a pair or a `lambda`");
    assert_eq!(fault("B = lin Bool; λb:aff B. b")[0], "a type has one qualifier, but this has `aff` and `lin`");
    let reports = session().run("B = un Bool; (un λp:un {B, un Nat}. p) (un {un true, 0}); :equiv B == Bool");
    assert_eq!(
        [&reports[1].value, &reports[1].ty, &reports[2].value].map(|it| it.clone().unwrap()),
        ["{true, 0}", "{Bool, Nat}", "true"]
    );
}

#[test]
fn no_restricted_value_outlives_its_command() {
    let message = "a name at the top level must be `un`, but this has type `rel Nat`";
    assert_eq!(fault("n = rel 1"), [message, "n = «rel 1»"]);
    assert_eq!(fault("n : rel Nat; pred n"), [message, "n : rel Nat; pred «n»"]);
}

#[test]
fn a_form_that_could_copy_or_drop_is_unsupported() {
    for source in
        ["{1, 2}.1", "{a=1, b=2}", "{1, 2, 3}", "λx:{Nat}. x", "let {x, y} = {1, 2} in x", "fix (λx:Nat. x)", "ref 0"]
    {
        assert_eq!(
            session().run(source)[0].error.as_ref().map(|it| it.class()),
            Some(ErrorClass::Unsupported),
            "{source}"
        );
    }
}

#[test]
fn a_derivation_shows_how_the_context_is_split() {
    let derivation = tapl_linear::derive(&parse("λp:lin {lin Nat, Bool}. split p as n, b in lin {b, n}").unwrap());
    let lines: Vec<_> = derivation.unwrap().to_string().lines().skip(2).map(|line| line.trim().to_owned()).collect();
    assert_eq!(
        lines,
        [
            "p:lin {lin Nat, Bool} |- p : lin {lin Nat, Bool}  (T-Var)",
            "n:lin Nat, b:Bool |- lin {b, n} : lin {Bool, lin Nat}  (T-Pair)",
            "b:Bool |- b : Bool  (T-Var)",
            "n:lin Nat, b:Bool |- n : lin Nat  (T-Var)"
        ]
    );
}

#[test]
fn a_checker_counts_its_callers_variables_and_outlasts_an_error() {
    let (session, lin) = (session(), tapl_linear::parse_type("lin Nat").unwrap());
    let mut cx = session.checker();
    assert!(cx.type_of(&mut parse("λn:lin Nat. (pred n; 0)").unwrap()).is_err());
    assert_eq!(cx.type_of(&mut parse("(λn:lin Nat. pred n) (lin 1)").unwrap()).unwrap(), Type::nat());
    let mut twice = Term::tuple([Term::succ(Term::var(0)), Term::pred(Term::var(0))]);
    let error = cx.with_variable(&"m".into(), lin, |cx| cx.type_of(&mut twice)).unwrap_err();
    assert_eq!(error.message(), "`m` is `lin`, but is used twice");
}

#[test]
fn many_variables_under_many_branches_take_work_in_proportion() {
    let n = 2000;
    let each = |item: fn(usize) -> String| (0..n).map(item).collect::<String>();
    let source = each(|i| format!("let x{i} = aff unit in "))
        + &each(|i| format!("if false then (x{i}; 0) else "))
        + &format!("({} 7)", each(|i| format!("x{i}; ")));
    let mut session = session().with_limits(Limits::new().with(Limit::Checking, 100 * n as u64));
    assert_eq!(session.eval(&session.parse(&source).unwrap()).unwrap().to_string(), "7");
}
