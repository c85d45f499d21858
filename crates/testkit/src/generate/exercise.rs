//! Terms that say exactly what a type says, and contexts that rely on all that it says.
//!
//! Put together, the two are safe. Where a checker has taken one type for another, they are not.

use tapl_core::binding::Sort;
use tapl_core::{
    Arm, Bound, Feature, Hint, Kind, KindForm, Member, Name, Pattern, Term, TermForm, Type, TypeForm, Unpacking,
};

use super::builder::Builder;
use super::mix::Demand;

/// Below this depth a witness is assumed.
const DEEPEST: usize = 9;

impl Builder<'_> {
    /// A term whose least type is the goal. A function uses its parameter in every way. It is `inert` if it must be.
    pub(super) fn witness(&mut self, goal: &Type) -> Option<Term> {
        use TypeForm::*;
        let goal = &match self.lies(Demand::Premise) {
            true if self.tape.chance(8) => return Some(Term::succ(Term::bool(true))),
            true => self.unfit(goal),
            false => goal.clone(),
        };
        self.deeper(|this| {
            let can_build = match goal.form() {
                Rec(..) => this.is_inhabited(goal),
                form => *form != Bot,
            };
            let built = (can_build && this.depth <= DEEPEST).then(|| this.introduce(goal)).flatten();
            let is_lower = matches!(goal.form(), Top | Source(_) | Sink(_) | Union(..) | Intersection(..) | Object(_));
            match built {
                Some(term) if !is_lower => Some(term),
                built => match built.or_else(|| this.tape.pick(this.fitting(goal))) {
                    Some(term) => this.pinned(term, goal),
                    None => Some(TermForm::Inert(this.written(goal)?).into()),
                },
            }
        })
    }

    /// A number that is computed by using `subject` in the ways that its type allows, and so on for what they give.
    pub(super) fn exercise(&mut self, subject: Term, ty: &Type) -> Term {
        let decide = |guard| Term::if_then_else(guard, Term::nat(0), Term::nat(1));
        match ty.form() {
            TypeForm::Nat if self.tape.chance(25) => return decide(Term::iszero(subject)),
            TypeForm::Nat => return [Term::pred, Term::succ][self.tape.choose(2)](subject),
            TypeForm::Bool => return decide(subject),
            _ if self.probes == 0 || self.depth > 0 && self.tape.chance(6) => return discard(subject),
            _ => self.probes -= 1,
        }
        let mut ways: Vec<_> = match ty.form() {
            TypeForm::Record(row) | TypeForm::Object(row) => {
                let allowed = row.items().iter().flat_map(|member| [member.is_readable(), member.is_updatable()]);
                let matched = matches!(ty.form(), TypeForm::Record(_))
                    && self.maybe(Feature::Patterns, if self.is_brief { 100 } else { 20 });
                allowed.chain([matched]).enumerate().filter(|(_, allowed)| *allowed).map(|(way, _)| way).collect()
            }
            TypeForm::List(_) => vec![0, 1, 2],
            TypeForm::Ref(_) | TypeForm::Intersection(..) => vec![0, 1],
            _ => vec![0],
        };
        if self.is_brief && self.depth == 0 {
            ways = self.tape.pick(ways).into_iter().collect();
        }
        if let [way] = ways[..] {
            return self.used(way, &subject, ty).unwrap_or_else(|| discard(subject));
        }
        let uses: Vec<_> =
            self.under([None], |this| ways.iter().filter_map(|way| this.used(*way, &Term::var(0), ty)).collect());
        let all = uses.into_iter().rev().reduce(|rest, first| Term::let_in("_", first, rest.shift(Sort::Term, 1)));
        Term::let_in("x", subject, all.unwrap_or_else(|| Term::nat(0)))
    }

    /// One of the ways to use a term, as a number.
    fn used(&mut self, way: usize, subject: &Term, ty: &Type) -> Option<Term> {
        use TypeForm::*;
        let t = subject.clone();
        let (next, next_ty): (TermForm, _) = match ty.form() {
            Unit => return Some(TermForm::Seq(t, Term::nat(0)).into()),
            Float => return Some(discard(TermForm::TimesFloat(t, self.term(ty)?).into())),
            Arrow(from, to) => (TermForm::App(t, self.term(from)?), to.clone()),
            Record(row) | Object(row) => match row.iter().nth(way / 2) {
                Some((label, member)) if way % 2 == 1 => return self.updated(t, ty, label, member).map(discard),
                Some((label, member)) => (TermForm::Proj(t, label.clone().into()), member.ty.clone()),
                None => return Some(TermForm::Let(Pattern::record::<Name>([]), t, Term::nat(0)).into()),
            },
            Sum(left, right) => {
                return Some(TermForm::SumCase(t, self.probe(left), self.probe(right), Hint(None)).into());
            }
            Variant(row) => return Some(TermForm::Case(t, row.map(|case| self.probe(&case.ty)), Hint(None)).into()),
            List(element) => match way {
                0 => (TermForm::IsNil(self.annotation(element), t), Type::bool()),
                1 => (TermForm::Head(self.annotation(element), t), element.clone()),
                _ => {
                    let tail = TermForm::Tail(self.annotation(element), t).into();
                    (TermForm::IsNil(self.deeper(|this| this.annotation(element)), tail), Type::bool())
                }
            },
            Ref(contents) | Source(contents) if way == 0 => (TermForm::Deref(t), contents.clone()),
            Ref(contents) | Sink(contents) => (TermForm::Assign(t, self.term(contents)?), Type::unit()),
            Intersection(left, right) => return Some(self.exercise(t, [left, right][way])),
            Union(left, right) => return self.common_view(left, right).map(|view| self.exercise(t, &view)),
            Rec(_, body) if self.maybe(Feature::Objects, 50) => (TermForm::Unroll(t), body.instantiate(ty)),
            Rec(_, body) if self.has(Feature::Folding) => {
                (TermForm::App(TermForm::Unfold(self.written(ty)?).into(), t), body.instantiate(ty))
            }
            Rec(_, body) if body.instantiate(ty) != *ty => return Some(self.exercise(t, &body.instantiate(ty))),
            Rec(..) => return Some(self.exercise(t, &Type::bool())),
            Bot => return Some(Term::app(Term::proj(t, self.label()), Term::nat(0))),
            All(_, bound, body) => {
                let argument = self.discerning(bound);
                (TermForm::TApp(t, self.written(&argument)?), self.normal(body.instantiate(&argument)))
            }
            Exists(name, bound, contents) => {
                let body = self.deeper(|this| {
                    this.under_type(bound, |this| {
                        let naming = Term::abs("y", this.saturated(0), Term::nat(0));
                        let used = this.under([Some(contents)], |this| this.exercise(Term::var(0), contents));
                        Term::let_in("_", naming, used.shift(Sort::Term, 1))
                    })
                });
                return Some(TermForm::Unpack(Unpacking::new(name.0.clone(), "x", t, body)).into());
            }
            Declared(_) => {
                let (term, result) = self.eliminate_by_layer(subject, ty, &Type::nat())?;
                (term.form().clone(), result)
            }
            Top => return None,
            _ => {
                let by_bound = self.promote(ty).filter(|_| !self.tape.chance(20)).map(|bound| self.exercise(t, &bound));
                return by_bound
                    .or_else(|| Some(Term::app(Term::abs("x", self.written(ty)?, Term::nat(0)), subject.clone())));
            }
        };
        let is_done = self.is_brief && self.depth == 0;
        Some(if is_done { next.into() } else { self.deeper(|this| this.exercise(next.into(), &next_ty)) })
    }

    fn updated(&mut self, owner: Term, ty: &Type, label: &Name, member: &Member) -> Option<Term> {
        Some(Term::new(match ty.form() {
            TypeForm::Object(_) => TermForm::Override(owner, label.clone(), self.method(ty, &member.ty, false)?),
            _ => TermForm::Update(owner, label.clone(), self.term(&member.ty)?),
        }))
    }

    /// An arm that exercises its variable.
    pub(super) fn probe(&mut self, ty: &Type) -> Arm {
        let body = self.deeper(|this| this.under([Some(ty)], |this| this.exercise(Term::var(0), ty)));
        Arm { name: self.name(), body }
    }

    /// A term of the goal, under one more variable, which it first exercises.
    pub(super) fn exercising(&mut self, ty: &Type, goal: &Type) -> Option<Term> {
        if *ty == Type::top() || self.probes == 0 {
            return self.under([Some(ty)], |this| this.term(goal));
        }
        let used = self.probe(ty).body;
        Some(Term::let_in("_", used, self.under([Some(ty), None], |this| this.term(goal))?))
    }

    /// A type in the range of a bound. An operator tells all its arguments apart.
    fn discerning(&mut self, bound: &Bound) -> Type {
        match bound {
            Bound::Kind(kind) => self.invariant_operator(kind, 0),
            _ => self.within(bound),
        }
    }

    fn invariant_operator(&mut self, kind: &Kind, parameters: usize) -> Type {
        let KindForm::Arrow(from, to) = kind.form() else {
            let base = [Type::nat(), Type::bool()][self.tape.choose(2)].clone();
            return (0..parameters).fold(base, |rest, index| {
                Type::arrow(self.saturated(index), Type::tuple([self.saturated(index), rest]))
            });
        };
        let body = self.under_type(&Bound::Kind(from.clone()), |this| this.invariant_operator(to, parameters + 1));
        Type::abs("X", from.clone(), body)
    }
}

fn discard(term: Term) -> Term {
    Term::let_in("_", term, Term::nat(0))
}
