//! Lists (Figure 11-13).

use tapl_core::{Answer, Checker, ErrorClass, Reduction, Result, Stepper, Term, TermForm, Type};

/// ```text
///                           Γ ⊢ t1 : T    Γ ⊢ t2 : List T
/// Γ ⊢ nil[T] : List T       ───────────────────────────── T-Cons
///       T-Nil                 Γ ⊢ cons[T] t1 t2 : List T
///
/// If Γ ⊢ t1 : List T, then    isnil[T] t1 : Bool    head[T] t1 : T    tail[T] t1 : List T
///                                  T-Isnil              T-Head              T-Tail
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    use TermForm::*;
    match term {
        Nil(ty) => cx.rule("T-Nil", |cx| cx.annotation(ty.as_ref()).map(Type::list)),
        Cons(ty, t1, t2) => cx.rule("T-Cons", |cx| {
            let element = cx.annotation(ty.as_ref())?;
            cx.check("the element", t1, &element)?;
            cx.check("the tail", t2, &Type::list(element.clone()))?;
            Ok(Type::list(element))
        }),
        IsNil(ty, t1) => cx.rule("T-Isnil", |cx| elements(cx, ty.as_ref(), t1).map(|_| Type::bool())),
        Head(ty, t1) => cx.rule("T-Head", |cx| elements(cx, ty.as_ref(), t1)),
        Tail(ty, t1) => cx.rule("T-Tail", |cx| elements(cx, ty.as_ref(), t1).map(Type::list)),
        _ => Ok(None),
    }
}

/// `Γ ⊢ t1 : List T`, which gives `T`.
fn elements(cx: &mut Checker<'_>, ty: Option<&Type>, t1: &mut Term) -> Result<Type> {
    let element = cx.annotation(ty)?;
    cx.check("the operand", t1, &Type::list(element.clone()))?;
    Ok(element)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    let empty = |operation| Err(tapl_core::Error::new(ErrorClass::Runtime, format!("`{operation}` of an empty list")));
    match term {
        Cons(_, t1, _) if !ev.is_value(t1) => ev.congruence("E-Cons1", t1),
        Cons(_, _, t2) => ev.congruence("E-Cons2", t2),
        IsNil(_, t1) if !ev.is_value(t1) => ev.congruence("E-Isnil", t1),
        Head(_, t1) if !ev.is_value(t1) => ev.congruence("E-Head", t1),
        Tail(_, t1) if !ev.is_value(t1) => ev.congruence("E-Tail", t1),
        IsNil(_, v1) => match v1.form() {
            Nil(_) => ev.axiom("E-IsnilNil", Term::bool(true)),
            Cons(..) => ev.axiom("E-IsnilCons", Term::bool(false)),
            _ => Ok(None),
        },
        Head(_, v1) => match v1.form() {
            Nil(_) => empty("head"),
            Cons(_, head, _) => ev.axiom("E-HeadCons", head.clone()),
            _ => Ok(None),
        },
        Tail(_, v1) => match v1.form() {
            Nil(_) => empty("tail"),
            Cons(_, _, tail) => ev.axiom("E-TailCons", tail.clone()),
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}
