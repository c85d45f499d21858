//! Classic mistakes, each planted as a layer on top of a sound calculus. The laws must find every one.

use tapl_core::TermForm as T;
use tapl_core::TypeForm::*;
use tapl_core::binding::Sort;
use tapl_core::{
    Answer, Bound, Calculus, Checker, Direction, Layer, Operator, Place, Reduction, Row, Rule, Stepper, Term, Type,
    Unpacking,
};
use tapl_testkit::{Generator, Program, Runner, Tape, laws};

const CASES: u64 = 2_000;

/// A wrong answer to one question.
enum Fault {
    TypeOf(fn(&mut Checker<'_>, &mut T) -> Answer<Type>),
    Fits(fn(&Type, &Type) -> Option<Rule>),
    Equal(fn(&mut Checker<'_>, &Type, &Type) -> Option<Rule>),
    Combine(fn(&mut Checker<'_>, Direction, &Type, &Type) -> Answer<Type>),
    Step(fn(&mut Stepper<'_>, &mut T) -> Answer<Reduction>),
}

impl Layer for Fault {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut T) -> Answer<Type> {
        if let Self::TypeOf(rule) = self { rule(cx, term) } else { Ok(None) }
    }

    fn fits(&self, _: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(if let Self::Fits(rule) = self { rule(s, t) } else { None })
    }

    fn equal(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(if let Self::Equal(rule) = self { rule(cx, s, t) } else { None })
    }

    fn combine(&self, cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
        if let Self::Combine(rule) = self { rule(cx, way, s, t) } else { Ok(None) }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut T) -> Answer<Reduction> {
        if let Self::Step(rule) = self { rule(ev, term) } else { Ok(None) }
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

impl Fault {
    fn on(self, sound: Calculus) -> Generator {
        let layers = sound.layers().iter().copied().chain([&*Box::leak(Box::new(self)) as &dyn Layer]);
        Generator::new(Calculus::new(sound.name(), layers.collect::<Vec<_>>().leak()))
    }

    /// The rule accepts too much, so some near miss that the sound checker refuses breaks progress or preservation.
    fn breaks_safety_in(self, sound: Calculus) {
        let near_misses = self.on(sound).near_misses();
        found(|tape| {
            let program = near_misses.read(tape);
            tapl_session::Session::new(sound).typecheck(program.term()).is_err()
                && laws::progress(&program).and_then(|()| laws::preservation(&program)).is_err()
        });
    }

    /// Some well-typed program breaks this law, and does not in the sound calculus.
    fn breaks(self, law: fn(&Program) -> tapl_testkit::Verdict, sound: Calculus) {
        let programs = self.on(sound).programs();
        found(|tape| {
            let program = programs.read(tape);
            law(&program).is_err() && law(&Program::new(sound, program.term().clone())).is_ok()
        });
    }

    fn breaks_joins_in(self, sound: Calculus) {
        let families = self.on(sound).families();
        found(|tape| laws::joins(&families.read(tape)).is_err());
    }
}

fn found(exposes: impl Fn(&mut Tape) -> bool) {
    let seed = (0..CASES).find(|seed| exposes(&mut Tape::seeded(*seed))).expect("no case exposes the fault");
    println!("found by case {}", seed + 1);
}

fn covariant(s: &Type, t: &Type) -> Option<Rule> {
    Some(Rule::new("Wrong").fits(s, t, Place::Same))
}

fn covariant_members(s: &Row, t: &Row) -> Option<Rule> {
    t.iter().try_fold(Rule::new("Wrong"), |rule, (label, wanted)| {
        let had = s.get(label).filter(|had| had.variance == wanted.variance && had.is_readable())?;
        Some(rule.fits(&had.ty, &wanted.ty, Place::Same))
    })
}

const UNCHECKED_ARGUMENT: Fault = Fault::TypeOf(|cx, term| {
    let T::App(t1, t2) = term else { return Ok(None) };
    let (function, _) = (cx.type_of(t1)?, cx.type_of(t2)?);
    Ok(if let Arrow(_, result) = function.form() { Some(result.clone()) } else { None })
});

#[test]
fn unchecked_argument() {
    UNCHECKED_ARGUMENT.breaks_safety_in(tapl_stlc::CALCULUS);
}

#[test]
fn a_counterexample_shrinks_to_a_small_program() {
    let found =
        Runner::exactly(500).find(&UNCHECKED_ARGUMENT.on(tapl_stlc::CALCULUS).near_misses(), laws::preservation);
    let found = found.expect("the fault is found");
    println!("{found}");
    let program = found.case();
    assert!(program.term().size() <= 5, "{program:?}");
    let text = format!("{program:?}");
    let source = text.strip_prefix("// system: stlc\n").and_then(|rest| rest.strip_suffix(";\n")).unwrap();
    assert_eq!(tapl_stlc::parse(source).unwrap(), *program.term());
}

#[test]
fn unchecked_else_branch() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::If(t1, t2, t3, _) = term else { return Ok(None) };
        cx.check("the condition", t1, &Type::bool())?;
        cx.type_of(t3).and_then(|_| cx.type_of(t2)).map(Some)
    });
    fault.breaks_safety_in(tapl_arith::CALCULUS);
}

/// `first t t`, whose typing rule forgets the operand that its step relies on.
struct CarelessForm;

impl Layer for CarelessForm {
    fn operators(&self) -> &'static [Operator] {
        const { &[Operator::new("first", 0, 2)] }
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut T) -> Answer<Type> {
        let Some([t1, t2]) = term.operands("first") else { return Ok(None) };
        cx.type_of(t1).and_then(|_| cx.check("the operand", t2, &Type::nat())).map(|()| Some(Type::nat()))
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut T) -> Answer<Reduction> {
        term.operands("first").map_or(Ok(None), |[t1, _]| ev.axiom("E-First", t1.clone()))
    }
}

#[test]
fn unchecked_operand_of_an_added_form() {
    use tapl_stlc::layers::*;
    const CARELESS: Calculus = Calculus::new("careless", &[&Arith, &TypedArith, &Lambda, &Stlc, &CarelessForm]);
    let generator = Generator::new(CARELESS).with_rule(|builder, goal| {
        let nat = Some(goal).filter(|goal| **goal == Type::nat())?;
        Some(Term::op("first", [], [builder.term(nat)?, builder.term(nat)?]))
    });
    // As many near misses as `laws::check` tries in 400 cases.
    for seed in 0..10 {
        let found = Runner::exactly(100).with_seed(seed).find(&generator.near_misses(), laws::preservation);
        assert!(found.is_some(), "seed {seed} misses it");
    }
}

#[test]
fn case_with_a_missing_arm() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::Case(t0, arms, recorded) = term else { return Ok(None) };
        let Variant(row) = cx.type_of(t0)?.form().clone() else { return Ok(None) };
        let mut branches = Vec::new();
        for (label, arm) in arms.iter_mut() {
            let Some(case) = row.get(label) else { return Ok(None) };
            branches.push((arm.body.clone(), cx.type_under(&arm.name, &case.ty, &mut arm.body)?));
        }
        cx.cover("this arm", recorded, branches).map(Some)
    });
    fault.breaks_safety_in(tapl_stlc::CALCULUS);
}

#[test]
fn covariant_arguments() {
    let fault = Fault::Fits(|s, t| match (s.form(), t.form()) {
        (Arrow(s1, s2), Arrow(t1, t2)) => Some(covariant(s1, t1)?.fits(s2, t2, Place::Result)),
        _ => None,
    });
    fault.breaks_safety_in(tapl_sub::CALCULUS);
}

#[test]
fn covariant_ref() {
    let fault = Fault::Fits(|s, t| if let (Ref(s), Ref(t)) = (s.form(), t.form()) { covariant(s, t) } else { None });
    fault.breaks_safety_in(tapl_sub::CALCULUS);
}

#[test]
fn records_with_missing_fields() {
    let fault = Fault::Fits(|s, t| match (s.form(), t.form()) {
        (Record(s), Record(t)) => covariant_members(
            s,
            &t.iter().filter(|(l, _)| s.get(l).is_some()).map(|(l, m)| (l.clone(), m.clone())).collect(),
        ),
        _ => None,
    });
    fault.breaks_safety_in(tapl_sub::CALCULUS);
}

#[test]
fn covariant_updatable_fields() {
    let fault =
        Fault::Fits(
            |s, t| if let (Record(s), Record(t)) = (s.form(), t.form()) { covariant_members(s, t) } else { None },
        );
    fault.breaks_safety_in(tapl_fomega_sub::CALCULUS);
}

#[test]
fn covariant_methods() {
    let fault =
        Fault::Fits(
            |s, t| if let (Object(s), Object(t)) = (s.form(), t.form()) { covariant_members(s, t) } else { None },
        );
    fault.breaks_safety_in(tapl_objects::CALCULUS);
}

#[test]
fn amber_rule_assuming_equality() {
    let fault = Fault::Fits(|s, t| match (s.form(), t.form()) {
        (Rec(x, s), Rec(_, t)) => Some(covariant(s, t)?.under(&x.0, Bound::any())),
        _ => None,
    });
    fault.breaks_safety_in(tapl_rec::isorec_sub::CALCULUS);
}

#[test]
fn quantifiers_with_unrelated_bounds() {
    let fault = Fault::Fits(|s, t| match (s.form(), t.form()) {
        (All(x, _, s), All(_, bound, t)) => Some(covariant(s, t)?.under(&x.0, bound.clone())),
        _ => None,
    });
    fault.breaks_safety_in(tapl_fsub::full::CALCULUS);
}

#[test]
fn unchecked_bound() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::TApp(t1, argument) = term else { return Ok(None) };
        let ty = cx.type_of(t1)?;
        Ok(if let All(_, _, body) = ty.form() { Some(body.instantiate(argument)) } else { None })
    });
    fault.breaks_safety_in(tapl_fsub::CALCULUS);
}

#[test]
fn unchecked_witness() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::Pack(witness, contents, ty) = term else { return Ok(None) };
        let Exists(_, _, body) = ty.form() else { return Ok(None) };
        cx.check("the contents", contents, &body.instantiate(witness)).map(|()| Some(ty.clone()))
    });
    fault.breaks_safety_in(tapl_fsub::CALCULUS);
}

#[test]
fn escaping_existential() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::Unpack(Unpacking { names, package, body, .. }) = term else { return Ok(None) };
        let Exists(_, bound, contents) = cx.type_of(package)?.form().clone() else { return Ok(None) };
        let (hidden, x) = &names.0;
        let ty = cx.with_type_variable(hidden, &bound, |cx| cx.with_variable(x, contents, |cx| cx.type_of(body)))?;
        Ok(Some(ty.instantiate(&Type::base(hidden.clone()))))
    });
    fault.breaks_safety_in(tapl_system_f::CALCULUS);
}

#[test]
fn no_value_restriction() {
    let fault = Fault::TypeOf(|cx, term| match term {
        T::Let(pattern, t1, t2) if matches!(t1.form(), T::Ref(..)) && pattern.placeholders() == 1 => {
            cx.type_of(&mut t1.clone()).and_then(|_| cx.type_of(&mut t2.instantiate(t1))).map(Some)
        }
        _ => Ok(None),
    });
    fault.breaks_safety_in(tapl_recon::CALCULUS);
}

#[test]
fn no_occurs_check() {
    let fault = Fault::Equal(|cx, s, t| {
        let mut occurs = |x: &Type, ty| {
            matches!(x.form(), Unknown(_)) && cx.resolve(ty).fold(|part, below| part == x || below.contains(&true))
        };
        (occurs(s, t) || occurs(t, s)).then(|| Rule::new("Wrong"))
    });
    fault.breaks_safety_in(tapl_recon::CALCULUS);
}

#[test]
fn variable_whose_type_is_not_shifted() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::Var(_) = term else { return Ok(None) };
        cx.type_of_variable(term).map(|ty| ty.unshift(Sort::Type))
    });
    fault.breaks(laws::typing, tapl_system_f::CALCULUS);
}

#[test]
fn cell_typed_by_its_current_contents() {
    let fault = Fault::TypeOf(|cx, term| {
        let T::Ref(t1, recorded) = term else { return Ok(None) };
        recorded.0 = Some(cx.type_of(t1)?);
        Ok(recorded.0.clone().map(Type::reference))
    });
    fault.breaks(laws::preservation, tapl_sub::CALCULUS);
}

#[test]
fn type_argument_left_unsubstituted() {
    let fault = Fault::Step(|ev, term| {
        let T::TApp(t1, _) = term else { return Ok(None) };
        let T::TAbs(_, _, body) = t1.form() else { return Ok(None) };
        ev.axiom("Wrong", body.instantiate(&Type::nat()))
    });
    fault.breaks(laws::preservation, tapl_system_f::CALCULUS);
}

#[test]
fn argument_before_function() {
    let fault = Fault::Step(|ev, term| if let T::App(_, t2) = term { ev.congruence("Wrong", t2) } else { Ok(None) });
    fault.breaks(laws::determinism, tapl_stlc::CALCULUS);
}

#[test]
fn step_that_the_machine_does_not_know() {
    let fault = Fault::Step(|ev, term| match term {
        T::Pred(t1) if *t1 == Term::nat(0) => ev.axiom("Wrong", Term::nat(1)),
        _ => Ok(None),
    });
    fault.breaks(laws::eval_agrees, tapl_stlc::CALCULUS);
}

#[test]
fn meet_of_references_is_a_source() {
    let fault = Fault::Combine(|cx, way, s, t| match (s.form(), t.form()) {
        (Ref(s) | Source(s), Ref(t) | Source(t)) => Ok(Some(Source(cx.combine(way, s, t)?).into())),
        _ => Ok(None),
    });
    fault.breaks_joins_in(tapl_sub::CALCULUS);
}

#[test]
fn join_of_universals_is_top() {
    let fault = Fault::Combine(|_, way, s, _| Ok(matches!(s.form(), All(..)).then(|| way.extreme())));
    fault.breaks_joins_in(tapl_fsub::CALCULUS);
}
