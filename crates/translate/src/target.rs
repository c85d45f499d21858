//! The translations, by their names.

use std::fmt;
use std::str::FromStr;

use tapl_core::{Calculus, Error, ErrorClass, Feature, Property, Result};

/// What to translate to.
///
/// ```
/// let target: tapl_translate::Target = "coercions".parse()?;
/// assert_eq!(target.system(), Some("stlc"));
/// # Ok::<(), tapl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// From a typed λ-calculus to `untyped`: the types are dropped (TAPL 23.7).
    Erased,
    /// From `sub` to `stlc`: each subsumption becomes a function (TAPL 15.6).
    Coercions,
    /// From `system-f` to itself: packages are encoded by universals (TAPL 24.3).
    Universals,
    /// From `recon` to `system-f`: what was inferred is written out.
    SystemF,
    /// From `fj` to Java.
    Java,
    /// From `gradual` to itself: the casts that checking inserts are written out.
    Casts,
    /// From `stlc+control` to `stlc`: each function takes its continuation.
    Cps,
    /// From the pure part of `fomega` to `coc`: `->`, `All` and `=>` become `Pi` (TAPL 30.5).
    Coc,
    /// From `lf` or `coc` to Coq.
    Coq,
}

impl Target {
    /// Every target.
    pub fn all() -> &'static [Self] {
        &[
            Self::Erased,
            Self::Coercions,
            Self::Universals,
            Self::SystemF,
            Self::Java,
            Self::Casts,
            Self::Cps,
            Self::Coc,
            Self::Coq,
        ]
    }

    /// Its name, as `--to` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Erased => "erased",
            Self::Coercions => "coercions",
            Self::Universals => "universals",
            Self::SystemF => "system-f",
            Self::Java => "java",
            Self::Casts => "casts",
            Self::Cps => "cps",
            Self::Coc => "coc",
            Self::Coq => "coq",
        }
    }

    /// The system that runs the output. Java and Coq have none.
    pub fn system(self) -> Option<&'static str> {
        match self {
            Self::Erased => Some("untyped"),
            Self::Coercions | Self::Cps => Some("stlc"),
            Self::Universals | Self::SystemF => Some("system-f"),
            Self::Casts => Some("gradual"),
            Self::Coc => Some("coc"),
            Self::Java | Self::Coq => None,
        }
    }

    /// Refuses a calculus that this translation does not start from.
    pub(crate) fn admit(self, calculus: Calculus) -> Result<()> {
        use Feature::*;
        let only = |wanted| {
            let extensions = [Subtyping, Existentials, Inference, Intersections, RecursiveTypes, Operators];
            extensions.into_iter().all(|feature| calculus.has(feature) == (feature == wanted))
        };
        let has_casts = calculus.layers().iter().any(|layer| layer.properties().contains(&Property::Coercions));
        let (admitted, source) = match self {
            Self::Erased if has_casts => return Err(self.refuse(Casts)),
            Self::Erased => (calculus.has(Types), "a typed λ-calculus"),
            Self::Coercions => (only(Subtyping), "`sub`"),
            Self::Universals => (only(Existentials), "`system-f`"),
            Self::SystemF => (only(Inference), "`recon`"),
            Self::Java => (false, "`fj`"),
            Self::Casts => (has_casts, "`gradual`"),
            Self::Cps => (is_simple(calculus), "`stlc+control`"),
            Self::Coc => {
                let is_other = [Subtyping, Inference, RecursiveTypes].into_iter().any(|feature| calculus.has(feature));
                (calculus.has(Types) && !is_other, "`fomega` and the systems that it extends")
            }
            Self::Coq => (false, "`lf` and `coc`"),
        };
        let message = || format!("`{self}` translates from {source}, not from `{}`", calculus.name());
        if admitted { Ok(()) } else { Err(Error::new(ErrorClass::Unsupported, message())) }
    }

    /// The error for what the target cannot express.
    pub(crate) fn refuse(self, what: impl fmt::Display) -> Error {
        Error::new(ErrorClass::Unsupported, format!("`{self}` cannot translate {what}"))
    }
}

/// Whether a calculus has the simple types and checks them by their own rules, with no other types but declared ones.
fn is_simple(calculus: Calculus) -> bool {
    use Feature::*;
    calculus.has(Fix)
        && ![Subtyping, Inference, Universals, RecursiveTypes, Operators].into_iter().any(|it| calculus.has(it))
        && calculus.layers().iter().all(|layer| layer.properties().is_empty())
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().iter().copied().find(|target| target.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::all().iter().map(|target| target.name()).collect();
            let error = Error::new(ErrorClass::Scope, format!("there is no translation `{name}`"));
            error.with_help(format!("there are {}", names.join(", "))).suggesting(name, names)
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
