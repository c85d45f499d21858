//! Splits text into tokens. Text pasted from a PDF or a word processor gives the same tokens as typed text.

use tapl_core::internal::{is_name_part, is_name_start, is_reserved};
use tapl_core::{MAX_NAT, Name, Span};
use unicode_normalization::UnicodeNormalization;

use crate::slips::stray;

/// A token, without its place.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A name or a keyword. `λ`, `∀`, `∃` and `μ` are the words that they stand for.
    Word(Name),
    /// Punctuation, in its ASCII spelling if it has one. `==>` is `=>`.
    Symbol(&'static str),
    /// A numeral.
    Nat(u64),
    /// A numeral that is too large.
    Overflow,
    /// A number with a point.
    Float(f64),
    /// A string, with its escapes undone.
    String(Name),
    /// Text that is no token, and why.
    Invalid(String),
    /// The end of the source.
    End,
}

impl Token {
    /// Its text, if it is a word or a symbol.
    #[inline]
    pub(crate) fn spelling(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            Self::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Whether a command could end with it, before the `;`.
    pub fn can_end(&self) -> bool {
        match self {
            Self::Word(word) => !is_reserved(word),
            Self::Symbol(symbol) => matches!(*symbol, ")" | "}" | "]" | ">" | "/" | "⊤" | "⊥" | "?"),
            _ => true,
        }
    }
}

/// Longer ones come before their prefixes.
const SYMBOLS: &[&str] = &[
    "==>", "==", "=>", "->", "<-", "<=", "<:", ">:", "::", ":=", "/\\", "\\/", "..", "(", ")", "{", "}", "[", "]", "<",
    ">", ",", ";", ":", ".", "=", "|", "*", "+", "-", "!", "#", "/", "&", "%", "⊤", "⊥", "ς", "Λ",
];

/// For each ASCII character, the [`SYMBOLS`] that start with it, one bit for each.
const STARTING: [u64; 128] = {
    let (mut sets, mut position) = ([0; 128], 0);
    while position < SYMBOLS.len() {
        let first = SYMBOLS[position].as_bytes()[0];
        if first.is_ascii() {
            sets[first as usize] |= 1 << position;
        }
        position += 1;
    }
    sets
};

fn symbol(spelling: &'static str) -> Token {
    Token::Symbol(if spelling == "==>" { "=>" } else { spelling })
}

/// For each byte, whether it is in ASCII and a name may go on with it.
const IN_NAMES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        byte += 1;
    }
    table
};

/// The token at `start` and its end, if plain ASCII tells: most words, numerals and symbols.
#[inline(always)]
fn ascii_token(source: &str, start: usize) -> Option<(Token, usize)> {
    let (bytes, mut end) = (source.as_bytes(), start + 1);
    // A zero stands for the end of the text.
    let byte = |at: usize| bytes.get(at).copied().unwrap_or(0);
    match byte(start) {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
            while IN_NAMES[usize::from(byte(end))] {
                end += 1;
            }
            (byte(end).is_ascii() && byte(end) != b'$').then(|| (Token::Word(source[start..end].into()), end))
        }
        b'0'..=b'9' => {
            while byte(end).is_ascii_digit() {
                end += 1;
            }
            (byte(end).is_ascii() && byte(end) != b'.').then(|| (numeral(&source[start..end]), end))
        }
        // It may start a comment.
        b'/' => None,
        first => {
            let rest = [byte(start + 1), byte(start + 2)];
            let mut candidates = *STARTING.get(usize::from(first)).filter(|_| (rest[0] | rest[1]).is_ascii())?;
            loop {
                let spelling = *SYMBOLS.get(candidates.trailing_zeros() as usize)?;
                if spelling.len() == 1 || spelling.bytes().skip(1).zip(rest).all(|(wanted, found)| wanted == found) {
                    return Some((symbol(spelling), start + spelling.len()));
                }
                candidates &= candidates - 1;
            }
        }
    }
}

fn numeral(digits: &str) -> Token {
    digits.parse().ok().filter(|n| *n <= MAX_NAT).map_or(Token::Overflow, Token::Nat)
}

/// The token for one of the book's own symbols.
fn book_symbol(c: char) -> Option<Token> {
    let word = |word: &str| Some(Token::Word(word.into()));
    Some(Token::Symbol(match c {
        'λ' | '\\' => return word("lambda"),
        '∀' => return word("All"),
        '∃' => return word("Some"),
        'μ' | 'µ' => return word("Rec"),
        '→' | '⟶' | '➔' => "->",
        '⇒' | '⟹' => "=>",
        '←' | '⟵' => "<-",
        '⇐' | '⟸' => "<=",
        '∧' | '∩' | '⋂' | '⋀' => "/\\",
        '∨' | '∪' | '⋃' | '⋁' => "\\/",
        '≡' => "==",
        '≔' => ":=",
        '∷' => "::",
        _ => return None,
    }))
}

/// The character that was meant, for one that typesetting puts in its place.
fn plain(c: char) -> char {
    match c {
        '‐'..='―' | '−' => '-',
        '‘' | '’' | '´' | '′' | '″' | '‴' | '⁗' => '\'',
        '×' | '∗' | '⋆' => '*',
        '⟨' | '\u{2329}' | '\u{3008}' => '<',
        '⟩' | '\u{232a}' | '\u{3009}' => '>',
        '∣' => '|',
        '∶' => ':',
        // Mathematical italics and the like, and full-width forms.
        '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '！'..='～' => std::iter::once(c).nfkc().next().unwrap_or(c),
        _ => c,
    }
}

/// Zero-width characters, marks of direction, the soft hyphen and the byte-order mark.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{feff}')
}

/// Where a language's names and comments differ from the book's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// A name may have a currency sign, such as `$`, and the Greek letters that elsewhere are binders.
    pub java_names: bool,
    /// A comment ends at its first `*/`.
    pub flat_comments: bool,
    /// `Π` and `Σ` start no name, but are the words `Pi` and `Sigma`. `?` and `□` are symbols.
    pub dependent: bool,
}

impl Dialect {
    /// The book's own.
    pub const BOOK: Self = Self { java_names: false, flat_comments: false, dependent: false };

    fn own_token(self, c: char) -> Option<Token> {
        match c {
            _ if !self.dependent => None,
            'Π' | '∏' => Some(Token::Word("Pi".into())),
            'Σ' | '∑' => Some(Token::Word("Sigma".into())),
            '?' => Some(Token::Symbol("?")),
            '□' | '◻' | '☐' => Some(Token::Symbol("□")),
            _ => None,
        }
    }

    fn adds_to_names(self, c: char) -> bool {
        self.java_names && (c.is_alphabetic() || matches!(c, '$' | '¢'..='¥' | '₠'..='₿'))
    }
}

/// A place in a source text, from which tokens are read.
#[derive(Clone, Debug)]
pub(crate) struct Lexer<'a> {
    pub(crate) source: &'a str,
    pub(crate) offset: usize,
    pub(crate) dialect: Dialect,
}

impl Lexer<'_> {
    /// The visible characters ahead, each with the offset after it.
    fn ahead(&self) -> impl Iterator<Item = (char, usize)> + Clone {
        let rest = self.source.get(self.offset..).unwrap_or_default();
        rest.char_indices().filter(|(_, c)| !is_invisible(*c)).map(|(at, c)| (c, self.offset + at + c.len_utf8()))
    }

    fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let (c, end) = self.ahead().next().filter(|(c, _)| wanted(*c))?;
        self.offset = end;
        Some(c)
    }

    fn eat(&mut self, text: &str) -> bool {
        let mut ahead = self.ahead();
        let end = text.chars().try_fold(0, |_, wanted| ahead.next().filter(|(c, _)| plain(*c) == wanted).map(|c| c.1));
        drop(ahead);
        end.inspect(|end| self.offset = *end).is_some()
    }

    #[inline]
    pub(crate) fn token(&mut self) -> (Token, Span) {
        let mut start = self.offset;
        while let Some(b' ' | b'\n') = self.source.as_bytes().get(start) {
            start += 1;
        }
        let Some((token, end)) = ascii_token(self.source, start) else { return self.any_token() };
        self.offset = end;
        (token, Span::new(start, end))
    }

    #[inline(never)]
    fn any_token(&mut self) -> (Token, Span) {
        loop {
            let rest = self.source.get(self.offset..).unwrap_or_default();
            // A DOS editor ends a file with Ctrl-Z.
            let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || is_invisible(c) || c == '\u{1a}');
            let start = self.source.len() - rest.len();
            self.offset = start;
            let Some(first) = rest.chars().next() else { return (Token::End, Span::new(start, start)) };
            if first == '/' && self.eat("//") {
                let line = &self.source[self.offset..];
                self.offset += line.find(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).unwrap_or(line.len());
            } else if first == '/' && self.eat("/*") {
                if !self.skip_comment() {
                    return (Token::Invalid("this comment is never closed".into()), Span::new(start, start + 2));
                }
            } else {
                return (self.token_from(first), Span::new(start, self.offset));
            }
        }
    }

    fn skip_comment(&mut self) -> bool {
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat("*/") {
                depth -= 1;
            } else if !self.dialect.flat_comments && self.eat("/*") {
                depth += 1;
            } else if self.next_if(|_| true).is_none() {
                return false;
            }
        }
        true
    }

    fn token_from(&mut self, first: char) -> Token {
        let c = plain(first);
        if let Some(token) = self.dialect.own_token(c) {
            self.offset += first.len_utf8();
            return token;
        }
        if is_name_start(c) || self.dialect.adds_to_names(c) {
            return self.word();
        }
        if c.is_ascii_digit() {
            return self.number();
        }
        if let Some(spelling) = SYMBOLS.iter().find(|spelling| spelling.starts_with(c) && self.eat(spelling)) {
            return symbol(spelling);
        }
        let start = self.offset;
        self.offset += first.len_utf8();
        match c {
            '"' => self.string(&['"']),
            '“' | '”' | '„' => self.string(&['”', '“', '"']),
            '\u{fffd}' => Token::Invalid("a character was lost here when the file was converted".into()),
            '?' | '\'' => Token::Invalid(stray(c, &self.source[..start], &self.source[self.offset..]).into()),
            _ => book_symbol(c).unwrap_or_else(|| {
                Token::Invalid(format!(
                    "the character `{}` (U+{:04X}) has no meaning here",
                    c.escape_debug(),
                    u32::from(c)
                ))
            }),
        }
    }

    fn word(&mut self) -> Token {
        let (mut word, dialect) = (String::new(), self.dialect);
        while let Some(c) = self.next_if(|c| is_name_part(plain(c)) || dialect.adds_to_names(plain(c))) {
            match c {
                'ﬀ'..='ﬆ' => word.extend(std::iter::once(c).nfkc()),
                '″' | '‴' | '⁗' => word.extend(std::iter::once(c).nfkc().map(plain)),
                _ => word.push(plain(c)),
            }
        }
        Token::Word(if word.is_ascii() { word } else { word.nfc().collect() }.into())
    }

    pub(crate) fn digits(&mut self) -> String {
        std::iter::from_fn(|| self.next_if(|c| plain(c).is_ascii_digit()).map(plain)).collect()
    }

    /// `prefix` and the digits after it, if they come next.
    fn digits_after(&mut self, prefix: &str) -> Option<String> {
        let mut after = self.clone();
        let digits = after.eat(prefix).then(|| after.digits()).filter(|digits| !digits.is_empty())?;
        *self = after;
        Some(format!("{prefix}{digits}"))
    }

    fn number(&mut self) -> Token {
        let whole = self.digits();
        let Some(fraction) = self.digits_after(".") else { return numeral(&whole) };
        let exponent = ["e", "e-", "e+"].iter().find_map(|prefix| self.digits_after(prefix)).unwrap_or_default();
        let number = format!("{whole}{fraction}{exponent}").parse();
        number.map_or_else(|_| Token::Invalid("this is not a number".into()), Token::Float)
    }

    fn string(&mut self, closers: &[char]) -> Token {
        let (mut text, mut fault) = (String::new(), None);
        let mut rest = self.source[self.offset..].chars();
        let closed = loop {
            match rest.next() {
                None => break false,
                Some(c) if closers.contains(&c) => break true,
                Some('\\') => match escape(&mut rest) {
                    Some(c) => text.push(c),
                    None => fault = Some(r#"a string's escapes are \n \t \r \\ \" \' and three digits"#),
                },
                Some('\r') if rest.as_str().starts_with('\n') => {}
                Some('\r') => text.push('\n'),
                Some(c) => text.push(c),
            }
        };
        self.offset = self.source.len() - rest.as_str().len();
        match fault {
            _ if !closed => Token::Invalid("this string is never closed".into()),
            Some(fault) => Token::Invalid(fault.into()),
            None => Token::String(text.nfc().collect::<String>().into()),
        }
    }
}

fn escape(rest: &mut std::str::Chars<'_>) -> Option<char> {
    let code = rest.as_str().get(..3).filter(|digits| digits.bytes().all(|b| b.is_ascii_digit()));
    if let Some(code) = code.and_then(|digits| digits.parse::<u8>().ok()) {
        rest.nth(2);
        return Some(code.into());
    }
    match rest.next()? {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        c @ ('\\' | '"' | '\'') => Some(c),
        '“' | '”' => Some('"'),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_way_gives_the_same_tokens() {
        let odd = [
            "x",
            "X'",
            "_",
            "7",
            "9223372036854775808",
            "e",
            "$",
            " ",
            "\t",
            "é",
            "′",
            "−",
            "＞",
            "\u{200b}",
            "\\",
            "\"",
        ];
        let pieces = || SYMBOLS.iter().chain(&odd);
        let dialect = Dialect { java_names: true, ..Dialect::BOOK };
        for source in pieces().flat_map(|a| pieces().flat_map(move |b| pieces().map(move |c| format!("{a}{b}{c}")))) {
            let [mut short, mut long] = [(); 2].map(|()| Lexer { source: &source, offset: 0, dialect });
            assert_eq!((short.token(), short.offset), (long.any_token(), long.offset), "{source}");
        }
    }
}
