//! How text is to look, and a plain way to write it.

use std::fmt::{Display, Write};
use std::ops::Range;

use crate::binding::{Form, Node, with_stack};
use crate::{Limit, Limits, Result};

/// How to print.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Style {
    /// Whether to use symbols such as `λ` and `→`.
    pub unicode: bool,
    /// The width to lay text out in. Without one, it is a single line.
    pub width: Option<usize>,
    /// What bounds the text.
    pub limits: Limits,
}

impl Style {
    /// The text that `write` puts on a page.
    ///
    /// # Errors
    /// Those of `write`.
    pub fn write(&self, write: impl FnOnce(&mut Page<'_>) -> Result<()>) -> Result<String> {
        self.mark(None, write).map(|(text, _)| text)
    }

    /// Also gives the place of the node with this address.
    pub(super) fn mark(
        &self,
        marked: Option<usize>,
        write: impl FnOnce(&mut Page<'_>) -> Result<()>,
    ) -> Result<(String, Range<usize>)> {
        let mut page = Page { style: self, text: String::new(), marked, place: 0..0 };
        write(&mut page).map(|()| (page.text, page.place))
    }
}

/// Text that is written from left to right, within the limit on printing.
#[derive(Debug)]
pub struct Page<'a> {
    style: &'a Style,
    text: String,
    marked: Option<usize>,
    place: Range<usize>,
}

impl Page<'_> {
    /// How the text is to look.
    pub fn style(&self) -> &Style {
        self.style
    }

    /// Adds some text.
    ///
    /// # Errors
    /// If the page is then over the limit.
    pub fn text(&mut self, text: impl Display) -> Result<()> {
        // A string takes all that it is given.
        let _ = write!(self.text, "{text}");
        self.style.limits.allow(Limit::PrintSize, self.text.len() as u64)
    }

    /// Writes one node of a tree, at any depth. So a trace learns where its redex is.
    ///
    /// # Errors
    /// Those of `write`.
    pub fn node<F: Form>(&mut self, node: &Node<F>, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let start = self.text.len();
        with_stack(|| write(self))?;
        if self.marked == Some(node.address()) {
            self.place = start..self.text.len();
        }
        Ok(())
    }
}
