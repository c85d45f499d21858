//! Compiles one block, when the run first enters it. The terms inside it get blocks that are still empty.

use std::rc::Rc;

use tapl_core::binding::Sort;
use tapl_core::{Field, Fields, Limit, PatternForm, Term, TermForm};

use super::code::{ARGUMENTS, Block, CAPTURED, Fetch, MAX_ARITY, Operand, Source, Symbol};
use super::scope::{MAX_FLAT, Scope, jump};
use super::word::{self, FIRST_SYMBOL, FUNCTION, MAX_PAYLOAD, MAX_SIZE, NODE, NOTHING, RECORD, THUNK, Word};
use super::{Halt, Machine, Run};

/// What entering a block costs, besides its operands. It covers the frames that the run loop pushes.
const ENTRY_COST: usize = 6;

impl Machine<'_> {
    /// A thunk of a closed term.
    pub(super) fn load(&mut self, term: &Term) -> Run<Word> {
        let block = self.declare(Source { term: term.clone(), scope: Scope::Flat(Rc::new([])) }, 0)?;
        Ok(self.heap.allocate(&[word::header(THUNK, 1, block), NOTHING]))
    }

    pub(super) fn compile(&mut self, block: usize) -> Run<()> {
        let Source { term, scope } = self.code.sources[block].clone();
        let takes = self.code.blocks[block].takes;
        let (inherited, outer) = match scope {
            Scope::Flat(_) => (0, term.reach().of(Sort::Term).min(MAX_FLAT)),
            Scope::Chain(length) => (length, length),
        };
        let locals = (0..takes).rev().map(|argument| Operand::slot(ARGUMENTS + argument)).collect();
        let (cells, fetches, builds, pushes) = Default::default();
        let compiler = Compiler { machine: self, scope, inherited, outer, locals, cells, fetches, builds, pushes };
        let compiled = compiler.block(&term, takes)?;
        self.code.bytes += size_of::<Operand>() * compiled.cost;
        self.code.blocks[block] = compiled;
        Ok(())
    }

    /// Adds the empty blocks of a thunk, or of a function of this arity, and gives the first.
    fn declare(&mut self, source: Source, arity: usize) -> Run<usize> {
        let first = self.code.blocks.len();
        for takes in (arity.min(1)..=arity).rev() {
            self.code.blocks.push(Block { cost: usize::MAX, takes, ..Block::default() });
            self.code.sources.push(source.clone());
            self.code.bytes += size_of::<(Block, Source)>() * 2;
        }
        self.fit_payload(first + arity).map(|_| first)
    }

    fn intern(&mut self, symbol: Symbol) -> Run<usize> {
        let symbols = &mut self.code.symbols;
        let payload = *self.code.payloads.entry(symbol).or_insert_with_key(|symbol| {
            symbols.push(symbol.clone());
            FIRST_SYMBOL + symbols.len() - 1
        });
        self.fit_payload(payload)
    }

    fn fit_payload(&self, payload: usize) -> Run<usize> {
        if payload > MAX_PAYLOAD { Err(self.exceeded(Limit::Memory)) } else { Ok(payload) }
    }

    fn definition(&self, term: &Term) -> Run<Option<Term>> {
        let TermForm::Global(level, _) = term.form() else { return Ok(None) };
        match self.context.definitions().get(*level).and_then(|definition| definition.value.as_ref()) {
            Some(value) if !value.is_closed() => Err(Halt::Unsupported),
            value => Ok(value.cloned()),
        }
    }
}

struct Compiler<'m, 'a> {
    machine: &'m mut Machine<'a>,
    scope: Scope,
    /// How many cells the closure's chain has.
    inherited: usize,
    /// How many variables from outside the block a chain that it builds starts with.
    outer: usize,
    /// The arguments and the variables of `let`s, the innermost last.
    locals: Vec<Operand>,
    /// The cells that the block adds to the chain.
    cells: Vec<Operand>,
    fetches: Vec<Fetch>,
    builds: Vec<Operand>,
    pushes: Vec<Operand>,
}

impl Compiler<'_, '_> {
    /// Goes under `takes` abstractions, and then down the spine of applications and `let`s to the head.
    fn block(mut self, source: &Term, takes: usize) -> Run<Block> {
        let definition = self.machine.definition(source)?;
        let mut term = definition.as_ref().or(bodies(source).nth(takes)).ok_or(Halt::Unsupported)?;
        loop {
            term = match term.form() {
                TermForm::App(function, argument) => {
                    self.push(argument)?;
                    function
                }
                TermForm::Let(pattern, bound, body) if matches!(pattern.form(), PatternForm::Var(_)) => {
                    let bound = self.operand(bound)?;
                    self.locals.push(bound);
                    body
                }
                _ => break,
            };
        }
        let arguments = self.pushes.len();
        let head = self.head(term)?;
        Ok(Block {
            cost: ENTRY_COST + takes + self.builds.len() + self.pushes.len() + 32 * self.fetches.len(),
            takes,
            steps: (self.locals.len() + usize::from(definition.is_some())) as u64,
            is_primitive: self.pushes.len() > arguments,
            is_record: matches!(source.form(), TermForm::Record(_)),
            fetches: self.fetches.into(),
            builds: self.builds.into(),
            pushes: self.pushes.into(),
            head,
        })
    }

    /// What is evaluated next. A primitive pushes its other operands and its header, and evaluates its subject.
    fn head(&mut self, term: &Term) -> Run<Operand> {
        let (header, subject, others): (_, _, &[_]) = match term.form() {
            TermForm::If(guard, yes, no, _) => (word::IF, guard, &[no, yes]),
            TermForm::Succ(t) => (word::SUCC, t, &[]),
            TermForm::Pred(t) => (word::PRED, t, &[]),
            TermForm::IsZero(t) => (word::IS_ZERO, t, &[]),
            TermForm::TimesFloat(s, t) => (word::TIMES, s, &[t]),
            TermForm::Proj(t, selector) => {
                (word::header(NODE, 1, self.machine.intern(Symbol::Projection(selector.clone()))?), t, &[])
            }
            TermForm::Record(fields) => return self.record(fields),
            _ => return self.immediate(term)?.ok_or(Halt::Unsupported),
        };
        others.iter().try_for_each(|other| self.push(other))?;
        self.pushes.push(Operand::constant(header));
        self.operand(subject)
    }

    /// Under a weak strategy, a record is a primitive that evaluates its fields in turn.
    fn record(&mut self, fields: &Fields<Field>) -> Run<Operand> {
        let header = word::header(RECORD, MAX_SIZE, self.machine.intern(Symbol::Labels(fields.map(|_| ())))?);
        let mut words = vec![Operand::constant(word::number(fields.len()))];
        for field in fields.items() {
            words.push(if field.updatable.is_some() { Err(Halt::Unsupported) } else { self.operand(&field.term) }?);
        }
        let record = self.build(header, &words);
        let Some(&first) = words.get(1).filter(|_| self.machine.is_weak()) else { return Ok(record) };
        self.pushes.extend([record, Operand::constant(word::number(0)), Operand::constant(header)]);
        Ok(first)
    }

    fn push(&mut self, term: &Term) -> Run<()> {
        let operand = self.operand(term)?;
        self.pushes.push(operand);
        Ok(())
    }

    /// A term, unevaluated.
    fn operand(&mut self, term: &Term) -> Run<Operand> {
        self.immediate(term)?.map_or_else(|| self.closure(THUNK, term), Ok)
    }

    /// A term that needs no thunk of its own.
    fn immediate(&mut self, term: &Term) -> Run<Option<Operand>> {
        Ok(Some(match term.form() {
            TermForm::Var(index) => self.variable(*index).ok_or(Halt::Unsupported)?,
            TermForm::Abs(_, None, _) => self.closure(FUNCTION, term)?,
            TermForm::Bool(value) => Operand::constant(if *value { word::TRUE } else { word::FALSE }),
            TermForm::Nat(n) => self.boxed(word::NAT, *n),
            TermForm::Float(x) => self.boxed(word::FLOAT, x.0.to_bits()),
            TermForm::Global(level, _) if self.machine.definition(term)?.is_some() => self.global(*level, term)?,
            TermForm::Global(..) | TermForm::Free(_) | TermForm::String(_) => {
                Operand::constant(word::header(NODE, 0, self.machine.intern(Symbol::Atom(term.clone()))?))
            }
            _ => return Ok(None),
        }))
    }

    /// The one thunk of a definition.
    fn global(&mut self, level: usize, term: &Term) -> Run<Operand> {
        if let Some(known) = self.machine.code.globals.get(&level) {
            return Ok(*known);
        }
        let thunk = self.machine.load(term)?;
        let operand = Operand::slot(self.machine.heap.root_slot(thunk));
        self.machine.code.globals.insert(level, operand);
        Ok(operand)
    }

    fn closure(&mut self, kind: Word, term: &Term) -> Run<Operand> {
        let (scope, length, mut captured) = match self.machine.code.free.of(term) {
            Some(indices) => {
                let captured = indices.iter().map(|index| self.variable(*index)).collect::<Option<_>>();
                (Scope::Flat(indices), 0, captured.ok_or(Halt::Unsupported)?)
            }
            None => {
                let length = self.extend_chain();
                (Scope::Chain(length), length, vec![self.cell(length)])
            }
        };
        let block = match self.machine.code.entries.get(&(term.address(), length)) {
            Some(block) => *block,
            None => {
                let arity = bodies(term).skip(1).take(MAX_ARITY).count();
                let block = self.machine.declare(Source { term: term.clone(), scope }, arity)?;
                self.machine.code.entries.insert((term.address(), length), block);
                block
            }
        };
        if captured.is_empty() {
            if kind == FUNCTION {
                return Ok(Operand::constant(word::header(FUNCTION, 0, block)));
            }
            // A thunk needs a word for its value.
            captured.push(Operand::constant(NOTHING));
        }
        Ok(self.build(word::header(kind, captured.len(), block), &captured))
    }

    fn boxed(&mut self, header: Word, bits: u64) -> Operand {
        self.build(header, &word::boxed(header, bits).map(Operand::constant)[1..])
    }

    fn build(&mut self, header: Word, words: &[Operand]) -> Operand {
        let address = Operand::built(self.builds.len());
        self.builds.push(Operand::constant(header));
        self.builds.extend(words);
        address
    }

    /// A variable, or `None` if the closure does not hold it.
    fn variable(&mut self, index: usize) -> Option<Operand> {
        let Some(index) = index.checked_sub(self.locals.len()) else {
            return Some(self.locals[self.locals.len() - 1 - index]);
        };
        match &self.scope {
            Scope::Flat(indices) => Some(Operand::slot(CAPTURED + indices.binary_search(&index).ok()?)),
            Scope::Chain(length) => Some(self.fetch(length - index, false)),
        }
    }

    /// Gives each variable in scope a cell, and returns the length of the chain.
    fn extend_chain(&mut self) -> usize {
        let length = self.outer + self.locals.len();
        for position in self.inherited + self.cells.len() + 1..=length {
            let value = self.variable(length - position).unwrap_or(Operand::constant(NOTHING));
            let words = [value, self.cell(position - 1), self.cell(jump(position))];
            let cell = self.build(word::CELL, &words);
            self.cells.push(cell);
        }
        length
    }

    fn cell(&mut self, position: usize) -> Operand {
        match position.checked_sub(self.inherited + 1) {
            Some(added) => self.cells[added],
            None if position == 0 => Operand::constant(NOTHING),
            None => self.fetch(position, true),
        }
    }

    fn fetch(&mut self, position: usize, cell: bool) -> Operand {
        let slot = self.machine.heap.scratch_slot();
        self.fetches.push(Fetch { slot, length: self.inherited, position, cell });
        Operand::slot(slot)
    }
}

/// A term, its body if it is an abstraction, the body of that, and so on.
pub(super) fn bodies(term: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(term), |term| match term.form() {
        TermForm::Abs(_, None, body) => Some(body),
        _ => None,
    })
}
