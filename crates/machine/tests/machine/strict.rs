//! The machine for call by value against the small steps, form by form, in a calculus that has every form.

use std::cell::Cell;
use std::sync::LazyLock;

use tapl_core::{Answer, Calculus, Context, Layer, Limits, MAX_NAT, Reduction, Result, Stepper, Term, TermForm, Type};
use tapl_machine::internal::with_tiny_heap;
use tapl_objects::Session;

thread_local! {
    /// Whether small steps have been asked about a `let`.
    static STEPPED: Cell<bool> = const { Cell::new(false) };
}

/// Adds no rule, and tells whether a run was left to small steps.
struct Spy;

impl Layer for Spy {
    fn step(&self, _: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        STEPPED.set(STEPPED.get() || matches!(term, TermForm::Let(..)));
        Ok(None)
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

static LAYERS: LazyLock<&[&dyn Layer]> = LazyLock::new(|| [tapl_objects::CALCULUS.layers(), &[&Spy]].concat().leak());

const PRELUDE: &str = "
    Chain = Rec C. <end:Unit, link:{Nat, C}>;
    Links = <end:Unit, link:{Nat, Chain}>;
    Wide = <a:Nat, b:Nat, c:Nat, d:Nat, e:Nat, f:Nat, g:Nat, h:Nat, i:Nat, j:Nat>;
    Knot = {get:Unit->Nat, twice:Unit->Nat};
    add = fix (λadd:Nat->Nat->Nat. λm:Nat. λn:Nat. if iszero m then n else succ (add (pred m) n));
    chain = fix (λchain:Nat->Chain. λn:Nat.
      fold [Chain] (if iszero n then <end=unit> as Links else <link={n, chain (pred n)}> as Links));
    short = chain 3;
    long = chain 30;
    many = {long, long, chain 9, {a={1.5}, #b=[m=1]}, cons[Nat] 1 (nil[Nat]), <j=1> as Wide, {*Nat, 1} as {∃X, X}};
    log = ref (nil[Nat]);
    note = λn:Nat. (log := cons[Nat] n (!log); n);
    nested = ref (ref 5);
    same = λX. λx:X. x;
    assumed : Nat;";

pub(crate) fn session() -> Session {
    let mut session = Session::new(Calculus::new("spied", &LAYERS));
    session.run(PRELUDE).iter().for_each(|report| assert!(report.error.is_none(), "{report:?}"));
    session
}

/// The result and the store in full, hints too, with the new locations numbered as they are reached.
fn describe(result: &Result<Term>, context: &Context, old: usize) -> Vec<String> {
    let mut reached: Vec<usize> = (0..old).collect();
    let show = |term: &Term, reached: &mut Vec<usize>| {
        let renamed = term.rewrite(|node: &Term, _| {
            let TermForm::Loc(location) = *node.form() else { return None };
            reached.extend((!reached.contains(&location)).then_some(location));
            reached.iter().position(|it| *it == location).map(|number| TermForm::Loc(number).into())
        });
        format!("{renamed:?}")
    };
    let mut lines = vec![match result {
        Ok(term) => show(term, &mut reached),
        Err(error) => format!("{:?}: {error} at {:?}", error.class(), error.span()),
    }];
    while let Some(&location) = reached.get(lines.len() - 1) {
        let contents = context.store().get(location).map(|contents| show(contents, &mut reached));
        lines.push(format!("{contents:?} : {:?}", context.store().type_of(location)));
    }
    lines
}

/// Asserts that both evaluators end alike, and says whether the machine left the run to small steps.
fn compare(session: &Session, term: &Term) -> bool {
    let (calculus, limits, old) = (session.calculus(), Limits::new(), session.context().store().len());
    let term = Term::let_in("_", Term::unit(), term.clone());
    let run = |evaluate: &dyn Fn(&mut Context) -> Result<Term>| {
        let mut context = session.context().clone();
        describe(&evaluate(&mut context), &context, old)
    };
    let expected = run(&|context| Stepper::new(calculus, context, &limits).run(&term));
    STEPPED.set(false);
    let on_machine = || run(&|context| tapl_machine::internal::eval(calculus, context, &term, &limits));
    assert_eq!(on_machine(), expected, "{term}");
    assert_eq!(with_tiny_heap(on_machine), expected, "{term}, with a tiny heap");
    STEPPED.get()
}

/// Checks each term, and compares the evaluators on it. The machine must do the work.
fn agree(sources: &[&str]) {
    let session = session();
    for source in sources {
        let checked = session.parse(source).and_then(|term| session.check(&term));
        let checked = checked.unwrap_or_else(|error| panic!("{source}: {error}"));
        assert!(!compare(&session, checked.term()), "{source} was left to small steps");
    }
}

#[test]
fn base_values() {
    agree(&[
        "{pred 0, pred 7, iszero 0, iszero (add 1 1), if iszero 1 then 1 else add 20 30}",
        "(λx:Float. {timesfloat x (timesfloat x 0.1), \"text\", unit}) 2.5",
        "(λb:Bool. if b then {b, 1} else {b, 2}) (iszero 3)",
        "(λn:Nat. λu:Unit. succ (succ n)) 4",
        "(add 2 2) as Top",
    ]);
}

#[test]
fn calls_of_every_length() {
    agree(&[
        "add 3",
        "let f = λa:Nat. λb:Nat. λc:Nat. {a, b, c} in {f 1, f 1 2, f 1 2 3, (λg:Nat->Nat->Top. g 5 6) (f 4)}",
        "same [Nat->Nat->Nat] add 1 2",
        "(λf:Nat->Nat->Nat. f (note 1) (note 2)) (λa:Nat. let b = note 3 in λc:Nat. note 4)",
        "letrec f:Nat->Nat->Nat->Nat->Nat->Top = λn:Nat. λa:Nat. λb:Nat. λc:Nat. λd:Nat.
           if iszero n then {a, b, c, d} else f (pred n) b c d a in f 7 1 2 3 4",
        "let f = λa:Nat. λb:Nat. λc:Nat. λd:Nat. λe:Nat. λf:Nat. λg:Nat. λh:Nat. λi:Nat. λj:Nat. {a, d, e, h, i, j} in
         {f 1 2 3 4 5 6 7 8 9 (note 10), (λn:Nat. f n 2 3 4 5 6 7 8 n n) 1}",
    ]);
}

#[test]
fn types_are_substituted() {
    agree(&[
        "(λX. λY. λx:X. λy:Y. if true then x else x) [Nat] [List Bool] 1",
        "(λX. λx:X. {cons[X] x (nil[X]), inl x as X+Nat, <v=x> as <v:X>, ref x, {#k=x}, [m=x]}) [Top] 3",
        "(λX. same [X->X] (λx:X. x)) [Chain]",
        "(λX. (λY. λZ<:Y. λz:Z. z as Y) [{X, X}]) [Nat]",
        "(λX. {fold [Rec R. {X}], unfold [Rec R. {X}]}) [Nat]",
        "(λY. λy:Y. {*{Y}, {y}} as {∃X, X}) [Nat] 1",
        "let {X, p} = {*Nat, {z=0, s=add 1}} as {∃X, {z:X, s:X->X}} in (λx:X. p.s (p.s p.z)) as Top",
    ]);
}

#[test]
fn data() {
    let wide = "λw:Wide. case w of <a=x> ==> 0 | <b=x> ==> 1 | <c=x> ==> x | <d=x> ==> 3 | <e=x> ==> 4
                | <f=x> ==> 5 | <g=x> ==> 6 | <h=x> ==> 7 | <i=x> ==> 8 | <j=x> ==> succ x";
    agree(&[
        "{chain 40, short}",
        "case unfold [Chain] short of <end=u> ==> 0 | <link=p> ==> p.1",
        "(λf:Links->Chain. λg:Chain->Links. g (f (g short))) (fold [Chain]) (unfold [Chain])",
        "unfold (chain 1)",
        "let f = λs:Nat+Bool. case s of inl n ==> iszero n | inr b ==> b in {f (inl 1 as Nat+Bool), f (inr true as Nat+Bool)}",
        &format!("let many = many in let f = {wide} in {{f many.6, f (<c=9> as Wide), f (<a=9> as Wide)}}"),
        "let {x, {b=y, a={}}, z} = {note 1, {a={0}, b=note 2}, 3, 4} in λu:Unit. {z, y, x}",
        "let f = λr:{x:Nat}. r.x in {f {x=1}, f {y=0, x=2}, f {x=3}}",
        "let l = cons[Nat] (note 1) (nil[Nat]) in {head[Nat] l, tail[Nat] l, isnil[Nat] l, isnil[Nat] (tail[Nat] l)}",
        "let r = {#x=(note 1) as Top, y=2} in {r <- x = true, r}",
    ]);
}

#[test]
fn large_definitions_are_loaded_as_they_are_used() {
    agree(&[
        "letrec sum:Chain->Nat = λc:Chain. case unfold c of <end=u> ==> 0 | <link=p> ==> add p.1 (sum p.2) in
         {sum long, sum many.2, sum many.3}",
        "let many = many in {many, (λr:{a:{Float}}. λu:Unit. timesfloat r.a.1 2.0) many.4 unit}",
        "let many = many in {many.4 <- b = [m=2], (many.4.b.m := 3).m, isnil[Nat] many.5, let {X, x} = many.7 in x as Top}",
        "let many = many in (λl:List Nat. let f = λu:Unit. head[Nat] l in {f unit, f unit}) many.5",
        "cast[{Chain, Chain}] many",
    ]);
}

#[test]
fn fixed_points() {
    agree(&[
        "(λk:Nat. fix (λf:Nat->Nat. λn:Nat. if iszero n then k else f (pred n))) 3",
        "fix (λf:Nat->Top. λn:Nat. {f, λu:Unit. f, let g = f in λu:Unit. g}) 0",
        "let k = fix (λk:Knot. let n = note 1 in {get=λu:Unit. n, twice=λu:Unit. add (k.get u) (k.get u)}) in {k, k.twice unit}",
        "let class = λn:Nat. λk:Knot. {get=λu:Unit. note n, twice=λu:Unit. add (k.get u) (k.get u)} in
         {fix (class 2), (fix (class 3)).twice unit}",
        "(λX. λg:(Nat->X)->Nat->X. fix g) [Nat] (λf:Nat->Nat. λn:Nat. if iszero n then 9 else f (pred n))",
        "fix (same [Nat->Nat] (λn:Nat. note 4))",
        "fix (fix (λf:(Nat->Top)->Nat->Top. λg:Nat->Top. λn:Nat. {f, g})) 0",
        "fix (λf:∀X. X->Nat->Top. λX. λx:X. λn:Nat. if iszero n then λy:X. x else f [{X}] {x} (pred n)) [Nat] 0 3",
    ]);
}

#[test]
fn functions_that_call_each_other() {
    let pair = "fix (λr:{up:Nat->Nat->Top, down:∀X. X->Nat->Top}.
        {up=λm:Nat. λn:Nat. if iszero n then {k, r, r.up m, λu:Unit. r.down} else r.down [Nat] (note m) (note (pred n)),
         down=λX. λx:X. λn:Nat. r.up (note k) n})";
    for call in ["(PAIR).up 1 3", "(PAIR).down [Nat]", "let p = PAIR in p.up (note 5) (raise 2)"] {
        agree(&[&format!("(λk:Nat. {}) 7", call.replace("PAIR", pair))]);
    }
    // A field that is no function is evaluated again at each call.
    agree(&["(fix (λr:{n:Nat, f:Nat->Nat}. {n=note 1, f=λn:Nat. if iszero n then 0 else r.f (pred n)})).f 2"]);
}

#[test]
fn references() {
    agree(&[
        "let r = ref 1 in let s = ref 1 in (r := 2; {r, s, r, !r, !s})",
        "let r = ref (λn:Nat. n) in (r := (λn:Nat. if iszero n then 7 else (!r) (pred n)); {(!r) 3, r})",
        "(!nested := 6; nested := ref (!(!nested)); log)",
        "let r = ref short in letrec f:Nat->Unit = λn:Nat. if iszero n then unit else (r := chain n; f (pred (note n))) in (f 9; r)",
    ]);
}

#[test]
fn exceptions_and_errors() {
    agree(&[
        "add (note 1) (raise (note 2))",
        "{note 1, error, note 2}",
        "try add 1 (try error with n ==> n) with note 5",
        "succ (try (try raise 1 with n ==> raise (succ n)) with n ==> add n n)",
        "{try 1 with 2, try raise (raise 3) with 4, (try note 1 with 2) as Nat, raise 6}",
        "letrec f:Nat->Nat = λn:Nat. if iszero n then raise 0 else try f (pred n) with m ==> raise (succ m) in f 9",
        "try {note 1, head[Nat] (nil[Nat])} with {2, 3}",
        "(nested := ref 9; tail[Nat] (!log))",
        &format!("(λn:Nat. succ (note n)) {MAX_NAT}"),
    ]);
}

#[test]
fn casts() {
    agree(&[
        "(λx:Top. {cast[{a:Nat}] x, try cast[{b:Nat}] x with {b=0}}) {a=1, c=add}",
        "(λX. λx:Top. cast[X] x) [Bool] 1",
        "let r = ref (1 as Top) in {cast[Ref Top] r, try cast[Ref Nat] r with !nested, cast[Source (Ref Nat)] nested}",
        "let r = ref 1 in cast[Unit->Nat] (λu:Unit. !r)",
    ]);
}

#[test]
fn objects() {
    agree(&[
        "let o = [n=note 1, next=ς(s:[n:Nat, next:Nat]) succ s.n] in {o.next, (o.n := 5).next, o, {n=1}.n}",
        "(λo:[n:Nat]. λk:Nat. o.n <= ς(s:[n:Nat]) k) [m=true, n=1] 7",
        "(λX. λx:X. [v=x, f=λy:X. λz:X. {x, y}].f x) [Nat] 2",
    ]);
}

#[test]
fn a_stuck_run_has_its_effects_once() {
    let session = session();
    let stuck = [
        "add (note 1) assumed",
        "{note 1, inert[Nat]}",
        "{note 1, succ true, note 2}",
        "(λX. note 1) (note 2) (raise 3)",
        "(λx:Nat. x) [Nat]",
        "(note 1) 2",
        "(note 1; 2)",
        "try {a=note 1}.b with 0",
        "let {} = note 1 in 0",
        "let {n=x} = [n=1] in x",
        "case <a=1> as Wide of <b=x> ==> x",
        "fix (fold [Chain])",
        "(fix (λr:Top. {f=λn:Nat. r.g (raise 1)})).f (note 1)",
        "head[Nat] (note 1)",
        "!(note 1)",
    ];
    for source in stuck {
        assert!(compare(&session, &session.parse(source).unwrap()), "{source} is not stuck");
    }
    let dangling =
        [Term::var(3), Term::type_app(Term::unit(), Type::var(0)), TermForm::Deref(TermForm::Loc(99).into()).into()];
    assert!(dangling.iter().all(|term| compare(&session, term)));
}

#[test]
fn a_calculus_runs_only_its_own_forms() {
    let term = session().parse("(λx:Nat. try !(ref x) with 0) 1").unwrap();
    let result =
        tapl_machine::internal::eval(tapl_untyped::CALCULUS, &mut Context::new(), &term, &Limits::new()).unwrap();
    assert_eq!(result.to_string(), "try !(ref 1) with 0");
}

#[test]
fn garbage_cells_stay_out_of_the_store() {
    let mut session = session();
    let before = session.context().store().len();
    let term = session.parse("let a = ref 1 in let b = ref 2 in ref (add (!a) (!b))").unwrap();
    assert_eq!(session.eval(&term).unwrap().term().to_string(), format!("<loc #{before}>"));
    assert_eq!(session.context().store().len(), before + 1);
}
