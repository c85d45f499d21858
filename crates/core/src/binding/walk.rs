//! The one recursive traversal, and the walks over direct children.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Binders, Census, Form, Node, Visitor, with_stack};

/// What a traversal does at each node: replace it, or with `None` go on into its children.
pub(super) trait Pass {
    /// Whether it is plain that a node stays as it is.
    fn skips<F: Form>(&self, _node: &Node<F>, _depth: Binders) -> bool {
        false
    }

    fn replace<F: Form>(&mut self, node: &Node<F>, depth: Binders) -> Option<Node<F>>;
}

/// Runs a pass. A node that is shared is rewritten once, and one that does not change is kept.
pub(super) fn walk<F: Form>(node: &Node<F>, pass: impl Pass) -> Node<F> {
    let mut node = node.clone();
    Walk { pass, depth: Binders::NONE, changed: false, done: FxHashMap::default() }.visit(&mut node);
    node
}

struct Walk<P> {
    pass: P,
    depth: Binders,
    changed: bool,
    done: FxHashMap<(usize, Binders), Arc<dyn Any + Send + Sync>>,
}

impl<P: Pass> Walk<P> {
    fn rebuild<F: Form>(&mut self, node: &Node<F>) -> Node<F> {
        if Census::now().is_over_ceiling() {
            return node.clone();
        }
        Census::update(|census| census.visited += Census::units(node.width()));
        if node.width() == 0 {
            return node.clone();
        }
        let mut form = node.form().clone();
        let before = std::mem::take(&mut self.changed);
        form.children(self);
        if std::mem::replace(&mut self.changed, before) { Node::spanned(form, node.span()) } else { node.clone() }
    }

    fn rebuild_once<F: Form>(&mut self, node: &Node<F>) -> Node<F> {
        let key = (node.address(), self.depth);
        if let Some(inner) = self.done.get(&key).and_then(|inner| Arc::clone(inner).downcast().ok()) {
            return Node(inner);
        }
        // One owner is its parent, and one the copy of the parent's form that is being visited.
        let shared = node.owners() > 2;
        let result = with_stack(|| self.rebuild(node));
        if shared {
            self.done.insert(key, result.0.clone());
        }
        result
    }
}

impl<P: Pass> Visitor for Walk<P> {
    fn visit_under<F: Form>(&mut self, binders: Binders, child: &mut Node<F>) {
        let outside = self.depth;
        let inside = outside.zip(binders, usize::saturating_add);
        if self.pass.skips(child, inside) {
            return;
        }
        self.depth = inside;
        let result = match self.pass.replace(child, self.depth) {
            Some(result) => result,
            None if child.is_small() => self.rebuild(child),
            None => self.rebuild_once(child),
        };
        self.depth = outside;
        if result.address() != child.address() {
            (self.changed, *child) = (true, result);
        }
    }
}

/// The node as a tree of form `G`, if it is one.
pub(super) fn cast<F: Form, G: Form>(node: &Node<F>) -> Option<&Node<G>> {
    (node as &dyn Any).downcast_ref()
}

type Replace<'a, G> = dyn FnMut(&Node<G>, Binders) -> Option<Node<G>> + 'a;

struct Rewrite<'a, G: Form>(&'a mut Replace<'a, G>);

impl<G: Form> Pass for Rewrite<'_, G> {
    fn replace<F: Form>(&mut self, node: &Node<F>, depth: Binders) -> Option<Node<F>> {
        cast(&(self.0)(cast(node)?, depth)?).cloned()
    }
}

struct EachChild<'a, G: Form>(&'a mut dyn FnMut(&mut Node<G>, Binders));

impl<G: Form> Visitor for EachChild<'_, G> {
    fn visit_under<F: Form>(&mut self, binders: Binders, child: &mut Node<F>) {
        if let Some(child) = (child as &mut dyn Any).downcast_mut() {
            (self.0)(child, binders);
        }
    }
}

/// Hands over what [`Node::children`] would list, until `visit` fails.
///
/// # Errors
/// The first error of `visit`.
pub fn each_child<F: Form, G: Form, E>(
    node: &Node<F>,
    mut visit: impl FnMut(&Node<G>, Binders) -> Result<(), E>,
) -> Result<(), E> {
    let mut status = Ok(());
    if node.width() > 0 {
        node.form().clone().children(&mut EachChild(&mut |child, binders| {
            if status.is_ok() {
                status = visit(child, binders);
            }
        }));
    }
    status
}

/// Whether a tree has so few nodes that a walk needs no memo, and no check of the stack.
pub fn is_small<F: Form>(node: &Node<F>) -> bool {
    node.is_small()
}

impl<F: Form> Node<F> {
    /// Replaces subtrees of form `G`, from the top down. `replace` gets each one with the binders
    /// above it, and answers `None` to go on into its children.
    ///
    /// A subtree that is shared may be offered only once.
    pub fn rewrite<G: Form>(&self, mut replace: impl FnMut(&Node<G>, Binders) -> Option<Node<G>>) -> Self {
        walk(self, Rewrite(&mut replace))
    }

    /// The direct children of form `G`, each with the binders that it lies under.
    #[inline(never)]
    pub fn children<G: Form>(&self) -> Vec<(Node<G>, Binders)> {
        let mut children = Vec::new();
        self.form().clone().children(&mut EachChild(&mut |child, binders| children.push((child.clone(), binders))));
        children
    }

    /// This node with each direct child of form `G` replaced.
    ///
    /// # Errors
    /// The first error of `map`.
    pub fn map_children<G: Form, E>(
        &self,
        mut map: impl FnMut(&Node<G>, Binders) -> Result<Node<G>, E>,
    ) -> Result<Self, E> {
        let (mut form, mut changed, mut status) = (self.form().clone(), false, Ok(()));
        form.children(&mut EachChild(&mut |child, binders| {
            if status.is_ok() {
                status = map(child, binders).map(|new| {
                    changed |= new.address() != child.address();
                    *child = new;
                });
            }
        }));
        status.map(|()| if changed { Self::spanned(form, self.span()) } else { self.clone() })
    }

    /// The number of nodes of this form, with a shared subtree counted each time, up to `u64::MAX`.
    /// The types in a term do not count.
    pub fn size(&self) -> u64 {
        self.fold(|_, sizes| sizes.into_iter().fold(1, u64::saturating_add))
    }

    /// Computes a result from the leaves up. `combine` gets a node and the results of its children of
    /// the same form. It runs once for a subtree that is shared.
    pub fn fold<T: Clone>(&self, mut combine: impl FnMut(&Self, Vec<T>) -> T) -> T {
        self.fold_with(&mut combine, &mut FxHashMap::default())
    }

    fn fold_with<T: Clone>(&self, combine: &mut impl FnMut(&Self, Vec<T>) -> T, done: &mut FxHashMap<usize, T>) -> T {
        if let Some(result) = done.get(&self.address()) {
            return result.clone();
        }
        let below = with_stack(|| self.children().iter().map(|(child, _)| child.fold_with(combine, done)).collect());
        let result = combine(self, below);
        if self.owners() > 2 {
            done.insert(self.address(), result.clone());
        }
        result
    }
}
