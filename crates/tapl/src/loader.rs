//! How `import` finds files.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use tapl_core::{Error, ErrorClass, Limit, Limits, Result};

use crate::Source;

/// What a [`Runner`](crate::Runner) reads imported files through. A closure from a path to its bytes is one.
///
/// ```
/// use std::{io, path::Path};
/// use tapl::{Runner, Source};
///
/// let library = |path: &Path| match path.to_str() {
///     Some("one.f") => Ok(b"one = 1;".to_vec()),
///     _ => Err(io::ErrorKind::NotFound.into()),
/// };
/// let mut runner = Runner::new("stlc".parse()?).with_loader(library);
/// let reports = runner.run(&Source::new("main.f", r#"import "one.f"; succ one;"#));
/// assert_eq!(reports[2].1.value.as_deref(), Some("2"));
/// # Ok::<(), tapl::Error>(())
/// ```
pub trait Loader: Send {
    /// The bytes of a file. Of one that is longer than `most`, any more than `most` will do.
    ///
    /// # Errors
    /// If the file cannot or may not be read.
    fn read(&mut self, path: &Path, most: u64) -> io::Result<Vec<u8>>;

    /// The one path that stands for all paths to a file. It is what [`read`](Self::read) gets, and
    /// cycles are found by it. By default it is the path with `.` and `..` worked out.
    ///
    /// # Errors
    /// If there is no such file.
    fn resolve(&mut self, path: &Path) -> io::Result<PathBuf> {
        let mut resolved = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if resolved.file_name().is_some() => drop(resolved.pop()),
                _ => resolved.push(component),
            }
        }
        Ok(resolved)
    }
}

impl<F: FnMut(&Path) -> io::Result<Vec<u8>> + Send> Loader for F {
    fn read(&mut self, path: &Path, _: u64) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// Reads any regular file that the process may read. It refuses folders, devices and pipes.
///
/// Errors quote the text of a file, so programs that are not trusted need a loader that reads less.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileLoader;

impl Loader for FileLoader {
    fn read(&mut self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        // Opening a pipe would wait for a writer, so the kind is looked at first.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            let kind = if metadata.is_dir() { "a folder" } else { "a device, a pipe or a socket" };
            return Err(io::Error::other(format!("it is {kind}, not a file")));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(metadata.len().min(most.saturating_add(1))).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn resolve(&mut self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }
}

/// How many times its size a file counts against the limit when it is imported again. Files that each
/// import the next twice are small, and would otherwise run for as long as the largest source does.
const REPEAT_COST: u64 = 16;

/// A file that is being run.
pub(crate) struct Open {
    pub(crate) source: Source,
    /// What is yet to run.
    pub(crate) rest: Range<usize>,
    resolved: Option<PathBuf>,
}

/// The files of one run.
pub(crate) struct Imports {
    /// Each is imported by the one before it.
    stack: Vec<Open>,
    running: HashSet<PathBuf>,
    read: HashMap<PathBuf, Source>,
    /// What counts against [`Limit::SourceSize`].
    spent: u64,
}

impl Imports {
    pub(crate) fn new(source: &Source, rest: Range<usize>) -> Self {
        let stack = vec![Open { source: source.clone(), rest, resolved: None }];
        Self { stack, running: HashSet::new(), read: HashMap::new(), spent: source.text().len() as u64 }
    }

    pub(crate) fn current(&mut self) -> Option<&mut Open> {
        self.stack.last_mut()
    }

    pub(crate) fn close(&mut self) {
        if let Some(resolved) = self.stack.pop().and_then(|open| open.resolved) {
            self.running.remove(&resolved);
        }
    }

    /// Makes the file that `importer` names the current one.
    pub(crate) fn open(
        &mut self,
        loader: &mut dyn Loader,
        importer: &Source,
        name: &str,
        limits: &Limits,
    ) -> Result<()> {
        let refuse = |why: &str| Error::new(ErrorClass::Scope, format!("cannot import `{name}`: {why}"));
        let path = importer.path().parent().unwrap_or(Path::new("")).join(name);
        let unreadable = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => refuse(&format!("there is no file `{}`", path.display()))
                .with_help("an import is found relative to the file that has it"),
            _ => refuse(&error.to_string()),
        };
        if let [first @ Open { resolved: None, .. }] = &mut self.stack[..] {
            first.resolved = loader.resolve(first.source.path()).ok();
            self.running.extend(first.resolved.clone());
        }
        let resolved = loader.resolve(&path).map_err(unreadable)?;
        if self.running.contains(&resolved) {
            return Err(refuse("that would be a cycle").with_note(self.cycle(&resolved)));
        }
        let source = if let Some(source) = self.read.get(&resolved).cloned() {
            let note = format!("a file that is imported again counts {REPEAT_COST} times its size");
            self.spend(REPEAT_COST * source.text().len() as u64, limits).map_err(|error| error.with_note(note))?;
            source
        } else {
            let room = limits.get(Limit::SourceSize).saturating_sub(self.spent);
            let bytes = loader.read(&resolved, room).map_err(unreadable)?;
            self.spend(bytes.len() as u64, limits)?;
            let source = Source::decode(&path, &bytes).map_err(|error| refuse(error.message()))?;
            self.read.insert(resolved.clone(), source.clone());
            source
        };
        self.running.insert(resolved.clone());
        self.stack.push(Open { rest: 0..source.text().len(), source, resolved: Some(resolved) });
        Ok(())
    }

    fn spend(&mut self, bytes: u64, limits: &Limits) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        limits
            .allow(Limit::SourceSize, self.spent)
            .map_err(|error| error.with_note("imported files count as part of it"))
    }

    /// The chain of imports from a running file back to itself. Of a long one, only the end.
    fn cycle(&self, resolved: &Path) -> String {
        let last = &self.stack[self.stack.len().saturating_sub(8)..];
        let start = last.iter().position(|open| open.resolved.as_deref() == Some(resolved));
        let name = |open: &Open| format!("`{}`", open.source.path().display());
        let chain: Vec<_> = last[start.unwrap_or(0)..].iter().map(name).collect();
        match start {
            Some(_) if chain.len() == 1 => format!("{} imports itself", chain[0]),
            Some(_) => format!("{} imports {}, which imports {0}", chain[0], chain[1..].join(", which imports ")),
            None => format!("it leads to {}", chain.join(", which imports ")),
        }
    }
}
