//! The theorems of Siek, Vitousek, Cimini and Boyland, and faults that they must find.

use std::convert::Infallible;

use tapl_core::{
    Answer, Calculus, Checker, Direction, Layer, Limit, Limits, Reduction, Stepper, Term, TermForm, Type, TypeForm,
};
use tapl_gradual::layers::*;
use tapl_gradual::{CALCULUS, unknown};
use tapl_session::Session;
use tapl_testkit::proptest::{prop_assert, prop_assert_eq};
use tapl_testkit::{Generated, Generator, Program, Runner, Tape, Verdict, laws};

const STATIC: Calculus = Calculus::new("stlc", &[&Arith, &TypedArith, &Lambda, &Stlc]);

fn session(calculus: Calculus) -> Session {
    Session::new(calculus).with_limits(Limits::new().with(Limit::Fuel, 2_000))
}

/// The term, with `?` for some parts of its annotations. That of an injection or a tag keeps its form.
fn blurred(term: &Term, tape: &mut Tape) -> Term {
    fn blur(ty: &Type, tape: &mut Tape, is_kept: bool) -> Type {
        if !is_kept && tape.chance(25) {
            return unknown();
        }
        let Ok(blurred) = ty.map_children(|part, _| Ok::<_, Infallible>(blur(part, tape, false)));
        if ty.as_declared().is_some() { ty.clone() } else { blurred }
    }
    let is_kept = matches!(term.form(), TermForm::Inject(..) | TermForm::Tag(..));
    let Ok(term) = term.map_children(|part, _| Ok::<_, Infallible>(blurred(part, tape)));
    let Ok(term) = term.map_children(|ty, _| Ok::<_, Infallible>(blur(ty, tape, is_kept)));
    term
}

/// Programs, each with a less precise one.
fn pairs(programs: Generated<Program>, calculus: Calculus) -> Generated<(Program, Program)> {
    Generated::new(move |tape| {
        let term = programs.read(tape).term().clone();
        (Program::new(calculus, term.clone()), Program::new(calculus, blurred(&term, tape)))
    })
}

/// `S ⊑ T`: `T` is `S` with `?` for some parts.
fn is_as_precise(s: &Type, t: &Type) -> bool {
    match (s.form(), t.form()) {
        _ if *t == unknown() => true,
        (TypeForm::Arrow(s1, s2), TypeForm::Arrow(t1, t2)) | (TypeForm::Sum(s1, s2), TypeForm::Sum(t1, t2)) => {
            is_as_precise(s1, t1) && is_as_precise(s2, t2)
        }
        (TypeForm::List(s1), TypeForm::List(t1)) => is_as_precise(s1, t1),
        (TypeForm::Record(s), TypeForm::Record(t)) | (TypeForm::Variant(s), TypeForm::Variant(t)) => {
            s.len() == t.len() && s.iter().all(|(l, s)| t.get(l).is_some_and(|t| is_as_precise(&s.ty, &t.ty)))
        }
        _ => s == t,
    }
}

/// What can be seen of a value: its data, with no casts, types or bodies of functions.
fn observed(value: &Term) -> Term {
    let plain = value.rewrite(|part: &Term, _| match (part.form(), part.as_declared()) {
        (_, Some((_, [contents]))) => Some(observed(contents)),
        (TermForm::Abs(..), _) => Some(Term::abs("x", None, Term::unit())),
        _ => None,
    });
    plain.rewrite(|_: &Type, _| Some(unknown()))
}

/// A less precise program is well typed, at a less precise type, and gives the same value (Theorem 5).
fn guarantee((precise, vague): &(Program, Program)) -> Verdict {
    let session = session(precise.calculus());
    let Ok(precise) = session.check(precise.term()) else { return Ok(()) };
    let vague = session.check(vague.term())?;
    prop_assert!(is_as_precise(precise.ty(), vague.ty()), "`{}` has become `{}`", precise.ty(), vague.ty());
    let (before, after) = (precise.eval(), vague.eval());
    match (&before, &after) {
        (Err(error), _) | (_, Err(error)) if error.limit().is_some() => {}
        (Ok(before), _) if before.value().is_some() => {
            prop_assert_eq!(observed(before.term()), observed(after?.term()))
        }
        // Only a cast that the other has dropped can make the precise program fail alone.
        (Err(error), Ok(after)) if after.value().is_some() => prop_assert!(error.expected().is_some(), "{}", error),
        _ => {}
    }
    Ok(())
}

/// A program without `?` is accepted just if `stlc` accepts it, gets no cast, and so runs the same (Theorem 1).
fn conservative(program: &Program, calculus: Calculus) -> Verdict {
    let is_annotated =
        |term: &Term| term.fold(|it, below| !matches!(it.form(), TermForm::Abs(_, None, _)) && !below.contains(&false));
    if is_annotated(program.term()) {
        let [simple, gradual] = [STATIC, calculus]
            .map(|it| session(it).check(program.term()).ok().map(|it| (it.term().clone(), it.ty().clone())));
        prop_assert_eq!(simple, gradual);
    }
    laws::extension(program, calculus)
}

/// Progress, and preservation of the very type, where the common law asks only for one that fits.
fn safety(program: &Program) -> Verdict {
    let Ok(checked) = session(program.calculus()).check(program.term()) else { return Ok(()) };
    let mut steps = checked.steps();
    for _ in 0..30 {
        let again = checked.session().check(steps.term())?;
        prop_assert_eq!((again.term(), again.ty()), (steps.term(), checked.ty()));
        if !matches!(steps.next(), Some(Ok(_))) {
            break;
        }
    }
    laws::progress(program)
}

#[test]
fn the_common_laws_hold() {
    let rules = ["E-Inject", "E-Project", "E-Wrap", "E-Merge", "E-CastData", "E-AppProxy", "E-FixProxy", "E-PickRcd"];
    laws::check(&Generator::new(CALCULUS).omitting(["!~"]).expecting(rules), Runner::new(20));
}

#[test]
fn the_gradual_guarantee_holds() {
    Runner::new(60).check(&pairs(Generator::new(STATIC).programs(), CALCULUS), guarantee);
    Runner::new(40).check(&pairs(Generator::new(CALCULUS).programs(), CALCULUS), guarantee);
}

#[test]
fn a_fully_annotated_program_is_as_in_stlc() {
    for programs in [Generator::new(STATIC).programs(), Generator::new(STATIC).near_misses()] {
        Runner::new(40).check(&programs, |program| conservative(program, CALCULUS));
    }
}

/// Blurring lets many ill-typed programs through. They must be blamed, and never get stuck.
#[test]
fn mistakes_that_are_hidden_are_safe() {
    let pairs = pairs(Generator::new(STATIC).near_misses(), CALCULUS);
    Runner::new(60).check(&pairs, |(_, vague)| safety(vague).and_then(|()| laws::eval_agrees(vague)));
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// A term of type `?` is used with no cast.
    TrustsUnknown,
    /// A proxy passes its argument on with no cast.
    TrustsArgument,
    /// Branches have the type of the first.
    NoMeet,
    /// A `?` cannot be applied.
    NoMatching,
    /// A value whose type is known is given `?`, and so needs casts.
    ForgetsTypes,
    /// A projection from `?` fails if the record has other fields.
    ExactFields,
}

impl Layer for Fault {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match (self, term) {
            (Self::NoMatching, TermForm::App(t1, _)) => match cx.type_ahead(t1)? {
                ty if ty == unknown() => Err(cx.wrong_form("the applied term", t1, &ty, "a function")),
                _ => Ok(None),
            },
            (Self::ForgetsTypes, TermForm::Abs(_, Some(ty), _)) if *ty == Type::bool() => {
                *ty = unknown();
                Ok(None)
            }
            (Self::ExactFields, TermForm::Proj(t1, selector)) => {
                let exact = Type::record([(selector.label().clone(), unknown())]);
                cx.type_ahead_as(t1, |cx, t1, ty| {
                    let Some(cast) = Gradual.coerce(cx, t1, &ty, &exact)?.filter(|_| ty == unknown()) else {
                        return Ok(ty);
                    };
                    *t1 = cast;
                    Ok(exact)
                })
                .map(|_| None)
            }
            _ => Ok(None),
        }
    }

    fn coerce(&self, _: &mut Checker<'_>, premise: &Term, found: &Type, _: &Type) -> Answer<Term> {
        Ok((matches!(self, Self::TrustsUnknown) && *found == unknown()).then(|| premise.clone()))
    }

    fn combine(&self, _: &mut Checker<'_>, _: Direction, s: &Type, _: &Type) -> Answer<Type> {
        Ok(matches!(self, Self::NoMeet).then(|| s.clone()))
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let (Self::TrustsArgument, TermForm::App(v1, v2)) = (self, term) else { return Ok(None) };
        match v1.as_declared() {
            Some(("proxy", [function])) => ev.axiom("Wrong", Term::app(function.clone(), v2.clone())),
            _ => Ok(None),
        }
    }
}

#[test]
fn planted_faults_are_found() {
    type Law = fn(&(Program, Program)) -> Verdict;
    let (programs, near_misses) = (Generator::new(STATIC).programs(), Generator::new(STATIC).near_misses());
    let faults: [(&'static Fault, _, Law); 6] = [
        (&Fault::TrustsUnknown, &programs, |(_, vague)| safety(vague)),
        (&Fault::TrustsArgument, &programs, |(_, vague)| safety(vague)),
        (&Fault::NoMeet, &near_misses, |(precise, _)| safety(precise)),
        (&Fault::NoMatching, &programs, guarantee),
        (&Fault::ExactFields, &programs, guarantee),
        (&Fault::ForgetsTypes, &programs, |(it, _)| {
            conservative(&Program::new(STATIC, it.term().clone()), it.calculus())
        }),
    ];
    for (fault, programs, law) in faults {
        let pairs = pairs(programs.clone(), Calculus::new("faulty", [CALCULUS.layers(), &[fault]].concat().leak()));
        assert!((0..1_000).any(|seed| law(&pairs.read(&mut Tape::seeded(seed))).is_err()), "{fault:?} is not found");
    }
}
