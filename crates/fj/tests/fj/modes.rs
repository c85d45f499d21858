//! Checking alone, traces and derivations.

use std::ops::ControlFlow;

use tapl_fj::{Frame, Interpreter, Mode, Options, Report};

use crate::{class, zoo};

fn run(source: &str, set: impl FnOnce(&mut Options)) -> (Report, Vec<Frame>) {
    let (mut options, mut frames) = (Options::default(), Vec::new());
    set(&mut options);
    let mut watch = |frame| {
        frames.push(frame);
        ControlFlow::Continue(())
    };
    (zoo().run_next(source, &mut 0, &options, &mut watch).remove(0), frames)
}

fn derivation(source: &str) -> String {
    run(source, |options| options.mode = Mode::Derive).0.derivations.iter().map(ToString::to_string).collect()
}

#[test]
fn checking_does_not_evaluate() {
    let (report, _) = run("(Cat) new Animal()", |options| options.mode = Mode::Check);
    assert_eq!((report.value, report.ty.as_deref()), (None, Some("Cat")));
}

#[test]
fn a_trace_marks_each_redex() {
    let source = "((Cage) new Cage(new Cat())).swap(new Cage(new Cat().young()).guest)";
    let (report, frames) = run(source, |options| options.mode = Mode::Trace);
    let line =
        |frame: &Frame| format!("{} {}", &frame.term[frame.redex.clone().unwrap_or(0..0)], frame.rules.join(" "));
    let expected = [
        "(Cage) new Cage(new Cat()) E-Invk-Recv E-CastNew",
        "new Cat().young() E-Invk-Arg E-Field E-New-Arg E-InvkNew",
        "new Cage(new Kitten()).guest E-Invk-Arg E-ProjNew",
        "new Cage(new Cat()).swap(new Kitten()) E-InvkNew",
        " ",
    ];
    assert_eq!(frames.iter().map(line).collect::<Vec<_>>(), expected);
    assert_eq!(report.value.as_ref(), Some(&frames[4].term));
}

#[test]
fn a_term_is_derived_with_its_subtyping() {
    let expected = "\
|- new Cage(new Kitten()) : Cage  (T-New)
  |- new Kitten() : Kitten  (T-New)
  Kitten <: Animal  (S-Trans)
    Kitten <: Cat  (S-Extends)
    Cat <: Animal  (S-Extends)
";
    assert_eq!(derivation("new Cage(new Kitten())"), expected);
}

#[test]
fn a_class_is_derived_up_to_the_premise_that_fails() {
    let expected = "\
K OK  (T-Class)
  m OK in K  (T-Method)
    override(m, Dog, (Dog) -> Cat)  (Override)
    this:K, d:Dog |- d : Dog  (T-Var)
    Dog <: Cat  <- fails
";
    assert_eq!(derivation(&class("K", "Dog", "Cat m(Dog d) { return d; }")), expected);
    assert_eq!(derivation(&class("K", "Cage", "")), "K OK  (T-Class)  <- fails\n");
    assert!(zoo().derive_class("Cage").unwrap().holds());
}

#[test]
fn a_value_is_laid_out_to_the_width() {
    let (report, _) = run("new Cage(new Kitten())", |options| options.width = Some(18));
    assert_eq!(report.value.unwrap(), "new Cage(\n  new Kitten())");
}
