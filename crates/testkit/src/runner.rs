//! Runs a law on seeded cases.

use std::fmt;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

/// What a law says of one case. The macros `prop_assert!` and `prop_assert_eq!` return it.
pub type Verdict = Result<(), TestCaseError>;

/// Runs a law on the same cases each time, and shrinks the first that breaks it.
///
/// ```
/// use tapl_testkit::{Generated, Runner, proptest::prop_assert};
///
/// let numbers = Generated::new(|tape| tape.choose(100));
/// let found = Runner::exactly(500).find(&numbers, |n| {
///     prop_assert!(*n < 40);
///     Ok(())
/// });
/// assert_eq!(found.map(|counterexample| *counterexample.case()), Some(40));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Runner {
    cases: u32,
    seed: u64,
}

impl Runner {
    /// Runs so many cases, unless the environment variable `TAPL_CASES` gives another number.
    /// `TAPL_SEED` gives the seed, which is otherwise 0.
    pub fn new(cases: u32) -> Self {
        Self { cases: setting("TAPL_CASES").unwrap_or(cases), seed: setting("TAPL_SEED").unwrap_or(0) }
    }

    /// Runs so many cases from seed 0, whatever the environment says.
    pub fn exactly(cases: u32) -> Self {
        Self { cases, seed: 0 }
    }

    /// The same number of cases, from another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Its seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How many cases it runs.
    pub fn cases(&self) -> u32 {
        self.cases
    }

    /// The first case that breaks the law, shrunk. A panic in the law counts as breaking it.
    ///
    /// # Panics
    /// If the strategy or the law rejects so many cases that the law goes untested.
    pub fn find<S: Strategy>(
        &self,
        strategy: &S,
        law: impl Fn(&S::Value) -> Verdict,
    ) -> Option<Counterexample<S::Value>> {
        let config =
            Config { cases: self.cases, max_shrink_iters: 20_000, failure_persistence: None, ..Config::default() };
        let seed = [self.seed.to_le_bytes(); 4].concat();
        let mut runner = TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &seed));
        match runner.run(strategy, |case| law(&case)) {
            Ok(()) => None,
            Err(TestError::Fail(reason, case)) => Some(Counterexample { case, reason: reason.to_string() }),
            Err(TestError::Abort(reason)) => panic!("the law went untested: {reason}"),
        }
    }

    /// Asserts that the law holds for every case.
    ///
    /// # Panics
    /// With the [`Counterexample`], if there is one.
    #[track_caller]
    pub fn check<S: Strategy>(&self, strategy: &S, law: impl Fn(&S::Value) -> Verdict) {
        if let Some(counterexample) = self.find(strategy, law) {
            panic!("{counterexample}\n(seed {})", self.seed);
        }
    }
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.replace('_', "").parse().ok()
}

/// A case that breaks a law.
#[derive(Clone, Debug)]
pub struct Counterexample<T> {
    case: T,
    reason: String,
}

impl<T> Counterexample<T> {
    /// The case, shrunk.
    pub fn case(&self) -> &T {
        &self.case
    }

    /// What the law said of it.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl<T: fmt::Debug> fmt::Display for Counterexample<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}\n\n{:?}", self.reason, self.case)
    }
}

/// Laws, each with its name.
macro_rules! named {
    ($($law:ident),*) => { [$((stringify!($law), $law as $crate::runner::Law<_>)),*] };
}
pub(crate) use named;

pub(crate) type Law<T> = fn(&T) -> Verdict;

/// Names the first of the laws that fails.
pub(crate) fn each<T>(case: &T, laws: &[(&str, Law<T>)]) -> Verdict {
    laws.iter().try_for_each(|(name, law)| {
        law(case).map_err(|error| match error {
            TestCaseError::Fail(reason) => TestCaseError::fail(format!("{name}: {reason}")),
            rejection => rejection,
        })
    })
}
