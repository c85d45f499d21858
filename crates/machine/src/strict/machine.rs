//! The machine's state, and what it does when the run loop stops: compile, collect, unwind, and keep to the limits.

use rustc_hash::FxHashMap;
use tapl_core::{Limit, Limits, Result};

use super::code::{Code, Instr, Pc, Reg, WINDOW};
use super::compile::compile;
use super::heap::Heap;
use super::ir::{Expr, Op, Site};
use super::run::Exit;
use super::stops::Stops;
use super::value::{Key, Shape, Tag, Value};

/// The calls between two looks at the limits.
const SLICE: u64 = 1 << 16;
/// Addresses have 32 bits, so no limit allows more bytes than this.
const ADDRESSABLE: u64 = 1 << 34;
/// About what one node of a tree costs to lower and compile, in units of work and in bytes.
const NODE_WORK: u64 = 8;
const NODE_BYTES: usize = 128;
const WORD: usize = size_of::<Value>();

/// What a front end knows of its shapes. The machine asks once for each shape and key, when it first needs to.
/// The answer `None` makes the run stuck.
#[allow(unused_variables, reason = "the names document the parameters")]
pub trait Language {
    /// The number of arguments and the body of the method that `Op::Send` runs.
    fn method(&mut self, machine: &mut Machine, shape: Shape, key: Key) -> Result<Option<(usize, Expr)>>;

    /// The slot or the arm that `Op::Select`, `Op::Replace` or `Op::Switch` takes.
    fn position(&mut self, shape: Shape, key: Key) -> Option<usize>;

    /// The value of `Op::Ask`. It is asked each time.
    fn ask(&mut self, machine: &mut Machine, value: Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The contents of an [unloaded](Tag::UNLOADED) cell, which is the only one of its shape, or the data for
    /// a [stand-in](Tag::DEFERRED). It is asked again for each copy of a stand-in.
    fn load(&mut self, machine: &mut Machine, subject: Value) -> Result<Option<Value>> {
        Ok(None)
    }
}

/// How a run ends.
#[derive(Clone, Copy, Debug)]
pub enum End {
    /// With a value.
    Value(Value),
    /// With an exception that nothing caught, and what it carries.
    Thrown(Option<Value>),
    /// With an operation that failed on this value.
    Failed(Site, Value),
}

/// Where an exception goes.
#[derive(Debug)]
pub(super) struct Handler {
    pub(super) frame: usize,
    pub(super) pc: Pc,
    pub(super) to: Reg,
    pub(super) catches_error: bool,
}

/// The entry or the position that each shape has given for each key.
pub(super) type Answers = FxHashMap<(Shape, Key), u32>;

/// A register machine for one run by value.
#[derive(Debug)]
pub struct Machine {
    pub(super) code: Code,
    pub(super) heap: Heap,
    /// Each word is a sound value, also in a register that is no longer used.
    pub(super) stack: Vec<Value>,
    pub(super) handlers: Vec<Handler>,
    pub(super) answers: Answers,
    pub(super) pc: usize,
    pub(super) frame: usize,
    /// The [captured](super::frames) frame below the stack, or `unit`, and a shape for such frames of each size.
    pub(super) below: Value,
    pub(super) frame_shapes: FxHashMap<usize, Shape>,
    /// The fuel that the run loop may still use, and how much of what it has used was not for calls.
    pub(super) slice: i64,
    pub(super) ticks: i64,
    pub(super) stops: Option<Stops>,
    limits: Limits,
    /// The calls so far, and all the other work, in units that take about as long.
    pub(super) calls: u64,
    pub(super) work: u64,
    /// The bytes that the language holds for this run.
    held: usize,
}

impl Machine {
    /// A machine with no code and no shapes of a language.
    pub fn new(limits: &Limits) -> Self {
        Self {
            code: Code::new(),
            heap: Heap::new(crate::internal::has_tiny_heap()),
            stack: Vec::new(),
            handlers: Vec::new(),
            answers: Answers::default(),
            pc: 0,
            frame: 0,
            below: Value::UNIT,
            frame_shapes: FxHashMap::default(),
            slice: 0,
            ticks: 0,
            stops: None,
            limits: limits.clone(),
            calls: 0,
            work: 0,
            held: 0,
        }
    }

    /// A new shape, for objects of so many slots.
    pub fn shape(&mut self, tag: Tag, size: usize) -> Shape {
        self.heap.shape(tag, size)
    }

    /// Builds an object. If all its slots are constants it is built now, once, so it must not be a cell.
    pub fn build(&mut self, shape: Shape, slots: Vec<Expr>) -> Expr {
        match slots.iter().map(Expr::as_constant).collect::<Option<Vec<_>>>() {
            Some(values) => Expr::constant(self.heap.allocate(shape, &values)),
            None => Expr::new(Op::Build(shape), slots),
        }
    }

    /// The slots of a value.
    pub fn slots(&self, value: Value) -> &[Value] {
        self.heap.slots(value)
    }

    /// The second operand of the operation that the run has failed on, if it has two. [`End::Failed`] has the first.
    pub(super) fn second_operand(&self) -> Option<Value> {
        match self.code.instrs[self.pc] {
            Instr::Add { right, .. } | Instr::Combine { right, .. } => Some(self.stack[self.frame + right as usize]),
            _ => None,
        }
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Counts the lowering of so many nodes.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn charge(&mut self, nodes: usize) -> Result<()> {
        self.spend(nodes as u64 * NODE_WORK)?;
        self.hold(nodes * NODE_BYTES)
    }

    /// Counts work that is not a call. A small limit on fuel leaves as much room for it as the default does.
    pub(super) fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        let allowed = self.limits.get(Limit::Fuel).max(Limits::new().get(Limit::Fuel));
        if self.calls.saturating_add(self.work) > allowed {
            return Err(self.limits.exceeded(Limit::Fuel));
        }
        self.limits.poll(self.calls)
    }

    /// Counts memory that the language keeps until the run ends.
    pub(super) fn hold(&mut self, bytes: usize) -> Result<()> {
        self.held = self.held.saturating_add(bytes);
        self.room().map(drop)
    }

    /// Runs a program, whose variable 0 means nothing.
    ///
    /// # Errors
    /// If a limit is hit, or with an error of the language.
    pub fn run(&mut self, language: &mut impl Language, program: &Expr) -> Result<End> {
        if let Some(value) = program.as_constant() {
            return Ok(End::Value(value));
        }
        self.pc = compile(&mut self.code, &mut self.heap, None, 0, program) as usize;
        self.grow_stack(0)?;
        loop {
            let fuel_left = self.limits.get(Limit::Fuel).saturating_sub(self.calls);
            // One more than is left, so that the last call may be followed by a tick.
            let slice = fuel_left.min(self.stops.as_ref().map_or(SLICE, |stops| stops.leeway(self.calls))) as i64 + 1;
            (self.slice, self.ticks) = (slice, 0);
            let exit =
                if self.code.frame <= WINDOW { self.execute::<[Value; WINDOW]>() } else { self.execute::<[Value]>() };
            self.calls += (slice - self.slice - self.ticks) as u64;
            self.limits.allow(Limit::Fuel, self.calls)?;
            self.spend(self.ticks as u64 + 2)?;
            if let Some(end) = self.serve(language, exit)? {
                return Ok(end);
            }
        }
    }

    /// Does what the run loop stopped for, and says how the run ends if it cannot go on.
    fn serve(&mut self, language: &mut impl Language, exit: Exit) -> Result<Option<End>> {
        const STUCK: Option<End> = Some(End::Failed(Site::NONE, Value::UNIT));
        match exit {
            Exit::Halt(value) => return Ok((!self.resume(self.below, value)).then_some(End::Value(value))),
            Exit::Capture(to, resume) => self.capture(to, resume)?,
            Exit::Resume(frame, value) => {
                self.calls += 1;
                return Ok(if self.resume(frame, value) { None } else { STUCK });
            }
            Exit::Pause if self.stops_here(self.calls) => return Ok(STUCK),
            Exit::Pause if self.heap.remembered.len() > self.heap.words.len() => self.collect(0)?,
            Exit::Pause => drop(self.room()?),
            Exit::Heap(need) => self.collect(need)?,
            Exit::Stack(base) => self.grow_stack(base)?,
            Exit::Fail(..) | Exit::Position(..) if self.load(language)? => {}
            Exit::Method(shape, _) | Exit::Position(shape, _) if shape.index() >= self.heap.layouts.len() => {
                return Ok(STUCK);
            }
            Exit::Method(shape, key) => {
                let Some((arity, body)) = language.method(self, shape, key)? else { return Ok(STUCK) };
                let entry = compile(&mut self.code, &mut self.heap, Some(key), arity, &body);
                self.answers.insert((shape, key), entry);
                self.grow_stack(0)?;
            }
            Exit::Position(shape, key) => {
                let Some(position) = language.position(shape, key) else { return Ok(STUCK) };
                self.answers.insert((shape, key), position as u32);
            }
            Exit::Ask(to, value) => {
                let Some(answer) = language.ask(self, value)? else { return Ok(STUCK) };
                self.stack[self.frame + to as usize] = answer;
                self.pc += 1;
            }
            Exit::Throw(carried) => return Ok(self.unwind(carried)),
            Exit::Fail(site, value) => return Ok(Some(End::Failed(site, value))),
        }
        Ok(None)
    }

    /// Loads the object that the current instruction looks into, if that is why it could not go on.
    fn load(&mut self, language: &mut impl Language) -> Result<bool> {
        let Some((register, slot)) = self.code.instrs[self.pc].subject() else { return Ok(false) };
        let register = self.frame + register as usize;
        let address = slot.map(|slot| self.stack[register].address() + slot as usize);
        let subject = address.map_or(self.stack[register], |address| self.heap.words[address]);
        let Some(tag @ (Tag::UNLOADED | Tag::DEFERRED)) = self.heap.tag(subject) else { return Ok(false) };
        let Some(loaded) = language.load(self, subject)? else { return Ok(false) };
        match address {
            _ if tag == Tag::UNLOADED => {
                self.heap.layouts[subject.shape().index()].tag = Tag::CELL;
                self.heap.write(subject.address(), loaded);
            }
            Some(address) => self.heap.write(address, loaded),
            None => self.stack[register] = loaded,
        }
        Ok(true)
    }

    /// Goes to the nearest handler that catches the exception.
    fn unwind(&mut self, carried: Option<Value>) -> Option<End> {
        while !self.handlers.is_empty() || self.resume(self.below, Value::UNIT) {
            if let Some(handler) = self.handlers.pop()
                && (handler.catches_error || carried.is_some())
            {
                (self.frame, self.pc) = (handler.frame, handler.pc as usize);
                self.stack[handler.frame + handler.to as usize] = carried.unwrap_or(Value::UNIT);
                return None;
            }
        }
        Some(End::Thrown(carried))
    }

    /// The words that may be live in the heap: half of what the rest leaves, for a collection copies them.
    fn room(&self) -> Result<usize> {
        let used = self.stack.len() * WORD
            + self.handlers.len() * size_of::<Handler>()
            + self.code.instrs.len() * size_of::<Instr>()
            + self.answers.len() * 4 * WORD
            + self.held;
        let left = self.limits.get(Limit::Memory).min(ADDRESSABLE).checked_sub(used as u64);
        let left = left.ok_or_else(|| self.limits.exceeded(Limit::Memory))?;
        Ok(usize::try_from(left).unwrap_or(usize::MAX) / WORD / 2)
    }

    /// Makes room for the largest frame at this register of the current one.
    fn grow_stack(&mut self, base: usize) -> Result<()> {
        let need = self.frame + base + self.code.frame.max(WINDOW);
        if need > self.stack.len() {
            let size = need + (need / 2).clamp(16, 1 << 16);
            if size > self.stack.capacity() {
                self.stack.reserve_exact(size + size / 4 - self.stack.len());
            }
            self.stack.resize(size, Value::ZERO);
        }
        if self.heap.top > 2 * self.room()? { self.collect(0) } else { Ok(()) }
    }

    pub(super) fn collect(&mut self, need: usize) -> Result<()> {
        // What lies above the current frame is dead, and would no longer be sound.
        self.stack.truncate(self.frame + self.code.frame);
        self.stack.shrink_to(4 * self.stack.len() + (1 << 20));
        self.spend((self.heap.top - self.heap.young) as u64 / 4)?;
        let allowed = self.room()?;
        self.stack.push(self.below);
        let fits = self.heap.collect(&mut self.stack, need, allowed);
        self.below = self.stack.pop().unwrap_or(Value::UNIT);
        self.stack.resize(self.frame + self.code.frame.max(WINDOW), Value::ZERO);
        if fits { Ok(()) } else { Err(self.limits.exceeded(Limit::Memory)) }
    }
}
