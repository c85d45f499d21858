//! Lets a class name one that its file declares only after some other command.
//!
//! The rest of the file is searched once. A class that is needed early is checked with those that
//! need it, and its report is kept until the file reaches it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tapl_core::{Name, Report, Span};

use crate::parser::Command;
use crate::text::Text;
use crate::{Class, ClassTable};

/// What is known of the rest of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ahead {
    /// The [`bookmark`] of the file's next command.
    pub(crate) resumes_at: [usize; 3],
    /// Whether its comments nest.
    pub(crate) nests: bool,
    /// The first declaration of each class that is yet to be checked, once the file has been searched.
    later: Option<FxHashMap<Name, (Span, Arc<Class>)>>,
    /// The reports on the classes that were checked early.
    pub(crate) reports: FxHashMap<Span, Report>,
}

/// Tells a place in this text from one in a file that it imports.
pub(crate) fn bookmark(source: &str, offset: usize) -> [usize; 3] {
    [source.as_ptr().addr(), source.len(), offset]
}

impl Ahead {
    /// Adds to a group that ends at `offset` the later classes that it needs, and those that they need.
    pub(crate) fn complete(
        &mut self,
        group: &mut Vec<(Span, Arc<Class>)>,
        table: &ClassTable,
        (text, offset): (Text<'_>, usize),
    ) {
        let mut present: FxHashSet<Name> = group.iter().map(|(_, class)| class.name.clone()).collect();
        let mut next = 0;
        while let Some((_, class)) = group.get(next) {
            next += 1;
            for (name, _) in class.mentions() {
                if !table.contains(&name) && present.insert(name.clone()) {
                    let later = self.later.get_or_insert_with(|| search(text, offset));
                    group.extend(later.remove(&name).filter(|(span, _)| span.start() >= offset));
                }
            }
        }
    }
}

fn search(text: Text<'_>, offset: usize) -> FxHashMap<Name, (Span, Arc<Class>)> {
    let mut classes = FxHashMap::default();
    for parsed in text.commands(offset) {
        if let Ok(Command::Class(class)) = parsed.command {
            classes.entry(class.name.clone()).or_insert((parsed.span, class));
        }
    }
    classes
}
