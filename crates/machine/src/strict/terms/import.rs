//! Bringing closed values and the cells of the old store into the heap, as far as the run looks into them.
//!
//! So a command that adds to a long list, or takes its head, costs the same however long the list is.

use tapl_core::{Result, Term, TermForm};

use super::Program;
use super::lower::Lowerer;
use super::scope::{Captures, Scope};
use super::shapes::{Kind, Meaning};
use crate::strict::{Expr, Machine, Shape, Tag, Value};

/// How many nodes of a value are built at once.
const QUOTA: usize = 16;

impl Lowerer<'_, '_> {
    /// Builds the top of a closed value ahead of the run, with stand-ins for the rest.
    pub(super) fn import(&mut self, term: &Term) -> Result<Expr> {
        let is_root = self.quota.is_none();
        if let Some(value) = self.program.imported(self.machine, term, is_root) {
            return Ok(Expr::constant(value));
        }
        let quota = self.quota.unwrap_or(QUOTA);
        self.quota = Some(quota.saturating_sub(1));
        let expr = if quota == 0 && !matches!(term.form(), TermForm::Float(_)) {
            Expr::constant(Value::bare(self.unique(Tag::DEFERRED, 0, Kind::Deferred, term)))
        } else {
            self.compound(term)?
        };
        self.quota = self.quota.filter(|_| !is_root);
        if let Some(value) = expr.as_constant() {
            let heap = &mut self.machine.heap;
            let pin = heap.pin(value);
            self.program.constants.insert(term.address(), (term.clone(), pin));
            for (slot, part) in heap.slots(value).iter().enumerate() {
                if heap.tag(*part) == Some(Tag::DEFERRED) {
                    self.program.holders.entry(part.shape()).or_default().push((pin, slot));
                }
            }
        }
        Ok(expr)
    }

    /// A cell of the old store. Its contents are imported when it is first used.
    pub(super) fn stored(&mut self, term: &Term, location: usize) -> Expr {
        if location >= self.program.context.store().len() {
            return Expr::stuck();
        }
        if !self.program.locations.contains_key(&location) {
            let shape = self.unique(Tag::UNLOADED, 1, Kind::Stored(location), term);
            let cell = self.machine.heap.allocate(shape, &[Value::UNIT]);
            self.program.locations.insert(location, self.machine.heap.pin(cell));
        }
        Expr::constant(self.machine.heap.pins[self.program.locations[&location] as usize])
    }

    /// A shape for one object, which reads back as this term.
    fn unique(&mut self, tag: Tag, size: usize, kind: Kind, term: &Term) -> Shape {
        let shape = self.machine.shape(tag, size);
        let meaning = Meaning { kind, template: term.clone(), captures: Captures::default() };
        self.program.tables.meanings.insert(shape, meaning);
        shape
    }
}

impl Program<'_> {
    /// The value that has been built for a term. If `in_full`, a stand-in will not do.
    fn imported(&self, machine: &Machine, term: &Term, in_full: bool) -> Option<Value> {
        let value = machine.heap.pins[self.constants.get(&term.address())?.1 as usize];
        (!in_full || machine.heap.tag(value) != Some(Tag::DEFERRED)).then_some(value)
    }

    /// The data for a stand-in, which takes its place in the value around it, or the contents of a cell of the old store.
    pub(super) fn expand(&mut self, machine: &mut Machine, subject: Value) -> Result<Option<Value>> {
        let Some(Meaning { kind, template, .. }) = self.tables.meanings.get(&subject.shape()) else { return Ok(None) };
        if let Kind::Stored(location) = *kind {
            let Some(term) = self.context.store().get(location) else { return Ok(None) };
            let contents = self.constant(machine, term)?;
            self.loaded.extend(contents.map(|it| (location, self.locations[&location], machine.heap.pin(it))));
            return Ok(contents);
        }
        let data = match self.imported(machine, template, true) {
            None => self.constant(machine, &template.clone())?,
            built => built,
        };
        let Some(data) = data else { return Ok(None) };
        for (holder, slot) in self.holders.remove(&subject.shape()).unwrap_or_default() {
            machine.heap.write(machine.heap.pins[holder as usize].address() + slot, data);
        }
        Ok(Some(data))
    }

    fn constant(&mut self, machine: &mut Machine, term: &Term) -> Result<Option<Value>> {
        let expr = Lowerer::new(self, machine, Scope::default()).term(term)?;
        Ok(expr.as_constant().filter(|_| term.is_settled()))
    }
}
