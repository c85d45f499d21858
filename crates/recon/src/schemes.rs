//! Type schemes. One is kept in the context as a type with `All`s in front.
//!
//! The type of a [bare tag](crate::tags) is written in a scheme as its default, and each instance may have more cases.

use tapl_core::binding::with_stack;
use tapl_core::internal::{Map, Set, default_of};
use tapl_core::{Bound, Checker, Result, Type, TypeForm};

use crate::occurrences::unknowns_above;
use crate::tags::{add_cases, cases_of};
use crate::unification::{State, fresh, fresh_unknown};

#[derive(Default)]
pub(crate) struct OpenVariants {
    /// Those in schemes, by their addresses, which the entries keep alive.
    quantified: Map<usize, Type>,
    /// The schemes that have any, likewise.
    schemes: Map<usize, Type>,
    /// The instances of the variants, each with the number of cases that it started with.
    instances: Vec<(usize, usize)>,
}

/// Binds the unknowns of a type that are above `level`. Gives the scheme, and for a derivation the unknown of each quantifier.
pub(crate) fn generalise(cx: &mut Checker<'_>, ty: &Type, level: usize) -> Result<(Type, Vec<Type>)> {
    let (variants, plain): (Vec<_>, Vec<_>) =
        unknowns_above(cx, ty, level)?.into_iter().partition(|unknown| default_of(cx, *unknown).is_some());
    let mut images = plain.iter().rev().zip(0..).map(|(unknown, index)| (*unknown, Type::var(index))).collect();
    let body = close(cx, ty, &variants.iter().map(|unknown| (*unknown, ())).collect(), &mut images)?;
    let scheme = plain.iter().fold(body, |body, _| Type::all("X", Bound::any(), body));
    if !variants.is_empty() {
        cx.state::<State>().variants.schemes.insert(scheme.address(), scheme.clone());
    }
    Ok((
        scheme,
        plain.into_iter().filter(|_| cx.is_recording()).map(|unknown| TypeForm::Unknown(unknown).into()).collect(),
    ))
}

/// The type with its solved unknowns put in, those of `images` replaced, and those of `variants` as their defaults.
fn close(cx: &mut Checker<'_>, ty: &Type, variants: &Set<usize>, images: &mut Map<usize, Type>) -> Result<Type> {
    rewrite(ty, |part| {
        let TypeForm::Unknown(unknown) = *part.form() else {
            return Ok((part.placeholders() == 0).then(|| part.clone()));
        };
        if let Some(image) = images.get(&unknown) {
            return Ok(Some(image.clone()));
        }
        let default = default_of(cx, unknown).filter(|_| variants.contains(&unknown));
        let meant = default.clone().map_or_else(|| cx.reduce(part), Ok)?;
        let image = if meant == *part { meant } else { with_stack(|| close(cx, &meant, variants, images))? };
        if default.is_some() {
            cx.state::<State>().variants.quantified.insert(image.address(), image.clone());
        }
        images.insert(unknown, image.clone());
        Ok(Some(image))
    })
}

/// A scheme's type with a fresh unknown for each quantifier, and those unknowns.
pub(crate) fn instantiate(cx: &mut Checker<'_>, scheme: &Type) -> Result<(Type, Vec<Type>)> {
    let (mut body, mut arguments) = (scheme, Vec::new());
    while let TypeForm::All(_, _, inner) = body.form() {
        arguments.push(fresh(cx));
        body = inner;
    }
    let instance = match cx.state::<State>().variants.schemes.contains(&scheme.address()) {
        true => reopen(cx, body, &arguments, &mut Map::default())?,
        false => body.instantiate_all(&arguments),
    };
    Ok((instance, arguments))
}

/// Puts in the arguments, and a fresh unknown for each open variant.
fn reopen(cx: &mut Checker<'_>, ty: &Type, arguments: &[Type], done: &mut Map<usize, Type>) -> Result<Type> {
    if let TypeForm::Var(_) = ty.form() {
        return Ok(ty.instantiate_all(arguments));
    }
    if let Some(known) = done.get(&ty.address()) {
        return Ok(known.clone());
    }
    let mut image = cx.nested(|cx| ty.map_children(|part, _| reopen(cx, part, arguments, done)))?;
    if let TypeForm::Variant(row) = image.form()
        && cx.state::<State>().variants.quantified.contains(&ty.address())
    {
        let unknown = fresh_unknown(cx);
        add_cases(cx, unknown, row)?;
        cx.state::<State>().variants.instances.push((unknown, row.len()));
        image = TypeForm::Unknown(unknown).into();
    }
    done.insert(ty.address(), image.clone());
    Ok(image)
}

/// Whether a use of a polymorphic variable has given a bare tag's type more cases than its scheme shows.
///
/// # Errors
/// If the budget runs out.
pub fn widens_a_scheme(cx: &mut Checker<'_>) -> Result<bool> {
    for (unknown, cases) in cx.state::<State>().variants.instances.clone() {
        let now = match cx.reduce(&TypeForm::Unknown(unknown).into())?.form() {
            TypeForm::Unknown(root) => cases_of(cx, *root).unwrap_or_default().len(),
            TypeForm::Variant(row) => row.len(),
            _ => cases,
        };
        if now > cases {
            return Ok(true);
        }
    }
    Ok(false)
}

/// [`Type::rewrite`], with a replacement that may fail.
fn rewrite(ty: &Type, mut replace: impl FnMut(&Type) -> Result<Option<Type>>) -> Result<Type> {
    let mut status = Ok(());
    let result = ty.rewrite(|part: &Type, _| {
        let image = if status.is_ok() { replace(part) } else { Ok(Some(part.clone())) };
        image.unwrap_or_else(|error| {
            status = Err(error);
            Some(part.clone())
        })
    });
    status.map(|()| result)
}
