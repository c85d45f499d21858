//! A map for the many tables of one command, which are nearly always tiny.

use std::borrow::Borrow;
use std::hash::Hash;

use foldhash::HashMap;

/// So many entries are found by looking at each.
const FEW: usize = 8;

/// Costs nothing until it is used, and hashes nothing while it is small. Its hash is seeded, so keys may be a user's.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    few: Vec<(K, V)>,
    /// All the entries, once there have been too many for `few`.
    many: Option<Box<HashMap<K, V>>>,
}

/// A [`Map`] of keys alone.
pub type Set<K> = Map<K, ()>;

impl<K, V> Default for Map<K, V> {
    #[inline]
    fn default() -> Self {
        Self { few: Vec::new(), many: None }
    }
}

impl<K: Eq + Hash, V> Map<K, V> {
    /// The value under a key.
    #[inline]
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match &self.many {
            Some(many) => many.get(key),
            None => self.few.iter().find(|(own, _)| own.borrow() == key).map(|(_, value)| value),
        }
    }

    /// Whether it has a key.
    #[inline]
    pub fn contains<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get(key).is_some()
    }

    /// Sets the value under a key, and gives the one that it replaces.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        if let Some((_, old)) = self.few.iter_mut().find(|(own, _)| *own == key) {
            return Some(std::mem::replace(old, value));
        }
        if self.many.is_some() || self.few.len() == FEW {
            return self.many.get_or_insert_with(|| Box::new(self.few.drain(..).collect())).insert(key, value);
        }
        if self.few.capacity() == 0 {
            self.few = Vec::with_capacity(FEW);
        }
        self.few.push((key, value));
        None
    }

    /// Takes a key out, and gives its value.
    #[inline]
    pub fn remove<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        match &mut self.many {
            Some(many) => many.remove(key),
            None => self.few.iter().position(|(own, _)| own.borrow() == key).map(|at| self.few.swap_remove(at).1),
        }
    }

    /// Takes everything out.
    pub fn clear(&mut self) {
        self.few.clear();
        self.many = None;
    }
}

impl<K: Eq + Hash> Set<K> {
    /// Puts a key in, and says whether it is new.
    pub fn add(&mut self, key: K) -> bool {
        self.insert(key, ()).is_none()
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        entries.into_iter().for_each(|(key, value)| drop(map.insert(key, value)));
        map
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_tree_on_both_sides_of_the_change() {
        for keys in [FEW, 3 * FEW] {
            let (mut ours, mut theirs) = (Map::default(), BTreeMap::new());
            for step in 0..500 {
                let key = step * step / 7 % keys;
                match step % 3 {
                    0 => assert_eq!(ours.remove(&key), theirs.remove(&key)),
                    _ => assert_eq!(ours.insert(key, step), theirs.insert(key, step)),
                }
                (0..keys).for_each(|key| assert_eq!(ours.get(&key), theirs.get(&key)));
            }
            assert_eq!(ours.many.is_some(), keys > FEW);
        }
    }
}
