//! How a layer works around a rule that it does not restate: it runs the rule of the layers below, types a premise
//! ahead of it, says what is expected of a premise, or wraps one that the rule has coerced.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::Checker;
use crate::{Answer, Property, Result, Span, Term, TermForm, Type};

/// What is known of the premises of the open rules. Each is found by its address: the entry keeps
/// its node alive, and no other place in a term has that node.
#[derive(Default)]
pub(super) struct Flow {
    /// The position of the layer whose typing rule runs.
    pub(super) layer: usize,
    /// What is expected of the term whose rule runs, and how many type variables are in scope there.
    expected: Option<(Type, usize)>,
    span: Option<Span>,
    notes: FxHashMap<usize, (Term, Note)>,
    coerced: FxHashMap<usize, (Term, Term)>,
}

enum Note {
    Typed(Type),
    /// With the node that the premise was, which the memo may know.
    Expected(Term, Type),
}

/// The same term, at an address of its own.
fn apart(term: &Term) -> Term {
    Term::spanned(term.form().clone(), term.span())
}

impl Checker<'_> {
    /// `Γ ⊢ t : T`. The term is replaced by one with the checker's choices [`Recorded`](crate::Recorded) in it.
    ///
    /// A calculus without types checks scope alone, and gives every term the type `Dynamic`.
    ///
    /// # Errors
    /// If the term is ill-typed or ill-scoped, or has a form that the calculus lacks, or the budget runs out.
    pub fn type_of(&mut self, term: &mut Term) -> Result<Type> {
        self.type_expecting(term, None)
    }

    /// [`type_of`](Self::type_of), for a branch or a body, of which the same is [expected](Self::expected) as of the whole.
    ///
    /// # Errors
    /// As for `type_of`.
    pub fn type_of_branch(&mut self, term: &mut Term) -> Result<Type> {
        self.type_expecting(term, self.expected().as_ref())
    }

    pub(super) fn type_expecting(&mut self, term: &mut Term, expected: Option<&Type>) -> Result<Type> {
        let mut expected = expected.filter(|_| self.is(Property::Expectations)).cloned();
        match (!self.flow.notes.is_empty()).then(|| self.flow.notes.remove(&term.address())).flatten() {
            Some((_, Note::Typed(ty))) => return Ok(ty),
            Some((_, Note::Expected(written, ty))) => (*term, expected) = (written, expected.or(Some(ty))),
            None => {}
        }
        let (layer, span) = (self.flow.layer, std::mem::replace(&mut self.flow.span, term.span()));
        let outer = std::mem::replace(&mut self.flow.expected, expected.map(|ty| (ty, self.scope.type_depth())));
        let result = self.derive_type(term);
        (self.flow.layer, self.flow.span, self.flow.expected) = (layer, span, outer);
        if self.is(Property::Coercions) {
            *term = apart(term);
        }
        result
    }

    /// In [`Layer::type_of`](crate::Layer::type_of): the answer of the layers below this one.
    ///
    /// # Errors
    /// Those of their rule.
    #[inline]
    pub fn inherited(&mut self, term: &mut TermForm) -> Answer<Type> {
        let own = self.flow.layer;
        let answer = self.calculus.layers()[..own].iter().enumerate().rev().find_map(|(position, layer)| {
            self.flow.layer = position;
            layer.type_of(self, term).transpose()
        });
        self.flow.layer = own;
        answer.transpose()
    }

    /// Types a premise ahead of the rule that has it, which will get this answer. It is checked only once.
    ///
    /// # Errors
    /// As for [`type_of`](Self::type_of).
    pub fn type_ahead(&mut self, premise: &mut Term) -> Result<Type> {
        self.type_ahead_as(premise, |_, _, ty| Ok(ty))
    }

    /// [`type_ahead`](Self::type_ahead), but the rule gets the type that `view` makes of the premise's own.
    /// `view` may also rewrite the premise, which is not checked again.
    ///
    /// # Errors
    /// As for [`type_of`](Self::type_of), and those of `view`.
    pub fn type_ahead_as(
        &mut self,
        premise: &mut Term,
        view: impl FnOnce(&mut Self, &mut Term, Type) -> Result<Type>,
    ) -> Result<Type> {
        let ty = self.type_of(premise).and_then(|own| view(self, premise, own))?;
        self.note(premise, Note::Typed(ty.clone()));
        Ok(ty)
    }

    /// Where the term whose rule runs was read from.
    pub fn span(&self) -> Option<Span> {
        self.flow.span
    }

    /// The type that is expected of the term whose rule runs, if it is known and the calculus has
    /// [`Property::Expectations`]. It is a hint: the rule around the term still sees that its type fits.
    #[inline]
    pub fn expected(&self) -> Option<Type> {
        let (ty, depth) = self.flow.expected.as_ref()?;
        Some(self.copies.shift(ty, self.scope.type_depth().saturating_sub(*depth)))
    }

    /// Says what is [expected](Self::expected) of a premise that is yet to be typed, as [`check`](Self::check) does
    /// by itself. The type is seen from the premise, under any type variables that the rule binds.
    pub fn expect(&mut self, premise: &mut Term, ty: &Type) {
        if self.is(Property::Expectations) {
            self.note(premise, Note::Expected(premise.clone(), ty.clone()));
        }
    }

    fn note(&mut self, premise: &mut Term, note: Note) {
        *premise = apart(premise);
        self.flow.notes.insert(premise.address(), (premise.clone(), note));
    }

    /// Asks what becomes of a premise of type `found` that is used at the type `expected`.
    #[inline]
    pub(super) fn coerce(&mut self, premise: &Term, found: &Type, expected: &Type) -> Result<()> {
        if self.is(Property::Coercions) {
            let so_far = self.flow.coerced.get(&premise.address()).map_or(premise, |(_, so_far)| so_far).clone();
            if let Some(coerced) = self.quietly(|cx| cx.ask(|layer, cx| layer.coerce(cx, &so_far, found, expected)))? {
                self.flow.coerced.insert(premise.address(), (premise.clone(), coerced));
            }
        }
        Ok(())
    }

    /// The conclusion of a rule, with each premise that was coerced in its new form.
    #[inline(never)]
    pub(super) fn with_coercions(&mut self, term: Term) -> Term {
        if self.flow.coerced.is_empty() {
            return term;
        }
        let Ok(term) = term.map_children(|premise: &Term, _| {
            Ok::<_, Infallible>(self.flow.coerced.remove(&premise.address()).map_or_else(|| premise.clone(), |it| it.1))
        });
        term
    }
}
