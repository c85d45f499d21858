//! Types that differ from a given one in one place.

use tapl_core::Direction::{Down, Up};
use tapl_core::binding::Sort;
use tapl_core::{Bound, Feature, Kind, Row, Type, TypeForm, Variance};

use super::builder::Builder;
use crate::places::places;

impl Builder<'_> {
    /// A type of the same kind with one change, whose terms are not known to fit the first.
    pub(super) fn unfit(&mut self, ty: &Type) -> Type {
        let found = (0..4).find_map(|_| Some(self.edit(ty)).filter(|new| !self.fits(new, ty)));
        found.unwrap_or_else(|| self.edit(ty))
    }

    /// Two types with one difference, of which the first is not known to fit the second.
    pub(super) fn unfit_pair(&mut self, ty: &Type) -> (Type, Type) {
        // A use of some rule of subtyping, but for one of its premises.
        let lower = self
            .maybe(Feature::Subtyping, 45)
            .then(|| (0..3).find_map(|_| Some(self.vary_parts(Down, ty)).filter(|it| it != ty)));
        let lower = lower.flatten().map(|lower| self.edit_part(&lower)).filter(|lower| !self.fits(lower, ty));
        if let Some(lower) = lower {
            return (lower, ty.clone());
        }
        let new = (0..4).find_map(|_| Some(self.edit(ty)).filter(|new| new != ty)).unwrap_or_else(Type::bool);
        let is_swapped = self.fits(&new, ty) || !self.fits(ty, &new) && self.tape.chance(40);
        if is_swapped { (ty.clone(), new) } else { (new, ty.clone()) }
    }

    /// A type of the same kind, with one part changed: for a near relative if there is one.
    pub(super) fn edit(&mut self, ty: &Type) -> Type {
        let (count, kind) = (ty.children::<TypeForm>().len(), self.kind_of(ty));
        match ty.form() {
            TypeForm::Var(_) if !kind.is_star() => {
                let others = self.type_variables().filter(|(other, own)| other != ty && **own == kind);
                let others: Vec<_> = others.map(|(other, _)| other).collect();
                self.tape.pick(others).unwrap_or_else(|| self.of_kind(&kind, 0))
            }
            _ if !kind.is_star()
                || count > 0 && self.tape.chance(if self.favours(Feature::Intersections) { 35 } else { 50 }) =>
            {
                self.edit_part(ty)
            }
            _ => self.edit_root(ty).unwrap_or_else(|| self.atom()),
        }
    }

    fn edit_part(&mut self, ty: &Type) -> Type {
        let mut left = self.tape.choose(ty.children::<TypeForm>().len());
        let new = self.map_parts(ty, |this, part| {
            left = left.wrapping_sub(1);
            if left == usize::MAX { this.edit(part) } else { part.clone() }
        });
        let is_open_ended = |body: &Type| {
            matches!(
                body.form(),
                TypeForm::Var(_) | TypeForm::Rec(..) | TypeForm::Union(..) | TypeForm::Intersection(..)
            )
        };
        match new.form() {
            TypeForm::Rec(_, body) if is_open_ended(body) => ty.clone(),
            _ => self.normal(new),
        }
    }

    pub(super) fn edit_root(&mut self, ty: &Type) -> Option<Type> {
        type Edit<'a> = fn(&mut Builder<'a>, &Type) -> Option<Type>;
        let is_leaf = ty.children::<TypeForm>().is_empty();
        let is_row = matches!(ty.form(), TypeForm::Record(_) | TypeForm::Variant(_) | TypeForm::Object(_));
        let edits: [(usize, Edit<'_>); 8] = [
            (3, |_, _| None),
            (self.weight(Feature::Subtyping, if is_leaf { 6 } else { 1 }).min(6), |this, ty| {
                let way = if *ty == Type::top() || this.tape.chance(20) { Down } else { Up };
                Some(if way == Up { this.promote(ty).unwrap_or_else(Type::top) } else { this.vary(Down, ty) })
            }),
            (
                if is_leaf {
                    0
                } else if is_row {
                    2
                } else {
                    7
                },
                Self::sibling,
            ),
            (usize::from(!is_leaf), |this, ty| {
                let (part, _) = this.tape.pick(ty.children::<TypeForm>())?;
                Some(part).filter(|part| ty.form().binder().is_none() && this.kind_of(part).is_star())
            }),
            (usize::from(is_row) * 14, |this, ty| match ty.form() {
                TypeForm::Record(row) => Some(TypeForm::Record(this.edit_row(row, this.record_marks())).into()),
                TypeForm::Variant(row) => Some(TypeForm::Variant(this.edit_row(row, &[])).into()),
                TypeForm::Object(row) => {
                    Some(TypeForm::Object(this.edit_row(row, &[Variance::Invariant, Variance::Contravariant])).into())
                }
                _ => None,
            }),
            (usize::from(matches!(ty.form(), TypeForm::All(..) | TypeForm::Exists(..))) * 10, Self::edit_bound),
            (self.weight(Feature::Intersections, 5), |this, ty| {
                let other = this.edit(ty);
                let (s, t) = if this.tape.chance(50) { (ty.clone(), other) } else { (other, ty.clone()) };
                Some(if this.tape.chance(25) { TypeForm::Intersection(s, t) } else { TypeForm::Union(s, t) }.into())
            }),
            (1, |this, _| Some(this.side(0))),
        ];
        self.tape.weighted(&edits)?(self, ty)
    }

    /// Another form around the same parts, or a recursive type whose body has grown or shrunk.
    fn sibling(&mut self, ty: &Type) -> Option<Type> {
        use TypeForm::*;
        let forms = match ty.form().clone() {
            Ref(t) | Source(t) | Sink(t) => vec![Ref(t.clone()), Source(t.clone()), Sink(t.clone()), List(t)],
            Arrow(s, t) => vec![Arrow(t.clone(), s.clone()), Sum(s, t)],
            Sum(s, t) => vec![Sum(t.clone(), s.clone()), Arrow(s, t)],
            Union(s, t) | Intersection(s, t) => vec![
                Union(s.clone(), t.clone()),
                Intersection(s.clone(), t.clone()),
                s.form().clone(),
                t.form().clone(),
            ],
            Record(row) | Variant(row) | Object(row) if !row.is_empty() => {
                let plain: Row = row.iter().map(|(label, member)| (label.clone(), member.ty.clone())).collect();
                vec![Record(plain.clone()), Variant(plain), Object(row)]
            }
            All(x, bound, body) | Exists(x, bound, body) => {
                vec![All(x.clone(), bound.clone(), body.clone()), Exists(x, bound, body)]
            }
            Rec(x, body) => {
                let [lower, upper] =
                    [Down, Up].map(|way| self.under_type(&Bound::any(), |this| this.vary_parts(way, &body)));
                vec![Rec(x.clone(), lower), Rec(x, upper), body.instantiate(ty).form().clone()]
            }
            _ => Vec::new(),
        };
        let wanted = self.settings.wanted;
        self.tape
            .pick(forms.into_iter().filter(|form| form != ty.form() && wanted.admit_type(form).is_ok()))
            .map(Type::new)
    }

    /// With a member more or less, or with another label or mark on one.
    fn edit_row(&mut self, row: &Row, marks: &[Variance]) -> Row {
        let mut members: Vec<_> = row.iter().map(|(label, member)| (label.clone(), member.clone())).collect();
        let (way, at) = (self.tape.choose(5 + 5 * marks.len()), self.tape.choose(members.len()));
        let unused = self.labels.into_iter().chain(["h"]).find(|label| row.get(label).is_none());
        match (way, members.get_mut(at), unused) {
            (5.., Some((_, member)), _) => {
                let others = marks.iter().chain([&Variance::Covariant]).filter(|mark| **mark != member.variance);
                member.variance = self.tape.pick(others.copied()).unwrap_or(member.variance);
            }
            (4, Some((label, _)), Some(unused)) => *label = unused.into(),
            (0 | 1, Some(_), _) if row.len() > 1 => drop(members.remove(at)),
            (.., Some(label)) => members.insert(self.tape.choose(row.len() + 1), (label.into(), self.member(0, marks))),
            _ => {}
        }
        members.into_iter().collect()
    }

    /// With another bound, or where the variable is not used, another kind.
    fn edit_bound(&mut self, ty: &Type) -> Option<Type> {
        let mut form = ty.form().clone();
        let (TypeForm::All(_, bound, body) | TypeForm::Exists(_, bound, body)) = &mut form else { return None };
        let kind = self.range(bound);
        *bound = if self.wants(Feature::Operators) && body.unshift(Sort::Type).is_some() {
            Bound::Kind(if kind.is_star() { Kind::arrow(kind.clone(), kind) } else { Kind::star() })
        } else {
            Bound::Below(self.wants(Feature::Bounds).then(|| self.edit(&bound.to_type()))?)
        };
        Some(form.into())
    }

    /// A type with a part that may be ill-formed: it has the wrong kind, or unfolds to itself.
    pub(super) fn spoiled(&mut self, ty: &Type) -> Option<Type> {
        let place = self.tape.pick(places(ty))?;
        let (star, part) = (Kind::star(), place.node.clone());
        let identity = Type::abs("X", star.clone(), Type::var(0));
        let at_nat = Type::abs("F", Kind::arrow(star.clone(), star), Type::app(Type::var(0), Type::nat()));
        let (kinded, unfolds) = (
            usize::from(self.wants(Feature::Operators)),
            self.wants(Feature::RecursiveTypes) && !self.has(Feature::Folding),
        );
        let parts = [
            (3 * kinded, identity.clone()),
            (kinded, Type::app(part.clone(), Type::nat())),
            (kinded, Type::app(identity.clone(), identity)),
            (kinded, Type::app(at_nat, part)),
            (usize::from(unfolds), Type::rec("X", Type::var(0))),
        ];
        Some(place.put(ty, &self.tape.weighted(&parts)?))
    }
}
