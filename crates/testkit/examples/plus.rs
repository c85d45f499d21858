//! A new calculus: simple types with one new form, `plus t t`, and one changed rule, by which `(t; u)` discards
//! a value of any type. The laws test it, and find the fault in a first attempt.

use tapl_stlc::layers::*;
use tapl_stlc::{
    Answer, Calculus, Checker, Error, Layer, MAX_NAT, Operator, Reduction, Result, Session, Stepper, Term, TermForm,
    Type,
};
use tapl_testkit::{Generator, Runner, laws};

struct Plus;

impl Layer for Plus {
    fn operators(&self) -> &'static [Operator] {
        const { &[Operator::new("plus", 0, 2)] }
    }

    /// ```text
    /// Γ ⊢ t1 : Nat    Γ ⊢ t2 : Nat
    /// ──────────────────────────── T-Plus
    ///     Γ ⊢ plus t1 t2 : Nat
    /// ```
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let Some([t1, t2]) = term.operands("plus") else { return Ok(None) };
        cx.rule("T-Plus", |cx| {
            cx.check("the operand", t1, &Type::nat())?;
            cx.check("the operand", t2, &Type::nat())?;
            Ok(Type::nat())
        })
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let Some([t1, t2]) = term.operands("plus") else { return Ok(None) };
        match (t1.form(), t2.form()) {
            (TermForm::Nat(m), TermForm::Nat(n)) => match m.checked_add(*n) {
                Some(sum) if sum <= MAX_NAT => ev.axiom("E-PlusNum", Term::nat(sum)),
                _ => Err(Error::overflow()),
            },
            (TermForm::Nat(_), _) => ev.congruence("E-Plus2", t2),
            _ => ev.congruence("E-Plus1", t1),
        }
    }
}

/// ```text
/// Γ ⊢ t1 : T1    Γ ⊢ t2 : T2
/// ────────────────────────── T-SeqAny
///     Γ ⊢ (t1; t2) : T2
/// ```
struct AnySequence;

impl Layer for AnySequence {
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let TermForm::Seq(t1, t2) = term else { return Ok(None) };
        cx.rule("T-SeqAny", |cx| cx.type_of(t1).and_then(|_| cx.type_of(t2)))
    }
}

/// `(v; t) ⟶ t`, where the book's rule discards only `unit`.
struct Discard;

impl Layer for Discard {
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match term {
            TermForm::Seq(v, t) if ev.is_value(v) => ev.axiom("E-SeqDiscard", t.clone()),
            _ => Ok(None),
        }
    }
}

const FIRST_ATTEMPT: Calculus = Calculus::new("attempt", &[&Arith, &TypedArith, &Lambda, &Stlc, &Plus, &AnySequence]);
const MINE: Calculus = Calculus::new("mine", &[&Arith, &TypedArith, &Lambda, &Stlc, &Plus, &AnySequence, &Discard]);

/// Teaches the generator the two typing rules, each read from its conclusion to its premises.
fn generator(calculus: Calculus) -> Generator {
    Generator::new(calculus)
        .with_rule(|builder, goal| {
            let nat = Some(goal).filter(|goal| **goal == Type::nat())?;
            Some(Term::op("plus", [], [builder.term(nat)?, builder.term(nat)?]))
        })
        .with_rule(|builder, goal| Some(TermForm::Seq(builder.term(&Type::bool())?, builder.term(goal)?).into()))
}

fn main() -> Result<()> {
    let mut session = Session::new(MINE);
    let term = session.parse("(true; plus 2 (plus 1 4))")?;
    assert_eq!(session.derive(&term)?.rule(), "T-SeqAny");
    assert_eq!(session.eval(&term)?.to_string(), "7");
    assert_eq!(session.typecheck(&session.parse("plus 1 true")?).unwrap_err().rule(), Some("T-Plus"));

    laws::check(&generator(MINE), Runner::new(200));

    let found = Runner::exactly(200).find(&generator(FIRST_ATTEMPT).programs(), laws::progress);
    let stuck = found.expect("a typing rule without its step breaks progress");
    println!("without E-SeqDiscard: {stuck}");
    assert!(matches!(stuck.case().term().form(), TermForm::Seq(..)));
    Ok(())
}
