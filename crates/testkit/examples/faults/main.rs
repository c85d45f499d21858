//! Plants each fault of `faults.txt` in a copy of the workspace, and sees how soon the generated laws find it.
//!
//! `cargo run -p tapl-testkit --example faults -- [WORD...]` tries those whose system, title or name has one of the words.
//! The copy is built once, with all the faults in it, and a variable of the environment switches one on.

mod hunt;
mod plant;

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{BufReader, Read};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::sync::mpsc::{self, TryRecvError};
use std::time::Duration;

use plant::Fault;

const SEEDS: u64 = 5;

/// A case that takes longer has met a checker that hangs.
const PATIENCE: Duration = Duration::from_secs(10);

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, system, seed, first] = &words[..]
        && flag == "--hunt"
    {
        return hunt::hunt(system, seed.parse()?, first).map(|()| ExitCode::SUCCESS);
    }
    let faults = plant::read(include_str!("faults.txt"))?;
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (faults, stale): (Vec<_>, Vec<_>) = faults.into_iter().partition(|fault| fault.has_a_place(&workspace));
    stale.iter().for_each(|fault| println!("STALE   {}: the source has changed, so mend faults.txt", fault.name));
    let hunter = plant::build(&workspace, &faults)?;
    let is_chosen = |fault: &Fault| {
        words.iter().any(|word| fault.system == word || fault.name.contains(word) || fault.group.contains(word))
    };
    let (mut table, mut missed) = (BTreeMap::<_, Vec<_>>::new(), 0);
    for fault in faults.iter().filter(|fault| words.is_empty() || is_chosen(fault)) {
        let finds: Vec<_> =
            (0..SEEDS).map_while(|seed| run(&hunter, fault, seed).transpose()).collect::<Result<_, _>>()?;
        let Some((cases, how)) = finds.iter().max().filter(|_| finds.len() == SEEDS as usize) else {
            println!("MISSED  {}: {} (seed {})", fault.system, fault.name, finds.len());
            missed += 1;
            continue;
        };
        println!("{cases:6}  {}: {} ({how})", fault.system, fault.name);
        table.entry(fault.group).or_default().push((*cases, fault.name));
    }
    println!("\n| faults in | found | median | most | the slowest |\n|---|---|---|---|---|");
    for (group, mut finds) in table {
        finds.sort_unstable();
        let (count, (most, name)) = (finds.len(), finds[finds.len() - 1]);
        println!("| {group} | {count} | {} | {most} | {name} |", finds[count / 2].0);
    }
    println!("\n{missed} missed, {} stale", stale.len());
    Ok(if missed + stale.len() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The case at which a fault shows, and how.
fn run(hunter: &Path, fault: &Fault, seed: u64) -> Result<Option<(u32, String)>, Box<dyn Error>> {
    let mut command = Command::new(hunter);
    command.args(["--hunt", fault.system, &seed.to_string(), fault.first]).env(plant::SWITCH, fault.name);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let (stdout, (sender, bytes)) = (child.stdout.take().ok_or("no output")?, mpsc::channel());
    std::thread::spawn(move || BufReader::new(stdout).bytes().map_while(Result::ok).try_for_each(|it| sender.send(it)));
    let output: Vec<_> = std::iter::from_fn(|| bytes.recv_timeout(PATIENCE).ok()).collect();
    let (output, has_ended) = (String::from_utf8_lossy(&output), bytes.try_recv() == Err(TryRecvError::Disconnected));
    child.kill().and_then(|()| child.wait())?;
    let (dots, verdict) = output.split_once('\n').unwrap_or((&output, if has_ended { "a crash" } else { "a hang" }));
    Ok(verdict.lines().next().map(|how| (dots.rsplit(',').next().map_or(0, str::len) as u32, how.to_owned())))
}
