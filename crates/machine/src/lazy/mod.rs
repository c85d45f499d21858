//! The lazy machine: call by name, call by need, and normalisation by evaluation, for the untyped calculus.
//!
//! Each entry point gives `None` for a term that it leaves to another evaluator.

mod code;
mod compile;
mod heap;
mod normal;
mod primitive;
mod read_back;
mod run;
mod scope;
mod word;

use tapl_core::{Calculus, Context, Error, ErrorClass, Hint, Limit, Limits, Result, Strategy, Term, TermForm};

use code::Code;
use heap::Heap;

/// The most work between two pauses, unless one block needs more.
const QUANTUM: usize = 8 << 10;
/// One step can build any number of objects, so beside the steps the work is bounded, to this much for each
/// step of the fuel or of the default fuel, whichever is more. A unit is about one word written.
const WORK_PER_STEP: u64 = 8;
/// The work of the collector for one word.
const TRACE_COST: u64 = 3;
/// The work of visiting one node of a normal form.
const VISIT_COST: usize = 8;

/// Evaluates a term, if the calculus's strategy is by name, by need or normal order.
pub(crate) fn eval(calculus: Calculus, context: &Context, term: &Term, limits: &Limits) -> Option<Result<Term>> {
    let strategy = calculus.strategy();
    if !matches!(strategy, Strategy::Name | Strategy::Need | Strategy::Normal) {
        return None;
    }
    start(calculus, strategy, context, term, limits, |machine, root| {
        if machine.is_weak() {
            let value = machine.force(root)?;
            machine.read_back(value)
        } else {
            machine.normal_form(root)
        }
    })
}

/// Counts the nodes of a term's normal form, if the calculus's strategy is normal order.
pub(crate) fn size(calculus: Calculus, context: &Context, term: &Term, limits: &Limits) -> Option<Result<u64>> {
    if calculus.strategy() != Strategy::Normal {
        return None;
    }
    start(calculus, Strategy::Normal, context, term, limits, Machine::normal_size)
}

/// Decides β-convertibility, whatever the calculus's strategy.
pub(crate) fn convertible(
    calculus: Calculus,
    context: &Context,
    s: &Term,
    t: &Term,
    limits: &Limits,
) -> Option<Result<bool>> {
    compare(calculus, context, [s, t], limits, false).map(|result| result.map(|(equal, _)| equal))
}

/// Decides βη-convertibility of terms of the pure calculus, and gives the steps that it took.
///
/// # Errors
/// If a limit is hit, or a term has a form that the machine lacks.
pub fn convertible_with_eta(context: &Context, s: &Term, t: &Term, limits: &Limits) -> Result<(bool, u64)> {
    compare(Calculus::new("pure", &[]), context, [s, t], limits, true)
        .unwrap_or_else(|| Err(Error::new(ErrorClass::Unsupported, "the terms are not of the pure calculus")))
}

fn compare(
    calculus: Calculus,
    context: &Context,
    terms: [&Term; 2],
    limits: &Limits,
    eta: bool,
) -> Option<Result<(bool, u64)>> {
    // A dangling index is a free variable, as is a level that no definition has.
    let assumption = |index| Some(Term::new(TermForm::Global(usize::MAX - index, Hint("_".into()))));
    let [s, t] = terms.map(|term| term.substitute_with(assumption));
    start(calculus, Strategy::Normal, context, &s, limits, |machine, left| {
        let right = machine.load(&t)?;
        Ok((machine.same_normal_form(left, right, eta)?, machine.steps))
    })
}

/// Does a job on a new machine, which is given the thunk of `term`.
fn start<'a, T>(
    calculus: Calculus,
    strategy: Strategy,
    context: &'a Context,
    term: &Term,
    limits: &'a Limits,
    job: impl FnOnce(&mut Machine<'a>, word::Word) -> Run<T>,
) -> Option<Result<T>> {
    if !calculus.suits_machine() || !term.is_closed() {
        return None;
    }
    let mut machine = Machine {
        context,
        limits,
        strategy,
        shares: strategy != Strategy::Name,
        code: Code::default(),
        heap: Heap::new(crate::internal::has_tiny_heap()),
        base: 0,
        steps: 0,
        work: 0,
        term_bytes: 0,
    };
    match machine.load(term).and_then(|root| job(&mut machine, root)) {
        Ok(result) => Some(limits.allow(Limit::Fuel, machine.steps).map(|()| result)),
        Err(Halt::Failed(error)) => Some(Err(error.at(term.span()))),
        Err(Halt::Unsupported) => None,
    }
}

/// Why a run ends without a result.
enum Halt {
    /// It has reached a form that the machine does not know.
    Unsupported,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Run<T> = Result<T, Halt>;

struct Machine<'a> {
    context: &'a Context,
    limits: &'a Limits,
    strategy: Strategy,
    /// Whether a thunk is replaced by its value.
    shares: bool,
    code: Code,
    heap: Heap,
    /// The height of the stack above its top frame, where the waiting arguments begin.
    base: usize,
    steps: u64,
    /// The work so far, with the heap's credit counted in advance.
    work: u64,
    /// About how much memory the part of the normal form that is built takes.
    term_bytes: usize,
}

impl Machine<'_> {
    /// Whether evaluation stops at a λ.
    fn is_weak(&self) -> bool {
        self.strategy != Strategy::Normal
    }

    /// Charges for visiting a node. It may collect.
    #[inline(always)]
    fn charge(&mut self) -> Run<()> {
        if self.heap.credit < VISIT_COST {
            self.pause(VISIT_COST)?;
        }
        self.heap.credit -= VISIT_COST;
        Ok(())
    }

    /// Checks the limits, and gets credit for at least `wanted` units of work. It may collect.
    #[cold]
    fn pause(&mut self, wanted: usize) -> Run<()> {
        self.limits.poll(self.steps)?;
        self.limits.allow(Limit::Fuel, self.steps)?;
        self.work -= self.heap.credit as u64;
        if self.work > self.allowance().saturating_mul(WORK_PER_STEP) {
            return Err(self.exceeded(Limit::Fuel));
        }
        let memory = usize::try_from(self.limits.get(Limit::Memory)).unwrap_or(usize::MAX);
        let bytes = memory.saturating_sub(self.code.bytes + self.term_bytes);
        // The quantum grows with the run, so that a short one touches little memory.
        let quantum = if self.heap.tiny { 0 } else { (self.work + 128).min(QUANTUM.min(bytes / 64) as u64) as usize };
        let traced = self.heap.make_room(wanted.max(quantum), bytes).ok_or_else(|| self.exceeded(Limit::Memory))?;
        self.work += self.heap.credit as u64 + TRACE_COST * traced as u64;
        Ok(())
    }

    /// The steps that the bound on work is measured in.
    fn allowance(&self) -> u64 {
        self.limits.get(Limit::Fuel).max(Limits::new().get(Limit::Fuel))
    }

    fn exceeded(&self, limit: Limit) -> Halt {
        self.limits.exceeded(limit).into()
    }
}
