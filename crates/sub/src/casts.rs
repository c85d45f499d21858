//! Down-casts, which are checked at run time (section 15.5).

use tapl_core::{Answer, Checker, ErrorClass, Recorded, Reduction, Stepper, Term, TermForm, Type};

/// ```text
///     Γ ⊢ t1 : S
/// ────────────────── T-Downcast
/// Γ ⊢ cast[T] t1 : T
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    let TermForm::Cast(ty, t1) = term else { return Ok(None) };
    cx.rule("T-Downcast", |cx| {
        cx.type_of(t1)?;
        cx.annotation(&*ty)
    })
}

/// ```text
///     ⊢ v1 : T                        not ⊢ v1 : T
/// ──────────────── E-Downcast    ─────────────────── E-DowncastErr
/// cast[T] v1 ⟶ v1                cast[T] v1 ⟶ error
/// ```
pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    let TermForm::Cast(ty, t1) = term else { return Ok(None) };
    if !ev.is_value(t1) {
        return ev.congruence("E-Downcast1", t1);
    }
    match ev.judge(|cx| at_type(cx, t1, ty))? {
        Some(v1) => ev.axiom("E-Downcast", v1),
        None => ev.axiom("E-DowncastErr", TermForm::Error.into()),
    }
}

/// The value, if it has this type.
///
/// What checking once [`Recorded`] in it may be larger than it needs to be, now that values stand for its variables.
/// So it is also tried with its joins chosen anew, and then with all chosen anew. It keeps to the choices that serve.
fn at_type(cx: &mut Checker<'_>, value: &Term, ty: &Type) -> Answer<Term> {
    let mut has_type = |term: &mut Term| match cx.type_of(term).and_then(|found| cx.fits(&found, ty)) {
        Err(error) if error.class() != ErrorClass::Limit => Ok(false),
        verdict => verdict,
    };
    if has_type(&mut value.clone())? {
        return Ok(Some(value.clone()));
    }
    let mut tried = value.clone();
    for choices in [joins, invariants] {
        let next = forget(&tried, choices)?;
        let mut checked = next.clone();
        if next.address() != tried.address() && has_type(&mut checked)? {
            return Ok(Some(checked));
        }
        tried = next;
    }
    Ok(None)
}

/// The term, without some of the choices in each of its nodes.
fn forget(term: &Term, choices: fn(&mut TermForm) -> Vec<&mut Recorded>) -> tapl_core::Result<Term> {
    term.fold(|node, parts| {
        let mut parts = parts.into_iter();
        let node = node.map_children(|old: &Term, _| parts.next().unwrap_or_else(|| Ok(old.clone())))?;
        let mut form = node.form().clone();
        let forgotten = choices(&mut form).into_iter().filter_map(|choice| choice.0.take()).count();
        Ok(if forgotten > 0 { Term::spanned(form, node.span()) } else { node })
    })
}

/// The choices that only bound a type from above.
fn joins(term: &mut TermForm) -> Vec<&mut Recorded> {
    use TermForm::*;
    match term {
        If(.., ty) | SumCase(.., ty) | Case(.., ty) | Try(.., ty) | Handle(.., ty) | Fix(_, ty) => vec![ty],
        Unpack(unpacking) => vec![&mut unpacking.opened_at, &mut unpacking.result],
        _ => Vec::new(),
    }
}

/// The types chosen for what can be written to. A smaller one may refuse a write.
fn invariants(term: &mut TermForm) -> Vec<&mut Recorded> {
    match term {
        TermForm::Ref(_, ty) | TermForm::Object(_, ty) => vec![ty],
        TermForm::Record(fields) => fields.items_mut().iter_mut().filter_map(|it| it.updatable.as_mut()).collect(),
        _ => Vec::new(),
    }
}
