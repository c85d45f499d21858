//! Bidirectional typing loses nothing, and adds nothing but annotations. Faults that those laws must find.

use std::convert::Infallible;

use tapl_bidirectional::layers::Bidirectional;
use tapl_core::{Answer, Calculus, Checker, Layer, Term, TermForm, Type};
use tapl_session::Session;
use tapl_testkit::proptest::prop_assert_eq;
use tapl_testkit::{Generated, Generator, Program, Runner, Tape, Verdict, laws};

const BASES: [Calculus; 6] = [
    tapl_stlc::CALCULUS,
    tapl_sub::exceptions::CALCULUS,
    tapl_sub::intersection::CALCULUS,
    tapl_rec::equirec_sub::CALCULUS,
    tapl_fomega::CALCULUS,
    tapl_objects::CALCULUS,
];

fn with(base: Calculus, more: &[&'static dyn Layer]) -> Calculus {
    Calculus::new(base.name(), [base.layers(), more].concat().leak())
}

/// It accepts all that the base system does, at the same type, and leaves the term as that does.
fn complete(program: &Program, larger: Calculus) -> Verdict {
    let Ok(base) = Session::new(program.calculus()).check(program.term()) else { return Ok(()) };
    let checked = Session::new(larger).check(program.term())?;
    prop_assert_eq!((checked.term(), checked.ty()), (base.term(), base.ty()));
    Ok(())
}

/// With its annotations filled in, a program is one of the base system, of the same type.
fn sound(program: &Program, base: Calculus) -> Verdict {
    let Ok(checked) = Session::new(program.calculus()).check(program.term()) else { return Ok(()) };
    let base = Session::new(base);
    prop_assert_eq!(&base.typecheck(&base.parse(&checked.term().to_string())?)?, checked.ty());
    Ok(())
}

/// The term without some of the annotations that may be left out.
fn bare(term: &Term, is_dropped: &mut impl FnMut() -> bool) -> Term {
    use TermForm::*;
    let Ok(term) = term.map_children(|part, _| Ok::<_, Infallible>(bare(part, is_dropped)));
    let mut form = term.form().clone();
    if let Abs(_, ty, _)
    | Inject(_, _, ty)
    | Tag(_, _, ty)
    | Nil(ty)
    | Cons(ty, ..)
    | IsNil(ty, _)
    | Head(ty, _)
    | Tail(ty, _) = &mut form
    {
        ty.take_if(|_| is_dropped());
    }
    form.into()
}

/// Programs of the larger calculus, each without some annotations that it has been found to do without.
fn sparse(programs: Generated<Program>, larger: Calculus) -> Generated<Program> {
    Generated::new(move |tape| {
        let program = programs.read(tape);
        let mut term =
            program.ty().map_or(program.term().clone(), |ty| Term::ascribe(program.term().clone(), ty.clone()));
        for _ in 0..6 {
            let mut count = 0;
            bare(&term, &mut || {
                count += 1;
                false
            });
            let (chosen, mut positions) = (tape.choose(count.max(1)), 0..);
            let fewer = bare(&term, &mut || positions.next() == Some(chosen));
            term = if Session::new(larger).typecheck(&fewer).is_ok() { fewer } else { term };
        }
        Program::new(larger, term)
    })
}

#[test]
fn it_accepts_what_the_base_system_does() {
    for base in BASES {
        let larger = with(base, &[&Bidirectional]);
        Runner::new(20).check(&Generator::new(base).programs(), |program| complete(program, larger));
    }
}

#[test]
fn filling_in_gives_a_program_of_the_base_system() {
    for base in BASES.into_iter().chain([with(tapl_stlc::CALCULUS, &[&tapl_match::Match])]) {
        let (generator, larger) = (Generator::new(base), with(base, &[&Bidirectional]));
        for programs in [generator.programs(), generator.near_misses()] {
            Runner::new(8).check(&sparse(programs, larger), |program| {
                sound(program, base).and_then(|()| laws::progress(program)).and_then(|()| laws::preservation(program))
            });
        }
    }
}

#[test]
fn many_programs_do_with_fewer_annotations() {
    let programs = sparse(Generator::new(tapl_stlc::CALCULUS).programs(), tapl_bidirectional::CALCULUS);
    let is_sparse = |seed: &u64| tapl_stlc::typecheck(programs.read(&mut Tape::seeded(*seed)).term()).is_err();
    assert!((0..20).filter(is_sparse).count() >= 10);
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// A `λ` gets the expected type, whatever its body is.
    TrustsTheExpected,
    /// The expected type takes the place of an annotation that is there.
    Overwrites,
}

impl Layer for Fault {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match (self, term, cx.expected()) {
            (Self::TrustsTheExpected, TermForm::Abs(_, None, _), expected) => return Ok(expected),
            (Self::Overwrites, TermForm::Abs(_, annotation, _), Some(expected)) => {
                annotation.take_if(|_| matches!(expected.form(), tapl_core::TypeForm::Arrow(..)));
            }
            _ => {}
        }
        Ok(None)
    }
}

#[test]
fn planted_faults_are_found() {
    let base = tapl_sub::CALCULUS;
    let is_found = |programs: Generated<Program>, law: &dyn Fn(&Program) -> Verdict| {
        (0..500).any(|seed| law(&programs.read(&mut Tape::seeded(seed))).is_err())
    };
    let trusting = with(base, &[&Bidirectional, &Fault::TrustsTheExpected]);
    assert!(is_found(sparse(Generator::new(base).near_misses(), trusting), &|program| sound(program, base)));
    let overwriting = with(base, &[&Bidirectional, &Fault::Overwrites]);
    assert!(is_found(Generator::new(base).programs(), &|program| complete(program, overwriting)));
}
