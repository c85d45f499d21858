//! Coq gives our verdicts.

use std::path::Path;
use std::process::Command;

use tapl_dependent::{Interpreter, Limits, Options, Pts};
use tapl_testkit::{Runner, Tape, dependent};
use tapl_translate::CoqTranslator;
use tapl_translate::internal::coq_term;

fn translate(pts: Pts, source: &str) -> String {
    let mut translator = CoqTranslator::new(pts);
    translator.run_all(source, &Options::new());
    translator.finish()
}

/// What Coq says against a file, if anything.
fn objection(text: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Program.v"), text).unwrap();
    let output = Command::new("coqc").arg("Program.v").current_dir(folder.path()).output().expect("Coq is installed");
    let message = String::from_utf8_lossy(&output.stderr);
    let number = message.rsplit(", line ").next().and_then(|rest| rest.split(',').next()?.parse::<usize>().ok());
    let line = number.and_then(|number| text.lines().nth(number - 1)).unwrap_or_default();
    (!output.status.success()).then(|| format!("{line}\n{message}"))
}

/// Names that mean something to Coq, that it cannot read, or that are taken again.
const AWKWARD: &str = "Type : *; fun : Type; α' : Type -> *; fun = lambda (forall _ _1:Type) (pair:α' _1). pair;
    first = Sigma x_1:Type. α' x_1; Type = first; lambda (x:Type) (x:α' x.1). x; :equiv Type == first; :equiv Type == *;";

#[test]
fn a_name_stays_a_name_and_a_failed_command_is_left_out() {
    let text = translate(Pts::LF, &format!("{AWKWARD} bad = * *; good : *; ?;"));
    let lines: Vec<_> = text.lines().skip(4).collect();
    assert_eq!(lines[..3], ["Axiom Type_0 : Prop.", "Axiom fun_1 : Type_0.", "Axiom x_2 : Type_0 -> Prop."]);
    assert_eq!(
        lines[7..],
        ["Check eq_refl : (Type_5) = (first_4).", "Fail Check eq_refl : (Type_5) = (Prop).", "Axiom good_6 : Prop."]
    );
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_the_examples_and_refuses_a_wrong_answer() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tapl/examples");
    for (folder, pts) in [("lf", Pts::LF), ("coc", Pts::COC)] {
        for entry in std::fs::read_dir(examples.join(folder)).unwrap() {
            let text = translate(pts, &std::fs::read_to_string(entry.unwrap().path()).unwrap());
            assert!(text.lines().count() > 14);
            assert_eq!(objection(&text), None);
        }
    }
    let text = translate(Pts::COC, AWKWARD);
    assert_eq!(objection(&text), None);
    assert!(objection(&text.replace("Fail ", "")).is_some());
}

/// Coq checks each term at our type, its normal form, and our answer for its rival. It must refuse a rival that we refuse.
#[test]
#[ignore = "needs Coq"]
fn coq_agrees_on_generated_terms() {
    let runner = Runner::new(1000);
    for pts in [Pts::LF, Pts::COC] {
        let read = |number| dependent::terms(pts).read(&mut Tape::seeded((runner.seed() << 32) + u64::from(number)));
        let (mut source, mut refusals) = (read(0).prelude().to_owned(), String::new());
        for case in (0..runner.cases()).map(read) {
            let (term, rival, session) = (case.term(), case.rival(), case.session());
            let normal = session.eval(term).unwrap();
            source += &format!("{term}; :equiv {term} == {normal}; :equiv {term} == {rival};\n");
            // Coq has every rule of the cube, and types for `□` too.
            let is_beyond_us = |message: &str| message.contains("has no rule") || message.contains("which has no type");
            if session.typecheck(rival).is_err_and(|error| !is_beyond_us(error.message())) {
                refusals += &format!("Fail Check {}.\n", coq_term(rival, &Limits::new()).unwrap());
            }
        }
        let text = translate(pts, &source);
        assert!(text.matches("Check ").count() + refusals.lines().count() > 29 * runner.cases() as usize / 10);
        assert!(refusals.lines().count() > runner.cases() as usize / 10);
        if let Some(objection) = objection(&(text + &refusals)) {
            panic!("{objection}");
        }
    }
}
