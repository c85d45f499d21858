//! What conversion equates, what it need not unfold, and where it gives up.

use std::time::Instant;

use tapl_dependent::{Limit, Limits, Monitor};

use crate::{answer, church};

fn holds(equation: &str, limits: Limits) -> Result<bool, Option<Limit>> {
    answer(&church().with_limits(limits), &format!(":equiv {equation}"))
        .map(|it| it == "true")
        .map_err(|error| error.limit())
}

#[test]
fn functions_have_eta_and_pairs_do_not() {
    for (equation, expected) in [
        ("g == λ(x y:A). g x y", true),
        ("g == λ(x y:A). g y x", false),
        ("λp:Sigma x:A. P x. p == λp:Sigma x:A. P x. {p.1, p.2} as Sigma x:A. P x", false),
        ("λp:Sigma x:A. A. p.1 == λp:Sigma x:A. A. p.2", false),
        ("λx:A. a == λx:Nat. a", false),
        ("A -> A == Sigma x:A. A", false),
    ] {
        assert_eq!(holds(equation, Limits::new()), Ok(expected), "{equation}");
    }
}

#[test]
fn a_definition_is_unfolded_only_when_it_must_be() {
    for equation in [
        "huge == power six (power six six)",
        "times huge six == times huge (times three two)",
        "(λn:Nat. times n n) huge == times huge huge",
        "λR:*. huge R == huge",
        "(λn:Nat. n A f a) huge == let n = huge in n A f ((λx:A. x) a)",
    ] {
        assert_eq!(holds(equation, Limits::new().with(Limit::Fuel, 2_000)), Ok(true), "{equation}");
    }
}

#[test]
fn arguments_that_do_not_matter_are_given_up_on() {
    let session = church();
    assert_eq!(
        answer(&session, "k = λ(m n:Nat). m; :equiv k two (times huge two) == k two (times two huge)").unwrap(),
        "true"
    );
}

#[test]
fn a_tree_that_doubles_is_compared_once_at_each_level() {
    let tree = |depth: &str, leaf: &str| format!("{depth} A (λt:A. g t t) {leaf}");
    let (left, limits) = (tree("power six three", "a"), Limits::new().with(Limit::Fuel, 20_000));
    let right = |leaf| tree("times (power two three) (power three three)", leaf);
    assert_eq!(holds(&format!("{left} == {}", right("a")), limits.clone()), Ok(true));
    assert_eq!(holds(&format!("{left} == {}", right("(f a)")), limits), Ok(false));
}

#[test]
fn a_long_comparison_goes_to_the_machine_and_needs_little_memory() {
    let limits = Limits::new().with(Limit::Memory, 48 << 20);
    let (left, right) = ("times six (power six six) A f", "times (power six six) (times three two) A f");
    assert_eq!(holds(&format!("{left} a == {right} a"), limits.clone()), Ok(true));
    assert_eq!(holds(&format!("{left} a == {right} (g a a)"), limits), Ok(false));
}

#[test]
fn an_endless_comparison_meets_each_limit() {
    let endless = "times huge two == times two huge";
    assert_eq!(holds(endless, Limits::new().with(Limit::Fuel, 500)), Err(Some(Limit::Fuel)));
    assert_eq!(holds(endless, Limits::new().with(Limit::Memory, 1 << 20)), Err(Some(Limit::Memory)));
    assert_eq!(holds(endless, Limits::new().with_deadline(Instant::now())), Err(Some(Limit::Time)));

    let monitor = Monitor::new();
    let limits = Limits::new().with(Limit::Fuel, u64::MAX).with_monitor(&monitor);
    let run = std::thread::spawn(move || holds(endless, limits));
    // The graph has given up by then, so it is the machine that hears this.
    while monitor.steps() < 1 << 19 && !run.is_finished() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    monitor.cancel();
    assert_eq!(run.join().unwrap(), Err(Some(Limit::Cancelled)));
}
