//! Depth takes no native stack, and size takes linear work.

use tapl_dependent::{Limit, Limits, Pts, Term, TermForm};

use crate::{after, answer};

const DEPTH: usize = 2_500;

#[test]
fn deep_terms_take_no_stack_and_linear_work() {
    let nest = |open: &str, middle: &str, close: &str| format!("{}{middle}{}", open.repeat(DEPTH), close.repeat(DEPTH));
    let sources = [
        nest("f (", "a", ")"),
        nest("λx:A. let y = x in ", "y", ""),
        format!("λX:*. λh:{}. h {}", nest("X -> ", "X", ""), "(any X) ".repeat(DEPTH)),
        nest("(", "A", " -> A)"),
        format!("λX:*. λx:X. {}", nest("(λy:X. ", "x", ") x")),
        format!("λp:{}. p{}", nest("Sigma x:A. ", "A", ""), ".2".repeat(DEPTH)),
        format!(":equiv {} == {}", nest("id (", "a", ")"), nest("id (", "id a", ")")),
        format!(":equiv {} == {}", nest("Pi x:A. ", "A", ""), nest("Pi x:A. ", "(A as *) -> A", "")),
    ];
    let limits = Limits::new().with(Limit::Checking, 40 * DEPTH as u64).with(Limit::Memory, 8_000 * DEPTH as u64);
    let session = after(Pts::COC, "A : *; a : A; f : A -> A; id = λx:A. x; any : Pi X:*. X;").with_limits(limits);
    let run = move || {
        for source in sources {
            answer(&session, &source)
                .unwrap_or_else(|error| panic!("{}…: {error}", source.chars().take(30).collect::<String>()));
        }
        let steps = session.steps_unchecked(&session.parse(&nest("f (", "id a", ")")).unwrap());
        assert_eq!(steps.map(|step| step.unwrap().rules().len()).collect::<Vec<_>>(), [DEPTH + 2, DEPTH + 1]);
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_shared_subterm_costs_once() {
    let session = after(Pts::LF, "A : *; a : A; g : A -> A -> A;");
    let (g, app) = (session.parse("g").unwrap(), |f: &Term, a: &Term| Term::new(TermForm::App(f.clone(), a.clone())));
    let tree = (0..100).fold(session.parse("a").unwrap(), |half, _| app(&app(&g, &half), &half));
    assert!(*session.eval(&tree).unwrap().term() == tree);
    assert!(session.step(&tree).unwrap().is_none());
    let printer = session.printer().limit(1_000);
    assert_eq!(printer.print(&tree).unwrap_err().limit(), Some(Limit::PrintSize));
}
