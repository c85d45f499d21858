#![doc = include_str!("../README.md")]

mod coverage;
mod generate;
mod typing;

use tapl_core::{
    Answer, Checker, Layer, Lowering, Notation, Parts, Premises, Reduction, Stepper, Term, TermForm, Type,
};

/// Extends `Stlc` with `match t with p ==> t | p ==> t`. The first arm that fits is taken.
#[derive(Clone, Copy, Debug)]
pub struct Match;

const MATCH: Notation = Notation::new("match t with $(p ==> p.t)|+");

impl Layer for Match {
    fn notations(&self) -> &'static [Notation] {
        &[MATCH]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let Some(Parts { name: "match", terms: [t0, bodies @ ..], patterns, recorded, .. }) = term.parts() else {
            return Ok(None);
        };
        cx.rule("T-Match", |cx| typing::t_match(cx, t0, patterns, bodies, recorded))
    }

    /// ```text
    ///                t0 ⟶ t0'                             j is the least for which match(pj, v) is defined
    /// ───────────────────────────────────── E-Match    ──────────────────────────────────────────────── E-MatchArm
    /// match t0 with ... ⟶ match t0' with ...              match v with pi ⇒ ti ... ⟶ match(pj, v) tj
    /// ```
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let Some(Parts { name: "match", terms: [t0, bodies @ ..], patterns, .. }) = term.parts() else {
            return Ok(None);
        };
        if !ev.is_value(t0) {
            return ev.congruence("E-Match", t0);
        }
        let taken = patterns.iter().zip(bodies).find_map(|(p, t)| Some(t.instantiate_all(&p.matches(t0)?)));
        taken.map_or(Ok(None), |result| ev.axiom("E-MatchArm", result))
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        let (TermForm::Declared(it), ("match", [t0, bodies @ ..])) = (term.form(), term.as_declared()?) else {
            return None;
        };
        Some(Lowering::Case(t0.clone(), it.patterns.iter().cloned().zip(bodies.iter().cloned()).collect()))
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        generate::a_match(premises, goal)
    }
}
