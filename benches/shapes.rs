//! Programs of the kinds that other programs write, each at a size and at ten times that size.
//! The second should take about ten times as long.

use std::path::Path;

use criterion::Criterion;
use tapl::{Mode, Options, Report, Runner, Source};

fn nest(opening: &str, middle: &str, closing: &str, n: usize) -> String {
    [&opening.repeat(n), middle, &closing.repeat(n)].concat()
}

fn each(n: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..n).map(item).collect::<Vec<_>>().join(separator)
}

/// A name, a system, and the program of each size. Its last command gives `7` or `true`.
type Shape = (&'static str, &'static str, fn(usize) -> String);

const SHAPES: &[Shape] = &[
    ("object-methods", "objects", |n| {
        let methods = each(n, ", ", |i| format!("m{i} = sigma(s:T) s.m{}", i + 1));
        format!("T = [{}]; [{methods}, m{n} = 7].m0", each(n + 1, ", ", |i| format!("m{i}:Nat")))
    }),
    ("object-updates", "objects", |n| nest("(", "[a = 0]", ".a := 7)", n) + ".a"),
    ("dot-members", "dot", |n| format!("(new {{ {} }}).m7", each(n, "; ", |i| format!("type A{i} = Nat; m{i} = {i}")))),
    ("dot-paths", "dot", |n| {
        format!(
            "p0 = new {{ type A = Nat }}; {} (7 : p{n}.A); 7",
            each(n, "", |i| format!("p{} = new {{ type A = p{i}.A }};", i + 1))
        )
    }),
    ("intersection-of-records", "intersection", |n| {
        format!(
            ":sub {} <: {{{}}}",
            each(n, " /\\ ", |i| format!("{{a{i}:Nat}}")),
            each(n, ", ", |i| format!("a{i}:Nat"))
        )
    }),
    ("reversed-union", "intersection", |n| {
        format!(":sub {} <: {}", each(n, " \\/ ", |i| format!("A{i}")), each(n, " \\/ ", |i| format!("A{}", n - 1 - i)))
    }),
    ("wide-pattern", "stlc", |n| {
        format!("let {{{}}} = {{{}}} in x7", each(n, ", ", |i| format!("x{i}")), each(n, ", ", |i| i.to_string()))
    }),
    ("deep-pattern", "stlc", |n| format!("let {} = {} in x", nest("{", "x", "}", n), nest("{", "7", "}", n))),
    ("wide-variant", "sub", |n| {
        let arms = each(n, " | ", |i| format!("<l{i}=x> ==> x"));
        format!("case <l7=7> as <{}> of {arms}", each(n, ", ", |i| format!("l{i}:Nat")))
    }),
    ("deep-join", "sub", |n| format!(":join {}, {}; 7", nest("{a:", "Nat", "}", n), nest("{a:", "Bool", "}", n))),
    ("twin-types", "stlc", |n| {
        let ty = format!("{{{}}}", each(n, ", ", |i| format!("a{i}:Nat")));
        format!("f = λr:{ty}. r; g = λr:{ty}. r; h = λx:{ty}. {}; 7", nest("f (g (", "x", "))", n))
    }),
    ("mutual-recursion", "stlc", |n| {
        let ty = each(n + 1, ", ", |i| format!("f{i}:Nat -> Nat"));
        let functions = each(n, ", ", |i| format!("f{i} = λx:Nat. r.f{} x", i + 1));
        format!("(fix (λr:{{{ty}}}. {{{functions}, f{n} = λx:Nat. x}})).f0 7")
    }),
    ("growing-list", "stlc", |n| format!("l = nil[Nat]; {} head[Nat] l", "l = cons[Nat] 7 l;".repeat(n))),
    ("growing-type", "recon", |n| format!("box = λx. {{x}}; boxes = λy. {}; 7", nest("box (", "y", ")", n))),
    ("unpackings", "fsub", |n| format!("p = {{*Nat, 7}} as {{Some X<:Nat, X}}; {} x", "let {X,x} = p in ".repeat(n))),
    ("linear-variables", "linear", |n| {
        format!("{} ({} 7)", each(n, "", |i| format!("let x{i} = lin unit in ")), each(n, "", |i| format!("x{i}; ")))
    }),
    ("linear-branches", "linear", |n| {
        let branches = each(n, "", |i| format!("if false then (x{i}; succ y) else "));
        format!("{} let y = lin 6 in {branches} succ y", each(n, "", |i| format!("let x{i} = aff unit in ")))
    }),
    ("linear-closures", "linear", |n| {
        format!(
            ":type {} ({} 0); 7",
            each(n, "", |i| format!("lin λx{i}:lin Unit. ")),
            each(n, "", |i| format!("x{i}; "))
        )
    }),
    ("deep-captures", "stlc+control", |n| {
        format!(
            "letrec f:Nat -> Nat = λn:Nat. if iszero n then 7 else pred (letcc[Nat] k in throw[Nat] succ (f (pred n)) to k) in f {n}"
        )
    }),
    ("printed-binders", "untyped", |n| nest("λx. ", "x; 7", "", n)),
    ("imports", "stlc", |n| each(n, "", |i| format!("import \"part{i}.f\";")) + "part"),
];

fn run(system: &str, mode: Mode, source: &Source) -> Vec<Report> {
    let runner = Runner::new(system.parse().expect(system)).with_options(Options::new().with_mode(mode));
    runner.with_loader(|_: &Path| Ok(b"part = 7;".to_vec())).run(source).into_iter().map(|(_, report)| report).collect()
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut measure = |name: &str, system, mode, program: &dyn Fn(usize) -> String, is_right: fn(&Report) -> bool| {
        for size in [1000, 10_000] {
            criterion.bench_function(&format!("shape/{name}/{size}"), |bencher| {
                let source = Source::new("shape.f", program(size));
                bencher.iter(|| {
                    let reports = run(system, mode, &source);
                    assert!(
                        reports.iter().all(|report| report.error.is_none()) && reports.last().is_some_and(is_right),
                        "{name}"
                    );
                });
            });
        }
    };
    for (name, system, program) in SHAPES {
        measure(name, system, Mode::Run, program, |last| matches!(last.value.as_deref(), Some("7" | "true")));
    }
    let wide = |n| format!("{{{}}}", each(n, ", ", |i| format!("a{i} = (λx:Nat. x) {i}")));
    measure("derivation", "sub", Mode::Derive, &wide, |last| last.derivations[0].holds());
}
