//! What worked with the release 802be66 still does.
//!
//! `examples/` has that release's examples. `NAME.MODE.jsonl` is what its `tapl MODE --json NAME.f` printed; a trace or
//! a derivation of over 12 kB is left out. These files are frozen: a change to one is a break.

mod paths;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

/// Where the new JSON departs from the old. It may have more keys, and a message may have other words.
fn departure(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) if new.contains_key("error") && !old.contains_key("error") => {
            Some(format!(" now fails: {}", new["error"]))
        }
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(key, old)| match new.get(key) {
            None => Some(format!("/{key} is gone")),
            Some(Value::String(_)) if key == "message" => None,
            Some(new) => departure(old, new).map(|rest| format!("/{key}{rest}")),
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            (0..old.len()).find_map(|at| departure(&old[at], &new[at]).map(|rest| format!("/{at}{rest}")))
        }
        _ => (old != new).then(|| format!(" was {old}, and is {new}")),
    }
}

fn lines(text: &[u8]) -> Value {
    std::str::from_utf8(text).unwrap().lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn its_examples_give_the_same_json() {
    let (mut replayed, mut faults) = (0, Vec::new());
    for folder in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/examples")) {
        for path in entries(&folder) {
            let name = path.file_name().unwrap().to_str().unwrap();
            let [program, mode, "jsonl"] = name.split('.').collect::<Vec<_>>()[..] else { continue };
            let mut call = Command::new(env!("CARGO_BIN_EXE_tapl"));
            let output = call.current_dir(&folder).args([mode, "--json", &format!("{program}.f")]).output().unwrap();
            let old = lines(&fs::read(&path).unwrap());
            let has_failed = old.as_array().unwrap().iter().any(|line| line.get("error").is_some());
            let (old, new) =
                (json!([old, i32::from(has_failed)]), json!([lines(&output.stdout), output.status.code()]));
            faults.extend(departure(&old, &new).map(|fault| format!("{}: {fault}", path.display())));
            replayed += 1;
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert_eq!(replayed, 128);
}

#[test]
fn only_new_keys_and_new_wording_pass() {
    let old = json!([{"value": "1"}, {"error": {"class": "type", "message": "no"}}]);
    let passes = |first, error| departure(&old, &json!([first, {"error": error}])).is_none();
    let error = json!({"class": "type", "message": "other words"});
    assert!(passes(json!({"value": "1", "more": 0}), &error));
    for changed in [json!({"value": "2"}), json!({"value": 1}), json!({}), json!({"value": "1", "error": {}})] {
        assert!(!passes(changed, &error));
    }
    assert!(!passes(json!({"value": "1"}), &json!({"class": "kind", "message": "no"})));
    assert!(departure(&old, &json!([{"value": "1"}])).is_some());
}
