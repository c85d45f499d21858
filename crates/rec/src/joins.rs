//! Joins and meets of equi-recursive types: the product of their two automata.

use std::collections::HashMap;

use tapl_core::{Answer, Checker, Direction, Result, Type, TypeForm};

use crate::equi::unfold;
use crate::graph::Graph;

/// The join or meet that is being found.
#[derive(Default)]
struct Product {
    /// The unknown that stands for the result of each pair of types that has been reached.
    knots: HashMap<(Direction, Type, Type), usize>,
    graph: Graph,
    /// Whether the next pair is for the other layers, which combine its parts.
    is_delegated: bool,
}

/// Each pair that the unfoldings lead to is combined once, with a knot for each of its parts.
pub(crate) fn combine(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    let product = cx.state::<Product>();
    let is_root = product.knots.is_empty();
    let is_recursive = [s, t].iter().any(|ty| matches!(ty.form(), TypeForm::Rec(..)));
    if std::mem::take(&mut product.is_delegated) || (is_root && !is_recursive) {
        return Ok(None);
    }
    let knot = knot_of(cx, way, s, t);
    if !is_root {
        return knot.map(|knot| Some(TypeForm::Unknown(knot).into()));
    }
    let graph = std::mem::take(cx.state::<Product>()).graph;
    graph.to_type(cx, knot?).map(Some)
}

fn knot_of(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Result<usize> {
    let pair = (way, s.clone(), t.clone());
    if let Some(knot) = cx.state::<Product>().knots.get(&pair) {
        return Ok(*knot);
    }
    let knot = cx.fresh_unknown();
    cx.state::<Product>().knots.insert(pair.clone(), knot);
    let (s1, t1) = (head(cx, s)?, head(cx, t)?);
    cx.state::<Product>().is_delegated = true;
    let body = cx.combine(way, &s1, &t1);
    let product = cx.state::<Product>();
    product.is_delegated = false;
    product.graph.define(knot, body?);
    // Elsewhere, the same index may be another variable.
    if !(s.is_closed() && t.is_closed()) {
        product.knots.remove(&pair);
    }
    Ok(knot)
}

/// The type, unfolded until it is no `μ`.
fn head(cx: &mut Checker<'_>, ty: &Type) -> Result<Type> {
    let mut ty = ty.clone();
    while let Some(next) = unfold(cx, &ty) {
        ty = cx.reduce(&next)?;
    }
    Ok(ty)
}
