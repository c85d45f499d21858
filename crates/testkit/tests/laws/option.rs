//! `Option T`, as a user would declare it, and the ways to get it wrong.

use tapl_core::{
    Answer, Checker, Layer, Notation, Parts, Premises, Reduction, Stepper, Term, TermForm, Type, Variance,
};

const OPTION: Notation = Notation::of_type("Option T", &[Variance::Covariant]);
const NONE: Notation = Notation::new("none[T]").data();
const SOME: Notation = Notation::new("some a").data();
const MATCH: Notation = Notation::new("match t with none ==> t | some x ==> x.t");

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Options {
    Sound,
    /// The type of the first arm is not compared with that of the second.
    IgnoresAnArm,
    /// The operand of `some` takes no step.
    LacksACongruence,
    /// The generator has no rule for `match`.
    NeverMatches,
    /// The generator matches nothing but a written `none`.
    MatchesOnlyNone,
}

impl Layer for Options {
    fn notations(&self) -> &'static [Notation] {
        &[OPTION, NONE, SOME, MATCH]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term.parts() {
            Some(Parts { name: "none", types: [ty], .. }) => {
                cx.rule("T-None", |cx| Ok(Type::declared(&OPTION, [cx.annotation(ty)?])))
            }
            Some(Parts { name: "some", terms: [t], .. }) => {
                cx.rule("T-Some", |cx| Ok(Type::declared(&OPTION, [cx.type_of(t)?])))
            }
            Some(Parts { name: "match", terms: [t0, t1, t2], names: [x], recorded, .. }) => cx.rule("T-Match", |cx| {
                let [contents] = cx.take_apart("the subject", t0, &OPTION)?;
                let types = [cx.type_of(t1)?, cx.type_under(x, &contents, t2)?];
                let arms = [&*t1, &*t2].into_iter().zip(types).skip(usize::from(*self == Self::IgnoresAnArm));
                cx.cover("this arm", recorded, arms)
            }),
            _ => Ok(None),
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match term.parts() {
            Some(Parts { name: "some", terms: [t], .. }) if *self != Self::LacksACongruence => {
                ev.congruence("E-Some", t)
            }
            Some(Parts { name: "match", terms: [t0, t1, t2], .. }) => match t0.as_declared() {
                Some(("none", _)) => ev.axiom("E-MatchNone", t1.clone()),
                Some(("some", [v])) if ev.is_value(v) => ev.axiom("E-MatchSome", t2.instantiate(v)),
                _ => ev.congruence("E-Match", t0),
            },
            _ => Ok(None),
        }
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        Some(match (goal.as_declared(), premises.choose(3)) {
            (Some(("Option", [ty])), 0) => Term::declared(&NONE, [premises.annotation(ty)], []),
            (Some(("Option", [ty])), 1) => Term::declared(&SOME, [], [premises.term(ty)?]),
            _ if *self == Self::NeverMatches => return None,
            _ => {
                let ty = premises.any_type();
                let subject = match self {
                    Self::MatchesOnlyNone => Term::declared(&NONE, [premises.annotation(&ty)], []),
                    _ => premises.term(&Type::declared(&OPTION, [ty.clone()]))?,
                };
                Term::declared(&MATCH, [], [subject, premises.term(goal)?, premises.term_under(&[ty], goal)?])
            }
        })
    }
}
