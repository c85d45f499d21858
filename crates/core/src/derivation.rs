//! Derivation trees, and the recorder that a checker builds them with.

use std::fmt;
use std::sync::Arc;

use crate::Judgment;

/// A derivation: a judgment, the rule that concludes it, and the derivations of that rule's premises.
///
/// For a term that does not check, it is the attempt: it ends at the premise that fails.
pub struct Derivation<J = Judgment> {
    /// The whole tree, each conclusion before its premises, so that no operation on it recurses.
    inferences: Arc<[Inference<J>]>,
    root: usize,
}

#[derive(Debug)]
struct Inference<J> {
    rule: &'static str,
    judgment: J,
    holds: bool,
    /// The index after its last premise.
    end: usize,
}

impl<J> Derivation<J> {
    fn inference(&self) -> &Inference<J> {
        &self.inferences[self.root]
    }

    fn at(&self, root: usize) -> Self {
        Self { inferences: Arc::clone(&self.inferences), root }
    }

    /// The rule's name in the book. It is empty if no rule applies.
    pub fn rule(&self) -> &'static str {
        self.inference().rule
    }

    /// The conclusion.
    pub fn judgment(&self) -> &J {
        &self.inference().judgment
    }

    /// Whether the conclusion was established.
    pub fn holds(&self) -> bool {
        self.inference().holds
    }

    /// Whether the attempt fails here: the conclusion does not hold, and no premise is to blame.
    pub fn fails_here(&self) -> bool {
        !self.holds() && self.premises().all(|premise| premise.holds())
    }

    /// The derivations of the premises.
    pub fn premises(&self) -> impl Iterator<Item = Self> {
        let inside = |index: usize| (index < self.inference().end).then_some(index);
        std::iter::successors(inside(self.root + 1), move |&index| inside(self.inferences[index].end))
            .map(|index| self.at(index))
    }

    /// This derivation and all within it, each before its premises, with its distance from this one.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Self)> {
        let mut open = Vec::new();
        (self.root..self.inference().end).map(move |index| {
            while open.pop_if(|end| *end <= index).is_some() {}
            open.push(self.inferences[index].end);
            (open.len() - 1, self.at(index))
        })
    }

    /// The same tree with each judgment mapped, to its text for instance.
    ///
    /// # Errors
    /// The first error of `map`.
    pub fn try_map<K, E>(&self, mut map: impl FnMut(&J) -> Result<K, E>) -> Result<Derivation<K>, E> {
        let mapped = self.inferences[self.root..self.inference().end].iter().map(|old| {
            Ok(Inference { rule: old.rule, judgment: map(&old.judgment)?, holds: old.holds, end: old.end - self.root })
        });
        Ok(Derivation { inferences: mapped.collect::<Result<_, E>>()?, root: 0 })
    }
}

impl<J> Clone for Derivation<J> {
    fn clone(&self) -> Self {
        self.at(self.root)
    }
}

/// Shows the conclusion, and only the rules of its premises.
impl<J: fmt::Debug> fmt::Debug for Derivation<J> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let premises: Vec<_> = self.premises().map(|premise| premise.rule()).collect();
        let mut fields = out.debug_struct("Derivation");
        fields.field("rule", &self.rule()).field("judgment", self.judgment()).field("holds", &self.holds());
        fields.field("premises", &premises).finish()
    }
}

/// One line for each judgment, with its premises indented below it. It ends in `…` past the default print size.
impl<J: fmt::Display> fmt::Display for Derivation<J> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut room = crate::Limits::new().get(crate::Limit::PrintSize);
        for (depth, step) in self.walk() {
            let mark = if step.fails_here() { "  <- fails" } else { "" };
            let rule = if step.rule().is_empty() { String::new() } else { format!("  ({})", step.rule()) };
            let line = format!("{}{}{rule}{mark}", "  ".repeat(depth), step.judgment());
            let Some(left) = room.checked_sub(line.len() as u64) else { return writeln!(out, "…") };
            room = left;
            writeln!(out, "{line}")?;
        }
        Ok(())
    }
}

/// Builds a derivation as a checker recurses. One that is off does nothing.
#[derive(Debug)]
pub struct Recorder<J> {
    on: bool,
    /// An inference has no judgment until it is closed.
    inferences: Vec<Inference<Option<J>>>,
    open: Vec<usize>,
}

impl<J> Recorder<J> {
    /// A recorder that is on or off.
    pub fn new(on: bool) -> Self {
        Self { on, inferences: Vec::new(), open: Vec::new() }
    }

    /// Whether it records.
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Turns it on or off, and returns what it was. Turn it back before closing what is open.
    pub fn turn(&mut self, on: bool) -> bool {
        std::mem::replace(&mut self.on, on)
    }

    /// Starts an inference. Those started before it is closed are its premises.
    #[inline]
    pub fn open(&mut self) {
        if self.on {
            self.open.push(self.inferences.len());
            self.inferences.push(Inference { rule: "", judgment: None, holds: false, end: 0 });
        }
    }

    /// Names the rule of the open inference.
    #[inline]
    pub fn name(&mut self, rule: &'static str) {
        if let (true, Some(&index)) = (self.on, self.open.last()) {
            self.inferences[index].rule = rule;
        }
    }

    /// Ends the open inference with its conclusion.
    #[inline]
    pub fn close(&mut self, holds: bool, judgment: impl FnOnce() -> J) {
        if let Some(index) = self.open.pop_if(|_| self.on) {
            let (rule, end) = (self.inferences[index].rule, self.inferences.len());
            self.inferences[index] = Inference { rule, judgment: Some(judgment()), holds, end };
        }
    }

    /// Ends the open inference with no conclusion: its premises take its place.
    pub fn dissolve(&mut self) {
        self.open.pop_if(|_| self.on);
    }

    /// A place to [`rewind`](Self::rewind) to.
    pub fn mark(&self) -> usize {
        self.inferences.len()
    }

    /// Forgets what was started since the mark, such as an alternative that failed.
    pub fn rewind(&mut self, mark: usize) {
        self.inferences.truncate(mark);
        while self.open.pop_if(|index| *index >= mark).is_some() {}
    }

    /// Takes the derivations that have been closed, in order.
    pub fn take(&mut self) -> Vec<Derivation<J>> {
        self.rewind(self.open.first().copied().unwrap_or(self.mark()));
        // For each index, how many inferences before it have a conclusion.
        let mut kept = vec![0];
        for (index, inference) in self.inferences.iter().enumerate() {
            kept.push(kept[index] + usize::from(inference.judgment.is_some()));
        }
        let closed = |old: Inference<Option<J>>| {
            Some(Inference { rule: old.rule, judgment: old.judgment?, holds: old.holds, end: kept[old.end] })
        };
        let inferences: Arc<[Inference<J>]> = self.inferences.drain(..).filter_map(closed).collect();
        let inside = |index: usize| (index < inferences.len()).then_some(index);
        let roots = std::iter::successors(inside(0), |&root| inside(inferences[root].end));
        roots.map(|root| Derivation { inferences: Arc::clone(&inferences), root }).collect()
    }
}
