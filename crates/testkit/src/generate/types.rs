//! Kinds and types, and the equivalent ways to write a type.

use std::convert::Infallible;

use tapl_core::binding::{Binders, Sort};
use tapl_core::{Bound, Direction, Feature, Kind, KindForm, Member, Name, Row, Type, TypeForm, Variance};

use super::builder::Builder;
use super::mix::Demand;
use crate::places::contains;

type Former<'a> = fn(&mut Builder<'a>, usize) -> Type;

impl<'a> Builder<'a> {
    /// A small type that has terms here.
    pub fn ty(&mut self) -> Type {
        let in_scope = self.tape.chance(20).then(|| self.variables().map(|(_, ty)| ty).collect::<Vec<_>>());
        let ty = in_scope.and_then(|types| self.tape.pick(types)).unwrap_or_else(|| {
            let depth = self.tape.choose(3);
            self.proper(depth)
        });
        if !self.is_scheme(&ty) && self.is_inhabited(&ty) { ty } else { Type::nat() }
    }

    pub(super) fn is_scheme(&self, ty: &Type) -> bool {
        self.has(Feature::Inference) && matches!(ty.form(), TypeForm::All(..))
    }

    pub(super) fn kind(&mut self, depth: usize) -> Kind {
        if depth == 0 || !self.maybe(Feature::Operators, 35) {
            return Kind::star();
        }
        Kind::arrow(self.kind(depth - 1), self.kind(depth - 1))
    }

    pub(super) fn of_kind(&mut self, kind: &Kind, depth: usize) -> Type {
        let KindForm::Arrow(from, to) = kind.form() else { return self.proper(depth) };
        let variables: Vec<_> = self.type_variables().filter(|(_, k)| *k == kind).map(|(ty, _)| ty).collect();
        if let Some(variable) = self.tape.chance(40).then(|| self.tape.pick(variables)).flatten() {
            return variable;
        }
        let body = self.under_type(&Bound::Kind(from.clone()), |this| this.of_kind(to, depth));
        Type::abs(self.type_name().0, from.clone(), body)
    }

    /// A type of kind `*`.
    pub(super) fn proper(&mut self, depth: usize) -> Type {
        let Some(below) = depth.checked_sub(1) else { return self.atom() };
        self.tape.weighted(&self.formers()).map_or_else(Type::nat, |former| former(self, below))
    }

    /// A small type, of each form as often as of any other, unless it is of the calculus's last layers.
    pub(super) fn of_any_form(&mut self) -> Type {
        let bases: [(usize, Former<'a>); 4] = [
            (2, |_, _| Type::nat()),
            (1, |_, _| Type::bool()),
            (self.weight(Feature::Unit, 2), |_, _| Type::unit()),
            (self.weight(Feature::Literals, 3), |_, _| Type::float()),
        ];
        let (formers, depth) = ([&bases[..], &self.formers()[1..]].concat(), usize::from(self.tape.chance(20)));
        self.tape.weighted(&formers).map_or_else(Type::nat, |former| former(self, depth))
    }

    fn formers(&self) -> [(usize, Former<'a>); 17] {
        let is_late = |feature| self.settings.features.iter().rev().take(4).any(|late| *late == feature);
        let weight = |feature, usual| match self.is_exact {
            true => self.weight(feature, if is_late(feature) { 9 } else { 3 }),
            false => self.weight(feature, usual),
        };
        let cells = if self.wants(Feature::Subtyping) { weight(Feature::References, 1) } else { 0 };
        [
            (2, |this, _| this.atom()),
            (weight(Feature::Functions, 8), |this, d| Type::arrow(this.proper(d), this.proper(d))),
            (weight(Feature::Records, 6), |this, d| TypeForm::Record(this.record_row(d)).into()),
            (weight(Feature::Update, 2), |this, d| TypeForm::Record(this.row(d, this.record_marks())).into()),
            (weight(Feature::Sums, 2), |this, d| Type::sum(this.proper(d), this.proper(d))),
            (weight(Feature::Variants, 2), |this, d| TypeForm::Variant(this.row(d, &[])).into()),
            (weight(Feature::Lists, 2), |this, d| Type::list(this.proper(d))),
            (weight(Feature::References, 3), |this, d| Type::reference(this.proper(d))),
            (cells, |this, d| TypeForm::Source(this.proper(d)).into()),
            (cells, |this, d| TypeForm::Sink(this.proper(d)).into()),
            (weight(Feature::Intersections, 3), Self::union),
            (weight(Feature::Intersections, 3), Self::intersection),
            (weight(Feature::RecursiveTypes, 7), Self::recursive),
            (weight(Feature::Universals, 6), Self::universal),
            (weight(Feature::Existentials, 4), Self::existential),
            (weight(Feature::Objects, 8), |this, d| TypeForm::Object(this.object_row(d)).into()),
            (7 * self.settings.types.len().min(3), Self::declared),
        ]
    }

    pub(super) fn atom(&mut self) -> Type {
        let variables = self.type_variables().count();
        if variables > 0 && self.tape.chance(55) {
            // Inner variables are likelier, so that a binder is seldom idle.
            let mut ty = Type::var(self.tape.choose(variables).min(self.tape.choose(variables)));
            while let KindForm::Arrow(from, _) = self.kind_of(&ty).form() {
                let argument = if self.tape.chance(50) { self.of_kind(from, 0) } else { constant(from, Type::nat()) };
                ty = Type::app(ty, argument);
            }
            return ty;
        }
        let base = if self.has(Feature::Inference) { 0 } else { self.weight(Feature::BaseTypes, 1) };
        let atoms: [(usize, fn() -> Type); 9] = [
            (24, Type::nat),
            (12, Type::bool),
            (self.weight(Feature::Unit, 4), Type::unit),
            (self.weight(Feature::Literals, 1), Type::string),
            (self.weight(Feature::Literals, 2), Type::float),
            (usize::from(self.wants(Feature::Subtyping)) * if self.is_exact { 20 } else { 8 }, Type::top),
            (self.weight(Feature::Subtyping, 1), Type::bot),
            // It has both subtypes and supertypes, so that a wrong step in either direction shows.
            (
                if self.is_exact && self.wants(Feature::Subtyping) { self.weight(Feature::Records, 20) } else { 0 },
                || Type::record([("a", Type::top())]),
            ),
            (base, || Type::base("A")),
        ];
        self.tape.weighted(&atoms).map_or_else(Type::nat, |atom| atom())
    }

    /// One to three members, or in a wide case more, each covariant or with one of the `marks`.
    pub(super) fn row(&mut self, depth: usize, marks: &[Variance]) -> Row {
        let (first, count) = (self.tape.choose(3), 1 + self.tape.choose(5) / 2);
        // A wrong mark shows only if that very member is used.
        let count = if self.is_exact && !marks.is_empty() && self.tape.chance(65) { 1 } else { count };
        let mut members: Vec<_> =
            (first..first + count).map(|i| (self.labels[i % 3], self.member(depth, marks))).collect();
        let more = self.tape.choose(self.mix.width - 2);
        members.extend(["d", "e", "f", "g"].into_iter().take(more).map(|label| (label, self.member(0, marks))));
        members.into_iter().collect()
    }

    pub(super) fn member(&mut self, depth: usize, marks: &[Variance]) -> Member {
        let mark = self.tape.choose(marks.len() + 1).checked_sub(1);
        Member { variance: mark.map_or(Variance::Covariant, |mark| marks[mark]), ty: self.proper(depth) }
    }

    pub(super) fn record_marks(&self) -> &'static [Variance] {
        if self.wants(Feature::Update) { &[Variance::Invariant] } else { &[] }
    }

    pub(super) fn record_row(&mut self, depth: usize) -> Row {
        if !self.tape.chance(25) {
            return self.row(depth, self.record_marks());
        }
        (0..self.tape.choose(3)).map(|position| (Name::position(position), self.proper(depth))).collect()
    }

    pub(super) fn object_row(&mut self, depth: usize) -> Row {
        self.row(depth, &[Variance::Invariant, Variance::Invariant, Variance::Contravariant])
    }

    /// A side of a union or an intersection. At the least depth it is still compound, but is neither of those.
    pub(super) fn side(&mut self, depth: usize) -> Type {
        let mix = self.mix;
        self.mix = if depth == 0 { mix.avoiding(Feature::Intersections) } else { mix };
        let ty = self.proper(depth.max(1));
        self.mix = mix;
        ty
    }

    /// Mostly of two types of one form, so that it can be taken apart.
    pub(super) fn union(&mut self, depth: usize) -> Type {
        let left = self.side(depth);
        let right = if self.tape.chance(25) { self.proper(depth) } else { self.edit(&left) };
        TypeForm::Union(left, right).into()
    }

    /// Mostly of two types of one form, where distributivity applies.
    pub(super) fn intersection(&mut self, depth: usize) -> Type {
        let left = self.side(depth);
        let right = match left.form() {
            TypeForm::Record(_) => TypeForm::Record(self.record_row(depth)).into(),
            TypeForm::Arrow(from, _) => Type::arrow(self.vary(Direction::Down, from), self.proper(depth)),
            _ if self.tape.chance(30) => self.proper(depth),
            _ => self.vary(Direction::Up, &left),
        };
        TypeForm::Intersection(left, right).into()
    }

    /// The body starts with a constructor, so the type is contractive.
    pub(super) fn recursive(&mut self, depth: usize) -> Type {
        let body = self.under_type(&Bound::any(), |this| {
            let (x, other) = (Type::var(0), this.proper(depth));
            match this.tape.choose(6 + this.settings.types.len().min(2)) {
                6 | 7 if this.wants(Feature::Records) => this.declared_around(&Type::tuple([other, x])),
                0 if this.wants(Feature::Variants) => {
                    Type::variant([(this.labels[0], this.atom()), (this.labels[1], Type::tuple([other, x]))])
                }
                1 if this.wants(Feature::Sums) => Type::sum(other, x),
                2 if this.wants(Feature::Lists) => {
                    Type::record([(this.labels[0], other), (this.labels[1], Type::list(x))])
                }
                3 => Type::arrow(x, other),
                4 => Type::record([(this.labels[0], other), (this.labels[1], Type::arrow(x, this.atom()))]),
                _ => Type::arrow(this.proper(depth), other),
            }
        });
        Type::rec(self.type_name().0, body)
    }

    pub(super) fn bound(&mut self, depth: usize) -> Bound {
        let kind = self.kind(2);
        if self.maybe(Feature::Bounds, 60) {
            Bound::Below(self.of_kind(&kind, depth.max(1)))
        } else {
            Bound::Kind(kind)
        }
    }

    /// A type variable, applied until its kind is `*`.
    pub(super) fn saturated(&mut self, index: usize) -> Type {
        let mut ty = Type::var(index);
        while let KindForm::Arrow(from, _) = self.kind_of(&ty).form() {
            ty = Type::app(ty, constant(from, Type::nat()));
        }
        ty
    }

    /// Mostly `∀X. X → T`, which has terms.
    pub(super) fn universal(&mut self, depth: usize) -> Type {
        let bound = self.bound(depth);
        let body = self.under_type(&bound, |this| {
            let result = this.proper(depth);
            if this.tape.chance(20) { result } else { Type::arrow(this.saturated(0), result) }
        });
        Type::all(self.type_name().0, bound, body)
    }

    /// Mostly an abstract data type, `{∃X, {a:X, b:X → T}}`.
    pub(super) fn existential(&mut self, depth: usize) -> Type {
        let bound = self.bound(depth);
        let body = self.under_type(&bound, |this| {
            let (x, other) = (this.saturated(0), this.proper(depth));
            if this.tape.chance(35) {
                other
            } else {
                Type::record([(this.labels[0], x.clone()), (this.labels[1], Type::arrow(x, other))])
            }
        });
        Type::exists(self.type_name().0, bound, body)
    }

    /// A type in the range of a bound.
    pub(super) fn within(&mut self, bound: &Bound) -> Type {
        let kind = self.range(bound);
        match bound {
            Bound::Below(limit) if self.lies(Demand::Premise) => self.unfit(limit),
            Bound::Below(limit) if self.is_exact && self.tape.chance(50) => limit.clone(),
            Bound::Below(limit) => self.vary(Direction::Down, limit),
            _ if kind.is_star() => self.ty(),
            _ => self.of_kind(&kind, 1),
        }
    }

    /// Splits a type of kind `*` into a part `S`, and a `T` with `[X ↦ S]T` the whole.
    pub(super) fn abstracted(&mut self, ty: &Type) -> (Type, Type) {
        let mut part = ty.clone();
        while self.tape.chance(60) && part.form().binder().is_none() && !matches!(part.form(), TypeForm::App(..)) {
            part = self.tape.pick(part.children()).map_or(part, |(child, _)| child);
        }
        let body = ty.shift(Sort::Type, 1).rewrite(|inner: &Type, binders| {
            let depth = binders.of(Sort::Type);
            (*inner == part.shift(Sort::Type, depth + 1) && !self.tape.chance(15)).then(|| Type::var(depth))
        });
        (part, body)
    }

    /// An equivalent type: with labels in another order, β-expanded, or unfolded where that keeps the meaning.
    pub(super) fn disguise(&mut self, ty: &Type) -> Type {
        match ty.form() {
            _ if !self.tape.chance(40) => ty.clone(),
            _ if self.maybe(Feature::Operators, 40) && self.kind_of(ty).is_star() => {
                let (part, body) = self.abstracted(ty);
                let (name, star) = (self.type_name().0, Kind::star());
                let operator = Type::abs(name.clone(), star.clone(), body);
                if !self.tape.chance(30) {
                    return Type::app(operator, self.disguise(&part));
                }
                let applied = Type::app(Type::var(0), part.shift(Sort::Type, 1));
                Type::app(Type::abs(name, Kind::arrow(star.clone(), star), applied), operator)
            }
            TypeForm::Rec(..) if self.has(Feature::Folding) => ty.clone(),
            TypeForm::Rec(_, body) => self.disguise(&body.instantiate(ty)),
            TypeForm::Record(row) if self.tape.chance(40) => TypeForm::Record(rotated(row)).into(),
            TypeForm::Variant(row) if self.tape.chance(40) => TypeForm::Variant(rotated(row)).into(),
            TypeForm::Object(row) if self.tape.chance(40) => TypeForm::Object(rotated(row)).into(),
            _ => self.map_parts(ty, Self::disguise),
        }
    }

    /// Maps the children of a type, each in its own scope.
    pub(super) fn map_parts(&mut self, ty: &Type, mut map: impl FnMut(&mut Self, &Type) -> Type) -> Type {
        let binder = ty.form().binder();
        let Ok(ty) = ty.map_children(|part, binders| {
            Ok::<_, Infallible>(match &binder {
                Some((_, bound)) if binders != Binders::NONE => self.under_type(bound, |this| map(this, part)),
                _ => map(self, part),
            })
        });
        ty
    }

    /// A type as a term must spell it. The variables of a type scheme have no spelling.
    pub(super) fn written(&mut self, ty: &Type) -> Option<Type> {
        if !self.has(Feature::Types) || self.has(Feature::Inference) && !ty.is_closed() {
            return None;
        }
        Some(match self.lies(Demand::Annotation) {
            true if self.tape.chance(15) => self.spoiled(ty).unwrap_or_else(|| self.atom()),
            true => self.edit(ty),
            false if self.is_exact && !self.tape.chance(30) => ty.clone(),
            false => self.disguise(ty),
        })
    }

    /// An annotation that inference can do without.
    pub(super) fn annotation(&mut self, ty: &Type) -> Option<Type> {
        let is_needed = self.is_exact && contains(ty, |form| matches!(form, TypeForm::Record(_)));
        if !is_needed && self.maybe(Feature::Inference, 75) { None } else { self.written(ty) }
    }
}

/// The operator of a kind that ignores its arguments, and gives a closed type.
pub(super) fn constant(kind: &Kind, result: Type) -> Type {
    match kind.form() {
        KindForm::Arrow(from, to) => Type::abs("X", from.clone(), constant(to, result)),
        _ => result,
    }
}

fn rotated(row: &Row) -> Row {
    row.iter().skip(1).chain(row.iter().take(1)).map(|(label, member)| (label.clone(), member.clone())).collect()
}
