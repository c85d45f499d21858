//! Turns what a [`Runner`](crate::Runner) gives into text and documents.

mod diagnostic;
mod graphviz;
mod html;
mod json;
mod latex;
mod listing;
mod parts;
mod tex;
mod text;
mod verdict;

use std::fmt::Display;

use tapl_core::{Derivation, Error, Report};

use crate::{Event, Source};

/// Room for a usual line of output.
const LINE: usize = 128;

/// What a [`Renderer`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Results, traces and derivations, for a terminal.
    #[default]
    Text,
    /// One line of JSON for each command, with all that is known of it.
    Json,
    /// Traces, as one Graphviz graph.
    Graphviz,
    /// Derivations, as a LaTeX document that uses `bussproofs`.
    Latex,
    /// Derivations, as one HTML page that needs no other file.
    Html,
}

/// Writes the events of a run as one document, piece by piece.
///
/// ```
/// use std::ops::ControlFlow;
/// use tapl::{Format, Mode, Renderer, Runner, Source};
///
/// let mut runner = Runner::new("tyarith".parse()?);
/// runner.options_mut().mode = Mode::Derive;
/// let (mut renderer, mut document) = (Renderer::new(Format::Latex), String::new());
/// let _ = runner.stream(&Source::new("zero.f", "iszero 0"), |source, event| {
///     document += &renderer.event(source, &event);
///     ControlFlow::<()>::Continue(())
/// });
/// document += &renderer.finish();
/// assert!(document.contains("T-IsZero") && document.ends_with("\\end{document}\n"));
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Renderer {
    format: Format,
    color: bool,
    width: Option<usize>,
    /// The source whose name goes without saying.
    main: Option<Source>,
    begun: bool,
    /// Whether the current command has had an event before its report.
    traced: bool,
    /// How many nodes of a graph, or parts of derivations, have been numbered.
    numbered: usize,
    /// The rules of the last frame, which label the arrow to the next.
    rules: Vec<&'static str>,
}

impl Renderer {
    /// A renderer with no colour and no limit on the width.
    pub fn new(format: Format) -> Self {
        Self { format, ..Self::default() }
    }

    /// Whether text has ANSI colours.
    #[must_use]
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }

    /// Fits traces, derivations and quoted lines in this many columns.
    #[must_use]
    pub fn width(mut self, columns: impl Into<Option<usize>>) -> Self {
        self.width = columns.into().map(|columns| columns.max(20));
        self
    }

    /// Leaves this source's path out of JSON and headings. Commands from other sources have theirs.
    #[must_use]
    pub fn main_source(mut self, source: &Source) -> Self {
        self.main = Some(source.clone());
        self
    }

    /// The next piece of the document. Text and Graphviz leave errors and warnings to [`diagnostics`](Self::diagnostics).
    pub fn event(&mut self, source: &Source, event: &Event) -> String {
        let mut out = self.begin();
        out.reserve(LINE);
        match (self.format, event) {
            (Format::Text, Event::Frame(frame)) => self.text_frame(&mut out, frame),
            (Format::Text, Event::Graph(graph)) => self.text_graph(&mut out, graph),
            (Format::Text, Event::Report(report)) => self.text_report(&mut out, report),
            (Format::Json, Event::Frame(frame)) => self.json_frame(&mut out, frame),
            (Format::Json, Event::Graph(graph)) => json::graph(&mut out, graph),
            (Format::Json, Event::Report(report)) => self.json_report(&mut out, source, report),
            (Format::Graphviz, Event::Frame(frame)) => self.graphviz_frame(&mut out, frame),
            (Format::Graphviz, Event::Graph(graph)) => self.graphviz_graph(&mut out, graph),
            (Format::Latex, Event::Report(report)) => self.latex_report(&mut out, source, report),
            (Format::Html, Event::Report(report)) => self.html_report(&mut out, source, report),
            _ => {}
        }
        self.traced = !matches!(event, Event::Report(_));
        out
    }

    /// The last piece of the document.
    pub fn finish(mut self) -> String {
        self.begin() + self.ends().1
    }

    /// A whole document with one derivation, such as a session's `derive` gives. Graphviz has no form for it, and gives text.
    ///
    /// ```
    /// use tapl::{Format, Renderer, stlc};
    ///
    /// let derivation = stlc::session().derive(&stlc::parse("λx:Nat. x")?)?;
    /// assert!(Renderer::new(Format::Html).derivation(&derivation).contains("T-Abs"));
    /// # Ok::<(), tapl::Error>(())
    /// ```
    pub fn derivation<J: Display>(mut self, derivation: &Derivation<J>) -> String {
        let Ok(derivation) = derivation.try_map(|judgment| Ok::<_, std::convert::Infallible>(judgment.to_string()));
        if self.format == Format::Graphviz {
            self.format = Format::Text;
        }
        let mut out = self.begin();
        match self.format {
            Format::Text | Format::Graphviz => self.text_derivation(&mut out, &derivation),
            Format::Json => json::derivation(&mut out, &derivation),
            Format::Latex => self.latex_derivation(&mut out, &derivation),
            Format::Html => self.html_derivation(&mut out, &derivation),
        }
        out + &self.finish()
    }

    /// The text of a translated program, as a piece of the document. In JSON it is a line of its own.
    pub fn translation(&self, program: &str) -> String {
        if self.format == Format::Json { json::translation(program) } else { program.into() }
    }

    /// The warnings and the error of a command, each with its place marked, as text in any format.
    pub fn diagnostics(&self, source: &Source, report: &Report) -> String {
        let warnings = report.warnings.iter().map(|warning| self.warning(source, warning));
        let error = report.error.iter().filter(|_| !report.is_consequence);
        warnings.chain(error.map(|error| self.error(source, error))).collect()
    }

    /// An error, with the line that it is about if there is a source, as text in any format.
    pub fn error<'s>(&self, source: impl Into<Option<&'s Source>>, error: &Error) -> String {
        self.diagnostic(source.into(), error)
    }

    fn begin(&mut self) -> String {
        if std::mem::replace(&mut self.begun, true) { String::new() } else { self.ends().0.into() }
    }

    /// What a document starts and ends with.
    fn ends(&self) -> (&'static str, &'static str) {
        match self.format {
            Format::Text | Format::Json => ("", ""),
            Format::Graphviz => (graphviz::START, "}\n"),
            Format::Latex => (include_str!("start.tex"), "\\end{document}\n"),
            Format::Html => (include_str!("start.html"), "</body>\n</html>\n"),
        }
    }

    fn path_of(&self, source: &Source) -> Option<String> {
        let is_main = self.main.as_ref().is_some_and(|main| main.path().as_os_str() == source.path().as_os_str());
        (!is_main).then(|| source.path().display().to_string())
    }

    /// Where a command is, and the start of its text on one line.
    fn heading(&self, source: &Source, report: &Report) -> (String, String) {
        let line = source.line_of(report.span.start());
        let place = self.path_of(source).map_or(format!("Line {line}"), |path| format!("{path}, line {line}"));
        let command = shorten(source.text().get(report.span.range()).unwrap_or_default(), 300);
        (
            place,
            command
                .split(|c: char| c.is_whitespace() && c != ' ')
                .map(str::trim)
                .filter(|line| !line.is_empty())
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

/// What a command came to, such as `3 : Nat`. It is empty if there is nothing to say.
fn result(report: &Report) -> String {
    let parts = [("", &report.name), (" = ", &report.value), (" : ", &report.ty), (" :: ", &report.kind)];
    let mut line = String::with_capacity(LINE);
    for (sign, part) in parts {
        if let Some(part) = part {
            line.extend([if line.is_empty() { "" } else { sign }, part]);
        }
    }
    line
}

/// The lists of equations that inference gives, each with its title and its sign. Empty ones are left out.
fn equations(report: &Report) -> impl Iterator<Item = (&'static str, impl Iterator<Item = String>)> {
    let lists = [("Constraints", "=", &report.constraints), ("Solution", "↦", &report.solution)];
    let lists = lists.into_iter().filter(|(_, _, list)| !list.is_empty());
    lists.map(|(title, sign, list)| (title, list.iter().map(move |(left, right)| format!("{left} {sign} {right}"))))
}

/// At most so many characters of a text, with `…` for the rest.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// A character that shows, in place of one that would steer a terminal or spoil a document.
fn visible(c: char) -> char {
    if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { char::REPLACEMENT_CHARACTER } else { c }
}

/// Text as it stands in HTML, and in the labels of Graphviz.
fn markup(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            _ => out.push(visible(c)),
        }
    }
    out
}
