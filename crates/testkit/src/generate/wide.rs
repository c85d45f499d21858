//! Wide programs: many variables, many arguments, and effects among them.
//!
//! A machine treats few of anything apart from many. Here each number differs from the others, the result is a tuple of
//! variables, and each effect adds to a log that is returned too. So a value or an effect that goes astray shows.

use tapl_core::binding::Sort;
use tapl_core::{Arm, Bound, Feature, Hint, Term, TermForm, Type, TypeForm};

use super::builder::Builder;

const WIDEST: usize = 9;

fn log_type() -> Type {
    Type::reference(Type::list(Type::nat()))
}

fn helper_type() -> Type {
    Type::arrow(Type::nat(), Type::nat())
}

impl Builder<'_> {
    /// A program, with its type.
    pub(super) fn wide_program(&mut self) -> Option<(Term, Type)> {
        let goal = Type::tuple(vec![Type::nat(); 2 + self.tape.choose(WIDEST - 2)]);
        let has_effects = [Feature::References, Feature::Lists, Feature::Unit].iter().all(|it| self.wants(*it));
        if !has_effects || !self.tape.chance(60) {
            return Some((self.wide(&goal, 3)?, goal));
        }
        let log = TermForm::Ref(TermForm::Nil(self.written(&Type::nat())).into(), Hint(None)).into();
        let body = self.under([Some(&log_type())], |this| this.wide(&goal, 3))?;
        let both = Term::tuple([body, TermForm::Deref(Term::var(0)).into()]);
        Some((Term::let_in("log", log, both), Type::tuple([goal, Type::list(Type::nat())])))
    }

    fn wide(&mut self, goal: &Type, fuel: usize) -> Option<Term> {
        let (nat, is_bare) = (Type::nat(), self.fitting(&Type::nat()).is_empty());
        let Some(left) = fuel.checked_sub(1).filter(|_| is_bare || self.tape.chance(85)) else {
            return Some(self.gathering(goal));
        };
        match self.tape.choose(10) {
            0 | 1 => {
                let (ty, function) = self.curried(goal, left / 2)?;
                let body = self.under([Some(&ty)], |this| this.wide(goal, fuel.max(2) - 1))?;
                Some(Term::let_in("f", function, body))
            }
            2 | 5 if self.wants(Feature::Fix) => self.wide_loop(goal, left),
            3 => {
                let first = self.wide(goal, left)?;
                Some(Term::let_in("r", first, self.under([Some(goal)], |this| this.wide(goal, left / 2))?))
            }
            4 => Some(Term::let_in("x", self.number(), self.under([Some(&nat)], |this| this.wide(goal, fuel - 1))?)),
            _ => {
                let functions =
                    self.variables().filter(|(_, ty)| matches!(ty.form(), TypeForm::Arrow(..)) && *ty != helper_type());
                let known = self.tape.pick(functions.collect::<Vec<_>>()).filter(|_| !is_bare || self.tape.chance(50));
                let (ty, function) =
                    known.map(|(index, ty)| (ty, Term::var(index))).or_else(|| self.curried(goal, left))?;
                self.saturate(function, &ty)
            }
        }
    }

    /// `λx1. ... λxn. t`, with an effect, a `let` or a type abstraction here and there. Some parameters are functions.
    fn curried(&mut self, goal: &Type, fuel: usize) -> Option<(Type, Term)> {
        let parameters = 1 + self.tape.choose(WIDEST);
        self.abstraction(parameters, goal, fuel)
    }

    fn abstraction(&mut self, parameters: usize, goal: &Type, fuel: usize) -> Option<(Type, Term)> {
        let from = if self.tape.chance(20) { helper_type() } else { Type::nat() };
        let (result, body) = self.under([Some(&from)], |this| {
            let (ty, rest) = match parameters {
                1 => (goal.clone(), this.wide(goal, fuel)?),
                _ if this.maybe(Feature::Universals, 10) => {
                    let (ty, rest) = this.abstraction(parameters - 1, goal, fuel)?;
                    (Type::all("X", Bound::any(), ty), Term::type_abs("X", Bound::any(), rest))
                }
                _ if this.tape.chance(8) => {
                    let bound = this.number();
                    let (ty, rest) =
                        this.under([Some(&Type::nat())], |this| this.abstraction(parameters - 1, goal, fuel))?;
                    (ty, Term::let_in("y", bound, rest))
                }
                _ => this.abstraction(parameters - 1, goal, fuel)?,
            };
            Some((ty, this.after_effect(20, rest)))
        })?;
        Some((Type::arrow(from.clone(), result), Term::abs("x", self.annotation(&from), body)))
    }

    /// Gives a function all its arguments, and now and then names what it has become on the way.
    fn saturate(&mut self, function: Term, ty: &Type) -> Option<Term> {
        let (applied, rest) = match ty.form() {
            TypeForm::Arrow(from, rest) if *from == helper_type() => (Term::app(function, self.helper()), rest),
            TypeForm::Arrow(_, rest) => (Term::app(function, self.number()), rest),
            TypeForm::All(_, _, rest) => (Term::type_app(function, Type::bool()), rest),
            _ => return Some(function),
        };
        if !self.tape.chance(6) {
            return self.saturate(applied, rest);
        }
        Some(Term::let_in("g", applied, self.under([None], |this| this.saturate(Term::var(0), rest))?))
    }

    /// A function on numbers: a variable, a closed one, or one that captures.
    fn helper(&mut self) -> Term {
        let (nat, known) = (Type::nat(), self.tape.pick(self.fitting(&helper_type())));
        let body = match (self.tape.choose(5), known) {
            (0, _) => Term::pred(Term::var(0)),
            (1, _) => Term::nat(self.tape.choose(90) as u64),
            (2 | 3, Some(variable)) => return variable,
            _ => self.under([Some(&nat)], Self::number),
        };
        Term::abs("n", self.annotation(&nat), body)
    }

    /// `fix (λf. λn. λx1. ... λxk. if iszero n then t else f (pred n) ...) 2 ...`
    fn wide_loop(&mut self, goal: &Type, fuel: usize) -> Option<Term> {
        let (nat, count) = (Type::nat(), 1 + self.tape.choose(WIDEST - 3));
        let rest = (0..count).fold(goal.clone(), |ty, _| Type::arrow(nat.clone(), ty));
        let variables = [None, None].into_iter().chain(std::iter::repeat_n(Some(&nat), count));
        let body = self.under(variables, |this| {
            let again = this.saturate(Term::app(Term::var(count + 1), Term::pred(Term::var(count))), &rest)?;
            Some(Term::if_then_else(Term::iszero(Term::var(count)), this.wide(goal, fuel / 2)?, again))
        })?;
        let function = (0..=count).fold(body, |body, _| Term::abs("x", self.annotation(&nat), body));
        let fixed = Term::fix(Term::abs("f", self.annotation(&Type::arrow(nat, rest.clone())), function));
        let started = Term::app(fixed, Term::nat(2));
        self.saturate(started, &rest)
    }

    /// A tuple of as many different variables as there are.
    fn gathering(&mut self, goal: &Type) -> Term {
        let calls = self.fitting(&helper_type()).into_iter().map(|helper| Term::app(helper, Term::nat(95)));
        let mut left: Vec<_> = calls.chain(self.fitting(&Type::nat())).collect();
        Term::tuple(goal.children::<TypeForm>().iter().map(|_| match left.len() {
            0 => self.number(),
            count => left.remove(self.tape.choose(count.min(WIDEST))),
        }))
    }

    fn number(&mut self) -> Term {
        let variable = self.tape.pick(self.fitting(&Type::nat())).filter(|_| self.tape.chance(70));
        let number = variable.unwrap_or_else(|| Term::nat(self.tape.choose(90) as u64));
        let (nat, x) = (Type::nat(), Term::var(0));
        match self.tape.choose(40) {
            26 => Term::pred(number),
            27..=29 if self.wants(Feature::Variants) => self.wide_case(number),
            30 | 31 => self.term(&nat).unwrap_or(number),
            // A call that cannot be replaced by the function's body.
            32..=35 => {
                let body = self.under([None], |this| this.after_effect(100, x));
                Term::app(Term::proj(Term::tuple([Term::abs("x", self.annotation(&nat), body)]), "1"), number)
            }
            // A new cell does not remember the last time.
            36 | 37 | 39 if self.wants(Feature::References) && self.wants(Feature::Unit) => {
                let write = TermForm::Assign(Term::var(1), number.shift(Sort::Term, 2)).into();
                let swap = Term::let_in("old", TermForm::Deref(x.clone()).into(), TermForm::Seq(write, x).into());
                Term::let_in("cell", TermForm::Ref(Term::nat(99), Hint(None)).into(), swap)
            }
            // A handler that is done with does not catch.
            38 if self.wants(Feature::Exceptions) => {
                let handled = |body, handler| {
                    Term::new(TermForm::Handle(body, Arm { name: "x".into(), body: handler }, Hint(None)))
                };
                handled(TermForm::Raise(handled(number, Term::nat(98))).into(), x)
            }
            _ => self.after_effect(15, number),
        }
    }

    /// A `case` of a dozen arms, of which one gives the number.
    fn wide_case(&mut self, number: Term) -> Term {
        let label = |position: usize| format!("l{position}");
        let (ty, chosen) = (Type::variant((0..12).map(|at| (label(at), Type::nat()))), self.tape.choose(12));
        let arm =
            |at| Arm { name: "n".into(), body: if at == chosen { Term::var(0) } else { Term::nat(100 + at as u64) } };
        let arms = (0..12).rev().map(|at| (label(at), arm(at))).collect();
        TermForm::Case(TermForm::Tag(label(chosen).into(), number, Some(ty)).into(), arms, Hint(None)).into()
    }

    /// So many times in a hundred, `(log := cons n !log; t)`.
    fn after_effect(&mut self, percent: usize, term: Term) -> Term {
        let log = self.variables().find(|(_, ty)| *ty == log_type()).map(|(index, _)| Term::var(index));
        let Some(log) = log.filter(|_| self.tape.chance(percent)) else { return term };
        let entry = Term::nat(self.tape.choose(90) as u64);
        let longer = TermForm::Cons(self.annotation(&Type::nat()), entry, TermForm::Deref(log.clone()).into());
        TermForm::Seq(TermForm::Assign(log, longer.into()).into(), term).into()
    }
}
