//! The translation to `coc` keeps types.

use tapl_core::{ErrorClass, Feature, Limits, Pattern, Result, Term, TermForm};
use tapl_testkit::proptest::{prop_assert, prop_assert_eq};
use tapl_testkit::{Generator, Runner};
use tapl_translate::Target;

fn translate(source: &str) -> Result<String> {
    tapl_translate::program(tapl_fomega::CALCULUS, source, Target::Coc, &Limits::new())
}

#[test]
fn each_command_has_its_counterpart() {
    let source = "F::*=>*; Pi X = X -> B; x : F (Pi B); x = λG::*=>*. λy:G B. ΛZ. let z = y in z as G B;
        x [Pi]; :type x; :kind Pi; :equiv Pi B == B -> B;";
    let expected = "// system: coc\nB : *;\nF : * -> *;\nPi' = lambda X:*. X -> B;\nx : F (Pi' B);\n\
        x' = lambda G:* -> *. lambda y:G B. lambda Z:*. let z = y in z as G B;\n\
        x' Pi';\n:type x';\n:type Pi';\n:equiv Pi' B == B -> B;\n";
    assert_eq!(translate(source).unwrap(), expected);
    let reports = tapl_dependent::session().run(expected);
    assert!(reports.iter().all(|report| report.error.is_none()));
    assert_eq!(reports[8].value.as_deref(), Some("true"));
}

#[test]
fn a_name_does_not_become_a_binder() {
    let expected = "// system: coc\nX : *;\nlambda X':*. lambda x:X' -> X. x;\n";
    assert_eq!(translate("Σ; ΛΠa. λx:Πa -> Σ. x;").unwrap(), expected);
}

#[test]
fn what_is_not_pure_is_refused_where_it_stands() {
    for (source, part) in
        [("λx:A. {x, x}", "{x, x}"), ("λx:A -> Nat. x", "Nat"), ("λx:A. let {a=y} = x in y", "let {a=y} = x in y")]
    {
        let error = translate(source).unwrap_err();
        assert_eq!((error.class(), &source[error.span().unwrap().range()]), (ErrorClass::Unsupported, part));
    }
    assert_eq!(translate("λx:A. x x").unwrap_err().class(), ErrorClass::Type);
    assert!(tapl_translate::Translator::new(tapl_sub::CALCULUS, Target::Coc).is_err());
}

/// With these, the built-in names of a program are ordinary ones.
const SHADOWS: &str = "Nat; Bool; Unit; unit:Unit; true:Bool; false:Bool; zero:Nat; succ:Nat -> Nat; pred:Nat -> Nat; iszero:Nat -> Bool;";

/// A term of the same type with no numeral, no sequence, no `inert` and no `if`.
fn purified(term: &Term) -> Term {
    let after = |first: &Term, rest: Term| {
        Term::new(TermForm::Let(Pattern::var("_"), purified(first), rest.shift(tapl_core::binding::Sort::Term, 1)))
    };
    term.rewrite(|part: &Term, _| match part.form() {
        TermForm::Nat(_) => Some(TermForm::Global(0, "zero".into()).into()),
        TermForm::Seq(first, rest) => Some(after(first, purified(rest))),
        TermForm::If(_, yes, no, _) if matches!(no.form(), TermForm::Inert(_)) => Some(purified(yes)),
        TermForm::If(guard, yes, no, _) => Some(after(guard, after(no, purified(yes)))),
        _ => None,
    })
}

#[test]
fn the_translation_of_a_term_has_the_translation_of_its_type() {
    use Feature::*;
    let pure = [Arithmetic, Functions, Types, Let, Ascription, Universals, Operators];
    let features = tapl_fomega::CALCULUS.layers().iter().flat_map(|layer| layer.features()).copied();
    let programs = Generator::new(tapl_fomega::CALCULUS).without(features.filter(|it| !pure.contains(it))).programs();
    let (runner, polymorphic) = (Runner::new(100), std::cell::Cell::new(0));
    runner.check(&programs, |program| {
        let (term, ty) = (purified(program.term()), tapl_fomega::typecheck(program.term())?);
        let output = translate(&format!("{SHADOWS} it = {term}; it as {ty};"))?;
        let reports = tapl_dependent::session().run(&output);
        prop_assert_eq!(
            reports.iter().find_map(|report| report.error.as_ref().map(ToString::to_string)),
            None,
            "{}",
            output
        );
        let corner = reports[reports.len() - 1].corner.clone().unwrap_or_default();
        prop_assert!(["λ→", "λ2", "weak λω", "λω"].contains(&&*corner), "{} needs {}", output, corner);
        polymorphic.set(polymorphic.get() + u32::from(corner == "λω"));
        Ok(())
    });
    assert!(polymorphic.get() > runner.cases() / 20, "{polymorphic:?}");
}
