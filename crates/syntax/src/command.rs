//! The commands of a file.

use tapl_core::{Bound, Error, ErrorClass, Feature, Hint, Name, Result, Term, Type, TypeForm, Warning};

use crate::lexer::Token;
use crate::parser::{Parser, names_type};

/// One command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `t`
    Eval(Term),
    /// `x = t`
    Define(Name, Term),
    /// `x : T`, or without types, `x/`
    Assume(Name, Option<Type>),
    /// `T A B = S`, with the parameters made into operators.
    Abbreviate(Name, Type),
    /// `X`, `X <: T` or `X :: K`
    Declare(Name, Bound),
    /// `{X,x} = t`
    Open(Name, Name, Term),
    /// `import "file"`
    Import(Name),
    /// `exception T`
    Exception(Type),
    /// `:type t`
    TypeOf(Term),
    /// `:kind T`
    KindOf(Type),
    /// `:sub S <: T`
    Subtype(Type, Type),
    /// `:equiv S == T`
    Equivalent(Type, Type),
    /// `:equiv s == t`, without types
    Convertible(Term, Term),
    /// `:join S, T`
    Join(Type, Type),
    /// `:meet S, T`
    Meet(Type, Type),
    /// `:size t`
    Size(Term),
}

const QUESTIONS: &[&str] = &["type", "kind", "sub", "equiv", "join", "meet", "size"];

impl Parser<'_> {
    pub(crate) fn command(&mut self) -> Result<Command> {
        let start = self.tokens.span();
        let (command, feature) = self.command_form()?;
        feature.into_iter().for_each(|feature| self.need(feature, start));
        Ok(command)
    }

    /// The command, with the feature that it needs beyond those of its parts.
    fn command_form(&mut self) -> Result<(Command, Option<Feature>)> {
        if self.tokens.eat(":") {
            return self.question();
        }
        if let Some((hidden, name)) = self.package_names()? {
            return Ok((Command::Open(hidden, name, self.term()?), Some(Feature::Existentials)));
        }
        let Some(word) = self.tokens.word_at(0).cloned() else { return Ok((Command::Eval(self.term()?), None)) };
        let is_bounded = self.tokens.is_at(1, "<:") || self.tokens.is_at(1, "::");
        if names_type(&word) && (self.has(Feature::Types) || is_bounded) {
            return self.type_command();
        }
        let binds = |parser: &mut Self, sign: &'static str| {
            parser.tokens.is_at(1, sign).then(|| parser.before(sign, Self::term_name)).transpose()
        };
        Ok(if let Some(name) = binds(self, "=")? {
            (Command::Define(name, self.term()?), None)
        } else if let Some(name) = binds(self, ":")? {
            (Command::Assume(name, Some(self.ty()?)), Some(Feature::Types))
        } else if !self.divides()
            && let Some(name) = binds(self, "/")?
        {
            (Command::Assume(name, None), Some(Feature::FreeVariables))
        } else if self.at_keyword("import") {
            self.tokens.skip();
            let Token::String(path) = self.tokens.peek().clone() else {
                return Err(self.tokens.unexpected("a file's name in quotes"));
            };
            self.tokens.skip();
            (Command::Import(path), None)
        } else if self.at_keyword("exception") {
            self.tokens.skip();
            (Command::Exception(self.ty()?), Some(Feature::Exceptions))
        } else {
            (Command::Eval(self.term()?), None)
        })
    }

    /// Whether the `/` of `x /` would be a declared form, and the command goes on after it.
    fn divides(&self) -> bool {
        let ends = self.tokens.is_at(2, ";") || *self.tokens.peek_at(2) == Token::End;
        !ends && self.notations.iter().any(|notation| notation.name().starts_with('/'))
    }

    fn type_command(&mut self) -> Result<(Command, Option<Feature>)> {
        let (start, name) = (self.tokens.span(), self.type_name()?);
        if !self.tokens.is("=") && self.tokens.word_at(0).is_none() {
            let bound = self.bound(&name)?;
            return Ok((Command::Declare(name, bound), Some(Feature::BaseTypes)));
        }
        let mut parameters = Vec::new();
        while self.tokens.word_at(0).is_some() {
            let parameter = self.type_name()?;
            self.types.push(&parameter);
            parameters.push((parameter, self.kind_annotation()?));
        }
        self.tokens.expect("=")?;
        let body = self.ty()?;
        if self.doubted.contains(&name) {
            let message = format!(
                "an abbreviation cannot use itself, so the `{name}` in it is another type; recursion is `Rec X. T`"
            );
            self.warnings.push(Warning::new(message, start));
        }
        let operator = |body, (parameter, kind)| self.type_from(start, TypeForm::Abs(Hint(parameter), kind, body));
        Ok((Command::Abbreviate(name, parameters.into_iter().rev().fold(body, operator)), None))
    }

    fn question(&mut self) -> Result<(Command, Option<Feature>)> {
        let (span, word) = (self.tokens.span(), self.tokens.word("a command, such as `type`", |_| true)?);
        let (typed, subtyping) = (Some(Feature::Types), Some(Feature::Subtyping));
        Ok(match &*word {
            "type" => (Command::TypeOf(self.term()?), typed),
            "kind" => (Command::KindOf(self.ty()?), typed),
            "sub" => (Command::Subtype(self.before("<:", Self::ty)?, self.ty()?), subtyping),
            "equiv" if self.has(Feature::Types) => {
                (Command::Equivalent(self.before("==", Self::ty)?, self.ty()?), None)
            }
            "equiv" => (Command::Convertible(self.before("==", Self::term)?, self.term()?), None),
            "join" => (Command::Join(self.before(",", Self::ty)?, self.ty()?), subtyping),
            "meet" => (Command::Meet(self.before(",", Self::ty)?, self.ty()?), subtyping),
            "size" => (Command::Size(self.term()?), None),
            _ => {
                let error = Error::new(ErrorClass::Syntax, format!("there is no command `:{word}`"));
                return Err(error.at(span).suggesting(&word, QUESTIONS));
            }
        })
    }
}
