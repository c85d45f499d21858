//! Terms and types as trees of named forms, for programs in other languages. The manual's page of trees has the schema.

#[macro_use]
mod part;

mod declared;
mod dependent;
mod dot;
mod fj;
mod json;
mod lambda;
mod scope;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tapl_core::{Error, ErrorClass, Result};

use self::json::Json;
use self::part::Part;
use self::scope::Scope;
use crate::System;

/// A term or a type as plain data: objects whose key `form` names their form. It needs the feature `serde`.
///
/// It displays as one line of JSON, and parses from JSON. Unlike `serde_json`'s own functions,
/// which stop at 128 levels, those two take any tree that [`of`](Self::of) gives.
///
/// ```
/// use tapl::{Term, Tree};
///
/// let term = tapl::stlc::parse("iszero 3")?;
/// let json = Tree::of(&term)?.to_string();
/// assert_eq!(json, r#"{"form":"iszero","term":{"form":"nat","value":3}}"#);
/// assert_eq!(json.parse::<Tree>()?.read::<Term>("stlc".parse()?)?, term);
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree(Json);

/// What has a [`Tree`]: the terms, types and kinds of every system of the library, and the classes of `fj`.
pub trait Syntax: Part {}

impl Tree {
    /// The tree of a term or a type. A binder is renamed where it would hide another.
    ///
    /// # Errors
    /// If it would be longer than about 4 MiB, or a declared form has the wrong number of parts.
    pub fn of(syntax: &impl Syntax) -> Result<Self> {
        syntax.write(&mut Scope::new(None)).map(Self)
    }

    /// The term or type that this is the tree of. It is not checked. The system gives the declared forms.
    ///
    /// # Errors
    /// If it does not follow the schema, or names a variable that nothing binds.
    pub fn read<T: Syntax>(&self, system: System) -> Result<T> {
        T::read(&self.0, &mut Scope::new(system.calculus()))
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json::Written(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        json::read(deserializer).map(Self)
    }
}

impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // On a slice, each level that an error leaves would count the lines of the text again.
        let mut reader = serde_json::Deserializer::from_reader(text.as_bytes());
        reader.disable_recursion_limit();
        let tree = Self::deserialize(&mut reader).and_then(|tree| reader.end().map(|()| tree));
        tree.map_err(|error| Error::new(ErrorClass::Syntax, format!("cannot read the JSON: {error}")))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
