//! `Γ ⊢ t ⇐ T`: how an expected type flows into a term.
//!
//! No rule is restated. Before the rule for a form runs, this fills in the annotation that the form lacks, and says
//! what is expected of its premises. The rule then gives the type, so a term with all its annotations has the
//! type that it has without this layer, and checking turns any other into such a term.
//!
//! A premise that its rule checks against a type, such as the term in `t as T`, needs no word here.

use tapl_core::binding::Sort;
use tapl_core::{Checker, Error, ErrorClass, Evidence, Feature, Result, Term, TermForm, Type, TypeForm, Use};

pub(crate) fn prepare(cx: &mut Checker<'_>, term: &mut TermForm) -> Result<()> {
    if let Some(expected) = cx.expected() {
        push(cx, term, &expected)?;
    }
    pull(cx, term)?;
    demand(cx, term)
}

/// What the expected type tells of a form that builds a value, or that has the type of its branches.
fn push(cx: &mut Checker<'_>, term: &mut TermForm, expected: &Type) -> Result<()> {
    use TermForm::*;
    match term {
        // Γ ⊢ λx. t2 ⇐ T1 → T2    if    Γ, x:T1 ⊢ t2 ⇐ T2
        Abs(_, annotation, t2) => {
            if let TypeForm::Arrow(ty1, ty2) = cx.reveal(expected, Use::Fix)?.form() {
                annotation.get_or_insert_with(|| ty1.clone());
                cx.expect(t2, ty2);
            }
        }
        // Γ ⊢ inl t1 ⇐ T1 + T2    if    Γ ⊢ t1 ⇐ T1
        Inject(_, _, annotation @ None) => {
            if let TypeForm::Sum(..) = cx.reveal(expected, Use::Sum)?.form() {
                *annotation = Some(expected.clone());
            }
        }
        // Γ ⊢ <lj=tj> ⇐ <li:Ti ...>    if    Γ ⊢ tj ⇐ Tj
        Tag(label, tj, annotation @ None) => {
            if let TypeForm::Variant(row) = cx.reveal(expected, Use::Tag(label))?.form() {
                match cx.has(Feature::Subtyping) {
                    // There a tag needs no annotation, and keeps its least type.
                    true => row.get(label).into_iter().for_each(|case| cx.expect(tj, &case.ty)),
                    false => *annotation = Some(expected.clone()),
                }
            }
        }
        // Γ ⊢ cons t1 t2 ⇐ List T    if    Γ ⊢ t1 ⇐ T  and  Γ ⊢ t2 ⇐ List T
        Nil(annotation @ None) | Cons(annotation @ None, ..) => {
            if let TypeForm::List(element) = cx.reveal(expected, Use::Like(&any_list()))?.form() {
                *annotation = Some(element.clone());
            }
        }
        Head(None, t1) => cx.expect(t1, &Type::list(expected.clone())),
        Tail(None, t1) => cx.expect(t1, expected),
        // Γ ⊢ {li=ti ...} ⇐ {li:Ti ...}    if    for each i, Γ ⊢ ti ⇐ Ti
        Record(fields) => {
            if let TypeForm::Record(row) = cx.reveal(expected, Use::Record(None))?.form() {
                for (label, field) in fields.iter_mut() {
                    row.get(label).into_iter().for_each(|member| cx.expect(&mut field.term, &member.ty));
                }
            }
        }
        Object(methods, _) if methods.items().iter().all(|method| method.self_type.is_none()) => {
            if let TypeForm::Object(row) = cx.reduce(expected)?.form() {
                for (label, method) in methods.iter_mut() {
                    row.get(label).into_iter().for_each(|member| cx.expect(&mut method.body, &member.ty));
                }
            }
        }
        // Γ ⊢ ref t1 ⇐ Ref T1    if    Γ ⊢ t1 ⇐ T1
        Ref(t1, _) => {
            if let TypeForm::Ref(ty1) | TypeForm::Source(ty1) | TypeForm::Sink(ty1) =
                cx.reveal(expected, Use::Read)?.form()
            {
                cx.expect(t1, ty1);
            }
        }
        // Γ ⊢ λX. t2 ⇐ ∀X. T2    if    Γ, X ⊢ t2 ⇐ T2
        TAbs(_, bound, t2) => {
            let kind = cx.range_of(bound);
            if let TypeForm::All(_, wanted, ty2) = cx.reveal(expected, Use::Instantiate(&kind))?.form()
                && cx.range_of(wanted) == kind
            {
                cx.expect(t2, ty2);
            }
        }
        // Γ ⊢ fix t1 ⇐ T    if    Γ ⊢ t1 ⇐ T → T
        Fix(t1, _) if parameter(t1).is_none() => cx.expect(t1, &Type::arrow(expected.clone(), expected.clone())),
        // Γ ⊢ if t1 then t2 else t3 ⇐ T    if    Γ ⊢ t2 ⇐ T  and  Γ ⊢ t3 ⇐ T, and so on
        If(_, t2, t3, _) => [t2, t3].into_iter().for_each(|branch| cx.expect(branch, expected)),
        SumCase(_, left, right, _) => [left, right].into_iter().for_each(|arm| cx.expect(&mut arm.body, expected)),
        Case(_, arms, _) => arms.items_mut().iter_mut().for_each(|arm| cx.expect(&mut arm.body, expected)),
        Let(_, _, t2) | Seq(_, t2) => cx.expect(t2, expected),
        Unpack(unpacking) => cx.expect(&mut unpacking.body, &expected.shift(Sort::Type, 1)),
        Try(t1, _, _) if cx.has(Feature::Handlers) => cx.expect(t1, expected),
        Try(t1, t2, _) => [t1, t2].into_iter().for_each(|branch| cx.expect(branch, expected)),
        Handle(t1, arm, _) => [t1, &mut arm.body].into_iter().for_each(|branch| cx.expect(branch, expected)),
        _ => {}
    }
    Ok(())
}

/// What one part of a form tells of another.
fn pull(cx: &mut Checker<'_>, term: &mut TermForm) -> Result<()> {
    use TermForm::*;
    match term {
        // Γ ⊢ t1 t2 ⇒ T12    if    Γ ⊢ t1 ⇒ T11 → T12  and  Γ ⊢ t2 ⇐ T11
        App(t1, t2) => {
            let ty1 = cx.type_ahead(t1)?;
            if let TypeForm::Arrow(ty11, _) = cx.expose(&ty1, Use::Fix)?.form() {
                cx.expect(t2, ty11);
            }
        }
        // Γ ⊢ t1 := t2 ⇒ Unit    if    Γ ⊢ t1 ⇒ Ref T11  and  Γ ⊢ t2 ⇐ T11
        Assign(t1, t2) => {
            let ty1 = cx.type_ahead(t1)?;
            if let TypeForm::Ref(ty11) = cx.expose(&ty1, Use::Write(&Type::bot()))?.form() {
                cx.expect(t2, ty11);
            }
        }
        // Γ ⊢ fix (λx:T. t2) ⇒ T    if    Γ, x:T ⊢ t2 ⇐ T. This is `letrec x:T = t2`.
        Fix(t1, _) => parameter(t1).into_iter().for_each(|ty| cx.expect(t1, &Type::arrow(ty.clone(), ty))),
        // Γ ⊢ cons t1 t2 ⇒ List T    if    Γ ⊢ t1 ⇒ T  and  Γ ⊢ t2 ⇐ List T
        Cons(annotation @ None, t1, _) => *annotation = Some(cx.type_ahead(t1)?),
        // Γ ⊢ head t1 ⇒ T    if    Γ ⊢ t1 ⇒ List T
        IsNil(annotation @ None, t1) => *annotation = cx.rule("T-Isnil", |cx| elements(cx, t1))?,
        Head(annotation @ None, t1) => *annotation = cx.rule("T-Head", |cx| elements(cx, t1))?,
        Tail(annotation @ None, t1) => *annotation = cx.rule("T-Tail", |cx| elements(cx, t1))?,
        // A handler that is a function is given what was raised.
        Try(_, t2, _) if cx.has(Feature::Handlers) => {
            let handler = Type::arrow(cx.exception_type(), cx.expected().unwrap_or_else(Type::top));
            cx.expect(t2, &handler);
        }
        _ => {}
    }
    Ok(())
}

/// `Γ ⊢ t1 ⇒ List T`, which gives `T`.
fn elements(cx: &mut Checker<'_>, t1: &mut Term) -> Result<Type> {
    let ty1 = cx.type_ahead(t1)?;
    match cx.expose(&ty1, Use::Like(&any_list()))?.form() {
        TypeForm::List(element) => Ok(element.clone()),
        _ => Err(cx.wrong_form("the operand", t1, &ty1, "a list")),
    }
}

/// Refuses a form whose annotation is still missing, and says where to put one.
fn demand(cx: &mut Checker<'_>, term: &TermForm) -> Result<()> {
    let (rule, noun, written) = match term {
        TermForm::Abs(x, None, _) => ("T-Abs", "function", format!("lambda {}:T. ...", x.0)),
        TermForm::Inject(tapl_core::Side::Left, _, None) => ("T-Inl", "injection", "inl t as S + T".into()),
        TermForm::Inject(_, _, None) => ("T-Inr", "injection", "inr t as S + T".into()),
        TermForm::Tag(label, _, None) if !cx.has(Feature::Subtyping) => {
            ("T-Variant", "variant", format!("<{label}=t> as <{label}:T, ...>"))
        }
        TermForm::Fix(t1, _) if cx.expected().is_none() => match t1.form() {
            TermForm::Abs(x, None, _) => {
                ("T-Fix", "recursion", format!("letrec {0}:T = ...` or `fix (lambda {0}:T. ...)", x.0))
            }
            _ => return Ok(()),
        },
        TermForm::Nil(None) => ("T-Nil", "empty list", "nil[T]".into()),
        _ => return Ok(()),
    };
    let error = match cx.expected() {
        Some(expected) => {
            let text = cx.show(&expected);
            Error::new(ErrorClass::Type, format!("`{text}` is expected here, which gives this {noun} no type"))
                .with_expected(Evidence::new(expected, text))
        }
        None => Error::new(ErrorClass::Type, format!("no type is expected here, so this {noun} needs an annotation")),
    };
    let help = format!("write `{written}`, or ascribe a type to a term around it, as in `(...) as T`");
    cx.rule(rule, |_| Err::<(), _>(error.with_help(help))).map(drop)
}

/// Refuses what no expected type fills in: the `[T]` of another layer's form, and the type of one of several `letrec`s.
pub(crate) fn is_whole(annotation: Option<&Type>) -> Result<()> {
    let is_gap = |ty: &Type| matches!(ty.form(), TypeForm::Base(name) if name == "_");
    let message = match annotation.map(Type::form) {
        None => "this form needs its type written out, in brackets after its keyword",
        Some(TypeForm::Record(row)) if row.items().iter().any(|member| is_gap(&member.ty)) => {
            "each variable of this `letrec` needs an annotation, as in `letrec f:T = ...`"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorClass::Type, message))
}

/// The `T` of `λx:T. t`.
fn parameter(function: &Term) -> Option<Type> {
    if let TermForm::Abs(_, annotation, _) = function.form() { annotation.clone() } else { None }
}

fn any_list() -> Type {
    Type::list(Type::unit())
}
