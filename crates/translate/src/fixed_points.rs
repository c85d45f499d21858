//! What a translation must know of the whole program to get `fix` right.

use std::collections::HashSet;

use tapl_core::{Result, Type};

use crate::target::Target;

/// `fix` passes its operand a term that is not a value. A coerced function would evaluate that at once, and loop.
/// So a coercion to `T → T` delays its argument. If `T` does not allow that, the program may not have both.
#[derive(Debug, Default)]
pub(crate) struct Coerced {
    /// Each `T` with a coercion to `T → T` that evaluates its argument.
    coerced: HashSet<Type>,
    /// Each `T` with a `fix` whose operand may have been coerced.
    taken: HashSet<Type>,
}

impl Coerced {
    pub(crate) fn note(&mut self, ty: &Type, is_fix: bool) -> Result<()> {
        let (own, other) = if is_fix { (&mut self.taken, &self.coerced) } else { (&mut self.coerced, &self.taken) };
        if other.contains(ty) {
            let error = Target::Coercions.refuse("both a `fix` at this type and a coercion that may reach it");
            return Err(error.with_help("write the operand of `fix` as a `lambda`"));
        }
        own.insert(ty.clone());
        Ok(())
    }
}

/// The call-by-value combinator passes its operand a value where `fix` passes a term. A *hasty* function may evaluate
/// that term before it returns, and so loop under `fix` and not under the combinator. If one may be the operand of a
/// `fix`, erasure passes every argument as a thunk.
#[derive(Debug, Default)]
pub(crate) struct Erased {
    pub(crate) has_hasty_function: bool,
    /// Whether some `fix` has an operand that may be any function.
    pub(crate) has_unknown_operand: bool,
    /// Whether some such `fix` is at a type that has no combinator.
    pub(crate) lacks_combinator: bool,
    /// The levels of the definitions that are written as functions, and are not hasty.
    pub(crate) patient: HashSet<usize>,
}

impl Erased {
    pub(crate) fn needs_thunks(&self) -> bool {
        self.lacks_combinator || (self.has_hasty_function && self.has_unknown_operand)
    }
}
