//! A tree of 2^100 leaves in 100 nodes costs about 100 steps.

use tapl::binding::Sort;
use tapl::{ErrorClass, Printer, Term, Type};

use crate::class_of;

fn doubled(leaf: Type) -> Type {
    (0..100).fold(leaf, |half, _| Type::tuple([half.clone(), half]))
}

#[test]
fn shared_types_compare_substitute_and_relate() {
    assert!(doubled(Type::nat()) == doubled(Type::nat()));
    assert!(doubled(Type::var(0)).shift(Sort::Type, 1) == doubled(Type::var(1)));
    assert!(doubled(Type::var(0)).instantiate(&Type::nat()) == doubled(Type::nat()));
    assert!(tapl::sub::subtype(&doubled(Type::nat()), &doubled(Type::top())).unwrap());
    assert!(tapl::sub::join(&doubled(Type::nat()), &doubled(Type::bool())).unwrap() == doubled(Type::top()));
}

#[test]
fn shared_terms_check_and_evaluate() {
    let value = (0..100).fold(Term::nat(0), |half, _| Term::tuple([half.clone(), half]));
    assert!(tapl::stlc::typecheck(&value).unwrap() == doubled(Type::nat()));
    let program = format!("let x = 0 in {} x", "let x = {x, x} in ".repeat(100));
    assert!(tapl::stlc::eval(&tapl::stlc::parse(&program).unwrap()).unwrap().value() == Some(&value));
    assert_eq!(value.size(), u64::MAX);
}

#[test]
fn printing_elides_or_refuses() {
    let mut printer = Printer::new().limit(1000);
    assert_eq!(class_of(printer.print(&doubled(Type::nat()))), ErrorClass::Limit);
    let shown = printer.show(&doubled(Type::nat()));
    assert!(shown.contains('…') && shown.len() < 2000);
}

#[test]
fn a_shared_intersection_is_searched_once() {
    let mut session = tapl::sub::intersection::session();
    let doubling: String = (0..100).map(|i| format!("T{} = T{i} /\\ T{i};", i + 1)).collect();
    let reports = session.run(&format!("T0 = {{a:Nat}}; {doubling} :type lambda x:T100. x.a"));
    assert_eq!(reports.last().unwrap().ty.as_deref(), Some("T100 -> Nat"));
}
