//! Each translation of each example gives the example's numbers and booleans.

use tapl::translate::{Target, Translator};
use tapl::{FileLoader, Interpreter, Options, Report, Runner, Source, Strategy, System};

use crate::examples;

/// The reports of a file's own commands.
fn run(source: &Source, system: System) -> Vec<Report> {
    let strategy = source.header("strategy").map_or(Strategy::Value, |(name, _)| name.parse().unwrap());
    let reports = Runner::with_strategy(system, strategy).unwrap().with_loader(FileLoader).run(source);
    reports.into_iter().filter(|(from, _)| from.path() == source.path()).map(|(_, report)| report).collect()
}

fn answers(reports: Vec<Report>) -> Vec<String> {
    let is_answer = |value: &String| value.parse::<u64>().is_ok() || value.parse::<bool>().is_ok();
    reports.into_iter().filter_map(|report| report.value).filter(is_answer).collect()
}

#[test]
fn the_commands_that_translate_keep_their_answers() {
    let mut compared = 0;
    for (source, system) in examples() {
        for &target in Target::all() {
            let start = |calculus| Translator::new(calculus, target).ok();
            let Some(mut translator) = system.calculus().and_then(start) else { continue };
            let reports = translator.run_all(source.text(), &Options::default());
            let kept = reports.iter().filter(|report| report.error.is_none());
            let kept: String = kept.map(|report| &source.text()[report.span.range()]).collect();
            let expected = answers(run(&Source::new("kept", kept), system));

            let output = Source::new("output", translator.finish().unwrap());
            let reports = run(&output, output.system().unwrap().unwrap());
            let context = format!("{} by {target}:\n{}", source.path().display(), output.text());
            for error in reports.iter().filter_map(|report| report.error.as_ref()) {
                assert_eq!(error.class(), tapl::ErrorClass::Runtime, "{error} in {context}");
            }
            assert_eq!(answers(reports), expected, "{context}");
            compared += expected.len();
        }
    }
    assert!(compared >= 50, "{compared}");
}
