//! Options, as a chapter of one's own. Try `cargo run --example option -- repl`.

use tapl::stlc::layers::*;
use tapl::{
    Answer, Calculus, Checker, Layer, Lowering, Notation, Parts, Pattern, Premises, Reduction, Stepper, System, Term,
    TermForm, Type, Variance,
};

const OPTION: Notation = Notation::of_type("Option T", &[Variance::Covariant]);
const NONE: Notation = Notation::new("none[T]").data();
const SOME: Notation = Notation::new("some a").data();
const MATCH: Notation = Notation::new("match t with none ==> t | some x ==> x.t");

fn option(contents: Type) -> Type {
    Type::declared(&OPTION, [contents])
}

struct Options;

impl Layer for Options {
    fn notations(&self) -> &'static [Notation] {
        &[OPTION, NONE, SOME, MATCH]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term.parts() {
            // Γ ⊢ none[T] : Option T
            Some(Parts { name: "none", types: [ty], .. }) => {
                cx.rule("T-None", |cx| cx.annotation(ty.as_ref()).map(option))
            }
            //       Γ ⊢ t : T
            // ─────────────────────
            // Γ ⊢ some t : Option T
            Some(Parts { name: "some", terms: [t], .. }) => cx.rule("T-Some", |cx| cx.type_of(t).map(option)),
            // Γ ⊢ t0 : Option S    Γ ⊢ t1 : T    Γ, x:S ⊢ t2 : T
            // ──────────────────────────────────────────────────
            //    Γ ⊢ match t0 with none ⇒ t1 | some x ⇒ t2 : T
            Some(Parts { name: "match", terms: [t0, t1, t2], names: [x], recorded, .. }) => cx.rule("T-Match", |cx| {
                let [contents] = cx.take_apart("the subject", t0, &OPTION)?;
                let (ty1, ty2) = (cx.type_of(t1)?, cx.type_under(x, &contents, t2)?);
                cx.cover("this arm", recorded, [(t1, ty1), (t2, ty2)])
            }),
            _ => Ok(None),
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match term.parts() {
            Some(Parts { name: "some", terms: [t], .. }) => ev.congruence("E-Some", t),
            Some(Parts { name: "match", terms: [t0, t1, t2], .. }) => match t0.as_declared() {
                Some(("none", [])) => ev.axiom("E-MatchNone", t1.clone()),
                Some(("some", [v])) if ev.is_value(v) => ev.axiom("E-MatchSome", t2.instantiate(v)),
                _ => ev.congruence("E-Match", t0),
            },
            _ => Ok(None),
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        let ("match", [t0, t1, t2]) = term.as_declared()? else { return None };
        let (none, some) = (Pattern::data(&NONE, []), Pattern::data(&SOME, [Pattern::var("x")]));
        Some(Lowering::Case(t0.clone(), vec![(none, t1.clone()), (some, t2.clone())]))
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        Some(match (goal.as_declared(), premises.choose(3)) {
            (Some(("Option", [ty])), 0) => Term::declared(&NONE, [premises.annotation(ty)], []),
            (Some(("Option", [ty])), 1) => Term::declared(&SOME, [], [premises.term(ty)?]),
            _ => {
                let ty = premises.any_type();
                let (t0, t1) = (premises.term(&option(ty.clone()))?, premises.term(goal)?);
                Term::declared(&MATCH, [], [t0, t1, premises.term_under(&[ty], goal)?])
            }
        })
    }
}

const CALCULUS: Calculus = Calculus::new("option", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Options]);

fn main() -> std::process::ExitCode {
    tapl_cli::main(&[System::new(CALCULUS)])
}

#[test]
fn the_laws_hold() {
    tapl_testkit::laws::check(&tapl_testkit::Generator::new(CALCULUS), tapl_testkit::Runner::new(60));
}

#[test]
fn the_same_layer_serves_under_subtyping_inference_and_quantifiers() -> tapl::Result<()> {
    for (base, source, ty) in [
        (tapl::sub::CALCULUS, "if true then some {a=1, b=2} else none[{a:Nat}]", "Option {a:Nat}"),
        (
            tapl::recon::CALCULUS,
            "λo. match o with none ==> none | some f ==> f 1",
            "Option (Nat -> Option A) -> Option A",
        ),
        (tapl::system_f::CALCULUS, "(λX. λx:X. some x) [Nat]", "Nat -> Option Nat"),
    ] {
        let calculus = Calculus::try_new("mixed", [base.layers(), &[&Options]].concat().leak())?;
        let session = tapl::Session::new(calculus);
        assert_eq!(session.typecheck(&session.parse(source)?)?.to_string(), ty);
        tapl_testkit::laws::check(&tapl_testkit::Generator::new(calculus), tapl_testkit::Runner::new(60));
    }
    Ok(())
}
