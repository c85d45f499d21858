//! Printing, such that what is printed reads back as the same tree.

use std::fmt;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};
use tapl_core::binding::with_stack;
use tapl_core::internal::{isolate, render};
use tapl_core::{Limit, Limits, Result};

use crate::class::Constructor;
use crate::{Claim, Class, Judgment, Program, Step, Term, TermForm, Variable};

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// Deeper arguments are indented no further, or the blanks would grow as the square of the depth.
const INDENTED_LEVELS: usize = 24;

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
    unicode: bool,
    width: Option<usize>,
    limits: Limits,
}

/// What a [`Printer`] can print: a [`Term`] or a [`Judgment`].
pub trait Print: sealed::Tree {}

mod sealed {
    pub trait Tree {
        fn show(&self, printer: &super::Printer<'_>) -> String;
    }
}

impl Print for Term {}

impl sealed::Tree for Term {
    fn show(&self, printer: &Printer<'_>) -> String {
        Layout::new(printer).show(self.form())
    }
}

impl Print for Judgment {}

impl sealed::Tree for Judgment {
    fn show(&self, printer: &Printer<'_>) -> String {
        let (turnstile, arrow) = if printer.unicode { ("⊢", "→") } else { ("|-", "->") };
        match &self.claim {
            Claim::Typing(term, ty) => {
                let assumptions = commas(self.locals.iter().map(|x| format!("{}:{}", x.name, x.ty)));
                let gap = if self.locals.is_empty() { "" } else { " " };
                let term = printer.clone().under(&*self.locals).show(term);
                format!("{assumptions}{gap}{turnstile} {term} : {}", ty.as_deref().unwrap_or("?"))
            }
            Claim::Subtype(c, d) => format!("{c} <: {d}"),
            Claim::Override(m, d, cs, c0) => format!("override({m}, {d}, ({}) {arrow} {c0})", commas(cs)),
            Claim::Method(m, c) => format!("{m} OK in {c}"),
            Claim::Class(c) => format!("{c} OK"),
        }
    }
}

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII.
    pub fn new() -> Self {
        Self { locals: Vec::new(), unicode: false, width: None, limits: Limits::new() }
    }

    /// Names the free variables after these, outermost first.
    #[must_use]
    pub fn under(self, locals: impl IntoIterator<Item = &'a Variable>) -> Self {
        Self { locals: locals.into_iter().collect(), ..self }
    }

    /// The whole text.
    ///
    /// # Errors
    /// If it is longer than the limit.
    pub fn print(&self, tree: &impl Print) -> Result<String> {
        self.whole(self.show(tree))
    }

    /// The text, with `…` for what is past the limit.
    pub fn show(&self, tree: &impl Print) -> String {
        tree.show(self)
    }

    /// The whole text of the term that takes a step, on one line, and the bytes of it that are the redex.
    ///
    /// # Errors
    /// If it is longer than the limit.
    pub fn print_redex(&self, step: &Step) -> Result<(String, Range<usize>)> {
        let ((term, redex), printer) = (isolate(step), self.clone().width(None));
        let mut layout = Layout { redex: Some(redex.form()), ..Layout::new(&printer) };
        Ok((self.whole(layout.show(term.form()))?, layout.marked))
    }

    /// A text is elided only once it is past the limit.
    fn whole(&self, text: String) -> Result<String> {
        self.limits.allow(Limit::PrintSize, text.len() as u64).and(self.limits.poll(0)).map(|()| text)
    }
}

tapl_core::printer_settings!();

/// Lays out one term, with `…` for what is past the limit.
struct Layout<'a> {
    printer: &'a Printer<'a>,
    /// The bytes so far, were they all on one line. Documents are built from left to right.
    written: usize,
    depth: usize,
    /// The node whose place in the text is wanted, and that place.
    redex: Option<&'a TermForm>,
    marked: Range<usize>,
}

impl<'a> Layout<'a> {
    fn new(printer: &'a Printer<'a>) -> Self {
        Self { printer, written: 0, depth: 0, redex: None, marked: 0..0 }
    }

    fn show(&mut self, term: &TermForm) -> String {
        let arena = Arena::new();
        render(&self.term(&arena, term), self.printer.width).0
    }

    fn is_full(&self) -> bool {
        self.written as u64 > self.printer.limits.get(Limit::PrintSize)
    }

    fn text<'d>(&mut self, arena: &'d Arena<'d>, text: String) -> Doc<'d> {
        self.written += text.len();
        arena.text(text)
    }

    fn term<'d>(&mut self, arena: &'d Arena<'d>, term: &TermForm) -> Doc<'d> {
        if self.is_full() {
            return arena.text("…");
        }
        let start = self.written;
        let doc = with_stack(|| match term {
            TermForm::Var(index) => {
                let name = self.printer.locals.iter().rev().nth(*index).map(|x| x.name.to_string());
                self.text(arena, name.unwrap_or_else(|| format!("#{index}")))
            }
            TermForm::Field(t0, f) => self.receiver(arena, t0) + self.text(arena, format!(".{f}")),
            TermForm::Invoke(t0, m, ts) => self.receiver(arena, t0) + self.call(arena, format!(".{m}("), ts),
            TermForm::New(c, ts) => self.call(arena, format!("new {c}("), ts),
            TermForm::Cast(c, t0) => self.text(arena, format!("({c}) ")) + self.term(arena, t0.form()),
        });
        if self.redex.is_some_and(|redex| std::ptr::eq(redex, term)) {
            self.marked = start..self.written;
        }
        doc
    }

    fn receiver<'d>(&mut self, arena: &'d Arena<'d>, term: &Term) -> Doc<'d> {
        let (open, close) = if matches!(term.form(), TermForm::Cast(..)) { ("(", ")") } else { ("", "") };
        self.text(arena, open.into()) + self.term(arena, term.form()) + self.text(arena, close.into())
    }

    /// `head` and the arguments.
    fn call<'d>(&mut self, arena: &'d Arena<'d>, head: String, ts: &[Term]) -> Doc<'d> {
        let head = self.text(arena, head);
        let mut list = if ts.is_empty() { arena.nil() } else { arena.line_() };
        self.depth += 1;
        for (position, t) in ts.iter().enumerate() {
            if position > 0 {
                list += self.text(arena, ",".into()) + arena.line();
                self.written += 1;
            }
            let is_last = self.is_full();
            list += self.term(arena, t.form());
            if is_last {
                break;
            }
        }
        self.depth -= 1;
        let indent = if self.depth < INDENTED_LEVELS { 2 } else { 0 };
        head + (list.nest(indent) + self.text(arena, ")".into())).group()
    }
}

fn commas(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// One line, with `…` for what is past the default print size. A free variable shows its index, as in `#0`.
impl fmt::Display for TermForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Layout::new(&Printer::new()).show(self).fmt(out)
    }
}

impl fmt::Display for Judgment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new().show(self).fmt(out)
    }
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
            let printer = Printer::new().under(scope.iter());
            let body = Layout { written: *written, ..Layout::new(&printer) }.show(method.body.form());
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
