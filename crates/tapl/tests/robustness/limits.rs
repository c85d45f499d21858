//! Each limit ends a run with its own error, and leaves the definitions whole.

use tapl::{Limit, Limits, Monitor, Session};

/// The limit that the last command hits, after which the earlier definitions must still work.
#[track_caller]
fn limit_hit(session: Session, command: &str) -> Option<Limit> {
    let limits = session.limits().clone();
    let mut session = session.with_limits(Limits::new());
    assert!(session.run("cell = ref 6; next = lambda n:Nat. succ n;").iter().all(|report| report.error.is_none()));
    let mut session = session.with_limits(limits);
    let error = session.run(command).pop().unwrap().error.expect("it should fail");
    assert!(error.limit() == Some(Limit::Cancelled) || error.help().unwrap().starts_with("raise it with `--"));
    let after = session.with_limits(Limits::new()).run("next (!cell); lost");
    assert_eq!(after[0].value.as_deref(), Some("7"));
    assert!(after[1].error.is_some(), "a command that fails binds nothing");
    error.limit()
}

const LOOP: &str = "lost = fix (lambda f:Nat->Nat. lambda n:Nat. f n) 0";

#[test]
fn each_limit_is_named() {
    let cases = [
        (Limit::Nesting, 3, "lost = (((((0)))))"),
        (Limit::SourceSize, 5, "lost = 0"),
        (Limit::Fuel, 1000, LOOP),
        (Limit::Memory, 1 << 20, "lost = fix (lambda f:Nat->Nat. lambda n:Nat. succ (f n)) 0"),
        (Limit::Checking, 5, "lost = {1, 2, 3, 4, 5, 6}"),
        (Limit::PrintSize, 10, "lost = {1, 2, 3, 4, 5, 6}"),
    ];
    for (limit, value, command) in cases {
        let session = tapl::stlc::session().with_limits(Limits::new().with(limit, value));
        assert_eq!(limit_hit(session, command), Some(limit));
    }
}

#[test]
fn another_thread_cancels_a_run() {
    let monitor = Monitor::new();
    let session = tapl::stlc::session().with_limits(Limits::new().with(Limit::Fuel, u64::MAX).with_monitor(&monitor));
    let canceller = std::thread::spawn(move || {
        while monitor.steps() < 10_000 {
            std::thread::yield_now();
        }
        monitor.cancel();
    });
    assert_eq!(limit_hit(session, LOOP), Some(Limit::Cancelled));
    canceller.join().unwrap();
}

/// The argument is shifted to each of 3,000 depths, which would build nine million nodes.
#[test]
fn one_substitution_cannot_outgrow_the_budget() {
    let (uses, argument) = ("All Z. X -> ".repeat(3000), "Y -> ".repeat(3000));
    let term = format!("lambda Y. (lambda X. lambda x:{uses}X. 0) [{argument}Y]");
    let session = tapl::system_f::session().with_limits(Limits::new().with(Limit::Checking, 100_000));
    assert_eq!(limit_hit(session, &format!("lost = {term}")), Some(Limit::Checking));
}

#[test]
fn subtyping_that_never_ends_is_given_up() {
    let session = tapl::fsub::full::session().with_limits(Limits::new().with(Limit::Checking, 10_000));
    let program = "A <: All P. All N<:(All Q<:P. All N<:Q. N). N; :sub A <: All B<:A. All N<:B. N";
    assert_eq!(limit_hit(session, program), Some(Limit::Checking));
}

/// Small steps would need more fuel than this for the loop, of which the machine counts only the calls.
#[test]
fn a_long_run_that_ends_stuck_is_not_all_done_again_by_small_steps() {
    let mut session = tapl::system_f::session().with_limits(Limits::new().with(Limit::Fuel, 300_000));
    session.run(
        "x : Nat; count = ref 0;
         loop = λX. λlast:Nat -> X. fix (λloop:Nat -> X. λn:Nat.
           if iszero n then last (!count) else (count := succ (!count); loop (pred n)));",
    );
    for (source, expected) in [
        ("loop [{Nat, Nat}] (λn:Nat. {n, x}) 200000", "{200000, x}"),
        ("{1, loop [Nat] (λn:Nat. n) 200000, loop [Nat] (λn:Nat. x) 20000, pred 1}", "{1, 400000, x, pred 1}"),
        ("!count", "420000"),
    ] {
        assert_eq!(session.eval(&session.parse(source).unwrap()).unwrap().to_string(), expected);
    }
}
