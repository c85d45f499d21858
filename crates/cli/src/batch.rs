//! The subcommands that take programs: `run`, `check`, `trace`, `derive` and `translate`.

use std::io;

use tapl::translate::Target;
use tapl::{Error, ErrorClass, Format, Limit, Mode, Runner, Source};

use crate::arguments::{Batch, Order, Settings};
use crate::console::Console;
use crate::program::{self, Presenter, Status};

/// The steps of a trace that is drawn, unless a flag says otherwise. A picture is of no use until it ends.
const DRAWN_STEPS: u64 = 1000;

/// Reads each program when its turn comes. One that cannot be read is an empty source of its name, with the error.
pub(crate) fn sources(batch: &Batch) -> impl Iterator<Item = (Source, tapl::Result<()>)> {
    let text = batch.text.iter().map(|text| (Source::new("<text>", text), Ok(())));
    text.chain(batch.files.iter().map(|path| match program::read(path, &batch.settings.limits()) {
        Ok(source) => (source, Ok(())),
        Err(error) => (Source::new(program::name(path), ""), Err(error)),
    }))
}

pub(crate) fn runner(
    source: &Source,
    settings: &Settings,
    mode: Mode,
    format: Format,
    console: &Console,
) -> tapl::Result<Runner> {
    let system = program::system_of(source, settings)?;
    let order = settings.strategy.map_or_else(|| program::order_of(source, system), |order| Ok(Some(order)))?;
    if settings.strategy == Some(Order::Full) && mode != Mode::Trace {
        let error = Error::new(ErrorClass::Unsupported, "the strategy `full` is for `tapl trace`");
        return Err(error.with_help("`--strategy normal` finds the normal form"));
    }
    let mut runner = program::runner(system, order, settings, console)?;
    let options = runner.options_mut();
    options.mode = mode;
    options.unicode |= matches!(format, Format::Latex | Format::Html);
    if format == Format::Graphviz && settings.fuel.is_none() && order != Some(Order::Full) {
        let limits = runner.limits().clone().with(Limit::Fuel, DRAWN_STEPS);
        runner = runner.with_limits(limits);
    }
    Ok(runner)
}

/// Runs each program by itself, and writes one document of them all.
pub(crate) fn run(
    batch: &Batch,
    mode: Mode,
    format: Format,
    console: &mut Console,
    status: &mut Status,
) -> io::Result<()> {
    let format = if batch.json { Format::Json } else { format };
    let (mut presenter, mut last, mut has_run) = (Presenter::new(format, console), None, false);
    for (source, read) in sources(batch) {
        if batch.files.len() > 1 {
            presenter.announce(&source, console)?;
        }
        // Freeing the definitions of one program must not count against the time of the next.
        has_run |= last.take().is_some();
        match read.and_then(|()| runner(&source, &batch.settings, mode, format, console)) {
            Ok(runner) => {
                if batch.files.len() <= 1 {
                    presenter.about(&source);
                }
                presenter.run(last.insert(runner), &source, console, status)?;
            }
            Err(error) => presenter.refuse(&source, error, console, status)?,
        }
    }
    let has_begun = has_run || last.is_some() || *status == Status::Failed;
    // The process is about to end, which frees the definitions faster than dropping them does.
    std::mem::forget(last);
    if has_begun { presenter.finish(console) } else { Ok(()) }
}

/// Prints the translation of a program, if all of it has one.
pub(crate) fn translate(batch: &Batch, target: Target, console: &mut Console, status: &mut Status) -> io::Result<()> {
    let format = if batch.json { Format::Json } else { Format::Text };
    let (settings, mut presenter) = (&batch.settings, Presenter::new(format, console).quiet());
    if batch.files.len() > 1 {
        let error = Error::new(ErrorClass::Unsupported, "`tapl translate` takes one program");
        *status = Status::Unusable;
        return console.complain(None, &error);
    }
    let Some((source, read)) = sources(batch).next() else { return Ok(()) };
    let system = match read.and_then(|()| program::system_of(&source, settings)) {
        Ok(system) => system,
        Err(error) => return presenter.refuse(&source, error, console, status),
    };
    let mut runner = match Runner::translating(system, target) {
        Ok(runner) => program::equip(runner, settings, console),
        // The call is right, but the program is not one that this translation takes.
        Err(error) => return presenter.fail(&source, error, console, status),
    };
    presenter.about(&source);
    presenter.run(&mut runner, &source, console, status)?;
    if *status != Status::Succeeded {
        return Ok(());
    }
    match runner.into_translation() {
        Ok(text) => console.print(&console.renderer(format).translation(&text)),
        Err(error) => presenter.fail(&source, error, console, status),
    }
}
