//! Reading and printing.

use tapl_dependent::{ErrorClass, Pts};

use crate::{after, answer, church};

#[test]
fn each_spelling_reads_as_the_plain_one() {
    let session = church();
    for (written, plain) in [
        ("ΠX:Prop. ∀(x y:X). All z:X. X", "Pi X:*. X -> X -> X -> X"),
        ("λ(X:*) (X Y:X). Y", "lambda X:*. lambda X':X. lambda Y:X. Y"),
        ("λp:Σx:A. Σy:A. P x. p.2.1", "lambda p:(Sigma x:A. Sigma y:A. P x). p.2.1"),
        ("f a as A -> A", "f (a as A -> A)"),
        ("let x : A = a in λ(if Some:A). if", "let x = a as A in lambda if':A. lambda Some':A. if'"),
        ("λA:*. A#7", "lambda A':*. A"),
    ] {
        assert_eq!(session.parse(written).unwrap().to_string(), plain);
    }
}

#[test]
fn a_name_that_has_been_taken_again_reads_back() {
    let session = after(Pts::LF, "A : *; a : A; A : *;");
    let ty = answer(&session, ":type λx:A. a").unwrap();
    assert_eq!(ty, "A -> A#0");
    assert_eq!(answer(&session, &format!("(λx:A. a) as {ty}")).unwrap(), "lambda x:A. a");
}

#[test]
fn a_bad_command_says_why_and_the_next_one_runs() {
    use ErrorClass::*;
    for (source, class, text) in [
        ("□", Syntax, "cannot be written"),
        ("λx. x", Syntax, "each variable has a type"),
        ("{a, a}", Syntax, "a pair is written with its type"),
        ("a.3", Syntax, "only `.1` and `.2`"),
        ("Pi = a", Syntax, "expected a variable"),
        ("thre", Scope, "did you mean `three`?"),
        ("A#1", Scope, "`A` is not in scope"),
        ("λ_:A. _", Scope, "`_` is not in scope"),
        (":kind A", Unsupported, "`:type` gives the kind"),
        ("a a", Type, "expected a function, found a term of type `A`"),
        ("{a, a} as A", Type, "`A` is not one"),
        ("λx:A. *", Type, "would end in `□`"),
        ("b : a", Type, "expected a type"),
    ] {
        let reports = church().run(&format!("{source}; f a;"));
        let error = reports[0].error.as_ref().expect(source);
        assert!(error.class() == class && error.to_string().contains(text), "{source}: {error}");
        assert_eq!(reports[1].value.as_deref(), Some("f a"));
    }
}
