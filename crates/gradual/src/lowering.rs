//! Casts on the machine. A step looks only at the outermost form of a value, so the machine runs the rules of
//! [`eval`](crate::eval) themselves, once for each form.

use tapl_core::{Lowering, Term, TermForm};

use crate::casts::{Threesome, tagged};
use crate::eval::{applied, contract, fixed, is_proxy};
use crate::types::{is_unknown, parts, unknown};

pub(crate) fn lower(term: &Term) -> Option<Lowering> {
    match term.form() {
        TermForm::App(v1, v2) if is_variable(v2) && contents(v1).is_some_and(is_variable) => {
            applied(v1, v2).map(Lowering::Term)
        }
        // E-FixProxy needs the body of the function, and so looks two forms deep.
        TermForm::Fix(v1, _) if is_proxy(v1) && contents(v1).is_some_and(is_variable) => {
            Some(Lowering::Rewrite(contents(v1)?.clone(), Term::fix(hollow(v1)), |redex| {
                let TermForm::Fix(proxy, _) = redex.form() else { return None };
                fixed(proxy).filter(|_| !contents(proxy).is_some_and(is_variable))
            }))
        }
        TermForm::Fix(t1, _) if !matches!(t1.form(), TermForm::Abs(..)) => {
            Some(Lowering::Rewrite(t1.clone(), hollow(term), |redex| {
                let TermForm::Fix(v1, _) = redex.form() else { return None };
                (is_proxy(v1) || matches!(v1.form(), TermForm::Abs(..))).then(|| redex.clone())
            }))
        }
        _ => lower_cast(term),
    }
}

fn lower_cast(term: &Term) -> Option<Lowering> {
    let ("cast" | "pick", [operand]) = term.as_declared()? else { return None };
    Some(match Threesome::of("cast", term) {
        // A value of a base type has no form to look at.
        Some((Threesome(s, m, t), _)) if !is_unknown(&s) && parts(&s, &s).is_some_and(|it| it.is_empty()) => {
            Lowering::Term(match (is_unknown(&t), s == m) {
                (true, true) => tagged(operand, &s),
                (false, true) => operand.clone(),
                (_, false) => Threesome(unknown(), m, t).on(&tagged(operand, &s)),
            })
        }
        _ => Lowering::Rewrite(operand.clone(), hollow(term), |redex| Some(contract(redex)?.ok()?.1)),
    })
}

/// The term with a variable for its one subterm.
fn hollow(term: &Term) -> Term {
    let Ok(term) = term.map_children(|_: &Term, _| Ok::<_, std::convert::Infallible>(Term::var(0)));
    term
}

fn contents(term: &Term) -> Option<&Term> {
    term.as_declared()?.1.first()
}

fn is_variable(term: &Term) -> bool {
    matches!(term.form(), TermForm::Var(_))
}
