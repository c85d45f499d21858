//! Notices a command that was read otherwise than it was likely meant.

use tapl_core::internal::closest;
use tapl_core::{Bound, Error, ErrorClass, Feature, Name, Result, Span, TermForm, TypeForm, Warning};

use crate::builtins::keywords;
use crate::command::Command;
use crate::lexer::Token;
use crate::parser::{Parser, names_type};
use crate::reader::Reader;
use crate::slips::{DEFINE, FUNCTION};
use crate::types::BUILT_IN;

/// What other languages write for `lambda`.
const FUNCTION_WORDS: &[&str] = &["fun", "fn", "func", "function", "lam", "L"];

impl<'a> Reader<'a> {
    /// How the command that `parser` has read was likely meant. If it may well run as it is, this adds the warning too.
    pub(crate) fn doubt(self, source: &'a str, parser: &mut Parser<'a>, command: &Result<Command>) -> Option<Warning> {
        let span = parser.tokens.taken();
        let again = || self.parser(&source[..span.end()], span.start()).ok();
        let doubt = match command {
            Err(error) if error.class() == ErrorClass::Limit => return None,
            Err(error) => again()?.bare_question().or_else(|| again()?.definition(error)),
            Ok(Command::Declare(name, bound)) => parser.declaration(name, bound),
            Ok(Command::Eval(term)) if matches!(term.form(), TermForm::Assign(..)) => again()?.assigned_name(),
            Ok(_) => None,
        };
        let doubt = doubt.map(|message| Warning::new(message, span));
        let misspelt = parser.doubted.iter().any(|word| is_for_lambda(word));
        if let Some(doubt) = misspelt.then(|| again()?.misspelt_lambda(parser)).flatten().or(doubt) {
            // The other warnings are about the misreading.
            parser.warnings = vec![doubt.clone()];
            return Some(doubt);
        }
        let is_read = !command.as_ref().is_err_and(|error| error.class() == ErrorClass::Syntax);
        let doubt = missing_semicolon(source, parser.tokens.gaps.applied.filter(|_| is_read)?);
        // Where types are written, an application that checks was meant.
        if !parser.has(Feature::Types) || parser.has(Feature::Inference) {
            parser.warnings.insert(0, doubt.clone());
        }
        Some(doubt)
    }
}

fn missing_semicolon(source: &str, next: Span) -> Warning {
    let line: String = source[next.start()..].chars().take_while(|c| !c.is_control() && *c != ';').take(30).collect();
    let line = line.trim_end();
    Warning::new(format!("a `;` seems to be missing before `{line}`, which is read as part of the line above"), next)
}

fn is_for_lambda(word: &str) -> bool {
    FUNCTION_WORDS.contains(&word) || word.starts_with("lambda") || closest("lambda", [word]).is_some()
}

/// Each of these reads the command again from its start.
impl Parser<'_> {
    /// `S <: T` or `S == T`
    fn bare_question(mut self) -> Option<String> {
        self.ty().ok()?;
        let (_, question) = [("<:", "sub"), ("==", "equiv")].into_iter().find(|(sign, _)| self.tokens.eat(sign))?;
        self.ty().and_then(|_| self.tokens.end_command()).ok()?;
        self.has(Feature::Types).then(|| format!("to ask whether it holds, write `:{question}` before it"))
    }

    /// `Name = term`, `True`, or `x := t`
    fn definition(mut self, error: &Error) -> Option<String> {
        let name = self.tokens.word_at(0)?.clone();
        if !(names_type(&name) && self.has(Feature::Types)) || self.tokens.is_at(1, ":=") {
            return self.assigned_name();
        }
        if !self.tokens.is_at(1, "=") {
            return self.declaration(&name, &Bound::any());
        }
        self.before("=", Self::type_name).ok()?;
        let is_function = self.at_lambda() && self.tokens.word_at(1).is_some_and(|word| !word.is_capitalised());
        // `T = nat` is rather a slip in the type.
        let is_term = self.term().is_ok() && self.unbound.is_none() && self.tokens.end_command().is_ok();
        (error.class() == ErrorClass::Syntax && (is_function || is_term))
            .then(|| format!("a capital makes `{name}` a type; to define a term, call it `{}`", uncapitalised(&name)))
    }

    /// `x := t`, where `x` can be no reference.
    fn assigned_name(self) -> Option<String> {
        let name = self.tokens.word_at(0).filter(|_| self.tokens.is_at(1, ":="))?;
        let is_no_cell = self.context.term(name).is_none_or(|variable| {
            let TermForm::Global(level, _) = variable.form() else { return false };
            let ty = self.context.definitions().get(*level).and_then(|definition| definition.ty.as_ref());
            ty.is_none_or(|ty| {
                use TypeForm::*;
                matches!(ty.form(), Bool | Nat | Unit | String | Float | Arrow(..) | Record(_) | All(..))
            })
        });
        is_no_cell.then(|| format!("`:=` assigns to a reference; {DEFINE}"))
    }

    /// `lamda x.` or `fun x ->`, where the first reading found nothing to bind that word.
    fn misspelt_lambda(mut self, first: &Self) -> Option<Warning> {
        let is_name = |token: &Token| matches!(token, Token::Word(_)) && token.can_end();
        while !self.tokens.at_end() {
            let (span, Token::Word(word)) = (self.tokens.span(), self.tokens.bump()) else { continue };
            let bracket = usize::from(self.tokens.is("("));
            let end = (bracket..5).find(|at| !is_name(self.tokens.peek_at(*at))).unwrap_or(5);
            let is_joined = end == 0 && word.starts_with("lambda");
            let binds = (end > bracket || is_joined)
                && [".", ":", "->", "=>", "<:", "::"].iter().any(|s| self.tokens.is_at(end, s));
            if binds && first.doubted.contains(&word) && is_for_lambda(&word) {
                let slip = if is_joined { "a space comes after `lambda`" } else { "did you mean `lambda`?" };
                let help = if FUNCTION_WORDS.contains(&&*word) { FUNCTION } else { slip };
                return Some(Warning::new(format!("`{word}` is no keyword; {help}"), span));
            }
        }
        None
    }

    /// `True` or `Nat <: Top`, which declare type variables.
    fn declaration(&self, name: &Name, bound: &Bound) -> Option<String> {
        let is_type = BUILT_IN.contains(&&**name) || self.context.ty(name).is_some();
        let term = keywords().find(|keyword| keyword.eq_ignore_ascii_case(name)).map(String::from);
        let term = term.or(Some(uncapitalised(name)).filter(|term| term.len() > 1 && self.is_bound(term)));
        match (bound, term) {
            (Bound::Below(_), _) if is_type => Some(format!(
                "this declares a new type variable `{name}`; to ask whether it holds, write `:sub` before it"
            )),
            (Bound::Kind(_), Some(term)) => Some(format!("a capital makes `{name}` a type; the term is `{term}`")),
            _ => None,
        }
    }
}

fn uncapitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
