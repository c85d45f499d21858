//! What a derivation concludes.

use std::sync::Arc;

use tapl_core::Name;

use crate::{Term, Variable};

/// A derivation of Featherweight Java. For what does not check, it ends at the premise that fails.
pub type Derivation = tapl_core::Derivation<Judgment>;

/// The conclusion of one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Judgment {
    /// `Γ ⊢ t : C`, with `Γ` outermost first. An ill-typed term has no `C`.
    Typing(Arc<[Variable]>, Term, Option<Name>),
    /// `C <: D`
    Subtype(Name, Name),
    /// `override(m, D, C̄ → C₀)`
    Override(Name, Name, Vec<Name>, Name),
    /// `m OK in C`
    Method(Name, Name),
    /// `C OK`
    Class(Name),
}
