//! What the documents of terms and types are made of: names, labels and binders.

use super::{Compose, Doc, Printer, Sheet};
use crate::Name;
use crate::binding::Sort;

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
    pub(super) sheet: &'p mut Sheet<'d>,
    pub(super) printer: &'p mut Printer<'a>,
    /// The words that the form around this term is waiting for, which would end it: what closes it, and a separator.
    pub(super) awaited: [&'static str; 2],
}

impl<'d> Compose<'d> for Layout<'d, '_, '_> {
    fn sheet(&mut self) -> &mut Sheet<'d> {
        self.sheet
    }
}

impl<'d, 'a> Layout<'d, '_, 'a> {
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
        self.text(word)
    }

    /// Items with commas between them.
    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        item: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Doc<'d> {
        let doc = self.listed(",", items, item);
        self.indent(doc)
    }

    /// `label=` or `label:`, or nothing for a component of a tuple that is in its place.
    pub(super) fn label(&mut self, position: Option<usize>, label: &Name, separator: &str) -> Doc<'d> {
        let in_place =
            label.starts_with(|c: char| c.is_ascii_digit()) && position.map(Name::position).as_ref() == Some(label);
        if in_place { self.nil() } else { self.text(label) + self.text(separator) }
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
