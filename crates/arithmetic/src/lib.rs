#![doc = include_str!("../README.md")]

use tapl_core::Grouping::{Left, Neither};
use tapl_core::{
    Answer, Checker, Error, Feature, Layer, Lowering, MAX_NAT, Notation, Parts, Premises, Primitive, Reduction,
    Stepper, Strategy, Term, TermForm, Type,
};

/// Extends `Arith` with `t + t`, `t - t` (which stops at 0), `t * t`, and the comparisons `t == t`, `t < t`, `t <= t`.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic;

const NOTATIONS: &[Notation] = &[
    Notation::new("t * t").infix(7, Left),
    Notation::new("t + t").infix(6, Left),
    Notation::new("t - t").infix(6, Left),
    Notation::new("t == t").infix(4, Neither),
    Notation::new("t < t").infix(4, Neither),
    Notation::new("t <= t").infix(4, Neither),
];

/// What an operator does with two numbers.
enum Meaning {
    Number(fn(u64, u64) -> Option<u64>),
    Test(fn(&u64, &u64) -> bool),
}

impl Meaning {
    fn ty(&self) -> Type {
        if let Self::Number(_) = self { Type::nat() } else { Type::bool() }
    }
}

/// An operator's meaning, the machine's name for it, its typing rule, and its three rules of evaluation.
#[rustfmt::skip]
fn operator(name: &str) -> Option<(Meaning, Primitive, &'static str, [&'static str; 3])> {
    use {Meaning::*, Primitive::*};
    Some(match name {
        "*" => (Number(u64::checked_mul), Multiply, "T-Times", ["E-Times1", "E-Times2", "E-TimesNum"]),
        "+" => (Number(u64::checked_add), Add, "T-Plus", ["E-Plus1", "E-Plus2", "E-PlusNum"]),
        "-" => (Number(|m, n| Some(m.saturating_sub(n))), Subtract, "T-Minus", ["E-Minus1", "E-Minus2", "E-MinusNum"]),
        "==" => (Test(u64::eq), Equal, "T-Equal", ["E-Equal1", "E-Equal2", "E-EqualNum"]),
        "<" => (Test(u64::lt), Less, "T-Less", ["E-Less1", "E-Less2", "E-LessNum"]),
        "<=" => (Test(u64::le), LessOrEqual, "T-LessEq", ["E-LessEq1", "E-LessEq2", "E-LessEqNum"]),
        _ => return None,
    })
}

impl Layer for Arithmetic {
    fn notations(&self) -> &'static [Notation] {
        NOTATIONS
    }

    /// ```text
    /// Γ ⊢ t1 : Nat    Γ ⊢ t2 : Nat           Γ ⊢ t1 : Nat    Γ ⊢ t2 : Nat
    /// ──────────────────────────── T-Plus    ──────────────────────────── T-Less
    ///      Γ ⊢ t1 + t2 : Nat                      Γ ⊢ t1 < t2 : Bool
    /// ```
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let Some(Parts { name, terms: [t1, t2], .. }) = term.parts() else { return Ok(None) };
        let Some((meaning, _, rule, _)) = operator(name).filter(|_| cx.has(Feature::Types)) else { return Ok(None) };
        cx.rule(rule, |cx| {
            cx.check("the operand", t1, &Type::nat())?;
            cx.check("the operand", t2, &Type::nat())?;
            Ok(meaning.ty())
        })
    }

    /// ```text
    ///       t1 ⟶ t1'                       t2 ⟶ t2'                 k is the sum of m and n
    /// ──────────────────── E-Plus1   ──────────────────── E-Plus2   ─────────────────────── E-PlusNum
    /// t1 + t2 ⟶ t1' + t2             v1 + t2 ⟶ v1 + t2'                    m + n ⟶ k
    /// ```
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let Some(Parts { name, terms: [t1, t2], .. }) = term.parts() else { return Ok(None) };
        let Some((meaning, _, _, [first, second, numbers])) = operator(name) else { return Ok(None) };
        match (t1.form(), t2.form(), meaning) {
            (TermForm::Nat(m), TermForm::Nat(n), Meaning::Test(test)) => ev.axiom(numbers, Term::bool(test(m, n))),
            (TermForm::Nat(m), TermForm::Nat(n), Meaning::Number(combine)) => {
                ev.axiom(numbers, Term::nat(combine(*m, *n).filter(|k| *k <= MAX_NAT).ok_or_else(Error::overflow)?))
            }
            _ => match ev.congruence(first, t1)? {
                // A strategy that finds normal forms also goes past an operand that is stuck.
                None if ev.is_value(t1) || normalises(ev.calculus().strategy()) => ev.congruence(second, t2),
                step => Ok(step),
            },
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        operator(term.as_declared()?.0).map(|(_, primitive, ..)| Lowering::Numbers(primitive))
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        let gives_goal = |notation: &&Notation| operator(notation.name()).is_some_and(|(it, ..)| it.ty() == *goal);
        let able: Vec<_> = NOTATIONS.iter().filter(gives_goal).collect();
        let notation = able.get(premises.choose(able.len().max(1)))?;
        Some(Term::declared(notation, [], [premises.term(&Type::nat())?, premises.term(&Type::nat())?]))
    }
}

fn normalises(strategy: Strategy) -> bool {
    matches!(strategy, Strategy::Normal | Strategy::Applicative)
}
