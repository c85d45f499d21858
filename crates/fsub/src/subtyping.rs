//! Subtyping of variables and quantifiers (Figures 26-1 to 26-3, 28-1 to 28-4), with joins and meets (28.6).

use tapl_core::Direction::Up;
use tapl_core::{Answer, Bound, Checker, Direction, Place, Rule, Type, TypeForm};

/// Which rule compares quantifiers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flavor {
    /// The bounds must be the same.
    Kernel,
    /// The bounds may vary, and subtyping is undecidable.
    Full,
}

pub(crate) fn fits(flavor: Flavor, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Option<Rule> {
    use TypeForm::*;
    Some(match (s.form(), t.form()) {
        (_, Top) => return None,
        // X<:U ∈ Γ    Γ ⊢ U <: T
        // ────────────────────── S-TVar, with S-Trans folded in
        //       Γ ⊢ X <: T
        (Var(_) | Global(..), _) => Rule::new("S-TVar").fits(&cx.bound_of(s)?, t, Place::Same),
        // Γ ⊢ T1 <: S1    Γ, X<:T1 ⊢ S2 <: T2
        // ─────────────────────────────────── S-All
        //    Γ ⊢ ∀X<:S1. S2 <: ∀X<:T1. T2
        (All(x, s1, s2), All(_, t1, t2)) => {
            bounds_fit(flavor, cx, Rule::new("S-All"), t1, s1).fits(s2, t2, Place::Body).under(&x.0, t1.clone())
        }
        //  Γ ⊢ S1 <: T1    Γ, X<:S1 ⊢ S2 <: T2
        // ───────────────────────────────────── S-Some
        // Γ ⊢ {∃X<:S1, S2} <: {∃X<:T1, T2}
        (Exists(x, s1, s2), Exists(_, t1, t2)) => {
            bounds_fit(flavor, cx, Rule::new("S-Some"), s1, t1).fits(s2, t2, Place::Body).under(&x.0, s1.clone())
        }
        _ => return None,
    })
}

/// The premise that one bound is below another. The kernel rule wants it both ways.
fn bounds_fit(flavor: Flavor, cx: &mut Checker<'_>, rule: Rule, lower: &Bound, upper: &Bound) -> Rule {
    if lower == upper {
        return rule;
    }
    if cx.range_of(lower) != cx.range_of(upper) {
        return rule.fails("the quantifiers range over different kinds");
    }
    let (lower, upper) = (lower.to_type(), upper.to_type());
    let rule = rule.fits(&lower, &upper, Place::Bound);
    if flavor == Flavor::Kernel { rule.fits(&upper, &lower, Place::Bound) } else { rule }
}

pub(crate) fn combine(flavor: Flavor, cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    use TypeForm::*;
    // Only `Bot` lies below a variable and something unrelated to it, but above it lies its bound.
    match (cx.bound_of(s), cx.bound_of(t)) {
        (Some(bound), _) if way == Up => return cx.combine(Up, &bound, t).map(Some),
        (_, Some(bound)) if way == Up => return cx.combine(Up, s, &bound).map(Some),
        _ => {}
    }
    let (quantifier, bounds_way, x, s1, s2, t1, t2): (fn(_, _, _) -> _, _, _, _, _, _, _) = match (s.form(), t.form()) {
        (All(x, s1, s2), All(_, t1, t2)) => (All, way.flip(), x, s1, s2, t1, t2),
        (Exists(x, s1, s2), Exists(_, t1, t2)) => (Exists, way, x, s1, s2, t1, t2),
        _ => return Ok(None),
    };
    if cx.range_of(s1) != cx.range_of(t1) {
        return Ok(None);
    }
    let bound = if cx.equivalent(&s1.to_type(), &t1.to_type())? {
        s1.clone()
    } else if flavor == Flavor::Full {
        Bound::Below(cx.combine(bounds_way, &s1.to_type(), &t1.to_type())?)
    } else {
        return Ok(None);
    };
    let body = cx.with_type_variable(&x.0, &bound, |cx| cx.combine(way, s2, t2))?;
    Ok(Some(quantifier(x.clone(), bound, body).into()))
}
