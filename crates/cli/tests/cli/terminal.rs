//! The REPL on a pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Child;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use pty_process::blocking::{Command, Pty, open};

use crate::folder;

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(60);

/// What the editor writes when it has taken over the terminal: it asks for pastes to be bracketed.
const LISTENING: &str = "\x1b[?2004h";

struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: mpsc::Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    /// A REPL at its first prompt, for which `home` is the home folder and the current one.
    fn start(home: &Path, flags: &str) -> Self {
        let (pty, pts) = open().unwrap();
        pty.resize(pty_process::Size::new(24, 200)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_tapl")).arg("repl").args(flags.split(' ')).current_dir(home);
        let command = command.env("HOME", home).env("TERM", "xterm").env("NO_COLOR", "1").env_remove("TAPL_HISTORY");
        let (child, pty, (sender, output)) = (command.spawn(pts).unwrap(), Arc::new(pty), mpsc::channel());
        let (screen, mut bytes) = (Arc::clone(&pty), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(length @ 1..) = (&*screen).read(&mut bytes) {
                let _ = sender.send(bytes[..length].to_vec());
            }
        });
        let mut terminal = Self { pty, child, output, unread: String::new() };
        terminal.expect(LISTENING);
        terminal
    }

    fn send(&mut self, keys: impl AsRef<[u8]>) -> &mut Self {
        (&*self.pty).write_all(keys.as_ref()).unwrap();
        self
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.send(format!("\x1b[200~{text}\x1b[201~\r"))
    }

    /// Reads past a text, and gives what came before it.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some((before, after)) = self.unread.clone().split_once(text) {
                self.unread = after.into();
                return before.into();
            }
            let Ok(bytes) = self.output.recv_timeout(PATIENCE) else { panic!("no {text:?} in {:?}", self.unread) };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
    }

    /// Reads past these lines and up to the next prompt, with no error on the way.
    #[track_caller]
    fn answers(&mut self, lines: &[&str]) {
        for text in lines.iter().map(|line| format!("{line}\r\n")).chain([LISTENING.into()]) {
            let before = self.expect(&text);
            assert!(!before.contains("error["), "{before}");
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn lines_that_are_typed_ahead_all_run() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Terminal::start(home.path(), "-s stlc");
    repl.send("a = 1\rsucc a\rif true\rthen 7 else 8\r").answers(&["a : Nat", "2 : Nat", "7 : Nat"]);
    repl.send("pred 0\r".repeat(300) + "iszero a\r").answers(&["0 : Nat"; 300]);
    repl.answers(&["false : Bool"]);
    assert!(repl.send("\x04").child.wait().unwrap().success());
}

#[test]
fn a_paste_is_as_many_entries_as_it_has() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Terminal::start(home.path(), "-s stlc");
    repl.paste("f = lambda n:Nat.\n  succ n\nf 1\n\n:type f 2\n:system sub\nerror\n");
    repl.answers(&["f : Nat -> Nat", "2 : Nat", "Nat", "error : Bot"]);
    repl.paste(":system stlc\n{1,").send("2}\r").answers(&["{1, 2} : {Nat, Nat}"]);
    let class = |name, other| {
        format!("class {name} extends Object {{ {name}() {{ super(); }} {other} m() {{ return new {other}(); }} }}")
    };
    repl.paste(&format!(
        ":system fj\n{}\n\n// its twin\n{}\nnew A().m()\nnew B().m()",
        class("A", "B"),
        class("B", "A")
    ));
    repl.answers(&["new B() : B", "new A() : A"]);
    repl.send("\x1b[A\x1b[A\r").answers(&["new B() : B"]);
}

#[test]
fn control_c_stops_an_evaluation_and_the_rest_of_its_paste() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Terminal::start(home.path(), "-s untyped --fuel 1000000G");
    repl.paste("x = 5\nsucc 40; (\\x. x x) (\\x. x x)\nx = 6").expect("41\r\n");
    repl.send("\x03").expect("cancelled");
    repl.answers(&[]);
    repl.send("pred x\r").answers(&["4"]);
}

#[test]
fn a_path_loads_as_it_is_completed() {
    let home = folder([("my dir/it's (1).f", "succ 40")]);
    let mut repl = Terminal::start(home.path(), "-s stlc");
    for keys in [":load my\t\t", ":load ~/my\t\t", ":load \"my\t\t", ":load ~/my dir/it's (1).f"] {
        repl.send(keys).send("\r").answers(&["41 : Nat"]);
    }
}

#[test]
fn a_bad_byte_costs_one_entry() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Terminal::start(home.path(), "-s stlc");
    repl.send("a = 1\r").answers(&["a : Nat"]);
    repl.send(b"succ \xff").expect("not UTF-8");
    repl.answers(&[]);
    repl.send("succ a\r").answers(&["2 : Nat"]);
}
