//! Faults that are planted in the rules, each of which a law must find.

use tapl_linear::Qualifier::{self, Lin};
use tapl_linear::layers::*;
use tapl_linear::{Answer, Calculus, Checker, Layer, Lowering, Reduction, Stepper, Term, TermForm, Type};
use tapl_testkit::{Generated, Program, Tape, Verdict, laws};

use crate::laws::{consumption, decides};
use tapl_challenge::internal::{near_misses, programs};

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// The uses of an `aff` variable are not counted.
    AffineIsCopied,
    /// The branches split the context between them.
    BranchesSplit,
    /// An `un` pair or function holds anything.
    UnHoldsAll,
    /// `split` binds the parts the wrong way round.
    SplitSwaps,
    /// `iszero` takes its operand for a function.
    IsZeroApplies,
    /// The machine forgets the qualifier of a pair that it builds.
    MachineDropsQualifier,
}

use Fault::*;

impl Layer for Fault {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match (self, &mut *term) {
            (AffineIsCopied, TermForm::Var(_)) => {
                Ok(Some(cx.type_of_variable(term)?).filter(|ty| Qualifier::of(ty).0 == Qualifier::Aff))
            }
            (BranchesSplit, TermForm::If(t1, ..)) => {
                cx.type_ahead_as(t1, |_, _, ty| Ok(Qualifier::of(&ty).1.clone()))?;
                TypedArith.type_of(cx, term)
            }
            (UnHoldsAll, TermForm::Record(_) | TermForm::Abs(..)) => {
                let ty = cx.inherited(&mut Lin.term(term.clone().into()).form().clone())?;
                Ok(ty.map(|ty| Qualifier::of(&ty).1.clone()))
            }
            _ => Ok(None),
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let whole = Term::from(term.clone());
        match (self, whole.form(), whole.as_declared()) {
            (SplitSwaps, _, Some(("split", [pair, body]))) if ev.is_value(pair) => {
                let parts = pair.as_declared().map_or(pair, |(_, bare)| &bare[0]).children::<TermForm>();
                ev.axiom("E-SplitPair", body.instantiate_all(&[parts[1].0.clone(), parts[0].0.clone()]))
            }
            (IsZeroApplies, TermForm::IsZero(v), _) if ev.is_value(v) && v.as_declared().is_some() => {
                ev.axiom("E-Consume", Term::app(v.clone(), Term::nat(0)))
            }
            _ => Ok(None),
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        let (MachineDropsQualifier, ("aff" | "rel" | "lin", [pair])) = (self, term.as_declared()?) else { return None };
        Some(Lowering::Term(pair.clone()))
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

#[test]
fn each_planted_fault_breaks_its_law() {
    type Source = fn(Calculus) -> Generated<Program>;
    type Law = fn(&Program) -> Verdict;
    let cases: [(Fault, Source, Law); 8] = [
        (AffineIsCopied, near_misses, consumption),
        (AffineIsCopied, near_misses, decides),
        (BranchesSplit, programs, laws::typing),
        (UnHoldsAll, near_misses, consumption),
        (UnHoldsAll, near_misses, decides),
        (SplitSwaps, programs, laws::preservation),
        (IsZeroApplies, programs, laws::progress),
        (MachineDropsQualifier, programs, laws::eval_agrees),
    ];
    for (fault, source, law) in cases {
        let layers: [&dyn Layer; 5] = [&Arith, &TypedArith, &Unrestricted, &Linear, Box::leak(Box::new(fault))];
        let source = source(Calculus::new("faulty", layers.to_vec().leak()));
        assert!((0..1000).any(|seed| law(&source.read(&mut Tape::seeded(seed))).is_err()), "{fault:?} goes unseen");
    }
}
