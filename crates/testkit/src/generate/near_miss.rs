//! Terms that are almost well-typed.

use std::convert::Infallible;

use tapl_core::binding::{Binders, Sort};
use tapl_core::{ErrorClass, Feature, Kind, Method, Term, TermForm, Type, TypeForm};

use super::builder::Builder;
use super::slip::Slip;
use crate::cases::Program;
use crate::places::{Place, contains, places};

impl Builder<'_> {
    /// Whether to ignore this side condition here.
    pub(super) fn slips(&mut self, slip: Slip) -> bool {
        let percent = match slip {
            _ if self.slip != Some(slip) => return false,
            Slip::Goal | Slip::Premise if self.slipped => return false,
            Slip::Premise if self.added_rule_at != Some(self.depth) => return false,
            Slip::Goal => 10,
            Slip::Premise => 40,
            _ => 70,
        };
        let slips = self.tape.chance(percent);
        self.slipped |= slips;
        slips
    }

    pub(super) fn slips_in_subtyping(&self) -> bool {
        self.slip.is_some_and(|slip| Slip::OF_SUBTYPING.contains(&slip))
    }

    pub(super) fn near_miss(&mut self) -> Program {
        // The user's own rules are the likeliest to be wrong.
        if self.settings.rules.len() + self.settings.layers.len() > 0 && self.tape.chance(50) {
            self.slip = Some(Slip::Premise);
        } else if self.tape.chance(55) {
            let slips = Slip::ALL.into_iter().filter(|(_, feature)| self.wants(*feature)).map(|(slip, _)| slip);
            self.slip = self.tape.pick(slips.collect::<Vec<_>>());
        }
        let mut term = self.program().term().clone();
        for _ in 0..3 {
            if self.slip.is_some() && !self.slipped {
                term = self.program().term().clone();
            }
        }
        let term =
            if self.slipped { term } else { self.change_a_leaf(&term).filter(|it| self.is_wanted(it)).unwrap_or(term) };
        Program::new(self.settings.calculus, term)
    }

    pub(super) fn ill_typed(&mut self) -> Program {
        let is_refused = |program: &Program| {
            program.checked().as_ref().is_err_and(|error| matches!(error.class(), ErrorClass::Type | ErrorClass::Kind))
        };
        let attempts = if self.has(Feature::Types) { 30 } else { 0 };
        let found = (0..attempts).find_map(|_| {
            (self.slip, self.slipped) = (None, false);
            Some(self.near_miss()).filter(is_refused)
        });
        found.unwrap_or_else(|| Program::new(self.settings.calculus, Term::succ(Term::bool(true))))
    }

    fn change_a_leaf(&mut self, term: &Term) -> Option<Term> {
        let mut candidates = places(term);
        let way = if self.has(Feature::Annotated) { self.tape.choose(10) } else { 0 };
        let suits = |place: &Place<TermForm>| match way {
            0..6 => place.node.children::<TermForm>().is_empty(),
            6..9 => !place.node.children::<TypeForm>().is_empty(),
            _ => matches!(place.node.form(), TermForm::Ascribe(..)),
        };
        candidates.retain(suits);
        let place = self.tape.pick(candidates)?;
        let variables = place.binders.of(Sort::Term);
        let new = match (way, place.node.form()) {
            (0..6, _) if variables > 0 && self.tape.chance(70) => Term::var(self.tape.choose(variables)),
            (0..6, _) if self.maybe(Feature::Exceptions, 20) => TermForm::Error.into(),
            (0..6, _) if self.maybe(Feature::Unit, 20) => Term::unit(),
            (0..6, _) => [Term::nat(0), Term::bool(true)][self.tape.choose(2)].clone(),
            (9, TermForm::Ascribe(inner, _)) => inner.clone(),
            _ => {
                let mut left = self.tape.choose(place.node.children::<TypeForm>().len());
                let Ok(new) = place.node.map_children(|ty: &Type, _| {
                    left = left.wrapping_sub(1);
                    let changed = (left == usize::MAX).then(|| self.change_a_type_leaf(ty, place.binders));
                    Ok::<_, Infallible>(changed.flatten().unwrap_or_else(|| ty.clone()))
                });
                new
            }
        };
        Some(place.put(term, &new)).filter(|changed| !contains(changed, uses_a_nameless_self))
    }

    fn change_a_type_leaf(&mut self, ty: &Type, outer: Binders) -> Option<Type> {
        let place =
            self.tape.pick(places(ty).into_iter().filter(|place| place.node.children::<TypeForm>().is_empty()))?;
        let variables = outer.of(Sort::Type) + place.binders.of(Sort::Type);
        let leaves = [
            (2, Type::nat()),
            (2, Type::bool()),
            (self.weight(Feature::Subtyping, 3), Type::top()),
            (self.weight(Feature::Subtyping, 1), Type::bot()),
            (self.weight(Feature::Inference, 4), Type::base("A")),
            (self.weight(Feature::Operators, 1), Type::abs("X", Kind::star(), Type::var(0))),
            (6 * variables.min(1), Type::var(self.tape.choose(variables))),
        ];
        Some(place.put(ty, &self.tape.weighted(&leaves)?))
    }
}

/// A method that is written as a plain term has no way to mention self.
fn uses_a_nameless_self(form: &TermForm) -> bool {
    let uses = |method: &Method| method.self_type.is_none() && method.body.unshift(Sort::Term).is_none();
    match form {
        TermForm::Object(methods, _) => methods.items().iter().any(uses),
        TermForm::Override(_, _, method) => uses(method),
        _ => false,
    }
}
