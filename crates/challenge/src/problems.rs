//! The programs of a system, by number.

use tapl::{Error, ErrorClass, Feature, Result, System};
use tapl_testkit::Tape;

use crate::Problem;
use crate::case::{Case, Origin};
use crate::selection::Selection;

/// How many programs are drawn for one number before it is given up.
const ATTEMPTS: u64 = 4_000;

/// Where a generator takes no size, the program is the nearest to it of so many.
const RIVALS: u64 = 16;

/// An endless list of random programs of one system. The same settings give the same list.
///
/// Well-typed programs and ill-typed ones take turns. Each well-typed one ends in a value.
///
/// ```
/// use tapl_challenge::Problems;
///
/// let problems = Problems::new("stlc".parse()?)?.only(["functions", "let"])?.with_seed(7);
/// assert!(problems.get(0)?.value().is_some());
/// assert!(problems.get(1)?.error().is_some());
/// # Ok::<(), tapl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problems {
    system: System,
    origin: Origin,
    left_out: Selection,
    seed: u64,
    size: Option<u64>,
    /// Whether all are well-typed or all ill-typed, unless they take turns.
    are_well_typed: Option<bool>,
}

impl Problems {
    /// The programs of a system of the library, a combination, or a calculus of your own.
    ///
    /// # Errors
    /// If it has no generator: it has a syntax tree that the library does not know, or no booleans and numbers.
    pub fn new(system: System) -> Result<Self> {
        let (origin, left_out) = (Origin::of(system)?, Selection::default());
        let problems = Self { system, origin, left_out, seed: 0, size: None, are_well_typed: None };
        Ok(if problems.need_types().is_ok() { problems } else { problems.well_typed() })
    }

    /// Another list. The default seed is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Aims at programs of so many nodes, up to 10,000. In `fj`, `dot`, `linear`, `lf` and `coc`, whose
    /// generators have a size of their own, it takes the nearest of several.
    #[must_use]
    pub fn with_size(mut self, nodes: usize) -> Self {
        match self.origin {
            Origin::Layers(generator) => self.origin = Origin::Layers(Box::new(generator.with_size(nodes))),
            _ => self.size = Some(nodes as u64),
        }
        self
    }

    /// Only well-typed programs. A system without types has no others.
    #[must_use]
    pub fn well_typed(self) -> Self {
        Self { are_well_typed: Some(true), ..self }
    }

    /// Only programs that are refused with an error of type or kind.
    ///
    /// # Errors
    /// If the system has no types.
    pub fn ill_typed(self) -> Result<Self> {
        self.need_types().map(|()| Self { are_well_typed: Some(false), ..self })
    }

    /// Only these features and declared forms, such as `records` and `match`, with what their programs are built with.
    /// Booleans and numbers stay, and `arith` names them.
    ///
    /// # Errors
    /// If the system has none of some name. The error lists those that it has.
    pub fn only(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        self.narrow(Selection::only, &Vec::from_iter(names.into_iter().map(Into::into)))
    }

    /// Leaves out these features and declared forms.
    ///
    /// # Errors
    /// As for [`only`](Self::only).
    pub fn without(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        self.narrow(Selection::without, &Vec::from_iter(names.into_iter().map(Into::into)))
    }

    fn narrow(mut self, select: fn(tapl::Calculus, &[String]) -> Result<Selection>, names: &[String]) -> Result<Self> {
        let refusal =
            || Error::new(ErrorClass::Unsupported, format!("`{}` has no features to choose from", self.system));
        let Selection { features, forms } = select(self.system.calculus().ok_or_else(refusal)?, names)?;
        self.left_out.features.extend(&features);
        self.left_out.forms.extend(&forms);
        if let Origin::Layers(generator) = self.origin {
            self.origin = Origin::Layers(Box::new(generator.without(features).omitting(forms)));
        }
        Ok(self)
    }

    pub(crate) fn need_types(&self) -> Result<()> {
        match self.system.calculus().is_none_or(|calculus| calculus.has(Feature::Types)) {
            true => Ok(()),
            false => Err(Error::new(ErrorClass::Unsupported, format!("`{}` has no types", self.system))),
        }
    }

    /// The program of this number.
    ///
    /// # Errors
    /// If so much is left out that the generator finds none.
    pub fn get(&self, number: u64) -> Result<Problem> {
        let is_well_typed = self.are_well_typed.unwrap_or(number.is_multiple_of(2));
        let seed = self.seed.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(number);
        let draw = |attempt: u64| self.origin.draw(is_well_typed, &mut Tape::seeded(seed.wrapping_add(attempt << 40)));
        let batch = if self.size.is_some() { RIVALS } else { 1 };
        let found = (0..ATTEMPTS / batch).find_map(|round| {
            let mut cases: Vec<_> = (round * batch..(round + 1) * batch).map(draw).collect();
            cases.sort_by_cached_key(|case| self.size.map(|size| case.size().abs_diff(size)));
            cases.into_iter().find_map(|case| self.admit(case, is_well_typed))
        });
        found.ok_or_else(|| {
            let typed = if is_well_typed { "well-typed" } else { "ill-typed" };
            let message =
                format!("none of {ATTEMPTS} programs of `{}` is {typed} and of the forms chosen", self.system);
            Error::new(ErrorClass::Limit, message).with_help("leave out less, or choose a smaller size")
        })
    }

    /// The problem of a case, if it could be one of the list.
    pub(crate) fn admit(&self, case: Case, is_well_typed: bool) -> Option<Problem> {
        if matches!(&case, Case::Lambda(it) if !self.left_out.admits(it.calculus(), it.term())) {
            return None;
        }
        Problem::new(self.system, case, is_well_typed)
    }
}
