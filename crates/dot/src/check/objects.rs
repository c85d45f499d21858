//! The types of objects and of their definitions.

use rustc_hash::{FxHashMap, FxHashSet};
use tapl_core::{Error, ErrorClass, Fields, Hint, Name, Result};

use super::{Checker, Key, abstracted};
use crate::term::is_open;
use crate::ty::INFERRED;
use crate::{Claim, Def, Term, Type, TypeForm, ty};

/// What is known so far of an object whose type is not written.
pub(super) struct Growing {
    /// Its type members, and the fields whose types are written.
    pub(super) written: Type,
    pub(super) inferred: FxHashMap<Key, Type>,
    pub(super) labels: FxHashSet<Name>,
}

impl Checker<'_> {
    /// ```text
    ///      Γ, x: T ⊢ d : T                  Γ ⊢ d₁ : T₁    Γ ⊢ d₂ : T₂    dom(d₁), dom(d₂) disjoint
    /// ─────────────────────── {}-I          ──────────────────────────────────────────────────────── AndDef-I
    /// Γ ⊢ ν(x: T) d : μ(x: T)                               Γ ⊢ d₁ ∧ d₂ : T₁ ∧ T₂
    /// ```
    /// Each definition is a premise of its own, and their order is free.
    pub(super) fn object_i(&mut self, name: &Hint<Name>, written: Option<&Type>, defs: &Fields<Def>) -> Result<Type> {
        let Some(written) = written else { return self.infer_object(name, defs) };
        let location = self.variables.len();
        self.under_self(&name.0, written, |cx, _| {
            cx.well_formed(written)?;
            let own = cx.variables[location].ty.clone();
            let declarations = cx.declarations(&own, defs).map_err(|error| error.at(written.span()))?;
            for (label, def) in defs.iter() {
                let undeclared = || error(format!("the object defines `{label}`, which its type does not declare"));
                cx.definition(label, def, Some(declarations.get(label).ok_or_else(undeclared)?))?;
            }
            Ok(TypeForm::Rec(name.clone(), abstracted(&own, location)).into())
        })
    }

    /// The declarations that an object's type is made of, each of which must be defined.
    fn declarations(&mut self, own: &Type, defs: &Fields<Def>) -> Result<Fields<Type>> {
        let mut declarations = Fields::new();
        for part in self.index(own, false)?.parts() {
            let label = match part.form() {
                TypeForm::Field(label, ..) | TypeForm::Member(label, ..) => label,
                TypeForm::Top => continue,
                _ => {
                    let message = format!("an object's type must list its members, but it has `{}`", self.quote(part));
                    return Err(error(message).with_help("leave the type out, and ascribe it to the object"));
                }
            };
            if defs.get(label).is_none() {
                let message = format!("the object's type declares `{label}`, which it does not define");
                return Err(error(message).suggesting(label, defs.labels()));
            }
            if declarations.insert(label.clone(), part.clone()).is_some() {
                return Err(error(format!("the object's type declares `{label}` twice")));
            }
        }
        Ok(declarations)
    }

    /// {}-I, where `T` is not written. A field with no type gets that of its term, in which the object has
    /// the members whose types are written and the fields before it. `μ(x: T)` is given as `T` if `x` is unused.
    fn infer_object(&mut self, name: &Hint<Name>, defs: &Fields<Def>) -> Result<Type> {
        let declare = |(label, def): (&Name, &Def)| match def {
            Def::Type(ty) => Some(ty::alias(label.clone(), ty.clone())),
            Def::Field(ty, _) => Some(ty::field(label.clone(), ty.clone()?)),
        };
        let written: Vec<_> = defs.iter().map(declare).collect();
        let location = self.variables.len();
        let body = self.under_self(&name.0, &ty::intersection(written.iter().flatten().cloned()), |cx, this| {
            let (own, labels) = (cx.variables[location].ty.clone(), defs.labels().cloned().collect());
            cx.growing.insert(this.clone(), Growing { written: own, inferred: FxHashMap::default(), labels });
            for def in defs.items() {
                if let Def::Type(ty) | Def::Field(Some(ty), _) = def {
                    cx.well_formed(ty)?;
                }
            }
            let mut types: Vec<_> = written.iter().map(|ty| Some(cx.opened(ty.as_ref()?))).collect();
            for ((label, def), ty) in defs.iter().zip(&mut types).filter(|(_, ty)| ty.is_none()) {
                let field = cx.definition(label, def, None)?;
                cx.grow(&this, location, ty.insert(field));
            }
            for ((label, def), _) in defs.iter().zip(&written).filter(|(_, ty)| ty.is_some()) {
                cx.definition(label, def, None)?;
            }
            cx.variables[location].ty = ty::intersection(types.into_iter().flatten());
            Ok(abstracted(&cx.variables[location].ty, location))
        })?;
        Ok(if is_open(&body) { TypeForm::Rec(name.clone(), body).into() } else { body })
    }

    /// Adds a field to what is known of an object.
    fn grow(&mut self, this: &Term, location: usize, field: &Type) {
        let own = &mut self.variables[location].ty;
        *own = if *own.form() == TypeForm::Top { field.clone() } else { ty::and(own.clone(), field.clone()) };
        self.growing
            .entry(this.clone())
            .and_modify(|object| drop(object.inferred.insert(Key::of(field), field.clone())));
        self.refuted = FxHashMap::default();
    }

    /// The type of a definition, which must be `declared` if that is given.
    ///
    /// ```text
    ///       Γ ⊢ t : T
    /// ──────────────────── Fld-I          Γ ⊢ {A = T} : {A: T..T}   Typ-I
    /// Γ ⊢ {a = t} : {a: T}
    /// ```
    /// Definitions have no subsumption. That is why no object has bad bounds.
    fn definition(&mut self, label: &Name, def: &Def, declared: Option<&Type>) -> Result<Type> {
        self.recorder.open();
        let result = match def {
            Def::Type(ty) => self.rule("Typ-I", |cx| {
                let own = ty::alias(label.clone(), cx.annotation(ty)?);
                match declared {
                    Some(declared) if *declared != own => Err(cx.misdeclared(label, &own, declared).at(ty.span())),
                    _ => Ok(own),
                }
            }),
            Def::Field(written, term) => self.rule("Fld-I", |cx| cx.field(label, written.as_ref(), term, declared)),
        };
        self.conclude(result.is_ok(), |cx| {
            let def = match def {
                Def::Type(ty) => Def::Type(cx.opened(ty)),
                Def::Field(_, term) => Def::Field(None, cx.opened(term)),
            };
            Claim::Definition(label.clone(), def, result.as_ref().ok().or(declared).cloned())
        });
        result
    }

    fn field(&mut self, label: &Name, written: Option<&Type>, term: &Term, declared: Option<&Type>) -> Result<Type> {
        let declared = match declared.map(Type::form) {
            Some(TypeForm::Field(_, ty, _)) => Some(ty),
            Some(_) => return Err(error(format!("`{label}` is declared as a type, but defined as a field"))),
            None => None,
        };
        let written = written.map(|ty| self.annotation(ty)).transpose()?;
        let Some(ty) = written.as_ref().or(declared) else {
            return Ok(TypeForm::Field(label.clone(), self.enclosed(term)?, INFERRED).into());
        };
        let what = format!("the field `{label}`");
        self.check(term, ty, &what)?;
        match declared {
            Some(declared) if declared != ty && !self.subtype(ty, declared)? => {
                let blame = self.blame.take();
                Err(self.mismatch(&what, ty, declared, blame)?.at(term.span()))
            }
            _ => Ok(ty::field(label.clone(), declared.unwrap_or(ty).clone())),
        }
    }
}

fn error(message: String) -> Error {
    Error::new(ErrorClass::Type, message)
}
