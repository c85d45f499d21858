//! Traces and graphs of reductions in the language of Graphviz.

use std::ops::Range;

use tapl_core::Frame;

use super::text::{overlap, wrap};
use super::{Renderer, markup, shorten};
use crate::Graph;

pub(super) const START: &str = r##"digraph reductions {
  node [shape=box, style=rounded, fontname="monospace", fontsize=11];
  edge [fontname="sans-serif", fontsize=9, fontcolor="#0b5cad"];
"##;

/// The most columns and lines of one text in a node.
const COLUMNS: usize = 70;
const LINES: usize = 30;

/// The lines of a label, with a part underlined.
fn lines(text: &str, marked: Option<&Range<usize>>) -> String {
    // Graphviz reads `\N` and the like even here.
    let escape = |range: Range<usize>| markup(&text[range]).replace('\\', "\\\\");
    let all = wrap(text, COLUMNS);
    let shown = all.iter().take(LINES).map(|line| match overlap(text, line, marked) {
        Some(part) => {
            let (before, after) = (escape(line.start..part.start), escape(part.end..line.end));
            format!("{before}<font color=\"#b3261e\"><u>{}</u></font>{after}", escape(part))
        }
        None => escape(line.clone()),
    });
    shown.chain((all.len() > LINES).then(|| "…".into())).map(|line| line + "<br align=\"left\"/>").collect()
}

fn edge(from: usize, to: usize, rules: &[&str]) -> String {
    format!("  n{from} -> n{to} [label=< {} >];\n", markup(&shorten(&rules.join(", "), 200)))
}

impl Renderer {
    pub(super) fn graphviz_frame(&mut self, out: &mut String, frame: &Frame) {
        let mut label = lines(&frame.term, frame.redex.as_ref());
        for (location, value) in frame.store.iter().take(LINES) {
            label += &format!("<font color=\"#666666\">{}</font>", lines(&format!("{location} = {value}"), None));
        }
        label += if frame.store.len() > LINES { "…" } else { "" };
        let (node, border) = (self.numbered, if frame.rules.is_empty() { ", penwidth=2" } else { "" });
        *out += &format!("  n{node} [label=<{label}>{border}];\n");
        if self.traced {
            *out += &edge(node.saturating_sub(1), node, &self.rules);
        }
        self.rules.clone_from(&frame.rules);
        self.numbered += 1;
    }

    pub(super) fn graphviz_graph(&mut self, out: &mut String, graph: &Graph<String>) {
        let (first, normal_form) = (self.numbered, graph.normal_form());
        for (index, term) in graph.terms().iter().enumerate() {
            let border = match index {
                _ if graph.is_cut(index) => ", style=\"rounded,dashed\"",
                _ if normal_form == Some(index) => ", penwidth=2",
                _ => "",
            };
            *out += &format!("  n{} [label=<{}>{border}];\n", first + index, lines(term, None));
            out.extend(graph.steps(index).map(|(target, rules)| edge(first + index, first + target, rules)));
        }
        self.numbered += graph.terms().len();
    }
}
