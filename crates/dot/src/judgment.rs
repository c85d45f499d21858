//! What a derivation concludes.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use tapl_core::Name;

use crate::term::locations;
use crate::{Def, Term, Type};

/// A derivation in DOT. For a term that does not check, it ends at the premise that fails.
pub type Derivation = tapl_core::Derivation<Judgment>;

/// A claim under local assumptions: `Γ ⊢ t : T` and the like. Its variables are [`Loc`](crate::TermForm::Loc)s.
#[derive(Clone)]
pub struct Judgment {
    /// Every variable of the check, by location.
    pub(crate) variables: Arc<[Local]>,
    /// The innermost variable in scope.
    pub(crate) scope: Option<usize>,
    pub(crate) claim: Claim,
}

/// What a [`Judgment`] says. A type that is `None` was not found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// `t : T`
    Typing(Term, Option<Type>),
    /// `{d} : T`
    Definition(Name, Def, Option<Type>),
    /// `S <: T`
    Subtype(Type, Type),
}

/// A variable of `Γ`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Local {
    /// The name that its binder has.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// Its location, as a term.
    pub variable: Term,
    /// The variable that was innermost before it.
    pub(crate) outer: Option<usize>,
}

impl Judgment {
    /// What it says.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// `Γ`, outermost first: the variables in scope, and those that stand for subterms and are mentioned.
    pub fn locals(&self) -> Vec<&Local> {
        let mentioned: Vec<usize> = match &self.claim {
            Claim::Typing(term, ty) => locations(term).chain(ty.iter().flat_map(locations)).collect(),
            Claim::Definition(_, _, ty) => ty.iter().flat_map(locations).collect(),
            Claim::Subtype(s, t) => locations(s).chain(locations(t)).collect(),
        };
        needed(&self.variables, mentioned.into_iter().chain(self.scope))
    }
}

/// These variables, with those that they are under and those that their types mention, outermost first.
pub(crate) fn needed(variables: &[Local], wanted: impl IntoIterator<Item = usize>) -> Vec<&Local> {
    let (mut pending, mut found): (Vec<usize>, _) = (wanted.into_iter().collect(), BTreeSet::new());
    while let Some(index) = pending.pop() {
        if let Some(local) = variables.get(index).filter(|_| found.insert(index)) {
            pending.extend(locations(&local.ty).chain(local.outer));
        }
    }
    found.into_iter().map(|index| &variables[index]).collect()
}

impl fmt::Debug for Judgment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Judgment").field(&self.claim).finish()
    }
}
