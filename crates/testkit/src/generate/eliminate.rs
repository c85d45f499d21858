//! The rules that take apart a term whose type is known, on the way to a goal.

use tapl_core::binding::Sort;
use tapl_core::{
    Arm, Bound, Feature, Fields, Hint, Member, Name, Pattern, Row, Term, TermForm, Type, TypeForm, Unpacking,
};

use super::builder::Builder;

/// What one elimination gives.
enum Next {
    /// A term of another type.
    Typed(Term, Type),
    /// A term of the goal, as a `case` can be.
    Done(Term),
}

impl Builder<'_> {
    /// Takes `subject` apart until what is left fits the goal, or else binds what is left to a variable.
    pub(super) fn eliminate(&mut self, mut subject: Term, mut ty: Type, goal: &Type) -> Option<Term> {
        for _ in 0..4 {
            match self.eliminate_once(&subject, &ty, goal) {
                Some(Next::Done(term)) => return Some(term),
                Some(Next::Typed(next, next_ty)) => (subject, ty) = (next, next_ty),
                None => break,
            }
            if self.fits(&ty, goal) || !self.leads_to(&ty, goal) && self.maybe(Feature::Let, 30) {
                break;
            }
        }
        if self.fits(&ty, goal) { Some(subject) } else { self.bind(subject, &ty, goal) }
    }

    /// `let x = subject in t`
    pub(super) fn bind(&mut self, subject: Term, ty: &Type, goal: &Type) -> Option<Term> {
        let body = self.wants(Feature::Let).then(|| self.using(ty, goal))??;
        Some(Term::let_in(self.name().0, subject, body))
    }

    /// A term under one more variable, which it is likely to use.
    pub(super) fn using(&mut self, ty: &Type, goal: &Type) -> Option<Term> {
        if self.is_exact {
            return self.exercising(ty, goal);
        }
        self.under([Some(ty)], |this| {
            let eager = !this.is_spent() && this.tape.chance(50);
            let used = eager.then(|| this.deeper(|this| this.eliminate(Term::var(0), ty.clone(), goal)));
            used.flatten().or_else(|| this.term(goal))
        })
    }

    /// Whether the goal is a part of a type that eliminations can reach.
    pub(super) fn leads_to(&self, ty: &Type, goal: &Type) -> bool {
        use TypeForm::*;
        self.fits(ty, goal)
            || match ty.form() {
                Arrow(_, part) | Ref(part) | Source(part) | List(part) => self.leads_to(part, goal),
                Record(row) | Object(row) => row.items().iter().any(|member| self.leads_to(&member.ty, goal)),
                Declared(it) => it.binder.0.is_none() && it.arguments.iter().any(|part| self.leads_to(part, goal)),
                _ => false,
            }
    }

    fn eliminate_once(&mut self, subject: &Term, ty: &Type, goal: &Type) -> Option<Next> {
        use TypeForm::*;
        let (t, view) = (subject.clone(), self.expose(ty));
        if !self.settings.layers.is_empty()
            && !self.is_scheme(&view)
            && (view.as_declared().is_some() || self.tape.chance(15))
            && let Some((term, ty)) = self.eliminate_by_layer(subject, &view, goal)
        {
            return Some(if ty == *goal { Next::Done(term) } else { Next::Typed(term, ty) });
        }
        let (form, ty) = match view.form() {
            Bool => return self.conditional(t, goal).map(Next::Done),
            Nat => match self.tape.choose(3) {
                0 => (TermForm::Succ(t), Type::nat()),
                1 => (TermForm::Pred(t), Type::nat()),
                _ => (TermForm::IsZero(t), Type::bool()),
            },
            Float => (TermForm::TimesFloat(t, self.term(&view)?), view.clone()),
            Unit => return Some(Next::Done(TermForm::Seq(t, self.term(goal)?).into())),
            Arrow(from, to) if self.is_inhabited(from) => (TermForm::App(t, self.term(from)?), to.clone()),
            Record(row) => return self.on_record(t, ty, row, goal),
            Object(row) => return self.on_object(t, ty, row, goal),
            Sum(left, right) => {
                let form = TermForm::SumCase(t, self.arm(left, goal)?, self.arm(right, goal)?, Hint(None));
                return Some(Next::Done(form.into()));
            }
            Variant(row) => {
                let arms = row.iter().map(|(label, case)| Some((label.clone(), self.arm(&case.ty, goal)?)));
                return Some(Next::Done(TermForm::Case(t, arms.collect::<Option<Fields<_>>>()?, Hint(None)).into()));
            }
            List(element) => return self.on_list(t, element, goal),
            Ref(contents) | Sink(contents) if matches!(view.form(), Sink(_)) || self.tape.chance(45) => {
                let written = self.is_inhabited(contents).then(|| self.term(contents))??;
                (TermForm::Assign(t, written), Type::unit())
            }
            Ref(contents) | Source(contents) => (TermForm::Deref(t), contents.clone()),
            Rec(_, body) if self.maybe(Feature::Objects, 50) => (TermForm::Unroll(t), body.instantiate(&view)),
            Rec(_, body) => (TermForm::App(TermForm::Unfold(self.written(&view)?).into(), t), body.instantiate(&view)),
            All(_, bound, body) => {
                let argument =
                    if *bound == Bound::any() && self.tape.chance(50) { goal.clone() } else { self.within(bound) };
                let instance = self.normal(body.instantiate(&argument));
                // Under inference the type is a scheme, whose instances are not written.
                if self.has(Feature::Inference) {
                    return Some(Next::Typed(t, instance));
                }
                (TermForm::TApp(t, self.written(&argument)?), instance)
            }
            Exists(_, bound, body) => {
                // The least type may be `Bot`, which does not tell the kind of what it hides.
                let package = if self.range(bound).is_star() { t } else { self.pinned(t, &view)? };
                return self.unpack(package, bound, body, goal).map(Next::Done);
            }
            _ => return None,
        };
        Some(Next::Typed(form.into(), ty))
    }

    /// A supertype whose form says how to use it.
    fn expose(&mut self, ty: &Type) -> Type {
        let next = match ty.form() {
            TypeForm::Rec(_, body) if !self.has(Feature::Folding) => Some(body.instantiate(ty)),
            TypeForm::Intersection(left, right) => Some(if self.tape.chance(50) { left } else { right }.clone()),
            TypeForm::Union(left, right) => self.common_view(left, right),
            _ => self.promote(ty),
        };
        next.map_or_else(|| ty.clone(), |next| self.expose(&next))
    }

    /// A supertype of both sides of a union that has their form, if they have the same.
    pub(super) fn common_view(&mut self, s: &Type, t: &Type) -> Option<Type> {
        use TypeForm::*;
        let either = |s: &Type, t: &Type| if s == t { s.clone() } else { Union(s.clone(), t.clone()).into() };
        let both = |row: &Row, other: &Row, keeps_all: bool| -> Row {
            let members = row.iter().filter_map(|(label, own)| match other.get(label) {
                Some(theirs) => Some((label.clone(), either(&own.ty, &theirs.ty))),
                None => keeps_all.then(|| (label.clone(), own.ty.clone())),
            });
            let more = other.iter().filter(|(label, _)| keeps_all && row.get(label).is_none());
            members.chain(more.map(|(label, member)| (label.clone(), member.ty.clone()))).collect()
        };
        Some(match (s.form(), t.form()) {
            _ if s == t => s.clone(),
            (Arrow(s1, s2), Arrow(t1, t2)) => Type::arrow(self.meet(s1, t1)?, either(s2, t2)),
            (Record(s), Record(t)) => Record(both(s, t, false)).into(),
            (Variant(s), Variant(t)) => Variant(both(s, t, true)).into(),
            (Sum(s1, s2), Sum(t1, t2)) => Type::sum(either(s1, t1), either(s2, t2)),
            (List(s1), List(t1)) => Type::list(either(s1, t1)),
            (Ref(s1) | Sink(s1), Ref(t1) | Sink(t1)) if self.tape.chance(50) => Sink(self.meet(s1, t1)?).into(),
            (Ref(s1) | Source(s1), Ref(t1) | Source(t1)) => Source(either(s1, t1)).into(),
            _ => return None,
        })
    }

    pub(super) fn conditional(&mut self, guard: Term, goal: &Type) -> Option<Term> {
        Some(Term::if_then_else(guard, self.branch(goal)?, self.branch(goal)?))
    }

    /// A term whose type will be joined with others.
    pub(super) fn branch(&mut self, goal: &Type) -> Option<Term> {
        let term = self.term(goal)?;
        self.joinable(term, goal)
    }

    /// Where types may have no least join, the one that the checker picks need not fit the goal.
    pub(super) fn joinable(&mut self, term: Term, goal: &Type) -> Option<Term> {
        let safe = crate::bounds::has_best_bounds(self.settings.calculus, self.settings.full_rule, goal);
        if safe || self.is_exact { Some(term) } else { self.pinned(term, goal) }
    }

    pub(super) fn arm(&mut self, ty: &Type, goal: &Type) -> Option<Arm> {
        let body = self.using(ty, goal)?;
        Some(Arm { name: self.name(), body: self.joinable(body, goal)? })
    }

    fn unpack(&mut self, package: Term, bound: &Bound, contents: &Type, goal: &Type) -> Option<Term> {
        let goal = goal.shift(Sort::Type, 1);
        let body =
            self.under_type(bound, |this| this.using(contents, &goal).and_then(|body| this.joinable(body, &goal)))?;
        Some(TermForm::Unpack(Unpacking::new(self.type_name().0, self.name().0, package, body)).into())
    }

    /// A member, and if possible one that leads to the goal.
    fn toward<'r>(&mut self, row: &'r Row, goal: &Type) -> Option<(Name, &'r Member)> {
        let leading: Vec<_> = row.iter().filter(|(_, member)| self.leads_to(&member.ty, goal)).collect();
        let (label, member) = self.tape.pick(leading).or_else(|| self.tape.pick(row.iter()))?;
        Some((label.clone(), member))
    }

    fn on_record(&mut self, mut record: Term, ty: &Type, row: &Row, goal: &Type) -> Option<Next> {
        if self.has(Feature::Inference) && !shows_labels(&record) {
            record = Term::ascribe(record, self.written(ty)?);
        }
        if self.maybe(Feature::Patterns, 20) {
            let mut types = Vec::new();
            let pattern = self.pattern(row, &mut types);
            let body = self.under(types.iter().map(Some), |this| this.term(goal))?;
            return Some(Next::Done(TermForm::Let(pattern, record, body).into()));
        }
        let (label, field) = self.toward(row, goal)?;
        Some(if field.is_updatable() && self.tape.chance(50) && self.is_inhabited(&field.ty) {
            Next::Typed(TermForm::Update(record, label, self.term(&field.ty)?).into(), ty.clone())
        } else {
            Next::Typed(Term::proj(record, label), field.ty.clone())
        })
    }

    /// A pattern for some of the fields. The types of its variables are added to `types`.
    fn pattern(&mut self, row: &Row, types: &mut Vec<Type>) -> Pattern {
        let mut parts = Vec::new();
        for (label, field) in row.iter() {
            let part = match field.ty.form() {
                _ if self.tape.chance(20) => continue,
                TypeForm::Record(inner) if !self.has(Feature::Inference) && self.tape.chance(60) => {
                    self.pattern(inner, types)
                }
                _ => {
                    types.push(field.ty.clone());
                    Pattern::var(format!("p{}", types.len()))
                }
            };
            parts.push((label.clone(), part));
        }
        Pattern::record(parts)
    }

    fn on_object(&mut self, object: Term, ty: &Type, row: &Row, goal: &Type) -> Option<Next> {
        let (label, member) = self.toward(row, goal)?;
        if member.is_readable() && !(member.is_updatable() && self.tape.chance(45)) {
            return Some(Next::Typed(Term::proj(object, label), member.ty.clone()));
        }
        let method = self.is_inhabited(&member.ty).then(|| self.method(ty, &member.ty, false))??;
        Some(Next::Typed(TermForm::Override(object, label, method).into(), ty.clone()))
    }

    fn on_list(&mut self, list: Term, element: &Type, goal: &Type) -> Option<Next> {
        let is_nil = TermForm::IsNil(self.annotation(element), list.clone()).into();
        let (part, ty): (Term, _) = match self.tape.choose(4) {
            0 | 1 => (TermForm::Head(self.annotation(element), list.clone()).into(), element.clone()),
            2 => (TermForm::Tail(self.annotation(element), list.clone()).into(), Type::list(element.clone())),
            _ => return Some(Next::Typed(is_nil, Type::bool())),
        };
        if matches!(list.form(), TermForm::Cons(..)) || self.tape.chance(15) {
            return Some(Next::Typed(part, ty));
        }
        if !matches!(list.form(), TermForm::Var(_)) {
            return None;
        }
        let used = if self.fits(&ty, goal) { part } else { self.bind(part, &ty, goal)? };
        Some(Next::Done(Term::if_then_else(is_nil, self.branch(goal)?, self.joinable(used, goal)?)))
    }
}

/// Whether inference is sure to know the labels of this record.
fn shows_labels(record: &Term) -> bool {
    match record.form() {
        TermForm::Record(_) | TermForm::Ascribe(..) => true,
        TermForm::If(_, s, t, _) | TermForm::Try(s, t, _) => shows_labels(s) || shows_labels(t),
        TermForm::Let(_, _, body) | TermForm::Seq(_, body) => shows_labels(body),
        _ => false,
    }
}
