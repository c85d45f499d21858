//! Standard output and standard error: buffering, colour, width, and the line that shows progress.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tapl::{Error, Format, Monitor, Renderer, Source};
use terminal_size::{Width, terminal_size_of};

/// How long a run goes on before its progress shows, and how often that is redrawn.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);

/// A write for each result would take longer than a long file of small commands does. So after this many,
/// a thread writes them out at this interval.
const PROMPT_RESULTS: u32 = 1000;
const DELAY: Duration = Duration::from_millis(5);

const ERASE_LINE: &str = "\r\x1b[K";

pub(crate) struct Console {
    out: Arc<Mutex<BufWriter<Stdout>>>,
    /// How many more results are each written out by themselves.
    prompt_results: u32,
    is_terminal: bool,
    /// The width that was asked for.
    width: Option<usize>,
    monitor: Monitor,
    /// Only if standard error is a terminal.
    progress: Option<Arc<Mutex<Progress>>>,
}

#[derive(Default)]
struct Progress {
    started: Option<Instant>,
    commands: u64,
    /// What is going on, if that is no run of commands.
    activity: Option<String>,
    is_shown: bool,
    /// Whether the terminal has had other output since the last tick, which is progress enough.
    is_busy: bool,
}

impl Progress {
    fn erase(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
    }

    fn tick(&mut self, steps: u64) {
        let elapsed = self.started.map(|start| start.elapsed()).filter(|elapsed| *elapsed >= PATIENCE);
        if let (Some(elapsed), false) = (elapsed, std::mem::take(&mut self.is_busy)) {
            let activity =
                self.activity.clone().unwrap_or_else(|| format!("command {}, step {steps}", self.commands + 1));
            let line = format!("{} s: {activity} (Ctrl-C stops)", elapsed.as_secs());
            let _ = io::stderr().write_all(format!("{ERASE_LINE}{line}").as_bytes());
            self.is_shown = true;
        }
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn takes_escapes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn takes_color(stream: &impl IsTerminal) -> bool {
    takes_escapes(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

impl Console {
    pub(crate) fn new(width: Option<usize>) -> Self {
        let monitor = Monitor::new();
        let progress = takes_escapes(&io::stderr()).then(Arc::<Mutex<Progress>>::default);
        if let Some(progress) = progress.clone() {
            let monitor = monitor.clone();
            // If the thread cannot start, the run only lacks its progress line.
            let _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
                loop {
                    std::thread::sleep(TICK);
                    lock(&progress).tick(monitor.steps());
                }
            });
        }
        let out = Arc::new(Mutex::new(BufWriter::with_capacity(16 << 10, io::stdout())));
        Self { out, prompt_results: PROMPT_RESULTS, is_terminal: io::stdout().is_terminal(), width, monitor, progress }
    }

    /// What runs tell their progress to, and are cancelled by.
    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// The columns of standard output, if it has any.
    pub(crate) fn width(&self) -> Option<usize> {
        self.width.or_else(|| terminal_size_of(io::stdout()).map(|(Width(columns), _)| columns.into()))
    }

    /// A renderer for standard output.
    pub(crate) fn renderer(&self, format: Format) -> Renderer {
        Renderer::new(format).color(takes_color(&io::stdout())).width(self.width())
    }

    /// A renderer for standard error.
    pub(crate) fn complainer(&self) -> Renderer {
        let width = self.width.or_else(|| terminal_size_of(io::stderr()).map(|(Width(columns), _)| columns.into()));
        Renderer::new(Format::Text).color(takes_color(&io::stderr())).width(width)
    }

    /// Starts or stops the clock of the progress line.
    pub(crate) fn set_running(&self, is_running: bool) {
        if let Some(mut progress) = self.progress.as_deref().map(lock) {
            progress.erase();
            (progress.started, progress.commands) = (is_running.then(Instant::now), 0);
        }
    }

    /// Lets another thread say what the progress line shows, if there is one.
    pub(crate) fn activity(&self) -> Option<impl Fn(String) + Send + use<>> {
        self.progress.clone().map(|progress| move |activity| lock(&progress).activity = Some(activity))
    }

    pub(crate) fn count_command(&self) {
        self.progress.iter().for_each(|progress| lock(progress).commands += 1);
    }

    /// Takes the progress line away, and keeps it away for as long as the result lives.
    fn make_room(progress: Option<&Mutex<Progress>>) -> Option<MutexGuard<'_, Progress>> {
        let mut progress = lock(progress?);
        progress.erase();
        progress.is_busy = true;
        Some(progress)
    }

    pub(crate) fn print(&mut self, text: &str) -> io::Result<()> {
        if !self.is_terminal || text.is_empty() {
            return lock(&self.out).write_all(text.as_bytes());
        }
        let _room = Self::make_room(self.progress.as_deref());
        let mut out = lock(&self.out);
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }

    /// Writes to standard error, after all that has been printed.
    pub(crate) fn tell(&mut self, text: &str) -> io::Result<()> {
        self.flush()?;
        let _room = Self::make_room(self.progress.as_deref());
        // The results are still wanted when nobody reads the diagnostics.
        let _ = io::stderr().write_all(text.as_bytes());
        Ok(())
    }

    pub(crate) fn complain(&mut self, source: Option<&Source>, error: &Error) -> io::Result<()> {
        self.tell(&self.complainer().error(source, error))
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        lock(&self.out).flush()
    }

    /// Sees that a result gets out, for a later command may never end, and a signal may end the process at any time.
    pub(crate) fn deliver(&mut self) -> io::Result<()> {
        let Some(left) = self.prompt_results.checked_sub(1) else { return Ok(()) };
        self.prompt_results = left;
        if left == 0 {
            let out = Arc::clone(&self.out);
            // What it fails to write stays in the buffer, so the main thread meets the error too.
            let keep_flushing = move || {
                while lock(&out).flush().is_ok() {
                    std::thread::sleep(DELAY);
                }
            };
            if std::thread::Builder::new().stack_size(64 << 10).spawn(keep_flushing).is_err() {
                self.prompt_results = u32::MAX;
            }
        }
        self.flush()
    }
}
