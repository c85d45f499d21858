//! Files read as Java reads them.

use tapl_fj::{parse, session};

use crate::{class, summary, zoo};

#[test]
fn a_comment_ends_at_its_first_close_unless_the_file_needs_nesting() {
    for source in [
        "/* src/*.java */ new Object(); /* doc/*.txt */",
        "/* a /* b */ new Object(); // the end */",
        "new /* /* /* */ Object();",
        "/* new A(); /* old */ new B(/* */; */ new Object();",
        "new Object(/* a /* b */ c */); /* d /* e */ f */",
        "/* a /* b */ prose // more */ new Object();",
    ] {
        assert_eq!(summary(&session().run(source)), ["new Object() : Object"], "{source}");
        assert_eq!(parse(source).unwrap().term().to_string(), "new Object()");
    }
    let faulty = "/* src/*.java */ new; new; new Object();";
    assert_eq!(summary(&session().run(faulty)), ["!syntax", "!syntax", "new Object() : Object"]);
}

#[test]
fn a_name_may_have_a_currency_sign_or_any_greek_letter() {
    let source = "class Λ$2 extends Object { Object $; Object μς(Object €λ) { return this.$; } }
        new Λ$2(new Λ$2(new Object())).μς(new Object());";
    let reports = session().run(source);
    assert_eq!(summary(&reports), ["Λ$2", "new Λ$2(new Object()) : Object"]);
    assert!(reports[0].warnings.is_empty());
}

#[test]
fn a_keyword_as_a_name_is_warned_of_where_it_is_declared() {
    let source = "class var extends Object { Object null; Object record;
        var(Object null, Object record) { super(); this.null = null; this.record = record; }
        var goto(var for) { return for.goto(this); } }";
    let report = session().run(source).remove(0);
    let places: Vec<_> = report.warnings.iter().map(|warning| &source[warning.span().unwrap().range()]).collect();
    assert_eq!((report.name.as_deref(), places), (Some("var"), vec!["var", "Object null", "var goto", "var for"]));
}

#[test]
fn a_constructor_that_is_left_out_takes_every_field() {
    let classes = "class Pen extends Cage { Dog guard; } class Run extends Pen { }";
    let source = format!("{classes} new Run(new Cat(), new Dog()).guard; new Run(new Dog());");
    assert_eq!(summary(&zoo().run(&source)), ["Pen", "Run", "new Dog() : Dog", "!type"]);
    let program = parse(&format!("{classes} new Object()")).unwrap();
    assert_eq!(parse(&program.to_string()).unwrap(), program);

    let chain: String = (0..5_000).map(|i| format!("class C{} extends C{i} {{ Object f{i}; }}", i + 1)).collect();
    let reports = session().run(&format!("class C0 extends Object {{ }} {chain} :type ((C5000) new Object()).f7"));
    assert_eq!(summary(&reports).last().unwrap(), "Object");
}

#[test]
fn the_classes_that_depend_on_a_faulty_one_are_told_of_once() {
    let users = |of: &str, count| (0..count).map(|i| class(&format!("{of}{i}"), of, "")).collect::<String>();
    let faulty =
        class("Torn", "Object", "Object m() { }") + &class("Odd", "Object", "Odd m() { return new Object(); }");
    let mut session = session();
    let mut shown = |source: &str| {
        let reports = session.run(source);
        assert!(reports.iter().all(|report| report.error.is_some()));
        let errors = reports.into_iter().filter(|report| !report.is_consequence).filter_map(|report| report.error);
        errors.map(|error| (error.class().to_string(), error.notes().concat())).collect::<Vec<_>>()
    };
    let note = "9 classes fail too, for they depend on a faulty one: `Odd0`, `Odd1`, `Odd2`, …";
    let first = shown(&(users("Odd", 4) + &faulty + &users("Torn", 5)));
    assert_eq!(first, [("syntax".into(), String::new()), ("type".into(), note.into())]);
    assert_eq!(
        shown(&users("Odd1", 2)),
        [("scope".into(), "`Odd11` fails too, for it depends on a faulty class".into())]
    );
}
