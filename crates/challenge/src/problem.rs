//! One program, with our answer.

use std::fmt;

use tapl::{Ending, Error, ErrorClass, Mode, Options, Report, Result, Strategy, System, Tree};

use crate::case::{Case, Trees, limits};

/// A program, with the type and value that it has, or the error that it is refused with.
///
/// It displays as its text with those as comments: `//: type`, `//= value`, `//! class` and `//? warning`.
/// A value has its line only if it has one way to be written, and so not if it holds a typed function or a location.
#[derive(Clone)]
pub struct Problem {
    pub(crate) system: System,
    pub(crate) case: Case,
    text: String,
    /// One for each command, of which the last is the term.
    reports: Vec<Report>,
}

pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(crate) fn reports(system: System, text: &str, mode: Mode) -> Vec<Report> {
    system.interpreter(Strategy::Value).map_or(Vec::new(), |mut interpreter| {
        interpreter.set_limits(limits());
        interpreter.run_all(text, &Options::new().with_mode(mode))
    })
}

impl Problem {
    /// Our answer is that to the text, for it is the text that others get.
    pub(crate) fn new(system: System, case: Case, is_well_typed: bool) -> Option<Self> {
        let text = case.text(system)?;
        let reports = reports(system, &text, if is_well_typed { Mode::Run } else { Mode::Check });
        // A normal form of the cube may be an assumption.
        let has_value = reports.last()?.ending == Some(Ending::Value) || matches!(case, Case::Dependent(_));
        let problem = Self { system, case, text, reports };
        let is_wanted = match problem.error() {
            Some(error) => !is_well_typed && matches!(error.class(), ErrorClass::Type | ErrorClass::Kind),
            None => is_well_typed && has_value,
        };
        is_wanted.then_some(problem)
    }

    /// The program, with no comment. It is one term on one line, after its classes in `fj`,
    /// and after its assumptions and definitions in `lf` and `coc`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its type, if it has one.
    pub fn ty(&self) -> Option<&str> {
        self.reports.last()?.ty.as_deref().filter(|_| self.error().is_none())
    }

    /// Its value, if it is well-typed.
    pub fn value(&self) -> Option<&str> {
        self.reports.last()?.value.as_deref()
    }

    /// Why it is ill-typed, if it is.
    pub fn error(&self) -> Option<&Error> {
        self.reports.iter().filter(|report| !report.is_consequence).find_map(|report| report.error.as_ref())
    }

    /// The program as an object of JSON, with the [`Tree`] of its `term`, and its `classes` or `context` if it has any.
    ///
    /// # Errors
    /// If it is too large for a tree.
    pub fn tree(&self) -> Result<Tree> {
        Self::tree_of(Trees { ty: None, ..self.case.trees(&self.text)? }).parse()
    }

    fn tree_of(Trees { declarations, term, ty }: Trees) -> String {
        let before = declarations.map_or(String::new(), |(key, list)| format!(r#""{key}":[{}],"#, list.join(",")));
        let after = ty.map_or(String::new(), |ty| format!(r#","type":{ty}"#));
        format!(r#"{{{before}"term":{term}{after}}}"#)
    }

    /// One line of JSON with all of it, as `tapl generate --json` prints.
    ///
    /// # Errors
    /// If it is too large for a tree.
    pub fn to_json(&self) -> Result<String> {
        let texts = [
            ("system", Some(self.system.name())),
            ("program", Some(self.text.trim_end())),
            ("type", self.ty()),
            ("value", self.value()),
        ];
        let entry = |(key, text): (&str, Option<&str>)| Some(format!(r#""{key}":{}"#, quoted(text?)));
        let mut entries: Vec<_> = texts.into_iter().filter_map(entry).collect();
        entries.extend(
            self.error().map(|error| {
                format!(r#""error":{{"class":"{}","message":{}}}"#, error.class(), quoted(error.message()))
            }),
        );
        Ok(format!(r#"{{{},"tree":{}}}"#, entries.join(","), Self::tree_of(self.case.trees(&self.text)?)))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for report in &self.reports {
            // Each command ends a line.
            let last = report.span.end().saturating_sub(1).max(written);
            let end =
                self.text.get(last..).and_then(|rest| rest.find('\n')).map_or(self.text.len(), |at| last + at + 1);
            out.write_str(&self.text[std::mem::replace(&mut written, end)..end])?;
            match &report.error {
                Some(error) => writeln!(out, "//! {}", error.class())?,
                None => report.warnings.iter().try_for_each(|it| writeln!(out, "//? {}", it.message()))?,
            }
        }
        self.ty().iter().try_for_each(|ty| writeln!(out, "//: {ty}"))?;
        self.value().filter(|value| self.case.is_plain_value(value)).iter().try_for_each(|it| writeln!(out, "//= {it}"))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "// system: {}\n{self}", self.system)
    }
}
