//! The few tokens that a parser can see. They stay where the lexer has put them, in a ring.

use tapl_core::Span;

use crate::lexer::{Lexer, Token};

/// How many tokens a parser can see.
const LOOKAHEAD: usize = 6;

/// Room for those, for the one before them, and for one that is put first.
const RING: usize = 8;

/// It is filled only up to a `;`, so a command is read without reading the next.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    ring: [(Token, Span); RING],
    /// The positions of the next token, and after the last. They are taken modulo the ring.
    start: usize,
    end: usize,
    /// Whether the last is a `;` or the end.
    is_closed: bool,
    /// The [`outline`] of the next token, which answers most of a parser's questions.
    outline: u32,
}

/// The length and the two ends of a word or a symbol. That is all of it, up to two bytes.
#[inline(always)]
fn outline(text: &str) -> u32 {
    match text.as_bytes() {
        [] => 0,
        bytes => (bytes.len().min(0xff) as u32) << 16 | u32::from(bytes[0]) << 8 | u32::from(bytes[bytes.len() - 1]),
    }
}

impl Window {
    /// An empty one, which is to be [filled](Self::fill) before it is looked at.
    pub(crate) fn new() -> Self {
        let ring = std::array::from_fn(|_| (Token::End, Span::default()));
        Self { ring, start: 0, end: 0, is_closed: false, outline: 0 }
    }

    #[inline]
    pub(crate) fn next(&self) -> &(Token, Span) {
        &self.ring[self.start % RING]
    }

    /// What [`pop`](Self::pop) has just gone past.
    #[inline]
    pub(crate) fn passed(&self) -> &(Token, Span) {
        &self.ring[self.start.wrapping_sub(1) % RING]
    }

    #[inline]
    pub(crate) fn token(&self, distance: usize) -> &Token {
        if distance < self.len() { &self.ring[self.start.wrapping_add(distance) % RING].0 } else { &Token::End }
    }

    /// Whether the next token is this word or symbol.
    #[inline(always)]
    pub(crate) fn starts_with(&self, text: &str) -> bool {
        self.outline == outline(text) && (text.len() <= 2 || self.next().0.spelling() == Some(text))
    }

    #[inline]
    pub(crate) fn pop(&mut self, lexer: &mut Lexer<'_>) {
        self.start = self.start.wrapping_add(1);
        self.fill(lexer);
    }

    #[inline]
    pub(crate) fn fill(&mut self, lexer: &mut Lexer<'_>) {
        while self.len() == 0 || (self.len() < LOOKAHEAD && !self.is_closed) {
            let last = &mut self.ring[self.end % RING];
            *last = lexer.token();
            (self.end, self.is_closed) = (self.end.wrapping_add(1), matches!(last.0, Token::End | Token::Symbol(";")));
        }
        self.look();
    }

    /// Puts a token before the next.
    pub(crate) fn put_first(&mut self, token: Token, span: Span) {
        self.start = self.start.wrapping_sub(1);
        self.ring[self.start % RING] = (token, span);
        self.look();
    }

    pub(crate) fn clear(&mut self) {
        self.start = self.end;
    }

    #[inline]
    fn look(&mut self) {
        self.outline = self.next().0.spelling().map_or(u32::MAX, outline);
    }

    #[inline]
    fn len(&self) -> usize {
        self.end.wrapping_sub(self.start)
    }
}
