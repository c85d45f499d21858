//! Where the entries of the REPL come from: a line editor on a terminal, or else a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use rustyline::completion::{Completer, FilenameCompleter, Pair, unescape};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor};
use tapl::{Extension, Name, Runner, Source, System};

use crate::arguments::Order;
use crate::repl::{COMMANDS, Entry};

const KEYWORDS: &str =
    "lambda letrec then else case true false succ pred iszero unit import Bool Nat Unit String Float";

pub(crate) enum Input {
    /// With the entries of a paste that are yet to run.
    Terminal(Box<Editor<Words, FileHistory>>, VecDeque<String>),
    /// With the most bytes of one entry.
    Pipe(u64),
}

impl Input {
    pub(crate) fn new(most: u64) -> io::Result<Self> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Pipe(most));
        }
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(1000).map_err(io::Error::other)?.build();
        let mut editor = Editor::with_config(config).map_err(io::Error::other)?;
        // There is no history at first, and the REPL is of use without one.
        let _ = history().map(|path| editor.load_history(&path));
        Ok(Self::Terminal(Box::new(editor), VecDeque::new()))
    }

    /// The next entry, or `None` at the end. It is for this runner, if a system is chosen.
    ///
    /// After an error of the kind `InvalidData` there may be more entries.
    pub(crate) fn next(&mut self, prompt: &str, runner: Option<&Runner>) -> io::Result<Option<Vec<u8>>> {
        let system = runner.map(Runner::system);
        let (editor, waiting) = match self {
            Self::Terminal(editor, waiting) => (editor, waiting),
            Self::Pipe(most) => return piped(&mut io::stdin().lock().take(most.saturating_add(1)), system),
        };
        if waiting.is_empty() {
            editor.set_helper(Some(Words(runner.map(Runner::names).unwrap_or_default(), system)));
            match editor.readline(prompt) {
                Ok(text) => waiting.extend(entries(&text, system)),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) => return Err(error),
                Err(error) => return Err(io::Error::other(error)),
            }
            waiting.iter().for_each(|entry| drop(editor.add_history_entry(entry.trim_end())));
            let _ = history().map(|path| editor.append_history(&path));
        }
        Ok(Some(waiting.pop_front().unwrap_or_default().into()))
    }

    /// Drops the rest of a paste.
    pub(crate) fn abandon(&mut self) {
        if let Self::Terminal(_, waiting) = self {
            waiting.clear();
        }
    }
}

/// The file that the argument of `:load` names. It may be written as Tab completes it: with
/// backslashes or a quote, and with `~` for the home folder.
pub(crate) fn path(written: &str) -> PathBuf {
    if Path::new(written).exists() {
        return written.into();
    }
    let path = match written.strip_prefix('\'') {
        Some(quoted) => PathBuf::from(quoted.strip_suffix('\'').unwrap_or(quoted)),
        None => unescape(written, Some('\\')).into_owned().into(),
    };
    let home = path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    home.unwrap_or(path)
}

/// Splits what was pasted as a pipe would be split. Classes stay together, for they may use each other.
fn entries(text: &str, system: Option<System>) -> Vec<String> {
    let (mut rest, mut entries, mut in_classes) = (text.as_bytes(), Vec::<String>::new(), false);
    while let Ok(Some(entry)) = piped(&mut rest, system) {
        let entry = String::from_utf8_lossy(&entry);
        let is_class = entry.split_whitespace().next() == Some("class");
        let is_filler = entry.trim().is_empty() || ["//", "/*"].iter().any(|mark| entry.trim_start().starts_with(mark));
        match entries.last_mut() {
            Some(classes) if in_classes && (is_class || is_filler) => *classes += &entry,
            _ => {
                in_classes = is_class;
                entries.push(entry.into());
            }
        }
    }
    entries
}

fn history() -> Option<PathBuf> {
    match std::env::var_os("TAPL_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => std::env::home_dir().map(|home| home.join(".tapl_history")),
    }
}

fn is_unfinished(entry: &str, system: Option<System>) -> bool {
    // The name of a source tells how its comments are read.
    let name = system.map(|system| format!("entry.{system}")).unwrap_or_default();
    Entry::read(entry).program().is_some_and(|text| Source::new(name, text).is_unfinished())
}

/// Reads lines until the entry is finished. One that lacks its `;` also goes on if the next line is indented.
/// None goes on into a line that starts with `:`.
fn piped(input: &mut impl BufRead, system: Option<System>) -> io::Result<Option<Vec<u8>>> {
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
        if !is_unfinished(&String::from_utf8_lossy(&entry), system) || input.fill_buf()?.starts_with(b":") {
            return Ok(Some(entry));
        }
        // A very long entry is looked at ever more seldom, so that it costs time in proportion to its size.
        next_look = if lines > 1000 { lines + lines / 8 } else { 0 };
    }
}

/// Completes the names that are defined, and tells the editor when an entry goes on.
pub(crate) struct Words(Vec<Name>, Option<System>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &rustyline::Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let command = line[..at].trim_start().split_once(' ').map(|(command, _)| command);
        let is_setting = matches!(command, Some(":system" | ":strategy"));
        let before = line[..at].trim_end_matches(|c: char| {
            (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '\'') || (is_setting && c == '-')
        });
        let mut words: Vec<&str> = match command {
            Some(":load" | ":l") => return FilenameCompleter::new().complete_path(line, at),
            Some(":system") => {
                let extensions = Extension::all().iter().filter(|_| before.ends_with('+')).map(|it| it.name());
                crate::systems::all().into_iter().map(System::name).chain(extensions).collect()
            }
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
        let goes_on = !context.input().ends_with('\n')
            && entries(context.input(), self.1).last().is_some_and(|last| is_unfinished(last, self.1));
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::Helper for Words {}
