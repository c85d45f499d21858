//! The 32-bit words of the heap and the stack.
//!
//! ```text
//! address   0 | index of an object's header: 31
//! header    1 | payload: 23 | size: 5 | kind: 3
//! number    1 | number: 28            | kind: 3
//! ```
//!
//! An object is a header and `size` words. One with no words is not allocated: its header stands for it.
//! Only an address has its top bit clear, so the collector needs to know no layout but the size.

pub(super) type Word = u32;

const IMMEDIATE: Word = 1 << 31;

/// The most words that follow a header. A record says that it has this many, and holds its true length.
pub(super) const MAX_SIZE: usize = 31;
pub(super) const MAX_PAYLOAD: usize = (1 << 23) - 1;
pub(super) const MAX_NUMBER: usize = (1 << 28) - 1;

/// `[header, captured...]`: an abstraction. The payload is its block.
pub(super) const FUNCTION: Word = 0;
/// `[header, captured...]`: a term not yet evaluated. The payload is its block.
pub(super) const THUNK: Word = 1;
/// `[header, value]`: a thunk that has been evaluated.
pub(super) const EVALUATED: Word = 2;
/// `[header, nothing]`: a thunk that is being evaluated.
pub(super) const HOLE: Word = 3;
/// A number. As a value, it is the variable of the λ at that de Bruijn level.
pub(super) const NUMBER: Word = 4;
/// `[header, children...]`: a constant or a stuck elimination. The payload tells which.
pub(super) const NODE: Word = 5;
/// `[header, length, fields...]`. The payload stands for the labels.
pub(super) const RECORD: Word = 6;
/// A record whose evaluation stopped at a field that is stuck.
pub(super) const STUCK_RECORD: Word = 7;

pub(super) const NOTHING: Word = number(0);
pub(super) const FALSE: Word = header(NODE, 0, 0);
pub(super) const TRUE: Word = header(NODE, 0, 1);
/// A numeral and a float hold their 64 bits in three numbers.
pub(super) const NAT: Word = header(NODE, 3, 2);
pub(super) const FLOAT: Word = header(NODE, 3, 3);
pub(super) const APP: Word = header(NODE, 2, 4);
pub(super) const IF: Word = header(NODE, 3, 5);
pub(super) const SUCC: Word = header(NODE, 1, 6);
pub(super) const PRED: Word = header(NODE, 1, 7);
pub(super) const IS_ZERO: Word = header(NODE, 1, 8);
pub(super) const TIMES: Word = header(NODE, 2, 9);
/// `[header, value, previous, jump]`: one cell of a [chain](super::scope::Scope::Chain).
pub(super) const CELL: Word = header(NODE, 3, 10);
/// The payloads from here on stand for [`Symbol`](super::code::Symbol)s.
pub(super) const FIRST_SYMBOL: usize = 11;

pub(super) const fn header(kind: Word, size: usize, payload: usize) -> Word {
    IMMEDIATE | (payload as Word) << 8 | (size as Word) << 3 | kind
}

pub(super) const fn number(n: usize) -> Word {
    tagged(NUMBER, n)
}

/// A number with three bits of the caller's in place of the kind.
pub(super) const fn tagged(tag: Word, n: usize) -> Word {
    IMMEDIATE | (n as Word) << 3 | tag
}

pub(super) const fn is_address(word: Word) -> bool {
    word & IMMEDIATE == 0
}

pub(super) const fn kind(word: Word) -> Word {
    word & 7
}

pub(super) const fn size(header: Word) -> usize {
    (header >> 3) as usize & MAX_SIZE
}

pub(super) const fn payload(header: Word) -> usize {
    (header >> 8) as usize & MAX_PAYLOAD
}

pub(super) const fn number_in(word: Word) -> usize {
    (word >> 3) as usize & MAX_NUMBER
}

/// 64 bits as three numbers after a header.
pub(super) fn boxed(header: Word, bits: u64) -> [Word; 4] {
    let part = |shift: u32| number((bits >> shift) as usize & MAX_NUMBER);
    [header, part(56), part(28), part(0)]
}

/// The bits that [`boxed`] put in these numbers.
pub(super) fn unboxed(numbers: &[Word]) -> u64 {
    numbers.iter().fold(0, |bits, &word| bits << 28 | number_in(word) as u64)
}
