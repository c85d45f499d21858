//! The `tapl` command: `tapl run [--system S] [--strategy S] FILE`, with one line of JSON for each command.

use std::io::Write;
use std::process::ExitCode;

use serde_json::json;
use tapl::{Options, Runner, Strategy};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let source = std::fs::read_to_string(arguments.last().ok_or("no file")?)?;
    let setting = |key: &str| {
        let flag = arguments.windows(2).find(|pair| pair[0] == format!("--{key}")).map(|pair| &*pair[1]);
        flag.or_else(|| source.lines().find_map(|line| line.strip_prefix(&format!("// {key}: "))))
    };
    let strategy = Strategy::ALL.iter().find(|strategy| Some(strategy.name()) == setting("strategy"));
    let mut runner =
        Runner::new(setting("system").ok_or("no system")?.parse()?, strategy.copied().unwrap_or_default())?;
    let (mut failed, mut out) = (false, std::io::BufWriter::new(std::io::stdout()));
    runner.run(&source, &Options::default(), |report| {
        let warnings: Vec<_> = report.warnings.iter().map(|warning| json!({"message": warning.message()})).collect();
        let mut line = json!({"name": report.name, "value": report.value, "type": report.ty, "kind": report.kind, "warnings": warnings});
        if let Some(error) = report.error {
            line["error"] = json!({"class": error.class().to_string(), "message": error.to_string()});
            failed = true;
        }
        let _ = writeln!(out, "{line}");
    });
    Ok(u8::from(failed).into())
}
