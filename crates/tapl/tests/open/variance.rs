//! What a declared type gets from its variances, under the other layers.

use crate::forms::{Nu, Shapes, Sundry};
use crate::{assert_answers, extended};

#[test]
fn subtyping_joins_and_meets() {
    assert_answers(
        &extended(tapl::sub::CALCULUS, &[&Shapes, &Sundry]),
        &[
            (":sub Top ~> Bot <: Nat ~> Nat", "true"),
            (":sub Nat ~> Nat <: Top ~> Nat", "false"),
            (":sub Nat ~> Top <: Nat ~> Nat", "false"),
            (":sub Cell Nat <: Cell Top", "false"),
            (":sub Cell Top <: Cell Nat", "false"),
            (":sub Row(Nat, Nat) <: Row(Top)", "false"),
            (":sub Lazy Nat <: Cell Nat", "false"),
            (":join {a:Nat} ~> Nat, {b:Nat} ~> Bool", "{a:Nat, b:Nat} ~> Top"),
            (":meet Lazy {a:Nat}, Lazy {b:Nat}", "Lazy {a:Nat, b:Nat}"),
            (":join Cell Nat, Cell Bool", "Top"),
            (":type force error", "Bot"),
            (":kind Lazy Nat Bool", "unsupported: `extended` does not support type operators and kinds"),
        ],
    );
}

#[test]
fn intersections_and_unions() {
    assert_answers(
        &extended(tapl::sub::intersection::CALCULUS, &[&Sundry]),
        &[
            (r":type λd:Lazy Nat \/ Lazy Bool. force d", r"Lazy Nat \/ Lazy Bool -> Nat \/ Bool"),
            (r":type λd:Nat /\ Lazy Bool. force d", r"Nat /\ Lazy Bool -> Bool"),
            (
                r"λd:Nat \/ Lazy Bool. force d",
                r"type: the operand has type `Nat \/ Lazy Bool`, but a type of the form `Lazy T` is expected",
            ),
        ],
    );
}

#[test]
fn inference() {
    assert_answers(
        &extended(tapl::recon::CALCULUS, &[&Sundry]),
        &[
            (":type λd. force (force d) max 1", "Lazy (Lazy Nat) -> Nat"),
            ("λd. if true then d else force d", "type: this branch has type `A`, but `Lazy A` is expected"),
        ],
    );
}

#[test]
fn quantifiers_and_operators() {
    assert_answers(
        &extended(tapl::fomega_sub::CALCULUS, &[&Shapes, &Sundry, &Nu]),
        &[
            ("(λX<:Lazy Nat. λd:X. force d) [Lazy Nat] (delay 3)", "3 : Nat"),
            ("(λF::*=>*. λd:F Nat. d) [λX. Lazy X] (delay 1)", "delay 1 : (lambda X. Lazy X) Nat"),
            (":equiv Cell ((λX. X) Nat) == Cell Nat", "true"),
            (":kind Lazy (λX. X)", "kind: `lambda X. X` has kind `* => *`, but kind `*` is expected"),
            (":type let {X,x} = {*Nat, 1} as {Some X<:Nat, X} in inert[X ~> X]", "Bot ~> Nat"),
            (":type let {X,x} = {*Nat, 1} as {Some X<:Nat, X} in inert[Cell X]", "Top"),
            (":sub Nu X. {a:X, b:X} <: Nu Y. {a:Y}", "true"),
            (":sub All Z. Nu X. X <: All Z. Nu X. Z", "false"),
            (":equiv Nu X. (λY. Y) X == Nu Z. Z", "true"),
        ],
    );
}

#[test]
fn recursive_types() {
    assert_answers(
        &extended(tapl::rec::equirec_sub::CALCULUS, &[&Sundry]),
        &[
            (":equiv Rec S. Lazy S == Rec S. Lazy (Lazy S)", "true"),
            (":type λs:Rec S. Lazy {Nat, S}. (force (force s).2).1", "(Rec S. Lazy {Nat, S}) -> Nat"),
            (":join Rec S. Lazy {a:S, b:Nat}, Rec S. Lazy {a:S, c:Nat}", "Rec X. Lazy {a:X}"),
        ],
    );
}

/// `Nat <: Float`, in a calculus without `Top`.
struct Widening(bool);

impl tapl::Layer for Widening {
    fn properties(&self) -> &'static [tapl::Property] {
        if self.0 { &[tapl::Property::Subsumption] } else { &[] }
    }

    fn fits(&self, _: &mut tapl::Checker<'_>, s: &tapl::Type, t: &tapl::Type) -> tapl::Answer<tapl::Rule> {
        Ok((*s == tapl::Type::nat() && *t == tapl::Type::float()).then(|| tapl::Rule::new("S-NatFloat")))
    }
}

#[test]
fn a_layer_is_asked_about_subtyping_without_the_feature() {
    let (plain, subsuming) = (&Widening(false), &Widening(true));
    assert_answers(&extended(tapl::stlc::CALCULUS, &[plain]), &[(":type 1 as Float", "Float")]);
    assert_answers(
        &extended(tapl::stlc::CALCULUS, &[subsuming]),
        &[
            (":type if true then 1 else 1.5", "Float"),
            ("if true then 1 else true", "type: this branch has type `Bool`, but `Nat` is expected"),
        ],
    );
}
