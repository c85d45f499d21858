//! What must hold of each generated term. Types are compared by their βη-normal forms, which the laws compute themselves.

use proptest::test_runner::TestCaseError;
use proptest::{prop_assert, prop_assert_eq};
use tapl_dependent::internal::convertible_on_machine;
use tapl_dependent::{Binder, Claim, ErrorClass, Printer, Pts, Result, Session, Term, TermForm};

use super::normal::beta_eta;
use super::{Case, PRELUDES};
use crate::Verdict;

/// No generated term takes nearly so many steps.
const STEPS: usize = 20_000;

/// So many of a term's first reducts are checked again, and its last.
const RECHECKED: usize = 12;

/// What the laws judge. Each method is the library's, unless a test puts its own in its place.
pub trait Subject {
    /// The type of a term.
    fn typecheck(&self, session: &Session, term: &Term) -> Result<Term> {
        session.typecheck(term)
    }

    /// What a term steps to.
    fn step(&self, session: &Session, term: &Term) -> Result<Option<Term>> {
        Ok(session.step(term)?.map(|step| step.after().clone()))
    }

    /// Whether two terms are convertible.
    fn equivalent(&self, session: &Session, s: &Term, t: &Term) -> Result<bool> {
        session.equivalent(s, t)
    }
}

/// The library as it is.
#[derive(Clone, Copy, Debug)]
pub struct Library;

impl Subject for Library {}

fn canonical(case: &Case, term: &Term) -> Term {
    beta_eta(term, &case.prelude.globals)
}

/// The term and all that it steps to.
fn reducts(subject: &impl Subject, case: &Case) -> Result<Vec<Term>, TestCaseError> {
    let mut terms = vec![case.term.clone()];
    while let Some(next) = subject.step(case.session(), &terms[terms.len() - 1])? {
        prop_assert!(terms.len() < STEPS, "it has no normal form within {} steps", STEPS);
        terms.push(next);
    }
    Ok(terms)
}

/// Types are unique up to conversion: the checker's type is the one that the term was built for, by another derivation.
///
/// # Errors
/// If the law is broken, as for all of the laws.
pub fn uniqueness(subject: &impl Subject, case: &Case) -> Verdict {
    has_its_type(subject, case, &case.term)
}

fn has_its_type(subject: &impl Subject, case: &Case, term: &Term) -> Verdict {
    let ty =
        subject.typecheck(case.session(), term).map_err(|error| TestCaseError::fail(format!("`{term}`: {error}")))?;
    prop_assert!(
        canonical(case, &ty) == canonical(case, &case.ty),
        "`{}` has the type `{}`, not `{}`",
        term,
        ty,
        case.ty
    );
    Ok(())
}

/// A step keeps the type.
pub fn preservation(subject: &impl Subject, case: &Case) -> Verdict {
    let terms = reducts(subject, case)?;
    terms.iter().skip(1).take(RECHECKED).chain(terms.last()).try_for_each(|term| has_its_type(subject, case, term))
}

/// The steps come to an end (normalisation), and only at a normal form (progress).
pub fn progress(subject: &impl Subject, case: &Case) -> Verdict {
    fn is_neutral(case: &Case, term: &Term) -> bool {
        match term.form() {
            TermForm::Var(_) => true,
            TermForm::Global(level, _) => case.prelude.globals[*level].1.value.is_none(),
            TermForm::App(function, argument) => is_neutral(case, function) && is_normal(case, argument),
            TermForm::Proj(_, pair) => is_neutral(case, pair),
            _ => false,
        }
    }
    fn is_normal(case: &Case, term: &Term) -> bool {
        match term.form() {
            TermForm::Sort(_) | TermForm::Bind(..) | TermForm::Pair(..) => {
                term.children().iter().all(|(part, _)| is_normal(case, part))
            }
            _ => is_neutral(case, term),
        }
    }
    for last in reducts(subject, case)?.pop().iter() {
        prop_assert!(is_normal(case, last), "it is stuck at `{}`", last);
        let is_function = matches!(last.form(), TermForm::Bind(Binder::Lambda, ..));
        prop_assert!(
            !is_function || matches!(case.ty.form(), TermForm::Bind(Binder::Pi, ..)),
            "`{}` is a function",
            last
        );
    }
    Ok(())
}

/// `eval` gives the term that the steps end on.
pub fn eval_agrees(subject: &impl Subject, case: &Case) -> Verdict {
    prop_assert_eq!(Some(case.session().eval(&case.term)?.term().clone()), reducts(subject, case)?.pop());
    Ok(())
}

/// The term and its rival are convertible just if their types have one βη-normal form, and so have they.
/// The lazy machine says the same. A rival that does not check gives a type error.
pub fn conversion(subject: &impl Subject, case: &Case) -> Verdict {
    let Case { term, ty, rival, .. } = case;
    let verdict = subject.equivalent(case.session(), term, rival).map_err(|error| error.class());
    let Ok(other) = subject.typecheck(case.session(), rival) else {
        prop_assert_eq!(verdict, Err(ErrorClass::Type));
        return Ok(());
    };
    let [types, terms] = [(ty, &other), (term, rival)].map(|(s, t)| canonical(case, s) == canonical(case, t));
    prop_assert_eq!(verdict, Ok(types && terms));
    prop_assert!(!types || convertible_on_machine(case.session(), term, rival)? == terms, "the machine disagrees");
    Ok(())
}

/// The term checks in its least corner and in those that have that one's rules, and in no other.
pub fn least_corner(subject: &impl Subject, case: &Case) -> Verdict {
    let least = case.session().corner(&case.term)?;
    let least = Pts::CUBE
        .iter()
        .position(|corner| Some(*corner) == least)
        .ok_or_else(|| TestCaseError::fail("it has no corner"))?;
    let text = case.session().printer().print(&case.term)?;
    for (index, prelude) in PRELUDES.iter().enumerate() {
        let checks = prelude.session.parse(&text).and_then(|term| subject.typecheck(&prelude.session, &term)).is_ok();
        prop_assert_eq!(checks, index & least == least, "in {}, when the least is {}", prelude.pts, Pts::CUBE[least]);
    }
    Ok(())
}

/// What is printed reads back as the same term, in each style.
pub fn print_then_parse(case: &Case) -> Verdict {
    for (term, printer) in [(&case.term, Printer::new()), (&case.rival, Printer::new().unicode(true).width(30))] {
        prop_assert_eq!(&case.session().parse(&printer.print(term)?)?, term);
    }
    Ok(())
}

/// A derivation holds just if the term checks. It then ends in the term's type, and each premise of T-App has
/// the very type that the rule asks for, so no conversion goes unshown. Otherwise one premise is to blame.
pub fn derivation_agrees(case: &Case) -> Verdict {
    let derivation = case.session().derive(&case.rival)?;
    let ty = case.session().typecheck(&case.rival).ok();
    prop_assert_eq!(derivation.holds(), ty.is_some());
    prop_assert_eq!(derivation.walk().filter(|(_, step)| step.fails_here()).count(), usize::from(ty.is_none()));
    let type_in = |step: &tapl_dependent::Derivation| match &step.judgment().claim {
        Claim::Typing(_, ty) if step.holds() => ty.clone(),
        _ => None,
    };
    prop_assert_eq!(type_in(&derivation).map(|ty| canonical(case, &ty)), ty.map(|ty| canonical(case, &ty)));
    for (_, step) in derivation.walk().filter(|(_, step)| step.rule() == "T-App" && step.holds()) {
        let types: Vec<_> = step.premises().filter_map(|premise| type_in(&premise)).collect();
        let fits = matches!(&types[..], [pi, argument] if matches!(pi.form(), TermForm::Bind(Binder::Pi, _, domain, _) if domain == argument));
        prop_assert!(fits, "a conversion is not shown in\n{}", step);
    }
    Ok(())
}
