//! Runs the `tapl` binary as a user does.

mod calls;
mod challenge;
mod combinations;
mod errors;
mod explanations;
mod files;
mod grading;
mod imports;
mod latex;
mod repl;
#[cfg(unix)]
mod terminal;
mod testing;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

/// What a call printed, and its exit status.
#[derive(Debug, PartialEq)]
struct Answer {
    out: String,
    err: String,
    status: i32,
}

impl Answer {
    fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One key of each line of JSON that has it, such as `/error/class`.
    fn all(&self, pointer: &str) -> Vec<String> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        self.json().iter().filter_map(|line| line.pointer(pointer).map(text)).collect()
    }
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tapl"));
    command.args(arguments.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn tapl_in(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> Answer {
    let mut child = command(arguments).current_dir(folder).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A call that is refused reads nothing.
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { out: text(output.stdout), err: text(output.stderr), status: output.status.code().unwrap() }
}

/// Calls `tapl` with these words, and this on its standard input.
fn tapl(arguments: &str, input: impl AsRef<[u8]>) -> Answer {
    tapl_in(Path::new("."), arguments, input)
}

fn folder<P: AsRef<Path>, T: AsRef<[u8]>>(files: impl IntoIterator<Item = (P, T)>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn the_tutorial_shows_all_of_its_example_which_is_short() {
    let (page, example) =
        (include_str!("../../../../docs/adding-a-calculus.md"), include_str!("../../examples/option.rs"));
    let blocks = page.split("```rust,ignore\n").skip(1).map(|block| block.split_once("```").unwrap().0);
    assert_eq!(blocks.collect::<Vec<_>>().join("\n"), example.split_once("\n\n").unwrap().1);
    assert!(example.lines().count() <= 120);
}
