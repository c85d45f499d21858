//! Printing, such that what is printed reads back as the same tree.

mod layout;

use std::fmt;
use std::ops::Range;

use pretty::Arena;
use tapl_core::internal::{Names, render};
use tapl_core::{Limit, Limits, Result};

use self::layout::Layout;
use crate::context::Context;
use crate::{Judgment, Local, Step, Term, TermForm, Type, TypeForm};

/// Prints terms, types and judgments. `Display` is this with the defaults.
///
/// A binder is renamed where its name would capture another.
///
/// ```
/// use tapl_dot::{Printer, parse};
///
/// let term = parse("(f: Any -> Nothing) => f")?;
/// assert_eq!(Printer::new().unicode(true).print(&term)?, "(f: ⊤ → ⊥) ⇒ f");
/// assert!(Printer::new().limit(8).print(&term).is_err());
/// # Ok::<(), tapl_dot::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer<'a> {
    context: Option<&'a Context>,
    locals: Vec<&'a Local>,
    unicode: bool,
    width: Option<usize>,
    limits: Limits,
}

/// What a [`Printer`] can print: a [`Term`], [`Type`] or [`Judgment`].
pub trait Print: sealed::Tree {}

mod sealed {
    pub trait Tree {
        fn subject(&self) -> Subject<'_>;
    }

    #[derive(Clone, Copy, Debug)]
    pub enum Subject<'a> {
        Term(&'a crate::Term),
        Type(&'a crate::Type),
        Judgment(&'a crate::Judgment),
    }
}

use sealed::Subject;

macro_rules! printable {
    ($($form:ident => $tree:ident),*) => {$(
        impl Print for $tree {}

        impl sealed::Tree for $tree {
            fn subject(&self) -> Subject<'_> {
                Subject::$tree(self)
            }
        }

        impl fmt::Display for $form {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                Printer::new().show(&$tree::from(self.clone())).fmt(out)
            }
        }
    )*};
}

printable!(TermForm => Term, TypeForm => Type, Judgment => Judgment);

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII, with abbreviations spelt out.
    pub fn new() -> Self {
        Self { context: None, locals: Vec::new(), unicode: false, width: None, limits: Limits::new() }
    }

    pub(crate) fn in_context(self, context: &'a Context) -> Self {
        Self { context: Some(context), ..self }
    }

    /// Names the variables of these locals, which come outermost first.
    #[must_use]
    pub fn under(self, locals: impl IntoIterator<Item = &'a Local>) -> Self {
        Self { locals: locals.into_iter().collect(), ..self }
    }

    /// The whole text.
    ///
    /// # Errors
    /// If it is longer than the limit.
    pub fn print(&self, tree: &impl Print) -> Result<String> {
        self.whole(tree.subject(), None).map(|(text, _)| text)
    }

    /// The text, with `…` for what is past the limit.
    pub fn show(&self, tree: &impl Print) -> String {
        self.lay_out(tree.subject(), None, true).map(|(text, _)| text).unwrap_or_default()
    }

    /// The whole text of the term that takes a step, and the bytes of it that are the redex.
    ///
    /// # Errors
    /// If it is longer than the limit.
    pub fn print_redex(&self, step: &Step) -> Result<(String, Range<usize>)> {
        let (term, redex) = tapl_core::internal::isolate(step);
        self.whole(Subject::Term(&term), Some(redex.address()))
    }

    fn whole(&self, subject: Subject<'_>, marked: Option<usize>) -> Result<(String, Range<usize>)> {
        self.limits.poll(0)?;
        self.lay_out(subject, marked, false).ok_or_else(|| self.limits.exceeded(Limit::PrintSize))
    }

    /// Which names are free shows only once the tree is laid out. If a binder has taken one, it is laid out again.
    fn lay_out(&self, subject: Subject<'_>, marked: Option<usize>, may_elide: bool) -> Option<(String, Range<usize>)> {
        let mut names = Names::default();
        crate::parse::RESERVED.iter().for_each(|word| names.reserve(word));
        loop {
            let arena = Arena::new();
            let mut layout = Layout::new(&arena, self, &mut names, marked);
            let doc = layout.subject(subject);
            if layout.is_full() && !may_elide {
                return None;
            }
            if !names.retry() {
                return Some(render(&doc, self.width));
            }
        }
    }
}

tapl_core::printer_settings!();
