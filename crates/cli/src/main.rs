//! The `tapl` command. It reads files and presents what the `tapl` library makes of them.

mod arguments;
mod batch;
mod console;
mod editor;
mod program;
mod repl;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tapl::{Format, Mode, System};

use crate::arguments::{Call, DeriveFormat, TraceFormat};
use crate::console::Console;
use crate::program::Status;

fn main() -> ExitCode {
    let call = Call::parse();
    let mut console = Console::new(match &call {
        Call::Run(batch)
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
        Call::Translate { batch, to } => batch::translate(&batch, to, console, status),
        Call::Repl { file, settings } => repl::run(file.as_deref(), settings, console, status),
        Call::Systems => console.print(&systems()),
        Call::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Call::command(), "tapl", &mut script);
            console.print(&String::from_utf8_lossy(&script))
        }
    }
}

/// The table of systems.
fn systems() -> String {
    let row = |name: &str, chapters: &str, package: &str, summary: &str| {
        format!("{name:14}{chapters:10}{package:17}{summary}\n")
    };
    let mut table = row("SYSTEM", "CHAPTERS", "CRATE", "WHAT IT ADDS");
    for system in System::all() {
        table += &row(system.name(), system.chapters(), system.package(), system.summary());
        let extends: Vec<_> = system.extends().map(System::name).collect();
        for (what, names) in [("extends", &extends[..]), ("also called", system.aliases())] {
            if !names.is_empty() {
                table += &row("", "", "", &format!("  {what} {}", names.join(", ")));
            }
        }
    }
    table
}
