//! Makes the copy of the workspace that has the faults in it.

use std::cmp::Reverse;
use std::error::Error;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The variable of the environment that has the name of the fault to switch on.
pub(crate) const SWITCH: &str = "TAPL_FAULT";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub(crate) struct Fault {
    pub(crate) group: &'static str,
    /// The kind of case to try first.
    pub(crate) first: &'static str,
    pub(crate) system: &'static str,
    pub(crate) name: &'static str,
    file: &'static str,
    /// An expression of the file, between the text before it and the text after it.
    place: [&'static str; 3],
    wrong: &'static str,
}

pub(crate) fn read(text: &'static str) -> Result<Vec<Fault>> {
    let (mut faults, mut group, mut first, mut system, mut file, mut name) = (Vec::new(), "", "", "", "", "");
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
        if let Some(title) = line.strip_prefix("# ") {
            (group, first) = title.split_once(" | ").unwrap_or((title, "miss"));
        } else if let Some(pair) = line.strip_prefix("@ ") {
            (system, file) = pair.split_once(' ').ok_or(line)?;
        } else if line.starts_with(' ') {
            let (before, rest) = line.split_once('«').ok_or(line)?;
            let (right, rest) = rest.split_once('»').ok_or(line)?;
            let (after, wrong) = rest.split_once('⟹').ok_or(line)?;
            faults.push(Fault { group, first, system, name, file, place: [before, right, after], wrong });
        } else {
            name = line;
        }
    }
    Ok(faults)
}

/// Builds this example in the copy, and gives its path.
pub(crate) fn build(workspace: &Path, faults: &[Fault]) -> Result<PathBuf> {
    let copy = workspace.join("target/faults");
    for part in ["Cargo.toml", "Cargo.lock", "README.md", "benches", "crates", "docs"] {
        copy_with(faults, workspace, &copy, Path::new(part))?;
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--quiet",
        "--keep-going",
        "-p",
        "tapl-testkit",
        "--example",
        "faults",
        "--target-dir",
        "target",
    ]);
    cargo.args(["--config", "profile.dev.opt-level=1", "--config", "profile.dev.debug-assertions=false"]);
    if !cargo.current_dir(&copy).status()?.success() {
        return Err("the copy does not build".into());
    }
    Ok(copy.join("target/debug/examples/faults"))
}

/// A file that is as it was is left alone, so that it is not compiled again.
fn copy_with(faults: &[Fault], from: &Path, to: &Path, path: &Path) -> Result<()> {
    if from.join(path).is_dir() {
        for entry in fs::read_dir(from.join(path))?.filter(|_| !path.ends_with("target")) {
            copy_with(faults, from, to, &path.join(entry?.file_name()))?;
        }
        return Ok(());
    }
    let mut bytes = fs::read(from.join(path))?;
    let here: Vec<_> = faults.iter().filter(|it| Path::new("crates").join(it.file) == path).collect();
    if !here.is_empty() {
        bytes = planted(&String::from_utf8(bytes)?, &here).into();
    }
    if fs::read(to.join(path)).ok().as_ref() != Some(&bytes) {
        fs::create_dir_all(to.join(path).parent().unwrap_or(to))?;
        fs::write(to.join(path), bytes)?;
    }
    Ok(())
}

impl Fault {
    /// Where its expression is, if the source has just one such. Layout does not matter.
    fn find(&self, source: &str) -> Option<Range<usize>> {
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        let solid = source.char_indices().filter(|(_, letter)| !letter.is_whitespace());
        let offsets: Vec<_> = solid.flat_map(|(at, letter)| at..at + letter.len_utf8()).collect();
        let ([before, right, after], text) = (self.place.map(squeezed), squeezed(source));
        let [(at, _)] = text.match_indices(&[&*before, &right, &after].concat()).collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(offsets[at + before.len()]..offsets[at + before.len() + right.len() - 1] + 1)
    }

    pub(crate) fn has_a_place(&self, workspace: &Path) -> bool {
        fs::read_to_string(workspace.join("crates").join(self.file)).is_ok_and(|source| self.find(&source).is_some())
    }
}

/// The source with `if planted(name) { wrong } else { right }` for each expression.
fn planted(source: &str, faults: &[&Fault]) -> String {
    let mut insertions = Vec::new();
    for (fault, Range { start, end }) in faults.iter().filter_map(|fault| Some((fault, fault.find(source)?))) {
        insertions.push((start, Reverse(end), format!("(if planted({:?}) {{{} }} else {{ ", fault.name, fault.wrong)));
        insertions.push((end, Reverse(usize::MAX), " })".into()));
    }
    insertions.sort();
    let mut source = source.to_owned();
    insertions.iter().rev().for_each(|(at, _, text)| source.insert_str(*at, text));
    let switch = format!("std::sync::LazyLock::new(|| std::env::var({SWITCH:?}).unwrap_or_default())");
    let switch = format!("static ON: std::sync::LazyLock<String> = {switch}; *ON == name");
    format!("#![allow(warnings)]\n{source}\nfn planted(name: &str) -> bool {{ {switch} }}\n")
}
