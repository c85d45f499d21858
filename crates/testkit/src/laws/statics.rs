//! The laws of typing and printing.

use std::convert::Infallible;

use tapl_core::binding::{Sort, with_stack};
use tapl_core::internal::RESERVED;
use tapl_core::{Bound, Feature, Hint, Kind, Printer, Term, TermForm, Type, TypeForm};
use tapl_session::Session;

use super::require::{if_checked, keeps_type, require};
use crate::cases::{Program, session};
use crate::kinds::kind_of;
use crate::places::{contains, places};
use crate::redex::{contract, contractions, develop, substituted};
use crate::runner::Verdict;

/// Any type that the rules derive follows from the checker's. Without subtyping the two are equivalent, so a term
/// has one type at most (TAPL 9.3.3). With it, the checker's is minimal (16.2.5); under inference, principal (22.5.3).
/// With operators, it has kind `*` (30.3.11).
///
/// # Errors
/// If the law fails.
pub fn typing(program: &Program) -> Verdict {
    let calculus = program.calculus();
    if_checked(program, |checked| {
        // A layer may give a form of its own, or a base type, any kind.
        let is_foreign = |form: &TypeForm| matches!(form, TypeForm::Declared(_) | TypeForm::Base(_));
        let is_exempt = !calculus.has(Feature::Operators) || contains(checked.ty(), is_foreign);
        require!(
            is_exempt || kind_of(checked.ty()) == Some(Kind::star()),
            "the type `{}` is not of kind `*`",
            checked.ty()
        );
        let derived = program.ty().filter(|_| calculus.has(Feature::Types));
        derived.map_or(Ok(()), |derived| keeps_type(calculus, || "the term".into(), Ok(checked.ty().clone()), derived))
    })
}

/// Unused variables change no type (TAPL 9.3.7). A term variable and a type variable are added under each `λ`.
///
/// # Errors
/// If the law fails.
pub fn weakening(program: &Program) -> Verdict {
    let calculus = program.calculus();
    if_checked(program, |checked| {
        let weakened = weaken(program.term(), calculus.has(Feature::Universals));
        let found = session(calculus).typecheck(&weakened);
        if let Ok(found) = &found {
            keeps_type(calculus, || "the term before weakening".into(), Ok(checked.ty().clone()), found)?;
        }
        keeps_type(calculus, || format!("the weakened term `{weakened}`"), found, checked.ty())
    })
}

fn weaken(term: &Term, polymorphic: bool) -> Term {
    let Ok(term) = term.map_children(|child: &Term, _| {
        let mut child = with_stack(|| weaken(child, polymorphic));
        // A `λ` stays one, or `fix` might no longer be generalised.
        if matches!(term.form(), TermForm::Abs(..) | TermForm::TAbs(..)) && !matches!(child.form(), TermForm::Abs(..)) {
            child = Term::let_in("unused", Term::bool(true), child.shift(Sort::Term, 1));
            if polymorphic {
                child = Term::type_app(Term::type_abs("U", Bound::any(), child.shift(Sort::Type, 1)), Type::bool());
            }
        }
        Ok::<_, Infallible>(child)
    });
    term
}

/// Substituting a term or a type keeps a type (TAPL 9.3.8, 26.4.9), so a redex can be contracted under any binders.
/// That is tried for a few by themselves, and for all at once. With subtyping, an ascription is a redex too.
/// Under inference only a value is substituted, since another term can stop a `let` from generalising.
///
/// # Errors
/// If the law fails.
pub fn substitution(program: &Program) -> Verdict {
    let calculus = program.calculus();
    let is_value = |term: &Term| matches!(term.form(), TermForm::Var(_) | TermForm::Abs(..) | TermForm::Nat(_));
    let allowed =
        |redex: &Term| !calculus.has(Feature::Inference) || substituted(redex).is_some_and(|(_, s)| is_value(s));
    let reduct = |term: &Term| match term.form() {
        TermForm::Ascribe(inner, _) if calculus.has(Feature::Subtyping) => Some(inner.clone()),
        _ => allowed(term).then(|| contract(term))?,
    };
    if_checked(program, |checked| {
        let weakened = calculus.has(Feature::Universals).then(|| weaken(checked.term(), true));
        let developed = weakened.iter().chain([checked.term()]).map(|term| develop(term, &mut 40, &reduct));
        contractions(checked.term(), allowed).chain(developed).try_for_each(|term| {
            let found = session(calculus).typecheck(&term);
            keeps_type(calculus, || format!("after substitution, `{term}`"), found, checked.ty())
        })
    })
}

/// Printing and then parsing gives the same tree: for the term, its type, and in Unicode a term that it steps to.
/// So it does for the body of a closed function, whose variable is assumed at the top level and may take a keyword's name.
///
/// # Errors
/// If the law fails.
pub fn print_then_parse(program: &Program) -> Verdict {
    /// How many closed subterms are looked at, from the root down.
    const OPENED: usize = 40;
    let session = session(program.calculus());
    let reads_back = |session: &Session, term: &Term, mut printer: Printer<'_>| {
        let text = printer.print(term)?;
        let read = session.parse(&text).map_err(|error| error.to_string());
        require!(read.as_ref() == Ok(term), "`{text}` reads back as {read:?}, not as {term:?}");
        Ok(())
    };
    if_checked(program, |checked| {
        reads_back(&session, program.term(), Printer::new())?;
        for place in places(program.term()).iter().filter(|place| place.node.is_closed()).take(OPENED) {
            if let TermForm::Abs(Hint(name), ty, body) = place.node.form()
                && name != "_"
                && !RESERVED.contains(&&**name)
                && let mut session = session.clone()
                && let Ok(variable) = session.assume(name.clone(), ty)
            {
                reads_back(&session, &body.instantiate(&variable), session.printer())?;
            }
        }
        if program.calculus().has(Feature::Types) && !program.calculus().has(Feature::Inference) {
            let read = session.parse_type(&checked.ty().to_string());
            require!(read.as_ref().ok() == Some(checked.ty()), "the type `{}` reads back as {read:?}", checked.ty());
        }
        let states = &program.run(checked).states;
        let mut reducts = states[..=states.len() / 2].iter().rev().map(|state| state.term());
        let is_unwritable = |form: &TermForm| {
            matches!(form, TermForm::Loc(_)) || matches!(form, TermForm::Declared(it) if it.context.0.is_some())
        };
        let reduct = reducts.find(|term| !contains(term, is_unwritable));
        reduct.map_or(Ok(()), |term| reads_back(&session, term, Printer::new().unicode(true).width(40)))
    })
}
