//! The instructions.
//!
//! They work on the registers of a frame, which is a window on the machine's stack:
//!
//! ```text
//! | link | receiver | arguments ... | variables and temporaries ... |
//! ```
//!
//! The frame of a call starts at the caller's first free register, where the result replaces the link.

use std::cell::Cell;

use super::ir::Site;
use super::value::{Key, Shape, Tag, Value};

/// A register of the current frame.
pub(super) type Reg = u32;
/// A position in the code.
pub(super) type Pc = u32;

/// Where to return to: the size of the caller's part of the stack, and its next instruction.
pub(super) const LINK: Reg = 0;
pub(super) const RECEIVER: Reg = 1;
/// How many arguments a call copies into the frame by itself. Any others are there already.
pub(super) const PASSED: usize = 3;
/// The registers that every call fills.
pub(super) const HEAD: usize = 2 + PASSED;
/// While no frame has more registers than this, the run loop needs no check of their bounds.
pub(super) const WINDOW: usize = 256;

/// An inline cache: the last shape that an instruction met, and its answer to the instruction's key.
#[derive(Debug)]
pub(super) struct Cache {
    pub(super) shape: Cell<Shape>,
    pub(super) answer: Cell<u32>,
}

impl Cache {
    pub(super) fn new() -> Self {
        Self { shape: Cell::new(Shape::NONE), answer: Cell::new(0) }
    }
}

/// One instruction. It reads all its operands before it writes `to`. A test goes on if it holds, and otherwise jumps.
#[derive(Debug)]
#[rustfmt::skip]
pub(super) enum Instr {
    Move { to: Reg, from: Reg },
    Immediate { to: Reg, value: Value },
    /// Loads a constant that lives in the heap.
    Constant { to: Reg, index: u32 },
    Slot { to: Reg, from: Reg, slot: u32 },
    Open { to: Reg, from: Reg, tag: Tag, slot: u32, site: Site },
    Select { to: Reg, from: Reg, key: Key, cache: Cache },
    /// A `Slot`, then an `Open` or a `Select` of what it loads: the commonest uses of a captured variable.
    SlotOpen { to: Reg, from: Reg, outer: u32, tag: Tag, slot: u32, site: Site },
    SlotSelect { to: Reg, from: Reg, outer: u32, key: Key, cache: Cache },
    Replace { to: Reg, from: Reg, with: Reg, key: Key, cache: Cache },
    Build1 { to: Reg, shape: Shape, slots: [Reg; 1] },
    Build2 { to: Reg, shape: Shape, slots: [Reg; 2] },
    Build3 { to: Reg, shape: Shape, slots: [Reg; 3] },
    Build4 { to: Reg, shape: Shape, slots: [Reg; 4] },
    /// Builds an object from consecutive registers.
    Build { to: Reg, shape: Shape, first: Reg, count: u32 },
    Succ { to: Reg, from: Reg, site: Site },
    Pred { to: Reg, from: Reg },
    Add { to: Reg, left: Reg, right: Reg, site: Site },
    Subtract { to: Reg, left: Reg, right: Reg },
    Combine { to: Reg, left: Reg, right: Reg, site: Site, by: fn(u64, u64) -> Option<u64> },
    Times { to: Reg, left: Reg, right: Reg },
    Write { cell: Reg, from: Reg },
    Ask { to: Reg, from: Reg },

    Jump { target: Pc },
    IfTrue { from: Reg, otherwise: Pc },
    IfZero { from: Reg, otherwise: Pc },
    IfTag { from: Reg, yes: Tag, no: Tag, otherwise: Pc },
    IfHas { from: Reg, tag: Tag, otherwise: Pc },
    IfSame { from: Reg, value: Value, otherwise: Pc },
    IfEqual { left: Reg, right: Reg, otherwise: Pc },
    /// Whether `left < right + slack`.
    IfLess { left: Reg, right: Reg, slack: u32, otherwise: Pc },
    /// Tests the tag, and loads the first slot.
    Match { to: Reg, from: Reg, tag: Tag, otherwise: Pc },
    /// Goes to one of the jumps that follow it.
    Switch { from: Reg, key: Key, cache: Cache },

    /// Calls, with the new frame at `base`. The key of a call is in [`Code::keys`].
    Call { base: Reg, receiver: Reg, arguments: [Reg; PASSED], cache: Cache },
    /// Calls a receiver that has no slots and is known. `entry` is 0 until the first call.
    CallKnown { base: Reg, shape: Shape, arguments: [Reg; PASSED], entry: Cell<Pc> },
    /// A method's call of itself.
    CallSelf { base: Reg, arguments: [Reg; PASSED], entry: Pc },
    TailCall { receiver: Reg, arguments: [Reg; PASSED], cache: Cache },
    TailCallKnown { shape: Shape, arguments: [Reg; PASSED], entry: Cell<Pc> },
    /// A method's tail call of itself.
    Loop { arguments: [Reg; PASSED], entry: Pc },
    Return { from: Reg },
    ReturnImmediate { value: Value },

    /// Sets a handler, which gets in `to` what the exception carries.
    Try { to: Reg, catches_error: bool, handler: Pc },
    EndTry,
    Throw { from: Option<Reg> },
    /// Puts in `to` the rest of the run, which takes a value there and goes on at `resume`.
    Capture { to: Reg, resume: Pc },
    Resume { from: Reg, frame: Reg },
    Fail { from: Reg, site: Site },
    /// Charges for a long run of instructions between calls.
    Tick,
    /// The lowest frame on the stack returns here, to position 0. That ends the run, unless a captured one lies below.
    Halt,
}

impl Instr {
    /// Where the object is that it looks into: in a register, or in a slot of what the register holds.
    pub(super) fn subject(&self) -> Option<(Reg, Option<u32>)> {
        use Instr::*;
        match *self {
            Open { from, .. } | Select { from, .. } | Replace { from, .. } | Write { cell: from, .. } => {
                Some((from, None))
            }
            IfTag { from, .. } | IfHas { from, .. } | Match { from, .. } | Switch { from, .. } => Some((from, None)),
            SlotOpen { from, outer, .. } | SlotSelect { from, outer, .. } => Some((from, Some(outer))),
            _ => None,
        }
    }
}

/// All that has been compiled.
#[derive(Debug)]
pub(super) struct Code {
    pub(super) instrs: Vec<Instr>,
    /// The key of the call at each position, which it needs only when its cache misses.
    pub(super) keys: Vec<Key>,
    /// The registers of the largest frame. The stack has room for that many from the current frame on.
    pub(super) frame: usize,
}

impl Code {
    pub(super) fn new() -> Self {
        let mut instrs = Vec::with_capacity(16);
        instrs.push(Instr::Halt);
        Self { instrs, keys: Vec::new(), frame: HEAD }
    }

    pub(super) fn here(&self) -> Pc {
        self.instrs.len() as Pc
    }

    /// Points the jump at `from` to the next instruction that will be added.
    pub(super) fn land(&mut self, from: Pc) {
        use Instr::*;
        let here = self.here();
        match &mut self.instrs[from as usize] {
            Jump { target } | Try { handler: target, .. } | Capture { resume: target, .. } => *target = here,
            IfTrue { otherwise, .. }
            | IfZero { otherwise, .. }
            | IfTag { otherwise, .. }
            | Match { otherwise, .. }
            | IfHas { otherwise, .. }
            | IfSame { otherwise, .. }
            | IfEqual { otherwise, .. }
            | IfLess { otherwise, .. } => {
                *otherwise = here;
            }
            _ => {}
        }
    }
}
