//! On generated programs, the output checks in the target and gives the same answer.

use std::cell::Cell;

use tapl_core::Feature::{Casts, Exceptions, Objects, References, Update};
use tapl_core::{Calculus, Claim, Ending, ErrorClass, Feature, Limit, Limits, Term, TermForm, Type};
use tapl_session::Session;
use tapl_testkit::proptest::test_runner::TestCaseError;
use tapl_testkit::proptest::{prop_assert_eq, prop_oneof};
use tapl_testkit::{Generator, Runner, Tape};
use tapl_translate::Target;

use crate::calculus_of;

fn session(calculus: Calculus, fuel: u64) -> Session {
    Session::new(calculus).with_limits(Limits::new().with(Limit::Fuel, fuel))
}

/// The numbers and booleans of a value, through its records, with the labels that lead to them.
fn leaves(value: &Term, path: Vec<String>, found: &mut Vec<(Vec<String>, Term)>) {
    match value.form() {
        TermForm::Nat(_) | TermForm::Bool(_) => found.push((path, value.clone())),
        TermForm::Record(fields) => {
            for (label, field) in fields.iter() {
                leaves(&field.term, [path.clone(), vec![label.to_string()]].concat(), found);
            }
        }
        _ => {}
    }
}

/// Translates a term, and sees that the output's text checks in the target. Gives whether an answer was compared.
fn keeps_answer(calculus: Calculus, target: Target, term: &Term, answer_of: &Term) -> Result<bool, TestCaseError> {
    let mut source = session(calculus, 5_000);
    let output = match tapl_translate::term(&source, term, target) {
        Err(error) if error.class() == ErrorClass::Unsupported => return Ok(false),
        output => output?.to_string(),
    };
    let explained = |error| TestCaseError::fail(format!("{error} in {output}"));
    let target = session(calculus_of(target), 50_000_000);
    let checked = target.parse(&output).and_then(|output| target.check(&output)).map_err(explained)?;
    let Some(expected) = source.eval(answer_of).ok().filter(|outcome| outcome.ending() == Ending::Value) else {
        return Ok(false);
    };
    let (mut wanted, mut found) = (Vec::new(), Vec::new());
    leaves(expected.term(), Vec::new(), &mut wanted);
    leaves(checked.eval().map_err(explained)?.term(), Vec::new(), &mut found);
    // A field that the type hides may be coerced away.
    let ty = source.typecheck(term)?;
    wanted.retain(|(path, _)| is_visible(&ty, path));
    found.retain(|(path, _)| wanted.iter().any(|(wanted, _)| wanted == path));
    [&mut wanted, &mut found].into_iter().for_each(|leaves| leaves.sort_by(|a, b| a.0.cmp(&b.0)));
    prop_assert_eq!(&found, &wanted, "in {}", output);
    Ok(!wanted.is_empty())
}

fn is_visible(ty: &Type, path: &[String]) -> bool {
    match (ty.form(), path) {
        (tapl_core::TypeForm::Record(row), [label, rest @ ..]) => {
            row.get(label).is_some_and(|field| is_visible(&field.ty, rest))
        }
        _ => *ty == Type::nat() || *ty == Type::bool(),
    }
}

/// Most programs end in numbers and booleans, and the rest have any type.
fn check(calculus: Calculus, target: Target, lacking: &[Feature], cases: u32) {
    let generator = Generator::new(calculus).without(lacking.iter().copied());
    let returning = |ty| generator.clone().returning(ty).programs();
    let pair = Type::tuple([Type::nat(), Type::bool()]);
    let programs = prop_oneof![returning(Type::nat()), returning(Type::bool()), returning(pair), generator.programs()];
    let (runner, compared) = (Runner::new(cases), Cell::new(0));
    runner.check(&programs, |program| {
        let was_compared = keeps_answer(calculus, target, program.term(), program.term())?;
        compared.set(compared.get() + u32::from(was_compared));
        Ok(())
    });
    assert!(
        compared.get() * 2 > runner.cases(),
        "only {} answers of {} in {calculus:?}",
        compared.get(),
        runner.cases()
    );
}

#[test]
fn erasure_keeps_the_answer() {
    for calculus in [
        tapl_stlc::CALCULUS,
        tapl_sub::intersection::CALCULUS,
        tapl_rec::isorec_sub::CALCULUS,
        tapl_rec::equirec::CALCULUS,
        tapl_recon::CALCULUS,
        tapl_system_f::CALCULUS,
        tapl_fomega_sub::CALCULUS,
    ] {
        check(calculus, Target::Erased, &[References, Exceptions, Casts, Update, Objects], 60);
    }
}

#[test]
fn coercions_keep_the_answer() {
    check(tapl_sub::CALCULUS, Target::Coercions, &[Exceptions, Casts], 200);
}

#[test]
fn universals_keep_the_answer() {
    check(tapl_system_f::CALCULUS, Target::Universals, &[], 200);
}

#[test]
fn continuation_passing_keeps_the_answer() {
    check(tapl_control::CALCULUS, Target::Cps, &[], 150);
}

#[test]
fn system_f_keeps_the_answer() {
    check(tapl_recon::CALCULUS, Target::SystemF, &[Exceptions], 200);
}

/// The term with an ascription on the subterm that is `*skip` places further on, each before its parts.
fn ascribed(term: &Term, skip: &mut Option<usize>, ty: &Type) -> Term {
    match std::mem::replace(skip, skip.and_then(|skip| skip.checked_sub(1))) {
        Some(0) => Term::ascribe(term.clone(), ty.clone()),
        Some(_) => term.map_children(|part, _| Ok::<_, ()>(ascribed(part, skip, ty))).unwrap(),
        None => term.clone(),
    }
}

/// The term with one more upcast to a proper supertype, if the one that the tape chooses leaves it a number.
fn upcast(term: &Term, tape: &mut Tape) -> Option<Term> {
    let derivation = tapl_sub::derive(term).ok()?;
    let typing = |(_, step): (_, tapl_core::Derivation)| match step.judgment().claim() {
        Claim::Typing(_, ty) => ty.clone(),
        _ => None,
    };
    let types: Vec<_> = derivation.walk().filter_map(typing).collect();
    (0..10).find_map(|_| {
        let place = tape.choose(types.len());
        let above = tapl_sub::join(&types[place], tape.pick(&types)?).ok().filter(|above| *above != types[place])?;
        Some(ascribed(term, &mut Some(place), &above))
            .filter(|term| tapl_sub::typecheck(term).ok() == Some(Type::nat()))
    })
}

#[test]
fn coercions_are_coherent() {
    let programs = Generator::new(tapl_sub::CALCULUS).without([Exceptions, Casts]).returning(Type::nat()).programs();
    let (runner, compared) = (Runner::new(100), Cell::new(0));
    runner.check(&(programs, 0..u64::MAX), |(program, seed)| {
        let (plain, mut tape) = (program.term(), Tape::seeded(*seed));
        let cast = (0..3).fold(plain.clone(), |term, _| upcast(&term, &mut tape).unwrap_or(term));
        let keeps = |term| keeps_answer(tapl_sub::CALCULUS, Target::Coercions, term, plain);
        compared.set(compared.get() + u32::from(keeps(plain)? & keeps(&cast)? && cast != *plain));
        Ok(())
    });
    assert!(compared.get() * 2 > runner.cases(), "only {} of {}", compared.get(), runner.cases());
}
