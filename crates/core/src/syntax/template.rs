//! Reads the template of a [`Notation`](super::Notation) into a table, at compile time.

use super::Variance;
use crate::binding::Sort;

const MOST_PARTS: usize = 32;

/// What a part of a template stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// A word or a symbol.
    Word(&'static str),
    /// `t`
    Term,
    /// `a`
    Argument,
    /// `T`
    Type,
    /// `[T]`
    TypeArgument,
    /// `x` or `X`
    Name(Sort),
    /// `p`
    Pattern,
}

impl Slot {
    /// Which list of a node holds it: that of the terms, the types, the patterns or the names.
    pub(super) const fn list(self) -> Option<usize> {
        match self {
            Self::Word(_) => None,
            Self::Term | Self::Argument => Some(0),
            Self::Type | Self::TypeArgument => Some(1),
            Self::Pattern => Some(2),
            Self::Name(_) => Some(3),
        }
    }
}

/// One part of a template.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// What it stands for.
    pub slot: Slot,
    /// For a binder, the bit of its letter.
    pub letter: u8,
    /// The letters of the binders that it lies under.
    pub scope: u8,
    /// Whether a space comes before it.
    pub(crate) spaced: bool,
    /// How many parts before it go into the same list.
    pub(super) rank: u8,
    pub(super) variance: Variance,
}

impl Part {
    /// A part that binds nothing and lies under nothing.
    pub const fn new(slot: Slot) -> Self {
        Self { slot, letter: 0, scope: 0, spaced: true, rank: 0, variance: Variance::Invariant }
    }

    /// Its text, if it is a word or a symbol.
    pub const fn word(&self) -> Option<&'static str> {
        if let Slot::Word(word) = self.slot { Some(word) } else { None }
    }
}

/// The parts of a template.
#[derive(Clone, Copy, Debug)]
pub struct Table {
    parts: [Part; MOST_PARTS],
    len: usize,
    pub(super) name: &'static str,
    /// The parts that repeat. If none do, both are the length.
    pub(super) start: usize,
    pub(super) end: usize,
    /// What comes between two rounds of the repetition.
    pub separator: Part,
    /// Whether there may be no round.
    pub may_be_empty: bool,
    /// For each [list](Slot::list), how many parts go into it: in all, and in one round.
    pub(super) all: [usize; 4],
    pub(super) each: [usize; 4],
    pub(super) fault: Option<&'static str>,
}

impl Table {
    /// All the parts, with those that repeat once.
    pub fn parts(&self) -> &[Part] {
        &self.parts[..self.len]
    }

    /// The parts before the repetition, in it, and after it.
    pub fn sections(&self) -> [&[Part]; 3] {
        [&self.parts[..self.start], &self.parts[self.start..self.end], &self.parts[self.end..self.len]]
    }

    const fn add(&mut self, mut part: Part, repeats: bool) -> Result<(), &'static str> {
        if self.len == MOST_PARTS {
            return Err("a template has at most 32 parts");
        }
        if let Some(list) = part.slot.list() {
            part.rank = self.all[list] as u8;
            self.all[list] += 1;
            self.each[list] += repeats as usize;
        }
        if let (Slot::Word(word), true) = (part.slot, self.name.is_empty()) {
            self.name = word;
        }
        self.parts[self.len] = part;
        self.len += 1;
        Ok(())
    }
}

/// `?`, which a `const fn` lacks.
macro_rules! attempt {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(fault) => return Err(fault),
        }
    };
}

/// The table of a template. A faulty one has no parts.
pub(super) const fn read(sort: Sort, template: &'static str, variances: &[Variance]) -> Table {
    let none = Part::new(Slot::Word(""));
    let empty = Table {
        parts: [none; MOST_PARTS],
        len: 0,
        name: "",
        start: 0,
        end: 0,
        separator: none,
        may_be_empty: false,
        all: [0; 4],
        each: [0; 4],
        fault: None,
    };
    let mut table = empty;
    let fault = match split(&mut table, template) {
        Ok(()) => review(&mut table, sort, variances),
        fault => fault,
    };
    if let Err(fault) = fault { Table { name: template, fault: Some(fault), ..empty } } else { table }
}

const fn split(table: &mut Table, mut rest: &'static str) -> Result<(), &'static str> {
    // Inside the repetition, how many brackets of the form's own are open.
    let (mut depth, mut spaced, mut scope): (Option<usize>, _, _) = (None, false, 0);
    while !rest.is_empty() {
        let (length, slot, letter) = match (rest.as_bytes(), depth) {
            ([b' ', ..], _) => {
                (rest, spaced) = (rest.split_at(1).1, true);
                continue;
            }
            ([b'$', b'(', ..], None) if table.end == 0 => {
                (rest, table.start, depth) = (rest.split_at(2).1, table.len, Some(0));
                continue;
            }
            ([b'$', b'(', ..], _) => return Err("a template has at most one repetition"),
            ([b')', ..], Some(0)) => {
                (rest, table.end, depth) = (attempt!(separator(table, rest.split_at(1).1)), table.len, None);
                continue;
            }
            ([first, b'.', next, ..], _) if letter(*first) != 0 && next.is_ascii_alphabetic() => {
                (rest, scope) = (rest.split_at(2).1, scope | letter(*first));
                continue;
            }
            ([b'[', b'T', b']', ..], _) => (3, Slot::TypeArgument, 0),
            (bytes, _) => {
                let token = rest.split_at(token_length(bytes)).0;
                match token.as_bytes() {
                    b"t" => (1, Slot::Term, 0),
                    b"a" => (1, Slot::Argument, 0),
                    b"T" => (1, Slot::Type, 0),
                    [name @ b'x'..=b'z'] => (1, Slot::Name(Sort::Term), letter(*name)),
                    [name @ b'X'..=b'Z'] => (1, Slot::Name(Sort::Type), letter(*name)),
                    [name @ (b'p' | b'q')] => (1, Slot::Pattern, letter(*name)),
                    _ => (token.len(), Slot::Word(token), 0),
                }
            }
        };
        depth = match (rest.as_bytes(), depth) {
            ([b'(', ..], Some(open)) => Some(open + 1),
            ([b')', ..], Some(open)) => Some(open - 1),
            _ => depth,
        };
        attempt!(table.add(Part { letter, scope, spaced, ..Part::new(slot) }, depth.is_some()));
        (rest, spaced, scope) = (rest.split_at(length).1, false, 0);
    }
    match (depth, table.end, table.each) {
        (Some(_), ..) => return Err("a repetition is never closed"),
        (_, 0, _) => (table.start, table.end) = (table.len, table.len),
        (.., [0, 0, 0, 0]) => return Err("a repetition has only words"),
        _ => {}
    }
    Ok(())
}

const fn letter(name: u8) -> u8 {
    match name {
        b'x'..=b'z' => 1 << (name - b'x'),
        b'X'..=b'Z' => 8 << (name - b'X'),
        b'p' | b'q' => 64 << (name - b'p'),
        _ => 0,
    }
}

/// A word, one of `( ) , ;`, or a run of other symbols.
const fn token_length(bytes: &[u8]) -> usize {
    const fn class(bytes: &[u8]) -> u8 {
        match bytes {
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', ..] => 1,
            [] | [b' ' | b'(' | b')' | b',' | b';', ..] | [b'$', b'(', ..] | [b'[', b'T', b']', ..] => 0,
            _ => 2,
        }
    }
    let mut length = 1;
    while class(bytes) != 0 && class(bytes.split_at(length).1) == class(bytes) {
        length += 1;
    }
    length
}

/// Reads the `|+` or `,*` after a repetition, and gives what follows.
const fn separator(table: &mut Table, rest: &'static str) -> Result<&'static str, &'static str> {
    let mut length = 1;
    while length < rest.len() && !matches!(rest.as_bytes()[length], b'+' | b'*') {
        length += 1;
    }
    if length >= rest.len() {
        return Err("a repetition ends in a separator, and `+` or `*`");
    }
    let word = rest.split_at(length).0.trim_ascii();
    table.separator = Part { spaced: !matches!(word.as_bytes(), b"," | b";"), ..Part::new(Slot::Word(word)) };
    table.may_be_empty = rest.as_bytes()[length] == b'*';
    Ok(rest.split_at(length + 1).1)
}

/// Sees that the parts can be read back, and hands out the variances.
const fn review(table: &mut Table, sort: Sort, variances: &[Variance]) -> Result<(), &'static str> {
    let is_type = matches!(sort, Sort::Type);
    if is_type && variances.len() != table.all[1] {
        return Err("a type has one variance for each `T`");
    }
    if is_type && (table.all[3] > 1 || table.each[3] > 0) {
        return Err("a type binds at most one variable");
    }
    if table.may_be_empty && (table.end == table.len || table.parts[table.end].word().is_none()) {
        return Err("a repetition that may be empty needs a word after it");
    }
    if table.end == table.len && matches!(table.separator.word(), Some(word) if matches!(word.as_bytes(), b"," | b";"))
    {
        return Err("a repetition with `,` or `;` needs a word after it");
    }
    // The binders that have been met, and those that have been used before that.
    let (mut bound, mut awaited, mut at) = (0, 0, 0);
    while at < table.len {
        let part = table.parts[at];
        let is_delimited = at + 1 == table.len || table.parts[at + 1].word().is_some();
        let follows_word = at > 0 && table.parts[at - 1].word().is_some();
        match part.slot {
            Slot::Type if is_type => table.parts[at].variance = variances[part.rank as usize],
            Slot::Word(_) | Slot::Name(Sort::Type) => {}
            _ if is_type => return Err("a type has only words, `T` and `X`"),
            Slot::Term | Slot::Type | Slot::Pattern if !is_delimited => {
                return Err("a `t`, `T` or `p` needs a word or symbol after it, unless it comes last");
            }
            _ => {}
        }
        if part.scope != 0 && !matches!(part.slot, Slot::Term | Slot::Argument | Slot::Type) {
            return Err("only a term or a type can lie under a binder");
        }
        if part.letter & bound != 0 {
            return Err("two binders have the same letter");
        }
        let is_plain = matches!(part.slot, Slot::Name(_)) && follows_word && (at < table.start || at >= table.end);
        if part.letter & awaited != 0 && !is_plain {
            return Err("a binder that comes after its scope is one variable, after a word");
        }
        (bound, awaited, at) = (bound | part.letter, awaited | (part.scope & !bound), at + 1);
    }
    if awaited & !bound != 0 { Err("a term or type lies under a binder that the form lacks") } else { Ok(()) }
}
