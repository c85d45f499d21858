//! Runs files of commands in one system.

use std::fmt;
use std::ops::{ControlFlow, Range};

use tapl_core::internal::RUNAWAY;
use tapl_core::language::Aspect;
use tapl_core::{Error, ErrorClass, Frame, Interpreter, Limit, Limits, Mode, Name, Options, Report, Result, Strategy};
use tapl_dependent::Pts;
use tapl_session::Session;
use tapl_translate::{CoqTranslator, JavaTranslator, Target, Translator};

use crate::advice::Adviser;
use crate::loader::Imports;
use crate::{Graph, Loader, Source, System, graph};

/// How many times [`Limit::PrintSize`] the frames of one trace may take. Fuel alone would let a term that grows fill a disk.
const TRACE_SIZE: u64 = 8;

/// A system with its definitions so far, which runs sources and their imports.
///
/// ```
/// use tapl::{Runner, Source};
///
/// let mut runner = Runner::new("sub".parse()?);
/// let reports = runner.run(&Source::new("top.f", "f = λx:Top. 0; f true;"));
/// let (source, report) = &reports[1];
/// assert_eq!((&source.text()[report.span.range()], report.value.as_deref()), ("f true;", Some("0")));
/// # Ok::<(), tapl::Error>(())
/// ```
pub struct Runner {
    system: System,
    strategy: Strategy,
    engine: Engine,
    options: Options,
    limits: Limits,
    loader: Option<Box<dyn Loader>>,
    adviser: Adviser,
}

enum Engine {
    Interpreter(Box<dyn Interpreter>),
    /// Full β-reduction, with the most terms that a graph may have.
    Explorer(Box<Session>, usize),
    Translator(Box<Translator>),
    Java(Box<JavaTranslator>),
    Coq(Box<CoqTranslator>),
}

impl Engine {
    fn reading(&self) -> &dyn Interpreter {
        match self {
            Self::Interpreter(interpreter) => &**interpreter,
            Self::Explorer(session, _) => &**session,
            Self::Translator(translator) => &**translator,
            Self::Java(translator) => &**translator,
            Self::Coq(translator) => &**translator,
        }
    }

    fn interpreter(&mut self) -> &mut dyn Interpreter {
        match self {
            Self::Interpreter(interpreter) => &mut **interpreter,
            Self::Explorer(session, _) => &mut **session,
            Self::Translator(translator) => &mut **translator,
            Self::Java(translator) => &mut **translator,
            Self::Coq(translator) => &mut **translator,
        }
    }
}

/// What a [`Runner`] gives as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "events are not stored, and most are reports")]
pub enum Event {
    /// In [`Mode::Trace`], a term that has been reached.
    Frame(Frame),
    /// In [`Mode::Trace`] under full β-reduction, all that a term reduces to.
    Graph(Graph<String>),
    /// What came of a command. It follows the command's other events. The commands of an imported file follow that of the `import`.
    Report(Report),
}

impl Runner {
    /// A runner with no definitions, the default options and limits, and no loader, which evaluates by value.
    pub fn new(system: System) -> Self {
        Self::on(system, Engine::Interpreter(system.by_value()))
    }

    /// As [`new`](Self::new), under another strategy.
    ///
    /// # Errors
    /// If the system does not have the strategy.
    pub fn with_strategy(system: System, strategy: Strategy) -> Result<Self> {
        Ok(Self { strategy, ..Self::on(system, Engine::Interpreter(system.interpreter(strategy)?)) })
    }

    /// As [`new`](Self::new), under full β-reduction: a trace is a [`Graph`] of at most so many terms.
    /// In other modes it evaluates in normal order.
    ///
    /// # Errors
    /// If the system is not `untyped`.
    pub fn with_full_reduction(system: System, most_terms: usize) -> Result<Self> {
        let strategy = Strategy::Normal;
        let engine = Engine::Explorer(Box::new(system.session_by(strategy, "full")?), most_terms);
        Ok(Self { strategy, ..Self::on(system, engine) })
    }

    /// A runner that checks commands and translates them. It evaluates nothing.
    ///
    /// ```
    /// use tapl::{Runner, Source, translate::Target};
    ///
    /// let mut runner = Runner::translating("stlc".parse()?, Target::Erased)?;
    /// assert!(runner.run(&Source::new("id.f", "λx:Nat. x"))[0].1.error.is_none());
    /// assert!(runner.into_translation()?.ends_with("lambda x. x;\n"));
    ///
    /// let mut runner = Runner::translating("fj".parse()?, Target::Java)?;
    /// runner.run(&Source::new("one.fj", "new Object();"));
    /// assert!(runner.into_translation()?.contains("return new Object_0();"));
    /// # Ok::<(), tapl::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the translation does not start from this system.
    pub fn translating(system: System, target: Target) -> Result<Self> {
        let refusal = || Error::new(ErrorClass::Unsupported, format!("`{target}` does not translate from `{system}`"));
        let engine = match (target, system.name()) {
            (Target::Java, "fj") => Engine::Java(Box::new(JavaTranslator::new())),
            (Target::Coq, "lf") => Engine::Coq(Box::new(CoqTranslator::new(Pts::LF))),
            (Target::Coq, "coc") => Engine::Coq(Box::new(CoqTranslator::new(Pts::COC))),
            _ => Engine::Translator(Box::new(Translator::new(system.calculus().ok_or_else(refusal)?, target)?)),
        };
        Ok(Self::on(system, engine))
    }

    /// The translation of the commands that have succeeded.
    ///
    /// # Errors
    /// If the runner is not [`translating`](Self::translating), or the text is over the limit.
    pub fn into_translation(self) -> Result<String> {
        match self.engine {
            Engine::Translator(translator) => translator.finish(),
            Engine::Java(translator) => translator.finish(),
            Engine::Coq(translator) => Ok(translator.finish()),
            _ => Err(Error::new(ErrorClass::Unsupported, "this runner does not translate")),
        }
    }

    fn on(system: System, engine: Engine) -> Self {
        Self {
            system,
            strategy: Strategy::Value,
            engine,
            options: Options::new(),
            limits: Limits::new(),
            loader: None,
            adviser: Adviser::default(),
        }
    }

    /// This runner with other options.
    #[must_use]
    pub fn with_options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// This runner with other limits on each command.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.engine.interpreter().set_limits(limits.clone());
        self.limits = limits;
        self
    }

    /// This runner with a loader for `import`, which is an error without one.
    #[must_use]
    pub fn with_loader(mut self, loader: impl Loader + 'static) -> Self {
        self.loader = Some(Box::new(loader));
        self
    }

    /// The system.
    pub fn system(&self) -> System {
        self.system
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The options, to change between runs.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// The names that are defined.
    pub fn names(&self) -> Vec<Name> {
        self.engine.reading().names()
    }

    pub(crate) fn agrees(&self, aspect: Aspect, ours: &str, theirs: &str) -> Result<bool> {
        self.engine.reading().agrees(aspect, ours, theirs)
    }

    /// Forgets every definition, and evaluates from here on.
    pub(crate) fn restart(&mut self) {
        let mut interpreter = self.system.interpreter(self.strategy).unwrap_or_else(|_| self.system.by_value());
        interpreter.set_limits(self.limits.clone());
        self.engine = Engine::Interpreter(interpreter);
    }

    /// Runs a source, and gives the report of each command, those of imported files too,
    /// with the source that its spans point into.
    pub fn run(&mut self, source: &Source) -> Vec<(Source, Report)> {
        let mut reports = Vec::new();
        let _ = self.stream(source, |source, event| {
            if let Event::Report(report) = event {
                reports.push((source.clone(), report));
            }
            ControlFlow::<()>::Continue(())
        });
        reports
    }

    /// Runs a source, and hands over each event as it comes, with the source that its spans point into.
    ///
    /// The commands after one that fails still run. The run ends early if `each` breaks, if a
    /// [`Monitor`](crate::Monitor) cancels it, or at its [deadline](Limits::with_deadline). The headers of sources are not looked at.
    pub fn stream<B>(
        &mut self,
        source: &Source,
        mut each: impl FnMut(&Source, Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.stream_part(source, 0..source.text().len(), |_, source, event| each(source, event))
    }

    /// With each report, `each` also gets this runner as the command has left it.
    pub(crate) fn stream_part<B>(
        &mut self,
        source: &Source,
        part: Range<usize>,
        mut each: impl FnMut(Option<&Self>, &Source, Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut files = Imports::new(source, part);
        while let Some(file) = files.current() {
            let source = file.source.clone();
            let overdue = self.limits.poll(0).err();
            let reports = self.run_next(&source, &mut file.rest, &mut |source, event| each(None, source, event))?;
            if reports.is_empty() {
                files.close();
            }
            for mut report in reports {
                // Some commands fail, or import, before anything polls.
                if let Some(error) = overdue.clone().filter(|_| report.error.is_some() || report.import.is_some()) {
                    report.error = Some(error.at(report.span));
                } else if let Some(name) = &report.import {
                    report.error = self.import(&mut files, &source, name).err().map(|error| error.at(report.span));
                } else if let Some(error) = report.error.take() {
                    let error = self.suggest_strategy(error);
                    report.error = Some(self.adviser.advise(self.system, &source, report.span, error));
                }
                let limit = report.error.as_ref().and_then(Error::limit);
                each(Some(self), &source, Event::Report(report))?;
                if matches!(limit, Some(Limit::Cancelled | Limit::Time)) {
                    return ControlFlow::Continue(());
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Adds to an evaluation that may not terminate that it might under a lazy strategy.
    fn suggest_strategy(&self, error: Error) -> Error {
        if self.strategy.is_lazy() || !self.system.has_strategies() || !error.notes().iter().any(|n| n == RUNAWAY) {
            return error;
        }
        error.with_note(format!(
            "the strategy `{}` evaluates an argument that is never used, as in `Y f`; `--strategy normal` does not",
            self.strategy
        ))
    }

    fn run_next<B>(
        &mut self,
        source: &Source,
        rest: &mut Range<usize>,
        each: &mut impl FnMut(&Source, Event) -> ControlFlow<B>,
    ) -> ControlFlow<B, Vec<Report>> {
        let (text, offset) = (&source.text()[..rest.end], &mut rest.start);
        if let (Engine::Explorer(session, most), Mode::Trace) = (&mut self.engine, self.options.mode) {
            let (reports, graph) = graph::run_next(session, *most, (text, offset), &self.options);
            graph.into_iter().try_for_each(|graph| each(source, Event::Graph(graph)))?;
            return ControlFlow::Continue(reports);
        }
        let (limits, mut stopped, mut written) = (&self.limits, None, 0);
        let most = limits.get(Limit::PrintSize).saturating_mul(TRACE_SIZE);
        let mut watch = |frame: Frame| {
            let store = frame.store.iter().map(|(location, value)| location.len() + value.len());
            let rules = frame.rules.iter().map(|rule| rule.len());
            written += (frame.term.len() + store.chain(rules).sum::<usize>()) as u64;
            each(source, Event::Frame(frame)).map_break(|why| stopped = Some(why))?;
            if written > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut reports = self.engine.interpreter().run_next(text, offset, &self.options, &mut watch);
        // The interpreter takes any break for a cancellation.
        let is_cut = |report: &&mut Report| {
            written > most && report.error.as_ref().and_then(Error::limit) == Some(Limit::Cancelled)
        };
        for report in reports.iter_mut().filter(is_cut) {
            let note = format!(
                "a whole trace may be {TRACE_SIZE} times that, and this one is longer still; it may not terminate"
            );
            report.error = Some(limits.exceeded(Limit::PrintSize).with_note(note).at(report.span));
        }
        stopped.map_or(ControlFlow::Continue(reports), ControlFlow::Break)
    }

    fn import(&mut self, files: &mut Imports, importer: &Source, name: &str) -> Result<()> {
        let no_loader = || Error::new(ErrorClass::Scope, format!("cannot import `{name}` without a loader"));
        files.open(self.loader.as_deref_mut().ok_or_else(no_loader)?, importer, name, &self.limits)
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Runner");
        fields.field("system", &self.system.name()).field("options", &self.options).finish_non_exhaustive()
    }
}
