//! Patterns, and the values that they match.

use super::{Name, Notation, Recorded, Selector, Side, Term, TermForm};
use crate::binding::{Form, Hint, Node, Visitor, with_stack};

/// The left side of a `let` (TAPL 11.8), or a `p` of a [`Notation`]. It binds its variables from left to right.
pub type Pattern = Node<PatternForm>;

/// One node of a [`Pattern`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PatternForm {
    /// `x`
    Var(Hint<Name>),
    /// `{l=p, k=q}`, which may leave fields out. The pattern `{}` has no selector, so it records the
    /// [labels](Selector::among) of its record itself.
    Record(Vec<(Selector, Pattern)>, Recorded),
    /// A value that is built by this constructor, with a pattern for each of its terms. A `let` has none of these.
    Data(Constructor, Vec<Pattern>),
}

/// What builds a value, without its annotations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constructor {
    /// `true`, `false`
    Bool(bool),
    /// A numeral.
    Nat(u64),
    /// `succ`, which builds every numeral but `0`.
    Succ,
    /// `unit`
    Unit,
    /// `inl`, `inr`
    Inject(Side),
    /// `<l=…>`
    Tag(Name),
    /// `nil`
    Nil,
    /// `cons`
    Cons,
    /// A declared form that is [data](Notation::data) or a [suspension](Notation::suspension).
    Declared(&'static Notation),
}

impl From<&'static Notation> for Constructor {
    fn from(notation: &'static Notation) -> Self {
        Self::Declared(notation)
    }
}

impl Constructor {
    /// The terms of a value, if this has built it.
    fn terms_of(&self, value: &Term) -> Option<Vec<Term>> {
        Some(match (self, value.form()) {
            (Self::Bool(a), TermForm::Bool(b)) if a == b => Vec::new(),
            (Self::Nat(m), TermForm::Nat(n)) if m == n => Vec::new(),
            (Self::Succ, TermForm::Nat(n)) => vec![Term::nat(n.checked_sub(1)?)],
            (Self::Unit, TermForm::Unit) | (Self::Nil, TermForm::Nil(_)) => Vec::new(),
            (Self::Inject(a), TermForm::Inject(b, v, _)) if a == b => vec![v.clone()],
            (Self::Tag(a), TermForm::Tag(b, v, _)) if a == b => vec![v.clone()],
            (Self::Cons, TermForm::Cons(_, v1, v2)) => vec![v1.clone(), v2.clone()],
            (Self::Declared(notation), TermForm::Declared(it)) if *notation == it.notation => it.terms.clone(),
            _ => return None,
        })
    }
}

impl Form for PatternForm {
    fn children(&mut self, visitor: &mut impl Visitor) {
        match self {
            Self::Var(_) => {}
            Self::Record(fields, _) => visitor.visit_all(fields.iter_mut().map(|(_, pattern)| pattern)),
            Self::Data(_, parts) => visitor.visit_all(parts),
        }
    }

    /// The variables, so that a pattern knows how many it binds.
    fn is_placeholder(&self) -> bool {
        matches!(self, Self::Var(_))
    }
}

impl Pattern {
    /// The pattern `x`.
    pub fn var(name: impl Into<Name>) -> Self {
        PatternForm::Var(Hint(name.into())).into()
    }

    /// The pattern `{l=p, ...}`.
    pub fn record<L: Into<Selector>>(fields: impl IntoIterator<Item = (L, Self)>) -> Self {
        PatternForm::Record(fields.into_iter().map(|(label, part)| (label.into(), part)).collect(), Hint(None)).into()
    }

    /// The pattern of a constructor, such as `cons p q`.
    pub fn data(constructor: impl Into<Constructor>, parts: impl IntoIterator<Item = Self>) -> Self {
        PatternForm::Data(constructor.into(), parts.into_iter().collect()).into()
    }

    /// The names that it binds, from left to right.
    pub fn names(&self) -> Vec<Name> {
        fn collect(pattern: &Pattern, names: &mut Vec<Name>) {
            match pattern.form() {
                PatternForm::Var(name) => names.push(name.0.clone()),
                _ if pattern.placeholders() == 0 => {}
                _ => pattern.children().iter().for_each(|(part, _)| with_stack(|| collect(part, names))),
            }
        }
        let mut names = Vec::new();
        collect(self, &mut names);
        names
    }

    /// `match(p, v)`: what its variables stand for, from left to right, if a value fits it.
    pub fn matches(&self, value: &Term) -> Option<Vec<Term>> {
        let (mut pending, mut found) = (vec![(self, value.clone())], Vec::new());
        while let Some((pattern, value)) = pending.pop() {
            match (pattern.form(), value.form()) {
                (PatternForm::Var(_), _) => found.push(value),
                (PatternForm::Record(parts, _), TermForm::Record(fields)) => {
                    for (selector, part) in parts.iter().rev() {
                        pending.push((part, fields.get(selector.label())?.term.clone()));
                    }
                }
                (PatternForm::Data(constructor, parts), _) => {
                    let terms = constructor.terms_of(&value).filter(|terms| terms.len() == parts.len())?;
                    pending.extend(parts.iter().zip(terms).rev());
                }
                _ => return None,
            }
        }
        Some(found)
    }
}
