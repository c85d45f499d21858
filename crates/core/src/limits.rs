//! Limits on the work that one command may do, deadlines, and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::binding::{Ceiling, Census};
use crate::{Error, Result};

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// How deep a term or type may nest.
    Nesting,
    /// The bytes of one source text.
    SourceSize,
    /// The steps of one evaluation.
    Fuel,
    /// The bytes that one evaluation may hold.
    Memory,
    /// The work of checking one command: rules applied, plus nodes built.
    Checking,
    /// The bytes of one printed term, type or derivation.
    PrintSize,
    /// Not a quantity: a [`Monitor`] cancelled the run.
    Cancelled,
    /// Not a quantity: the run went past its [deadline](Limits::with_deadline).
    Time,
}

/// The note on an error that an endless evaluation would also have met.
pub const RUNAWAY: &str = "it may not terminate; `trace` shows its steps";

/// Adds that note to an error of evaluation, if it applies.
pub(crate) fn suspect_runaway(error: Error) -> Error {
    let applies = matches!(error.limit(), Some(Limit::Fuel | Limit::Memory | Limit::Nesting));
    if applies && !error.notes().iter().any(|note| note == RUNAWAY) { error.with_note(RUNAWAY) } else { error }
}

/// Bounds on parsing, checking, evaluation and printing. The defaults end a runaway within seconds.
///
/// ```
/// use tapl_core::{Limit, Limits};
///
/// let limits = Limits::new().with(Limit::Fuel, 1_000);
/// assert_eq!(limits.get(Limit::Fuel), 1_000);
/// ```
#[derive(Clone, Debug)]
pub struct Limits {
    /// In the order of [`Limit`].
    values: [u64; 6],
    monitor: Option<Monitor>,
    deadline: Option<Instant>,
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Self {
        Self { values: [250_000, 64 << 20, 400_000_000, 1 << 30, 10_000_000, 4 << 20], monitor: None, deadline: None }
    }

    /// The value of one limit.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.values.get(limit as usize).copied().unwrap_or(u64::MAX)
    }

    /// These limits with one changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        if let Some(slot) = self.values.get_mut(limit as usize) {
            *slot = value;
        }
        self
    }

    /// These limits, under a monitor that can cancel the run.
    #[must_use]
    pub fn with_monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = Some(monitor.clone());
        self
    }

    /// These limits, with a time past which all work fails with [`Limit::Time`].
    ///
    /// Without a deadline the clock is never read, so limits also work on a target that has none.
    ///
    /// ```
    /// use std::time::Instant;
    /// use tapl_core::{Limit, Limits};
    ///
    /// let limits = Limits::new().with_deadline(Instant::now());
    /// assert_eq!(limits.poll(0).unwrap_err().limit(), Some(Limit::Time));
    /// ```
    #[must_use]
    pub fn with_deadline(mut self, deadline: impl Into<Option<Instant>>) -> Self {
        self.deadline = deadline.into();
        self
    }

    /// The error that says that a limit was hit, and how to raise it.
    #[cold]
    pub fn exceeded(&self, limit: Limit) -> Error {
        let n = self.get(limit);
        let (message, flag) = match limit {
            Limit::Nesting => (format!("nested deeper than the limit of {n} levels"), "max-nesting"),
            Limit::SourceSize => (format!("the source is longer than the limit of {n} bytes"), "max-source"),
            Limit::Fuel => (format!("evaluation used up its fuel of {n} steps"), "fuel"),
            Limit::Memory => (format!("evaluation needs more than the limit of {n} bytes of memory"), "max-memory"),
            Limit::Checking => (format!("the checker gave up at its limit of {n} units of work"), "max-checking"),
            Limit::PrintSize => (format!("the output is longer than the limit of {n} bytes"), "max-print"),
            Limit::Time => ("the run took longer than its time limit".into(), "timeout"),
            Limit::Cancelled => return Error::over(limit, "the run was cancelled".into()),
        };
        let error = Error::over(limit, message).with_help(format!("raise it with `--{flag}`"));
        if limit == Limit::Fuel { suspect_runaway(error) } else { error }
    }

    /// Checks an amount against one limit.
    ///
    /// # Errors
    /// If the amount is over the limit.
    #[inline]
    pub fn allow(&self, limit: Limit, amount: u64) -> Result<()> {
        if amount > self.get(limit) { Err(self.exceeded(limit)) } else { Ok(()) }
    }

    /// Tells the monitor how many steps the run has taken. A long loop calls this now and then.
    ///
    /// # Errors
    /// If the run has been cancelled, or is past its deadline.
    #[inline]
    pub fn poll(&self, steps: u64) -> Result<()> {
        if let Some(monitor) = &self.monitor {
            monitor.0.steps.store(steps, Relaxed);
            if monitor.is_cancelled() {
                return Err(self.exceeded(Limit::Cancelled));
            }
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(self.exceeded(Limit::Time)),
            _ => Ok(()),
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// Watches a run from another thread, and can cancel it. Clones watch the same run.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Signals>);

#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,
    steps: AtomicU64,
}

impl Monitor {
    /// A monitor to hand to [`Limits::with_monitor`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the run, and each later one until [`reset`](Self::reset), with [`Limit::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Lets runs go on again.
    pub fn reset(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// Whether it has been cancelled and not reset.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// About how many steps the current check or evaluation has taken.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }
}

/// The work between two polls of a [`Budget`]. Reading the clock costs about as much as one unit.
const POLL_INTERVAL: u64 = 64;

/// What one check or one run by small steps has used of its [`Limits`].
///
/// Every tree node that the thread builds meanwhile is charged too, so a rule need not report a substitution.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    /// The limit that work counts against, and how much work that allows.
    limit: Limit,
    allowed: u64,
    work: u64,
    /// When to look at the limit, the monitor and the clock next. It is never past the first work that is not allowed.
    next_poll: u64,
    steps: u64,
    depth: u64,
    /// The census at the last charge, and the nodes built less those dropped up to then.
    seen: Census,
    held: u64,
}

impl Budget {
    /// The budget of one check.
    pub fn checking(limits: &Limits) -> Self {
        Self::new(limits, Limit::Checking, limits.get(Limit::Checking))
    }

    /// The budget of one run by small steps. One such step can copy a large term, so beside
    /// the steps the work is bounded, to a tenth of the fuel or of the default fuel, whichever is more.
    pub fn stepping(limits: &Limits) -> Self {
        Self::new(limits, Limit::Fuel, limits.get(Limit::Fuel).max(Limits::new().get(Limit::Fuel)) / 10)
    }

    fn new(limits: &Limits, limit: Limit, allowed: u64) -> Self {
        Self {
            limits: limits.clone(),
            limit,
            allowed,
            work: 0,
            next_poll: 0,
            steps: 0,
            depth: 0,
            seen: Census::now(),
            held: 0,
        }
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Goes on after a pause, in which the thread's work was not this budget's.
    pub fn resume(&mut self) {
        self.seen = Census::now();
    }

    /// Charges for some work, and for the nodes built since the last charge.
    #[inline]
    pub fn charge(&mut self, work: u64) -> Result<()> {
        let (before, now) = (self.seen, Census::now());
        self.seen = now;
        let built = now.built.saturating_sub(before.built);
        // Looking at a node costs a fraction of building one.
        let visited = (now.visited / 4).saturating_sub(before.visited / 4);
        self.work = self.work.saturating_add(work.saturating_add(built + visited));
        if self.limit == Limit::Fuel {
            self.held = (self.held + built).saturating_sub(now.dropped.saturating_sub(before.dropped));
        }
        if self.work < self.next_poll { Ok(()) } else { self.look_up() }
    }

    #[cold]
    fn look_up(&mut self) -> Result<()> {
        if self.work > self.allowed {
            return Err(self.limits.exceeded(self.limit));
        }
        self.limits.poll(if self.limit == Limit::Fuel { self.steps } else { self.work })?;
        self.next_poll = self.work.saturating_add(POLL_INTERVAL).min(self.allowed.saturating_add(1));
        Ok(())
    }

    /// Runs `work`, in which not even a single substitution can build more than the budget allows.
    #[inline]
    pub fn bounded<P, T>(
        owner: &mut P,
        budget: impl Fn(&mut P) -> &mut Self,
        work: impl FnOnce(&mut P) -> Result<T>,
    ) -> Result<T> {
        let this = budget(owner);
        let (limit, room) = match this.limit {
            Limit::Fuel => (Limit::Memory, this.limits.get(Limit::Memory) / Census::BYTES),
            limit => (limit, this.allowed.saturating_sub(this.work)),
        };
        if Census::now().is_over_ceiling() {
            return Err(this.limits.exceeded(limit));
        }
        let _ceiling = Ceiling::above(room);
        let result = work(owner);
        if Census::now().is_over_ceiling() { Err(budget(owner).limits.exceeded(limit)) } else { result }
    }

    /// Counts one step of evaluation.
    pub fn step(&mut self) -> Result<()> {
        self.steps += 1;
        self.charge(1)?;
        self.limits.allow(Limit::Fuel, self.steps)?;
        self.limits.allow(Limit::Memory, self.held.saturating_mul(Census::BYTES))
    }

    /// Goes one level down a recursion, for one unit of work. If it succeeds, call [`leave`](Self::leave) after.
    #[inline]
    pub fn enter(&mut self) -> Result<()> {
        self.charge(1)?;
        self.limits.allow(Limit::Nesting, self.depth + 1)?;
        self.depth += 1;
        Ok(())
    }

    /// Comes back up one level.
    #[inline]
    pub fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }
}
