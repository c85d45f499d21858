//! Corners of the rules that random terms seldom reach, or that no law decides. Mutation testing pointed them out.

use tapl_core::{Calculus, ErrorClass, Limit, Limits, Term, TermForm, Type};
use tapl_session::Session;

/// Each line is `term ⟹ type`, or `term ⟹ refused`.
fn has_types(calculus: Calculus, lines: &str) {
    let session = Session::new(calculus);
    for (source, expected) in lines.trim().lines().map(|line| line.rsplit_once(" ⟹ ").unwrap()) {
        let found = match session.typecheck(&session.parse(source).unwrap()) {
            Err(error) if matches!(error.class(), ErrorClass::Type | ErrorClass::Kind) => "refused".into(),
            result => result.unwrap().to_string(),
        };
        assert_eq!(found, expected, "the type of {}", source.trim());
    }
}

#[test]
fn applications_of_a_variable_are_related_by_equality_or_by_its_bound() {
    has_types(
        tapl_fomega_sub::CALCULUS,
        "λF::*=>*. λx:F Nat. x as F Bool ⟹ refused
         λF::*=>*. λx:F Nat. x as F Top ⟹ refused
         λF::*=>*. (λG<:(λX. (λY. Top) X). 0) [F] ⟹ All F::* => *. Nat
         λF::*=>*. λx:F ((λX. X) Nat). (λy:F Nat. 0) x ⟹ All F::* => *. F ((lambda X. X) Nat) -> Nat
         ((λF<:(λX. {a:X}). λx:F Nat. if true then x else {a=0, b=0}) [λX. {a:X}] {a=1}).a ⟹ Nat
         ((λF<:(λX. {a:X}). λx:F Nat. if true then {a=0, b=0} else x) [λX. {a:X}] {a=1}).a ⟹ Nat",
    );
}

#[test]
fn a_hidden_type_is_avoided_with_little_loss() {
    let open = "let {X,x} = {*Nat, 0} as {Some X<:Nat, X} in";
    let lines = format!(
        "{open} ref x ⟹ Source Nat
         {open} λr:Ref X. 0 ⟹ Bot -> Nat
         {open} λr:Sink X. 0 ⟹ Sink Nat -> Nat
         {open} {{#a=0, #b=x}} ⟹ {{#a:Nat, b:Nat}}
         {open} λr:{{#a:Nat, b:X}}. 0 ⟹ {{#a:Nat, b:Bot}} -> Nat
         {open} λr:{{#b:X}}. 0 ⟹ Bot -> Nat
         {open} λY<:X. 0 ⟹ All Y<:Bot. Nat
         {open} {{*X, 0}} as {{Some Y<:X, Nat}} ⟹ {{Some Y<:Nat, Nat}}
         {open} λF<:(λZ. X). 0 ⟹ Top
         let {{F,f}} = {{*λX. X, 0}} as {{Some F<:(λX. X), F Nat}} in f ⟹ (lambda X. X) Nat
         {open} [a = x] as [a-:X] ⟹ [a-:Bot]"
    );
    has_types(tapl_objects::CALCULUS, &lines);
    has_types(tapl_fsub::CALCULUS, &format!("{open} λY<:X. 0 ⟹ Top\n{open} λY<:Nat. x ⟹ All Y<:Nat. Nat"));
}

#[test]
fn a_mark_forbids_one_use_of_a_member() {
    has_types(
        tapl_objects::CALCULUS,
        "λo:[a-:Nat]. o.a ⟹ refused
         λo:[a+:Nat]. o.a := 0 ⟹ refused
         λo:[a+:Nat]. o.a <= sigma(x:[a+:Nat]) 0 ⟹ refused
         λr:{a:Nat}. r <- a = 0 ⟹ refused
         λo:[a-:Nat]. o.a := 0 ⟹ [a-:Nat] -> [a-:Nat]
         λr:{a:Ref Nat}. r.a := 0 ⟹ {a:Ref Nat} -> Unit",
    );
}

#[test]
fn an_equi_recursive_type_must_be_contractive() {
    has_types(
        tapl_rec::equirec::CALCULUS,
        "λx:Rec X. X. 0 ⟹ refused
         λx:Rec X. Rec Y. X. 0 ⟹ refused
         λx:Rec X. Rec Y. Y. 0 ⟹ refused
         λx:Rec X. Nat -> (Rec Y. X). 0 ⟹ (Rec X. Nat -> (Rec Y. X)) -> Nat",
    );
}

#[test]
fn fix_of_an_intersection_has_its_least_type() {
    has_types(
        tapl_sub::intersection::CALCULUS,
        r"λf:(Nat -> Bool) /\ (Nat -> Nat). fix f ⟹ (Nat -> Bool) /\ (Nat -> Nat) -> Bool /\ Nat
          λf:(Nat -> Nat) \/ (Nat -> Bool). fix f ⟹ refused",
    );
}

#[test]
fn an_intersection_or_union_is_used_as_its_sides_allow() {
    has_types(
        tapl_sub::intersection::CALCULUS,
        r"λx:Nat /\ Bool. x as {} ⟹ refused
          λx:Nat /\ {a:Nat}. let {a=y} = x in y ⟹ Nat /\ {a:Nat} -> Nat
          λx:Unit /\ (Nat + Nat). case x of inl a ==> a | inr b ==> b ⟹ Unit /\ Nat + Nat -> Nat
          λx:<a:Nat> \/ <b:Nat>. case x of <a=n> ==> n | <b=n> ==> n ⟹ <a:Nat> \/ <b:Nat> -> Nat
          λx:<a:Nat> \/ <b:Nat>. case x of <a=n> ==> n ⟹ refused",
    );
}

#[test]
fn a_derivation_names_the_side_that_was_chosen() -> tapl_core::Result<()> {
    let session = tapl_sub::intersection::session();
    for (source, rule) in [
        (r"λx:Nat /\ Bool. x as Nat", "S-Inter1"),
        (r"λx:Nat /\ Bool. x as Bool", "S-Inter2"),
        (r"0 as Nat \/ Bool", "S-Union1"),
        (r"true as Nat \/ Bool", "S-Union2"),
    ] {
        let derivation = session.derive(&session.parse(source)?)?;
        assert!(derivation.walk().any(|(_, step)| step.rule() == rule), "{source} uses {rule}");
    }
    Ok(())
}

#[test]
fn a_bound_of_cells_or_members_keeps_what_both_allow() {
    has_types(
        tapl_sub::CALCULUS,
        "if true then ref {a=0, b=0} else ref {a=0, c=0} ⟹ Source {a:Nat}
         if true then inert[Sink {a:Nat}] else ref {b=0} ⟹ Sink {a:Nat, b:Nat}",
    );
    has_types(
        tapl_objects::CALCULUS,
        "if true then λo:[a:Nat]. 0 else λo:[a+:Top, b:Nat]. 0 ⟹ [a:Nat, b:Nat] -> Nat
         if true then λo:[a+:Top, b:Nat]. 0 else λo:[a:Nat]. 0 ⟹ [a:Nat, b:Nat] -> Nat",
    );
}

#[test]
fn a_let_generalises_just_the_unknowns_that_are_its_own() {
    has_types(
        tapl_recon::CALCULUS,
        "λx. let f = λy. x in {succ (f 0), f true} ⟹ Nat -> {Nat, Nat}
         λx. let f = λy. x in {succ (f 0), if f 0 then 0 else 0} ⟹ refused
         λx. let f = λy. x y in {f 0, f true} ⟹ refused
         let g = λx. let f = λy. x in f 0 in {g 0, g true} ⟹ {Nat, Bool}
         let u = 0 in let g = λx. let v = 0 in let f = λy. {x, y} in f 0 in {g 0, g true} ⟹ {{Nat, Nat}, {Bool, Nat}}
         let g = {let u = 0 in u, 0} in let r = ref nil in let f = λy. r in {f 0 := cons 0 nil, f 0 := cons true nil} ⟹ refused
         let g = λx. let u = 0 in let r = ref nil in let f = λy. r in {f 0 := cons 0 nil, f 0 := cons true nil} in 0 ⟹ refused
         let f = λx:A. x in {f 0, f true} ⟹ refused
         let r = {a=λx. x} in {r.a 0, r.a true} ⟹ {Nat, Bool}
         let r = {a=λx. x, b=ref 0} in {r.a 0, r.a true} ⟹ refused
         let r = fix (λs. ref nil) in {r := cons 0 nil, r := cons true nil} ⟹ refused
         let l = cons (λx. x) nil in {head l 0, head l true} ⟹ {Nat, Bool}
         let s = inl 0 in {s as Nat + Nat, s as Nat + Bool} ⟹ {Nat + Nat, Nat + Bool}
         letrec f = λx. x in {f 0, f true} ⟹ {Nat, Bool}",
    );
}

#[test]
fn a_definition_generalises_named_unknowns_too() -> tapl_core::Result<()> {
    let mut session = tapl_recon::session();
    session.define("same", &session.parse("λx:A. x")?)?;
    assert_eq!(session.typecheck(&session.parse("{same 0, same true}")?)?.to_string(), "{Nat, Bool}");
    Ok(())
}

#[test]
fn constraints_look_at_the_solution_so_far_for_labels() -> tapl_core::Result<()> {
    let constraints = tapl_recon::constraints(&tapl_recon::parse("((λx. x) {a=0}).a")?)?;
    assert_eq!(constraints.solve()?.apply(constraints.ty()), Type::nat());
    Ok(())
}

#[test]
fn a_unifier_lists_its_bindings() -> tapl_core::Result<()> {
    let [x, y] = ["X", "Y"].map(Type::base);
    let sigma = tapl_recon::unify(&[(x.clone(), Type::list(y.clone())), (y.clone(), Type::nat())])?;
    assert_eq!(sigma.bindings(), [(x, Type::list(Type::nat())), (y, Type::nat())]);
    assert_eq!(sigma.to_string(), "[X ↦ List Nat, Y ↦ Nat]");
    Ok(())
}

#[test]
fn records_unify_label_by_label() -> tapl_core::Result<()> {
    let equation = (tapl_recon::parse_type("{a:X, b:Bool}")?, tapl_recon::parse_type("{b:Bool, a:Nat}")?);
    assert_eq!(tapl_recon::unify(&[equation])?.to_string(), "[X ↦ Nat]");
    Ok(())
}

#[test]
fn a_handler_waits_for_the_value_that_is_raised() -> tapl_core::Result<()> {
    let steps = tapl_sub::steps(&tapl_sub::parse("try raise (pred 1) with x ==> 7")?)?;
    let rules: tapl_core::Result<Vec<_>> = steps.map(|step| Ok(step?.rules().join(" "))).collect();
    assert_eq!(rules?, ["E-Try E-Raise E-PredSucc", "E-TryRaise"]);
    Ok(())
}

#[test]
fn a_cast_fails_on_an_ill_typed_value_but_gives_up_at_a_limit() -> tapl_core::Result<()> {
    let cast = tapl_sub::parse("cast[Top] (λx:Nat. x x)")?;
    assert_eq!(tapl_sub::step(&cast)?.map(|step| step.after().clone()), Some(Term::new(TermForm::Error)));
    let cast = tapl_sub::parse("cast[Top] (λx:Nat. {x, x, x, x, x, x, x, x})")?;
    let error = tapl_sub::session().with_limits(Limits::new().with(Limit::Checking, 3)).step(&cast).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Checking));
    Ok(())
}

#[test]
fn generalising_walks_a_shared_type_once() -> tapl_core::Result<()> {
    let source = format!("let f = λx. {} x in 0", "let x = {x, x} in ".repeat(60));
    let session = tapl_recon::session().with_limits(Limits::new().with(Limit::Checking, 100_000));
    assert_eq!(session.typecheck(&session.parse(&source)?)?, Type::nat());
    Ok(())
}

#[test]
fn a_session_has_the_strategy_that_was_asked_for() {
    for strategy in tapl_core::Strategy::all() {
        assert_eq!(tapl_untyped::with_strategy(*strategy).calculus().strategy(), *strategy);
    }
}

#[test]
fn floats_multiply_under_every_strategy() -> tapl_core::Result<()> {
    for strategy in tapl_core::Strategy::all() {
        let product = tapl_untyped::with_strategy(*strategy).check(&tapl_untyped::parse("timesfloat 2.5 0.5")?)?;
        assert_eq!([product.steps().finish()?.to_string(), product.eval()?.to_string()], ["1.25", "1.25"]);
    }
    Ok(())
}

#[test]
fn full_reduction_enters_the_branches_of_a_decided_conditional() -> tapl_core::Result<()> {
    let steps =
        tapl_untyped::reductions(&tapl_untyped::session(), &tapl_untyped::parse("if true then pred 1 else pred 2")?)?;
    let rules: Vec<_> = steps.iter().map(|step| step.rules()[0]).collect();
    assert_eq!(rules, ["E-IfTrue", "E-IfThen", "E-IfElse"]);
    Ok(())
}
