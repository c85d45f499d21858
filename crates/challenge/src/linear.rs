//! Random programs of the linear calculus, made by reading the typing rules from the conclusion up and splitting the
//! context at random.

use tapl::linear::Qualifier::{self, Aff, Lin, Rel, Un};
use tapl::linear::{Calculus, Declared, Term, TermForm, Type, TypeForm};
use tapl_testkit::{Generated, Program, Tape};

/// Well-typed programs.
pub fn programs(calculus: Calculus) -> Generated<Program> {
    Generated::new(move |tape| {
        let (term, ty) = Builder { calculus, tape, scope: Vec::new(), slips: 0 }.program();
        Program::new(calculus, term).derived_at(ty)
    })
}

/// Programs that have simple types, but now and then copy, drop or capture a variable that may not allow it.
pub fn near_misses(calculus: Calculus) -> Generated<Program> {
    Generated::new(move |tape| {
        Program::new(calculus, Builder { calculus, tape, scope: Vec::new(), slips: 6 }.program().0)
    })
}

struct Builder<'t> {
    calculus: Calculus,
    tape: &'t mut Tape,
    scope: Vec<Type>,
    /// How many times in a hundred a side condition is passed over.
    slips: usize,
}

/// The levels of the restricted variables that a premise is given.
type Given = Vec<usize>;

impl Builder<'_> {
    fn program(&mut self) -> (Term, Type) {
        let (depth, fuel) = (self.tape.choose(2), 2 + self.tape.choose(3));
        let ty = self.ty(Lin, depth);
        (self.term(&ty, Vec::new(), fuel), ty)
    }

    fn slips(&mut self) -> bool {
        self.tape.chance(self.slips)
    }

    /// A type that something with the qualifier `holder` may hold.
    fn ty(&mut self, holder: Qualifier, depth: usize) -> Type {
        let is_free = self.slips();
        let q = self.tape.pick([Un, Aff, Rel, Lin].into_iter().filter(|q| is_free || holder.holds(*q))).unwrap();
        q.ty(match self.tape.choose(if depth == 0 { 3 } else { 7 }) {
            0 => Type::nat(),
            1 => Type::bool(),
            2 => Type::unit(),
            3 | 4 => Type::tuple([self.ty(q, depth - 1), self.ty(q, depth - 1)]),
            _ => Type::arrow(self.ty(Lin, depth - 1), self.ty(Lin, depth - 1)),
        })
    }

    fn qualifier(&self, level: usize) -> Qualifier {
        Qualifier::of(&self.scope[level]).0
    }

    fn variable(&self, level: usize) -> Term {
        Term::var(self.scope.len() - 1 - level)
    }

    /// `Γ = Γ1 ∘ Γ2`
    fn split(&mut self, given: Given) -> (Given, Given) {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for level in given {
            let ways = if self.slips() { 4 } else { 2 + usize::from(self.qualifier(level) == Rel) };
            let way = self.tape.choose(ways);
            left.extend([1, 2].contains(&way).then_some(level));
            right.extend([0, 2].contains(&way).then_some(level));
        }
        (left, right)
    }

    fn under(&mut self, variables: &[Type], goal: &Type, mut given: Given, fuel: usize) -> Term {
        let depth = self.scope.len();
        self.scope.extend_from_slice(variables);
        given.extend((depth..self.scope.len()).filter(|level| self.qualifier(*level) != Un));
        let term = self.term(goal, given, fuel);
        self.scope.truncate(depth);
        term
    }

    fn term(&mut self, goal: &Type, mut given: Given, fuel: usize) -> Term {
        given.retain(|level| {
            !(self.qualifier(*level) == Aff && self.tape.chance(10) || self.tape.chance(self.slips / 2))
        });
        let (q, pretype) = Qualifier::of(goal);
        let owed: Given = given.iter().copied().filter(|level| self.qualifier(*level) != Aff).collect();
        let usable = (0..self.scope.len()).filter(|level| given.contains(level) || self.qualifier(*level) == Un);
        let usable: Given = usable.collect();
        let ends_here = |level: &&usize| self.scope[**level] == *goal && owed.iter().all(|owed| owed == *level);
        if let Some(level) = usable.iter().rfind(ends_here).filter(|_| !self.tape.chance(30)) {
            return self.variable(*level);
        }
        if fuel > 0 && self.tape.chance(80) {
            return match self.tape.pick(usable).filter(|_| self.tape.chance(40)) {
                Some(level) => self.consume(level, goal, given, fuel),
                None => self.detour(goal, given, fuel - 1),
            };
        }
        let can_hold = |level: &usize| match pretype.form() {
            TypeForm::Arrow(..) => q.holds(self.qualifier(*level)),
            form => matches!(form, TypeForm::Record(_)),
        };
        if let Some(level) = given.iter().copied().find(|level| !can_hold(level)).filter(|_| !self.slips()) {
            return self.consume(level, goal, given, fuel);
        }
        let bare = match pretype.form() {
            TypeForm::Nat => Term::nat(self.tape.choose(4) as u64),
            TypeForm::Bool => Term::bool(self.tape.chance(50)),
            TypeForm::Record(row) => {
                let (left, right) = self.split(given);
                let [first, second] = [0, 1].map(|position| &row.items()[position].ty);
                Term::tuple([self.term(first, left, fuel / 2), self.term(second, right, fuel / 2)])
            }
            TypeForm::Arrow(from, to) => {
                Term::abs("x", from.clone(), self.under(std::slice::from_ref(from), to, given, fuel))
            }
            _ => Term::unit(),
        };
        if q != Un || self.tape.chance(10) { q.term(bare) } else { bare }
    }

    /// Makes a value of some type, and binds it or takes it apart.
    fn detour(&mut self, goal: &Type, given: Given, fuel: usize) -> Term {
        let ((left, right), depth) = (self.split(given), self.tape.choose(3));
        let ty = self.ty(Lin, depth);
        if self.tape.chance(25) {
            let function = self.tape.pick([Lin, Un, Aff, Rel]).unwrap().ty(Type::arrow(ty.clone(), goal.clone()));
            return Term::app(self.term(&function, left, fuel), self.term(&ty, right, fuel / 2));
        }
        let value = self.term(&ty, left, fuel / 2);
        match self.tape.chance(30) {
            true => self.eliminate(value, &ty, goal, right, fuel),
            false => Term::let_in("x", value, self.under(&[ty], goal, right, fuel)),
        }
    }

    fn consume(&mut self, level: usize, goal: &Type, mut given: Given, fuel: usize) -> Term {
        let is_kept = fuel > 0 && (self.qualifier(level) == Rel || self.slips()) && self.tape.chance(60);
        given.retain(|other| is_kept || *other != level);
        self.eliminate(self.variable(level), &self.scope[level].clone(), goal, given, fuel.saturating_sub(1))
    }

    fn eliminate(&mut self, subject: Term, ty: &Type, goal: &Type, given: Given, fuel: usize) -> Term {
        let notation = |name: &str| self.calculus.notations().find(|notation| notation.name() == name);
        let (split, plus) = (notation("split").unwrap(), notation("+"));
        let (bound, ty, given) = match Qualifier::of(ty).1.form() {
            TypeForm::Bool if fuel > 0 || given.len() < 3 => {
                let yes = self.term(goal, given.clone(), fuel / 2);
                return Term::if_then_else(subject, yes, self.term(goal, given, fuel / 2));
            }
            TypeForm::Unit => return TermForm::Seq(subject, self.term(goal, given, fuel)).into(),
            TypeForm::Record(row) => {
                let body = self.under(&[0, 1].map(|position| row.items()[position].ty.clone()), goal, given, fuel);
                return Declared::new(split, [], [subject, body]).into();
            }
            TypeForm::Arrow(from, to) => {
                let (left, right) = self.split(given);
                (Term::app(subject, self.term(from, left, fuel / 2)), to.clone(), right)
            }
            TypeForm::Bool => (Term::if_then_else(subject, Term::nat(1), Term::nat(0)), Type::nat(), given),
            _ => match (self.tape.choose(3), plus) {
                (0, Some(plus)) => {
                    let ((left, right), q) = (self.split(given), self.tape.pick([Un, Aff, Rel, Lin]).unwrap());
                    let other = self.term(&q.ty(Type::nat()), left, fuel / 2);
                    (Term::declared(plus, [], [subject, other]), Type::nat(), right)
                }
                (0, _) => (Term::succ(subject), Type::nat(), given),
                (1, _) => (Term::pred(subject), Type::nat(), given),
                _ => (Term::iszero(subject), Type::bool(), given),
            },
        };
        Term::let_in("y", bound, self.under(&[ty], goal, given, fuel))
    }
}
