//! The untyped language that the machine compiles. Front ends lower their own trees to it.

use tapl_core::Primitive;
use tapl_core::binding::with_stack;

use super::value::{Key, Shape, Tag, Value};

/// An operation and its operands, which are evaluated from left to right unless the operation says otherwise.
#[derive(Debug)]
pub struct Expr {
    pub(super) op: Op,
    pub(super) operands: Vec<Expr>,
    pure: bool,
}

/// The language's own number for a place where a run may fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site(pub u32);

impl Site {
    /// A place where a failure only means that the run is stuck.
    pub const NONE: Self = Self(u32::MAX);
}

/// An operation, documented with its operands. One that gets the wrong sort of value fails.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// `[]`: a variable. The receiver is 0, the arguments follow, and then what is bound, outermost first.
    Local(usize),
    /// `[]`: a value.
    Const(Value),
    /// `[object]`: a slot that the object is known to have.
    Slot(u32),
    /// `[object]`: a slot of an object that must have this tag.
    Open(Tag, u32, Site),
    /// `[slot, ...]`: a new object.
    Build(Shape),
    /// `[bound, ..., body]`: each operand but the last becomes the next variable.
    Let,
    /// `[first, second]`: the value of the second.
    Then,
    /// `[guard, yes, no]`
    If,
    /// `[object]`: true for the first tag, false for the second.
    Is(Tag, Tag),
    /// `[value]`: whether it is an object with this tag.
    Has(Tag),
    /// `[value]`: whether it is this one, which has no slots.
    Same(Value),
    /// `[step, ..., body, otherwise]`: each step becomes the next variable, unless it is a `Require`.
    Arm,
    /// `[guard]`: a step of an `Arm`, which goes to its `otherwise` if the guard is false.
    Require,
    /// `[object, yes, no]`: `yes`, with the first slot as the next variable, if the object has this tag.
    Match(Tag),
    /// `[object, arm, ...]`: the arm at the object's [position](super::Language::position) for the key.
    Switch(Key),
    /// `[object]`: the slot at the object's position for the key.
    Select(Key),
    /// `[object, slot]`: a copy of the object, with the slot at its position for the key replaced.
    Replace(Key),
    /// `[receiver, argument, ...]`: runs the receiver's [method](super::Language::method) for the key.
    /// A key always comes with the same number of arguments.
    Send(Key),
    /// `[number]`
    Succ(Site),
    /// `[number]`
    Pred,
    /// `[number]`
    IsZero,
    /// `[number, number]`
    Numbers(Primitive, Site),
    /// `[float, float]`
    Times,
    /// `[cell]`
    Read,
    /// `[cell, contents]`: gives `unit`.
    Write,
    /// `[value]`: the language's [answer](super::Language::ask) about a value.
    Ask,
    /// `[]`: an exception that carries nothing.
    Error,
    /// `[value]`: an exception that carries a value.
    Raise,
    /// `[body, handler]`: catches every exception.
    Try,
    /// `[body, handler]`: catches those that carry a value, which becomes the next variable.
    Handle,
    /// `[body]`: the rest of the run becomes the next variable.
    Capture,
    /// `[value, captured]`: goes on with that rest of the run instead.
    Resume,
    /// `[value]`: fails on this value.
    Fail(Site),
}

impl Expr {
    /// An operation on operands.
    pub fn new(op: Op, operands: impl Into<Vec<Self>>) -> Self {
        use Op::*;
        let mut operands = operands.into();
        if matches!(op, Let) && operands.iter().all(|operand| operand.as_constant().is_some()) {
            return operands.pop().unwrap_or_else(Self::stuck);
        }
        let pure = match op {
            Local(_) | Const(_) | Slot(_) | Build(_) | Let | If | Is(..) | Match(_) | Switch(_) | Select(_) => true,
            Then | Replace(_) | Pred | IsZero | Times | Has(_) | Same(_) | Arm | Require => true,
            Numbers(primitive, _) => !matches!(primitive, Primitive::Add | Primitive::Multiply | Primitive::Other(_)),
            Open(_, _, site) | Succ(site) | Fail(site) => site == Site::NONE,
            Send(_) | Read | Write | Ask | Error | Raise | Try | Handle | Capture | Resume => false,
        };
        Self { op, pure: pure && operands.iter().all(|operand| operand.pure), operands }
    }

    /// A variable.
    pub fn local(number: usize) -> Self {
        Self::new(Op::Local(number), [])
    }

    /// A value.
    pub fn constant(value: Value) -> Self {
        Self::new(Op::Const(value), [])
    }

    /// Fails, with nothing more to say.
    pub fn stuck() -> Self {
        Self::new(Op::Fail(Site::NONE), [Self::constant(Value::UNIT)])
    }

    /// Whether it gives a value or is stuck, with no effect, whenever it is evaluated.
    pub fn is_pure(&self) -> bool {
        self.pure
    }

    /// The value, if it is a constant.
    pub fn as_constant(&self) -> Option<Value> {
        if let Op::Const(value) = self.op { Some(value) } else { None }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if self.operands.iter().any(|operand| !operand.operands.is_empty()) {
            with_stack(|| self.operands.clear());
        }
    }
}
