//! Joins and meets (section 16.3). They are each other's mirror image, so one function finds both.

use tapl_core::Direction::{Down, Up};
use tapl_core::internal::{Arguments, arguments, with_arguments};
use tapl_core::{Answer, Bound, Checker, Direction, Fields, Member, Result, Row, Type, TypeForm, Variance};

pub(crate) fn combine(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    use TypeForm::*;
    let form = match (way, s.form(), t.form()) {
        (_, Arrow(s1, s2), Arrow(t1, t2)) => Arrow(cx.combine(way.flip(), s1, t1)?, cx.combine(way, s2, t2)?),
        (_, Record(s), Record(t)) => return combine_rows(cx, way, s, t, Record).map(Some),
        (_, Variant(s), Variant(t)) => return combine_rows(cx, way, s, t, Variant).map(Some),
        (_, Sum(s1, s2), Sum(t1, t2)) => Sum(cx.combine(way, s1, t1)?, cx.combine(way, s2, t2)?),
        // Two `Ref`s have a `Source` and a `Sink` above them, and neither is the least. This takes the `Source`.
        (Up, Ref(s1) | Source(s1), Ref(t1) | Source(t1)) | (Down, Source(s1), Source(t1)) => {
            Source(cx.combine(way, s1, t1)?)
        }
        (Up, Ref(s1) | Sink(s1), Ref(t1) | Sink(t1)) | (Down, Sink(s1), Sink(t1)) => {
            Sink(cx.combine(way.flip(), s1, t1)?)
        }
        (Down, Source(read), Sink(written)) | (Down, Sink(written), Source(read)) if cx.fits(written, read)? => {
            Ref(read.clone())
        }
        _ => return combine_arguments(cx, way, s, t),
    };
    Ok(Some(form.into()))
}

/// Two lists, or two types of one declared form, are combined argument by argument.
pub(crate) fn combine_arguments(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    let Some(arguments) = arguments(s, t) else { return Ok(None) };
    let mut combined = Vec::new();
    for Arguments { variance, binder, left, right } in arguments {
        let argument = |cx: &mut Checker<'_>| match variance {
            Variance::Covariant => cx.combine(way, left, right).map(Some),
            Variance::Contravariant => cx.combine(way.flip(), left, right).map(Some),
            Variance::Invariant => Ok(cx.equivalent(left, right)?.then(|| left.clone())),
        };
        let argument =
            if let Some(x) = binder { cx.with_type_variable(x, &Bound::any(), argument) } else { argument(cx) };
        let Some(argument) = argument? else { return Ok(None) };
        combined.push(argument);
    }
    Ok(Some(with_arguments(s, combined)))
}

/// The join or meet of two record, variant or object types, which `form` tells.
pub fn combine_rows(cx: &mut Checker<'_>, way: Direction, s: &Row, t: &Row, form: fn(Row) -> TypeForm) -> Result<Type> {
    // More cases make a larger type, and more fields a smaller one.
    let keeps_all = (way == Up) == matches!(form(Row::default()), TypeForm::Variant(_));
    let mut members = Fields::new();
    for (label, left) in s.iter() {
        let member = match t.get(label) {
            Some(right) => match combine_members(cx, way, left, right)? {
                None if way == Down => return Ok(Type::bot()),
                member => member,
            },
            None => keeps_all.then(|| left.clone()),
        };
        member.map(|member| members.insert(label.clone(), member));
    }
    for (label, right) in t.iter().filter(|(label, _)| keeps_all && s.get(label).is_none()) {
        members.insert(label.clone(), right.clone());
    }
    Ok(form(Row(members)).into())
}

fn combine_members(cx: &mut Checker<'_>, way: Direction, s: &Member, t: &Member) -> Result<Option<Member>> {
    use Variance::*;
    let member = |variance, ty| Ok(Some(Member { variance, ty }));
    match (way, s.variance, t.variance) {
        (_, Invariant, Invariant) if cx.equivalent(&s.ty, &t.ty)? => Ok(Some(s.clone())),
        (_, Covariant, Covariant) | (Up, Covariant | Invariant, Covariant | Invariant) => {
            member(Covariant, cx.combine(way, &s.ty, &t.ty)?)
        }
        (_, Contravariant, Contravariant) | (Up, Contravariant | Invariant, Contravariant | Invariant) => {
            member(Contravariant, cx.combine(way.flip(), &s.ty, &t.ty)?)
        }
        // What is left below two members is invariant: it gives what each reads, and takes what each writes.
        (Down, ..) => {
            let (fixed, other) = if s.variance == Invariant || t.variance == Contravariant { (s, t) } else { (t, s) };
            let reads = !other.is_readable() || cx.fits(&fixed.ty, &other.ty)?;
            let writes = !other.is_updatable() || cx.fits(&other.ty, &fixed.ty)?;
            if reads && writes { member(Invariant, fixed.ty.clone()) } else { Ok(None) }
        }
        _ => Ok(None),
    }
}
