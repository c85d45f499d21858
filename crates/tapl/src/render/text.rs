//! Results, traces and derivations for a terminal.

use std::ops::Range;

use tapl_core::{Derivation, Frame, Report};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Renderer, equations, result};
use crate::Graph;

const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "1;31";
const CYAN: &str = "36";

/// The width of a derivation if none is set.
const DEFAULT_WIDTH: usize = 100;

/// Splits a text into lines of at most `width` columns, after a space where there is one.
pub(super) fn wrap(text: &str, width: usize) -> Vec<Range<usize>> {
    let (mut lines, mut start, mut used, mut space) = (Vec::new(), 0, 0, None);
    for (at, c) in text.char_indices() {
        let columns = c.width().unwrap_or(1);
        while used + columns > width && at > start {
            let end = space.take().unwrap_or(at);
            lines.push(start..end);
            (start, used) = (end, text[end..at].width());
        }
        used += columns;
        if c == ' ' {
            space = Some(at + 1);
        }
    }
    lines.push(start..text.len());
    lines
}

/// The part of `marked` that is on a line, if any is.
pub(super) fn overlap(text: &str, line: &Range<usize>, marked: Option<&Range<usize>>) -> Option<Range<usize>> {
    let part = marked.map(|marked| marked.start.max(line.start)..marked.end.min(line.end))?;
    text.get(part.clone()).is_some_and(|text| !text.is_empty()).then_some(part)
}

impl Renderer {
    fn paint(&self, style: &str, text: &str) -> String {
        if self.color && !text.is_empty() { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }

    /// Writes a text after `first`, and what does not fit on further lines.
    fn hang(&self, out: &mut String, first: &str, text: &str, style: Option<&str>) {
        let (mut lead, indent) = (first, " ".repeat(first.width()));
        for line in wrap(text, self.width.map_or(usize::MAX, |width| width.saturating_sub(indent.len()))) {
            let line = text[line].trim_end();
            out.extend([lead, &style.map_or_else(|| line.into(), |style| self.paint(style, line)), "\n"]);
            lead = &indent;
        }
    }

    pub(super) fn text_report(&self, out: &mut String, report: &Report) {
        report.derivations.iter().for_each(|derivation| self.text_derivation(out, derivation));
        for (title, list) in equations(report) {
            out.extend([title, ":\n"]);
            list.for_each(|equation| self.hang(out, "  ", &equation, None));
        }
        let (mut result, is_long) = (result(report), self.traced || !report.derivations.is_empty());
        // A value and its type are each laid out from the margin, so together they may not fit.
        if let (Some(width), Some(ty)) = (self.width, &report.ty)
            && let Some(subject) = result.strip_suffix(ty.as_str()).and_then(|start| start.strip_suffix(" : "))
            && (result.contains('\n') || result.width() > width)
        {
            result = format!("{subject}\n  : {}", ty.replace('\n', "\n    "));
        }
        if !result.is_empty() {
            let corner = report.corner.as_ref().map(|corner| self.paint(FAINT, &format!("  // needs {corner}")));
            out.extend([&if is_long { self.paint(BOLD, &result) } else { result }, &corner.unwrap_or_default(), "\n"]);
        }
        if is_long {
            out.push('\n');
        }
    }

    /// The term, its redex underlined and followed by the rules, and the store.
    pub(super) fn text_frame(&self, out: &mut String, frame: &Frame) {
        let (term, rules) = (&frame.term, frame.rules.join(", "));
        let room = self.width.map_or(usize::MAX, |width| width - 3);
        let (mut lead, mut named) = (if frame.index == 0 { "   " } else { "-> " }, rules.is_empty());
        for line in wrap(term, room) {
            out.extend([std::mem::replace(&mut lead, "   "), term[line.clone()].trim_end(), "\n"]);
            let Some(part) = overlap(term, &line, frame.redex.as_ref()) else { continue };
            let (before, marks) = (term[line.start..part.start].width(), term[part.clone()].trim_end().width());
            let mut marker = "^".repeat(marks);
            if frame.redex.as_ref().is_some_and(|redex| redex.end == part.end) && before + marks + rules.len() < room {
                marker.extend([" ", &rules]);
                named = true;
            }
            out.extend([lead, &" ".repeat(before), &self.paint(CYAN, &marker), "\n"]);
        }
        if !named {
            self.hang(out, "   ", &rules, Some(CYAN));
        }
        if !frame.store.is_empty() {
            let cells: Vec<_> = frame.store.iter().map(|(location, value)| format!("{location} = {value}")).collect();
            self.hang(out, "   store: ", &cells.join(", "), Some(FAINT));
        }
    }

    pub(super) fn text_graph(&self, out: &mut String, graph: &Graph<String>) {
        for (index, term) in graph.terms().iter().enumerate() {
            self.hang(out, &format!("#{index} "), term, None);
            for (target, rules) in graph.steps(index) {
                self.hang(out, &format!("   -> #{target} "), &rules.join(", "), Some(CYAN));
            }
            if graph.is_cut(index) {
                out.push_str("   -> ...\n");
            }
        }
    }

    /// Each judgment above its premises, with its rule at the right. Past a third of the width, a number stands for the depth.
    pub(super) fn text_derivation(&self, out: &mut String, derivation: &Derivation<String>) {
        let width = self.width.unwrap_or(DEFAULT_WIDTH);
        let deepest = width / 6;
        // For each judgment above the current one, how many of its premises are yet to come.
        let mut waiting: Vec<usize> = Vec::new();
        for (depth, step) in derivation.walk() {
            waiting.truncate(depth);
            waiting.last_mut().into_iter().for_each(|count| *count -= 1);
            let guide = |count: &usize| if *count > 0 { "│ " } else { "  " };
            let mut rest: String = waiting.iter().take(deepest).map(guide).collect();
            let mut lead: String = waiting.iter().take(depth.saturating_sub(1).min(deepest)).map(guide).collect();
            match waiting.last() {
                None => {}
                Some(_) if depth > deepest => {
                    lead += &format!("[{depth}] ");
                    rest += &" ".repeat(lead.width() - rest.width());
                }
                Some(0) => lead += "└ ",
                Some(_) => lead += "├ ",
            }
            waiting.push(step.premises().count());
            rest += if depth < deepest { guide(&waiting[depth]) } else { "  " };

            let (rule, style) = match (step.rule(), step.fails_here()) {
                ("", false) => (String::new(), CYAN),
                (rule, false) => (format!("  ({rule})"), CYAN),
                ("", true) => ("  ✗ fails".into(), RED),
                (rule, true) => (format!("  ✗ fails ({rule})"), RED),
            };
            let judgment = step.judgment();
            for line in wrap(judgment, width.saturating_sub(rest.width() + rule.width()).max(8)) {
                let rule = if line.end == judgment.len() { self.paint(style, &rule) } else { String::new() };
                out.extend([&self.paint(FAINT, &lead), judgment[line].trim_end(), &rule, "\n"]);
                lead.clone_from(&rest);
            }
        }
    }
}
