//! Breaks a document into lines, in time that is linear in its size.
//!
//! To look into each group to see whether it fits is quadratic when many groups start at one place, as in `f a b c …`.
//! So one walk measures every group, and a second writes the text.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::doc::{Doc, Node, Part};

/// The columns of one level of indentation.
const INDENT: usize = 2;

/// What a walk meets, from left to right.
#[derive(Clone, Copy)]
enum Piece<'d> {
    Text(&'d str),
    /// A place for a new line, with its indentation and what stands there otherwise.
    Line(usize, &'d str),
    Open,
    Close,
    /// The start or the end of what is marked.
    Mark,
}

fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

fn walk(doc: &Doc<'_>, mut meet: impl FnMut(Piece<'_>)) {
    enum Task {
        Enter(Part, usize),
        Meet(Piece<'static>),
    }
    let (texts, nodes) = (doc.arena.texts.borrow(), doc.arena.nodes.borrow());
    let mut tasks = vec![Task::Enter(doc.part, 0)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Meet(piece) => meet(piece),
            Task::Enter(Part::Text(start, end), _) => meet(Piece::Text(&texts[start..end])),
            Task::Enter(Part::Node(index), indent) => {
                let enter = |inner| Task::Enter(inner, indent);
                match nodes[index] {
                    Node::Both(left, right) => tasks.extend([enter(right), enter(left)]),
                    Node::Line(flat) => meet(Piece::Line(indent, flat)),
                    Node::Group(inner) => {
                        tasks.extend([Task::Meet(Piece::Close), enter(inner), Task::Meet(Piece::Open)])
                    }
                    Node::Indented(inner) => tasks.push(Task::Enter(inner, indent + INDENT)),
                    Node::Marked(inner) => {
                        tasks.extend([Task::Meet(Piece::Mark), enter(inner), Task::Meet(Piece::Mark)])
                    }
                }
            }
        }
    }
}

/// For each group in order, the columns that it takes on one line, with what follows it up to the next place for a break.
fn measure(doc: &Doc<'_>) -> Vec<usize> {
    // Until a group is measured, its entry is the column at which it starts.
    let (mut groups, mut open, mut closed, mut column) = (Vec::new(), Vec::new(), Vec::<usize>::new(), 0);
    let mut meet = |piece: Piece<'_>| match piece {
        Piece::Text(text) => column += columns(text),
        Piece::Line(_, flat) => {
            closed.drain(..).for_each(|group| groups[group] = column - groups[group]);
            column += flat.len();
        }
        Piece::Open => {
            open.push(groups.len());
            groups.push(column);
        }
        Piece::Close => closed.extend(open.pop()),
        Piece::Mark => {}
    };
    walk(doc, &mut meet);
    meet(Piece::Line(0, ""));
    groups
}

/// The text, and the bytes of it that are marked.
pub(super) fn render(doc: &Doc<'_>, width: Option<usize>) -> (String, Range<usize>) {
    if let Part::Text(start, end) = doc.part {
        return (doc.arena.texts.borrow()[start..end].into(), 0..0);
    }
    let mut groups = width.map_or_else(Vec::new, |_| measure(doc)).into_iter();
    let (mut page, mut marked, mut column) = (String::new(), 0..0, 0);
    // How many of the open groups are on one line.
    let mut unbroken = 0_usize;
    walk(doc, |piece| match piece {
        Piece::Text(text) => {
            page.push_str(text);
            column += width.map_or(0, |_| columns(text));
        }
        Piece::Line(_, flat) if unbroken > 0 => {
            page.push_str(flat);
            column += flat.len();
        }
        Piece::Line(indent, _) => {
            page.push('\n');
            page.extend(std::iter::repeat_n(' ', indent));
            column = indent;
        }
        Piece::Open => {
            let fits = groups.next().zip(width).is_none_or(|(columns, width)| column + columns <= width);
            unbroken += usize::from(fits || unbroken > 0);
        }
        Piece::Close => unbroken = unbroken.saturating_sub(1),
        Piece::Mark => marked = marked.end..page.len(),
    });
    (page, marked)
}

#[cfg(test)]
mod tests {
    use pretty::RcDoc;

    use super::super::doc::Arena;
    use super::*;

    /// The same document twice.
    fn tree(arena: &Arena, seed: usize, depth: usize) -> (Doc<'_>, RcDoc<'static>) {
        if depth == 0 || seed.is_multiple_of(5) {
            let text = ["a", "λx", "longer"][seed % 3];
            return (arena.text(text), RcDoc::text(text));
        }
        let [(a, x), (b, y)] = [1, 2].map(|salt| tree(arena, (seed * 31 + salt) % 1009, depth - 1));
        match seed % 5 {
            1 => ((a + (arena.line(" ") + b).indented()).group(), x.append(RcDoc::line().append(y).nest(2)).group()),
            2 => {
                (((arena.line("") + b).indented() + ")").group(), RcDoc::line_().append(y).nest(2).append(")").group())
            }
            3 => (a + "," + arena.line(" ") + b, x.append(",").append(RcDoc::line()).append(y)),
            _ => ((a + b).group(), x.append(y).group()),
        }
    }

    #[test]
    fn lines_break_where_pretty_breaks_them() {
        for seed in 0..200 {
            for width in [Some(0), Some(7), Some(20), Some(45), None] {
                let arena = Arena::new(width.is_some());
                let (ours, theirs) = tree(&arena, seed, 6);
                assert_eq!(render(&ours.group(), width).0, theirs.group().pretty(width.unwrap_or(1 << 20)).to_string());
            }
        }
    }
}
