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
    last: Option<(Span, usize)>,
    /// The token after the first gap that reads as an application.
    pub(crate) applied: Option<Span>,
}

impl Gaps {
    /// For a command that comes after this text.
    pub(crate) fn after(text: &str) -> Self {
        Self { indentation: indentation(text).unwrap_or(0), ..Self::default() }
    }

    /// Goes past a token.
    pub(crate) fn pass(&mut self, source: &str, (token, span): (&Token, Span), (next, next_span): &(Token, Span)) {
        match token {
            Token::Symbol("(" | "{" | "[") => self.brackets += 1,
            Token::Symbol(")" | "}" | "]") => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        self.last = self.last.map(|(end, since)| (end, since + 1));
        let starts_line = || indentation(&source[..next_span.start()]).is_some_and(|own| own <= self.indentation);
        if self.brackets > 0 || !starts_line() || !token.can_end() || *next == Token::End {
            return;
        }
        self.last = Some((span, 0));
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
        self.last.filter(|(_, since)| *since <= 2).map(|(end, _)| end)
    }
}

/// The blanks that a text ends in, if they are all of its last line.
fn indentation(text: &str) -> Option<usize> {
    let rest = text.trim_end_matches([' ', '\t']);
    (rest.is_empty() || rest.ends_with(['\n', '\r'])).then_some(text.len() - rest.len())
}
