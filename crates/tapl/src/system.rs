//! A system: a calculus with a name, or an interpreter with one.

use std::fmt;

use tapl_core::{Calculus, Error, ErrorClass, Interpreter, Layer, Result, Strategy};
use tapl_session::Session;

use crate::Extension;
use crate::catalog::SYSTEMS;

/// One of the systems that this library has, a combination of them, or one of your own.
///
/// ```
/// use tapl::System;
///
/// let system: System = "fullpoly".parse()?;
/// assert_eq!((system.name(), system.package()), ("system-f", "tapl-system-f"));
/// assert_eq!("system-f+isorec".parse::<System>()?, "isorec+system-f".parse()?);
/// assert_eq!("system-f+sub".parse::<System>()?.name(), "fsub");
/// assert!("recon+sub".parse::<System>().is_err());
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct System {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) chapters: &'static str,
    pub(crate) extends: &'static [&'static str],
    pub(crate) aliases: &'static [&'static str],
    pub(crate) engine: Engine,
    /// What it brings to a combination, beside what the systems that it extends bring.
    pub(crate) adds: &'static [&'static dyn Layer],
    /// Whether its last layer works around the rules of all the others, and so comes after those of extensions too.
    pub(crate) wraps: bool,
    /// The systems whose layers are left out where this one's are in.
    pub(crate) replaces: &'static [&'static str],
    /// Systems that need this one's rules to work together. A combination that has them all gets it too.
    pub(crate) unites: &'static [&'static str],
    pub(crate) clashes: &'static [Clash],
    /// In a combination, its extensions.
    pub(crate) extensions: &'static [Extension],
    /// Whether a user has made it, so that its name may be any.
    pub(crate) is_custom: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Engine {
    Layers(Calculus),
    /// A system with a syntax tree of its own.
    Own(fn() -> Box<dyn Interpreter>),
}

/// The name of a system or an extension that cannot be in the same combination, and why.
/// It bars all that extend that system too.
pub(crate) type Clash = (&'static str, &'static str);

/// In a [`Clash`], every system but those that this one extends.
pub(crate) const ANY_OTHER: &str = "*";

pub(crate) const BLANK: System = System {
    name: "",
    package: "",
    summary: "",
    chapters: "",
    extends: &[],
    aliases: &[],
    engine: Engine::Layers(Calculus::new("", &[])),
    adds: &[],
    wraps: false,
    replaces: &[],
    unites: &[],
    clashes: &[],
    extensions: &[],
    is_custom: false,
};

impl System {
    /// The system of a calculus of your own, under that calculus's name.
    ///
    /// ```
    /// use tapl::stlc::layers::{Arith, Lambda, Stlc, TypedArith};
    /// use tapl::{Calculus, Runner, Source, System};
    ///
    /// let pure = System::new(Calculus::new("pure", &[&Arith, &TypedArith, &Lambda, &Stlc]));
    /// let reports = Runner::new(pure).run(&Source::new("two.f", "succ 1; ref 1"));
    /// assert!(reports[0].1.error.is_none() && reports[1].1.error.is_some());
    /// ```
    pub fn new(calculus: Calculus) -> Self {
        Self { name: calculus.name(), engine: Engine::Layers(calculus), is_custom: true, ..BLANK }
    }

    /// The system of a language with a syntax tree of its own. `start` gives an interpreter with no definitions.
    ///
    /// ```
    /// use tapl::{Runner, Source, System};
    ///
    /// let java = System::from_interpreter("java", || Box::new(tapl::fj::session()));
    /// let reports = Runner::new(java).run(&Source::new("one.txt", "new Object()"));
    /// assert_eq!(reports[0].1.ty.as_deref(), Some("Object"));
    /// ```
    pub fn from_interpreter(name: &'static str, start: fn() -> Box<dyn Interpreter>) -> Self {
        Self { name, engine: Engine::Own(start), is_custom: true, ..BLANK }
    }

    /// Every system of the library, without their combinations. Each comes after those that it extends.
    pub fn all() -> &'static [Self] {
        SYSTEMS
    }

    /// Its name, as `--system` takes it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The crate that has it. Empty for a combination, and for one of your own.
    pub fn package(self) -> &'static str {
        self.package
    }

    /// What it adds to the systems that it extends.
    pub fn summary(self) -> &'static str {
        self.summary
    }

    /// Its chapters in the book. Empty if it is not in the book.
    pub fn chapters(self) -> &'static str {
        self.chapters
    }

    /// The systems that it extends directly.
    pub fn extends(self) -> impl Iterator<Item = Self> {
        SYSTEMS.iter().copied().filter(move |system| self.extends.contains(&system.name))
    }

    /// The names of the book's checkers that it stands in for.
    pub fn aliases(self) -> &'static [&'static str] {
        self.aliases
    }

    /// Its layers, unless it has a syntax tree of its own, as `fj` and `dot` do.
    pub fn calculus(self) -> Option<Calculus> {
        match self.engine {
            Engine::Layers(calculus) => Some(calculus),
            Engine::Own(_) => None,
        }
    }

    /// An interpreter with no definitions.
    ///
    /// # Errors
    /// If the strategy is not by value, and the system is not `untyped`, with or without extensions.
    pub fn interpreter(self, strategy: Strategy) -> Result<Box<dyn Interpreter>> {
        if strategy == Strategy::Value {
            return Ok(self.by_value());
        }
        Ok(Box::new(self.session_by(strategy, strategy.name())?))
    }

    pub(crate) fn by_value(self) -> Box<dyn Interpreter> {
        match self.engine {
            Engine::Layers(calculus) => Box::new(Session::new(calculus)),
            Engine::Own(start) => start(),
        }
    }

    pub(crate) fn has_strategies(self) -> bool {
        let untyped = tapl_untyped::CALCULUS.name();
        !self.is_custom && self.name.split('+').next() == Some(untyped)
    }

    /// A session under a strategy, which the user has asked for as `wanted`.
    pub(crate) fn session_by(self, strategy: Strategy, wanted: &str) -> Result<Session> {
        if self.has_strategies() {
            let layers = tapl_untyped::with_strategy(strategy).calculus().layers();
            return crate::combination::calculus(self.name, strategy, [layers, &[]], self.extensions).map(Session::new);
        }
        let message = format!("`{self}` evaluates by value; only `untyped` has the strategy `{wanted}`");
        Err(Error::new(ErrorClass::Unsupported, message))
    }

    /// Whether it is `other`, or extends it through any number of systems.
    pub(crate) fn includes(self, other: Self) -> bool {
        let is_combination = !other.is_custom && other.name.contains('+');
        if is_combination {
            let has = |extension: &Extension| self.extensions.iter().any(|own| own.name == extension.name);
            return other.extends().all(|part| self.includes(part)) && other.extensions.iter().all(has);
        }
        self == other || self.extends().any(|below| below.includes(other))
    }

    /// Whether it is the catalog's system of this name, or extends it.
    pub(crate) fn has(self, name: &str) -> bool {
        SYSTEMS.iter().any(|other| other.name == name && self.includes(*other))
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.is_custom) == (other.name, other.is_custom)
    }
}

impl Eq for System {}

impl std::hash::Hash for System {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("System").field("name", &self.name).finish_non_exhaustive()
    }
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}
