//! One line of JSON for each command. It is written as it comes, for a trace may not end, and a derivation may be deep.

use std::fmt::{self, Display, Write};

use tapl_core::{Derivation, Frame, Report, Span};

use super::Renderer;
use crate::{Graph, Source};

/// Displays as a JSON string.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        let mut written = 0;
        for (at, special) in
            self.0.match_indices(|c| matches!(c, '"' | '\\' | ..' ' | '\u{85}' | '\u{2028}' | '\u{2029}'))
        {
            out.write_str(&self.0[written..at])?;
            match special {
                "\"" | "\\" => write!(out, "\\{special}")?,
                _ => special.chars().try_for_each(|c| write!(out, "\\u{:04x}", u32::from(c)))?,
            }
            written = at + special.len();
        }
        write!(out, "{}\"", &self.0[written..])
    }
}

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($($argument:tt)*) => {{ let _ = write!($($argument)*); }};
}

/// Writes `,"key":"text"`.
fn member(out: &mut String, key: &str, text: &str) {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
        out.extend([",\"", key, "\":\"", text, "\""]);
    } else {
        put!(out, ",\"{key}\":{}", Quoted(text));
    }
}

/// Writes `,"key":[...]`, unless there are no items.
fn list<T>(out: &mut String, key: &str, items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut String, T)) {
    let mut is_empty = true;
    for each in items {
        if std::mem::take(&mut is_empty) {
            put!(out, ",\"{key}\":[");
        } else {
            out.push(',');
        }
        item(out, each);
    }
    out.extend((!is_empty).then_some(']'));
}

fn pairs(out: &mut String, [key, first, second]: [&str; 3], pairs: &[(String, String)]) {
    list(out, key, pairs, |out, (a, b)| put!(out, "{{\"{first}\":{},\"{second}\":{}}}", Quoted(a), Quoted(b)));
}

fn rules(out: &mut String, rules: &[&str]) {
    list(out, "rules", rules, |out, rule| put!(out, "{}", Quoted(rule)));
}

fn place(out: &mut String, source: &Source, span: Option<Span>) {
    if let Some((line, column)) = span.map(|span| source.position(span.start())) {
        put!(out, ",\"line\":{line},\"column\":{column}");
    }
}

impl Renderer {
    pub(super) fn json_frame(&self, out: &mut String, frame: &Frame) {
        put!(out, "{}{{\"term\":{}", if self.traced { "," } else { "{\"steps\":[" }, Quoted(&frame.term));
        let count = |end: usize| frame.term.get(..end).map_or(0, |text| text.chars().count());
        if let Some(redex) = &frame.redex {
            put!(out, ",\"redex\":{{\"start\":{},\"end\":{}}}", count(redex.start), count(redex.end));
        }
        rules(out, &frame.rules);
        pairs(out, ["store", "location", "value"], &frame.store);
        out.push('}');
    }

    pub(super) fn json_report(&self, out: &mut String, source: &Source, report: &Report) {
        put!(out, "{}\"line\":{}", if self.traced { "]," } else { "{" }, source.line_of(report.span.start()));
        let Report { import, name, value, ty, kind, corner, .. } = report;
        let file = &self.path_of(source);
        for (key, text) in [
            ("file", file),
            ("import", import),
            ("name", name),
            ("value", value),
            ("type", ty),
            ("kind", kind),
            ("corner", corner),
        ] {
            text.iter().for_each(|text| member(out, key, text));
        }
        list(out, "derivations", &report.derivations, derivation);
        pairs(out, ["constraints", "left", "right"], &report.constraints);
        pairs(out, ["solution", "unknown", "type"], &report.solution);
        let remark = |out: &mut String, message: &str, span: Option<Span>| {
            put!(out, "{{\"message\":{}", Quoted(message));
            place(out, source, span);
            out.push('}');
        };
        list(out, "warnings", &report.warnings, |out, warning| remark(out, warning.message(), warning.span()));
        if let Some(error) = &report.error {
            put!(out, ",\"error\":{{\"class\":\"{}\",\"message\":{}", error.class(), Quoted(&error.to_string()));
            place(out, source, error.span());
            list(out, "labels", error.labels(), |out, (span, text)| remark(out, text, Some(span)));
            out.push('}');
        }
        out.push_str("}\n");
    }
}

pub(super) fn translation(program: &str) -> String {
    format!("{{\"translation\":{}}}\n", Quoted(program))
}

/// Leaves the list open, as a frame does, for the report to close.
pub(super) fn graph(out: &mut String, graph: &Graph<String>) {
    out.push_str("{\"graph\":[");
    for (index, term) in graph.terms().iter().enumerate() {
        put!(out, "{}{{\"term\":{}", if index > 0 { "," } else { "" }, Quoted(term));
        list(out, "steps", graph.steps(index), |out, (target, names)| {
            put!(out, "{{\"to\":{target}");
            rules(out, names);
            out.push('}');
        });
        out.push_str(if graph.is_cut(index) { ",\"cut\":true}" } else { "}" });
    }
}

pub(super) fn derivation(out: &mut String, derivation: &Derivation<String>) {
    let mut open = 0;
    for (depth, step) in derivation.walk() {
        if depth < open {
            put!(out, "{},", "]}".repeat(open - depth));
        }
        put!(out, "{{\"judgment\":{}", Quoted(step.judgment()));
        if !step.rule().is_empty() {
            put!(out, ",\"rule\":{}", Quoted(step.rule()));
        }
        put!(
            out,
            ",\"holds\":{}{},\"premises\":[",
            step.holds(),
            if step.fails_here() { ",\"fails\":true" } else { "" }
        );
        open = depth + 1;
    }
    out.push_str(&"]}".repeat(open));
}
