//! The run loop: evaluation to weak head normal form.
//!
//! The stack holds frames, each with the arguments that wait for a function on top of it. A frame ends
//! with a link, which holds its sort and the base of the arguments below.

use tapl_core::Limit;

use super::code::{ARGUMENTS, BUILT, Block, CAPTURED, Fetch, LOCAL_SLOTS, Operand};
use super::heap::Heap;
use super::scope::find_cell;
use super::word::{self, APP, EVALUATED, FUNCTION, HOLE, NOTHING, THUNK, Word};
use super::{Machine, Run};

/// `[thunk, link]`: the value replaces the thunk.
const UPDATE: Word = 0;
/// `[link]`: the value goes to the caller of [`Machine::apply`].
const STOP: Word = 1;
/// `[operands..., header, link]`: the value is the subject of a primitive.
pub(super) const PRIMITIVE: Word = 2;
/// `[thunk, steps, steps, steps, link]`: by name, the value replaces the thunk if it took no step, for then
/// they are the same term. So a record that is a value is gone through once, however often it is shared.
const UNCHANGED: Word = 3;

/// How many words [`copy`] reads at once. The credit for a block ensures that the heap and the stack go on so far.
const OVERRUN: usize = 4;

/// Why the inner loop has stopped.
enum Exit {
    /// A value has reached a frame other than an update.
    Value,
    /// The credit does not cover this block.
    Block(usize),
    /// The credit does not cover building so many words.
    Words(usize),
    /// A thunk needs its own value.
    Cycle,
}

impl Machine<'_> {
    /// Evaluates a value that may be a thunk. Only what is on the stack survives this.
    #[inline(always)]
    pub(super) fn force(&mut self, value: Word) -> Run<Word> {
        match word::kind(self.heap.header(value)) {
            THUNK | EVALUATED => self.apply(value, 0, 0),
            _ => Ok(value),
        }
    }

    /// Evaluates a function applied to the variables of `count` levels from `level` on.
    #[inline(always)]
    pub(super) fn apply(&mut self, mut value: Word, level: usize, count: usize) -> Run<Word> {
        self.push_link(STOP);
        (level..level + count).rev().for_each(|level| self.heap.push(word::number(level)));
        loop {
            let exit = self.run_blocks(&mut value);
            if matches!(exit, Exit::Value) && word::kind(self.heap.stack[self.base - 1]) == STOP {
                self.base = word::number_in(self.heap.pop());
                return Ok(value);
            }
            value = self.resume(&exit, value)?;
        }
    }

    pub(super) fn push_link(&mut self, sort: Word) {
        self.heap.push(word::tagged(sort, self.base));
        self.base = self.heap.height;
    }

    /// Does what the inner loop has stopped for, and gives what it goes on with.
    #[inline(never)]
    fn resume(&mut self, exit: &Exit, value: Word) -> Run<Word> {
        let wanted = match *exit {
            Exit::Value => return self.leave_frame(value),
            Exit::Cycle => return Err(self.exceeded(Limit::Fuel)),
            Exit::Words(words) => words,
            Exit::Block(block) => {
                if self.code.blocks[block].cost == usize::MAX {
                    self.compile(block)?;
                }
                self.code.blocks[block].cost
            }
        };
        self.heap.push(value);
        if wanted > self.heap.credit {
            self.pause(wanted)?;
        }
        Ok(self.heap.pop())
    }

    fn leave_frame(&mut self, value: Word) -> Run<Word> {
        let link = self.heap.pop();
        self.base = word::number_in(link);
        if word::kind(link) == PRIMITIVE {
            return self.primitive(value);
        }
        self.heap.height -= 4;
        let frame = &self.heap.stack[self.heap.height..][..4];
        if word::unboxed(&frame[1..]) == self.steps {
            overwrite(&mut self.heap.words, frame[0], EVALUATED, value);
        }
        Ok(value)
    }

    /// The inner loop. It works on local copies of the machine's state, which can then stay in registers.
    #[inline(always)]
    fn run_blocks(&mut self, current: &mut Word) -> Exit {
        let (mut top, mut height, mut credit) = (self.heap.top, self.heap.height, self.heap.credit);
        let Heap { words, stack, slots, .. } = &mut self.heap;
        let (words, stack, slots) = (words.as_mut_slice(), stack.as_mut_slice(), slots.as_mut_slice());
        let (mut value, mut base, blocks) = (*current, self.base, self.code.blocks.as_slice());
        assert!(slots.len() >= LOCAL_SLOTS);
        let exit = loop {
            let header = words.get(value as usize).copied().unwrap_or(value);
            let (kind, mut id) = (word::kind(header), word::payload(header));
            let mut block: &Block;
            if kind == FUNCTION && height > base {
                block = &blocks[id];
                if block.takes > height - base {
                    id += block.takes - (height - base);
                    block = &blocks[id];
                }
                if block.cost > credit {
                    break Exit::Block(id);
                }
                copy(slots, CAPTURED, words, value as usize + 1, word::size(header));
                height -= block.takes;
                copy(slots, ARGUMENTS, stack, height, block.takes);
            } else if kind == THUNK {
                block = &blocks[id];
                if block.cost > credit {
                    break Exit::Block(id);
                }
                copy(slots, CAPTURED, words, value as usize + 1, word::size(header));
                if !self.shares {
                    if block.is_record {
                        stack[height..height + 4].copy_from_slice(&word::boxed(value, self.steps));
                        stack[height + 4] = word::tagged(UNCHANGED, base);
                        height += 5;
                        base = height;
                    }
                } else if height == base && word::kind(stack[base - 1]) == UPDATE {
                    // A tail call: this thunk has the value of the one that is being evaluated.
                    overwrite(words, value, EVALUATED, stack[base - 2]);
                } else {
                    overwrite(words, value, HOLE, NOTHING);
                    stack[height..height + 2].copy_from_slice(&[value, word::tagged(UPDATE, base)]);
                    height += 2;
                    base = height;
                }
            } else if kind == EVALUATED {
                value = words[value as usize + 1];
                continue;
            } else if kind == HOLE {
                break Exit::Cycle;
            } else {
                if 3 * (height - base) > credit {
                    break Exit::Words(3 * (height - base));
                }
                while height > base {
                    height -= 1;
                    words[top..top + 3].copy_from_slice(&[APP, value, stack[height]]);
                    value = top as Word;
                    top += 3;
                    credit -= 3;
                }
                let link = stack[base - 1];
                if word::kind(link) != UPDATE {
                    break Exit::Value;
                }
                height -= 2;
                base = word::number_in(link);
                overwrite(words, stack[height], EVALUATED, value);
                continue;
            }
            credit -= block.cost;
            self.steps += block.steps;
            if !block.fetches.is_empty() {
                fetch(&block.fetches, words, slots);
            }
            slots[BUILT] = top as Word;
            top = fill(words, top, &block.builds, slots);
            height = fill(stack, height, &block.pushes, slots);
            if block.is_primitive {
                stack[height] = word::tagged(PRIMITIVE, base);
                height += 1;
                base = height;
            }
            value = block.head.read(slots);
        };
        (self.heap.top, self.heap.height, self.heap.credit) = (top, height, credit);
        (*current, self.base) = (value, base);
        exit
    }
}

/// Writes operands from `start` on, and gives the index after them.
#[inline(always)]
fn fill(to: &mut [Word], start: usize, operands: &[Operand], slots: &[Word]) -> usize {
    let end = start + operands.len();
    for (word, operand) in to[start..end].iter_mut().zip(operands) {
        *word = operand.read(slots);
    }
    end
}

/// Copies `count` words into slots. The usual few go at once, along with whatever follows them.
#[inline(always)]
fn copy(slots: &mut [Word], first: usize, from: &[Word], start: usize, count: usize) {
    if count == 1 {
        slots[first] = from[start];
    } else if count > 1 {
        slots[first..first + OVERRUN].copy_from_slice(&from[start..start + OVERRUN]);
        if count > OVERRUN {
            copy_many(&mut slots[first..first + count], &from[start..start + count]);
        }
    }
}

#[cold]
#[inline(never)]
fn copy_many(to: &mut [Word], from: &[Word]) {
    to.copy_from_slice(from);
}

#[inline(always)]
fn overwrite(words: &mut [Word], thunk: Word, kind: Word, contents: Word) {
    words[thunk as usize..thunk as usize + 2].copy_from_slice(&[word::header(kind, 1, 0), contents]);
}

#[cold]
fn fetch(fetches: &[Fetch], words: &[Word], slots: &mut [Word]) {
    for fetch in fetches {
        let cell = find_cell(words, slots[CAPTURED], fetch.length, fetch.position);
        slots[fetch.slot] = if fetch.cell { cell } else { words[cell as usize + 1] };
    }
}
