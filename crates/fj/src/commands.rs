//! Runs the commands of a file, and reports on each as text.

use std::collections::BTreeSet;
use std::sync::Arc;

use tapl_core::internal::{size_text, trace};
use tapl_core::{Interpreter, Limits, Mode, Name, Options, Report, Result, Watch};

use crate::ahead::{Ahead, bookmark};
use crate::group::{declare, fold_consequences, judge};
use crate::parser::{Command, Parsed};
use crate::text::Text;
use crate::typing::Checker;
use crate::{Outcome, Session, Steps, Term};

impl Interpreter for Session {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let limits = self.limits.clone();
        let (text, resumed) = self.resume(source, *offset, &limits);
        let mut ahead = resumed.map(|index| self.ahead.remove(index)).unwrap_or_default();
        // Consecutive classes, or else one other command.
        let (mut batch, is_group) = (Vec::new(), text.at_class(*offset));
        for parsed in text.commands(*offset) {
            *offset = parsed.span.end();
            batch.push(parsed);
            if !is_group || !text.at_class(*offset) {
                break;
            }
        }
        if is_group {
            self.check_group(&batch, &mut ahead, (text, *offset), options);
        }
        let report = |Parsed { command, span, .. }| {
            let mut report = ahead.reports.remove(&span).unwrap_or_default();
            let mut run = Run { session: self, options, watch, report: &mut report };
            if let Err(error) = command.and_then(|command| run.command(command)) {
                (report.value, report.ty, report.error) = (None, None, Some(error));
            }
            (report.span, report.error) = (span, report.error.take().map(|error| error.at(span)));
            report
        };
        let classes: Vec<_> = batch.iter().map(|parsed| parsed.class.clone()).collect();
        let mut reports: Vec<_> = batch.into_iter().map(report).collect();
        fold_consequences(&mut reports, &classes);
        if !reports.is_empty() && *offset < source.len() {
            (ahead.resumes_at, ahead.nests) = (bookmark(source, *offset), text.nests);
            self.ahead.push(ahead);
        }
        reports
    }

    fn names(&self) -> Vec<Name> {
        let fields = self.table.classes().flat_map(|class| class.fields()).map(|field| field.name());
        let methods = self.table.classes().flat_map(|class| class.methods()).map(|method| method.name());
        self.table.names().chain(fields).chain(methods).collect::<BTreeSet<_>>().into_iter().cloned().collect()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }
}

/// The next command of a file that the session is running, if it is a term.
pub fn next_term(session: &Session, source: &str, offset: usize) -> Option<Term> {
    let command = session.resume(source, offset, &session.limits).0.commands(offset).next()?.command;
    if let Ok(Command::Eval(term)) = command { Some(term) } else { None }
}

impl Session {
    /// How a file is read, and where what is known of its rest is kept.
    fn resume<'a>(&self, source: &'a str, offset: usize, limits: &'a Limits) -> (Text<'a>, Option<usize>) {
        let resumed = self.ahead.iter().rposition(|ahead| ahead.resumes_at == bookmark(source, offset));
        let known = resumed.map(|index| Text { source, limits, nests: self.ahead[index].nests });
        (known.unwrap_or_else(|| Text::new(source, limits)), resumed)
    }

    /// Declares the classes of a batch that are yet to be checked, and leaves their reports in `ahead`.
    fn check_group(&mut self, batch: &[Parsed], ahead: &mut Ahead, rest: (Text<'_>, usize), options: &Options) {
        let (mut group, broken) = (Vec::new(), Arc::make_mut(&mut self.broken));
        for parsed in batch.iter().filter(|parsed| !ahead.reports.contains_key(&parsed.span)) {
            match &parsed.command {
                Ok(Command::Class(class)) => group.push((parsed.span, class.clone())),
                _ => broken.extend(parsed.class.clone()),
            }
        }
        ahead.complete(&mut group, &self.table, rest);
        let (spans, classes): (Vec<_>, Vec<_>) = group.into_iter().unzip();
        let (reports, _) = declare(&mut self.table, &classes, broken, (options, &self.limits));
        broken.extend(classes.iter().map(|class| class.name.clone()).filter(|name| !self.table.contains(name)));
        ahead.reports.extend(spans.into_iter().zip(reports));
    }
}

/// One command being run.
struct Run<'a, 'w> {
    session: &'a Session,
    options: &'a Options,
    watch: &'a mut Watch<'w>,
    report: &'a mut Report,
}

impl Run<'_, '_> {
    fn command(&mut self, command: Command) -> Result<()> {
        let Options { mode, width, .. } = self.options;
        match command {
            // It has been checked with its group.
            Command::Class(_) => {}
            Command::Import(path) => self.report.import = Some(path.to_string()),
            Command::TypeOf(term) => self.report.ty = Some(self.type_of(&term)?),
            Command::Eval(term) => {
                self.report.ty = Some(self.type_of(&term)?);
                let outcome = match mode {
                    Mode::Run => self.session.eval_unchecked(&term)?,
                    Mode::Trace => self.trace(&term)?,
                    _ => return Ok(()),
                };
                self.report.value = Some(self.session.printer().width(*width).print(outcome.term())?);
                self.report.ending = Some(outcome.ending());
            }
            Command::Size(term) => {
                self.type_of(&term)?;
                if matches!(mode, Mode::Run | Mode::Trace) {
                    self.report.value = Some(size_text(self.session.eval_unchecked(&term)?.term().size())?);
                }
            }
            Command::Subtype(c, d) => {
                self.report.value = Some(self.judge(|cx| cx.subtype(&c, &d))?.to_string());
            }
            Command::Join(c, d) => {
                let join = self.session.join(&c, &d)?;
                // What a derivation can show is that the answer is a bound of each.
                self.judge(|cx| cx.subtype(&c, &join).and(cx.subtype(&d, &join)))?;
                self.report.ty = Some(join.to_string());
            }
        }
        Ok(())
    }

    fn judge<T>(&mut self, check: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        judge(&self.session.table, (self.options, &self.session.limits), self.report, check)
    }

    fn type_of(&mut self, term: &Term) -> Result<String> {
        let ty = self.judge(|cx| cx.type_under(Arc::default(), term))?;
        Ok(ty.to_string())
    }

    fn trace(&mut self, term: &Term) -> Result<Outcome> {
        let (mut steps, printer) = (self.session.steps_unchecked(term), self.session.printer());
        let no_store = |_: &Steps| Ok(Vec::new());
        trace(
            &mut steps,
            &self.session.limits,
            self.watch,
            no_store,
            |step| printer.print_redex(step),
            |it| printer.print(it.term()),
        )?;
        steps.finish()
    }
}
