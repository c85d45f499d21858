//! The kit learns the types and rules that layers declare, and tells what it has not tested.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tapl_core::{
    Answer, Calculus, Checker, Feature, Layer, Notation, Operator, Parts, Premises, Reduction, Stepper, Term, TermForm,
    Type, Variance,
};
use tapl_session::Session;
use tapl_testkit::{Generator, Runner, Tape, laws};

use crate::option::Options;

fn with(base: Calculus, layer: &'static dyn Layer) -> Generator {
    Generator::new(Calculus::try_new(base.name(), [base.layers(), &[layer]].concat().leak()).unwrap())
}

/// What `laws::check` fails with.
fn complaint(generator: &Generator, cases: u32) -> String {
    let failure = catch_unwind(AssertUnwindSafe(|| laws::check(generator, Runner::exactly(cases))));
    *failure.expect_err("the laws pass").downcast().unwrap()
}

#[test]
fn one_layer_obeys_the_laws_under_each_calculus() {
    let (stlc, equirec_sub) = (tapl_stlc::CALCULUS, tapl_rec::equirec_sub::CALCULUS);
    for base in [stlc, tapl_sub::CALCULUS, tapl_recon::CALCULUS, tapl_system_f::CALCULUS, equirec_sub] {
        laws::check(&with(base, &Options::Sound), Runner::new(12));
    }
}

#[test]
fn arithmetic_and_match_obey_the_laws() {
    for base in [tapl_arith::CALCULUS, tapl_untyped::CALCULUS] {
        laws::check(&with(base, &tapl_arithmetic::Arithmetic), Runner::new(12));
    }
    for base in [tapl_recon::CALCULUS, tapl_sub::intersection::CALCULUS] {
        laws::check(&with(base, &tapl_match::Match), Runner::new(12));
    }
}

#[test]
#[ignore = "a long run"]
fn each_extension_obeys_the_laws_in_every_system() {
    for base in crate::SYSTEMS.iter().map(|generator| generator().calculus()) {
        let all: [&dyn Layer; 3] = [&tapl_arithmetic::Arithmetic, &tapl_match::Match, &Options::Sound];
        for layer in &all[..if base.has(Feature::Annotated) { 3 } else { 1 }] {
            laws::check(&with(base, *layer), Runner::new(300));
        }
    }
}

#[test]
fn an_unsound_layer_is_caught_and_shrunk() {
    let found = complaint(&with(tapl_stlc::CALCULUS, &Options::IgnoresAnArm), 200);
    assert!(found.contains("match none[") && found.len() < 250, "{found}");
    // However few cases are asked for, each form is run.
    let found = complaint(&with(tapl_stlc::CALCULUS, &Options::LacksACongruence), 1);
    assert!(found.starts_with("progress") && found.contains("some") && found.len() < 200, "{found}");
}

#[test]
fn a_form_can_be_left_out() {
    laws::check(&with(tapl_stlc::CALCULUS, &Options::NeverMatches).omitting(["match"]), Runner::exactly(1));
}

#[test]
fn each_form_and_rule_that_is_never_used_is_named() {
    struct Idle;
    impl Layer for Idle {
        fn notations(&self) -> &'static [Notation] {
            const { &[Notation::new("wait a")] }
        }

        fn operators(&self) -> &'static [Operator] {
            const { &[Operator::new("idle", 0, 1)] }
        }
    }
    let generator = with(with(tapl_stlc::CALCULUS, &Idle).calculus(), &Options::MatchesOnlyNone).with_size(6);
    let found = complaint(&generator.expecting(["E-Other", "E-IfTrue"]), 1);
    let named: Vec<_> = found.lines().filter_map(|line| line.strip_prefix("- the ")?.split(',').next()).collect();
    assert_eq!(named, ["operator `idle`", "form `wait a`", "rule E-Match", "rule E-MatchSome", "rule E-Other"]);
}

/// `test[T] x. t` is a test of a `T`, and `ask t t` runs it. Its type is sound only if it is contravariant.
struct Tests(&'static [Notation; 3]);

const fn tests(variance: Variance) -> [Notation; 3] {
    [Notation::of_type("Test T", &[variance]), Notation::new("test[T] x. x.t").suspension(), Notation::new("ask a a")]
}

impl Layer for Tests {
    fn notations(&self) -> &'static [Notation] {
        self.0
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term.parts() {
            Some(Parts { name: "test", types: [ty], terms: [body], names: [x], .. }) => cx.rule("T-Test", |cx| {
                let ty = cx.annotation(ty)?;
                cx.with_variable(&x.0, ty.clone(), |cx| cx.check("the body", body, &Type::bool()))?;
                Ok(Type::declared(&self.0[0], [ty]))
            }),
            Some(Parts { name: "ask", terms: [test, t], .. }) => cx.rule("T-Ask", |cx| {
                let ty = cx.type_of(t)?;
                cx.check("the test", test, &Type::declared(&self.0[0], [ty])).map(|()| Type::bool())
            }),
            _ => Ok(None),
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let Some(Parts { name: "ask", terms: [test, t], .. }) = term.parts() else { return Ok(None) };
        match test.as_declared() {
            Some(("test", [body])) if ev.is_value(t) => ev.axiom("E-AskTest", body.instantiate(t)),
            Some(("test", _)) => ev.congruence("E-Ask2", t),
            _ => ev.congruence("E-Ask1", test),
        }
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        if let Some(("Test", [ty])) = goal.as_declared() {
            let body = premises.term_under(std::slice::from_ref(ty), &Type::bool())?;
            return Some(Term::declared(&self.0[1], [premises.annotation(ty)], [body]));
        }
        let ty = (*goal == Type::bool()).then(|| premises.any_type())?;
        let (test, t) = (premises.term(&Type::declared(&self.0[0], [ty.clone()]))?, premises.term(&ty)?);
        Some(Term::declared(&self.0[2], [], [test, premises.known(t, &ty)?]))
    }
}

#[test]
fn a_wrong_variance_is_caught() {
    const RIGHT: Tests = Tests(&tests(Variance::Contravariant));
    const WRONG: Tests = Tests(&tests(Variance::Covariant));
    laws::check(&with(tapl_sub::CALCULUS, &RIGHT), Runner::new(12));
    let found = complaint(&with(tapl_sub::CALCULUS, &WRONG), 300);
    assert!(found.starts_with("preservation") && found.contains("ask"), "{found}");
}

#[test]
fn declared_types_lie_under_quantifiers_and_recursion() {
    let types = with(tapl_objects::CALCULUS, &Options::Sound).types();
    let texts: Vec<_> = (0..300).map(|seed| types.read(&mut Tape::seeded(seed)).to_string()).collect();
    for binder in ["Rec ", "All ", "{Some "] {
        assert!(texts.iter().any(|text| text.starts_with(binder) && text.contains("Option")), "none under {binder}");
    }
}

#[test]
fn programs_keep_to_the_features_and_the_size() {
    let terms = |generator: Generator| {
        (0..31).map(move |seed| generator.programs().read(&mut Tape::seeded(seed)).term().clone())
    };
    let few = || terms(Generator::new(tapl_fsub::CALCULUS).only([Feature::Functions, Feature::Let, Feature::Records]));
    let forms = |test: fn(&TermForm) -> bool| {
        few().filter(|term| term.fold(|part, below| test(part.form()) || below.contains(&true))).count()
    };
    assert!(few().all(|term| tapl_stlc::typecheck(&term).is_ok()));
    assert!(forms(|form| matches!(form, TermForm::Proj(..))) > 10);
    assert_eq!(forms(|form| matches!(form, TermForm::Fix(..) | TermForm::Ref(..) | TermForm::Unit)), 0);
    for size in [12, 48, 300] {
        let mut sizes: Vec<_> =
            terms(Generator::new(tapl_stlc::CALCULUS).with_size(size)).map(|it| it.size()).collect();
        sizes.sort_unstable();
        assert!((size / 2..size * 2).contains(&(sizes[15] as usize)), "{sizes:?} for {size}");
    }
}

#[test]
fn ill_typed_programs_are_refused_and_differ() {
    let programs = with(tapl_sub::CALCULUS, &Options::Sound).ill_typed();
    let programs: Vec<_> = (0..20).map(|seed| programs.read(&mut Tape::seeded(seed))).collect();
    assert!(programs.iter().all(|it| Session::new(it.calculus()).typecheck(it.term()).is_err()));
    assert!(programs.iter().map(|it| it.term()).collect::<std::collections::HashSet<_>>().len() > 17);
}
