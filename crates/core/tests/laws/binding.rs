//! Shifting and substitution obey their algebra (TAPL 6.2), and agree with substitution on names.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use tapl_core::Term;
use tapl_core::binding::Sort;

use crate::named::{Context, NAMES, Named, terms, types};

fn check<S: Strategy>(cases: S, law: impl Fn(S::Value) -> Result<(), TestCaseError>) {
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner.run(&cases, law).unwrap_or_else(|error| panic!("{error}"));
}

fn sorts() -> impl Strategy<Value = Sort> {
    prop_oneof![Just(Sort::Term), Just(Sort::Type)]
}

fn nameless(tree: &Named) -> Term {
    Context::standard().term(tree)
}

/// The standard context without the innermost `count` names of a sort.
fn outside(sort: Sort, count: usize) -> Context {
    Context(Context::standard().0.into_iter().filter(|name| name.0 != sort || name.1 >= count).collect())
}

/// A tree that makes sense in that context.
fn avoiding(tree: &Named, sort: Sort, count: usize) -> Named {
    tree.substitute(&(0..count).map(|number| ((sort, number), Named::Var((sort, NAMES - 1)))).collect::<Vec<_>>())
}

#[test]
fn shifting_is_reading_under_more_names() {
    check((terms(), sorts(), 0..=NAMES, 0..3_usize), |(t, sort, cutoff, by)| {
        let mut longer = Context::standard();
        longer.0.splice(2 * cutoff..2 * cutoff, (0..by).map(|i| (sort, 50 + i)));
        prop_assert_eq!(nameless(&t).shift_above(sort, cutoff, by), longer.term(&t));
        prop_assert_eq!(nameless(&t).shift(sort, by), nameless(&t).shift_above(sort, 0, by));
        Ok(())
    });
}

#[test]
fn unshifting_is_reading_under_fewer_names() {
    check((terms(), sorts()), |(t, sort)| {
        let expected = (!t.free(sort).contains(&0)).then(|| outside(sort, 1).term(&t));
        prop_assert_eq!(nameless(&t).unshift(sort), expected);
        Ok(())
    });
}

#[test]
fn free_variables_are_those_of_the_names() {
    check((terms(), sorts()), |(t, sort)| {
        prop_assert_eq!(nameless(&t).free_variables(sort), t.free(sort));
        prop_assert_eq!(nameless(&t).reach().of(sort), t.free(sort).last().map_or(0, |largest| largest + 1));
        Ok(())
    });
}

#[test]
fn substitution_agrees_with_names() {
    check((terms(), 0..NAMES, terms(), types()), |(t, j, s, ty)| {
        let by_name = |sort, image: &Named| nameless(&t.substitute(&[((sort, j), image.clone())]));
        prop_assert_eq!(nameless(&t).substitute(j, &nameless(&s)), by_name(Sort::Term, &s));
        prop_assert_eq!(nameless(&t).substitute(j, &Context::standard().ty(&ty)), by_name(Sort::Type, &ty));
        Ok(())
    });
}

#[test]
fn simultaneous_substitution_agrees_with_names() {
    check((terms(), prop::collection::btree_map(0..NAMES, terms(), 0..3)), |(t, images)| {
        let by_name: Vec<_> = images.iter().map(|(j, image)| ((Sort::Term, *j), image.clone())).collect();
        let found = nameless(&t).substitute_with(|j| images.get(&j).map(nameless));
        prop_assert_eq!(found, nameless(&t.substitute(&by_name)));
        Ok(())
    });
}

#[test]
fn instantiation_agrees_with_names() {
    check((terms(), prop::collection::vec(terms(), 0..NAMES), types()), |(t, arguments, ty)| {
        let context = outside(Sort::Term, arguments.len());
        let arguments: Vec<_> = arguments.iter().map(|s| avoiding(s, Sort::Term, arguments.len())).collect();
        let by_name: Vec<_> = (0..).map(|j| (Sort::Term, j)).zip(arguments.iter().rev().cloned()).collect();
        let arguments: Vec<_> = arguments.iter().map(|s| context.term(s)).collect();
        prop_assert_eq!(nameless(&t).instantiate_all(&arguments), context.term(&t.substitute(&by_name)));

        let (context, ty) = (outside(Sort::Type, 1), avoiding(&ty, Sort::Type, 1));
        let found = nameless(&t).instantiate(&context.ty(&ty));
        prop_assert_eq!(found, context.term(&t.substitute(&[((Sort::Type, 0), ty)])));
        Ok(())
    });
}

#[test]
fn shifts_add_up_and_commute() {
    check((terms(), sorts(), 0..NAMES, 0..3_usize, 0..3_usize), |(t, sort, c, m, n)| {
        let t = nameless(&t);
        prop_assert_eq!(t.shift_above(sort, c, m).shift_above(sort, c, n), t.shift_above(sort, c, m + n));
        prop_assert_eq!(t.shift_above(sort, c, m).shift(sort, n), t.shift(sort, n).shift_above(sort, c + n, m));
        prop_assert_eq!(t.shift(Sort::Term, m).shift(Sort::Type, n), t.shift(Sort::Type, n).shift(Sort::Term, m));
        prop_assert_eq!(t.shift(sort, 1).unshift(sort), Some(t));
        Ok(())
    });
}

#[test]
fn substitutions_obey_their_algebra() {
    check((terms(), terms(), terms(), 0..NAMES), |(t, s, r, j)| {
        let [t, s, r] = [&t, &s, &r].map(nameless);
        let up = |t: &Term| t.shift(Sort::Term, 1);
        prop_assert_eq!(up(&t).instantiate(&s), t.clone());
        prop_assert_eq!(Some(t.instantiate(&s)), t.substitute(0, &up(&s)).unshift(Sort::Term));
        prop_assert_eq!(up(&t.substitute(j, &s)), up(&t).substitute(j + 1, &up(&s)));
        let later = t.substitute(j + 1, &up(&r)).instantiate(&s.substitute(j, &r));
        prop_assert_eq!(t.instantiate(&s).substitute(j, &r), later);
        Ok(())
    });
}

#[test]
fn what_does_not_change_is_shared() {
    check((terms(), terms(), 0..NAMES), |(named, s, j)| {
        let (t, s) = (nameless(&named), nameless(&s));
        prop_assert!(named.free(Sort::Term).contains(&j) || t.substitute(j, &s).address() == t.address());
        prop_assert_eq!(t.shift_above(Sort::Term, NAMES, 1).address(), t.address());
        let copies = Term::abs("x", None, Term::app(Term::var(1), Term::var(1))).instantiate(&s);
        let copies: Vec<(Term, _)> = copies.children::<tapl_core::TermForm>()[0].0.children();
        prop_assert_eq!(copies[0].0.address(), copies[1].0.address());
        Ok(())
    });
}
