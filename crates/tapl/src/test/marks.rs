//! Finds the comments that say what a command must give.

use std::ops::Range;

/// What a comment is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Value,
    Kind,
    Type,
    Error,
    Warning,
}

impl Subject {
    /// `//::` is tried before `//:`.
    const ALL: [Self; 5] = [Self::Value, Self::Kind, Self::Type, Self::Error, Self::Warning];

    pub(super) fn sign(self) -> &'static str {
        ["//=", "//::", "//:", "//!", "//?"][self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        ["value", "kind", "type", "error", "warning"][self as usize]
    }
}

/// A comment such as `//= 2`.
#[derive(Clone, Debug)]
pub(super) struct Mark<'a> {
    pub(super) subject: Subject,
    pub(super) text: &'a str,
    /// The whole comment.
    pub(super) at: Range<usize>,
}

/// Each `//` comment in a part of a text, without the white space at its end. Java's block comments do not nest.
fn comments(text: &str, part: Range<usize>, nests: bool) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at, mut depth, mut is_string) = (&text.as_bytes()[..part.end], part.start, 0_usize, false);
    std::iter::from_fn(move || {
        loop {
            let mut length = 2;
            match bytes.get(at..)? {
                [] => return None,
                [b'\\', ..] if is_string => {}
                [next, ..] if is_string => (is_string, length) = (!b"\"\n".contains(next), 1),
                [b'/', b'*', ..] if nests || depth == 0 => depth += 1,
                [b'*', b'/', ..] if depth > 0 => depth -= 1,
                [b'/', b'/', ..] if depth == 0 => {
                    let (start, line) = (at, text[at..part.end].split('\n').next()?);
                    at += line.len();
                    return Some(start..start + line.trim_end().len());
                }
                [next, ..] => (is_string, length) = (*next == b'"' && depth == 0, 1),
            }
            at += length;
        }
    })
}

/// The marks in a part of a text. A row of signs, as in `//=====`, is decoration.
pub(super) fn marks(text: &str, part: Range<usize>, nests: bool) -> impl Iterator<Item = Mark<'_>> {
    comments(text, part, nests).filter_map(|at| {
        let after = |subject: Subject| Some((subject, text[at.clone()].strip_prefix(subject.sign())?));
        let (subject, text) = Subject::ALL.into_iter().find_map(after)?;
        let is_decoration = !text.is_empty() && text.trim_start_matches([':', '!', '?']).chars().all(|c| c == '=');
        (!is_decoration && !text.starts_with('=')).then(|| Mark { subject, text: text.trim(), at })
    })
}

/// The programs of a text, between its lines `// ----`.
pub(super) fn programs(text: &str, nests: bool) -> Vec<Range<usize>> {
    let rules = comments(text, 0..text.len(), nests).filter(|at| &text[at.clone()] == "// ----");
    let mut start = 0;
    let ends = rules.map(|at| at.start).chain([text.len()]);
    ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
}
