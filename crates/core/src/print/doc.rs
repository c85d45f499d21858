//! Documents: texts, places for a new line, and groups that are broken as a whole.

use std::cell::RefCell;
use std::ops::{Add, AddAssign};

/// Two texts of at most so many bytes together are joined by copying them.
const SHORT: usize = 96;

/// Holds the parts of documents, so that they are dropped without recursion.
#[derive(Debug)]
pub(super) struct Arena {
    /// Every text, in the order in which they were made.
    pub(super) texts: RefCell<String>,
    pub(super) nodes: RefCell<Vec<Node>>,
    /// Whether lines may be broken. If not, a document that is made from left to right stays one text.
    breaks: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// From one byte of the arena's texts up to another.
    Text(usize, usize),
    Node(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Both(Part, Part),
    /// A place for a new line, with what stands there otherwise.
    Line(&'static str),
    Group(Part),
    Indented(Part),
    Marked(Part),
}

/// A document. `+` puts one after another.
#[derive(Clone, Debug)]
pub struct Doc<'d> {
    pub(super) arena: &'d Arena,
    pub(super) part: Part,
}

impl Arena {
    pub(super) fn new(breaks: bool) -> Self {
        Self { texts: String::with_capacity(512).into(), nodes: RefCell::default(), breaks }
    }

    #[inline]
    pub(super) fn text(&self, text: &str) -> Doc<'_> {
        let mut texts = self.texts.borrow_mut();
        texts.push_str(text);
        Doc { arena: self, part: Part::Text(texts.len() - text.len(), texts.len()) }
    }

    #[inline]
    pub(super) fn line(&self, otherwise: &'static str) -> Doc<'_> {
        if self.breaks { self.node(Node::Line(otherwise)) } else { self.text(otherwise) }
    }

    fn node(&self, node: Node) -> Doc<'_> {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(node);
        Doc { arena: self, part: Part::Node(nodes.len() - 1) }
    }
}

impl Doc<'_> {
    /// Puts it on one line if that fits, and otherwise breaks all the lines that are in no inner group.
    #[inline]
    pub fn group(self) -> Self {
        if self.arena.breaks { self.arena.node(Node::Group(self.part)) } else { self }
    }

    #[inline]
    pub(super) fn indented(self) -> Self {
        if self.arena.breaks { self.arena.node(Node::Indented(self.part)) } else { self }
    }

    /// Makes it the part whose place is wanted.
    pub fn marked(self) -> Self {
        self.arena.node(Node::Marked(self.part))
    }
}

impl Add for Doc<'_> {
    type Output = Self;

    fn add(self, next: Self) -> Self {
        match (self.part, next.part) {
            (Part::Text(start, end), _) if start == end => next,
            (_, Part::Text(start, end)) if start == end => self,
            (Part::Text(start, seam), Part::Text(from, end)) if seam == from => {
                Self { part: Part::Text(start, end), ..self }
            }
            (Part::Text(a, b), Part::Text(c, d)) if b - a + d - c <= SHORT && !self.arena.breaks => {
                let mut texts = self.arena.texts.borrow_mut();
                let start = texts.len();
                texts.extend_from_within(a..b);
                texts.extend_from_within(c..d);
                Self { part: Part::Text(start, texts.len()), ..self }
            }
            (first, second) => self.arena.node(Node::Both(first, second)),
        }
    }
}

impl Add<&str> for Doc<'_> {
    type Output = Self;

    fn add(self, text: &str) -> Self {
        let text = self.arena.text(text);
        self + text
    }
}

impl AddAssign for Doc<'_> {
    fn add_assign(&mut self, next: Self) {
        *self = self.clone() + next;
    }
}
