//! Shifting and substitution (TAPL 6.2), as one pass over the free variables.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::walk::{Pass, cast, walk};
use super::{Binders, Form, Node, Sort};

/// What a free variable becomes. Both are seen from outside the tree.
enum Image<V: Form> {
    Index(usize),
    Tree(Node<V>),
}

/// Maps each free variable of one sort whose index is `cutoff` or more.
struct MapVariables<'a, V: Form> {
    sort: Sort,
    cutoff: usize,
    image: &'a mut dyn FnMut(usize) -> Image<V>,
    /// The open images that have been shifted to some depth, so that each is shifted there once.
    shifted: FxHashMap<(usize, Binders), Node<V>>,
}

impl<V: Form> Pass for MapVariables<'_, V> {
    fn skips<F: Form>(&self, node: &Node<F>, depth: Binders) -> bool {
        node.reach().of(self.sort) <= depth.of(self.sort).saturating_add(self.cutoff)
    }

    fn replace<F: Form>(&mut self, node: &Node<F>, depth: Binders) -> Option<Node<F>> {
        let bound = depth.of(self.sort);
        if node.width() > 0 {
            return None;
        }
        let mut form = node.form().clone();
        let index = form.variable()?;
        let free = index.checked_sub(bound)?;
        match (self.image)(free) {
            Image::Index(image) if image == free => Some(node.clone()),
            Image::Index(image) => {
                *index = image.saturating_add(bound);
                Some(Node::spanned(form, node.span()))
            }
            Image::Tree(tree) if tree.is_closed() || depth == Binders::NONE => cast(&tree).cloned(),
            Image::Tree(tree) => {
                let shift = || tree.shift(Sort::Term, depth.terms).shift(Sort::Type, depth.types);
                cast(self.shifted.entry((free, depth)).or_insert_with(shift)).cloned()
            }
        }
    }
}

impl<F: Form> Node<F> {
    fn map_variables<V: Form>(&self, sort: Sort, cutoff: usize, mut image: impl FnMut(usize) -> Image<V>) -> Self {
        if self.reach().of(sort) <= cutoff {
            return self.clone();
        }
        walk(self, MapVariables { sort, cutoff, image: &mut image, shifted: FxHashMap::default() })
    }

    /// `↑ᵈ(t)`: the same tree, seen from under `by` more binders of this sort.
    #[must_use]
    pub fn shift(&self, sort: Sort, by: usize) -> Self {
        self.shift_above(sort, 0, by)
    }

    /// `↑ᵈ_c(t)`: adds `by` to each free index that is `cutoff` or more.
    #[must_use]
    pub fn shift_above(&self, sort: Sort, cutoff: usize, by: usize) -> Self {
        if by == 0 {
            return self.clone();
        }
        self.map_variables::<F>(sort, cutoff, |index| Image::Index(index.saturating_add(by)))
    }

    /// `↑⁻¹(t)`: the same tree, seen from outside the nearest binder of this sort.
    /// It is `None` if the tree uses that binder's variable.
    pub fn unshift(&self, sort: Sort) -> Option<Self> {
        let mut escapes = false;
        let outside = self.map_variables::<F>(sort, 0, |index| {
            escapes |= index == 0;
            Image::Index(index.saturating_sub(1))
        });
        (!escapes).then_some(outside)
    }

    /// `[j ↦ s]t`: replaces one free variable, and leaves the others as they are.
    #[must_use]
    pub fn substitute<V: Form>(&self, j: usize, s: &Node<V>) -> Self {
        self.map_variables(V::SORT, j, |index| if index == j { Image::Tree(s.clone()) } else { Image::Index(index) })
    }

    /// `↑⁻¹([0 ↦ ↑¹(s)]t)`: the body `t` of a binder, with `s` for the bound variable, as in a β-step.
    #[must_use]
    pub fn instantiate<V: Form>(&self, s: &Node<V>) -> Self {
        self.instantiate_all(std::slice::from_ref(s))
    }

    /// [`instantiate`](Self::instantiate) for several binders at once. The outermost comes first.
    #[must_use]
    pub fn instantiate_all<V: Form>(&self, arguments: &[Node<V>]) -> Self {
        self.map_variables(V::SORT, 0, |index| match arguments.iter().rev().nth(index) {
            Some(argument) => Image::Tree(argument.clone()),
            None => Image::Index(index - arguments.len()),
        })
    }

    /// Replaces, all at once, each free variable of form `V` for which `image` gives a tree.
    #[must_use]
    pub fn substitute_with<V: Form>(&self, mut image: impl FnMut(usize) -> Option<Node<V>>) -> Self {
        self.map_variables(V::SORT, 0, |index| image(index).map_or(Image::Index(index), Image::Tree))
    }

    /// The free indices of this sort.
    pub fn free_variables(&self, sort: Sort) -> BTreeSet<usize> {
        let mut free = BTreeSet::new();
        self.map_variables::<F>(sort, 0, |index| {
            free.insert(index);
            Image::Index(index)
        });
        free
    }
}
