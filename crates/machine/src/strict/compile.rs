//! From expressions to instructions, in one pass. Registers are taken and freed like a stack.

use tapl_core::Primitive;
use tapl_core::binding::with_stack;

use super::code::{Cache, Code, HEAD, Instr, LINK, PASSED, Pc, RECEIVER, Reg};
use super::heap::Heap;
use super::ir::{Expr, Op, Site};
use super::value::{Key, Shape, Tag, Value};

/// No path runs more instructions than this without a call or a [`Instr::Tick`], so fuel bounds time.
const STRETCH: u32 = 10;

/// Compiles the body of the method for a key, or with no key a whole program. Returns its entry.
pub(super) fn compile(code: &mut Code, heap: &mut Heap, key: Option<Key>, arity: usize, body: &Expr) -> Pc {
    let (entry, top) = (code.here(), RECEIVER + 1 + arity as Reg);
    let mut compiler =
        Compiler { code, heap, key, entry, locals: (RECEIVER..top).collect(), top, stretch: 0, tagged: Vec::new() };
    compiler.expr(body, Goal::Return);
    entry
}

/// Where a result goes.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// To this register, which is written last.
    Into(Reg),
    Discard,
    Return,
}

struct Compiler<'a> {
    code: &'a mut Code,
    heap: &'a mut Heap,
    key: Option<Key>,
    entry: Pc,
    /// The register of each variable.
    locals: Vec<Reg>,
    /// The first free register.
    top: Reg,
    /// The instructions on the longest path here since fuel was last charged.
    stretch: u32,
    /// The registers that a test on the way here has found to hold an object with some tag.
    tagged: Vec<(Reg, Tag)>,
}

impl Compiler<'_> {
    fn emit(&mut self, instr: Instr) -> Pc {
        if self.stretch >= STRETCH {
            self.code.instrs.push(Instr::Tick);
            self.stretch = 0;
        }
        self.stretch += 1;
        self.code.frame = self.code.frame.max(self.top as usize + HEAD);
        self.code.instrs.push(instr);
        self.code.here() - 1
    }

    /// Compiles an expression, and frees the registers and variables that it used.
    fn expr(&mut self, expr: &Expr, goal: Goal) {
        let (top, locals) = (self.top, self.locals.len());
        with_stack(|| self.control(expr, goal));
        self.top = top;
        self.locals.truncate(locals);
    }

    /// Evaluates into a new register.
    fn push(&mut self, expr: &Expr) -> Reg {
        self.expr(expr, Goal::Into(self.top));
        self.top += 1;
        self.top - 1
    }

    /// Evaluates into any register.
    fn operand(&mut self, expr: &Expr) -> Reg {
        if let Op::Local(number) = expr.op { self.locals[number] } else { self.push(expr) }
    }

    fn operands<const N: usize>(&mut self, exprs: &[Expr]) -> [Reg; N] {
        std::array::from_fn(|index| exprs.get(index).map_or(LINK, |expr| self.operand(expr)))
    }

    /// Hands over a result that is in a register.
    fn deliver(&mut self, from: Reg, goal: Goal) {
        match goal {
            Goal::Into(to) if to != from => drop(self.emit(Instr::Move { to, from })),
            Goal::Return => drop(self.emit(Instr::Return { from })),
            Goal::Into(_) | Goal::Discard => {}
        }
    }

    fn control(&mut self, expr: &Expr, goal: Goal) {
        match (expr.op, expr.operands.as_slice()) {
            (Op::Local(number), _) => self.deliver(self.locals[number], goal),
            (Op::Const(_), _) if goal == Goal::Discard => {}
            (Op::Const(value), _) if goal == Goal::Return && !value.lies_from(1) => {
                self.emit(Instr::ReturnImmediate { value });
            }
            (Op::Let, [bound @ .., body]) => {
                for expr in bound {
                    let register = self.operand(expr);
                    self.locals.push(register);
                }
                self.expr(body, goal);
            }
            (Op::Then, [first, second]) => {
                self.expr(first, Goal::Discard);
                self.expr(second, goal);
            }
            (Op::If, [guard, yes, _]) if guard.as_constant() == Some(Value::TRUE) => self.expr(yes, goal),
            (Op::If, [guard, yes, no]) => {
                let test = self.test(guard);
                let tags = match (guard.op, guard.operands.first().map(|subject| subject.op)) {
                    (Op::Is(yes, no), Some(Op::Local(number))) => [yes, no].map(|tag| Some((self.locals[number], tag))),
                    _ => [None; 2],
                };
                let branch = |expr, tagged: Option<_>| {
                    move |this: &mut Self| {
                        this.tagged.extend(tagged);
                        this.expr(expr, goal);
                        this.tagged.pop_if(|_| tagged.is_some());
                    }
                };
                self.fork(test, goal, branch(yes, tags[0]), branch(no, tags[1]));
            }
            (Op::Arm, [steps @ .., body, otherwise]) => self.arm(steps, body, otherwise, goal),
            (Op::IsZero | Op::Is(..) | Op::Has(_) | Op::Same(_), _)
            | (Op::Numbers(Primitive::Equal | Primitive::Less | Primitive::LessOrEqual, _), _) => {
                let test = self.test(expr);
                let answer = |value| move |this: &mut Self| this.expr(&Expr::constant(value), goal);
                self.fork(test, goal, answer(Value::TRUE), answer(Value::FALSE));
            }
            (Op::Match(tag), [subject, yes, no]) => {
                let from = self.operand(subject);
                let test = self.emit(Instr::Match { to: self.top, from, tag, otherwise: 0 });
                self.fork(test, goal, |this| this.binding(yes, goal), |this| this.expr(no, goal));
            }
            (Op::Switch(key), [subject, arms @ ..]) => self.switch(key, subject, arms, goal),
            (Op::Try | Op::Handle, [body, handler]) => self.attempt(matches!(expr.op, Op::Try), body, handler, goal),
            (Op::Capture, [body]) => {
                let to = self.top;
                let start = self.emit(Instr::Capture { to, resume: 0 });
                self.fork(start, goal, |this| this.binding(body, goal), |this| this.deliver(to, goal));
            }
            (Op::Send(key), [receiver, arguments @ ..]) => self.send(key, receiver, arguments, goal),
            (Op::Write, operands) => {
                let [cell, from] = self.operands(operands);
                self.emit(Instr::Write { cell, from });
                self.expr(&Expr::constant(Value::UNIT), goal);
            }
            (op, operands) => {
                let to = if let Goal::Into(to) = goal { to } else { self.top };
                let instr = self.operation(op, operands, to);
                self.emit(instr);
                self.deliver(to, goal);
            }
        }
    }

    /// Evaluates the operands of an operation that is one instruction, and gives that.
    fn operation(&mut self, op: Op, operands: &[Expr], to: Reg) -> Instr {
        match (op, operands) {
            (Op::Build(shape), _) => return self.build(shape, operands, to),
            (Op::Read, _) => return self.operation(Op::Open(Tag::CELL, 0, Site::NONE), operands, to),
            (Op::Open(tag, slot, site), [Expr { op: Op::Slot(outer), operands, .. }]) => {
                return Instr::SlotOpen { to, from: self.operand(&operands[0]), outer: *outer, tag, slot, site };
            }
            (Op::Select(key), [Expr { op: Op::Slot(outer), operands, .. }]) => {
                let from = self.operand(&operands[0]);
                return Instr::SlotSelect { to, from, outer: *outer, key, cache: Cache::new() };
            }
            (Op::Numbers(Primitive::Subtract, _), [from, one]) if one.as_constant() == Value::nat(1) => {
                return Instr::Pred { to, from: self.operand(from) };
            }
            _ => {}
        }
        let [from, second] = self.operands(operands);
        match op {
            Op::Const(value) if value.lies_from(1) => Instr::Constant { to, index: self.heap.pin(value) },
            Op::Const(value) => Instr::Immediate { to, value },
            Op::Slot(slot) => Instr::Slot { to, from, slot },
            Op::Open(tag, slot, _) if self.tagged.iter().rev().take(4).any(|it| *it == (from, tag)) => {
                Instr::Slot { to, from, slot }
            }
            Op::Open(tag, slot, site) => Instr::Open { to, from, tag, slot, site },
            Op::Select(key) => Instr::Select { to, from, key, cache: Cache::new() },
            Op::Replace(key) => Instr::Replace { to, from, with: second, key, cache: Cache::new() },
            Op::Succ(site) => Instr::Succ { to, from, site },
            Op::Pred => Instr::Pred { to, from },
            Op::Numbers(Primitive::Add, site) => Instr::Add { to, left: from, right: second, site },
            Op::Numbers(Primitive::Subtract, _) => Instr::Subtract { to, left: from, right: second },
            Op::Numbers(Primitive::Multiply, site) => {
                Instr::Combine { to, left: from, right: second, site, by: u64::checked_mul }
            }
            Op::Numbers(Primitive::Other(by), site) => Instr::Combine { to, left: from, right: second, site, by },
            Op::Times => Instr::Times { to, left: from, right: second },
            Op::Ask => Instr::Ask { to, from },
            Op::Error => Instr::Throw { from: None },
            Op::Raise => Instr::Throw { from: Some(from) },
            Op::Resume => Instr::Resume { from, frame: second },
            Op::Fail(site) => Instr::Fail { from, site },
            _ => Instr::Fail { from, site: Site::NONE },
        }
    }

    fn build(&mut self, shape: Shape, slots: &[Expr], to: Reg) -> Instr {
        match slots.len() {
            0 => Instr::Immediate { to, value: Value::bare(shape) },
            1 => Instr::Build1 { to, shape, slots: self.operands(slots) },
            2 => Instr::Build2 { to, shape, slots: self.operands(slots) },
            3 => Instr::Build3 { to, shape, slots: self.operands(slots) },
            4 => Instr::Build4 { to, shape, slots: self.operands(slots) },
            count => Instr::Build { to, shape, first: self.push_all(slots), count: count as u32 },
        }
    }

    /// Evaluates into consecutive new registers, and gives the first.
    fn push_all(&mut self, exprs: &[Expr]) -> Reg {
        let first = self.top;
        for expr in exprs {
            self.push(expr);
        }
        first
    }

    /// Compiles an expression whose next variable is in the first free register.
    fn binding(&mut self, body: &Expr, goal: Goal) {
        self.locals.push(self.top);
        self.top += 1;
        self.expr(body, goal);
        self.top -= 1;
        self.locals.pop();
    }

    /// Emits a test that jumps if the guard is false. No boolean is made for `iszero` or a tag.
    fn test(&mut self, guard: &Expr) -> Pc {
        let top = self.top;
        let instr = match (guard.op, guard.operands.as_slice()) {
            (Op::IsZero, [number]) => Instr::IfZero { from: self.operand(number), otherwise: 0 },
            (Op::Is(yes, no), [object]) => Instr::IfTag { from: self.operand(object), yes, no, otherwise: 0 },
            (Op::Has(tag), [value]) => Instr::IfHas { from: self.operand(value), tag, otherwise: 0 },
            (Op::Same(value), [other]) => Instr::IfSame { from: self.operand(other), value, otherwise: 0 },
            (Op::Numbers(Primitive::Equal, _), [number, zero]) if zero.as_constant() == Some(Value::ZERO) => {
                Instr::IfZero { from: self.operand(number), otherwise: 0 }
            }
            (Op::Numbers(Primitive::Equal, _), [left, right]) => {
                Instr::IfEqual { left: self.operand(left), right: self.operand(right), otherwise: 0 }
            }
            (Op::Numbers(order @ (Primitive::Less | Primitive::LessOrEqual), _), [left, right]) => {
                let slack = matches!(order, Primitive::LessOrEqual).into();
                Instr::IfLess { left: self.operand(left), right: self.operand(right), slack, otherwise: 0 }
            }
            _ => Instr::IfTrue { from: self.operand(guard), otherwise: 0 },
        };
        self.top = top;
        self.emit(instr)
    }

    /// Compiles what follows the instruction at `test`, and then where it jumps to.
    fn fork(&mut self, test: Pc, goal: Goal, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let before = self.stretch;
        yes(self);
        let exit = (goal != Goal::Return).then(|| self.emit(Instr::Jump { target: 0 }));
        let after = std::mem::replace(&mut self.stretch, before);
        self.code.land(test);
        no(self);
        self.stretch = self.stretch.max(after);
        exit.into_iter().for_each(|exit| self.code.land(exit));
    }

    fn arm(&mut self, steps: &[Expr], body: &Expr, otherwise: &Expr, goal: Goal) {
        let (top, locals, mut misses, mut at_miss) = (self.top, self.locals.len(), Vec::new(), 0);
        for step in steps {
            if let (Op::Require, [guard]) = (step.op, step.operands.as_slice()) {
                misses.push(self.test(guard));
                at_miss = self.stretch.max(at_miss);
            } else {
                let register = self.operand(step);
                self.locals.push(register);
            }
        }
        self.expr(body, goal);
        if misses.is_empty() {
            return;
        }
        let exit = (goal != Goal::Return).then(|| self.emit(Instr::Jump { target: 0 }));
        let after = std::mem::replace(&mut self.stretch, at_miss);
        misses.into_iter().for_each(|miss| self.code.land(miss));
        self.top = top;
        self.locals.truncate(locals);
        self.expr(otherwise, goal);
        self.stretch = self.stretch.max(after);
        exit.into_iter().for_each(|exit| self.code.land(exit));
    }

    fn switch(&mut self, key: Key, subject: &Expr, arms: &[Expr], goal: Goal) {
        let from = self.operand(subject);
        let table = self.emit(Instr::Switch { from, key, cache: Cache::new() }) + 1;
        self.code.instrs.extend(arms.iter().map(|_| Instr::Jump { target: 0 }));
        let (before, mut after, mut exits) = (self.stretch, 0, Vec::new());
        for (jump, arm) in (table..).zip(arms) {
            self.code.land(jump);
            self.stretch = before;
            self.expr(arm, goal);
            exits.extend((goal != Goal::Return).then(|| self.emit(Instr::Jump { target: 0 })));
            after = self.stretch.max(after);
        }
        self.stretch = after;
        exits.into_iter().for_each(|exit| self.code.land(exit));
    }

    fn attempt(&mut self, catches_error: bool, body: &Expr, handler: &Expr, goal: Goal) {
        let to = self.top;
        let start = self.emit(Instr::Try { to, catches_error, handler: 0 });
        let attempt = |this: &mut Self| {
            this.expr(body, Goal::Into(to));
            this.emit(Instr::EndTry);
            this.deliver(to, goal);
        };
        let recover =
            |this: &mut Self| if catches_error { this.expr(handler, goal) } else { this.binding(handler, goal) };
        self.fork(start, goal, attempt, recover);
    }

    fn send(&mut self, key: Key, receiver: &Expr, arguments: &[Expr], goal: Goal) {
        let (base, is_tail, is_wide) = (self.top, goal == Goal::Return, arguments.len() > PASSED);
        let known = receiver.as_constant().filter(|value| value.as_nat().is_none() && !value.lies_from(1));
        let is_own = self.key == Some(key) && matches!(receiver.op, Op::Local(0));
        let (receiver, arguments) = if is_wide {
            // The new frame is laid out in full. For a tail call, it lies clear of the registers that it is moved to.
            self.top = if is_tail { base.max(RECEIVER + arguments.len() as Reg) } else { base } + RECEIVER;
            let (receiver, first) = (self.push(receiver), self.push_all(arguments));
            for index in (PASSED as Reg..arguments.len() as Reg).filter(|_| is_tail) {
                self.emit(Instr::Move { to: RECEIVER + 1 + index, from: first + index });
            }
            (receiver, std::array::from_fn(|index| first + index as Reg))
        } else {
            (if known.is_some() { LINK } else { self.operand(receiver) }, self.operands(arguments))
        };
        let call = self.emit(match known.map(Value::shape) {
            _ if is_own && is_tail => Instr::Loop { arguments, entry: self.entry },
            _ if is_own => Instr::CallSelf { base, arguments, entry: self.entry },
            Some(shape) if is_tail => Instr::TailCallKnown { shape, arguments, entry: 0.into() },
            Some(shape) => Instr::CallKnown { base, shape, arguments, entry: 0.into() },
            None if is_tail => Instr::TailCall { receiver, arguments, cache: Cache::new() },
            None => Instr::Call { base, receiver, arguments, cache: Cache::new() },
        });
        self.code.keys.resize(call as usize + 1, key);
        self.stretch = 0;
        if !is_tail {
            self.deliver(base, goal);
        }
    }
}
