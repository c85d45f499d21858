//! The four qualifiers, and their order.

use std::fmt;

use tapl_core::{Term, Type};

use crate::layers::NOTATIONS;

/// How often a value may be used. A type is a qualifier and a *pretype*, and a pretype alone is `un`.
///
/// ```text
///     lin         exactly once
///    /   \
///  aff   rel      at most once; at least once
///    \   /
///     un          any number of times
/// ```
///
/// ```
/// use tapl_linear::{Qualifier, Type};
///
/// let ty = Qualifier::Aff.ty(Type::bool());
/// assert_eq!(ty.to_string(), "aff Bool");
/// assert_eq!(Qualifier::of(&ty), (Qualifier::Aff, &Type::bool()));
/// assert!(Qualifier::Lin.holds(Qualifier::Aff) && !Qualifier::Rel.holds(Qualifier::Aff));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Qualifier {
    /// Unrestricted.
    Un,
    /// Affine.
    Aff,
    /// Relevant.
    Rel,
    /// Linear.
    Lin,
}

impl Qualifier {
    pub(crate) const ALL: [Self; 4] = [Self::Un, Self::Aff, Self::Rel, Self::Lin];

    /// Weakening: a variable may go unused.
    pub(crate) fn may_drop(self) -> bool {
        matches!(self, Self::Un | Self::Aff)
    }

    /// Contraction: a variable may be used again.
    pub(crate) fn may_copy(self) -> bool {
        matches!(self, Self::Un | Self::Rel)
    }

    /// `q(q' P)`: whether a pair or a closure with this qualifier may hold a value with that one.
    /// The value must allow all that its holder does.
    pub fn holds(self, held: Self) -> bool {
        (held.may_drop() || !self.may_drop()) && (held.may_copy() || !self.may_copy())
    }

    /// A type's qualifier and pretype.
    pub fn of(ty: &Type) -> (Self, &Type) {
        Self::before(ty.as_declared()).unwrap_or((Self::Un, ty))
    }

    /// The qualifier that a declared term or type starts with, and what follows it.
    pub(crate) fn before<'t, T>(form: Option<(&str, &'t [T])>) -> Option<(Self, &'t T)> {
        let (name, [rest]) = form? else { return None };
        Some((Self::ALL.into_iter().find(|q| NOTATIONS[*q as usize].name() == name)?, rest))
    }

    /// `q P`
    pub fn ty(self, pretype: Type) -> Type {
        if self == Self::Un { pretype } else { Type::declared(&NOTATIONS[4 + self as usize], [pretype]) }
    }

    /// `q t`, for a literal, a pair or a `lambda`.
    pub fn term(self, term: Term) -> Term {
        Term::declared(&NOTATIONS[self as usize], [], [term])
    }
}

/// Its keyword.
impl fmt::Display for Qualifier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(NOTATIONS[*self as usize].name())
    }
}
