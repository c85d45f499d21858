use std::cell::Cell;
use std::fmt;

use crate::syntax::Features;
use crate::{Feature, Layer, Notation, Operator, Result, Strategy};

/// A calculus: a name and a list of [`Layer`]s, in the order in which the book would present them.
#[derive(Clone, Copy)]
pub struct Calculus {
    name: &'static str,
    layers: &'static [&'static dyn Layer],
}

impl Calculus {
    /// The calculus of these layers. A later layer is asked before an earlier one.
    ///
    /// A `const fn` cannot ask the layers for their forms. If those clash, reading any text gives the error
    /// of [`try_new`](Self::try_new).
    pub const fn new(name: &'static str, layers: &'static [&'static dyn Layer]) -> Self {
        Self { name, layers }
    }

    /// As [`new`](Self::new), and sees that each text has one reading.
    ///
    /// # Errors
    /// If a notation is faulty, or starts as another form of the calculus does.
    pub fn try_new(name: &'static str, layers: &'static [&'static dyn Layer]) -> Result<Self> {
        let calculus = Self::new(name, layers);
        crate::clash::validate(calculus).map(|()| calculus)
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its layers.
    pub fn layers(&self) -> &'static [&'static dyn Layer] {
        self.layers
    }

    /// Whether one of its layers adds this feature.
    pub fn has(&self, feature: Feature) -> bool {
        features(*self).has(feature)
    }

    /// The forms that its layers declare.
    pub fn notations(&self) -> impl Iterator<Item = &'static Notation> + use<> {
        self.layers.iter().flat_map(|layer| layer.notations())
    }

    /// The operators that its layers add.
    pub fn operators(&self) -> impl Iterator<Item = &'static Operator> + use<> {
        self.asked().flat_map(|layer| layer.operators())
    }

    /// Its order of evaluation.
    pub fn strategy(&self) -> Strategy {
        self.asked().find_map(|layer| layer.strategy()).unwrap_or_default()
    }

    /// Whether every layer [suits the machine](Layer::suits_machine).
    pub fn suits_machine(&self) -> bool {
        self.layers.iter().all(|layer| layer.suits_machine())
    }

    /// Whether it is a copy of the other.
    pub(crate) fn is(&self, other: Self) -> bool {
        std::ptr::eq(self.layers, other.layers) && std::ptr::eq(self.name, other.name)
    }

    /// The layers, in the order in which they are asked.
    pub(crate) fn asked(&self) -> impl Iterator<Item = &'static dyn Layer> + use<> {
        self.layers.iter().rev().copied()
    }
}

/// The features of a calculus, gathered for many look-ups.
pub fn features(calculus: Calculus) -> Features {
    thread_local! {
        /// Each command asks several times, and nearly always of the same calculus.
        static LAST: Cell<Option<Features>> = const { Cell::new(None) };
    }
    LAST.get().filter(|last| last.calculus.is(calculus)).unwrap_or_else(|| {
        let features = Features::of(calculus);
        LAST.set(Some(features));
        features
    })
}

impl fmt::Debug for Calculus {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Calculus").field(&self.name).finish()
    }
}

/// Its name.
impl fmt::Display for Calculus {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}
