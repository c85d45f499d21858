//! Contracts a redex wherever it lies.

use std::convert::Infallible;

use tapl_core::binding::with_stack;
use tapl_core::{PatternForm, Term, TermForm};

use crate::places::places;

/// What a β-redex, a `let` or a type application becomes by substitution.
pub(crate) fn contract(term: &Term) -> Option<Term> {
    match (term.form(), substituted(term)) {
        (TermForm::TApp(function, argument), _) => match function.form() {
            TermForm::TAbs(_, _, body) => Some(body.instantiate(argument)),
            _ => None,
        },
        (_, redex) => redex.map(|(body, argument)| body.instantiate(argument)),
    }
}

/// The body and the argument of a redex that substitutes a term.
pub(crate) fn substituted(term: &Term) -> Option<(&Term, &Term)> {
    match term.form() {
        TermForm::App(function, argument) => match function.form() {
            TermForm::Abs(_, _, body) => Some((body, argument)),
            _ => None,
        },
        TermForm::Let(pattern, bound, body) if matches!(pattern.form(), PatternForm::Var(_)) => Some((body, bound)),
        _ => None,
    }
}

/// The term with one redex contracted, for the few that lie deepest of those that pass a test.
pub(crate) fn contractions(term: &Term, test: impl Fn(&Term) -> bool) -> impl Iterator<Item = Term> {
    let redexes = places(term).into_iter().rev().filter(move |place| test(&place.node));
    redexes.filter_map(|place| Some(place.put(term, &contract(&place.node)?))).take(3)
}

/// The term after `reduct` has been put for each part that has one, from the root down, for up to `fuel` of them.
pub(crate) fn develop(term: &Term, fuel: &mut usize, reduct: &impl Fn(&Term) -> Option<Term>) -> Term {
    let mut term = term.clone();
    while let Some(next) = reduct(&term).filter(|next| *fuel > 0 && next.size() < 300) {
        (term, *fuel) = (next, *fuel - 1);
    }
    let Ok(term) = term.map_children(|part: &Term, _| {
        Ok::<_, Infallible>(if *fuel > 0 { with_stack(|| develop(part, fuel, reduct)) } else { part.clone() })
    });
    term
}
