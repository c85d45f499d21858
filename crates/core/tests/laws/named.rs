//! System F on names, with the substitution of TAPL 5.3.5: the reference for the nameless operations.

use std::collections::BTreeSet;

use proptest::prelude::*;
use tapl_core::binding::Sort;
use tapl_core::{Bound, Term, TermForm, Type, Unpacking};

/// A variable. Terms and types have separate names.
pub(crate) type Name = (Sort, usize);

/// The generated trees use the numbers below this, bound and free.
pub(crate) const NAMES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Nat,
    Arrow,
    All,
    Zero,
    Abs,
    App,
    /// `t t`, with one node for both.
    Twice,
    TAbs,
    TApp,
    Unpack,
}

/// A term or a type. The binders of a node have its last child in scope.
#[derive(Clone, Debug)]
pub(crate) enum Named {
    Var(Name),
    Node(Shape, Vec<Name>, Vec<Named>),
}

pub(crate) fn name(sort: Sort) -> impl Strategy<Value = Name> {
    (0..NAMES).prop_map(move |number| (sort, number))
}

pub(crate) fn types() -> BoxedStrategy<Named> {
    let leaf =
        prop_oneof![1 => Just(Named::Node(Shape::Nat, vec![], vec![])), 4 => name(Sort::Type).prop_map(Named::Var)];
    leaf.prop_recursive(3, 8, 2, |ty| {
        prop_oneof![
            (ty.clone(), ty.clone()).prop_map(|(s, t)| Named::Node(Shape::Arrow, vec![], vec![s, t])),
            (name(Sort::Type), ty).prop_map(|(x, t)| Named::Node(Shape::All, vec![x], vec![t])),
        ]
    })
    .boxed()
}

pub(crate) fn terms() -> BoxedStrategy<Named> {
    let leaf =
        prop_oneof![1 => Just(Named::Node(Shape::Zero, vec![], vec![])), 4 => name(Sort::Term).prop_map(Named::Var)];
    leaf.prop_recursive(5, 40, 2, |t| {
        prop_oneof![
            (t.clone(), t.clone()).prop_map(|(s, t)| Named::Node(Shape::App, vec![], vec![s, t])),
            (name(Sort::Term), types(), t.clone()).prop_map(|(x, ty, t)| Named::Node(Shape::Abs, vec![x], vec![ty, t])),
            t.clone().prop_map(|t| Named::Node(Shape::Twice, vec![], vec![t])),
            (name(Sort::Type), t.clone()).prop_map(|(x, t)| Named::Node(Shape::TAbs, vec![x], vec![t])),
            (t.clone(), types()).prop_map(|(t, ty)| Named::Node(Shape::TApp, vec![], vec![t, ty])),
            (name(Sort::Type), name(Sort::Term), t.clone(), t).prop_map(|(x, y, s, t)| Named::Node(
                Shape::Unpack,
                vec![x, y],
                vec![s, t]
            )),
        ]
    })
    .boxed()
}

/// A naming context, innermost first.
#[derive(Clone, Debug)]
pub(crate) struct Context(pub(crate) Vec<Name>);

impl Context {
    /// The one in which the name with number `i` has index `i`.
    pub(crate) fn standard() -> Self {
        Self((0..NAMES).flat_map(|number| [(Sort::Term, number), (Sort::Type, number)]).collect())
    }

    fn index(&self, x: Name) -> usize {
        self.0.iter().filter(|name| name.0 == x.0).position(|name| *name == x).expect("the name is in scope")
    }

    fn under(&self, binders: &[Name]) -> Self {
        Self([binders, &self.0].concat())
    }

    pub(crate) fn ty(&self, tree: &Named) -> Type {
        match tree {
            Named::Var(x) => Type::var(self.index(*x)),
            Named::Node(Shape::Arrow, _, parts) => Type::arrow(self.ty(&parts[0]), self.ty(&parts[1])),
            Named::Node(Shape::All, x, parts) => Type::all("X", Bound::any(), self.under(x).ty(&parts[0])),
            Named::Node(..) => Type::nat(),
        }
    }

    pub(crate) fn term(&self, tree: &Named) -> Term {
        let (shape, inner, parts) = match tree {
            Named::Var(x) => return Term::var(self.index(*x)),
            Named::Node(shape, binders, parts) => (shape, self.under(binders), parts),
        };
        match shape {
            Shape::Abs => Term::abs("x", self.ty(&parts[0]), inner.term(&parts[1])),
            Shape::App => Term::app(self.term(&parts[0]), self.term(&parts[1])),
            Shape::Twice => {
                let shared = self.term(&parts[0]);
                Term::app(shared.clone(), shared)
            }
            Shape::TAbs => Term::type_abs("X", Bound::any(), inner.term(&parts[0])),
            Shape::TApp => Term::type_app(self.term(&parts[0]), self.ty(&parts[1])),
            Shape::Unpack => {
                TermForm::Unpack(Unpacking::new("X", "x", self.term(&parts[0]), inner.term(&parts[1]))).into()
            }
            _ => Term::nat(0),
        }
    }
}

impl Named {
    /// The numbers of the free names of a sort.
    pub(crate) fn free(&self, sort: Sort) -> BTreeSet<usize> {
        match self {
            Self::Var(x) => (x.0 == sort).then_some(x.1).into_iter().collect(),
            Self::Node(_, binders, parts) => {
                let mut each: Vec<_> = parts.iter().map(|part| part.free(sort)).collect();
                each.last_mut().into_iter().for_each(|last| last.retain(|number| !binders.contains(&(sort, *number))));
                each.into_iter().flatten().collect()
            }
        }
    }

    /// Substitutes for several names at once. Every binder is renamed, so none captures.
    pub(crate) fn substitute(&self, images: &[(Name, Self)]) -> Self {
        self.substitute_from(images, 100)
    }

    fn substitute_from(&self, images: &[(Name, Self)], fresh: usize) -> Self {
        match self {
            Self::Var(x) => images.iter().find(|(name, _)| name == x).map_or(self, |(_, image)| image).clone(),
            Self::Node(shape, binders, parts) => {
                let renamed: Vec<_> = binders.iter().map(|x| (x.0, fresh)).collect();
                let renaming = binders.iter().zip(&renamed).map(|(old, new)| (*old, Self::Var(*new)));
                let inside: Vec<_> = renaming.chain(images.iter().cloned()).collect();
                let part = |(i, part): (usize, &Self)| {
                    part.substitute_from(if i + 1 == parts.len() { &inside } else { images }, fresh + 1)
                };
                Self::Node(*shape, renamed, parts.iter().enumerate().map(part).collect())
            }
        }
    }
}
