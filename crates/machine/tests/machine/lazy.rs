//! The lazy machine on particular terms: sharing, limits and depth.

use tapl_core::{ErrorClass, Limit, Limits, MAX_NAT, Monitor, Result, Strategy, Term};

use crate::lazy_laws::{LAZY, calculus};

const Y: &str = "(λf. (λx. f (x x)) (λx. f (x x)))";
const OMEGA: &str = "((λx. x x) (λx. x x))";

fn parse(source: &str) -> Term {
    tapl_untyped::parse(source).unwrap()
}

fn eval_under(strategy: Strategy, term: &Term, limits: &Limits) -> Result<Term> {
    tapl_machine::internal::eval(calculus(strategy), &mut Default::default(), term, limits)
}

fn eval(strategy: Strategy, term: &Term) -> Term {
    eval_under(strategy, term, &Limits::new()).unwrap()
}

fn size(term: &Term, limits: &Limits) -> Result<u64> {
    tapl_machine::internal::size(calculus(Strategy::Normal), &mut Default::default(), term, limits)
}

fn convertible(s: &Term, t: &Term) -> bool {
    tapl_machine::internal::convertible(calculus(Strategy::Value), &mut Default::default(), s, t, &Limits::new())
        .unwrap()
}

fn nest(depth: usize, innermost: Term, mut wrap: impl FnMut(usize, Term) -> Term) -> Term {
    (0..depth).fold(innermost, |inner, level| wrap(level, inner))
}

/// `true`, after 2⁵⁰ steps by name.
fn doubled_test() -> String {
    format!("(let both = λb. if b then b else b in {}true{})", "both (".repeat(50), ")".repeat(50))
}

#[test]
fn need_shares_the_work_that_name_repeats() {
    let term = parse(&doubled_test());
    let limits = Limits::new().with(Limit::Fuel, 1_000);
    assert_eq!(eval_under(Strategy::Need, &term, &limits).unwrap(), Term::bool(true));
    assert_eq!(eval_under(Strategy::Name, &term, &limits).unwrap_err().limit(), Some(Limit::Fuel));
}

#[test]
fn need_shares_the_work_of_a_run_that_gets_stuck() {
    assert_eq!(eval(Strategy::Need, &parse(&format!("if {} then f 1 else 2", doubled_test()))), parse("f 1"));
}

#[test]
fn results_keep_their_sharing() {
    for strategy in [Strategy::Name, Strategy::Need] {
        let records = parse(&format!("let x = 0 in {} x", "let x = {x, x} in ".repeat(40)));
        assert_eq!(eval(strategy, &records).size(), (1 << 41) - 1);
        let thunks = parse(&format!("let x = 0 in {} λy. x", "let x = x x in ".repeat(40)));
        assert_eq!(eval(strategy, &thunks).size(), 1 << 41);
    }
}

#[test]
fn normal_order_reaches_into_stuck_terms_and_skips_unused_fields() {
    let cases = [
        ("λb. if b then (λz. z) 1 else succ (pred 2)", "λb. if b then 1 else 2"),
        ("true ((λz. z) false)", "true false"),
        ("λx. {a=(λz. z) x}.b", "λx. {a=x}.b"),
        (&format!("{{a=1, b={OMEGA}}}.a"), "1"),
    ];
    for (source, expected) in cases {
        assert_eq!(eval(Strategy::Normal, &parse(source)), parse(expected), "{source}");
    }
    let named = eval(Strategy::Normal, &parse("(λf. λouter. f) (λinner. inner)"));
    assert_eq!(named.to_string(), "lambda outer. lambda inner. inner");
}

#[test]
fn convertibility_has_no_eta_and_stops_at_the_first_difference() {
    assert!(!convertible(&parse("λf. λx. f x"), &parse("λf. f")));
    assert!(!convertible(&parse(&format!("f 1 {OMEGA}")), &parse(&format!("f 2 {OMEGA}"))));
    assert!(!convertible(&parse(&format!("f {OMEGA}")), &parse(&format!("g {OMEGA}"))));
    assert!(!convertible(&parse("{a=1, b=2}"), &parse("{b=2, a=1}")));
    assert!(convertible(&Term::app(parse("λx. x"), Term::var(3)), &Term::var(3)));
    assert!(!convertible(&Term::var(2), &Term::var(3)));
}

#[test]
fn the_largest_numeral_has_no_successor() {
    let successor = |n| Term::app(parse("λn. succ n"), Term::nat(n));
    for strategy in LAZY {
        assert_eq!(eval(strategy, &successor(MAX_NAT - 1)), Term::nat(MAX_NAT));
        assert_eq!(eval_under(strategy, &successor(MAX_NAT), &Limits::new()).unwrap_err().class(), ErrorClass::Runtime);
    }
}

#[test]
fn runaways_hit_a_limit() {
    let (fuel, memory) = (Limits::new().with(Limit::Fuel, 10_000), Limits::new().with(Limit::Memory, 1 << 18));
    let monitor = Monitor::new();
    monitor.cancel();
    let cancelled = Limits::new().with_monitor(&monitor);
    for strategy in LAZY {
        let limit = |source, limits| eval_under(strategy, &parse(source), limits).unwrap_err().limit();
        assert_eq!(limit(OMEGA, &fuel), Some(Limit::Fuel));
        assert_eq!(limit(OMEGA, &cancelled), Some(Limit::Cancelled));
        assert_eq!(limit("(λx. x x x) (λx. x x x)", &memory), Some(Limit::Memory));
    }
    let doubling = parse(&format!("let x = 0 in {} x", "let x = f x x in ".repeat(60)));
    assert_eq!(eval_under(Strategy::Normal, &doubling, &memory).unwrap_err().limit(), Some(Limit::Memory));
    assert_eq!(size(&doubling, &cancelled).unwrap_err().limit(), Some(Limit::Cancelled));
    assert_eq!(size(&parse(&format!("{Y} (λf. λa. f)")), &fuel).unwrap_err().limit(), Some(Limit::Fuel));
}

#[test]
fn a_long_loop_runs_in_little_memory() {
    // Each closure is made where the one before it is in scope, and does not use it.
    let source = format!("{Y} (λloop. λg. λn. if iszero n then 7 else loop (λx. loop x) (pred n)) (λx. x) 50000");
    let limits = Limits::new().with(Limit::Memory, 1 << 17);
    for strategy in [Strategy::Need, Strategy::Normal] {
        assert_eq!(eval_under(strategy, &parse(&source), &limits).unwrap(), Term::nat(7));
    }
}

#[test]
fn deep_terms_take_linear_time_and_no_stack() {
    const DEPTH: usize = 10_000;
    let lambdas = |body| nest(DEPTH, body, |_, body| Term::abs("x", None, body));
    // λx₁. … λxₙ. x₁ (x₂ (… xₙ)), where each argument has thousands of free variables.
    let all_used = lambdas(nest(DEPTH - 1, Term::var(0), |index, inner| Term::app(Term::var(index + 1), inner)));
    assert_eq!(eval(Strategy::Normal, &all_used), all_used);
    assert_eq!(size(&all_used, &Limits::new()).unwrap(), all_used.size());
    assert!(convertible(&all_used, &all_used));
    let identity = parse("λx. x");
    let calls = nest(DEPTH, Term::nat(0), |_, inner| Term::succ(Term::app(identity.clone(), inner)));
    let curried = nest(DEPTH, lambdas(Term::var(DEPTH - 1)), |n, function| Term::app(function, Term::nat(n as u64)));
    for strategy in LAZY {
        assert_eq!(eval(strategy, &calls), Term::nat(DEPTH as u64));
        assert_eq!(eval(strategy, &curried), Term::nat(0));
    }
}

#[test]
fn a_shared_subterm_is_compiled_once() {
    let doubled = nest(200, Term::var(1), |_, inner| Term::if_then_else(Term::var(0), inner.clone(), inner));
    let term = Term::let_in("x", Term::nat(5), Term::let_in("b", Term::bool(true), doubled));
    for strategy in LAZY {
        assert_eq!(eval(strategy, &term), Term::nat(5));
    }
}

#[test]
fn eta_equates_a_function_with_what_it_only_applies() {
    let session = tapl_untyped::session();
    let equal = |s: &str, t: &str| {
        let (s, t) = (session.parse(s).unwrap(), session.parse(t).unwrap());
        tapl_machine::internal::convertible_with_eta(session.context(), &s, &t, session.limits()).unwrap().0
    };
    assert!(equal("λf. λx. λy. f x y", "λf. f"));
    assert!(equal("λf. λg. f g g", "λf. λg. λz. f (λx. g x) g z"));
    assert!(!equal("λf. λx. λy. f y x", "λf. f"));
    assert!(!equal("λf. f f", "λf. λx. f x"));
}
