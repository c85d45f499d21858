//! Documents that are built within a budget of bytes. The printer of every language uses this.

use std::ops::Range;

use super::doc::{Arena, Doc};
use super::page::render;
use crate::binding::with_stack;
use crate::language::Style;
use crate::{Error, Limit, Result};

/// Deeper subtrees are indented no further, or the blanks would grow as the square of the depth.
const INDENTED_LEVELS: usize = 24;

/// So many nodes are laid out between two looks at the monitor.
const POLL_EVERY: u64 = 4096;

/// What a printer is asked for, beside the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// An error if the text is over the limit.
    Whole,
    /// The same, and the place of the node with this address.
    Mark(usize),
    /// `…` for what is past the limit.
    Elide,
}

/// One attempt to lay out a tree.
#[derive(Debug)]
pub struct Sheet<'d> {
    arena: &'d Arena,
    style: &'d Style,
    job: Job,
    written: u64,
    depth: usize,
    nodes: u64,
    /// Why the monitor has ended the work.
    cancelled: Option<Error>,
}

impl Sheet<'_> {
    /// The text of a document, and the bytes of it that are marked. If `build` gives none, it is called again:
    /// which names are free shows only once a tree is laid out, and a binder may have taken one.
    pub fn print(
        style: &Style,
        job: Job,
        mut build: impl for<'d> FnMut(&mut Sheet<'d>) -> Option<Doc<'d>>,
    ) -> Result<(String, Range<usize>)> {
        loop {
            let arena = Arena::new(style.width.is_some());
            let mut sheet = Sheet { arena: &arena, style, job, written: 0, depth: 0, nodes: 0, cancelled: None };
            let doc = build(&mut sheet);
            match (sheet.cancelled.or(style.limits.allow(Limit::PrintSize, sheet.written).err()), doc) {
                (Some(error), _) if job != Job::Elide => return Err(error),
                (_, Some(doc)) => return Ok(render(&doc, style.width)),
                _ => {}
            }
        }
    }
}

/// The pieces of a document, for whatever lays trees out on a [`Sheet`].
pub trait Compose<'d>: Sized {
    /// The sheet.
    fn sheet(&mut self) -> &mut Sheet<'d>;

    /// Whether no more can be written.
    fn is_full(&mut self) -> bool {
        let sheet = self.sheet();
        sheet.written > sheet.style.limits.get(Limit::PrintSize) || sheet.cancelled.is_some()
    }

    /// Nothing.
    fn nil(&mut self) -> Doc<'d> {
        self.sheet().arena.text("")
    }

    /// Some text.
    fn text(&mut self, text: impl AsRef<str>) -> Doc<'d> {
        let (sheet, text) = (self.sheet(), text.as_ref());
        sheet.written += text.len() as u64;
        sheet.arena.text(text)
    }

    /// One of two spellings, as the style says.
    fn symbol(&mut self, ascii: &'static str, unicode: &'static str) -> Doc<'d> {
        let is_unicode = self.sheet().style.unicode;
        self.text(if is_unicode { unicode } else { ascii })
    }

    /// A space, or a new line if the group does not fit.
    fn line(&mut self) -> Doc<'d> {
        self.sheet().written += 1;
        self.sheet().arena.line(" ")
    }

    /// Nothing, or a new line if the group does not fit.
    fn cut(&mut self) -> Doc<'d> {
        self.sheet().arena.line("")
    }

    /// `rest` after a space, or indented on the next line.
    fn hang(&mut self, rest: Doc<'d>) -> Doc<'d> {
        let line = self.line();
        self.indent(line + rest)
    }

    /// A document with its new lines indented.
    fn indent(&mut self, doc: Doc<'d>) -> Doc<'d> {
        if self.sheet().depth < INDENTED_LEVELS { doc.indented() } else { doc }
    }

    /// Whether the place of the node with this address is wanted. Its document is then to be [marked](Doc::marked).
    fn is_marked(&mut self, address: usize) -> bool {
        self.sheet().job == Job::Mark(address)
    }

    /// One node, in brackets if it is not `tight` enough for its place, or `…` if there is no room left.
    fn node(&mut self, tight: bool, build: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        if self.is_full() {
            return self.nil() + "…";
        }
        let sheet = self.sheet();
        (sheet.nodes, sheet.depth) = (sheet.nodes + 1, sheet.depth + 1);
        if sheet.nodes.is_multiple_of(POLL_EVERY) {
            sheet.cancelled = sheet.style.limits.poll(sheet.nodes).err();
        }
        let doc = with_stack(|| if tight { build(self) } else { self.text("(") + build(self) + self.text(")") });
        self.sheet().depth -= 1;
        doc.group()
    }

    /// Items with a separator between them, for as long as there is room.
    fn separated<T>(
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

    /// Items with a sign and a space, or a new line, between them.
    fn listed<T>(
        &mut self,
        sign: &'static str,
        items: impl IntoIterator<Item = T>,
        item: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Doc<'d> {
        self.separated(items, |this| this.text(sign) + this.line(), item)
    }
}
