use tapl::{Monitor, Tree};
use tapl_challenge::{Answer, Challenge, Fault, Problem, Problems};

use crate::problems;

/// Our own answer.
fn right(problem: &Problem) -> Answer {
    match (problem.value(), problem.ty()) {
        (Some(value), Some(ty)) => Answer::Accepted(format!("x : Nat\n{value}\n  : {ty}\n")),
        _ => Answer::Refused(String::new()),
    }
}

fn challenge(problems: Problems) -> Challenge {
    Challenge::new(problems.with_size(12)).with_count(60)
}

#[test]
fn our_own_answers_pass() {
    for name in ["recon", "fomega-sub", "fj", "dot", "coc"] {
        let challenge = challenge(problems(name)).with_count(4).comparing_values().comparing_types().unwrap();
        assert!(challenge.run(right).unwrap().is_none(), "{name}");
    }
}

#[test]
fn each_fault_is_found_and_shrunk() {
    type Checker = fn(&Problem) -> Answer;
    let faults: [(Fault, Checker); 5] = [
        (Fault::Refusal, |_| Answer::Refused("no".into())),
        (Fault::Acceptance, |it| if it.error().is_some() { Answer::Accepted(String::new()) } else { right(it) }),
        (Fault::Unreadable, |it| if it.error().is_none() { Answer::Accepted("?".into()) } else { right(it) }),
        (Fault::Crash, |_| std::panic::resume_unwind(Box::new("out of cheese"))),
        (Fault::Hang, |_| Answer::Hung),
    ];
    for (fault, wrong) in faults {
        let challenge = challenge(problems("stlc").only(["functions"]).unwrap()).comparing_types().unwrap();
        let finding = challenge.run(|it| if it.text().contains("pred") { wrong(it) } else { right(it) });
        let finding = finding.unwrap().unwrap();
        assert_eq!(finding.fault(), fault);
        let (text, account) = (finding.problem().text(), finding.to_string());
        assert!(text.contains("pred") && text.split(' ').count() <= 3, "{text}");
        assert!(account.contains(text) && account.contains("|- "), "{account}");
        assert_eq!(account.contains("error[type]"), finding.problem().error().is_some(), "{account}");
        assert_eq!(account.contains("out of cheese"), fault == Fault::Crash);
    }
}

#[test]
fn programs_with_trees_of_their_own_shrink() {
    for (name, word) in [("fj", "new"), ("dot", "new"), ("lf", "lambda"), ("linear", "lin")] {
        let challenge = Challenge::new(problems(name).well_typed());
        let checker = |it: &Problem| if it.text().contains(word) { Answer::Hung } else { right(it) };
        let text = challenge.run(checker).unwrap().unwrap().problem().text().to_owned();
        assert!(text.contains(word) && text.len() < 60, "{text}");
    }
}

#[test]
fn the_finding_does_not_depend_on_the_threads() {
    let checker = |it: &Problem| if it.text().len().is_multiple_of(7) { Answer::Hung } else { right(it) };
    let find = |jobs| challenge(problems("tyarith")).with_jobs(jobs).find(checker).unwrap().unwrap().to_string();
    assert_eq!(find(1), find(8));
}

#[test]
fn a_cancelled_test_has_no_verdict() {
    let monitor = Monitor::new();
    let outcome = challenge(problems("tyarith")).with_monitor(&monitor).run(|_| {
        monitor.cancel();
        Answer::Hung
    });
    assert_eq!(outcome.unwrap_err().limit(), Some(tapl::Limit::Cancelled));
}

#[test]
fn an_answer_may_be_a_tree() {
    let challenge = challenge(problems("system-f").well_typed()).with_count(4).comparing_types().unwrap();
    let as_tree = |ty: &str| {
        let tree = Tree::of(&tapl::system_f::parse_type(ty).unwrap()).unwrap();
        Answer::Accepted(serde_json::to_string_pretty(&tree).unwrap())
    };
    assert!(challenge.find(|it| as_tree(it.ty().unwrap())).unwrap().is_none());
    assert_eq!(
        challenge.find(|it| as_tree(&format!("{{{}}}", it.ty().unwrap()))).unwrap().unwrap().fault(),
        Fault::Type
    );
}
