//! The trees of Featherweight Java. A type is the name of a class, and so a string.

use tapl_core::binding::Sort;
use tapl_core::{Name, Result};
use tapl_fj::internal::{constructor, with_constructor};
use tapl_fj::{Class, Method, Term, TermForm, Variable};

use super::Syntax;
use super::json::Json;
use super::part::Part;
use super::scope::Scope;

impl Syntax for Term {}
impl Syntax for Class {}

forms!(TermForm, "form of terms", {
    "field" => Field(term, name),
    "invoke" => Invoke(term, name, arguments),
    "new" => New(class, arguments),
    "cast" => Cast(class, term),
} else write_variable, read_variable);

variables!(TermForm);

impl Part for Variable {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, r#type: self.ty(), name: self.name())
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Ok(Self::new(scope.get::<Name>(json, "type")?, scope.get::<Name>(json, "name")?))
    }
}

fn in_method<T>(parameters: &[Variable], scope: &mut Scope, walk: impl FnOnce(&mut Scope) -> T) -> T {
    scope.under(&[(Sort::Term, &"this".into())], |scope| {
        parameters.iter().for_each(|parameter| scope.bind(Sort::Term, parameter.name()));
        walk(scope)
    })
}

impl Part for Method {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        let body = in_method(self.parameters(), scope, |scope| self.body().write(scope))?;
        object!(scope, r#type: self.result(), name: self.name(), parameters: &self.parameters().to_vec(), body: &body)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let parameters: Vec<Variable> = scope.get(json, "parameters")?;
        let body = in_method(&parameters, scope, |scope| scope.get(json, "body"))?;
        Ok(Self::new(scope.get::<Name>(json, "type")?, scope.get::<Name>(json, "name")?, parameters, body))
    }
}

/// `this.field = name;`
impl Part for (Name, Name) {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, field: &self.0, name: &self.1)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Ok((scope.get(json, "field")?, scope.get(json, "name")?))
    }
}

impl Part for tapl_fj::internal::Written {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, parameters: &self.0, passed: &self.1, assignments: &self.2)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Ok((scope.get(json, "parameters")?, scope.get(json, "passed")?, scope.get(json, "assignments")?))
    }
}

impl Part for Class {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        let (fields, methods) = (self.fields().to_vec(), Vec::from_iter(self.methods().cloned()));
        object!(scope, name: self.name(), extends: self.superclass(), fields: &fields, constructor: &constructor(self), methods: &methods)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let class = Self::new(scope.get::<Name>(json, "name")?, scope.get::<Name>(json, "extends")?);
        let (fields, methods): (Vec<Variable>, Vec<Method>) = (scope.get(json, "fields")?, scope.get(json, "methods")?);
        let class =
            fields.iter().fold(class, |class, field| class.with_field(field.ty().clone(), field.name().clone()));
        Ok(with_constructor(methods.into_iter().fold(class, Self::with_method), scope.get(json, "constructor")?))
    }
}
