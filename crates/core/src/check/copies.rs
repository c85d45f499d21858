//! Shifts and instances of large types. A module's type is needed again at each use, and is copied only once.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Checker;
use crate::Type;
use crate::binding::{Census, Sort};

/// A type of at most this many nodes is copied each time.
const CHEAP: u32 = 200;

/// The memo starts afresh past this many copies, so that it holds little memory.
const KEPT: usize = 64;

#[derive(PartialEq, Eq, Hash)]
enum Change {
    Shift(usize),
    Instantiate(Type),
}

/// By the address of a type, which the entry keeps alive.
#[derive(Default)]
pub(super) struct Memo(RefCell<FxHashMap<(usize, Change), (Type, Type)>>);

impl Memo {
    /// The type, seen from under `by` more type binders.
    pub(super) fn shift(&self, ty: &Type, by: usize) -> Type {
        if by == 0 { ty.clone() } else { self.once(ty, Change::Shift(by), || ty.shift(Sort::Type, by)) }
    }

    fn once(&self, ty: &Type, change: Change, copy: impl FnOnce() -> Type) -> Type {
        if ty.weight() <= CHEAP || ty.is_closed() {
            return copy();
        }
        let (mut copies, key) = (self.0.borrow_mut(), (ty.address(), change));
        if let Some((_, known)) = copies.get(&key) {
            return known.clone();
        }
        if copies.len() >= KEPT {
            copies.clear();
        }
        let copy = copy();
        if !Census::now().is_over_ceiling() {
            copies.insert(key, (ty.clone(), copy.clone()));
        }
        copy
    }
}

/// `[X ↦ argument]body`, for the body of a type's binder.
pub fn instantiate(checker: &Checker<'_>, body: &Type, argument: &Type) -> Type {
    checker.copies.once(body, Change::Instantiate(argument.clone()), || body.instantiate(argument))
}
