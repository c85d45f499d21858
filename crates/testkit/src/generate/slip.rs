//! The mistakes that a near miss is made with.

use tapl_core::Feature;

/// A side condition of a rule, which the generator can ignore.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slip {
    /// A subterm has the type that its rule calls for.
    Goal,
    /// A `case` has every arm.
    Arm,
    /// Parameters are contravariant.
    Parameter,
    /// A subtype has more fields, or fewer cases.
    Width,
    /// `Ref` is invariant, `Sink` is contravariant, and a declared type varies as it says.
    Cell,
    /// A member that can be updated is invariant.
    Member,
    /// A recursive type grows with its body only if its variable is covariant.
    Recursion,
    /// Bounds are contravariant in `∀`, and covariant in `∃`.
    Quantifier,
    /// A type argument or a witness is within its bound.
    Bound,
    /// A hidden type stays in its scope.
    Escape,
    /// Only a value is generalised.
    Generalisation,
    /// As `Goal`, in a rule that the user has added.
    Premise,
}

impl Slip {
    pub(super) const OF_SUBTYPING: [Self; 6] =
        [Self::Parameter, Self::Width, Self::Cell, Self::Member, Self::Recursion, Self::Quantifier];

    /// Those of the library's rules, each with the feature that has it.
    pub(super) const ALL: [(Self, Feature); 11] = [
        (Self::Goal, Feature::Arithmetic),
        (Self::Arm, Feature::Variants),
        (Self::Parameter, Feature::Subtyping),
        (Self::Width, Feature::Subtyping),
        (Self::Cell, Feature::Subtyping),
        (Self::Member, Feature::Update),
        (Self::Recursion, Feature::RecursiveTypes),
        (Self::Quantifier, Feature::Bounds),
        (Self::Bound, Feature::Bounds),
        (Self::Escape, Feature::Existentials),
        (Self::Generalisation, Feature::Inference),
    ];
}
