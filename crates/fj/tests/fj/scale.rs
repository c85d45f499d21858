//! Deep, shared and ill-formed input. A test's thread has a stack of 2 MiB.

use tapl_fj::term::{cast, field, invoke, new, var};
use tapl_fj::{Class, Ending, ErrorClass, Limit, Limits, Method, Program, Term, session};

use crate::{class, summary, zoo};

const DEPTH: usize = 100_000;

#[test]
fn deep_terms() {
    let mut session = session();
    let wrap = Class::new("W", "Object").with_field("Object", "f");
    session.declare_classes(&[wrap.with_method(Method::new("W", "m", [], var(0)))]).unwrap();
    let shapes: [fn(Term) -> Term; 3] = [|t| new("W", [t]), |t| cast("W", t), |t| invoke(t, "m", [])];
    for shape in shapes {
        let term = (0..DEPTH).fold(cast("W", new("W", [new("Object", [])])), |term, _| shape(term));
        assert!(session.parse(&term.to_string()).unwrap() == term);
        assert!(session.derive(&term).unwrap().holds());
        assert_eq!(session.step(&term).unwrap().unwrap().rules().len(), DEPTH + 1);
    }
}

#[test]
fn a_long_chain_of_classes_in_reverse_order() {
    let link = |i: usize| {
        let method = Method::new("C0", format!("m{i}"), [], invoke(var(0), "m0", []));
        Class::new(format!("C{i}"), if i == 0 { "Object".into() } else { format!("C{}", i - 1) }).with_method(method)
    };
    let mut session = session();
    session.declare_classes(&(0..10_000).rev().map(link).collect::<Vec<_>>()).unwrap();
    let source = class("Twig", "C4321", "") + ":join Twig, C9999; :sub C9999 <: C17; :sub Twig <: C4322;";
    assert_eq!(summary(&session.run(&source)), ["Twig", "C4321", "true", "false"]);
    assert_eq!(session.derive_subtype("C9999", "C0").unwrap().walk().count(), 2 * 9999 - 1);
}

#[test]
fn a_result_keeps_its_sharing() {
    let twice = Method::new("P", "twice", [], new("P", [var(0), var(0)]));
    let pair = Class::new("P", "Object").with_field("Object", "l").with_field("Object", "r").with_method(twice);
    let term = (0..60).fold(new("P", [new("Object", []), new("Object", [])]), |term, _| invoke(term, "twice", []));
    let checked = tapl_fj::check(&Program::new([pair], term)).unwrap();
    let (outcome, session) = (checked.eval().unwrap(), checked.session());
    assert_eq!(outcome.term().size(), (1 << 62) - 1);
    assert_eq!(&*session.typecheck(outcome.term()).unwrap(), "P");
    assert!(session.eval(outcome.term()).unwrap().term() == outcome.term());
    let session = session.clone().with_limits(Limits::new().with(Limit::PrintSize, 10_000));
    assert_eq!(session.printer().print(outcome.term()).unwrap_err().limit(), Some(Limit::PrintSize));
}

#[test]
fn unchecked_terms_are_errors_or_blocked() {
    let (session, dog) = (zoo(), || new("Dog", []));
    let terms = [
        var(usize::MAX),
        field(new("Cage", []), "guest"),
        field(dog(), "tail"),
        invoke(dog(), "young", [dog()]),
        invoke(new("Cow", []), "young", []),
        cast("Cow", dog()),
    ];
    for term in terms {
        assert!(matches!(session.eval(&term).unwrap_err().class(), ErrorClass::Scope | ErrorClass::Type));
        let outcome = session.eval_unchecked(&term).unwrap();
        assert_eq!((outcome.ending(), outcome.term()), (Ending::Blocked, &term));
    }
}
