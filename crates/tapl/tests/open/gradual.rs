//! Coercions, and rules that the machine runs by the shape of a value, by way of `gradual`.

use tapl::translate::Target;
use tapl::{Limit, Limits, gradual};

use crate::{answer, assert_answers, assert_prints, assert_runs_on_the_machine};

#[test]
fn types_need_only_be_consistent() {
    assert_answers(
        &gradual::session(),
        &[
            (":type λx. x x", "? -> ?"),
            (":type λf:?->?. λr. {f r.a, succ r.b}", "(? -> ?) -> ? -> {?, Nat}"),
            (":type λb. if b then λx:Nat. b else λx. true", "? -> Nat -> Bool"),
            (":type letrec f = λn:Nat. n in f", "?"),
            (":type letrec f = λn. g n and g:Nat->Nat = λn. n in {f, g}", "{?, Nat -> Nat}"),
            (":equiv ? == Nat", "false"),
            ("{a=1, b=2} as {a:?}", "type: the ascribed term has type `{a:Nat, b:Nat}`, but `{a:?}` is expected"),
            (
                "λx. if x then {x, 1} else {x, true}",
                "type: this branch has type `{?, Bool}`, but `{?, Nat}` is expected",
            ),
            ("cast[Nat => Bool] 1", "type: the two types of a cast must be consistent"),
            ("cast[Nat => ? => Bool] 1", "type: the middle type must know all that the other two do"),
            ("dyn[{Nat}] {1}", "type: `dyn` needs a type with `?` for all its parts"),
        ],
    );
    let consistent = |s, t| gradual::consistent(&gradual::parse_type(s).unwrap(), &gradual::parse_type(t).unwrap());
    assert!(consistent("? -> Nat", "Bool -> ?").unwrap() && !consistent("? -> Nat", "? -> Bool").unwrap());
    assert_prints(
        &gradual::session(),
        &[("λx:?->?+?. cast[?=>{?}] (x 1)", "lambda x:? -> ? + ?. cast[? => {?}] (x 1)")],
    );
}

#[test]
fn the_machine_runs_each_cast() {
    for (source, expected) in [
        ("(λx. x) 1", "dyn[Nat] 1"),
        ("{1, {true}} as {?, ?}", "{dyn[Nat] 1, dyn[{?}] {dyn[Bool] true}}"),
        ("case (inl 1 as Nat + Bool) as ? as ? + Unit of inl n ==> succ n | inr u ==> 0", "2"),
        ("(λv. case v of <a=n> ==> succ n | <b=u> ==> 0) (<a=4> as <b:Unit, a:Nat>)", "5"),
        ("cons[Nat] 1 (nil[Nat]) as ? as List Nat", "cons[Nat] 1 (nil[Nat])"),
        ("let {a={b=x}, c=y} = {a={b=1, z=2} as ?, c=true, d=3} in if y then succ x else 0", "2"),
        ("((λf. f 1 2 true) (λa:Nat. λb. λc:Bool. if c then succ b else a)) as Nat", "3"),
        ("(λx:Nat. x) as ? as Nat -> Nat", "lambda x:Nat. x"),
        ("let k = 7 in let g = λf. λn. if iszero n then k else f (pred n) in (fix g 3) as Nat", "7"),
        ("((λg. fix g) (λf:Nat -> Nat. λn:Nat. if iszero n then 7 else f (pred n)) 3) as Nat", "7"),
        ("(fix (fix (λh:? -> Nat -> Nat. λf. λn:Nat. if iszero n then 7 else h f (pred n))) 2) as Nat", "7"),
        ("timesfloat (1.5 as ?) 2.0", "3.0"),
    ] {
        assert_runs_on_the_machine(&gradual::session(), source, expected);
    }
}

#[test]
fn a_large_definition_is_cast_as_it_is_loaded() {
    let list = (0..40).fold("nil[?]".to_owned(), |rest, _| format!("cons[?] (λn:Nat. succ n) ({rest})"));
    let last = "letrec last:List (Nat -> Nat) -> Nat = λl:List (Nat -> Nat).
        if isnil[Nat -> Nat] l then 0 else head[Nat -> Nat] l (last (tail[Nat -> Nat] l)) in last all";
    let mut session = gradual::session();
    session.run(&format!("all = {list}"));
    assert_runs_on_the_machine(&session, last, "40");
}

#[test]
fn blame_has_the_term_and_the_two_types() {
    for (source, blamed, found, expected) in [
        ("(λx. succ x) true", "x", "Bool", "Nat"),
        ("let f = (λn:Nat. n) as ? in f true", "λn:Nat. n", "Bool", "Nat"),
        ("let f = (λn. true) as ? in (f as Nat -> Nat as ? as ? -> ?) 1", "f", "Bool", "Nat"),
        ("let f = (λn. n) as ? in let g = f as ? -> Nat in (g as ? as ? -> Bool) 1", "g as ?", "Nat", "Bool"),
        ("(λr. r.b) {a=1}", "r", "{a:?}", "{b:?}"),
        ("(λx. succ x) (λb:Bool. b)", "x", "Bool -> Bool", "Nat"),
    ] {
        let checked = gradual::check(&gradual::parse(source).unwrap()).unwrap();
        for error in [checked.eval().unwrap_err(), checked.steps().finish().unwrap_err()] {
            let span = error.span().unwrap();
            assert_eq!(source[span.start()..span.end()].trim_matches(['(', ')']), blamed, "for `{source}`");
            assert_eq!([error.found(), error.expected()].map(|it| it.unwrap().to_string()), [found, expected]);
        }
    }
}

#[test]
fn casts_on_a_function_do_not_pile_up() {
    let through = |rounds: u32, end: &str| {
        format!(
            "letrec loop : Nat -> (Nat -> Nat) -> Nat -> Nat = λn:Nat. λf:Nat -> Nat.
               if iszero n then f else loop (pred n) ((λg. g) (f as ? -> Nat as Nat -> ?))
             in loop {rounds} (λx. succ x) {end}"
        )
    };
    let session = gradual::session().with_limits(Limits::new().with(Limit::Memory, 4 << 20));
    assert_eq!(answer(&session, &through(100_000, "1")), "2 : Nat");
    let proxy = "proxy[? -> Nat => Nat -> Nat => Nat -> Nat] (lambda x. succ (cast[? => Nat] x))";
    assert_runs_on_the_machine(&session, &through(9, ""), proxy);
}

#[test]
fn a_derivation_has_the_term_as_written() {
    let derivation = gradual::derive(&gradual::parse("λx. if x then x else 1").unwrap()).unwrap();
    let expected = "|- lambda x. if x then x else 1 : ? -> Nat  (T-Abs)
  x:? |- if x then x else 1 : Nat  (T-If)
    x:? |- x : ?  (T-Var)
    x:? |- ? ~ Bool  (C-Unknown)
    x:? |- x : ?  (T-Var)
    x:? |- 1 : Nat  (T-Numeral)
    x:? |- ? /\\ Nat = Nat  (Meet)
";
    assert_eq!(derivation.to_string(), expected);
}

#[test]
fn a_translation_shows_the_casts() {
    let translated = |source, target| tapl::translate::program(gradual::CALCULUS, source, target, &Limits::new());
    let text = translated("cast = λx. succ x; cast 1;", Target::Casts).unwrap();
    assert_eq!(text, "// system: gradual\ncast' = lambda x. succ (cast[? => Nat] x);\ncast' (cast[Nat => ?] 1);\n");
    assert_eq!(answer(&gradual::session(), &text), "2 : Nat");
    assert!(translated("1", Target::Erased).is_err());
}

#[test]
fn a_term_that_is_shared_is_cast_at_each_place() {
    let x = tapl::Term::var(0);
    let term = tapl::Term::abs("x", None, tapl::Term::if_then_else(x.clone(), x.clone(), tapl::Term::succ(x)));
    let expected = "lambda x. if cast[? => Bool] x then cast[? => Nat] x else succ (cast[? => Nat] x)";
    assert_eq!(gradual::check(&term).unwrap().term().to_string(), expected);
}
