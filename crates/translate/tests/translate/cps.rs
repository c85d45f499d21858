//! Files of several commands, in continuation-passing style.

use tapl_control::CALCULUS as CONTROL;
use tapl_core::{Calculus, ErrorClass, Limits};
use tapl_translate::Target::Cps;

use crate::programs::{agree, answers, fails};

#[test]
fn the_output_has_no_administrative_redexes() {
    let text =
        agree(CONTROL, Cps, "f = λn:Nat. letcc[Nat] exit in pred (throw[Nat] succ n to exit); iszero (f 1);", "false");
    let lines: Vec<_> = text.lines().skip(1).collect();
    assert_eq!(
        lines,
        [
            "f = lambda n:Nat. lambda k:Nat -> Unit. let k' = lambda v:Nat. k (pred v) in k (succ n);",
            "let result = ref (nil[Bool]) in (let k = lambda v:Bool. result := cons[Bool] v (nil[Bool]) in \
             f 1 (lambda v:Nat. k (iszero v)); head[Bool] (!result));"
        ]
    );
}

#[test]
fn definitions_cells_and_names_last_from_one_command_to_the_next() {
    let source = "
        Exit = Cont Nat; count = ref 0; head = λk:Exit. throw[Bool] (count := succ (!count); 5) to k;
        result = letcc[Nat] k in if head k then 1 else 2; k = succ result; k; !count;
        letcc[Nat] v in (if head v then 0 else k) as Nat; !count;";
    agree(CONTROL, Cps, source, "6 1 5 2");
}

#[test]
fn effects_keep_their_order_and_are_not_repeated_on_a_second_entry() {
    let source = "
        log = ref 0; id = λn:Nat. n; again = ref id;
        {!log, id (log := 4; 0), !log}.1; {id (log := 1; 0), !log}.2;
        letcc[Nat] k in throw[Nat] !log to (log := 9; k);
        let p = {(log := succ (!log); !log), letcc[Nat] k in (again := (λn:Nat. throw[Nat] n to k); 2)} in
        if iszero p.2 then p.1 else (!again) (pred p.2);";
    agree(CONTROL, Cps, source, "0 1 1 10");
}

#[test]
fn a_fixed_point_is_unrolled_as_often_as_in_the_source() {
    let source = "
        Step = (Nat -> Nat) -> Nat -> Nat; runs = ref 0; tick = λ_:Unit. runs := succ (!runs);
        double = λself:Nat -> Nat. (tick unit; λn:Nat. if iszero n then 0 else succ (succ (self (pred n))));
        three = λ_:Nat. 3; (double as Step) three 1; fix double 2; !runs; fix three; three (letcc[Nat] k in 0);
        fix (λn:Nat. (tick unit; if iszero (pred (pred (pred (pred (pred (!runs)))))) then succ n else 0));
        letrec even:Nat -> Bool = λn:Nat. if iszero n then true else odd (pred n)
        and odd:Nat -> Bool = λn:Nat. if iszero n then false else even (pred n) in even 7;";
    agree(CONTROL, Cps, source, "5 4 4 3 3 1 false");
}

#[test]
fn a_throw_into_a_command_that_has_ended_still_fails() {
    let source = "back = ref (λn:Nat. n); letcc[Nat] k in (back := (λn:Nat. throw[Nat] n to k); 0); (!back) 1; throw[Nat] 1 to cont[Nat]";
    let text = tapl_translate::program(CONTROL, source, Cps, &Limits::new()).unwrap();
    let classes: Vec<_> =
        tapl_stlc::session().run(&text).iter().map(|it| it.error.as_ref().map(|it| it.class())).collect();
    assert_eq!(classes, [None, None, Some(ErrorClass::Runtime), Some(ErrorClass::Runtime)]);
}

#[test]
fn arithmetic_and_match_stay_and_other_types_are_refused() {
    let extended = |base: Calculus| {
        let layers = [base.layers(), &[&tapl_arithmetic::Arithmetic, &tapl_match::Match]].concat();
        Calculus::new(base.name(), layers.leak())
    };
    let source =
        "f = λn:Nat. n * 2; 1 + letcc[Nat] k in match {f 2, 3} with {0, _} ==> 0 | {a, b} ==> a - throw[Nat] f b to k;";
    let text = tapl_translate::program(extended(CONTROL), source, Cps, &Limits::new()).unwrap();
    assert!(text.starts_with("// system: stlc+arithmetic+match\n"));
    assert_eq!(answers(extended(tapl_stlc::CALCULUS), &text), "7");
    for calculus in [tapl_sub::CALCULUS, tapl_recon::CALCULUS, tapl_system_f::CALCULUS, tapl_untyped::CALCULUS] {
        assert_eq!(fails(calculus, Cps, "0"), ErrorClass::Unsupported);
    }
}
