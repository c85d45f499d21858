//! The fields, type members and function types of a variable: what Var, Rec-E and Sub can show of it.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tapl_core::{Name, Result};

use super::{Checker, Key};
use crate::term::is_open;
use crate::{Claim, Term, Type, TypeForm, ty};

pub(super) type Found = Rc<[Type]>;

pub(super) type Types = IndexSet<Type, FxBuildHasher>;

/// What types are looked for above.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Query {
    Variable(Term),
    Path(Type),
}

/// One declaration `{A: lower..upper}` that a variable has.
pub(super) struct Bounds {
    pub(super) declaration: Type,
    pub(super) lower: Type,
    pub(super) upper: Type,
}

impl Checker<'_> {
    /// The types with this key that a variable has. A variable of type `Nothing` has the least of them.
    pub(super) fn lookup(&mut self, variable: &Term, key: &Key) -> Result<Found> {
        self.force(variable);
        let growing = self.growing.get(variable);
        if let Some(field) = growing.and_then(|object| object.inferred.get(key)) {
            return Ok([field.clone()].into());
        }
        let ty = growing.map_or_else(|| self.type_of_variable(variable), |object| Ok(object.written.clone()))?;
        self.remembered(Query::Variable(variable.clone()), key, |cx, found| {
            let (mut sources, mut done) = (Types::from_iter([ty]), 0);
            while let Some(source) = sources.get_index(done).cloned() {
                done += 1;
                let mut above = Types::default();
                cx.collect(&source, key, &mut above)?;
                for part in above {
                    let unpacked = part.substitute_with(|_| Some(variable.clone()));
                    match part.form() {
                        TypeForm::Path(..) if is_open(&part) => sources.insert(unpacked),
                        TypeForm::Bot => found.insert(least(key)),
                        _ => found.insert(unpacked),
                    };
                }
            }
            Ok(())
        })
    }

    /// Each pair of bounds that a variable has for a type member.
    pub(super) fn bounds(&mut self, variable: &Term, label: &Name) -> Result<Vec<Bounds>> {
        let bounds = |declaration: &Type| match declaration.form() {
            TypeForm::Member(_, lower, upper) => {
                Some(Bounds { declaration: declaration.clone(), lower: lower.clone(), upper: upper.clone() })
            }
            _ => None,
        };
        Ok(self.lookup(variable, &Key::Member(label.clone()))?.iter().filter_map(bounds).collect())
    }

    /// Adds the types with this key that any variable of type `ty` has, with free indices for that variable.
    /// `Nothing`, and the paths that start from the variable, are added as they are.
    fn collect(&mut self, ty: &Type, key: &Key, found: &mut Types) -> Result<()> {
        for part in self.candidates(ty, key, true)? {
            match part.form() {
                TypeForm::Path(owner, label) if !is_open(&part) && !key.matches(&part) => {
                    let above = self.remembered(Query::Path(part.clone()), key, |cx, above| {
                        cx.bounds(owner, label)?.iter().try_for_each(|bounds| cx.collect(&bounds.upper, key, above))
                    })?;
                    self.budget.charge(above.len() as u64)?;
                    found.extend(above.iter().cloned());
                }
                _ => drop(found.insert(part)),
            }
        }
        Ok(())
    }

    /// Runs a search once. One that meets itself finds nothing more that way.
    fn remembered(
        &mut self,
        query: Query,
        key: &Key,
        search: impl FnOnce(&mut Self, &mut Types) -> Result<()>,
    ) -> Result<Found> {
        let entry = (query, key.clone());
        if let Some(known) = self.found.get(&entry) {
            self.cycles += u64::from(known.is_none());
            return Ok(known.clone().unwrap_or_default());
        }
        let (cycles, mut found) = (self.cycles, Types::default());
        self.found.insert(entry.clone(), None);
        self.deeper(|cx| search(cx, &mut found))?;
        let found: Found = found.into_iter().collect();
        if self.cycles == cycles {
            self.found.insert(entry, Some(Rc::clone(&found)));
        } else {
            self.found.remove(&entry);
        }
        Ok(found)
    }

    /// Records the derivation of `x : T`, for a type that [`lookup`](Self::lookup) has found.
    ///
    /// ```text
    ///  x: T ∈ Γ            Γ ⊢ x : μ(x: T)            Γ ⊢ x : T    Γ ⊢ T <: U
    /// ─────────── Var      ─────────────── Rec-E      ─────────────────────── Sub
    ///  Γ ⊢ x : T              Γ ⊢ x : T                      Γ ⊢ x : U
    /// ```
    pub(super) fn record_lookup(&mut self, variable: &Term, ty: &Type) -> Result<()> {
        if !self.recorder.is_on() {
            return Ok(());
        }
        let route = self.route(variable, ty)?;
        route.iter().for_each(|_| self.recorder.open());
        for (position, next) in route.iter().enumerate() {
            match route[..position].last() {
                None => self.by("Var"),
                Some(previous) if matches!(previous.form(), TypeForm::Rec(..)) => self.by("Rec-E"),
                Some(previous) => {
                    self.by("Sub");
                    self.record_link(previous, next)?;
                }
            }
            self.conclude(true, |_| Claim::Typing(variable.clone(), Some(next.clone())));
        }
        Ok(())
    }

    /// Records the axiom that puts `t` directly above `s`.
    fn record_link(&mut self, s: &Type, t: &Type) -> Result<()> {
        let claim = Claim::Subtype(s.clone(), t.clone());
        self.recorder.open();
        match s.form() {
            TypeForm::And(..) => {
                let is_right = self.index(s, false)?.side(t) == Some(true);
                self.by(if is_right { "And2-<:" } else { "And1-<:" });
            }
            TypeForm::Path(owner, label) => {
                self.by("Sel-<:");
                let bounds = self.bounds(owner, label)?.into_iter().find(|bounds| bounds.upper == *t);
                if let Some(bounds) = bounds {
                    self.deeper(|cx| cx.record_lookup(owner, &bounds.declaration))?;
                }
            }
            _ => self.by("Bot"),
        }
        self.conclude(true, |_| claim);
        Ok(())
    }

    /// The shortest list of types that leads from that of a variable to `goal`, each directly above the last.
    fn route(&mut self, variable: &Term, goal: &Type) -> Result<Vec<Type>> {
        let start = self.type_of_variable(variable)?;
        let (mut pending, mut reached_from) = (VecDeque::from([start.clone()]), FxHashMap::from_iter([(start, None)]));
        while let Some(ty) = pending.pop_front().filter(|_| !reached_from.contains_key(goal)) {
            let above = match ty.form() {
                TypeForm::And(..) => self.index(&ty, false)?.parts().cloned().collect(),
                TypeForm::Rec(_, body) => vec![body.instantiate(variable)],
                TypeForm::Path(owner, label) => self.bounds(owner, label)?.into_iter().map(|it| it.upper).collect(),
                TypeForm::Bot => vec![goal.clone()],
                _ => Vec::new(),
            };
            self.budget.charge(above.len() as u64)?;
            for next in above {
                reached_from.entry(next).or_insert_with_key(|next| {
                    pending.push_back(next.clone());
                    Some(ty.clone())
                });
            }
        }
        let mut route: Vec<_> = std::iter::successors(Some(goal.clone()), |ty| reached_from.get(ty)?.clone()).collect();
        route.reverse();
        Ok(route)
    }
}

/// The least type with a key.
fn least(key: &Key) -> Type {
    match key {
        Key::Field(label) => ty::field(label.clone(), ty::bot()),
        Key::Member(label) => ty::member(label.clone(), ty::top(), ty::bot()),
        Key::Function => ty::arrow(ty::top(), ty::bot()),
        Key::Exact(ty) => ty.clone(),
        Key::Declaration => ty::bot(),
    }
}
