//! Random terms that need casts. Most of those succeed, so that a run goes on.

use tapl_core::{Premises, Term, Type};

use crate::types::{is_unknown, parts, unknown, with_parts};

pub(crate) fn term(premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
    let term = match premises.choose(8) {
        0..=2 => blurred(premises, goal)?,
        3 => premises.term(&unknown())?,
        4 => {
            let parameter = premises.any_type();
            let function = blurred(premises, &Type::arrow(parameter.clone(), goal.clone()))?;
            Term::app(function, blurred(premises, &parameter)?)
        }
        5 => Term::proj(blurred(premises, &Type::tuple([Type::nat(), goal.clone()]))?, "2"),
        6 => Term::if_then_else(blurred(premises, &Type::bool())?, blurred(premises, goal)?, blurred(premises, goal)?),
        _ => {
            let function = Term::abs("x", None, premises.term_under(&[unknown()], goal)?);
            Term::fix(Term::ascribe(function, blur(premises, &Type::arrow(goal.clone(), goal.clone()))))
        }
    };
    Some(Term::ascribe(term, goal.clone()))
}

/// A term whose type is less precise than this one.
fn blurred(premises: &mut dyn Premises, ty: &Type) -> Option<Term> {
    let source = if is_unknown(ty) && premises.choose(3) == 0 { Type::nat() } else { sharpen(premises, ty) };
    let term = Term::ascribe(premises.term(&source)?, blur(premises, &source));
    Some(Term::ascribe(term, blur(premises, ty)))
}

/// The type, with `?` for some of its parts.
fn blur(premises: &mut dyn Premises, ty: &Type) -> Type {
    if premises.choose(3) == 0 { unknown() } else { map_parts(ty, |part| blur(premises, part)) }
}

/// The type, with any type for each `?`.
fn sharpen(premises: &mut dyn Premises, ty: &Type) -> Type {
    if is_unknown(ty) { premises.any_type() } else { map_parts(ty, |part| sharpen(premises, part)) }
}

fn map_parts(ty: &Type, mut map: impl FnMut(&Type) -> Type) -> Type {
    with_parts(ty, parts(ty, ty).into_iter().flatten().map(|(part, ..)| map(part)), None)
}
