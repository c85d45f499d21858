//! Whether some value fits no arm, and which arms some value reaches (Maranget, *Warnings for pattern matching*).
//!
//! An arm is a list of tests, each at one place of the subject. One search answers both questions: it splits the values
//! by what they have at the first place that is tested, and goes on with the arms that still fit.
//!
//! If some constructor at that place is in no test, the arms that do not test the place are all that its values can reach,
//! and that is their best chance too. So in the other branches neither they nor missed values matter. The problem is
//! NP-hard, but this keeps the matches that people write from exploding.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use tapl_core::binding::with_stack;
use tapl_core::{Checker, Constructor, Error, ErrorClass, Fields, Result, Term, TermForm};

/// A place in the subject. The places are numbered from the outside in and from left to right.
pub(crate) struct Place {
    pub(crate) shape: Shape,
    /// Whether its type is `Bot`, so that no value is missed there.
    pub(crate) is_empty: bool,
}

pub(crate) enum Shape {
    /// No pattern looks into it.
    Unseen,
    Number,
    Record(Fields<usize>),
    Cases(Vec<Case>),
}

pub(crate) struct Case {
    pub(crate) constructor: Constructor,
    pub(crate) parts: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Test {
    /// It is the case at this position.
    Is(usize),
    Exactly(u64),
    AtLeast(u64),
}

/// The tests of one arm, in the order of their places.
pub(crate) type Tests = Vec<(usize, Test)>;

/// An arm, with the tests that are left.
#[derive(Clone, Copy)]
struct Row<'a> {
    arm: usize,
    tests: &'a [(usize, Test)],
    /// Whether this branch is searched for a value that reaches it.
    matters: bool,
}

/// The values that are alike at one place: the position of their case or one of their numbers, and the rows that test for them.
struct Branch<'a> {
    value: u64,
    rows: Vec<Row<'a>>,
    is_empty: bool,
}

struct Search<'a> {
    places: &'a [Place],
    reached: Vec<bool>,
    /// The value of each branch that has led here, by its place.
    path: HashMap<usize, u64>,
}

/// For each arm, whether some value reaches it. It is an error if some value fits none.
pub(crate) fn cover(cx: &mut Checker<'_>, places: &[Place], arms: &[Tests]) -> Result<Vec<bool>> {
    let mut search = Search { places, reached: vec![false; arms.len()], path: HashMap::new() };
    let rows = arms.iter().enumerate().map(|(arm, tests)| Row { arm, tests, matters: true });
    search.split(cx, rows.collect(), true).map(|()| search.reached)
}

impl<'a> Search<'a> {
    fn split(&mut self, cx: &mut Checker<'_>, mut rows: Vec<Row<'a>>, mut must_cover: bool) -> Result<()> {
        cx.charge(rows.len() / 4)?;
        if let Some(last) = rows.iter().position(|row| row.tests.is_empty()) {
            rows.truncate(last + 1);
            must_cover = false;
        }
        while !must_cover && rows.pop_if(|row| !row.matters || self.reached[row.arm]).is_some() {}
        let place = match rows.first() {
            None if must_cover => {
                let message = format!("this `match` has no arm for `{}`", cx.show(&self.example(0)));
                return Err(Error::new(ErrorClass::Type, message));
            }
            None => return Ok(()),
            Some(Row { arm, tests: [], .. }) => {
                self.reached[*arm] = true;
                return Ok(());
            }
            Some(_) => rows.iter().filter_map(|row| row.tests.first()).map(|(place, _)| *place).min().unwrap_or(0),
        };
        must_cover &= !self.places[place].is_empty;
        let (testing, others): (Vec<_>, Vec<_>) =
            rows.into_iter().partition(|row| row.tests.first().is_some_and(|(own, _)| *own == place));
        let branches = self.branches(cx, place, &testing)?;
        let untested = branches.iter().find(|branch| branch.rows.is_empty() && !branch.is_empty).map(|it| it.value);
        for Branch { value, mut rows, is_empty } in branches {
            if rows.is_empty() && untested != Some(value) {
                continue;
            }
            let is_best = untested.is_none_or(|untested| untested == value);
            rows.extend(others.iter().map(|row| Row { matters: row.matters && is_best, ..*row }));
            rows.sort_by_key(|row| row.arm);
            self.path.insert(place, value);
            cx.nested(|cx| self.split(cx, rows, must_cover && is_best && !is_empty))?;
        }
        self.path.remove(&place);
        Ok(())
    }

    fn branches(&self, cx: &mut Checker<'_>, place: usize, testing: &[Row<'a>]) -> Result<Vec<Branch<'a>>> {
        let (mut exact, mut from) = (BTreeMap::<u64, Vec<Row<'a>>>::new(), Vec::new());
        for row in testing {
            let rest = Row { tests: &row.tests[1..], ..*row };
            match row.tests[0].1 {
                Test::Is(case) => exact.entry(case as u64).or_default().push(rest),
                Test::Exactly(n) => exact.entry(n).or_default().push(rest),
                Test::AtLeast(n) => from.push((n, rest)),
            }
        }
        if let Shape::Cases(cases) = &self.places[place].shape {
            cx.charge(cases.len() / 4)?;
            let branch = |(value, case): (u64, &Case)| {
                let is_empty = case.parts.iter().any(|part| self.places[*part].is_empty);
                Branch { value, rows: exact.remove(&value).unwrap_or_default(), is_empty }
            };
            return Ok((0..).zip(cases).map(branch).collect());
        }
        // The tests tell a number only from the one before it at these.
        let edges = exact.keys().flat_map(|n| [*n, n.saturating_add(1)]).chain(from.iter().map(|(n, _)| *n));
        let edges: BTreeSet<u64> = edges.chain([0]).collect();
        cx.charge(edges.len().saturating_mul(from.len() + 1) / 4)?;
        let branch = |value| {
            let mut rows = exact.remove(&value).unwrap_or_default();
            rows.extend(from.iter().filter(|(least, _)| *least <= value).map(|(_, row)| *row));
            Branch { value, rows, is_empty: false }
        };
        Ok(edges.into_iter().map(branch).collect())
    }

    /// What the values of this branch have at a place, with `_` where they differ.
    fn example(&self, place: usize) -> Term {
        use Constructor::*;
        with_stack(|| match (&self.places[place].shape, self.path.get(&place)) {
            (Shape::Record(fields), _) => {
                Term::record(fields.iter().map(|(label, part)| (label.clone(), self.example(*part))))
            }
            (Shape::Number, Some(n)) => Term::nat(*n),
            (Shape::Cases(cases), Some(position)) => {
                let Case { constructor, parts } = &cases[*position as usize];
                let part = |position: usize| self.example(parts[position]);
                match constructor {
                    Bool(value) => Term::bool(*value),
                    Inject(side) => TermForm::Inject(*side, part(0), None).into(),
                    Tag(label) => TermForm::Tag(label.clone(), part(0), None).into(),
                    Nil => TermForm::Nil(None).into(),
                    Cons => TermForm::Cons(None, part(0), part(1)).into(),
                    _ => Term::unit(),
                }
            }
            _ => TermForm::Free("_".into()).into(),
        })
    }
}
