//! Large programs. The default limit on the checker's work is far below the square of their size.

use tapl_dot::{ErrorClass, Limit, Printer, derive, eval, parse, steps, term, ty, typecheck};

use crate::{error, value};

const N: usize = 4_000;

fn each(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..N).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn wide_objects_and_intersections() {
    let fields = each("; ", |i| format!("a{} = s.a{i}", i + 1));
    let declared = each("; ", |i| format!("a{}: Nat", N - i));
    assert_eq!(value(&format!("(new {{s => a0 = 7; {fields}}} : {{{declared}}}).a{N}")), "7");
    let members = each("; ", |i| format!("type T{} = s.T{i}; v{i}: s.T{i} = 1", i + 1));
    assert_eq!(value(&format!("(new {{s => type T0 = Nat; {members}}}.v9 : Nat)")), "1");
}

#[test]
fn runs_short_and_long_on_a_wide_definition() {
    let wide = format!("o = new {{s => a0 = 7; {}}};", each("; ", |i| format!("a{} = s.a{i}", i + 1)));
    assert_eq!(value(&format!("{wide} {} o.a{N}", "o.a3;".repeat(N))), "7");
}

#[test]
fn long_chains() {
    let lets = each(" ", |i| format!("let x{} = new {{type A = x{i}.A; v = x{i}.v}} in", i + 1));
    assert_eq!(value(&format!("let x0 = new {{type A = Nat; v = 3}} in {lets} (x{N}.v : x{N}.A)")), "3");
    assert_eq!(value(&format!("f = (n: Nat) => n; {} 5 {}", "f (".repeat(N), ")".repeat(N))), "5");
    let definitions = each(" ", |i| format!("x{} = wrap x{i};", i + 1));
    assert_eq!(
        value(&format!("wrap = (o: {{v: Nat}}) => new {{v = o.v}}; x0 = new {{v = 2}}; {definitions} x{N}.v")),
        "2"
    );
}

#[test]
fn types_that_double_are_compared_by_their_nodes() {
    let tower = |name: &str, base: &str| {
        let level = |i| format!("{name}{} = {{a: {name}{i}; b: {name}{i}}} & ({name}{i} -> Any);", i + 1);
        format!("{name}0 = {base}; {}", (0..100).map(level).collect::<String>())
    };
    assert_eq!(value(&format!("{} {} :sub S100 <: T100", tower("S", "Nat & Any"), tower("T", "Nat"))), "true");
    assert_eq!(value(&format!("{} {} :sub S100 <: T100", tower("S", "Any"), tower("T", "Nat"))), "false");
    let pairs: String = (0..100).map(|i| format!("let x{} = new {{a = x{i}; b = x{i}}} in ", i + 1)).collect();
    assert_eq!(error(&format!("let x0 = 0 in {pairs} x100"), ErrorClass::Limit).limit(), Some(Limit::PrintSize));
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let deep = (0..12_000).fold(term::nat(1), |inner, i| match i % 3 {
        0 => term::app(term::abs("x", ty::nat(), inner), term::nat(0)),
        1 => term::let_in("x", inner, term::var(0)),
        _ => term::ascribe(inner, ty::nat()),
    });
    assert_eq!(typecheck(&deep).unwrap(), ty::nat());
    assert_eq!(eval(&deep).unwrap().to_string(), "1");
    assert_eq!(steps(&deep).unwrap().finish().unwrap().to_string(), "1");
    assert!(derive(&deep).unwrap().holds());
    assert_eq!(parse(&Printer::new().print(&deep).unwrap()).unwrap(), deep);
}

#[test]
fn a_second_try_at_an_operand_checks_nothing_twice() {
    let setting = "R = {s => n: Nat} -> Nat; use = (r: R) => 1;";
    let level = "use (let c = new {type N = Nat} in (r: {s => n: c.N}) => ";
    assert_eq!(value(&format!("{setting} {} 0 {}", level.repeat(200), ")".repeat(200))), "1");
    error(&format!("{setting} {} use {}", level.repeat(200), ")".repeat(200)), ErrorClass::Type);
}
