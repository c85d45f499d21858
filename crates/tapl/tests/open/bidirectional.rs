//! The expected type, by way of the extension `bidirectional`.

use tapl::bidirectional::layers::Bidirectional;
use tapl::{Calculus, Session, Term, Type, bidirectional};

use crate::{assert_answers, extended};

fn over(base: Calculus) -> Session {
    extended(base, &[&tapl_match::Match, &Bidirectional])
}

#[test]
fn the_expected_type_flows_into_each_form() {
    for (base, source, ty) in [
        (tapl::stlc::CALCULUS, "(λn. match n with 0 ==> inl nil | succ m ==> (unit; inr m))", "Nat -> List Nat + Nat"),
        (tapl::stlc::CALCULUS, "(λv. case v of <a=x> ==> <b=x> | <b=x> ==> <a=x>)", "<a:Nat, b:Nat> -> <a:Nat, b:Nat>"),
        (tapl::stlc::CALCULUS, "(let r = ref nil[Nat] in (r := nil; ref (λx. x)))", "Ref (Nat -> Nat)"),
        (tapl::stlc::CALCULUS, "(fix (λf. λn. if iszero n then head nil else f (pred n)))", "Nat -> Bool"),
        (
            tapl::stlc::CALCULUS,
            "(letrec f:Nat->Nat = λn. g n and g:Nat->Nat = λn. f n in {f, succ})",
            "{Nat -> Nat, Nat -> Nat}",
        ),
        (tapl::sub::CALCULUS, "(try (λx. x.a) with e ==> λy. e)", "{a:Nat} -> Nat"),
        (tapl::sub::exceptions::CALCULUS, "(try nil with λe. cons e nil)", "List Nat"),
        (tapl::rec::CALCULUS, "(fold [Rec X. Unit + X] (inl unit))", "Rec X. Unit + X"),
        (tapl::rec::equirec::CALCULUS, "(inr (inr (inl unit)))", "Rec X. Unit + X"),
        (tapl::fomega::CALCULUS, "(λX. λp. p.1)", "All X. (lambda Y. {Y, Y}) X -> X"),
        (
            tapl::system_f::CALCULUS,
            "(λY. λy. let {X,p} = {*Nat, λn. n} as {∃X, X -> X} in λz. y)",
            "All Y. Y -> Nat -> Y",
        ),
        (tapl::objects::CALCULUS, "[next = λn. succ n]", "[next:Nat -> Nat]"),
    ] {
        let session = over(base);
        let checked = session.check(&session.parse(&format!("{source} as {ty}")).unwrap());
        let checked = checked.unwrap_or_else(|error| panic!("`{source}`: {error}"));
        let plain = extended(base, &[&tapl_match::Match]);
        let filled = plain.parse(&checked.term().to_string()).unwrap();
        assert_eq!(plain.typecheck(&filled).unwrap().to_string(), ty);
    }
}

#[test]
fn an_error_says_where_an_annotation_belongs() {
    assert_answers(
        &over(tapl::stlc::CALCULUS),
        &[
            ("match inl 1 with x ==> x", "type: no type is expected here, so this injection needs an annotation"),
            ("succ (λx. x)", "type: `Nat` is expected here, which gives this function no type"),
            ("letrec f = λn. n in f", "type: no type is expected here, so this recursion needs an annotation"),
            ("isnil 1", "type: the operand has type `Nat`, but a list is expected"),
            (
                "letrec f = λn. n and g:Nat = 1 in g",
                "type: each variable of this `letrec` needs an annotation, as in `letrec f:T = ...`",
            ),
        ],
    );
    let error = bidirectional::typecheck(&bidirectional::parse("{1, λy. y}").unwrap()).unwrap_err();
    assert_eq!((error.span().unwrap().start(), error.rule()), (4, Some("T-Abs")));
    assert!(error.help().unwrap().starts_with("write `lambda y:T. ...`"));
}

#[test]
fn a_tag_keeps_its_least_type_under_subtyping() {
    let source = "(λv:<f:Nat -> Nat, n:Nat>. v) <f=λx. x>";
    assert_answers(&over(tapl::sub::CALCULUS), &[(source, "<f=lambda x:Nat. x> : <f:Nat -> Nat, n:Nat>")]);
}

#[test]
fn a_derivation_shows_which_way_each_type_goes() {
    let derivation = bidirectional::derive(&bidirectional::parse("(λf:Nat->Nat. f) (λx. x)").unwrap()).unwrap();
    let lines: Vec<_> =
        derivation.walk().map(|(_, it)| tapl::Printer::new().unicode(true).show(it.judgment())).collect();
    let expected = [
        "⊢ (λf:Nat → Nat. f) (λx. x) ⇒ Nat → Nat",
        "⊢ λf:Nat → Nat. f ⇒ (Nat → Nat) → Nat → Nat",
        "f:Nat → Nat ⊢ f ⇒ Nat → Nat",
        "⊢ λx. x ⇐ Nat → Nat",
        "x:Nat ⊢ x ⇐ Nat",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn a_term_that_is_shared_is_checked_once_for_each_type() {
    let tower =
        (0..60).fold(bidirectional::parse("nil").unwrap(), |t, _| Term::if_then_else(Term::bool(true), t.clone(), t));
    let (pair, ty) = (Term::tuple([tower.clone(), tower]), Type::tuple([Type::nat(), Type::bool()].map(Type::list)));
    assert_eq!(bidirectional::session().check_against(&pair, &ty).unwrap().ty(), &ty);
}
