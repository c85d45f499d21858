//! Figures 8-1 and 8-2.

use tapl_core::{Answer, Checker, Recorded, Result, Term, TermForm, Type};

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        Bool(true) => cx.rule("T-True", |_| Ok(Type::bool())),
        Bool(false) => cx.rule("T-False", |_| Ok(Type::bool())),
        If(t1, t2, t3, recorded) => cx.rule("T-If", |cx| t_if(cx, t1, t2, t3, recorded)),
        Nat(0) => cx.rule("T-Zero", |_| Ok(Type::nat())),
        // T-Succ, as many times as the numeral is large, over T-Zero.
        Nat(_) => cx.rule("T-Numeral", |_| Ok(Type::nat())),
        Succ(t1) => cx.rule("T-Succ", |cx| on_number(cx, t1, Type::nat())),
        Pred(t1) => cx.rule("T-Pred", |cx| on_number(cx, t1, Type::nat())),
        IsZero(t1) => cx.rule("T-IsZero", |cx| on_number(cx, t1, Type::bool())),
        _ => Ok(None),
    }
}

/// ```text
/// t1 : Bool    t2 : T    t3 : T
/// ───────────────────────────── T-If
///   if t1 then t2 else t3 : T
/// ```
fn t_if(cx: &mut Checker<'_>, t1: &mut Term, t2: &mut Term, t3: &mut Term, recorded: &mut Recorded) -> Result<Type> {
    cx.check("the condition", t1, &Type::bool())?;
    let (ty2, ty3) = (cx.type_of(t2)?, cx.type_of(t3)?);
    cx.cover("this branch", recorded, [(t2, ty2), (t3, ty3)])
}

/// ```text
///   t1 : Nat                t1 : Nat                 t1 : Nat
/// ───────────── T-Succ    ───────────── T-Pred    ──────────────── T-IsZero
/// succ t1 : Nat           pred t1 : Nat           iszero t1 : Bool
/// ```
fn on_number(cx: &mut Checker<'_>, t1: &mut Term, result: Type) -> Result<Type> {
    cx.check("the operand", t1, &Type::nat())?;
    Ok(result)
}
