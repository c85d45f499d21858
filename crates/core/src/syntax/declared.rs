//! The nodes of the forms that layers declare.

use std::convert::Infallible;

use super::notation::{Grammar, Piece, Standing};
use super::template::Slot;
use super::{Name, Notation, Pattern, Recorded, Term, TermForm, Type, TypeForm, Variance};
use crate::EvaluationContext;
use crate::binding::{Binders, Hint, Sort, Visitor};

/// A term in a form that a layer has declared. Each list is in the order of the template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Declared {
    /// How it is written.
    pub notation: &'static Notation,
    /// What stands for each `T` and `[T]`.
    pub types: Vec<Option<Type>>,
    /// What stands for each `t` and `a`.
    pub terms: Vec<Term>,
    /// What stands for each `p`.
    pub patterns: Vec<Pattern>,
    /// What stands for each `x` and `X`.
    pub names: Vec<Hint<Name>>,
    /// A type that its rule has chosen.
    pub recorded: Recorded,
    /// What a step has captured in it. It is printed after the form, and is not read back.
    pub context: Hint<Option<EvaluationContext>>,
}

/// A type in a form that a layer has declared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DeclaredType {
    /// How it is written.
    pub notation: &'static Notation,
    /// What stands for each `T`.
    pub arguments: Box<[Type]>,
    /// What stands for its `X`.
    pub binder: Hint<Option<Name>>,
}

/// A [`Declared`] term as a rule sees it, so that one arm of a `match` picks a form and names its parts.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parts<'a> {
    /// The [name](Notation::name) of its notation.
    pub name: &'static str,
    /// What stands for each `T` and `[T]`.
    pub types: &'a [Option<Type>],
    /// What stands for each `t` and `a`.
    pub terms: &'a mut [Term],
    /// What stands for each `p`.
    pub patterns: &'a [Pattern],
    /// What stands for each `x` and `X`.
    pub names: &'a [Hint<Name>],
    /// A type that its rule has chosen.
    pub recorded: &'a mut Recorded,
}

impl Notation {
    /// How many times a node with so many terms, types, patterns and names goes round the repetition.
    /// The first list that a round adds to tells.
    fn rounds(&self, lengths: [usize; 4]) -> usize {
        let table = self.table();
        let rounds = |list: usize| {
            (lengths[list] + table.each[list]).checked_sub(table.all[list])?.checked_div(table.each[list])
        };
        (0..4).find_map(rounds).unwrap_or(0)
    }

    /// The [rounds](Self::rounds), if the lengths are those of some node.
    fn fitted(&self, sort: Sort, lengths: [usize; 4]) -> Option<usize> {
        let (table, rounds) = (self.table(), self.rounds(lengths));
        let fits = |list: usize| lengths[list] + table.each[list] == table.all[list] + rounds * table.each[list];
        let has_enough = rounds > 0 || table.may_be_empty || table.start == table.end;
        (self.sort() == sort && table.fault.is_none() && has_enough && (0..4).all(fits)).then_some(rounds)
    }
}

impl Declared {
    /// A term with no patterns yet, whose variables are called `x` and `X`.
    pub fn new(
        notation: &'static Notation,
        types: impl IntoIterator<Item = Option<Type>>,
        terms: impl IntoIterator<Item = Term>,
    ) -> Self {
        let (types, terms) = (Vec::from_iter(types), Vec::from_iter(terms));
        let name = |piece: Piece| match piece.part.slot {
            Slot::Name(sort) => Some(if sort == Sort::Term { "x" } else { "X" }.into()),
            _ => None,
        };
        let names = notation.pieces(notation.rounds([terms.len(), types.len(), 0, 0])).filter_map(name).collect();
        Self { notation, types, terms, patterns: Vec::new(), names, recorded: Hint(None), context: Hint(None) }
    }

    /// How many times it goes round its repetition, unless it was built with the wrong number of parts.
    pub(crate) fn rounds(&self) -> Option<usize> {
        self.notation.fitted(Sort::Term, [self.terms.len(), self.types.len(), self.patterns.len(), self.names.len()])
    }

    /// The sort and the names of what a binder binds.
    pub(crate) fn bound_by(&self, binder: Piece) -> (Sort, Vec<Name>) {
        match binder.part.slot {
            Slot::Name(sort) => (sort, vec![self.names[binder.index].0.clone()]),
            _ => (Sort::Term, self.patterns[binder.index].names()),
        }
    }

    pub(super) fn children(&mut self, visitor: &mut impl Visitor) {
        let Some(rounds) = self.rounds().filter(|_| self.names.len() + self.patterns.len() > 0) else {
            visitor.visit_all(&mut self.terms);
            return visitor.visit_all(self.types.iter_mut().chain([&mut self.recorded.0]).flatten());
        };
        for piece in self.notation.pieces(rounds) {
            let (mut terms, mut types) = (0, 0);
            for binder in self.notation.binders_over(piece, rounds) {
                match binder.part.slot {
                    Slot::Name(Sort::Term) => terms += 1,
                    Slot::Name(Sort::Type) => types += 1,
                    _ => terms += self.patterns[binder.index].placeholders(),
                }
            }
            match piece.part.slot {
                Slot::Term | Slot::Argument => {
                    visitor.visit_under(Binders::new(terms, types), &mut self.terms[piece.index])
                }
                Slot::Type | Slot::TypeArgument => {
                    self.types[piece.index].iter_mut().for_each(|ty| visitor.visit_under(Binders::new(0, types), ty));
                }
                _ => {}
            }
        }
        visitor.visit_all(&mut self.recorded.0);
    }

    /// Whether its notation makes it a value, given which terms are.
    pub(crate) fn is_value(&self, is_value: impl FnMut(&Term) -> bool) -> bool {
        match self.notation.standing() {
            Standing::Computation => false,
            Standing::Data => self.terms.iter().all(is_value),
            Standing::Suspension => true,
        }
    }
}

impl DeclaredType {
    /// How many times it goes round its repetition, unless it was built with the wrong number of parts.
    pub(crate) fn rounds(&self) -> Option<usize> {
        self.notation.fitted(Sort::Type, [0, self.arguments.len(), 0, self.binder.0.iter().len()])
    }

    /// For each argument, its variance and whether it lies under the binder.
    fn places(&self) -> impl Iterator<Item = (Variance, bool)> + use<> {
        let pieces = self.rounds().map(|rounds| self.notation.pieces(rounds)).into_iter().flatten();
        let known = pieces.filter(|piece| piece.part.slot == Slot::Type);
        known
            .map(|piece| (piece.part.variance, piece.part.scope != 0))
            .chain(std::iter::repeat((Variance::Invariant, false)))
    }

    pub(super) fn children(&mut self, visitor: &mut impl Visitor) {
        for ((_, is_bound), argument) in self.places().zip(&mut self.arguments) {
            visitor.visit_under(Binders::new(0, is_bound.into()), argument);
        }
    }
}

impl From<Declared> for Term {
    fn from(declared: Declared) -> Self {
        TermForm::Declared(Box::new(declared)).into()
    }
}

impl TermForm {
    /// Its parts, if it is a [`Declared`] form.
    pub fn parts(&mut self) -> Option<Parts<'_>> {
        let Self::Declared(declared) = self else { return None };
        let Declared { notation, types, terms, patterns, names, recorded, .. } = &mut **declared;
        Some(Parts { name: notation.name(), types, terms, patterns, names, recorded })
    }
}

impl Term {
    /// A term in a declared form. [`Declared::new`] can also give it names and patterns.
    pub fn declared(
        notation: &'static Notation,
        types: impl IntoIterator<Item = Option<Type>>,
        terms: impl IntoIterator<Item = Self>,
    ) -> Self {
        Declared::new(notation, types, terms).into()
    }

    /// The name of its notation and its terms, if it is in a declared form.
    pub fn as_declared(&self) -> Option<(&'static str, &[Self])> {
        if let TermForm::Declared(it) = self.form() { Some((it.notation.name(), &it.terms)) } else { None }
    }
}

impl Type {
    /// A type in a declared form.
    pub fn declared(notation: &'static Notation, arguments: impl IntoIterator<Item = Self>) -> Self {
        TypeForm::Declared(declared_type(notation, arguments.into_iter().collect(), None)).into()
    }

    /// The name of its notation and its arguments, if it is in a declared form.
    pub fn as_declared(&self) -> Option<(&'static str, &[Self])> {
        if let TypeForm::Declared(it) = self.form() { Some((it.notation.name(), &it.arguments)) } else { None }
    }
}

/// A declared type. If it binds a variable that is given no name, that is `X`.
pub fn declared_type(notation: &'static Notation, arguments: Box<[Type]>, name: Option<Name>) -> DeclaredType {
    let binder = (notation.table().all[3] > 0).then(|| name.unwrap_or_else(|| "X".into()));
    DeclaredType { notation, arguments, binder: Hint(binder) }
}

/// A term or a type of a declared form: which, its place in its list, and the binders over it with their places.
type Scoped = (Sort, usize, Vec<(Slot, usize)>);

/// Each term and type of a node, from left to right, unless it was built with the wrong number of parts.
pub fn scopes(declared: &Declared) -> Option<Vec<Scoped>> {
    let (notation, rounds) = (declared.notation, declared.rounds()?);
    let scoped = |piece: Piece| {
        let sort = [Sort::Term, Sort::Type].get(piece.part.slot.list()?).copied()?;
        Some((sort, piece.index, notation.binders_over(piece, rounds).map(|it| (it.part.slot, it.index)).collect()))
    };
    Some(notation.pieces(rounds).filter_map(scoped).collect())
}

/// The same argument of two types of one form.
#[derive(Debug)]
pub struct Arguments<'t> {
    /// How it varies.
    pub variance: Variance,
    /// The variable that it lies under.
    pub binder: Option<&'t Name>,
    /// That of the first type.
    pub left: &'t Type,
    /// That of the second.
    pub right: &'t Type,
}

/// The arguments side by side, if both are lists, or both have the same declared form.
pub fn arguments<'t>(s: &'t Type, t: &'t Type) -> Option<Vec<Arguments<'t>>> {
    match (s.form(), t.form()) {
        (TypeForm::List(left), TypeForm::List(right)) => {
            Some(vec![Arguments { variance: Variance::Covariant, binder: None, left, right }])
        }
        (TypeForm::Declared(s), TypeForm::Declared(t))
            if s.notation == t.notation && s.arguments.len() == t.arguments.len() =>
        {
            let pair = |((variance, is_bound), (left, right))| {
                let binder = s.binder.0.as_ref().filter(|_| is_bound);
                Arguments { variance, binder, left, right }
            };
            Some(s.places().zip(s.arguments.iter().zip(&t.arguments)).map(pair).collect())
        }
        _ => None,
    }
}

/// A type of the same form, with other [`arguments`].
pub fn with_arguments(ty: &Type, new: impl IntoIterator<Item = Type>) -> Type {
    let mut new = new.into_iter();
    let Ok(ty) = ty.map_children(|old: &Type, _| Ok::<_, Infallible>(new.next().unwrap_or_else(|| old.clone())));
    ty
}
