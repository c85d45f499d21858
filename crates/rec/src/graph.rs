//! A regular tree as a system of equations, and the way back to a `μ`-type (21.8).
//!
//! A `μ`-type has a copy of a state for each path to it, so the states with the same tree are merged first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use tapl_core::binding::Sort;
use tapl_core::{Checker, Result, Type, TypeForm};

/// What each knot stands for. A knot is an unknown, and may occur in any of the bodies.
#[derive(Default)]
pub(crate) struct Graph {
    bodies: BTreeMap<usize, Type>,
}

impl Graph {
    pub(crate) fn define(&mut self, knot: usize, body: Type) {
        self.bodies.insert(knot, body);
    }

    /// The type that a knot stands for.
    pub(crate) fn to_type(&self, cx: &mut Checker<'_>, root: usize) -> Result<Type> {
        let classes = self.classes(cx)?;
        let mut bodies = HashMap::new();
        for (knot, body) in &self.bodies {
            bodies.entry(classes[knot]).or_insert_with(|| rename(body, &classes));
        }
        let binders = binders(cx, &bodies)?;
        Reader { bodies, binders, open: HashSet::new(), closed: HashMap::new(), local: HashMap::new() }
            .read(cx, classes[&root])
            .map(|(ty, _)| ty)
    }

    /// For each knot, the first one with the same tree. All start in one class, and a class is split
    /// while its bodies differ. Only a knot with a part that has just moved is looked at again.
    fn classes(&self, cx: &mut Checker<'_>) -> Result<HashMap<usize, usize>> {
        let mut users: HashMap<usize, Vec<usize>> = HashMap::new();
        for (knot, body) in &self.bodies {
            knots_in(body).into_iter().for_each(|part| users.entry(part).or_default().push(*knot));
        }
        let mut classes: HashMap<_, _> = self.bodies.keys().map(|knot| (*knot, 0)).collect();
        let mut sizes = vec![self.bodies.len()];
        let mut doubtful: BTreeSet<_> = self.bodies.keys().copied().collect();
        while !doubtful.is_empty() {
            let mut alike: HashMap<(usize, Type), Vec<usize>> = HashMap::new();
            for knot in std::mem::take(&mut doubtful) {
                cx.charge(1)?;
                alike.entry((classes[&knot], rename(&self.bodies[&knot], &classes))).or_default().push(knot);
            }
            let mut groups: Vec<_> = alike.into_iter().map(|((class, _), knots)| (knots.len(), knots, class)).collect();
            // The largest comes last, and stays if it is all that is left of its class.
            groups.sort_unstable();
            for (size, knots, class) in groups {
                if size < sizes[class] {
                    sizes[class] -= size;
                    doubtful.extend(knots.iter().filter_map(|knot| users.get(knot)).flatten());
                    classes.extend(knots.into_iter().map(|knot| (knot, sizes.len())));
                    sizes.push(size);
                }
            }
        }
        let mut firsts = HashMap::new();
        Ok(self.bodies.keys().map(|knot| (*knot, *firsts.entry(classes[knot]).or_insert(*knot))).collect())
    }
}

/// The knots that may get a `μ`: enough to cut every cycle. The copies of a state multiply with each one around it.
///
/// The knot with the fewest paths through it is taken out, and those paths go past it. One that leads to itself is a cut.
fn binders(cx: &mut Checker<'_>, bodies: &HashMap<usize, Type>) -> Result<HashSet<usize>> {
    // Each cycle is then bound where it is entered, which reads best.
    if bodies.len() <= 12 {
        return Ok(bodies.keys().copied().collect());
    }
    let mut edges: HashMap<usize, [HashSet<usize>; 2]> = HashMap::new();
    let link = |edges: &mut HashMap<usize, [HashSet<usize>; 2]>, from, to| {
        edges.entry(from).or_default()[1].insert(to);
        edges.entry(to).or_default()[0].insert(from);
    };
    for (knot, body) in bodies {
        knots_in(body).into_iter().for_each(|part| link(&mut edges, *knot, part));
    }
    let paths = |knot, [into, out]: &[HashSet<usize>; 2]| if out.contains(&knot) { 0 } else { into.len() * out.len() };
    let mut queue: BTreeSet<_> = edges.iter().map(|(knot, own)| (paths(*knot, own), Reverse(*knot))).collect();
    let mut cuts = HashSet::new();
    while let Some((count, Reverse(knot))) = queue.pop_first() {
        if edges.get(&knot).is_none_or(|own| paths(knot, own) != count) {
            continue;
        }
        let [into, out] = edges.remove(&knot).unwrap_or_default();
        cx.charge(1 + count)?;
        if out.contains(&knot) {
            cuts.insert(knot);
        } else {
            into.iter().for_each(|from| out.iter().for_each(|to| link(&mut edges, *from, *to)));
        }
        for other in into.union(&out) {
            let Some(own) = edges.get_mut(other) else { continue };
            own.iter_mut().for_each(|side| _ = side.remove(&knot));
            queue.insert((paths(*other, own), Reverse(*other)));
        }
    }
    Ok(cuts)
}

/// A type, with the knots that are left in it.
type Reading = (Type, BTreeSet<usize>);

struct Reader {
    bodies: HashMap<usize, Type>,
    binders: HashSet<usize>,
    /// The knots that are being read, whose binders lie around this place.
    open: HashSet<usize>,
    /// The readings that have no knot left in them.
    closed: HashMap<usize, Reading>,
    /// The others, under the innermost binder.
    local: HashMap<usize, Reading>,
}

impl Reader {
    fn read(&mut self, cx: &mut Checker<'_>, knot: usize) -> Result<Reading> {
        if self.open.contains(&knot) || !self.bodies.contains_key(&knot) {
            return Ok((TypeForm::Unknown(knot).into(), [knot].into()));
        }
        if let Some(known) = self.closed.get(&knot).or_else(|| self.local.get(&knot)) {
            return Ok(known.clone());
        }
        let (body, mut parts, mut left) = (self.bodies[&knot].clone(), HashMap::new(), BTreeSet::new());
        let outer = (self.binders.contains(&knot) && self.open.insert(knot)).then(|| std::mem::take(&mut self.local));
        for part in knots_in(&body) {
            let (ty, inside) = cx.nested(|cx| self.read(cx, part))?;
            cx.charge(inside.len())?;
            parts.insert(part, ty);
            left.extend(inside);
        }
        if let Some(outer) = outer {
            self.open.remove(&knot);
            self.local = outer;
        }
        let body = replace(&body, |part, _| parts.get(&part).cloned());
        let ty = if left.remove(&knot) { tie(knot, &body) } else { body };
        let known = if left.is_empty() { &mut self.closed } else { &mut self.local };
        known.insert(knot, (ty.clone(), left.clone()));
        Ok((ty, left))
    }
}

/// Replaces knots. `image` gets each with the number of type binders above it.
fn replace(ty: &Type, mut image: impl FnMut(usize, usize) -> Option<Type>) -> Type {
    ty.rewrite(|part: &Type, binders| match part.form() {
        TypeForm::Unknown(knot) => image(*knot, binders.of(Sort::Type)),
        _ => (part.placeholders() == 0).then(|| part.clone()),
    })
}

fn knots_in(ty: &Type) -> Vec<usize> {
    let mut knots = Vec::new();
    replace(ty, |knot, _| {
        knots.push(knot);
        None
    });
    knots
}

fn rename(ty: &Type, names: &HashMap<usize, usize>) -> Type {
    replace(ty, |knot, _| names.get(&knot).map(|name| TypeForm::Unknown(*name).into()))
}

/// `μX. [knot ↦ X]body`
fn tie(knot: usize, body: &Type) -> Type {
    Type::rec("X", replace(&body.shift(Sort::Type, 1), |part, depth| (part == knot).then(|| Type::var(depth))))
}
