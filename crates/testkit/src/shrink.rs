//! Smaller programs, by edits of the tree.

use std::collections::HashSet;

use tapl_core::binding::Sort;
use tapl_core::{Term, TermForm, TypeForm};

use crate::cases::Program;
use crate::places::places;
use crate::redex::contract;

impl Program {
    /// A small program of which `fails` still holds, such as "another checker disagrees with ours".
    ///
    /// Each one that is tried checks if this one does, and is otherwise refused with the same class of error.
    /// None is tried twice.
    ///
    /// ```
    /// use tapl_testkit::Program;
    ///
    /// let term = tapl_stlc::parse("let n = 2 in {n, if iszero n then pred true else 0}")?;
    /// let small = Program::new(tapl_stlc::CALCULUS, term).shrink(|it| it.term().to_string().contains("pred"));
    /// assert_eq!(small.term().to_string(), "pred true");
    /// # Ok::<(), tapl_core::Error>(())
    /// ```
    #[must_use]
    pub fn shrink(&self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        let (mut best, mut tried) = (self.clone(), HashSet::new());
        while let Some(next) = best.smaller().find(|next| tried.insert(next.term().clone()) && fails(next)) {
            best = next;
        }
        best
    }

    /// The programs that get the same verdict from the checker, and differ from this one in one subterm that is smaller.
    pub(crate) fn smaller(&self) -> impl Iterator<Item = Self> + use<> {
        let verdict = |program: &Self| program.checked().as_ref().err().map(tapl_core::Error::class);
        let (calculus, whole, own) = (self.calculus(), self.term().clone(), verdict(self));
        let terms = places(&whole)
            .into_iter()
            .flat_map(move |place| simpler(&place.node).iter().map(|new| place.put(&whole, new)).collect::<Vec<_>>());
        terms.map(move |term| Self::new(calculus, term)).filter(move |program| verdict(program) == own)
    }
}

/// The subterms that need none of the binders above them, some constants, and the term with its bound value put in.
fn simpler(term: &Term) -> Vec<Term> {
    let unbound = |mut inner: Term, sort, count| {
        for _ in 0..count {
            inner = inner.unshift(sort)?;
        }
        Some(inner)
    };
    let mut terms: Vec<_> = (places(term).into_iter().skip(1))
        .filter_map(|place| {
            let inner = unbound(place.node, Sort::Term, place.binders.of(Sort::Term))?;
            unbound(inner, Sort::Type, place.binders.of(Sort::Type))
        })
        .collect();
    if !term.children::<TermForm>().is_empty() || !term.children::<TypeForm>().is_empty() {
        terms.extend([Term::nat(0), Term::bool(true), Term::unit()]);
    }
    terms.extend(contract(term).filter(|result| result.size() < term.size()));
    terms.sort_by_key(Term::size);
    terms
}
