//! Let-polymorphism (section 22.7). Every other typing rule is that of the simply typed calculus.

use smallvec::{SmallVec, smallvec};
use tapl_core::internal::{Grammar, Standing, has_defaults};
use tapl_core::{Answer, Checker, Pattern, Result, Term, TermForm, Type, TypeForm};
use tapl_stlc::internal::bindings;

use crate::occurrences::{WEAK, fresh_at};
use crate::schemes;
use crate::unification::State;

pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::Var(_) | TermForm::Global(..) => cx.rule("T-Var", |cx| t_var(cx, term)),
        TermForm::Let(p, t1, t2) => match is_generalisable(cx, t1)? {
            true => cx.rule("T-LetPoly", |cx| t_let_poly(cx, p, t1, t2)),
            false => Ok(None),
        },
        TermForm::Loc(location) => match cx.context().store().get(*location) {
            Some(contents) => cx.rule("T-Loc", |cx| t_loc(cx, *location, contents)),
            None => Ok(None),
        },
        _ => Ok(None),
    }
}

/// ```text
/// x : ∀X1...Xn. T ∈ Γ    Y1...Yn fresh
/// ──────────────────────────────────── T-Var
///     Γ ⊢ x : [X1 ↦ Y1, ...]T
/// ```
fn t_var(cx: &mut Checker<'_>, x: &TermForm) -> Result<Type> {
    let (instance, instances) = schemes::instantiate(cx, &cx.type_of_variable(x)?)?;
    note(cx, [instances]);
    Ok(instance)
}

/// ```text
/// Γ ⊢ v1 : T1    X1...Xn free in T1, not in Γ    Γ, x : ∀X1...Xn. T1 ⊢ t2 : T2
/// ──────────────────────────────────────────────────────────────────────────── T-LetPoly
///                         Γ ⊢ let x = v1 in t2 : T2
/// ```
fn t_let_poly(cx: &mut Checker<'_>, p: &mut Pattern, v1: &mut Term, t2: &mut Term) -> Result<Type> {
    let place = note(cx, std::iter::repeat_n(Vec::new(), p.placeholders()));
    let state = cx.state::<State>();
    let (level, unknowns) = (state.level(), state.made);
    state.lets += 1;
    let delta = bindings(cx, p, v1);
    cx.state::<State>().lets -= 1;
    let mut delta = delta?;
    // Only an unknown that was made for `v1` can be generalised.
    if cx.state::<State>().made > unknowns {
        for (position, (_, ty)) in delta.iter_mut().enumerate() {
            *ty = scheme(cx, ty, level, place.map(|first| first + position))?;
        }
    }
    cx.with_variables(delta, |cx| cx.type_of(t2))
}

/// The store typing is inferred as well: a cell has one type, which is that of its contents.
fn t_loc(cx: &mut Checker<'_>, location: usize, contents: &Term) -> Result<Type> {
    if let Some(known) = cx.state::<State>().store_typing.get(&location) {
        return Ok(Type::reference(known.clone()));
    }
    let ty = Type::from(TypeForm::Unknown(fresh_at(cx, WEAK)));
    cx.state::<State>().store_typing.insert(location, ty.clone());
    cx.check("the contents", &mut contents.clone(), &ty)?;
    Ok(Type::reference(ty))
}

/// A definition is generalised as a `let` is, but its bare tags have just the cases that its type shows.
pub(crate) fn generalize(cx: &mut Checker<'_>, term: &Term, ty: &Type) -> Answer<Type> {
    let place = note(cx, [Vec::new()]);
    let ty = if has_defaults(cx) { cx.resolve(ty) } else { ty.clone() };
    is_generalisable(cx, term)?.then(|| scheme(cx, &ty, WEAK, place)).transpose()
}

/// Binds the unknowns of a type that are above `level`, and [notes](note) them at `place`.
fn scheme(cx: &mut Checker<'_>, ty: &Type, level: usize, place: Option<usize>) -> Result<Type> {
    let (scheme, unknowns) = schemes::generalise(cx, ty, level)?;
    if let Some(noted) = place.and_then(|place| cx.state::<State>().quantified.get_mut(place)) {
        *noted = unknowns;
    }
    Ok(scheme)
}

/// Adds to what [`take_quantified`] gives, if a derivation is being recorded. Gives the place of the first entry.
fn note(cx: &mut Checker<'_>, entries: impl IntoIterator<Item = Vec<Type>>) -> Option<usize> {
    if !cx.is_recording() {
        return None;
    }
    let quantified = &mut cx.state::<State>().quantified;
    let place = quantified.len();
    quantified.extend(entries);
    Some(place)
}

/// The unknowns that stand for the quantifiers of each scheme in a derivation, with conclusions before premises.
/// There is an entry for each T-Var, for each variable that a T-LetPoly binds, and for each definition.
pub fn take_quantified(cx: &mut Checker<'_>) -> Vec<Vec<Type>> {
    std::mem::take(&mut cx.state::<State>().quantified)
}

/// The value restriction: only what cannot allocate a cell may be polymorphic.
/// That is a value, in which variables may stand for values, or recursive functions.
pub(crate) fn is_generalisable(cx: &mut Checker<'_>, term: &Term) -> Result<bool> {
    use TermForm::*;
    let is_function = |term: &Term| matches!(term.form(), Abs(..));
    let are_functions = |term: &Term| match term.form() {
        Record(fields) => fields.items().iter().all(|field| is_function(&field.term)),
        _ => is_function(term),
    };
    let mut pending: SmallVec<[&Term; 4]> = smallvec![term];
    while let Some(term) = pending.pop() {
        cx.charge(1)?;
        match term.form() {
            Var(_) | Global(..) | Abs(..) | Bool(_) | Nat(_) | Unit | String(_) | Float(_) | Nil(_) | Loc(_) => {}
            Inject(_, t, _) | Tag(_, t, _) => pending.push(t),
            Declared(it) if it.notation.standing() == Standing::Data => pending.extend(&it.terms),
            // Each use runs it anew.
            Declared(it) if it.notation.standing() == Standing::Suspension => {}
            Cons(_, t1, t2) => pending.extend([t1, t2]),
            Record(fields) => pending.extend(fields.items().iter().map(|field| &field.term)),
            Fix(t, _) if matches!(t.form(), Abs(_, _, body) if are_functions(body)) => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
