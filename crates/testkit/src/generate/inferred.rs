//! Near misses for inference, whose side conditions are on unknowns and not on premises.

use tapl_core::binding::Sort;
use tapl_core::{Feature, Hint, Side, Term, TermForm, Type};

use super::builder::Builder;

impl Builder<'_> {
    /// A small function that is built with no type in mind. Its variables constrain each other, often in a cycle.
    pub(super) fn unannotated(&mut self) -> Term {
        let parameters = 1 + self.tape.choose(2);
        let depth = 1 + self.tape.choose(2);
        let body = match self.tape.chance(55) {
            true => {
                let function = Term::abs("y", None, self.tangle(parameters + 1, depth));
                let body = if self.tape.chance(50) { self.tangle(parameters + 1, 1) } else { Term::var(0) };
                Term::let_in("f", function, body)
            }
            false => Term::tuple([self.tangle(parameters, 1), self.tangle(parameters, depth)]),
        };
        (0..parameters).fold(body, |body, _| Term::abs("x", None, body))
    }

    fn tangle(&mut self, variables: usize, depth: usize) -> Term {
        let variable = Term::var(self.tape.choose(variables));
        let Some(below) = depth.checked_sub(1) else { return variable };
        let guard = Term::bool(self.tape.chance(50));
        let (way, mut part) = (self.tape.choose(14), |binders| self.tangle(variables + binders, below));
        match way {
            0 => variable,
            1..=5 => Term::app(variable, part(0)),
            6 => Term::abs("z", None, part(1)),
            7 => Term::let_in("g", Term::abs("z", None, part(1)), part(1)),
            8 => Term::tuple([part(0), part(0)]),
            9 | 10 => Term::if_then_else(guard, variable, Term::tuple([part(0)])),
            11 => TermForm::Assign(variable, part(0)).into(),
            12 => TermForm::Cons(None, part(0), variable).into(),
            _ => {
                let [first, second] = [variable, part(0)].map(|part| TermForm::Tag("a".into(), part, None).into());
                Term::if_then_else(guard, first, second)
            }
        }
    }

    /// `let x = t in ...`, where a cell lies somewhere in `t`, and `x` is used at two types.
    pub(super) fn shared_cell(&mut self) -> Option<Term> {
        let (x, nil) = (Type::var(0), TermForm::Nil(None).into());
        let (contents, ty) = match self.tape.chance(50) {
            true => (Term::abs("x", None, Term::var(0)), Type::arrow(x.clone(), x)),
            false => (nil, Type::list(x)),
        };
        let mut cell = (TermForm::Ref(contents, Hint(None)).into(), Type::reference(ty));
        for _ in 0..self.tape.choose(5).div_ceil(2) {
            cell = self.around(cell.0, cell.1)?;
        }
        let at = |instance: Type| Term::ascribe(Term::var(0), cell.1.instantiate(&instance));
        let uses = Term::let_in("_", at(Type::nat()), at(Type::bool()).shift(Sort::Term, 1));
        self.wants(Feature::References).then(|| Term::let_in("x", cell.0.clone(), uses))
    }

    /// A term that evaluates this closed one and keeps its value, with its type.
    fn around(&mut self, t: Term, ty: Type) -> Option<(Term, Type)> {
        let (zero, nat, nil) = (Term::nat(0), Type::nat(), Term::new(TermForm::Nil(None)));
        let cons = |head, tail| Term::new(TermForm::Cons(None, head, tail));
        let constant = Term::abs("_", nat.clone(), zero.clone());
        Some(match self.tape.choose(12 + 4 * self.settings.types.len().min(1)) {
            0 => (Term::tuple([t, zero]), Type::tuple([ty, nat])),
            1 => (Term::tuple([zero, t]), Type::tuple([nat, ty])),
            2 => (TermForm::Inject(Side::Right, t, None).into(), Type::sum(nat, ty)),
            3 => (TermForm::Tag("a".into(), t, None).into(), Type::variant([("a", ty)])),
            4 => (cons(t, nil), Type::list(ty)),
            5 => (cons(nil.clone(), cons(cons(t, nil.clone()), nil)), Type::list(Type::list(ty))),
            6 => (Term::app(Term::abs("y", None, Term::var(0)), t), ty),
            7 => (Term::if_then_else(Term::bool(true), t.clone(), t), ty),
            8 => (Term::let_in("y", t, Term::abs("_", nat.clone(), Term::var(1))), Type::arrow(nat, ty)),
            9 => (Term::proj(Term::record([("a", t)]), "a"), ty),
            10 => (Term::ascribe(t, Type::base("_")), ty),
            11 => {
                let ty = Type::tuple([Type::arrow(nat.clone(), nat), ty]);
                (Term::fix(Term::abs("f", None, Term::tuple([constant, t]))), ty)
            }
            _ => {
                let holder = self.declared_around(&ty);
                self.eliminate_by_layer(&t, &ty, &holder).filter(|(_, own)| *own == holder)?
            }
        })
    }
}
