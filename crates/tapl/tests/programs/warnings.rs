//! What checks, and probably does not mean what it says.

use tapl::{Calculus, Session};

/// The text that each warning of the last command points at.
fn doubted(calculus: Calculus, source: &str) -> Vec<&str> {
    let reports = Session::new(calculus).run(source);
    assert!(reports.iter().all(|report| report.error.is_none()), "{reports:?}");
    let spans = reports.last().unwrap().warnings.iter().map(|warning| warning.span().unwrap());
    spans.map(|span| &source[span.start()..span.end()]).collect()
}

#[test]
fn a_handler_that_awaits_the_exception_is_warned_of() {
    for calculus in [tapl::sub::CALCULUS, tapl::recon::CALCULUS, tapl::objects::CALCULUS] {
        assert_eq!(doubted(calculus, "try raise 2 with λn:Nat. n"), ["λn:Nat. n"]);
        assert_eq!(doubted(calculus, "exception Bool; h = λb:Bool. 0; try raise true with h"), ["h"]);
        assert!(doubted(calculus, "try (λn:Nat. 0) with λn:Nat. n").is_empty());
        assert!(doubted(calculus, "try raise 2 with λb:Bool. b").is_empty());
        assert!(doubted(calculus, "try 1 with error").is_empty());
    }
    assert_eq!(doubted(tapl::recon::CALCULUS, "try raise 2 with λn. n"), ["λn. n"]);
    assert!(doubted(tapl::sub::exceptions::CALCULUS, "try raise 2 with λn:Nat. n").is_empty());
}

#[test]
fn looking_at_a_handler_solves_nothing_and_leaves_the_exception_type_open() {
    let reports = tapl::recon::session().run("try error with λx. x; exception Bool");
    assert_eq!(reports[0].ty.as_deref(), Some("A -> A"));
    assert!(reports[1].error.is_none());
}

#[test]
fn a_variable_in_its_own_bound_is_warned_of() {
    for source in ["λK<:{next:K}. 0", "inert[All K<:K -> Nat. K]", "inert[{Some K<:{K}, K}]", "K <: List K"] {
        assert_eq!(doubted(tapl::fsub::CALCULUS, source), ["K"], "{source}");
    }
    assert!(doubted(tapl::fsub::CALCULUS, "λK. λK<:{next:K}. 0").is_empty());
}
