//! Each fault has its class, its place and its message.

use tapl_fj::ErrorClass::{self, Runtime, Scope, Syntax, Type, Unsupported};
use tapl_fj::Name;

use crate::{class, zoo};

#[track_caller]
fn fails(source: &str, class: ErrorClass, place: &str, words: &str) {
    let mut session = zoo();
    let reports = session.run(source);
    assert_eq!(reports.len(), 1, "{source}");
    let error = reports[0].error.as_ref().expect(source);
    assert!(error.to_string().contains(words), "{source}: {error}");
    assert_eq!((error.class(), &source[error.span().unwrap().range()]), (class, place), "{source}: {error}");
    assert_eq!(session.table().classes().count(), 5);
}

fn with(methods: &str) -> String {
    class("K", "Animal", methods)
}

#[test]
fn terms() {
    fails("new Cage();", Type, "new Cage()", "takes 1 argument, but is given 0 (rule T-New)");
    fails("new Cage(new Object());", Type, "new Object()", "a downcast `(Animal)` would check");
    fails("new Cage(new Dog()).gust;", Type, "new Cage(new Dog()).gust", "did you mean `guest`?");
    fails("new Kitten().yuong();", Type, "new Kitten().yuong()", "did you mean `young`?");
    fails("new Dog().young;", Type, "new Dog().young", "it is a method");
    fails("new Kiten();", Scope, "new Kiten()", "did you mean `Kitten`?");
    fails("(Cow) new Dog();", Scope, "(Cow) new Dog()", "no class `Cow`");
    fails("this;", Scope, "this", "only in the body of a method");
    fails("new Cage((Cat) new Dog().young());", Runtime, "(Cat) new Dog().young()", "`Dog` cannot be cast to `Cat`");
    fails("new Cage(new Dog();", Syntax, "(", "never closed");
    fails(":tpye new Dog();", Syntax, "tpye", "did you mean `type`?");
}

#[test]
fn a_mismatch_carries_both_classes() {
    let session = zoo();
    let error = session.typecheck(&session.parse("new Cage(new Cat()).swap(new Object())").unwrap()).unwrap_err();
    assert_eq!(error.rule(), Some("T-Invk"));
    assert_eq!(error.expected().unwrap().get(), Some(&Name::from("Animal")));
    assert_eq!(error.found().unwrap().get(), Some(&Name::from("Object")));
}

#[test]
fn methods() {
    fails(&with("Cat young() { return new Cat(); }"), Type, "Cat young", "the result has type `Cat` here");
    fails(&with("Animal young(Cat c) { return c; }"), Type, "Animal young", "1 parameter here, and 0 there");
    fails(&with("Cat m() { return this; }"), Type, "this", "the body of `K.m` has type `K`");
    fails(&with("K m(K a, Cat a) { return this; }"), Type, "Cat a", "parameter `a` is declared twice");
    fails(&with("K m() { return this; } Cat m(Cat c) { return c; }"), Type, "Cat m", "no overloading");
    fails(&with("K m(K other) { return ohter; }"), Scope, "ohter", "did you mean `other`?");
    fails(&with("K m(Cow c) { return this; }"), Scope, "Cow c", "no class `Cow`");
    fails(&with("K f; K m() { return f; }"), Scope, "f", "write `this.f`");
    fails(&with("K m() { this; }"), Syntax, "this", "expected `return`");
}

#[test]
fn classes() {
    let cage = |members: &str| format!("class K extends Cage {{ {members} }}");
    for (constructor, words) in [
        ("K(Dog d, Animal guest) { super(guest); this.d = d; }", "take the inherited fields and then"),
        ("K(Cat guest, Dog d) { super(guest); this.d = d; }", "with their types"),
        ("K(Animal guest, Dog d) { super(d); this.d = d; }", "pass the inherited fields"),
        ("K(Animal guest, Dog d) { super(guest); this.d = guest; }", "assign each"),
        ("K(Animal guest, Dog d) { super(guest); }", "write `K(Animal guest, Dog d) { super(guest); this.d = d; }`"),
    ] {
        fails(&cage(&format!("Dog d; {constructor}")), Type, constructor, words);
    }
    fails(&cage("Cat guest; K() { super(); }"), Type, "Cat guest", "hides");
    fails(&cage("Cat c; Dog c; K() { super(); }"), Type, "Dog c", "declared twice");
    fails(&cage("Cage() { super(); }"), Syntax, "Cage", "the name of its class");
    fails("class K extends Object\n{\n  Kay() { super(); }\n}", Syntax, "Kay", "no constructor of `K`");
    fails("class K extends Object\n{ ; }", Syntax, ";", "expected a field");
    fails(&class("K", "K", ""), Type, "K", "extends itself");
    fails(&class("K", "Aminal", ""), Scope, "Aminal", "did you mean `Animal`?");
    fails(&class("Dog", "Object", ""), Scope, "Dog", "declared already");
    fails(&class("Object", "Object", ""), Scope, "Object", "built in");
    fails("class K { K() { super(); } }", Syntax, "{", "add `extends Object`");
}

#[test]
fn the_rest_of_java_is_named() {
    for (members, place, feature) in [
        ("int legs;", "int", "primitive types (`int`)"),
        ("void m() { }", "void", "`void`"),
        ("private K f;", "private", "modifiers"),
        ("K[] all;", "[", "arrays"),
        ("K<Cat> f;", "<", "generics"),
        ("@Override Animal young() { return this; }", "@", "annotations"),
        ("K m();", ";", "abstract methods"),
        ("K(K k) { super(); }", "K", "several constructors"),
        ("K m() throws E { return this; }", "throws", "exceptions"),
        ("K m() { return null; }", "null", "`null`"),
        ("K m() { return super.young(); }", "super", "`super`"),
        ("K m() { return m(); }", "m", "`this.m(...)`"),
        ("K m(K k) { this.f = k; return k; }", "=", "assignment"),
        ("K m(K k) { K j = k; return j; }", "K", "local variables"),
        ("K m(K k) { k.young(); return k; }", "k.young()", "statements"),
        ("K m(K k) { if (k) { return k; } return k; }", "if", "conditionals"),
        ("K m(K k) { return k instanceof K; }", "instanceof", "type tests"),
        ("K m(K k) { return k == k; }", "==", "operators"),
    ] {
        fails(&with(members), Unsupported, place, feature);
    }
    fails("interface Pet { Pet m(); }", Unsupported, "interface", "interfaces");
    fails("class K extends Object implements Pet { }", Unsupported, "implements", "interfaces");
    fails("public class K extends Object { K() { super(); } }", Unsupported, "public", "modifiers");
    fails("import java.util.List;", Unsupported, "import", "packages");
    fails("new Cage(3);", Unsupported, "3", "numbers");
    fails("d = new Dog();", Unsupported, "d", "assignment");
    fails(":meet Cat, Dog;", Unsupported, "meet", "`:meet`");
}
