//! The types that stand for those that a target lacks.

use tapl_core::binding::Sort;
use tapl_core::{Bound, Name, Type, TypeForm};

/// `⟦T⟧`, for a type whose parts have been translated.
pub(crate) fn encode(ty: Type) -> Type {
    match ty.form() {
        // `Bot` has no values, so any type serves.
        TypeForm::Top | TypeForm::Bot => Type::unit(),
        TypeForm::Source(contents) => Type::arrow(Type::unit(), contents.clone()),
        TypeForm::Sink(contents) => Type::arrow(contents.clone(), Type::unit()),
        // ⟦{∃X, T}⟧ = ∀Y. (∀X. T → Y) → Y
        TypeForm::Exists(x, _, body) => {
            Type::all("Y", Bound::any(), Type::arrow(continuation(&x.0, body), Type::var(0)))
        }
        _ => ty,
    }
}

/// `∀X. T → Y`, under the binder of `Y`.
pub(crate) fn continuation(x: &Name, body: &Type) -> Type {
    Type::all(x.clone(), Bound::any(), Type::arrow(body.shift_above(Sort::Type, 1, 1), Type::var(1)))
}

/// `T → Unit`
pub(crate) fn awaiting(ty: Type) -> Type {
    Type::arrow(ty, Type::unit())
}

/// `(T → Unit) → Unit`
pub(crate) fn computation(ty: Type) -> Type {
    awaiting(awaiting(ty))
}

/// `⟦S → T⟧ = ⟦S⟧ → (⟦T⟧ → Unit) → Unit` and `⟦Cont T⟧ = ⟦T⟧ → Unit`, for a type whose parts are translated.
/// A function that is patient takes a computation.
pub(crate) fn passing_continuations(ty: Type, is_patient: bool) -> Type {
    match (ty.form(), ty.as_declared()) {
        (TypeForm::Arrow(from, to), _) => {
            Type::arrow(if is_patient { computation(from.clone()) } else { from.clone() }, computation(to.clone()))
        }
        (_, Some(("Cont", [ty]))) => awaiting(ty.clone()),
        _ => ty,
    }
}
