//! Files of classes, terms and questions.

use tapl_fj::{ErrorClass, Interpreter, Options, session};

use crate::{ZOO, class, summary, zoo};

#[test]
fn terms_and_questions() {
    let source = "new Cage(new Kitten().young()).guest; :type (Cat) new Cage(new Dog()).guest; :sub Kitten <: Animal;
        :sub Cat <: Dog; :join Kitten, Dog; :size new Cage(new Dog()); :sub Cow <: Cat; (new Dog())";
    let expected = ["new Kitten() : Animal", "Cat", "true", "false", "Animal", "2", "!scope", "new Dog() : Dog"];
    assert_eq!(summary(&zoo().run(source)), expected);
}

#[test]
fn only_a_stupid_cast_warns() {
    let reports = zoo().run(":type (Cat) new Dog(); :type (Animal) new Dog(); :type (Cat) new Animal();");
    assert_eq!(reports.iter().map(|report| report.warnings.len()).collect::<Vec<_>>(), [1, 0, 0]);
    let program = format!("{ZOO}{}new K()", class("K", "Object", "Cat m() { return (Cat) this; }"));
    assert_eq!(tapl_fj::check(&tapl_fj::parse(&program).unwrap()).unwrap().warnings().len(), 1);
}

#[test]
fn a_failed_class_takes_its_dependants_with_it() {
    let classes = [
        class("Far", "Object", "Object m() { return new Near(); }"),
        class("Near", "Bad", ""),
        class("Bad", "Fine", "Bad m() { return new Object(); }"),
        class("Fine", "Base", "Base m2() { return this; }"),
        class("Base", "Object", ""),
    ]
    .concat();
    let mut session = session();
    let reports = session.run(&format!("{classes} new Far(); new Fine().m2();"));
    assert_eq!(summary(&reports), ["!scope", "!scope", "!type", "Fine", "Base", "!scope", "new Fine() : Base"]);
    assert_eq!(summary(&session.run(&class("Bad", "Fine", ""))), ["Bad"]);

    let mut session = tapl_fj::session();
    let program = tapl_fj::parse(&format!("{classes} new Object()")).unwrap();
    assert_eq!(session.declare_classes(program.classes()).unwrap_err().class(), ErrorClass::Type);
    assert_eq!(session.table().classes().count(), 0);
}

#[test]
fn cycles_and_unreadable_classes_bind_nothing() {
    let source = [("Tail", "P"), ("P", "Q"), ("Q", "P"), ("Ok", "Object")].map(|(c, d)| class(c, d, "")).concat();
    assert_eq!(summary(&session().run(&source)), ["!scope", "!type", "!type", "Ok"]);
    let source = class("User", "Torn", "") + &class("Torn", "Object", "Object m( ) { return ; }") + "new Object()";
    let reports = session().run(&source);
    assert_eq!(summary(&reports), ["!scope", "!syntax", "new Object() : Object"]);
    assert!(reports[0].error.as_ref().unwrap().message().contains("depends on the class `Torn`"));
}

#[test]
fn a_class_may_name_a_later_one_across_terms_and_imports() {
    let source = class("First", "Object", "Object m() { return new Last(); }")
        + "new First().m(); import \"other\";"
        + &class("Middle", "Object", "")
        + "new Middle();"
        + &class("Last", "Middle", "")
        + &class("Last", "Object", "");
    let (mut session, mut offset, mut reports) = (session(), 0, Vec::new());
    while offset < source.trim_end().len() {
        reports.extend(session.run_next(&source, &mut offset, &Options::default(), &mut |_| unreachable!()));
        if reports.last().unwrap().import.is_some() {
            assert_eq!(summary(&session.run(&class("Other", "Gone", ""))), ["!scope"]);
        }
    }
    let expected = ["First", "new Last() : Object", "", "Middle", "new Middle() : Middle", "Last", "!scope"];
    assert_eq!(summary(&reports), expected);
}

#[test]
fn a_program_prints_as_it_reads() {
    let program = tapl_fj::parse(&format!("{ZOO} ((Cage) (Object) (new Cage(new Cat()))).swap(new Dog())")).unwrap();
    assert_eq!(tapl_fj::parse(&program.to_string()).unwrap(), program);
}

#[test]
fn a_source_over_the_limit_is_one_error() {
    let limits = tapl_fj::Limits::new().with(tapl_fj::Limit::SourceSize, 10);
    assert_eq!(summary(&session().with_limits(limits).run(ZOO)), ["!limit"]);
}
