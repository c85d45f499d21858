//! Typing with `?`, and the insertion of casts.
//!
//! The rules are those of `Stlc`. Where one requires a type to fit, the layer answers with consistency and casts the
//! premise. What is left for here is *matching*: the type as which a term acts where a rule takes it apart.

use tapl_core::{
    Answer, Checker, Error, ErrorClass, Parts, Pattern, PatternForm, Result, Term, TermForm, Type, TypeForm,
};

use crate::casts::{cast, pick};
use crate::types::{compose, ground, is_unknown, unknown};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        // ? ▹ ? → ?
        App(t1, _) => matching(cx, t1, || Type::arrow(unknown(), unknown())),
        // ? ▹ ? + ?
        SumCase(t0, ..) => matching(cx, t0, || Type::sum(unknown(), unknown())),
        // ? ▹ <li:? ...>
        Case(t0, arms, _) => matching(cx, t0, || Type::variant(arms.labels().map(|label| (label.clone(), unknown())))),
        // ? ▹ {l:?, ...}
        Proj(t1, selector) => {
            viewing(cx, t1, |_, t1, ty| Ok(is_unknown(ty).then(|| pick(t1, [selector.label().clone()]))))
        }
        Let(p, t1, _) => viewing(cx, t1, |cx, t1, ty| opened(cx, p, t1, ty)),
        Fix(t1, _) => viewing(cx, t1, endomorphism),
        // In a `letrec` of several variables, an annotation that is left out is the field type `_`.
        Abs(_, Some(ty), _) if ty.placeholders() > 0 => {
            *ty = ty.rewrite(|part: &Type, _| matches!(part.form(), TypeForm::Base(name) if name == "_").then(unknown));
            Ok(None)
        }
        _ => type_of_cast(cx, term),
    }
}

/// Lets the rule below go on with a premise in the form and at the type that `view` gives, if it gives any.
fn viewing(
    cx: &mut Checker<'_>,
    premise: &mut Term,
    view: impl FnOnce(&mut Checker<'_>, &Term, &Type) -> Answer<(Term, Type)>,
) -> Answer<Type> {
    cx.type_ahead_as(premise, |cx, premise, mut ty| {
        if let Some(viewed) = view(cx, premise, &ty)? {
            (*premise, ty) = viewed;
        }
        Ok(ty)
    })?;
    Ok(None)
}

/// `? ▹ G`: a premise of type `?` is cast to the ground type that its rule needs.
fn matching(cx: &mut Checker<'_>, premise: &mut Term, ground: impl FnOnce() -> Type) -> Answer<Type> {
    viewing(cx, premise, |_, premise, ty| Ok(is_unknown(ty).then(ground).map(|it| (cast(premise, ty, &it), it))))
}

/// `S → T ▹ S → S`, if `T ~ S`. So the variable of a `letrec` has the type that it is annotated with.
fn endomorphism(cx: &mut Checker<'_>, function: &Term, ty: &Type) -> Answer<(Term, Type)> {
    let (s, t) = match ty.form() {
        TypeForm::Arrow(s, t) if s != t && cx.attempt(|cx| cx.fits(t, s))? => (s, t),
        _ if is_unknown(ty) => (ty, ty),
        _ => return Ok(None),
    };
    let view = Type::arrow(s.clone(), s.clone());
    Ok(Some(match function.form() {
        TermForm::Abs(x, annotation, body) => {
            (Term::spanned(TermForm::Abs(x.clone(), annotation.clone(), cast(body, t, s)), function.span()), view)
        }
        _ => (cast(function, ty, &view), view),
    }))
}

/// If a record pattern meets a `?`: a record with just the fields that it matches, and its type.
fn opened(cx: &mut Checker<'_>, pattern: &Pattern, term: &Term, ty: &Type) -> Answer<(Term, Type)> {
    let PatternForm::Record(fields, _) = pattern.form() else { return Ok(None) };
    let picked = is_unknown(ty).then(|| pick(term, fields.iter().map(|(selector, _)| selector.label().clone())));
    let (record, ty) = picked.as_ref().map_or((term, ty), |(record, ty)| (record, ty));
    let TypeForm::Record(row) = ty.form() else { return Ok(None) };
    let (mut terms, mut types, mut is_new) = (Vec::new(), Vec::new(), false);
    for (selector, part) in fields {
        let Some(member) = row.get(selector.label()) else { return Ok(None) };
        let field = Term::spanned(TermForm::Proj(Term::var(0), selector.clone()), term.span());
        let inner = cx.nested(|cx| opened(cx, part, &field, &member.ty))?;
        is_new |= inner.is_some();
        let (field, ty) = inner.unwrap_or((field, member.ty.clone()));
        terms.push((selector.label().clone(), field));
        types.push((selector.label().clone(), ty));
    }
    Ok(if is_new {
        Some((Term::let_in("r", record.clone(), Term::record(terms)), Type::record(types)))
    } else {
        picked
    })
}

/// ```text
///  Γ ⊢ t : S    S ~ T              Γ ⊢ t : S    S ; M ; T = M               Γ ⊢ t : G
/// ────────────────────── T-Cast    ─────────────────────────── T-Cast    ────────────────── T-Dyn
/// Γ ⊢ cast[S ⇒ T] t : T            Γ ⊢ cast[S ⇒ M ⇒ T] t : T             Γ ⊢ dyn[G] t : ?
/// ```
/// T-Proxy is T-Cast for function types, and T-Pick gives a term of type `?` a ground record type.
fn type_of_cast(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    let Some(Parts { name, types, terms: [t1], .. }) = term.parts() else { return Ok(None) };
    let is_arrow = |ty: &Type| matches!(ty.form(), TypeForm::Arrow(..));
    let is_ground = |ty: &Type| !is_unknown(ty) && ground(ty) == *ty;
    match (name, types) {
        ("cast", [Some(s), Some(t)]) => cx.rule("T-Cast", |cx| {
            operand(cx, t1, s, t)?;
            provided(cx.fits(s, t)?, "the two types of a cast must be consistent").map(|()| t.clone())
        }),
        ("cast" | "proxy", [Some(s), Some(m), Some(t)]) => {
            cx.rule(if name == "cast" { "T-Cast" } else { "T-Proxy" }, |cx| {
                operand(cx, t1, s, t)?;
                provided(name == "cast" || [s, m, t].into_iter().all(is_arrow), "a proxy has function types")?;
                provided(compose(&compose(s, m), t) == *m, "the middle type must know all that the other two do")?;
                Ok(t.clone())
            })
        }
        ("cast", _) => cx.rule("T-Cast", |_| Err(Error::new(ErrorClass::Type, "a cast has two types, or three"))),
        ("dyn", [Some(g)]) => cx.rule("T-Dyn", |cx| {
            operand(cx, t1, g, &unknown())?;
            provided(is_ground(g), "`dyn` needs a type with `?` for all its parts").map(|()| unknown())
        }),
        ("pick", [Some(g)]) => cx.rule("T-Pick", |cx| {
            operand(cx, t1, &unknown(), g)?;
            let is_record = matches!(g.form(), TypeForm::Record(_));
            provided(is_record && is_ground(g), "`pick` needs a record type with `?` for all its fields")
                .map(|()| g.clone())
        }),
        _ => Ok(None),
    }
}

fn operand(cx: &mut Checker<'_>, term: &mut Term, source: &Type, target: &Type) -> Result<()> {
    cx.annotation(source).and(cx.annotation(target))?;
    cx.check("the operand", term, source)
}

fn provided(condition: bool, message: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(ErrorClass::Type, message)) }
}
