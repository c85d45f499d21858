//! Conversion: equality up to β, η for functions, and definitions. It is asked only of values of one type,
//! so the annotations of functions and pairs need no comparing.

use tapl_core::binding::with_stack;
use tapl_core::{Limit, Result};

use super::{Graph, Shape, Value};

/// Two parts that are not convertible, and how many binders they are under.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Difference(pub(crate) Value, pub(crate) Value, pub(crate) u32);

type Verdict = Result<Option<Difference>>;

/// For how many steps two values are unfolded in turn, in the hope that they meet.
const TURNS: usize = 64;

impl Graph<'_> {
    /// Where two values under `depth` binders differ, if they do.
    pub(crate) fn compare(&mut self, s: Value, t: Value, depth: u32) -> Verdict {
        if s == t {
            return Ok(None);
        }
        if let Some(verdict) = self.memo.compared.get(&(s, t)) {
            return Ok(*verdict);
        }
        self.charge()?;
        let verdict = with_stack(|| self.compare_anew(s, t, depth))?;
        self.memo.compared.insert((s, t), verdict);
        Ok(verdict)
    }

    fn compare_anew(&mut self, s: Value, t: Value, depth: u32) -> Verdict {
        let here = Difference(s, t, depth);
        if self.is_function(s) || self.is_function(t) {
            return Ok(self.bodies(here)?.and(Some(here)));
        }
        if self.cell(s).reduces || self.cell(t).reduces {
            return if self.deadline == u64::MAX { self.race(here) } else { self.unfold(here) };
        }
        match (self.binder(s), self.binder(t)) {
            (Some((left, name)), Some((right, _))) if left == right => {
                let (name, domains) = (name.clone(), (self.domain(s)?, self.domain(t)?));
                let verdict = self.all(&[domains], depth)?.map_or_else(|| self.bodies(here), |found| Ok(Some(found)));
                self.opened.insert(depth, name);
                verdict
            }
            _ => self.operands(here),
        }
    }

    fn bodies(&mut self, Difference(s, t, depth): Difference) -> Verdict {
        let variable = self.make(Shape::Var(depth));
        let (s, t) = (self.open(s, variable)?, self.open(t, variable)?);
        self.compare(s, t, depth + 1)
    }

    /// Compares two pairs, or two chains of applications and projections with one head, part by part.
    fn operands(&mut self, here: Difference) -> Verdict {
        let (Difference(mut s, mut t, depth), mut parts) = (here, Vec::new());
        while s != t {
            self.charge()?;
            (s, t) = match (self.shape(s), self.shape(t)) {
                (Shape::App(f, a), Shape::App(g, b)) => {
                    parts.push((a, b));
                    (f, g)
                }
                (Shape::Proj(left, p), Shape::Proj(right, q)) if left == right => (p, q),
                (Shape::Pair(a, b, _), Shape::Pair(c, d, _)) => {
                    parts.extend([(b, d), (a, c)]);
                    break;
                }
                _ => return Ok(Some(here)),
            };
        }
        self.all(&parts, depth)
    }

    /// Compares pairs from the last to the first.
    fn all(&mut self, pairs: &[(Value, Value)], depth: u32) -> Verdict {
        pairs.iter().rev().find_map(|(s, t)| self.compare(*s, *t, depth).transpose()).transpose()
    }

    /// The level of the definition at the head of a value.
    pub(super) fn definition(&self, value: Value) -> Option<u32> {
        if let Shape::Global(level) = self.shape(self.cell(value).head) { Some(level) } else { None }
    }

    /// Reduces two values no further than it must. Under one head, equal arguments are enough.
    /// Otherwise a redex goes first, and then the later definition, which may be written with the earlier.
    fn unfold(&mut self, here: Difference) -> Verdict {
        let (Difference(mut s, mut t, depth), mut in_arguments) = (here, None);
        for _ in 0..TURNS {
            if !self.cell(s).reduces || !self.cell(t).reduces {
                break;
            }
            if self.cell(s).head == self.cell(t).head {
                match self.guess(Difference(s, t, depth))? {
                    Some(None) => return Ok(None),
                    found if (s, t) == (here.0, here.1) => in_arguments = found.flatten(),
                    _ => {}
                }
            }
            let [left, right] = [s, t].map(|value| self.definition(value).unwrap_or(u32::MAX));
            s = if left >= right { self.step(s)? } else { s };
            t = if right >= left { self.step(t)? } else { t };
        }
        if s != t && !self.is_function(s) && !self.is_function(t) {
            (s, t) = (self.force(s)?, self.force(t)?);
        }
        let folded = |found| in_arguments.unwrap_or(if found == Difference(s, t, depth) { here } else { found });
        Ok(self.compare(s, t, depth)?.map(folded))
    }

    /// Compares the arguments under one head. They may be costly and not matter, so it may give up.
    fn guess(&mut self, here: Difference) -> Result<Option<Option<Difference>>> {
        let Some(spare) = self.spare.take() else { return self.operands(here).map(Some) };
        let start = self.work;
        let verdict = self.within(spare / 2, |graph| graph.operands(here));
        self.spare = Some(if let Ok(Some(None)) = verdict { spare } else { spare.saturating_sub(self.work - start) });
        verdict
    }

    /// The graph shares work and keeps definitions folded, but frees nothing. The machine does neither, and takes a
    /// step far faster. So they take turns: each gets a little of the budget, and then much.
    fn race(&mut self, here: Difference) -> Verdict {
        let on_graph = |graph: &mut Self, work: u64| {
            graph.spare = Some(work / 2);
            graph.within(work, |graph| graph.unfold(here))
        };
        if let Some(verdict) = on_graph(self, 1 << 18)? {
            return Ok(verdict);
        }
        let fuel = self.limits.get(Limit::Fuel).saturating_sub(self.steps);
        match self.on_machine(here, fuel / 8) {
            Err(error) if matches!(error.limit(), Some(Limit::Fuel | Limit::Memory)) => {}
            verdict => return verdict,
        }
        on_graph(self, 1 << 21)?.map_or_else(|| self.on_machine(here, fuel - fuel / 8), Ok)
    }

    /// The result of a job, unless it takes more than so much work.
    pub(super) fn within<T>(&mut self, work: u64, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let outer = self.deadline;
        self.deadline = outer.min(self.work + work);
        let result = job(self);
        let gave_up = self.work > std::mem::replace(&mut self.deadline, outer) && self.work <= outer;
        if result.is_err() && gave_up { Ok(None) } else { result.map(Some) }
    }
}
