//! Printing, such that what is printed reads back as the same tree.

use std::fmt;
use std::ops::Range;

use tapl_core::internal::{Compose, Doc, Job, Sheet};
use tapl_core::language::Style;
use tapl_core::{Limit, Limits, Result};

use crate::class::Constructor;
use crate::{Claim, Class, Judgment, Program, Step, Term, TermForm, Variable};

/// Prints terms and judgments. `Display` is this with the defaults.
///
/// ```
/// use tapl_fj::Printer;
///
/// let term = tapl_fj::session().parse("(Object) new Object()")?;
/// assert_eq!(Printer::new().print(&term)?, "(Object) new Object()");
/// assert!(Printer::new().limit(8).print(&term).is_err());
/// # Ok::<(), tapl_fj::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer<'a> {
    locals: Vec<&'a Variable>,
    style: Style,
}

tapl_core::printer_face!(&; TermForm => Term, Judgment => Judgment);

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII. A free variable shows its index, as in `#0`.
    pub fn new() -> Self {
        Self { locals: Vec::new(), style: Style::default() }
    }

    /// Names the free variables after these, outermost first.
    #[must_use]
    pub fn under(self, locals: impl IntoIterator<Item = &'a Variable>) -> Self {
        Self { locals: locals.into_iter().collect(), ..self }
    }

    /// A term with its redex is always on one line.
    fn lay_out(&self, subject: Subject<'_>, job: Job) -> Result<(String, Range<usize>)> {
        let mut style = self.style.clone();
        style.width = style.width.filter(|_| !matches!(job, Job::Mark(_)));
        Sheet::print(&style, job, |sheet| {
            Some(match subject {
                Subject::Term(term) => Layout { sheet, locals: &self.locals }.term(term, false),
                Subject::Judgment(judgment) => Layout { sheet, locals: &judgment.locals() }.claim(&judgment.claim),
            })
        })
    }
}

struct Layout<'d, 'a> {
    sheet: &'a mut Sheet<'d>,
    locals: &'a [&'a Variable],
}

impl<'d> Compose<'d> for Layout<'d, '_> {
    fn sheet(&mut self) -> &mut Sheet<'d> {
        self.sheet
    }
}

impl<'d> Layout<'d, '_> {
    fn claim(&mut self, claim: &Claim) -> Doc<'d> {
        match claim {
            Claim::Typing(term, ty) => {
                let assumptions = commas(self.locals.iter().map(|x| format!("{}:{}", x.name, x.ty)));
                let gap = if self.locals.is_empty() { "" } else { " " };
                let typed = self.text(assumptions + gap) + self.symbol("|- ", "⊢ ") + self.term(term, false);
                typed + self.text(format!(" : {}", ty.as_deref().unwrap_or("?")))
            }
            Claim::Subtype(c, d) => self.text(format!("{c} <: {d}")),
            Claim::Override(m, d, cs, c0) => {
                self.text(format!("override({m}, {d}, ({})", commas(cs)))
                    + self.symbol(" -> ", " → ")
                    + self.text(format!("{c0})"))
            }
            Claim::Method(m, c) => self.text(format!("{m} OK in {c}")),
            Claim::Class(c) => self.text(format!("{c} OK")),
        }
    }

    fn term(&mut self, term: &Term, is_receiver: bool) -> Doc<'d> {
        self.node(!(is_receiver && matches!(term.form(), TermForm::Cast(..))), |this| {
            let doc = match term.form() {
                TermForm::Var(index) => {
                    let name = this.locals.iter().rev().nth(*index).map(|x| x.name.to_string());
                    this.text(name.unwrap_or_else(|| format!("#{index}")))
                }
                TermForm::Field(t0, f) => this.term(t0, true) + this.text(format!(".{f}")),
                TermForm::Invoke(t0, m, ts) => this.term(t0, true) + this.call(format!(".{m}("), ts),
                TermForm::New(c, ts) => this.call(format!("new {c}("), ts),
                TermForm::Cast(c, t0) => this.text(format!("({c}) ")) + this.term(t0, false),
            };
            if this.is_marked(term.address()) { doc.marked() } else { doc }
        })
    }

    /// `head` and the arguments.
    fn call(&mut self, head: String, ts: &[Term]) -> Doc<'d> {
        let head = self.text(head);
        let list =
            if ts.is_empty() { self.nil() } else { self.cut() + self.listed(",", ts, |this, t| this.term(t, false)) };
        head + (self.indent(list) + self.text(")")).group()
    }
}

fn commas(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.ty, self.name)
    }
}

/// All but the name of the class.
impl fmt::Display for Constructor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}) {{ super({});", commas(&self.parameters), commas(&self.passed))?;
        self.assigned.iter().try_for_each(|(field, variable)| write!(out, " this.{field} = {variable};"))?;
        write!(out, " }}")
    }
}

/// One line for each member. The bodies share the default print size.
impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, &mut 0)
    }
}

impl Class {
    fn write(&self, out: &mut fmt::Formatter<'_>, written: &mut usize) -> fmt::Result {
        writeln!(out, "class {} extends {} {{", self.name, self.superclass)?;
        self.fields.iter().try_for_each(|field| writeln!(out, "  {field};"))?;
        if !self.constructor.is_implied {
            writeln!(out, "  {}{}", self.name, self.constructor)?;
        }
        for method in self.methods() {
            let scope = method.scope(&self.name);
            let room = Limits::new().get(Limit::PrintSize).saturating_sub(*written as u64);
            let body = Printer::new().under(scope.iter()).limit(room).show(&method.body);
            *written += body.len();
            writeln!(out, "  {}({}) {{ return {body}; }}", method.head, commas(&method.parameters))?;
        }
        write!(out, "}}")
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        self.classes().iter().try_for_each(|class| class.write(out, &mut written).and_then(|()| writeln!(out)))?;
        write!(out, "{};", self.term())
    }
}
