//! Turns the machine's objects into terms, without evaluating anything.

use rustc_hash::FxHashMap;
use tapl_core::binding::Sort;
use tapl_core::internal::Budget;
use tapl_core::{Field, Float, Limit, Term, TermForm};

use super::code::{Source, Symbol};
use super::word::{self, FUNCTION, THUNK, Word};
use super::{Halt, Machine, Run};

enum Task {
    Visit(Word),
    /// Make this object's term of so many last results.
    Finish(Word, usize),
}

impl Machine<'_> {
    /// The term that a value stands for: a closure is its source with its variables substituted.
    /// An object that is shared gives a term that is shared.
    pub(super) fn read_back(&self, root: Word) -> Run<Term> {
        let room = self.limits.get(Limit::Memory).saturating_sub(self.heap.bytes() as u64);
        let mut budget =
            Budget::stepping(&self.limits.clone().with(Limit::Fuel, self.allowance()).with(Limit::Memory, room));
        // An object has no term yet while its parts are being read.
        let mut terms: FxHashMap<Word, Option<Term>> = FxHashMap::default();
        let (mut tasks, mut results) = (vec![Task::Visit(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            budget.step().map_err(|error| error.limit().map_or(error.into(), |limit| self.exceeded(limit)))?;
            match task {
                Task::Visit(value) => {
                    let value = self.heap.resolve(value);
                    if let Some(known) = terms.get(&value) {
                        // Only a definition that refers to itself makes a cycle.
                        results.push(known.clone().ok_or(Halt::Unsupported)?);
                    } else if let Some(constant) = self.constant(value) {
                        results.push(constant);
                    } else {
                        let parts = self.parts(value).ok_or(Halt::Unsupported)?;
                        terms.insert(value, None);
                        tasks.push(Task::Finish(value, parts.len()));
                        tasks.extend(parts.into_iter().rev().map(Task::Visit));
                    }
                }
                Task::Finish(value, parts) => {
                    let (header, parts) = (self.heap.header(value), results.drain(results.len() - parts..));
                    let term = match self.source(header) {
                        Some(source) => {
                            let images: FxHashMap<_, _> = free_indices(source).zip(parts).collect();
                            source.term.substitute_with(|index| images.get(&index).cloned())
                        }
                        None => self.assemble(header, parts)?,
                    };
                    terms.insert(value, Some(term.clone()));
                    results.push(term);
                }
            }
        }
        results.pop().ok_or(Halt::Unsupported)
    }

    fn source(&self, header: Word) -> Option<&Source> {
        matches!(word::kind(header), FUNCTION | THUNK).then(|| &self.code.sources[word::payload(header)])
    }

    /// The values of a closure's free variables, or the children of any other object.
    fn parts(&self, value: Word) -> Option<Vec<Word>> {
        let fields = self.heap.fields(value);
        let Some(source) = self.source(self.heap.header(value)) else { return Some(fields.to_vec()) };
        free_indices(source).map(|index| source.scope.look_up(&self.heap.words, fields, index)).collect()
    }

    /// The term of a constant or a free variable.
    pub(super) fn constant(&self, value: Word) -> Option<Term> {
        let bits = || word::unboxed(self.heap.fields(value));
        match self.heap.header(value) {
            word::TRUE => Some(Term::bool(true)),
            word::FALSE => Some(Term::bool(false)),
            word::NAT => Some(Term::nat(bits())),
            word::FLOAT => Some(TermForm::Float(Float(f64::from_bits(bits()))).into()),
            header => match self.code.symbol(header) {
                Some(Symbol::Atom(atom)) if word::kind(header) == word::NODE => Some(atom.clone()),
                _ => None,
            },
        }
    }

    /// The term of a record or a stuck elimination, from those of its children.
    pub(super) fn assemble(&self, header: Word, mut children: impl Iterator<Item = Term>) -> Run<Term> {
        let mut child = || children.next().ok_or(Halt::Unsupported);
        Ok(match (header, self.code.symbol(header)) {
            (word::APP, _) => Term::app(child()?, child()?),
            (word::IF, _) => Term::if_then_else(child()?, child()?, child()?),
            (word::SUCC, _) => Term::succ(child()?),
            (word::PRED, _) => Term::pred(child()?),
            (word::IS_ZERO, _) => Term::iszero(child()?),
            (word::TIMES, _) => TermForm::TimesFloat(child()?, child()?).into(),
            (_, Some(Symbol::Projection(selector))) => TermForm::Proj(child()?, selector.clone()).into(),
            (_, Some(Symbol::Labels(labels))) => {
                TermForm::Record(labels.clone().try_map(|_, ()| child().map(Field::from))?).into()
            }
            _ => return Err(Halt::Unsupported),
        })
    }
}

fn free_indices(source: &Source) -> impl Iterator<Item = usize> {
    source.term.free_variables(Sort::Term).into_iter()
}
