//! The dependent calculi as Coq, with `Prop` for `*`.

use std::fmt::Write;

use tapl_core::binding::with_stack;
use tapl_dependent::internal::{Command, next_command};
use tapl_dependent::{Binder, Hint, Interpreter, Limit, Limits, Mode, Name, Options, Pts, Report, Result, Watch};
use tapl_dependent::{Session, Side, Sort, Term, TermForm};

use crate::Target;

/// Pairs, without η. No name here ends in a number, as all of the program's do.
const PRELUDE: &str = "\
Record Sigma (A : Prop) (B : A -> Prop) : Prop := pair { first : A; second : B first }.
Arguments pair {A B} & _ _.
Arguments first {A B} _.
Arguments second {A B} _.
";

/// Translates a file of `lf` or `coc` to Coq, one command at a time. Coq accepts the output only if it agrees with
/// each type that the checker found, and with each answer to `:equiv`.
///
/// As an [`Interpreter`], it checks each command, whatever the [`Mode`], and keeps those that pass.
///
/// ```
/// use tapl_dependent::{Interpreter, Options, Pts};
///
/// let mut translator = tapl_translate::CoqTranslator::new(Pts::COC);
/// translator.run_all("A : *; id : A -> A = lambda x:A. x;", &Options::new());
/// assert!(translator.finish().contains("Axiom A_0 : Prop.\nDefinition id_1 : A_0 -> A_0 := "));
/// ```
#[derive(Debug)]
pub struct CoqTranslator {
    session: Session,
    /// How many names the session has.
    level: usize,
    text: String,
}

impl CoqTranslator {
    /// A translator with no commands yet, and the default limits. The system should be a corner of the cube.
    pub fn new(pts: Pts) -> Self {
        Self { session: pts.session(), level: 0, text: PRELUDE.into() }
    }

    /// The text of a `.v` file.
    pub fn finish(self) -> String {
        self.text
    }

    /// The sentence for a command. That of `:equiv` holds if the answer is `true`.
    fn sentence(&self, command: &Command) -> Result<String> {
        let limits = self.session.limits();
        let (text, level) = (|term: &Term| coq_term(term, limits), self.level);
        let type_of = |term| text(&self.session.typecheck(term)?);
        Ok(match command {
            Command::Eval(term) | Command::TypeOf(term) => format!("Check ({}) : {}.\n", text(term)?, type_of(term)?),
            Command::Define(x, term) => {
                format!("Definition {}_{level} : {} := {}.\n", stem(x), type_of(term)?, text(term)?)
            }
            Command::Assume(x, ty) => format!("Axiom {}_{level} : {}.\n", stem(x), text(ty)?),
            Command::Equivalent(s, t) => format!("Check eq_refl : ({}) = ({}).\n", text(s)?, text(t)?),
            Command::Import(_) => String::new(),
        })
    }
}

impl Interpreter for CoqTranslator {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let Some((command, span)) = next_command(&self.session, source, *offset) else { return Vec::new() };
        let sentence = match command.and_then(|command| self.sentence(&command)) {
            Ok(sentence) => sentence,
            Err(error) => {
                let mut report = Report::default();
                (report.span, report.error, *offset) = (span, Some(error.at(span)), span.end());
                return vec![report];
            }
        };
        let reports = self.session.run_next(source, offset, &options.clone().with_mode(Mode::Check), watch);
        if let [Report { error: None, name, value, .. }] = &reports[..] {
            self.level += usize::from(name.is_some());
            self.text.extend([if value.as_deref() == Some("false") { "Fail " } else { "" }, &sentence]);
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

/// The text of a closed term, which is not checked.
///
/// # Errors
/// If it has a hole, or is over the limit on printing.
pub fn coq_term(term: &Term, limits: &Limits) -> Result<String> {
    let mut coq = Coq { limits, binders: Vec::new(), text: String::new() };
    coq.term(term, Place::Any).map(|()| coq.text)
}

/// The start of a name that Coq can read. A number follows, so it means nothing to Coq and hides no other.
fn stem(name: &str) -> String {
    let kept = name.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').skip_while(|c| !c.is_ascii_alphabetic());
    Some(kept.collect::<String>()).filter(|stem| !stem.is_empty()).unwrap_or_else(|| "x".into())
}

/// What a place takes without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Any,
    Application,
    Atom,
}

struct Coq<'a> {
    limits: &'a Limits,
    binders: Vec<String>,
    text: String,
}

impl Coq<'_> {
    fn put(&mut self, text: impl std::fmt::Display) -> Result<()> {
        // A string takes all that it is given.
        let _ = write!(self.text, "{text}");
        self.limits.allow(Limit::PrintSize, self.text.len() as u64)
    }

    /// Some text, and then a term.
    fn after(&mut self, text: impl std::fmt::Display, term: &Term, place: Place) -> Result<()> {
        self.put(text).and_then(|()| self.term(term, place))
    }

    fn term(&mut self, term: &Term, needed: Place) -> Result<()> {
        let place = match term.form() {
            TermForm::Bind(..) | TermForm::Let(..) => Place::Any,
            TermForm::App(..) | TermForm::Proj(..) => Place::Application,
            _ => Place::Atom,
        };
        let (open, close) = if place >= needed { ("", "") } else { ("(", ")") };
        self.put(open)?;
        with_stack(|| self.form(term.form()))?;
        self.put(close)
    }

    fn form(&mut self, form: &TermForm) -> Result<()> {
        use Place::*;
        match form {
            TermForm::Sort(sort) => self.put(if *sort == Sort::STAR { "Prop" } else { "Type" }),
            TermForm::Var(index) if *index < self.binders.len() => {
                self.put(self.binders[self.binders.len() - 1 - index].clone())
            }
            TermForm::Global(level, Hint(name)) => self.put(format!("{}_{level}", stem(name))),
            TermForm::Bind(binder, Hint(x), a, body) => {
                let name = self.local(x);
                let (start, middle, end) = match binder {
                    Binder::Pi if x == "_" => (String::new(), " -> ", ""),
                    Binder::Pi => (format!("forall {name} : "), ", ", ""),
                    Binder::Sigma => (format!("Sigma _ (fun {name} : "), " => ", ")"),
                    _ => (format!("fun {name} : "), " => ", ""),
                };
                self.after(start, a, Application)?;
                self.under(name, middle, body).and_then(|()| self.put(end))
            }
            TermForm::Let(Hint(x), bound, body) => {
                let name = self.local(x);
                self.after(format!("let {name} := "), bound, Any).and_then(|()| self.under(name, " in ", body))
            }
            TermForm::App(function, argument) => {
                self.term(function, Application).and_then(|()| self.after(" ", argument, Atom))
            }
            TermForm::Proj(side, pair) => {
                self.after(if *side == Side::Left { "first " } else { "second " }, pair, Atom)
            }
            TermForm::Ascribe(term, ty) => self.after("(", term, Application).and_then(|()| self.cast(ty)),
            TermForm::Pair(first, second, ty) => {
                self.after("(pair ", first, Atom)?;
                self.after(" ", second, Atom).and_then(|()| self.cast(ty))
            }
            _ => Err(Target::Coq.refuse("a hole or a free variable")),
        }
    }

    fn cast(&mut self, ty: &Term) -> Result<()> {
        self.after(" : ", ty, Place::Any).and_then(|()| self.put(")"))
    }

    fn local(&self, hint: &str) -> String {
        format!("{}'{}", stem(hint), self.binders.len())
    }

    fn under(&mut self, name: String, before: &str, body: &Term) -> Result<()> {
        self.binders.push(name);
        self.after(before, body, Place::Any).map(|()| drop(self.binders.pop()))
    }
}
