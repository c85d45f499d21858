//! Errors and warnings, with the source quoted and marked.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Message, Snippet, Title};
use tapl_core::{Error, Span, Warning};

use super::{Renderer, shorten, visible};
use crate::Source;

/// The most lines and bytes of a span that are quoted, and the most bytes on either side of it.
const LINES: usize = 6;
const BYTES: usize = 600;
const MARGIN: usize = 120;

/// The most characters of a message or a note.
const MESSAGE: usize = 2000;

impl Renderer {
    pub(super) fn diagnostic(&self, source: Option<&Source>, error: &Error) -> String {
        let title = Level::ERROR.primary_title(shorten(error.message(), MESSAGE)).id(error.class().to_string());
        let both = error.expected().zip(error.found());
        let label = both.map(|(expected, found)| format!("expected `{expected}`, found `{found}`"));
        let label = label.filter(|label| label.chars().count() <= 70);
        let rule = error.rule().map(|rule| format!("required by the rule {rule}"));
        let clean = |text: &str| shorten(text, MESSAGE).chars().map(visible).collect::<String>();
        let notes = error.notes().iter().chain(&rule).map(|note| Level::NOTE.message(clean(note)));
        let remarks = notes.chain(error.help().map(|help| Level::HELP.message(clean(help))));
        let others = error.labels().map(|(span, text)| (span, clean(text)));
        self.draw(title, source.zip(error.span()), label, others.collect(), remarks.collect())
    }

    pub(super) fn warning(&self, source: &Source, warning: &Warning) -> String {
        let title = Level::WARNING.primary_title(shorten(warning.message(), MESSAGE));
        self.draw(title, Some(source).zip(warning.span()), None, Vec::new(), Vec::new())
    }

    fn draw(
        &self,
        title: Title<'_>,
        place: Option<(&Source, Span)>,
        label: Option<String>,
        others: Vec<(Span, String)>,
        remarks: Vec<Message<'_>>,
    ) -> String {
        let pen = if self.color { annotate_snippets::Renderer::styled() } else { annotate_snippets::Renderer::plain() };
        let (pen, group) = (pen.term_width(self.width.unwrap_or(140)), Group::with_title(title));
        let Some((source, span)) = place else { return pen.render(&[group.elements(remarks)]) + "\n\n" };
        let path: String = source.path().to_string_lossy().chars().map(visible).collect();
        let mut marks = vec![(AnnotationKind::Primary, span, label)];
        marks.extend(others.into_iter().map(|(span, text)| (AnnotationKind::Context, span, Some(text))));
        // Places that are close share one excerpt.
        let all = marks.iter().fold(span, |all, mark| all.to(mark.1));
        let is_close = all.range().len() <= MARGIN && source.line_of(all.end()) < source.line_of(all.start()) + LINES;
        let (mut snippets, mut origins) = (Vec::new(), Vec::new());
        for marks in marks.chunks(if is_close { marks.len() } else { 1 }) {
            let (first, whole) = (marks[0].1, if is_close { all } else { marks[0].1 });
            let (text, marked) = excerpt(source, whole);
            let inside = |at: usize| {
                let at = (marked.start + at - whole.start()).min(marked.end);
                (0..=at).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0)
            };
            // The heading gets the column in the excerpt, which is not that in the line if the start is cut.
            let (line, column) = source.position(first.start());
            let in_excerpt = text[..inside(first.start())].chars().rev().take_while(|c| *c != '\n').count() + 1;
            origins.push([in_excerpt, column].map(|column| format!("{path}:{line}:{column}")));
            let annotations = marks.iter().cloned();
            let annotations: Vec<_> = annotations
                .map(|(kind, span, label)| kind.span(inside(span.start())..inside(span.end())).label(label))
                .collect();
            let snippet = Snippet::source(text).path(&path).line_start(source.line_of(whole.start())).fold(false);
            snippets.push(snippet.annotations(annotations));
        }
        let text = pen.render(&[group.elements(snippets).elements(remarks)]);
        origins.iter().fold(text, |text, [shown, meant]| text.replacen(shown, meant, 1)) + "\n\n"
    }
}

/// The lines of a span, cut so that their size is bounded, and where the span is in them.
fn excerpt(source: &Source, span: Span) -> (String, Range<usize>) {
    let text = source.text();
    let boundary = |at: usize| (0..=at.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
    let start = boundary(span.start());
    let end = boundary(span.end().min(start + BYTES));
    let first = source.line_of(start);
    let last = source.line_of(end).min(first + LINES - 1);
    let lines = source.line(first).start..source.line(last).end;
    let end = end.min(lines.end);
    let kept = boundary(start.saturating_sub(MARGIN)).max(lines.start)..boundary(end + MARGIN).min(lines.end);
    let dots = |is_cut| if is_cut { "..." } else { "" };
    let (before, after) = (dots(kept.start > lines.start), dots(kept.end < lines.end));
    let place = |at: usize| at - kept.start + before.len();
    (format!("{before}{}{after}", &text[kept.clone()]), place(start)..place(end))
}
