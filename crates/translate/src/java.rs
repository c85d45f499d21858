//! Featherweight Java as Java.

use std::collections::HashMap;

use tapl_fj::internal::next_term;
use tapl_fj::{Class, Limit, Name, Result, Session, Term, TermForm, Variable};
use tapl_fj::{Interpreter, Limits, Mode, Options, Report, Watch};

use crate::target::Target;

/// The JVM passes at most 255 arguments, `this` among them.
const MOST_PARAMETERS: usize = 254;

/// A method's code is at most 64 KiB, and a node takes at most 16 bytes of it.
const MOST_NODES: u64 = 4_000;

/// `javac` recurses over an expression. A deeper one is written as a sequence of local variables.
const MOST_NESTING: usize = 64;

/// So many terms go in one Java class, whose code and constants are bounded too.
const TERMS_IN_A_CLASS: usize = 200;

/// The names here do not end in `_` and a number, as all of the program's do.
const RUNTIME: &str = r#"
  static final java.io.PrintStream OUT =
      new java.io.PrintStream(System.out, true, java.nio.charset.StandardCharsets.UTF_8);

  public static void main(String[] arguments) throws InterruptedException {
    // Recursion is the only loop that the program has, so it needs a deep stack.
    Thread thread = new Thread(null, Main::run, "terms", 1L << 29);
    thread.start();
    thread.join();
  }

  static void print(java.util.function.Supplier<Object_0> term) {
    try {
      StringBuilder text = new StringBuilder();
      term.get().show(text);
      OUT.println(text);
    } catch (ClassCastException failure) {
      OUT.println("error: a cast failed");
    } catch (StackOverflowError | OutOfMemoryError failure) {
      OUT.println("error: out of memory");
    }
  }
}

class Object_0 {
  void show(StringBuilder text) { text.append("new Object()"); }
}
"#;

/// The text of `Main.java`, for Java 11 or later: the classes of a session, and a `main` that prints
/// a line for each term. The line is the value as `tapl` prints it, or `error: a cast failed`.
///
/// Each name gets a number, as in `Pair_1`, so that none means anything to Java.
///
/// ```
/// let mut session = tapl_fj::session();
/// session.run("class String extends Object { String() { super(); } }");
/// let java = tapl_translate::to_java(&session, &[session.parse("new String()")?])?;
/// assert!(java.contains("class String_1 extends Object_0"));
/// # Ok::<(), tapl_fj::Error>(())
/// ```
///
/// # Errors
/// If a term is ill-typed, or the text is over the session's limit on printing. It is `unsupported`
/// for a method or constructor to have over 254 parameters, or a term over 4,000 nodes.
pub fn to_java(session: &Session, terms: &[Term]) -> Result<String> {
    let mut java = Java { session, numbers: HashMap::from([("Object".into(), 0)]), text: String::new() };
    let batches = terms.chunks(TERMS_IN_A_CLASS);
    let calls: String = (0..batches.len()).map(|batch| format!(" Terms{batch}.run();")).collect();
    java.line(format!("public class Main {{\n  static void run() {{{calls} }}\n{}", RUNTIME.trim_end()))?;
    session.table().classes().try_for_each(|class| java.class(class))?;
    for (batch, terms) in batches.enumerate() {
        java.line(format!("\nclass Terms{batch} {{\n  static void run() {{"))?;
        for term in terms {
            session.typecheck(term)?;
            let body = java.body(term, &[])?;
            java.line(format!("    Main.print(() -> {body});"))?;
        }
        java.line("  }\n}".into())?;
    }
    Ok(java.text)
}

/// Translates a file to Java one command at a time, as a [`Translator`](crate::Translator) does to a calculus.
///
/// As an [`Interpreter`], it checks each command, whatever the [`Mode`], and keeps the classes and terms that pass.
/// Questions, such as `:type t`, are left out.
///
/// ```
/// use tapl_core::{Interpreter, Options};
///
/// let mut translator = tapl_translate::JavaTranslator::new();
/// translator.run_all("new Object();", &Options::new());
/// assert!(translator.finish()?.contains("return new Object_0();"));
/// # Ok::<(), tapl_core::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct JavaTranslator {
    session: Session,
    terms: Vec<Term>,
}

impl JavaTranslator {
    /// A translator with no commands yet, and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// This translator with other limits, on each command and on the size of the output.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.set_limits(limits);
        self
    }

    /// The text of `Main.java`.
    ///
    /// # Errors
    /// As for [`to_java`].
    pub fn finish(self) -> Result<String> {
        to_java(&self.session, &self.terms)
    }
}

impl Interpreter for JavaTranslator {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let checking = options.clone().with_mode(Mode::Check);
        let term = next_term(&self.session, source, *offset);
        let reports = self.session.run_next(source, offset, &checking, watch);
        if let (Some(term), [Report { error: None, .. }]) = (term, &reports[..]) {
            self.terms.push(term);
        }
        reports
    }

    fn names(&self) -> Vec<Name> {
        self.session.names()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.session.set_limits(limits);
    }
}

struct Java<'a> {
    session: &'a Session,
    numbers: HashMap<Name, usize>,
    text: String,
}

impl Java<'_> {
    fn line(&mut self, line: String) -> Result<()> {
        self.text.extend([&line, "\n"]);
        self.session.limits().allow(Limit::PrintSize, self.text.len() as u64)
    }

    /// The number alone tells names apart, also as the names of class files where case does not count.
    fn name(&mut self, name: &Name) -> String {
        let next = self.numbers.len();
        let number = *self.numbers.entry(name.clone()).or_insert(next);
        let letters = name.chars().filter(char::is_ascii_alphanumeric).skip_while(char::is_ascii_digit);
        format!("{}_{number}", letters.take(40).collect::<String>())
    }

    fn variable(&mut self, variable: &Variable) -> String {
        format!("{} {}", self.name(variable.ty()), self.name(variable.name()))
    }

    fn parameters<'v>(
        &mut self,
        owner: &Name,
        variables: impl ExactSizeIterator<Item = &'v Variable>,
    ) -> Result<String> {
        if variables.len() > MOST_PARAMETERS {
            return Err(Target::Java.refuse(format!("`{owner}`, which takes over {MOST_PARAMETERS} arguments")));
        }
        Ok(variables.map(|variable| self.variable(variable)).collect::<Vec<_>>().join(", "))
    }

    fn class(&mut self, class: &Class) -> Result<()> {
        let (name, superclass) = (self.name(class.name()), self.name(class.superclass()));
        self.line(format!("\nclass {name} extends {superclass} {{"))?;
        for field in class.fields() {
            let field = self.variable(field);
            self.line(format!("  final {field};"))?;
        }
        let fields = self.session.table().fields(class.name())?;
        let parameters = self.parameters(class.name(), fields.clone())?;
        let fields: Vec<_> = fields.map(|field| self.name(field.name())).collect();
        let (inherited, own) = fields.split_at(fields.len() - class.fields().len());
        let assignments: String = own.iter().map(|field| format!(" this.{field} = {field};")).collect();
        self.line(format!("  {name}({parameters}) {{ super({});{assignments} }}", inherited.join(", ")))?;
        for method in class.methods() {
            let (result, name) = (self.name(method.result()), self.name(method.name()));
            let parameters = self.parameters(method.name(), method.parameters().iter())?;
            let mut scope = vec!["this".to_owned()];
            scope.extend(method.parameters().iter().map(|parameter| self.name(parameter.name())));
            let body = self.body(method.body(), &scope)?;
            self.line(format!("  {result} {name}({parameters}) {body}"))?;
        }
        let shown: Vec<_> = fields.iter().map(|field| format!(" {field}.show(text);")).collect();
        let (head, shown) = (literal(&format!("new {}(", class.name())), shown.join(" text.append(\", \");"));
        self.line(format!("  void show(StringBuilder text) {{ text.append({head});{shown} text.append(')'); }}\n}}"))
    }

    /// `{ return t; }`
    fn body(&mut self, term: &Term, scope: &[String]) -> Result<String> {
        if term.size() > MOST_NODES {
            let start: String = term.to_string().chars().take(40).collect();
            return Err(Target::Java.refuse(format!("`{start}…`, which has over {MOST_NODES} nodes")));
        }
        let depth: usize = term.fold(|_, depths| 1 + depths.into_iter().max().unwrap_or(0));
        let mut locals = (depth > MOST_NESTING).then(Vec::new);
        let result = self.expression(term, scope, &mut locals)?;
        Ok(format!("{{ {}return {result}; }}", locals.unwrap_or_default().concat()))
    }

    /// With `locals`, each subterm is assigned to a variable there, in the order of evaluation.
    fn expression(&mut self, term: &Term, scope: &[String], locals: &mut Option<Vec<String>>) -> Result<String> {
        let children = term.children::<TermForm>().into_iter();
        let parts: Vec<_> = tapl_fj::binding::with_stack(|| {
            children.map(|(child, _)| self.expression(&child, scope, locals)).collect::<Result<_>>()
        })?;
        let text = match term.form() {
            TermForm::Var(index) => scope[scope.len() - 1 - index].clone(),
            TermForm::Field(_, field) => format!("{}.{}", parts[0], self.name(field)),
            TermForm::Invoke(_, method, _) => format!("{}.{}({})", parts[0], self.name(method), parts[1..].join(", ")),
            TermForm::New(class, _) => format!("new {}({})", self.name(class), parts.join(", ")),
            // Java refuses a stupid cast, but not an upcast and then a downcast.
            TermForm::Cast(class, _) => format!("(({}) (Object) {})", self.name(class), parts[0]),
            _ => return Err(Target::Java.refuse("this form")),
        };
        let Some(locals) = locals else { return Ok(text) };
        let local = format!("t{}", locals.len());
        locals.push(format!("var {local} = {text}; "));
        Ok(local)
    }
}

/// A string literal in ASCII. Java undoes `\u` escapes before it reads tokens, so quotes and line ends are in octal.
fn literal(text: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if !matches!(byte, b'"' | b'\\') => char::from(byte).to_string(),
        Ok(byte) => format!("\\{byte:03o}"),
        Err(_) => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", text.encode_utf16().map(escape).collect::<String>())
}
