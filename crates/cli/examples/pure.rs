//! System F without references. Try `cargo run --example pure -- repl`.

use tapl::system_f::layers::{Arith, Lambda, Stlc, SystemF, TypedArith};
use tapl::{Calculus, System};

const PURE: Calculus = Calculus::new("pure", &[&Arith, &TypedArith, &Lambda, &Stlc, &SystemF]);

/// Gives `pure` every subcommand of `tapl`.
pub fn main() -> std::process::ExitCode {
    tapl_cli::main(&[System::new(PURE)])
}
