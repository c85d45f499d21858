//! The documents that `pretty` lays out, built within a budget of bytes.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::Printer;
use crate::binding::{Sort, with_stack};
use crate::{Error, Limit, Name};

/// A document in an arena, which is dropped without recursion. The one annotation marks a redex.
pub(super) type Doc<'d> = DocBuilder<'d, Arena<'d, ()>, ()>;

/// Deeper subtrees are indented no further, or the blanks would grow as the square of the depth.
const INDENTED_LEVELS: usize = 24;

/// So many nodes are laid out between two looks at the monitor.
const POLL_EVERY: u64 = 4096;

/// How tightly a term or a type holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    /// It reaches as far to the right as it can.
    Open,
    Infix(u16),
    Application,
    /// `1.2` is not a projection from `1`.
    Numeral,
    Atom,
}

pub(super) struct Layout<'d, 'p, 'a> {
    arena: &'d Arena<'d, ()>,
    pub(super) printer: &'p mut Printer<'a>,
    written: u64,
    depth: usize,
    nodes: u64,
    /// Why the monitor has ended the work.
    cancelled: Option<Error>,
    /// The words that the form around this term is waiting for, which would end it: what closes it, and a separator.
    pub(super) awaited: [&'static str; 2],
}

impl<'d, 'p, 'a> Layout<'d, 'p, 'a> {
    pub(super) fn new(arena: &'d Arena<'d, ()>, printer: &'p mut Printer<'a>) -> Self {
        Self { arena, printer, written: 0, depth: 0, nodes: 0, cancelled: None, awaited: [""; 2] }
    }

    pub(super) fn is_full(&self) -> bool {
        self.written > self.printer.limits.get(Limit::PrintSize) || self.cancelled.is_some()
    }

    /// Why some of the tree was left out, if it was.
    pub(super) fn fault(self) -> Option<Error> {
        self.cancelled.or(self.printer.limits.allow(Limit::PrintSize, self.written).err())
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

    /// A keyword, a base type or an undeclared variable, with a `%` if a definition or a local has taken its name.
    pub(super) fn word(&mut self, word: &str) -> Doc<'d> {
        let is_taken = self.printer.names.is_local(word) || self.is_defined()(word);
        if is_taken && self.printer.escapes { self.text(format!("%{word}")) } else { self.name(word) }
    }

    fn is_defined(&self) -> impl Fn(&str) -> bool + use<'a> {
        let context = self.printer.context;
        move |name| context.is_some_and(|context| context.level_of(name).is_some() || context.ty(name).is_some())
    }

    /// A variable of the top level, with primes unless it is `current`: what its name means in the context.
    pub(super) fn global(&mut self, sort: Sort, level: usize, name: &Name, current: bool) -> Doc<'d> {
        if current && !self.printer.names.is_local(name) {
            return self.name(name);
        }
        let rank = self.printer.context.map_or(0, |context| context.namesakes_before(sort, level, name));
        let is_defined = self.is_defined();
        let name = self.printer.names.shadowed(name, rank, is_defined);
        self.text(name)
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
        self.nodes += 1;
        if self.nodes.is_multiple_of(POLL_EVERY) {
            self.cancelled = self.printer.limits.poll(self.nodes).err();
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
