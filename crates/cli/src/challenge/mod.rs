//! The subcommand `challenge`: gives each program to a command as a file, and tells what comes of it.

mod family;
mod process;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum, ValueHint};
use tapl::{Error, ErrorClass, Monitor};
use tapl_challenge::{Answer, Challenge, Problem};

use self::family::Family;
use crate::console::Console;
use crate::generate::{Choice, refuse};
use crate::program::Status;

/// The signals that end the test.
#[cfg(unix)]
const SIGNALS: [i32; 4] = {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    [SIGHUP, SIGINT, SIGQUIT, SIGTERM]
};
#[cfg(not(unix))]
const SIGNALS: &[i32] = signal_hook::consts::TERM_SIGNALS;

const TICK: Duration = Duration::from_millis(50);

/// How long a signal waits for the program in hand to be generated or shrunk.
const GRACE: Duration = Duration::from_secs(3);

/// How often progress is told where there is no terminal to redraw it on.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Debug, Args)]
pub(crate) struct Trial {
    #[command(flatten)]
    choice: Choice,
    /// Only well-typed programs
    #[arg(long, conflicts_with = "ill_typed")]
    well_typed: bool,
    /// How many programs to try
    #[arg(short = 'n', long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// Give the checker each program as a tree in JSON, and not as text
    #[arg(long, visible_alias = "tree")]
    json: bool,
    /// Compare what the checker prints too; with `type,value` it prints `VALUE : TYPE`
    #[arg(long, value_name = "WHAT", value_enum, value_delimiter = ',')]
    compare: Vec<Printed>,
    /// Seconds for one program, after which the checker counts as hanging
    #[arg(long, value_name = "SECONDS", value_parser = crate::arguments::seconds, default_value = "5")]
    timeout: Duration,
    /// How many programs to try at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    /// The checker and its arguments, to which a file's path is added. Exit status 0 accepts the program
    #[arg(last = true, required = true, value_name = "COMMAND", value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Printed {
    Type,
    Value,
}

impl Trial {
    fn challenge(&self, monitor: &Monitor) -> tapl::Result<Challenge> {
        let problems = self.choice.problems()?;
        let problems = if self.well_typed { problems.well_typed() } else { problems };
        let mut challenge = Challenge::new(problems).with_count(self.count).with_monitor(monitor);
        if let Some(jobs) = self.jobs {
            challenge = challenge.with_jobs(jobs.into());
        }
        if self.compare.contains(&Printed::Value) {
            challenge = challenge.comparing_values();
        }
        if self.compare.contains(&Printed::Type) { challenge.comparing_types() } else { Ok(challenge) }
    }
}

/// The command, as the library's checker.
struct Checker<'a> {
    trial: &'a Trial,
    folder: &'a Path,
    family: Family,
    monitor: Monitor,
    /// How many programs it has been given, and how many of them are ill-typed.
    runs: [AtomicU64; 2],
    is_shrinking: AtomicBool,
    /// Why the command could not be run, which is no answer of its.
    failure: OnceLock<Error>,
}

impl Checker<'_> {
    fn answer(&self, problem: &Problem) -> Answer {
        let answer = self.try_to_answer(problem).unwrap_or_else(|error| {
            let _ = self.failure.set(error);
            self.monitor.cancel();
            Answer::Hung
        });
        self.runs[0].fetch_add(1, Relaxed);
        self.runs[1].fetch_add(problem.error().is_some().into(), Relaxed);
        answer
    }

    fn try_to_answer(&self, problem: &Problem) -> tapl::Result<Answer> {
        let Trial { json, command, timeout, choice, .. } = self.trial;
        let (text, suffix) = match json {
            true => (format!("{}\n", problem.tree()?), ".json"),
            false => (problem.text().into(), if choice.system()?.name() == "fj" { ".fj" } else { ".f" }),
        };
        let path = tempfile::Builder::new().prefix("program").suffix(suffix).tempfile_in(self.folder);
        let path = path.and_then(|mut file| file.write_all(text.as_bytes()).map(|()| file.into_temp_path()));
        let path = path.map_err(|error| Error::new(ErrorClass::Scope, format!("cannot write a program: {error}")))?;
        process::run(command, &path, *timeout, &self.family, &self.monitor).map_err(|error| {
            let name = command[0].to_string_lossy();
            let refusal = |why: &str| Error::new(ErrorClass::Scope, format!("cannot run `{name}`: {why}"));
            match error.kind() {
                io::ErrorKind::NotFound if Path::new(&*name).is_file() && !name.contains('/') => {
                    refusal("it is not on the PATH").with_help(format!("write `./{name}`"))
                }
                io::ErrorKind::NotFound if Path::new(&*name).is_file() => refusal("its interpreter is missing"),
                io::ErrorKind::NotFound if name.contains(' ') => {
                    refusal("there is no such program").with_help("no shell is used, so give each word by itself")
                }
                io::ErrorKind::NotFound => refusal("there is no such program"),
                _ => refusal(&error.to_string()),
            }
        })
    }

    fn progress(&self) -> String {
        let runs = self.runs[0].load(Relaxed);
        match self.is_shrinking.load(Relaxed) {
            true => format!("shrinking a program that the checker gets wrong, {runs} tried"),
            false => format!("{runs} of {} programs", self.trial.count),
        }
    }

    /// Shows progress and hears signals, until the sender is dropped.
    fn watch(&self, done: &mpsc::Receiver<()>, signal: &AtomicUsize, show: Option<impl Fn(String)>) {
        let (mut logged, mut stopped) = (Instant::now(), None);
        while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if signal.load(Relaxed) != 0 {
                self.monitor.cancel();
                if stopped.get_or_insert_with(Instant::now).elapsed() > GRACE {
                    self.family.end_all();
                    let _ = std::fs::remove_dir_all(self.folder);
                    die_of(signal);
                }
            } else if let Some(show) = &show {
                show(self.progress());
            } else if logged.elapsed() > LOG_INTERVAL {
                let _ = writeln!(io::stderr(), "{}", self.progress());
                logged = Instant::now();
            }
        }
    }
}

/// Ends this process as the signal would have, if one has come.
fn die_of(signal: &AtomicUsize) {
    if let signal @ 1.. = signal.load(Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}

pub(crate) fn run(trial: &Trial, console: &mut Console, status: &mut Status) -> io::Result<()> {
    let (monitor, signal) = (console.monitor().clone(), Arc::new(AtomicUsize::new(0)));
    let challenge = match trial.challenge(&monitor) {
        Ok(challenge) => challenge,
        Err(error) => return refuse(&error, console, status),
    };
    for number in SIGNALS.iter().copied() {
        signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
    }
    let folder = tempfile::Builder::new().prefix("tapl-challenge-").tempdir()?;
    let (family, runs, is_shrinking, failure) = (Family::new(), Default::default(), false.into(), OnceLock::new());
    let checker = Checker { trial, folder: folder.path(), family, monitor, runs, is_shrinking, failure };
    console.set_running(true);
    let found = thread::scope(|scope| {
        let ((_running, done), show, checker, signal) = (mpsc::channel(), console.activity(), &checker, &*signal);
        thread::Builder::new().spawn_scoped(scope, move || checker.watch(&done, signal, show))?;
        let found = challenge.find(|problem| checker.answer(problem));
        io::Result::Ok(found.map(|found| {
            let finding = found?;
            checker.is_shrinking.store(true, Relaxed);
            checker.runs[0].store(0, Relaxed);
            Some(challenge.shrink(finding, |problem| checker.answer(problem)))
        }))
    });
    console.set_running(false);
    checker.family.end_all();
    let (failure, [all, ill]) = (checker.failure.into_inner(), checker.runs.map(AtomicU64::into_inner));
    drop(folder);
    let told = match (found?, failure) {
        (Ok(Some(finding)), failure) => {
            *status = Status::Failed;
            let tree = finding.problem().tree().ok().filter(|_| trial.json);
            let tree = tree.map_or(String::new(), |tree| format!("\nIts tree is {tree}\n"));
            console
                .print(&format!("{finding}{tree}"))
                .and_then(|()| failure.iter().try_for_each(|it| console.complain(None, it)))
        }
        (_, Some(error)) | (Err(error), _) => refuse(&error, console, status),
        (Ok(None), None) => {
            console.print(&format!("The checker agrees on every program: {} well-typed, {ill} ill-typed.\n", all - ill))
        }
    };
    let told = told.and_then(|()| console.flush());
    die_of(&signal);
    told
}
