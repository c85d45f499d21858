//! The documents that `pretty` lays out, built within a budget of bytes.

use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};

use super::Printer;
use crate::Name;
use crate::binding::{Sort, with_stack};

/// A document in an arena, which is dropped without recursion. The one annotation marks a redex.
pub(super) type Doc<'d> = DocBuilder<'d, Arena<'d, ()>, ()>;

/// Deeper subtrees are indented no further, or the blanks would grow as the square of the depth.
const INDENTED_LEVELS: usize = 24;

pub(super) struct Layout<'d, 'p, 'a> {
    arena: &'d Arena<'d, ()>,
    pub(super) printer: &'p mut Printer<'a>,
    written: u64,
    depth: usize,
}

impl<'d, 'p, 'a> Layout<'d, 'p, 'a> {
    pub(super) fn new(arena: &'d Arena<'d, ()>, printer: &'p mut Printer<'a>) -> Self {
        Self { arena, printer, written: 0, depth: 0 }
    }

    pub(super) fn is_full(&self) -> bool {
        self.written > self.printer.limit
    }

    pub(super) fn nil(&self) -> Doc<'d> {
        self.arena.nil()
    }

    pub(super) fn text(&mut self, text: impl Into<Cow<'d, str>>) -> Doc<'d> {
        let text = text.into();
        self.written += text.len() as u64;
        self.arena.text(text)
    }

    pub(super) fn symbol(&mut self, ascii: &'static str, unicode: &'static str) -> Doc<'d> {
        self.text(if self.printer.unicode { unicode } else { ascii })
    }

    /// A keyword, a base type or an undeclared variable, with a `%` if a definition has taken its name.
    pub(super) fn word(&mut self, word: &str) -> Doc<'d> {
        let is_taken =
            self.printer.context.is_some_and(|context| context.level_of(word).is_some() || context.ty(word).is_some());
        if is_taken && self.printer.escapes { self.text(format!("%{word}")) } else { self.name(word) }
    }

    /// A free name, which no binder may take.
    pub(super) fn name(&mut self, word: &str) -> Doc<'d> {
        self.printer.names.reserve(word);
        self.text(word.to_owned())
    }

    /// A space, or a new line if the group does not fit.
    pub(super) fn line(&mut self) -> Doc<'d> {
        self.written += 1;
        self.arena.line()
    }

    /// `rest` after a space, or indented on the next line.
    pub(super) fn hang(&mut self, rest: Doc<'d>) -> Doc<'d> {
        let line = self.line();
        self.indent(line + rest)
    }

    pub(super) fn indent(&self, doc: Doc<'d>) -> Doc<'d> {
        if self.depth < INDENTED_LEVELS { doc.nest(2) } else { doc }
    }

    /// One node, in brackets if it is not `tight` enough for its place, or `…` if there is no room left.
    pub(super) fn node(&mut self, tight: bool, build: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        if self.is_full() {
            return self.arena.text("…");
        }
        self.depth += 1;
        let doc = with_stack(|| if tight { build(self) } else { self.text("(") + build(self) + self.text(")") });
        self.depth -= 1;
        doc.group()
    }

    /// Items with commas between them.
    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        item: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Doc<'d> {
        let doc = self.separated(items, |layout| layout.text(",") + layout.line(), item);
        self.indent(doc)
    }

    pub(super) fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: impl Fn(&mut Self) -> Doc<'d>,
        mut item: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Doc<'d> {
        let mut doc = self.nil();
        for (position, next) in items.into_iter().enumerate() {
            if position > 0 {
                doc += separator(self);
            }
            if self.is_full() {
                return doc + "…";
            }
            doc += item(self, next);
        }
        doc
    }

    /// `label=` or `label:`, or nothing for a component of a tuple that is in its place.
    pub(super) fn label(&mut self, position: Option<usize>, label: &Name, separator: &str) -> Doc<'d> {
        let in_place =
            label.starts_with(|c: char| c.is_ascii_digit()) && position.map(Name::position).as_ref() == Some(label);
        if in_place { self.nil() } else { self.text(format!("{label}{separator}")) }
    }

    /// Lays out `body` under a binder, and gives the binder's name and the body.
    pub(super) fn under<T>(&mut self, sort: Sort, hint: &Name, body: impl FnOnce(&mut Self) -> T) -> (Doc<'d>, T) {
        let mark = self.printer.names.mark();
        self.printer.names.bind(sort, hint);
        let body = body(self);
        let name = self.printer.names.unbind_to(mark).concat();
        (self.text(name), body)
    }
}

/// The text, and the bytes of it that are marked.
pub fn render(doc: &Doc<'_>, width: Option<usize>) -> (String, Range<usize>) {
    let mut page = Page::default();
    let Ok(()) = doc.render_raw(width.unwrap_or(usize::MAX / 2), &mut page);
    (page.text, page.marked)
}

#[derive(Default)]
struct Page {
    text: String,
    marked: Range<usize>,
}

impl Render for Page {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no document here is made with `fail`")
    }
}

impl RenderAnnotated<'_, ()> for Page {
    fn push_annotation(&mut self, (): &()) -> Result<(), Infallible> {
        self.marked.start = self.text.len();
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        self.marked.end = self.text.len();
        Ok(())
    }
}
