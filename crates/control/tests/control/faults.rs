//! Faults that are planted in the rules, each of which a law must find.

use tapl_control::{
    Answer, Checker, ErrorClass, Layer, Lowering, Parts, Reduction, Rule, Session, Stepper, Term, TermForm, Type,
};
use tapl_testkit::{Generator, Program, Tape, Verdict, laws};

use crate::with;

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// T-Throw does not compare the term with its continuation.
    ThrowsAnything,
    /// E-Throw gives its value to the context of the throw.
    ThrowReturns,
    /// So does the machine.
    MachineReturns,
    /// `Cont S <: Cont T` if `S <: T`.
    Covariant,
    /// `let` generalises a `letcc`, by checking each use as a copy.
    Generalised,
}

use Fault::*;

impl Layer for Fault {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        if let (Generalised, TermForm::Let(_, bound, body)) = (self, &*term) {
            return cx.type_of(&mut body.instantiate(bound)).map(Some);
        }
        let (ThrowsAnything, Some(Parts { name: "throw", types: [ty], terms, .. })) = (self, term.parts()) else {
            return Ok(None);
        };
        terms.iter_mut().try_for_each(|term| cx.type_of(term).map(drop))?;
        cx.annotation(ty).map(Some)
    }

    fn fits(&self, _: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        Ok(match (self, s.as_declared(), t.as_declared()) {
            (Covariant, Some(("Cont", [s])), Some(("Cont", [t]))) => {
                Some(Rule::new("S-Cont").fits(s, t, tapl_control::Place::Argument))
            }
            _ => None,
        })
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match (self, term.parts()) {
            (ThrowReturns, Some(Parts { name: "throw", terms: [v, _], .. })) if ev.is_value(v) => {
                ev.axiom("E-Throw", v.clone())
            }
            _ => Ok(None),
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        let (MachineReturns, ("throw", [t, _])) = (self, term.as_declared()?) else { return None };
        Some(Lowering::Term(t.clone()))
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

#[test]
fn each_fault_breaks_its_law_on_a_random_program() {
    type Law = fn(&Program) -> Verdict;
    let cases: [(&Fault, Law); 3] = [
        (&ThrowsAnything, laws::preservation),
        (&ThrowReturns, laws::preservation),
        (&MachineReturns, laws::eval_agrees),
    ];
    for (fault, law) in cases {
        let generator = Generator::new(with(tapl_stlc::CALCULUS, &[fault])).with_size(20);
        let programs = if let ThrowsAnything = fault { generator.near_misses() } else { generator.programs() };
        assert!((0..1000).any(|seed| law(&programs.read(&mut Tape::seeded(seed))).is_err()), "{fault:?} goes unseen");
    }
}

#[test]
fn a_program_that_is_refused_gets_stuck_once_its_side_condition_is_gone() {
    for (base, fault, source) in [
        (tapl_sub::CALCULUS, &Covariant, "succ (letcc[Nat] k in throw[Nat] true to (k as Cont Top))"),
        // After Harper and Lillibridge: the second use goes back, and changes the function that the first one gets.
        (
            tapl_recon::CALCULUS,
            &Generalised,
            "let cell = letcc k in {get = λx. x, set = λf. throw {get = f, set = λ_. unit} to k} in
             (if cell.get false then unit else cell.set (λn. pred n))",
        ),
    ] {
        let sound = Session::new(with(base, &[]));
        let term = sound.parse(source).unwrap();
        assert_eq!(sound.typecheck(&term).unwrap_err().class(), ErrorClass::Type);
        assert!(laws::progress(&Program::new(with(base, &[fault]), term)).is_err(), "{fault:?} goes unseen");
    }
}
