//! The types that terms are generated for. Each has values, wherever its variables are in scope.

use tapl_dot::binding::{Form, Node, Sort};
use tapl_dot::{Hint, Term, TermForm, Type, term, ty};

/// A variable, until its binder is put around it. No two binders have the same.
pub(super) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Plan {
    Nat,
    Any,
    /// `x.A`
    Path(Id),
    /// `{ a: T; ... }`
    Record(Vec<(&'static str, Plan)>),
    /// `S -> T`
    Arrow(Box<Plan>, Box<Plan>),
    /// `(x: { type A <: U }) -> x.A -> T`
    Generic(Id, Box<Plan>, Box<Plan>),
    /// `{ x => type A <: U; v: x.A; a: T; ... }`
    Package(Id, Box<Plan>, Vec<(&'static str, Plan)>),
}

/// Any word can be a label.
pub(super) const LABELS: [&str; 3] = ["a", "type", "Nat"];

pub(super) fn variable(id: Id) -> Term {
    TermForm::Global(id, Hint("free".into())).into()
}

/// A tree as the body of the binder of a variable.
pub(super) fn bind<F: Form>(id: Id, body: &Node<F>) -> Node<F> {
    let bound = variable(id);
    body.rewrite(|part: &Term, binders| (*part == bound).then(|| term::var(binders.of(Sort::Term))))
}

/// `{ type A <: upper }`
pub(super) fn below(upper: &Plan) -> Type {
    ty::member("A", ty::bot(), upper.ty())
}

pub(super) fn declarations<'a>(fields: &'a [(&'static str, Plan)]) -> impl Iterator<Item = Type> + 'a {
    fields.iter().map(|(label, plan)| ty::field(*label, plan.ty()))
}

impl Plan {
    pub(super) fn ty(&self) -> Type {
        match self {
            Self::Nat => ty::nat(),
            Self::Any => ty::top(),
            Self::Path(x) => ty::path(variable(*x), "A"),
            Self::Record(fields) => ty::intersection(declarations(fields)),
            Self::Arrow(from, to) => ty::arrow(from.ty(), to.ty()),
            Self::Generic(x, upper, to) => {
                ty::all("x", below(upper), bind(*x, &ty::arrow(Self::Path(*x).ty(), to.ty())))
            }
            Self::Package(x, upper, fields) => {
                let head = [below(upper), ty::field("v", Self::Path(*x).ty())];
                ty::rec("s", bind(*x, &ty::intersection(head.into_iter().chain(declarations(fields)))))
            }
        }
    }

    /// `[old := new]T`
    pub(super) fn renamed(&self, old: Id, new: Id) -> Self {
        let boxed = |plan: &Self| Box::new(plan.renamed(old, new));
        match self {
            Self::Path(x) if *x == old => Self::Path(new),
            Self::Nat | Self::Any | Self::Path(_) => self.clone(),
            Self::Record(fields) => Self::Record(renamed(fields, old, new)),
            Self::Arrow(from, to) => Self::Arrow(boxed(from), boxed(to)),
            Self::Generic(x, upper, to) => Self::Generic(*x, boxed(upper), boxed(to)),
            Self::Package(x, upper, fields) => Self::Package(*x, boxed(upper), renamed(fields, old, new)),
        }
    }
}

pub(super) fn renamed(fields: &[(&'static str, Plan)], old: Id, new: Id) -> Vec<(&'static str, Plan)> {
    fields.iter().map(|(label, plan)| (*label, plan.renamed(old, new))).collect()
}
