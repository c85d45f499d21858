//! Finds the places where a `;` may be missing: outside brackets, a line ends as a command could, and the next is
//! indented no further than the command's first.

use tapl_core::Span;

use crate::builtins::takes_operands;
use crate::lexer::Token;

/// The gaps among the tokens that have been taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaps {
    indentation: usize,
    brackets: usize,
    /// The token before the last gap, and how many have been taken since.
    last: Option<Span>,
    since: usize,
    /// The token after the first gap that reads as an application.
    pub(crate) applied: Option<Span>,
}

impl Gaps {
    /// For a command that comes after this text.
    pub(crate) fn after(text: &str) -> Self {
        Self { indentation: indentation(text).unwrap_or(0), ..Self::default() }
    }

    /// Goes past a token.
    #[inline]
    pub(crate) fn pass(&mut self, source: &str, before: &(Token, Span), after: &(Token, Span)) {
        match before.0 {
            Token::Symbol("(" | "{" | "[") => self.brackets += 1,
            Token::Symbol(")" | "}" | "]") => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        self.since += 1;
        // Most tokens follow the one before them at once, or after one space.
        if self.brackets == 0 && !matches!(source.as_bytes().get(before.1.end()..after.1.start()), Some([] | [b' '])) {
            self.cross(source, before, after);
        }
    }

    fn cross(&mut self, source: &str, (token, span): &(Token, Span), (next, next_span): &(Token, Span)) {
        let starts_line = indentation(&source[..next_span.start()]).is_some_and(|own| own <= self.indentation);
        if !starts_line || !token.can_end() || *next == Token::End {
            return;
        }
        (self.last, self.since) = (Some(*span), 0);
        let goes_on = matches!(token, Token::Word(word) if takes_operands(word) || word == "with" || word == "try");
        let is_operand = match next {
            Token::Word(word) => word == "lambda" || (next.can_end() && word != "with" && word != "and"),
            Token::Symbol(symbol) => matches!(*symbol, "(" | "{" | "[" | "<" | "!" | "%" | "Λ"),
            _ => true,
        };
        self.applied = self.applied.or((is_operand && !goes_on).then_some(*next_span));
    }

    /// The token before a gap that was passed just now.
    pub(crate) fn recent(&self) -> Option<Span> {
        self.last.filter(|_| self.since <= 2)
    }
}

/// The blanks that a text ends in, if they are all of its last line.
fn indentation(text: &str) -> Option<usize> {
    let blanks = text.bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    matches!(text.as_bytes()[..text.len() - blanks].last(), None | Some(b'\n' | b'\r')).then_some(blanks)
}
