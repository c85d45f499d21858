//! Subtypes and supertypes, by the declarative rules.

use tapl_core::Direction::{self, Down, Up};
use tapl_core::binding::Sort;
use tapl_core::internal::arguments;
use tapl_core::{Bound, Feature, Member, Row, Type, TypeForm, Variance};

use super::builder::Builder;
use crate::bounds::variances;

impl Builder<'_> {
    /// A supertype (`Up`) or a subtype (`Down`). Without subtyping, the type itself.
    pub(super) fn vary(&mut self, way: Direction, ty: &Type) -> Type {
        if !self.wants(Feature::Subtyping) || !self.tape.chance(85) {
            return ty.clone();
        }
        let neighbours: Vec<_> = match way {
            Up => self.promote(ty).into_iter().collect(),
            Down => self.type_variables().map(|(x, _)| x).filter(|x| self.promote(x).as_ref() == Some(ty)).collect(),
        };
        if let Some(neighbour) = self.tape.pick(neighbours).filter(|_| self.tape.chance(70)) {
            return neighbour;
        }
        match ty.form() {
            _ if !self.kind_of(ty).is_star() => self.vary_parts(way, ty),
            _ if *ty == way.flip().extreme() => self.proper(1),
            _ if self.tape.chance(if way == Up { self.top_chance(ty) } else { 2 }) => way.extreme(),
            _ if self.maybe(Feature::Intersections, 20) => {
                let (near, widens) = (self.vary_parts(way, ty), self.tape.chance(40));
                let other = if widens { self.proper(1) } else { self.vary_parts(way, ty) };
                let (s, t) = if self.tape.chance(50) { (near, other) } else { (other, near) };
                if widens == (way == Up) { TypeForm::Union(s, t) } else { TypeForm::Intersection(s, t) }.into()
            }
            _ => self.vary_parts(way, ty),
        }
    }

    /// `Top` is the only way up from a leaf, and from anything else it is the dullest.
    fn top_chance(&self, ty: &Type) -> usize {
        if ty.children::<TypeForm>().is_empty() { if self.is_exact { 85 } else { 40 } } else { 6 }
    }

    pub(super) fn vary_parts(&mut self, way: Direction, ty: &Type) -> Type {
        use TypeForm::*;
        match ty.form() {
            Arrow(..) | Record(_) if way == Down && self.is_exact && self.maybe(Feature::Intersections, 50) => {
                Intersection(self.vary(way, ty), self.edit(ty)).into()
            }
            Arrow(t1, t2) => Type::arrow(self.vary(way.flip(), t1), self.vary(way, t2)),
            Record(row) => Record(self.vary_row(way, row, way == Down, self.record_marks())).into(),
            Variant(row) => Variant(self.vary_row(way, row, way == Up, &[])).into(),
            Object(row) => {
                Object(self.vary_row(way, row, way == Down, &[Variance::Invariant, Variance::Contravariant])).into()
            }
            Ref(t1) if way == Up && self.tape.chance(30) => Source(self.vary(Up, t1)).into(),
            Ref(t1) if way == Up && self.tape.chance(40) => Sink(self.vary(Down, t1)).into(),
            Source(t1) if way == Down && self.tape.chance(60) => Ref(self.vary(Down, t1)).into(),
            Sink(t1) if way == Down && self.tape.chance(60) => Ref(self.vary(Up, t1)).into(),
            Sink(t1) => Sink(self.vary(way.flip(), t1)).into(),
            Union(t1, t2) | Intersection(t1, t2)
                if matches!(ty.form(), Union(..)) == (way == Down) && self.tape.chance(50) =>
            {
                let side = if self.tape.chance(50) { t1 } else { t2 };
                self.vary(way, side)
            }
            Sum(..) | List(_) | Source(_) | Union(..) | Intersection(..) | Abs(..) => {
                self.map_parts(ty, |this, part| this.vary(way, part))
            }
            Rec(name, body) if is_covariant(body, 0) => {
                Rec(name.clone(), self.under_type(&Bound::any(), |this| this.vary_parts(way, body))).into()
            }
            All(name, bound, body) => {
                let (bound, body) = self.vary_quantifier(way.flip(), bound, way, body);
                All(name.clone(), bound, body).into()
            }
            Exists(name, bound, body) => {
                let (bound, body) = self.vary_quantifier(way, bound, way, body);
                Exists(name.clone(), bound, body).into()
            }
            Declared(_) => {
                let mut variances = variances(ty).into_iter();
                self.map_parts(ty, |this, part| match variances.next() {
                    Some(Variance::Covariant) => this.vary(way, part),
                    Some(Variance::Contravariant) => this.vary(way.flip(), part),
                    _ => part.clone(),
                })
            }
            _ => ty.clone(),
        }
    }

    fn vary_quantifier(&mut self, bound_way: Direction, old: &Bound, way: Direction, body: &Type) -> (Bound, Type) {
        let new = if self.settings.full_rule && self.maybe(Feature::Bounds, 50) {
            Bound::Below(self.vary(bound_way, &old.to_type()))
        } else {
            old.clone()
        };
        let body = self.under_type(if bound_way == Down { &new } else { old }, |this| this.vary(way, body));
        (new, body)
    }

    /// Varies the members, and adds some if the row `grows`, or else drops some.
    fn vary_row(&mut self, way: Direction, row: &Row, grows: bool, marks: &[Variance]) -> Row {
        let mut members = Vec::new();
        for (label, member) in row.iter() {
            if grows || row.len() == 1 || members.is_empty() && row.len() > 2 || !self.tape.chance(30) {
                members.push((label.clone(), self.vary_member(way, member, marks)));
            }
        }
        if members.is_empty() {
            members.extend(row.iter().take(1).map(|(label, member)| (label.clone(), member.clone())));
        }
        let label = self.label();
        if grows && row.get(label).is_none() {
            members.insert(self.tape.choose(members.len() + 1), (label.into(), self.member(0, marks)));
        }
        members.into_iter().collect()
    }

    fn vary_member(&mut self, way: Direction, Member { variance, ty }: &Member, marks: &[Variance]) -> Member {
        use Variance::*;
        let remark = !marks.is_empty() && self.tape.chance(40);
        let new = match (variance, way) {
            (Invariant, Up) if remark && marks.contains(&Contravariant) && self.tape.chance(50) => Contravariant,
            (Invariant, Up) if remark => Covariant,
            (_, Down) if remark => Invariant,
            _ => *variance,
        };
        let ty = match if way == Up { new } else { *variance } {
            Invariant => ty.clone(),
            Contravariant => self.vary(way.flip(), ty),
            _ => self.vary(way, ty),
        };
        Member { variance: new, ty }
    }

    /// `S <: T`, by a few of the rules: it may miss a subtype, but is never wrong about one.
    pub(super) fn fits(&self, s: &Type, t: &Type) -> bool {
        s == t || self.wants(Feature::Subtyping) && self.is_below(s, t, true)
    }

    /// Under a binder of the types themselves, the bounds in scope are not looked at.
    fn is_below(&self, s: &Type, t: &Type, sees_bounds: bool) -> bool {
        use TypeForm::*;
        let below = |s, t| self.is_below(s, t, sees_bounds);
        let varies = |variance, s, t| {
            (variance == Variance::Contravariant || below(s, t)) && (variance == Variance::Covariant || below(t, s))
        };
        match (s.form(), t.form()) {
            _ if s == t => true,
            (_, Top) | (Bot, _) => true,
            (Arrow(s1, s2), Arrow(t1, t2)) => below(t1, s1) && below(s2, t2),
            (Record(s), Record(t)) | (Object(s), Object(t)) => t.iter().all(|(label, wanted)| {
                s.get(label).is_some_and(|had| {
                    [wanted.variance, Variance::Invariant].contains(&had.variance)
                        && varies(wanted.variance, &had.ty, &wanted.ty)
                })
            }),
            (Variant(s), Variant(t)) => {
                s.iter().all(|(label, had)| t.get(label).is_some_and(|it| below(&had.ty, &it.ty)))
            }
            (Sum(s1, s2), Sum(t1, t2)) => below(s1, t1) && below(s2, t2),
            (List(s1), List(t1)) | (Ref(s1) | Source(s1), Source(t1)) => below(s1, t1),
            (Ref(s1) | Sink(s1), Sink(t1)) => below(t1, s1),
            (All(_, s1, s2), All(_, t1, t2)) | (Exists(_, s1, s2), Exists(_, t1, t2)) => {
                s1 == t1 && self.is_below(s2, t2, false)
            }
            (Abs(_, k, s2), Abs(_, l, t2)) => k == l && self.is_below(s2, t2, false),
            (Declared(it), Declared(_)) if it.binder.0.is_none() => {
                let all = arguments(s, t);
                all.is_some_and(|all| all.iter().all(|it| varies(it.variance, it.left, it.right)))
            }
            (Union(s1, s2), _) => below(s1, t) && below(s2, t),
            (_, Intersection(t1, t2)) => below(s, t1) && below(s, t2),
            (_, Union(t1, t2)) => below(s, t1) || below(s, t2),
            (Intersection(s1, s2), _) => below(s1, t) || below(s2, t),
            _ => sees_bounds && self.promote(s).is_some_and(|bound| self.is_below(&bound, t, true)),
        }
    }

    /// A common subtype that is not `Bot` or an intersection, if one is easy to see.
    pub(super) fn meet(&self, s: &Type, t: &Type) -> Option<Type> {
        use TypeForm::*;
        match (s.form(), t.form()) {
            _ if self.fits(s, t) => Some(s.clone()),
            _ if self.fits(t, s) => Some(t.clone()),
            (Arrow(s1, s2), Arrow(t1, t2)) => {
                let from = if self.fits(t1, s1) { s1.clone() } else { Union(s1.clone(), t1.clone()).into() };
                Some(Type::arrow(from, self.meet(s2, t2)?))
            }
            (Record(s), Record(t)) if !s.items().iter().chain(t.items()).any(Member::is_updatable) => {
                let mut fields = s.0.clone();
                for (label, field) in t.iter() {
                    let ty = s.get(label).map_or(Some(field.ty.clone()), |other| self.meet(&other.ty, &field.ty))?;
                    fields.insert(label.clone(), ty.into());
                }
                Some(Record(Row(fields)).into())
            }
            _ => None,
        }
    }
}

/// Whether a variable occurs only where a type may grow with it, and in no further recursive type.
fn is_covariant(ty: &Type, variable: usize) -> bool {
    let absent = |ty: &Type| !ty.free_variables(Sort::Type).contains(&variable);
    match ty.form() {
        TypeForm::Var(_) => true,
        TypeForm::Arrow(from, to) => absent(from) && is_covariant(to, variable),
        TypeForm::Record(row) | TypeForm::Variant(row) | TypeForm::Object(row) => row
            .items()
            .iter()
            .all(|member| if member.is_updatable() { absent(&member.ty) } else { is_covariant(&member.ty, variable) }),
        TypeForm::Sum(..) | TypeForm::List(_) | TypeForm::Source(_) => {
            ty.children().iter().all(|(part, _)| is_covariant(part, variable))
        }
        TypeForm::Declared(it) if it.binder.0.is_none() => (it.arguments.iter().zip(variances(ty)))
            .all(|(part, variance)| absent(part) || variance == Variance::Covariant && is_covariant(part, variable)),
        _ => absent(ty),
    }
}
