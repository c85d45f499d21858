//! The public types have the traits that users expect, and the three families of calculi have one shape.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use tapl::*;

macro_rules! implement {
    ($bound:path: $($ty:ty),*) => {{
        fn has<T: $bound + Clone + Debug + Send + Sync + 'static>() {}
        $(has::<$ty>();)*
    }};
}

#[test]
fn public_types_have_the_common_traits() {
    implement!(Hash: Term, Type, Kind, Pattern, Name, Span, Feature, Limit, Mode, Ending, ErrorClass, Operator);
    implement!(Hash: Strategy, System, Format, fj::Term, fj::Class, fj::Program, dot::Term, dot::Type);
    implement!(Eq: Outcome, Store, Warning, fj::Outcome, dot::Outcome);
    implement!(Display: Calculus, Strategy, System, translate::Target, Evidence, Outcome, fj::Outcome, dot::Outcome);
    implement!(Display: Derivation, fj::Derivation, dot::Derivation);
    implement!(FromStr: Strategy, System, translate::Target);
    implement!(Default: Context, Limits, Monitor, Options, Report, Frame, fj::Session, dot::Session);
    implement!(Default: Printer<'static>, fj::Printer<'static>, dot::Printer<'static>);
    implement!(Interpreter: Session, fj::Session, dot::Session);
    implement!(Iterator: Steps, fj::Steps, dot::Steps);
    implement!(std::error::Error: Error);
    implement!(Sized: Checked, Step, fj::Checked, fj::Step, fj::ClassTable, dot::Checked, dot::Step, Source);
}

/// The same calls, put to a term whose first step rewrites `$redex`.
macro_rules! same_calls {
    ($($name:ident: $source:literal, $redex:literal, $ty:literal, $value:literal;)*) => {$(
        #[test]
        #[allow(unused_mut, reason = "a session with no store evaluates by a shared reference")]
        fn $name() -> Result<()> {
            let mut session = tapl::$name::session().with_limits(Limits::new());
            let term = session.parse($source)?;
            let checked = session.check(&term)?;
            assert_eq!(checked.ty().to_string(), $ty);
            assert_eq!(checked.session().printer().width(80).print(checked.eval()?.term())?, $value);
            assert_eq!(session.run($source)[0].ending, Some(Ending::Value));
            assert_eq!(session.eval(&term)?, checked.steps().finish()?);
            assert_eq!(session.eval_unchecked(&term)?.ending(), Ending::Value);

            let step = session.step(&term)?.expect("a step");
            let (text, redex) = session.printer().print_redex(&step)?;
            assert_eq!((&text[redex], &*step.redex().to_string()), ($redex, $redex));

            let derivation = session.derive(&term)?;
            assert!(matches!(derivation.judgment().claim(), tapl::$name::Claim::Typing(_, Some(_))));
            assert!(derivation.judgment().locals().is_empty());
            assert!(session.printer().unicode(true).print(derivation.judgment())?.starts_with('⊢'));

            let reports = session.run_all(concat!($source, ";"), &Options::new().with_mode(Mode::Check));
            assert_eq!((reports[0].ty.as_deref(), &reports[0].value), (Some($ty), &None));

            let mut cramped = session.with_limits(Limits::new().with(Limit::Nesting, 1));
            let error = cramped.run_all($source, &Options::new()).remove(0).error;
            assert_eq!(error.and_then(|error| error.limit()), Some(Limit::Nesting));
            Ok(())
        }
    )*};
}

same_calls! {
    sub: "iszero (pred 1)", "pred 1", "Bool", "true";
    fj: "(Object) (Object) new Object()", "(Object) new Object()", "Object", "new Object()";
    dot: "let x = (3 : Nat) in x", "(3 : Nat)", "Nat", "3";
}

#[test]
fn a_strategy_reads_back_from_its_name() {
    for strategy in Strategy::all() {
        assert_eq!(strategy.to_string().parse::<Strategy>().ok(), Some(*strategy));
    }
    assert_eq!("nromal".parse::<Strategy>().unwrap_err().help(), Some("did you mean `normal`?"));
}

#[test]
fn a_term_is_checked_against_a_type_as_its_calculus_compares_them() -> Result<()> {
    let check = |session: Session, term, ty| {
        session.check_against(&session.parse(term)?, &session.parse_type(ty)?).map(|checked| checked.ty().to_string())
    };
    assert_eq!(check(sub::session(), "{x=1, y=2}", "{x:Nat}")?, "{x:Nat, y:Nat}");
    assert_eq!(check(stlc::session(), "{x=1, y=2}", "{x:Nat}").unwrap_err().class(), ErrorClass::Type);
    assert_eq!(check(recon::session(), "λx. x", "Nat -> Nat")?, "Nat -> Nat");
    assert_eq!(check(fomega::session(), "0", "λX. X").unwrap_err().class(), ErrorClass::Kind);
    Ok(())
}

#[test]
fn fj_and_dot_check_against_a_type_too() -> Result<()> {
    let mut java = fj::session();
    java.run("class A extends Object { A() { super(); } }");
    assert_eq!(java.check_against(&java.parse("new A()")?, "Object")?.ty(), "A");
    let error = java.check_against(&java.parse("new Object()")?, "A").unwrap_err();
    assert_eq!(error.found().and_then(Evidence::get::<fj::Type>), Some(&"Object".into()));

    let (object, wanted) = (dot::parse("new { z => type A = Nat; a: z.A = 1 }")?, dot::parse_type("{a: Nat}")?);
    assert!(!dot::subtype(dot::session().check_against(&object, &wanted)?.ty(), &wanted)?);
    assert_eq!(dot::session().check_against(&dot::parse("1")?, &wanted).unwrap_err().class(), ErrorClass::Type);
    Ok(())
}

#[test]
fn an_error_at_run_time_points_into_the_text_that_was_run() -> Result<()> {
    let mut session = stlc::session();
    session.run("bad = λn:Nat. head[Nat] (nil[Nat]);");
    let long = "let unrelated = 1 in let other = 2 in bad other";
    for (source, blamed) in [("bad 1", "bad 1"), (long, long), ("succ (head[Nat] nil[Nat])", "head[Nat] nil[Nat]")] {
        let checked = session.check(&session.parse(source)?)?;
        let stepped = checked.steps().find_map(Result::err);
        for error in
            [checked.eval().err(), checked.steps().finish().err(), stepped, session.run(source).remove(0).error]
        {
            assert_eq!(error.and_then(|error| source.get(error.span()?.range())), Some(blamed));
        }
    }

    let mut java = fj::session();
    java.run("class A extends Object { A() { super(); } A bad() { return (A) new Object(); } }");
    let checked = java.check(&java.parse("new A().bad()")?)?;
    for error in [checked.eval().err(), checked.steps().finish().err(), checked.steps().find_map(Result::err)] {
        assert_eq!(error.and_then(|error| error.span()), checked.term().span());
    }
    Ok(())
}

#[test]
fn each_report_comes_with_its_source() -> Result<()> {
    let mut runner = Runner::new("stlc".parse()?).with_loader(|_: &std::path::Path| Ok(b"succ true;".to_vec()));
    let reports = runner.run(&Source::new("main.f", r#"import "lib.f"; 0;"#));
    let blamed = reports.iter().filter(|(_, report)| report.error.is_some()).map(|(source, _)| source.path());
    assert_eq!(blamed.collect::<Vec<_>>(), [std::path::Path::new("lib.f")]);
    Ok(())
}

#[test]
fn kinds_are_read_and_derived() -> Result<()> {
    let session = fomega::session();
    let ty = session.parse_type("λX. X -> X")?;
    assert_eq!(session.kind_of(&ty)?, session.parse_kind("* => *")?);
    assert_eq!(session.derive_kind(&ty)?.rule(), "K-Abs");
    Ok(())
}

#[test]
fn a_span_has_a_position_only_in_a_text_that_it_fits() {
    let position = |start| Span::new(start, start).position("λ\nx");
    assert_eq!([0, 1, 2, 3, 4, 5].map(position), [Some((1, 1)), None, Some((1, 2)), Some((2, 1)), Some((2, 2)), None]);
}
