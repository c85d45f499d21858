//! Names that any parser reads. The generators choose awkward ones, such as a label `lambda`, to test our own printer.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;
use tapl::binding::with_stack;
use tapl::fj::Program;
use tapl::{Syntax, System, Tree};

/// The letters that each family of names takes in turn. After them it goes round again, with a number.
const VARIABLES: &str = "xyzuvw";
const TYPE_VARIABLES: &str = "XYZUVW";
const LABELS: &str = "abcdefgh";
const TYPE_LABELS: &str = "ABCDEFGH";

/// The same term with other names and labels. There is none if it has a number as a label outside a tuple.
pub(crate) fn term<T: Syntax>(term: &T, system: System) -> Option<T> {
    let mut renamer = Renamer { has_type_variables: system.calculus().is_some(), ..Renamer::default() };
    edited(term, system, |json| renamer.walk(json))
}

/// The same program with other names for its classes, members and parameters.
pub(crate) fn java(program: &Program, system: System) -> Option<Program> {
    let mut renamer = Renamer::default();
    for class in program.classes() {
        renamer.name(TYPE_LABELS, class.name());
    }
    let classes = program.classes().iter().map(|class| edited(class, system, |json| renamer.walk_java(json, "")));
    let classes = classes.collect::<Option<Vec<_>>>()?;
    Some(Program::new(classes, edited(program.term(), system, |json| renamer.walk_java(json, ""))?))
}

/// In a tree, the names of all forms are under a few keys.
fn edited<T: Syntax>(syntax: &T, system: System, edit: impl FnOnce(&mut Value) -> Option<()>) -> Option<T> {
    let mut json = serde_json::to_value(Tree::of(syntax).ok()?).ok()?;
    edit(&mut json)?;
    Tree::deserialize(&json).ok()?.read(system).ok()
}

#[derive(Default)]
struct Renamer {
    has_type_variables: bool,
    /// For each family, the new name of each old one.
    names: HashMap<&'static str, HashMap<String, String>>,
}

impl Renamer {
    fn name(&mut self, letters: &'static str, old: &str) -> String {
        let names = self.names.entry(letters).or_default();
        let (round, letter) = (names.len() / letters.len(), &letters[names.len() % letters.len()..][..1]);
        let next = || if round == 0 { letter.into() } else { format!("{letter}{round}") };
        names.entry(old.into()).or_insert_with(next).clone()
    }

    fn rename_variable(&mut self, json: &mut Value) {
        if let Value::String(name) = json {
            let is_type = self.has_type_variables && name.starts_with(char::is_uppercase);
            *name = self.name(if is_type { TYPE_VARIABLES } else { VARIABLES }, name);
        }
    }

    fn walk_java(&mut self, json: &mut Value, key: &str) -> Option<()> {
        match json {
            Value::String(name) if key != "form" && !["Object", "this"].contains(&&**name) => {
                let is_class = ["class", "extends", "type"].contains(&key);
                *name = self.name(if is_class { TYPE_LABELS } else { LABELS }, name);
            }
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.walk_java(item, key))?,
            Value::Object(entries) => {
                let is_class = entries.contains_key("extends");
                for (key, json) in entries {
                    with_stack(|| self.walk_java(json, if is_class && key == "name" { "class" } else { key }))?;
                }
            }
            _ => {}
        }
        Some(())
    }

    fn walk(&mut self, json: &mut Value) -> Option<()> {
        let entries = match json {
            Value::Array(items) => return items.iter_mut().try_for_each(|item| self.walk(item)),
            Value::Object(entries) => entries,
            _ => return Some(()),
        };
        let form = entries.get("form").and_then(Value::as_str).unwrap_or_default().to_lowercase();
        let number = |json: &Value| json.get("label")?.as_str()?.parse::<usize>().ok();
        for key in ["fields", "arms", "methods"] {
            let mut items = (1..).zip(entries.get(key).and_then(Value::as_array).into_iter().flatten());
            items
                .all(|(position, item)| number(item).is_none_or(|it| form == "record" && it == position))
                .then_some(())?;
        }
        for (key, json) in entries.iter_mut() {
            match key.as_str() {
                "name" if ["base", "free", "global", "declared", "operator"].contains(&&*form) => {}
                "name" | "hidden" => self.rename_variable(json),
                "names" => json.as_array_mut()?.iter_mut().for_each(|name| self.rename_variable(name)),
                "label" if json.as_str()?.parse::<usize>().is_err() => {
                    let is_type = ["type", "member", "path"].contains(&&*form);
                    *json = self.name(if is_type { TYPE_LABELS } else { LABELS }, json.as_str()?).into();
                }
                "label" if form == "tag" => return None,
                _ => {}
            }
        }
        entries.values_mut().try_for_each(|json| with_stack(|| self.walk(json)))
    }
}
