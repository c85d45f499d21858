//! `tapl repl`: runs commands as they are typed.

use std::io;
use std::path::Path;

use tapl::{Error, ErrorClass, Format, Limit, Mode, Runner, Source, System};

use crate::arguments::{Order, Settings};
use crate::console::Console;
use crate::editor::{self, Input};
use crate::program::{self, Presenter, Status};
use crate::systems;

/// Each command's name, its argument and its purpose. Those from `type` on are the language's own.
pub(crate) const COMMANDS: &[(&str, &str, &str)] = &[
    ("help", "", "show this"),
    ("load", "FILE", "run a file, and keep its definitions"),
    ("system", "[NAME]", "start afresh in a system, or list them"),
    ("strategy", "NAME", "start afresh under a strategy, in `untyped`"),
    ("trace", "t", "evaluate step by step"),
    ("derive", "t", "show a derivation, also of `:sub` or `:kind`"),
    ("quit", "", "leave, as Ctrl-D does"),
    ("type", "t", "the type of a term"),
    ("kind", "T", "the kind of a type"),
    ("sub", "S <: T", "whether one type is a subtype of another"),
    ("equiv", "S == T", "whether two types, or untyped terms, are equivalent"),
    ("join", "S, T", "the least common supertype"),
    ("meet", "S, T", "the greatest common subtype"),
    ("size", "t", "the number of nodes in a term's value"),
];

const HELP: &str = "\
Type a term to evaluate it, `x = t` to define it, or `T = S` to name a type. The last `;` may be left out.
An unfinished entry goes on to the next line, and an empty line ends it. Tab completes a name.
Ctrl-C stops an evaluation, and keeps the definitions.

";

/// What an entry asks for.
pub(crate) enum Entry<'a> {
    Program(Mode, &'a str),
    /// A command of the REPL itself, with its argument.
    Command(&'a str, &'a str),
}

impl<'a> Entry<'a> {
    pub(crate) fn read(entry: &'a str) -> Self {
        let Some(rest) = entry.trim_start().strip_prefix(':') else { return Self::Program(Mode::Run, entry) };
        let (name, argument) = rest.split_at(rest.find(|c: char| !c.is_alphabetic() && c != '?').unwrap_or(rest.len()));
        match name {
            "trace" => Self::Program(Mode::Trace, argument.trim_start()),
            "derive" => Self::Program(Mode::Derive, argument.trim_start()),
            _ if COMMANDS.iter().skip_while(|(own, ..)| *own != "type").any(|(own, ..)| *own == name) => {
                Self::Program(Mode::Run, entry)
            }
            _ => Self::Command(name, argument.trim().trim_end_matches(';').trim_end().trim_matches('"')),
        }
    }

    pub(crate) fn program(&self) -> Option<&'a str> {
        if let Self::Program(_, text) = self { Some(text) } else { None }
    }
}

struct Repl<'a> {
    settings: Settings,
    /// None until a system is chosen.
    runner: Option<Runner>,
    order: Option<Order>,
    console: &'a mut Console,
    status: &'a mut Status,
}

/// Why an entry was not carried out.
enum Fault {
    Output(io::Error),
    Entry(Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Entry(error)
    }
}

pub(crate) fn run(
    file: Option<&Path>,
    settings: Settings,
    console: &mut Console,
    status: &mut Status,
) -> io::Result<()> {
    let limits = settings.limits();
    let mut input = Input::new(limits.get(Limit::SourceSize))?;
    let is_terminal = matches!(input, Input::Terminal(..));
    if is_terminal {
        let monitor = console.monitor().clone();
        ctrlc::set_handler(move || monitor.cancel()).map_err(io::Error::other)?;
        console.tell(concat!(
            "tapl ",
            env!("CARGO_PKG_VERSION"),
            ". `:help` lists the commands, and `:quit` leaves.\n"
        ))?;
    }
    let mut repl = Repl { order: settings.strategy, settings, runner: None, console, status };
    let started = repl.begin(file);
    if !repl.survive(started, Status::Unusable)? {
        return Ok(());
    }
    if is_terminal && repl.runner.is_none() {
        repl.console.tell("Choose a system with `:system NAME`. `:system` alone lists them.\n")?;
    }
    loop {
        repl.console.flush()?;
        let prompt = format!("{}> ", repl.runner.as_ref().map_or("tapl", |runner| runner.system().name()));
        if repl.console.monitor().is_cancelled() {
            input.abandon();
        }
        let entry = match input.next(&prompt, repl.runner.as_ref()) {
            Ok(None) => break,
            Ok(Some(bytes)) => {
                limits.allow(Limit::SourceSize, bytes.len() as u64).and_then(|()| Source::decode("<repl>", &bytes))
            }
            Err(error) if error.kind() == io::ErrorKind::InvalidData => Err(not_utf8()),
            Err(error) => return Err(error),
        };
        repl.console.monitor().reset();
        match entry.as_ref().map(|entry| Entry::read(entry.text())) {
            Ok(Entry::Command("quit" | "q" | "exit", _)) => break,
            Ok(entry) => {
                let outcome = repl.answer(entry);
                repl.survive(outcome, Status::Failed)?;
            }
            Err(error) => {
                repl.survive(Err(error.clone().into()), Status::Unusable)?;
                // What follows in a pipe is the rest of the same text.
                if error.limit().is_some() && !is_terminal {
                    break;
                }
            }
        }
    }
    if is_terminal {
        *repl.status = Status::Succeeded;
    }
    Ok(())
}

impl Repl<'_> {
    fn begin(&mut self, file: Option<&Path>) -> Result<(), Fault> {
        if let Some(system) = self.settings.system.or_else(systems::default) {
            self.start(system, self.order)?;
        }
        file.map_or(Ok(()), |path| self.load(path))
    }

    /// Tells of an entry's error, which makes the status so bad. Gives whether there was none.
    fn survive(&mut self, outcome: Result<(), Fault>, status: Status) -> io::Result<bool> {
        match outcome {
            Ok(()) => Ok(true),
            Err(Fault::Output(error)) => Err(error),
            Err(Fault::Entry(error)) => {
                *self.status = status.max(*self.status);
                self.console.complain(None, &error).map(|()| false)
            }
        }
    }

    fn answer(&mut self, entry: Entry<'_>) -> Result<(), Fault> {
        match entry {
            Entry::Program(_, text) if text.trim().is_empty() => {}
            Entry::Program(mode, text) => {
                let source = Source::new("<repl>", text.trim_end());
                if let (None, Some(system)) = (&self.runner, systems::chosen_by(&source)?) {
                    self.start(system, self.order)?;
                } else if let Some(system) = self.runner.as_ref().map(Runner::system)
                    && let Some(order) = program::order_of(&source, system)?
                {
                    self.switch(system, self.settings.strategy.or(Some(order)))?;
                }
                self.present(&source, mode)?;
            }
            Entry::Command("help" | "h" | "?", _) => {
                let line = |(name, argument, purpose): &(_, _, _)| {
                    format!("  {:18}{purpose}\n", format!(":{name} {argument}"))
                };
                self.console.print(&COMMANDS.iter().map(line).fold(HELP.to_string(), |help, line| help + &line))?;
            }
            Entry::Command("load" | "l", "") => {
                Err(Error::new(ErrorClass::Syntax, "`:load` needs the name of a file"))?
            }
            Entry::Command("load" | "l", path) => self.load(&editor::path(path))?,
            Entry::Command("system", "") => {
                self.console.print(&self.console.renderer(Format::Text).systems(&systems::all()))?
            }
            Entry::Command("system", name) => {
                self.start(systems::named(name)?, None)?;
                (self.settings.system, self.settings.strategy) = (None, None);
            }
            Entry::Command("strategy", name) => {
                let system = self.runner.as_ref().ok_or_else(no_system)?.system();
                self.start(system, Some(Order::named(name)?))?;
                self.settings.strategy = None;
            }
            Entry::Command(name, _) => {
                let error = Error::new(ErrorClass::Syntax, format!("there is no command `:{name}`"));
                Err(error.with_help("`:help` lists them").suggesting(name, COMMANDS.iter().map(|(name, ..)| name)))?;
            }
        }
        Ok(())
    }

    /// Starts afresh, and says so if that loses definitions.
    fn start(&mut self, system: System, order: Option<Order>) -> Result<(), Fault> {
        let old = self.runner.replace(program::runner(system, order, &self.settings, self.console)?);
        self.order = order;
        if old.is_some_and(|old| !old.names().is_empty()) {
            self.console.tell(&format!("Starting afresh in `{system}`, with no definitions.\n"))?;
        }
        Ok(())
    }

    fn switch(&mut self, system: System, order: Option<Order>) -> Result<(), Fault> {
        let is_current = self.runner.as_ref().map(Runner::system) == Some(system);
        let strategy = |order: Option<Order>| order.unwrap_or(Order::By(tapl::Strategy::default()));
        if is_current && (order.is_none() || strategy(order) == strategy(self.order)) {
            Ok(())
        } else {
            self.start(system, order)
        }
    }

    /// Runs a file, in the system and under the strategy that its headers name, unless flags have chosen them.
    fn load(&mut self, path: &Path) -> Result<(), Fault> {
        let source = program::read(path, &self.settings.limits())?;
        let system = match &self.runner {
            Some(runner) if self.settings.system.is_some() || systems::chosen_by(&source)?.is_none() => runner.system(),
            _ => program::system_of(&source, &self.settings)?,
        };
        self.switch(system, self.settings.strategy.or(program::order_of(&source, system)?))?;
        self.present(&source, Mode::Run)
    }

    fn present(&mut self, source: &Source, mode: Mode) -> Result<(), Fault> {
        let Some(runner) = self.runner.take() else {
            // Comments need no system.
            let is_empty = Runner::new(System::all()[0]).run(source).is_empty();
            return if is_empty { Ok(()) } else { Err(no_system().into()) };
        };
        let runner = self.runner.insert(program::equip(runner, &self.settings, self.console));
        runner.options_mut().mode = mode;
        Ok(Presenter::new(Format::Text, self.console).run(runner, source, self.console, self.status)?)
    }
}

fn not_utf8() -> Error {
    Error::new(ErrorClass::Syntax, "the terminal sent a byte that is not UTF-8, so this entry is dropped")
        .with_help("set the terminal to UTF-8, or write `lambda` and `->` in ASCII")
}

fn no_system() -> Error {
    Error::new(ErrorClass::Scope, "no system is chosen")
        .with_help("choose one with `:system NAME`; `:system` alone lists them")
}
