//! The rules that build a term of a type from terms of its parts.

use tapl_core::{
    Bound, Direction, Feature, Field, Fields, Float, Hint, Member, Method, Row, Side, Term, TermForm, Type, TypeForm,
};

use super::builder::Builder;
use super::mix::Demand;
use super::types::constant;

/// How often a search for a term may unfold a recursive type.
pub(super) const UNFOLDINGS: usize = 2;

impl Builder<'_> {
    pub(super) fn introduce(&mut self, goal: &Type) -> Option<Term> {
        use TypeForm::*;
        let form = match goal.form() {
            Bool => TermForm::Bool(self.tape.chance(50)),
            Nat => TermForm::Nat(self.tape.choose(4) as u64),
            Unit => TermForm::Unit,
            String => TermForm::String(["", "a", "\"λ\\\n"][self.tape.choose(3)].into()),
            Float => TermForm::Float(self::Float([1.0, 0.5, 2.25][self.tape.choose(3)])),
            Top => return self.some_term().map(|(term, _)| term),
            Bot => return self.exception(),
            Arrow(from, to) => {
                let body = if self.is_exact {
                    self.exercising(from, to)
                } else {
                    self.under([Some(from)], |this| this.term(to))
                }?;
                TermForm::Abs(self.name(), self.annotation(from), body)
            }
            Record(row) => TermForm::Record(row.0.clone().try_map(|_, field| self.field(field).ok_or(())).ok()?),
            Sum(left, right) => {
                let (side, ty) = self.alternative(vec![(Side::Left, left), (Side::Right, right)])?;
                TermForm::Inject(side, self.term(ty)?, self.annotation(goal))
            }
            Variant(row) => {
                let (label, ty) = self.alternative(row.iter().map(|(label, case)| (label, &case.ty)).collect())?;
                let is_bare = self.is_exact && self.maybe(Feature::Inference, 60);
                TermForm::Tag(label.clone(), self.term(ty)?, if is_bare { None } else { Some(self.written(goal)?) })
            }
            List(element) if self.tape.chance(self.cons_chance()) && self.has_terms(element, 0) => {
                TermForm::Cons(self.annotation(element), self.term(element)?, self.term(goal)?)
            }
            List(element) => TermForm::Nil(self.annotation(element)),
            Ref(contents) | Source(contents) | Sink(contents) => TermForm::Ref(self.exactly(contents)?, Hint(None)),
            Union(left, right) => {
                let ((), side) = self.alternative(vec![((), left), ((), right)])?;
                return if self.tape.chance(50) { self.ascribed(side, goal) } else { self.term(side) };
            }
            Intersection(left, right) => {
                let both = self.meet(left, right)?;
                return if self.tape.chance(70) { self.ascribed(&both, goal) } else { self.term(&both) };
            }
            Rec(_, body) if self.has(Feature::Folding) => {
                TermForm::App(TermForm::Fold(self.written(goal)?).into(), self.term(&body.instantiate(goal))?)
            }
            Rec(_, body) => return self.term(&body.instantiate(goal)),
            All(name, bound, body) => {
                TermForm::TAbs(name.clone(), bound.clone(), self.under_type(bound, |this| this.term(body))?)
            }
            Exists(_, bound, body) => {
                let witness = self.within(bound);
                let works = self.has_terms(&self.normal(body.instantiate(&witness)), 0);
                let witness = if works { witness } else { plain_witness(bound) };
                let contents = self.term(&self.normal(body.instantiate(&witness)))?;
                TermForm::Pack(self.written(&witness)?, contents, self.written(goal)?)
            }
            Object(row) => TermForm::Object(self.methods(goal, row)?, Hint(None)),
            Declared(_) => return self.construct(goal),
            _ => return None,
        };
        Some(form.into())
    }

    fn cons_chance(&self) -> usize {
        if !self.is_spent() || self.is_exact && self.depth <= 1 { 85 } else { 40 }
    }

    /// A term of `ty`, ascribed the type `goal`.
    pub(super) fn ascribed(&mut self, ty: &Type, goal: &Type) -> Option<Term> {
        let written = self.written(goal)?;
        Some(Term::ascribe(self.term(ty)?, written))
    }

    /// A term whose least type is `ty`, for a rule that is not monotone.
    pub(super) fn exactly(&mut self, ty: &Type) -> Option<Term> {
        let term = self.term(ty)?;
        if self.is_exact { Some(term) } else { self.pinned(term, ty) }
    }

    pub(super) fn pinned(&mut self, term: Term, ty: &Type) -> Option<Term> {
        let evident =
            matches!((term.form(), ty.form()), (TermForm::Nat(_), TypeForm::Nat) | (TermForm::Bool(_), TypeForm::Bool));
        Some(if evident || !self.has(Feature::Subtyping) { term } else { Term::ascribe(term, self.written(ty)?) })
    }

    fn field(&mut self, member: &Member) -> Option<Field> {
        if !member.is_updatable() {
            return self.term(&member.ty).map(Field::from);
        }
        self.exactly(&member.ty).map(Field::marked)
    }

    fn methods(&mut self, goal: &Type, row: &Row) -> Option<Fields<Method>> {
        // If no method names the type of self, that type is read off the bodies.
        if self.tape.chance(25) {
            let mut plain = |member: &Member| {
                let body = self.under([None], |this| this.exactly(&member.ty))?;
                Some(Method { name: self.name(), self_type: None, body })
            };
            return row.iter().map(|(label, member)| Some((label.clone(), plain(member)?))).collect();
        }
        let mut method = |i, member: &Member| self.method(goal, &member.ty, i == 0);
        row.iter().enumerate().map(|(i, (label, member))| Some((label.clone(), method(i, member)?))).collect()
    }

    /// `ς(x:A) b`, or if it need not be `named`, perhaps a plain `b`.
    pub(super) fn method(&mut self, self_type: &Type, result: &Type, named: bool) -> Option<Method> {
        let written = if named || self.tape.chance(60) { self.written(self_type) } else { None };
        // A method that uses self may well call itself for ever.
        let visible = written.is_some() && self.tape.chance(50);
        let body = self.under([visible.then_some(self_type)], |this| this.term(result))?;
        Some(Method { name: self.name(), self_type: written, body })
    }

    /// One of the alternatives that has terms. Once the term is large enough, one that leads to an end.
    fn alternative<'t, L: Copy>(&mut self, all: Vec<(L, &'t Type)>) -> Option<(L, &'t Type)> {
        (if self.is_spent() { 0 } else { UNFOLDINGS }..=UNFOLDINGS).find_map(|unfoldings| {
            let possible: Vec<_> = all.iter().copied().filter(|(_, ty)| self.has_terms(ty, unfoldings)).collect();
            self.tape.pick(possible)
        })
    }

    /// `error` or `raise t`.
    pub(super) fn exception(&mut self) -> Option<Term> {
        if !self.wants(Feature::Exceptions) {
            return None;
        }
        Some(if self.tape.chance(60) { TermForm::Raise(self.term(&Type::nat())?) } else { TermForm::Error }.into())
    }

    /// T-Sub
    pub(super) fn subsume(&mut self, goal: &Type) -> Option<Type> {
        if self.lies(Demand::Premise) {
            return Some(self.unfit(goal)).filter(|ty| self.is_inhabited(ty));
        }
        let mut lower = self.maybe(Feature::Subtyping, 30).then(|| self.vary(Direction::Down, goal))?;
        // By distributivity, each half need give only some of the fields.
        if let TypeForm::Record(row) = goal.form().clone()
            && self.maybe(Feature::Intersections, 50)
        {
            let fields = || row.iter().map(|(label, field)| (label.clone(), field.clone()));
            let [left, right] = [fields().take(1).collect(), fields().skip(1).collect()].map(TypeForm::Record);
            lower = TypeForm::Intersection(left.into(), right.into()).into();
        }
        self.is_inhabited(&lower).then_some(lower)
    }

    pub(super) fn is_inhabited(&mut self, ty: &Type) -> bool {
        self.has_terms(ty, UNFOLDINGS)
    }

    /// Whether variables and [`introduce`](Self::introduce) alone give a term of a type.
    pub(super) fn has_terms(&mut self, ty: &Type, unfoldings: usize) -> bool {
        use TypeForm::*;
        let built = match ty.form() {
            Bool | Nat | Unit | String | Float | Top | List(_) => true,
            Bot => self.wants(Feature::Exceptions),
            Arrow(from, to) => self.under([Some(from)], |this| this.has_terms(to, unfoldings)),
            Variant(_) if self.has(Feature::Inference) && !ty.is_closed() => false,
            Record(_) | Object(_) | Ref(_) | Source(_) | Sink(_) => {
                ty.children().iter().all(|(part, _)| self.has_terms(part, unfoldings))
            }
            Sum(..) | Variant(_) | Union(..) => ty.children().iter().any(|(part, _)| self.has_terms(part, unfoldings)),
            Intersection(left, right) => self.meet(left, right).is_some_and(|both| self.has_terms(&both, unfoldings)),
            Rec(_, body) => unfoldings > 0 && self.has_terms(&body.instantiate(ty), unfoldings - 1),
            All(_, bound, body) => self.under_type(bound, |this| this.has_terms(body, unfoldings)),
            Exists(_, bound, body) => self.has_terms(&self.normal(body.instantiate(&plain_witness(bound))), unfoldings),
            Declared(_) => !self.constructions(ty, unfoldings, 1).is_empty(),
            _ => false,
        };
        built || !self.fitting(ty).is_empty()
    }
}

fn plain_witness(bound: &Bound) -> Type {
    if let Bound::Kind(kind) = bound { constant(kind, Type::nat()) } else { bound.to_type() }
}
