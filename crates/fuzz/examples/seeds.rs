//! Writes generated programs into the folder that is named, as seeds for each fuzz target.
//! Its test is the quick fuzzer: it runs each target on seeded mutations of such programs.

use std::path::PathBuf;
use std::{env, fs, io};

use tapl::System;
use tapl::dependent::Pts;
use tapl_testkit::{Generator, Tape, dependent, dot, fj};

/// So many programs for each target, by its name. Those for `lambda` go round its systems.
fn seeds(count: u64) -> [(&'static str, Vec<String>); 4] {
    let calculi = System::all().iter().filter_map(|system| system.calculus());
    let generators: Vec<_> = calculi.map(|calculus| Generator::new(calculus).programs()).collect();
    let corners = [Pts::LF, Pts::COC].map(dependent::terms);
    let tapes = || (0..count).map(Tape::seeded);
    let lambda =
        tapes().zip(generators.iter().cycle()).map(|(mut tape, programs)| format!("{:?}", programs.read(&mut tape)));
    [
        ("lambda", lambda.collect()),
        ("fj", tapes().map(|mut tape| format!("{:?}", fj::programs().read(&mut tape))).collect()),
        ("dot", tapes().map(|mut tape| format!("{:?}", dot::programs().read(&mut tape))).collect()),
        (
            "dependent",
            tapes()
                .zip(corners.iter().cycle())
                .take(count as usize / 6)
                .map(|(mut tape, terms)| format!("{:?}", terms.read(&mut tape)))
                .collect(),
        ),
    ]
}

fn main() -> io::Result<()> {
    let corpus = PathBuf::from(env::args_os().nth(1).ok_or_else(|| io::Error::other("name a folder for the seeds"))?);
    for (target, programs) in seeds(360) {
        fs::create_dir_all(corpus.join(target))?;
        for (number, program) in programs.iter().enumerate() {
            fs::write(corpus.join(target).join(format!("seed-{number}")), program)?;
        }
    }
    Ok(())
}

#[test]
fn the_targets_find_no_fault_in_mutated_programs() {
    let mut tape = Tape::seeded(0);
    for (target, (_, programs)) in
        [tapl_fuzz::lambda, tapl_fuzz::fj, tapl_fuzz::dot, tapl_fuzz::dependent].into_iter().zip(seeds(54))
    {
        for program in &programs {
            let mut bytes = program.clone().into_bytes();
            for _ in 0..5 {
                target(&bytes);
                // Replaces a few bytes by nothing, by any byte, or by a piece of another program.
                let donor = programs[tape.choose(programs.len())].as_bytes();
                let (at, from) = (tape.choose(bytes.len()), tape.choose(donor.len()));
                let piece = match tape.choose(4) {
                    0 => Vec::new(),
                    1 => vec![tape.choose(256) as u8],
                    _ => donor[from..].iter().take(tape.choose(24)).copied().collect(),
                };
                bytes.splice(at..bytes.len().min(at + tape.choose(8)), piece);
            }
        }
    }
}
