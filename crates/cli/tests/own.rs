//! Runs the example that has a calculus of its own. With a variable set, this program is that example.

#[allow(unreachable_pub, reason = "there it is a crate's root")]
#[path = "../examples/pure.rs"]
mod pure;

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

const AS_EXAMPLE: &str = "TAPL_AS_EXAMPLE";

/// What a call prints on both streams, and its exit status.
fn call(arguments: &str, input: &str) -> (String, i32) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(AS_EXAMPLE, "1").args(arguments.split(' '));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A call that is refused reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.code().unwrap())
}

fn main() -> ExitCode {
    if std::env::var_os(AS_EXAMPLE).is_some() {
        return pure::main();
    }
    let calls = [
        ("run -", "(λX. λx:X. x) [Nat] 3", "3 : Nat\n", 0),
        ("run -s pure -", "ref 1", "`pure` does not support", 1),
        ("run -", "// system: pure\nref 1", "`pure` does not support", 1),
        ("check -", "// system: stlc\nref 1", "Ref Nat\n", 0),
        ("trace -", "(λX. 1) [Nat]", "E-TappTabs", 0),
        ("derive --format latex -", "λX. 1", "T-TAbs", 0),
        ("repl", "a = 1\nsucc a\n:system arith\n0\n:system pure\n0", "a : Nat\n2 : Nat\n0\n0 : Nat\n", 0),
        ("systems --json", "", r#"{"kind":"system","name":"pure","#, 0),
        ("generate -n 1", "", "// system: pure\n", 0),
        ("generate --only references", "", "`pure` has no feature or form `references`", 2),
        ("run -s pure+sub -", "", "add the layers", 2),
        ("run -s puer -", "", "did you mean `pure`?", 2),
    ];
    for (arguments, input, expected, status) in calls {
        let answer = call(arguments, input);
        assert!(answer.0.contains(expected) && answer.1 == status, "{arguments}: {answer:?}");
    }
    ExitCode::SUCCESS
}
