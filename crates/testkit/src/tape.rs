//! Generators that read their choices from a tape.
//!
//! A generator is a plain function of a [`Tape`]. To shrink its result, the tape is edited and the function is run
//! again. So whatever the function guarantees, such as being well-typed, holds for every shrunk case too.

use std::fmt;
use std::sync::Arc;

use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// A source of choices. Shrinking moves each choice towards 0, so 0 should stand for the simplest.
/// A tape that has run out gives 0, and a generator must come to an end on that.
#[derive(Clone, Debug)]
pub struct Tape {
    choices: Vec<usize>,
    position: usize,
    /// The state of the random numbers that extend the tape. A replay has none.
    random: Option<u64>,
}

impl Tape {
    /// An endless tape of random choices.
    pub fn seeded(seed: u64) -> Self {
        Self { choices: Vec::new(), position: 0, random: Some(seed) }
    }

    /// A number below `count`, or 0 if `count` is 0.
    pub fn choose(&mut self, count: usize) -> usize {
        if count <= 1 {
            return 0;
        }
        if self.position == self.choices.len() {
            let Some(state) = &mut self.random else { return 0 };
            self.choices.push(split_mix(state) as usize);
        }
        let choice = &mut self.choices[self.position];
        *choice %= count;
        self.position += 1;
        *choice
    }

    /// True so many times in a hundred. It shrinks to false.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.choose(100) + percent >= 100
    }

    /// One of the items, if there are any. It shrinks to the first.
    pub fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<_> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.choose(items.len())))
    }

    /// One of the items, each as likely as its weight. It shrinks to the first that has any weight.
    pub fn weighted<T: Clone>(&mut self, items: &[(usize, T)]) -> Option<T> {
        let mut left = self.choose(items.iter().map(|(weight, _)| weight).sum());
        let chosen = items.iter().find(|(weight, _)| left.checked_sub(*weight).map(|rest| left = rest).is_none());
        chosen.map(|(_, item)| item.clone())
    }
}

/// The SplitMix64 generator.
fn split_mix(state: &mut u64) -> u32 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (z >> 32) as u32
}

type Smaller<T> = dyn Fn(&T) -> Box<dyn Iterator<Item = T>> + Send + Sync;

/// The `proptest` strategy of a function that reads a [`Tape`].
pub struct Generated<T> {
    build: Arc<dyn Fn(&mut Tape) -> T + Send + Sync>,
    smaller: Arc<Smaller<T>>,
}

impl<T: 'static> Generated<T> {
    /// The results of `build`. They shrink to its results on shorter tapes, and on tapes of smaller choices.
    pub fn new(build: impl Fn(&mut Tape) -> T + Send + Sync + 'static) -> Self {
        Self { build: Arc::new(build), smaller: Arc::new(|_| Box::new(std::iter::empty())) }
    }

    /// Once the tape shrinks no further, or only slowly, goes on with the cases that `smaller` offers in place of a case.
    #[must_use]
    pub fn shrinking<I>(self, smaller: impl Fn(&T) -> I + Send + Sync + 'static) -> Self
    where
        I: IntoIterator<Item = T> + 'static,
    {
        Self { smaller: Arc::new(move |case| Box::new(smaller(case).into_iter())), ..self }
    }

    /// The case that this tape gives.
    pub fn read(&self, tape: &mut Tape) -> T {
        (self.build)(tape)
    }

    fn trial(&self, mut tape: Tape) -> Trial<T> {
        let case = self.read(&mut tape);
        tape.choices.truncate(tape.position);
        Trial { choices: tape.choices, case }
    }
}

impl<T> Clone for Generated<T> {
    fn clone(&self) -> Self {
        Self { build: self.build.clone(), smaller: self.smaller.clone() }
    }
}

impl<T> fmt::Debug for Generated<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Generated").finish_non_exhaustive()
    }
}

impl<T: Clone + fmt::Debug + 'static> Strategy for Generated<T> {
    type Tree = Box<dyn ValueTree<Value = T>>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let best = self.trial(Tape::seeded(runner.rng().next_u64()));
        Ok(Box::new(Shrinker {
            source: self.clone(),
            best,
            trial: None,
            edit: 0,
            improved: false,
            tried: 0,
            offers: None,
        }))
    }
}

struct Trial<T> {
    choices: Vec<usize>,
    case: T,
}

/// A greedy search. `proptest` calls `simplify` when the trial broke the law too, and `complicate` when it did not.
struct Shrinker<T> {
    source: Generated<T>,
    best: Trial<T>,
    trial: Option<Trial<T>>,
    /// The next edit of the tape to try, and whether one has helped since the first.
    edit: usize,
    improved: bool,
    /// How many edits have been tried.
    tried: usize,
    /// What is left to try of the offers, while they have their turn.
    offers: Option<Box<dyn Iterator<Item = T>>>,
}

/// After so many edits of the tape that are tried, the offers get a turn.
const TURN: usize = 300;

/// How many ways [`edited`] has to change a tape at one position.
const EDITS: usize = 8;

fn edited(choices: &[usize], edit: usize) -> Vec<usize> {
    let (mut choices, at) = (choices.to_vec(), edit / EDITS);
    match edit % EDITS {
        0 => choices.truncate(at),
        way @ 1..=4 => drop(choices.drain(at..choices.len().min(at + (16 >> way)))),
        5 => choices[at] = 0,
        6 => choices[at] /= 2,
        _ => choices[at] = choices[at].saturating_sub(1),
    }
    choices
}

impl<T: 'static> Shrinker<T> {
    fn next_tape(&mut self) -> Option<Trial<T>> {
        loop {
            if self.edit >= EDITS * self.best.choices.len() {
                self.edit = std::mem::take(&mut self.improved).then_some(0)?;
                continue;
            }
            let choices = edited(&self.best.choices, self.edit);
            self.edit += 1;
            let trial = self.source.trial(Tape { choices, position: 0, random: None });
            if (trial.choices.len(), &trial.choices) < (self.best.choices.len(), &self.best.choices) {
                return Some(trial);
            }
        }
    }

    fn advance(&mut self) -> bool {
        self.tried += 1;
        let is_turn = self.offers.is_some() || self.tried == TURN;
        self.trial = if is_turn { None } else { self.next_tape() };
        if self.trial.is_none() {
            let offers = self.offers.get_or_insert_with(|| (self.source.smaller)(&self.best.case));
            self.trial = offers.next().map(|case| Trial { choices: Vec::new(), case });
        }
        if self.trial.is_none() {
            (self.trial, self.offers) = (self.next_tape(), None);
        }
        self.trial.is_some()
    }
}

impl<T: Clone + fmt::Debug + 'static> ValueTree for Shrinker<T> {
    type Value = T;

    fn current(&self) -> T {
        self.trial.as_ref().unwrap_or(&self.best).case.clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            (self.best, self.offers, self.improved) = (trial, None, true);
            self.edit = self.edit.saturating_sub(1);
        }
        self.advance()
    }

    fn complicate(&mut self) -> bool {
        self.trial.is_some() && self.advance()
    }
}
