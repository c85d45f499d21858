//! Systems by name, and their combinations, such as `system-f+isorec`. The catalog says what goes with what.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use tapl_core::{Calculus, Error, ErrorClass, Layer, Result, Strategy};

use crate::System;
use crate::catalog::{EXTENSIONS, SYSTEMS};
use crate::system::{ANY_OTHER, BLANK, Clash, Engine};

/// Forms that are no system by themselves, and are added to one by name, as in `stlc+match`.
#[derive(Clone, Copy)]
pub struct Extension {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) adds: &'static [&'static dyn Layer],
    /// The least system that it can be added to.
    pub(crate) goes_with: &'static str,
    pub(crate) clashes: &'static [Clash],
}

impl Extension {
    /// Every extension.
    pub fn all() -> &'static [Self] {
        EXTENSIONS
    }

    /// Its name, as it stands after a `+`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The crate that has it.
    pub fn package(self) -> &'static str {
        self.package
    }

    /// What it adds.
    pub fn summary(self) -> &'static str {
        self.summary
    }
}

impl fmt::Debug for Extension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Extension").field("name", &self.name).finish_non_exhaustive()
    }
}

impl System {
    /// This system combined with another or an extension, if the two go together.
    pub(crate) fn plus(self, name: &'static str) -> Option<Self> {
        // Advice asks this many times for each error.
        static MADE: Mutex<BTreeMap<(&str, &str), Option<System>>> = Mutex::new(BTreeMap::new());
        (!self.is_custom).then(|| once(&MADE, (self.name, name), || format!("{self}+{name}").parse().ok()))?
    }
}

/// Reads the name of a system or of one of the book's checkers, or several names of systems and extensions with `+`
/// between them, in any order.
impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = || text.split('+').map(str::trim);
        let extensions: Vec<_> = EXTENSIONS.iter().copied().filter(|e| names().any(|name| name == e.name)).collect();
        let mut named = Vec::new();
        for name in names().filter(|name| extensions.iter().all(|extension| extension.name != *name)) {
            let system = find(name, text.contains('+'))?;
            named.extend((!named.contains(&system)).then_some(system));
        }
        match (&named[..], &extensions[..]) {
            ([system], []) => Ok(*system),
            ([], [.., Extension { name, goes_with, .. }]) => {
                let error = Error::new(ErrorClass::Scope, format!("`{name}` is an extension, and no system"));
                Err(error.with_help(format!("add it to one, as in `{goes_with}+{name}`")))
            }
            _ => Combination { named, extensions }.build(),
        }
    }
}

fn find(name: &str, may_be_extension: bool) -> Result<System> {
    SYSTEMS.iter().copied().find(|system| system.name == name || system.aliases.contains(&name)).ok_or_else(|| {
        let names = SYSTEMS.iter().flat_map(|system| system.aliases.iter().chain([&system.name]));
        let message = match (name, may_be_extension) {
            ("", true) => "a `+` needs a name on each side".into(),
            (_, true) => format!("there is no system or extension `{name}`"),
            _ => format!("there is no system `{name}`"),
        };
        let error = Error::new(ErrorClass::Scope, message).with_help("`tapl systems` lists them");
        error.suggesting(name, names.chain(EXTENSIONS.iter().map(|extension| &extension.name)))
    })
}

/// What a name with `+` asks for.
struct Combination {
    named: Vec<System>,
    extensions: Vec<Extension>,
}

impl Combination {
    fn build(&self) -> Result<System> {
        self.allow()?;
        let systems = united(self.named.clone());
        let is_outermost = |system: &System| !systems.iter().any(|other| other != system && covers(*other, *system));
        let outermost: Vec<_> = systems.iter().copied().filter(is_outermost).collect();
        let layers = match outermost[..] {
            [system] if self.extensions.is_empty() => return Ok(system),
            [System { engine: Engine::Layers(calculus), .. }] => calculus.layers().to_vec(),
            _ => layers_of(&systems),
        };
        let extends: Vec<_> = outermost.iter().map(|system| system.name).collect();
        let name =
            [extends.clone(), self.extensions.iter().map(|extension| extension.name).collect()].concat().join("+");
        static MADE: Mutex<BTreeMap<String, Result<System>>> = Mutex::new(BTreeMap::new());
        once(&MADE, name.clone(), || {
            let (name, extensions) = (&*name.leak(), &*self.extensions.clone().leak());
            let (below, above) = layers.split_at(layers.len() - usize::from(outermost.iter().any(|it| it.wraps)));
            let engine = Engine::Layers(calculus(name, Strategy::Value, [below, above], extensions)?);
            Ok(System { name, extends: extends.leak(), engine, extensions, ..BLANK })
        })
    }

    /// Refuses what the catalog has a reason against, in the names that were asked for.
    fn allow(&self) -> Result<()> {
        let refusal = |message: String| Err(Error::new(ErrorClass::Unsupported, message));
        let extensions = || self.extensions.iter().map(|extension| (extension.name, extension.clashes));
        let systems = self.named.iter().flat_map(|named| {
            let parts = included(&[*named]);
            parts
                .iter()
                .filter(|part| *part == named || !is_replaced(part, &parts))
                .map(|part| (named.name, part.clashes))
                .collect::<Vec<_>>()
        });
        for (one, clashes) in systems.chain(extensions()) {
            for (barred, why) in clashes {
                let is_barred = |other: &&System| match *barred {
                    ANY_OTHER => !find(one, false).is_ok_and(|one| one.includes(**other)),
                    _ => other.has(barred),
                };
                let system = self.named.iter().find(is_barred).map(|system| system.name);
                if let Some(other) = system.or(extensions().map(|(name, _)| name).find(|name| name == barred)) {
                    return refusal(format!("`{one}` cannot be combined with `{other}`, for {why}"));
                }
            }
        }
        match self.extensions.iter().find(|extension| !self.named.iter().any(|system| system.has(extension.goes_with)))
        {
            Some(Extension { name, goes_with, .. }) => refusal(format!(
                "`{name}` cannot be combined with `{}`, for it builds on the forms of `{goes_with}`",
                self.named[0]
            )),
            None => Ok(()),
        }
    }
}

/// The systems that are among these or extended by them, in the catalog's order.
fn included(systems: &[System]) -> Vec<System> {
    SYSTEMS.iter().copied().filter(|part| systems.iter().any(|system| system.includes(*part))).collect()
}

/// Those, with the systems that unite some of them.
fn united(mut systems: Vec<System>) -> Vec<System> {
    loop {
        systems = included(&systems);
        let has = |name: &&str| systems.iter().any(|system| system.name == *name);
        match SYSTEMS
            .iter()
            .find(|system| !has(&system.name) && !system.unites.is_empty() && system.unites.iter().all(has))
        {
            Some(union) => systems.push(*union),
            None => return systems,
        }
    }
}

fn is_replaced(system: &System, among: &[System]) -> bool {
    among.iter().any(|other| other.replaces.contains(&system.name))
}

/// Whether a system leaves nothing for another to add.
fn covers(system: System, other: System) -> bool {
    system.includes(other) || is_replaced(&other, &included(&[system]))
}

fn layers_of(systems: &[System]) -> Vec<&'static dyn Layer> {
    let mut kept: Vec<_> = systems.iter().filter(|system| !is_replaced(system, systems)).collect();
    kept.sort_by_key(|system| system.wraps);
    kept.into_iter().flat_map(|system| system.adds).copied().collect()
}

/// The calculus of some layers, those of extensions, and some more. The name and the strategy must determine them.
pub(crate) fn calculus(
    name: &'static str,
    strategy: Strategy,
    [below, above]: [&[&'static dyn Layer]; 2],
    extensions: &[Extension],
) -> Result<Calculus> {
    static MADE: Mutex<BTreeMap<(&str, &str), Result<Calculus>>> = Mutex::new(BTreeMap::new());
    once(&MADE, (name, strategy.name()), || {
        let layers = below.iter().chain(extensions.iter().flat_map(|extension| extension.adds)).chain(above);
        Calculus::try_new(name, layers.copied().collect::<Vec<_>>().leak())
    })
}

/// Systems and calculi are `Copy`, so what they point to lives for ever. Each is therefore made only once.
fn once<K: Ord, V: Clone>(made: &Mutex<BTreeMap<K, V>>, key: K, make: impl FnOnce() -> V) -> V {
    made.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(make).clone()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalog_gives_each_system_the_layers_of_its_crate() {
        // Layers cannot be compared, but their features can.
        let features = |layers: &[&dyn Layer]| {
            let mut features: Vec<_> = layers.iter().map(|layer| format!("{:?}", layer.features())).collect();
            features.sort();
            features
        };
        for system in SYSTEMS {
            let Some(calculus) = system.calculus() else { continue };
            assert_eq!(features(&layers_of(&united(vec![*system]))), features(calculus.layers()), "{system}");
        }
    }

    #[test]
    fn the_catalog_names_only_what_it_has() {
        let is_system = |name: &&str| SYSTEMS.iter().any(|system| system.name == *name);
        let is_known =
            |(name, _): &Clash| is_system(name) || *name == ANY_OTHER || EXTENSIONS.iter().any(|e| e.name == *name);
        for System { name, extends, replaces, unites, clashes, .. } in SYSTEMS {
            assert!(
                [*extends, replaces, unites].concat().iter().all(is_system) && clashes.iter().all(is_known),
                "{name}"
            );
        }
        for Extension { name, goes_with, clashes, .. } in EXTENSIONS {
            assert!(!is_system(name) && is_system(goes_with) && clashes.iter().all(is_known), "{name}");
        }
    }
}
