//! Systems that are put together by name.

use tapl::{Calculus, ErrorClass, Extension, Runner, Source, System};
use tapl_testkit::{Generator, laws};

fn names() -> impl Iterator<Item = &'static str> {
    System::all().iter().map(|system| system.name()).chain(Extension::all().iter().map(|extension| extension.name()))
}

fn system(name: &str) -> System {
    name.parse().unwrap()
}

/// Each system that is two names, and is not in the catalog.
fn allowed() -> Vec<System> {
    let mut found = Vec::new();
    for both in names().flat_map(|one| names().filter_map(move |other| format!("{one}+{other}").parse().ok())) {
        found.extend((!found.contains(&both) && !System::all().contains(&both)).then_some(both));
    }
    assert!(found.contains(&system("system-f+isorec")));
    found
}

fn generator(system: System) -> Generator {
    let generator = Generator::new(system.calculus().unwrap());
    match system.name().starts_with("linear") {
        // Only the generator in `tapl-challenge` splits contexts, and has pairs without projections.
        true => generator.without([tapl::Feature::Records]).omitting(["un", "aff", "rel", "lin", "split"]),
        false => generator,
    }
}

#[test]
fn each_obeys_the_laws() {
    // So few cases need not use every form, which `laws::check` may insist on.
    for system in allowed() {
        println!("{system}");
        tapl_testkit::Runner::new(4).check(&generator(system).programs(), laws::of_programs);
    }
}

#[test]
#[ignore = "takes minutes"]
fn each_obeys_the_laws_at_length() {
    let check = |system| laws::check(&generator(system), tapl_testkit::Runner::new(100));
    let fails = |system: &System| std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(*system))).is_err();
    assert_eq!(allowed().into_iter().filter(fails).collect::<Vec<_>>(), []);
}

#[test]
fn the_join_of_two_recursive_types_is_their_union() {
    let source = Source::new("join.f", ":join Rec X. Nat, Rec X. Nat + X");
    let reports = Runner::new(system("intersection+isorec-sub")).run(&source);
    assert_eq!(reports[0].1.ty.as_deref(), Some(r"(Rec X. Nat) \/ (Rec X. Nat + X)"));
}

#[test]
fn order_and_repeats_do_not_matter() {
    for (one, other) in names().flat_map(|one| names().map(move |other| (one, other))) {
        let both = format!("{one}+{other}").parse::<System>().ok();
        assert_eq!(both, format!("{other} + {one}+{other}").parse().ok());
        // Its name reads back, and to the very same layers.
        let layers = |system: System| system.calculus().map(|calculus| calculus.layers().as_ptr());
        assert_eq!(both.map(layers), both.map(|both| layers(system(both.name()))), "{one}+{other}");
    }
}

#[test]
fn a_combination_that_has_a_name_goes_by_it() {
    let names = [
        ("stlc+sub", "sub"),
        ("arith+untyped", "untyped"),
        ("sub+isorec", "isorec-sub"),
        ("fullpoly+sub", "fsub"),
        ("fsub+fsub-full", "fsub-full"),
        ("lambda-omega+system-f", "fomega"),
        ("lambda-omega+sub", "fomega-sub"),
        ("objects+fsub", "objects"),
        ("fj+fj", "fj"),
        ("match+sub+arithmetic+isorec", "isorec-sub+arithmetic+match"),
        ("system-f+isorec+sub", "isorec-sub+fsub"),
    ];
    for (written, name) in names {
        assert_eq!(system(written).name(), name);
    }
}

#[test]
fn a_refusal_gives_its_reason() {
    let refusals = [
        ("recon+sub", "inequalities"),
        ("intersection+recon", "`recon` cannot be combined with `intersection`"),
        ("system-f+recon", "undecidable"),
        ("isorec-sub+equirec", "two meanings"),
        ("fomega+equirec", "unsound"),
        ("stlc+untyped", "no annotation"),
        ("sub+system-f+intersection", "union"),
        ("control+linear", "unsound: a throw"),
        ("linear+system-f", "unsound: a projection"),
        ("linear+match", "builds on the forms of `stlc`"),
        ("stlc+dot", "syntax tree"),
        ("untyped+match", "builds on the forms of `stlc`"),
        ("arithmetic+fj", "builds on the forms of `arith`"),
    ];
    for (name, reason) in refusals {
        let error = name.parse::<System>().unwrap_err();
        assert!(error.class() == ErrorClass::Unsupported && error.message().contains(reason), "{name}: {error}");
    }
    assert_eq!("stlc+isorc".parse::<System>().unwrap_err().help(), Some("did you mean `isorec`?"));
    assert_eq!("match".parse::<System>().unwrap_err().help(), Some("add it to one, as in `stlc+match`"));
    assert!("stlc+".parse::<System>().is_err());
}

/// What is refused is put together by hand, to see that the reason still holds.
#[test]
fn the_reasons_are_true() {
    use tapl::objects::layers::*;
    use tapl::recon::layers::Recon;
    let last = |base: &str, more: &[&'static dyn tapl::Layer], program: &str| {
        let layers = [system(base).calculus().unwrap().layers(), more].concat().leak();
        let limits = tapl::Limits::new().with(tapl::Limit::Checking, 20_000);
        let mut runner = Runner::new(System::new(Calculus::new("refused", layers))).with_limits(limits);
        runner.run(&Source::new("", program)).pop().unwrap().1
    };
    let answer = |base, more: &[_], question| last(base, more, question).value.unwrap();
    let folded = last("equirec", &[&IsoRec], "fold [Rec X. Bool] true");
    assert_eq!(folded.error.unwrap().rule(), Some("T-Fld"));
    assert_eq!(answer("intersection", &[&EquiRec], r":sub Top <: Rec X. X /\ X"), "true");
    assert_eq!(answer("equirec", &[&Operators], ":equiv Nat == Rec X. (λY. Y) X"), "true");
    let endless =
        last("equirec", &[&SystemF], ":equiv All Z. Rec X. All Y. {Z, X} == All Z. All Y. Rec X. {Z, All Y. X}");
    assert_eq!(endless.error.unwrap().class(), ErrorClass::Limit);
    assert_eq!(answer("fsub", &[&Intersections], r"X <: Nat \/ Bool; :sub X <: Nat \/ Bool"), "false");
    assert_eq!(answer("linear", &[&Stlc], "(λp:{lin Nat, Nat}. p.2) {lin 1, 2}"), "2");
    let dropped = "letcc[Nat] k in (λn:lin Nat. lin λm:Nat. succ n) (lin 1) (throw[Nat] 7 to k)";
    assert_eq!(answer("linear", &[&tapl::control::layers::Control], dropped), "7");
    let escaped = last("isorec", &[&Recon], ":type λa:A. λf:Rec X. A -> X. f as Rec X. X -> X");
    assert!(escaped.ty.unwrap().starts_with("#0 -> "), "the type of `a` is a variable that nothing binds");
}

#[test]
fn a_layer_that_wraps_the_others_wraps_an_extension_too() {
    let run = |program| Runner::new(system("arithmetic+linear")).run(&Source::new("", program)).remove(0).1;
    assert_eq!(run("let n = rel 3 in n * n + lin 1").value.unwrap(), "10");
    assert_eq!(run("let n = lin 3 in n * n").error.unwrap().message(), "`n` is `lin`, but is used twice");
}

#[test]
fn a_system_of_ones_own_is_no_other_for_having_its_name() {
    let own = System::new(Calculus::new("untyped", tapl::stlc::CALCULUS.layers()));
    assert_ne!(own, system("untyped"));
    assert!(Runner::with_strategy(own, tapl::Strategy::Name).is_err());
}
