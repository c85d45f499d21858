//! Every system, by its name.

use std::fmt;
use std::str::FromStr;

use tapl_core::{Calculus, Error, ErrorClass, Interpreter, Result, Strategy};
use tapl_session::Session;

/// One of the systems that this library has.
///
/// ```
/// let system: tapl::System = "fullpoly".parse()?;
/// assert_eq!((system.name(), system.package()), ("system-f", "tapl-system-f"));
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct System {
    name: &'static str,
    package: &'static str,
    summary: &'static str,
    chapters: &'static str,
    extends: &'static [&'static str],
    aliases: &'static [&'static str],
    engine: Engine,
}

#[derive(Clone, Copy, Debug)]
enum Engine {
    Layers(Calculus),
    /// A system with a syntax tree of its own.
    Own(fn() -> Box<dyn Interpreter>),
}

/// Each comes after those that it extends.
#[rustfmt::skip]
static SYSTEMS: &[System] = &[
    System { name: "arith", package: "tapl-arith", summary: "booleans and numbers", chapters: "3", extends: &[], aliases: &[], engine: Engine::Layers(tapl_arith::arith::CALCULUS) },
    System { name: "tyarith", package: "tapl-arith", summary: "types for booleans and numbers", chapters: "8", extends: &["arith"], aliases: &[], engine: Engine::Layers(tapl_arith::CALCULUS) },
    System { name: "untyped", package: "tapl-untyped", summary: "functions, let and records, without types", chapters: "5-7", extends: &["arith"], aliases: &["fulluntyped"], engine: Engine::Layers(tapl_untyped::CALCULUS) },
    System { name: "stlc", package: "tapl-stlc", summary: "simple types, their extensions, and references", chapters: "9-13", extends: &["tyarith", "untyped"], aliases: &["simplebool", "fullsimple", "letexercise", "reconbase"], engine: Engine::Layers(tapl_stlc::CALCULUS) },
    System { name: "sub", package: "tapl-sub", summary: "subtyping, casts and exceptions", chapters: "14-18", extends: &["stlc"], aliases: &["bot", "rcdsub", "rcdsubbot", "joinexercise", "fullsub", "fullref", "fullerror"], engine: Engine::Layers(tapl_sub::CALCULUS) },
    System { name: "exceptions", package: "tapl-sub", summary: "handlers that are functions", chapters: "14.3", extends: &["sub"], aliases: &[], engine: Engine::Layers(tapl_sub::exceptions::CALCULUS) },
    System { name: "intersection", package: "tapl-sub", summary: "intersections and unions", chapters: "15.7", extends: &["sub"], aliases: &[], engine: Engine::Layers(tapl_sub::intersection::CALCULUS) },
    System { name: "isorec", package: "tapl-rec", summary: "recursive types, with fold and unfold", chapters: "20", extends: &["stlc"], aliases: &["fullisorec"], engine: Engine::Layers(tapl_rec::CALCULUS) },
    System { name: "equirec", package: "tapl-rec", summary: "recursive types, as infinite trees", chapters: "20-21", extends: &["stlc"], aliases: &["fullequirec"], engine: Engine::Layers(tapl_rec::equirec::CALCULUS) },
    System { name: "isorec-sub", package: "tapl-rec", summary: "the Amber rule", chapters: "21.11", extends: &["isorec", "sub"], aliases: &[], engine: Engine::Layers(tapl_rec::isorec_sub::CALCULUS) },
    System { name: "equirec-sub", package: "tapl-rec", summary: "coinductive subtyping", chapters: "21", extends: &["equirec", "sub"], aliases: &[], engine: Engine::Layers(tapl_rec::equirec_sub::CALCULUS) },
    System { name: "recon", package: "tapl-recon", summary: "type inference and let-polymorphism", chapters: "22", extends: &["stlc"], aliases: &["fullrecon"], engine: Engine::Layers(tapl_recon::CALCULUS) },
    System { name: "system-f", package: "tapl-system-f", summary: "universal and existential types", chapters: "23-25", extends: &["stlc"], aliases: &["fullpoly"], engine: Engine::Layers(tapl_system_f::CALCULUS) },
    System { name: "fsub", package: "tapl-fsub", summary: "bounded quantifiers, by the kernel rule", chapters: "26-28", extends: &["system-f", "sub"], aliases: &["purefsub", "fullfsub", "fullfsubref"], engine: Engine::Layers(tapl_fsub::CALCULUS) },
    System { name: "fsub-full", package: "tapl-fsub", summary: "bounded quantifiers, by the full rule", chapters: "26-28", extends: &["system-f", "sub"], aliases: &[], engine: Engine::Layers(tapl_fsub::full::CALCULUS) },
    System { name: "lambda-omega", package: "tapl-fomega", summary: "type operators and kinds", chapters: "29", extends: &["stlc"], aliases: &[], engine: Engine::Layers(tapl_fomega::lambda_omega::CALCULUS) },
    System { name: "fomega", package: "tapl-fomega", summary: "higher-order polymorphism", chapters: "30", extends: &["lambda-omega", "system-f"], aliases: &["fullomega"], engine: Engine::Layers(tapl_fomega::CALCULUS) },
    System { name: "fomega-sub", package: "tapl-fomega-sub", summary: "higher-order subtyping and record update", chapters: "31-32", extends: &["fomega", "fsub"], aliases: &["fomsub", "fullfomsub", "fullfomsubref", "fullupdate"], engine: Engine::Layers(tapl_fomega_sub::CALCULUS) },
    System { name: "fj", package: "tapl-fj", summary: "Featherweight Java", chapters: "19", extends: &[], aliases: &[], engine: Engine::Own(|| Box::new(tapl_fj::session())) },
    System { name: "objects", package: "tapl-objects", summary: "Abadi and Cardelli's objects", chapters: "", extends: &["fomega-sub", "fsub-full", "isorec-sub"], aliases: &[], engine: Engine::Layers(tapl_objects::CALCULUS) },
    System { name: "dot", package: "tapl-dot", summary: "Dependent Object Types", chapters: "", extends: &[], aliases: &[], engine: Engine::Own(|| Box::new(tapl_dot::session())) },
];

impl System {
    /// Every system. Each comes after those that it extends.
    pub fn all() -> &'static [Self] {
        SYSTEMS
    }

    /// Its name, as `--system` takes it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The crate that has it.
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
    /// If the strategy is not by value, and the system is not `untyped`.
    pub fn interpreter(self, strategy: Strategy) -> Result<Box<dyn Interpreter>> {
        if strategy == Strategy::Value {
            return Ok(self.by_value());
        }
        self.need_strategies(strategy.name())?;
        Ok(Box::new(tapl_untyped::with_strategy(strategy)))
    }

    pub(crate) fn by_value(self) -> Box<dyn Interpreter> {
        match self.engine {
            Engine::Layers(calculus) => Box::new(Session::new(calculus)),
            Engine::Own(start) => start(),
        }
    }

    pub(crate) fn has_strategies(self) -> bool {
        self.name == tapl_untyped::CALCULUS.name()
    }

    pub(crate) fn need_strategies(self, wanted: &str) -> Result<()> {
        if self.has_strategies() {
            return Ok(());
        }
        let message = format!("`{self}` evaluates by value; only `untyped` has the strategy `{wanted}`");
        Err(Error::new(ErrorClass::Unsupported, message))
    }

    /// Whether it is `other`, or extends it through any number of systems.
    pub(crate) fn includes(self, other: Self) -> bool {
        self == other || self.extends().any(|below| below.includes(other))
    }
}

/// Reads a system's name, or the name of one of the book's checkers.
impl FromStr for System {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        SYSTEMS.iter().copied().find(|system| system.name == name || system.aliases.contains(&name)).ok_or_else(|| {
            let names = SYSTEMS.iter().flat_map(|system| system.aliases.iter().chain([&system.name]));
            let error = Error::new(ErrorClass::Scope, format!("there is no system `{name}`"));
            error.with_help("`tapl systems` lists them").suggesting(name, names)
        })
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for System {}

impl std::hash::Hash for System {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}
