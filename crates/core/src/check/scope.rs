//! `Γ`: the variables in scope.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::binding::with_stack;
use crate::judgment::Locals;
use crate::{Bound, Error, ErrorClass, Kind, KindForm, Local, Name, Property, Result, TermForm, Type, TypeForm};

#[derive(Default)]
pub(super) struct Scope {
    pub(super) locals: Locals,
    /// Each term variable's type, with the number of type variables that were in scope at its binder.
    terms: Vec<(Type, usize)>,
    types: Vec<TypeVariable>,
    /// A number for each sequence of bounds, from the number of all but the last, and the last.
    identities: FxHashMap<(usize, Bound), usize>,
}

struct TypeVariable {
    bound: Bound,
    kind: Kind,
    identity: usize,
}

impl Scope {
    /// Stands for all that a fact about these types can depend on, so a memo is keyed by it:
    /// index 0 has another bound elsewhere.
    pub(super) fn identity(&self, types: &[&Type]) -> usize {
        if types.iter().all(|ty| ty.is_closed()) { 0 } else { self.types.last().map_or(0, |last| last.identity) }
    }

    pub(super) fn type_depth(&self) -> usize {
        self.types.len()
    }

    /// Leaves type binders until `depth` remain.
    #[inline]
    pub(super) fn unwind(&mut self, depth: usize) {
        while self.types.len() > depth {
            self.types.pop();
            self.locals.pop();
        }
    }
}

fn unbound(what: &str) -> Error {
    Error::new(ErrorClass::Scope, format!("{what} is not in scope"))
}

impl Checker<'_> {
    /// Runs `body` under `Γ, x:T`.
    pub fn with_variable<T>(&mut self, name: &Name, ty: Type, body: impl FnOnce(&mut Self) -> T) -> T {
        self.with_variables([(name.clone(), ty)], body)
    }

    /// Runs `body` under several more term variables, outermost first.
    pub fn with_variables<T>(
        &mut self,
        variables: impl IntoIterator<Item = (Name, Type)>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let depth = self.scope.terms.len();
        for (name, ty) in variables {
            let is_resource = self.recorder.is_on() && self.calculus.asked().any(|layer| layer.is_resource(&ty));
            self.scope.locals.push(Local::Term(name, self.is(Property::Types).then(|| ty.clone())), is_resource);
            self.scope.terms.push((ty, self.scope.types.len()));
        }
        let result = body(self);
        (depth..self.scope.terms.len()).for_each(|_| self.scope.locals.pop());
        self.scope.terms.truncate(depth);
        result
    }

    /// Runs `body` under `Γ, X<:T` or `Γ, X::K`. The bound must be well formed.
    pub fn with_type_variable<T>(&mut self, name: &Name, bound: &Bound, body: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.type_depth();
        self.bind_type(name, bound);
        let result = body(self);
        self.scope.unwind(depth);
        result
    }

    #[inline(never)]
    pub(super) fn bind_type(&mut self, name: &Name, bound: &Bound) {
        let kind = self.range_of(bound);
        let (outer, fresh) = (self.scope.types.last().map_or(0, |last| last.identity), self.scope.identities.len() + 1);
        let identity = *self.scope.identities.entry((outer, bound.clone())).or_insert(fresh);
        self.scope.types.push(TypeVariable { bound: bound.clone(), kind, identity });
        self.scope.locals.push(Local::Type(name.clone(), bound.clone()), false);
    }

    /// `Γ(x)`: the type of a local or top-level variable.
    ///
    /// # Errors
    /// If the term is not a variable in scope.
    pub fn type_of_variable(&self, variable: &TermForm) -> Result<Type> {
        match variable {
            TermForm::Var(index) => match self.scope.terms.iter().rev().nth(*index) {
                Some((ty, depth)) => Ok(self.copies.shift(ty, self.scope.types.len() - depth)),
                None => Err(unbound(&format!("the variable with index {index}"))),
            },
            TermForm::Global(level, name) => match self.context.definitions().get(*level) {
                Some(found) if found.name == name.0 => Ok(found.ty.clone().unwrap_or_else(super::typing::dynamic)),
                _ => Err(unbound(&format!("`{}`", name.0))),
            },
            _ => Err(unbound("a term that is not a variable")),
        }
    }

    /// The bound of a local or top-level type variable, if the type is one, and it was given a bound.
    pub fn bound_of(&self, variable: &Type) -> Option<Type> {
        match (variable.form(), self.lookup_type(variable)?.0) {
            (TypeForm::Var(index), Bound::Below(bound)) => Some(self.copies.shift(bound, index + 1)),
            (_, Bound::Below(bound)) => Some(bound.clone()),
            _ => None,
        }
    }

    /// The kind of a local or top-level type variable.
    ///
    /// # Errors
    /// If the type is not a variable in scope.
    #[inline(never)]
    pub fn kind_of_variable(&self, variable: &Type) -> Result<Kind> {
        let kind = self.lookup_type(variable).map(|(_, kind)| kind.clone());
        kind.ok_or_else(|| unbound(&format!("the type variable `{}`", self.show(variable))))
    }

    fn lookup_type(&self, variable: &Type) -> Option<(&Bound, &Kind)> {
        match variable.form() {
            TypeForm::Var(index) => self.scope.types.iter().rev().nth(*index).map(|found| (&found.bound, &found.kind)),
            TypeForm::Global(level, name) => {
                let found = self.context.declarations().get(*level).filter(|found| found.name == name.0)?;
                Some((&found.bound, &found.kind))
            }
            _ => None,
        }
    }

    /// The kind of the types that a well-formed bound ranges over. It looks only at the bound's head.
    pub fn range_of(&mut self, bound: &Bound) -> Kind {
        let ty = match bound {
            Bound::Kind(kind) => return kind.clone(),
            Bound::Below(ty) => ty,
        };
        let range = |cx: &mut Self, ty: &Type| with_stack(|| cx.range_of(&Bound::Below(ty.clone())));
        match ty.form() {
            TypeForm::Abs(name, kind, body) => {
                let result = self.with_type_variable(&name.0, &Bound::Kind(kind.clone()), |cx| range(cx, body));
                Kind::arrow(kind.clone(), result)
            }
            TypeForm::App(operator, _) => match range(self, operator).form() {
                KindForm::Arrow(_, result) => result.clone(),
                KindForm::Star => Kind::star(),
            },
            _ => self.lookup_type(ty).map_or_else(Kind::star, |(_, kind)| kind.clone()),
        }
    }
}
