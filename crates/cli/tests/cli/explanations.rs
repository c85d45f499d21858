//! Traces and derivations.

use tapl::{Format, Renderer};

use crate::tapl;

const ILL_TYPED: &str = "(λr:{a:Nat}. r) {a=true}";

#[test]
fn a_trace_marks_each_redex_and_shows_the_store() {
    insta::assert_snapshot!(tapl("trace -s stlc -", "(λ変:Ref Nat. !変) (ref 1)").out, @r#"
       (lambda 変:Ref Nat. !変) (ref 1)
                                 ^^^^^ E-App2, E-RefV
    -> (lambda 変:Ref Nat. !変) <loc #0>
       ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ E-AppAbs
       store: <loc #0> = 1
    -> !<loc #0>
       ^^^^^^^^^ E-DerefLoc
       store: <loc #0> = 1
    -> 1
       store: <loc #0> = 1
    1 : Nat
    "#);
    let steps = &tapl("trace --json --unicode -s untyped -", "(λx. x) (pred 1)").json()[0]["steps"];
    assert_eq!(steps[0]["redex"], serde_json::json!({"start": 9, "end": 15}));
    assert_eq!(steps[2]["term"], "0");
}

#[test]
fn every_system_traces_and_derives_in_every_format() {
    for system in tapl::System::all() {
        let (program, rule) = match system.name() {
            "fj" => ("(Object) new Object()", "E-CastNew"),
            "dot" => ("let f = lambda(x:Nat) x in f 1", ""),
            "lf" | "coc" => ("let K = * in K", "E-Let"),
            _ => ("if true then 0 else 1", "E-IfTrue"),
        };
        let call = |words: &str| tapl(&format!("{words} -s {system} -"), program);
        assert!(call("trace").out.contains(&format!("^ {rule}")), "{system}");
        assert!(call("trace --format graphviz").out.contains("n0 -> n1"), "{system}");
        assert_eq!(call("derive --format json").all("/derivations/0/holds"), ["true"], "{system}");
        for (format, mark) in [("text", "└"), ("latex", "InfC"), ("html", "<details")] {
            assert!(call(&format!("derive --format {format}")).out.contains(mark), "{system} {format}");
        }
    }
}

#[test]
fn the_graph_of_reductions_merges_equal_terms_and_stops_at_its_limit() {
    let call = |flags: &str, term| tapl(&format!("trace -s untyped --strategy full {flags} -"), term);
    insta::assert_snapshot!(call("", "(λx. x) (succ ((λy. y) 0)); (λx. x x) (λy. y y)").out, @r#"
    #0 (lambda x. x) (succ ((lambda y. y) 0))
       -> #1 E-AppAbs
       -> #2 E-App2, E-Succ, E-AppAbs
    #1 succ ((lambda y. y) 0)
       -> #3 E-Succ, E-AppAbs
    #2 (lambda x. x) 1
       -> #3 E-AppAbs
    #3 1
    1

    #0 (lambda x. x x) (lambda y. y y)
       -> #0 E-AppAbs
    "#);
    let growing = call("--max-terms 5 --format graphviz", "(λx. x x x) (λx. x x x)");
    assert_eq!((growing.out.matches(" -> ").count(), growing.out.matches("dashed").count()), (4, 1));
    assert!(growing.err.contains("--max-terms"));
    let branches = call("--json", "if true then (λx. x) 1 else (λx. x) 2");
    assert_eq!(branches.json()[0]["graph"][0]["steps"].as_array().unwrap().len(), 3);
    assert_eq!(branches.all("/value"), ["1"]);
}

#[test]
fn a_failed_derivation_marks_its_premise() {
    let call = |format: &str| tapl(&format!("derive -s sub --format {format} -"), ILL_TYPED);
    insta::assert_snapshot!(call("text").out, @r#"
    |- (lambda r:{a:Nat}. r) {a=true} : ?  (T-App)
    ├ |- lambda r:{a:Nat}. r : {a:Nat} -> {a:Nat}  (T-Abs)
    │ └ r:{a:Nat} |- r : {a:Nat}  (T-Var)
    ├ |- {a=true} : {a:Bool}  (T-Rcd)
    │ └ |- true : Bool  (T-True)
    └ |- {a:Bool} <: {a:Nat}  (S-Rcd)
      └ |- Bool <: Nat  ✗ fails
    "#);
    assert_eq!(call("json").all("/derivations/0/premises/2/premises/0/fails"), ["true"]);
    assert_eq!(call("latex").out.matches(r"\fails{\code{").count(), 1);
    assert_eq!(call("html").out.matches("unproved fails").count(), 1);
    assert_eq!(call("html").status, 1);
}

#[test]
fn inference_shows_its_constraints_and_their_solution() {
    insta::assert_snapshot!(tapl("derive -s recon -", "λf. λx. succ (f x)").out, @r#"
    |- lambda f. lambda x. succ (f x) : A -> B -> Nat  (T-Abs)
    └ f:A |- lambda x. succ (f x) : B -> Nat  (T-Abs)
      └ f:A, x:B |- succ (f x) : Nat  (T-Succ)
        ├ f:A, x:B |- f x : C  (T-App)
        │ ├ f:A, x:B |- f : A  (T-Var)
        │ ├ f:A, x:B |- x : B  (T-Var)
        │ ├ f:A, x:B |- A == D -> C  (U-Var)
        │ └ f:A, x:B |- B == D  (U-Var)
        └ f:A, x:B |- C == Nat  (U-Var)
    Constraints:
      A = D -> C
      B = D
      C = Nat
    Solution:
      A ↦ B -> Nat
      D ↦ B
      C ↦ Nat
    (A -> Nat) -> A -> Nat
    "#);
}

#[test]
fn text_fits_its_width() {
    let program = format!("{}{{first=pred 1, second=\"a long string of words\"}}", "λname:Nat. ".repeat(15));
    for call in ["derive", "trace"] {
        let out = tapl(
            &format!("{call} -s sub --width 50 -"),
            format!("(λ_:Top. 0) ({program}); {{pred 1, {}}}", "\"some words\", ".repeat(9)),
        )
        .out;
        assert!(out.lines().count() > 5 && out.lines().all(|line| line.chars().count() <= 50), "{out}");
    }
}

#[test]
fn a_users_text_stays_text() {
    let program = r#"{pred 1, "</code><script>\\input{x}$%&", λé変:Nat. é変}"#;
    let call = |words: &str| tapl(&format!("{words} -s stlc -"), program).out;
    assert!(!call("derive --format html").contains("<script>"));
    assert!(!call("trace --format graphviz").contains("<script>"));
    let latex = call("derive --format latex");
    assert!(latex.is_ascii() && !latex.contains(r"\input") && latex.contains(r"{\'{e}}{\tiny[U+5909]}"), "{latex}");
}

/// Follows the stack of `bussproofs`: each inference finds its premises, and each proof uses up the stack.
#[test]
fn latex_proofs_balance_with_any_number_of_premises() {
    for fields in [0, 1, 5, 6, 12, 40] {
        let record = format!("{{{}}}", "0,".repeat(fields));
        let latex = tapl("derive -s stlc --format latex -", format!("{{true, {record}}}")).out;
        let mut stack = 0_usize;
        for command in latex.split_once("\\begin{document}").unwrap().1.split(['\\', '{']) {
            let inferences = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];
            match (command, inferences.iter().position(|name| *name == command)) {
                ("AxiomC", _) => stack += 1,
                ("showproof" | "keepproof", _) => assert_eq!(std::mem::take(&mut stack), 1),
                (_, Some(joined)) => stack = stack.checked_sub(joined).filter(|left| *left > 0).unwrap(),
                _ => {}
            }
        }
        assert_eq!((stack, latex.matches("InfC").count()), (0, fields + 3));
    }
}

#[test]
fn a_deep_derivation_needs_no_stack() {
    const DEPTH: usize = 30_000;
    let mut recorder = tapl_core::internal::Recorder::new(true);
    (0..DEPTH).for_each(|_| recorder.open());
    (0..DEPTH).for_each(|_| recorder.close(true, || "claim"));
    let derivation = recorder.take().remove(0);
    for format in [Format::Text, Format::Json, Format::Latex, Format::Html] {
        let document = Renderer::new(format).derivation(&derivation);
        assert!(document.matches("claim").count() == DEPTH && document.len() < 300 * DEPTH, "{format:?}");
    }
}
