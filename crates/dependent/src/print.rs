//! Printing, such that what is printed reads back as the same tree.

use std::ops::Range;

use tapl_core::binding::Sort::Term as TERM;
use tapl_core::internal::{Compose, Doc, Job, Names, Sheet};
use tapl_core::language::Style;
use tapl_core::{Hint, Name, Result, Side};

use crate::context::Context;
use crate::parse::RESERVED;
use crate::{Binder, Claim, Judgment, Step, Term, TermForm};

/// Prints terms and judgments. `Display` is this with the defaults.
///
/// A binder is renamed where its name would capture another.
///
/// ```
/// let term = tapl_dependent::parse("Pi (A:*) (x:A). A")?;
/// assert_eq!(tapl_dependent::Printer::new().unicode(true).print(&term)?, "ΠA:*. A → A");
/// # Ok::<(), tapl_dependent::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer<'a> {
    context: Option<&'a Context>,
    locals: Vec<Name>,
    style: Style,
}

tapl_core::printer_face!(&; TermForm => Term, Judgment => Judgment);

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII.
    pub fn new() -> Self {
        Self { context: None, locals: Vec::new(), style: Style::default() }
    }

    pub(crate) fn in_context(self, context: &'a Context) -> Self {
        Self { context: Some(context), ..self }
    }

    /// Names the free variables, outermost first.
    #[must_use]
    pub fn under(self, locals: impl IntoIterator<Item = Name>) -> Self {
        Self { locals: locals.into_iter().collect(), ..self }
    }

    fn lay_out(&self, subject: Subject<'_>, job: Job) -> Result<(String, Range<usize>)> {
        let mut names = Names::default();
        RESERVED.iter().for_each(|word| names.reserve(word));
        Sheet::print(&self.style, job, |sheet| {
            self.locals.iter().for_each(|name| names.bind(TERM, name));
            let mut layout = Layout { sheet, names: &mut names, context: self.context, used: Vec::new() };
            let doc = match subject {
                Subject::Term(term) => layout.term(term, Place::Any),
                Subject::Judgment(judgment) => layout.judgment(judgment),
            };
            names.unbind_to(0);
            (!names.retry()).then_some(doc)
        })
    }
}

struct Layout<'d, 'p> {
    sheet: &'p mut Sheet<'d>,
    names: &'p mut Names,
    context: Option<&'p Context>,
    /// For each open binder, whether its variable has been met.
    used: Vec<bool>,
}

impl<'d> Compose<'d> for Layout<'d, '_> {
    fn sheet(&mut self) -> &mut Sheet<'d> {
        self.sheet
    }
}

/// What a place takes without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Any,
    Application,
    Atom,
}

fn place(term: &Term) -> Place {
    match term.form() {
        TermForm::Bind(..) | TermForm::Let(..) | TermForm::Ascribe(..) | TermForm::Pair(..) => Place::Any,
        TermForm::App(..) => Place::Application,
        _ => Place::Atom,
    }
}

impl<'d> Layout<'d, '_> {
    fn term(&mut self, term: &Term, needed: Place) -> Doc<'d> {
        self.node(place(term) >= needed, |layout| {
            let doc = layout.form(term.form());
            if layout.is_marked(term.address()) { doc.marked() } else { doc }
        })
    }

    fn form(&mut self, form: &TermForm) -> Doc<'d> {
        use Place::*;
        match form {
            TermForm::Sort(sort) => self.text(sort.to_string()),
            TermForm::Var(index) => {
                self.used.iter_mut().rev().nth(*index).into_iter().for_each(|used| *used = true);
                let name = self.names.variable(TERM, *index);
                self.text(name)
            }
            TermForm::Global(level, Hint(name)) => {
                if self.context.is_some_and(|context| context.level(name) != Some(*level)) {
                    return self.text(format!("{name}#{level}"));
                }
                self.names.reserve(name);
                self.text(name)
            }
            TermForm::Bind(binder, Hint(name), domain, body) => {
                let (inside, (name, is_used, body)) = (self.term(domain, Any), self.under(name, body));
                let is_arrow = *binder == Binder::Pi && !is_used;
                let is_bare = place(domain) > Any
                    || (!is_arrow && matches!(domain.form(), TermForm::Bind(Binder::Pi, Hint(x), ..) if x == "_"));
                let domain = if is_bare { inside } else { self.text("(") + inside + self.text(")") };
                let keyword = match binder {
                    _ if is_arrow => return domain + self.symbol(" ->", " →") + self.line() + body,
                    Binder::Lambda => self.symbol("lambda ", "λ"),
                    Binder::Pi => self.symbol("Pi ", "Π"),
                    Binder::Sigma => self.symbol("Sigma ", "Σ"),
                };
                keyword + self.text(format!("{name}:")) + domain + self.text(".") + self.hang(body)
            }
            TermForm::App(function, argument) => {
                let (function, argument) = (self.term(function, Application), self.term(argument, Atom));
                function + self.hang(argument)
            }
            TermForm::Let(Hint(name), bound, body) => {
                let (bound, (name, _, body)) = (self.term(bound, Any), self.under(name, body));
                (self.text(format!("let {name} =")) + self.hang(bound) + self.text(" in")).group() + self.line() + body
            }
            TermForm::Ascribe(term, ty) => self.term(term, Atom) + self.ascription(ty),
            TermForm::Pair(first, second, ty) => {
                let (first, second) = (self.text("{") + self.term(first, Any) + self.text(","), self.term(second, Any));
                (first + self.hang(second) + self.text("}")).group() + self.ascription(ty)
            }
            TermForm::Proj(Side::Left, pair) => self.term(pair, Atom) + self.text(".1"),
            TermForm::Proj(Side::Right, pair) => self.term(pair, Atom) + self.text(".2"),
            TermForm::Hole => self.text("?"),
        }
    }

    fn ascription(&mut self, ty: &Term) -> Doc<'d> {
        let ty = self.text("as ") + self.term(ty, Place::Any);
        self.hang(ty)
    }

    /// The name of a binder, whether its body uses it, and the body.
    fn under(&mut self, hint: &Name, body: &Term) -> (String, bool, Doc<'d>) {
        let mark = self.names.mark();
        self.names.bind(TERM, &if hint.starts_with(['Π', 'Σ']) { "X".into() } else { hint.clone() });
        self.used.push(false);
        let body = self.term(body, Place::Any);
        (self.names.unbind_to(mark).concat(), self.used.pop() == Some(true), body)
    }

    fn judgment(&mut self, judgment: &Judgment) -> Doc<'d> {
        let mut doc = self.nil();
        for (place, local) in judgment.locals.iter().enumerate() {
            let mut rest = self.text(":") + self.term(&local.ty, Place::Any);
            if let Some(value) = &local.value {
                rest += self.text(" = ") + self.term(value, Place::Any);
            }
            self.names.bind(TERM, &local.name);
            let name = if local.name == "_" { "_".into() } else { self.names.variable(TERM, 0) };
            doc += self.text(name) + rest + self.text(if place + 1 < judgment.locals.len() { ", " } else { " " });
        }
        let (s, sign, t) = match &judgment.claim {
            Claim::Typing(term, ty) => (term, self.text(" : "), ty.clone().unwrap_or_else(|| TermForm::Hole.into())),
            Claim::Equal(s, t) => (s, self.symbol(" == ", " ≡ "), t.clone()),
        };
        doc + self.symbol("|- ", "⊢ ") + self.term(s, Place::Any) + sign + self.term(&t, Place::Any)
    }
}
