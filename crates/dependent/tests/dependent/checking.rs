//! Sorts, corners, messages, derivations and traces.

use std::ops::ControlFlow;

use tapl_dependent::{ErrorClass, Interpreter, Mode, Options, Pts, Sort, TermForm};

use crate::{after, answer, church};

#[test]
fn each_corner_has_just_its_rules() {
    let needs = ["λx:A. x", "λ(X:*) (x:X). x", "λX:*. X", "λx:A. A"];
    for (index, corner) in Pts::CUBE.into_iter().enumerate() {
        let accepted = needs.map(|term| answer(&after(corner, "A : *;"), term).is_ok());
        assert_eq!(accepted, [true, index & 1 > 0, index & 2 > 0, index & 4 > 0], "{corner}");
    }
    let error = answer(&Pts::LF.session(), "Pi X:*. X").unwrap_err();
    assert_eq!((error.message(), &*error.notes()[0]), ("λP has no rule (□, *)", "so a term cannot depend on a type"));
}

#[test]
fn the_least_corner_counts_the_names_that_a_command_uses() {
    let corners =
        |pts: Pts, source| pts.session().run(source).into_iter().map(|report| report.corner).collect::<Vec<_>>();
    let source = "A : *; P : A -> *; id = λ(X:*) (x:X). x; id A; λa:A. id (P a); F = λX:*. X; :equiv F A == A; * *;";
    let expected = ["λ→", "λP", "λ2", "λ2", "λP2", "weak λω", "weak λω", ""];
    assert_eq!(corners(Pts::COC, source).into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>(), expected);
    assert_eq!(corners(Pts::LF, "A : *;"), [None]);
}

#[test]
fn a_system_may_have_more_sorts() {
    const TOP: Sort = Sort(2);
    const AXIOMS: &[(Sort, Sort)] = &[(Sort::STAR, Sort::BOX), (Sort::BOX, TOP)];
    let session = Pts::new("tower", AXIOMS, &[(Sort::BOX, TOP, TOP)]).session();
    let term = session.parse("(λX:*. *) (Pi Y:*. Y)").unwrap();
    assert_eq!(session.typecheck(&term).unwrap_err().message(), "tower has no rule (□, *)");
    assert_eq!(answer(&session, ":type λX:*. *").unwrap(), "* -> □");
    assert_eq!(session.typecheck(&TermForm::Sort(Sort::BOX).into()).unwrap().to_string(), "□2");
    assert_eq!(session.corner(&session.parse("λX:*. *").unwrap()).unwrap(), None);

    let vague = Pts::new("vague", AXIOMS, &[(Sort::BOX, Sort::STAR, Sort::BOX), (Sort::BOX, Sort::BOX, Sort::BOX)]);
    assert_eq!(answer(&after(vague, "A : *;"), "(λX:*. X) A").unwrap_err().class(), ErrorClass::Unsupported);
}

#[test]
fn a_mismatch_keeps_definitions_folded_and_says_where() {
    for (source, message, note) in [
        (
            "λv:Vec six. v as Vec (times two two)",
            "expected `Vec (times two two)`, found `Vec six`",
            "`times two two` is expected and `six`",
        ),
        ("λv:Vec (times two three). v as Vec (times two two)", "", "`two` is expected and `three`"),
        ("Endo = A -> A; λh:A -> Nat. h as Endo", "expected `Endo`, found `A -> Nat`", "`A` is expected and `Nat`"),
        ("λy:A. let z = f y in λh:Pi x:A. P (g x z). h as Pi w:A. P (g w w)", "", "`x` is expected and `f y`"),
    ] {
        let error = answer(&church(), source).unwrap_err();
        assert!(error.message().starts_with(message), "{error}");
        assert_eq!(error.notes(), [format!("they differ where {note} is found")]);
    }
    let error = answer(&church(), "old = a; A : *; old as A").unwrap_err();
    assert_eq!((error.message(), error.notes()), ("expected `A`, found `A#7`", &[][..]));
}

#[test]
fn a_hole_shows_its_goal_and_its_context() {
    let source = "(λx:A. let y = f x in λp:P y. {?, p} as Sigma _:P x. P y) as Pi x:A. P (f x) -> A";
    let error = answer(&church(), source).unwrap_err();
    assert_eq!((error.class(), error.message()), (ErrorClass::Type, "this hole needs a term of type `P x`"));
    assert_eq!(error.notes(), ["x : A", "y : A = f x", "p : P (f x)"]);
    assert_eq!(&source[error.span().unwrap().range()], "?");
    let goal = |source| answer(&church(), source).unwrap_err().expected().map(ToString::to_string);
    assert_eq!(goal("(λ(X:*) (s:X -> X). let t = s in ?) as Nat").as_deref(), Some("X -> X"));
    assert_eq!((goal("Vec ?").as_deref(), goal("λx:A. ?")), (Some("Nat"), None));
}

#[test]
fn a_derivation_shows_each_conversion() {
    let session = after(Pts::LF, "A : *; a : A; Endo = A -> A; f : Endo;");
    let derive = |source| session.derive(&session.parse(source).unwrap()).unwrap().to_string();
    let expected = "|- let x = a in f x : A  (T-Let)
  |- a : A  (T-Var)
  x:A = a |- f x : A  (T-App)
    x:A = a |- f : A -> A  (T-Conv)
      x:A = a |- f : Endo  (T-Var)
      x:A = a |- Endo == A -> A  (Q-Eval)
    x:A = a |- x : A  (T-Var)
";
    assert_eq!(derive("let x = a in f x"), expected);
    assert!(
        derive("f as A")
            .ends_with("|- f : A  (T-Conv)\n    |- f : Endo  (T-Var)\n    |- Endo == A  (Q-Eval)  <- fails\n")
    );
}

#[test]
fn a_trace_marks_each_redex() {
    let (mut session, mut frames) = (after(Pts::LF, "A : *; id = λx:A. x;"), Vec::new());
    session.run_next("λy:A. id (y as A)", &mut 0, &Options::new().with_mode(Mode::Trace), &mut |frame| {
        frames.push(format!("{}: {}", frame.rules.join(" "), &frame.term[frame.redex.unwrap_or(0..frame.term.len())]));
        ControlFlow::Continue(())
    });
    let expected = [
        "E-Abs2 E-App1 E-Def: id",
        "E-Abs2 E-AppAbs: (lambda x:A. x) (y as A)",
        "E-Abs2 E-Ascribe: y as A",
        ": lambda y:A. y",
    ];
    assert_eq!(frames, expected);
}

#[test]
fn a_term_built_by_hand_may_be_ill_scoped() {
    for form in [TermForm::Var(3), TermForm::Global(99, "lost".into())] {
        let term = tapl_dependent::Term::from(form);
        assert_eq!(church().typecheck(&term).unwrap_err().class(), ErrorClass::Scope);
        assert!(church().step(&term).unwrap().is_none());
    }
}
