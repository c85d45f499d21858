//! Types and declarations.

use tapl_core::{Error, ErrorClass, Hint, Name, Result, Span};

use super::Parser;
use crate::{Type, TypeForm, ty};

impl Parser<'_> {
    fn type_from(&self, start: Span, form: TypeForm) -> Type {
        Type::spanned(form, self.tokens.since(start))
    }

    pub(crate) fn ty(&mut self) -> Result<Type> {
        self.nested(|parser| {
            let (start, mut left) = (parser.tokens.span(), parser.type_atom()?);
            while parser.tokens.eat("&") || parser.tokens.eat("/\\") {
                let right = parser.type_atom()?;
                left = parser.type_from(start, TypeForm::And(left, right));
            }
            if parser.tokens.eat("->") { parser.function_type(start, ("_".into(), left)) } else { Ok(left) }
        })
    }

    fn function_type(&mut self, start: Span, (name, from): (Name, Type)) -> Result<Type> {
        let to = self.under(&name, Self::ty)?;
        Ok(self.type_from(start, TypeForm::All(Hint(name), from, to, Hint::default())))
    }

    fn type_atom(&mut self) -> Result<Type> {
        let start = self.tokens.span();
        if self.tokens.eat("(") {
            if !self.at_word_before(":") {
                return self.before(")", Self::ty);
            }
            let parameter = self.before(")", Self::parameter)?;
            self.tokens.expect("->")?;
            return self.function_type(start, parameter);
        }
        if self.tokens.eat("{") {
            return self.braced(start);
        }
        for (symbol, form) in [("⊤", TypeForm::Top), ("⊥", TypeForm::Bot)] {
            if self.tokens.eat(symbol) {
                return Ok(self.type_from(start, form));
            }
        }
        if self.tokens.eat("%") {
            return self.tokens.expect("Nat").map(|()| self.type_from(start, TypeForm::Nat));
        }
        let word = self.tokens.word("a type", |_| true)?;
        let form = match &*word {
            _ if self.tokens.eat(".") => self.path(word, start)?,
            "All" if self.tokens.eat("(") => {
                let parameter = self.before(")", Self::parameter)?;
                return self.function_type(start, parameter);
            }
            "rec" | "Rec" if self.tokens.eat("(") => {
                let (name, body) = self.before(")", Self::self_parameter)?;
                TypeForm::Rec(Hint(name), body)
            }
            _ => return self.named_type(&word, start),
        };
        Ok(self.type_from(start, form))
    }

    /// What follows `x.`
    fn path(&mut self, name: Name, span: Span) -> Result<TypeForm> {
        let form = TypeForm::Path(self.variable(name, span)?, self.label()?);
        if self.tokens.is(".") {
            let error = Error::new(ErrorClass::Syntax, "a type can be selected only from a variable");
            return Err(error.at(self.tokens.since(span)).with_help("name the object with `let`"));
        }
        Ok(form)
    }

    fn named_type(&self, name: &Name, span: Span) -> Result<Type> {
        let built_in = [("Any", TypeForm::Top), ("Nothing", TypeForm::Bot), ("Nat", TypeForm::Nat)];
        if let Some(ty) = self.context.ty(name) {
            return Ok(ty.clone());
        }
        if let Some((_, form)) = built_in.iter().find(|(word, _)| *word == &**name) {
            return Ok(Type::spanned(form.clone(), span));
        }
        let error = Error::new(ErrorClass::Scope, format!("the type `{name}` is not in scope")).at(span);
        let known = built_in.iter().map(|(word, _)| *word).chain(self.context.type_names().map(|name| &**name));
        Err(match &**name {
            "Top" => error.with_help("did you mean `Any`?"),
            "Bot" => error.with_help("did you mean `Nothing`?"),
            _ => error.suggesting(name, known),
        })
    }

    /// What follows a `{`.
    fn braced(&mut self, start: Span) -> Result<Type> {
        if !self.at_word_before("=>") {
            return self.declarations(start);
        }
        let name = self.before("=>", Self::binder)?;
        let is_modified = self.tokens.word_at(0).is_some() && self.tokens.word_at(1).is_some();
        let declares = is_modified || self.at_word_before(":") || self.at_type_definition() || self.tokens.is("}");
        let body = self.under(&name, |p| if declares { p.declarations(start) } else { p.before("}", Self::ty) })?;
        Ok(self.type_from(start, TypeForm::Rec(Hint(name), body)))
    }

    fn declarations(&mut self, start: Span) -> Result<Type> {
        let mut all = None;
        self.members(|parser| {
            let (from, form) = (parser.tokens.span(), parser.declaration()?);
            let next = parser.type_from(from, form);
            all = Some(match all.take() {
                Some(earlier) => parser.type_from(start, TypeForm::And(earlier, next)),
                None => next,
            });
            Ok(())
        })?;
        Ok(all.unwrap_or_else(ty::top))
    }

    fn declaration(&mut self) -> Result<TypeForm> {
        if !self.eat_modifier("def") && (self.eat_modifier("type") || self.at_type_definition()) {
            let label = self.label()?;
            let mut bound = |sign| self.tokens.eat(sign).then(|| self.ty()).transpose();
            return Ok(match bound("=")? {
                Some(ty) => TypeForm::Member(label, ty.clone(), ty),
                None => {
                    TypeForm::Member(label, bound(">:")?.unwrap_or_else(ty::bot), bound("<:")?.unwrap_or_else(ty::top))
                }
            });
        }
        let (label, ty) = (self.before(":", Self::label)?, self.ty()?);
        Ok(if self.tokens.eat("..") {
            TypeForm::Member(label, ty, self.ty()?)
        } else {
            TypeForm::Field(label, ty, Hint::default())
        })
    }
}
