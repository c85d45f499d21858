//! Parsing, printing, shifting and substitution, and the whole path for a small term.

use std::hint::black_box;

use criterion::Criterion;
use tapl::Term;
use tapl::binding::Sort;

pub(crate) fn bench(criterion: &mut Criterion) {
    let one_line = || {
        let term = tapl::system_f::parse(black_box("(λX. λf:X -> X. λx:X. f (f x)) [Nat] (λn:Nat. succ n) 1"))?;
        Ok::<_, tapl::Error>((tapl::system_f::typecheck(&term)?, tapl::system_f::eval(&term)?))
    };
    assert_eq!(one_line().expect("one line").1.to_string(), "3");
    criterion.bench_function("small/parse-typecheck-eval", |bencher| bencher.iter(one_line));

    let text = "let pair = (lambda p:{left:Nat, right:Bool}. if p.right then {succ p.left, unit} else {0, unit}) in\n";
    let text = text.repeat(1000) + "0";
    let term = tapl::stlc::parse(&text).expect("1,000 lines");
    criterion.bench_function("parse/1000-lines", |bencher| bencher.iter(|| tapl::stlc::parse(&text)));
    criterion.bench_function("print/1000-lines", |bencher| bencher.iter(|| term.to_string()));

    // 1,000 binders, with the outer variable used under each.
    let open =
        (0..1000).rev().fold(Term::unit(), |rest, depth| Term::abs("x", None, Term::app(Term::var(depth + 1), rest)));
    let closed = open.instantiate(&Term::unit());
    assert!(closed.is_closed() && !open.is_closed());
    criterion.bench_function("binding/shift-open", |bencher| bencher.iter(|| open.shift(Sort::Term, 1)));
    criterion.bench_function("binding/shift-closed", |bencher| bencher.iter(|| closed.shift(Sort::Term, 1)));
    criterion.bench_function("binding/substitute", |bencher| bencher.iter(|| open.instantiate(&closed)));
}
