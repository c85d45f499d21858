//! Proves goals of subtyping and equivalence, with a work list in place of recursion.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rule::{Goal, Relation};
use super::{Checker, Place, Rule};
use crate::judgment::Locals;
use crate::{Claim, Property, Result, Type};

/// A goal, with the identity of its scope.
type Key = (Relation, Type, Type, usize);

#[derive(Default)]
pub(super) struct Memo {
    /// The goals that are proved or assumed, oldest first. They last across sibling goals, or equi-recursive
    /// subtyping is exponential (21.10). They are dropped when the goal around them fails, for they may rest on it.
    /// The flag marks an assumption; a derivation spells the others out again.
    holding: IndexMap<Key, bool, FxBuildHasher>,
    /// More assumptions only prove more, so a failure is final.
    failing: FxHashSet<Key>,
    /// The pairs of large types that are `==`, by their addresses, which the entry keeps alive.
    same: FxHashMap<(usize, usize), (Type, Type)>,
    difference: Option<Difference>,
    /// How many goals have been taken up.
    goals: usize,
    /// An empty list, to spare each proof the making of one.
    spare: Vec<Task>,
}

/// A proof of at most so many goals costs less to do again than to remember.
const SHORT_PROOF: usize = 8;

/// Where the last goal that failed came to an end.
pub(super) struct Difference {
    /// From the outside in.
    pub(super) path: Vec<Place>,
    pub(super) left: Type,
    pub(super) right: Type,
    pub(super) reason: Option<String>,
    pub(super) locals: Locals,
}

enum Task {
    Prove(Goal),
    /// Ends a goal whose premises lie above it on the list, and goes back to so many type variables.
    /// The last is how many goals had been taken up before it.
    Finish(Goal, usize, usize),
}

/// Makes the next derivation of subtyping cite nothing that lies outside it.
pub fn forget_proofs(checker: &mut Checker<'_>) {
    checker.relations.holding = IndexMap::default();
}

impl Checker<'_> {
    /// `Γ ⊢ S <: T`: may a term of type `s` stand where a `t` is expected?
    /// Without subtyping that is equivalence, and under inference it unifies the two.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn fits(&mut self, s: &Type, t: &Type) -> Result<bool> {
        let may_differ = self.is(Property::Subsumption) || self.has_rule_of_subtyping(s, t)?;
        self.relate(if may_differ { Relation::Fits } else { Relation::Equal }, s, t)
    }

    /// Whether a layer answers [`Layer::fits`](crate::Layer::fits) for two types, though none gives subsumption.
    fn has_rule_of_subtyping(&mut self, s: &Type, t: &Type) -> Result<bool> {
        if self.is(Property::Unknowns) || self.same(s, t) {
            return Ok(false);
        }
        self.quietly(|cx| {
            let (s, t) = (cx.reduce(s)?, cx.reduce(t)?);
            Ok(cx.ask(|layer, cx| layer.fits(cx, &s, &t))?.is_some())
        })
    }

    /// `Γ ⊢ S ≡ T`: are they the same, up to reduction and whatever else the layers add?
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn equal(&mut self, s: &Type, t: &Type) -> Result<bool> {
        self.relate(Relation::Equal, s, t)
    }

    /// Does each [fit](Self::fits) the other?
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn equivalent(&mut self, s: &Type, t: &Type) -> Result<bool> {
        if self.is(Property::Subsumption) { Ok(self.fits(s, t)? && self.fits(t, s)?) } else { self.equal(s, t) }
    }

    /// Tries one alternative of a rule. If it fails, it leaves nothing in the derivation.
    ///
    /// # Errors
    /// Those of `alternative`.
    pub fn attempt(&mut self, alternative: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let mark = self.recorder.mark();
        let holds = alternative(self)?;
        if !holds {
            self.recorder.rewind(mark);
        }
        Ok(holds)
    }

    /// Where `s` fails to fit `t`. The proof is run again, for a failure in the memo has no path.
    pub(super) fn difference(&mut self, s: &Type, t: &Type) -> Option<Difference> {
        if !self.is(Property::Unknowns) {
            self.relations.failing.clear();
            self.quietly(|cx| cx.fits(s, t)).ok()?;
        }
        self.relations.difference.take()
    }

    fn relate(&mut self, relation: Relation, s: &Type, t: &Type) -> Result<bool> {
        // Where the book just writes the same letter twice, a derivation shows no premise.
        if (relation == Relation::Equal || !self.recorder.is_on()) && self.same(s, t) {
            return Ok(true);
        }
        let goal = Goal { relation, left: s.clone(), right: t.clone(), place: Place::Same, under: Box::default() };
        let (mut tasks, held) = (std::mem::take(&mut self.relations.spare), self.relations.holding.len());
        tasks.push(Task::Prove(goal));
        let outcome = self.nested(|cx| cx.work_through(&mut tasks));
        if let Ok(None) = outcome {
            self.relations.spare = tasks;
            return Ok(true);
        }
        self.relations.holding.truncate(held);
        let mut difference = None;
        for task in tasks.into_iter().rev() {
            let Task::Finish(goal, depth, _) = task else { continue };
            let Difference { path, .. } = difference.get_or_insert_with(|| Difference {
                path: Vec::new(),
                left: goal.left.clone(),
                right: goal.right.clone(),
                reason: outcome.as_ref().ok().and_then(|failed| failed.as_ref()?.reason.clone()),
                locals: self.scope.locals.clone(),
            });
            path.extend((goal.place != Place::Same).then(|| goal.place.clone()));
            if outcome.is_ok() {
                self.relations.failing.insert(self.key(&goal));
            }
            self.finish(goal, depth, false);
        }
        difference.iter_mut().for_each(|difference| difference.path.reverse());
        self.relations.difference = difference;
        outcome.map(|_| false)
    }

    /// Runs until no task is left, or a rule fails, which it returns. The goals still open then stay on the list.
    fn work_through(&mut self, tasks: &mut Vec<Task>) -> Result<Option<Rule>> {
        while let Some(task) = tasks.pop() {
            match task {
                Task::Finish(goal, depth, earlier) => {
                    // Two leaves cost less to compare than to look up. A brief derivation cites even a short proof.
                    let is_long = self.relations.goals - earlier > SHORT_PROOF || self.is_brief;
                    if is_long && goal.left.width() + goal.right.width() > 0 {
                        self.relations.holding.entry(self.key(&goal)).or_insert(false);
                    }
                    self.finish(goal, depth, true);
                }
                Task::Prove(goal) => {
                    let (depth, earlier) = (self.scope.type_depth(), self.relations.goals);
                    self.relations.goals += 1;
                    goal.under.iter().for_each(|(name, bound)| self.bind_type(name, bound));
                    self.recorder.open();
                    let rule = self.choose_rule(&goal);
                    if let Ok(Rule { name, premises, holds: true, .. }) = &rule
                        && premises.is_empty()
                        && self.relations.goals - earlier == 1
                        && !self.is_brief
                    {
                        self.recorder.name(name);
                        self.finish(goal, depth, true);
                        continue;
                    }
                    tasks.push(Task::Finish(goal, depth, earlier));
                    let rule = rule?;
                    self.recorder.name(rule.name);
                    self.charge(rule.premises.len() / 4)?;
                    if !rule.holds {
                        return Ok(Some(rule));
                    }
                    tasks.extend(rule.premises.into_iter().rev().map(Task::Prove));
                }
            }
        }
        Ok(None)
    }

    fn choose_rule(&mut self, goal: &Goal) -> Result<Rule> {
        let reflexivity = if goal.relation == Relation::Fits { "S-Refl" } else { "Q-Refl" };
        self.charge(1)?;
        if self.same(&goal.left, &goal.right) {
            return Ok(Rule::new(reflexivity));
        }
        if let Some(rule) = self.recall(goal) {
            return Ok(rule);
        }
        let (s, t) = (self.reduce(&goal.left)?, self.reduce(&goal.right)?);
        if (s.address(), t.address()) != (goal.left.address(), goal.right.address()) && self.same(&s, &t) {
            return Ok(Rule::new(if self.is(Property::Kinds) { "Q-AppAbs" } else { reflexivity }));
        }
        let mut rule = None;
        if goal.relation == Relation::Fits {
            rule = self.ask(|layer, cx| layer.fits(cx, &s, &t))?;
        }
        if rule.is_none() {
            rule = self.ask(|layer, cx| layer.equal(cx, &s, &t))?;
        }
        let rule = rule.unwrap_or_else(|| Rule::congruence(&s, &t));
        if rule.assumes_goal {
            self.relations.holding.insert(self.key(goal), true);
        }
        Ok(rule)
    }

    /// The rule for a goal that is in the memo.
    #[inline]
    fn recall(&self, goal: &Goal) -> Option<Rule> {
        let Memo { holding, failing, .. } = &self.relations;
        let key = (!holding.is_empty() || !failing.is_empty()).then(|| self.key(goal))?;
        if holding.get(&key).is_some_and(|assumed| *assumed || !self.spells_out()) {
            return Some(Rule::new(if goal.relation == Relation::Fits { "S-Assumption" } else { "Q-Assumption" }));
        }
        (failing.contains(&key) && !self.spells_out()).then(|| Rule::new("").provided(false))
    }

    #[inline]
    fn finish(&mut self, goal: Goal, depth: usize, holds: bool) {
        self.conclude(holds, || match goal.relation {
            Relation::Fits => Claim::Subtype(goal.left, goal.right),
            Relation::Equal => Claim::Equal(goal.left, goal.right),
        });
        self.scope.unwind(depth);
    }

    /// `==`, which looks through two copies of a large type only once.
    #[inline]
    fn same(&mut self, s: &Type, t: &Type) -> bool {
        if s.is_small() || s.address() == t.address() { s == t } else { self.same_large(s, t) }
    }

    fn same_large(&mut self, s: &Type, t: &Type) -> bool {
        let pair = (s.address(), t.address());
        let same = &mut self.relations.same;
        same.contains_key(&pair) || (s == t && same.insert(pair, (s.clone(), t.clone())).is_none())
    }

    fn key(&self, goal: &Goal) -> Key {
        (goal.relation, goal.left.clone(), goal.right.clone(), self.scope.identity(&[&goal.left, &goal.right]))
    }
}
