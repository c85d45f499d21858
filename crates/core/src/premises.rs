//! What a layer needs to make random terms of its forms. The test kit implements it.

use crate::{Term, Type};

/// Makes the premises of a typing rule that is read from its conclusion up. [`Layer::generate`](crate::Layer::generate) gets it.
///
/// Each answer is random, and shrinks. `None` means that no term was found, and the rule should give up.
pub trait Premises {
    /// A number below `count`. A case shrinks towards 0.
    fn choose(&mut self, count: usize) -> usize;

    /// A type, which may be a declared one.
    fn any_type(&mut self) -> Type;

    /// A term of this type.
    fn term(&mut self, ty: &Type) -> Option<Term> {
        self.term_under(&[], ty)
    }

    /// A term of this type, under more variables of the given types, outermost first.
    fn term_under(&mut self, variables: &[Type], ty: &Type) -> Option<Term>;

    /// A term of this type, ascribed if the checker might not know its type by itself, as under inference.
    fn known(&mut self, term: Term, ty: &Type) -> Option<Term>;

    /// How to write a type as an annotation. Where the calculus can do without, it may be left out.
    fn annotation(&mut self, ty: &Type) -> Option<Type>;
}
