use std::collections::BTreeSet;
use std::fmt::Debug;

use serde_json::{Value, json};
use tapl::{
    Calculus, ErrorClass, Float, Layer, Name, Notation, Syntax, System, Term, TermForm, Tree, Type, TypeForm, Variance,
    dependent, dot, fj,
};

use crate::system;

/// Sees that a tree reads back and that the manual has each of its keys, and gives its forms.
fn round_trip<T: Syntax + PartialEq + Debug>(syntax: &T, system: System) -> BTreeSet<String> {
    fn note(json: &Value, forms: &mut BTreeSet<String>) {
        json.as_array().into_iter().flatten().for_each(|item| note(item, forms));
        let Some(entries) = json.as_object() else { return };
        forms.extend(entries.get("form").and_then(Value::as_str).map(String::from));
        for (key, json) in entries {
            assert!(manual().contains(&format!("`{key}`")), "the manual lacks the key {key}");
            note(json, forms);
        }
    }
    let text = Tree::of(syntax).unwrap().to_string();
    assert_eq!(text.parse::<Tree>().unwrap().read::<T>(system).unwrap(), *syntax, "{text}");
    let mut forms = BTreeSet::new();
    note(&serde_json::from_str(&text).unwrap(), &mut forms);
    forms
}

fn manual() -> &'static str {
    include_str!("../../../../docs/trees.md")
}

/// The forms in the first column of the tables under these headings.
fn documented(headings: &[&str]) -> BTreeSet<String> {
    let sections = manual().split("\n## ").filter(|section| headings.iter().any(|it| section.starts_with(it)));
    let cells = sections.flat_map(str::lines).filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    cells.flat_map(|cell| cell.split(['`', ',', ' '])).filter(|word| !word.is_empty()).map(String::from).collect()
}

#[test]
fn every_form_of_the_lambda_calculi_reads_back_and_is_in_the_manual() {
    let programs = [
        ("untyped", "λx. λx. if iszero (pred (succ x)) then free else {true, s=\"a\\\"\\n\", timesfloat 0.1 2.5}.s"),
        ("stlc", "let {a=p, b={q}} = inert[{a:A, b:{Unit}}] in let r = ref p in (r := !r; q) as Unit"),
        ("stlc", "case inl 0 as Nat + Bool of inl n ==> (case <k=n> as <k:Nat> of <k=m> ==> m) | inr b ==> 0"),
        ("stlc", "fix (λl:List String. if isnil[String] l then nil[String] else cons[Float] (head[A] l) (tail[A] l))"),
        ("sub", "λs:Source Top -> Sink Bot -> Ref Nat. try (try raise 0 with error) with e ==> cast[Nat] e"),
        ("intersection", "λx:Nat /\\ Bool \\/ Unit. x"),
        ("isorec", "unfold [Rec X. X] (fold [Rec X. X] 0)"),
        (
            "fomega-sub",
            "λF::*=>*. λX<:(λY. F Y) Nat. λf:All X. X. let {Y,y} = {*X, f [X]} as {Some Z, Z} in {#a=y} <- a = y",
        ),
        ("objects", "λo:[a+:Nat, b-:Nat]. (unfold [m = sigma(s:[m:Nat]) s.m, k = o]).m <= sigma(s:[m:Nat]) 0"),
        (
            "stlc+match+arithmetic",
            "λn:Nat. match n with succ n ==> n + 1 | 0 ==> n | {true, unit, inl a, <l=b>, cons c nil} ==> a",
        ),
        ("stlc+control", "λk:Cont Nat. letcc[Nat] k in throw[Nat] 1 to k"),
        ("linear", "λp:lin {Nat, Nat}. split p as p, q in lin {q, p}"),
    ];
    let parse = |name, text| tapl::Session::new(system(name).calculus().unwrap()).parse(text).unwrap();
    let mut forms: BTreeSet<_> =
        programs.iter().flat_map(|(name, it)| round_trip(&parse(name, it), system(name))).collect();
    let types = [TypeForm::Global(2, "T".into()), TypeForm::Unknown(1), TypeForm::Var(3)].map(Type::new);
    let terms = [TermForm::Global(0, "g".into()), TermForm::Loc(4), TermForm::Float(Float(f64::NEG_INFINITY))];
    forms.extend(round_trip(&Term::op("plus", types, terms.map(Term::new)), system("stlc")));
    assert_eq!(forms, documented(&["Terms", "Types", "Patterns", "Declared"]));
}

#[test]
fn every_form_of_the_other_systems_reads_back_and_is_in_the_manual() {
    let text = "class A extends Object { A f; A(A g) { super(g); this.f = h; } A m(A x, A y) { return ((A) x).f.m(this, y); } }
        class B extends A { } new B(new Object())";
    let program = fj::parse(text).unwrap();
    let mut forms = round_trip(program.term(), system("fj"));
    forms.extend(program.classes().iter().flat_map(|class| round_trip(class, system("fj"))));
    assert_eq!(forms, documented(&["Featherweight Java"]));

    let mut session = dot::session();
    session.run("g = 1;");
    let text = "(x: { s => type A; a: s.A } & ((y: Any) -> Nothing)) => let x = new { s => type B = Nat; b = x.a } in (g 0 : x.B)";
    assert_eq!(round_trip(&session.parse(text).unwrap(), system("dot")), documented(&["DOT"]));

    let mut session = dependent::session();
    session.run("A : *;");
    let text = "λx:(Pi X:*. X). let x = x A in ({x, ?} as Sigma y:A. A).1 as A";
    assert_eq!(round_trip(&session.parse(text).unwrap(), system("coc")), documented(&["The λ-cube"]));
}

#[test]
fn forms_of_ones_own_keep_their_binders() {
    struct Own;
    impl Layer for Own {
        fn notations(&self) -> &'static [Notation] {
            static FORMS: [Notation; 3] = [
                Notation::of_type("Stream X from T of X.T", &[Variance::Invariant, Variance::Covariant]),
                Notation::new("bind $(x = t),+ as X in x.X.t"),
                Notation::new("some a").data(),
            ];
            &FORMS
        }
    }
    use tapl::system_f::layers::*;
    const OWN: Calculus = Calculus::new("own", &[&Arith, &TypedArith, &Lambda, &Stlc, &SystemF, &Own]);
    let text = "λX. λx:Nat. bind x = x, y = some x as X in λs:Stream X from X of X. {x, y}";
    let term = tapl::Session::new(OWN).parse(text).unwrap();
    round_trip(&term, System::new(OWN));
    let tree = serde_json::to_value(Tree::of(&term).unwrap()).unwrap();
    assert_eq!(tree["body"]["body"]["names"], json!(["x'", "y", "X'"]));
    assert_eq!(tree["body"]["body"]["terms"][0], json!({"form": "var", "name": "x", "index": 0}));
    let error = Tree::of(&term).unwrap().read::<Term>(system("system-f")).unwrap_err();
    assert_eq!(error.class(), ErrorClass::Unsupported);
}

#[test]
fn a_variable_is_read_by_its_name_or_else_by_its_index() {
    let read = |variable: Value| {
        let abs = |name, body| json!({"form": "abs", "name": name, "type": null, "body": body});
        let tree: Tree = serde_json::from_value(abs("x", abs("y", abs("y", variable)))).unwrap();
        tree.read::<Term>(system("untyped")).unwrap()
    };
    let under = |index| (0..3).fold(Term::var(index), |body, _| Term::abs("x", None, body));
    assert_eq!(read(json!({"form": "var", "name": "x", "index": 0})), under(2));
    assert_eq!(read(json!({"form": "var", "name": "y"})), under(0));
    assert_eq!(read(json!({"form": "var", "index": 1})), under(1));
}

#[test]
fn a_faulty_tree_is_told_what_is_wrong() {
    let field = r#"{"label":"a","updatable":false,"term":{"form":"unit"}}"#;
    let faults = [
        ("", "cannot read the JSON: EOF"),
        (r#"{"form":"unit"} 1"#, "trailing characters"),
        (r#"{"form":"unit","form":"unit"}"#, "the key `form` comes twice"),
        ("[1]", "expected an object in the tree, found a list"),
        (r#"{"form":"lamda\u001b"}"#, "there is no form of terms `lamda\u{fffd}`"),
        (r#"{"form":"succ"}"#, "the form `succ` lacks the key `term`"),
        (r#"{"form":"nat","value":-1}"#, "expected a whole number"),
        (r#"{"form":"var","name":"x"}"#, "the variable `x` is not in scope"),
        (&format!(r#"{{"form":"record","fields":[{field},{field}]}}"#), "the label `a` comes twice"),
        (r#"{"form":"declared","name":"+","names":[],"patterns":[],"types":[],"terms":[]}"#, "wrong number of parts"),
        (r#"{"form":"inert","type":{"form":"Declared","name":"Cont","names":[],"types":[]}}"#, "wrong number of parts"),
    ];
    for (text, expected) in faults {
        let error =
            text.parse::<Tree>().and_then(|tree| tree.read::<Term>(system("stlc+arithmetic+control"))).unwrap_err();
        assert!(error.message().contains(expected), "{text}: {error}");
    }
}

#[test]
fn no_depth_overflows_a_small_stack() {
    let deep = || {
        let term = (0..5_000).fold(Term::var(0), |body, _| Term::abs("x", None, body));
        let text = Tree::of(&term).unwrap().to_string();
        assert!(text.parse::<Tree>().unwrap().read::<Term>(system("untyped")).unwrap() == term);
        assert!(text.replace("null", "0").parse::<Tree>().unwrap().read::<Term>(system("untyped")).is_err());
        assert!(text[..text.len() - 1].parse::<Tree>().is_err());
        assert!("[".repeat(300_000).parse::<Tree>().unwrap_err().message().contains("at most 250000 levels"));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(deep).unwrap().join().unwrap();
}

#[test]
fn sharing_cannot_make_an_endless_tree() {
    let leaf = Term::new(TermForm::String(Name::from("a".repeat(10_000))));
    let term = (0..100).fold(leaf, |term, _| Term::app(term.clone(), term));
    assert_eq!(Tree::of(&term).unwrap_err().class(), ErrorClass::Limit);
}
