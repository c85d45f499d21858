//! Intersections and unions (section 15.7).
//!
//! There is no rule that introduces an intersection, and no `Top <: T → Top`: with references either is unsound.

use tapl_core::Direction::{Down, Up};
use tapl_core::internal::arguments;
use tapl_core::{Answer, Checker, Direction, Place, Result, Rule, Type, TypeForm, Use};

use crate::joins::{combine_arguments, combine_rows};
use crate::parts::Parts;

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
    let (conjuncts, disjuncts) = (Parts::of(cx, Down, s)?, Parts::of(cx, Up, t)?);
    let union = |at: usize| (if at == 0 { "S-Union1" } else { "S-Union2" }, s, &disjuncts.all[at]);
    let intersection = |at: usize| (if at == 0 { "S-Inter1" } else { "S-Inter2" }, &conjuncts.all[at], t);
    let obvious = disjuncts.position(s).map(union).or_else(|| conjuncts.position(t).map(intersection));
    let others = (0..disjuncts.all.len()).map(union).chain((0..conjuncts.all.len()).map(intersection));
    for (name, s, t) in obvious.into_iter().chain(others) {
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
    let way = match ty.form() {
        TypeForm::Intersection(..) => Down,
        TypeForm::Union(..) => Up,
        _ => return Ok(None),
    };
    if let Use::Fix = usage {
        return least_fixed_point(cx, ty).map(Some);
    }
    let (mut merged, mut refusal) = (None, None);
    for part in Parts::of(cx, way, ty)?.that_may_suit(way, usage) {
        let view = cx.expose(part, usage)?;
        merged = match (suits(cx, &view, usage)?, merged) {
            (true, Some(so_far)) => Some(merge(cx, way, &so_far, &view, usage)?),
            (true, None) => Some(view),
            (false, _) if way == Up => return Ok(Some(view)),
            (false, so_far) => {
                refusal.get_or_insert(view);
                so_far
            }
        };
    }
    Ok(merged.or(refusal))
}

/// `T → T` for the least `T` such that `ty <: T → T`. From `Bot` up, each guess at `T` is what the last one gives as
/// an argument. A larger argument suits fewer parts of `ty`, so this ends.
fn least_fixed_point(cx: &mut Checker<'_>, ty: &Type) -> Result<Type> {
    let mut guess = Type::bot();
    loop {
        let view = cx.expose(ty, Use::Apply(&guess))?;
        let TypeForm::Arrow(parameter, result) = view.form() else { return Ok(view) };
        if !cx.fits(&guess, parameter)? {
            return Ok(Type::arrow(parameter.clone(), guess));
        }
        if cx.fits(result, &guess)? {
            return Ok(Type::arrow(guess, result.clone()));
        }
        guess = result.clone();
    }
}

/// Whether an exposed type allows a use.
fn suits(cx: &mut Checker<'_>, view: &Type, usage: Use<'_>) -> Result<bool> {
    use TypeForm::*;
    Ok(match (view.form(), usage) {
        (Arrow(parameter, _), Use::Apply(argument)) => cx.quietly(|cx| cx.fits(argument, parameter))?,
        (Record(row), Use::Project(selector)) => row.get(selector.label()).is_some(),
        (Record(_), Use::Record(_)) | (Sum(..), Use::Sum) | (Variant(_), Use::Variant(_)) => true,
        (Ref(_), Use::Read | Use::Write(_)) => true,
        (_, Use::Like(form)) => arguments(view, form).is_some(),
        _ => false,
    })
}

/// What two types that both allow a use give together: the meet of their results, or the join.
fn merge(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type, usage: Use<'_>) -> Result<Type> {
    use TypeForm::*;
    Ok(match (s.form(), t.form(), usage) {
        (Arrow(_, s2), Arrow(_, t2), Use::Apply(argument)) => Type::arrow(argument.clone(), cx.combine(way, s2, t2)?),
        (Record(s), Record(t), Use::Project(selector)) => {
            let only =
                |row: &tapl_core::Row| row.get(selector.label()).map(|field| (selector.label().clone(), field.clone()));
            combine_rows(cx, way, &only(s).into_iter().collect(), &only(t).into_iter().collect(), Record)?
        }
        (Sum(s1, s2), Sum(t1, t2), _) => Type::sum(cx.combine(way, s1, t1)?, cx.combine(way, s2, t2)?),
        (Variant(s), Variant(t), _) => combine_rows(cx, way, s, t, Variant)?,
        (Ref(s1), Ref(t1), Use::Read) => Type::reference(cx.combine(way, s1, t1)?),
        (Ref(s1), Ref(t1), _) => Type::reference(cx.combine(way.flip(), s1, t1)?),
        // Where an invariant argument differs, either side of an intersection will do, and a union has no use.
        (_, _, Use::Like(_)) => {
            combine_arguments(cx, way, s, t)?.unwrap_or_else(|| if way == Up { Type::top() } else { s.clone() })
        }
        _ => Type::tuple([]),
    })
}
