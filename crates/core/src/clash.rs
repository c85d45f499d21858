//! Whether the forms of a calculus can be told apart, so that each text has one reading.

use std::cell::Cell;

use crate::binding::Sort;
use crate::print::RESERVED;
use crate::syntax::{Fixity, Grammar, KEYWORDS};
use crate::{Calculus, Error, ErrorClass, Feature, Notation, Property, Result};

/// The symbols that every calculus reads: at the start of a term or type, and after one.
const OPENERS: &[&str] = &["(", "{", "[", "<", "!", "%", "#", ":", "\\"];
const FOLLOWERS: &[&str] =
    &[")", "}", "]", ",", ";", ".", "=", "|", "==>", "=>", ":=", "<-", "<:", "//", "/*", "\"", "with", "and"];
const TYPE_INFIXES: &[&str] = &["->", "\\/", "/\\", "+", "*", "==", "::", ">"];

/// Refuses a calculus that has a faulty notation, or two forms that start alike.
pub fn validate(calculus: Calculus) -> Result<()> {
    thread_local! {
        /// The last that has passed, for each command asks again.
        static VALID: Cell<Option<Calculus>> = const { Cell::new(None) };
    }
    if VALID.get().is_some_and(|valid| valid.is(calculus)) {
        return Ok(());
    }
    find_clash(calculus).inspect(|()| VALID.set(Some(calculus)))
}

fn find_clash(calculus: Calculus) -> Result<()> {
    let refuse = |form: &str, why: &str| {
        Err(Error::new(ErrorClass::Unsupported, format!("`{calculus}` cannot have the form `{form}`: {why}")))
    };
    for operator in calculus.operators() {
        if OPENERS.contains(&operator.name) || RESERVED.contains(&operator.name) {
            return refuse(operator.name, "it starts a built-in form");
        }
    }
    for (position, notation) in calculus.notations().enumerate() {
        let is_alike = |other: &&Notation| (other.sort(), other.name()) == (notation.sort(), notation.name());
        if let Some(why) = notation.fault().or_else(|| with_built_ins(calculus, notation)) {
            return refuse(notation.template(), why);
        }
        if let Some(other) = calculus.notations().take(position).find(is_alike).filter(|other| *other != notation) {
            return refuse(notation.template(), &format!("it clashes with `{}`", other.template()));
        }
    }
    Ok(())
}

fn with_built_ins(calculus: Calculus, notation: &Notation) -> Option<&'static str> {
    let (name, is_type) = (notation.name(), notation.sort() == Sort::Type);
    let is_infix = matches!(notation.fixity(), Fixity::Infix(..));
    let is_keyword = |(keyword, feature): &(&str, Feature)| *keyword == name && calculus.has(*feature);
    // A tag has a label and `=` after its `<`, which tells it from an infix form.
    let is_opener = OPENERS.contains(&name) && !(is_infix && !is_type && name == "<");
    let has = |property| crate::calculus::features(calculus).is(property);
    if RESERVED.contains(&name) || KEYWORDS.iter().any(is_keyword) || is_opener {
        Some("it starts as a built-in form does")
    } else if FOLLOWERS.contains(&name) || (is_type && TYPE_INFIXES.contains(&name)) {
        Some("its first word or symbol has a meaning already")
    } else if !is_type && calculus.operators().any(|operator| operator.name == name) {
        Some("an operator has its name")
    } else if name.starts_with(|c: char| c.is_ascii_digit()) {
        Some("it starts as a numeral does")
    } else if !is_type && name.starts_with(char::is_uppercase) && has(Property::Types) {
        Some("a capital starts a type")
    } else if is_type && notation.table().parts().iter().any(|part| part.letter != 0) && has(Property::Unknowns) {
        Some("unification cannot go under a binder")
    } else {
        None
    }
}
