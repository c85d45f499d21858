//! The laws of Featherweight Java (TAPL 19.5). Each fails on a program that does not check.

use proptest::{prop_assert, prop_assert_eq};
use tapl_fj::binding::Sort;
use tapl_fj::term::{cast, field, invoke, new};
use tapl_fj::{Checked, ClassTable, ErrorClass, Name, Program, Term, TermForm, Variable, is_value};

use crate::runner::{Verdict, each, named};

/// A run is followed for so many steps.
const MOST_STEPS: usize = 200;

/// How deep an object is built, to have one of a class.
const DEEPEST: usize = 6;

/// Every law here.
///
/// # Errors
/// Names the first law that fails.
pub fn all(program: &Program) -> Verdict {
    let laws = named![progress, preservation, uses, determinism, eval_agrees, inheritance, subtyping, weakening];
    each(program, &laws).and_then(|()| each(program, &named![substitution, print_then_parse]))
}

/// Each term that is reached is a value, or takes a step, or has as its next redex a cast that fails.
///
/// # Errors
/// If the law does not hold.
pub fn progress(program: &Program) -> Verdict {
    makes_progress(&tapl_fj::check(program)?)
}

fn makes_progress(checked: &Checked) -> Verdict {
    for term in reached(checked) {
        let fails = match redexes(&term).first().map(Term::form) {
            Some(TermForm::Cast(d, object)) => {
                !ancestors(checked.session().table(), &checked.session().typecheck(object)?).contains(d)
            }
            _ => false,
        };
        match checked.session().step(&term) {
            Ok(step) => prop_assert!(!fails && step.is_none() == is_value(&term), "at {term}"),
            Err(error) => prop_assert!(fails && error.class() == ErrorClass::Runtime, "at {term}: {error}"),
        }
    }
    Ok(())
}

/// If `t : C` and `t → t'`, then `t' : C'` for some `C' <: C`. A cast in `t'` may have become stupid.
///
/// # Errors
/// If the law does not hold.
pub fn preservation(program: &Program) -> Verdict {
    keeps_its_type(&tapl_fj::check(program)?)
}

fn keeps_its_type(checked: &Checked) -> Verdict {
    let (session, mut before) = (checked.session(), checked.ty().clone());
    for term in reached(checked) {
        let after = session.typecheck(&term)?;
        prop_assert!(session.table().subtype(&after, &before)?, "{before} became {after} at {term}");
        before = after;
    }
    Ok(())
}

/// The program's value, and an object of each class, can be used as each of its superclasses allows:
/// to select any field or call any method breaks neither [`progress`] nor [`preservation`].
///
/// # Errors
/// If the law does not hold.
pub fn uses(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    let (session, table) = (checked.session(), checked.session().table());
    let result = checked.steps().finish().ok().map(|outcome| (outcome.term().clone(), checked.ty().clone()));
    let objects = classes(program).filter_map(|c| Some((least(table, &c, DEEPEST)?, c)));
    for (object, c) in result.into_iter().chain(objects) {
        for d in ancestors(table, &c).iter().filter_map(|d| table.get(d)) {
            let receiver = || cast(d.name().clone(), object.clone());
            let calls = d.methods().filter_map(|method| {
                let arguments = method.parameters().iter().map(|x| least(table, x.ty(), DEEPEST));
                Some(invoke(receiver(), method.name().clone(), arguments.collect::<Option<Vec<_>>>()?))
            });
            for term in d.fields().iter().map(|f| field(receiver(), f.name().clone())).chain(calls) {
                let used = session.check(&term)?;
                makes_progress(&used).and_then(|()| keeps_its_type(&used))?;
            }
        }
    }
    Ok(())
}

/// The smallest object of a class, unless it is deeper than this.
fn least(table: &ClassTable, class: &Name, depth: usize) -> Option<Term> {
    let fields = table.fields(class).ok()?.map(|f| least(table, f.ty(), depth.checked_sub(1)?));
    Some(new(class.clone(), fields.collect::<Option<Vec<_>>>()?))
}

/// A term splits into an evaluation context and a redex in one way at most, and `step` takes that redex.
///
/// # Errors
/// If the law does not hold.
pub fn determinism(program: &Program) -> Verdict {
    for step in tapl_fj::steps(program)?.take(MOST_STEPS).flatten() {
        prop_assert_eq!(redexes(step.before()), [step.redex()]);
    }
    Ok(())
}

/// The body of a method keeps its type when a variable is added anywhere in its context.
///
/// # Errors
/// If the law does not hold.
pub fn weakening(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    for (scope, body) in bodies(program) {
        let ty = checked.session().typecheck_under(&scope, body)?;
        for position in 0..=scope.len() {
            let mut wider = scope.clone();
            wider.insert(position, Variable::new(checked.ty().clone(), "unused"));
            let shifted = body.shift_above(Sort::Term, scope.len() - position, 1);
            prop_assert_eq!(&checked.session().typecheck_under(&wider, &shifted)?, &ty);
        }
    }
    Ok(())
}

/// If `Γ, x : B ⊢ t : D` and `Γ ⊢ s : A` with `A <: B`, then `Γ ⊢ [x ↦ s]t : C` for some `C <: D`.
/// Here `t` is the body of a method, and `s` has in turn each class that fits.
///
/// # Errors
/// If the law does not hold.
pub fn substitution(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    let (session, table) = (checked.session(), checked.session().table());
    for (scope, t) in bodies(program) {
        let d = session.typecheck_under(&scope, t)?;
        for (index, x) in scope.iter().rev().enumerate() {
            for a in classes(program).filter(|a| ancestors(table, a).contains(x.ty())) {
                let c = session.typecheck_under(&scope, &t.substitute(index, &cast(a.clone(), t.clone())))?;
                prop_assert!(table.subtype(&c, &d)?, "{d} became {c} in {t}, with a {a} for {x}");
            }
        }
    }
    Ok(())
}

/// Subtyping is the closure of `extends` and a partial order, and a join is the least upper bound.
///
/// # Errors
/// If the law does not hold.
pub fn subtyping(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    let table = checked.session().table();
    for (c, d) in classes(program).flat_map(|c| classes(program).map(move |d| (c.clone(), d))) {
        let (below, join) = (table.subtype(&c, &d)?, table.join(&c, &d)?);
        prop_assert_eq!(below, ancestors(table, &c).contains(&d), "{} <: {}", c, d);
        prop_assert_eq!(below && table.subtype(&d, &c)?, c == d, "{} and {}", c, d);
        for e in classes(program) {
            let (above_c, above_d) = (table.subtype(&c, &e)?, table.subtype(&d, &e)?);
            prop_assert!(!(below && above_d) || above_c, "{c} <: {d} <: {e}");
            prop_assert_eq!(table.subtype(&join, &e)?, above_c && above_d, "the join of {} and {}", c, d);
        }
    }
    Ok(())
}

/// If `C <: D`, then `fields(C)` starts with `fields(D)`, and `mtype(m, C) = mtype(m, D)` for each method of `D`.
///
/// # Errors
/// If the law does not hold.
pub fn inheritance(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    let table = checked.session().table();
    let mtype = |m: &str, class: &str| table.mtype(m, class).map(|(ds, c)| (ds.collect::<Vec<_>>(), c));
    for c in classes(program) {
        for d in ancestors(table, &c).iter().filter_map(|d| table.get(d)) {
            let inherited = table.fields(d.name())?;
            prop_assert!(table.fields(&c)?.take(inherited.len()).eq(inherited), "the fields of {c}");
            for m in d.methods().map(|method| method.name()) {
                prop_assert_eq!(mtype(m, &c)?, mtype(m, d.name())?, "{} in {} and in {}", m, c, d.name());
            }
        }
    }
    Ok(())
}

/// `eval` ends on the value that the steps end on, or with the same error.
///
/// # Errors
/// If the law does not hold.
pub fn eval_agrees(program: &Program) -> Verdict {
    let checked = tapl_fj::check(program)?;
    let (by_steps, by_eval) = (checked.steps().finish(), checked.eval());
    if by_steps.as_ref().is_err_and(|error| error.class() == ErrorClass::Limit) {
        return Ok(());
    }
    let [by_steps, by_eval] =
        [by_steps, by_eval].map(|end| end.map(|outcome| outcome.term().clone()).map_err(|error| error.to_string()));
    prop_assert_eq!(by_steps, by_eval);
    Ok(())
}

/// Printing a program and then parsing it gives the same program.
///
/// # Errors
/// If the law does not hold.
pub fn print_then_parse(program: &Program) -> Verdict {
    tapl_fj::check(program)?;
    prop_assert_eq!(&tapl_fj::parse(&program.to_string())?, program);
    Ok(())
}

/// The first term, and each that a step leads to.
fn reached(checked: &Checked) -> impl Iterator<Item = Term> {
    let later = checked.steps().take(MOST_STEPS).flatten().map(|step| step.after().clone());
    std::iter::once(checked.term().clone()).chain(later)
}

/// Each `r` such that the term is `E[r]`, by the grammar `E ::= [] | E.f | E.m(t̄) | v.m(v̄, E, t̄) | new C(v̄, E, t̄) | (C) E`.
fn redexes(term: &Term) -> Vec<Term> {
    term.fold(|term, below: Vec<(bool, Vec<Term>)>| {
        let values = below.iter().take_while(|(is_value, _)| *is_value).count();
        let (is_ready, is_new) = (values == below.len(), matches!(term.form(), TermForm::New(..)));
        let inside = below.into_iter().take(values + 1).flat_map(|(_, redexes)| redexes);
        (is_ready && is_new, inside.chain((is_ready && !is_new).then(|| term.clone())).collect())
    })
    .1
}

fn classes(program: &Program) -> impl Iterator<Item = Name> {
    program.classes().iter().map(|class| class.name().clone()).chain(["Object".into()])
}

/// A class and its superclasses, from the declarations alone.
fn ancestors(table: &ClassTable, class: &Name) -> Vec<Name> {
    std::iter::successors(Some(class), |class| Some(table.get(class)?.superclass())).cloned().collect()
}

/// The body of each method, with its context.
fn bodies(program: &Program) -> impl Iterator<Item = (Vec<Variable>, &Term)> {
    program.classes().iter().flat_map(|class| {
        let this = [Variable::new(class.name().clone(), "this")];
        class.methods().map(move |method| ([&this, method.parameters()].concat(), method.body()))
    })
}
