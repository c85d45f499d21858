//! Breaks a document into lines, in time that is linear in its size.
//!
//! `pretty` looks into each group to see whether it fits, which is quadratic when many groups start at one place, as in
//! `f a b c …`. Here one walk measures every group, and a second writes the text.

use std::ops::Range;

use pretty::{Arena, Doc, DocBuilder, RefDoc};

type Tree<'a> = Doc<'a, RefDoc<'a, ()>, ()>;

/// What a walk meets, from left to right.
#[derive(Clone, Copy)]
enum Piece<'d> {
    /// A text, and its columns.
    Text(&'d str, usize),
    /// A place for a new line, with its indentation and what stands there otherwise.
    Line(usize, &'d str),
    Open,
    Close,
    /// The start or the end of what is marked.
    Mark,
}

fn text_of<'d>(doc: &'d Tree<'_>) -> &'d str {
    match doc {
        Doc::OwnedText(text) => text,
        Doc::BorrowedText(text) => text,
        Doc::SmallText(text) => text,
        _ => "",
    }
}

/// The printers use only texts, `line`, `line_`, `nest`, `group` and one annotation.
fn walk<'d, 'a>(doc: &'d Tree<'a>, mut meet: impl FnMut(Piece<'d>)) {
    enum Task<'d, 'a> {
        Enter(&'d Tree<'a>, usize),
        Meet(Piece<'d>),
    }
    let mut tasks = vec![Task::Enter(doc, 0)];
    while let Some(task) = tasks.pop() {
        let (doc, indent) = match task {
            Task::Enter(doc, indent) => (doc, indent),
            Task::Meet(piece) => {
                meet(piece);
                continue;
            }
        };
        let enter = |inner: &'d RefDoc<'a, ()>| Task::Enter(inner, indent);
        match doc {
            Doc::Append(left, right) => tasks.extend([enter(right), enter(left)]),
            Doc::Group(inner) => tasks.extend([Task::Meet(Piece::Close), enter(inner), Task::Meet(Piece::Open)]),
            Doc::Annotated((), inner) => tasks.extend([Task::Meet(Piece::Mark), enter(inner), Task::Meet(Piece::Mark)]),
            Doc::Nest(by, inner) => tasks.push(Task::Enter(inner, indent.saturating_add_signed(*by))),
            Doc::FlatAlt(_, flat) => meet(Piece::Line(indent, text_of(flat))),
            Doc::RenderLen(columns, text) => meet(Piece::Text(text_of(text), *columns)),
            _ => meet(Piece::Text(text_of(doc), text_of(doc).len())),
        }
    }
}

/// For each group in order, the columns that it takes on one line, with what follows it up to the next place for a break.
fn measure(doc: &Tree<'_>) -> Vec<usize> {
    // Until a group is measured, its entry is the column at which it starts.
    let (mut groups, mut open, mut closed, mut column) = (Vec::new(), Vec::new(), Vec::<usize>::new(), 0);
    let mut meet = |piece| match piece {
        Piece::Text(_, columns) => column += columns,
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
pub(super) fn render<'d>(doc: &DocBuilder<'d, Arena<'d, ()>, ()>, width: Option<usize>) -> (String, Range<usize>) {
    let mut groups = width.map_or_else(Vec::new, |_| measure(doc)).into_iter();
    let (mut page, mut marked, mut column) = (String::new(), 0..0, 0);
    // How many of the open groups are on one line.
    let mut unbroken = 0_usize;
    walk(doc, |piece| match piece {
        Piece::Text(text, columns) => {
            page.push_str(text);
            column += columns;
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
    use pretty::DocAllocator;

    use super::*;

    #[test]
    fn lines_break_where_pretty_breaks_them() {
        fn tree<'d>(arena: &'d Arena<'d, ()>, seed: usize, depth: usize) -> DocBuilder<'d, Arena<'d, ()>, ()> {
            let part = |salt: usize| tree(arena, (seed * 31 + salt) % 1009, depth - 1);
            match if depth == 0 { 0 } else { seed % 5 } {
                0 => arena.text(["a", "λx", "longer"][seed % 3]),
                1 => (part(1) + (arena.line() + part(2)).nest(2)).group(),
                2 => (arena.text("(") + (arena.line_() + part(3)).nest(2) + ")").group(),
                3 => part(4) + "," + arena.line() + part(5),
                _ => (part(6) + part(7)).group(),
            }
        }
        for seed in 0..200 {
            let arena = Arena::new();
            let doc = tree(&arena, seed, 6);
            for width in [0, 7, 20, 45] {
                assert_eq!(render(&doc, Some(width)).0, doc.pretty(width).to_string());
            }
        }
    }
}
