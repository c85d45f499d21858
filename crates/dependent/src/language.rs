//! What the shared session needs to know of these calculi.

use std::ops::Range;
use std::sync::Arc;

use tapl_core::internal::Budget;
use tapl_core::language::{Aspect, Check, Language, Page, Run, Style};
use tapl_core::{Ending, Limits, Name, Result, Span};

use crate::check::Checker;
use crate::context::{Context, Global};
use crate::parse::{Command, Parser};
use crate::value::{EMPTY, Graph, Reading};
use crate::{Outcome, Printer, Pts, Step, Term, TermForm};

/// A pure type system, with what has been defined in it.
#[derive(Clone, Debug)]
pub(crate) struct Dependent {
    pub(crate) pts: Pts,
    pub(crate) context: Arc<Context>,
}

impl Dependent {
    pub(crate) fn next_command(&self, source: &str, offset: usize, limits: &Limits) -> Option<(Result<Command>, Span)> {
        let whole = Span::new(offset, source.len());
        Parser::new(source, offset, &self.context, limits)
            .map_or_else(|error| Some((Err(error), whole)), Parser::next_command)
    }

    pub(crate) fn add(&mut self, global: Global) -> Term {
        Arc::make_mut(&mut self.context).add(global)
    }

    pub(crate) fn printer(&self) -> Printer<'_> {
        Printer::new().in_context(&self.context)
    }

    fn judge<T>(&self, check: &mut Check<'_>, job: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let style = check.style().clone();
        let mut cx = Checker::new(self.pts, &self.context, &style.limits, check.is_recording(), style.unicode);
        let (result, printer) = (job(&mut cx), self.printer().styled(&style));
        check.explain(&result, &cx.recorder.take(), |judgment| printer.print(judgment))?;
        let corner = Pts::CUBE.get(cx.needs).filter(|_| result.is_ok() && self.pts == Pts::COC);
        check.report().corner = corner.map(|corner| corner.to_string());
        result
    }
}

fn carry_out(run: &mut Run<'_, Dependent>, command: Command) -> Result<()> {
    let global = match command {
        Command::Define(name, term) => run.check(|it, check| it.judge(check, |cx| cx.definition(name, &term)))?,
        Command::Assume(name, ty) => run.check(|it, check| it.judge(check, |cx| cx.assumption(name, &ty)))?,
        Command::Eval(term) => return run.eval(term),
        Command::TypeOf(mut term) => return run.type_of(&mut term).map(drop),
        Command::Equivalent(s, t) => {
            let holds = run.check(|it, check| it.judge(check, |cx| cx.equivalent(&s, &t)))?;
            run.report.value = Some(holds.to_string());
            return Ok(());
        }
        Command::Import(path) => {
            run.report.import = Some(path.to_string());
            return Ok(());
        }
    };
    run.report.ty = Some(run.session.language.printer().styled(&run.style()).print(&global.ty)?);
    run.report.name = Some(global.name.to_string());
    run.session.language.add(global);
    Ok(())
}

impl Language for Dependent {
    type Form = TermForm;
    type Type = Term;
    type State = ();

    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize) {
        if let Some((command, span)) = run.session.language.next_command(source, offset, &run.session.limits) {
            run.command(span, |run| carry_out(run, command?));
        }
    }

    fn type_of(&mut self, term: &mut Term, check: &mut Check<'_>) -> Result<Term> {
        self.judge(check, |cx| cx.type_of(term))
    }

    fn step(&mut self, term: &Term, (): &mut (), limits: &Limits) -> Result<Option<Step>> {
        crate::step::step(&self.context, term, &mut Budget::stepping(limits))
    }

    fn eval(&mut self, term: &Term, limits: &Limits) -> Result<Outcome> {
        let mut graph = Graph::new(&self.context, limits);
        let value = graph.eval(term, EMPTY)?;
        graph.quote(value, 0, Reading::Normal).map(|normal| Outcome::new(normal, Ending::Value))
    }

    fn print(&self, term: &Term, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(term)?)
    }

    fn print_type(&self, ty: &Term, page: &mut Page<'_>) -> Result<()> {
        self.print(ty, page)
    }

    fn print_redex(&self, step: &Step, style: &Style) -> Result<(String, Range<usize>)> {
        self.printer().styled(style).print_redex(step)
    }

    fn agrees(&self, _: Aspect, ours: &str, theirs: &str, limits: &Limits) -> Result<bool> {
        let read = |text| Parser::new(text, 0, &self.context, limits)?.only_term();
        let Ok(ours) = read(ours) else { return Ok(false) };
        Checker::new(self.pts, &self.context, limits, false, false).equivalent(&ours, &read(theirs)?)
    }

    fn names(&self) -> Vec<Name> {
        self.context.names().cloned().collect()
    }
}
