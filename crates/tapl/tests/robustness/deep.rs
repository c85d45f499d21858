//! Everything works on trees nested 100,000 deep, on a 2 MiB thread.

use std::collections::HashSet;

use tapl::binding::Sort;
use tapl::{ErrorClass, Format, Kind, Limit, Printer, Renderer, Strategy, Term, Type};

use crate::{class_of, on_small_stack};

const DEPTH: usize = 100_000;

fn nest<T>(leaf: T, wrap: impl Fn(T) -> T) -> T {
    (0..DEPTH).fold(leaf, |tree, _| wrap(tree))
}

fn nested_text(opening: &str, middle: &str, closing: &str) -> String {
    [&opening.repeat(DEPTH), middle, &closing.repeat(DEPTH)].concat()
}

#[test]
fn terms_compare_hash_print_substitute_and_drop() {
    on_small_stack(|| {
        let lambdas = |leaf| nest(leaf, |body| Term::abs("x", None, body));
        let (term, twin) = (lambdas(Term::var(DEPTH)), lambdas(Term::var(DEPTH)));
        assert_eq!(HashSet::from([&term, &twin]).len(), 1);
        assert_eq!(term.size(), DEPTH as u64 + 1);
        assert_eq!(term.shift(Sort::Term, 2).free_variables(Sort::Term), [2].into());
        assert_eq!(term.unshift(Sort::Term), None);
        assert!(term.instantiate(&Term::nat(7)).to_string().ends_with(". 7"));
        assert!(format!("{term:#?}").contains('…'));
    });
}

#[test]
fn terms_parse_check_step_and_evaluate() {
    on_small_stack(|| {
        let term = tapl::stlc::parse(&nested_text("pred (", "100007", ")")).unwrap();
        let checked = tapl::stlc::check(&term).unwrap();
        assert_eq!(checked.eval().unwrap().to_string(), "7");
        assert_eq!(checked.steps().finish().unwrap().to_string(), "7");
        let step = checked.steps().next().unwrap().unwrap();
        assert_eq!((step.rules().len(), step.redex().to_string()), (DEPTH, "pred 100007".into()));
        assert_eq!(tapl::arith::big_step(&term).unwrap(), Some(Term::nat(7)));
        assert_eq!(tapl::arith::depth(&term), 2 * DEPTH as u64 + 8);
    });
}

#[test]
fn values_come_back_from_both_machines() {
    on_small_stack(|| {
        let value = nest(Term::nat(7), |inner| Term::tuple([inner]));
        let term = Term::app(Term::abs("x", None, Term::var(0)), value.clone());
        for strategy in [Strategy::Value, Strategy::Normal] {
            let outcome = tapl::untyped::with_strategy(strategy).eval_unchecked(&term).unwrap();
            assert!(outcome.value() == Some(&value));
        }
    });
}

#[test]
fn types_are_related_joined_and_explained() {
    on_small_stack(|| {
        let lists = |leaf| nest(leaf, Type::list);
        let (nats, bools) = (lists(Type::nat()), lists(Type::bool()));
        assert!(tapl::sub::join(&nats, &bools).unwrap() == lists(Type::top()));
        let error =
            tapl::sub::typecheck(&Term::abs("x", nats.clone(), Term::ascribe(Term::var(0), bools))).unwrap_err();
        assert!(error.found().unwrap().as_type() == Some(&nats));
        assert!(error.notes()[0].ends_with("`Nat` is not a subtype of `Bool`"));
        assert!(format!("{error} {error:?}").len() < 20_000);
    });
}

#[test]
fn operators_and_kinds_reduce() {
    on_small_stack(|| {
        let identity = Type::abs("X", Kind::star(), Type::var(0));
        let tower = nest(Type::nat(), |inner| Type::app(identity.clone(), inner));
        assert_eq!(tapl::fomega::normalize(&tower).unwrap(), Type::nat());
        let kind = nest(Kind::star(), |rest| Kind::arrow(Kind::star(), rest));
        assert!(tapl::fomega_sub::kind_of(&Type::top_of(&kind)).unwrap() == kind);
    });
}

#[test]
fn inference_solves_a_long_chain() {
    on_small_stack(|| {
        let identity = Term::abs("x", None, Term::var(0));
        let term = nest(Term::nat(7), |inner| Term::app(identity.clone(), inner));
        assert_eq!(tapl::recon::typecheck(&term).unwrap(), Type::nat());
    });
}

#[test]
fn derivations_are_walked_shown_and_dropped() {
    on_small_stack(|| {
        let derivation = tapl::arith::derive(&nest(Term::bool(true), Term::pred)).unwrap();
        let (depth, deepest) = derivation.walk().find(|(_, step)| step.fails_here()).unwrap();
        assert_eq!((depth, deepest.judgment().to_string()), (DEPTH, "|- Bool == Nat".into()));
        assert!(format!("{derivation:?}").contains("T-Pred"));
        assert_eq!(
            Printer::new().limit(1000).print(derivation.judgment()).unwrap_err().limit(),
            Some(Limit::PrintSize)
        );
        let rules = derivation.try_map(|_| Ok::<_, ()>("t")).unwrap();
        assert!(Renderer::new(Format::Html).derivation(&rules).contains("T-Pred"));
    });
}

#[test]
fn featherweight_java_and_dot_take_deep_terms() {
    on_small_stack(|| {
        let program = tapl::fj::parse(&nested_text("(Object) ", "new Object()", "")).unwrap();
        assert_eq!(tapl::fj::eval(&program).unwrap().to_string(), "new Object()");
        let term = tapl::dot::parse(&nested_text("(", "7", " : Nat)")).unwrap();
        assert_eq!(tapl::dot::eval(&term).unwrap().to_string(), "7");
    });
}

#[test]
fn past_the_limit_on_nesting_is_an_error() {
    on_small_stack(|| {
        let session = tapl::stlc::session().with_limits(tapl::Limits::new().with(Limit::Nesting, 1000));
        assert_eq!(class_of(session.parse(&nested_text("(", "0", ")"))), ErrorClass::Limit);
        assert_eq!(session.typecheck(&nest(Term::nat(0), Term::pred)).unwrap_err().limit(), Some(Limit::Nesting));
    });
}
