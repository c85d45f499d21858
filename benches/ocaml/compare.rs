//! Times each program here beside OCaml: `cargo run --release -p tapl-benches`. It needs `ocamlc` and `ocamlopt`.
//!
//! A program of `evaluate/` is set against the bytecode of its twin, and one of `normalize/` against `normalizer.ml`
//! in native code. Both sides must give the answer that the program's last comment has.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tapl::{Runner, Source};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 5;

fn home() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("ocaml")
}

fn programs(folder: &str) -> Result<Vec<Source>> {
    let mut paths = fs::read_dir(home().join(folder))?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "f"));
    paths.sort();
    paths.iter().map(|path| Ok(Source::new(path, fs::read_to_string(path)?))).collect()
}

fn runner(program: &Source) -> Result<Runner> {
    let strategy = program.header("strategy").map(|(name, _)| name.parse()).transpose()?;
    Ok(Runner::with_strategy(program.system()?.ok_or("no system")?, strategy.unwrap_or_default())?)
}

/// Compiles a copy of an OCaml file, so that nothing is written beside it.
fn build(compiler: &str, source: &Path, scratch: &Path) -> Result<PathBuf> {
    let copy = scratch.join(source.file_name().ok_or("no name")?);
    fs::copy(source, &copy)?;
    let status = Command::new(compiler).arg(&copy).arg("-o").arg(copy.with_extension("exe")).status();
    let is_built = status.map_err(|error| format!("cannot run {compiler}: {error}"))?.success();
    if is_built { Ok(copy.with_extension("exe")) } else { Err(format!("{compiler} failed").into()) }
}

/// The seconds that it takes to give the expected answer.
fn timed(expected: &str, answer: impl FnOnce() -> Result<String>) -> Result<f64> {
    let (start, answer) = (Instant::now(), answer()?);
    if answer == expected {
        Ok(start.elapsed().as_secs_f64())
    } else {
        Err(format!("got `{answer}`, not `{expected}`").into())
    }
}

fn median(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    numbers[numbers.len() / 2]
}

/// Prints a row for each program of a folder, and the mean and the worst of their ratios.
fn compare(folder: &str, peer: impl Fn(&Path) -> Result<Command>) -> Result<()> {
    let mut ratios = Vec::new();
    for program in programs(folder)? {
        let (expected, mut peer) =
            (program.text().rsplit("//= ").next().unwrap_or_default().trim(), peer(program.path())?);
        let mut pairs = Vec::new();
        for _ in 0..RUNS {
            let ours =
                || Ok(runner(&program)?.run(&program).pop().and_then(|(_, last)| last.value).unwrap_or_default());
            pairs.push((timed(expected, ours)?, timed(expected, || Ok(String::from_utf8(peer.output()?.stdout)?))?));
        }
        let (ours, theirs) = (median(pairs.iter().map(|it| it.0)), median(pairs.iter().map(|it| it.1)));
        let (name, ratio) = (program.path().file_stem().unwrap_or_default(), median(pairs.iter().map(|(a, b)| a / b)));
        println!("{:12} tapl {ours:.2} s   OCaml {theirs:.2} s   ratio {ratio:.2}", name.to_string_lossy());
        ratios.push(ratio);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("{folder}: geometric mean {mean:.2}, worst {:.2}\n", ratios.into_iter().fold(0.0, f64::max));
    Ok(())
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    compare("evaluate", |program| Ok(Command::new(build("ocamlc", &program.with_extension("ml"), scratch.path())?)))?;
    let normalizer = build("ocamlopt", &home().join("normalizer.ml"), scratch.path())?;
    compare("normalize", |program| {
        // It recurses as deep as the normal form is, and a large nursery spares it scanning that stack.
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -s "$(ulimit -H -s)" && exec "$@""#, "sh"]).arg(&normalizer).arg(program);
        shell.env("OCAMLRUNPARAM", "s=32M");
        Ok(shell)
    })
}

#[test]
fn each_program_checks() -> Result<()> {
    for program in [programs("evaluate")?, programs("normalize")?].concat() {
        let reports = runner(&program)?.with_options(tapl::Options::new().with_mode(tapl::Mode::Check)).run(&program);
        assert!(reports.iter().all(|(_, report)| report.error.is_none()), "{}", program.path().display());
    }
    Ok(())
}
