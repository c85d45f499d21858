//! Counts what each thread does to trees. Budgets read the counts, so they charge for every
//! substitution and comparison without the rules having to report one.

use std::cell::Cell;

thread_local! {
    static CENSUS: Cell<Census> = const { Cell::new(Census { built: 0, dropped: 0, visited: 0, ceiling: u64::MAX }) };
}

/// In units of one node. A wide node counts as several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Census {
    pub(crate) built: u64,
    pub(crate) dropped: u64,
    pub(crate) visited: u64,
    /// A traversal gives up once `built` is past this. See [`Ceiling`].
    ceiling: u64,
}

impl Census {
    /// About what one unit takes on the heap.
    pub(crate) const BYTES: u64 = 160;

    #[inline]
    pub(crate) fn now() -> Self {
        CENSUS.get()
    }

    #[inline]
    pub(super) fn units(width: u32) -> u64 {
        1 + u64::from(width) / 3
    }

    #[inline]
    pub(super) fn update(change: impl FnOnce(&mut Self)) {
        CENSUS.with(|cell| {
            let mut census = cell.get();
            change(&mut census);
            cell.set(census);
        });
    }

    #[inline]
    pub(crate) fn is_over_ceiling(self) -> bool {
        self.built > self.ceiling
    }
}

/// About how many bytes of trees this thread has built so far.
#[inline]
pub fn bytes_built() -> u64 {
    Census::now().built.saturating_mul(Census::BYTES)
}

/// Bounds the nodes that the thread may build while this lives.
///
/// One substitution can build as many nodes as the product of its two trees, and cannot fail. So past the
/// ceiling it leaves the rest of the tree as it is. That result is wrong: whoever sets a ceiling must ask
/// [`Census::is_over_ceiling`] before dropping it, and if so throw away all that was computed.
///
/// What is built under an inner ceiling does not count against an outer one.
pub(crate) struct Ceiling {
    /// The room that was left under the outer ceiling, unless that had been passed.
    outer: Option<u64>,
}

impl Ceiling {
    #[inline]
    pub(crate) fn above(room: u64) -> Self {
        let Census { built, ceiling, .. } = Census::now();
        let outer = ceiling.checked_sub(built);
        Census::update(|census| census.ceiling = built.saturating_add(room));
        Self { outer }
    }
}

impl Drop for Ceiling {
    #[inline]
    fn drop(&mut self) {
        Census::update(|census| census.ceiling = self.outer.map_or(0, |room| census.built.saturating_add(room)));
    }
}
