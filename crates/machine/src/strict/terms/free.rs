//! The free variables of terms and types, which are what closures capture.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tapl_core::binding::{Binders, Form, Node, Sort, Visitor, with_stack};
use tapl_core::{Result, Term, TermForm};

use crate::strict::Machine;

/// A de Bruijn index. Term variables sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Variable {
    Term(usize),
    Type(usize),
}

impl Variable {
    fn new(sort: Sort, index: usize) -> Self {
        if sort == Sort::Term { Self::Term(index) } else { Self::Type(index) }
    }

    /// The same variable, seen from outside so many binders, unless one of them binds it.
    pub(super) fn outside(self, binders: Binders) -> Option<Self> {
        match self {
            Self::Term(index) => index.checked_sub(binders.of(Sort::Term)).map(Self::Term),
            Self::Type(index) => index.checked_sub(binders.of(Sort::Type)).map(Self::Type),
        }
    }
}

/// The free variables of the functions seen so far, so that nested ones are walked once. The term keeps its address.
#[derive(Default)]
pub(super) struct FreeVariables(FxHashMap<usize, (Term, Rc<[Variable]>)>);

impl FreeVariables {
    /// The free variables of a term, in order.
    pub(super) fn of(&mut self, machine: &mut Machine, term: &Term) -> Result<Rc<[Variable]>> {
        if term.is_closed() {
            return Ok(Rc::default());
        }
        if let Some((_, free)) = self.0.get(&term.address()) {
            return Ok(Rc::clone(free));
        }
        let (found, seen) = (Vec::new(), FxHashSet::default());
        let mut search = Search { known: self, machine, depth: Binders::NONE, found, seen, status: Ok(()) };
        search.enter(term);
        let Search { mut found, seen, status, .. } = search;
        status?;
        machine.spend((found.len() + 4 * seen.len()) as u64)?;
        found.sort_unstable();
        found.dedup();
        machine.hold(size_of_val(found.as_slice()))?;
        let free = Rc::from(found);
        self.0.insert(term.address(), (term.clone(), Rc::clone(&free)));
        Ok(free)
    }
}

struct Search<'a> {
    known: &'a mut FreeVariables,
    machine: &'a mut Machine,
    depth: Binders,
    found: Vec<Variable>,
    /// The nodes that have been entered, each with its depth, so that a shared one is entered once.
    seen: FxHashSet<(usize, Binders)>,
    status: Result<()>,
}

impl Search<'_> {
    fn enter<F: Form>(&mut self, node: &Node<F>) {
        let mut form = node.form().clone();
        match form.variable() {
            Some(index) => self.found.extend(Variable::new(F::SORT, *index).outside(self.depth)),
            None if self.seen.insert((node.address(), self.depth)) => with_stack(|| form.children(self)),
            None => {}
        }
    }
}

impl Visitor for Search<'_> {
    fn visit_under<F: Form>(&mut self, binders: Binders, child: &mut Node<F>) {
        let outside = self.depth;
        let inside = |sort| outside.of(sort).saturating_add(binders.of(sort));
        if self.status.is_err() || [Sort::Term, Sort::Type].iter().all(|&sort| child.reach().of(sort) <= inside(sort)) {
            return;
        }
        self.depth = Binders::new(inside(Sort::Term), inside(Sort::Type));
        match (child as &dyn Any).downcast_ref::<Term>().filter(|term| makes_closures(term)) {
            Some(term) => match self.known.of(self.machine, term) {
                Ok(free) => self.found.extend(free.iter().filter_map(|variable| variable.outside(self.depth))),
                Err(error) => self.status = Err(error),
            },
            None => self.enter(child),
        }
        self.depth = outside;
    }
}

fn makes_closures(term: &Term) -> bool {
    matches!(term.form(), TermForm::Abs(..) | TermForm::TAbs(..) | TermForm::Object(..) | TermForm::Override(..))
}
