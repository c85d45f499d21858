//! Tags without an annotation. `<a=1>` says that its type has the case `a`, and not which others it has.
//!
//! So the type stays an unknown, whose default is the variant of the cases that it is known to have. A `case` or an
//! annotation solves it. If nothing does, it has just those.

use tapl_core::internal::{default_of, set_default};
use tapl_core::{Checker, Place, Result, Row, Rule, Type, TypeForm};

use crate::occurrences::put_inside;

/// The cases that an open unknown must have, if it has been tagged into.
pub(crate) fn cases_of(cx: &Checker<'_>, unknown: usize) -> Option<Row> {
    if let TypeForm::Variant(row) = default_of(cx, unknown)?.form() { Some(row.clone()) } else { None }
}

/// Adds to a rule that a reduced type has these cases. An unknown takes on those that it lacks.
pub(crate) fn has_cases(cx: &mut Checker<'_>, mut rule: Rule, ty: &Type, cases: &Row) -> Result<Rule> {
    let (mut row, unknown) = match ty.form() {
        TypeForm::Variant(row) => (row.clone(), None),
        TypeForm::Unknown(unknown) => (cases_of(cx, *unknown).unwrap_or_default(), Some(*unknown)),
        _ => return Ok(rule.provided(false)),
    };
    for (label, case) in cases.iter() {
        match (row.get(label), unknown) {
            (Some(had), _) => rule = rule.equal(&case.ty, &had.ty, Place::Case(label.clone())),
            (None, Some(unknown)) if put_inside(cx, unknown, &case.ty)? => {
                drop(row.0.insert(label.clone(), case.clone()))
            }
            (None, Some(_)) => return Ok(rule.fails(format!("case `{label}` would contain its own variant"))),
            (None, None) => return Ok(rule.fails(format!("case `{label}` is not expected"))),
        }
    }
    if let Some(unknown) = unknown {
        set_default(cx, unknown, TypeForm::Variant(row).into());
    }
    Ok(rule)
}

/// Gives an open unknown these cases, which must be new and cannot contain it.
pub(crate) fn add_cases(cx: &mut Checker<'_>, unknown: usize, cases: &Row) -> Result<()> {
    has_cases(cx, Rule::new("U-Var"), &TypeForm::Unknown(unknown).into(), cases).map(drop)
}
