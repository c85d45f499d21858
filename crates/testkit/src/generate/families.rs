//! Families of related types, and smaller ones.

use tapl_core::{Bound, Direction, Feature, Kind, Type, TypeForm};

use super::builder::{Builder, Settings};
use crate::cases::Family;
use crate::places::places;
use crate::shrink::simpler_types;
use crate::tape::Tape;

impl Builder<'_> {
    pub(super) fn family(&mut self) -> Family {
        let kind = self.kind(2);
        let middle = self.of_kind(&kind, 3);
        let twins = [self.disguise(&middle), self.disguise(&middle)];
        let mut relative = |way| {
            let ty = self.vary(way, &middle);
            self.disguise(&ty)
        };
        let (below, above) = ([(); 2].map(|()| relative(Direction::Down)), [(); 2].map(|()| relative(Direction::Up)));
        let count =
            if kind.is_star() && self.wants(Feature::Existentials) && self.wants(Feature::Bounds) { 2 } else { 0 };
        let packages = (0..count).map(|_| self.package_like(&middle)).collect();
        let near = self.tape.pick([&middle, &below[0], &above[0]]).map_or_else(Type::nat, |ty| self.normal(ty.clone()));
        let cousin = self.edit(&near);
        Family { calculus: self.settings.calculus, kind, middle, twins, below, above, cousin, packages }
    }

    /// `{∃X<:S, T}`, where `T` is a type with `X` in place of a part `S`, and perhaps a subtype of that.
    fn package_like(&mut self, ty: &Type) -> Type {
        let (part, body) = self.abstracted(ty);
        let bound = Bound::Below(part);
        let body =
            if self.tape.chance(50) { self.under_type(&bound, |this| this.vary(Direction::Down, &body)) } else { body };
        Type::exists("X", bound, body)
    }

    /// Puts the middle type in place of each that is not sure to be related to it as it should be.
    fn repaired(&mut self, mut family: Family, old: &Family) -> Option<Family> {
        let is_formed = |ty: &Type| ty.is_closed() && crate::kinds::kind_of(ty).is_some();
        let kind = is_formed(&family.middle).then(|| self.kind_of(&family.middle))?;
        let middle = self.normal(family.middle.clone());
        type Test<'a> = fn(&Builder<'a>, &Type, &Type) -> bool;
        let groups: [(&mut [Type], &[Type], Test<'_>); 4] = [
            (&mut family.twins, &old.twins, |_, ty, middle| ty == middle),
            (&mut family.below, &old.below, |this, ty, middle| this.fits(ty, middle)),
            (&mut family.above, &old.above, |this, ty, middle| this.fits(middle, ty)),
            (std::slice::from_mut(&mut family.cousin), &[], |_, _, _| true),
        ];
        for (types, before, holds) in groups {
            for ty in types.iter_mut().filter(|ty| middle != old.middle || !before.contains(ty)) {
                if !(is_formed(ty) && self.kind_of(ty) == kind && holds(self, &self.normal(ty.clone()), &middle)) {
                    *ty = middle.clone();
                }
            }
        }
        family.packages.retain(|ty| kind == Kind::star() && is_formed(ty) && matches!(ty.form(), TypeForm::Exists(..)));
        Some(Family { kind, middle, ..family })
    }
}

fn members(family: &mut Family) -> impl Iterator<Item = &mut Type> {
    let Family { middle, cousin, twins, below, above, packages, .. } = family;
    [middle, cousin].into_iter().chain(twins).chain(below).chain(above).chain(packages)
}

/// The families that come of one change: to all the types alike, or to one of them.
pub(super) fn smaller(settings: &Settings, family: &Family) -> Vec<Family> {
    let changed = |change: &dyn Fn(usize, &Type) -> Option<Type>| {
        let mut new = family.clone();
        members(&mut new).enumerate().for_each(|(at, ty)| *ty = change(at, ty).unwrap_or_else(|| ty.clone()));
        new
    };
    let types: Vec<_> = members(&mut family.clone()).map(|ty| ty.clone()).collect();
    let mut offers = Vec::new();
    for position in 0..4 {
        offers.push(changed(&|_, ty| ty.children().into_iter().nth(position).map(|(part, _)| part)));
    }
    for (index, ty) in types.iter().enumerate() {
        offers.push(changed(&|_, other| (other == ty && index > 0).then(|| family.middle.clone())));
        offers.push(changed(&|_, other| (*other == family.middle).then(|| ty.clone())));
    }
    // Any type lies below `Top` and above `Bot`, so there the others can change freely.
    for extreme in [Type::top(), Type::bot()].iter().filter(|_| settings.calculus.has(Feature::Subtyping)) {
        for pair in [
            &family.below,
            &family.above,
            &[family.cousin.clone(), family.below[0].clone()],
            &[family.above[0].clone(), family.cousin.clone()],
        ] {
            let (middle, both) = (extreme.clone(), [extreme.clone(), extreme.clone()]);
            let (below, above) =
                if *extreme == Type::top() { (pair.clone(), both.clone()) } else { (both.clone(), pair.clone()) };
            offers.push(Family { cousin: middle.clone(), middle, twins: both, below, above, ..family.clone() });
        }
    }
    for (index, ty) in types.iter().enumerate().filter(|(index, ty)| !types[..*index].contains(ty)) {
        for place in places(ty) {
            for new in simpler_types(&place.node) {
                offers.push(changed(&|_, ty| {
                    Some(ty.rewrite(|part: &Type, _| (*part == place.node).then(|| new.clone())))
                }));
                offers.push(changed(&|at, other| (at == index || other == ty).then(|| place.put(ty, &new))));
            }
        }
    }
    let mut tape = Tape::seeded(0);
    let mut builder = Builder::new(settings, &mut tape);
    let offers = offers.into_iter().filter_map(|offer| builder.repaired(offer, family));
    offers.filter(|offer| offer.size() < family.size()).collect()
}
