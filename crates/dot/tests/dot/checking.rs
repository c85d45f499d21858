use tapl_dot::{ErrorClass, Interpreter, Limit, Limits, Mode, Options, Type};
use tapl_dot::{derive, parse, parse_type, session, term, ty, typecheck};

use crate::{error, succeeds, type_of, value};

#[test]
fn subtyping_follows_the_rules() {
    for (question, answer) in [
        ("{a: Nat; b: Nat} <: {b: Any; a: Nat}", true),
        ("{a: Any} <: {a: Nat}", false),
        ("{type A = Nat} <: {type A >: Nothing <: Any}", true),
        ("{type A <: Nat} <: {type A = Nat}", false),
        ("Any -> Nothing <: Nat -> Nat", true),
        ("Nat -> Nat <: Any -> Nat", false),
        ("(x: {type A}) -> x.A -> x.A <: (x: {type A = Nat}) -> Nat -> Nat", true),
        ("(x: {s => type A <: s.B; type B <: Nat}) -> x.A <: {s => type A <: s.B; type B <: Nat} -> Nat", true),
        ("(x: Nothing) -> Any <: (x: Nothing) -> x.A", true),
        ("{s => a: Nat; b: Nat} <: {s => a: Nat}", false),
        ("{s => a: Nat} <: {a: Nat}", false),
    ] {
        assert_eq!(value(&format!(":sub {question}")), answer.to_string(), "{question}");
    }
    assert_eq!(value(":equiv {a: Nat; b: Any} == {b: Any} & {a: Nat}"), "true");
    assert_eq!(value(":equiv Nat == Any"), "false");
}

#[test]
fn variables_are_packed_and_unpacked() {
    succeeds("(x: {s => type A; a: s.A; b: Nat}) => (x : {s => a: s.A; type A} & {b: Nat})");
    succeeds("(x: {type A = Nat; a: Nat}) => (x : {s => type A; a: s.A})");
    succeeds("(m: {type T <: {s => type A; a: s.A}}) => (x: m.T) => (x.a : x.A)");
    succeeds("(m: {type T >: {s => type A; a: s.A}}) => (new {type A = Nat; a = 1} : m.T)");
    succeeds("(x: rec(s: s.A & {type A <: {a: Nat}})) => (x.a : Nat)");
    error("(x: {type A; a: Nat}) => (x : {s => type A; a: s.A})", ErrorClass::Type);
}

#[test]
fn an_inferred_type_may_be_packed_later_and_a_written_one_may_not() {
    let packed = "(make : Nat -> {s => type A; a: s.A})";
    succeeds(&format!("make = (n: Nat) => new {{type A = Nat; a = n}}; {packed}"));
    succeeds("make = (n: Nat) => new {a = n}; (make : Nat -> {s => a: Nat})");
    error(&format!("make : Nat -> {{type A = Nat; a: Nat}}; {packed}"), ErrorClass::Type);
}

#[test]
fn a_let_takes_its_variable_out_of_the_type() {
    let under = |bounds: &str| type_of(&format!("o : {{type A {bounds}}}; :type let p = o in (x: p.A) => x"));
    assert_eq!(under("= Nat"), "Nat -> Nat");
    assert_eq!(under(">: Nat"), "Nat -> Any");
    assert_eq!(under("<: Nat"), "Nothing -> Nat");
    assert_eq!(type_of("o : {s => type A <: {next: s.A}; a: s.A}; :type let p = o in p.a"), "{ next: Any }");
    let hidden = "o : {s => type A; a: s.A; f: s.A -> Nat};";
    error(&format!("{hidden} let q = (let p = o in new {{a = p.a; f = p.f}}) in q.f q.a"), ErrorClass::Type);
    error(&format!("{hidden} make = (n: Nat) => o; (make 0).f (make 0).a"), ErrorClass::Type);
}

#[test]
fn each_part_of_an_intersection_can_be_used() {
    assert_eq!(type_of("f : (Nat -> Nat) & ({a: Nat} -> Any); :type f (new {a = 1})"), "Any");
    assert_eq!(type_of("o : {a: {b: Nat}} & {a: {c: Nat}}; :type o.a.c"), "Nat");
    error("f : (Nat -> Nat) & ({a: Nat} -> Any); f f", ErrorClass::Type);
}

#[test]
fn no_object_has_bad_bounds() {
    succeeds("(b: {type A >: Any <: Nothing}) => (n: Nat) => (n : Nat -> Nat)");
    for program in [
        "new (s: {type A >: Nat <: Nat -> Nat}) {type A = Nat}",
        "new (s: {type A = Nat; type A = Nat -> Nat}) {type A = Nat}",
        "new (s: Nothing) {}",
        "new (s: {type A = Nat} & s.A) {type A = Nat}",
        "new (s: {a: Nat; b: Nat}) {a = 1}",
        "new (s: {a: Nat}) {type a = Nat}",
        "new (s: {a: Nat}) {a: Any = s}",
        "new {s => bad: {type A >: Any <: Nothing} = s.bad; n: Nat -> Nat = 0}",
        "let f = (b: {type A >: Any <: Nothing}) => b in (0 : Nat -> Nat)",
        "((x: Any) => x.a : {a: Nat} -> Nat)",
    ] {
        error(program, ErrorClass::Type);
    }
}

#[test]
fn cyclic_bounds_prove_nothing() {
    let cyclic = "o = new {s => type A = s.B; type B = s.A & {a: Nat}};";
    succeeds(&format!("{cyclic} (x: o.A) => x.a"));
    error(&format!("{cyclic} (new {{a = 1}} : o.A)"), ErrorClass::Type);
    error(&format!("{cyclic} (x: o.A) => x.b"), ErrorClass::Type);
}

#[test]
fn a_search_without_end_is_given_up() {
    // Ghelli's pair of types, with `{type A <: T} -> Any` for the negation of `T`.
    let not = |ty: &str| format!("({ty}) -> Any");
    let t = format!("(x: {{type A}}) -> {}", not(&format!("(y: {{type A <: x.A}}) -> {}", not("y.A"))));
    let goal = format!("(x: {{type A <: o.A}}) -> {}", not("x.A"));
    let mut session = session().with_limits(Limits::new().with(Limit::Checking, 50_000));
    let report = session.run(&format!("o : {{type A <: {t}}}; :sub o.A <: {goal}")).remove(1);
    assert_eq!(report.error.and_then(|error| error.limit()), Some(Limit::Checking));
}

#[test]
fn errors_say_where_and_why() {
    let source = "((o: {a: {b: Nat}}) => 0) (new {a = new {b = new {}}})";
    let mismatch = error(source, ErrorClass::Type);
    assert_eq!(mismatch.rule(), Some("All-E"));
    assert_eq!(&source[mismatch.span().unwrap().range()], "new {a = new {b = new {}}}");
    assert_eq!(mismatch.expected().unwrap().get::<Type>(), parse_type("{a: {b: Nat}}").ok().as_ref());
    assert_eq!(mismatch.found().unwrap().to_string(), "{ a: { b: Any } }");
    assert_eq!(mismatch.notes(), ["in field `b` of field `a`, `Any` is not a subtype of `Nat`"]);
    for (program, class, help) in [
        ("new {first = 1}.frist", ErrorClass::Type, "did you mean `first`?"),
        ("(c: {type Item}) => (x: c.Itme) => x", ErrorClass::Type, "did you mean `Item`?"),
        ("(count: Nat) => cuont", ErrorClass::Scope, "did you mean `count`?"),
        ("(x: Nothign) => x", ErrorClass::Scope, "did you mean `Nothing`?"),
        ("new {s => a = s.a}", ErrorClass::Type, "write its type, as in `a: T = ...`"),
    ] {
        assert_eq!(error(program, class).help(), Some(help));
    }
}

#[test]
fn an_inferred_result_that_cannot_recur_is_compared_by_subtyping_alone() {
    let derivation = derive(&parse("let f = (n: Nat) => n in (f : Nat -> Any)").unwrap()).unwrap();
    let rules: Vec<_> = derivation.walk().map(|(_, step)| step.rule()).collect();
    assert_eq!(rules, ["Let", "All-I", "Var", "Ascribe", "Sub", "Var", "All-<:-All", "Refl", "Top"]);
}

#[test]
fn a_derivation_shows_the_type_of_a_variable_that_is_selected_from() {
    let derivation = derive(&parse("(o: {a: Nat}) => o.a").unwrap()).unwrap();
    assert_eq!(derivation.walk().map(|(_, step)| step.rule()).collect::<Vec<_>>(), ["All-I", "{}-E", "Var"]);
}

#[test]
fn a_derivation_ends_at_the_premise_that_fails() {
    let derivation = derive(&parse("(o: {a: Any}) => (o : {a: Nat})").unwrap()).unwrap();
    let rules: Vec<_> = derivation.walk().map(|(_, step)| step.rule()).collect();
    assert_eq!(rules, ["All-I", "Ascribe", "Sub", "Var", "Fld-<:-Fld", ""]);
    let failures: Vec<_> = derivation.walk().filter(|(_, step)| step.fails_here()).collect();
    assert_eq!(failures.len(), 1);
    assert_eq!(failures[0].1.judgment().to_string(), "o: { a: Any } |- Any <: Nat");
}

#[test]
fn ill_formed_trees_are_refused() {
    let class = |term| typecheck(&term).unwrap_err().class();
    assert_eq!(class(term::abs("x", ty::nat(), term::var(usize::MAX))), ErrorClass::Scope);
    assert_eq!(class(term::abs("x", ty::path(term::nat(1), "A"), term::var(0))), ErrorClass::Type);
    assert_eq!(class(session().assume("x", &ty::nat()).unwrap()), ErrorClass::Scope);
    let allocated = tapl_dot::step(&parse("new {a = 1}.a").unwrap()).unwrap().unwrap();
    assert_eq!(class(allocated.after().clone()), ErrorClass::Scope);
}

/// The type of a term, if it has one, which must be the same in every mode.
#[track_caller]
fn verdict(source: &str) -> Option<String> {
    let [run, others @ ..] = [Mode::Run, Mode::Check, Mode::Trace, Mode::Derive].map(|mode| {
        let mut reports = session().run_all(source, &Options::new().with_mode(mode));
        let last = reports.pop().unwrap();
        assert!(reports.iter().all(|report| report.error.is_none()), "{source}");
        assert_eq!(
            last.derivations.iter().flat_map(|it| it.walk()).all(|(_, it)| it.holds()),
            mode != Mode::Derive || last.error.is_none()
        );
        last.ty
    });
    assert!(others.iter().all(|other| *other == run), "{source}: {run:?}, but {others:?}");
    run
}

#[test]
fn what_is_known_of_an_inferred_type_is_not_assumed_of_an_equal_written_one() {
    let twins = "Hidden = {get: {s => type E; e: s.E}};
        free = new {get = new {type E = Any; e = (0 : Any)}}; fixed = (free : {get: {type E = Any; e: Any}});
        sort : (Hidden -> Nat) & (Any -> Any);";
    assert_eq!(verdict(&format!("{twins} let a = (free : Hidden) in (fixed : Hidden)")), None);
    assert_eq!(verdict(&format!("{twins} let a = sort fixed in sort free")).unwrap(), "Nat & Any");
    assert_eq!(verdict(&format!("{twins} let a = sort free in sort fixed")).unwrap(), "Any");
    let both = "o = let c = new {type E = Nat} in let m = (n: c.E) => new {e = n} in
        new {free = m; fixed = (m : c.E -> {e: c.E})};";
    assert!(verdict(&format!("{both} (o.free : Nat -> {{s => e: Nat}})")).is_some());
    assert_eq!(verdict(&format!("{both} (o.fixed : Nat -> {{s => e: Nat}})")), None);
}

#[test]
fn a_run_of_lets_has_one_type_in_every_mode() {
    let lets = "o : {type A}; g : (p: {type A}) -> {type B >: p.A} & {type B >: Nat};
        :type let p = o in let q = g p in (x: q.B) => 0";
    assert_eq!(verdict(lets).unwrap(), "Nat -> Nat");
}

#[test]
fn a_term_is_accepted_at_its_own_type() {
    let setting = "Reader = {s => type E; n: Nat} -> Nat; make = (c: {type N}) => (r: {s => type E; n: c.N}) => 0;";
    for term in ["let c = new {type N = Nat} in make c", "make (new {type N = Nat})"] {
        assert_eq!(verdict(&format!("{setting} :type {term}")).unwrap(), "{ s => type E; n: Nat } -> Nat");
        for used in [
            format!("({term} : Reader)"),
            format!("((u: Any) => {term} : Any -> Reader)"),
            format!("new {{r: Reader = {term}}}"),
            format!("let r = {term} in (r : Reader)"),
            format!("f : (Nat -> Nat) & (Reader -> Nat); :type f ({term})"),
        ] {
            assert!(verdict(&format!("{setting} {used}")).is_some(), "{used}");
        }
        assert_eq!(verdict(&format!("{setting} ({term} : {{s => type E; n: Any}} -> Nat)")), None);
    }
    let dependent = "Box = {type T; get: {s => type E; n: Nat} -> Nat}; open : (b: Box) -> b.T;
        make : (c: {type N}) -> {type T; get: {s => type E; n: c.N} -> Nat}; :type open (make (new {type N = Nat}))";
    assert_eq!(verdict(dependent).unwrap(), "Any");
    let (lost, term) = ("o : {type A >: Nat <: {type B}};", "let p = o in (x: p.A) => (y: x.B) => 0");
    let ty = verdict(&format!("{lost} :type {term}")).unwrap();
    assert_eq!(verdict(&format!("{lost} :type ({term} : {ty})")).unwrap(), "(x: Nat) -> x.B -> Nat");
    assert_eq!(verdict(&format!("(0 : {ty})")), None);
}
