//! A program's text, with its name and its lines.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tapl_core::{Error, ErrorClass, Limits, Result, Span};
use tapl_syntax::internal::{Dialect, Token, Tokens};

use crate::encoding;

/// The text of a program, and the path that it is known by. Cloning is cheap.
///
/// ```
/// use tapl::Source;
///
/// let source = Source::decode("unit.f", b"\xef\xbb\xbf// system: fullsimple\r\nunit;")?;
/// assert_eq!(source.system()?.map(|system| system.name()), Some("stlc"));
/// assert_eq!(source.position(source.text().len() - 1), (2, 5));
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    path: PathBuf,
    text: String,
    /// Whether the bytes were not Unicode, so that the code page is a guess.
    guessed: bool,
    index: OnceLock<Index>,
}

/// What it takes to find a line and a column without reading from the start of either.
struct Index {
    line_starts: Vec<usize>,
    /// How many characters start before each multiple of [`BLOCK`] bytes.
    characters: Vec<usize>,
}

pub(crate) const JAVA: Dialect = Dialect { flat_comments: true, java_names: true, ..Dialect::BOOK };

const BLOCK: usize = 128;

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| !matches!(byte, 0x80..0xc0)).count()
}

impl Source {
    /// A source with this text, less any byte-order mark, and with each line end made `\n`.
    /// The path names it in messages, and its imports are relative to it. No file is read.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self::build(path.into(), text.into(), false)
    }

    /// A source from the bytes of a file: UTF-8 or UTF-16, with or without a byte-order mark,
    /// UTF-32 with one, or else Windows-1252.
    ///
    /// # Errors
    /// If the bytes are not plain text.
    pub fn decode(path: impl Into<PathBuf>, bytes: &[u8]) -> Result<Self> {
        encoding::decode(bytes).map(|(text, guessed)| Self::build(path.into(), text, guessed))
    }

    fn build(path: PathBuf, mut text: String, guessed: bool) -> Self {
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self(Arc::new(Contents { path, text, guessed, index: OnceLock::new() }))
    }

    /// The path that it is known by.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The text, which spans point into.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and the column of a byte of the text. Both count from 1, and a column is one character.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (index, bytes) = (self.index(), self.text().as_bytes());
        let before = |at: usize| index.characters[at / BLOCK] + characters(&bytes[at - at % BLOCK..at]);
        let offset = offset.min(bytes.len());
        let line = self.line_of(offset);
        (line, before(offset) - before(index.line_starts[line - 1]) + 1)
    }

    /// The line of [`position`](Self::position).
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.index().line_starts.partition_point(|start| *start <= offset)
    }

    /// The bytes of a line that [`position`](Self::position) has given, without its end.
    pub(crate) fn line(&self, line: usize) -> Range<usize> {
        let starts = &self.index().line_starts;
        starts[line - 1]..starts.get(line).map_or(self.text().len(), |next| next - 1)
    }

    fn index(&self) -> &Index {
        self.0.index.get_or_init(|| {
            let line_starts = self.text().match_indices('\n').map(|(at, _)| at + 1);
            let totals = self.text().as_bytes().chunks(BLOCK).scan(0, |total, block| {
                *total += characters(block);
                Some(*total)
            });
            Index {
                line_starts: [0].into_iter().chain(line_starts).collect(),
                characters: [0].into_iter().chain(totals).collect(),
            }
        })
    }

    /// Whether the last command plainly goes on: a bracket, comment or string is open, a keyword
    /// lacks its partner, or no command ends as this does. A prompt then asks for another line.
    pub fn is_unfinished(&self) -> bool {
        let is_java = || matches!(self.system(), Ok(Some(system)) if system.name() == "fj");
        self.goes_on(Dialect::default()) && (!is_java() || self.goes_on(JAVA))
    }

    fn goes_on(&self, dialect: Dialect) -> bool {
        let limits = unlimited();
        let Ok(mut tokens) = Tokens::in_dialect(self.text(), 0, &limits, dialect) else { return false };
        let (mut brackets, mut awaited, mut goes_on) = (0_usize, Vec::new(), false);
        while !tokens.at_end() {
            let token = tokens.bump();
            let text = match &token {
                Token::Word(word) => &**word,
                Token::Symbol(symbol) => symbol,
                Token::Invalid(why) if why.ends_with("never closed") => return true,
                _ => "",
            };
            awaited.pop_if(|partner| *partner == text);
            match text {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
                ";" => awaited.clear(),
                "if" => awaited.push("else"),
                "let" | "letrec" => awaited.push("in"),
                "case" => awaited.push("of"),
                "extends" => awaited.push("{"),
                _ => {}
            }
            goes_on = text != ";" && (!token.can_end() || text == "with");
        }
        brackets > 0 || !awaited.is_empty() || goes_on
    }

    /// Adds to an error in a command what the file's encoding may have to do with it.
    pub(crate) fn blame_encoding(&self, error: Error, command: Span) -> Error {
        let text = self.text().get(command.range()).unwrap_or_default();
        if !matches!(error.class(), ErrorClass::Syntax | ErrorClass::Scope) {
            error
        } else if ["Î»", "â†’", "âˆ€", "â€", "Â\u{a0}", "ï»¿"].iter().any(|garbled| text.contains(garbled))
        {
            error.with_note("the text looks like UTF-8 that was once opened as Windows-1252, which garbles symbols")
        } else if self.0.guessed && !text.is_ascii() {
            error.with_note("the file is not UTF-8, and was read as Windows-1252; if that is wrong, save it as UTF-8")
        } else {
            error
        }
    }
}

pub(crate) fn unlimited() -> Limits {
    Limits::new().with(tapl_core::Limit::SourceSize, u64::MAX)
}

/// Shows the path and the length.
impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Source").field("path", &self.path()).field("bytes", &self.text().len()).finish()
    }
}
