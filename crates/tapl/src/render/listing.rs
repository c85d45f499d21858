//! The list of systems and extensions.

use super::json::Quoted;
use super::{Format, Renderer};
use crate::{Extension, System};

impl Renderer {
    /// A list of these systems, and of the extensions. In JSON each has a line; any other format gives a table of text.
    pub fn systems(&self, systems: &[System]) -> String {
        if self.format == Format::Json { json(systems) } else { table(systems) }
    }
}

/// The systems that another system or an extension can be added to, and gives something new.
fn partners(systems: &[System], name: &'static str) -> Vec<&'static str> {
    let is_new = |system: &&System| system.plus(name).is_some_and(|both| both != **system && both.name() != name);
    systems.iter().filter(is_new).map(|system| system.name()).collect()
}

fn table(systems: &[System]) -> String {
    let row = |name: &str, chapters: &str, package: &str, summary: &str| {
        format!("{name:13} {chapters:9} {package:16} {summary}").trim_end().to_string() + "\n"
    };
    let remark = |what: &str, names: &[&str]| match names {
        [] => String::new(),
        _ => row("", "", "", &format!("  {what} {}", names.join(", "))),
    };
    let mut table = row("SYSTEM", "CHAPTERS", "CRATE", "WHAT IT ADDS");
    for system in systems {
        table += &row(system.name(), system.chapters(), system.package(), system.summary());
        table += &(remark("extends", &system.extends().map(System::name).collect::<Vec<_>>())
            + &remark("also called", system.aliases()));
    }
    let heading = |name: &str, package: &str, summary: &str| format!("{name:20} {package:19} {summary}\n");
    table += &format!("\n{}", heading("EXTENSION", "CRATE", "WHAT IT ADDS"));
    for extension in Extension::all() {
        table += &heading(&format!("+{}", extension.name), extension.package, extension.summary);
        table += &remark("goes with what is or extends", &[extension.goes_with]);
        table += &remark("but not with", &extension.clashes.iter().map(|(name, _)| *name).collect::<Vec<_>>());
    }
    table + "\nAdd an extension or another system with `+`, as in `system-f+isorec`.\n"
}

fn json(systems: &[System]) -> String {
    let list = |names: &[&str]| names.iter().map(|name| Quoted(name).to_string()).collect::<Vec<_>>().join(",");
    let line = |kind: &str, name: &str, package: &str, summary: &str, partners: &[&str], rest: &str| {
        let [name, package, summary] = [name, package, summary].map(Quoted);
        let partners = list(partners);
        format!(
            r#"{{"kind":"{kind}","name":{name},"package":{package},"summary":{summary},"goes_with":[{partners}]{rest}}}"#
        ) + "\n"
    };
    let system = |system: &System| {
        let (chapters, extends, aliases) = (Quoted(system.chapters), list(system.extends), list(system.aliases));
        let rest = format!(r#","chapters":{chapters},"extends":[{extends}],"aliases":[{aliases}]"#);
        let partners = if system.is_custom { Vec::new() } else { partners(systems, system.name) };
        line("system", system.name, system.package, system.summary, &partners, &rest)
    };
    let extension =
        |it: &Extension| line("extension", it.name, it.package, it.summary, &partners(systems, it.name), "");
    systems.iter().map(system).chain(Extension::all().iter().map(extension)).collect()
}
