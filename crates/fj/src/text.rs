//! A source text, and how its comments are read.

use tapl_core::{Limits, Result, Span};
use tapl_syntax::internal::{Dialect, Token, Tokens};

use crate::parser::{Parsed, Parser};
use crate::{Program, Term};

#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) source: &'a str,
    pub(crate) limits: &'a Limits,
    /// Whether a `/*` inside a comment opens another, as it does in the λ-calculi and does not in Java.
    pub(crate) nests: bool,
}

impl<'a> Text<'a> {
    /// A text that is read as Java, unless more of its commands can be read if comments nest.
    pub(crate) fn new(source: &'a str, limits: &'a Limits) -> Self {
        let [java, nesting] = [false, true].map(|nests| Self { source, limits, nests });
        // The two differ only where a second `/*` comes before a `*/`.
        let may_differ = source
            .rsplit_once("/*")
            .is_some_and(|(before, _)| before.split("/*").skip(1).any(|comment| !comment.contains("*/")));
        let faults = |text: Self| text.commands(0).filter(|parsed| parsed.command.is_err()).count();
        if may_differ && nesting.closes_comments() && faults(nesting) < faults(java) { nesting } else { java }
    }

    fn tokens(self, offset: usize) -> Result<Tokens<'a>> {
        Tokens::in_dialect(
            self.source,
            offset,
            self.limits,
            Dialect { java_names: true, flat_comments: !self.nests, ..Dialect::BOOK },
        )
    }

    fn parser(self, offset: usize) -> Result<Parser<'a>> {
        self.tokens(offset).map(|tokens| Parser::new(self.source, tokens, self.limits))
    }

    fn closes_comments(self) -> bool {
        let Ok(mut tokens) = self.tokens(0) else { return false };
        let last = std::iter::from_fn(|| (!tokens.at_end()).then(|| (tokens.span(), tokens.bump()))).last();
        !matches!(last, Some((span, Token::Invalid(_))) if self.source.get(span.range()) == Some("/*"))
    }

    /// The commands from `offset` on, each read when it is asked for.
    pub(crate) fn commands(self, mut offset: usize) -> impl Iterator<Item = Parsed> {
        let end = self.source.len();
        std::iter::from_fn(move || {
            let mut parsed = match self.parser(offset) {
                Ok(parser) => parser.parsed()?,
                Err(_) if offset >= end => return None,
                Err(error) => Parsed { command: Err(error), span: Span::new(offset, end), class: None },
            };
            // Many small commands are read in one go, and none of them is long enough to poll.
            if let Err(error) = self.limits.poll(0) {
                parsed = Parsed { command: Err(error), span: Span::new(parsed.span.start(), end), class: None };
            }
            offset = if parsed.span.end() > offset { parsed.span.end() } else { end };
            Some(parsed)
        })
    }

    /// Whether the command at `offset` starts as a class does.
    pub(crate) fn at_class(self, offset: usize) -> bool {
        self.tokens(offset).is_ok_and(|tokens| tokens.is("class"))
    }

    /// Reads a text that is classes and then a term.
    pub(crate) fn program(self) -> Result<Program> {
        let (mut classes, mut offset) = (Vec::new(), 0);
        while self.at_class(offset) {
            let mut parser = self.parser(offset)?;
            classes.push(parser.whole(Parser::class)?);
            offset = parser.tokens.taken().end();
        }
        Ok(Program::new(classes, self.term(offset)?))
    }

    /// Reads a text that from `offset` on is one term. A `;` may follow it.
    pub(crate) fn term(self, offset: usize) -> Result<Term> {
        self.parser(offset)?.only_term()
    }
}
