//! Puts the laws to generated cases until one fails.

use std::error::Error;
use std::fmt::Debug;
use std::io::Write;

use tapl_core::{Calculus, Strategy};
use tapl_testkit::{Generated, Generator, Runner, Tape, Verdict, dot, fj, laws};

/// A kind of case, and what the laws say of the one that a seed gives, if they fail.
type Trial = (&'static str, Box<dyn Fn(u64) -> Option<String>>);

fn trial<T: Debug + 'static>(kind: &'static str, cases: Generated<T>, law: fn(&T) -> Verdict) -> Trial {
    let trial = Box::new(move |seed| {
        let case = cases.read(&mut Tape::seeded(seed));
        let reason = law(&case).err()?.to_string();
        let law = reason.trim_start_matches("Case failed: ").split(':').next().unwrap_or_default();
        Some(format!("{law}, on {kind}\n{reason:.2000}\n{:.4000}", format!("{case:?}")))
    });
    (kind, trial)
}

fn calculus(name: &str) -> Option<Calculus> {
    let all = [
        tapl_arith::CALCULUS,
        tapl_stlc::CALCULUS,
        tapl_sub::CALCULUS,
        tapl_sub::exceptions::CALCULUS,
        tapl_sub::intersection::CALCULUS,
        tapl_rec::CALCULUS,
        tapl_rec::equirec::CALCULUS,
        tapl_rec::isorec_sub::CALCULUS,
        tapl_rec::equirec_sub::CALCULUS,
        tapl_recon::CALCULUS,
        tapl_system_f::CALCULUS,
        tapl_fsub::CALCULUS,
        tapl_fsub::full::CALCULUS,
        tapl_fomega::lambda_omega::CALCULUS,
        tapl_fomega::CALCULUS,
        tapl_fomega_sub::CALCULUS,
        tapl_objects::CALCULUS,
    ];
    let strategy = name.parse::<Strategy>().map(|strategy| tapl_untyped::with_strategy(strategy).calculus());
    all.into_iter().find(|calculus| calculus.name() == name).or(strategy.ok())
}

/// A checker that follows a cyclic type takes memory fast. Where the system tells how much, this ends the process.
fn watch_memory() {
    const MOST_PAGES: u64 = 100_000;
    let pages = || std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse::<u64>().ok();
    while let Some(pages) = pages() {
        if pages > MOST_PAGES {
            std::process::exit(1);
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

/// Prints a dot for each case, a comma after each kind of case, and then a line for how a law has failed.
pub(crate) fn hunt(system: &str, seed: u64, first: &str) -> Result<(), Box<dyn Error>> {
    std::thread::spawn(watch_memory);
    let mut trials = match system {
        "fj" => vec![
            trial("a program", fj::programs(), |case| fj::laws::all(case.program())),
            trial("a near miss", fj::near_misses(), |case| {
                tapl_fj::check(case.program()).map_or(Ok(()), |_| fj::laws::all(case.program()))
            }),
        ],
        "dot" => vec![
            trial("a program", dot::programs(), |case| dot::laws::safety(case.term())),
            trial("a near miss", dot::near_misses(), |case| {
                tapl_dot::check(case.term()).map_or(Ok(()), |_| dot::laws::safety(case.term()))
            }),
        ],
        _ => {
            let generator = Generator::new(calculus(system).ok_or("no such system")?);
            vec![
                trial("a program", generator.programs(), laws::of_programs),
                trial("a near miss", generator.near_misses(), laws::of_programs),
                trial("a family", generator.families(), laws::of_types),
            ]
        }
    };
    trials.sort_by_key(|(kind, _)| !kind.ends_with(first));
    let mut out = std::io::stdout();
    for (_, trial) in trials {
        for case in 0..u64::from(Runner::new(2_000).cases()) {
            write!(out, ".").and_then(|()| out.flush())?;
            if let Some(report) = trial(seed << 32 | case) {
                return Ok(writeln!(out, "\n{report}")?);
            }
        }
        write!(out, ",")?;
    }
    Ok(writeln!(out)?)
}
