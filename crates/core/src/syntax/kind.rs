use std::sync::LazyLock;

use crate::binding::{Form, Node, Visitor};

/// A kind: the type of a type (TAPL 29).
pub type Kind = Node<KindForm>;

/// One node of a [`Kind`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KindForm {
    /// `*`, the kind of the types that have terms.
    Star,
    /// `K => L`, the kind of an operator.
    Arrow(Kind, Kind),
}

impl Form for KindForm {
    fn children(&mut self, visitor: &mut impl Visitor) {
        if let Self::Arrow(from, to) = self {
            visitor.visit_all([from, to]);
        }
    }
}

impl Kind {
    /// `*`
    #[inline]
    pub fn star() -> Self {
        static STAR: LazyLock<Kind> = LazyLock::new(|| KindForm::Star.into());
        STAR.clone()
    }

    /// `from => to`
    pub fn arrow(from: Self, to: Self) -> Self {
        KindForm::Arrow(from, to).into()
    }

    /// Whether this is `*`.
    pub fn is_star(&self) -> bool {
        matches!(self.form(), KindForm::Star)
    }
}
