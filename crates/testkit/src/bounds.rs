//! What the generator and the laws must both know of the subtype order.

use tapl_core::internal::arguments;
use tapl_core::{Bound, Calculus, Feature, Member, Type, TypeForm, Variance};
use tapl_session::Session;

use crate::places::contains;

/// Whether the bounds of related quantifiers may differ. No feature tells the full rule from the kernel rule.
pub(crate) fn has_full_rule(calculus: Calculus) -> bool {
    let all = |bound| Type::all("X", bound, Type::top());
    calculus.has(Feature::Bounds)
        && Session::new(calculus).subtype(&all(Bound::any()), &all(Bound::Below(Type::nat()))).unwrap_or(false)
}

/// Whether the join of any two subtypes of a type is sure to fit it, and likewise for meets.
pub(crate) fn has_best_bounds(calculus: Calculus, full_rule: bool, ty: &Type) -> bool {
    use TypeForm::*;
    let in_the_way = |form: &TypeForm| match form {
        Ref(_) | Source(_) | Sink(_) => true,
        Record(row) | Object(row) => row.items().iter().any(Member::is_updatable),
        Rec(..) => calculus.has(Feature::Folding),
        All(..) | Exists(..) => full_rule,
        Declared(_) => variances(&Type::new(form.clone())).contains(&Variance::Invariant),
        _ => false,
    };
    !calculus.has(Feature::Subtyping) || calculus.has(Feature::Intersections) || !contains(ty, in_the_way)
}

/// The variance of each argument of a declared type.
pub(crate) fn variances(ty: &Type) -> Vec<Variance> {
    arguments(ty, ty).into_iter().flatten().map(|argument| argument.variance).collect()
}
