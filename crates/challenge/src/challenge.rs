//! Puts programs to a checker, and shrinks the first that it gets wrong.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use tapl::{Limit, Limits, Monitor, Result};

use crate::meaning::Compared;
use crate::{Fault, Finding, Problem, Problems};

/// What a checker makes of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It is well-typed. The text is read only if something is compared. It then ends in a type, a value,
    /// or `VALUE : TYPE`, each in the system's syntax or as the JSON of its tree.
    Accepted(String),
    /// It is ill-typed, for this reason.
    Refused(String),
    /// The checker crashed, in this way. A panic counts as this.
    Crashed(String),
    /// The checker was stopped, for it took too long.
    Hung,
}

/// A test of a checker: a function from a [`Problem`] to an [`Answer`].
///
/// The finding does not depend on the number of threads. A function that never returns cannot be stopped;
/// `tapl challenge` runs a process, which can.
#[derive(Clone, Debug)]
pub struct Challenge {
    problems: Problems,
    count: u64,
    jobs: usize,
    compared: Compared,
    monitor: Monitor,
}

impl Challenge {
    /// A test on the first 500 programs, with a thread for each core, that compares only whether they are accepted.
    pub fn new(problems: Problems) -> Self {
        let jobs = thread::available_parallelism().map_or(1, usize::from);
        Self { problems, count: 500, jobs, compared: Compared::default(), monitor: Monitor::new() }
    }

    /// Tests so many programs.
    #[must_use]
    pub fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Tests so many programs at once.
    #[must_use]
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Lets a monitor cancel it. An answer that comes after that is not looked at.
    #[must_use]
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Requires a type that is equivalent to ours. Under inference it must be ours but for the names of unknowns.
    ///
    /// # Errors
    /// If the system has no types.
    pub fn comparing_types(mut self) -> Result<Self> {
        self.compared.ty = true;
        self.problems.need_types().map(|()| self)
    }

    /// Requires our value, but for layout, bound names and the order of fields.
    #[must_use]
    pub fn comparing_values(mut self) -> Self {
        self.compared.value = true;
        self
    }

    /// [Finds](Self::find) a program that the checker gets wrong, and [shrinks](Self::shrink) it.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn run(&self, checker: impl Fn(&Problem) -> Answer + Sync) -> Result<Option<Finding>> {
        Ok(self.find(&checker)?.map(|finding| self.shrink(finding, &checker)))
    }

    /// The first program that the checker gets wrong, if there is one.
    ///
    /// # Errors
    /// If a program cannot be generated, or the test is cancelled.
    pub fn find(&self, checker: impl Fn(&Problem) -> Answer + Sync) -> Result<Option<Finding>> {
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(self.count));
        let work = || loop {
            let number = next.fetch_add(1, Relaxed);
            if number >= end.load(Relaxed) || self.monitor.is_cancelled() {
                return None;
            }
            if let Some(found) = self.problems.get(number).map(|it| self.put(it, &checker)).transpose() {
                end.fetch_min(number, Relaxed);
                return Some((number, found));
            }
        };
        let first = thread::scope(|scope| {
            // A thread that cannot start leaves its share to the others.
            let start = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.count.min(self.jobs as u64)).map_while(start).collect();
            let own = work();
            let found = others.into_iter().map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            found.chain([own]).flatten().min_by_key(|(number, _)| *number)
        });
        match first {
            None if self.monitor.is_cancelled() => Err(Limits::new().exceeded(Limit::Cancelled)),
            first => first.map(|(_, found)| found).transpose(),
        }
    }

    /// A small program of the same list of forms on which the checker goes wrong in the same way.
    /// If it is cancelled, the smallest so far.
    pub fn shrink(&self, mut finding: Finding, checker: impl Fn(&Problem) -> Answer) -> Finding {
        let (fault, is_well_typed) = (finding.fault, finding.problem.error().is_none());
        finding.problem.case.clone().shrink(|case| {
            let problem = (!self.monitor.is_cancelled()).then(|| self.problems.admit(case, is_well_typed)).flatten();
            let found = problem.and_then(|problem| self.put(problem, &checker)).filter(|found| found.fault == fault);
            found.map(|found| finding = found).is_some()
        });
        finding
    }

    fn put(&self, problem: Problem, checker: &impl Fn(&Problem) -> Answer) -> Option<Finding> {
        let answer = catch_unwind(AssertUnwindSafe(|| checker(&problem))).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Answer::Crashed(message.unwrap_or("a panic").into())
        });
        let (fault, complaint) = match (&answer, problem.error()) {
            _ if self.monitor.is_cancelled() => return None,
            (Answer::Accepted(output), None) => match self.compared.difference(&problem, output) {
                Ok(fault) => (fault?, None),
                Err(error) => (Fault::Unreadable, Some(error)),
            },
            (Answer::Accepted(_), Some(_)) => (Fault::Acceptance, None),
            (Answer::Refused(_), None) => (Fault::Refusal, None),
            (Answer::Refused(_), Some(_)) => return None,
            (Answer::Crashed(_), _) => (Fault::Crash, None),
            (Answer::Hung, _) => (Fault::Hang, None),
        };
        Some(Finding { problem, answer, fault, complaint })
    }
}
