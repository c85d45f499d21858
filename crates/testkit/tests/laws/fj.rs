//! The laws of Featherweight Java, and that its generated programs put them to work.

use std::collections::BTreeSet;

use tapl_fj::{ErrorClass, Program};
use tapl_testkit::fj::{Case, laws, near_misses, programs};
use tapl_testkit::{Generated, Runner, Tape};

const CASES: u32 = 150;

macro_rules! laws {
    ($($law:ident),*) => {
        $(#[test]
        fn $law() {
            Runner::new(CASES).check(&programs(), |case| laws::$law(case.program()));
        })*

        #[test]
        fn a_near_miss_that_checks_obeys_the_laws() {
            Runner::new(2 * CASES).check(&near_misses(), |case| {
                if tapl_fj::check(case.program()).is_ok() {
                    $(laws::$law(case.program())?;)*
                }
                Ok(())
            });
        }
    };
}

laws!(
    progress,
    preservation,
    uses,
    determinism,
    weakening,
    substitution,
    subtyping,
    inheritance,
    eval_agrees,
    print_then_parse
);

fn sample(cases: Generated<Case>) -> Vec<Program> {
    (0..300).map(|seed| cases.read(&mut Tape::seeded(seed)).program().clone()).collect()
}

#[test]
fn every_rule_is_exercised_and_most_terms_take_several_steps() {
    let (mut rules, mut busy, mut failing, mut calling) = (BTreeSet::new(), 0, 0, 0);
    let programs = sample(programs());
    for program in &programs {
        let checked = tapl_fj::check(program).unwrap();
        let classes = program.classes().iter().map(|class| checked.session().derive_class(class.name()));
        for derivation in classes.chain([tapl_fj::derive(program)]) {
            rules.extend(derivation.unwrap().walk().map(|(_, inference)| inference.rule()));
        }
        let steps: Vec<_> = checked.steps().take(200).flatten().collect();
        rules.extend(steps.iter().flat_map(|step| step.rules()));
        busy += usize::from(steps.len() >= 3);
        calling += usize::from(steps.iter().any(|step| step.rules().contains(&"E-InvkNew")));
        failing += usize::from(checked.eval().is_err_and(|error| error.class() == ErrorClass::Runtime));
    }
    let all = "T-Var T-Field T-Invk T-New T-UCast T-DCast T-SCast T-Method T-Class Override S-Refl S-Extends S-Trans
        E-ProjNew E-InvkNew E-CastNew E-Field E-Invk-Recv E-Invk-Arg E-New-Arg E-Cast";
    assert_eq!(rules, all.split_whitespace().collect());
    let count = programs.len();
    assert!(busy > count * 2 / 3 && calling > count / 2, "{busy} take three steps, and {calling} call a method");
    assert!((count / 50..count / 3).contains(&failing), "{failing} end at a cast that fails");
}

#[test]
fn near_misses_break_each_rule_that_has_a_class_to_get_wrong() {
    let errors: Vec<_> = sample(near_misses()).iter().filter_map(|program| tapl_fj::check(program).err()).collect();
    let rules: BTreeSet<_> = errors.iter().filter_map(tapl_fj::Error::rule).collect();
    assert_eq!(rules, ["T-Class", "T-Field", "T-Invk", "T-Method", "T-New"].into());
    assert!((60..270).contains(&errors.len()), "{} are refused", errors.len());
}

#[test]
fn a_failure_shrinks_to_a_small_file() {
    let found = Runner::exactly(CASES).find(&programs(), |case| Ok(tapl_fj::eval(case.program()).map(drop)?));
    let file = format!("{:?}", found.expect("some cast fails").case());
    assert_eq!(tapl_fj::session().run(&file).pop().unwrap().error.unwrap().class(), ErrorClass::Runtime);
    assert!(file.len() < 600, "{file}");
}
