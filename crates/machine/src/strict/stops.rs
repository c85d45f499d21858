//! Places where a run can stop and be read back whole: a tail call with no frame below it.

use super::code::{HEAD, Instr, RECEIVER};
use super::machine::Machine;
use super::value::{Key, Value};

/// After so many calls the run looks for a stop, at each of the next few.
const APART: u64 = 1 << 14;
const TRIES: u64 = 256;
/// The most arguments of one call.
const ARGUMENTS: usize = 8;

/// The search for stops, each of which is known by the number of calls before it. A run that is done again has the same.
#[derive(Debug)]
pub(super) struct Stops {
    /// The one at which to end the run.
    wanted: u64,
    pub(super) last: Option<u64>,
    /// The call at which the run has ended.
    pub(super) reached: Option<TailCall>,
}

/// A call that is about to be made.
#[derive(Debug)]
pub(super) struct TailCall {
    pub(super) key: Key,
    /// The receiver and the arguments, and then values that mean nothing.
    pub(super) values: Vec<Value>,
}

impl Stops {
    pub(super) fn until(wanted: u64) -> Self {
        Self { wanted, last: None, reached: None }
    }

    /// How many more calls may be made before the next look, less one.
    pub(super) fn leeway(&self, calls: u64) -> u64 {
        let is_found = self.last.is_some_and(|last| last / APART == calls / APART);
        if calls % APART < TRIES && calls >= APART && !is_found { 0 } else { APART - 1 - calls % APART }
    }
}

impl Machine {
    /// Looks at the instruction where the run has paused after so many calls, and says whether to end it there.
    pub(super) fn stops_here(&mut self, calls: u64) -> bool {
        let Some(stops) = self.stops.as_mut().filter(|_| self.frame == 0) else { return false };
        let (receiver, arguments) = match self.code.instrs[self.pc] {
            Instr::TailCall { receiver, arguments, .. } => (self.stack[receiver as usize], arguments),
            Instr::TailCallKnown { shape, arguments, .. } => (Value::bare(shape), arguments),
            Instr::Loop { arguments, .. } => (self.stack[RECEIVER as usize], arguments),
            _ => return false,
        };
        stops.last = Some(calls);
        if calls == stops.wanted {
            let passed = arguments.map(|register| self.stack[register as usize]);
            let values = [&[receiver], &passed[..], &self.stack[HEAD..][..ARGUMENTS]].concat();
            stops.reached = Some(TailCall { key: self.code.keys[self.pc], values });
        }
        stops.reached.is_some()
    }
}
