//! For each system, one program: checked, run by `step`, and run by `eval`.

use std::fmt::Display;

use criterion::Criterion;
use tapl::{Session, System};

/// `repeat n f x` applies `f` to `x`, `n` times. `T` stands for the type of `x`.
const REPEAT: &str = "fix (λrepeat:Nat -> (T -> T) -> T -> T. λn:Nat. λf:T -> T. λx:T.
  if iszero n then x else repeat (pred n) f (f x)) 2000";

/// A term that uses what the system adds. Each gives 2000.
fn program(system: &str) -> String {
    let repeat =
        |ty: &str, step: &str, start: &str| format!("({} ({step}) ({start}))", REPEAT.replace('T', &format!("({ty})")));
    match system {
        "arith" | "tyarith" => format!("{}2500{}", "pred (if iszero 0 then ".repeat(500), " else 0)".repeat(500)),
        "untyped" => "let fix = λf. (λx. f (λy. x x y)) (λx. f (λy. x x y)) in
            (fix (λrepeat n x. if iszero n then x else repeat (pred n) {count = succ x.count}) 2000 {count = 0}).count"
            .into(),
        "stlc" => format!("let r = ref 0 in ({}; !r)", repeat("Unit", "λ_:Unit. r := succ (!r)", "unit")),
        "sub" => repeat("{n:Nat}", "λp:{n:Nat}. try raise (succ p.n) with m ==> {n=m, seen=true}", "{n=0}") + ".n",
        "exceptions" => repeat("Nat", "λn:Nat. try raise n with λm:Nat. succ m", "0"),
        "intersection" => {
            repeat("{n:Nat} /\\ {m:Top}", "λp:{n:Nat} \\/ {n:Bot}. {n=succ p.n, m=p}", "{n=0, m=0}") + ".n"
        }
        "isorec" | "isorec-sub" | "equirec" | "equirec-sub" => {
            let (fold, unfold) = if system.starts_with("iso") { ("fold [S]", "unfold [S]") } else { ("", "") };
            let from = format!("fix (λfrom:Nat -> S. λn:Nat. {fold} {{n, λ_:Unit. from (succ n)}}) 0");
            let last = repeat("S", &format!("λs:S. ({unfold} s).2 unit"), &from);
            format!("({unfold} {last}).1").replace('S', "(Rec X. {Nat, Unit -> X})")
        }
        "recon" => "letrec upto = λn. if iszero n then nil else cons n (upto (pred n)) in
            letrec length = λl. λn. if isnil l then n else length (tail l) (succ n) in length (upto 2000) 0"
            .into(),
        "system-f" => {
            repeat("Nat", "λn:Nat. let {X,p} = {*Nat, {n, λm:Nat. succ m}} as ∃X. {X, X -> Nat} in p.2 p.1", "0")
        }
        "fsub" | "fsub-full" => {
            repeat("Nat", "λn:Nat. (λX<:{a:Nat}. λx:X. succ x.a) [{a:Nat, b:Unit}] {a=n, b=unit}", "0")
        }
        "gradual" => repeat("Nat -> Nat", "λf. f as ? -> Nat", "λn. succ n") + " 1999",
        "lambda-omega" => repeat("(λX. {X, X}) Nat", "λp:{Nat, Nat}. {succ p.1, p.1}", "{0, 0}") + ".1",
        "fomega" => repeat("Nat", "λn:Nat. (λF::*=>*. λget:F Nat -> Nat. get) [λX. {X}] (λp:{Nat}. succ p.1) {n}", "0"),
        "fomega-sub" => repeat("{#n:Nat}", "(λR<:{#n:Nat}. λr:R. r <- n = succ r.n) [{#n:Nat}]", "{#n=0}") + ".n",
        "linear" => {
            let times = |n: usize| format!("λf:L -> L. λx:L. {}x{}", "f (".repeat(n), ")".repeat(n));
            let step = "λp:L. split p as n, b in lin {succ n, if b then lin false else lin true}";
            let last = format!("({}) (({}) ({step})) (lin {{0, lin true}})", times(40), times(50));
            format!("split {last} as n, b in if b then n else 0").replace('L', "lin {Nat, lin Bool}")
        }
        "stlc+control" => repeat("Nat", "λn:Nat. letcc[Nat] k in pred (throw[Nat] succ n to k)", "0"),
        _ => repeat("[n:Nat]", "λo:[n:Nat]. let next = succ o.n in o.n := next", "[n = 0]") + ".n",
    }
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let systems = System::all().iter().filter_map(|system| Some((system.name(), system.calculus()?)));
    for (name, calculus) in systems.chain([("stlc+control", tapl::control::CALCULUS)]) {
        let session = Session::new(calculus);
        let term = session.parse(&program(name)).expect(name);
        let checked = session.check(&term).expect(name);
        let ways = (|| session.check(&term), || checked.steps().finish(), || checked.eval());
        compare(criterion, name, "2000", ways);
    }

    let source = format!("let repeat = {REPEAT} in head (repeat (λl. cons (succ (head l)) l) (cons 0 nil))");
    let term = tapl::bidirectional::parse(&source.replace('T', "List Nat")).expect("bidirectional");
    let checked = tapl::bidirectional::check(&term).expect("bidirectional");
    let ways = (|| tapl::bidirectional::check(&term), || checked.steps().finish(), || checked.eval());
    compare(criterion, "bidirectional", "2000", ways);

    let program = tapl::fj::parse(include_str!("programs/doubling.fj")).expect("fj");
    let checked = tapl::fj::check(&program).expect("fj");
    compare(
        criterion,
        "fj",
        "new Even()",
        (|| tapl::fj::check(&program), || checked.steps().finish(), || checked.eval()),
    );

    let term = tapl::dot::parse(include_str!("programs/twice.f")).expect("dot");
    let checked = tapl::dot::check(&term).expect("dot");
    compare(criterion, "dot", "7", (|| tapl::dot::check(&term), || checked.steps().finish(), || checked.eval()));
}

fn compare<C, O: Display>(
    criterion: &mut Criterion,
    system: &str,
    answer: &str,
    (check, step, eval): (impl Fn() -> C, impl Fn() -> tapl::Result<O>, impl Fn() -> tapl::Result<O>),
) {
    assert_eq!([step(), eval()].map(|outcome| outcome.expect(system).to_string()), [answer; 2], "{system}");
    criterion.bench_function(&format!("check/{system}"), |bencher| bencher.iter(&check));
    criterion.bench_function(&format!("step/{system}"), |bencher| bencher.iter(&step));
    criterion.bench_function(&format!("eval/{system}"), |bencher| bencher.iter(&eval));
}
