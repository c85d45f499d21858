//! Printing, such that what is printed reads back as the same tree.

mod declared;
mod doc;
mod layout;
mod names;
mod page;
mod sheet;
mod terms;
mod types;

use std::ops::Range;

use self::layout::Layout;
use crate::language::Style;
use crate::{Claim, Context, Direction, Judgment, Kind, KindForm, Local, Result, Step};
use crate::{Term, TermForm, Type, TypeForm};

pub use declared::CONSTRUCTORS;
pub use doc::Doc;
pub use names::{Names, RESERVED, is_name_part, is_name_start, is_reserved};
pub use sheet::{Compose, Job, Sheet};

/// Prints terms, types, kinds and judgments. `Display` is this with the defaults.
///
/// A binder is renamed where its name would capture another. One printer gives an unknown the same name each time.
///
/// ```
/// use tapl_core::{Printer, Term, Type};
///
/// let identity = Term::abs("x", Type::arrow(Type::nat(), Type::nat()), Term::var(0));
/// assert_eq!(Printer::new().unicode(true).print(&identity)?, "λx:Nat → Nat. x");
/// assert!(Printer::new().limit(8).print(&identity).is_err());
/// # Ok::<(), tapl_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer<'a> {
    context: Option<&'a Context>,
    escapes: bool,
    style: Style,
    names: Names,
}

crate::printer_face!(&mut; TermForm => Term, TypeForm => Type, KindForm => Kind, Judgment => Judgment);

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII, with abbreviations spelt out.
    pub fn new() -> Self {
        Self { context: None, escapes: true, style: Style::default(), names: Names::default() }
    }

    /// Keeps the abbreviations that still mean the same in this context, and spells out the definitions that do not.
    #[must_use]
    pub fn in_context(mut self, context: &'a Context) -> Self {
        self.context = Some(context);
        self
    }

    /// Names the free variables after these locals, outermost first.
    #[must_use]
    pub fn under<'l>(mut self, locals: impl IntoIterator<Item = &'l Local>) -> Self {
        self.names.set_locals(locals);
        self
    }

    /// Whether to put a `%` before a built-in name that a definition has taken, so that the text reads back. The default is to.
    #[must_use]
    pub fn escapes(mut self, escapes: bool) -> Self {
        self.escapes = escapes;
        self
    }

    fn lay_out(&mut self, subject: Subject<'_>, job: Job) -> Result<(String, Range<usize>)> {
        self.names.start();
        Sheet::print(&self.style.clone(), job, |sheet| {
            let mut layout = Layout { sheet, printer: self, awaited: [""; 2] };
            let doc = match subject {
                Subject::Term(term) => layout.term(term),
                Subject::Type(ty) => layout.ty(ty),
                Subject::Kind(kind) => layout.kind(kind),
                Subject::Judgment(judgment) => layout.judgment(judgment),
            };
            (!self.names.retry()).then_some(doc)
        })
    }
}

impl<'d> Layout<'d, '_, '_> {
    fn judgment(&mut self, judgment: &Judgment) -> Doc<'d> {
        let mark = self.printer.names.mark();
        let (locals, printed, mut bound) = (judgment.locals(), judgment.printed(), 0);
        // The indices count the locals that are left out too.
        let mut pass_to = |layout: &mut Self, position: usize| {
            locals[bound..position].iter().for_each(|local| drop(layout.printer.names.bind_local(local)));
            bound = position + 1;
        };
        let assumptions = self.list((0..locals.len()).filter(|position| printed[*position]), |layout, position| {
            pass_to(layout, position);
            layout.assumption(locals[position])
        });
        pass_to(self, locals.len());
        let turnstile = if printed.contains(&true) { self.symbol(" |- ", " ⊢ ") } else { self.symbol("|- ", "⊢ ") };
        let (claim, own) = judgment.shown.as_deref().map_or((judgment.claim(), None), |(it, sign)| (it, Some(*sign)));
        let sign = |layout: &mut Self, usual: [&'static str; 2]| {
            let [ascii, unicode] = own.unwrap_or(usual);
            layout.text(" ") + layout.symbol(ascii, unicode) + layout.text(" ")
        };
        let claim = match claim {
            Claim::Scoped(term) => self.term(term),
            Claim::Typing(term, Some(ty)) => self.term(term) + sign(self, [":"; 2]) + self.ty(ty),
            Claim::Typing(term, None) => self.term(term) + sign(self, [":"; 2]) + self.text("?"),
            Claim::Kinding(ty, Some(kind)) => self.ty(ty) + sign(self, ["::"; 2]) + self.kind(kind),
            Claim::Kinding(ty, None) => self.ty(ty) + sign(self, ["::"; 2]) + self.text("?"),
            Claim::Subtype(s, t) => self.ty(s) + sign(self, ["<:"; 2]) + self.ty(t),
            Claim::Equal(s, t) => self.ty(s) + sign(self, ["==", "≡"]) + self.ty(t),
            Claim::Combined(_, s, t, result) if own.is_some() => {
                self.ty(s) + sign(self, [""; 2]) + self.ty(t) + self.text(" = ") + self.ty(result)
            }
            Claim::Combined(direction, s, t, result) => {
                let name = self.text(if *direction == Direction::Up { "join(" } else { "meet(" });
                name + self.ty(s) + self.text(", ") + self.ty(t) + self.text(") = ") + self.ty(result)
            }
        };
        self.printer.names.unbind_to(mark);
        (assumptions + turnstile + claim).group()
    }

    fn assumption(&mut self, local: &Local) -> Doc<'d> {
        let rest = match local {
            Local::Term(_, ty) => self.annotation(ty.as_ref()),
            Local::Type(_, bound) => self.bound(bound),
        };
        let name = self.printer.names.bind_local(local);
        self.text(name) + rest
    }
}
