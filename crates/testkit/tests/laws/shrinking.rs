//! Each kind of case shrinks to fewer than 15 nodes.

use tapl_core::{Term, TermForm, Type, TypeForm};
use tapl_testkit::proptest::prop_assert;
use tapl_testkit::{Generator, Runner, Tape, dot, fj};

#[test]
fn an_ill_typed_term_keeps_its_error() {
    for calculus in [tapl_stlc::CALCULUS, tapl_recon::CALCULUS, tapl_objects::CALCULUS] {
        let programs = Generator::new(calculus).with_size(100).ill_typed();
        let rule = |term: &Term| tapl_session::Session::new(calculus).typecheck(term).unwrap_err().rule();
        let large = (0..).map(|seed| programs.read(&mut Tape::seeded(seed))).filter(|it| it.term().size() > 60);
        for program in large.take(Runner::new(3).cases() as usize) {
            let small = program.shrink(|it| rule(it.term()) == rule(program.term()));
            assert!(small.term().size() < 15, "{small:?}");
        }
    }
}

#[test]
fn a_law_that_fails_on_refused_terms_gets_a_small_one() {
    let is_projection =
        |term: &Term| term.fold(|it, below| below.contains(&true) || matches!(it.form(), TermForm::Proj(..)));
    let found = Runner::exactly(50).find(&Generator::new(tapl_sub::CALCULUS).with_size(100).ill_typed(), |it| {
        prop_assert!(!is_projection(it.term()));
        Ok(())
    });
    let term = found.expect("some term has a projection").case().term().clone();
    assert!(term.size() <= 3 && tapl_sub::typecheck(&term).is_err(), "{term}");
}

#[test]
fn a_family_keeps_its_relations() {
    let has_cell = |ty: &Type| ty.fold(|it, below| below.contains(&true) || matches!(it.form(), TypeForm::Sink(_)));
    for seed in 0..Runner::new(3).cases().into() {
        let found = Runner::exactly(500).with_seed(seed).find(&crate::fomega_sub::generator().families(), |family| {
            prop_assert!(!family.types().any(has_cell));
            Ok(())
        });
        let family = found.expect("some family has a sink").case().clone();
        let types: std::collections::HashSet<_> = family.types().collect();
        assert!(types.into_iter().map(Type::size).sum::<u64>() < 15, "{family:?}");
        tapl_testkit::laws::of_types(&family).unwrap();
    }
}

#[test]
fn a_java_program_loses_its_classes_and_members() {
    let calls = |case: &fj::Case| {
        let steps = tapl_fj::steps(case.program()).into_iter().flatten().take(50).flatten();
        steps.into_iter().any(|step| step.rules().contains(&"E-InvkNew"))
    };
    let cases = (0..).map(|seed| fj::programs().read(&mut Tape::seeded(seed))).filter(calls);
    for case in cases.take(Runner::new(3).cases() as usize) {
        let small = case.shrink(calls);
        let members = |class: &tapl_fj::Class| {
            let methods = class.methods().map(|it| 1 + it.parameters().len() as u64 + it.body().size());
            1 + class.fields().len() as u64 + methods.sum::<u64>()
        };
        assert!(
            small.program().term().size() + small.program().classes().iter().map(members).sum::<u64>() < 15,
            "{small:?}"
        );
    }
}

#[test]
fn a_dot_program_stays_well_typed() {
    let projects =
        |case: &dot::Case| tapl_dot::steps(case.term()).unwrap().flatten().any(|it| it.rules().contains(&"Project"));
    let case = (0..).map(|seed| dot::programs().read(&mut Tape::seeded(seed))).find(projects).unwrap();
    assert!(case.shrink(projects).term().size() < 15);
}
