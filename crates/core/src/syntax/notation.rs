//! How a declared form is written. One table drives the parser and the printer, and says what binds where.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::Variance;
use super::template::{self, Part, Slot, Table};
use crate::binding::Sort;

/// A form that a [`Layer`](crate::Layer) declares, given by a template of how it is written.
///
/// ```
/// use tapl_core::{Grouping, Notation, Variance};
///
/// const OPTION: Notation = Notation::of_type("Option T", &[Variance::Covariant]);
/// const NONE: Notation = Notation::new("none[T]").data();
/// const SOME: Notation = Notation::new("some a").data();
/// const MATCH: Notation = Notation::new("match t with none ==> t | some x ==> x.t");
/// const PLUS: Notation = Notation::new("t + t").infix(6, Grouping::Left);
/// assert_eq!([MATCH.name(), PLUS.name()], ["match", "+"]);
/// ```
///
/// | in a template | stands for |
/// |---|---|
/// | `t` | a term. A last one reaches as far to the right as it can |
/// | `a` | a term that is written as an argument is |
/// | `T` | a type |
/// | `[T]` | a type in brackets, which may be left out where annotations may |
/// | `x`, `y`, `z`; `X`, `Y`, `Z` | a term variable that the form binds; a type variable |
/// | `p`, `q` | a [`Pattern`](crate::Pattern), which binds its variables |
/// | `x.t`, `x.y.t`, `p.t`, `X.T` | a term or type that lies under those binders, the leftmost of them outermost |
/// | `$(p ==> p.t)\|+`, `$(t),*` | some parts, once or more or any number of times, with a separator |
/// | any other word or symbol | itself |
///
/// The first word or symbol is the form's name. It is a keyword only in a calculus that has the form, and
/// there a binding can take it. The form is printed with the spaces of its template.
/// A faulty template is an error of [`Calculus::try_new`](crate::Calculus::try_new).
#[derive(Clone, Copy)]
pub struct Notation {
    sort: Sort,
    template: &'static str,
    table: Table,
    infix: Option<(u8, Grouping)>,
    standing: Standing,
}

/// How a chain of infix forms of one precedence is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grouping {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a :: b :: c` is `a :: (b :: c)`.
    Right,
    /// `a < b < c` is an error.
    Neither,
}

/// When a form is a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// When a layer says so.
    Computation,
    /// When its terms are.
    Data,
    /// Always.
    Suspension,
}

/// Where a form may stand without brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// It reaches as far to the right as it can, as `if` does.
    Open,
    /// It starts with an operand, and has this precedence.
    Infix(u8, Grouping),
    /// It is like an application, as `succ t` is.
    Prefix,
    /// It starts and ends with its own words, and so can be an argument.
    Closed,
}

impl Notation {
    /// A form of terms.
    pub const fn new(template: &'static str) -> Self {
        Self::of(Sort::Term, template, &[])
    }

    /// A form of types, with a variance for each `T`. Its kinding, equivalence, unification, subtyping, joins
    /// and meets follow from those. It may bind one type variable.
    pub const fn of_type(template: &'static str, variances: &[Variance]) -> Self {
        Self::of(Sort::Type, template, variances)
    }

    const fn of(sort: Sort, template: &'static str, variances: &[Variance]) -> Self {
        let table = template::read(sort, template, variances);
        Self { sort, template, table, infix: None, standing: Standing::Computation }
    }

    /// Gives a form that starts with an operand its precedence. A higher one binds tighter, and application
    /// is tighter than all. Among types `->` has 1, `\/` 2, `/\` 3, `+` 4 and `*` 5.
    #[must_use]
    pub const fn infix(mut self, precedence: u8, grouping: Grouping) -> Self {
        self.infix = Some((precedence, grouping));
        self
    }

    /// Makes it a constructor: a value once its terms are. Its layer must step those from left to right.
    /// The machine builds it, and a [`Pattern`](crate::Pattern) takes it apart.
    #[must_use]
    pub const fn data(mut self) -> Self {
        self.standing = Standing::Data;
        self
    }

    /// Makes it a value whatever its terms are, as a `lambda` is. A pattern gives them unevaluated.
    #[must_use]
    pub const fn suspension(mut self) -> Self {
        self.standing = Standing::Suspension;
        self
    }

    /// Its first word or symbol.
    pub fn name(&self) -> &'static str {
        self.table.name
    }

    /// Whether it is a form of terms or of types.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// Its template.
    pub fn template(&self) -> &'static str {
        self.template
    }
}

/// What the parser, the printer and the machine ask of a notation.
pub trait Grammar {
    /// The parts of its template.
    fn table(&self) -> &Table;
    /// Where it may stand.
    fn fixity(&self) -> Fixity;
    /// When it is a value.
    fn standing(&self) -> Standing;
    /// What is wrong with it.
    fn fault(&self) -> Option<&'static str>;
    /// How many terms it has, unless some repeat.
    fn terms(&self) -> Option<usize>;
}

impl Grammar for Notation {
    fn table(&self) -> &Table {
        &self.table
    }

    fn fixity(&self) -> Fixity {
        let ends_in_repetition = matches!(self.table.sections(), [_, [_, ..], []]);
        match (self.infix, self.table.parts().last()) {
            (Some((precedence, grouping)), _) => Fixity::Infix(precedence, grouping),
            _ if ends_in_repetition => Fixity::Open,
            (_, Some(Part { slot: Slot::Type, scope: 0, .. })) if self.sort == Sort::Type => Fixity::Prefix,
            (_, Some(Part { slot: Slot::Term | Slot::Type | Slot::Pattern, .. })) => Fixity::Open,
            (_, Some(Part { slot: Slot::Argument, .. })) => Fixity::Prefix,
            _ => Fixity::Closed,
        }
    }

    fn standing(&self) -> Standing {
        self.standing
    }

    fn fault(&self) -> Option<&'static str> {
        let parts = self.table.parts();
        let operand = if self.sort == Sort::Term { Slot::Term } else { Slot::Type };
        let binds = parts.iter().any(|part| part.letter != 0);
        self.table.fault.or(match (parts, self.infix) {
            _ if binds && self.standing == Standing::Data => Some("data cannot bind a variable"),
            ([Part { slot: Slot::Word(_), .. }, ..], None) if self.table.start > 0 => None,
            ([Part { slot: Slot::Word(_), .. }, ..], Some(_)) => Some("an infix form starts with an operand"),
            ([first, Part { slot: Slot::Word(_), .. }, ..], infix)
                if first.slot == operand && first.scope == 0 && self.table.start > 1 =>
            {
                infix.is_none().then_some("a form that starts with an operand needs a precedence")
            }
            _ => Some("a form starts with a word or symbol, or with one operand before that"),
        })
    }

    fn terms(&self) -> Option<usize> {
        (self.table.each[0] == 0).then_some(self.table.all[0])
    }
}

/// One occurrence of a part, in a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) part: Part,
    /// Its place among the node's terms, types, names or patterns.
    pub(crate) index: usize,
    /// Which time round the repetition it is in.
    pub(crate) round: Option<usize>,
}

impl Notation {
    /// The pieces of a node that goes round the repetition so many times, from left to right.
    pub(crate) fn pieces(&self, rounds: usize) -> impl Iterator<Item = Piece> {
        self.pieces_in(0..rounds, rounds)
    }

    /// The binders that a piece lies under, outermost first.
    pub(crate) fn binders_over(&self, piece: Piece, rounds: usize) -> impl Iterator<Item = Piece> {
        let seen = piece.round.map_or(0..rounds, |round| round..round + 1);
        let candidates = (piece.part.scope != 0).then(|| self.pieces_in(seen, rounds));
        candidates.into_iter().flatten().filter(move |binder| binder.part.letter & piece.part.scope != 0)
    }

    fn pieces_in(&self, seen: Range<usize>, rounds: usize) -> impl Iterator<Item = Piece> {
        let table = &self.table;
        let [before, repeated, after] = table.sections();
        let piece = move |part: &Part, laps: usize, round| {
            let each = part.slot.list().map_or(0, |list| table.each[list]);
            Piece { part: *part, index: usize::from(part.rank) + each * laps - each, round }
        };
        let lap = move |round: usize| {
            let separator = (round > 0).then(|| piece(&table.separator, 1, Some(round)));
            let parts = repeated.iter().enumerate().map(move |(position, part)| {
                let spaced = part.spaced || (position == 0 && round > 0);
                piece(&Part { spaced, ..*part }, round + 1, Some(round))
            });
            separator.into_iter().chain(parts)
        };
        let start = before.iter().map(move |part| piece(part, 1, None));
        start.chain(seen.flat_map(lap)).chain(after.iter().map(move |part| piece(part, rounds, None)))
    }
}

/// Notations are equal if their templates are.
impl PartialEq for Notation {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.sort, self.template) == (other.sort, other.template)
    }
}

impl Eq for Notation {}

impl Hash for Notation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Notation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Notation").field(&self.template).finish()
    }
}
