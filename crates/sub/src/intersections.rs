//! Intersections and unions (section 15.7).
//!
//! There is no rule that introduces an intersection, and no `Top <: T → Top`: with references either is unsound.

use tapl_core::Direction::{Down, Up};
use tapl_core::{Answer, Checker, Direction, Place, Result, Rule, Type, TypeForm, Use};

use crate::joins::combine_rows;

pub(crate) fn fits(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
    use TypeForm::*;
    Ok(Some(match (s.form(), t.form()) {
        (Bot, _) | (_, Top) => return Ok(None),
        // S <: T1    S <: T2          S1 <: T    S2 <: T
        // ──────────────────          ──────────────────
        //    S <: T1 ∧ T2                S1 ∨ S2 <: T
        (_, Intersection(t1, t2)) => Rule::new("S-Inter3").fits(s, t1, Place::Same).fits(s, t2, Place::Same),
        (Union(s1, s2), _) => Rule::new("S-Union3").fits(s1, t, Place::Same).fits(s2, t, Place::Same),
        // (S → T1) ∧ (S → T2) <: S → T1 ∧ T2. Taking every part that accepts the parameter keeps this transitive.
        (Intersection(..), Arrow(t1, _)) => distribute(cx, "S-Inter4", s, &[(Use::Apply(t1), t.clone())])?,
        // {l:T1} ∧ {k:T2} <: {l:T1, k:T2}, and {l:T1} ∧ {l:T2} <: {l:T1 ∧ T2}
        (Intersection(..), Record(row)) if !row.is_empty() && !row.items().iter().any(|field| field.is_updatable()) => {
            let selectors: Vec<_> = row.labels().map(|label| label.clone().into()).collect();
            let field = |(selector, (label, field)): (_, (&tapl_core::Name, &tapl_core::Member))| {
                (Use::Project(selector), Type::record([(label.clone(), field.ty.clone())]))
            };
            distribute(cx, "S-InterRcd", s, &selectors.iter().zip(row.iter()).map(field).collect::<Vec<_>>())?
        }
        (Intersection(..), _) | (_, Union(..)) => choose_a_side(cx, s, t)?,
        _ => return Ok(None),
    }))
}

/// Each goal is a use of `s`, and the type that it must then have.
fn distribute(cx: &mut Checker<'_>, name: &'static str, s: &Type, goals: &[(Use<'_>, Type)]) -> Result<Rule> {
    goals.iter().try_fold(Rule::new(name), |rule, (usage, wanted)| {
        let view = cx.expose(s, *usage)?;
        Ok(if suits(cx, &view, *usage)? { rule.fits(&view, wanted, Place::Same) } else { rule.provided(false) })
    })
}

/// `T1 ∧ T2 <: Ti` and `Ti <: T1 ∨ T2`, each with S-Trans folded in.
fn choose_a_side(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Result<Rule> {
    let mut choices = Vec::new();
    if let TypeForm::Union(t1, t2) = t.form() {
        choices.extend([("S-Union1", s, t1), ("S-Union2", s, t2)]);
    }
    if let TypeForm::Intersection(s1, s2) = s.form() {
        choices.extend([("S-Inter1", s1, t), ("S-Inter2", s2, t)]);
    }
    for (name, s, t) in choices {
        if cx.attempt(|cx| cx.fits(s, t))? {
            return Ok(Rule::new(name));
        }
    }
    Ok(Rule::new("").provided(false))
}

pub(crate) fn combine(way: Direction, s: &Type, t: &Type) -> Type {
    if way == Up { TypeForm::Union(s.clone(), t.clone()) } else { TypeForm::Intersection(s.clone(), t.clone()) }.into()
}

/// A term of an intersection can be used as either side allows, and a term of a union only as both do.
/// Where the use is refused, the answer is a side that refuses it, for the typing rule to complain of.
pub(crate) fn promote(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    let (way, s, t) = match ty.form() {
        TypeForm::Intersection(s, t) => (Down, s, t),
        TypeForm::Union(s, t) => (Up, s, t),
        _ => return Ok(None),
    };
    let (s, t) = (cx.expose(s, usage)?, cx.expose(t, usage)?);
    Ok(Some(match (suits(cx, &s, usage)?, suits(cx, &t, usage)?, way) {
        (true, true, _) => merge(cx, way, &s, &t, usage)?,
        (true, false, Up) | (false, true, Down) => t,
        _ => s,
    }))
}

/// Whether an exposed type allows a use.
fn suits(cx: &mut Checker<'_>, view: &Type, usage: Use<'_>) -> Result<bool> {
    use TypeForm::*;
    Ok(match (view.form(), usage) {
        (Arrow(parameter, _), Use::Apply(argument)) => cx.quietly(|cx| cx.fits(argument, parameter))?,
        (Arrow(parameter, result), Use::Fix) => cx.fits(result, parameter)?,
        (Record(row), Use::Project(selector)) => row.get(selector.label()).is_some(),
        (Record(_), Use::Record) | (Sum(..), Use::Sum) | (Variant(_), Use::Variant(_)) => true,
        (Ref(_), Use::Read | Use::Write(_)) => true,
        _ => false,
    })
}

/// What two types that both allow a use give together: the meet of their results, or the join.
fn merge(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type, usage: Use<'_>) -> Result<Type> {
    use TypeForm::*;
    Ok(match (s.form(), t.form(), usage) {
        (Arrow(_, s2), Arrow(_, t2), Use::Apply(argument)) => Type::arrow(argument.clone(), cx.combine(way, s2, t2)?),
        (Arrow(s1, s2), Arrow(t1, t2), _) => Type::arrow(cx.combine(Down, s1, t1)?, cx.combine(way, s2, t2)?),
        (Record(s), Record(t), Use::Project(selector)) => {
            let only =
                |row: &tapl_core::Row| row.get(selector.label()).map(|field| (selector.label().clone(), field.clone()));
            combine_rows(cx, way, &only(s).into_iter().collect(), &only(t).into_iter().collect(), Record)?
        }
        (Sum(s1, s2), Sum(t1, t2), _) => Type::sum(cx.combine(way, s1, t1)?, cx.combine(way, s2, t2)?),
        (Variant(s), Variant(t), _) => combine_rows(cx, way, s, t, Variant)?,
        (Ref(s1), Ref(t1), Use::Read) => Type::reference(cx.combine(way, s1, t1)?),
        (Ref(s1), Ref(t1), _) => Type::reference(cx.combine(way.flip(), s1, t1)?),
        _ => Type::tuple([]),
    })
}
