//! Featherweight Java as a language of the shared session.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tapl_core::internal::Budget;
use tapl_core::language::{Aspect, Check, Language, Page, Run, Style};
use tapl_core::{Limits, Name, Report, Result, Span};

use crate::ahead::{Ahead, bookmark};
use crate::group::{declare, fold_consequences};
use crate::parser::{Command, Parsed};
use crate::text::Text;
use crate::typing::judge;
use crate::{ClassTable, Outcome, Printer, Session, Step, Term, TermForm, Type, eval, machine};

#[derive(Clone, Debug)]
pub(crate) struct Fj {
    pub(crate) table: ClassTable,
    /// One for each file that is part-way through.
    ahead: Vec<Arc<Ahead>>,
    /// The classes of files that were declared with an error.
    broken: Arc<FxHashSet<Name>>,
}

impl Language for Fj {
    type Form = TermForm;
    type Type = Type;
    /// The steps of a run share one budget.
    type State = Option<Budget>;

    /// Runs consecutive classes, or else one other command.
    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize) {
        let (limits, fj) = (run.session.limits.clone(), &mut run.session.language);
        let (text, resumed) = fj.resume(source, offset, &limits);
        let mut ahead = resumed.map(|index| Arc::unwrap_or_clone(fj.ahead.remove(index))).unwrap_or_default();
        let (mut commands, is_group) = (text.commands(offset), text.at_class(offset));
        let Some(first) = commands.next() else { return };
        let mut end = first.span.end();
        if is_group {
            let mut group = vec![first];
            while let Some(next) = text.at_class(end).then(|| commands.next()).flatten() {
                end = next.span.end();
                group.push(next);
            }
            match limits.poll(0) {
                Ok(()) => declare_group(run, &group, &mut ahead, (text, end)),
                Err(error) => run.command(Span::new(group[0].span.start(), end), |_| Err(error)),
            }
        } else {
            run.command(first.span, |run| carry_out(run, first.command?));
        }
        if end < source.len() {
            (ahead.resumes_at, ahead.nests) = (bookmark(source, end), text.nests);
            run.session.language.ahead.push(Arc::new(ahead));
        }
    }

    fn type_of(&mut self, term: &mut Term, check: &mut Check<'_>) -> Result<Type> {
        judge(&self.table, check, |cx| cx.type_under(Arc::default(), term))
    }

    fn step(&mut self, term: &Term, budget: &mut Option<Budget>, limits: &Limits) -> Result<Option<Step>> {
        eval::step(&self.table, term, resumed(budget, limits))
    }

    fn finish(&mut self, term: &Term, mut budget: Option<Budget>, limits: &Limits) -> Result<Outcome> {
        eval::run(&self.table, term, resumed(&mut budget, limits)).map(eval::outcome)
    }

    fn eval(&mut self, term: &Term, limits: &Limits) -> Result<Outcome> {
        machine::eval(&self.table, term, limits).map(eval::outcome)
    }

    fn agrees(&self, aspect: Aspect, ours: &str, theirs: &str, limits: &Limits) -> Result<bool> {
        let read = |text| Text::new(text, limits).term(0);
        Ok(aspect == Aspect::Value && read(ours)? == read(theirs)?)
    }

    fn names(&self) -> Vec<Name> {
        let fields = self.table.classes().flat_map(|class| class.fields()).map(|field| field.name());
        let methods = self.table.classes().flat_map(|class| class.methods()).map(|method| method.name());
        self.table.names().chain(fields).chain(methods).collect::<BTreeSet<_>>().into_iter().cloned().collect()
    }

    fn print(&self, term: &Term, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(term)?)
    }

    fn print_type(&self, ty: &Type, page: &mut Page<'_>) -> Result<()> {
        page.text(ty)
    }

    fn print_redex(&self, step: &Step, style: &Style) -> Result<(String, Range<usize>)> {
        self.printer().styled(style).print_redex(step)
    }
}

fn resumed<'a>(budget: &'a mut Option<Budget>, limits: &Limits) -> &'a mut Budget {
    let budget = budget.get_or_insert_with(|| Budget::stepping(limits));
    budget.resume();
    budget
}

fn carry_out(run: &mut Run<'_, Fj>, command: Command) -> Result<()> {
    match command {
        // It is checked with its group.
        Command::Class(_) => {}
        Command::Eval(term) => run.eval(term)?,
        Command::TypeOf(mut term) => drop(run.type_of(&mut term)?),
        Command::Size(term) => run.size(term)?,
        Command::Import(path) => run.report.import = Some(path.to_string()),
        Command::Subtype(c, d) => {
            let holds = run.check(|fj, check| judge(&fj.table, check, |cx| cx.subtype(&c, &d)))?;
            run.report.value = Some(holds.to_string());
        }
        Command::Join(c, d) => {
            let join = run.session.language.table.join(&c, &d)?;
            // What a derivation can show is that the answer is a bound of each.
            run.check(|fj, check| judge(&fj.table, check, |cx| cx.subtype(&c, &join).and(cx.subtype(&d, &join))))?;
            run.report.ty = Some(join.to_string());
        }
    }
    Ok(())
}

/// Declares the classes of a group that are yet to be checked, with the later ones that they need, and reports on its own.
fn declare_group(run: &mut Run<'_, Fj>, group: &[Parsed], ahead: &mut Ahead, rest: (Text<'_>, usize)) {
    let (options, Fj { table, broken, .. }) = (run.options().clone(), &mut run.session.language);
    let (mut unchecked, broken) = (Vec::new(), Arc::make_mut(broken));
    for parsed in group.iter().filter(|parsed| !ahead.reports.contains_key(&parsed.span)) {
        match &parsed.command {
            Ok(Command::Class(class)) => unchecked.push((parsed.span, class.clone())),
            _ => broken.extend(parsed.class.clone()),
        }
    }
    ahead.complete(&mut unchecked, table, rest);
    let (spans, classes): (Vec<_>, Vec<_>) = unchecked.into_iter().unzip();
    ahead.reports.extend(spans.into_iter().zip(declare(table, &classes, broken, (&options, &run.session.limits)).0));
    broken.extend(classes.iter().map(|class| class.name.clone()).filter(|name| !table.contains(name)));

    let report = |parsed: &Parsed| {
        let mut report: Report = ahead.reports.remove(&parsed.span).unwrap_or_default();
        report.error = report.error.or(parsed.command.clone().err());
        report
    };
    let mut reports: Vec<_> = group.iter().map(report).collect();
    fold_consequences(&mut reports, group.iter().map(|parsed| parsed.class.as_ref()));
    for (parsed, report) in group.iter().zip(reports) {
        run.report = report;
        run.command(parsed.span, |run| run.report.error.take().map_or(Ok(()), Err));
    }
}

/// The next command of a file that the session is running, if it is a term.
pub fn next_term(session: &Session, source: &str, offset: usize) -> Option<Term> {
    let command = session.0.language.resume(source, offset, session.limits()).0.commands(offset).next()?.command;
    if let Ok(Command::Eval(term)) = command { Some(term) } else { None }
}

impl Fj {
    pub(crate) fn new() -> Self {
        Self { table: ClassTable::new(), ahead: Vec::new(), broken: Arc::default() }
    }

    pub(crate) fn printer(&self) -> Printer<'_> {
        Printer::new()
    }

    /// How a file is read, and where what is known of its rest is kept.
    fn resume<'a>(&self, source: &'a str, offset: usize, limits: &'a Limits) -> (Text<'a>, Option<usize>) {
        let resumed = self.ahead.iter().rposition(|ahead| ahead.resumes_at == bookmark(source, offset));
        let known = resumed.map(|index| Text { source, limits, nests: self.ahead[index].nests });
        (known.unwrap_or_else(|| Text::new(source, limits)), resumed)
    }
}
