//! Whole programs, as text.

use tapl_core::{Calculus, ErrorClass, Limit, Limits};
use tapl_session::Session;
use tapl_translate::Target::{self, *};

use crate::calculus_of;

const SUB: Calculus = tapl_sub::CALCULUS;
const RECON: Calculus = tapl_recon::CALCULUS;
const F: Calculus = tapl_system_f::CALCULUS;

/// The numbers and booleans of a program in which no command fails.
pub(crate) fn answers(calculus: Calculus, source: &str) -> String {
    let reports = Session::new(calculus).run(source);
    if let Some(error) = reports.iter().find_map(|report| report.error.as_ref()) {
        panic!("{error} at {:?} in\n{source}", error.span().map(|span| &source[span.range()]));
    }
    let is_answer = |value: &String| value.parse::<u64>().is_ok() || value.parse::<bool>().is_ok();
    reports.into_iter().filter_map(|report| report.value).filter(is_answer).collect::<Vec<_>>().join(" ")
}

/// Sees that a program and its translation both give these answers, and returns the translation.
#[track_caller]
pub(crate) fn agree(calculus: Calculus, target: Target, source: &str, expected: &str) -> String {
    assert_eq!(answers(calculus, source), expected);
    let text = tapl_translate::program(calculus, source, target, &Limits::new()).unwrap();
    assert!(text.starts_with(&format!("// system: {}\n", calculus_of(target).name())));
    assert_eq!(answers(calculus_of(target), &text), expected, "{text}");
    text
}

#[track_caller]
pub(crate) fn fails(calculus: Calculus, target: Target, source: &str) -> ErrorClass {
    tapl_translate::program(calculus, source, target, &Limits::new()).unwrap_err().class()
}

#[test]
fn erasure_encodes_data() {
    let source = "
        (unit; 1);
        (λk:Nat. let {x, {a=y, b={}}, z} = {1, {a=2, b={3}}, true} in if z then (λ_:Nat. succ y) x else k) 9;
        case inr true as Nat + Bool of inl n ==> false | inr b ==> b;
        V = <a:Nat, b:Unit>; case <a=4> as V of <b=u> ==> 0 | <a=n> ==> n;
        l = cons[Nat] 5 (cons[Nat] 6 nil[Nat]); head[Nat] (tail[Nat] l); isnil[Nat] l;
        {X,p} = {*Nat, {7, λn:Nat. n}} as {∃X, {X, X -> Nat}}; p.2 p.1;
        let {Y,y} = {*Bool, 8} as {∃X, Nat} in y;
        y : Nat; (λf:Unit -> Nat. 9) (λ_:Unit. y);";
    agree(F, Erased, source, "1 3 true 4 6 false 7 8 9");
    agree(tapl_rec::CALCULUS, Erased, "N = Rec X. Nat; unfold [N] (fold [N] 2);", "2");
}

#[test]
fn an_erased_type_abstraction_delays_its_body() {
    agree(F, Erased, "let loop = λX. fix (λx:X. x) in 1;", "1");
}

#[test]
fn erasure_finds_fixed_points() {
    let source = "
        letrec double:Nat -> Nat = λn:Nat. if iszero n then 0 else succ (succ (double (pred n))) in double 4;
        both = λr:{even:Nat -> Bool, odd:Nat -> Bool}.
          {even = λn:Nat. if iszero n then true else r.odd (pred n),
           odd = λn:Nat. if iszero n then false else r.even (pred n)};
        (fix both).odd 5;
        (fix (λr:{n:Nat, get:Unit -> Nat}. {n = 3, get = λ_:Unit. r.n})).get unit;";
    agree(F, Erased, source, "8 true 3");
    let bounded = "(λF<:(Nat -> Nat) -> Nat -> Nat. λf:F. fix f 1) [Top -> Nat -> Nat] (λ_:Top. λn:Nat. n);";
    agree(tapl_fomega_sub::CALCULUS, Erased, bounded, "1");
    let stream =
        "S = Rec S. {Nat, Unit -> S}; ((fix (λs:S. {1, λ_:Unit. s})).2 unit).1; λ_:Unit. fix (λr:Rec R. {R}. r);";
    agree(tapl_rec::equirec::CALCULUS, Erased, stream, "1");
    let hungry = "eat = λf:Rec X. Nat -> {Nat, X}. λn:Nat. {n, f}; ((fix eat 1).2 2).1;";
    agree(tapl_rec::equirec::CALCULUS, Erased, hungry, "2");
}

#[test]
fn erasure_keeps_a_fixed_point_that_loops() {
    let loops = |calculus, source: &str| {
        let reports = Session::new(calculus).with_limits(Limits::new().with(Limit::Fuel, 2_000)).run(source);
        reports.last().unwrap().error.as_ref().is_some_and(|error| error.limit() == Some(Limit::Fuel))
    };
    let hasty = "(λf:Bool -> Nat. let kept = f in λb:Bool. 5)";
    for (calculus, source) in [
        (F, format!("fix {hasty} true")),
        (F, format!("h = {hasty}; fix h true")),
        (F, format!("tie = λg:(Bool -> Nat) -> Bool -> Nat. fix g; tie {hasty} true")),
        (F, "id = λX. λx:X. x; let _ = fix (id [Nat -> Nat]) in 5".into()),
        (F, "(fix (λr:{a:Unit -> Nat, b:Unit -> Nat}. {a = λ_:Unit. 5, b = r.a})).a unit".into()),
        (F, "h = λu:Unit. (u; unit); (fix h; 5)".into()),
        (SUB, "h = λt:Top. let _ = t in 5; let _ = fix (h as Top -> Top) in 5".into()),
        (RECON, "letrec f = (λ_. λn. 5) f in f 0".into()),
    ] {
        let text = tapl_translate::program(calculus, &source, Erased, &Limits::new()).unwrap();
        assert!(loops(calculus, &source) && loops(tapl_untyped::CALCULUS, &text), "{text}");
    }
}

#[test]
fn erasure_passes_thunks_only_where_a_hasty_function_may_reach_a_fix() {
    let common = "count = λf:Nat -> Nat. λn:Nat. if iszero n then 0 else succ (f (pred n));
                  again = λf:Nat -> Nat. count f; fix count 2;";
    assert!(!agree(F, Erased, common, "2").contains("lambda _"));
    let unknown = format!("{common} fix (if true then count else again) 3; (λg:Nat -> Nat. fix g) (λ_:Nat. 4);");
    agree(F, Erased, &unknown, "2 3 4");
}

#[test]
fn a_bare_tag_gets_its_annotation() {
    let source = "case (if true then <a=1> else <b=true>) of <a=n> ==> n | <b=_> ==> 0;
                  let s = <c=2> in case s of <c=n> ==> n; t = <d=3>; case t of <d=n> ==> n; (λ_:W. 4) <e=<f=0>>;";
    agree(SUB, Coercions, &source.replace('W', "Top"), "1 2 3 4");
    agree(RECON, SystemF, source, "1 2 3 4");
    agree(RECON, SystemF, "let tag = λx. <a=x> in case tag 5 of <a=n> ==> n; tag = λx. <a=x>; tag true;", "5");
}

#[test]
fn types_that_double_are_translated_at_once() {
    let level = |i| format!("S{0} = {{S{i}, S{i}}}; T{0} = {{T{i}, T{i}}}; s{0} = {{s{i}, s{i}}} as S{0};", i + 1);
    let levels: String = (0..50).map(level).collect();
    let types = format!(
        "S0 = {{f:Unit -> Nat, g:Unit -> Nat}}; T0 = {{f:Unit -> Nat}}; s0 = {{f=λ_:Unit. 7, g=λ_:Unit. 0}}; {levels}"
    );
    let source = format!("{types} (λt:T50. t{}.f unit) (fix (λ_:S50. s50));", ".2".repeat(50));
    agree(SUB, Erased, &source, "7");
    // A coercion copies its value, so only the small one is run.
    let source = format!("{types} λs:S50. s as T50; (λt:T9. t{}.f unit) s9;", ".2.1.2".repeat(3));
    assert!(agree(SUB, Coercions, &source, "7").len() < 20_000);
}

#[test]
fn coercions_reach_every_type() {
    let source = "
        P = {x:Nat}; (λp:P. p.x) {y=true, x=1};
        (λf:{x:Nat, y:Nat} -> Top. 2) (λp:P. p);
        (if false then {x=0, y=0} else {x=3, z=0}).x;
        case (if true then <a=4> as <a:Nat> else <b=0> as <b:Nat>) of <a=n> ==> n | <b=n> ==> 0 | <c=n> ==> n.l n;
        case (inl {x=5, y=0} as {x:Nat, y:Nat} + Nat) as P + Top of inl p ==> p.x | inr t ==> 0;
        (head[P] (cons[{x:Nat, y:Nat}] {x=6, y=0} nil[Bot])).x;
        r = ref ({x=0, y=0} as P); (r as Sink {x:Nat, y:Nat}) := {x=7, y=0, z=0}; (!r).x;
        (λs:Source {}. let {} = !s in 8) (r as Source P);
        λb:Bot. let {a={c}} = {a=b} in (b := succ (!b); fix b; case b of <l=x> ==> c);
        λv:<>. v as <a:Nat>;
        :sub P <: Top; :join P, Nat;";
    agree(SUB, Coercions, source, "1 2 3 4 5 6 7 8 true");
}

#[test]
fn a_coercion_under_fix_does_not_loop() {
    let source = "
        letrec f:Nat -> {x:Nat} = λn:Nat. if iszero n then {x=1, y=0} else {x=(f (pred n)).x, y=1} in (f 3).x;
        g = λf:Nat -> {x:Nat}. λn:Nat. if iszero n then {x=2, y=0} else {x=(f (pred n)).x, y=1}; (fix g 3).x;
        ((λh:(Nat -> {x:Nat}) -> Nat -> {x:Nat}. fix h 3) g).x;";
    agree(SUB, Coercions, source, "1 2 2");
    assert_eq!(fails(SUB, Coercions, "(λf:Nat -> Nat. fix f) (λx:Top. 0);"), ErrorClass::Unsupported);
}

#[test]
fn packages_become_functions() {
    let source = "
        Counter = {∃C, {new:C, up:C -> C, get:C -> Nat}};
        counters = {*Nat, {new=0, up=λn:Nat. succ n, get=λn:Nat. n}} as Counter;
        let {C,c} = counters in c.get (c.up c.new);
        wrap = λA. λa:A. {*A, {a, λx:A. {*A, a} as {∃Z, A}}} as {∃X, {X, X -> {∃Z, A}}};
        let {X,p} = wrap [Nat] 2 in let {Z,n} = p.2 p.1 in n;
        {C,c} = counters; one = c.up c.new; c.get (c.up (c.up one));
        r = ref 3; p = {*Nat, (r := succ (!r); 0)} as {∃X, X}; let {X,x} = p in let {Y,y} = p in !r;";
    let text = agree(F, Universals, source, "1 2 3 4");
    assert!(!text.contains("Some") && !text.contains("{*"), "{text}");
    let computed = "r = ref 0; p = {*Nat, (r := succ (!r); {5, λn:Nat. n})} as {∃X, {X, X -> Nat}}; {X,x} = p;
                    n = x.1; x.2 n; !r;";
    agree(F, Universals, computed, "5 1");
}

#[test]
fn inference_is_written_out() {
    let source = "
        compose = λf. λg. λx. f (g x); compose (λn. iszero n) (λn. pred n) 1;
        (λy. let k = λx. {x, y} in if (k true).1 then (k 0).2 else 0) 2;
        let {id, {a=first, n=n}} = {λx. x, {a=λx. λy. x, n=3, other=nil}} in first (id n) (id true);
        letrec length = λl. if isnil l then 0 else succ (length (tail l)) in length (cons true (cons false nil));
        case inl 4 of inl n ==> n | inr f ==> f unit;
        (λx:A. λy:A. x) 5 6;
        (λx. 6) (λy. y); λx. x;";
    let text = agree(RECON, SystemF, source, "true 2 3 2 4 5 6");
    assert!(text.contains("compose [Nat] [Bool] [Nat]"), "{text}");
}

#[test]
fn a_later_command_solves_an_unknown() {
    let source = "r = ref nil; open = ref nil; x : A; T = B -> B; get = λu. {u, !r};
                  X; P = {Nat, X -> X}; r := cons ({1, λx. x} as P) nil; (head (get 0).2).1;
                  f = (λy. y) as T; f 2; λu. iszero x;";
    agree(RECON, SystemF, source, "1 2");
}

#[test]
fn names_do_not_clash() {
    let source = "x : A; A = Nat; y = λa:A. x; (λf:Nat -> Top. 1) y; T = Nat; n = 2 as T; T = Bool; (λt:Top. n) true;
                  unit = 3; Unit = Nat; fix = 0; head = 0; n = 0; n' = 0; n = 0; _ = 1; (λt:Top. unit as Unit) 0;
                  (λl:List Top. 4) nil[Nat];";
    agree(SUB, Coercions, source, "1 2 3 4");
    agree(F, Erased, "true = 1; false = 2; if isnil[Nat] nil[Nat] then true else false; λtrue:Nat. nil[Nat];", "1");
    agree(RECON, SystemF, "Nat = Bool; X; (λx. x) 1; λx. λy:X. x;", "1");
}

#[test]
fn what_cannot_be_expressed_is_unsupported() {
    for (calculus, target, source) in [
        (F, Erased, "ref 0;"),
        (RECON, SystemF, "let s = <a=1> in case s of <a=n> ==> n | <b=n> ==> n;"),
        (F, Erased, ":size 1;"),
        (tapl_fomega_sub::CALCULUS, Erased, "{#a=1} <- a = 2;"),
        (SUB, Coercions, "try error with 1;"),
        (SUB, Coercions, "cast[Nat] 1;"),
        (RECON, SystemF, "raise 1;"),
        (F, Coercions, "1;"),
        (SUB, Java, "1;"),
        (tapl_untyped::CALCULUS, Erased, "1;"),
    ] {
        assert_eq!(fails(calculus, target, source), ErrorClass::Unsupported, "{source}");
    }
    assert_eq!(fails(F, Universals, "{X,x} = 1;"), ErrorClass::Type);
    assert_eq!(fails(SUB, Coercions, "succ true;"), ErrorClass::Type);

    let mut session = tapl_sub::session();
    let one = session.define("one", &tapl_core::Term::nat(1)).unwrap();
    assert_eq!(tapl_translate::term(&session, &one, Erased).unwrap_err().class(), ErrorClass::Unsupported);
}

#[test]
fn targets_are_read_by_their_names() {
    for target in Target::all() {
        assert_eq!(target.to_string().parse::<Target>().unwrap(), *target);
    }
    assert!("erase".parse::<Target>().unwrap_err().help().unwrap().contains("erased"));
}
