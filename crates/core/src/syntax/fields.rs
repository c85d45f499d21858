//! Labelled collections: the fields of records, variants, cases and objects.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Name, Type};

/// Items under distinct labels, in the order written. The order counts in `==`.
///
/// When it is collected from pairs, a later item replaces an earlier one with the same label.
#[derive(Clone)]
pub struct Fields<T> {
    labels: Arc<Labels>,
    items: Vec<T>,
}

/// So many labels are found by looking at each.
const FEW: usize = 8;

#[derive(Clone, Default)]
struct Labels {
    in_order: SmallVec<[Name; 4]>,
    /// The positions of those past the first [`FEW`].
    later: Option<Box<HashMap<Name, usize>>>,
}

impl Labels {
    fn position(&self, label: &str) -> Option<usize> {
        let early = self.in_order.iter().take(FEW).position(|own| own == label);
        early.or_else(|| self.later.as_ref()?.get(label).copied())
    }

    fn push(&mut self, label: Name) {
        if self.in_order.len() >= FEW {
            self.later.get_or_insert_default().insert(label.clone(), self.in_order.len());
        }
        self.in_order.push(label);
    }
}

impl<T> Fields<T> {
    /// No fields.
    pub fn new() -> Self {
        Self { labels: Arc::default(), items: Vec::new() }
    }

    /// Sets the item under a label, and returns the one that it replaces. A new label goes last.
    pub fn insert(&mut self, label: Name, item: T) -> Option<T> {
        if let Some(old) = self.get_mut(&label) {
            return Some(std::mem::replace(old, item));
        }
        Arc::make_mut(&mut self.labels).push(label);
        self.items.push(item);
        None
    }

    /// How many fields there are.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Where a label comes in the order.
    pub fn position(&self, label: &str) -> Option<usize> {
        self.labels.position(label)
    }

    /// The item under a label.
    pub fn get(&self, label: &str) -> Option<&T> {
        self.items.get(self.position(label)?)
    }

    /// The item under a label, to change.
    pub fn get_mut(&mut self, label: &str) -> Option<&mut T> {
        self.items.get_mut(self.labels.position(label)?)
    }

    /// The labels, in order.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &Name> + Clone {
        self.labels.in_order.iter()
    }

    /// The items, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The items, to change.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Each label with its item, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Name, &T)> + Clone {
        self.labels.in_order.iter().zip(&self.items)
    }

    /// Each label with its item, to change.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&Name, &mut T)> {
        self.labels.in_order.iter().zip(&mut self.items)
    }

    /// The same labels, with each item mapped.
    pub fn map<U>(&self, map: impl FnMut(&T) -> U) -> Fields<U> {
        Fields { labels: Arc::clone(&self.labels), items: self.items.iter().map(map).collect() }
    }

    /// The same labels, with a result computed from each item, which may be changed on the way.
    ///
    /// # Errors
    /// The first error of `map`.
    pub fn try_map<U, E>(&mut self, mut map: impl FnMut(&Name, &mut T) -> Result<U, E>) -> Result<Fields<U>, E> {
        let items = self.iter_mut().map(|(label, item)| map(label, item)).collect::<Result<_, E>>()?;
        Ok(Fields { labels: Arc::clone(&self.labels), items })
    }
}

impl<T> Default for Fields<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Into<Name>, T> FromIterator<(L, T)> for Fields<T> {
    fn from_iter<I: IntoIterator<Item = (L, T)>>(pairs: I) -> Self {
        let mut fields = Self::new();
        for (label, item) in pairs {
            fields.insert(label.into(), item);
        }
        fields
    }
}

impl<T: PartialEq> PartialEq for Fields<T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Eq> Eq for Fields<T> {}

impl<T: Hash> Hash for Fields<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.iter().for_each(|field| field.hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Fields<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.iter()).finish()
    }
}

/// How a member of a type may be used, and so how it may vary under subtyping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    /// Read only: a plain field of a record or variant, or `l+` in an object type.
    Covariant,
    /// Updated only: `l-` in an object type.
    Contravariant,
    /// Read and updated: `#l` in a record type, or a plain member of an object type.
    Invariant,
}

/// One member of a record, variant or object type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    /// How it may be used.
    pub variance: Variance,
    /// Its type.
    pub ty: Type,
}

impl Member {
    /// Whether it may be read.
    pub fn is_readable(&self) -> bool {
        self.variance != Variance::Contravariant
    }

    /// Whether it may be updated.
    pub fn is_updatable(&self) -> bool {
        self.variance != Variance::Covariant
    }
}

/// A plain, covariant member.
impl From<Type> for Member {
    fn from(ty: Type) -> Self {
        Self { variance: Variance::Covariant, ty }
    }
}

/// The members of a record, variant or object type. Their order does not count in `==`.
#[derive(Clone, Debug, Default)]
pub struct Row(pub Fields<Member>);

impl Deref for Row {
    type Target = Fields<Member>;

    fn deref(&self) -> &Fields<Member> {
        &self.0
    }
}

impl<L: Into<Name>, M: Into<Member>> FromIterator<(L, M)> for Row {
    fn from_iter<I: IntoIterator<Item = (L, M)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(label, member)| (label, member.into())).collect())
    }
}

impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(label, member)| other.get(label) == Some(member))
    }
}

impl Eq for Row {}

impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A sum ignores the order. Each summand is mixed first, or labels could swap their types unseen.
        let mix = |hash: u64| (hash ^ (hash >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
        state.write_u64(self.iter().map(|member| mix(FxBuildHasher.hash_one(member))).fold(0, u64::wrapping_add));
    }
}
