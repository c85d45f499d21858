//! Adds classes that may all refer to each other to a table.
//!
//! Outlines are checked first, from superclass to subclass, and then methods, against all the outlines.
//! A class that fails takes with it each class that names it, so the table never has a dangling name.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use tapl_core::language::Check;
use tapl_core::{Error, ErrorClass, Limits, Name, Options, Report, Result, Span};

use crate::members::{check_outline, ill_formed};
use crate::table::unknown_class;
use crate::typing::{self, Checker};
use crate::{Claim, Class, ClassTable, Judgment};

/// How many classes a note names.
const LISTED: usize = 3;

/// What a check is to record, and what bounds it.
type Settings<'a> = (&'a Options, &'a Limits);

/// Adds the classes that check. The `broken` ones were declared too, but did not parse or have failed before.
///
/// It gives a report on each class, and the first error that is not just the effect of another.
pub(crate) fn declare(
    table: &mut ClassTable,
    classes: &[Arc<Class>],
    broken: &FxHashSet<Name>,
    settings: Settings<'_>,
) -> (Vec<Report>, Option<Error>) {
    let before = table.names().len();
    let (reports, users) = (vec![Report::default(); classes.len()], vec![Vec::new(); classes.len()]);
    let mut group = Group { table, classes, settings, reports, users, by_name: IndexMap::new(), entered: Vec::new() };
    group.claim_names();
    group.resolve_names(broken);
    group.enter_outlines();
    let in_outlines = group.spread_failures();
    group.check_methods();
    let in_methods = group.spread_failures();
    group.withdraw_failures(before);
    (group.finish(), in_outlines.or(in_methods))
}

/// Classes are known by their positions in `classes`.
struct Group<'a> {
    table: &'a mut ClassTable,
    classes: &'a [Arc<Class>],
    settings: Settings<'a>,
    reports: Vec<Report>,
    by_name: IndexMap<&'a Name, usize>,
    /// For each class, those that name it, and where.
    users: Vec<Vec<(usize, Option<Span>)>>,
    /// The classes that have been put in the table, in order.
    entered: Vec<usize>,
}

impl Group<'_> {
    fn has_failed(&self, class: usize) -> bool {
        self.reports[class].error.is_some()
    }

    fn fail(&mut self, class: usize, error: impl FnOnce() -> Error) {
        self.reports[class].error.get_or_insert_with(error);
    }

    /// Fails a class because it names one that has failed.
    fn fail_with(&mut self, class: usize, used: &Name, span: Option<Span>) {
        let message = format!("`{}` depends on the class `{used}`, which has an error", self.classes[class].name);
        self.fail(class, || Error::new(ErrorClass::Scope, message).at(span));
        self.reports[class].is_consequence = true;
    }

    fn claim_names(&mut self) {
        for (index, class) in self.classes.iter().enumerate() {
            if self.table.contains(&class.name) || *self.by_name.entry(&class.name).or_insert(index) != index {
                let how = if class.name == "Object" { "built in" } else { "declared already" };
                let error = Error::new(ErrorClass::Scope, format!("the class `{}` is {how}", class.name));
                self.fail(index, || error.at(class.name_span.0));
            }
        }
    }

    fn resolve_names(&mut self, broken: &FxHashSet<Name>) {
        for (index, class) in self.classes.iter().enumerate() {
            for (name, span) in class.mentions() {
                if let Some(&used) = self.by_name.get(&name) {
                    self.users[used].push((index, span));
                } else if !self.table.contains(&name) && !self.has_failed(index) {
                    if broken.contains(&name) {
                        self.fail_with(index, &name, span);
                    } else {
                        let error = unknown_class(&name, self.by_name.keys().copied().chain(self.table.names()));
                        self.fail(index, || error.at(span));
                    }
                }
            }
        }
    }

    /// Climbs from each class to one that has been seen, and enters those on the way from the top down.
    fn enter_outlines(&mut self) {
        let mut seen = vec![false; self.classes.len()];
        for start in 0..self.classes.len() {
            let (mut path, mut next) = (Vec::new(), Some(start));
            while let Some(index) = next.filter(|index| !seen[*index] && !self.has_failed(*index)) {
                seen[index] = true;
                path.push(index);
                next = self.by_name.get(&self.classes[index].superclass).copied();
            }
            for &index in path.iter().skip_while(|index| Some(**index) != next) {
                let class = &self.classes[index];
                self.fail(index, || cyclic(class));
            }
            for &index in path.iter().rev() {
                if self.table.contains(&self.classes[index].superclass) {
                    let outline =
                        self.settings.1.poll(0).and_then(|()| check_outline(self.table, &self.classes[index]));
                    self.enter(index, outline);
                }
            }
        }
    }

    fn enter(&mut self, class: usize, outline: Result<()>) {
        match outline.and_then(|()| self.table.push(&self.classes[class])) {
            Ok(()) => self.entered.push(class),
            Err(error) => self.fail(class, || error.in_rule("T-Class")),
        }
    }

    fn check_methods(&mut self) {
        for (class, report) in self.classes.iter().zip(&mut self.reports).filter(|(_, report)| report.error.is_none()) {
            report.error = judge(self.table, self.settings, report, |cx| cx.t_class(class)).err();
        }
    }

    /// Fails the classes that depend on one that has failed. Gives the first error from before that.
    fn spread_failures(&mut self) -> Option<Error> {
        let (classes, first) = (self.classes, self.reports.iter().find_map(|report| report.error.clone()));
        let mut failed: Vec<_> = (0..classes.len()).filter(|class| self.has_failed(*class)).collect();
        while let Some(used) = failed.pop() {
            for (user, span) in std::mem::take(&mut self.users[used]) {
                if !self.has_failed(user) {
                    self.reports[user].derivations.clear();
                    self.fail_with(user, &classes[used].name, span);
                    failed.push(user);
                }
            }
        }
        first
    }

    fn withdraw_failures(&mut self, before: usize) {
        if self.entered.iter().any(|class| self.has_failed(*class)) {
            self.table.truncate(before);
            for class in std::mem::take(&mut self.entered) {
                if !self.has_failed(class) {
                    self.enter(class, Ok(()));
                }
            }
        }
    }

    fn finish(mut self) -> Vec<Report> {
        for (class, report) in self.classes.iter().zip(&mut self.reports) {
            match report.error.clone() {
                None => report.name = Some(class.name.to_string()),
                // It fails at the root, and no method is to blame.
                Some(error) if report.derivations.is_empty() => {
                    let conclusion = || Judgment::closed(Claim::Class(class.name.clone()));
                    let attempt = |cx: &mut Checker<'_>| cx.infer("T-Class", |_| Err(error), conclusion);
                    report.error = judge(self.table, self.settings, report, attempt).err();
                }
                Some(_) => {}
            }
        }
        self.reports
    }
}

fn judge(
    table: &ClassTable,
    (options, limits): Settings<'_>,
    report: &mut Report,
    rules: impl FnOnce(&mut Checker<'_>) -> Result<()>,
) -> Result<()> {
    // Once the run is stopped, that is what each class has failed of.
    limits.poll(0).inspect_err(|_| report.is_consequence = false)?;
    Check::run(options, limits, report, |check| typing::judge(table, check, rules))
}

/// Names the classes that only depend on a failed one in a note on the last error that is a cause.
/// If the causes all lie in earlier groups, the first of those classes stands for the others.
pub(crate) fn fold_consequences<'a>(reports: &mut [Report], classes: impl Iterator<Item = Option<&'a Name>>) {
    let cause = reports.iter().rposition(|report| report.error.is_some() && !report.is_consequence);
    let Some(shown) = cause.or_else(|| reports.iter().position(|report| report.is_consequence)) else { return };
    reports[shown].is_consequence = false;
    let folded = reports.iter().zip(classes).filter(|(report, _)| report.is_consequence);
    let names: Vec<_> = folded.filter_map(|(_, class)| Some(format!("`{}`", class?))).collect();
    let note = match names.len() {
        0 => return,
        1 => format!("{} fails too, for it depends on a faulty class", names[0]),
        count => {
            let (first, more) = (names[..count.min(LISTED)].join(", "), if count > LISTED { ", …" } else { "" });
            format!("{count} classes fail too, for they depend on a faulty one: {first}{more}")
        }
    };
    reports[shown].error = reports[shown].error.take().map(|error| error.with_note(note));
}

fn cyclic(class: &Class) -> Error {
    let through =
        if class.name == class.superclass { String::new() } else { format!(", through `{}`", class.superclass) };
    ill_formed(format!("`{}` extends itself{through}", class.name)).at(class.superclass_span.0)
}
