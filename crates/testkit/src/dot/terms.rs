//! Builds a term of a given type, by the typing rules read backwards.

use tapl_dot::{Def, Term, term, ty};

use super::plan::{Id, LABELS, Plan, below, bind, declarations, renamed, variable};
use crate::tape::Tape;

/// Binders share few names, so that they shadow each other. Some mean something else elsewhere.
const NAMES: [&str; 7] = ["x", "x'", "def", "rec", "Any", "All", "new"];

/// A way to get a term of a type other than by building a value of it.
type Rule<'t> = fn(&mut Builder<'t>, &Plan, usize) -> Term;

pub(super) struct Builder<'t> {
    tape: &'t mut Tape,
    next: Id,
    /// The variables in scope and their fields, with their types. To evaluate one always comes to an end.
    known: Vec<(Term, Plan)>,
    /// The variables `x` in scope whose `x.A` has values, each with the type that it is, if that is known.
    owners: Vec<(Id, Option<Plan>)>,
}

impl<'t> Builder<'t> {
    pub(super) fn new(tape: &'t mut Tape) -> Self {
        Self { tape, next: 0, known: Vec::new(), owners: Vec::new() }
    }

    pub(super) fn program(&mut self) -> Term {
        let goal = if self.tape.chance(30) { self.plan(2) } else { Plan::Nat };
        let size = self.tape.choose(40);
        self.term(&goal, size)
    }

    fn fresh(&mut self) -> Id {
        self.next += 1;
        self.next
    }

    fn name(&mut self) -> &'static str {
        NAMES[self.tape.choose(NAMES.len())]
    }

    /// Runs `body`, and forgets what it has brought into scope.
    fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (known, owners) = (self.known.len(), self.owners.len());
        let result = body(self);
        self.known.truncate(known);
        self.owners.truncate(owners);
        result
    }

    pub(super) fn plan(&mut self, depth: usize) -> Plan {
        let inner = depth.saturating_sub(1);
        match self.tape.choose(if depth == 0 { 5 } else { 11 }) {
            0 => Plan::Nat,
            1 => Plan::Any,
            2..=4 => self.tape.pick(&self.owners).map_or(Plan::Nat, |(x, _)| Plan::Path(*x)),
            5 => Plan::Record(self.fields(inner)),
            6 => Plan::Arrow(self.plan(inner).into(), self.plan(inner).into()),
            form => self.scoped(|this| {
                let (x, upper) = (this.fresh(), if this.tape.chance(50) { this.plan(inner) } else { Plan::Any });
                this.owners.push((x, None));
                match form {
                    7 | 8 => Plan::Generic(x, upper.into(), this.plan(inner).into()),
                    _ => Plan::Package(x, upper.into(), this.fields(inner)),
                }
            }),
        }
    }

    fn fields(&mut self, depth: usize) -> Vec<(&'static str, Plan)> {
        let (first, count) = (self.tape.choose(3), 1 + self.tape.choose(2));
        (first..first + count).map(|at| (LABELS[at % 3], self.plan(depth))).collect()
    }

    /// A subtype.
    pub(super) fn narrowed(&mut self, plan: &Plan) -> Plan {
        match plan {
            _ if !self.tape.chance(75) => plan.clone(),
            Plan::Any => self.plan(1),
            Plan::Record(fields) => {
                let mut fields: Vec<_> = fields.iter().map(|(label, plan)| (*label, self.narrowed(plan))).collect();
                if fields.iter().all(|(label, _)| *label != "in") {
                    fields.push(("in", self.plan(0)));
                }
                fields.reverse();
                Plan::Record(fields)
            }
            Plan::Arrow(from, to) => Plan::Arrow(
                if self.tape.chance(30) { Plan::Any.into() } else { from.clone() },
                self.narrowed(to).into(),
            ),
            Plan::Generic(x, _, to) => Plan::Generic(*x, Plan::Any.into(), self.narrowed(to).into()),
            _ => plan.clone(),
        }
    }

    /// Brings a term into scope, with all that can be selected from it.
    fn learn(&mut self, term: Term, plan: &Plan) {
        if let Plan::Record(fields) = plan {
            fields.iter().for_each(|(label, plan)| self.learn(term::select(term.clone(), *label), plan));
        }
        self.known.push((term, plan.clone()));
    }

    /// Brings into scope a value of `x.A`, which is below `upper`.
    fn learn_abstract(&mut self, x: Id, value: Term, upper: &Plan, exact: Option<Plan>) {
        self.owners.push((x, exact));
        self.learn(value.clone(), upper);
        self.learn(value, &Plan::Path(x));
    }

    /// A name, and the body of a binder for a variable of this type.
    fn under(&mut self, plan: &Plan, body: impl FnOnce(&mut Self) -> Term) -> (&'static str, Term) {
        let (x, name) = (self.fresh(), self.name());
        self.scoped(|this| {
            this.learn(variable(x), plan);
            if let Plan::Package(own, upper, fields) = plan {
                this.learn_abstract(x, term::select(variable(x), "v"), upper, None);
                let fields = renamed(fields, *own, x);
                fields.iter().for_each(|(label, plan)| this.learn(term::select(variable(x), *label), plan));
                let unpacked = Plan::Record(fields);
                this.known.push((term::ascribe(variable(x), unpacked.ty()), unpacked));
            }
            (name, bind(x, &body(this)))
        })
    }

    fn let_in(&mut self, bound: Term, plan: &Plan, goal: &Plan, size: usize) -> Term {
        let (name, body) = self.under(plan, |this| this.term(goal, size));
        term::let_in(name, bound, body)
    }

    /// A term that can be checked against `goal`.
    fn term(&mut self, goal: &Plan, size: usize) -> Term {
        let rules: [(usize, Rule<'t>); 11] = [
            (1, Self::simple),
            (5, Self::named),
            (8, Self::call),
            (2, Self::redex),
            (2, Self::dependent_redex),
            (2, Self::selection),
            (2, Self::subsumption),
            (1, Self::overloaded),
            (1, Self::absurd),
            (1, Self::twins),
            (1, Self::outlived),
        ];
        let rule = if size > 1 { self.tape.weighted(&rules) } else { None };
        rule.unwrap_or(Self::simple)(self, goal, size)
    }

    /// A term whose type can be found without being told `goal`. The type that a `let` is given
    /// may have lost too much, so one that the term would take its type from is ascribed.
    fn inferable(&mut self, goal: &Plan, size: usize) -> Term {
        let term = self.term(goal, size);
        if size > 1 && !matches!(goal, Plan::Nat | Plan::Any) { term::ascribe(term, goal.ty()) } else { term }
    }

    /// Something in scope, or a value.
    fn simple(&mut self, goal: &Plan, size: usize) -> Term {
        let fitting = self.known.iter().rev().filter(|(_, plan)| plan == goal || *goal == Plan::Any);
        let known = self.tape.pick(fitting).map(|(term, _)| term.clone());
        if let Some(term) = known.clone().filter(|_| !self.tape.chance(20)) {
            return term;
        }
        let size = size.saturating_sub(1);
        match goal {
            Plan::Nat | Plan::Any => term::nat(self.tape.choose(10) as u64),
            Plan::Path(x) => match self.owners.iter().find(|(owner, _)| owner == x).and_then(|(_, it)| it.clone()) {
                Some(exact) => self.inferable(&exact, size),
                None => known.expect("an abstract type comes into scope with a value"),
            },
            Plan::Record(fields) => self.object(None, fields, size),
            Plan::Arrow(from, to) => self.function(from, to, size),
            Plan::Generic(x, upper, to) => self.generic(upper, |c| to.renamed(*x, c), size),
            Plan::Package(x, upper, fields) => self.object(Some((*x, upper)), fields, size),
        }
    }

    fn function(&mut self, from: &Plan, to: &Plan, size: usize) -> Term {
        let (name, body) = self.under(from, |this| this.inferable(to, size));
        term::abs(name, from.ty(), body)
    }

    /// `(c: { type A <: U }) => (x: c.A) => t`
    fn generic(&mut self, upper: &Plan, result: impl FnOnce(Id) -> Plan, size: usize) -> Term {
        let (c, x) = (self.fresh(), self.fresh());
        let body = self.scoped(|this| {
            this.learn_abstract(c, variable(x), upper, None);
            this.inferable(&result(c), size)
        });
        term::abs(self.name(), below(upper), bind(c, &term::abs(self.name(), Plan::Path(c).ty(), bind(x, &body))))
    }

    /// An object with these fields, each of which may use those before it. A package has `A` and `v` too.
    fn object(&mut self, package: Option<(Id, &Plan)>, fields: &[(&'static str, Plan)], size: usize) -> Term {
        let (s, has_type) = (self.fresh(), self.tape.chance(30));
        self.scoped(|this| {
            let (mut fields, mut defs, mut member) = (fields.to_vec(), Vec::new(), None);
            if let Some((own, upper)) = package {
                let exact = this.narrowed(upper);
                fields = [vec![("v", Plan::Path(s))], renamed(&fields, own, s)].concat();
                member = Some(ty::alias("A", exact.ty()));
                defs.push(("A", Def::Type(bind(s, &exact.ty()))));
                let value = this.inferable(&exact, size / 3);
                let written = (!has_type).then(|| bind(s, &Plan::Path(s).ty()));
                defs.push(("v", Def::Field(written, bind(s, &value))));
                this.learn_abstract(s, term::select(variable(s), "v"), &exact, Some(exact.clone()));
            }
            for (label, plan) in fields.iter().skip(usize::from(member.is_some())) {
                let (written, size) = (this.tape.chance(40).then(|| bind(s, &plan.ty())), size / fields.len());
                let term =
                    if has_type || written.is_some() { this.term(plan, size) } else { this.inferable(plan, size) };
                defs.push((*label, Def::Field(written, bind(s, &term))));
                this.learn(term::select(variable(s), *label), plan);
            }
            let own = has_type.then(|| bind(s, &ty::intersection(member.into_iter().chain(declarations(&fields)))));
            term::new("s", own, defs)
        })
    }

    /// `let x = t in u`
    fn named(&mut self, goal: &Plan, size: usize) -> Term {
        let plan = self.plan(2);
        let bound = self.inferable(&plan, size / 3);
        self.let_in(bound, &plan, goal, size * 2 / 3)
    }

    /// Calls a function that is in scope, and goes on with its result.
    fn call(&mut self, goal: &Plan, size: usize) -> Term {
        let functions = self.known.iter().rev().filter(|(_, plan)| matches!(plan, Plan::Arrow(..) | Plan::Generic(..)));
        match self.tape.pick(functions).cloned() {
            Some((function, Plan::Arrow(from, to))) => {
                let call = term::app(function, self.term(&from, size / 3));
                if *to == *goal { call } else { self.let_in(call, &to, goal, size * 2 / 3) }
            }
            Some((function, Plan::Generic(x, upper, to))) => self.scoped(|this| {
                let (c, exact) = (this.fresh(), this.narrowed(&upper));
                let witness = term::new("_", None, [("A", Def::Type(exact.ty()))]);
                this.owners.push((c, Some(exact)));
                let call = term::app(term::app(function, variable(c)), this.term(&Plan::Path(c), size / 3));
                let rest = this.let_in(call, &to.renamed(x, c), goal, size * 2 / 3);
                term::let_in("c", witness, bind(c, &rest))
            }),
            _ => self.named(goal, size),
        }
    }

    /// `((x: S) => t) u`
    fn redex(&mut self, goal: &Plan, size: usize) -> Term {
        let from = self.plan(2);
        term::app(self.function(&from, goal, size / 2), self.term(&from, size / 2))
    }

    /// `((c: { type A <: T }) => (x: c.A) => t) (new { type A = T }) u`, where `t : c.A`.
    fn dependent_redex(&mut self, goal: &Plan, size: usize) -> Term {
        let upper = if self.tape.chance(50) { goal } else { &Plan::Any };
        let witness = term::new("_", None, [("A", Def::Type(goal.ty()))]);
        term::app(term::app(self.generic(upper, Plan::Path, size / 2), witness), self.term(goal, size / 2))
    }

    /// `new { s => a = t; def = u }.def`
    fn selection(&mut self, goal: &Plan, size: usize) -> Term {
        let fields = [("a", self.plan(1)), ("def", goal.clone())];
        term::select(self.object(None, &fields, size - 1), "def")
    }

    /// `(t : T)`, where `t` is built for a subtype.
    fn subsumption(&mut self, goal: &Plan, size: usize) -> Term {
        let narrow = self.narrowed(goal);
        term::ascribe(self.inferable(&narrow, size - 1), goal.ty())
    }

    /// A function that is called at one of its two types.
    fn overloaded(&mut self, goal: &Plan, size: usize) -> Term {
        let (from, other) = (self.plan(1), self.plan(1));
        let types = ty::and(ty::arrow(other.ty(), ty::top()), ty::arrow(from.ty(), goal.ty()));
        term::app(term::ascribe(self.function(&Plan::Any, goal, size / 2), types), self.inferable(&from, size / 2))
    }

    /// A term beside two functions of equal types, of which only the one that is inferred can be packed.
    fn twins(&mut self, goal: &Plan, size: usize) -> Term {
        let (plan, ids) = (self.plan(1), [(); 3].map(|()| self.fresh()));
        let ([inferred, written, choose], content) = (ids.map(variable), plan.ty());
        let value = term::ascribe(self.term(&plan, 0), content.clone());
        let defs = [("A", Def::Type(content.clone())), ("v", Def::Field(None, value))];
        let exact = ty::arrow(ty::nat(), ty::and(ty::alias("A", content.clone()), ty::field("v", content)));
        let packed = ty::arrow(ty::nat(), Plan::Package(self.fresh(), Plan::Any.into(), Vec::new()).ty());
        let choice = ty::and(ty::arrow(packed.clone(), ty::nat()), ty::arrow(ty::top(), ty::top()));
        let mut uses = [
            term::app(choose.clone(), written),
            term::ascribe(term::app(choose, inferred.clone()), ty::nat()),
            term::ascribe(inferred.clone(), packed),
        ];
        uses.rotate_left(self.tape.choose(3));
        let body = uses.into_iter().rfold(self.term(goal, size - 1), |body, unused| term::let_in("_", unused, body));
        let bound = [
            term::abs("n", ty::nat(), term::new("_", None, defs)),
            term::ascribe(inferred, exact),
            term::ascribe(term::abs("g", ty::top(), term::nat(0)), choice),
        ];
        ids.into_iter().zip(bound).rfold(body, |body, (id, bound)| term::let_in(self.name(), bound, bind(id, &body)))
    }

    /// A term beside a call whose argument has a type that loses a variable inside `μ`.
    /// The call is never made, for the checker could not follow its steps.
    fn outlived(&mut self, goal: &Plan, size: usize) -> Term {
        let (plan, c, s) = (self.plan(1), self.fresh(), self.fresh());
        let package = |content| Plan::Package(s, Plan::Any.into(), vec![("a", content)]).ty();
        let witness = term::new("_", None, [("A", Def::Type(plan.ty()))]);
        let function = bind(c, &term::abs(self.name(), package(Plan::Path(c)), term::nat(0)));
        let argument = match self.tape.choose(2) {
            0 => term::let_in("c", witness, function),
            _ => term::app(term::abs("c", below(&Plan::Any), function), witness),
        };
        let call = term::app(term::abs("f", ty::arrow(package(plan), ty::nat()), term::nat(0)), argument);
        term::let_in("_", term::abs("_", ty::top(), call), self.term(goal, size - 1))
    }

    /// A term beside a function that nothing can call, in which bad bounds give a numeral any type.
    fn absurd(&mut self, goal: &Plan, size: usize) -> Term {
        let target = self.plan(1).ty();
        let misuse = term::ascribe(term::ascribe(term::nat(0), ty::path(term::var(0), "A")), target.clone());
        let bounds = if self.tape.chance(50) { ty::member("A", ty::nat(), target) } else { ty::bot() };
        self.let_in(term::abs("bad", bounds, misuse), &Plan::Any, goal, size - 1)
    }
}
