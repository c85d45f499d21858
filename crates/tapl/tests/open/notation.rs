//! Reading, printing, binding, checking and running, from a template.

use tapl::binding::Sort;
use tapl::{ErrorClass, Limit, Limits, Term};

use crate::forms::{MAP, Nu, Shapes, Sundry};
use crate::{assert_answers, assert_prints, assert_runs_on_the_machine, extended};

#[test]
fn infix_forms_keep_to_their_precedence_and_grouping() {
    let session = extended(tapl::system_f::CALCULUS, &[&Shapes]);
    assert_prints(
        &session,
        &[
            ("1 :: (2 :: 3)", "1 :: 2 :: 3"),
            ("(1 :: 2) :: 3", "(1 :: 2) :: 3"),
            ("(1 ++ 2) ++ (3 ++ 4)", "1 ++ 2 ++ (3 ++ 4)"),
            ("(1 :: 2) ++ 3", "(1 :: 2) ++ 3"),
            ("(succ 1/2) > (~3)!! !!", "2 / 2 > ~3 !! !!"),
            ("(1 > 2) ? 3 : (4 ? 5 : 6)", "1 > 2 ? 3 : 4 ? 5 : 6"),
            ("1 ++ if true then 2 else 3 ++ 4", "1 ++ (if true then 2 else 3 ++ 4)"),
            ("<a=λx:Nat. (x > 1)> as <a:Nat>", "<a=lambda x:Nat. (x > 1)> as <a:Nat>"),
            ("λf:((Nat & Nat) & ?) ~> (Nat -> Nat). f", "lambda f:Nat & Nat & ? ~> (Nat -> Nat). f"),
            ("λf:(Nat ~> Nat) -> Cell (Cell ?). f", "lambda f:(Nat ~> Nat) -> Cell (Cell ?). f"),
        ],
    );
    assert_answers(
        &session,
        &[("1 > 2 > 3", "syntax: `>` and `>` do not chain"), ("1 ++ 2 :: 3", "syntax: `++` and `::` do not chain")],
    );
}

#[test]
fn parts_repeat_and_words_end_a_term() {
    assert_prints(
        &extended(tapl::system_f::CALCULUS, &[&Shapes, &Sundry]),
        &[
            (
                "(λx:Row(). x) [||] [|1,[|2|],λx:Row(Nat,Bool). x|]",
                "(lambda x:Row(). x) [||] [|1, [|2|], (lambda x:Row(Nat, Bool). x)|]",
            ),
            ("λf:Nat. while (f {1}) { f {2} }", "lambda f:Nat. while (f {1}) {f {2}}"),
            ("λf:Nat. split f (1 as Nat) as a, b in b a", "lambda f:Nat. split f (1 as Nat) as a, b in b a"),
            ("λdo:Nat. unless succ (do) do do", "lambda do:Nat. unless succ (do) do do"),
            ("λdelay:Nat. %delay delay", "lambda delay':Nat. delay delay'"),
            ("λmax:Nat. max %max max", "lambda max':Nat. max' max max'"),
        ],
    );
}

#[test]
fn a_variable_is_bound_where_the_template_says() {
    let session = extended(tapl::system_f::CALCULUS, &[&Shapes, &Sundry, &Nu]);
    assert_prints(
        &session,
        &[
            ("λx:Nat. map{map{x y for y in x} for x in x}", "lambda x:Nat. map{map{x' y for y in x'} for x' in x}"),
            ("λa:Nat. where a = a, b = a give a b", "lambda a:Nat. where a' = a, b = a give a' b"),
            ("both _: 1 also 2", "both _: 1 also 2"),
            ("both v: v also λv:Nat. v", "both v: v also lambda v':Nat. v'"),
            ("open 1 hiding A, a in λb:Nu B. A -> B. a", "open 1 hiding A, a in lambda b:Nu B. A -> B. a"),
        ],
    );
    let body = |source: &str| session.parse(source).unwrap().children::<tapl::TermForm>().remove(0).0;
    let open = body("λn:Nat. map{n x for x in n}");
    assert_eq!(open.free_variables(Sort::Term), [0].into());
    assert_eq!(open.instantiate(&Term::nat(7)), session.parse("map{7 y for y in 7}").unwrap());
    assert_answers(&session, &[("map{1 for x in x}", "scope: `x` is not in scope")]);
}

#[test]
fn rules_give_derivations_traces_and_errors_with_spans() {
    let session = extended(tapl::stlc::CALCULUS, &[&Sundry]);
    let term = session.parse("force (delay 1) max 2").unwrap();
    let rules: Vec<_> = session.derive(&term).unwrap().walk().map(|(_, step)| step.rule()).collect();
    assert_eq!(rules, ["T-Max", "T-Force", "T-Delay", "T-Numeral", "T-Numeral"]);
    let step = session.clone().step(&term).unwrap().unwrap();
    assert_eq!((step.rules(), step.redex().to_string()), (&["E-Max1", "E-ForceDelay"][..], "force (delay 1)".into()));
    let source = "1 max force true";
    let error = session.typecheck(&session.parse(source).unwrap()).unwrap_err();
    assert_eq!((error.rule(), &source[error.span().unwrap().range()]), (Some("T-Force"), "true"));
    assert_answers(
        &session,
        &[
            ("succ force", "syntax: `force` cannot be an argument by itself"),
            ("unless true unit", "syntax: expected `do`, but the text ends"),
        ],
    );
}

#[test]
fn each_lowering_runs_on_the_machine_and_reads_back_as_written() {
    let session = extended(tapl::recon::CALCULUS, &[&Sundry]);
    for (source, expected) in [
        ("(λx. x max 2 max 1) 5", "5"),
        ("let r = ref 0 in (unless false do r := 1; unless true do r := 2; !r)", "1"),
        ("let r = ref 0 in let d = delay (r := succ (!r)) in (force d; force d; !r)", "2"),
        (
            "let n = pred 5 in let m = n in {delay (m max 1), λb. unless b do unit}",
            "{delay (4 max 1), lambda b. unless b do unit}",
        ),
        ("let n = pred 1 in if true then 1 else head map{x for x in nil}", "1"),
    ] {
        assert_runs_on_the_machine(&session, source, expected);
    }
    // With no lowering, the whole command is done by small steps, and has its effects once.
    let source = "r = ref 0; (r := succ (!r); map{x max (!r) for x in cons 0 (cons 5 nil)})";
    assert_answers(&session, &[(source, "cons 1 (cons 5 nil) : List Nat")]);
}

#[test]
fn a_constructor_of_values_is_generalised() {
    let session = extended(tapl::recon::CALCULUS, &[&Sundry]);
    assert_answers(&session, &[("let d = delay (λx. x) in {force d 1, force d true}", "{1, true} : {Nat, Bool}")]);
}

#[test]
fn a_node_that_does_not_fit_its_template_or_its_calculus_is_refused() {
    let (mut session, lopsided) =
        (extended(tapl::stlc::CALCULUS, &[&Sundry]), Term::declared(&MAP, [], [Term::var(0)]));
    assert_eq!(session.typecheck(&lopsided).unwrap_err().class(), ErrorClass::Unsupported);
    assert_eq!(lopsided.to_string(), "<malformed map>");
    assert_eq!(session.eval_unchecked(&lopsided).unwrap().term(), &lopsided);
    let error = tapl::stlc::typecheck(&session.parse("delay 1").unwrap()).unwrap_err();
    assert_eq!(error.message(), "`stlc` lacks the form `delay a`");
}

#[test]
fn looking_ahead_for_binders_is_limited() {
    let session = extended(tapl::stlc::CALCULUS, &[&Sundry]).with_limits(Limits::new().with(Limit::Checking, 10_000));
    let source = format!("{}1{}", "map{".repeat(200), " for x in 1}".repeat(200));
    assert_eq!(session.parse(&source).unwrap_err().limit(), Some(Limit::Checking));
}
