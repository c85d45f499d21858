//! The state of one generation: the tape, the variables in scope, and how much more to build.

use std::fmt;
use std::sync::Arc;

use tapl_core::binding::Sort;
use tapl_core::internal::{Features, features};
use tapl_core::{Bound, Calculus, Feature, Hint, Kind, KindForm, Layer, Name, Notation, Term, Type, TypeForm};

use super::mix::{Demand, Lie, Mix};
use super::names;
use crate::bounds::has_full_rule;
use crate::tape::Tape;

type Rule = dyn Fn(&mut Builder<'_>, &Type) -> Option<Term> + Send + Sync;

/// What to generate.
#[derive(Clone)]
pub(super) struct Settings {
    pub(super) calculus: Calculus,
    /// The features of the calculus, and those of them that may be generated.
    present: Features,
    pub(super) wanted: Features,
    /// Those that it has, in the order of its layers.
    pub(super) features: Vec<Feature>,
    /// Whether some are left out.
    pub(super) is_narrowed: bool,
    pub(super) full_rule: bool,
    pub(super) goal: Option<Type>,
    /// About how many nodes a program has.
    pub(super) size: usize,
    /// The rules that the user has added, and the layers that have rules of their own.
    pub(super) rules: Vec<Arc<Rule>>,
    pub(super) layers: Vec<&'static dyn Layer>,
    /// The declared types to generate, and the names of the declared forms not to.
    pub(super) types: Vec<&'static Notation>,
    pub(super) omitted: Vec<Name>,
}

impl Settings {
    pub(super) const USUAL_SIZE: usize = 48;

    pub(super) fn new(calculus: Calculus) -> Self {
        let is_type = |notation: &&Notation| notation.sort() == Sort::Type && calculus.has(Feature::Types);
        Self {
            calculus,
            present: features(calculus),
            wanted: features(calculus),
            features: calculus.layers().iter().flat_map(|layer| layer.features()).copied().collect(),
            is_narrowed: false,
            full_rule: has_full_rule(calculus),
            goal: None,
            size: Self::USUAL_SIZE,
            rules: Vec::new(),
            layers: Vec::new(),
            types: calculus.notations().filter(is_type).collect(),
            omitted: Vec::new(),
        }
    }

    /// How many sources of rules there are beside the built-in ones.
    pub(super) fn own_rules(&self) -> usize {
        self.rules.len() + self.layers.len()
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Settings").field("calculus", &self.calculus).finish_non_exhaustive()
    }
}

/// What a rule of a [`Generator`](crate::Generator) builds its premises with. It is [`Premises`](tapl_core::Premises) too.
#[derive(Debug)]
pub struct Builder<'a> {
    pub(super) settings: &'a Settings,
    pub(super) tape: &'a mut Tape,
    /// Each term variable's type, with the number of type variables at its binder. One with none goes unused.
    terms: Vec<Option<(Type, usize)>>,
    types: Vec<(Bound, Kind)>,
    /// The only labels of this generation, so that types often share them.
    pub(super) labels: [&'static str; 3],
    /// How many terms enclose the one being built, and how many more may be other than leaves.
    pub(super) depth: usize,
    pub(super) fuel: usize,
    pub(super) mix: Mix,
    pub(super) lie: Lie,
    /// Whether each premise is a [witness](Self::witness).
    pub(super) is_exact: bool,
    /// How many more terms may be [exercised](Self::exercise), and whether by one rule only, whose result is left as it is.
    pub(super) probes: usize,
    pub(super) is_brief: bool,
    /// The declared types that a way to build is being sought for.
    pub(super) sought: Vec<Type>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(settings: &'a Settings, tape: &'a mut Tape) -> Self {
        Self {
            settings,
            labels: names::labels(tape),
            tape,
            terms: Vec::new(),
            types: Vec::new(),
            depth: 0,
            fuel: 0,
            mix: Mix::EVEN,
            lie: Lie::default(),
            is_exact: false,
            probes: 0,
            is_brief: false,
            sought: Vec::new(),
        }
    }

    pub(super) fn with_mix(self, mix: Mix) -> Self {
        Self { mix, ..self }
    }

    /// The source of all choices.
    pub fn tape(&mut self) -> &mut Tape {
        self.tape
    }

    /// Whether the calculus has a feature.
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.settings.present.has(feature)
    }

    /// Whether to generate the forms of a feature.
    pub(super) fn wants(&self, feature: Feature) -> bool {
        // An exception needs a type that fits every other.
        let typable = feature != Feature::Exceptions || self.has(Feature::Subtyping) || self.has(Feature::Inference);
        typable && self.settings.wanted.has(feature)
    }

    /// The weight of a choice that needs a feature.
    pub(super) fn weight(&self, feature: Feature, weight: usize) -> usize {
        if self.wants(feature) { self.mix.weigh(feature, weight) } else { 0 }
    }

    pub(super) fn favours(&self, feature: Feature) -> bool {
        self.wants(feature) && self.mix.favourite == Some(feature)
    }

    /// Whether this is the demand to meet wrongly.
    pub(super) fn lies(&mut self, demand: Demand) -> bool {
        self.lie.is_due(demand, self.depth)
    }

    /// True so many times in a hundred, if the feature is wanted.
    pub(super) fn maybe(&mut self, feature: Feature, percent: usize) -> bool {
        self.wants(feature) && self.tape.chance(percent)
    }

    pub(super) fn name(&mut self) -> Hint<Name> {
        names::choose(self.tape, names::PLAIN, &[names::CONTEXTUAL, names::KEYWORDS].concat()).into()
    }

    /// A name that reads as a variable though nothing binds it.
    pub(super) fn free_name(&mut self) -> Name {
        names::choose(self.tape, names::PLAIN, names::CONTEXTUAL).into()
    }

    pub(super) fn type_name(&mut self) -> Hint<Name> {
        names::choose(self.tape, names::PLAIN_TYPES, names::TYPES).into()
    }

    pub(super) fn label(&mut self) -> &'static str {
        self.labels[self.tape.choose(3)]
    }

    /// Runs `body` under more term variables, outermost first.
    pub(super) fn under<'t, T>(
        &mut self,
        types: impl IntoIterator<Item = Option<&'t Type>>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outside = self.terms.len();
        self.terms.extend(types.into_iter().map(|ty| Some((ty?.clone(), self.types.len()))));
        let result = body(self);
        self.terms.truncate(outside);
        result
    }

    /// Runs `body` under one more type variable.
    pub(super) fn under_type<T>(&mut self, bound: &Bound, body: impl FnOnce(&mut Self) -> T) -> T {
        let kind = self.range(bound);
        self.types.push((bound.clone(), kind));
        let result = body(self);
        self.types.pop();
        result
    }

    /// The term variables that may be used, innermost first, with their types.
    pub(super) fn variables(&self) -> impl Iterator<Item = (usize, Type)> {
        self.terms.iter().rev().enumerate().filter_map(|(index, variable)| {
            variable.as_ref().map(|(ty, depth)| (index, ty.shift(Sort::Type, self.types.len() - depth)))
        })
    }

    /// The variables, and the fields of variables, that fit a type.
    pub(super) fn fitting(&self, goal: &Type) -> Vec<Term> {
        let mut found = Vec::new();
        for (index, ty) in self.variables() {
            match ty.form() {
                _ if self.fits(&ty, goal) => found.push(Term::var(index)),
                TypeForm::Record(row) if !self.has(Feature::Inference) => {
                    let fields = row.iter().filter(|(_, field)| self.fits(&field.ty, goal));
                    found.extend(fields.map(|(label, _)| Term::proj(Term::var(index), label.clone())));
                }
                _ => {}
            }
        }
        found
    }

    /// The type variables, innermost first, with their kinds.
    pub(super) fn type_variables(&self) -> impl Iterator<Item = (Type, &Kind)> {
        self.types.iter().rev().enumerate().map(|(index, (_, kind))| (Type::var(index), kind))
    }

    /// The bound of a variable, or of an application of one.
    pub(super) fn promote(&self, ty: &Type) -> Option<Type> {
        match ty.form() {
            TypeForm::Var(index) => match &self.types.iter().rev().nth(*index)?.0 {
                Bound::Below(bound) => Some(bound.shift(Sort::Type, index + 1)),
                _ => None,
            },
            TypeForm::App(operator, argument) => {
                Some(self.normal(Type::app(self.promote(operator)?, argument.clone())))
            }
            _ => None,
        }
    }

    pub(super) fn range(&mut self, bound: &Bound) -> Kind {
        match bound {
            Bound::Kind(kind) => kind.clone(),
            _ => self.kind_of(&bound.to_type()),
        }
    }

    pub(super) fn kind_of(&mut self, ty: &Type) -> Kind {
        match ty.form() {
            TypeForm::Var(index) => self.types.iter().rev().nth(*index).map_or_else(Kind::star, |(_, k)| k.clone()),
            TypeForm::Abs(_, kind, body) => {
                Kind::arrow(kind.clone(), self.under_type(&Bound::Kind(kind.clone()), |this| this.kind_of(body)))
            }
            TypeForm::App(operator, _) => match self.kind_of(operator).form() {
                KindForm::Arrow(_, result) => result.clone(),
                _ => Kind::star(),
            },
            _ => Kind::star(),
        }
    }

    /// The β-normal form. The generator keeps every type in it, until the type is written into a term.
    pub(super) fn normal(&self, ty: Type) -> Type {
        if !self.has(Feature::Operators) {
            return ty;
        }
        ty.rewrite(|part: &Type, _| {
            let TypeForm::App(operator, argument) = part.form() else { return None };
            let operator = self.normal(operator.clone());
            Some(match operator.form() {
                TypeForm::Abs(_, _, body) => self.normal(body.instantiate(argument)),
                _ => Type::app(operator.clone(), self.normal(argument.clone())),
            })
        })
    }
}
