//! The unknown type, consistency, and the middle type of a cast.
//!
//! A chain of casts acts as one cast through a *middle type*, which has all that any type on the way knew (Siek and
//! Wadler, *Threesomes, with and without blame*). So casts do not pile up. The span of each node of a middle type is
//! its blame label. Where two types on the way disagree it has `G !~ H`: a value must be a `G`, and then fails to be an `H`.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use tapl_core::Variance::Invariant;
use tapl_core::binding::with_stack;
use tapl_core::{Grouping, Name, Notation, Place, Row, Rule, Span, Type, TypeForm};

pub(crate) const UNKNOWN: Notation = Notation::of_type("?", &[]);
pub(crate) const CLASH: Notation = Notation::of_type("T !~ T", &[Invariant, Invariant]).infix(3, Grouping::Neither);

/// The type `?`.
pub fn unknown() -> Type {
    Type::declared(&UNKNOWN, [])
}

pub(crate) fn is_unknown(ty: &Type) -> bool {
    matches!(ty.as_declared(), Some(("?", [])))
}

/// The two sides of `G !~ H`.
pub(crate) fn as_clash(ty: &Type) -> Option<(&Type, &Type)> {
    if let Some(("!~", [first, second])) = ty.as_declared() { Some((first, second)) } else { None }
}

/// The parts of two types side by side, in the order of the first, if they have the same form and labels.
pub(crate) fn parts<'t>(s: &'t Type, t: &'t Type) -> Option<Vec<(&'t Type, &'t Type, Place)>> {
    use TypeForm::*;
    let rows = |s: &'t Row, t: &'t Row, place: fn(Name) -> Place| {
        let pairs = s.iter().map(|(label, member)| Some((&member.ty, &t.get(label)?.ty, place(label.clone()))));
        (s.len() == t.len()).then(|| pairs.collect())?
    };
    match (s.form(), t.form()) {
        (Arrow(s1, s2), Arrow(t1, t2)) => Some(vec![(s1, t1, Place::Parameter), (s2, t2, Place::Result)]),
        (Sum(s1, s2), Sum(t1, t2)) => {
            Some(vec![(s1, t1, Place::Case("inl".into())), (s2, t2, Place::Case("inr".into()))])
        }
        (List(s1), List(t1)) => Some(vec![(s1, t1, Place::Element)]),
        (Record(s), Record(t)) => rows(s, t, Place::Field),
        (Variant(s), Variant(t)) => rows(s, t, Place::Case),
        _ => (s == t).then(Vec::new),
    }
}

/// A type of the same form as `ty`, with other parts and another span.
pub(crate) fn with_parts(ty: &Type, parts: impl IntoIterator<Item = Type>, span: Option<Span>) -> Type {
    let mut parts = parts.into_iter();
    let Ok(ty) = ty.map_children(|old: &Type, _| Ok::<_, Infallible>(parts.next().unwrap_or_else(|| old.clone())));
    Type::spanned(ty.form().clone(), span)
}

/// ```text
///                               S1 ~ T1    S2 ~ T2
/// ? ~ T    T ~ ?  C-Unknown    ─────────────────── C-Arrow, and so for the other forms
///                               S1 → S2 ~ T1 → T2
/// ```
pub(crate) fn consistency(s: &Type, t: &Type) -> Option<Rule> {
    let name = match s.form() {
        _ if is_unknown(s) || is_unknown(t) => return Some(Rule::new("C-Unknown")),
        TypeForm::Arrow(..) => "C-Arrow",
        TypeForm::Sum(..) => "C-Sum",
        TypeForm::List(_) => "C-List",
        TypeForm::Record(_) => "C-Rcd",
        TypeForm::Variant(_) => "C-Variant",
        _ => return None,
    };
    Some(parts(s, t)?.into_iter().fold(Rule::new(name), |rule, (s, t, place)| rule.fits(s, t, place)))
}

/// The outermost form of a type, with `?` for its parts: what a value of type `?` is tagged with.
pub(crate) fn ground(ty: &Type) -> Type {
    match as_clash(ty) {
        Some((first, _)) => first.clone(),
        None => with_parts(ty, parts(ty, ty).into_iter().flatten().map(|_| unknown()), ty.span()),
    }
}

/// The middle type of the cast from `s` to `t`, which blames the term at `label`.
pub(crate) fn middle(s: &Type, t: &Type, label: Option<Span>) -> Type {
    compose(s, t).fold(|node, parts| with_parts(node, parts, label))
}

/// The middle type that checks what `p` does, and then what `q` does. For consistent types it is their meet.
///
/// ```text
/// ? ; Q = Q        P1 → P2 ; Q1 → Q2 = (Q1 ; P1) → (P2 ; Q2), and so for the other forms
/// P ; ? = P        P ; Q = G !~ H, if they have the different grounds G and H
/// ```
pub(crate) fn compose(p: &Type, q: &Type) -> Type {
    compose_once(p, q, &mut FxHashMap::default())
}

fn compose_once(p: &Type, q: &Type, done: &mut FxHashMap<(usize, usize), Type>) -> Type {
    if let Some(known) = done.get(&(p.address(), q.address())) {
        return known.clone();
    }
    let clash = |second: Type| Type::declared(&CLASH, [ground(p), second]);
    let result = match as_clash(q) {
        _ if is_unknown(p) => q.clone(),
        _ if is_unknown(q) || as_clash(p).is_some() => p.clone(),
        Some((first, second)) if ground(p) == *first => clash(second.clone()),
        _ => match parts(p, q) {
            None => clash(ground(q)),
            Some(pairs) => {
                let parts = pairs.into_iter().map(|(p, q, place)| {
                    let (first, second) = if place == Place::Parameter { (q, p) } else { (p, q) };
                    with_stack(|| compose_once(first, second, done))
                });
                with_parts(p, parts, p.span())
            }
        },
    };
    done.insert((p.address(), q.address()), result.clone());
    result
}
