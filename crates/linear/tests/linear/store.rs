//! The chapter's semantics, in which every value is a cell of a store. Here a cell counts how often it is consumed.

use tapl_linear::Qualifier::{self, Un};
use tapl_linear::binding::Sort;
use tapl_linear::{Term, TermForm};

use crate::declarative::qualifier;

#[derive(Clone)]
enum Contents {
    Literal(Term),
    Pair(usize, usize),
    /// A `lambda`, and the cell of each variable in scope.
    Closure(Term, Vec<usize>),
}

pub(crate) struct Cell {
    pub(crate) qualifier: Qualifier,
    pub(crate) uses: usize,
    contents: Contents,
}

#[derive(Default)]
pub(crate) struct Store(pub(crate) Vec<Cell>);

impl Store {
    fn allocate(&mut self, qualifier: Qualifier, contents: Contents) -> usize {
        self.0.push(Cell { qualifier, uses: 0, contents });
        self.0.len() - 1
    }

    fn consume(&mut self, cell: usize) -> Contents {
        self.0[cell].uses += 1;
        self.0[cell].contents.clone()
    }

    fn operand(&mut self, term: &Term, scope: &[usize]) -> Contents {
        let cell = self.eval(Un, term, scope);
        self.consume(cell)
    }

    fn number(&mut self, term: &Term, scope: &[usize]) -> u64 {
        let Contents::Literal(literal) = self.operand(term, scope) else { panic!("`{term}` is no literal") };
        match literal.form() {
            TermForm::Nat(n) => *n,
            form => (*form == TermForm::Bool(true)).into(),
        }
    }

    /// The cell of the value of `q term`.
    pub(crate) fn eval(&mut self, q: Qualifier, term: &Term, scope: &[usize]) -> usize {
        use TermForm::*;
        let contents = match term.form() {
            Var(index) => return scope[scope.len() - 1 - index],
            Bool(_) | Nat(_) | Unit => Contents::Literal(term.clone()),
            Abs(..) => Contents::Closure(term.clone(), scope.to_vec()),
            Record(fields) => {
                let [first, second] = [0, 1].map(|at| self.eval(Un, &fields.items()[at].term, scope));
                Contents::Pair(first, second)
            }
            Succ(t) => Contents::Literal(Term::nat(self.number(t, scope) + 1)),
            Pred(t) => Contents::Literal(Term::nat(self.number(t, scope).saturating_sub(1))),
            IsZero(t) => Contents::Literal(Term::bool(self.number(t, scope) == 0)),
            If(t1, t2, t3, _) => {
                let taken = if self.number(t1, scope) == 1 { t2 } else { t3 };
                return self.eval(Un, taken, scope);
            }
            Seq(t1, t2) => {
                self.operand(t1, scope);
                return self.eval(Un, t2, scope);
            }
            Let(_, t1, t2) => {
                let x = self.eval(Un, t1, scope);
                return self.eval(Un, t2, &[scope, &[x]].concat());
            }
            App(t1, t2) => {
                let Contents::Closure(function, scope_then) = self.operand(t1, scope) else { panic!("no function") };
                let (Abs(_, _, body), x) = (function.form(), self.eval(Un, t2, scope)) else { panic!("no lambda") };
                return self.eval(Un, body, &[scope_then, vec![x]].concat());
            }
            _ => match term.as_declared().unwrap() {
                ("split", [t1, t2]) => {
                    let Contents::Pair(x, y) = self.operand(t1, scope) else { panic!("no pair") };
                    return self.eval(Un, t2, &[scope, &[x, y]].concat());
                }
                ("+", [t1, t2]) => Contents::Literal(Term::nat(self.number(t1, scope) + self.number(t2, scope))),
                (name, terms) => return self.eval(qualifier(name).unwrap(), &terms[0], scope),
            },
        };
        self.allocate(q, contents)
    }

    /// Consumes a result and all that it holds, as whoever is given it must. Gives the term that it stands for.
    pub(crate) fn hand_over(&mut self, cell: usize) -> Term {
        let bare = match self.consume(cell) {
            Contents::Literal(literal) => literal,
            Contents::Pair(first, second) => Term::tuple([self.hand_over(first), self.hand_over(second)]),
            Contents::Closure(function, scope) => {
                let held = function.free_variables(Sort::Term).into_iter();
                let held: Vec<_> = held.map(|index| (index, self.hand_over(scope[scope.len() - 1 - index]))).collect();
                function.substitute_with(|index| held.iter().find(|it| it.0 == index).map(|it| it.1.clone()))
            }
        };
        if self.0[cell].qualifier == Un { bare } else { self.0[cell].qualifier.term(bare) }
    }
}
