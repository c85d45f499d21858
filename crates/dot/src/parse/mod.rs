//! Reads commands, and turns names into de Bruijn indices and levels.

mod terms;
mod types;

use std::collections::HashMap;

use tapl_core::{Error, ErrorClass, Hint, Limits, Name, Result, Span};
use tapl_syntax::internal::{Token, Tokens};

use crate::context::Context;
use crate::{Term, TermForm, Type};

/// The words that no variable can be named by. Any word can be a label.
pub(crate) const RESERVED: &[&str] = &["let", "in", "new", "lambda", "ν"];

const QUESTIONS: &[&str] = &["type", "sub", "equiv", "size"];

pub(crate) enum Command {
    Eval(Term),
    Define(Name, Term),
    Assume(Name, Type),
    Abbreviate(Name, Type),
    Import(Name),
    TypeOf(Term),
    Subtype(Type, Type),
    Equivalent(Type, Type),
    Size(Term),
}

pub(crate) struct Parser<'a> {
    source: &'a str,
    limits: &'a Limits,
    context: &'a Context,
    tokens: Tokens<'a>,
    /// The open binders, outermost first, and for each name the positions of those that bind it.
    binders: Vec<Name>,
    positions: HashMap<Name, Vec<usize>>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a str, offset: usize, context: &'a Context, limits: &'a Limits) -> Result<Self> {
        let tokens = Tokens::new(source, offset, limits)?;
        Ok(Self { source, limits, context, tokens, binders: Vec::new(), positions: HashMap::new() })
    }

    /// Reads a text that is one term or type. A `;` may follow it.
    pub(crate) fn only<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = self.whole(read)?;
        if self.tokens.at_end() { Ok(tree) } else { Err(self.tokens.unexpected("the end of the text")) }
    }

    /// The next command and its text, if there is one.
    pub(crate) fn next_command(
        source: &'a str,
        offset: usize,
        context: &'a Context,
        limits: &'a Limits,
    ) -> Option<(Result<Command>, Span)> {
        let mut parser = match Self::new(source, offset, context, limits) {
            Ok(parser) => parser,
            Err(error) => return Some((Err(error), Span::new(offset, source.len()))),
        };
        let command = (!parser.tokens.at_end()).then(|| parser.whole(Self::command))?;
        Some((command, parser.tokens.taken()))
    }

    fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = read(self).and_then(|tree| self.tokens.end_command().map(|()| tree));
        tree.map_err(|error| self.tokens.recover(error, false))
    }

    fn command(&mut self) -> Result<Command> {
        if self.tokens.eat(":") {
            return self.question();
        }
        if let (true, Token::String(path)) = (self.tokens.is("import"), self.tokens.peek_at(1).clone()) {
            self.tokens.bump();
            self.tokens.bump();
            return Ok(Command::Import(path));
        }
        let has_keyword = self.tokens.is_at(2, "=") && self.eat_modifier("type");
        Ok(if has_keyword || self.at_type_definition() {
            let name = self.tokens.word("the name of a type", |_| true)?;
            self.tokens.bump();
            Command::Abbreviate(name, self.ty()?)
        } else if self.at_word_before("=") {
            Command::Define(self.before("=", Self::binder)?, self.ascribed()?)
        } else if self.at_word_before(":") {
            let (name, ty) = self.parameter()?;
            if self.tokens.eat("=") { Command::Define(name, self.term_of_type(ty)?) } else { Command::Assume(name, ty) }
        } else {
            Command::Eval(self.ascribed()?)
        })
    }

    fn question(&mut self) -> Result<Command> {
        let (span, word) = (self.tokens.span(), self.tokens.word("a command, such as `type`", |_| true)?);
        Ok(match &*word {
            "type" => Command::TypeOf(self.ascribed()?),
            "sub" => Command::Subtype(self.before("<:", Self::ty)?, self.ty()?),
            "equiv" => Command::Equivalent(self.before("==", Self::ty)?, self.ty()?),
            "size" => Command::Size(self.ascribed()?),
            "kind" | "join" | "meet" => {
                return Err(Error::new(ErrorClass::Unsupported, format!("`dot` does not support `:{word}`")).at(span));
            }
            _ => {
                let error = Error::new(ErrorClass::Syntax, format!("there is no command `:{word}`"));
                return Err(error.at(span).suggesting(&word, QUESTIONS));
            }
        })
    }

    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Tokens::nested(self, |parser| &mut parser.tokens, level)
    }

    fn before<T>(&mut self, sign: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = read(self)?;
        self.tokens.expect(sign).map(|()| result)
    }

    fn at_word_before(&self, sign: &str) -> bool {
        self.tokens.word_at(0).is_some() && self.tokens.is_at(1, sign)
    }

    /// Whether `A =` comes next.
    fn at_type_definition(&self) -> bool {
        self.tokens.is_at(1, "=") && self.tokens.word_at(0).is_some_and(Name::is_capitalised)
    }

    /// Takes `type` or `def`, which are keywords only before a label.
    fn eat_modifier(&mut self, keyword: &str) -> bool {
        self.tokens.word_at(1).is_some() && self.tokens.eat(keyword)
    }

    fn label(&mut self) -> Result<Name> {
        self.tokens.word("a label", |_| true)
    }

    fn binder(&mut self) -> Result<Name> {
        self.tokens.word("a variable", |word| !RESERVED.contains(&&**word))
    }

    /// `x: T`
    fn parameter(&mut self) -> Result<(Name, Type)> {
        Ok((self.before(":", Self::binder)?, self.ty()?))
    }

    /// `x: T`, where `T` may mention `x`.
    fn self_parameter(&mut self) -> Result<(Name, Type)> {
        let name = self.before(":", Self::binder)?;
        self.under(&name, Self::ty).map(|ty| (name, ty))
    }

    /// Whether the next token is the first of its line.
    fn starts_line(&self) -> bool {
        let gap = self.source.get(self.tokens.taken().end()..self.tokens.span().start());
        gap.is_some_and(|gap| gap.contains(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']))
    }

    /// Items up to and with the closing brace. One that starts a line needs no `;` before it.
    fn members(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.tokens.eat("}") {
            item(self)?;
            let is_on_next_line = self.tokens.word_at(0).is_some() && self.starts_line();
            if !(is_on_next_line || self.tokens.eat(";") || self.tokens.eat(",") || self.tokens.is("}")) {
                return Err(self.tokens.unexpected("`;` or `}`"));
            }
        }
        Ok(())
    }

    fn under<T>(&mut self, name: &Name, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.positions.entry(name.clone()).or_default().push(self.binders.len());
        self.binders.push(name.clone());
        let result = read(self);
        self.binders.pop();
        self.positions.get_mut(name).and_then(Vec::pop);
        result
    }

    fn variable(&self, name: Name, span: Span) -> Result<Term> {
        let position = self.positions.get(&name).and_then(|positions| positions.last()).filter(|_| name != "_");
        let form = match (position, self.context.level(&name)) {
            (Some(position), _) => TermForm::Var(self.binders.len() - 1 - position),
            (None, Some(level)) => TermForm::Global(level, Hint(name)),
            (None, None) => {
                let error = Error::new(ErrorClass::Scope, format!("the variable `{name}` is not in scope"));
                return Err(error
                    .at(span)
                    .suggesting(&name, self.binders.iter().rev().chain(self.context.term_names())));
            }
        };
        Ok(Term::spanned(form, span))
    }
}
