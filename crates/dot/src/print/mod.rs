//! Printing, such that what is printed reads back as the same tree.

mod layout;

use std::ops::Range;

use tapl_core::Result;
use tapl_core::internal::{Job, Names, Sheet};
use tapl_core::language::Style;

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
    style: Style,
}

tapl_core::printer_face!(&; TermForm => Term, TypeForm => Type, Judgment => Judgment);

impl<'a> Printer<'a> {
    /// A printer of single lines in ASCII, with abbreviations spelt out.
    pub fn new() -> Self {
        Self { context: None, locals: Vec::new(), style: Style::default() }
    }

    pub(crate) fn in_context(self, context: &'a Context) -> Self {
        Self { context: Some(context), ..self }
    }

    /// Names the variables of these locals, which come outermost first.
    #[must_use]
    pub fn under(self, locals: impl IntoIterator<Item = &'a Local>) -> Self {
        Self { locals: locals.into_iter().collect(), ..self }
    }

    fn lay_out(&self, subject: Subject<'_>, job: Job) -> Result<(String, Range<usize>)> {
        let mut names = Names::default();
        crate::parse::RESERVED.iter().for_each(|word| names.reserve(word));
        Sheet::print(&self.style, job, |sheet| {
            Some(Layout::new(sheet, self, &mut names).subject(subject)).filter(|_| !names.retry())
        })
    }
}
