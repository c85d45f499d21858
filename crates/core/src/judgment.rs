//! What a derivation in a λ-calculus concludes.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use crate::binding::Sort;
use crate::{Bound, Direction, Kind, Name, Term, Type};

/// A claim under local assumptions: `Γ ⊢ t : T` and the like.
#[derive(Clone)]
pub struct Judgment {
    pub(crate) locals: Locals,
    pub(crate) claim: Claim,
    /// What is printed for the claim, if a layer has a [sign](crate::Layer::sign) for it.
    pub(crate) shown: Option<Box<(Claim, [&'static str; 2])>>,
}

/// What a [`Judgment`] says. A result that is `None` was not found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Claim {
    /// `t : T`
    Typing(Term, Option<Type>),
    /// `t` is well scoped, which is all that a calculus without types checks.
    Scoped(Term),
    /// `T :: K`
    Kinding(Type, Option<Kind>),
    /// `S <: T`
    Subtype(Type, Type),
    /// `S ≡ T`
    Equal(Type, Type),
    /// `S ∨ T = J` (up) or `S ∧ T = M` (down)
    Combined(Direction, Type, Type, Type),
}

/// A variable that a binder has brought into scope. Its type or bound is seen from that binder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Local {
    /// `x:T`, or in a calculus without types, `x`.
    Term(Name, Option<Type>),
    /// `X<:T` or `X::K`
    Type(Name, Bound),
}

impl Judgment {
    /// What it says.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// `Γ`, the variables in scope, outermost first.
    pub fn locals(&self) -> Vec<&Local> {
        self.locals.to_vec()
    }

    /// For each of those, whether it is printed. A [resource](crate::Layer::is_resource) is only if the term uses it.
    pub(crate) fn printed(&self) -> Vec<bool> {
        let free = LazyCell::new(|| match &self.claim {
            Claim::Typing(term, _) => term.free_variables(Sort::Term),
            _ => BTreeSet::new(),
        });
        let mut indices = 0..;
        let is_printed = |(local, _, is_resource): &Link| {
            let index = matches!(local, Local::Term(..)).then(|| indices.next()).flatten();
            !is_resource || index.is_some_and(|index| free.contains(&index))
        };
        let mut printed: Vec<_> = self.locals.links().map(is_printed).collect();
        printed.reverse();
        printed
    }
}

impl fmt::Debug for Judgment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Judgment").field(&self.claim).finish()
    }
}

/// A list of locals that shares its tail, so that each judgment keeps its own at no cost.
#[derive(Clone, Default)]
pub(crate) struct Locals(Option<Arc<Link>>);

/// A local, those outside it, and whether it is a resource.
type Link = (Local, Locals, bool);

impl Locals {
    pub(crate) fn push(&mut self, local: Local, is_resource: bool) {
        self.0 = Some(Arc::new((local, std::mem::take(self), is_resource)));
    }

    pub(crate) fn pop(&mut self) {
        if let Some(link) = self.0.take() {
            *self = Arc::try_unwrap(link).map_or_else(|shared| shared.1.clone(), |(_, rest, _)| rest);
        }
    }

    /// From the innermost out.
    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref())
    }

    pub(crate) fn to_vec(&self) -> Vec<&Local> {
        let mut locals: Vec<_> = self.links().map(|link| &link.0).collect();
        locals.reverse();
        locals
    }
}

impl Drop for Locals {
    fn drop(&mut self) {
        while let Some((_, mut rest, _)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}
