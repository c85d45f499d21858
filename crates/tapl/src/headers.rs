//! The comments before the first command that say how to run a source.

use tapl_core::internal::closest;
use tapl_core::{Error, Result, Span, Strategy};
use tapl_syntax::internal::{Token, Tokens};

use crate::source::{JAVA, unlimited};
use crate::{Source, System};

/// Words that come with the name of a strategy, as in `call by name` and `normal order`.
const FILLERS: [&str; 5] = ["call", "by", "order", "evaluation", "reduction"];

/// What strategies are called elsewhere. Such a header is a mistake to report, and no remark to pass over.
const NICKNAMES: [&str; 5] = ["lazy", "eager", "strict", "cbv", "cbn"];

impl Source {
    /// The word after `// key:` in the comments before the first command, in lower case, with its place.
    pub fn header(&self, key: &str) -> Option<(String, Span)> {
        self.headers(key).find_map(|mut words| words.next())
    }

    /// The system that a `// system:` header names, or else `fj` if the path ends in `.fj` or `.java`.
    ///
    /// # Errors
    /// If there are such headers, and none names a system. In a file of `fj`, one of several words is only a remark.
    pub fn system(&self) -> Result<Option<System>> {
        let is_java =
            self.path().extension().is_some_and(|end| ["fj", "java"].iter().any(|e| end.eq_ignore_ascii_case(e)));
        let mut refusal = None;
        for mut words in self.headers("system") {
            let Some((name, span)) = words.next() else { continue };
            match name.parse::<System>() {
                Ok(system) => return Ok(Some(system)),
                Err(_) if is_java && words.next().is_some() => {}
                Err(error) => refusal = refusal.or(Some(error.at(span))),
            }
        }
        refusal.map_or_else(|| is_java.then(|| "fj".parse()).transpose(), Err::<_, Error>)
    }

    /// The name in a `// strategy:` header, with its place: that of a [`Strategy`], `full`, or a slip for one.
    /// A remark that only starts like a header is passed over.
    ///
    /// ```
    /// use tapl::Source;
    ///
    /// let source = Source::new("sum.f", "// Strategy: count down\n// strategy: call by need\n0");
    /// assert_eq!(source.strategy("untyped".parse()?).map(|(name, _)| name).as_deref(), Some("need"));
    /// assert_eq!(source.strategy("stlc".parse()?), None);
    /// # Ok::<(), tapl::Error>(())
    /// ```
    pub fn strategy(&self, system: System) -> Option<(String, Span)> {
        let names = || Strategy::all().iter().map(|strategy| strategy.name()).chain(["full"]);
        let is_name = |word: &str| names().any(|name| name == word);
        self.headers("strategy").find_map(|words| {
            let words: Vec<_> = words.take(8).collect();
            let (first, place) = words.first()?;
            if is_name(first) && (words.len() == 1 || system.has_strategies()) {
                return Some((first.clone(), *place));
            }
            let parts = words.iter().flat_map(|(word, place)| word.split('-').map(move |part| (part, *place)));
            let [(word, place)] = parts.filter(|(part, _)| !FILLERS.contains(part)).collect::<Vec<_>>()[..] else {
                return None;
            };
            let is_meant = is_name(word) || NICKNAMES.contains(&word) || closest(word, names()).is_some();
            (is_meant && system.has_strategies()).then(|| (word.into(), place))
        })
    }

    /// For each line with `// key:`, the words after that.
    fn headers(&self, key: &str) -> impl Iterator<Item = impl Iterator<Item = (String, Span)>> {
        let limits = unlimited();
        let first_command = match Tokens::new(self.text(), 0, &limits) {
            // A comment that is never closed may be, as Java reads it.
            Ok(tokens) if matches!(tokens.peek(), Token::Invalid(_)) => {
                Tokens::in_dialect(self.text(), 0, &limits, JAVA)
            }
            tokens => tokens,
        };
        let first_command = first_command.map_or(0, |tokens| tokens.span().start());
        let comments = self.text().get(..first_command).unwrap_or_default();
        let placed = move |word: &str| {
            let start = word.as_ptr().addr() - comments.as_ptr().addr();
            (plain(word), Span::new(start, start + word.len()))
        };
        comments.split(['\n', '\u{85}', '\u{2028}', '\u{2029}']).filter_map(move |line| {
            let (name, rest) = line.split_once("//")?.1.split_once([':', '：'])?;
            (plain(name) == key).then(|| rest.split_whitespace().map(placed).filter(|(word, _)| !word.is_empty()))
        })
    }
}

/// A word of a header as it was meant, without what typesetting does to it.
fn plain(word: &str) -> String {
    let letter = |c: char| match c {
        '-' | '‐'..='―' | '−' => Some('-'),
        '+' => Some(c),
        _ => c.is_alphanumeric().then(|| c.to_ascii_lowercase()),
    };
    let word: String = unicode_normalization::UnicodeNormalization::nfkc(word).filter_map(letter).collect();
    word.trim_matches('+').into()
}
