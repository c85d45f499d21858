//! The places in a tree, so that one subtree can be replaced.

use std::convert::Infallible;

use tapl_core::binding::{Binders, Form, Node, Sort, with_stack};

/// A subtree, with the way down to it and the binders on that way.
pub(crate) struct Place<F: Form> {
    path: Vec<usize>,
    pub(crate) node: Node<F>,
    pub(crate) binders: Binders,
}

/// Every subtree of the same form, from the root down.
pub(crate) fn places<F: Form>(root: &Node<F>) -> Vec<Place<F>> {
    let mut places = vec![Place { path: Vec::new(), node: root.clone(), binders: Binders::NONE }];
    let mut next = 0;
    while let Some(place) = places.get(next) {
        let (above, outer) = (place.path.clone(), place.binders);
        places.extend(place.node.children().into_iter().enumerate().map(|(i, (node, inner))| {
            let [terms, types] = [Sort::Term, Sort::Type].map(|sort| outer.of(sort) + inner.of(sort));
            Place { path: [&above[..], &[i]].concat(), node, binders: Binders::new(terms, types) }
        }));
        next += 1;
    }
    places
}

impl<F: Form> Place<F> {
    /// How many nodes lie above it.
    pub(crate) fn depth(&self) -> usize {
        self.path.len()
    }

    /// The tree that this is a place of, with `new` here.
    pub(crate) fn put(&self, root: &Node<F>, new: &Node<F>) -> Node<F> {
        put(root, &self.path, new)
    }
}

fn put<F: Form>(node: &Node<F>, path: &[usize], new: &Node<F>) -> Node<F> {
    let Some((wanted, rest)) = path.split_first() else { return new.clone() };
    let mut positions = 0..;
    let Ok(node) = node.map_children(|child, _| {
        let here = positions.next() == Some(*wanted);
        Ok::<_, Infallible>(if here { with_stack(|| put(child, rest, new)) } else { child.clone() })
    });
    node
}

/// Whether some subtree of the same form passes a test.
pub(crate) fn contains<F: Form>(root: &Node<F>, test: impl Fn(&F) -> bool) -> bool {
    root.fold(|node, below| below.contains(&true) || test(node.form()))
}

/// Maps every subtree of the same form, from the leaves up.
pub(crate) fn upwards<F: Form>(root: &Node<F>, map: &dyn Fn(&Node<F>) -> Node<F>) -> Node<F> {
    root.fold(|node, parts| {
        let mut parts = parts.into_iter();
        let Ok(node) = node.map_children(|old, _| Ok::<_, Infallible>(parts.next().unwrap_or_else(|| old.clone())));
        map(&node)
    })
}
