//! Derivations as proof trees of `bussproofs`, in a document of ASCII that any LaTeX compiles.

use tapl_core::{Derivation, Report};
use unicode_normalization::char::decompose_canonical;

use super::parts::{Page, Tree};
use super::{Renderer, equations, result, shorten};
use crate::Source;

const PAGE: Page = Page { width: 165, height: 16, premises: 12, judgment: 100 };

/// The most characters of one text. TeX cannot set a box that is many pages high.
const LONGEST: usize = 1500;

/// The commands for one to five premises, which is as far as `bussproofs` goes.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

/// Characters with their commands in mathematics.
const SYMBOLS: &str = r"⊢\vdash →\to ⇒\Rightarrow ⟹\Longrightarrow ←\leftarrow ⇐\Leftarrow ↦\mapsto ∀\forall ∃\exists
    ⊤\top ⊥\bot ×\times ∧\wedge ∨\vee ≡\equiv ≠\neq ≤\leq ∈\in ∉\notin ∅\emptyset …\ldots ⇑\Uparrow ⇓\Downarrow ∗* −- ′'
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi
    ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
    Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX ℕ\mathbb{N} ℤ\mathbb{Z}
    ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ᵢ_i ⱼ_j ₖ_k ₘ_m ₙ_n ¹^1 ²^2 ³^3";

/// Letters and combining accents with their commands in text.
const LETTERS: &str = "ß\\ss æ\\ae Æ\\AE œ\\oe Œ\\OE ø\\o Ø\\O ı\\i \u{300}\\` \u{301}\\' \u{302}\\^ \u{303}\\~ \u{304}\\= \
    \u{306}\\u \u{308}\\\" \u{30a}\\r \u{30c}\\v \u{327}\\c";

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// A character outside ASCII. One that LaTeX's own fonts lack is shown by its number.
fn foreign(c: char) -> String {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let accented = || match parts[..] {
        [letter, accent] if letter.is_ascii_alphabetic() => Some(format!("{}{{{letter}}}", command(LETTERS, accent)?)),
        [_] if c.is_alphabetic() => Some(format!("{}{{}}", command(LETTERS, c)?)),
        _ => None,
    };
    let symbol = command(SYMBOLS, c).map(|symbol| format!("${{{symbol}}}$"));
    symbol.or_else(accented).unwrap_or_else(|| format!("{{\\tiny[U+{:04X}]}}", u32::from(c)))
}

/// Text as it stands in a typewriter font, which has each character of ASCII at its own code.
fn escape(text: &str) -> String {
    let (mut out, mut unbroken) = (String::new(), 0);
    for c in shorten(text, LONGEST).chars() {
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        if unbroken > 0 && unbroken % 40 == 0 {
            out += "\\allowbreak{}";
        }
        match c {
            '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '`' => {
                out += &format!("{{\\char{}}}", c as u8)
            }
            ' '..='~' => out.push(c),
            _ => out += &foreign(c),
        }
    }
    out
}

fn code(text: &str) -> String {
    format!("\\code{{{}}}", escape(text))
}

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
    let rule = escape(step.rule()).replace('<', "$<$").replace('>', "$>$");
    format!("{}\\rulename{{{rule}}}\\{}InfC{{{judgment}}}\n", above.concat(), INFERENCES[above.len() - 1])
}
