//! Notations that cannot be told apart, and templates that are faulty.

use tapl::{Calculus, Grouping, Layer, Notation, Operator, Session, Variance};

struct Declaring(&'static [Notation], &'static [Operator]);

impl Layer for Declaring {
    fn notations(&self) -> &'static [Notation] {
        self.0
    }

    fn operators(&self) -> &'static [Operator] {
        self.1
    }
}

fn layers(base: Calculus, notations: &[Notation], operators: &[Operator]) -> &'static [&'static dyn Layer] {
    let layer: &dyn Layer = Box::leak(Box::new(Declaring(notations.to_vec().leak(), operators.to_vec().leak())));
    [base.layers(), &[layer]].concat().leak()
}

fn refusal(notations: &[Notation], operators: &[Operator]) -> String {
    let error = Calculus::try_new("mine", layers(tapl::recon::CALCULUS, notations, operators)).unwrap_err();
    error.message().split_once("`: ").unwrap().1.into()
}

#[test]
fn two_forms_may_not_start_alike() {
    let infix = |template| Notation::new(template).infix(3, Grouping::Left);
    for (notations, why) in [
        (&[Notation::new("go t"), Notation::new("go t to t")][..], "it clashes with `go t`"),
        (&[Notation::new("- a"), infix("t - t")], "it clashes with `- a`"),
        (&[Notation::new("ref a")], "it starts as a built-in form does"),
        (&[Notation::new("if t do t")], "it starts as a built-in form does"),
        (&[Notation::new("< t >")], "it starts as a built-in form does"),
        (&[Notation::of_type("List T", &[Variance::Covariant])], "it starts as a built-in form does"),
        (&[infix("t | t")], "its first word or symbol has a meaning already"),
        (&[Notation::new("Just a")], "a capital starts a type"),
        (&[Notation::of_type("Nu X. X.T", &[Variance::Covariant])], "unification cannot go under a binder"),
    ] {
        assert_eq!(refusal(notations, &[]), why);
    }
    assert_eq!(refusal(&[Notation::new("plus a a")], &[Operator::new("plus", 0, 2)]), "an operator has its name");
    assert_eq!(refusal(&[], &[Operator::new("<", 0, 2)]), "it starts a built-in form");
}

#[test]
fn a_faulty_template_is_named() {
    for (template, why) in [
        ("", "a form starts with a word or symbol, or with one operand before that"),
        ("t + t", "a form that starts with an operand needs a precedence"),
        ("two t t", "a `t`, `T` or `p` needs a word or symbol after it, unless it comes last"),
        ("fn y. x.t", "a term or type lies under a binder that the form lacks"),
        ("fn x x. x.t", "two binders have the same letter"),
        ("all $(t", "a repetition is never closed"),
        ("all $(t)", "a repetition ends in a separator, and `+` or `*`"),
        ("all $(t),*", "a repetition that may be empty needs a word after it"),
        ("all $(t),+ then $(t),+", "a template has at most one repetition"),
        ("all $(t),+", "a repetition with `,` or `;` needs a word after it"),
        ("all $(λ),+", "a repetition has only words"),
        ("set p.t for p", "a binder that comes after its scope is one variable, after a word"),
    ] {
        assert_eq!(refusal(&[Notation::new(template)], &[]), why, "for `{template}`");
    }
    assert_eq!(
        refusal(&[Notation::of_type("Map T T", &[Variance::Covariant])], &[]),
        "a type has one variance for each `T`"
    );
}

#[test]
fn a_calculus_that_was_built_unchecked_reads_nothing() {
    let calculus = Calculus::new("mine", layers(tapl::stlc::CALCULUS, &[], &[Operator::new("<", 0, 2)]));
    let error = Session::new(calculus).parse("1").unwrap_err();
    assert_eq!(error.message(), "`mine` cannot have the form `<`: it starts a built-in form");
}

#[test]
fn a_built_in_name_is_free_where_its_feature_is_lacking() {
    let calculus = Calculus::try_new("mine", layers(tapl::stlc::CALCULUS, &[Notation::new("raise t")], &[])).unwrap();
    assert_eq!(Session::new(calculus).parse("raise succ 1").unwrap().as_declared().unwrap().0, "raise");
}
