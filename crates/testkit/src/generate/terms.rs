//! Chooses a rule for a goal, and has the rules whose conclusion is of any type.

use tapl_core::binding::Sort;
use tapl_core::{Bound, Direction, Feature, Hint, Member, Row, Term, TermForm, Type, TypeForm, Variance};

use super::builder::{Builder, Settings};
use crate::cases::Program;
use crate::places::contains;

/// In a program of the usual size, below this depth there are only variables and constructors.
const DEPTH: usize = 5;
/// So much further down there is nothing.
const ABYSS: usize = 19;
/// How many programs are made, at most, for one that lacks the features that are left out.
const ATTEMPTS: usize = 40;

type Rule<'a> = fn(&mut Builder<'a>, &Type) -> Option<Term>;

impl<'a> Builder<'a> {
    pub(super) fn program(&mut self) -> Program {
        let found = (0..ATTEMPTS).find_map(|_| Some(self.any_program()).filter(|it| self.is_wanted(it.term())));
        found.unwrap_or_else(|| Program::new(self.settings.calculus, Term::nat(0)).derived_at(Type::nat()))
    }

    /// Whether a term is free of what is left out. A rule may use other forms beside the one that it is for.
    pub(super) fn is_wanted(&self, term: &Term) -> bool {
        let (wanted, omitted) = (self.settings.wanted, &self.settings.omitted);
        let wanted = if self.wants(Feature::Functions) { wanted } else { wanted.without(Feature::Annotated) };
        let is_unwanted = |form: &TermForm| {
            let has_unwanted = |(ty, _): &(Type, _)| contains(ty, |form| wanted.admit_type(form).is_err());
            let is_unwanted = match form {
                TermForm::Ascribe(..) => false,
                TermForm::Abs(..) => !self.wants(Feature::Functions),
                TermForm::Declared(it) => omitted.iter().any(|name| name == it.notation.name()),
                TermForm::Op(name, ..) => omitted.contains(name),
                _ => wanted.admit_term(form).is_err(),
            };
            is_unwanted || Term::new(form.clone()).children().iter().any(has_unwanted)
        };
        !self.settings.is_narrowed && omitted.is_empty() || !contains(term, is_unwanted)
    }

    fn deepest(&self) -> usize {
        DEPTH + 2 * (self.settings.size / Settings::USUAL_SIZE).max(1).ilog2() as usize
    }

    fn any_program(&mut self) -> Program {
        let (calculus, size) = (self.settings.calculus, self.settings.size);
        self.fuel =
            size.div_ceil(12) + self.tape.choose(if self.wants(Feature::Functions) { size / 4 } else { size * 5 / 8 });
        if !self.has(Feature::Types) && self.settings.goal.is_none() && self.tape.chance(25) {
            return Program::new(calculus, self.untyped(0, DEPTH + 1));
        }
        let can_be_wide = [Feature::Functions, Feature::Let, Feature::Records].iter().all(|it| self.wants(*it));
        if can_be_wide
            && self.settings.goal.is_none()
            && size >= Settings::USUAL_SIZE
            && self.tape.chance(15)
            && let Some((term, ty)) = self.wide_program()
        {
            return Program::new(calculus, term).derived_at(ty);
        }
        // A lazy strategy does no more work than the result demands, so there it mostly depends on a condition.
        let demanding = calculus.strategy().is_lazy() && self.settings.goal.is_none() && self.tape.chance(70);
        let goal = self.settings.goal.clone().unwrap_or_else(|| if demanding { Type::nat() } else { self.ty() });
        let term = match demanding {
            true => self.term(&Type::bool()).and_then(|guard| self.conditional(guard, &goal)),
            false => self.term(&goal),
        };
        match term {
            Some(term) => Program::new(calculus, term).derived_at(goal),
            None => Program::new(calculus, Term::nat(0)).derived_at(Type::nat()),
        }
    }

    /// A term of this type, or of a subtype, that may use the variables in scope. It is `None` if none is found.
    pub fn term(&mut self, goal: &Type) -> Option<Term> {
        if self.is_exact {
            return self.witness(goal);
        }
        if self.depth > self.deepest() + ABYSS {
            return None;
        }
        let lower = (self.depth <= self.deepest()).then(|| self.subsume(goal)).flatten();
        self.deeper(|this| {
            let tries = if this.is_spent() { 0 } else { 2 };
            let goal = lower.as_ref().unwrap_or(goal);
            (0..tries).find_map(|_| this.by_rule(goal)).or_else(|| this.leaf(goal))
        })
    }

    pub(super) fn deeper<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = build(self);
        self.depth -= 1;
        result
    }

    /// Whether the term is large enough.
    pub(super) fn is_spent(&self) -> bool {
        self.fuel == 0 || self.depth > self.deepest()
    }

    pub(super) fn some_term(&mut self) -> Option<(Term, Type)> {
        let ty = Some(self.ty()).filter(|ty| !self.is_spent() && *ty != Type::top()).unwrap_or_else(Type::nat);
        Some((self.term(&ty)?, ty))
    }

    fn leaf(&mut self, goal: &Type) -> Option<Term> {
        let variable = self.tape.pick(self.fitting(goal));
        if variable.is_some() && !self.tape.chance(15) { variable } else { self.introduce(goal).or(variable) }
    }

    fn by_rule(&mut self, goal: &Type) -> Option<Term> {
        use Feature::*;
        self.fuel = self.fuel.checked_sub(1)?;
        // The whole term should have work to do. What is to be taken apart is best built on the spot.
        let inner = usize::from(self.depth > 1);
        let compound = usize::from(!goal.children::<TypeForm>().is_empty());
        let rules: [(usize, Rule<'a>); 19] = [
            (1 + self.weight(Functions, 8 * inner), Self::leaf),
            (compound * (4 + 36 * inner), Self::introduce),
            (22 * usize::from(self.variables().next().is_some()), Self::use_variable),
            (22, Self::extract),
            (14, |this, goal| {
                let (subject, ty) = this.some_term()?;
                this.eliminate(subject, ty, goal)
            }),
            (4, |this, goal| this.term(&Type::bool()).and_then(|guard| this.conditional(guard, goal))),
            (self.weight(Let, 10), |this, goal| this.some_term().and_then(|(term, ty)| this.bind(term, &ty, goal))),
            (self.weight(Functions, 10), Self::redex),
            (self.weight(Ascription, 3), Self::ascription),
            (self.weight(Fix, 4), Self::recursion),
            (self.weight(References, 3), Self::aliases),
            (self.weight(Exceptions, 2 * inner), |this, _| this.exception()),
            (self.weight(Exceptions, 5), Self::handler),
            (self.weight(Casts, 3), Self::cast),
            (self.weight(Folding, 2), Self::folding),
            (self.weight(Universals, 10), Self::instance),
            (self.weight(Inference, 14), Self::polymorphic_let),
            (16 * self.settings.rules.len(), Self::by_added_rule),
            (if goal.as_declared().is_some() { 40 } else { 16 } * self.settings.layers.len(), Self::by_layer),
        ];
        self.tape.weighted(&rules)?(self, goal)
    }

    pub(super) fn by_added_rule(&mut self, goal: &Type) -> Option<Term> {
        self.tape.pick(&self.settings.rules)?(self, goal)
    }

    fn use_variable(&mut self, goal: &Type) -> Option<Term> {
        let mut variables: Vec<_> = self.variables().collect();
        if !self.tape.chance(40) && variables.iter().any(|(_, ty)| ty != goal && self.leads_to(ty, goal)) {
            variables.retain(|(_, ty)| ty != goal && self.leads_to(ty, goal));
        }
        let (index, ty) = self.tape.pick(variables)?;
        self.eliminate(Term::var(index), ty, goal)
    }

    /// Builds a term whose type holds the goal, and takes it apart.
    fn extract(&mut self, goal: &Type) -> Option<Term> {
        type Holder<'a> = fn(&mut Builder<'a>, Type) -> Type;
        let holders: [(usize, Holder<'a>); 12] = [
            (3, |_, goal| if goal == Type::float() { goal } else { Type::nat() }),
            (self.weight(Feature::Functions, 5), |this, goal| Type::arrow(this.ty(), goal)),
            (self.weight(Feature::Records, 4), |this, goal| {
                let row = this.row(0, this.record_marks());
                TypeForm::Record(this.holding(row, goal, this.wants(Feature::Update))).into()
            }),
            (self.weight(Feature::References, 2), |_, goal| Type::reference(goal)),
            (self.weight(Feature::Lists, 2), |_, goal| Type::list(goal)),
            (self.weight(Feature::Objects, 8), |this, goal| {
                let row = this.object_row(0);
                TypeForm::Object(this.holding(row, goal, true)).into()
            }),
            (self.weight(Feature::Intersections, 8), |this, _| this.intersection(0)),
            (self.weight(Feature::Intersections, 8), |this, _| this.union(0)),
            (self.weight(Feature::RecursiveTypes, 5), |this, _| this.recursive(0)),
            (self.weight(Feature::Existentials, 4), |this, _| this.existential(0)),
            (self.weight(Feature::Universals, 2), |this, _| this.universal(1)),
            (8 * self.settings.types.len().min(2), |this, goal| this.declared_around(&goal)),
        ];
        let ty = self.tape.weighted(&holders)?(self, goal.clone());
        if !self.is_inhabited(&ty) {
            return None;
        }
        // An ascription hides the least type from the elimination, until a step removes it.
        let subject = if self.maybe(Feature::Subtyping, 35) { self.exactly(&ty) } else { self.term(&ty) }?;
        self.eliminate(subject, ty, goal)
    }

    fn holding(&mut self, Row(mut members): Row, ty: Type, updatable: bool) -> Row {
        let variance = if updatable && self.tape.chance(60) { Variance::Invariant } else { Variance::Covariant };
        members.insert(self.label().into(), Member { variance, ty });
        Row(members)
    }

    /// `(λx:S. t) s`
    fn redex(&mut self, goal: &Type) -> Option<Term> {
        let (argument, ty) = self.some_term()?;
        let ty = if self.tape.chance(50) { self.vary(Direction::Up, &ty) } else { ty };
        let body = self.using(&ty, goal)?;
        Some(Term::app(Term::abs(self.name().0, self.annotation(&ty), body), argument))
    }

    fn ascription(&mut self, goal: &Type) -> Option<Term> {
        if !self.tape.chance(10) {
            return self.ascribed(goal, goal);
        }
        // An assumption would block the run, so it stays in a branch that is not taken.
        let inert = TermForm::Inert(self.written(goal)?).into();
        Some(Term::if_then_else(Term::bool(true), self.branch(goal)?, inert))
    }

    /// Mostly a loop that counts down, `fix (λf. λn. if iszero n then t else let x = f (pred n) in t) k`.
    fn recursion(&mut self, goal: &Type) -> Option<Term> {
        if self.tape.chance(25) {
            let function = match goal.form() {
                TypeForm::Arrow(..) | TypeForm::Record(_) if self.tape.chance(50) => {
                    let body = self.under([Some(goal)], |this| this.introduce(goal))?;
                    Term::abs(self.name().0, self.annotation(goal), body)
                }
                _ => {
                    let body = self.under([None], |this| this.term(goal))?;
                    let function = Term::abs(self.name().0, self.annotation(goal), body);
                    Term::let_in("f", function, Term::var(0))
                }
            };
            return Some(Term::fix(function));
        }
        let (nat, n) = (Type::nat(), Term::var(0));
        let (base, step) = self.under([None, Some(&nat)], |this| Some((this.branch(goal)?, this.arm(goal, goal)?)))?;
        // The function calls itself, or is one of a pair that call each other.
        let is_mutual = !self.has(Feature::Inference) && self.maybe(Feature::Records, 30);
        let select = |fixed, label| if is_mutual { Term::proj(fixed, label) } else { fixed };
        let step = Term::let_in(step.name.0, Term::app(select(Term::var(1), "2"), Term::pred(n.clone())), step.body);
        let mut body = Term::abs("n", self.annotation(&nat), Term::if_then_else(Term::iszero(n.clone()), base, step));
        let mut ty = Type::arrow(nat.clone(), goal.clone());
        if is_mutual {
            let other = Term::abs("n", nat, Term::app(select(Term::var(1), "1"), n));
            (body, ty) = (Term::tuple([body, other]), Type::tuple([ty.clone(), ty]));
        }
        let fixed = Term::fix(Term::abs("f", self.annotation(&ty), body));
        Some(Term::app(select(fixed, "1"), Term::nat(self.tape.choose(3) as u64)))
    }

    /// `let x = r in (λy. (y := s; let z = !x in t)) x`
    fn aliases(&mut self, goal: &Type) -> Option<Term> {
        let contents = if self.tape.chance(40) { self.ty() } else { goal.clone() };
        let cell = Type::reference(contents.clone());
        let first = self.term(&cell)?;
        let body = self.under([Some(&cell), Some(&cell)], |this| {
            let write = TermForm::Assign(Term::var(0), this.term(&contents)?).into();
            let read = this.bind(TermForm::Deref(Term::var(1)).into(), &contents, goal)?;
            Some(TermForm::Seq(write, read).into())
        })?;
        let second = Term::abs(self.name().0, self.annotation(&cell), body);
        Some(Term::let_in(self.name().0, first, Term::app(second, Term::var(0))))
    }

    pub(super) fn handler(&mut self, goal: &Type) -> Option<Term> {
        let body = if self.tape.chance(50) {
            let (thrown, ty) = (self.exception()?, self.ty());
            let used = match self.tape.choose(5) {
                _ if self.is_exact => thrown,
                0 => TermForm::Raise(thrown).into(),
                1 => Term::app(thrown, self.term(&ty)?),
                2 => Term::app(self.term(&Type::arrow(ty, goal.clone()))?, thrown),
                _ => self.eliminate(thrown, ty, goal)?,
            };
            self.pinned(used, goal)?
        } else {
            self.branch(goal)?
        };
        Some(Term::new(match self.tape.chance(50) {
            true => TermForm::Handle(body, self.arm(&Type::nat(), goal)?, Hint(None)),
            false if self.has(Feature::Handlers) => {
                TermForm::Try(body, self.branch(&Type::arrow(Type::nat(), goal.clone()))?, Hint(None))
            }
            false => TermForm::Try(body, self.branch(goal)?, Hint(None)),
        }))
    }

    /// Mostly a downcast that succeeds.
    fn cast(&mut self, goal: &Type) -> Option<Term> {
        let actual = if self.tape.chance(20) { self.edit(goal) } else { goal.clone() };
        let subject = self.is_inhabited(&actual).then(|| self.ascribed(&actual, &Type::top()))??;
        Some(TermForm::Cast(self.written(goal)?, subject).into())
    }

    /// `fold [U]` or `unfold [U]` as a function by itself, and now and then its fixed point, which diverges.
    fn folding(&mut self, goal: &Type) -> Option<Term> {
        let diverges = self.maybe(Feature::Fix, 8);
        let ty = if diverges { Type::rec("X", Type::var(0)) } else { self.recursive(0) };
        let (unfolded, written) = (ty.children::<TypeForm>().pop()?.0.instantiate(&ty), self.written(&ty)?);
        let (function, arrow) = match self.tape.chance(50) {
            true => (TermForm::Fold(written).into(), Type::arrow(unfolded, ty.clone())),
            false => (TermForm::Unfold(written).into(), Type::arrow(ty.clone(), unfolded)),
        };
        if diverges { self.bind(Term::fix(function), &ty, goal) } else { self.bind(function, &arrow, goal) }
    }

    /// `t [S] s`, where `t : ∀X. X → T` and `[X ↦ S]T` is the goal.
    fn instance(&mut self, goal: &Type) -> Option<Term> {
        let (part, body) = self.abstracted(goal);
        let bound = match self.maybe(Feature::Bounds, 60) {
            true => Bound::Below(self.vary(Direction::Up, &part)),
            false => Bound::any(),
        };
        let ty = Type::all(self.type_name().0, bound, Type::arrow(Type::var(0), body));
        let function = (self.is_inhabited(&ty) && self.is_inhabited(&part)).then(|| self.term(&ty))??;
        Some(Term::app(Term::type_app(function, self.written(&part)?), self.term(&part)?))
    }

    /// `let f = v in t`, where `t` uses `f` at several types.
    fn polymorphic_let(&mut self, goal: &Type) -> Option<Term> {
        let x = Type::var(0);
        let (value, ty) = self.under_type(&Bound::any(), |this| {
            let result = Some(this.proper(1)).filter(|ty| this.under([Some(&x)], |this| this.is_inhabited(ty)));
            let ty = Type::arrow(x.clone(), result.unwrap_or_else(|| x.clone()));
            Some((this.introduce(&ty)?, ty))
        })?;
        let scheme = Type::all("X", Bound::any(), ty);
        let body = self.under([Some(&scheme)], |this| {
            let first = this.ty();
            let used = this.is_inhabited(&first).then(|| this.eliminate(Term::var(0), scheme.clone(), &first))??;
            let rest = this.under([Some(&first)], |this| this.eliminate(Term::var(1), scheme.clone(), goal))?;
            Some(Term::let_in(this.name().0, used, rest))
        })?;
        (value.reach().of(Sort::Type) == 0).then(|| Term::let_in("f", value, body))
    }

    /// Any well-scoped term: it may apply itself, get stuck or diverge.
    fn untyped(&mut self, variables: usize, depth: usize) -> Term {
        let below = depth.saturating_sub(1);
        let (compound, functions) = (usize::from(depth > 0), usize::from(self.wants(Feature::Functions)));
        if functions > 0 && depth > DEPTH {
            let function = Term::abs(self.name().0, None, Term::app(self.untyped(1, below), self.untyped(1, below)));
            return Term::app(function, Term::abs(self.name().0, None, self.untyped(1, below)));
        }
        let weights = [
            (1, 0),
            (variables.min(1) * if depth > 3 { 3 } else { 12 }, 1),
            (self.weight(Feature::FreeVariables, 1), 2),
            (compound * functions * 7, 3),
            (compound * functions * 6, 4),
            (compound * functions * 6, 5),
            (compound * (4 - 2 * functions), 6),
            (compound, 7),
            (compound * self.weight(Feature::Records, 1), 8),
        ];
        let sub = |this: &mut Self, binders| this.untyped(variables + binders, below);
        match self.tape.weighted(&weights) {
            Some(1) => Term::var(self.tape.choose(variables)),
            Some(2) => TermForm::Free(self.free_name()).into(),
            Some(3) => Term::abs(self.name().0, None, sub(self, 1)),
            Some(4) => Term::app(sub(self, 0), sub(self, 0)),
            Some(5) => Term::app(Term::abs(self.name().0, None, sub(self, 1)), sub(self, 0)),
            Some(6) => [Term::succ, Term::pred, Term::iszero][self.tape.choose(3)](sub(self, 0)),
            Some(7) => Term::if_then_else(sub(self, 0), sub(self, 0), sub(self, 0)),
            Some(8) => {
                Term::proj(Term::record([(self.labels[0], sub(self, 0)), (self.labels[1], sub(self, 0))]), self.label())
            }
            _ if self.tape.chance(40) => Term::bool(self.tape.chance(50)),
            _ => Term::nat(self.tape.choose(3) as u64),
        }
    }
}
