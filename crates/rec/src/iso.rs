//! Iso-recursive types (Figure 20-1), and the Amber rule for them (section 21.11).

use tapl_core::binding::Sort;
use tapl_core::internal::instantiate;
use tapl_core::{
    Answer, Bound, Checker, Direction, Feature, Place, Reduction, Result, Rule, Stepper, Term, TermForm, Type,
    TypeForm, Use,
};

/// `[X ↦ μX. T1]T1`, for a type `μX. T1`.
pub fn unfolding(cx: &Checker<'_>, ty: &Type) -> Option<Type> {
    if let TypeForm::Rec(_, body) = ty.form() { Some(instantiate(cx, body, ty)) } else { None }
}

/// ```text
///            U = μX. T1                                U = μX. T1
/// ────────────────────────────── T-Fld    ──────────────────────────────── T-Unfld
/// Γ ⊢ fold [U] : [X ↦ U]T1 → U            Γ ⊢ unfold [U] : U → [X ↦ U]T1
/// ```
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
    match term {
        TermForm::Fold(u) => cx.rule("T-Fld", |cx| both_forms(cx, u).map(|(u, unfolded)| Type::arrow(unfolded, u))),
        TermForm::Unfold(u) => cx.rule("T-Unfld", |cx| both_forms(cx, u).map(|(u, unfolded)| Type::arrow(u, unfolded))),
        _ => Ok(None),
    }
}

fn both_forms(cx: &mut Checker<'_>, u: &Type) -> Result<(Type, Type)> {
    let u = cx.annotation(u)?;
    let recursive = cx.reveal(&u, Use::Fold)?;
    let TypeForm::Rec(_, body) = recursive.form() else { return Err(cx.wrong_annotation(&u, "a recursive type")) };
    Ok((u.clone(), instantiate(cx, body, &u)))
}

/// The `v` of a value `fold [U] v`.
pub fn folded<'t>(ev: &mut Stepper<'_>, term: &'t TermForm) -> Option<&'t Term> {
    match term {
        TermForm::App(fold, v) if matches!(fold.form(), TermForm::Fold(_)) && ev.is_value(v) => Some(v),
        _ => None,
    }
}

pub(crate) fn is_value(ev: &mut Stepper<'_>, term: &TermForm) -> Option<bool> {
    (matches!(term, TermForm::Fold(_) | TermForm::Unfold(_)) || folded(ev, term).is_some()).then_some(true)
}

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    use TermForm::*;
    match term {
        App(t1, t2) => match (t1.form(), folded(ev, t2.form())) {
            // unfold [S] (fold [T] v1) ⟶ v1
            (Unfold(_), Some(v1)) => ev.axiom("E-UnfldFld", v1.clone()),
            (Unfold(_), None) => ev.congruence("E-Unfld", t2),
            (Fold(_), _) => ev.congruence("E-Fld", t2),
            _ => Ok(None),
        },
        // E-FixBeta needs a λ, and these two are functions without one: fix f ⟶ f (fix f).
        Fix(f, recorded) if matches!(f.form(), Fold(_) | Unfold(_)) => {
            ev.axiom("E-FixFld", Term::app(f.clone(), Fix(f.clone(), recorded.clone()).into()))
        }
        _ => Ok(None),
    }
}

/// ```text
/// Σ, X<:Y ⊢ S <: T             X<:Y ∈ Σ
/// ────────────────── S-Amber   ────────── S-Assumption
/// Σ ⊢ μX. S <: μY. T           Σ ⊢ X <: Y
/// ```
pub(crate) fn amber(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
    Ok(match (s.form(), t.form()) {
        (TypeForm::Rec(x, s1), TypeForm::Rec(y, t1)) => Some(
            // The rule does not give reflexivity, which with operators is more than `==`.
            if cx.has(Feature::Operators) && cx.attempt(|cx| cx.equal(s, t))? {
                Rule::new("S-Eq")
            } else {
                let (s1, t1) = (s1.shift_above(Sort::Type, 1, 1), t1.shift(Sort::Type, 1));
                let premise = Rule::new("S-Amber").fits(&s1, &t1, Place::Body);
                premise.under(&y.0, Bound::any()).under(&x.0, Bound::Below(Type::var(0)))
            },
        ),
        (TypeForm::Var(_), TypeForm::Var(_)) => (cx.bound_of(s).as_ref() == Some(t)).then(|| Rule::new("S-Assumption")),
        _ => None,
    })
}

/// The bodies are combined with one variable for both. That gives a bound unless the variable occurs
/// negatively, so the result is checked.
pub(crate) fn combine(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Answer<Type> {
    let (TypeForm::Rec(x, s1), TypeForm::Rec(_, t1)) = (s.form(), t.form()) else { return Ok(None) };
    let guess = Type::rec(x.0.clone(), cx.with_type_variable(&x.0, &Bound::any(), |cx| cx.combine(way, s1, t1))?);
    Ok((bounds(cx, way, &guess, s)? && bounds(cx, way, &guess, t)?).then_some(guess))
}

/// Likewise, a variable is taken out of the body, and the result is checked.
pub(crate) fn avoid(cx: &mut Checker<'_>, way: Direction, variable: usize, ty: &Type) -> Answer<Type> {
    let TypeForm::Rec(x, body) = ty.form() else { return Ok(None) };
    let body = cx.with_type_variable(&x.0, &Bound::any(), |cx| cx.avoid(way, variable + 1, body))?;
    let Some(guess) = body.map(|body| Type::rec(x.0.clone(), body)) else { return Ok(None) };
    Ok(bounds(cx, way, &guess, ty)?.then_some(guess))
}

/// Whether `guess` lies above (`Up`) or below (`Down`) a type.
fn bounds(cx: &mut Checker<'_>, way: Direction, guess: &Type, ty: &Type) -> Result<bool> {
    if way == Direction::Up { cx.fits(ty, guess) } else { cx.fits(guess, ty) }
}
