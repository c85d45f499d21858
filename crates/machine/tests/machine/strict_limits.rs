//! The machine for call by value on long runs and large terms. A test's thread has a stack of 2 MiB.

use tapl_core::{Limit, Limits, Monitor, Result, Term, Type};

use crate::strict::session;

const DEPTH: usize = 20_000;

fn eval(term: &Term, limits: &Limits) -> Result<Term> {
    session().with_limits(limits.clone()).eval_unchecked(term).map(|outcome| outcome.term().clone())
}

fn run(source: &str, limit: Limit, value: u64) -> Result<String> {
    eval(&session().parse(source)?, &Limits::new().with(limit, value)).map(|term| term.to_string())
}

fn nest(depth: usize, innermost: Term, mut wrap: impl FnMut(usize, Term) -> Term) -> Term {
    (0..depth).rev().fold(innermost, |term, level| wrap(level, term))
}

#[test]
fn runaways_end_at_a_limit() {
    let runaways = [
        ("fix (λx:Nat. x)", Limit::Fuel),
        ("letrec f:Nat->Nat = λn:Nat. f (succ n) in f 0", Limit::Fuel),
        ("letrec f:Nat->Nat = λn:Nat. succ (f n) in f 0", Limit::Memory),
        ("letrec f:Nat->Nat = λn:Nat. try f n with 0 in f 0", Limit::Memory),
        ("letrec f:Top->Nat = λl:Top. f {l, l} in f 0", Limit::Memory),
    ];
    for (source, limit) in runaways {
        assert_eq!(run(source, limit, 1 << 18).unwrap_err().limit(), Some(limit), "{source}");
    }
}

#[test]
fn fuel_counts_calls() {
    // The first call is inlined, and so is free.
    assert_eq!(run("add 100 0", Limit::Fuel, 100).unwrap(), "100");
    assert_eq!(run("add 101 0", Limit::Fuel, 100).unwrap_err().limit(), Some(Limit::Fuel));
}

#[test]
fn a_run_that_is_given_up_keeps_its_effects() {
    let mut session = session().with_limits(Limits::new().with(Limit::Fuel, 1000));
    let reports = session.run("add (note 7) (fix (λx:Nat. x)); head[Nat] (!log);");
    assert_eq!(reports[0].error.as_ref().unwrap().limit(), Some(Limit::Fuel));
    assert_eq!(reports[1].value.as_deref(), Some("7"));
}

#[test]
fn a_monitor_cancels_a_run() {
    let (monitor, endless) = (Monitor::new(), session().parse("fix (λx:Nat. x)").unwrap());
    let limits = Limits::new().with(Limit::Fuel, u64::MAX).with_monitor(&monitor);
    let error = std::thread::scope(|scope| {
        let run = scope.spawn(|| eval(&endless, &limits));
        while monitor.steps() < 1000 && !run.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        run.join().unwrap().unwrap_err()
    });
    assert_eq!(error.limit(), Some(Limit::Cancelled));
}

#[test]
fn tail_calls_and_cycles_of_garbage_take_no_room() {
    let source = "let hop = λk:Nat->Nat. λn:Nat. let r = ref k in (r := (λm:Nat. (!r) m); k (pred n)) in
                  letrec f:Nat->Nat = λn:Nat. if iszero n then 1 else hop f n in f 200000";
    assert_eq!(run(source, Limit::Memory, 1 << 18).unwrap(), "1");
}

#[test]
fn deep_recursion_and_deep_results() {
    assert_eq!(run("add 500000 1", Limit::Fuel, u64::MAX).unwrap(), "500001");
    let chain = eval(&session().parse("chain 20000").unwrap(), &Limits::new()).unwrap();
    assert_eq!(chain.size(), 5 * 20_000 + 4);
    assert_eq!(run("chain 20000", Limit::Memory, 4 << 20).unwrap_err().limit(), Some(Limit::Memory));
}

#[test]
fn deep_and_wide_terms() {
    let (seven, lambda) = (Term::nat(7), |body| Term::abs("x", Type::nat(), body));
    let pair = |level| Term::tuple([Term::var(level), Term::var(level)]);
    let lets = nest(DEPTH, Term::var(DEPTH), |level, body| Term::let_in("x", pair(level), body));
    let curried = lambda(nest(DEPTH, Term::var(DEPTH), |_, body| lambda(body)));
    let record = Term::tuple((0..DEPTH).map(|_| Term::var(0)));
    let terms = [
        Term::app(lambda(lets), seven.clone()),
        nest(DEPTH, seven.clone(), |_, argument| Term::app(lambda(Term::var(0)), argument)),
        nest(DEPTH, Term::app(curried, seven.clone()), |_, function| Term::app(function, Term::nat(0))),
        Term::app(lambda(Term::proj(record, DEPTH.to_string())), seven.clone()),
    ];
    terms.iter().for_each(|term| assert_eq!(eval(term, &Limits::new()).unwrap(), seven));
}

#[test]
fn sharing_is_kept_in_terms_and_in_results() {
    let double = Term::tuple([Term::var(0), Term::var(0)]);
    let doubled =
        Term::let_in("x", Term::nat(0), nest(60, Term::var(0), |_, body| Term::let_in("x", double.clone(), body)));
    let result = eval(&doubled, &Limits::new()).unwrap();
    assert_eq!(result.size(), (1 << 61) - 1);
    assert_eq!(eval(&Term::proj(Term::tuple([result.clone()]), "1"), &Limits::new()).unwrap(), result);

    let choices =
        nest(100, Term::succ(Term::var(0)), |_, t| Term::if_then_else(Term::iszero(Term::var(0)), t.clone(), t));
    assert_eq!(eval(&Term::let_in("x", Term::nat(1), choices), &Limits::new()).unwrap(), Term::nat(2));
}

#[test]
fn a_command_pays_only_for_the_data_that_it_looks_into() {
    let mut session = session();
    session.run("big = chain 5000;");
    let mut session = session.with_limits(Limits::new().with(Limit::Memory, 50_000));
    let reports = session.run(
        "bigger = fold [Chain] (<link={7, big}> as Links);
                               case unfold bigger of <end=u> ==> 0 | <link=p> ==> p.1; :size bigger;",
    );
    let values: Vec<_> = reports.iter().map(|report| report.value.as_deref()).collect();
    assert_eq!(values, [None, Some("7"), Some("25009")]);
}
