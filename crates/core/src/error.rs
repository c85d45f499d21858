//! The one error type of every crate, and warnings.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::binding::{Form, Node};
use crate::{Feature, Limit, Span, Type};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorClass {
    /// The text is not a program.
    Syntax,
    /// A name is not bound, or a file cannot be imported.
    Scope,
    /// The calculus lacks a form.
    Unsupported,
    /// A term is ill-typed.
    Type,
    /// A type is ill-kinded.
    Kind,
    /// Evaluation failed, as on `head` of an empty list.
    Runtime,
    /// The work was given up or cancelled. This says nothing of whether the program is right.
    Limit,
}

/// The lower-case name, as in `type`.
impl fmt::Display for ErrorClass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Syntax => "syntax",
            Self::Scope => "scope",
            Self::Unsupported => "unsupported",
            Self::Type => "type",
            Self::Kind => "kind",
            Self::Runtime => "runtime",
            Self::Limit => "limit",
        })
    }
}

/// A type or kind that an error is about: its text, with the names that were in scope, and the tree itself.
#[derive(Clone)]
pub struct Evidence {
    text: String,
    tree: Arc<dyn Any + Send + Sync + std::panic::RefUnwindSafe>,
}

impl Evidence {
    /// A tree, with the text that shows it.
    pub fn new(tree: impl Any + Send + Sync + std::panic::RefUnwindSafe, text: impl Into<String>) -> Self {
        Self { text: text.into(), tree: Arc::new(tree) }
    }

    /// The tree, if it is a `T`: a [`Type`], a [`Kind`](crate::Kind), or a type of `fj` or `dot`.
    /// It may have free variables, which only the text names.
    pub fn get<T: Any>(&self) -> Option<&T> {
        (&*self.tree as &dyn Any).downcast_ref()
    }

    /// The tree, if it is a [`Type`].
    pub fn as_type(&self) -> Option<&Type> {
        self.get()
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(out)
    }
}

impl fmt::Debug for Evidence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(out)
    }
}

/// Why parsing, checking or evaluation failed.
///
/// `Display` gives one line: the message, the notes, the rule and the help.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}{}", self.tail())]
struct Details {
    class: ErrorClass,
    message: String,
    span: Option<Span>,
    rule: Option<&'static str>,
    expected: Option<Evidence>,
    found: Option<Evidence>,
    features: Vec<Feature>,
    limit: Option<Limit>,
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
    help: Option<String>,
}

impl Details {
    fn tail(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("; {note}"));
        let rule = self.rule.map(|rule| format!(" (rule {rule})"));
        notes.chain(rule).chain(self.help.as_ref().map(|help| format!("; {help}"))).collect()
    }
}

impl Error {
    /// An error with a message, which starts in lower case and has no final stop.
    pub fn new(class: ErrorClass, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            class,
            message: message.into(),
            span: None,
            rule: None,
            expected: None,
            found: None,
            features: Vec::new(),
            limit: None,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
        }))
    }

    /// The error for a feature that the named system lacks.
    #[cold]
    pub fn unsupported(system: &str, feature: Feature) -> Self {
        also_lacking(Self::new(ErrorClass::Unsupported, format!("`{system}` does not support {feature}")), &[feature])
    }

    /// The error for a numeral past [`MAX_NAT`](crate::MAX_NAT), whether it is written or computed.
    pub fn overflow() -> Self {
        Self::new(ErrorClass::Runtime, format!("a numeral is at most {}", crate::MAX_NAT))
    }

    pub(crate) fn over(limit: Limit, message: String) -> Self {
        let mut error = Self::new(ErrorClass::Limit, message);
        error.0.limit = Some(limit);
        error
    }

    /// Its class.
    pub fn class(&self) -> ErrorClass {
        self.0.class
    }

    /// What went wrong, without the notes, the rule or the help.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where in the text of the term or the command that failed.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The rule whose premise failed, under its name in the book.
    pub fn rule(&self) -> Option<&'static str> {
        self.0.rule
    }

    /// The type or kind that the rule needed.
    pub fn expected(&self) -> Option<&Evidence> {
        self.0.expected.as_ref()
    }

    /// The type or kind that it got.
    pub fn found(&self) -> Option<&Evidence> {
        self.0.found.as_ref()
    }

    /// The features that the calculus lacks: the one that the message names, then others that the command needs.
    pub fn features(&self) -> &[Feature] {
        &self.0.features
    }

    /// The limit that was hit.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Other places in the same text that bear on it, each with a few words on what is there.
    pub fn labels(&self) -> impl Iterator<Item = (Span, &str)> {
        self.0.labels.iter().map(|(span, text)| (*span, text.as_str()))
    }

    /// Further facts, such as the path to where two types differ.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// What might mend it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Places the error within `span`. A span that it has already is kept if it lies inside;
    /// one outside belongs to some other text, such as the definition of an abbreviation.
    #[must_use]
    pub fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        if let Some(outer) = span.into().filter(|outer| !self.0.span.is_some_and(|inner| outer.covers(inner))) {
            self.0.span = Some(outer);
        }
        self
    }

    /// Names the rule of a type or kind error, unless an inner rule is named already.
    #[must_use]
    pub fn in_rule(mut self, rule: &'static str) -> Self {
        if matches!(self.0.class, ErrorClass::Type | ErrorClass::Kind) {
            self.0.rule.get_or_insert(rule);
        }
        self
    }

    /// Sets what the rule needed.
    #[must_use]
    pub fn with_expected(mut self, expected: Evidence) -> Self {
        self.0.expected = Some(expected);
        self
    }

    /// Sets what the rule got.
    #[must_use]
    pub fn with_found(mut self, found: Evidence) -> Self {
        self.0.found = Some(found);
        self
    }

    /// Marks another place in the same text, as in `"the first use"`. A tree that was not read from a text has none.
    #[must_use]
    pub fn with_label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Self {
        self.0.labels.extend(span.into().map(|span| (span, text.into())));
        self
    }

    /// Adds a note.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Sets the help.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Sets the help to the candidate that `misspelt` is most likely a slip for, if there is one.
    #[must_use]
    pub fn suggesting<S: AsRef<str>>(self, misspelt: &str, candidates: impl IntoIterator<Item = S>) -> Self {
        match closest(misspelt, candidates) {
            Some(name) => self.with_help(format!("did you mean `{}`?", name.as_ref())),
            None => self,
        }
    }
}

/// Places an error from the evaluation of a term at a part of that term, or else at the whole.
/// Its own span may be in a definition or a stored function, which was read from some other text.
pub fn raised_by<F: Form>(term: &Node<F>) -> impl FnOnce(Error) -> Error {
    move |mut error| {
        let is_part = |span| term.fold(|part, below| part.span() == Some(span) || below.contains(&true));
        error.0.span = error.0.span.filter(|span| is_part(*span)).or(term.span());
        crate::limits::suspect_runaway(error)
    }
}

/// Adds to the features that an error says the calculus lacks.
pub fn also_lacking(mut error: Error, features: &[Feature]) -> Error {
    for feature in features {
        if !error.0.features.contains(feature) {
            error.0.features.push(*feature);
        }
    }
    error
}

/// The candidate within a few keystrokes of `misspelt`. Only the first thousands are looked at, and no
/// long names, so that a file of errors costs time in proportion to its size.
pub fn closest<S: AsRef<str>>(misspelt: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let length = misspelt.chars().count();
    let allowed = (length / 3).min(3);
    let lower = misspelt.to_lowercase();
    let near =
        |name: &S| length <= 40 && name.as_ref() != misspelt && name.as_ref().len().abs_diff(misspelt.len()) <= 3;
    // Each letter that only one of the two has takes a keystroke, which rules most names out at little cost.
    let letters = |name: &str| name.bytes().fold(0_u64, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 64));
    let own = misspelt.is_ascii().then(|| letters(misspelt));
    let may_be_close = |name: &S| {
        let sets = own.zip(name.as_ref().is_ascii().then(|| letters(name.as_ref())));
        sets.is_none_or(|(a, b)| (a & !b).count_ones().max((b & !a).count_ones()) as usize <= allowed)
    };
    let scored = candidates.into_iter().take(2000).filter(near).take(200).filter(may_be_close);
    scored
        .map(|name| (strsim::osa_distance(&lower, &name.as_ref().to_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, name)| name)
}

/// Something doubtful in a command that still succeeds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    span: Option<Span>,
}

impl Warning {
    /// A warning about a place in the source.
    pub fn new(message: impl Into<String>, span: impl Into<Option<Span>>) -> Self {
        Self { message: message.into(), span: span.into() }
    }

    /// What is doubtful.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where in the source.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(out)
    }
}
