//! Calculi that a user puts together from the public API, and the laws for them.

use tapl_rec::layers::IsoRec;
use tapl_system_f::layers::{Arith, Lambda, Stlc, SystemF, TypedArith};
use tapl_system_f::{Answer, Calculus, Checker, Layer, Operator, Reduction, Session, Stepper, Term, TermForm, Type};
use tapl_testkit::{Generator, Runner, laws};

const RECURSIVE_F: Calculus = Calculus::new("recursive-f", &[&Arith, &TypedArith, &Lambda, &Stlc, &SystemF, &IsoRec]);

#[test]
fn system_f_with_iso_recursive_types_runs_a_polymorphic_list() -> tapl_system_f::Result<()> {
    let list = |x: &str| format!("(Rec L. <none:Unit, some:{{{x}, L}}>)");
    let cell = |x: &str| format!("<none:Unit, some:{{{x}, {}}}>", list(x));
    let (xs, ys, cell_x) = (list("X"), list("Y"), cell("X"));
    let definitions = [
        ("empty", format!("λX. fold [{xs}] (<none=unit> as {cell_x})")),
        ("push", format!("λX. λx:X. λrest:{xs}. fold [{xs}] (<some={{x, rest}}> as {cell_x})")),
        (
            "reduce",
            format!(
                "λX. λR. λf:X -> R -> R. λlast:R. fix (λgo:{xs} -> R. λl:{xs}.
                   case unfold [{xs}] l of <none=u> ==> last | <some=p> ==> f p.1 (go p.2))"
            ),
        ),
        ("map", format!("λX. λY. λf:X -> Y. reduce [X] [{ys}] (λx:X. push [Y] (f x)) (empty [Y])")),
    ];
    let mut session = Session::new(RECURSIVE_F);
    for (name, source) in definitions {
        session.define(name, &session.parse(&source)?)?;
    }
    let zeros = session.parse(
        "reduce [Bool] [Nat] (λb:Bool. λn:Nat. if b then succ n else n) 0
           (map [Nat] [Bool] (λn:Nat. iszero n) (push [Nat] 0 (push [Nat] 7 (push [Nat] 0 (empty [Nat])))))",
    )?;
    assert_eq!(session.typecheck(&zeros)?, Type::nat());
    assert_eq!(session.check(&zeros)?.steps().finish()?.to_string(), "2");
    assert_eq!(session.eval(&zeros)?.to_string(), "2");
    assert!(session.typecheck(&session.parse("push [Nat] 0 (empty [Bool])")?).is_err());
    Ok(())
}

#[test]
fn system_f_with_iso_recursive_types_obeys_the_laws() {
    laws::check(&Generator::new(RECURSIVE_F), Runner::new(25));
}

/// `plus t t`, with or without the rule that evaluates its second operand.
struct Plus {
    complete: bool,
}

impl Layer for Plus {
    fn operators(&self) -> &'static [Operator] {
        const { &[Operator::new("plus", 0, 2)] }
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let TermForm::Op(_, _, operands) = term else { return Ok(None) };
        operands.iter_mut().try_for_each(|operand| cx.check("the operand", operand, &Type::nat()))?;
        Ok(Some(Type::nat()))
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        let TermForm::Op(_, _, operands) = term else { return Ok(None) };
        match (operands[0].form(), operands[1].form()) {
            (TermForm::Nat(m), TermForm::Nat(n)) => ev.axiom("E-Plus", Term::nat(m + n)),
            (TermForm::Nat(_), _) if self.complete => ev.congruence("E-Plus2", &mut operands[1]),
            _ => ev.congruence("E-Plus1", &mut operands[0]),
        }
    }
}

fn with_plus(layers: &'static [&'static dyn Layer]) -> Generator {
    Generator::new(Calculus::new("plus", layers)).with_rule(|builder, goal| {
        let nat = Some(goal).filter(|goal| **goal == Type::nat())?;
        Some(TermForm::Op("plus".into(), vec![], vec![builder.term(nat)?, builder.term(nat)?]).into())
    })
}

#[test]
fn a_form_of_ones_own_obeys_the_laws() {
    laws::check(&with_plus(&[&Arith, &TypedArith, &Lambda, &Stlc, &Plus { complete: true }]), Runner::new(25));
}

#[test]
fn a_missing_rule_of_ones_own_is_found() {
    let generator = with_plus(&[&Arith, &TypedArith, &Lambda, &Stlc, &Plus { complete: false }]);
    let found = Runner::exactly(200).find(&generator.programs(), laws::progress).expect("a term gets stuck");
    assert!(found.reason().ends_with("is stuck") && found.case().term().size() <= 5, "{found}");
}
