//! Derivations in LaTeX. The tests that are ignored need `pdflatex` with `bussproofs`, and `pdftotext`.

use std::path::Path;
use std::process::Command;

use tapl::{Format, Renderer};
use tapl_core::internal::Recorder;

use crate::{folder, tapl, tapl_in};

/// A document with one inference for each rule and judgment.
fn document(inferences: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let mut recorder = Recorder::new(true);
    recorder.open();
    for (rule, judgment) in inferences {
        recorder.open();
        recorder.name(rule);
        recorder.close(true, || judgment);
    }
    recorder.close(true, String::new);
    Renderer::new(Format::Latex).derivation(&recorder.take()[0])
}

/// The text of the compiled document, in which no character may be missing.
fn compile(document: &str) -> String {
    let folder = folder([("a.tex", document)]);
    let run = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(folder.path()).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{text}");
        text
    };
    run("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]);
    let log = String::from_utf8_lossy(&std::fs::read(folder.path().join("a.log")).unwrap()).into_owned();
    assert!(!log.contains("Missing character") && !log.contains("Font Warning"), "{log}");
    run("pdftotext", &["-raw", "a.pdf", "-"])
}

#[test]
fn signs_spaces_and_letters_are_kept() {
    let latex = document([("{}-I", "\"a   b\" ℓϵϑ x⁴ yₐ ℝ".into()), ("A--<", String::new())]);
    let expected = [
        r"\rulename{\code{{\char123}}\code{{\char125}}-I}",
        r"\rulename{A-{}-\code{<}}",
        r#""a \ \ b" ${\ell}$${\epsilon}$${\vartheta}$ x\textsuperscript{4} y\textsubscript{a} ${\mathbb{R}}$"#,
    ];
    expected.iter().for_each(|piece| assert!(latex.contains(piece), "{piece}\n{latex}"));
    let program = tapl("derive -s stlc --format latex -", "\"a  b\"").out;
    assert!(program.contains(r#"Line 1: "a \ b""#) && !program.contains("a b"), "{program}");
}

#[test]
#[ignore = "needs LaTeX"]
fn every_example_compiles() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tapl/examples");
    for folder in examples.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let names = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let call = format!("derive --format latex {}", names.collect::<Vec<_>>().join(" "));
        assert!(compile(&tapl_in(&folder, &call, "").out).to_lowercase().contains("line"), "{}", folder.display());
    }
}

#[test]
#[ignore = "needs LaTeX"]
fn any_character_compiles_in_a_judgment_and_in_a_rule() {
    let ranges =
        ['\0'..='\u{4ff}', '\u{1d00}'..='\u{27ff}', '\u{2c7c}'..='\u{2c7d}', '\u{fb00}'..='\u{fb06}', '𝐀'..='𝟿'];
    let characters: Vec<char> = ranges.into_iter().flatten().collect();
    let lines = characters.chunks(20).map(String::from_iter);
    let text = compile(&document(lines.map(|line| (&*line.clone().leak(), line))));
    assert!(text.contains("[U+0416]"), "{text}");
}

#[test]
#[ignore = "needs LaTeX"]
fn signs_read_back_from_the_page() {
    let signs = r##"!"#$%&()*+,./:;<=>?@[\]^_{|}~"##;
    let text = compile(&document([(signs, signs.into()), ("{}-I", "ℓ".into())])).replace([' ', '\n'], "");
    assert!(text.matches(signs).count() == 2 && text.contains("{}-I") && text.contains('ℓ'), "{text}");
}
