//! Walker's typing rules. Each adds its qualifiers and its splitting to the rule of the layers below.
//!
//! A rule with nothing to say of contexts splits its own among its premises: `Γ1 ∘ Γ2 ⊢ t1 t2`.

use tapl_core::{
    Answer, Checker, Error, ErrorClass, Hint, Name, Parts, PatternForm, Result, Term, TermForm, Type, TypeForm,
};

use crate::Qualifier;
use crate::context::{branches, cannot_hold, in_closure, refusal, use_variable, with_variable};
use crate::eval::operands;

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        Var(_) | Global(..) => cx.rule("T-Var", |cx| t_var(cx, term)),
        Bool(_) | Nat(_) | Unit | Record(_) | Abs(..) => introduce(cx, Qualifier::Un, term),
        If(..) => cx.rule("T-If", |cx| eliminate(cx, term)),
        Succ(_) => cx.rule("T-Succ", |cx| eliminate(cx, term)),
        Pred(_) => cx.rule("T-Pred", |cx| eliminate(cx, term)),
        IsZero(_) => cx.rule("T-IsZero", |cx| eliminate(cx, term)),
        Seq(..) => cx.rule("T-Seq", |cx| eliminate(cx, term)),
        App(..) => cx.rule("T-App", |cx| eliminate(cx, term)),
        Let(..) => cx.rule("T-Let", |cx| t_let(cx, term)),
        Proj(..) => Err(lacks(cx, "projections").with_help("take the pair apart by `split t as x, y in t`")),
        _ => match term.parts() {
            Some(Parts { name: "split", terms: [t1, t2], names: [x, y], .. }) => {
                cx.rule("T-Split", |cx| t_split(cx, t1, [x, y], t2))
            }
            Some(Parts { name, terms, names: [], patterns: [], .. }) => match Qualifier::before(Some((name, terms))) {
                Some((q, _)) => qualified(cx, q, &mut terms[0]),
                None => eliminate(cx, term).map(Some),
            },
            _ => Err(lacks(cx, "rule for how this form uses its variables")),
        },
    }
}

fn lacks(cx: &Checker<'_>, what: &str) -> Error {
    Error::new(ErrorClass::Unsupported, format!("`{}` has no {what}", cx.calculus()))
}

/// The conclusion of the rule that the layers below have for this form.
fn below(cx: &mut Checker<'_>, term: &mut TermForm) -> Result<Type> {
    cx.inherited(term)?.ok_or_else(|| lacks(cx, "rule for this form"))
}

/// ```text
///    aff(Γ1, Γ2)
/// ─────────────────── T-Var
/// Γ1, x:T, Γ2 ⊢ x : T
/// ```
fn t_var(cx: &mut Checker<'_>, x: &mut TermForm) -> Result<Type> {
    let ty = below(cx, x)?;
    match x {
        TermForm::Var(index) => use_variable(cx, *index, Qualifier::of(&ty).0)?,
        _ => top_level(cx, &ty)?,
    }
    Ok(ty)
}

/// Nothing counts the uses of a name from one command to the next.
pub(crate) fn top_level(cx: &Checker<'_>, ty: &Type) -> Result<()> {
    if Qualifier::of(ty).0 == Qualifier::Un {
        return Ok(());
    }
    let error = refusal(format!("a name at the top level must be `un`, but this has type `{}`", cx.show(ty)));
    Err(error.with_help("bind it by `let` or `lambda`"))
}

/// `q t`, which is one form, with one rule.
fn qualified(cx: &mut Checker<'_>, q: Qualifier, t: &mut Term) -> Answer<Type> {
    let mut form = t.form().clone();
    let ty = introduce(cx, q, &mut form)?;
    *t = Term::spanned(form, t.span());
    Ok(ty)
}

/// ```text
///       aff(Γ)                q(Γ)    Γ, x:T1 ⊢ t2 : T2
/// ──────────────── T-Bool    ───────────────────────────── T-Abs
/// Γ ⊢ q b : q Bool           Γ ⊢ q λx:T1. t2 : q (T1 → T2)
///
/// Γ1 ⊢ t1 : T1    Γ2 ⊢ t2 : T2    q(T1)    q(T2)
/// ────────────────────────────────────────────── T-Pair
///       Γ1 ∘ Γ2 ⊢ q {t1, t2} : q {T1, T2}
/// ```
fn introduce(cx: &mut Checker<'_>, q: Qualifier, term: &mut TermForm) -> Answer<Type> {
    let pretype = match term {
        TermForm::Bool(_) | TermForm::Nat(_) | TermForm::Unit => cx.inherited(term),
        TermForm::Abs(Hint(x), written, _) => {
            let (x, written) = (x.clone(), written.clone());
            cx.rule("T-Abs", |cx| {
                let parameter = (&x, &cx.annotation(&written)?, written.and_then(|ty| ty.span()));
                in_closure(cx, q, |cx| with_variable(cx, parameter, |cx| below(cx, term)))
            })
        }
        TermForm::Record(fields) => {
            only_pairs(cx, fields.labels())?;
            let spans: Vec<_> = fields.items().iter().map(|field| field.term.span()).collect();
            let pair = cx.inherited(term)?;
            cx.rule("T-Pair", |cx| {
                let pair = pair.ok_or_else(|| lacks(cx, "rule for pairs"))?;
                let parts = pair.children().into_iter().map(|(part, _)| Qualifier::of(&part).0);
                match parts.zip(spans).find(|(held, _)| !q.holds(*held)) {
                    Some((held, span)) => Err(cannot_hold(q, "pair", "this part", held).at(span)),
                    None => Ok(pair),
                }
            })
        }
        _ => Err(refusal(format!("`{q}` may stand only before a literal, a pair or a `lambda`"))),
    };
    Ok(pretype?.map(|pretype| q.ty(pretype)))
}

/// An operand may have any qualifier, and the rule below hears only its pretype.
///
/// ```text
/// Γ1 ⊢ t1 : q Bool    Γ2 ⊢ t2 : T    Γ2 ⊢ t3 : T         Γ1 ⊢ t1 : q (T11 → T12)    Γ2 ⊢ t2 : T11
/// ────────────────────────────────────────────── T-If    ──────────────────────────────────────── T-App
///      Γ1 ∘ Γ2 ⊢ if t1 then t2 else t3 : T                       Γ1 ∘ Γ2 ⊢ t1 t2 : T12
/// ```
fn eliminate(cx: &mut Checker<'_>, term: &mut TermForm) -> Result<Type> {
    for operand in operands(term) {
        cx.type_ahead_as(operand, |_, _, ty| Ok(Qualifier::of(&ty).1.clone()))?;
    }
    if let TermForm::If(_, t2, t3, _) = term {
        branches(cx, t2, t3)?;
    }
    below(cx, term)
}

/// ```text
/// Γ1 ⊢ t1 : T1    Γ2, x:T1 ⊢ t2 : T2
/// ────────────────────────────────── T-Let
///  Γ1 ∘ Γ2 ⊢ let x = t1 in t2 : T2
/// ```
fn t_let(cx: &mut Checker<'_>, term: &mut TermForm) -> Result<Type> {
    if let TermForm::Let(pattern, t1, _) = term
        && let PatternForm::Var(Hint(x)) = pattern.form().clone()
    {
        let variable = (&x, &cx.type_ahead(t1)?, pattern.span());
        return with_variable(cx, variable, |cx| below(cx, term));
    }
    Err(lacks(cx, "patterns"))
}

/// ```text
/// Γ1 ⊢ t1 : q {T1, T2}    Γ2, x:T1, y:T2 ⊢ t2 : T
/// ─────────────────────────────────────────────── T-Split
///      Γ1 ∘ Γ2 ⊢ split t1 as x, y in t2 : T
/// ```
fn t_split(cx: &mut Checker<'_>, t1: &mut Term, [x, y]: [&Hint<Name>; 2], t2: &mut Term) -> Result<Type> {
    let ty = cx.type_of(t1)?;
    let parts = if let TypeForm::Record(row) = Qualifier::of(&ty).1.form() { row.items() } else { &[] };
    let [first, second] = parts else { return Err(cx.wrong_form("the term that is split", t1, &ty, "a pair")) };
    let delta = [(x.0.clone(), first.ty.clone()), (y.0.clone(), second.ty.clone())];
    with_variable(cx, (&x.0, &first.ty, t1.span()), |cx| {
        with_variable(cx, (&y.0, &second.ty, t1.span()), |cx| cx.with_variables(delta, |cx| cx.type_of(t2)))
    })
}

/// `T ::= q P`, where a pretype `P` has no qualifier of its own.
pub(crate) fn well_formed(cx: &Checker<'_>, ty: &Type) -> Result<()> {
    match (ty.form(), Qualifier::before(ty.as_declared())) {
        (TypeForm::Record(row), _) => only_pairs(cx, row.labels()),
        (_, Some((q, pretype))) => match Qualifier::before(pretype.as_declared()) {
            Some((own, _)) => Err(refusal(format!("a type has one qualifier, but this has `{q}` and `{own}`"))),
            None => Ok(()),
        },
        _ => Ok(()),
    }
}

fn only_pairs<'l>(cx: &Checker<'_>, labels: impl Iterator<Item = &'l Name>) -> Result<()> {
    if labels.map(|label| &**label).eq(["1", "2"]) { Ok(()) } else { Err(lacks(cx, "records but pairs")) }
}
