//! Pairs brackets in text that may have lost one, or have one of the wrong kind.

use tapl_core::Span;

use crate::lexer::Token;

const PAIRS: [(&str, &str); 3] = [("(", ")"), ("{", "}"), ("[", "]")];

/// The brackets that are open.
#[derive(Default)]
pub(crate) struct Brackets {
    /// The kind and the place of each, outermost first.
    open: Vec<(usize, Span)>,
    of_kind: [usize; PAIRS.len()],
}

impl Brackets {
    /// Goes past a token. A closing bracket ends the nearest of its own kind and those inside it, or failing that the
    /// innermost. If the innermost is of another kind, this gives its place.
    pub(crate) fn pass(&mut self, token: &Token, span: Span) -> Option<Span> {
        let Token::Symbol(symbol) = token else { return None };
        if let Some(kind) = PAIRS.iter().position(|(opener, _)| opener == symbol) {
            self.open.push((kind, span));
            self.of_kind[kind] += 1;
        }
        let kind = PAIRS.iter().position(|(_, closer)| closer == symbol)?;
        let (innermost, place) = self.pop()?;
        while innermost != kind && self.of_kind[kind] > 0 && self.pop()?.0 != kind {}
        (innermost != kind).then_some(place)
    }

    fn pop(&mut self) -> Option<(usize, Span)> {
        self.open.pop().inspect(|(kind, _)| self.of_kind[*kind] -= 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// The innermost that opened before a place.
    pub(crate) fn last_before(&self, place: Span) -> Option<Span> {
        self.open.iter().map(|(_, opener)| *opener).rfind(|opener| opener.start() < place.start())
    }
}
