//! The systems on offer: those of the program that calls [`main`](crate::main), and then the library's.

use std::sync::OnceLock;

use tapl::{Error, ErrorClass, Source, System};

/// It is global because clap's parsers of values take no argument but the text.
static OWN: OnceLock<Vec<System>> = OnceLock::new();

pub(crate) fn offer(own: &[System]) {
    OWN.get_or_init(|| own.to_vec());
}

fn own() -> impl Iterator<Item = System> {
    OWN.get().into_iter().flatten().copied()
}

pub(crate) fn all() -> Vec<System> {
    let is_hidden = |system: &System| own().any(|own| own.name() == system.name());
    own().chain(System::all().iter().copied().filter(|system| !is_hidden(system))).collect()
}

/// The system to use where none is chosen.
pub(crate) fn default() -> Option<System> {
    own().next()
}

pub(crate) fn named(name: &str) -> tapl::Result<System> {
    if let Some(system) = own().find(|system| system.name() == name) {
        return Ok(system);
    }
    match own().find(|system| name.split('+').any(|part| part.trim() == system.name())) {
        Some(system) => {
            let message = format!("`{system}` is this program's own, so it cannot be combined by name");
            Err(Error::new(ErrorClass::Unsupported, message).with_help("add the layers to its `Calculus`"))
        }
        None => name.parse().map_err(|error: Error| error.suggesting(name, own().map(System::name))),
    }
}

/// The system that a source chooses, if it does.
pub(crate) fn chosen_by(source: &Source) -> tapl::Result<Option<System>> {
    let written = source.header("system").and_then(|(_, span)| Some((source.text().get(span.range())?, span)));
    match written.filter(|(word, _)| own().any(|own| word.split('+').any(|part| part == own.name()))) {
        Some((word, span)) => named(word).map(Some).map_err(|error| error.at(span)),
        None => source.system(),
    }
}
