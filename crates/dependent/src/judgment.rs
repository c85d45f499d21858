//! What a derivation concludes.

use tapl_core::Name;

use crate::Term;

/// A derivation. For a term that does not check, it ends at the premise that fails.
pub type Derivation = tapl_core::Derivation<Judgment>;

/// A claim under local assumptions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgment {
    /// `Γ`, outermost first.
    pub locals: Vec<Local>,
    /// What it says.
    pub claim: Claim,
}

/// What a [`Judgment`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// `t : A`. A type that is `None` was not found.
    Typing(Term, Option<Term>),
    /// `s ≡ t`
    Equal(Term, Term),
}

/// A variable of `Γ`. Its terms are under the variables before it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Local {
    /// The name that its binder has.
    pub name: Name,
    /// Its type.
    pub ty: Term,
    /// What it stands for, if `let` binds it.
    pub value: Option<Term>,
}
