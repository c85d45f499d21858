//! The shared, immutable tree node.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Binders, Census, Form, Visitor, with_stack};
use crate::Span;

/// A tree of at most this many nodes is walked plainly: no memo, and no check of the stack.
const SMALL: u32 = 12;

/// An immutable syntax tree that shares its subtrees. Cloning copies a pointer.
///
/// `==` and `Hash` ignore spans and [`Hint`](super::Hint)s.
pub struct Node<F: Form>(pub(super) Arc<Inner<F>>);

pub(super) struct Inner<F: Form> {
    /// `None` only while the node is being dropped.
    form: Option<F>,
    summary: Summary,
    hash: u64,
    span: Option<Span>,
}

/// What a node knows of everything below it.
#[derive(Clone, Copy)]
struct Summary {
    reach: Binders,
    weight: u32,
    placeholders: u32,
    width: u32,
    settled: bool,
}

impl Visitor for Summary {
    #[inline]
    fn visit_under<F: Form>(&mut self, binders: Binders, child: &mut Node<F>) {
        let below = &child.0.summary;
        self.reach = self.reach.zip(below.reach.zip(binders, usize::saturating_sub), usize::max);
        self.weight = self.weight.saturating_add(below.weight);
        self.placeholders = self.placeholders.saturating_add(below.placeholders);
        self.width = self.width.saturating_add(1);
    }
}

impl<F: Form> Node<F> {
    /// A node with no place in any source text.
    pub fn new(form: F) -> Self {
        Self::spanned(form, None)
    }

    /// A node that was read from `span`.
    #[inline(never)]
    pub fn spanned(form: F, span: impl Into<Option<Span>>) -> Self {
        let mut form = form.canonical();
        let reach = Binders::only(F::SORT, form.variable().map_or(0, |index| index.saturating_add(1)));
        let mut summary = Summary {
            reach,
            weight: 1,
            placeholders: form.is_placeholder().into(),
            width: 0,
            settled: form.is_settled(),
        };
        form.children(&mut summary);
        Census::update(|census| census.built += Census::units(summary.width));
        let hash = FxBuildHasher.hash_one(&form);
        Self(Arc::new(Inner { form: Some(form), summary, hash, span: span.into() }))
    }

    /// The node's constructor and children.
    pub fn form(&self) -> &F {
        self.0.form.as_ref().expect("a form is taken only from a node that nothing refers to")
    }

    /// Where the node was read from.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// How many enclosing binders its free variables need: one more than the largest free index.
    pub fn reach(&self) -> Binders {
        self.0.summary.reach
    }

    /// Whether it has no free de Bruijn index.
    pub fn is_closed(&self) -> bool {
        self.reach() == Binders::NONE
    }

    /// How many nodes of the tree are [placeholders](Form::is_placeholder), up to `u32::MAX`.
    /// A walk that looks for them can skip the subtrees that have none.
    pub fn placeholders(&self) -> usize {
        self.0.summary.placeholders as usize
    }

    /// Whether it [has the form of a value](Form::is_settled). This takes no time, however large it is.
    /// This is for the fast evaluator of the `tapl` crates, and any release may change it.
    #[doc(hidden)]
    pub fn is_settled(&self) -> bool {
        self.0.summary.settled
    }

    /// Identifies this very node, for as long as it lives. Clones have the same address.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_small(&self) -> bool {
        self.0.summary.weight <= SMALL
    }

    /// Its nodes as a tree, up to `u32::MAX`.
    pub(crate) fn weight(&self) -> u32 {
        self.0.summary.weight
    }

    pub(crate) fn width(&self) -> u32 {
        self.0.summary.width
    }

    pub(crate) fn owners(&self) -> usize {
        Arc::strong_count(&self.0)
    }
}

impl<F: Form> From<F> for Node<F> {
    fn from(form: F) -> Self {
        Self::new(form)
    }
}

impl<F: Form> Clone for Node<F> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<F: Form> Drop for Inner<F> {
    fn drop(&mut self) {
        Census::update(|census| census.dropped += Census::units(self.summary.width));
        if self.summary.weight > SMALL {
            with_stack(|| self.form = None);
        }
    }
}

impl<F: Form> Hash for Node<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

thread_local! {
    /// How many calls of `==` are open, and the pairs of shared nodes that they have found equal.
    static COMPARING: Cell<usize> = const { Cell::new(0) };
    static FOUND_EQUAL: RefCell<FxHashSet<(usize, usize)>> = RefCell::default();
    /// How deep the open call of `Debug` is, and how many nodes it has shown.
    static SHOWING: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

impl<F: Form> PartialEq for Node<F> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || (self.0.hash == other.0.hash && self.has_form_of(other))
    }
}

impl<F: Form> Node<F> {
    fn has_form_of(&self, other: &Self) -> bool {
        let pair = (self.address(), other.address());
        if self.is_small() {
            return self.form() == other.form();
        }
        Census::update(|census| census.visited += Census::units(self.0.summary.width));
        let open = COMPARING.replace(COMPARING.get() + 1);
        let shared = open > 0 && self.owners().max(other.owners()) > 1;
        // A pair may be entered before it is known equal, for one difference ends the whole comparison.
        let seen = shared && FOUND_EQUAL.try_with(|pairs| !pairs.borrow_mut().insert(pair)).unwrap_or(false);
        let equal = seen || with_stack(|| self.form() == other.form());
        COMPARING.set(open);
        if open == 0 || !equal {
            let _ = FOUND_EQUAL.try_with(RefCell::take);
        }
        equal
    }
}

impl<F: Form> Eq for Node<F> {}

/// Shows the forms, and `…` past 64 levels or 2,000 nodes.
impl<F: Form + fmt::Debug> fmt::Debug for Node<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (depth, shown) = SHOWING.get();
        if depth >= 64 || shown >= 2000 {
            return out.write_str("…");
        }
        SHOWING.set((depth + 1, shown + 1));
        let result = with_stack(|| self.form().fmt(out));
        SHOWING.set(if depth == 0 { (0, 0) } else { (depth, SHOWING.get().1) });
        result
    }
}

impl<F: Form + fmt::Display> fmt::Display for Node<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| self.form().fmt(out))
    }
}

/// Facts about particular nodes. It keeps no tree alive.
pub(crate) struct NodeCache<F: Form, T> {
    /// The weak pointer keeps the address from being used again.
    entries: FxHashMap<usize, (Weak<Inner<F>>, T)>,
    sweep_at: usize,
}

impl<F: Form, T> NodeCache<F, T> {
    pub(crate) fn new() -> Self {
        Self { entries: FxHashMap::default(), sweep_at: 1024 }
    }

    pub(crate) fn get(&self, node: &Node<F>) -> Option<&T> {
        self.entries.get(&node.address()).map(|(_, fact)| fact)
    }

    pub(crate) fn insert(&mut self, node: &Node<F>, fact: T) {
        if self.entries.len() >= self.sweep_at {
            self.entries.retain(|_, (node, _)| node.strong_count() > 0);
            self.sweep_at = self.sweep_at.max(2 * self.entries.len());
        }
        self.entries.insert(node.address(), (Arc::downgrade(&node.0), fact));
    }
}
