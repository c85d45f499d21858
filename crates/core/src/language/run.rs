//! The command loop: what each mode does, and what a report then holds.

use std::fmt;

use super::{Aspect, Check, Language, Session, Steps, Style, Term};
use crate::{Error, ErrorClass, Frame, Interpreter, Limit, Limits, Mode, Name, Options, Outcome, Report, Result};
use crate::{Span, Watch};

impl<L: Language> Interpreter for Session<L> {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let mut run = Run { session: self, report: Report::default(), options, watch, finished: Vec::new() };
        match run.session.limits.allow(Limit::SourceSize, source.len() as u64) {
            _ if *offset >= source.len() => {}
            Ok(()) => L::run_next(&mut run, source, *offset),
            Err(error) => run.command(Span::new(*offset, source.len()), |_| Err(error)),
        }
        if let Some(last) = run.finished.last() {
            *offset = if last.span.end() > *offset { last.span.end() } else { source.len() };
        }
        run.finished
    }

    fn names(&self) -> Vec<Name> {
        self.language.names()
    }

    fn agrees(&self, aspect: Aspect, ours: &str, theirs: &str) -> Result<bool> {
        Ok(ours == theirs || self.language.agrees(aspect, ours, theirs, &self.limits)?)
    }

    fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }
}

/// A command being run. Each method fails as the language's own do, or with a `limit` error.
pub struct Run<'a, L> {
    /// The session, in which a command may define a name once nothing more can fail.
    pub session: &'a mut Session<L>,
    /// What has come of the command so far.
    pub report: Report,
    options: &'a Options,
    watch: &'a mut Watch<'a>,
    finished: Vec<Report>,
}

impl<L: Language> Run<'_, L> {
    /// Carries out the command that was read from `span`, and reports on it. The next is read from the end of the span.
    pub fn command(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<()>) {
        self.report.span = span;
        let result = work(self);
        let mut report = Report { span, ..std::mem::take(&mut self.report) };
        if let Err(error) = result {
            report = Report { name: None, value: None, ty: None, kind: None, error: Some(error.at(span)), ..report };
        }
        self.finished.push(report);
    }

    /// The options that the command is run with.
    pub fn options(&self) -> &Options {
        self.options
    }

    /// Whether the mode is one that evaluates.
    pub fn evaluates(&self) -> bool {
        matches!(self.options.mode, Mode::Run | Mode::Trace)
    }

    /// How to print a result.
    pub fn style(&self) -> Style {
        Style { unicode: self.options.unicode, width: self.options.width, limits: self.session.limits.clone() }
    }

    /// Runs a check, and reports its warnings, and its derivations if they are wanted.
    pub fn check<T>(&mut self, judge: impl FnOnce(&mut L, &mut Check<'_>) -> Result<T>) -> Result<T> {
        let Session { language, limits } = self.session;
        Check::run(self.options, limits, &mut self.report, |check| judge(language, check))
    }

    /// `:type t`: checks a term, and reports its type.
    pub fn type_of(&mut self, term: &mut Term<L>) -> Result<L::Type> {
        let ty = self.check(|language, check| language.type_of(term, check))?;
        self.report.ty = Some(self.style().write(|page| self.session.language.print_type(&ty, page))?);
        Ok(ty)
    }

    /// `t`: checks a term, evaluates it if the mode says so, and reports its type and its value.
    pub fn eval(&mut self, mut term: Term<L>) -> Result<()> {
        self.type_of(&mut term)?;
        if let Some(outcome) = self.evaluate(&term)? {
            self.report.value = Some(self.style().write(|page| self.session.language.print(outcome.term(), page))?);
            self.report.ending = Some(outcome.ending());
        }
        Ok(())
    }

    /// `:size t`: checks a term, evaluates it if the mode says so, and reports how many nodes the result has.
    pub fn size(&mut self, mut term: Term<L>) -> Result<()> {
        self.check(|language, check| language.type_of(&mut term, check))?;
        let size = self.evaluates().then(|| self.session.eval_unchecked(&term)).transpose()?.map(|it| it.term().size());
        size.map_or(Ok(()), |size| self.report_size(size))
    }

    /// Reports a count that saturates.
    #[doc(hidden)]
    pub fn report_size(&mut self, size: u64) -> Result<()> {
        if size == u64::MAX {
            return Err(Error::new(ErrorClass::Limit, "the result has 2^64 - 1 nodes or more"));
        }
        self.report.value = Some(size.to_string());
        Ok(())
    }

    /// Evaluates a term that has been checked, as the mode says: at once, step by step for a trace, or not at all.
    pub fn evaluate(&mut self, term: &Term<L>) -> Result<Option<Outcome<L::Form>>> {
        if self.options.mode != Mode::Trace {
            return self.evaluates().then(|| self.session.eval_unchecked(term)).transpose();
        }
        let mut steps = self.session.steps_unchecked(term);
        let outcome = self.trace(&mut steps).and_then(|()| steps.take_rest());
        *self.session = steps.session;
        outcome.map(Some)
    }

    /// Takes steps to the end, and shows each term to the watcher.
    fn trace(&mut self, steps: &mut Steps<L>) -> Result<()> {
        let style = Style { width: None, ..self.style() };
        for index in 0.. {
            let store = steps.session.language.print_store(steps.state(), &style)?;
            let (mut frame, step) = (Frame { index, store, ..Frame::default() }, steps.next().transpose());
            if let Ok(Some(step)) = &step {
                let (text, redex) = steps.session.language.print_redex(step, &style)?;
                (frame.term, frame.redex, frame.rules) = (text, Some(redex), step.rules().to_vec());
            } else {
                frame.term = style.write(|page| steps.session.language.print(steps.term(), page))?;
            }
            match ((self.watch)(frame).is_break(), step?) {
                (_, None) => break,
                (true, _) => return Err(style.limits.exceeded(Limit::Cancelled)),
                _ => {}
            }
        }
        Ok(())
    }
}

impl<L> fmt::Debug for Run<'_, L> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Run").field("report", &self.report).finish_non_exhaustive()
    }
}
