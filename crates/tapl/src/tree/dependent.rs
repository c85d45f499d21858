//! The trees of the λ-cube.

use tapl_core::Result;
use tapl_core::binding::Sort;
use tapl_dependent::{Binder, Term, TermForm};

use super::Syntax;
use super::json::Json;
use super::part::Part;
use super::scope::Scope;

impl Syntax for Term {}

forms!(TermForm, "form of terms", {
    "sort" => Sort(level),
    "global" => Global(level, name),
    "bind" => Bind(binder, name, r#type, body in Term(name)),
    "app" => App(function, argument),
    "let" => Let(name, term, body in Term(name)),
    "ascribe" => Ascribe(term, r#type),
    "pair" => Pair(first, second, r#type),
    "proj" => Proj(side, term),
    "hole" => Hole,
} else write_variable, read_variable);

variables!(TermForm);

words!(Binder, "binder", { "lambda" => Lambda, "Pi" => Pi, "Sigma" => Sigma });

impl Part for tapl_dependent::Sort {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        self.0.write(scope)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        u8::read(json, scope).map(Self)
    }
}
