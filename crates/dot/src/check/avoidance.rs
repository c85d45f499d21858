//! Takes out of a type the variables whose scope ends, as Let asks.

use rustc_hash::FxHashMap;
use tapl_core::{Direction, Result};

use super::Checker;
use super::lookup::Types;
use crate::term::reaches;
use crate::{Type, TypeForm, ty};

struct Avoidance {
    /// The first location to take out.
    first: usize,
    /// Whether those that a program has named stay.
    keeps_named: bool,
    done: FxHashMap<(Type, Option<usize>, Direction), Type>,
}

impl Checker<'_> {
    /// A supertype of `ty` that mentions no location from `first` on. Each `x.A` becomes its upper bounds, or
    /// where it is contravariant a lower bound. Inside its own bound it becomes `Any` or `Nothing`.
    pub(super) fn avoid(&mut self, ty: &Type, first: usize) -> Result<Type> {
        self.widen(ty, Direction::Up, &mut Avoidance { first, keeps_named: false, done: FxHashMap::default() })
    }

    /// A supertype of `ty` that mentions no variable that stands for an operand.
    pub(super) fn avoid_operands(&mut self, ty: &Type) -> Result<Type> {
        self.widen(ty, Direction::Up, &mut Avoidance { first: 0, keeps_named: true, done: FxHashMap::default() })
    }

    fn widen(&mut self, ty: &Type, direction: Direction, job: &mut Avoidance) -> Result<Type> {
        if !reaches(ty, job.first) {
            return Ok(ty.clone());
        }
        let key = (ty.clone(), ty::origins(ty), direction);
        if let Some(done) = job.done.get(&key) {
            return Ok(done.clone());
        }
        let result = self.deeper(|cx| {
            let mut form = ty.form().clone();
            match &mut form {
                TypeForm::Path(variable, _) if job.keeps_named && cx.operand_of(variable).is_none() => {}
                TypeForm::Path(variable, label) => {
                    let extreme = if direction == Direction::Up { ty::top() } else { ty::bot() };
                    job.done.insert(key.clone(), extreme.clone());
                    let mut useful = Types::default();
                    for bounds in cx.bounds(variable, label)? {
                        let bound = if direction == Direction::Up { bounds.upper } else { bounds.lower };
                        useful.extend(Some(cx.widen(&bound, direction, job)?).filter(|bound| *bound != extreme));
                    }
                    // There are no unions, so one lower bound has to do.
                    let wanted = if direction == Direction::Up { useful.len() } else { 1 };
                    return Ok(useful.into_iter().take(wanted).reduce(ty::and).unwrap_or(extreme));
                }
                TypeForm::And(s, t) => {
                    (*s, *t) = (cx.widen(s, direction, job)?, cx.widen(t, direction, job)?);
                    match (s.form(), t.form()) {
                        (TypeForm::Top, _) => return Ok(t.clone()),
                        (_, TypeForm::Top) => return Ok(s.clone()),
                        _ => {}
                    }
                }
                TypeForm::Member(_, s, t) | TypeForm::All(_, s, t, _) => {
                    (*s, *t) = (cx.widen(s, direction.flip(), job)?, cx.widen(t, direction, job)?);
                }
                TypeForm::Field(_, t, _) | TypeForm::Rec(_, t) => *t = cx.widen(t, direction, job)?,
                TypeForm::Top | TypeForm::Bot | TypeForm::Nat => {}
            }
            Ok(form.into())
        })?;
        job.done.insert(key, result.clone());
        Ok(result)
    }
}
