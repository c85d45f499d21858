//! What must hold of each closed term that checks. A run is followed for a bounded number of steps.

use proptest::{prop_assert, prop_assert_eq};
use tapl_dot::{
    Claim, Ending, Interpreter, Limit, Limits, Mode, Options, Outcome, Printer, Term, TermForm, Type, TypeForm,
};
use tapl_dot::{check, derive, eval, parse, parse_type, session, subtype, term, ty, typecheck};

use crate::runner::{Verdict, each, named};

const STEPS: usize = 500;

/// How deep into a type its value is tried out.
const PROBES: usize = 4;

/// The end of a run, unless it is too long.
fn run(term: &Term) -> tapl_dot::Result<Option<Outcome>> {
    let mut steps = session().steps_unchecked(term);
    let taken = steps.by_ref().take(STEPS).try_fold(0, |taken, step| step.map(|_| taken + 1))?;
    (taken < STEPS).then(|| steps.finish()).transpose()
}

/// [`progress`], [`preservation`] and [`eval_agrees`].
///
/// # Errors
/// Names the first law that fails.
pub fn safety(term: &Term) -> Verdict {
    each(term, &named![progress, preservation, eval_agrees])
}

/// The term checks, and its run does not get stuck.
///
/// # Errors
/// If the law is broken, as for all of the laws.
pub fn progress(term: &Term) -> Verdict {
    typecheck(term)?;
    if let Some(outcome) = run(term)? {
        prop_assert_eq!(outcome.ending(), Ending::Value, "stuck at {}", outcome);
    }
    Ok(())
}

/// The run ends in a value of the term's type: one that can be used as the type allows.
///
/// This does not rest on the checker, which cannot derive again the type of every reduct. [`retyped`] counts those.
pub fn preservation(term: &Term) -> Verdict {
    behaves_as(term, &typecheck(term)?, PROBES)
}

fn behaves_as(term: &Term, ty: &Type, depth: usize) -> Verdict {
    let Some(outcome) = run(term)?.filter(|_| depth > 0) else { return Ok(()) };
    prop_assert_eq!(outcome.ending(), Ending::Value, "a use of the result is stuck at {}", outcome);
    let mut value = outcome.term();
    while let TermForm::Let(_, _, body) = value.form() {
        value = body;
    }
    let answer = || outcome.term().clone();
    match (ty.form(), value.form()) {
        (TypeForm::Top | TypeForm::Path(..), _) | (TypeForm::Nat, TermForm::Nat(_)) => Ok(()),
        (TypeForm::And(s, t), _) => behaves_as(&answer(), s, depth).and(behaves_as(&answer(), t, depth)),
        (TypeForm::Rec(_, body), _) => behaves_as(&answer(), body, depth),
        (TypeForm::Member(label, ..), TermForm::New(_, _, defs)) if defs.get(label).is_some() => Ok(()),
        (TypeForm::Field(label, ty, _), _) => behaves_as(&term::select(answer(), label.clone()), ty, depth - 1),
        (TypeForm::All(_, from, to, _), TermForm::Abs(..)) => match from.form() {
            TypeForm::Nat | TypeForm::Top => behaves_as(&term::app(answer(), term::nat(0)), to, depth - 1),
            _ => Ok(()),
        },
        _ => Err(proptest::test_runner::TestCaseError::fail(format!("`{outcome}` is not of type `{ty}`"))),
    }
}

/// For each of the first terms that a run reaches, whether the checker derives the first type for it under its store.
///
/// # Errors
/// If the term does not check.
pub fn retyped(term: &Term) -> tapl_dot::Result<Vec<bool>> {
    let checked = check(term)?;
    let (mut steps, mut verdicts) = (checked.steps(), Vec::new());
    while verdicts.len() < STEPS && steps.next().transpose()?.is_some() {
        verdicts.push(typecheck(&term::ascribe(steps.program(), checked.ty().clone())).is_ok());
    }
    Ok(verdicts)
}

/// Each term of the run splits in one way at most into an evaluation context and a redex, and the step is at that one.
pub fn determinism(term: &Term) -> Verdict {
    for step in session().steps_unchecked(term).take(STEPS) {
        let step = step?;
        prop_assert_eq!(redexes(step.before()), [step.redex()]);
    }
    Ok(())
}

/// The subterms that a rule rewrites in some evaluation context, by the grammar of contexts alone.
fn redexes(term: &Term) -> Vec<Term> {
    let is_atom = |t: &Term| matches!(t.form(), TermForm::Loc(_) | TermForm::Nat(_));
    let is_stored = |t: &Term| matches!(t.form(), TermForm::Abs(..) | TermForm::New(..));
    let operand = |t: &Term| if is_stored(t) { vec![t.clone()] } else { redexes(t) };
    let (is_redex, inside) = match term.form() {
        TermForm::App(t, u) => {
            (is_atom(t) && is_atom(u), [operand(t), if is_atom(t) { operand(u) } else { Vec::new() }].concat())
        }
        TermForm::Select(t, _) => (is_atom(t), operand(t)),
        TermForm::Let(_, t, _) | TermForm::Ascribe(t, _) => (is_atom(t) || is_stored(t), redexes(t)),
        _ => (false, Vec::new()),
    };
    inside.into_iter().chain(is_redex.then(|| term.clone())).collect()
}

/// A variable that the term does not use leaves its type as it is, whether it is local or defined at the top.
pub fn weakening(term: &Term) -> Verdict {
    let (ty, unused) = (typecheck(term)?, ty::and(ty::abstract_member("A"), ty::field("a", ty::nat())));
    prop_assert_eq!(typecheck(&term::abs("x", unused.clone(), term.clone()))?, ty::arrow(unused.clone(), ty.clone()));
    let mut session = session();
    session.assume("x", &unused)?;
    prop_assert_eq!(session.typecheck(term)?, ty);
    Ok(())
}

/// `eval` ends where the steps do, also by way of a definition.
pub fn eval_agrees(term: &Term) -> Verdict {
    let Some(outcome) = run(term)? else { return Ok(()) };
    prop_assert_eq!(&eval(term)?, &outcome, "the steps end on {}", outcome);
    let mut session = session();
    let defined = session.define("it", term)?;
    prop_assert_eq!(session.eval(&term::let_in("x", defined, term::var(0)))?, outcome);
    Ok(())
}

/// The term, its type and its value read back as they were printed.
pub fn print_then_parse(term: &Term) -> Verdict {
    let (ty, outcome) = (typecheck(term)?, run(term)?);
    for printer in [Printer::new(), Printer::new().unicode(true).width(40)] {
        for term in outcome.iter().map(Outcome::term).chain([term]) {
            prop_assert_eq!(&parse(&printer.print(term)?)?, term);
        }
        prop_assert_eq!(&parse_type(&printer.print(&ty)?)?, &ty);
    }
    Ok(())
}

/// The derivation holds throughout if the term checks, and otherwise shows a premise that fails. Any term will do.
pub fn derivation_agrees(term: &Term) -> Verdict {
    let derivation = derive(term)?;
    let ty = typecheck(term).ok();
    prop_assert_eq!(derivation.holds(), ty.is_some());
    prop_assert_eq!(derivation.judgment().claim(), &Claim::Typing(term.clone(), ty));
    if derivation.holds() {
        prop_assert!(derivation.walk().all(|(_, step)| step.holds() && !step.rule().is_empty()), "{}", derivation);
    }
    Ok(())
}

/// Running, checking, tracing and deriving give one verdict and one type, unless a limit is hit. Any term will do.
pub fn modes_agree(term: &Term) -> Verdict {
    let text = term.to_string();
    let verdict = typecheck(&parse(&text)?).map(|ty| ty.to_string()).map_err(|error| error.class());
    for mode in [Mode::Run, Mode::Check, Mode::Trace, Mode::Derive] {
        let limits = Limits::new().with(Limit::Fuel, 5).with(Limit::PrintSize, 2_000);
        for report in session().with_limits(limits).run_all(&text, &Options::new().with_mode(mode)) {
            match report.error {
                Some(error) if error.limit().is_some() => {}
                Some(error) => prop_assert_eq!(&Err(error.class()), &verdict, "{:?}: {}", mode, error),
                None => prop_assert_eq!(&Ok(report.ty.unwrap_or_default()), &verdict, "{:?}", mode),
            }
        }
    }
    Ok(())
}

/// A term checks at its type as that is printed: under an ascription, and as an argument, whether or not the
/// function has other types. So does each closed subterm that has a `μ` in its type, where subtyping is no help.
pub fn checks_at_its_printed_type(term: &Term) -> Verdict {
    let has_rec = |ty: &Type| ty.fold(|part, below| matches!(part.form(), TypeForm::Rec(..)) || below.contains(&true));
    let mut parts = vec![(term.clone(), typecheck(term)?)];
    term.fold(|part, _| {
        let ty = part.is_closed().then(|| typecheck(part).ok()).flatten();
        parts.extend(ty.filter(has_rec).map(|ty| (part.clone(), ty)));
    });
    for (part, ty) in parts {
        let ty = parse_type(&Printer::new().print(&ty)?)?;
        // A type that selects a member which can no longer be found may be ascribed, but no parameter can have it.
        if subtype(&ty, &ty).is_err() {
            typecheck(&term::ascribe(part.clone(), ty))?;
            continue;
        }
        let overloaded = ty::and(ty::arrow(ty::bot(), ty::top()), ty::arrow(ty.clone(), ty::nat()));
        let calls = [ty::arrow(ty.clone(), ty::nat()), overloaded]
            .map(|function| term::abs("f", function, term::app(term::var(0), part.clone())));
        for used in calls.into_iter().chain([term::ascribe(part.clone(), ty)]) {
            prop_assert!(typecheck(&used).is_ok(), "refused: {}", used);
        }
    }
    Ok(())
}

/// `T <: T` by the rules for its parts: each side is wrapped so that Refl does not apply to the whole.
pub fn reflexivity(ty: &Type) -> Verdict {
    fn disguised(ty: &Type) -> Type {
        if let TypeForm::Rec(..) = ty.form() {
            return ty.clone();
        }
        let Ok(inner) = ty.map_children(|part: &Type, _| Ok::<_, std::convert::Infallible>(disguised(part)));
        ty::and(inner, ty::top())
    }
    prop_assert!(subtype(ty, ty)? && subtype(ty, &disguised(ty))? && subtype(&disguised(ty), ty)?, "for {}", ty);
    Ok(())
}
