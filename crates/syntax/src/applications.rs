//! The grammar of applications and their operands.

use std::fmt::Display;

use tapl_core::binding::Sort;
use tapl_core::internal::{Fixity, Grammar, global};
use tapl_core::{Error, ErrorClass, Feature, Field, Float, Hint, Name, Result, Span, Term, TermForm, Type, Warning};

use crate::builtins::{keywords, no_argument};
use crate::letrec::bound_after;
use crate::lexer::Token;
use crate::parser::Parser;

impl Parser<'_> {
    pub(crate) fn application(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        let mut term = match self.prefixed()? {
            Some(form) => self.term_from(start, form),
            None => self.path(true)?,
        };
        loop {
            if self.at_awaited() {
                return Ok(term);
            }
            let form = if let Some(ty) = self.type_argument()? {
                TermForm::TApp(term, ty)
            } else if self.at_operand() {
                TermForm::App(term, self.operand_term()?)
            } else if self.tokens.eat("as") {
                TermForm::Ascribe(term, self.ascribed_type()?)
            } else {
                return Ok(term);
            };
            term = self.term_from(start, form);
        }
    }

    /// `[T]`, if it comes next and is not an object.
    #[inline(never)]
    pub(crate) fn type_argument(&mut self) -> Result<Option<Type>> {
        let is_declared = || self.at_form(Sort::Term, |_| true).is_some();
        if !self.tokens.is("[") || self.tokens.is_at(1, "]") || self.tokens.is_at(2, "=") || is_declared() {
            return Ok(None);
        }
        self.after("[", |parser| parser.before("]", Self::ty))
    }

    pub(crate) fn required_type_argument(&mut self) -> Result<Type> {
        self.type_argument()?.ok_or_else(|| self.tokens.unexpected("a type in `[ ]`"))
    }

    /// `as T`, if it comes next.
    pub(crate) fn ascription(&mut self) -> Result<Option<Type>> {
        self.goes_on("as").then(|| self.ascribed_type()).transpose()
    }

    /// An annotation that the checker can do without only if it infers types, or knows what is expected.
    pub(crate) fn optional(&mut self, annotation: Option<Type>, start: Span, full_form: impl Display) -> Option<Type> {
        if annotation.is_none() && !self.features.is(tapl_core::Property::Expectations) {
            let verdict = self.features.need(Feature::Inference);
            self.admit(
                verdict.map_err(|error| {
                    error.with_note(format!("this form needs its type written out, as in `{full_form}`"))
                }),
                start,
            );
        }
        annotation
    }

    /// Whether another operand follows.
    pub(crate) fn at_operand(&self) -> bool {
        self.at_atom() && !self.at_awaited() && self.at_infix(Sort::Term).is_none()
    }

    fn at_atom(&self) -> bool {
        match self.tokens.peek() {
            _ if self.at_form(Sort::Term, |fixity| fixity == Fixity::Closed).is_some() => true,
            Token::Word(_) if bound_after(&self.tokens, "and").is_some() => false,
            Token::Word(word) => self.at_lambda() || (self.names_term(word) && !self.awaited.contains(&&**word)),
            Token::Symbol("%") => self.next_word().is_some_and(|word| self.names_term(word)),
            Token::Symbol(symbol) => matches!(*symbol, "(" | "{" | "[" | "<" | "!" | "Λ"),
            Token::Nat(_) | Token::Float(_) | Token::String(_) => true,
            Token::Overflow | Token::Invalid(_) | Token::End => false,
        }
    }

    pub(crate) fn operand_term(&mut self) -> Result<Term> {
        self.path(true)
    }

    /// An atom with its projections and, if allowed, ascriptions.
    pub(crate) fn path(&mut self, may_ascribe: bool) -> Result<Term> {
        let start = self.tokens.span();
        if self.at_lambda() {
            return self.term();
        }
        if self.at_form(Sort::Term, |_| true).is_none() && self.tokens.eat("!") {
            let cell = self.nested(|parser| parser.path(may_ascribe))?;
            return Ok(self.term_from(start, TermForm::Deref(cell)));
        }
        let mut term = self.atom()?;
        loop {
            let form = if self.goes_on(".") {
                TermForm::Proj(term, self.tokens.label()?.into())
            } else if may_ascribe && self.goes_on("as") {
                TermForm::Ascribe(term, self.ascribed_type()?)
            } else {
                return Ok(term);
            };
            term = self.term_from(start, form);
        }
    }

    fn atom(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        if let Some(notation) = self.at_form(Sort::Term, |_| true).filter(|_| !self.at_awaited()) {
            return match notation.fixity() {
                Fixity::Closed => self.declared_term(notation, None, start).map(|form| self.term_from(start, form)),
                Fixity::Infix(..) if notation.name() == "<" => self.built_in_atom(start),
                Fixity::Infix(..) => Err(self.tokens.unexpected("a term")),
                _ => Err(no_argument(notation.name(), start)),
            };
        }
        self.built_in_atom(start)
    }

    fn built_in_atom(&mut self, start: Span) -> Result<Term> {
        if !self.at_atom() {
            return Err(self.tokens.unexpected("a term"));
        }
        let form = match self.tokens.bump() {
            Token::Symbol("(") => return self.before(")", Self::sequence),
            Token::Symbol("{") if self.tokens.eat("*") => {
                let (witness, contents) = (self.before(",", Self::ty)?, self.before("}", Self::term)?);
                self.tokens.expect("as")?;
                TermForm::Pack(witness, contents, self.ascribed_type()?)
            }
            Token::Symbol("{") => TermForm::Record(self.fields("}", |parser, position| {
                let field = if parser.tokens.eat("#") { Field::marked } else { Field::from };
                Ok((parser.field_label("=", position)?, field(parser.term()?)))
            })?),
            Token::Symbol("[") => {
                let method = |parser: &mut Self, _| Ok((parser.before("=", |p| p.tokens.label())?, parser.method()?));
                TermForm::Object(self.fields("]", method)?, Hint(None))
            }
            Token::Nat(n) => TermForm::Nat(n),
            Token::Float(x) => TermForm::Float(Float(x)),
            Token::String(text) => TermForm::String(text),
            Token::Word(word) => self.named(word, start)?,
            Token::Symbol("%") => self.term_name().and_then(|word| self.built_in(word, start))?,
            _ => {
                let label = self.before("=", |parser| parser.tokens.label())?;
                let (contents, ty) = (self.before(">", Self::term)?, self.ascription()?);
                // With subtyping, a tag has a least type (TAPL Figure 15-5).
                let ty = if self.has(Feature::Subtyping) { ty } else { self.optional(ty, start, "<l=t> as <l:T>") };
                TermForm::Tag(label, contents, ty)
            }
        };
        Ok(self.term_from(start, form))
    }

    fn sequence(&mut self) -> Result<Term> {
        let mut before = Vec::new();
        loop {
            let (start, term) = (self.tokens.span(), self.term()?);
            if !self.tokens.eat(";") {
                let then = |rest, (start, first)| self.term_from(start, TermForm::Seq(first, rest));
                return Ok(before.into_iter().rev().fold(term, then));
            }
            before.push((start, term));
        }
    }

    /// What a word means: a binding wins over a built-in name.
    #[inline(never)]
    fn named(&mut self, word: Name, start: Span) -> Result<TermForm> {
        if word == "_" {
            return Err(Error::new(ErrorClass::Syntax, "`_` stands for a variable that is not used").at(start));
        }
        if let Some(index) = self.terms.index_of(&word) {
            return Ok(TermForm::Var(index));
        }
        global(self.context, &word).map_or_else(|| self.built_in(word, start), Ok)
    }

    #[inline(never)]
    pub(crate) fn undeclared(&mut self, name: Name, span: Span) -> TermForm {
        let is_allowed = self.has(Feature::FreeVariables);
        if self.unbound.is_none() && self.doubted.insert(name.clone()) {
            let defined = self.context.definitions().iter().rev().map(|definition| &definition.name);
            let declared = self.notations.iter().filter(|it| it.sort() == Sort::Term).map(|it| it.name());
            let known =
                keywords().chain(declared).chain(self.terms.innermost_first().chain(defined).map(|name| &**name));
            let message = format!(
                "`{name}` is not {}",
                if is_allowed { "declared, so it is a free variable" } else { "in scope" }
            );
            let error = Error::new(ErrorClass::Scope, message).at(span).suggesting(&name, known);
            if is_allowed {
                self.warnings.push(Warning::new(error.to_string(), span));
            } else {
                self.unbound = Some(error);
            }
        }
        if is_allowed { TermForm::Free(name) } else { TermForm::Var(0) }
    }
}
