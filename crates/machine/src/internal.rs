//! For the other `tapl` crates and their tests. Any release may change it.

use std::cell::Cell;

pub use crate::entry::{convertible, eval, size};
pub use crate::lazy::convertible_with_eta;
pub use crate::strict::{End, Expr, Key, Language, Machine, Op, Shape, Site, Tag, Value};

thread_local! {
    static TINY_HEAP: Cell<bool> = const { Cell::new(false) };
}

/// Runs `job` with a heap so small that each evaluation on this thread collects constantly.
pub fn with_tiny_heap<T>(job: impl FnOnce() -> T) -> T {
    let before = TINY_HEAP.replace(true);
    let result = job();
    TINY_HEAP.set(before);
    result
}

pub(crate) fn has_tiny_heap() -> bool {
    TINY_HEAP.get()
}
