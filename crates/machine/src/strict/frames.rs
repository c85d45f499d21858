//! Capturing the stack, and going back to it.
//!
//! A capture moves each frame to the heap, where it never changes and so can be shared:
//!
//! ```text
//! | the frame below | where to go on | its registers ... | its handlers ... |
//! ```
//!
//! The stack keeps only the current frame. When that returns or throws, the one below is copied back. So a frame is moved
//! once however often it is captured, and a capture costs no more in a deep recursion than in a loop.

use tapl_core::Result;

use super::code::{LINK, Pc, Reg};
use super::machine::{Handler, Machine};
use super::value::{Tag, Value};

/// A register and a position in the code, as a number. A link has this form too.
fn place(register: Reg, pc: Pc) -> Value {
    Value(u64::from(register) << 32 | u64::from(pc))
}

fn parts(place: Value) -> (Reg, Pc) {
    ((place.0 >> 32) as Reg, place.0 as Pc)
}

impl Machine {
    /// Puts in `to` the rest of the run: that which takes a value in `to`, and goes on at `resume`.
    pub(super) fn capture(&mut self, to: Reg, resume: Pc) -> Result<()> {
        // Each frame's start and where it goes on, from the current one down.
        let mut frames = vec![(self.frame, place(to, resume))];
        while let Some(&(start, _)) = frames.last().filter(|(start, _)| *start > 0) {
            frames.push((start - parts(self.stack[start]).0 as usize, self.stack[start]));
        }
        let need = self.frame + to as usize + 2 * frames.len() + self.handlers.len();
        self.spend(need as u64 / 4)?;
        if self.heap.top + need > self.heap.words.len() {
            self.collect(need)?;
        }
        let (mut handlers, mut frame, mut slots) = (self.handlers.iter().peekable(), self.below, Vec::new());
        for (start, next) in frames.into_iter().rev() {
            self.below = frame;
            slots.clear();
            slots.extend([frame, next].iter().chain(&self.stack[start..][..parts(next).0 as usize]));
            while let Some(handler) = handlers.next_if(|handler| handler.frame == start) {
                slots.push(place(handler.to << 1 | Reg::from(handler.catches_error), handler.pc));
            }
            let shape =
                *self.frame_shapes.entry(slots.len()).or_insert_with(|| self.heap.shape(Tag::NONE, slots.len()));
            frame = self.heap.allocate(shape, &slots);
        }
        self.handlers.retain(|handler| handler.frame == self.frame);
        self.handlers.iter_mut().for_each(|handler| handler.frame = 0);
        self.stack.copy_within(self.frame..self.frame + to as usize, 0);
        (self.stack[LINK as usize], self.stack[to as usize]) = (Value::ZERO, frame);
        (self.frame, self.pc) = (0, self.pc + 1);
        Ok(())
    }

    /// Makes a captured frame the only one on the stack, and gives it a value. It says no if there is no frame.
    pub(super) fn resume(&mut self, frame: Value, value: Value) -> bool {
        let [below, next, rest @ ..] = self.heap.slots(frame) else { return false };
        let (to, pc) = parts(*next);
        let (registers, handlers) = rest.split_at(to as usize);
        self.stack[..registers.len()].copy_from_slice(registers);
        (self.stack[LINK as usize], self.stack[to as usize]) = (Value::ZERO, value);
        self.handlers.clear();
        self.handlers.extend(handlers.iter().map(|handler| {
            let (to, pc) = parts(*handler);
            Handler { frame: 0, pc, to: to >> 1, catches_error: to & 1 == 1 }
        }));
        self.work += 1 + rest.len() as u64 / 4;
        (self.below, self.frame, self.pc) = (*below, 0, pc as usize);
        true
    }
}
