//! The chapter's declarative rules, by trying every way to split each context. It shares no code with the checker.

use std::collections::HashMap;

use tapl_linear::Qualifier::{self, Aff, Lin, Rel, Un};
use tapl_linear::{Term, TermForm, Type, TypeForm};

/// The type of a closed term, if it has a derivation.
pub(crate) fn type_of(term: &Term) -> Option<Type> {
    Search::default().derive(0, term)
}

/// The restricted variables of a context, as a set of levels. Every context has all that are `un`.
type Gamma = u128;

#[derive(Default)]
struct Search {
    scope: Vec<Type>,
    known: HashMap<(usize, Gamma), Option<Type>>,
}

/// `q(T)`
fn allows(q: Qualifier, ty: &Type) -> bool {
    matches!((q, Qualifier::of(ty).0), (Lin, _) | (_, Un) | (Aff, Aff) | (Rel, Rel))
}

pub(crate) fn qualifier(name: &str) -> Option<Qualifier> {
    [Un, Aff, Rel, Lin].into_iter().find(|q| q.to_string() == name)
}

impl Search {
    fn levels(&self, gamma: Gamma) -> Vec<(Gamma, Type)> {
        let all = self.scope.iter().enumerate().map(|(level, ty)| (1 << level, ty.clone()));
        all.filter(|(bit, _)| gamma & bit != 0).collect()
    }

    /// By the term's own rule, or by weakening, which `aff` allows.
    fn derive(&mut self, gamma: Gamma, term: &Term) -> Option<Type> {
        if let Some(known) = self.known.get(&(term.address(), gamma)) {
            return known.clone();
        }
        let mut weakenings = self.levels(gamma).into_iter().filter(|(_, ty)| Qualifier::of(ty).0 == Aff);
        let ty = self.by_rule(gamma, Un, term).or_else(|| weakenings.find_map(|(x, _)| self.derive(gamma ^ x, term)));
        self.known.insert((term.address(), gamma), ty.clone());
        ty
    }

    fn under(&mut self, mut gamma: Gamma, variables: &[Type], term: &Term) -> Option<Type> {
        let depth = self.scope.len();
        for ty in variables {
            gamma |= Gamma::from(!allows(Un, ty)) << self.scope.len();
            self.scope.push(ty.clone());
        }
        let ty = self.derive(gamma, term);
        self.scope.truncate(depth);
        ty
    }

    /// `Γ1 ⊢ first : T`, and then the rest of the rule in `Γ2`, for some `Γ1 ∘ Γ2`.
    fn split(
        &mut self,
        gamma: Gamma,
        first: &Term,
        mut rest: impl FnMut(&mut Self, Type, Gamma) -> Option<Type>,
    ) -> Option<Type> {
        let mut splits = vec![(0, 0)];
        for (x, ty) in self.levels(gamma) {
            let ways = &[(x, 0), (0, x), (x, x)][..if Qualifier::of(&ty).0 == Rel { 3 } else { 2 }];
            splits =
                splits.iter().flat_map(|(left, right)| ways.iter().map(move |(l, r)| (left | l, right | r))).collect();
        }
        splits.into_iter().find_map(|(left, right)| self.derive(left, first).and_then(|ty| rest(self, ty, right)))
    }

    fn by_rule(&mut self, gamma: Gamma, q: Qualifier, term: &Term) -> Option<Type> {
        use TermForm::*;
        let is = |ty: &Type, pretype: Type| (*Qualifier::of(ty).1 == pretype).then_some(());
        match term.form() {
            Var(index) => {
                let level = self.scope.len() - 1 - index;
                (gamma == Gamma::from(!allows(Un, &self.scope[level])) << level).then(|| self.scope[level].clone())
            }
            Bool(_) => (gamma == 0).then(|| q.ty(Type::bool())),
            Nat(_) => (gamma == 0).then(|| q.ty(Type::nat())),
            Unit => (gamma == 0).then(|| q.ty(Type::unit())),
            Succ(t) | Pred(t) => is(&self.derive(gamma, t)?, Type::nat()).map(|()| Type::nat()),
            IsZero(t) => is(&self.derive(gamma, t)?, Type::nat()).map(|()| Type::bool()),
            Abs(_, Some(from), body) if self.levels(gamma).iter().all(|(_, ty)| allows(q, ty)) => {
                Some(q.ty(Type::arrow(from.clone(), self.under(gamma, std::slice::from_ref(from), body)?)))
            }
            Record(fields) => self.split(gamma, &fields.items()[0].term, |this, first, rest| {
                let second = this.derive(rest, &fields.items()[1].term)?;
                (allows(q, &first) && allows(q, &second)).then(|| q.ty(Type::tuple([first, second])))
            }),
            If(t1, t2, t3, _) => self.split(gamma, t1, |this, ty, rest| {
                is(&ty, Type::bool())
                    .and_then(|()| this.derive(rest, t2))
                    .filter(|ty| this.derive(rest, t3).as_ref() == Some(ty))
            }),
            Seq(t1, t2) => {
                self.split(gamma, t1, |this, ty, rest| is(&ty, Type::unit()).and_then(|()| this.derive(rest, t2)))
            }
            Let(_, t1, t2) => self.split(gamma, t1, |this, ty, rest| this.under(rest, &[ty], t2)),
            App(t1, t2) => self.split(gamma, t1, |this, ty, rest| match Qualifier::of(&ty).1.form() {
                TypeForm::Arrow(from, to) => (this.derive(rest, t2)? == *from).then(|| to.clone()),
                _ => None,
            }),
            _ => match term.as_declared()? {
                ("split", [t1, t2]) => self.split(gamma, t1, |this, ty, rest| match Qualifier::of(&ty).1.form() {
                    TypeForm::Record(row) => this.under(rest, &[0, 1].map(|at| row.items()[at].ty.clone()), t2),
                    _ => None,
                }),
                ("+", [t1, t2]) => self.split(gamma, t1, |this, ty, rest| {
                    is(&ty, Type::nat()).and(is(&this.derive(rest, t2)?, Type::nat())).map(|()| Type::nat())
                }),
                (name, [t]) => self.by_rule(gamma, qualifier(name)?, t),
                _ => None,
            },
        }
    }
}
