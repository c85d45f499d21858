//! Derivations as proof trees on a web page. They fold with no script.

use tapl_core::{Derivation, Report};

use super::parts::{Page, Tree};
use super::{Renderer, equations, markup, result};
use crate::Source;

/// A page scrolls sideways, so it is wide. Browsers flatten elements that nest a few hundred deep.
const PAGE: Page = Page { width: 300, height: 40, premises: 30, judgment: 110 };

impl Renderer {
    pub(super) fn html_report(&mut self, out: &mut String, source: &Source, report: &Report) {
        let (place, command) = self.heading(source, report);
        *out += &format!("<section>\n<h2><span>{}</span> <code>{}</code></h2>\n", markup(&place), markup(&command));
        report.derivations.iter().for_each(|derivation| self.html_derivation(out, derivation));
        for (title, list) in equations(report) {
            let items: String = list.map(|equation| format!("<li><code>{}</code></li>\n", markup(&equation))).collect();
            *out += &format!("<h3>{title}</h3>\n<ul>\n{items}</ul>\n");
        }
        match (&report.error, result(report)) {
            (Some(error), _) => {
                *out += &format!("<p class=\"error\">{} error: {}</p>\n", error.class(), markup(&error.to_string()))
            }
            (None, result) if !result.is_empty() => {
                *out += &format!("<p><b>Result</b> <code>{}</code></p>\n", markup(&result))
            }
            _ => {}
        }
        *out += "</section>\n";
    }

    pub(super) fn html_derivation(&mut self, out: &mut String, derivation: &Derivation<String>) {
        for (number, part) in PAGE.split(derivation, &mut self.numbered) {
            match number {
                Some(number) => *out += &format!("<div class=\"tree\" id=\"d{number}\"><b>D<sub>{number}</sub></b>\n"),
                None => *out += "<div class=\"tree\">\n",
            }
            tree(out, &part);
            *out += "</div>\n";
        }
    }
}

fn tree(out: &mut String, part: &Tree) {
    let (step, premises) = match part {
        Tree::Inference(step, premises) => (step, premises),
        Tree::Elsewhere(first, last, holds) => {
            let rest = if first == last { String::new() } else { format!(" … D<sub>{last}</sub>") };
            let class = if *holds { "" } else { " class=\"unproved\"" };
            return *out += &format!("<a href=\"#d{first}\"{class}>D<sub>{first}</sub>{rest}</a>\n");
        }
    };
    let state = match step.holds() {
        true => "",
        false if step.fails_here() => " unproved fails",
        false => " unproved",
    };
    let rule = if step.rule().is_empty() && !premises.is_empty() { "…".into() } else { markup(step.rule()) };
    *out += &format!("<div class=\"inference{state}\" style=\"--name:{}\">", rule.chars().count());
    if !premises.is_empty() {
        *out += &format!(
            "<details class=\"above\" open><summary class=\"name\">{rule}</summary><div class=\"premises\">\n"
        );
        premises.iter().for_each(|premise| tree(out, premise));
        *out += "</div></details>";
    } else if !rule.is_empty() {
        *out += &format!("<div class=\"above\"><span class=\"name\">{rule}</span></div>");
    }
    *out += &format!("<div class=\"judgment\">{}</div></div>\n", markup(step.judgment()));
}
