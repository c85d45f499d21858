//! Normal forms by plain substitution, which share no code with the checker's.

use tapl_dependent::binding::Sort::Term as TERM;
use tapl_dependent::{Binder, Side, Term, TermForm};

/// A variable's type, and its value if it is defined. A local's are under the locals before it.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) ty: Term,
    pub(super) value: Option<Term>,
}

/// The β-normal form of a well-typed term, with the globals' values put in.
pub(super) fn beta(term: &Term, globals: &[(Term, Entry)]) -> Term {
    let Ok(term) = term.map_children(|child, _| Ok::<_, std::convert::Infallible>(beta(child, globals)));
    match term.form() {
        TermForm::Global(level, _) => {
            globals[*level].1.value.as_ref().map_or(term.clone(), |value| beta(value, globals))
        }
        TermForm::Ascribe(term, _) => term.clone(),
        TermForm::Let(_, bound, body) => beta(&body.instantiate(bound), globals),
        TermForm::App(function, argument) => match function.form() {
            TermForm::Bind(Binder::Lambda, _, _, body) => beta(&body.instantiate(argument), globals),
            _ => term,
        },
        TermForm::Proj(side, pair) => match (side, pair.form()) {
            (Side::Left, TermForm::Pair(part, ..)) | (Side::Right, TermForm::Pair(_, part, _)) => part.clone(),
            _ => term,
        },
        _ => term,
    }
}

/// The βη-normal form.
pub(super) fn beta_eta(term: &Term, globals: &[(Term, Entry)]) -> Term {
    eta(&beta(term, globals))
}

fn eta(term: &Term) -> Term {
    let Ok(term) = term.map_children(|child, _| Ok::<_, std::convert::Infallible>(eta(child)));
    if let TermForm::Bind(Binder::Lambda, _, _, body) = term.form()
        && let TermForm::App(function, argument) = body.form()
        && *argument.form() == TermForm::Var(0)
        && let Some(function) = function.unshift(TERM)
    {
        return function;
    }
    term
}
