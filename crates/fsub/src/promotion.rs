//! The least supertype and the greatest subtype in which a variable is not free (section 28.7).
//! T-Unpack gives the first in place of a type that would let the hidden variable escape.

use tapl_core::Direction::{Down, Up};
use tapl_core::internal::{Arguments, arguments, with_arguments};
use tapl_core::{Answer, Bound, Checker, Direction, Fields, Member, Result, Row, Type, TypeForm, Variance};

use crate::subtyping::Flavor;

/// Under subtyping there always is one.
fn without(cx: &mut Checker<'_>, way: Direction, x: usize, ty: &Type) -> Result<Type> {
    Ok(cx.avoid(way, x, ty)?.unwrap_or_else(|| way.extreme()))
}

/// `x` is free in `ty`. With no answer, it becomes `Top` or `Bot`.
pub(crate) fn avoid(flavor: Flavor, cx: &mut Checker<'_>, way: Direction, x: usize, ty: &Type) -> Answer<Type> {
    use TypeForm::*;
    Ok(Some(match ty.form() {
        Var(_) if way == Up => return cx.bound_of(ty).map(|bound| without(cx, Up, x, &bound)).transpose(),
        Arrow(t1, t2) => Type::arrow(without(cx, way.flip(), x, t1)?, without(cx, way, x, t2)?),
        Variant(_) | Sum(..) | Source(_) => ty.map_children(|part, _| without(cx, way, x, part))?,
        Record(row) => avoid_in_row(cx, way, x, row, Record)?,
        Sink(t1) => Sink(without(cx, way.flip(), x, t1)?).into(),
        Ref(t1) if way == Up => Source(without(cx, Up, x, t1)?).into(),
        All(name, bound, body) | Exists(name, bound, body) => {
            let is_universal = matches!(ty.form(), All(..));
            let new_bound = match bound {
                Bound::Below(limit) if cx.mentions(limit, x)? => match flavor {
                    Flavor::Full if cx.range_of(bound).is_star() => {
                        Bound::Below(without(cx, if is_universal { way.flip() } else { way }, x, limit)?)
                    }
                    _ => return Ok(None),
                },
                _ => bound.clone(),
            };
            let body = cx.with_type_variable(&name.0, bound, |cx| without(cx, way, x + 1, body))?;
            if is_universal { All(name.clone(), new_bound, body) } else { Exists(name.clone(), new_bound, body) }.into()
        }
        _ => return avoid_in_arguments(cx, way, x, ty),
    }))
}

/// For a list or a declared type. An invariant argument must not mention `x`.
fn avoid_in_arguments(cx: &mut Checker<'_>, way: Direction, x: usize, ty: &Type) -> Answer<Type> {
    let Some(arguments) = arguments(ty, ty) else { return Ok(None) };
    let mut freed = Vec::new();
    for Arguments { variance, binder, left, .. } in arguments {
        let (x, way) = (x + binder.iter().len(), if variance == Variance::Contravariant { way.flip() } else { way });
        if variance == Variance::Invariant && cx.mentions(left, x)? {
            return Ok(None);
        }
        freed.push(match binder {
            Some(name) => cx.with_type_variable(name, &Bound::any(), |cx| without(cx, way, x, left))?,
            None => without(cx, way, x, left)?,
        });
    }
    Ok(Some(with_arguments(ty, freed)))
}

/// For a record or object type, which `form` tells. An invariant member that mentions `x` can only be read from above.
pub fn avoid_in_row(
    cx: &mut Checker<'_>,
    way: Direction,
    x: usize,
    row: &Row,
    form: fn(Row) -> TypeForm,
) -> Result<Type> {
    let mut members = Fields::new();
    for (label, Member { variance, ty }) in row.iter() {
        let (variance, ty) = match (*variance, way) {
            (variance, _) if !cx.mentions(ty, x)? => (variance, ty.clone()),
            (Variance::Invariant, Down) => return Ok(Type::bot()),
            (Variance::Contravariant, _) => (Variance::Contravariant, without(cx, way.flip(), x, ty)?),
            _ => (Variance::Covariant, without(cx, way, x, ty)?),
        };
        members.insert(label.clone(), Member { variance, ty });
    }
    Ok(form(Row(members)).into())
}
