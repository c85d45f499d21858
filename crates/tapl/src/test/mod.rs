//! Holds each command of a source to the comments that follow it.

mod marks;

use std::ops::{ControlFlow, Range};

use tapl_core::language::Aspect;
use tapl_core::{Error, Limit, Mode, Report, Span};
use tapl_syntax::internal::{Dialect, Tokens};

pub(crate) use self::marks::Subject;
use self::marks::{Mark, marks, programs};
use crate::source::{JAVA, unlimited};
use crate::{Event, Runner, Source};

/// What came of [testing](Runner::test) one command.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub(crate) report: Report,
    pub(crate) expectations: usize,
    pub(crate) differences: Vec<Difference>,
    corrections: Vec<(Span, String)>,
    pub(crate) is_stray: bool,
}

/// A way in which a command is not as its comments say.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) subject: Subject,
    /// The comment, or the command if it has none that allows its error.
    pub(crate) at: usize,
    pub(crate) expected: Option<String>,
    pub(crate) actual: Option<String>,
    /// Why the two could not be compared.
    pub(crate) obstacle: Option<Error>,
}

impl Verdict {
    /// What the command gave. For a comment that follows no command that ran, this has only the comment's span.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// How many comments say what it must give.
    pub fn expectations(&self) -> usize {
        self.expectations
    }

    /// Whether it gave that, and did not fail unless a comment says so.
    pub fn passed(&self) -> bool {
        self.differences.is_empty()
    }

    /// What to put for which parts of the source, in order, so that it says what the command gives.
    /// A command with no such comment gains them. One that was stopped has nothing to correct.
    pub fn corrections(&self) -> &[(Span, String)] {
        &self.corrections
    }
}

fn is_stopped(report: &Report) -> bool {
    matches!(report.error.as_ref().and_then(Error::limit), Some(Limit::Cancelled | Limit::Time))
}

fn actual(report: &Report, subject: Subject) -> Option<String> {
    match subject {
        Subject::Value => report.value.clone(),
        Subject::Kind => report.kind.clone(),
        Subject::Type => report.ty.clone(),
        Subject::Error => report.error.as_ref().map(|error| error.class().to_string()),
        Subject::Warning => report.warnings.first().map(|warning| warning.message().into()),
    }
}

impl Runner {
    /// Runs a source, and holds each command to the comments after it: `//= value`, `//: type`, `//:: kind`,
    /// `//! class` for an error, and `//?` for a warning. Answers are compared by meaning.
    ///
    /// Each program of the source, up to a line `// ----`, starts with only what the sources in `first` define.
    /// Of those and of imported files, only a command that fails without a `//!` gets a verdict.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use tapl::{Runner, Source};
    ///
    /// let student = Source::new("student.f", "twice = λf:Nat -> Nat. λx:Nat. f x;");
    /// let tests = Source::new("tests.f", "twice succ;\n//: (Nat) → Nat\ntwice succ 0;\n//= 2");
    /// let mut passed = Vec::new();
    /// let _ = Runner::new("stlc".parse()?).test(&tests, &[student], |_, verdict| {
    ///     passed.push(verdict.passed());
    ///     ControlFlow::<()>::Continue(())
    /// });
    /// assert_eq!(passed, [true, false]);
    /// # Ok::<(), tapl::Error>(())
    /// ```
    pub fn test<B>(
        mut self,
        source: &Source,
        first: &[Source],
        mut each: impl FnMut(&Source, Verdict) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        (self.options_mut().mode, self.options_mut().width) = (Mode::Run, None);
        let (text, nests, mut has_stopped) = (source.text(), self.comments_nest(), false);
        for program in programs(text, nests) {
            self.restart();
            let mut judged = Vec::new();
            let parts = first.iter().map(|it| (it, 0..it.text().len())).chain([(source, program.clone())]);
            for (index, (file, part)) in parts.enumerate() {
                if has_stopped {
                    break;
                }
                self.stream_part(file, part.clone(), |runner, from, event| {
                    let Event::Report(report) = event else { return ControlFlow::Continue(()) };
                    let Some(runner) = runner else { return ControlFlow::Continue(()) };
                    let is_own = index == first.len() && from.path() == source.path();
                    let gap = runner.gap(&from.text()[..if is_own { part.end } else { from.text().len() }], &report);
                    let mut marks: Vec<_> = marks(from.text(), gap.clone(), nests).collect();
                    has_stopped |= is_stopped(&report);
                    if is_own {
                        judged.extend(marks.iter().map(|mark| mark.at.start));
                        let mut verdict = runner.judge(report, &marks);
                        verdict.corrections = corrections(text, &verdict, &marks, gap);
                        return each(from, verdict);
                    }
                    marks.retain(|mark| mark.subject == Subject::Error && report.error.is_some());
                    let verdict = Verdict { expectations: 0, ..runner.judge(report, &marks) };
                    if verdict.passed() { ControlFlow::Continue(()) } else { each(from, verdict) }
                })?;
            }
            for mark in marks(text, program, nests).filter(|mark| judged.binary_search(&mark.at.start).is_err()) {
                let mut report = Report::default();
                report.span = Span::new(mark.at.start, mark.at.end);
                each(source, Verdict { is_stray: true, ..self.judge(report, &[mark]) })?;
            }
        }
        ControlFlow::Continue(())
    }

    fn comments_nest(&self) -> bool {
        self.system().name() != "fj"
    }

    /// The white space and the comments after a command.
    fn gap(&self, text: &str, report: &Report) -> Range<usize> {
        let (start, limits) = (report.span.end().min(text.len()), unlimited());
        let tokens = Tokens::in_dialect(text, start, &limits, if self.comments_nest() { Dialect::BOOK } else { JAVA });
        start
            ..tokens
                .ok()
                .filter(|tokens| !tokens.at_end())
                .map_or(text.len(), |tokens| tokens.span().start().max(start))
    }

    fn judge(&self, report: Report, marks: &[Mark<'_>]) -> Verdict {
        let differs = |&Mark { subject, text, ref at }: &Mark<'_>| {
            let actual = actual(&report, subject);
            let agrees = match (subject, actual.as_deref()) {
                (_, None) => Ok(false),
                (Subject::Value, Some(ours)) => self.agrees(Aspect::Value, ours, text),
                (Subject::Kind, Some(ours)) => self.agrees(Aspect::Kind, ours, text),
                (Subject::Type, Some(ours)) => self.agrees(Aspect::Type, ours, text),
                (Subject::Error, Some(ours)) => Ok(!is_stopped(&report) && text.split('|').any(|it| it.trim() == ours)),
                (Subject::Warning, Some(_)) => Ok(true),
            };
            let expected = Some(text.into());
            (!matches!(agrees, Ok(true))).then(|| Difference {
                subject,
                at: at.start,
                expected,
                actual,
                obstacle: agrees.err(),
            })
        };
        let mut differences: Vec<_> = marks.iter().filter_map(differs).collect();
        if report.error.is_some() && marks.iter().all(|mark| mark.subject != Subject::Error) {
            let (subject, at) = (Subject::Error, report.span.start());
            differences.push(Difference {
                subject,
                at,
                expected: None,
                actual: actual(&report, subject),
                obstacle: None,
            });
        }
        Verdict { report, expectations: marks.len(), differences, ..Verdict::default() }
    }
}

/// Mends the marks that are wrong, drops those that no longer apply, and adds what is then missing.
fn corrections(text: &str, verdict: &Verdict, marks: &[Mark<'_>], gap: Range<usize>) -> Vec<(Span, String)> {
    let Verdict { report, differences, .. } = verdict;
    if is_stopped(report) {
        return Vec::new();
    }
    let line = |subject: Subject| actual(report, subject).map(|answer| format!("{} {answer}", subject.sign()));
    let (mut edits, mut kept) = (Vec::new(), 0);
    for Mark { subject, at, .. } in marks {
        let is_wrong =
            differences.binary_search_by_key(&at.start, |it| if it.expected.is_some() { it.at } else { usize::MAX });
        match line(*subject) {
            Some(line) if is_wrong.is_ok() => edits.push((Span::new(at.start, at.end), line)),
            Some(_) => {}
            None => {
                let before = text[..at.start].trim_end_matches([' ', '\t']);
                edits.push((Span::new(before.strip_suffix('\n').unwrap_or(before).len(), at.end), String::new()));
                continue;
            }
        }
        kept += usize::from(*subject != Subject::Warning);
    }
    let lines = [Subject::Value, Subject::Type, Subject::Kind, Subject::Error].into_iter().filter_map(line);
    let mut added: String = lines.filter(|_| kept == 0).map(|line| format!("\n{line}")).collect();
    if !added.is_empty() {
        // The new lines go after the command's own, unless a block comment or another command is on it.
        let rest = text[gap.clone()].split('\n').next().unwrap_or_default();
        let ends_line = text[gap.start + rest.len()..].chars().next().is_none_or(|next| next == '\n');
        let is_clear = ends_line && (rest.trim().is_empty() || rest.trim_start().starts_with("//"));
        let at = if is_clear { gap.start + rest.len() } else { gap.start };
        added.extend((!is_clear).then_some('\n'));
        edits.push((Span::new(at, at), added));
        edits.sort_by_key(|(span, _)| (span.start(), span.end()));
    }
    edits
}
