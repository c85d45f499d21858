//! Terms that no parser would give get an error or a result, in every calculus.

use tapl::{Bound, Ending, ErrorClass, Hint, Kind, Limit, Limits, Session, Term, TermForm, Type, TypeForm};

use crate::{calculi, class_of};

fn ill_formed_types() -> Vec<Type> {
    let self_application = Type::abs("X", Kind::star(), Type::app(Type::var(0), Type::var(0)));
    vec![
        Type::var(0),
        Type::var(usize::MAX),
        TypeForm::Global(3, "X".into()).into(),
        TypeForm::Unknown(usize::MAX).into(),
        Type::all("X", Bound::Below(Type::var(0)), Type::nat()),
        Type::app(self_application.clone(), self_application),
    ]
}

fn ill_scoped_terms() -> Vec<Term> {
    let mut terms = vec![
        Term::var(0),
        Term::var(usize::MAX),
        Term::app(Term::abs("x", Type::nat(), Term::var(usize::MAX)), Term::nat(1)),
        TermForm::Global(3, "g".into()).into(),
        TermForm::Deref(TermForm::Loc(9).into()).into(),
        TermForm::Assign(TermForm::Loc(usize::MAX).into(), Term::unit()).into(),
        TermForm::Op("mystery".into(), vec![Type::nat()], vec![Term::nat(1)]).into(),
    ];
    for ty in ill_formed_types() {
        terms.push(Term::abs("x", ty.clone(), Term::var(0)));
        terms.push(TermForm::Cast(ty.clone(), Term::nat(1)).into());
        terms.push(Term::type_app(Term::type_abs("X", Bound::any(), TermForm::Nil(Some(Type::var(0))).into()), ty));
    }
    terms
}

#[test]
fn ill_scoped_terms_are_refused_and_still_run_and_print() {
    let limits = Limits::new().with(Limit::Checking, 10_000);
    for calculus in calculi() {
        let mut session = Session::new(calculus).with_limits(limits.clone());
        for term in ill_scoped_terms() {
            assert!(session.eval(&term).is_err(), "{calculus:?} accepts {term}");
            assert!(!session.derive(&term).unwrap().holds());
            let by_steps = session.steps_unchecked(&term).finish().map(|outcome| outcome.ending()).ok();
            assert_eq!(session.eval_unchecked(&term).map(|outcome| outcome.ending()).ok(), by_steps, "{term}");
        }
        for ty in ill_formed_types() {
            let verdicts =
                [session.kind_of(&ty).is_err(), session.join(&ty, &ty).is_err(), session.normalize(&ty).is_err()];
            assert_eq!(verdicts, [true; 3], "{calculus:?} accepts {ty}");
        }
    }
}

#[test]
fn an_ill_typed_term_that_was_never_checked_ends_blocked() {
    let terms = [
        Term::app(Term::nat(1), Term::nat(2)),
        Term::proj(Term::tuple([Term::unit()]), "missing"),
        Term::fix(Term::bool(true)),
        Term::if_then_else(Term::unit(), Term::nat(1), Term::nat(2)),
        TermForm::Head(Some(Type::nat()), Term::nat(0)).into(),
    ];
    for term in terms {
        assert_eq!(class_of(tapl::objects::eval(&term)), ErrorClass::Type);
        let outcome = tapl::objects::session().eval_unchecked(&term).unwrap();
        assert_eq!((outcome.term(), outcome.ending()), (&term, Ending::Blocked));
    }
}

#[test]
fn a_forged_record_of_a_type_is_not_trusted() {
    let forged = |ty| Term::from(TermForm::If(Term::bool(true), Term::nat(1), Term::nat(2), Hint(Some(ty))));
    assert_eq!(class_of(tapl::sub::typecheck(&forged(Type::bool()))), ErrorClass::Type);
    assert_eq!(tapl::stlc::typecheck(&forged(Type::bool())).unwrap(), Type::nat());
}

#[test]
fn a_numeral_past_the_largest_is_refused() {
    assert_eq!(class_of(tapl::arith::eval(&Term::succ(Term::nat(u64::MAX)))), ErrorClass::Runtime);
    assert_eq!(class_of(tapl::arith::eval(&Term::succ(Term::nat(tapl::MAX_NAT)))), ErrorClass::Runtime);
}
