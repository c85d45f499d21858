//! Featherweight Java through its public API.

mod errors;
mod files;
mod java;
mod machine;
mod modes;
mod scale;

use tapl_fj::{Report, Session};

const ZOO: &str = "
    class Cage extends Object {
      Animal guest;
      Cage(Animal guest) { super(); this.guest = guest; }
      Cage swap(Animal other) { return new Cage(other); }
    }
    class Animal extends Object { Animal() { super(); } Animal young() { return this; } }
    class Cat extends Animal { Cat() { super(); } Animal young() { return new Kitten(); } }
    class Kitten extends Cat { Kitten() { super(); } }
    class Dog extends Animal { Dog() { super(); } }";

fn zoo() -> Session {
    let mut session = tapl_fj::session();
    assert_eq!(summary(&session.run(ZOO)), ["Cage", "Animal", "Cat", "Kitten", "Dog"]);
    session
}

/// For each report, `!class`, or else its name, value and type.
fn summary(reports: &[Report]) -> Vec<String> {
    let line = |report: &Report| match &report.error {
        Some(error) => format!("!{}", error.class()),
        None => {
            [&report.name, &report.value, &report.ty].into_iter().flatten().cloned().collect::<Vec<_>>().join(" : ")
        }
    };
    reports.iter().map(line).collect()
}

/// A class that extends one without fields, with these methods.
fn class(name: &str, superclass: &str, methods: &str) -> String {
    format!("class {name} extends {superclass} {{ {name}() {{ super(); }} {methods} }}\n")
}
