//! The subcommand `generate`, and the flags that choose programs.

use std::io;

use clap::Args;
use tapl::{Error, ErrorClass, System};
use tapl_challenge::Problems;

use crate::arguments::SystemName;
use crate::console::Console;
use crate::program::Status;
use crate::systems;

/// Which programs to make.
#[derive(Debug, Args)]
pub(crate) struct Choice {
    /// The calculus, such as `stlc` or `system-f+isorec`; `tapl systems` lists them
    #[arg(short, long, value_parser = SystemName, hide_possible_values = true)]
    system: Option<System>,
    /// The same seed gives the same programs
    #[arg(long, value_name = "K", default_value_t = 0)]
    seed: u64,
    /// The nodes to aim at in a program [default: about 50]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    size: Option<u16>,
    /// Only ill-typed programs
    #[arg(long)]
    pub(crate) ill_typed: bool,
    /// Only these features and forms, such as `functions,records`; a wrong name lists them
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out these features and forms
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    without: Vec<String>,
}

impl Choice {
    pub(crate) fn system(&self) -> tapl::Result<System> {
        self.system.or_else(systems::default).ok_or_else(|| {
            let error = Error::new(ErrorClass::Scope, "no system is chosen");
            error.with_help("pass `--system NAME`; `tapl systems` lists the names")
        })
    }

    pub(crate) fn problems(&self) -> tapl::Result<Problems> {
        let mut problems = Problems::new(self.system()?)?.with_seed(self.seed);
        if let Some(size) = self.size {
            problems = problems.with_size(size.into());
        }
        if !self.only.is_empty() {
            problems = problems.only(self.only.iter().map(|name| name.trim()))?;
        }
        if !self.without.is_empty() {
            problems = problems.without(self.without.iter().map(|name| name.trim()))?;
        }
        if self.ill_typed { problems.ill_typed() } else { Ok(problems) }
    }
}

/// Reports a call that cannot be carried out.
pub(crate) fn refuse(error: &Error, console: &mut Console, status: &mut Status) -> io::Result<()> {
    *status = Status::Unusable;
    console.complain(None, error)
}

pub(crate) fn run(
    choice: &Choice,
    count: u64,
    json: bool,
    console: &mut Console,
    status: &mut Status,
) -> io::Result<()> {
    let (system, problems) = match choice.problems().and_then(|problems| Ok((choice.system()?, problems))) {
        Ok((system, problems)) => (system, if choice.ill_typed { problems } else { problems.well_typed() }),
        Err(error) => return refuse(&error, console, status),
    };
    for number in 0..count {
        let text = problems.get(number).and_then(|problem| match (json, number) {
            (true, _) => Ok(problem.to_json()? + "\n"),
            (_, 0) => Ok(format!("// system: {system}\n{problem}")),
            _ => Ok(format!("// ----\n{problem}")),
        });
        match text {
            Ok(text) => console.print(&text)?,
            Err(error) => return refuse(&error, console, status),
        }
    }
    Ok(())
}
