//! Derivations as proof trees of `bussproofs`, in a document of ASCII that any LaTeX compiles.

use tapl_core::{Derivation, Report};

use super::parts::{Page, Tree};
use super::tex::{code, escape, rule_name};
use super::{Renderer, equations, result};
use crate::Source;

const PAGE: Page = Page { width: 165, height: 16, premises: 12, judgment: 100 };

/// The commands for one to five premises, which is as far as `bussproofs` goes.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

impl Renderer {
    pub(super) fn latex_report(&mut self, out: &mut String, source: &Source, report: &Report) {
        let (place, command) = self.heading(source, report);
        *out += &format!(
            "\n\\filbreak\\medskip\\hrule\\medskip\n{}\\par\\nopagebreak\n",
            code(&format!("{place}: {command}"))
        );
        report.derivations.iter().for_each(|derivation| self.latex_derivation(out, derivation));
        for (title, list) in equations(report) {
            *out += &format!("\\textbf{{{title}}}\\par\n");
            out.extend(list.map(|equation| format!("\\quad{}\\par\n", code(&equation))));
        }
        match (&report.error, result(report)) {
            (Some(error), _) => {
                *out +=
                    &format!("\\textcolor{{failed}}{{{}}}\\par\n", code(&format!("{} error: {error}", error.class())))
            }
            (None, result) if !result.is_empty() => {
                *out += &format!("\\textbf{{Result}}\\quad{}\\par\n", code(&result))
            }
            _ => {}
        }
    }

    pub(super) fn latex_derivation(&mut self, out: &mut String, derivation: &Derivation<String>) {
        for (number, part) in PAGE.split(derivation, &mut self.numbered) {
            let proof = proof(out, &mut 0, &part);
            let name = number.map(|number| format!("\\subtree{{{number}}}:\\quad")).unwrap_or_default();
            *out += &format!("{proof}\\showproof{{{name}}}\n");
        }
    }
}

/// The commands of a proof. `bussproofs` takes five premises at most, so more are set one by one in
/// numbered boxes, whose commands go to `before`, and the row of boxes stands as a single premise.
fn proof(before: &mut String, boxes: &mut usize, part: &Tree) -> String {
    let (step, premises) = match part {
        Tree::Inference(step, premises) => (step, premises),
        Tree::Elsewhere(first, last, holds) => {
            let rest = if first == last { String::new() } else { format!(" \\dots\\ \\subtree{{{last}}}") };
            let color = if *holds { "black" } else { "failed" };
            return format!("\\AxiomC{{\\textcolor{{{color}}}{{\\subtree{{{first}}}{rest}}}}}\n");
        }
    };
    let mut above: Vec<_> = premises.iter().map(|premise| proof(before, boxes, premise)).collect();
    if above.is_empty() || above.len() > INFERENCES.len() {
        let keep = |premise: &String| {
            *boxes += 1;
            *before += &format!("{premise}\\keepproof{{{boxes}}}\n");
            format!("\\keptproof{{{boxes}}}")
        };
        above = vec![format!("\\AxiomC{{{}}}\n", above.iter().map(keep).collect::<Vec<_>>().join("\\quad"))];
    }
    let is_long = step.judgment().chars().count() > PAGE.judgment;
    let mut judgment = format!("\\{}code{{{}}}", if is_long { "long" } else { "" }, escape(step.judgment()));
    if step.fails_here() {
        judgment = format!("\\fails{{{judgment}}}");
    }
    if premises.is_empty() && step.rule().is_empty() {
        return format!("\\AxiomC{{{judgment}}}\n");
    }
    let rule = rule_name(step.rule());
    format!("{}\\rulename{{{rule}}}\\{}InfC{{{judgment}}}\n", above.concat(), INFERENCES[above.len() - 1])
}
