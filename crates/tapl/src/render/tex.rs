//! Any text, in the ASCII and the fonts that every LaTeX has.

use unicode_normalization::char::{decompose_canonical, decompose_compatible};

use super::shorten;

/// The most characters of one text, and of a rule's name. TeX cannot set a box that is many pages high or wide.
const LONGEST: usize = 1500;
const LONGEST_RULE: usize = 60;

/// Characters with their commands in mathematics.
const SYMBOLS: &str = r"⊢\vdash ⊣\dashv ⊨\models →\to ⟶\longrightarrow ⇒\Rightarrow ⟹\Longrightarrow ←\leftarrow
    ⇐\Leftarrow ↔\leftrightarrow ⇔\Leftrightarrow ↦\mapsto ↑\uparrow ↓\downarrow ⇑\Uparrow ⇓\Downarrow ⊸\multimap
    ∀\forall ∃\exists ¬\neg ⊤\top ⊥\bot ∧\wedge ∨\vee ∩\cap ∪\cup ⊓\sqcap ⊔\sqcup ×\times ÷\div ±\pm ⊕\oplus ⊗\otimes
    ∘\circ ·\cdot ⋅\cdot •\bullet ⋆\star ∗* −- ′' ″'' °{}^\circ ≡\equiv ≠\neq ≈\approx ≃\simeq ≅\cong ∼\sim ≤\leq ≥\geq
    ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ⊑\sqsubseteq ∈\in ∉\notin ∅\emptyset ∞\infty ∂\partial ∇\nabla √\surd
    ∑\Sigma ∏\Pi …\ldots ⟨\langle ⟩\rangle ⟦[\![ ⟧]\!] □\square ◇\lozenge ✓\checkmark §\mathsection ¶\mathparagraph
    †\dagger £\mathsterling ℓ\ell ℏ\hbar ℵ\aleph ℘\wp ℑ\Im ℜ\Re
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa ϰ\varkappa
    λ\lambda μ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
    ω\omega ϝ\digamma Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

/// Characters with their commands in text. The typewriter font lacks those that are set in roman.
const LETTERS: &str = r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ı\i ȷ\j ł\textrm{\l} Ł\textrm{\L} ¡\textexclamdown
    ¿\textquestiondown –\textrm{--} —\textrm{---} ‘\textrm{`} ’\textrm{'} “\textrm{``} ”\textrm{''}";

/// Combining accents with their commands.
const ACCENTS: &str = "\u{300}\\` \u{301}\\' \u{302}\\^ \u{303}\\~ \u{304}\\= \u{306}\\u \u{307}\\rmfamily\\. \u{308}\\\" \
    \u{30a}\\r \u{30b}\\rmfamily\\H \u{30c}\\v \u{323}\\d \u{327}\\c";

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// A letter with one accent, such as `é`.
fn accented(c: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let [letter, accent] = parts[..] else { return None };
    let (letter, accent) = (known(letter)?, command(ACCENTS, accent)?);
    // An accent takes a character of the text's own font, so over any other it is laid on top.
    Some(if letter.len() == 1 {
        format!("{{{accent}{{{letter}}}}}")
    } else {
        format!("\\rlap{{{accent}{{}}}}{letter}")
    })
}

/// A character that is others in some style: raised, lowered, doubly struck, or a ligature.
fn styled(c: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_compatible(c, |part| parts.push(part));
    if parts.contains(&c) {
        return None;
    }
    let plain = parts.into_iter().map(known).collect::<Option<String>>()?;
    Some(match c {
        'ᵢ'..='ᵪ' | '₀'..='ₜ' | 'ⱼ' => format!("\\textsubscript{{{plain}}}"),
        'ª' | 'º' | '²' | '³' | '¹' | 'ʰ'..='ˤ' | 'ᴬ'..='ᶿ' | '⁰'..='ⁿ' | 'ⱽ' => {
            format!("\\textsuperscript{{{plain}}}")
        }
        'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐' => format!("${{\\mathbb{{{plain}}}}}$"),
        'ℋ' | 'ℐ' | 'ℒ' | 'ℛ' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℳ' | '𝒜'..='𝒵' => {
            format!("${{\\mathcal{{{plain}}}}}$")
        }
        _ => plain,
    })
}

/// One character in a typewriter font, which has each of ASCII at its own code, if LaTeX's own fonts can show it.
fn known(c: char) -> Option<String> {
    match c {
        '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '`' => Some(format!("{{\\char{}}}", c as u8)),
        ' '..='~' => Some(c.into()),
        _ => (command(SYMBOLS, c).map(|symbol| format!("${{{symbol}}}$")))
            .or_else(|| command(LETTERS, c).map(|letter| format!("{{{letter}}}")))
            .or_else(|| accented(c))
            .or_else(|| styled(c)),
    }
}

/// Text as it stands in a typewriter font. A character that LaTeX's own fonts lack is shown by its number.
pub(super) fn escape(text: &str) -> String {
    let (mut out, mut unbroken) = (String::new(), 0);
    for c in shorten(text, LONGEST).chars() {
        let character = known(c).unwrap_or_else(|| format!("{{\\tiny[U+{:04X}]}}", u32::from(c)));
        // TeX reads a run of spaces as one, and may drop one at the start.
        if character == " " && unbroken == 0 {
            out.push('\\');
        }
        unbroken = if character == " " { 0 } else { unbroken + 1 };
        if unbroken > 0 && unbroken % 40 == 0 {
            out += "\\allowbreak{}";
        }
        out += &character;
    }
    out
}

pub(super) fn code(text: &str) -> String {
    format!("\\code{{{}}}", escape(text))
}

/// A name in small capitals. That font has dashes and accents at the codes of most signs, so they are set as code.
pub(super) fn rule_name(name: &str) -> String {
    let mut out = String::new();
    for c in shorten(name, LONGEST_RULE).chars() {
        match c {
            '-' if out.ends_with('-') => out += "{}-",
            '-' | '0'..='9' | 'A'..='Z' | 'a'..='z' => out.push(c),
            _ => out += &code(&c.to_string()),
        }
    }
    out
}
