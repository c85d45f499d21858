//! DOT as a language of the shared session: its commands, and how a term is run.

use std::ops::Range;
use std::sync::Arc;

use tapl_core::internal::raised_by;
use tapl_core::language::{Aspect, Check, Language, Page, Run, Style};
use tapl_core::{Limit, Limits, Name, Result};

use crate::check::Checker;
use crate::context::{Context, Definition};
use crate::eval::{Stepper, is_answer};
use crate::machine::Machine;
use crate::outcome::{gather, move_locations, outcome};
use crate::parse::{Command, Parser};
use crate::term::loc;
use crate::{Outcome, Printer, Step, Term, TermForm, Type};

/// An object with more members than this takes the machine longer to build than so many small steps take.
const WIDE: usize = 200;

/// About what a small value takes on the heap.
const CELL_BYTES: u64 = 512;

/// The top-level definitions, as the checker and as the machine know them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dot {
    pub(crate) context: Arc<Context>,
    machine: Arc<Machine>,
}

impl Language for Dot {
    type Form = TermForm;
    type Type = Type;
    /// The store.
    type State = Vec<Term>;

    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize) {
        if let Some((command, span)) =
            Parser::next_command(source, offset, &run.session.language.context, &run.session.limits)
        {
            run.command(span, |run| carry_out(run, command?));
        }
    }

    fn type_of(&mut self, term: &mut Term, check: &mut Check<'_>) -> Result<Type> {
        self.judge(check, |cx| cx.program(term))
    }

    fn step(&mut self, term: &Term, store: &mut Vec<Term>, limits: &Limits) -> Result<Option<Step>> {
        let step = Stepper::new(&self.context, store, limits).step(term)?;
        limits.allow(Limit::Memory, store.len() as u64 * CELL_BYTES).map(|()| step)
    }

    fn finish(&mut self, term: &Term, store: Vec<Term>, limits: &Limits) -> Result<Outcome> {
        self.by_small_steps(term, store, limits).map(|(end, store)| outcome(&self.context, &store, &end))
    }

    /// The term must have been checked.
    fn eval(&mut self, term: &Term, limits: &Limits) -> Result<Outcome> {
        self.answer(term, limits).map(|(answer, store)| outcome(&self.context, &store, &answer))
    }

    fn agrees(&self, aspect: Aspect, ours: &str, theirs: &str, limits: &Limits) -> Result<bool> {
        let parser = |text| Parser::new(text, 0, &self.context, limits);
        if aspect == Aspect::Value {
            let Ok(ours) = parser(ours)?.only(Parser::ascribed) else { return Ok(false) };
            return Ok(ours == parser(theirs)?.only(Parser::ascribed)?);
        }
        let Ok(s) = parser(ours)?.only(Parser::ty) else { return Ok(false) };
        let (t, mut cx) = (parser(theirs)?.only(Parser::ty)?, Checker::new(&self.context, limits, false, false));
        Ok(cx.compare(&s, &t)? && cx.compare(&t, &s)?)
    }

    fn names(&self) -> Vec<Name> {
        self.context.term_names().chain(self.context.type_names()).cloned().collect()
    }

    fn print(&self, term: &Term, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(term)?)
    }

    fn print_type(&self, ty: &Type, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(ty)?)
    }

    fn print_redex(&self, step: &Step, style: &Style) -> Result<(String, Range<usize>)> {
        self.printer().styled(style).print_redex(step)
    }

    fn print_store(&self, store: &Vec<Term>, style: &Style) -> Result<Vec<(String, String)>> {
        let printer = self.printer().styled(style);
        store.iter().enumerate().map(|(at, value)| Ok((printer.print(&loc(at))?, printer.print(value)?))).collect()
    }
}

fn carry_out(run: &mut Run<'_, Dot>, command: Command) -> Result<()> {
    match command {
        Command::Eval(term) => run.eval(term)?,
        Command::TypeOf(mut term) => drop(run.type_of(&mut term)?),
        Command::Size(term) => run.size(term)?,
        Command::Import(path) => run.report.import = Some(path.to_string()),
        Command::Define(name, mut term) => {
            let ty = run.type_of(&mut term)?;
            run.report.name = Some(name.to_string());
            if run.evaluates() {
                run.session.language.bind(name, &term, ty, &run.session.limits)?;
            } else {
                run.session.language.add(name, Some(ty), None);
            }
        }
        Command::Assume(name, ty) => {
            run.check(|dot, check| dot.judge(check, |cx| cx.closed_type(&ty)))?;
            run.report.ty = Some(run.session.language.printer().styled(&run.style()).print(&ty)?);
            run.report.name = Some(name.to_string());
            run.session.language.add(name, Some(ty), None);
        }
        Command::Abbreviate(name, ty) => {
            Checker::new(&run.session.language.context, &run.session.limits, false, false).closed_type(&ty)?;
            (run.report.name, run.report.kind) = (Some(name.to_string()), Some("*".into()));
            run.session.language.abbreviate(name, &ty);
        }
        Command::Subtype(s, t) => ask(run, |cx| cx.compare(&s, &t))?,
        Command::Equivalent(s, t) => ask(run, |cx| Ok(cx.compare(&s, &t)? && cx.compare(&t, &s)?))?,
    }
    Ok(())
}

fn ask(run: &mut Run<'_, Dot>, question: impl FnOnce(&mut Checker<'_>) -> Result<bool>) -> Result<()> {
    run.report.value = Some(run.check(|dot, check| dot.judge(check, question))?.to_string());
    Ok(())
}

impl Dot {
    pub(crate) fn printer(&self) -> Printer<'_> {
        Printer::new().in_context(&self.context)
    }

    fn judge<T>(&self, check: &mut Check<'_>, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let mut cx = Checker::new(&self.context, check.limits(), check.is_recording(), check.style().unicode);
        let (result, printer) = (judge(&mut cx), self.printer().styled(check.style()));
        check.explain(&result, &cx.derivations()?, |judgment| printer.print(judgment)).and(result)
    }

    /// The term that a checked term ends on, and its store.
    fn answer(&self, term: &Term, limits: &Limits) -> Result<(Term, Vec<Term>)> {
        // The machine builds anew each top-level object that a run uses. That would dwarf a short run on a wide one.
        if is_answer(term) || self.machine.widest > WIDE {
            let brief = limits.clone().with(Limit::Fuel, limits.get(Limit::Fuel).min(WIDE as u64));
            if let Ok(answer) = self.by_small_steps(term, Vec::new(), &brief) {
                return Ok(answer);
            }
        }
        self.machine.run(term, limits).transpose().unwrap_or_else(|| self.by_small_steps(term, Vec::new(), limits))
    }

    fn by_small_steps(&self, term: &Term, mut store: Vec<Term>, limits: &Limits) -> Result<(Term, Vec<Term>)> {
        Stepper::new(&self.context, &mut store, limits).run(term).map(|end| (end, store))
    }

    /// Defines a checked term. Each stored value that its own uses becomes a top-level one with no name.
    pub(crate) fn bind(&mut self, name: Name, term: &Term, ty: Type, limits: &Limits) -> Result<Term> {
        let (answer, store) = self.answer(term, limits).map_err(raised_by(term))?;
        if !is_answer(&answer) {
            return Ok(self.add(name, Some(ty), None));
        }
        let answer = if let TermForm::Loc(location) = answer.form() { &store[location.index()] } else { &answer };
        let (answer, cells) = gather(&self.context, &store, answer, false);
        let mut variables = Vec::new();
        let lift = |value: &Term, variables: &[Term]| move_locations(value, |at, _| variables.get(at).cloned());
        for cell in &cells {
            variables.push(self.add("v".into(), None, Some(lift(cell, &variables))));
        }
        Ok(self.add(name, Some(ty), Some(lift(&answer, &variables))))
    }

    pub(crate) fn add(&mut self, name: Name, ty: Option<Type>, value: Option<Term>) -> Term {
        let variable = Arc::make_mut(&mut self.context).define(Definition { name, ty, value: value.clone() });
        Arc::make_mut(&mut self.machine).define(&variable, value.as_ref());
        variable
    }

    pub(crate) fn abbreviate(&mut self, name: Name, ty: &Type) -> Type {
        Arc::make_mut(&mut self.context).abbreviate(name, ty)
    }
}
