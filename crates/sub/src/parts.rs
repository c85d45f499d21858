//! The parts of a nest of intersections, or of unions, indexed so that a wide one is not searched again for each goal.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use tapl_core::{Checker, Direction, Name, Result, Type, TypeForm, Use};

#[derive(Default)]
pub(crate) struct Parts {
    /// Each once, from left to right.
    pub(crate) all: Vec<Type>,
    positions: HashMap<Type, usize>,
    /// Where the records with each label are, and where the parts are that are no records.
    by_label: HashMap<Name, Vec<usize>>,
    others: Vec<usize>,
}

#[derive(Default)]
struct Known(HashMap<(Direction, Type), Rc<Parts>>);

/// The two sides of a union (`Up`) or an intersection (`Down`).
fn sides(way: Direction, ty: &Type) -> Option<[&Type; 2]> {
    match (way, ty.form()) {
        (Direction::Up, TypeForm::Union(s, t)) | (Direction::Down, TypeForm::Intersection(s, t)) => Some([s, t]),
        _ => None,
    }
}

impl Parts {
    /// The parts of a union (`Up`) or an intersection (`Down`). Any other type has none.
    pub(crate) fn of(cx: &mut Checker<'_>, way: Direction, ty: &Type) -> Result<Rc<Self>> {
        let key = (way, ty.clone());
        if let Some(known) = cx.state::<Known>().0.get(&key) {
            return Ok(Rc::clone(known));
        }
        let (mut parts, mut seen) = (Self::default(), HashSet::new());
        let mut pending: Vec<_> = sides(way, ty).into_iter().flatten().rev().collect();
        while let Some(next) = pending.pop() {
            cx.charge(1)?;
            match sides(way, next) {
                _ if !seen.insert(next) => {}
                Some([s, t]) => pending.extend([t, s]),
                None => parts.add(next),
            }
        }
        Ok(Rc::clone(cx.state::<Known>().0.entry(key).or_insert(Rc::new(parts))))
    }

    fn add(&mut self, part: &Type) {
        let position = self.all.len();
        match part.form() {
            TypeForm::Record(row) => {
                row.labels().for_each(|label| self.by_label.entry(label.clone()).or_default().push(position));
            }
            _ => self.others.push(position),
        }
        self.positions.insert(part.clone(), position);
        self.all.push(part.clone());
    }

    pub(crate) fn position(&self, part: &Type) -> Option<usize> {
        self.positions.get(part).copied()
    }

    /// All the parts, less the records of an intersection that lack the label to be selected. The first is always kept.
    pub(crate) fn that_may_suit(&self, way: Direction, usage: Use<'_>) -> Vec<&Type> {
        let (Direction::Down, Use::Project(selector)) = (way, usage) else { return self.all.iter().collect() };
        let with_label = self.by_label.get(selector.label()).into_iter().flatten();
        let positions: std::collections::BTreeSet<_> = with_label.chain(&self.others).chain(&[0]).collect();
        positions.into_iter().filter_map(|position| self.all.get(*position)).collect()
    }
}
