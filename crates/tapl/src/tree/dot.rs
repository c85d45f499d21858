//! The trees of DOT.

use tapl_core::binding::Sort;
use tapl_core::{Hint, Result};
use tapl_dot::{Def, Origin, Term, TermForm, Type, TypeForm};

use super::Syntax;
use super::json::Json;
use super::scope::Scope;

impl Syntax for Term {}
impl Syntax for Type {}

forms!(TermForm, "form of terms", {
    "global" => Global(level, name),
    "nat" => Nat(value),
    "abs" => Abs(name, r#type, body in Term(name)),
    "app" => App(function, argument),
    "new" => New(name, r#type in Term(name), members in Term(name)),
    "select" => Select(term, label),
    "let" => Let(name, term, body in Term(name)),
    "ascribe" => Ascribe(term, r#type),
} else write_variable, read_variable);

variables!(TermForm);

forms!(Def, "form of members", { "type" => Type(r#type), "field" => Field(r#type, term), });

forms!(TypeForm, "form of types", {
    "Top" => Top,
    "Bot" => Bot,
    "Nat" => Nat,
    "Field" => Field(label, r#type, origin),
    "Member" => Member(label, lower, upper),
    "Path" => Path(term, label),
    "Intersection" => And(left, right),
    "Rec" => Rec(name, body in Term(name)),
    "All" => All(name, from, to in Term(name), origin),
});

unwritten!(Hint<Origin>);
