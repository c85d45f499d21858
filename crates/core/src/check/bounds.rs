//! Joins and meets, and types that avoid a variable.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::binding::Sort;
use crate::{Claim, Direction, Property, Result, Type};

/// Both are also keyed by the identity of the scope.
#[derive(Default)]
pub(super) struct Memo {
    combined: FxHashMap<(Direction, Type, Type, usize), Type>,
    avoiding: FxHashMap<(Direction, usize, Type, usize), Option<Type>>,
}

impl Checker<'_> {
    /// `S ∨ T`: a common supertype, the least where there is one.
    /// Without subtyping the two must be equivalent, or the answer is `None`.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn join(&mut self, s: &Type, t: &Type) -> Result<Option<Type>> {
        self.combine_as_premise(Direction::Up, s, t)
    }

    /// `S ∧ T`: a common subtype, the greatest where there is one.
    /// Without subtyping the two must be equivalent, or the answer is `None`.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn meet(&mut self, s: &Type, t: &Type) -> Result<Option<Type>> {
        self.combine_as_premise(Direction::Down, s, t)
    }

    fn combine_as_premise(&mut self, direction: Direction, s: &Type, t: &Type) -> Result<Option<Type>> {
        let subsumes = self.is(Property::Subsumption);
        if !subsumes && (!self.is(Property::Coercions) || self.quietly(|cx| cx.equal(t, s))?) {
            return Ok(self.equal(t, s)?.then(|| s.clone()));
        }
        self.recorder.open();
        self.recorder.name(if direction == Direction::Up { "Join" } else { "Meet" });
        let result = match subsumes {
            true => self.combine(direction, s, t).map(|it| self.features.admit_type(it.form()).is_ok().then_some(it)),
            false => self.reduce(s).and_then(|s| {
                let t = self.reduce(t)?;
                self.ask(|layer, cx| layer.combine(cx, direction, &s, &t))
            }),
        };
        match &result {
            Ok(Some(it)) => self.conclude(true, || Claim::Combined(direction, s.clone(), t.clone(), it.clone())),
            _ => self.recorder.dissolve(),
        }
        result
    }

    /// The join (`Up`) or meet (`Down`) in a calculus with subtyping. If no layer knows better, `Top` or `Bot`.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn combine(&mut self, direction: Direction, s: &Type, t: &Type) -> Result<Type> {
        let key = (direction, s.clone(), t.clone(), self.scope.identity(&[s, t]));
        if let Some(known) = self.bounds.combined.get(&key) {
            return Ok(known.clone());
        }
        let result = self.quietly(|cx| {
            cx.nested(|cx| {
                for (below, above) in [(t, s), (s, t)] {
                    if cx.fits(below, above)? {
                        return Ok(if direction == Direction::Up { above } else { below }.clone());
                    }
                }
                let (s, t) = (cx.reduce(s)?, cx.reduce(t)?);
                Ok(cx.ask(|layer, cx| layer.combine(cx, direction, &s, &t))?.unwrap_or_else(|| direction.extreme()))
            })
        })?;
        // A result with a placeholder may be part of a recursive type whose knot is not tied yet.
        if !self.unknowns.any_in(&result) {
            self.bounds.combined.insert(key, result.clone());
        }
        Ok(result)
    }

    /// A supertype (`Up`) or subtype (`Down`) in which the type variable of this index is not free (TAPL 28.7).
    /// Without subtyping it must be an equivalent type, or the answer is `None`.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn avoid(&mut self, direction: Direction, variable: usize, ty: &Type) -> Result<Option<Type>> {
        if !self.mentions(ty, variable)? {
            return Ok(Some(ty.clone()));
        }
        let key = (direction, variable, ty.clone(), self.scope.identity(&[ty]));
        if let Some(known) = self.bounds.avoiding.get(&key) {
            return Ok(known.clone());
        }
        let result = self.quietly(|cx| {
            cx.nested(|cx| {
                let ty = cx.normalize(ty)?;
                if !cx.mentions(&ty, variable)? {
                    return Ok(Some(ty));
                }
                let answer = cx.ask(|layer, cx| layer.avoid(cx, direction, variable, &ty))?;
                Ok(answer.or_else(|| Some(direction.extreme()).filter(|it| cx.features.admit_type(it.form()).is_ok())))
            })
        })?;
        self.bounds.avoiding.insert(key, result.clone());
        Ok(result)
    }

    /// Whether the type variable of this index is free in a type.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn mentions(&mut self, ty: &Type, variable: usize) -> Result<bool> {
        self.charge(1)?;
        // The reach tells the largest free index, which spares most of the walks.
        Ok(match ty.reach().of(Sort::Type).checked_sub(1) {
            Some(largest) if largest > variable => ty.free_variables(Sort::Type).contains(&variable),
            largest => largest == Some(variable),
        })
    }
}
