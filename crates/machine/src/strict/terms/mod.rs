//! The front end for the terms of the λ-calculi.
//!
//! A run leaves the context alone until it ends. So one that gets stuck can be done again by small steps, which
//! know what a stuck term looks like, and no effect happens twice.

mod arguments;
mod build;
mod calls;
mod cases;
mod constants;
mod free;
mod import;
mod lower;
mod read;
mod rewrite;
mod scope;
mod shapes;
mod stuck;

use rustc_hash::FxHashMap;
use tapl_core::internal::{Edit, Features, features};
use tapl_core::{Calculus, Context, Error, Limit, Limits, Lowering, Result, Stepper, Strategy, Term, TermForm};

use self::free::FreeVariables;
use self::lower::Lowerer;
use self::read::{Effects, Reader};
use self::scope::Scope;
use self::shapes::{Kind, Question, Tables};
use super::stops::Stops;
use super::{End, Expr, Key, Language, Machine, Shape, Site, Value};

/// What a cast costs in units of work: for itself, and for each node that it checks.
const CAST_WORK: u64 = 100;
const CHECK_WORK: u64 = 40;

/// Evaluates by value. It gives `None`, and has had no effect, if the calculus or the term is one for small steps.
pub(crate) fn eval(calculus: Calculus, context: &mut Context, term: &Term, limits: &Limits) -> Option<Result<Term>> {
    (calculus.strategy() == Strategy::Value && calculus.suits_machine() && term.is_closed()).then(|| {
        let Attempt { result, calls, .. } = attempt(calculus, context, term, limits, None);
        result.unwrap_or_else(|| stuck::again(calculus, context, term, limits, calls))
    })
}

/// One run on the machine.
struct Attempt {
    /// `None` if it got stuck, and so has had no effect.
    result: Option<Result<Term>>,
    calls: u64,
    last_stop: Option<u64>,
}

/// With `stop`, the term is a part of a run, and is evaluated only up to that [stop](super::stops).
fn attempt(calculus: Calculus, context: &mut Context, term: &Term, limits: &Limits, stop: Option<u64>) -> Attempt {
    // A value, or the name of one, leaves nothing to run.
    let mut program = Program::new(calculus, context);
    let named = program.named(term).unwrap_or(term);
    if named.is_settled() {
        return Attempt { result: Some(Ok(named.clone())), calls: 0, last_stop: None };
    }
    let mut machine = Machine::new(limits);
    machine.stops = stop.map(Stops::until);
    let end = Lowerer::new(&mut program, &mut machine, Scope::default())
        .term(term)
        .and_then(|body| machine.run(&mut program, &body));
    let (result, effects) = match end.and_then(|end| program.conclude(&machine, end)) {
        Ok(concluded) => concluded.unzip(),
        Err(error) => {
            // A run that is given up keeps its effects too, if they are quick to read back.
            let modest = Limits::new().with(Limit::Memory, limits.get(Limit::Memory) / 16);
            let effects = Reader::new(&program, &machine, context.store().len(), &modest).effects();
            (Some(Err(error.at(term.span()))), effects.ok())
        }
    };
    drop(program);
    effects.into_iter().for_each(|effects| effects.apply(context.store_mut()));
    Attempt { result, calls: machine.calls, last_stop: machine.stops.and_then(|stops| stops.last) }
}

/// All that one run knows of the terms that it has met.
struct Program<'a> {
    calculus: Calculus,
    features: Features,
    context: &'a Context,
    tables: Tables,
    free: FreeVariables,
    /// The pin of each closed value that was built ahead of the run, by its address, which the term keeps.
    constants: FxHashMap<usize, (Term, u32)>,
    /// For each stand-in, the pins of the objects that were built around it, with its slot in each.
    holders: FxHashMap<Shape, Vec<(u32, usize)>>,
    /// Whether each record under a `fix` is one of the calculus, with only functions in it. The term keeps its address.
    records: FxHashMap<usize, (Term, bool)>,
    /// What layers have asked for. It keeps their terms alive, which are known by address.
    lowerings: Vec<Lowering>,
    known: constants::Constants,
    rewritings: rewrite::Rewritings,
    /// The term of each [`Site`].
    sites: Vec<Term>,
    /// The pin of the cell for each location of the old store that has been met.
    locations: FxHashMap<usize, u32>,
    /// For each of those that has been used: its location, its pin, and the pin of what it first held.
    loaded: Vec<(usize, u32, u32)>,
    /// A copy of the context in which casts are tried, whose store has the types of new cells.
    trial: Option<Context>,
}

impl<'a> Program<'a> {
    fn new(calculus: Calculus, context: &'a Context) -> Self {
        Self {
            calculus,
            features: features(calculus),
            context,
            tables: Tables::default(),
            free: FreeVariables::default(),
            constants: FxHashMap::default(),
            holders: FxHashMap::default(),
            records: FxHashMap::default(),
            lowerings: Vec::new(),
            known: constants::Constants::default(),
            rewritings: rewrite::Rewritings::default(),
            sites: Vec::new(),
            locations: FxHashMap::default(),
            loaded: Vec::new(),
            trial: None,
        }
    }

    /// What a layer asks for in place of a term.
    fn lowering(&self, term: &Term) -> Option<Lowering> {
        let computes = !term.is_settled() && !matches!(term.form(), TermForm::Var(_));
        self.calculus.layers().iter().rev().take_while(|_| computes).find_map(|layer| layer.lower(term))
    }

    /// Whether the calculus has the form of a term, and leaves it to the machine.
    fn is_plain(&self, term: &Term) -> bool {
        self.features.admit_term(term.form()).is_ok() && self.lowering(term).is_none()
    }

    /// The value of a name, or of a field of a closed record, which is how a module is written.
    fn named<'t>(&self, term: &'t Term) -> Option<&'t Term>
    where
        'a: 't,
    {
        let context = self.context;
        let value = |term: &'t Term| match term.form() {
            TermForm::Global(level, _) => context.definitions().get(*level)?.value.as_ref(),
            _ => Some(term),
        };
        let closed = |term| value(term).filter(|it| it.is_settled() && it.is_closed());
        match term.form() {
            TermForm::Global(..) => closed(term),
            TermForm::Proj(record, selector) => match closed(record)?.form() {
                TermForm::Record(fields) if self.is_plain(term) => fields.get(selector.label()).map(|it| &it.term),
                _ => None,
            },
            _ => None,
        }
    }

    /// The result of a run that has ended and its effects, unless it is stuck.
    fn conclude(&self, machine: &Machine, end: End) -> Result<Option<(Result<Term>, Effects)>> {
        let mut reader = Reader::new(self, machine, self.context.store().len(), machine.limits());
        let result = match end {
            End::Value(value) => Ok(reader.read(value)?),
            End::Thrown(Some(value)) => Ok(TermForm::Raise(reader.read(value)?).into()),
            End::Thrown(None) => Ok(TermForm::Error.into()),
            End::Failed(Site::NONE, _) => {
                let Some(call) = machine.stops.as_ref().and_then(|stops| stops.reached.as_ref()) else {
                    return Ok(None);
                };
                let Some(term) = self.read_call(&mut reader, call)? else { return Ok(None) };
                Ok(term)
            }
            End::Failed(site, value) => {
                let operands = [reader.read(value)?, reader.read(machine.second_operand().unwrap_or(value))?];
                let Some(error) = self.error(site, operands, machine.limits()) else { return Ok(None) };
                Err(error)
            }
        };
        Ok(Some((result, reader.effects()?)))
    }

    /// The error that the step rules give for the operation at a site on these operands, if they give one.
    fn error(&self, site: Site, operands: [Term; 2], limits: &Limits) -> Option<Error> {
        let mut operands = operands.into_iter();
        let redex = self.sites[site.0 as usize].map_children(|_: &Term, _| operands.next().ok_or(())).ok()?;
        Stepper::new(self.calculus, &mut self.context.clone(), limits).step(&redex).err()
    }
}

impl Language for Program<'_> {
    fn method(&mut self, machine: &mut Machine, shape: Shape, key: Key) -> Result<Option<(usize, Expr)>> {
        let Some(meaning) = self.tables.meanings.get(&shape).cloned() else { return Ok(None) };
        let question = self.tables.question(key).clone();
        if matches!(question, Question::Rewrite(_)) || matches!(meaning.kind, Kind::Data | Kind::Deferred) {
            return rewrite::answer(self, machine, shape, meaning, key);
        }
        calls::answer(self, machine, shape, meaning, &question)
    }

    fn position(&mut self, shape: Shape, key: Key) -> Option<usize> {
        let meaning = self.tables.meanings.get(&shape).filter(|meaning| meaning.kind == Kind::Data)?;
        self.tables.question(key).position(&meaning.template)
    }

    /// Whether `cast[T] v` steps to `v`, and not to `error`.
    fn ask(&mut self, machine: &mut Machine, redex: Value) -> Result<Option<Value>> {
        // The cells of earlier casts pile up in the trial store, so now and then it starts afresh.
        let fresh = self.trial.take().filter(|trial| trial.store().len() <= 2 * self.context.store().len() + 1024);
        let mut trial = fresh.unwrap_or_else(|| self.context.clone());
        let mut reader = Reader::new(self, machine, trial.store().len(), machine.limits());
        let redex = reader.read(redex)?;
        // A cell that was never checked has no type, and only small steps know what to make of it.
        let Some(typings) = reader.typings() else { return Ok(None) };
        typings.apply(trial.store_mut());
        let mut nodes = 0;
        redex.fold(|_, _| nodes += 1);
        machine.spend(CAST_WORK + CHECK_WORK * nodes)?;
        let result = Stepper::new(self.calculus, &mut trial, machine.limits()).run(&redex)?;
        self.trial = Some(trial);
        Ok(match (redex.form(), result.form()) {
            (_, TermForm::Error) => Some(Value::bool(false)),
            (TermForm::Cast(_, value), _) if value.address() == result.address() => Some(Value::bool(true)),
            // It is stuck, or the value has been checked anew, and the machine's copy has the old choices.
            _ => None,
        })
    }

    fn load(&mut self, machine: &mut Machine, subject: Value) -> Result<Option<Value>> {
        self.expand(machine, subject)
    }
}
