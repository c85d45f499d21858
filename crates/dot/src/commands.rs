//! Runs the commands of a file, and reports on each as text.

use tapl_core::internal::{size_text, trace};
use tapl_core::{ErrorClass, Interpreter, Limit, Limits, Mode, Name, Options, Report, Result, Span, Watch};

use crate::check::Checker;
use crate::parse::{Command, Parser};
use crate::term::loc;
use crate::{Outcome, Print, Printer, Session, Term, Type};

impl Session {
    /// Runs the commands of a file, and reports on each. One that fails binds nothing, and the rest still run.
    ///
    /// An `import` is an error here, for a session reads no files. The `tapl` crate runs imports.
    pub fn run(&mut self, source: &str) -> Vec<Report> {
        self.run_all(source, &Options::new())
    }
}

impl Interpreter for Session {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let parsed = match Parser::new(source, *offset, &self.context, &self.limits) {
            Ok(parser) => parser.next_command(),
            Err(error) => (*offset < source.len()).then(|| (Err(error), Span::new(*offset, source.len()))),
        };
        let Some((command, span)) = parsed else { return Vec::new() };
        let mut run = Run { session: self, options, watch, report: Report::default() };
        let result = command.and_then(|command| run.command(command));
        let mut report = run.report;
        if let Err(error) = result {
            (report.name, report.value, report.ty, report.error) = (None, None, None, Some(error.at(span)));
        }
        (report.span, *offset) = (span, span.end());
        vec![report]
    }

    fn names(&self) -> Vec<Name> {
        self.context.term_names().chain(self.context.type_names()).cloned().collect()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }
}

/// One command being run.
struct Run<'a, 'w> {
    session: &'a mut Session,
    options: &'a Options,
    watch: &'a mut Watch<'w>,
    report: Report,
}

impl Run<'_, '_> {
    fn command(&mut self, command: Command) -> Result<()> {
        let evaluates = matches!(self.options.mode, Mode::Run | Mode::Trace);
        match command {
            Command::Eval(term) => {
                self.type_of(&term)?;
                let outcome = match self.options.mode {
                    Mode::Run => self.session.eval_checked(&term)?,
                    Mode::Trace => self.trace(&term)?,
                    _ => return Ok(()),
                };
                (self.report.value, self.report.ending) = (Some(self.print(outcome.term())?), Some(outcome.ending()));
            }
            Command::Define(name, term) => {
                let ty = self.type_of(&term)?;
                self.report.name = Some(name.to_string());
                if evaluates {
                    self.session.bind(name, &term, ty)?;
                } else {
                    self.session.add(name, Some(ty), None);
                }
            }
            Command::Assume(name, ty) => {
                self.judge(|cx| cx.closed_type(&ty))?;
                (self.report.name, self.report.ty) = (Some(name.to_string()), Some(self.print(&ty)?));
                self.session.add(name, Some(ty), None);
            }
            Command::Abbreviate(name, ty) => {
                self.report.name = Some(name.to_string());
                self.session.abbreviate(name, &ty)?;
                self.report.kind = Some("*".into());
            }
            Command::Import(path) => self.report.import = Some(path.to_string()),
            Command::TypeOf(term) => drop(self.type_of(&term)?),
            Command::Subtype(s, t) => self.report.value = Some(self.judge(|cx| cx.compare(&s, &t))?.to_string()),
            Command::Equivalent(s, t) => {
                let holds = self.judge(|cx| Ok(cx.compare(&s, &t)? && cx.compare(&t, &s)?))?;
                self.report.value = Some(holds.to_string());
            }
            Command::Size(term) => {
                self.judge(|cx| cx.program(&term))?;
                if evaluates {
                    self.report.value = Some(size_text(self.session.eval_checked(&term)?.term().size())?);
                }
            }
        }
        Ok(())
    }

    fn printer(&self) -> Printer<'_> {
        self.session.printer().unicode(self.options.unicode)
    }

    fn print(&self, tree: &impl Print) -> Result<String> {
        self.printer().width(self.options.width).print(tree)
    }

    fn type_of(&mut self, term: &Term) -> Result<Type> {
        let ty = self.judge(|cx| cx.program(term))?;
        self.report.ty = Some(self.print(&ty)?);
        Ok(ty)
    }

    /// Runs a check, with its derivations if they are wanted.
    fn judge<T>(&mut self, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let (Options { mode, unicode, .. }, limits) = (self.options, &self.session.limits);
        let mut cx = Checker::new(&self.session.context, limits, *mode == Mode::Derive, *unicode);
        let result = judge(&mut cx);
        if *mode == Mode::Derive && !result.as_ref().is_err_and(|error| error.class() == ErrorClass::Limit) {
            let (printer, mut written) = (self.printer(), 0);
            let mut print = |judgment: &crate::Judgment| {
                let text = printer.print(judgment)?;
                written += text.len() as u64;
                limits.allow(Limit::PrintSize, written).map(|()| text)
            };
            let derivations = cx.derivations()?.iter().map(|it| it.try_map(&mut print)).collect::<Result<_>>()?;
            self.report.derivations = derivations;
        }
        result
    }

    fn trace(&mut self, term: &Term) -> Result<Outcome> {
        let mut steps = self.session.steps_unchecked(term);
        let printer = self.session.printer().unicode(self.options.unicode);
        let cell = |(location, value): (usize, &Term)| Ok((printer.print(&loc(location))?, printer.print(value)?));
        trace(
            &mut steps,
            &self.session.limits,
            self.watch,
            |steps| steps.store().iter().enumerate().map(cell).collect(),
            |step| printer.print_redex(step),
            |steps| printer.print(steps.term()),
        )?;
        steps.finish()
    }
}
