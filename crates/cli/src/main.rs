//! The `tapl` command.

fn main() -> std::process::ExitCode {
    tapl_cli::main(&[])
}
