//! Running a file of commands, as every system does it: text goes in, and reports of text come out.

use std::ops::{ControlFlow, Range};

use crate::language::Aspect;
use crate::{Derivation, Ending, Error, ErrorClass, Limits, Name, Span, Warning};

/// A system with its definitions so far and its limits, which runs commands from source text.
pub trait Interpreter: Send {
    /// Runs the command that starts at or after `*offset` in `source`, and moves the offset past it.
    ///
    /// It gives one report, or none at the end of the source. In Featherweight Java it gives one
    /// for each class of a group that is checked together. In [`Mode::Trace`], `watch` gets each
    /// term as it is reached, and may stop the run.
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report>;

    /// The names that are defined, to complete a word with.
    fn names(&self) -> Vec<Name>;

    /// Sets the limits on each command from here on.
    fn set_limits(&mut self, limits: Limits);

    /// Whether a text means the same as an answer that was just reported. By default, whether it is the same text.
    ///
    /// # Errors
    /// If `theirs` cannot be read, or a limit is hit.
    fn agrees(&self, _aspect: Aspect, ours: &str, theirs: &str) -> crate::Result<bool> {
        Ok(ours == theirs)
    }

    /// Runs every command of a source, and reports on each. One that fails binds nothing, and the rest still run.
    ///
    /// An `import` is an error here, and the frames of a trace are dropped.
    fn run_all(&mut self, source: &str, options: &Options) -> Vec<Report> {
        let mut offset = 0;
        let next = || self.run_next(source, &mut offset, options, &mut |_| ControlFlow::Continue(()));
        let mut reports: Vec<_> =
            std::iter::repeat_with(next).take_while(|batch| !batch.is_empty()).flatten().collect();
        for report in &mut reports {
            if let Some(path) = report.import.take() {
                let error = Error::new(ErrorClass::Scope, format!("cannot import `{path}` without a loader"));
                report.error = Some(error.at(report.span));
            }
        }
        reports
    }
}

/// What gets each [`Frame`] of a trace.
pub type Watch<'a> = dyn FnMut(Frame) -> ControlFlow<()> + 'a;

/// What to do with each command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Check and evaluate.
    #[default]
    Run,
    /// Check only.
    Check,
    /// Check, and evaluate each term step by step.
    Trace,
    /// Check only, and record derivations.
    Derive,
}

/// How to run commands.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What to do with each command.
    pub mode: Mode,
    /// Whether to print the book's symbols, such as `λ` and `→`.
    pub unicode: bool,
    /// The width to lay values and types out in. Without one, each is a single line.
    pub width: Option<usize>,
}

impl Options {
    /// [`Mode::Run`], with each result on one line in ASCII.
    pub fn new() -> Self {
        Self::default()
    }

    /// These options with another mode.
    #[must_use]
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }
}

/// What came of one command. The fields that do not apply are empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The command's text.
    pub span: Span,
    /// The name that it binds. Opening a package binds two: this is the term's.
    pub name: Option<String>,
    /// The value of a term, or the answer to a question.
    pub value: Option<String>,
    /// What the term is that evaluation ended on.
    pub ending: Option<Ending>,
    /// The type of a term or a definition, or a join or meet.
    pub ty: Option<String>,
    /// The kind of a type.
    pub kind: Option<String>,
    /// In `coc`, the least corner of the λ-cube that the command needs.
    pub corner: Option<String>,
    /// What is doubtful in it.
    pub warnings: Vec<Warning>,
    /// Why it failed. It has then bound nothing.
    pub error: Option<Error>,
    /// Whether the error only follows from another command's, which has a note that tells of it.
    /// Text for a person can leave it out.
    pub is_consequence: bool,
    /// The file that an `import` names. The caller runs it, for an interpreter reads no files.
    pub import: Option<String>,
    /// In [`Mode::Derive`], the derivations of its judgments, up to the premise that fails.
    pub derivations: Vec<Derivation<String>>,
    /// In [`Mode::Derive`] under inference, the equations between types that the rules asked for.
    pub constraints: Vec<(String, String)>,
    /// In [`Mode::Derive`] under inference, each unknown that was solved, with its solution.
    pub solution: Vec<(String, String)>,
}

/// One term of a trace, with the step that it takes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Frame {
    /// How many steps came before it.
    pub index: u64,
    /// The term, on one line.
    pub term: String,
    /// The bytes of `term` that are the redex. The last term has none.
    pub redex: Option<Range<usize>>,
    /// The rules of the step, from the outside in. The last term has none.
    pub rules: Vec<&'static str>,
    /// Each location of the store before the step, with its contents.
    pub store: Vec<(String, String)>,
}
