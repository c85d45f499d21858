//! Reading a program, choosing its system, and presenting its run.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use tapl::{Error, ErrorClass, Event, FileLoader, Format, Limit, Limits, Renderer, Report, Runner, Source, System};

use crate::arguments::{Order, Settings};
use crate::console::Console;
use crate::systems;

/// The columns that the renderer puts before a type on a line of its own.
const INDENT: usize = 4;

/// How a call went, from best to worst. Its number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Succeeded,
    Failed,
    Unusable,
}

/// What a file that the user has named is called in the output.
pub(crate) fn name(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("<stdin>") } else { path }
}

/// Reads a file, or standard input for `-`. Unlike an import it may be a pipe, for the user has named it.
pub(crate) fn read(path: &Path, limits: &Limits) -> tapl::Result<Source> {
    let (most, mut bytes) = (limits.get(Limit::SourceSize).saturating_add(1), Vec::new());
    let name = name(path);
    let outcome = if name != path {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    let unreadable = |why: &str| Error::new(ErrorClass::Scope, format!("cannot read `{}`: {why}", name.display()));
    outcome.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound if name.to_string_lossy().contains([';', '(', '\\', 'λ']) => {
            unreadable("there is no such file").with_help("to give the program itself, put `-e` before it")
        }
        io::ErrorKind::NotFound => unreadable("there is no such file"),
        io::ErrorKind::IsADirectory => unreadable("it is a folder, not a file"),
        _ => unreadable(&error.to_string()),
    })?;
    limits
        .allow(Limit::SourceSize, bytes.len() as u64)
        .map_err(|error| error.with_note(format!("it is `{}`", name.display())))?;
    Source::decode(name, &bytes).map_err(|error| {
        let refusal = unreadable(error.message());
        error.help().into_iter().fold(refusal, Error::with_help)
    })
}

/// The system that the flag, or else the source, chooses, or else the default.
pub(crate) fn system_of(source: &Source, settings: &Settings) -> tapl::Result<System> {
    settings
        .system
        .map_or_else(|| systems::chosen_by(source), |system| Ok(Some(system)))?
        .or_else(systems::default)
        .ok_or_else(|| {
            Error::new(ErrorClass::Scope, format!("no system is chosen for `{}`", source.path().display())).with_help(
                "pass `--system NAME`, or start the file with `// system: NAME`; `tapl systems` lists the names",
            )
        })
}

/// The strategy that a source's header chooses.
pub(crate) fn order_of(source: &Source, system: System) -> tapl::Result<Option<Order>> {
    source.strategy(system).map(|(name, span)| Order::named(&name).map_err(|error| error.at(span))).transpose()
}

pub(crate) fn runner(
    system: System,
    order: Option<Order>,
    settings: &Settings,
    console: &Console,
) -> tapl::Result<Runner> {
    let runner = match order {
        None => Runner::new(system),
        Some(Order::By(strategy)) => Runner::with_strategy(system, strategy)?,
        Some(Order::Full) => Runner::with_full_reduction(system, settings.max_terms)?,
    };
    Ok(equip(runner, settings, console))
}

/// Gives a runner the settings, and the files to import from. Its time starts now.
pub(crate) fn equip(mut runner: Runner, settings: &Settings, console: &Console) -> Runner {
    runner.options_mut().unicode = settings.unicode;
    runner.with_limits(settings.limits().with_monitor(console.monitor())).with_loader(FileLoader)
}

/// Presents runs as one document on standard output, with their diagnostics on standard error.
pub(crate) struct Presenter {
    format: Format,
    renderer: Renderer,
    complainer: Renderer,
    /// Whether commands that succeed go unmentioned.
    is_quiet: bool,
}

impl Presenter {
    pub(crate) fn new(format: Format, console: &Console) -> Self {
        Self { format, renderer: console.renderer(format), complainer: console.complainer(), is_quiet: false }
    }

    /// Leaves results out of text. JSON has a line for each command all the same.
    pub(crate) fn quiet(self) -> Self {
        Self { is_quiet: self.format == Format::Text, ..self }
    }

    /// Leaves this source's name out of the document.
    pub(crate) fn about(&mut self, source: &Source) {
        self.renderer = std::mem::take(&mut self.renderer).main_source(source);
    }

    /// Names one of several programs in text. JSON, HTML and LaTeX name it with each command.
    pub(crate) fn announce(&self, source: &Source, console: &mut Console) -> io::Result<()> {
        if self.format != Format::Text {
            return Ok(());
        }
        let name = source.path().to_string_lossy().replace(char::is_control, "\u{fffd}");
        console.print(&format!("==> {name} <==\n")).and_then(|()| console.flush())
    }

    /// Presents an error that keeps a program from running.
    pub(crate) fn refuse(
        &mut self,
        source: &Source,
        error: Error,
        console: &mut Console,
        status: &mut Status,
    ) -> io::Result<()> {
        // A program that is too long has failed, as it does when its imports make it so.
        if error.class() != ErrorClass::Limit {
            *status = Status::Unusable;
            console.complain(Some(source), &error)?;
            if self.format != Format::Json {
                return Ok(());
            }
        }
        self.fail(source, error, console, status)
    }

    /// Presents the failure of a whole program as that of one command.
    pub(crate) fn fail(
        &mut self,
        source: &Source,
        error: Error,
        console: &mut Console,
        status: &mut Status,
    ) -> io::Result<()> {
        let mut report = Report::default();
        (report.span, report.error) = (error.span().unwrap_or_default(), Some(error));
        self.show(source, &Event::Report(report), console, status)
    }

    pub(crate) fn finish(self, console: &mut Console) -> io::Result<()> {
        console.print(&self.renderer.finish())
    }

    /// Runs a source. `status` is kept up to date, for the output may be closed at any time.
    pub(crate) fn run(
        &mut self,
        runner: &mut Runner,
        source: &Source,
        console: &mut Console,
        status: &mut Status,
    ) -> io::Result<()> {
        runner.options_mut().width =
            console.width().filter(|_| self.format == Format::Text).map(|width| width.saturating_sub(INDENT));
        console.set_running(true);
        let flow = runner.stream(source, |source, event| match self.show(source, &event, console, status) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => ControlFlow::Break(error),
        });
        console.set_running(false);
        flow.break_value().map_or(Ok(()), Err)
    }

    fn show(&mut self, source: &Source, event: &Event, console: &mut Console, status: &mut Status) -> io::Result<()> {
        if !self.is_quiet {
            console.print(&self.renderer.event(source, event))?;
        }
        let Event::Report(report) = event else { return Ok(()) };
        console.count_command();
        if report.error.is_some() {
            *status = Status::Failed.max(*status);
        }
        if self.format != Format::Json && (report.error.is_some() || !report.warnings.is_empty()) {
            console.tell(&self.complainer.diagnostics(source, report))?;
        }
        console.deliver()
    }
}
