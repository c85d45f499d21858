//! What is read, what reads back, and what is said of text that was meant otherwise.

use std::ops::ControlFlow;

use tapl::{Event, Limit, Limits, Monitor, Report, Runner, Source, Strategy, System};

fn run_with(mut runner: Runner, text: &str) -> Vec<Report> {
    let mut reports = Vec::new();
    let _ = runner.stream(&Source::new("test.f", text), |_, event| {
        if let Event::Report(report) = event {
            reports.push(report);
        }
        ControlFlow::<()>::Continue(())
    });
    reports
}

fn system(name: &str) -> System {
    name.parse().unwrap()
}

fn last(name: &str, text: &str) -> Report {
    run_with(Runner::new(system(name)), text).pop().unwrap()
}

/// The value, the type or the error of the last command.
fn answer(name: &str, text: &str) -> String {
    let report = last(name, text);
    report.error.map(|error| error.to_string()).or(report.value).or(report.ty).unwrap()
}

fn remarks(report: &Report) -> String {
    let warnings = report.warnings.iter().map(ToString::to_string);
    report.error.iter().map(ToString::to_string).chain(warnings).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_keyword_with_too_few_operands_is_a_function() {
    for (system, text, expected) in [
        ("untyped", "(λf x. f (f x)) pred 5", "3"),
        ("untyped", "succ", "lambda x. succ x"),
        ("untyped", "succ = 1; (λf. f succ) %succ", "2"),
        ("stlc", ":type {iszero, timesfloat 2.0}", "{Nat -> Bool, Float -> Float}"),
        ("stlc", ":type {head[Nat], tail[Nat]}", "{List Nat -> Nat, List Nat -> List Nat}"),
        ("stlc", "(λf:Nat->List Nat->List Nat. f 1 nil[Nat]) cons[Nat]", "cons[Nat] 1 (nil[Nat])"),
        ("stlc", "r = ref 0; push = cons[Unit] (r := succ (!r)); push nil[Unit]; push nil[Unit]; !r", "1"),
        ("system-f", ":type λX. λx:X. cons [X] x", "All X. X -> List X -> List X"),
        ("sub", ":type {raise, cast[Nat]}", "{Nat -> Bot, Top -> Nat}"),
        ("recon", ":type {ref, fix, inl}", "{A -> Ref A, (B -> B) -> B, C -> C + D}"),
        ("recon", "let empty = isnil in {empty (cons 1 nil), empty (cons true nil)}", "{false, false}"),
    ] {
        assert_eq!(answer(system, text), expected, "{text}");
    }
}

#[test]
fn letrec_binds_several_functions() {
    let turns = |ty: &str, parameter: &str| {
        format!(
            "letrec ping{ty} = λn{parameter}. if iszero n then 10 else fold (pred n)
             and fold{ty} = λn{parameter}. let m = n in if iszero m then 20 else ping (pred m) in {{ping 3, fold 3}}"
        )
    };
    assert_eq!(answer("stlc", &turns(":Nat->Nat", ":Nat")), "{20, 10}");
    assert_eq!(answer("recon", &turns("", "")), "{20, 10}");
    for (system, text, expected) in [
        ("recon", "letrec f = λx. g x and g = λx. x and h:Nat->Nat = λn. n in {f 1, f true, h 2}", "{1, true, 2}"),
        ("recon", "g = 0; (λk. letrec f = λx. letrec a = λy. b y and b = λy. g y in a x and g = λx. k in f 0) 7", "7"),
        ("recon", "letrec f = λx. {in=g x, let=0}.in and g = λx. (unit; x) in f 4", "4"),
        ("recon", "letrec f = λx. let {a} = {x} in {let=g}.let {a} and g = λx. x in f 4", "{4}"),
        ("recon", "and = λa. λb. if a then b else a; letrec f = λx. (λg. g x) (and x) in f true", "true"),
        ("recon", "letrec and = λx. x and f = λx. (λg. g x) and in f 1", "1"),
        ("recon", "letrec f = λx. x and f = λx. x in f", "this `letrec` binds `f` twice"),
        ("recon", ":type λp:{_, _}. p.2", "{A, B} -> B"),
    ] {
        assert_eq!(answer(system, text), expected, "{text}");
    }
}

#[test]
fn typeset_primes_and_set_signs_are_read() {
    assert_eq!(answer("untyped", "(λa′ a″ a‴. {a', a'', a’’’}) 1 2 3"), "{1, 2, 3}");
    assert_eq!(answer("intersection", ":type inert[A ∩ B ∪ C]"), "A /\\ B \\/ C");
}

#[test]
fn awkward_names_read_back() {
    for (system, before, text) in [
        ("system-f", "", "lambda r:{Some:Nat, All:{Some X, X}}. r.Some"),
        ("objects", "F :: * => *;", "lambda o:F [Up:Nat]. lambda p:F [Up+:Nat]. lambda q:F [Up-:Nat]. o"),
        ("sub", "with = 0;", "lambda _:Top. try succ (with) with with"),
        ("sub", "with = 0;", "lambda _:Top. try try (with) with (with) with 1"),
    ] {
        assert_eq!(answer(system, &format!("{before} {text}")), text);
    }
}

#[test]
fn two_variables_never_print_alike() {
    assert_eq!(answer("stlc", "T; a:T; T; b:T; T; c:T; T; d:T; :type {a, b, c, d}"), "{T', T'', T'3, T}");
    assert_eq!(answer("stlc", "T; a:T; T'; b:T'; T; :type {a, b}"), "{T'1, T'}");
    assert_eq!(answer("stlc", "T; a:T; T; :type {a, inert[T']}"), "{T'1, T'}");
    assert_eq!(answer("untyped", "v/; a = λ_. v; v/; b = λ_. v; v/; {a, b}"), "{lambda _. v', lambda _. v''}");
    for (text, expected, found) in [
        ("T; a:T; T; f:T->T; T; f a", "T''", "T'"),
        ("T; a:T; λT. λf:T->T. f a", "T", "T'"),
        ("a:T; λT. λf:T->T. f a", "T", "%T"),
        ("T = Nat; a:T; λT. λf:T->T. f a", "T", "Nat"),
    ] {
        let error = last("system-f", text).error.unwrap();
        assert_eq!([error.expected().unwrap().to_string(), error.found().unwrap().to_string()], [expected, found]);
    }
}

#[test]
fn a_message_names_the_cause() {
    for (system, text, cause) in [
        ("untyped", "(λa. a) b", "`b` is a free variable, which is no value; `--strategy normal` goes on"),
        ("untyped", "b/; {1, let a = b in a}", "`b` is a free variable, which is no value; `--strategy normal`"),
        ("stlc", "same = λn:Nat. n\nsame 3", "`;` seems to be missing before `same 3`"),
        ("stlc", "  succ 1 // one\r\n  succ 2", "`;` seems to be missing before `succ 2`"),
        ("stlc", "  a = 1\n  b = 2", "`;` seems to be missing here"),
        ("untyped", "f = λa. a;\nf f\n(f f)", "`;` seems to be missing before `(f f)`"),
        ("stlc", "Twice = λf:Nat->Nat. f", "a capital makes `Twice` a type"),
        ("system-f", "Pair = {1, 2}", "a capital makes `Pair` a type"),
        ("stlc", "False", "a capital makes `False` a type; the term is `false`"),
        ("tyarith", "True", "a capital makes `True` a type"),
        ("sub", "Bool <: Top", "`:sub`"),
        ("sub", "{a:Nat} <: {}", "`:sub`"),
        ("fsub", "Bool <: Top", "`:sub`"),
        ("equirec", "Nat -> Nat == Nat", "`:equiv`"),
        ("untyped", "k := λa. a", "a definition is written with `=`"),
        ("stlc", "k = 1; k := 2", "a definition is written with `=`"),
        ("stlc", "let k := 1 in k", "a definition is written with `=`"),
        ("stlc", "λn:Nat -> n", "the body of a function comes after `.`"),
        ("stlc", "λf:Nat -> Nat -> succ (f 0)", "the body of a function comes after `.`"),
        ("stlc", "λf:Nat -> nat. f", "the name of a type starts with a capital"),
        ("stlc", "λn:Nat => n", "a `.` comes between"),
        ("recon", "λf:Nat -> 'b. λg:'b. f", "write `A` for `'a`"),
        ("stlc", "'two words'", "double quotes"),
        ("arith", "zero? 1", "the test for zero is `iszero`"),
        ("stlc", "λf:Nat?Nat. f", "code page"),
        ("untyped", "lamda p. lambda q. p", "did you mean `lambda`?"),
        ("recon", "λp. lambad q. p", "did you mean `lambda`?"),
        ("untyped", "lambdap. p", "a space comes after `lambda`"),
        ("untyped", "letrec f = g and g = f in f", "does not support `fix` and `letrec`"),
        ("stlc", "let a = 1 and b = 2 in a", "only a `letrec` has `and`"),
        ("untyped", "fun p. (p p)", "`fun` is no keyword"),
        ("stlc", "(λn:Nat. n) pred 1", "put it and its operands in brackets"),
        ("stlc", "iszero pred 1", "put `pred` and its operands in brackets"),
    ] {
        let said = remarks(&last(system, text));
        assert!(said.contains(cause), "{text}: {said}");
    }
}

#[test]
fn what_was_meant_draws_no_remark() {
    for (system, text) in [
        ("untyped", "(λa. a)\n  1"),
        ("untyped", "let a = 1 in\nif true\nthen a\nelse succ\na"),
        ("untyped", "fun = λr. r; k = {k=1}; fun k.k"),
        ("stlc", "(λa:Nat. a)\n1"),
        ("stlc", "r = ref 0; r := 1"),
        ("fsub", "X <: Nat"),
    ] {
        assert_eq!(remarks(&last(system, text)), "", "{text}");
    }
}

#[test]
fn a_normal_form_is_not_stuck() {
    for strategy in [Strategy::Normal, Strategy::Applicative] {
        let said = |text| {
            let runner = Runner::with_strategy(system("untyped"), strategy).unwrap();
            remarks(&run_with(runner, &format!("a/; {text}")).pop().unwrap())
        };
        assert_eq!([said("(λb. b a) a"), said("{succ a.l}")], ["", ""]);
        assert_eq!(said("true a"), "evaluation is stuck: this is not a value");
    }
}

#[test]
fn reading_counts_against_the_memory_limit() {
    for (name, long, short) in [
        ("stlc", format!("{{{}1}}.1", "1,".repeat(20_000)), "1"),
        ("untyped", format!("λ{}. a", "a ".repeat(40_000)), "1"),
        ("fj", format!("new Object(){}", ".f".repeat(20_000)), "new Object()"),
        ("dot", format!("lambda(x:Nat) x{}", ".f".repeat(20_000)), "1"),
    ] {
        let runner = Runner::new(system(name)).with_limits(Limits::new().with(Limit::Memory, 1 << 20));
        let reports = run_with(runner, &format!("{long}; {short}"));
        let error = reports[0].error.as_ref().unwrap();
        assert_eq!(error.limit(), Some(Limit::Memory), "{name}: {error}");
        assert!(error.to_string().contains("to be read"), "{name}: {error}");
        assert_eq!(reports[1].value.as_deref(), Some(short));
    }
}

#[test]
fn a_long_spine_is_broken_into_lines_unless_that_is_cancelled() {
    let monitor = Monitor::new();
    let session = tapl::untyped::session().with_limits(Limits::new().with_monitor(&monitor));
    let term = session.parse(&"a ".repeat(30_000)).unwrap();
    let text = session.printer().width(9).print(&term).unwrap();
    assert!(text.lines().map(str::trim).eq(std::iter::once("a a a a a").chain(std::iter::repeat_n("a", 29_995))));
    monitor.cancel();
    assert_eq!(session.printer().print(&term).unwrap_err().limit(), Some(Limit::Cancelled));
}
