//! Where the entries of the REPL come from: a line editor on a terminal, or else a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor};
use tapl::{Name, Source, System};

use crate::arguments::Order;
use crate::repl::{COMMANDS, Entry};

const KEYWORDS: &str =
    "lambda letrec then else case true false succ pred iszero unit import Bool Nat Unit String Float";

pub(crate) enum Input {
    Terminal(Box<Editor<Words, FileHistory>>),
    /// With the most bytes of one entry.
    Pipe(u64),
}

impl Input {
    pub(crate) fn new(most: u64) -> io::Result<Self> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Pipe(most));
        }
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
        let config = config.max_history_size(1000).map_err(io::Error::other)?.build();
        let mut editor = Editor::with_config(config).map_err(io::Error::other)?;
        // There is no history at first, and the REPL is of use without one.
        let _ = history().map(|path| editor.load_history(&path));
        Ok(Self::Terminal(Box::new(editor)))
    }

    /// The next entry, or `None` at the end. `names` gives what a word may be completed to.
    pub(crate) fn next(&mut self, prompt: &str, names: impl FnOnce() -> Vec<Name>) -> io::Result<Option<Vec<u8>>> {
        let editor = match self {
            Self::Terminal(editor) => editor,
            Self::Pipe(most) => return piped(&mut io::stdin().lock().take(most.saturating_add(1))),
        };
        editor.set_helper(Some(Words(names())));
        match editor.readline(prompt) {
            Ok(entry) => {
                let _ = history().map(|path| editor.append_history(&path));
                Ok(Some(entry.into()))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(Vec::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

fn history() -> Option<PathBuf> {
    match std::env::var_os("TAPL_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => std::env::home_dir().map(|home| home.join(".tapl_history")),
    }
}

fn is_unfinished(entry: &str) -> bool {
    Entry::read(entry).program().is_some_and(|text| Source::new("", text).is_unfinished())
}

/// Reads lines until the entry is finished. One that lacks its `;` also goes on if the next line is indented.
/// None goes on into a line that starts with `:`.
fn piped(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut entry, mut lines, mut next_look) = (Vec::new(), 0, 0);
    loop {
        let start = entry.len();
        if input.read_until(b'\n', &mut entry)? == 0 {
            return Ok((!entry.is_empty()).then_some(entry));
        }
        let is_closed = entry[start..].contains(&b';') || entry.trim_ascii_start().starts_with(b":");
        lines += 1;
        let is_indented = !is_closed && matches!(input.fill_buf()?.first(), Some(b' ' | b'\t' | b'|'));
        if is_indented || lines < next_look {
            continue;
        }
        if !is_unfinished(&String::from_utf8_lossy(&entry)) || input.fill_buf()?.starts_with(b":") {
            return Ok(Some(entry));
        }
        // A very long entry is looked at ever more seldom, so that it costs time in proportion to its size.
        next_look = if lines > 1000 { lines + lines / 8 } else { 0 };
    }
}

/// Completes the names that are defined, and tells the editor when an entry goes on.
pub(crate) struct Words(Vec<Name>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &rustyline::Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let command = line[..at].trim_start().split_once(' ').map(|(command, _)| command);
        let is_setting = matches!(command, Some(":system" | ":strategy"));
        let before = line[..at].trim_end_matches(|c: char| {
            (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '\'') || (is_setting && c == '-')
        });
        let mut words: Vec<&str> = match command {
            Some(":load") => return FilenameCompleter::new().complete_path(line, at),
            Some(":system") => System::all().iter().map(|system| system.name()).collect(),
            Some(":strategy") => {
                <Order as clap::ValueEnum>::value_variants().iter().map(|order| order.name()).collect()
            }
            _ if before.trim_start() == ":" => COMMANDS.iter().map(|(name, ..)| *name).collect(),
            _ => self.0.iter().map(|name| &**name).chain(KEYWORDS.split(' ')).collect(),
        };
        words.retain(|word| word.starts_with(&line[before.len()..at]));
        words.sort_unstable();
        words.dedup();
        Ok((
            before.len(),
            words.into_iter().map(|word| Pair { display: word.into(), replacement: word.into() }).collect(),
        ))
    }
}

impl Validator for Words {
    /// An empty line ends any entry.
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on = !context.input().ends_with('\n') && is_unfinished(context.input());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::Helper for Words {}
