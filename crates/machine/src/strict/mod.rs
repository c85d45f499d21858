//! The machine for call by value. `docs/machine.md` describes it.
//!
//! A front end lowers its trees to the untyped [`Expr`], one method at a time, when the [`Machine`] first
//! needs each. [`terms`] is the front end of the λ-calculi.

mod code;
mod compile;
mod frames;
mod heap;
mod ir;
mod machine;
mod run;
mod stops;
mod terms;
mod value;

pub use ir::{Expr, Op, Site};
pub use machine::{End, Language, Machine};
pub(crate) use terms::eval;
pub use value::{Key, Shape, Tag, Value};
