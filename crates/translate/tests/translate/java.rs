//! Java gives our answers.

use std::path::Path;
use std::process::Command;

use tapl_fj::term::{cast, field, invoke, new, var};
use tapl_fj::{Class, ErrorClass, Interpreter, Method, Session, Term, Variable};
use tapl_testkit::Tape;
use tapl_translate::{JavaTranslator, to_java};

/// Classes whose names mean something to Java, or cannot be written in it, with terms at the JVM's limits.
fn awkward() -> (Session, Vec<Term>) {
    let long = "L".repeat(300);
    let names =
        ["Main", "main", "String", "System", "Terms0", "Object_0", "int", "Α'", "𝔸", "9\"\\u0022*/\t", "", &long];
    let class = |name: &str| {
        let methods = ["toString", "getClass", "wait", "show", "if"].into_iter();
        let method = |m| Method::new(name, m, [Variable::new("Object", "t0")], new(name, [field(var(1), "java")]));
        methods.map(method).fold(Class::new(name, "Object").with_field("Object", "java"), Class::with_method)
    };
    let mut session = tapl_fj::session();
    session.declare_classes(&names.map(class)).unwrap();
    let object = || new("Object", []);
    let mut terms = vec![cast("String", new("Main", [object()]))];
    terms.extend(names.map(|name| invoke(new(name, [object()]), "toString", [object()])));
    terms.extend([63, 3_999].map(|depth| (0..depth).fold(object(), |term, _| new("Main", [term]))));
    terms.extend(vec![object(); 450]);
    (session, terms)
}

/// A file with the names, the comments and the missing constructors that the parser takes.
fn written() -> (Session, Vec<Term>) {
    let mut session = tapl_fj::session();
    session.run("/* src/*.java */ class $ extends Object { Object int; } class Λ$1 extends $ { $ λ; $ μ($ null) { return null; } }");
    let term =
        session.parse("new Λ$1(new Object(), new $(new Object())).μ(new Λ$1(new Object(), new $(new Object())))");
    (session, vec![term.unwrap()])
}

fn generated(count: u64) -> impl Iterator<Item = (Session, Vec<Term>)> {
    (0..count).map(|seed| {
        let checked = tapl_fj::check(tapl_testkit::fj::programs().read(&mut Tape::seeded(seed)).program()).unwrap();
        (checked.session().clone(), vec![checked.term().clone()])
    })
}

fn answer(session: &Session, term: &Term) -> String {
    match session.eval(term) {
        Err(error) if error.class() == ErrorClass::Runtime => "error: a cast failed".into(),
        outcome => outcome.unwrap().to_string(),
    }
}

fn run(folder: &Path, program: &str, arguments: &[String]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().expect("a JDK is installed");
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each program goes in a package of its own, so that one `javac` and one JVM serve them all.
#[test]
#[ignore = "needs a JDK"]
fn java_prints_the_same_answers() {
    let (folder, programs) =
        (tempfile::tempdir().unwrap(), generated(300).chain([awkward(), written()]).collect::<Vec<_>>());
    let (mut files, mut calls) = (vec!["All.java".to_owned()], String::new());
    for (number, (session, terms)) in programs.iter().enumerate() {
        let (file, java) = (format!("p{number}/Main.java"), to_java(session, terms).unwrap());
        std::fs::create_dir(folder.path().join(format!("p{number}"))).unwrap();
        std::fs::write(folder.path().join(&file), format!("package p{number};\n{java}")).unwrap();
        calls += &format!("p{number}.Main.main(arguments);\n");
        files.push(file);
    }
    let all = format!("class All {{ public static void main(String[] arguments) throws Exception {{ {calls} }} }}");
    std::fs::write(folder.path().join("All.java"), all).unwrap();
    run(folder.path(), "javac", &files);
    let output = run(folder.path(), "java", &["-cp", ".", "All"].map(String::from));
    let mut lines = output.lines();
    for (session, terms) in &programs {
        for term in terms {
            let program = tapl_fj::Program::new(session.table().classes().cloned(), term.clone());
            assert_eq!(lines.next(), Some(&*answer(session, term)), "{program}");
        }
    }
    assert_eq!(lines.next(), None);
}

#[test]
fn names_stay_text() {
    let (session, terms) = awkward();
    let java = to_java(&session, &terms).unwrap();
    assert!(java.is_ascii() && java.contains(r#"text.append("new 9\042\134u0022*/\011(");"#));
    assert_eq!(java.matches("class Main ").count(), 1);
}

#[test]
fn what_java_cannot_compile_is_refused() {
    let refusal = |session: &Session, terms: &[Term]| to_java(session, terms).unwrap_err().class();
    let mut session = tapl_fj::session();
    assert_eq!(refusal(&session, &[var(0)]), ErrorClass::Scope);
    let deep = (0..100_000).fold(new("Object", []), |term, _| cast("Object", term));
    assert_eq!(refusal(&session, &[deep]), ErrorClass::Unsupported);
    let wide = (0..255).fold(Class::new("Wide", "Object"), |class, i| class.with_field("Object", format!("f{i}")));
    session.declare_classes(&[wide]).unwrap();
    assert_eq!(refusal(&session, &[]), ErrorClass::Unsupported);
}

#[test]
fn a_file_keeps_the_classes_and_terms_that_check() {
    let source = "class K extends Object { K() { super(); } } new K(); new K().f; :type new K(); (K) new Object();";
    let (mut translator, mut session) = (JavaTranslator::new(), tapl_fj::session());
    let reports = translator.run_all(source, &Default::default());
    assert_eq!(reports.iter().filter(|report| report.error.is_some()).count(), 1);
    session.run(source);
    let terms = [new("K", []), cast("K", new("Object", []))];
    assert_eq!(translator.finish().unwrap(), to_java(&session, &terms).unwrap());
}
