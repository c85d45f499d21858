//! What a derivation concludes.

use std::sync::Arc;

use tapl_core::Name;

use crate::{Term, Variable};

/// A derivation of Featherweight Java. For what does not check, it ends at the premise that fails.
pub type Derivation = tapl_core::Derivation<Judgment>;

/// The conclusion of one rule: a claim, under some variables.
#[derive(Clone, Debug)]
pub struct Judgment {
    pub(crate) locals: Arc<[Variable]>,
    pub(crate) claim: Claim,
}

impl Judgment {
    pub(crate) fn closed(claim: Claim) -> Self {
        Self { locals: Arc::default(), claim }
    }

    /// What it says.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// `Γ`, outermost first.
    pub fn locals(&self) -> Vec<&Variable> {
        self.locals.iter().collect()
    }
}

/// What a [`Judgment`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// `t : C`. An ill-typed term has no `C`.
    Typing(Term, Option<Name>),
    /// `C <: D`
    Subtype(Name, Name),
    /// `override(m, D, C̄ → C₀)`
    Override(Name, Name, Vec<Name>, Name),
    /// `m OK in C`
    Method(Name, Name),
    /// `C OK`
    Class(Name),
}
