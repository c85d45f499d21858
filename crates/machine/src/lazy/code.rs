//! Compiled code. There are no instructions to dispatch on: a block is a template that is filled in from slots.

use rustc_hash::FxHashMap;
use tapl_core::{Fields, Selector, Term};

use super::scope::{FreeVariables, MAX_FLAT, Scope};
use super::word::{self, FIRST_SYMBOL, Word};

/// The most arguments that one block takes.
pub(super) const MAX_ARITY: usize = 8;

/// The slot that always holds 0.
const ZERO: usize = 0;
/// The slot with the address of the first word that the running block builds.
pub(super) const BUILT: usize = 1;
/// The first slot of the running closure's words.
pub(super) const CAPTURED: usize = 2;
/// The first slot of the arguments. They are in the stack's order, the last one first.
pub(super) const ARGUMENTS: usize = CAPTURED + MAX_FLAT;
/// The slots after these hold definitions, and what has been fetched from chains.
pub(super) const LOCAL_SLOTS: usize = ARGUMENTS + MAX_ARITY;

/// The word in a slot, plus an offset. This gives variables, constants and new objects without a branch.
#[derive(Clone, Copy, Default)]
pub(super) struct Operand {
    slot: u32,
    offset: Word,
}

impl Operand {
    pub(super) fn slot(slot: usize) -> Self {
        Self { slot: slot as u32, offset: 0 }
    }

    pub(super) fn constant(word: Word) -> Self {
        Self { slot: ZERO as u32, offset: word }
    }

    /// The address of an object that starts so far into what the block builds.
    pub(super) fn built(offset: usize) -> Self {
        Self { slot: BUILT as u32, offset: offset as Word }
    }

    #[inline(always)]
    pub(super) fn read(self, slots: &[Word]) -> Word {
        slots[self.slot as usize].wrapping_add(self.offset)
    }
}

/// Loads a slot from the running closure's chain.
pub(super) struct Fetch {
    pub(super) slot: usize,
    /// The length of the chain.
    pub(super) length: usize,
    pub(super) position: usize,
    /// Whether it is the cell that is wanted, and not the value in it.
    pub(super) cell: bool,
}

/// What a thunk does when it is forced, or a function when it is applied.
///
/// For `λx. λy. f (g x) y`: take two arguments, build the thunk of `g x`, push `y` and the thunk, go on with `f`.
#[derive(Default)]
pub(super) struct Block {
    /// Its charge in work, which is more than the words that it builds and pushes. Until it is compiled, `usize::MAX`.
    pub(super) cost: usize,
    /// How many arguments it takes. The blocks of a function for one fewer, two fewer and so on come next.
    pub(super) takes: usize,
    /// The steps of evaluation that it stands for.
    pub(super) steps: u64,
    pub(super) fetches: Box<[Fetch]>,
    pub(super) builds: Box<[Operand]>,
    pub(super) pushes: Box<[Operand]>,
    /// Whether the pushes end with the frame of a primitive, which waits for the head's value.
    pub(super) is_primitive: bool,
    pub(super) is_record: bool,
    pub(super) head: Operand,
}

/// The term that a block is compiled from, and that its closures are read back as.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) term: Term,
    pub(super) scope: Scope,
}

/// What the payload of a node or record stands for. Equal symbols have the same payload.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// A free variable or a string.
    Atom(Term),
    Projection(Selector),
    Labels(Fields<()>),
}

/// The code of one run. It grows as the run reaches new terms.
#[derive(Default)]
pub(super) struct Code {
    pub(super) blocks: Vec<Block>,
    pub(super) sources: Vec<Source>,
    pub(super) symbols: Vec<Symbol>,
    pub(super) payloads: FxHashMap<Symbol, usize>,
    /// The first block of a term, by its address and the length of its chain.
    pub(super) entries: FxHashMap<(usize, usize), usize>,
    /// The definitions that the code refers to, by level.
    pub(super) globals: FxHashMap<usize, Operand>,
    pub(super) free: FreeVariables,
    /// About how much memory all this takes.
    pub(super) bytes: usize,
}

impl Code {
    pub(super) fn symbol(&self, header: Word) -> Option<&Symbol> {
        self.symbols.get(word::payload(header).checked_sub(FIRST_SYMBOL)?)
    }

    /// How many abstractions a function's block goes under.
    pub(super) fn arity(&self, header: Word) -> usize {
        self.blocks[word::payload(header)].takes
    }
}
