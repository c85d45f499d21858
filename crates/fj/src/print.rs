//! Printing, such that what is printed reads back as the same tree.

use std::fmt;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};
use tapl_core::binding::with_stack;
use tapl_core::{Limit, Limits, Result};

use crate::class::Constructor;
use crate::{Class, Judgment, Program, Step, Term, TermForm, Variable};

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// Deeper arguments are indented no further, or the blanks would grow as the square of the depth.
const INDENTED_LEVELS: usize = 24;

/// Prints one tree. Its methods without a `Result` put `…` for what is past the limit.
pub(crate) struct Printer<'a> {
    limits: &'a Limits,
    width: Option<usize>,
    scope: &'a [Variable],
    /// The bytes so far, were they all on one line. Documents are built from left to right.
    written: usize,
    depth: usize,
    marked: Range<usize>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, width: None, scope: &[], written: 0, depth: 0, marked: 0..0 }
    }

    /// The whole text of a term, in lines of this width or on one line.
    pub(crate) fn print(mut self, term: &Term, width: Option<usize>) -> Result<String> {
        self.width = width;
        let text = self.show(term.form(), None);
        self.limits.allow(Limit::PrintSize, self.written.max(text.len()) as u64).map(|()| text)
    }

    /// The whole text of the term that takes a step, and the bytes of it that are the redex.
    pub(crate) fn print_redex(mut self, step: &Step) -> Result<(String, Range<usize>)> {
        let text = self.show(step.before().form(), Some(&step.path));
        self.limits.allow(Limit::PrintSize, self.written as u64).map(|()| (text, self.marked))
    }

    pub(crate) fn judgment(mut self, judgment: &'a Judgment, unicode: bool) -> String {
        let (turnstile, arrow) = if unicode { ("⊢", "→") } else { ("|-", "->") };
        match judgment {
            Judgment::Typing(scope, term, ty) => {
                self.scope = scope;
                let assumptions = commas(scope.iter().map(|x| format!("{}:{}", x.name, x.ty)));
                let (gap, term) = (if scope.is_empty() { "" } else { " " }, self.show(term.form(), None));
                format!("{assumptions}{gap}{turnstile} {term} : {}", ty.as_deref().unwrap_or("?"))
            }
            Judgment::Subtype(c, d) => format!("{c} <: {d}"),
            Judgment::Override(m, d, cs, c0) => format!("override({m}, {d}, ({}) {arrow} {c0})", commas(cs)),
            Judgment::Method(m, c) => format!("{m} OK in {c}"),
            Judgment::Class(c) => format!("{c} OK"),
        }
    }

    fn show(&mut self, term: &TermForm, path: Option<&[usize]>) -> String {
        let arena = Arena::new();
        self.term(&arena, term, path).pretty(self.width.unwrap_or(usize::MAX / 2)).to_string()
    }

    fn is_full(&self) -> bool {
        self.written as u64 > self.limits.get(Limit::PrintSize)
    }

    fn text<'d>(&mut self, arena: &'d Arena<'d>, text: String) -> Doc<'d> {
        self.written += text.len();
        arena.text(text)
    }

    /// `path` leads from this term to the one to mark, if that lies within it.
    fn term<'d>(&mut self, arena: &'d Arena<'d>, term: &TermForm, path: Option<&[usize]>) -> Doc<'d> {
        if self.is_full() {
            return arena.text("…");
        }
        let start = self.written;
        let doc = with_stack(|| match term {
            TermForm::Var(index) => {
                let name = self.scope.iter().rev().nth(*index).map(|x| x.name.to_string());
                self.text(arena, name.unwrap_or_else(|| format!("#{index}")))
            }
            TermForm::Field(t0, f) => self.receiver(arena, t0, path) + self.text(arena, format!(".{f}")),
            TermForm::Invoke(t0, m, ts) => {
                self.receiver(arena, t0, path) + self.call(arena, format!(".{m}("), ts, 1, path)
            }
            TermForm::New(c, ts) => self.call(arena, format!("new {c}("), ts, 0, path),
            TermForm::Cast(c, t0) => self.text(arena, format!("({c}) ")) + self.term(arena, t0.form(), below(path, 0)),
        });
        if path.is_some_and(<[_]>::is_empty) {
            self.marked = start..self.written;
        }
        doc
    }

    fn receiver<'d>(&mut self, arena: &'d Arena<'d>, term: &Term, path: Option<&[usize]>) -> Doc<'d> {
        let (open, close) = if matches!(term.form(), TermForm::Cast(..)) { ("(", ")") } else { ("", "") };
        self.text(arena, open.into()) + self.term(arena, term.form(), below(path, 0)) + self.text(arena, close.into())
    }

    /// `head` and the arguments, which are the children from position `first` on.
    fn call<'d>(
        &mut self,
        arena: &'d Arena<'d>,
        head: String,
        ts: &[Term],
        first: usize,
        path: Option<&[usize]>,
    ) -> Doc<'d> {
        let head = self.text(arena, head);
        let mut list = if ts.is_empty() { arena.nil() } else { arena.line_() };
        self.depth += 1;
        for (position, t) in ts.iter().enumerate() {
            if position > 0 {
                list += self.text(arena, ",".into()) + arena.line();
                self.written += 1;
            }
            let is_last = self.is_full();
            list += self.term(arena, t.form(), below(path, first + position));
            if is_last {
                break;
            }
        }
        self.depth -= 1;
        let indent = if self.depth < INDENTED_LEVELS { 2 } else { 0 };
        head + (list.nest(indent) + self.text(arena, ")".into())).group()
    }
}

/// The rest of a path, if it goes through the child at this position.
fn below(path: Option<&[usize]>, position: usize) -> Option<&[usize]> {
    path?.strip_prefix(&[position])
}

fn commas(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// One line, with `…` for what is past the default print size. A free variable shows its index, as in `#0`.
impl fmt::Display for TermForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(&Limits::new()).show(self, None).fmt(out)
    }
}

impl fmt::Display for Judgment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(&Limits::new()).judgment(self, false).fmt(out)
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
        writeln!(out, "  {}{}", self.name, self.constructor)?;
        for method in self.methods() {
            let (limits, scope) = (Limits::new(), method.scope(&self.name));
            let body =
                Printer { scope: &scope, written: *written, ..Printer::new(&limits) }.show(method.body.form(), None);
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
