//! Whether two texts of an answer mean the same.

use std::collections::HashMap;
use std::convert::Infallible;

use tapl_core::binding::{Sort, with_stack};
use tapl_core::language::Aspect;
use tapl_core::{Bound, Checker, Context, Feature, Fields, Limits, Result, Row, Term, TermForm, Type, TypeForm};
use tapl_machine::internal as machine;

use crate::lambda::{Lambda, comparable};

impl Lambda {
    /// An answer of ours that does not read back, as a location does not, is the same as no other text.
    pub(crate) fn same_answer(&self, aspect: Aspect, ours: &str, theirs: &str, limits: &Limits) -> Result<bool> {
        let (reader, mut cx) = (|| self.reader(limits), self.checker(limits));
        match aspect {
            Aspect::Value => {
                let Ok(ours) = reader().term(ours) else { return Ok(false) };
                let mut theirs = reader().term(theirs)?;
                // Under a lazy strategy a name stands for a term that has not been evaluated.
                if matches!(theirs.form(), TermForm::Global(..)) && self.calculus.strategy().is_lazy() {
                    theirs = machine::eval(self.calculus, &mut self.context.clone(), &theirs, limits)?;
                }
                let mut spelling =
                    Spelling { cx, context: &self.context, known: HashMap::new(), types: Types::default() };
                Ok(spelling.term(&ours) == spelling.term(&theirs))
            }
            Aspect::Type => {
                let Ok(ours) = reader().ty(ours) else { return Ok(false) };
                if self.calculus.has(Feature::Inference) {
                    // The book's checker writes an unknown as `?X0`.
                    let theirs = reader().ty(&theirs.replace('?', "Unknown"))?;
                    let numbered = |ty| Types { unknowns: Some(0), ..Types::default() }.spell(ty);
                    return Ok(numbered(&ours) == numbered(&theirs));
                }
                comparable(&mut cx, &ours, &reader().ty(theirs)?).and_then(|(s, t)| cx.equivalent(&s, &t))
            }
            _ => Ok(reader().kind(ours)? == reader().kind(theirs)?),
        }
    }
}

fn sorted<T: Clone>(fields: &Fields<T>) -> Fields<T> {
    let mut pairs: Vec<_> = fields.iter().map(|(label, item)| (label.clone(), item.clone())).collect();
    pairs.sort_by(|one, other| one.0.cmp(&other.0));
    pairs.into_iter().collect()
}

/// Spells a type in one way: its fields in order, and `X::K` as `X<:Top[K]`.
#[derive(Default)]
struct Types {
    /// How many unknowns have been met, if they are to be numbered in that order.
    unknowns: Option<usize>,
    known: HashMap<Type, Type>,
}

impl Types {
    fn spell(&mut self, written: &Type) -> Type {
        if let Some(ty) = self.known.get(written) {
            return ty.clone();
        }
        let form = match (written.form().clone(), &mut self.unknowns) {
            (TypeForm::Base(_) | TypeForm::Unknown(_), Some(met)) => {
                TypeForm::Unknown(std::mem::replace(met, *met + 1))
            }
            (TypeForm::Record(row), _) => TypeForm::Record(Row(sorted(&row))),
            (TypeForm::Variant(row), _) => TypeForm::Variant(Row(sorted(&row))),
            (TypeForm::All(x, bound, body), _) => TypeForm::All(x, Bound::Below(bound.to_type()), body),
            (TypeForm::Exists(x, bound, body), _) => TypeForm::Exists(x, Bound::Below(bound.to_type()), body),
            (form, _) => form,
        };
        let Ok(ty) = with_stack(|| Type::new(form).map_children(|part, _| Ok::<_, Infallible>(self.spell(part))));
        self.known.insert(written.clone(), ty.clone());
        ty
    }
}

/// Spells a term in one way: its definitions put in, its fields and arms in order, its types in normal form, and `;` as a call.
struct Spelling<'a> {
    cx: Checker<'a>,
    context: &'a Context,
    /// A definition may share its parts too much to be read as a tree.
    known: HashMap<Term, Term>,
    types: Types,
}

impl Spelling<'_> {
    fn term(&mut self, written: &Term) -> Term {
        if let Some(term) = self.known.get(written) {
            return term.clone();
        }
        let term = with_stack(|| self.spell(written));
        self.known.insert(written.clone(), term.clone());
        term
    }

    fn spell(&mut self, term: &Term) -> Term {
        let Ok(term) = term.map_children(|part, _| Ok::<_, Infallible>(self.term(part)));
        let mut normal = |ty: &Type| self.types.spell(&self.cx.normalize(ty).unwrap_or_else(|_| ty.clone()));
        let Ok(term) = term.map_children(|ty, _| Ok::<_, Infallible>(normal(ty)));
        match term.form().clone() {
            TermForm::Global(level, _) => {
                let value = self.context.definitions().get(level).and_then(|it| it.value.as_ref());
                value.map_or(term, |value| self.term(value))
            }
            TermForm::TAbs(x, bound, body) => TermForm::TAbs(x, Bound::Below(bound.to_type()), body).into(),
            TermForm::Record(fields) => TermForm::Record(sorted(&fields)).into(),
            TermForm::Object(methods, ty) => TermForm::Object(sorted(&methods), ty).into(),
            TermForm::Case(subject, arms, ty) => TermForm::Case(subject, sorted(&arms), ty).into(),
            TermForm::Seq(first, second) => Term::app(Term::abs("_", Type::unit(), second.shift(Sort::Term, 1)), first),
            _ => term,
        }
    }
}
