//! What a layer needs to make random terms of its forms. The test kit implements it.

use crate::{Term, Type};

/// Makes the premises of a typing rule that is read from its conclusion up. [`Layer::generate`](crate::Layer::generate) gets it.
///
/// Each answer is random, and shrinks. `None` means that no term was found, and the rule should give up.
///
/// The kit also runs rules to learn from them, so they must take all their choices from here. One that asks for neither
/// [`any_type`](Self::any_type) nor a term of its own goal builds the smallest terms of a declared type. One that asks
/// for a term of a type is given, now and then, a variable or another term that is to be taken apart.
pub trait Premises {
    /// A number below `count`. A case shrinks towards 0.
    fn choose(&mut self, count: usize) -> usize;

    /// A type, which may be a declared one.
    fn any_type(&mut self) -> Type;

    /// A term of this type, or of a subtype. The join of several such terms fits the type too.
    fn term(&mut self, ty: &Type) -> Option<Term> {
        self.term_under(&[], ty)
    }

    /// The same, under more variables of the given types, outermost first.
    fn term_under(&mut self, variables: &[Type], ty: &Type) -> Option<Term>;

    /// This term, ascribed if the checker might find a subtype or an unknown in place of its type.
    /// A rule needs that to read labels off the type, or to make it an invariant argument.
    fn known(&mut self, term: Term, ty: &Type) -> Option<Term>;

    /// How to write a type as an annotation. Where the calculus can do without, it may be left out.
    fn annotation(&mut self, ty: &Type) -> Option<Type>;
}
