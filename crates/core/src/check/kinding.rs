//! `Γ ⊢ T :: K`, and the reduction of types.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::binding::Binders;
use crate::{Bound, Budget, Claim, Error, ErrorClass, Evidence, Kind, Property, Result, Type, TypeForm};

/// By the address of a type, which the entry keeps alive, and the identity of the scope.
#[derive(Default)]
pub(super) struct Memo {
    kinds: FxHashMap<(usize, usize), (Type, Kind)>,
    normal_forms: FxHashMap<usize, (Type, Type)>,
}

impl Checker<'_> {
    /// `Γ ⊢ T :: K`. In a calculus without operators, this sees that the type is well formed, and gives `*`.
    ///
    /// # Errors
    /// If the type is ill-kinded or ill-scoped, or has a form that the calculus lacks.
    pub fn kind_of(&mut self, ty: &Type) -> Result<Kind> {
        self.recorder.open();
        let result = self.nested(|cx| cx.apply_kinding_rule(ty));
        self.conclude(result.is_ok(), || Claim::Kinding(ty.clone(), result.as_ref().ok().cloned()));
        result.map_err(|error| error.at(ty.span()))
    }

    fn apply_kinding_rule(&mut self, ty: &Type) -> Result<Kind> {
        if let Some((_, kind)) = self.context.abbreviation(ty) {
            self.recorder.name("K-Def");
            return Ok(kind.clone());
        }
        let key = (ty.address(), self.scope.identity(&[ty]));
        let reusable = !ty.is_small() && !self.spells_out();
        if let Some((_, kind)) = reusable.then(|| self.kinding.kinds.get(&key)).flatten() {
            return Ok(kind.clone());
        }
        self.features.admit_type(ty.form())?;
        let kind = match self.ask(|layer, cx| layer.kind_of(cx, ty))? {
            Some(kind) => kind,
            None => self.rule("K-Form", |cx| cx.kind_by_parts(ty))?.unwrap_or_else(Kind::star),
        };
        if reusable {
            self.kinding.kinds.insert(key, (ty.clone(), kind.clone()));
        }
        Ok(kind)
    }

    /// The kinding of any form but an operator or its application: a variable has its declared kind,
    /// and anything else has kind `*` if its parts do.
    ///
    /// # Errors
    /// As for [`kind_of`](Self::kind_of).
    pub fn kind_by_parts(&mut self, ty: &Type) -> Result<Kind> {
        match ty.form() {
            TypeForm::Var(_) | TypeForm::Global(..) => return self.kind_of_variable(ty),
            TypeForm::Unknown(unknown) if !self.unknowns.exists(*unknown) => {
                return Err(Error::new(ErrorClass::Scope, "an unknown of another check is not in scope"));
            }
            _ => {}
        }
        let binder = ty.form().binder();
        for (part, binders) in ty.children() {
            match &binder {
                Some((name, bound)) if binders != Binders::NONE => {
                    self.with_type_variable(name, bound, |cx| cx.proper(&part))?
                }
                Some((_, Bound::Below(_))) => drop(self.kind_of(&part)?),
                _ => self.proper(&part)?,
            }
        }
        Ok(Kind::star())
    }

    /// Requires `Γ ⊢ T :: K`.
    ///
    /// # Errors
    /// If the type has another kind, or none.
    pub fn has_kind(&mut self, ty: &Type, expected: &Kind) -> Result<()> {
        let found = self.kind_premise(ty)?;
        if found == *expected { Ok(()) } else { Err(self.wrong_kind(ty, &found, expected)) }
    }

    #[cold]
    fn wrong_kind(&self, ty: &Type, found: &Kind, expected: &Kind) -> Error {
        let [found, expected] = [found, expected].map(|kind| Evidence::new(kind.clone(), self.show(kind)));
        let message = format!("`{}` has kind `{found}`, but kind `{expected}` is expected", self.show(ty));
        Error::new(ErrorClass::Kind, message).with_expected(expected).with_found(found).at(ty.span())
    }

    /// Requires `Γ ⊢ T :: *`.
    pub(super) fn proper(&mut self, ty: &Type) -> Result<()> {
        self.has_kind(ty, &Kind::star())
    }

    /// [`kind_of`](Self::kind_of), as the premise of a typing rule. A derivation shows it only
    /// if the calculus has operators.
    ///
    /// # Errors
    /// As for [`kind_of`](Self::kind_of).
    fn kind_premise(&mut self, ty: &Type) -> Result<Kind> {
        if self.is(Property::Kinds) { self.kind_of(ty) } else { self.quietly(|cx| cx.kind_of(ty)) }
    }

    /// Sees that a bound is well formed, and gives the kind of the types that it ranges over.
    ///
    /// # Errors
    /// As for [`kind_of`](Self::kind_of).
    pub fn check_bound(&mut self, bound: &Bound) -> Result<Kind> {
        self.features.admit_bound(bound)?;
        match bound {
            Bound::Kind(kind) => Ok(kind.clone()),
            Bound::Below(ty) => self.kind_premise(ty),
        }
    }

    /// The weak head normal form of a type.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn reduce(&mut self, ty: &Type) -> Result<Type> {
        let mut ty = ty.clone();
        loop {
            self.charge(1)?;
            let next = match ty.form() {
                TypeForm::Unknown(unknown) => self.unknowns.solution(*unknown, self.context),
                TypeForm::Global(level, _) if self.sees_witnesses => {
                    self.context.declarations().get(*level).and_then(|found| found.witness.clone())
                }
                _ => Budget::bounded(self, |cx| &mut cx.budget, |cx| cx.ask(|layer, cx| layer.reduce(cx, &ty)))?,
            };
            match next {
                Some(next) => ty = next,
                None => return Ok(ty),
            }
        }
    }

    /// The normal form of a type: it is [reduced](Self::reduce) everywhere.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn normalize(&mut self, ty: &Type) -> Result<Type> {
        // Solving an unknown changes the normal form of a type that holds it.
        let reusable = !ty.is_small() && !self.is(Property::Unknowns);
        if let Some((_, normal)) = reusable.then(|| self.kinding.normal_forms.get(&ty.address())).flatten() {
            return Ok(normal.clone());
        }
        let normal = self.nested(|cx| cx.reduce(ty)?.map_children(|part, _| cx.normalize(part)))?;
        if reusable {
            self.kinding.normal_forms.insert(ty.address(), (ty.clone(), normal.clone()));
        }
        Ok(normal)
    }
}
