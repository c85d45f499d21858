//! The heap, the stack and the slots, with a copying collector.
//!
//! The collector copies what is live to a spare vector and back, so allocation goes over the same memory
//! again. While little is live, all of it stays in the processor's cache.

use std::ops::Range;

use super::code::LOCAL_SLOTS;
use super::word::{self, EVALUATED, MAX_NUMBER, MAX_SIZE, NOTHING, RECORD, Word};

/// The heap grows to this many words before it is first collected, and has at least as many free afterwards.
const NURSERY: usize = 64 << 10;
const MAX_WORDS: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Heap {
    pub(super) words: Vec<Word>,
    /// The first free word.
    pub(super) top: usize,
    pub(super) stack: Vec<Word>,
    /// How many words of the stack are in use.
    pub(super) height: usize,
    /// What [operands](super::code::Operand) read.
    pub(super) slots: Vec<Word>,
    /// The slots that hold definitions. The others are dead between blocks.
    roots: Vec<usize>,
    spare: Vec<Word>,
    /// How much work may be done before the next pause. The heap and the stack have at least this many words free.
    pub(super) credit: usize,
    /// Whether to collect at each pause.
    pub(super) tiny: bool,
}

impl Heap {
    pub(super) fn new(tiny: bool) -> Self {
        Self { slots: vec![0; LOCAL_SLOTS], tiny, ..Self::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Word>() * (self.words.len() + self.spare.len() + self.stack.len() + self.slots.len())
    }

    /// The header of a value.
    pub(super) fn header(&self, value: Word) -> Word {
        self.words.get(value as usize).copied().unwrap_or(value)
    }

    /// What a value stands for, if it is a thunk that has been evaluated.
    pub(super) fn resolve(&self, mut value: Word) -> Word {
        while word::kind(self.header(value)) == EVALUATED {
            value = self.words[value as usize + 1];
        }
        value
    }

    /// Where the words of an object are, without the header and a record's length.
    pub(super) fn extent(&self, value: Word) -> Range<usize> {
        let Some(&header) = self.words.get(value as usize) else { return 0..0 };
        let first = value as usize + 1;
        if word::kind(header) >= RECORD {
            return first + 1..first + 1 + word::number_in(self.words[first]);
        }
        first..first + word::size(header)
    }

    pub(super) fn fields(&self, value: Word) -> &[Word] {
        &self.words[self.extent(value)]
    }

    /// Adds an object. It never collects.
    pub(super) fn allocate(&mut self, object: &[Word]) -> Word {
        let (start, end) = (self.top, self.top + object.len());
        if end > self.words.len() {
            self.words.resize(end + 256, NOTHING);
        }
        self.words[start..end].copy_from_slice(object);
        self.top = end;
        self.credit = self.credit.saturating_sub(object.len());
        start as Word
    }

    pub(super) fn push(&mut self, word: Word) {
        match self.stack.get_mut(self.height) {
            Some(free) => *free = word,
            None => self.stack.push(word),
        }
        self.height += 1;
        self.credit = self.credit.saturating_sub(1);
    }

    pub(super) fn pop(&mut self) -> Word {
        self.height -= 1;
        self.stack[self.height]
    }

    /// A new slot, for use within one block.
    pub(super) fn scratch_slot(&mut self) -> usize {
        self.slots.push(NOTHING);
        self.slots.len() - 1
    }

    /// A new slot that keeps a value alive.
    pub(super) fn root_slot(&mut self, value: Word) -> usize {
        let slot = self.scratch_slot();
        self.slots[slot] = value;
        self.roots.push(slot);
        slot
    }

    /// Frees `wanted` words on the heap and on the stack, and grants them as credit.
    /// Gives the number of words that the collector went over, or `None` if `bytes` are too few.
    pub(super) fn make_room(&mut self, wanted: usize, bytes: usize) -> Option<usize> {
        if self.height + wanted > self.stack.len() {
            self.stack.resize(self.height + wanted, NOTHING);
        }
        // The spare vector may have to hold as much as the heap.
        let most = ((bytes / size_of::<Word>()).checked_sub(self.stack.len())? / 2).min(MAX_WORDS);
        let needed = self.top + wanted;
        let mut traced = 0;
        if needed > most || (needed > self.words.len() && needed > NURSERY) || (self.tiny && needed < NURSERY / 16) {
            self.collect();
            traced = self.top + self.height + self.roots.len();
            // With less to spare than this, the run would do little but collect.
            if self.top + wanted + traced / 4 > most {
                return None;
            }
            let free = if self.tiny { traced } else { NURSERY + 2 * traced };
            self.grow((self.top + wanted + free).min(most));
        } else if needed > self.words.len() {
            self.grow((2 * needed).min(most));
        }
        self.credit = wanted;
        (self.stack.len() <= MAX_NUMBER).then_some(traced)
    }

    fn grow(&mut self, length: usize) {
        if length > self.words.len() {
            self.words.reserve_exact(length - self.words.len());
            self.words.resize(length, NOTHING);
        }
    }

    fn collect(&mut self) {
        let (from, to) = (self.words.as_mut_slice(), &mut self.spare);
        to.clear();
        for word in &mut self.stack[..self.height] {
            *word = evacuate(from, to, *word);
        }
        for &slot in &self.roots {
            self.slots[slot] = evacuate(from, to, self.slots[slot]);
        }
        let mut scanned = 0;
        while let Some(&word) = to.get(scanned) {
            if word::is_address(word) {
                to[scanned] = evacuate(from, to, word);
            }
            scanned += 1;
        }
        self.top = to.len();
        from[..to.len()].copy_from_slice(to);
    }
}

/// Moves an object, and leaves its new address in place of its header. An evaluated thunk gives way to its value.
#[inline(always)]
fn evacuate(from: &mut [Word], to: &mut Vec<Word>, mut value: Word) -> Word {
    loop {
        let at = value as usize;
        let Some(&header) = from.get(at) else { return value };
        if word::is_address(header) {
            return header;
        }
        if word::kind(header) == EVALUATED {
            value = from[at + 1];
            continue;
        }
        let address = to.len() as Word;
        // A copy of a constant length needs no call.
        match word::size(header) {
            1 => to.extend_from_slice(&from[at..at + 2]),
            2 => to.extend_from_slice(&from[at..at + 3]),
            3 => to.extend_from_slice(&from[at..at + 4]),
            MAX_SIZE => to.extend_from_slice(&from[at..at + 2 + word::number_in(from[at + 1])]),
            size => to.extend_from_slice(&from[at..=at + size]),
        }
        from[at] = address;
        return address;
    }
}
