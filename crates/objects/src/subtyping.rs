//! Subtyping of object types. Their members vary as the fields of records do, so the work is shared with those.

use tapl_core::{Answer, Checker, Direction, Place, Rule, Type, TypeForm};
use tapl_fsub::internal::avoid_in_row;
use tapl_sub::internal::{combine_rows, members_fit};

/// ```text
///  for each i in 1..n, Γ ⊢ υi Bi <: υi' Bi'
/// ────────────────────────────────────────────── Con-Sub-Object
/// Γ ⊢ [li υi:Bi, i in 1..n+m] <: [li υi':Bi', i in 1..n]
/// ```
pub(crate) fn fits(s: &Type, t: &Type) -> Option<Rule> {
    let (TypeForm::Object(s), TypeForm::Object(t)) = (s.form(), t.form()) else { return None };
    Some(members_fit(Rule::new("Con-Sub-Object"), "method", s, t, Place::Method))
}

pub(crate) fn combine(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    let (TypeForm::Object(s), TypeForm::Object(t)) = (s.form(), t.form()) else { return Ok(None) };
    combine_rows(cx, way, s, t, TypeForm::Object).map(Some)
}

pub(crate) fn avoid(cx: &mut Checker<'_>, way: Direction, x: usize, ty: &Type) -> Answer<Type> {
    let TypeForm::Object(row) = ty.form() else { return Ok(None) };
    avoid_in_row(cx, way, x, row, TypeForm::Object).map(Some)
}
