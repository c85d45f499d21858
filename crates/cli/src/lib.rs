//! The `tapl` command, as a function, so that a calculus of your own gets every subcommand and the REPL.
//!
//! ```no_run
#![doc = include_str!("../examples/pure.rs")]
//! ```

mod arguments;
mod batch;
mod challenge;
mod console;
mod editor;
mod generate;
mod program;
mod repl;
mod systems;
mod test;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tapl::{Format, Mode, Renderer, System};

use crate::arguments::{Call, DeriveFormat, TraceFormat};
use crate::console::Console;
use crate::program::Status;

/// Reads the process's arguments, does what they ask, and gives the exit status. Call it once, as all of `main`.
///
/// The systems in `own` are offered beside the library's, and the first is used where none is chosen.
/// A wrong call, `--help` and `--version` end the process.
pub fn main(own: &[System]) -> ExitCode {
    systems::offer(own);
    let call = Call::parse();
    let mut console = Console::new(match &call {
        Call::Run(batch)
        | Call::Test(test::Test { batch, .. })
        | Call::Translate { batch, .. }
        | Call::Check(batch)
        | Call::Trace { batch, .. }
        | Call::Derive { batch, .. } => batch.settings.width,
        Call::Repl { settings, .. } => settings.width,
        _ => None,
    });
    let mut status = Status::Succeeded;
    match answer(call, &mut console, &mut status).and_then(|()| console.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let _ = writeln!(io::stderr(), "error: {error}");
            status = Status::Unusable;
        }
        _ => {}
    }
    ExitCode::from(status as u8)
}

fn answer(call: Call, console: &mut Console, status: &mut Status) -> io::Result<()> {
    match call {
        Call::Run(batch) => batch::run(&batch, Mode::Run, Format::Text, console, status),
        Call::Check(batch) => batch::run(&batch, Mode::Check, Format::Text, console, status),
        Call::Trace { batch, format } => {
            let format = match format {
                TraceFormat::Text => Format::Text,
                TraceFormat::Graphviz => Format::Graphviz,
                TraceFormat::Json => Format::Json,
            };
            batch::run(&batch, Mode::Trace, format, console, status)
        }
        Call::Derive { batch, format } => {
            let format = match format {
                DeriveFormat::Text => Format::Text,
                DeriveFormat::Latex => Format::Latex,
                DeriveFormat::Html => Format::Html,
                DeriveFormat::Json => Format::Json,
            };
            batch::run(&batch, Mode::Derive, format, console, status)
        }
        Call::Test(test) => test::run(&test, console, status),
        Call::Translate { batch, to } => batch::translate(&batch, to, console, status),
        Call::Generate { choice, count, json } => generate::run(&choice, count, json, console, status),
        Call::Challenge(trial) => challenge::run(&trial, console, status),
        Call::Repl { file, settings } => repl::run(file.as_deref(), settings, console, status),
        Call::Systems { json } => {
            console.print(&Renderer::new(if json { Format::Json } else { Format::Text }).systems(&systems::all()))
        }
        Call::Completions { shell } => {
            let mut script = Vec::new();
            let called =
                systems::default().and_then(|_| Some(std::env::current_exe().ok()?.file_stem()?.to_str()?.to_owned()));
            clap_complete::generate(shell, &mut Call::command(), called.as_deref().unwrap_or("tapl"), &mut script);
            console.print(&String::from_utf8_lossy(&script))
        }
    }
}
