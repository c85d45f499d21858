use tapl_dot::{ErrorClass, Printer, parse, parse_type, term, ty};

use crate::{error, type_of};

#[test]
fn spellings_of_one_type() {
    for (one, other) in [
        ("{type A}", "{A: Nothing..Any}"),
        ("{type A = Nat; a: Nat}", "{A: Nat..Nat} & {a: Nat}"),
        ("{s => type A; a: s.A}", "μ(t: {A: ⊥..⊤} ∧ {a: t.A})"),
        ("{s => Nat}", "rec(s: Nat)"),
        ("Nat & Any -> Nat -> Nat", "∀(x: (Nat & Any)) ∀(y: Nat) Nat"),
        ("{type: Nat, def def: Nat;}", "{type: Nat; def: Nat}"),
    ] {
        assert_eq!(parse_type(one).unwrap(), parse_type(other).unwrap());
    }
}

#[test]
fn spellings_of_one_term() {
    for (one, other) in [
        ("new {s: {type A = Nat; a: s.A} => type A = Nat; def a = 1}", "ν(s: {A = Nat; a: s.A}) {A = Nat} ∧ {a = 1}"),
        ("(a: {type A}) => new {a: a.A -> Nat = (x: a.A) => 0}", "λ(b: {type A}) new {a: b.A -> Nat = λ(x: b.A) 0}"),
        ("let x: Nat = 1 in x", "let x = (1 : Nat) in x"),
        ("(f: Any) => f (x: Nat) => f x", "(f: Any) => (f ((x: Nat) => (f x)))"),
    ] {
        assert_eq!(parse(one).unwrap(), parse(other).unwrap());
    }
}

#[test]
fn printing_captures_no_name() {
    let shadowed = term::abs("x", ty::top(), term::abs("x", ty::top(), term::abs("new", ty::top(), term::var(2))));
    assert_eq!(shadowed.to_string(), "(x: Any) => (x': Any) => (new': Any) => x");
    let program = "f = (a: {type A}) => (c: {type A}) => (x: a.A) => (y: c.A) => x; c = new {type A = Nat}; f c";
    assert_eq!(type_of(program), "(c': { type A }) -> c.A -> c'.A -> c.A");
}

#[test]
fn an_abbreviation_is_kept_while_it_means_the_same() {
    assert_eq!(type_of("P = {a: Nat}; f = (p: P & {b: P}) => 0; f"), "P & { b: P } -> Nat");
    assert_eq!(type_of("P = {a: Nat}; f = (p: P) => 0; P = Nat; f"), "{ a: Nat } -> Nat");
}

#[test]
fn a_narrow_page_breaks_lines() {
    let ty = parse_type("{s => type Item; first: s.Item; rest: Any}").unwrap();
    let text = Printer::new().width(20).print(&ty).unwrap();
    assert_eq!(text, "{ s =>\n  type Item;\n  first: s.Item;\n  rest: Any\n}");
}

#[test]
fn syntax_errors_help() {
    assert_eq!(error("{a = 1}", ErrorClass::Syntax).help(), Some("an object starts with `new`"));
    assert_eq!(error("(o: Any) => (x: o.a.B) => x", ErrorClass::Syntax).help(), Some("name the object with `let`"));
    assert_eq!(error("new {a = 1; type a = Nat}", ErrorClass::Syntax).message(), "`a` is defined twice");
}

#[test]
fn a_member_that_starts_a_line_needs_no_semicolon() {
    for lines in [
        "new {s => type A = Nat¶ a = f 1¶ def B = (x: Nat) => f x¶ c: s.A = let y = 1 in y¶ type D = Any¶ type = 2}",
        "new {a = f¶ def b: ∀(x: Nat) Nat = f¶ in = (f : {type A¶ type B <: Nat¶ c: Nat -> Nat¶ D: Nat..Any})}",
        "new {a = f\n f : (Nat)¶ b = f // why¶ new = let y = f\n f : Nat in let z = y in z}",
    ] {
        let read = |separator| parse(&format!("(f: Any) => {}", lines.replace('¶', separator))).unwrap();
        assert_eq!(
            read("\n"),
            parse(&format!("(f: Any) => {}", lines.replace(" // why", "").replace('\n', "").replace('¶', ";")))
                .unwrap()
        );
        assert_eq!(read("\r\n"), read("\n"));
    }
    error("new {a = 1 b = 2}", ErrorClass::Scope);
    error("(x: {a: Nat b: Nat}) => x", ErrorClass::Syntax);
}

#[test]
fn a_type_is_defined_with_or_without_the_keyword() {
    assert_eq!(type_of("type Cell = {n: Nat}; type cells = Cell & Any; (c: cells) => 0"), "cells -> Nat");
    assert_eq!(type_of("type = (n: Nat) => n; N : Nat = 1; type N"), "Nat");
}

#[test]
fn a_built_in_type_whose_name_is_taken_reads_back() {
    let taken = "Nat = {n: Nat}; Any = Nat;";
    let ty = type_of(&format!("{taken} (x: ⊤) => (y: Nat) => 0"));
    assert_eq!(ty, "⊤ -> Nat -> %Nat");
    assert_eq!(type_of(&format!("{taken} ((x: ⊤) => (y: Nat) => 0 : {ty})")), ty);
}
