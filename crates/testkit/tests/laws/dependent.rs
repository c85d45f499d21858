//! The laws of the λ-cube, that its generated terms put them to work, and that they notice planted faults.

use std::collections::BTreeSet;
use std::convert::Infallible;

use tapl_dependent::{Binder, Pts, Result, Session, Sort, Term, TermForm};
use tapl_testkit::dependent::laws::{self, Library, Subject};
use tapl_testkit::dependent::{Case, terms};
use tapl_testkit::{Runner, Tape, Verdict};

fn all_laws(case: &Case) -> Verdict {
    let of_subject =
        [laws::uniqueness, laws::preservation, laws::progress, laws::eval_agrees, laws::conversion, laws::least_corner];
    of_subject.iter().try_for_each(|law| law(&Library, case))?;
    laws::print_then_parse(case).and_then(|()| laws::derivation_agrees(case))
}

#[test]
fn the_laws_hold_in_coc() {
    Runner::new(60).check(&terms(Pts::COC), all_laws);
}

#[test]
fn the_laws_hold_in_each_lesser_corner() {
    Pts::CUBE[..7].iter().for_each(|corner| Runner::new(10).check(&terms(*corner), all_laws));
}

#[test]
fn terms_use_every_rule_and_rivals_fall_on_every_side() {
    let (mut rules, mut verdicts) = (BTreeSet::new(), [0; 3]);
    for case in (0..120).map(|seed| terms(Pts::COC).read(&mut Tape::seeded(seed))) {
        let session = case.session();
        rules.extend(session.derive(case.term()).unwrap().walk().map(|(_, step)| step.rule()));
        rules.extend(session.steps_unchecked(case.term()).filter_map(|step| step.unwrap().rules().last().copied()));
        verdicts[session.equivalent(case.term(), case.rival()).map_or(2, usize::from)] += 1;
    }
    let expected = "T-Sort T-Var T-Pi T-Abs T-App T-Conv Q-Eval T-Sigma T-Pair T-Proj1 T-Proj2 T-Let T-Ascribe \
                    E-AppAbs E-PairBeta1 E-PairBeta2 E-Let E-Ascribe E-Def";
    assert_eq!(rules, expected.split(' ').collect());
    assert!(verdicts.iter().all(|count| *count >= 15), "unequal, equal and ill-typed: {verdicts:?}");
}

/// Asserts that a law fails on one of the first cases. Nothing is shrunk, which would take most of the time.
fn is_caught(corner: Pts, law: impl Fn(&Case) -> Verdict) {
    assert!((0..400).any(|seed| law(&terms(corner).read(&mut Tape::seeded(seed))).is_err()));
}

fn map(term: &Term, mut child: impl FnMut(&Term, usize) -> Term) -> Term {
    let under = |binders: tapl_dependent::binding::Binders| binders.of(tapl_dependent::binding::Sort::Term);
    let Ok(term) = term.map_children(|part, binders| Ok::<_, Infallible>(child(part, under(binders))));
    term
}

#[test]
fn a_missing_shift_is_caught() {
    /// β puts the argument under binders as it is.
    struct Unshifted;

    fn substitute(body: &Term, depth: usize, argument: &Term) -> Term {
        match *body.form() {
            TermForm::Var(index) if index == depth => argument.clone(),
            TermForm::Var(index) if index > depth => TermForm::Var(index - 1).into(),
            _ => map(body, |part, binders| substitute(part, depth + binders, argument)),
        }
    }

    impl Subject for Unshifted {
        fn step(&self, session: &Session, term: &Term) -> Result<Option<Term>> {
            let Some(step) = session.step(term)? else { return Ok(None) };
            let redex = step.redex();
            let TermForm::App(function, argument) = redex.form() else { return Ok(Some(step.after().clone())) };
            let TermForm::Bind(Binder::Lambda, _, _, body) = function.form() else { unreachable!() };
            Ok(Some(term.rewrite(|part: &Term, _| (*part == redex).then(|| substitute(body, 0, argument)))))
        }
    }
    is_caught(Pts::COC, |case| laws::preservation(&Unshifted, case));
    is_caught(Pts::COC, |case| laws::eval_agrees(&Unshifted, case));
}

#[test]
fn a_wrong_sort_rule_is_caught() {
    const STAR: Sort = Sort::STAR;
    const BOX: Sort = Sort::BOX;
    /// The real checker, with other rules in one corner.
    struct Rules(Case, Session);

    impl Subject for Rules {
        fn typecheck(&self, session: &Session, term: &Term) -> Result<Term> {
            if std::ptr::eq(session, self.0.session()) { &self.1 } else { session }.typecheck(term)
        }
    }
    let with = |corner, rules| {
        let (case, mut session) =
            (terms(corner).read(&mut Tape::seeded(0)), Pts::new("faulty", &[(STAR, BOX)], rules).session());
        assert!(session.run(case.prelude()).iter().all(|report| report.error.is_none()));
        Rules(case, session)
    };
    let predicative = with(Pts::CUBE[1], &[(STAR, STAR, STAR), (BOX, STAR, BOX)]);
    is_caught(Pts::CUBE[1], |case| laws::uniqueness(&predicative, case));
    let polymorphic = with(Pts::LF, &[(STAR, STAR, STAR), (STAR, BOX, BOX), (BOX, STAR, STAR)]);
    is_caught(Pts::CUBE[5], |case| laws::least_corner(&polymorphic, case));
}

#[test]
fn a_conversion_that_skips_an_argument_is_caught() {
    /// It does not look at the second argument of a variable.
    struct Skipping;

    fn blur(term: &Term) -> Term {
        match term.form() {
            TermForm::App(function, _) if matches!(function.form(), TermForm::App(..)) => blur(function),
            _ => map(term, |part, _| blur(part)),
        }
    }

    impl Subject for Skipping {
        fn equivalent(&self, session: &Session, s: &Term, t: &Term) -> Result<bool> {
            let blurred = |term| session.eval(term).map(|normal| blur(normal.term()));
            Ok(session.equivalent(s, t)? || blurred(s)? == blurred(t)?)
        }
    }
    is_caught(Pts::LF, |case| laws::conversion(&Skipping, case));
}
