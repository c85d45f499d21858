//! Checks that an exponential or quadratic walk would take past a small limit on work.

use tapl::{Calculus, Limit, Limits, Session};

/// The type of the last command.
#[track_caller]
fn type_within(calculus: Calculus, work: u64, source: &str) -> String {
    let mut reports = Session::new(calculus).with_limits(Limits::new().with(Limit::Checking, work)).run(source);
    assert_eq!(reports.iter().find_map(|report| report.error.as_ref()).map(ToString::to_string), None);
    reports.pop().unwrap().ty.unwrap()
}

fn listed(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_part_that_unions_share_is_exposed_once() {
    let levels: String = (0..60).map(|i| format!("U{} = (U{i} /\\ Unit) \\/ (Bool /\\ U{i});", i + 1)).collect();
    for (base, usage) in [("{n:Nat}", "u.n"), ("Nat -> Nat", "u 0"), ("Ref Nat", "!u"), ("Nat -> Nat", "fix u")] {
        let source = format!("U0 = {base}; {levels} :type λu:U60. ({usage}) as Nat");
        assert_eq!(type_within(tapl::sub::intersection::CALCULUS, 100_000, &source), "U60 -> Nat");
    }
}

/// A ring of `n` records, where `next` goes on and `stay` does not. Only the first has `mark`.
fn ring(n: usize, next: &str, stay: &str, mark: &str) -> String {
    let inner = (1..n).rev().fold("R0".into(), |rest, i| format!("Rec R{i}. {{{next}:{rest}, {stay}:R{i}}}"));
    format!("Rec R0. {{{next}:{inner}, {stay}:R0, {mark}:Unit}}")
}

#[test]
fn a_join_of_recursive_types_has_each_state_once() {
    let calculus = tapl::rec::equirec_sub::CALCULUS;
    let (s, t) = (ring(12, "x", "y", "s"), ring(12, "y", "x", "t"));
    assert_eq!(type_within(calculus, 100_000, &format!(":join {s}, {t}")), "Rec X. {x:X, y:X}");
    let [s, t] = [s, t].map(|ty| ty.replace('{', "<").replace('}', ">"));
    assert_eq!(type_within(calculus, 100_000, &format!(":meet {s}, {t}")), "Rec X. <x:X, y:X>");

    let doubling: String = (0..60).map(|i| format!("S{0} = {{S{i}, S{i}}}; T{0} = {{T{i}, T{i}}};", i + 1)).collect();
    let source = format!(
        "S0 = Rec X. {{s:Nat, n:X}}; T0 = Rec X. {{t:Nat, n:X}}; {doubling}
         :type λs:Rec X. {{S60, X}}. λt:Rec X. {{T60, X}}. (if true then s else t){}",
        ".1".repeat(61)
    );
    assert!(type_within(calculus, 100_000, &source).ends_with("-> (Rec X. {n:X})"));
}

#[test]
fn a_meet_whose_states_all_differ_is_below_both() {
    let session = tapl::rec::equirec_sub::session();
    let [s, t] = [ring(4, "x", "y", "s"), ring(4, "y", "x", "t")].map(|ty| session.parse_type(&ty).unwrap());
    let meet = session.meet(&s, &t).unwrap();
    assert!(session.subtype(&meet, &s).unwrap() && session.subtype(&meet, &t).unwrap());
    let marked_too_often = session.parse_type("{x:{s:Unit}}").unwrap();
    assert!(!session.subtype(&meet, &marked_too_often).unwrap());

    let source = format!(
        "S = {}; T = {}; :type λf:S -> Nat. λg:T -> Nat. (if true then f else g) as Top",
        ring(5, "x", "y", "s"),
        ring(5, "y", "x", "t")
    );
    assert!(type_within(session.calculus(), 100_000, &source).ends_with("-> Top"));
}

#[test]
fn the_occurs_check_walks_a_type_once() {
    let n = 1000;
    let nested = format!("let both = λa. λb. {{b, a}} in (λ_. 0) ({}nil{})", "both nil (".repeat(n), ")".repeat(n));
    let wide = format!("(λr. {{{}}}) {{{}}}", listed(n, |_| "(λ_. 0) r".into()), listed(n, |_| "nil".into()));
    let reused =
        format!("let r = ref {{{}}} in {{{}}}", listed(n, |_| "nil".into()), listed(n, |_| "(λ_. 0) r".into()));
    let spine = format!("(λ_. 0) (λf. f{})", " nil".repeat(n));
    for source in [nested, format!("({wide}).1"), format!("({reused}).1"), spine] {
        assert_eq!(type_within(tapl::recon::CALCULUS, 100_000, &format!(":type {source}")), "Nat");
    }
}

#[test]
fn a_large_type_is_copied_once_for_all_its_uses() {
    let module = format!("{{{}}}", listed(500, |i| format!("f{i}:K -> K")));
    let uses = |owner: &str| format!("({{{}, 0}}).501", listed(500, |i| format!("({owner}).f{i}")));
    for (calculus, source) in [
        (tapl::system_f::CALCULUS, format!("(λK. λm:{module}. λL. {})", uses("m"))),
        (tapl::fsub::CALCULUS, format!("(λK. λM<:{module}. λm:M. {})", uses("m"))),
        (tapl::system_f::CALCULUS, format!("(λm:All K. {module}. {})", uses("m [Nat]"))),
        (tapl::fomega::CALCULUS, format!("(λm:(λK. {module}) Nat. {})", uses("m"))),
    ] {
        assert!(type_within(calculus, 50_000, &format!(":type {source}")).trim_end_matches(')').ends_with(" Nat"));
    }
    let source = format!("M = Rec K. {module}; :type λm:M. {}", uses("unfold [M] m"));
    assert_eq!(type_within(tapl::rec::CALCULUS, 50_000, &source), "M -> Nat");
}

#[test]
fn a_loop_by_self_application_is_compiled_once() {
    let limits = tapl::Limits::new().with(tapl::Limit::Memory, 256 << 10);
    let source = "(λf. (λx. f (λy. x x y)) (λx. f (λy. x x y))) (λloop n m. if iszero n then m else loop (pred n) (succ m)) 5000 1";
    let reports = tapl::untyped::session().with_limits(limits).run(source);
    assert_eq!(reports[0].value.as_deref(), Some("5001"), "{:?}", reports[0].error);
}
