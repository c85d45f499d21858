//! `generate`, and `challenge` with scripts for checkers.

use crate::tapl;

#[test]
fn generate_prints_a_file_or_json() {
    let file = tapl("generate -s tyarith --count 3 --seed 5", "").out;
    assert!(file.starts_with("// system: tyarith\n"));
    assert_eq!(["\n// ----\n", "\n//: ", "\n//= "].map(|line| file.matches(line).count()), [2, 3, 3]);
    let json = tapl("generate -s tyarith --count 3 --seed 5 --json", "");
    assert_eq!(json.all("/value"), tapl("run --json -", &file).all("/value"));
    assert_eq!(json.all("/tree/type/form"), json.all("/type"));
    assert_eq!(tapl("generate -s tyarith -n 2 --ill-typed --json", "").all("/error/class"), ["type", "type"]);
}

#[test]
fn wrong_calls_are_no_findings() {
    let calls = [
        ("generate", "no system is chosen"),
        ("generate -s stlc --without record", "did you mean `records`?"),
        ("generate -s untyped --ill-typed", "has no types"),
        ("challenge -s stlc", "COMMAND"),
        ("challenge -s untyped --compare type -- true", "has no types"),
        ("challenge -s tyarith -- ./no-such-checker", "cannot run `./no-such-checker`"),
        ("challenge -s tyarith -- ./Cargo.toml", "cannot run `./Cargo.toml`"),
    ];
    for (call, expected) in calls {
        let answer = tapl(call, "");
        assert!(answer.status == 2 && answer.out.is_empty() && answer.err.contains(expected), "{call}: {answer:?}");
    }
}

#[test]
fn tapl_agrees_with_itself() {
    let mut command = crate::command("challenge -s stlc -n 6 --size 10 --compare type,value --timeout 100 --");
    let output = command.args([env!("CARGO_BIN_EXE_tapl"), "run", "-s", "stlc"]).output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "The checker agrees on every program: 3 well-typed, 3 ill-typed.\n"
    );
    assert!(output.status.success());
}

#[cfg(unix)]
mod scripts {
    use std::path::Path;
    use std::process::Child;

    use crate::command;

    /// The script gets `$(a b)` as it stands and then the program, and programs are kept in the folder's `tmp`.
    fn start(folder: &Path, flags: &str, script: &str) -> Child {
        std::fs::create_dir(folder.join("tmp")).unwrap();
        let mut command = command(&format!("challenge -s tyarith --size 8 {flags} -- sh -c"));
        command.args([script, "$(a b)"]).current_dir(folder).env("TMPDIR", folder.join("tmp")).spawn().unwrap()
    }

    fn finding(flags: &str, script: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let output = start(folder.path(), flags, script).wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[test]
    fn a_finding_has_the_small_program_and_both_sides() {
        let out = finding("--well-typed", r#"if grep -q iszero "$1"; then printf '%s\033[2J' "$0" >&2; exit 3; fi"#);
        let expected = "The checker refuses this well-typed program:\n\n// system: tyarith\niszero 0;\n//: Bool\n//= true\n\n\
            It says:\n  $(a b)\u{fffd}[2J\n  (exit status: 3)\n\n|- iszero 0 : Bool  (T-IsZero)\n";
        assert!(out.starts_with(expected), "{out}");
    }

    #[test]
    fn a_signal_is_a_crash_and_no_refusal() {
        let out = finding("--ill-typed --json", r#"cat "$1"; kill -KILL $$"#);
        assert!(out.starts_with("The checker crashes") && out.contains("  {\"term\":{\"form\":"), "{out}");
    }

    #[cfg(target_os = "linux")]
    mod processes {
        use std::os::unix::process::ExitStatusExt;

        use rustix::process::{Pid, Signal, kill_process};

        use super::*;

        /// Starts one child in its group and one outside it, and notes all three.
        const FORKS: &str = "sleep 60 & a=$!; setsid sleep 60 & echo $$ $a $! >>ids;";

        fn assert_nothing_is_left(folder: &Path) {
            let ids = std::fs::read_to_string(folder.join("ids")).unwrap();
            assert!(ids.split_whitespace().count() >= 3);
            assert!(ids.split_whitespace().all(|id| !Path::new("/proc").join(id).exists()), "{ids}");
            assert_eq!(std::fs::read_dir(folder.join("tmp")).unwrap().count(), 0);
        }

        #[test]
        fn none_is_left_after_a_run_or_a_hang() {
            for (flags, end, expected) in [("--timeout 100", "true", "agrees"), ("--timeout 1", "wait", "hangs")] {
                let folder = tempfile::tempdir().unwrap();
                let child = start(folder.path(), &format!("--well-typed -n 2 {flags}"), &format!("{FORKS} {end}"));
                let output = child.wait_with_output().unwrap();
                assert!(String::from_utf8_lossy(&output.stdout).contains(expected), "{output:?}");
                assert_nothing_is_left(folder.path());
            }
        }

        #[test]
        fn none_is_left_after_a_signal() {
            for signal in [Signal::INT, Signal::TERM] {
                let folder = tempfile::tempdir().unwrap();
                let mut child = start(folder.path(), "-j 2 --timeout 100", &format!("{FORKS} wait"));
                // Both run at once.
                while std::fs::read_to_string(folder.path().join("ids")).unwrap_or_default().lines().count() < 2 {
                    assert!(child.try_wait().unwrap().is_none());
                    std::thread::sleep(std::time::Duration::from_millis(10));
                }
                kill_process(Pid::from_child(&child), signal).unwrap();
                let output = child.wait_with_output().unwrap();
                assert_eq!((output.status.signal(), &output.stdout[..]), (Some(signal.as_raw()), &b""[..]));
                assert_nothing_is_left(folder.path());
            }
        }
    }
}
