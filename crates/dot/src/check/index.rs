//! Finds the parts of an intersection by label, so that a wide one is not searched from end to end.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tapl_core::{Name, Result};

use super::Checker;
use crate::term::reaches;
use crate::{Type, TypeForm};

/// An index of this many parts is worth keeping for later commands.
const WIDE: usize = 32;

/// The indexes that are kept are dropped when together they have this many parts.
const KEPT_PARTS: usize = 1 << 20;

/// The form of type that is looked for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Field(Name),
    Member(Name),
    Function,
    /// This very type.
    Exact(Type),
    /// Every field and type member.
    Declaration,
}

impl Key {
    /// The key of the types that can be subtypes of this one by their form alone.
    pub(super) fn of(ty: &Type) -> Self {
        match ty.form() {
            TypeForm::Field(label, ..) => Self::Field(label.clone()),
            TypeForm::Member(label, ..) => Self::Member(label.clone()),
            TypeForm::All(..) => Self::Function,
            _ => Self::Exact(ty.clone()),
        }
    }

    pub(super) fn matches(&self, ty: &Type) -> bool {
        match self {
            Self::Declaration => matches!(ty.form(), TypeForm::Field(..) | TypeForm::Member(..)),
            key => *key == Self::of(ty),
        }
    }
}

/// Whether a type can be a subtype of types of other forms.
fn is_indirect(ty: &Type) -> bool {
    matches!(ty.form(), TypeForm::Path(..) | TypeForm::Bot)
}

/// The distinct parts of an intersection.
#[derive(Debug)]
pub(super) struct Index {
    /// Held so that its address is not used again.
    whole: Type,
    /// Each part, with whether it lies in the right operand.
    parts: IndexMap<Type, bool, FxBuildHasher>,
    by_key: FxHashMap<Key, Vec<usize>>,
    indirect: Vec<usize>,
}

impl Index {
    /// With `unpacked`, a recursive type counts as the parts of its body, whose free indices all mean the object.
    fn new(whole: &Type, unpacked: bool) -> Self {
        let mut index = Self {
            whole: whole.clone(),
            parts: IndexMap::default(),
            by_key: FxHashMap::default(),
            indirect: Vec::new(),
        };
        let (mut pending, mut seen) = (vec![(whole, None)], FxHashSet::default());
        while let Some((ty, side)) = pending.pop() {
            match ty.form() {
                _ if !seen.insert(ty.address()) => {}
                TypeForm::And(left, right) => {
                    pending.extend([(right, side.or(Some(true))), (left, side.or(Some(false)))])
                }
                TypeForm::Rec(_, body) if unpacked => pending.push((body, side)),
                _ if index.parts.contains_key(ty) => {}
                _ => {
                    let position = index.parts.insert_full(ty.clone(), side == Some(true)).0;
                    index.by_key.entry(Key::of(ty)).or_default().push(position);
                    index.indirect.extend(is_indirect(ty).then_some(position));
                }
            }
        }
        index
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Type> {
        self.parts.keys()
    }

    /// Whether a type lies in the right operand, if it is a part.
    pub(super) fn side(&self, part: &Type) -> Option<bool> {
        self.parts.get(part).copied()
    }

    /// The paths and `Nothing`, which may lead to a type with this key, and then the parts that have it.
    pub(super) fn candidates(&self, key: &Key) -> Vec<Type> {
        if *key == Key::Declaration {
            return self.parts.keys().filter(|part| is_indirect(part) || key.matches(part)).cloned().collect();
        }
        let direct = self.by_key.get(key).map_or(&[][..], Vec::as_slice);
        let indirect = if matches!(key, Key::Exact(_)) && !direct.is_empty() { &[][..] } else { &self.indirect };
        indirect.iter().chain(direct).filter_map(|&at| Some(self.parts.get_index(at)?.0.clone())).collect()
    }
}

/// The indexes of wide types that a session keeps from one command to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Indexes(Arc<Mutex<Kept>>);

#[derive(Debug, Default)]
struct Kept {
    indexes: FxHashMap<(usize, bool), Arc<Index>>,
    parts: usize,
}

impl Checker<'_> {
    pub(super) fn index(&mut self, ty: &Type, unpacked: bool) -> Result<Arc<Index>> {
        let key = (ty.address(), unpacked);
        let kept = || self.context.indexes.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = self.indexes.get(&key).cloned().or_else(|| kept().indexes.get(&key).cloned()) {
            return Ok(index);
        }
        let index = Arc::new(Index::new(ty, unpacked));
        if index.parts.len() >= WIDE && !reaches(&index.whole, 0) {
            let mut kept = kept();
            if kept.parts > KEPT_PARTS {
                *kept = Kept::default();
            }
            kept.parts += index.parts.len();
            kept.indexes.insert(key, Arc::clone(&index));
        }
        self.indexes.insert(key, Arc::clone(&index));
        self.budget.charge(2 * index.parts.len() as u64).map(|()| index)
    }

    /// The [candidates](Index::candidates) among the parts of any type.
    pub(super) fn candidates(&mut self, ty: &Type, key: &Key, unpacked: bool) -> Result<Vec<Type>> {
        let candidates = match ty.form() {
            TypeForm::And(..) | TypeForm::Rec(..) => self.index(ty, unpacked)?.candidates(key),
            _ => (is_indirect(ty) || key.matches(ty)).then(|| ty.clone()).into_iter().collect(),
        };
        self.budget.charge(candidates.len() as u64).map(|()| candidates)
    }
}
