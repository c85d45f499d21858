//! What sets one case apart: the forms that it favours or avoids, how wide it is, and which premise it gets wrong.

use tapl_core::Feature;

use crate::tape::Tape;

/// With the same weights for every case, forms that must meet seldom do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mix {
    pub(super) favourite: Option<Feature>,
    /// A bit for each feature that is avoided.
    avoided: u64,
    /// How many members a row of leaves may have.
    pub(super) width: usize,
}

impl Mix {
    pub(super) const EVEN: Self = Self { favourite: None, avoided: 0, width: 3 };

    /// The features of later layers, which are what a calculus adds, are likelier to be the favourite.
    pub(super) fn draw(tape: &mut Tape, features: &[Feature]) -> Self {
        let mut mix = Self::EVEN;
        if tape.chance(70) {
            let among = if tape.chance(60) { features.len().min(4) } else { features.len() };
            mix.favourite = features.iter().rev().nth(tape.choose(among)).copied();
        }
        if tape.chance(40) {
            mix.avoided = (tape.choose(1 << 31) & tape.choose(1 << 31)) as u64;
        }
        if tape.chance(12) {
            mix.width = 7;
        }
        mix
    }

    pub(super) fn avoiding(self, feature: Feature) -> Self {
        Self {
            favourite: self.favourite.filter(|it| *it != feature),
            avoided: self.avoided | 1 << feature as u32,
            ..self
        }
    }

    pub(super) fn weigh(self, feature: Feature, weight: usize) -> usize {
        match self.favourite {
            Some(favourite) if favourite == feature => 5 * weight,
            _ if self.avoided >> feature as u32 & 1 == 1 => 0,
            _ => weight,
        }
    }
}

/// What a rule asks for that can be got wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Demand {
    /// A term of a type, or a type within a bound.
    Premise,
    Annotation,
}

/// Counts the demands of rules, so that one of them can be met wrongly.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lie {
    /// Only the demands of rules above this depth count.
    pub(super) depth: usize,
    pub(super) counts: [usize; 2],
    pub(super) at: Option<(Demand, usize)>,
}

impl Lie {
    pub(super) fn is_due(&mut self, demand: Demand, depth: usize) -> bool {
        if depth >= self.depth {
            return false;
        }
        self.counts[demand as usize] += 1;
        self.at == Some((demand, self.counts[demand as usize] - 1))
    }
}
