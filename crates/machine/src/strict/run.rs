//! The run loop. It handles the common cases, and leaves all that is slow or rare to [`Machine::run`].

use tapl_core::MAX_NAT;

use super::code::{Cache, HEAD, Instr, LINK, RECEIVER, Reg, WINDOW};
use super::ir::Site;
use super::machine::{Answers, Handler, Machine};
use super::value::{Key, Shape, Tag, Value};

/// What a [`Instr::Tick`] and a miss of a cache cost, in calls.
const TICK: i64 = 2;
const MISS: i64 = 1;
const STUCK: Exit = Exit::Fail(Site::NONE, Value::UNIT);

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
    Capture(u32, u32),
    Resume(Value, Value),
    Fail(Site, Value),
}

/// Fills a cache that has missed, if the answer is known.
#[cold]
#[inline(never)]
fn refill(cache: &Cache, answers: &Answers, shape: Shape, key: Key) -> bool {
    let Some(&answer) = answers.get(&(shape, key)) else { return false };
    cache.shape.set(shape);
    cache.answer.set(answer);
    true
}

/// Marks a path as unlikely.
#[cold]
fn cold() {}

/// The stack from the current frame on.
pub(super) trait Registers: AsMut<[Value]> {
    fn of(stack: &mut [Value]) -> Option<&mut Self>;
    fn at(&mut self, register: Reg) -> &mut Value;
}

impl Registers for [Value; WINDOW] {
    #[inline(always)]
    fn of(stack: &mut [Value]) -> Option<&mut Self> {
        stack.first_chunk_mut()
    }

    #[inline(always)]
    fn at(&mut self, register: Reg) -> &mut Value {
        &mut self[register as usize % WINDOW]
    }
}

impl Registers for [Value] {
    #[inline(always)]
    fn of(stack: &mut [Value]) -> Option<&mut Self> {
        Some(stack)
    }

    #[inline(always)]
    fn at(&mut self, register: Reg) -> &mut Value {
        &mut self[register as usize]
    }
}

impl Machine {
    /// Runs from the current instruction and frame.
    #[inline(never)]
    pub(super) fn execute<R: Registers + ?Sized>(&mut self) -> Exit {
        let (code, stack) = (self.code.instrs.as_slice(), self.stack.as_mut_slice());
        let (words, layouts) = (self.heap.words.as_mut_slice(), self.heap.layouts.as_slice());
        let has_tag = |value: Value, tag| layouts.get(value.shape().index()).is_some_and(|layout| layout.tag == tag);
        let last_frame = stack.len() - self.code.frame.max(WINDOW);
        macro_rules! window {
            () => {
                R::of(&mut stack[self.frame..]).expect("the stack has room for a window at each frame")
            };
        }
        let mut registers = window!();
        // The code from the current instruction on.
        let mut rest = &code[self.pc..];
        let mut instr = &rest[0];

        let exit = 'run: loop {
            macro_rules! r {
                ($register:expr) => {
                    *registers.at($register)
                };
            }
            macro_rules! slot {
                ($object:expr, $slot:expr) => {
                    words[$object.address() + $slot as usize]
                };
            }
            macro_rules! pc {
                () => {
                    code.len() - rest.len()
                };
            }
            // Each use of this becomes an indirect jump of its own, which the processor predicts far better than
            // one that all instructions share. LLVM makes at most 16, so only the commonest instructions use it.
            macro_rules! dispatch {
                ($rest:expr) => {{
                    rest = $rest;
                    instr = &rest[0];
                    continue 'run;
                }};
            }
            macro_rules! then_next {
                ($effect:expr) => {{
                    $effect;
                    dispatch!(&rest[1..])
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
            macro_rules! numbers {
                ($left:expr, $right:expr) => {{
                    let (left, right) = (r![$left].0, r![$right].0);
                    require!(left | right <= MAX_NAT, STUCK);
                    (left, right)
                }};
            }
            macro_rules! look_up {
                ($cache:expr, $value:expr, $key:expr, $unknown:path) => {{
                    let shape = $value.shape();
                    if $cache.shape.get() != shape {
                        require!(refill($cache, &self.answers, shape, $key), $unknown(shape, $key));
                        self.slice -= MISS;
                        self.ticks += MISS;
                    }
                    $cache.answer.get()
                }};
            }
            macro_rules! open {
                ($object:expr, $tag:expr, $slot:expr, $site:expr) => {{
                    let object = $object;
                    require!(has_tag(object, $tag), Exit::Fail($site, object));
                    slot!(object, $slot)
                }};
            }
            macro_rules! select {
                ($object:expr, $key:expr, $cache:expr) => {{
                    let object = $object;
                    slot!(object, look_up!($cache, object, $key, Exit::Position))
                }};
            }
            macro_rules! build {
                ($shape:expr, $slots:expr) => {{
                    let (slots, top): (&[Value], _) = ($slots, self.heap.top);
                    let room = words.get_mut(top..top + slots.len());
                    require!(room.map(|room| room.copy_from_slice(slots)).is_some(), Exit::Heap(slots.len()));
                    self.heap.top = top + slots.len();
                    Value::object($shape, top)
                }};
            }
            macro_rules! entry {
                ($cache:expr, $receiver:expr) => {
                    look_up!($cache, $receiver, self.code.keys[pc!()], Exit::Method)
                };
                (known $entry:expr, $shape:expr) => {{
                    if $entry.get() == 0 {
                        let cache = Cache::new();
                        $entry.set(entry!(&cache, Value::bare($shape)));
                    }
                    $entry.get()
                }};
            }
            // Each of these three gives the code to go on with.
            macro_rules! call {
                ($base:expr, $receiver:expr, $arguments:expr, $entry:expr) => {{
                    let (base, entry, [a, b, c]) = ($base as usize, $entry, $arguments);
                    require!(self.slice > 0, Exit::Pause);
                    require!(self.frame + base <= last_frame, Exit::Stack(base));
                    let head = [Value((base as u64) << 32 | (pc!() as u64 + 1)), $receiver, r![a], r![b], r![c]];
                    self.slice -= 1;
                    self.frame += base;
                    registers = window!();
                    registers.as_mut()[..HEAD].copy_from_slice(&head);
                    &code[entry as usize..]
                }};
            }
            macro_rules! tail_call {
                ($receiver:expr, $arguments:expr, $entry:expr) => {{
                    let (entry, [a, b, c]) = ($entry, $arguments);
                    require!(self.slice > 0, Exit::Pause);
                    let head = [$receiver, r![a], r![b], r![c]];
                    self.slice -= 1;
                    registers.as_mut()[RECEIVER as usize..HEAD].copy_from_slice(&head);
                    &code[entry as usize..]
                }};
            }
            macro_rules! finish {
                ($result:expr) => {{
                    let result = $result;
                    let link = std::mem::replace(&mut r![LINK], result).0;
                    self.frame -= (link >> 32) as usize;
                    registers = window!();
                    &code[link as u32 as usize..]
                }};
            }

            let next = 'jump: {
                match *instr {
                    Instr::Move { to, from } => r![to] = r![from],
                    Instr::Immediate { to, value } => then_next!(r![to] = value),
                    Instr::Constant { to, index } => r![to] = self.heap.pins[index as usize],
                    Instr::Slot { to, from, slot } => then_next!(r![to] = slot!(r![from], slot)),
                    Instr::Open { to, from, tag, slot, site } => then_next!(r![to] = open!(r![from], tag, slot, site)),
                    Instr::Select { to, from, key, ref cache } => then_next!(r![to] = select!(r![from], key, cache)),
                    Instr::SlotOpen { to, from, outer, tag, slot, site } => {
                        r![to] = open!(slot!(r![from], outer), tag, slot, site);
                    }
                    Instr::SlotSelect { to, from, outer, key, ref cache } => {
                        then_next!(r![to] = select!(slot!(r![from], outer), key, cache));
                    }
                    Instr::Replace { to, from, with, key, ref cache } => {
                        let (object, top) = (r![from], self.heap.top);
                        let slot = look_up!(cache, object, key, Exit::Position);
                        let size = layouts[object.shape().index()].size as usize;
                        require!(top + size <= words.len(), Exit::Heap(size));
                        words.copy_within(object.address()..object.address() + size, top);
                        words[top + slot as usize] = r![with];
                        r![to] = Value::object(object.shape(), top);
                        self.heap.top += size;
                    }
                    Instr::Build1 { to, shape, slots: [a] } => r![to] = build!(shape, &[r![a]]),
                    Instr::Build2 { to, shape, slots: [a, b] } => r![to] = build!(shape, &[r![a], r![b]]),
                    Instr::Build3 { to, shape, slots: [a, b, c] } => r![to] = build!(shape, &[r![a], r![b], r![c]]),
                    Instr::Build4 { to, shape, slots: [a, b, c, d] } => {
                        r![to] = build!(shape, &[r![a], r![b], r![c], r![d]]);
                    }
                    Instr::Build { to, shape, first, count } => {
                        r![to] = build!(shape, &registers.as_mut()[first as usize..][..count as usize]);
                    }
                    Instr::Succ { to, from, site } => {
                        let n = r![from];
                        require!(n.0 < MAX_NAT, Exit::Fail(site, n));
                        then_next!(r![to] = Value(n.0 + 1));
                    }
                    Instr::Pred { to, from } => {
                        let n = r![from];
                        require!(n.0 <= MAX_NAT, STUCK);
                        then_next!(r![to] = Value(n.0.saturating_sub(1)));
                    }
                    Instr::Add { to, left, right, site } => {
                        let (m, n) = numbers!(left, right);
                        require!(m + n <= MAX_NAT, Exit::Fail(site, Value(m)));
                        r![to] = Value(m + n);
                    }
                    Instr::Subtract { to, left, right } => {
                        let (m, n) = numbers!(left, right);
                        r![to] = Value(m.saturating_sub(n));
                    }
                    Instr::Combine { to, left, right, site, by } => {
                        let (m, n) = numbers!(left, right);
                        let result = by(m, n).unwrap_or(u64::MAX);
                        require!(result <= MAX_NAT, Exit::Fail(site, Value(m)));
                        r![to] = Value(result);
                    }
                    Instr::Times { to, left, right } => {
                        let (left, right) = (r![left], r![right]);
                        require!(left.shape() == Shape::FLOAT && right.shape() == Shape::FLOAT, STUCK);
                        let product = Value::float(&words[left.address()..]) * Value::float(&words[right.address()..]);
                        r![to] = build!(Shape::FLOAT, &Value::halves(product));
                    }
                    Instr::Write { cell, from } => {
                        let (cell, contents, young) = (r![cell], r![from], self.heap.young);
                        require!(has_tag(cell, Tag::CELL), STUCK);
                        let before = std::mem::replace(&mut slot!(cell, 0), contents);
                        if contents.lies_from(young) && cell.address() < young && !before.lies_from(young) {
                            cold();
                            self.heap.remembered.push(cell.address());
                        }
                    }
                    Instr::Ask { to, from } => break 'run Exit::Ask(to, r![from]),

                    Instr::Jump { target } => break 'jump &code[target as usize..],
                    Instr::IfTrue { from, otherwise } => {
                        if r![from] != Value::TRUE {
                            require!(r![from] == Value::FALSE, STUCK);
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::IfZero { from, otherwise } => {
                        if r![from] != Value::ZERO {
                            require!(r![from].0 <= MAX_NAT, STUCK);
                            dispatch!(&code[otherwise as usize..]);
                        }
                        dispatch!(&rest[1..]);
                    }
                    Instr::IfTag { from, yes, no, otherwise } => {
                        if !has_tag(r![from], yes) {
                            require!(has_tag(r![from], no), STUCK);
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::IfHas { from, tag, otherwise } => {
                        if !has_tag(r![from], tag) {
                            require!(!has_tag(r![from], Tag::DEFERRED), STUCK);
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::IfSame { from, value, otherwise } => {
                        if r![from] != value {
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::IfEqual { left, right, otherwise } => {
                        let (m, n) = numbers!(left, right);
                        if m != n {
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::IfLess { left, right, slack, otherwise } => {
                        let (m, n) = numbers!(left, right);
                        if m >= n + u64::from(slack) {
                            break 'jump &code[otherwise as usize..];
                        }
                    }
                    Instr::Match { to, from, tag, otherwise } => {
                        if !has_tag(r![from], tag) {
                            require!(!has_tag(r![from], Tag::DEFERRED), STUCK);
                            break 'jump &code[otherwise as usize..];
                        }
                        then_next!(r![to] = slot!(r![from], 0));
                    }
                    Instr::Switch { from, key, ref cache } => {
                        break 'jump &rest[1 + look_up!(cache, r![from], key, Exit::Position) as usize..];
                    }

                    Instr::Call { base, receiver, arguments, ref cache } => {
                        let receiver = r![receiver];
                        dispatch!(call!(base, receiver, arguments, entry!(cache, receiver)));
                    }
                    Instr::CallKnown { base, shape, arguments, ref entry } => {
                        dispatch!(call!(base, Value::bare(shape), arguments, entry!(known entry, shape)));
                    }
                    Instr::CallSelf { base, arguments, entry } => {
                        dispatch!(call!(base, r![RECEIVER], arguments, entry))
                    }
                    Instr::TailCall { receiver, arguments, ref cache } => {
                        let receiver = r![receiver];
                        dispatch!(tail_call!(receiver, arguments, entry!(cache, receiver)));
                    }
                    Instr::TailCallKnown { shape, arguments, ref entry } => {
                        break 'jump tail_call!(Value::bare(shape), arguments, entry!(known entry, shape));
                    }
                    Instr::Loop { arguments, entry } => dispatch!(tail_call!(r![RECEIVER], arguments, entry)),
                    Instr::Return { from } => dispatch!(finish!(r![from])),
                    Instr::ReturnImmediate { value } => break 'jump finish!(value),

                    Instr::Try { to, catches_error, handler } => {
                        self.handlers.push(Handler { frame: self.frame, to, catches_error, pc: handler });
                    }
                    Instr::EndTry => drop(self.handlers.pop()),
                    Instr::Throw { from: None } => break 'run Exit::Throw(None),
                    Instr::Throw { from: Some(from) } => {
                        let carried = r![from];
                        let Some(handler) = self.handlers.pop() else { break 'run Exit::Throw(Some(carried)) };
                        self.frame = handler.frame;
                        registers = window!();
                        r![handler.to] = carried;
                        break 'jump &code[handler.pc as usize..];
                    }
                    Instr::Capture { to, resume } => break 'run Exit::Capture(to, resume),
                    Instr::Resume { from, frame } => break 'run Exit::Resume(r![frame], r![from]),
                    Instr::Fail { from, site } => break 'run Exit::Fail(site, r![from]),
                    Instr::Tick => {
                        require!(self.slice > 0, Exit::Pause);
                        self.slice -= TICK;
                        self.ticks += TICK;
                    }
                    Instr::Halt => break 'run Exit::Halt(r![LINK]),
                }
                &rest[1..]
            };
            dispatch!(next);
        };
        self.pc = code.len() - rest.len();
        exit
    }
}
