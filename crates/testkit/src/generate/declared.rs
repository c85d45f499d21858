//! The types that layers declare, and the rules that they [generate](Layer::generate) by.

use tapl_core::binding::Sort;
use tapl_core::internal::{Grammar, Slot};
use tapl_core::{Feature, Layer, Notation, Premises, Term, Type, TypeForm};

use super::builder::{Builder, Settings};
use super::introduce::UNFOLDINGS;
use crate::places::contains;
use crate::tape::Tape;

/// How many runs of one layer's rules are rehearsed for a type, and how many types deep that goes.
const REHEARSALS: usize = 48;
const NESTING: usize = 6;

/// A layer, and the choices by which its rules build a term from smaller types.
type Construction = (&'static dyn Layer, Vec<usize>);

impl Premises for Builder<'_> {
    fn choose(&mut self, count: usize) -> usize {
        self.tape.choose(count)
    }

    fn any_type(&mut self) -> Type {
        self.ty()
    }

    fn term_under(&mut self, variables: &[Type], ty: &Type) -> Option<Term> {
        match variables {
            [only] => self.using(only, ty).and_then(|term| self.joinable(term, ty)),
            _ => self.under(variables.iter().map(Some), |this| this.branch(ty)),
        }
    }

    fn known(&mut self, term: Term, ty: &Type) -> Option<Term> {
        if self.has(Feature::Inference) { Some(Term::ascribe(term, self.written(ty)?)) } else { self.pinned(term, ty) }
    }

    fn annotation(&mut self, ty: &Type) -> Option<Type> {
        Builder::annotation(self, ty)
    }
}

/// A run of a rule that builds nothing. It tells whether the premises have terms.
struct Rehearsal<'b, 'a> {
    builder: &'b mut Builder<'a>,
    unfoldings: usize,
    /// The choices to make, each with the number that there was to choose from. Later ones are 0.
    choices: Vec<(usize, usize)>,
    made: usize,
    /// Whether the rule has asked for anything, and whether for a type that is no part of its goal.
    has_asked: bool,
    has_strayed: bool,
}

impl<'b, 'a> Rehearsal<'b, 'a> {
    fn new(builder: &'b mut Builder<'a>, unfoldings: usize) -> Self {
        Self { builder, unfoldings, choices: Vec::new(), made: 0, has_asked: false, has_strayed: false }
    }

    /// Goes on to the next list of choices, if there is one.
    fn advance(&mut self) -> bool {
        (self.made, self.has_strayed) = (0, false);
        while let Some((choice, count)) = self.choices.pop() {
            if choice + 1 < count.min(REHEARSALS / 4) {
                self.choices.push((choice + 1, count));
                return true;
            }
        }
        false
    }
}

impl Premises for Rehearsal<'_, '_> {
    fn choose(&mut self, count: usize) -> usize {
        self.has_asked = true;
        if self.has_strayed {
            return 0;
        }
        if self.made == self.choices.len() {
            self.choices.push((0, count));
        }
        self.made += 1;
        self.choices[self.made - 1].0
    }

    fn any_type(&mut self) -> Type {
        (self.has_asked, self.has_strayed) = (true, true);
        Type::nat()
    }

    fn term_under(&mut self, variables: &[Type], ty: &Type) -> Option<Term> {
        self.has_asked = true;
        let holds_goal = self.builder.sought.last().is_some_and(|goal| contains(ty, |part| part == goal.form()));
        let has_terms = !self.has_strayed
            && self.builder.under(variables.iter().map(Some), |this| match holds_goal {
                true => !this.fitting(ty).is_empty(),
                false => this.has_terms(ty, self.unfoldings),
            });
        has_terms.then(Term::unit)
    }

    fn known(&mut self, term: Term, ty: &Type) -> Option<Term> {
        self.annotation(ty).map(|_| term)
    }

    fn annotation(&mut self, ty: &Type) -> Option<Type> {
        self.has_asked = true;
        (ty.is_closed() || !self.builder.has(Feature::Inference)).then(|| ty.clone())
    }
}

/// A run of a rule that makes given choices, or is steered to use a given term.
struct Guided<'b, 'a> {
    builder: &'b mut Builder<'a>,
    choices: std::vec::IntoIter<usize>,
    /// The term with its type, until the rule has taken it.
    offered: Option<(Term, Type)>,
}

impl Premises for Guided<'_, '_> {
    fn choose(&mut self, count: usize) -> usize {
        self.choices.next().filter(|choice| *choice < count).unwrap_or_else(|| self.builder.tape.choose(count))
    }

    fn any_type(&mut self) -> Type {
        let Some((_, ty)) = &self.offered else { return self.builder.ty() };
        self.builder.tape.pick(plain_arguments(ty)).unwrap_or(ty).clone()
    }

    fn term_under(&mut self, variables: &[Type], ty: &Type) -> Option<Term> {
        match self.offered.take_if(|(_, own)| own == ty) {
            Some((term, _)) => Some(term.shift(Sort::Term, variables.len())),
            None => self.builder.term_under(variables, ty),
        }
    }

    fn known(&mut self, term: Term, ty: &Type) -> Option<Term> {
        self.builder.known(term, ty)
    }

    fn annotation(&mut self, ty: &Type) -> Option<Type> {
        self.builder.annotation(ty)
    }
}

/// The arguments of a declared type that binds nothing.
fn plain_arguments(ty: &Type) -> &[Type] {
    ty.as_declared().filter(|_| ty.form().binder().is_none()).map_or(&[], |(_, arguments)| arguments)
}

/// The layers that answer, or ask for something, when they are to generate a term of one of many types.
pub(super) fn generating_layers(settings: &Settings) -> Vec<&'static dyn Layer> {
    let mut tape = Tape::seeded(0);
    let mut builder = Builder::new(settings, &mut tape);
    let mut goals: Vec<_> = (0..100).map(|round| builder.proper(round % 2)).collect();
    goals.extend(settings.types.iter().map(|notation| builder.instance_of(notation)));
    let generates = |layer: &&dyn Layer| {
        let mut rehearsal = Rehearsal { has_strayed: true, ..Rehearsal::new(&mut builder, 0) };
        goals.iter().any(|goal| layer.generate(&mut rehearsal, goal).is_some() || rehearsal.has_asked)
    };
    settings.calculus.layers().iter().copied().filter(generates).collect()
}

impl Builder<'_> {
    /// A type of this form whose arguments are `Nat`.
    fn instance_of(&mut self, notation: &'static Notation) -> Type {
        let table = notation.table();
        let [before, each, after] =
            table.sections().map(|parts| parts.iter().filter(|it| it.slot == Slot::Type).count());
        let rounds = if each > 0 { usize::from(!table.may_be_empty) + self.tape.choose(3) } else { 0 };
        Type::declared(notation, vec![Type::nat(); before + rounds * each + after])
    }

    pub(super) fn declared(&mut self, depth: usize) -> Type {
        let Some(notation) = self.tape.pick(&self.settings.types) else { return Type::nat() };
        let ty = self.instance_of(notation);
        self.map_parts(&ty, |this, _| this.proper(depth))
    }

    /// A declared type with this one for an argument, if it has any.
    pub(super) fn declared_around(&mut self, part: &Type) -> Type {
        let ty = self.declared(0);
        let mut arguments = plain_arguments(&ty).to_vec();
        let (TypeForm::Declared(it), Some(argument)) = (ty.form(), self.tape.pick(&mut arguments)) else { return ty };
        *argument = part.clone();
        Type::declared(it.notation, arguments)
    }

    /// Any rule of any layer.
    pub(super) fn by_layer(&mut self, goal: &Type) -> Option<Term> {
        let layer = *self.tape.pick(&self.settings.layers)?;
        layer.generate(self, goal).filter(|term| !self.is_omitted(term))
    }

    fn is_omitted(&self, term: &Term) -> bool {
        term.as_declared().is_some_and(|(own, _)| self.settings.omitted.iter().any(|name| name == own))
    }

    /// So many of the ways to build a term of a declared type without another of it.
    pub(super) fn constructions(&mut self, goal: &Type, unfoldings: usize, most: usize) -> Vec<Construction> {
        let mut found = Vec::new();
        if self.sought.len() >= NESTING || self.sought.contains(goal) {
            return found;
        }
        self.sought.push(goal.clone());
        for layer in &self.settings.layers {
            let mut rehearsal = Rehearsal::new(self, unfoldings);
            for _ in 0..if found.len() < most { REHEARSALS } else { 0 } {
                let term = layer.generate(&mut rehearsal, goal).filter(|term| !rehearsal.builder.is_omitted(term));
                if term.is_some() && !rehearsal.has_strayed {
                    found.push((*layer, rehearsal.choices.iter().map(|(choice, _)| *choice).collect()));
                }
                if found.len() >= most || !rehearsal.advance() {
                    break;
                }
            }
        }
        self.sought.pop();
        found
    }

    /// A term of a declared type, by a rule that comes to an end.
    pub(super) fn construct(&mut self, goal: &Type) -> Option<Term> {
        let (layer, choices) = (if self.is_spent() { 0 } else { UNFOLDINGS }..=UNFOLDINGS).find_map(|unfoldings| {
            let possible = self.constructions(goal, unfoldings, usize::MAX);
            self.tape.pick(possible)
        })?;
        layer.generate(&mut Guided { builder: self, choices: choices.into_iter(), offered: None }, goal)
    }

    /// A term that some layer's rule builds around `subject`, with its type.
    pub(super) fn eliminate_by_layer(&mut self, subject: &Term, ty: &Type, goal: &Type) -> Option<(Term, Type)> {
        (0..4).find_map(|attempt| {
            let layer = *self.tape.pick(&self.settings.layers)?;
            let others = plain_arguments(ty).iter().cloned().chain([Type::nat(), Type::bool()]);
            let result = match attempt {
                0 => goal.clone(),
                1 if self.wants(Feature::Unit) => Type::unit(),
                _ => self.tape.pick(others)?,
            };
            // A run that does not take the term is thrown away, so it gives back its fuel.
            let (fuel, offered) = (self.fuel, Some((subject.clone(), ty.clone())));
            let mut guided = Guided { builder: self, choices: Vec::new().into_iter(), offered };
            let term = layer.generate(&mut guided, &result).filter(|_| guided.offered.is_none());
            self.fuel = if term.is_some() { self.fuel } else { fuel }.saturating_sub(1);
            Some((term.filter(|term| !self.is_omitted(term))?, result))
        })
    }
}
