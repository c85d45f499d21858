//! The strategies of `untyped`, and normal forms beside the `lambda_calculus` crate.

use criterion::{BatchSize, Criterion};
use lambda_calculus as peer;
use tapl::{Strategy, Term, TermForm};

const NUMERALS: &str = "let two = λs z. s (s z) in let three = λs z. s (s (s z)) in let times = λm n s. m (n s) in
    let one = λs z. s z in let next = λn s z. s (n s z) in
    let factorial = λn. n (λp. p (λk r f. f (next k) (times k r))) (λf. f one one) (λk r. r) in";

/// The same pure term in the other crate, whose indices start at 1.
fn to_peer(term: &Term) -> peer::Term {
    match term.form() {
        TermForm::Var(index) => peer::Var(index + 1),
        TermForm::Abs(_, _, body) => peer::abs(to_peer(body)),
        TermForm::App(function, argument) => peer::app(to_peer(function), to_peer(argument)),
        TermForm::Let(_, bound, body) => peer::app(peer::abs(to_peer(body)), to_peer(bound)),
        _ => panic!("`{term}` is not pure"),
    }
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let parse = |body: &str| tapl::untyped::parse(&format!("{NUMERALS} {body}")).expect(body);
    let count = parse("factorial (times two three) (λn. succ n) 0");
    for strategy in Strategy::all() {
        let checked = tapl::untyped::with_strategy(*strategy).check(&count).expect("factorial");
        assert_eq!(checked.eval().expect("factorial").to_string(), "720");
        criterion.bench_function(&format!("strategy/{}", strategy.name()), |bencher| bencher.iter(|| checked.eval()));
    }

    for (name, body) in [("factorial-6", "factorial (times two three)"), ("power-3-6", "times two three three")] {
        let term = parse(body);
        let theirs = to_peer(&term);
        let normalize = |term| peer::beta(term, peer::NOR, 0);
        assert!(to_peer(&tapl::untyped::normalize(&term).expect(name)) == normalize(theirs.clone()));
        criterion.bench_function(&format!("normalize/{name}/tapl"), |bencher| {
            bencher.iter(|| tapl::untyped::normalize(&term))
        });
        criterion.bench_function(&format!("normalize/{name}/lambda_calculus"), |bencher| {
            bencher.iter_batched(|| theirs.clone(), normalize, BatchSize::SmallInput);
        });
    }
}
