//! A program that a checker gets wrong, and the account of it.

use std::fmt;

use tapl::{Error, Event, Format, Mode, Renderer, Source};

use crate::problem::reports;
use crate::{Answer, Problem};

/// How a checker goes wrong on a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// It refuses a well-typed program.
    Refusal,
    /// It accepts an ill-typed program.
    Acceptance,
    /// It gives another type.
    Type,
    /// It gives another value.
    Value,
    /// What it prints cannot be read as a type or a value.
    Unreadable,
    /// It crashes.
    Crash,
    /// It gives no answer in time.
    Hang,
}

/// A program that a checker gets wrong. It displays as the program, both answers, and our derivation or error.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) problem: Problem,
    pub(crate) answer: Answer,
    pub(crate) fault: Fault,
    /// Why the answer is unreadable, if it is.
    pub(crate) complaint: Option<Error>,
}

impl Finding {
    /// The program.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What is wrong with the checker's answer.
    pub fn fault(&self) -> Fault {
        self.fault
    }
}

/// The first and last lines of what a checker has said, indented, and with nothing that would steer a terminal.
fn excerpt(out: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    const LINES: usize = 10;
    const COLUMNS: usize = 500;
    let count = text.trim().lines().count();
    for (position, line) in text.trim().lines().enumerate() {
        if position < LINES || position + LINES >= count {
            let shown: String = line.replace('\t', "  ").chars().take(COLUMNS).collect();
            let rest = if line.chars().count() > COLUMNS { "…" } else { "" };
            writeln!(out, "  {}{rest}", shown.replace(char::is_control, "\u{fffd}"))?;
        } else if position == LINES {
            writeln!(out, "  …")?;
        }
    }
    if count == 0 { writeln!(out, "  (nothing)") } else { Ok(()) }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { problem, answer, fault, complaint } = self;
        let heading = match fault {
            Fault::Refusal => "refuses this well-typed program",
            Fault::Acceptance => "accepts this ill-typed program",
            Fault::Type => "gives the wrong type to this program",
            Fault::Value => "gives the wrong value to this program",
            Fault::Unreadable => "gives an answer that cannot be read to this program",
            Fault::Crash => "crashes on this program",
            Fault::Hang => "hangs on this program",
        };
        writeln!(out, "The checker {heading}:\n\n{problem:?}")?;
        if let Answer::Accepted(text) | Answer::Refused(text) | Answer::Crashed(text) = answer {
            writeln!(out, "It says:")?;
            excerpt(out, text)?;
            if let Some(error) = complaint {
                writeln!(out, "That cannot be read:")?;
                excerpt(out, error.message())?;
            }
            writeln!(out)?;
        }
        if let (Some(value), Fault::Value) = (problem.value(), fault) {
            writeln!(out, "Its value is {value}\n")?;
        }
        let (source, mut renderer) = (Source::new("program", problem.text()), Renderer::new(Format::Text));
        for mut report in reports(problem.system, problem.text(), Mode::Derive) {
            let diagnostics = renderer.diagnostics(&source, &report);
            // Of what comes before the term, only what fails is of interest.
            if report.name.is_none() || report.error.is_some() {
                report.ty = None;
                let derivation = renderer.event(&source, &Event::Report(report));
                writeln!(out, "{}", format!("{derivation}{diagnostics}").trim_end())?;
            }
        }
        Ok(())
    }
}
