use std::ops::Range;

/// A stretch of source text, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        let clamp = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: clamp(start), end: clamp(end.max(start)) }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The bytes, as a range to slice the source with.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The line and the column where it starts in `source`. Both count from 1, and a column is one character.
    /// It is `None` if no character of that text starts there, nor does the text end there.
    ///
    /// ```
    /// assert_eq!(tapl_core::Span::new(5, 6).position("0;\nλx. x"), Some((2, 2)));
    /// ```
    pub fn position(self, source: &str) -> Option<(usize, usize)> {
        let (line, before) = source.get(..self.start())?.split('\n').enumerate().last()?;
        Some((line + 1, before.chars().count() + 1))
    }

    /// The smallest span that covers both.
    #[must_use]
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.to(other) == self
    }
}
