//! Conversion in the calculus of constructions: where sharing does the work, where the machine does, and where none is needed.

use criterion::Criterion;

const CHURCH: &str = "Nat = Pi R:*. (R -> R) -> R -> R;
    two : Nat = λ(R:*) (s:R -> R) (z:R). s (s z);
    three : Nat = λ(R:*) (s:R -> R) (z:R). s (s (s z));
    times : Nat -> Nat -> Nat = λ(m n:Nat) (R:*) (s:R -> R). m R (n R s);
    power : Nat -> Nat -> Nat = λ(m n:Nat) (R:*). n (R -> R) (m R);
    six = times two three;
    A : *; leaf : A; fork : A -> A -> A;
    full = λn:Nat. n A (λt:A. fork t t) leaf;";

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut session = tapl::dependent::session();
    assert!(session.run(CHURCH).iter().all(|report| report.error.is_none()));
    for (name, left, right) in [
        ("folded", "power six (power six six)", "power (times three two) (power six six)"),
        ("shared", "full (power six three)", "full (times (power two three) (power three three))"),
        ("machine", "times six (power six six)", "times (power six six) (times three two)"),
    ] {
        let (left, right) = (session.parse(left).expect(name), session.parse(right).expect(name));
        assert!(session.equivalent(&left, &right).expect(name));
        criterion.bench_function(&format!("conversion/{name}"), |bencher| {
            bencher.iter(|| session.equivalent(&left, &right))
        });
    }

    let term = session.parse("power six three").expect("a numeral");
    let checked = session.check(&term).expect("a numeral");
    assert_eq!(checked.eval().expect("a numeral"), checked.steps().finish().expect("a numeral"));
    criterion.bench_function("step/coc", |bencher| bencher.iter(|| checked.steps().finish()));
    criterion.bench_function("eval/coc", |bencher| bencher.iter(|| checked.eval()));

    for (system, text) in [
        (tapl::dependent::Pts::COC, include_str!("../crates/tapl/examples/coc/equality.f")),
        (tapl::dependent::Pts::LF, include_str!("../crates/tapl/examples/lf/vectors.f")),
    ] {
        let failures = || system.session().run(text).iter().filter(|report| report.error.is_some()).count();
        assert_eq!(failures(), text.matches("//! ").count());
        let name = if system == tapl::dependent::Pts::LF { "check/lf" } else { "check/coc" };
        criterion.bench_function(name, |bencher| bencher.iter(failures));
    }
}
