//! `Γ ⊢ S <: T`, and `Γ ⊢ x : T` for a variable, which has rules of its own.
//!
//! Both are searches. Trans is folded into the rules for `&` and paths, and a goal that comes up
//! again inside itself fails there, for derivations are finite.

use tapl_core::Result;

use super::messages::{Blame, Place};
use super::{Checker, Key};
use crate::TypeForm::{All, And, Bot, Field, Member, Path, Rec, Top};
use crate::ty::Origin;
use crate::{Claim, Term, Type, ty};

impl Checker<'_> {
    /// `Γ ⊢ S <: T`. There is no rule for recursive types but Refl.
    ///
    /// ```text
    /// Γ ⊢ T <: T   Refl          Γ ⊢ T <: ⊤   Top          Γ ⊢ ⊥ <: T   Bot
    ///
    ///       Γ ⊢ T <: U                      Γ ⊢ S₂ <: S₁    Γ ⊢ T₁ <: T₂
    /// ──────────────────── Fld-<:-Fld      ────────────────────────────── Typ-<:-Typ
    /// Γ ⊢ {a: T} <: {a: U}                 Γ ⊢ {A: S₁..T₁} <: {A: S₂..T₂}
    ///
    /// Γ ⊢ S₂ <: S₁    Γ, x: S₂ ⊢ T₁ <: T₂
    /// ─────────────────────────────────── All-<:-All
    ///   Γ ⊢ ∀(x: S₁) T₁ <: ∀(x: S₂) T₂
    /// ```
    pub(super) fn subtype(&mut self, s: &Type, t: &Type) -> Result<bool> {
        self.goal(Claim::Subtype(s.clone(), t.clone()), |cx| match (s.form(), t.form()) {
            _ if s == t => cx.axiom("Refl"),
            (_, Top) => cx.axiom("Top"),
            (Bot, _) => cx.axiom("Bot"),
            (_, And(t1, t2)) => cx.sub_and(s, t1, t2),
            (Field(a, s, origin), Field(b, t, _)) if a == b => {
                cx.by("Fld-<:-Fld");
                cx.within(Place::Field(a.clone()), |cx| cx.covariant(s, t, origin.0))
            }
            (Member(a, s1, t1), Member(b, s2, t2)) if a == b => {
                cx.by("Typ-<:-Typ");
                Ok(cx.within(Place::Lower(a.clone()), |cx| cx.subtype(s2, s1))?
                    && cx.within(Place::Upper(a.clone()), |cx| cx.subtype(t1, t2))?)
            }
            (All(name, s1, t1, origin), All(_, s2, t2, _)) => {
                cx.by("All-<:-All");
                let results = |cx: &mut Self, x| cx.covariant(&t1.instantiate(&x), &t2.instantiate(&x), origin.0);
                Ok(cx.within(Place::Parameter, |cx| cx.subtype(s2, s1))?
                    && cx.within(Place::Result, |cx| cx.under(&name.0, s2.clone(), results))?)
            }
            (_, Path(..)) => cx.any([Self::and_sub, Self::sel_sub, Self::sub_sel], |cx, rule| rule(cx, s, t)),
            (And(..), _) => cx.and_sub(s, t),
            _ => cx.sel_sub(s, t),
        })
    }

    /// ```text
    /// Γ ⊢ S <: T    Γ ⊢ S <: U
    /// ──────────────────────── <:-And
    ///      Γ ⊢ S <: T ∧ U
    /// ```
    fn sub_and(&mut self, s: &Type, t: &Type, u: &Type) -> Result<bool> {
        self.by("<:-And");
        Ok(self.subtype(s, t)? && self.subtype(s, u)?)
    }

    /// ```text
    /// Γ ⊢ T ∧ U <: T   And1-<:          Γ ⊢ T ∧ U <: U   And2-<:
    /// ```
    fn and_sub(&mut self, s: &Type, t: &Type) -> Result<bool> {
        let And(..) = s.form() else { return Ok(false) };
        let index = self.index(s, false)?;
        let parts = if index.side(t).is_some() { vec![t.clone()] } else { self.candidates(s, &Key::of(t), false)? };
        self.any(parts, |cx, part| {
            cx.by(if index.side(&part) == Some(true) { "And2-<:" } else { "And1-<:" });
            Ok(part == *t || cx.subtype(&part, t)?)
        })
    }

    /// ```text
    /// Γ ⊢ x : {A: S..T}
    /// ───────────────── Sel-<:
    ///   Γ ⊢ x.A <: T
    /// ```
    fn sel_sub(&mut self, s: &Type, t: &Type) -> Result<bool> {
        let Path(x, label) = s.form() else { return Ok(false) };
        let all = self.bounds(x, label)?;
        self.any(all.into_iter().filter(|bounds| *bounds.upper.form() != Top), |cx, bounds| {
            cx.by("Sel-<:");
            cx.record_lookup(x, &bounds.declaration)?;
            Ok(bounds.upper == *t || cx.subtype(&bounds.upper, t)?)
        })
    }

    /// ```text
    /// Γ ⊢ x : {A: S..T}
    /// ───────────────── <:-Sel
    ///   Γ ⊢ S <: x.A
    /// ```
    fn sub_sel(&mut self, s: &Type, t: &Type) -> Result<bool> {
        let Path(x, label) = t.form() else { return Ok(false) };
        let all = self.bounds(x, label)?;
        self.any(all.into_iter().filter(|bounds| *bounds.lower.form() != Bot), |cx, bounds| {
            cx.by("<:-Sel");
            cx.record_lookup(x, &bounds.declaration)?;
            Ok(bounds.lower == *s || cx.subtype(s, &bounds.lower)?)
        })
    }

    /// Compares the types of two fields or results. See [`Origin`] for one that the checker chose.
    fn covariant(&mut self, s: &Type, t: &Type, origin: Origin) -> Result<bool> {
        let may_recur = |ty: &Type| matches!(ty.form(), Rec(..) | And(..) | Path(..));
        if !origin.inferred || s == t || !(may_recur(s) || may_recur(t)) {
            return self.subtype(s, t);
        }
        self.under(&"z".into(), s.clone(), |cx, z| cx.has(&z, t))
    }

    /// `Γ ⊢ x : T`
    ///
    /// ```text
    ///    Γ ⊢ x : T                Γ ⊢ x : T    Γ ⊢ x : U            Γ ⊢ x : T    Γ ⊢ T <: U
    /// ─────────────── Rec-I       ────────────────────── And-I      ─────────────────────── Sub
    /// Γ ⊢ x : μ(x: T)                 Γ ⊢ x : T ∧ U                        Γ ⊢ x : U
    /// ```
    pub(super) fn has(&mut self, x: &Term, ty: &Type) -> Result<bool> {
        let own = self.type_of_variable(x)?;
        let is_direct = !matches!(ty.form(), And(..) | Rec(..) | Top);
        let found = if is_direct && own != *ty { self.lookup(x, &Key::of(ty))? } else { [own.clone()].into() };
        if found.contains(ty) {
            return self.record_lookup(x, ty).map(|()| true);
        }
        self.goal(Claim::Typing(x.clone(), Some(ty.clone())), |cx| match ty.form() {
            And(t, u) => Ok(cx.axiom("And-I")? && cx.has(x, t)? && cx.has(x, u)?),
            Rec(_, body) => Ok(cx.axiom("Rec-I")? && cx.has(x, &body.instantiate(x))?),
            Path(owner, label) => {
                let all = cx.bounds(owner, label)?;
                cx.any(all.into_iter().filter(|bounds| *bounds.lower.form() != Bot), |cx, bounds| {
                    Ok(cx.axiom("Sub")? && cx.has(x, &bounds.lower)? && cx.subtype(&bounds.lower, ty)?)
                })
            }
            _ => cx.any(found.iter(), |cx, known| {
                cx.by("Sub");
                cx.record_lookup(x, known)?;
                cx.subtype(known, ty)
            }),
        })
    }

    /// `Γ ⊢ x : T`, by one use of Trans through a type member of a variable in scope: if `y: {A: S..U}`,
    /// then `S <: y.A <: U`, whatever `S` and `U` are. It tries every member, so it is the last resort.
    pub(super) fn has_by_bounds(&mut self, x: &Term, ty: &Type) -> Result<bool> {
        for location in self.binders.clone() {
            let owner = self.variables[location].variable.clone();
            for declaration in self.lookup(&owner, &Key::Declaration)?.iter() {
                self.budget.charge(1)?;
                let Member(label, lower, upper) = declaration.form() else { continue };
                let (middle, mark) = (ty::path(owner.clone(), label.clone()), self.recorder.mark());
                self.recorder.open();
                self.by("Sub");
                if lower != upper && self.has(x, &middle)? && self.subtype(&middle, ty)? {
                    self.conclude(true, |_| Claim::Typing(x.clone(), Some(ty.clone())));
                    return Ok(true);
                }
                self.recorder.rewind(mark);
            }
        }
        Ok(false)
    }

    /// `Γ ⊢ x : T`, by the type that `x` has once the variables that stand for operands are taken out of it.
    /// That is the type that is printed for its term, and inside `μ` subtyping does not lead there.
    pub(super) fn has_without_operands(&mut self, x: &Term, ty: &Type) -> Result<bool> {
        let own = self.type_of_variable(x)?;
        let (wider, mark) = (self.avoid_operands(&own)?, self.recorder.mark());
        self.recorder.open();
        self.by("Sub");
        self.record_lookup(x, &own)?;
        if wider != own && self.under(&"z".into(), wider, |cx, z| cx.has(&z, ty))? {
            self.conclude(true, |_| Claim::Typing(x.clone(), Some(ty.clone())));
            return Ok(true);
        }
        self.recorder.rewind(mark);
        Ok(false)
    }

    fn axiom(&mut self, rule: &'static str) -> Result<bool> {
        self.by(rule);
        Ok(true)
    }

    /// Whether one of some alternatives succeeds. If all fail, the last stays in the derivation.
    pub(super) fn any<T>(
        &mut self,
        alternatives: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> Result<bool>,
    ) -> Result<bool> {
        let mark = self.recorder.mark();
        for alternative in alternatives {
            self.recorder.rewind(mark);
            if attempt(self, alternative)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Searches for a derivation of a claim, unless the answer is known.
    fn goal(&mut self, claim: Claim, search: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let origins = if let Claim::Subtype(s, _) = &claim { ty::origins(s) } else { None };
        let (cycles, goal) = (self.cycles, (claim.clone(), origins));
        self.blame = None;
        self.recorder.open();
        let holds = if !self.recorder.is_on() && self.proved.contains(&goal) {
            true
        } else if let Some(blame) = self.refuted.get(&goal) {
            self.blame = Some(blame.clone());
            false
        } else if self.attempting.insert(goal.clone()) {
            let holds = self.deeper(search)?;
            self.attempting.remove(&goal);
            if holds {
                self.proved.insert(goal);
            } else if self.cycles == cycles {
                self.refuted.insert(goal, self.blame.clone().unwrap_or_else(|| Blame::new(claim.clone())));
            }
            holds
        } else {
            self.cycles += 1;
            false
        };
        self.blame = (!holds).then(|| self.blame.take().unwrap_or_else(|| Blame::new(claim.clone())));
        self.conclude(holds, |_| claim);
        self.budget.charge(2).map(|()| holds)
    }
}
