//! `tapl test`: holds files to their comments, or writes the answers in.

use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tapl::{Error, ErrorClass, Format, Mode, Source, Span};

use crate::arguments::Batch;
use crate::batch::{runner, sources};
use crate::console::Console;
use crate::program::{self, Presenter, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Test {
    #[command(flatten)]
    pub(crate) batch: Batch,
    /// Run this file's definitions before each program; may be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    with: Vec<PathBuf>,
    /// Write the answers into each file, for the comments that are wrong or missing
    #[arg(long, conflicts_with = "text")]
    update: bool,
}

pub(crate) fn run(test: &Test, console: &mut Console, status: &mut Status) -> io::Result<()> {
    let Test { batch, with, update } = test;
    let format = if batch.json { Format::Json } else { Format::Text };
    let (renderer, mut presenter) = (console.renderer(format), Presenter::new(format, console));
    let mut first = Vec::new();
    for path in with {
        match program::read(path, &batch.settings.limits()) {
            Ok(source) => first.push(source),
            Err(error) => return presenter.refuse(&Source::new(program::name(path), ""), error, console, status),
        }
    }
    for (source, read) in sources(batch) {
        let runner = match read.and_then(|()| runner(&source, &batch.settings, Mode::Run, format, console)) {
            Ok(runner) => runner,
            Err(error) => {
                presenter.refuse(&source, error, console, status)?;
                continue;
            }
        };
        let (mut passed, mut failed, mut updated, mut edits) = (0_u64, 0_u64, 0_u64, Vec::new());
        console.set_running(true);
        let flow = runner.test(&source, &first, |from, verdict| {
            let is_mended = *update && !verdict.corrections().is_empty();
            if is_mended {
                edits.extend_from_slice(verdict.corrections());
                updated += 1;
            } else if verdict.passed() {
                passed += u64::from(verdict.expectations() > 0);
            } else {
                (failed, *status) = (failed + 1, Status::Failed.max(*status));
            }
            console.count_command();
            let shown = console.print(&renderer.verdict(from, &verdict)).and_then(|()| console.deliver());
            shown.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        console.set_running(false);
        flow.break_value().map_or(Ok(()), Err)?;
        if let Some(Err(error)) = (updated > 0).then(|| rewrite(&source, &edits)) {
            let message = format!("cannot update `{}`: {error}", source.path().display());
            presenter.refuse(&source, Error::new(ErrorClass::Scope, message), console, status)?;
        } else if !batch.json {
            let name = source.path().to_string_lossy().replace(char::is_control, "\u{fffd}");
            let updated = if *update { format!(", {updated} updated") } else { String::new() };
            console.print(&format!("{name}: {passed} passed, {failed} failed{updated}\n"))?;
        }
    }
    Ok(())
}

/// Makes edits to the file of a source, all or none. Its line ends, its byte-order mark and its permissions stay.
fn rewrite(source: &Source, edits: &[(Span, String)]) -> io::Result<()> {
    let path = fs::canonicalize(source.path()).ok().filter(|path| path.is_file());
    let path = path.ok_or_else(|| io::Error::other("it is no ordinary file"))?;
    let old = String::from_utf8(fs::read(&path)?).ok().filter(|old| Source::new("", old).text() == source.text());
    let old = old.ok_or_else(|| io::Error::other("it is not UTF-8, or it has changed since it was read"))?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    file.write_all(edited(&old, edits).as_bytes())?;
    file.as_file().set_permissions(permissions)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// The spans of the edits count as a [`Source`] does: no byte-order mark, and one byte for each line end.
fn edited(old: &str, edits: &[(Span, String)]) -> String {
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| old.contains(end)).unwrap_or("\n");
    let (mut counted, mut real) = (0, old.len() - old.trim_start_matches('\u{feff}').len());
    let mut place = |offset: usize| {
        while counted < offset {
            real += if old.as_bytes()[real..].starts_with(b"\r\n") { 2 } else { 1 };
            counted += 1;
        }
        real
    };
    let (mut new, mut copied) = (String::new(), 0);
    for (span, text) in edits {
        new.extend([&old[copied..place(span.start())], &text.replace('\n', line_end)]);
        copied = place(span.end());
    }
    new + &old[copied..]
}
