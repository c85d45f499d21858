//! The run loop. It handles the common cases, and leaves all that is slow or rare to [`Machine::run`].

use tapl_core::MAX_NAT;

use super::code::{Cache, HEAD, Instr, LINK, RECEIVER};
use super::ir::Site;
use super::machine::{Answers, Handler, Machine};
use super::value::{Key, Shape, Tag, Value};

/// What a [`Instr::Tick`] costs, in calls.
const TICK: i64 = 3;

/// Why the loop stopped. The current instruction has had no effect, so it can be tried again.
pub(super) enum Exit {
    Halt(Value),
    /// The slice of fuel is used up.
    Pause,
    /// The heap lacks room for so many words.
    Heap(usize),
    /// The stack lacks room for a frame at this register.
    Stack(usize),
    /// No method has been compiled for this shape and key.
    Method(Shape, Key),
    /// The position for this shape and key is not known.
    Position(Shape, Key),
    Ask(u32, Value),
    Throw(Option<Value>),
    Fail(Site, Value),
}

/// Fills a cache that has missed, if the answer is known.
#[inline(never)]
fn refill(cache: &mut Cache, answers: &Answers, shape: Shape, key: Key) -> bool {
    answers.get(&(shape, key)).map(|&answer| *cache = Cache { shape, answer }).is_some()
}

impl Machine {
    /// Runs from the current instruction and frame.
    pub(super) fn execute(&mut self) -> Exit {
        let (code, stack) = (self.code.instrs.as_mut_slice(), self.stack.as_mut_slice());
        let (words, layouts) = (self.heap.words.as_mut_slice(), self.heap.layouts.as_slice());
        let (mut pc, mut frame, mut top, mut fuel) = (self.pc, self.frame, self.heap.top, self.slice);
        let last_frame = stack.len() - self.code.frame;
        let mut registers = &mut stack[frame..];
        let tag_of = |value: Value| layouts.get(value.shape().index()).map_or(Tag::NONE, |layout| layout.tag);

        let exit = 'run: loop {
            macro_rules! r {
                ($register:expr) => {
                    registers[$register as usize]
                };
            }
            macro_rules! jump {
                ($target:expr) => {{
                    pc = $target as usize;
                    continue 'run;
                }};
            }
            macro_rules! require {
                ($condition:expr, $exit:expr) => {
                    if !$condition {
                        cold();
                        break 'run $exit;
                    }
                };
            }
            macro_rules! stuck_unless {
                ($condition:expr, $value:expr) => {
                    require!($condition, Exit::Fail(Site::NONE, $value))
                };
            }
            // The answer of a value's shape to a key, through a cache.
            macro_rules! look_up {
                ($cache:expr, $value:expr, $key:expr, $unknown:path) => {{
                    let shape = $value.shape();
                    if $cache.shape != shape {
                        cold();
                        require!(refill($cache, &self.answers, shape, $key), $unknown(shape, $key));
                    }
                    $cache.answer
                }};
            }
            macro_rules! known_entry {
                ($entry:expr, $shape:expr) => {{
                    if *$entry == 0 {
                        cold();
                        let mut cache = Cache::EMPTY;
                        *$entry = look_up!(&mut cache, Value::bare($shape), self.code.keys[pc], Exit::Method);
                    }
                    *$entry
                }};
            }
            macro_rules! build {
                ($to:expr, $shape:expr, $slots:expr) => {{
                    let slots: &[Value] = $slots;
                    require!(top + slots.len() <= words.len(), Exit::Heap(slots.len()));
                    words[top..top + slots.len()].copy_from_slice(slots);
                    let value = Value::object($shape, top);
                    top += slots.len();
                    r![$to] = value;
                }};
            }
            macro_rules! call {
                ($base:expr, $receiver:expr, $arguments:expr, $entry:expr) => {{
                    let (base, entry, [a, b, c]) = ($base as usize, $entry, $arguments);
                    require!(fuel > 0, Exit::Pause);
                    require!(frame + base <= last_frame, Exit::Stack(base));
                    let head = [Value((base as u64) << 32 | (pc as u64 + 1)), $receiver, r![a], r![b], r![c]];
                    (fuel, frame) = (fuel - 1, frame + base);
                    registers = &mut registers[base..];
                    registers[..HEAD].copy_from_slice(&head);
                    jump!(entry)
                }};
            }
            macro_rules! tail_call {
                ($receiver:expr, $arguments:expr, $entry:expr) => {{
                    let (entry, [a, b, c]) = ($entry, $arguments);
                    require!(fuel > 0, Exit::Pause);
                    let head = [$receiver, r![a], r![b], r![c]];
                    fuel -= 1;
                    registers[RECEIVER as usize..HEAD].copy_from_slice(&head);
                    jump!(entry)
                }};
            }

            match code[pc] {
                Instr::Move { to, from } => r![to] = r![from],
                Instr::Immediate { to, value } => r![to] = value,
                Instr::Constant { to, index } => r![to] = self.heap.pins[index as usize],
                Instr::Slot { to, from, slot } => r![to] = words[r![from].address() + slot as usize],
                Instr::Open { to, from, tag, slot, site } => {
                    let object = r![from];
                    require!(tag_of(object) == tag, Exit::Fail(site, object));
                    r![to] = words[object.address() + slot as usize];
                }
                Instr::Select { to, from, key, ref mut cache } => {
                    let object = r![from];
                    let slot = look_up!(cache, object, key, Exit::Position);
                    r![to] = words[object.address() + slot as usize];
                }
                Instr::Replace { to, from, with, key, ref mut cache } => {
                    let object = r![from];
                    let slot = look_up!(cache, object, key, Exit::Position);
                    let size = layouts[object.shape().index()].size as usize;
                    require!(top + size <= words.len(), Exit::Heap(size));
                    words.copy_within(object.address()..object.address() + size, top);
                    words[top + slot as usize] = r![with];
                    r![to] = Value::object(object.shape(), top);
                    top += size;
                }
                Instr::Build1 { to, shape, slots: [a] } => build!(to, shape, &[r![a]]),
                Instr::Build2 { to, shape, slots: [a, b] } => build!(to, shape, &[r![a], r![b]]),
                Instr::Build3 { to, shape, slots: [a, b, c] } => build!(to, shape, &[r![a], r![b], r![c]]),
                Instr::Build4 { to, shape, slots: [a, b, c, d] } => build!(to, shape, &[r![a], r![b], r![c], r![d]]),
                Instr::Build { to, shape, first, count } => {
                    build!(to, shape, &registers[first as usize..][..count as usize]);
                }
                Instr::Succ { to, from, site } => {
                    let n = r![from];
                    require!(n.0 < MAX_NAT, Exit::Fail(site, n));
                    r![to] = Value(n.0 + 1);
                }
                Instr::Pred { to, from } => {
                    let n = r![from];
                    stuck_unless!(n.0 <= MAX_NAT, n);
                    r![to] = Value(n.0.saturating_sub(1));
                }
                Instr::Times { to, left, right } => {
                    let (left, right) = (r![left], r![right]);
                    stuck_unless!(left.shape() == Shape::FLOAT && right.shape() == Shape::FLOAT, Value::UNIT);
                    let product = Value::float(&words[left.address()..]) * Value::float(&words[right.address()..]);
                    build!(to, Shape::FLOAT, &Value::halves(product));
                }
                Instr::Write { cell, from } => {
                    let (cell, contents, young) = (r![cell], r![from], self.heap.young);
                    stuck_unless!(tag_of(cell) == Tag::CELL, cell);
                    let before = std::mem::replace(&mut words[cell.address()], contents);
                    if contents.lies_from(young) && cell.address() < young && !before.lies_from(young) {
                        cold();
                        self.heap.remembered.push(cell.address());
                    }
                }
                Instr::Ask { to, from } => break Exit::Ask(to, r![from]),

                Instr::Jump { target } => jump!(target),
                Instr::IfTrue { from, otherwise } => {
                    let guard = r![from];
                    if guard != Value::TRUE {
                        stuck_unless!(guard == Value::FALSE, guard);
                        jump!(otherwise);
                    }
                }
                Instr::IfZero { from, otherwise } => {
                    let n = r![from];
                    if n != Value::ZERO {
                        stuck_unless!(n.0 <= MAX_NAT, n);
                        jump!(otherwise);
                    }
                }
                Instr::IfTag { from, yes, no, otherwise } => {
                    let tag = tag_of(r![from]);
                    if tag != yes {
                        stuck_unless!(tag == no, Value::UNIT);
                        jump!(otherwise);
                    }
                }
                Instr::Match { to, from, tag, otherwise } => {
                    let object = r![from];
                    if tag_of(object) != tag {
                        jump!(otherwise);
                    }
                    r![to] = words[object.address()];
                }
                Instr::Switch { from, key, ref mut cache } => {
                    pc += look_up!(cache, r![from], key, Exit::Position) as usize;
                }

                Instr::Call { base, receiver, arguments, ref mut cache } => {
                    let receiver = r![receiver];
                    call!(base, receiver, arguments, look_up!(cache, receiver, self.code.keys[pc], Exit::Method));
                }
                Instr::CallKnown { base, shape, arguments, ref mut entry } => {
                    call!(base, Value::bare(shape), arguments, known_entry!(entry, shape));
                }
                Instr::TailCall { receiver, arguments, ref mut cache } => {
                    let receiver = r![receiver];
                    tail_call!(receiver, arguments, look_up!(cache, receiver, self.code.keys[pc], Exit::Method));
                }
                Instr::TailCallKnown { shape, arguments, ref mut entry } => {
                    tail_call!(Value::bare(shape), arguments, known_entry!(entry, shape));
                }
                Instr::Loop { arguments, entry } => tail_call!(r![RECEIVER], arguments, entry),
                Instr::Return { from } => {
                    let result = r![from];
                    let link = std::mem::replace(&mut r![LINK], result).0;
                    frame -= (link >> 32) as usize;
                    registers = &mut stack[frame..];
                    jump!(link as u32);
                }

                Instr::Try { to, catches_error, handler } => {
                    self.handlers.push(Handler { frame, to, catches_error, pc: handler });
                }
                Instr::EndTry => drop(self.handlers.pop()),
                Instr::Throw { from } => break Exit::Throw(from.map(|from| r![from])),
                Instr::Fail { from, site } => break Exit::Fail(site, r![from]),
                Instr::Tick => {
                    require!(fuel > 0, Exit::Pause);
                    fuel -= TICK;
                    self.ticks += TICK;
                }
                Instr::Halt => break Exit::Halt(r![LINK]),
            }
            pc += 1;
        };
        (self.pc, self.frame, self.heap.top, self.slice) = (pc, frame, top, fuel);
        exit
    }
}

/// Marks a path as unlikely.
#[cold]
fn cold() {}
