//! The way in: one term, type, kind or command from a text.

use tapl_core::{Calculus, Context, Kind, Limits, Result, Span, Term, Type, Warning};

use crate::command::Command;
use crate::parser::Parser;
use crate::tokens::Tokens;

/// Reads the text of one calculus, with the names of one context in scope.
///
/// Each method fails with a `syntax`, `scope`, `unsupported` or `limit` error.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    calculus: Calculus,
    context: &'a Context,
    limits: &'a Limits,
}

/// A command as it was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The command, or why it could not be read.
    pub command: Result<Command>,
    /// Its text, with the `;`. The next command is read from the end of this.
    pub span: Span,
    /// What is doubtful in it.
    pub warnings: Vec<Warning>,
    /// The one of those that says how it was likely meant. If the command fails, this is the help for its error.
    pub doubt: Option<Warning>,
}

impl<'a> Reader<'a> {
    /// A reader for this calculus and context.
    pub fn new(calculus: Calculus, context: &'a Context, limits: &'a Limits) -> Self {
        Self { calculus, context, limits }
    }

    /// Reads a text that is one term. A `;` may follow it.
    pub fn term(self, source: &'a str) -> Result<Term> {
        self.only(source, Parser::term)
    }

    /// Reads a text that is one type.
    pub fn ty(self, source: &'a str) -> Result<Type> {
        self.only(source, Parser::ty)
    }

    /// Reads a text that is one kind.
    pub fn kind(self, source: &'a str) -> Result<Kind> {
        self.only(source, Parser::kind)
    }

    /// Reads the first command at or after `offset`, if there is one.
    pub fn command(self, source: &'a str, offset: usize) -> Option<Parsed> {
        let mut parser = match self.parser(source, offset) {
            Ok(parser) => parser,
            Err(error) => {
                let span = Span::new(offset, source.len());
                return (offset == 0).then(|| Parsed { command: Err(error), span, warnings: Vec::new(), doubt: None });
            }
        };
        let command = (!parser.tokens.at_end()).then(|| parser.whole(Parser::command))?;
        let doubt = self.doubt(source, &mut parser, &command);
        Some(Parsed { command, span: parser.tokens.taken(), warnings: parser.warnings, doubt })
    }

    pub(crate) fn parser(self, source: &'a str, offset: usize) -> Result<Parser<'a>> {
        Ok(Parser::new(Tokens::new(source, offset, self.limits)?, self.calculus, self.context))
    }

    fn only<T>(self, source: &'a str, read: impl FnOnce(&mut Parser<'a>) -> Result<T>) -> Result<T> {
        let mut parser = self.parser(source, 0)?;
        let tree = parser.whole(read)?;
        parser.tokens.eat(";");
        if parser.tokens.at_end() { Ok(tree) } else { Err(parser.tokens.unexpected("the end of the text")) }
    }
}
