//! Help for an error that takes knowledge of the other systems, or of the commands before it.

use std::collections::HashSet;

use tapl_core::{Error, ErrorClass, Evidence, Feature, Limit, Limits, Mode, Name, Options, Property, Span, TypeForm};
use tapl_syntax::internal::{Token, Tokens, takes_operands};

use crate::{Extension, Source, System};

/// The longest command that is tried in other systems, and the work that each may spend on it.
const LONGEST_TRIAL: usize = 10_000;
const WORK_PER_BYTE: u64 = 20;

/// Once so many commands in a row have been right in no other grammar, the rest are not tried.
const FRUITLESS_TRIALS: usize = 1000;

#[derive(Default)]
pub(crate) struct Adviser {
    /// The names whose definitions have failed.
    failed: HashSet<Name>,
    /// How many commands in a row have been tried in other grammars in vain.
    fruitless: usize,
}

impl Adviser {
    /// The error of a command, with what help can be added.
    pub(crate) fn advise(&mut self, system: System, source: &Source, command: Span, error: Error) -> Error {
        let text = |span: Span| source.text().get(span.range()).unwrap_or_default();
        let (defined, marked) = (defined_by(text(command)), error.span().map_or("", text));
        // The parser's own account of a misreading is the better one.
        let is_explained = error.help().is_some_and(|help| !help.starts_with("did you mean"));
        let extended = extension_for(system, text(command), &error);
        let error = match (error.class(), self.failed.contains(marked)) {
            _ if extended.is_some() => extended.into_iter().fold(error, Error::with_help),
            _ if is_explained && error.features() == [Feature::Bounds] => {
                error.with_note("as it stands, it declares a type variable, as in `fsub`")
            }
            _ if is_explained => error,
            (ErrorClass::Type, _) if is_unapplied(marked, &error) => error.with_help(format!(
                "with no operand `{marked}` is a function; to apply it first, put it and its operands in brackets"
            )),
            (ErrorClass::Unsupported, _) if !error.features().is_empty() => {
                point_elsewhere(system, text(command), error)
            }
            (ErrorClass::Scope, _) if defined.as_deref() == Some(marked) && system.calculus().is_some() => {
                error.with_help("a definition cannot use itself; for recursion there are `letrec` and `fix`")
            }
            (ErrorClass::Scope, true) => error.with_help("its definition has failed, so it is not bound"),
            (ErrorClass::Syntax | ErrorClass::Scope, _)
                if error.help().is_none() && self.fruitless < FRUITLESS_TRIALS =>
            {
                let error = other_grammar(system, text(command), error);
                self.fruitless = if error.help().is_some() { 0 } else { self.fruitless + 1 };
                error
            }
            _ => error,
        };
        self.failed.extend(defined);
        source.blame_encoding(error, command)
    }
}

/// The `x` of a command that starts with `x =`.
fn defined_by(command: &str) -> Option<Name> {
    let limits = Limits::new();
    let tokens = Tokens::new(command, 0, &limits).ok()?;
    tokens.word_at(0).filter(|_| *tokens.peek_at(1) == Token::Symbol("=")).cloned()
}

/// Whether an error is about a keyword that has been taken as a function, as in `f succ 0`.
fn is_unapplied(marked: &str, error: &Error) -> bool {
    let is_function =
        error.found().and_then(Evidence::as_type).is_some_and(|ty| matches!(ty.form(), TypeForm::Arrow(..)));
    let (keyword, types) = marked.split_once('[').unwrap_or((marked, "]"));
    is_function && takes_operands(keyword.trim_end()) && types.ends_with(']')
}

/// The first error of a command that is checked by itself, and whether it has warnings.
fn trial(system: System, command: &str) -> (Option<Error>, bool) {
    let work = 1000 + WORK_PER_BYTE * command.len() as u64;
    let mut interpreter = system.by_value();
    interpreter.set_limits(Limits::new().with(Limit::Checking, work).with(Limit::PrintSize, work));
    let reports = interpreter.run_all(command, &Options::new().with_mode(Mode::Check));
    let has_warnings = reports.iter().any(|report| !report.warnings.is_empty());
    (reports.into_iter().find_map(|report| report.error), has_warnings)
}

/// Says which extensions to add, if a command reads with them and not without.
fn extension_for(system: System, command: &str, error: &Error) -> Option<String> {
    if error.class() != ErrorClass::Syntax || command.len() > LONGEST_TRIAL {
        return None;
    }
    let with = |names: &[&'static str]| names.iter().fold(system, |system, name| system.plus(name).unwrap_or(system));
    // A trial lacks the definitions before the command, so any later complaint will do.
    let reads = |system| trial(system, command).0.is_none_or(|error| error.class() != ErrorClass::Syntax);
    let mut needed: Vec<_> = Extension::all().iter().map(|extension| extension.name()).collect();
    if with(&needed) == system || !reads(with(&needed)) {
        return None;
    }
    for at in (0..needed.len()).rev() {
        let name = needed.remove(at);
        if !reads(with(&needed)) {
            needed.insert(at, name);
        }
    }
    (!needed.is_empty()).then(|| format!("add `+{}` to the system: `{}` reads this", needed.join("+"), with(&needed)))
}

/// Names the nearest system that accepts a command, for the features that it lacks here do not tell
/// that the rest of it is allowed there. One in which it is well-typed is better than one that only reads it.
fn point_elsewhere(system: System, command: &str, error: Error) -> Error {
    let has_all =
        |other: &System| other.calculus().is_some_and(|calculus| error.features().iter().all(|f| calculus.has(*f)));
    let with_extensions = |other: &System| system.extensions.iter().try_fold(*other, |other, it| other.plus(it.name));
    let combined = System::all().iter().filter_map(|other| system.plus(other.name()));
    let mut able: Vec<_> = System::all().iter().filter_map(with_extensions).chain(combined).filter(has_all).collect();
    let size = |other: &System| other.calculus().map_or(0, |calculus| calculus.layers().len());
    // One that wraps the others' rules has their forms under stricter ones, however few its layers are.
    let is_plain = |other: &System| !other.wraps && !other.extends().any(|part| part.wraps);
    // One that leaves checks to run time accepts nearly anything, so it comes last.
    let defers = |other: &System| {
        let layers = other.calculus().map_or(&[][..], |calculus| calculus.layers());
        layers.iter().any(|layer| layer.properties().contains(&Property::Coercions))
    };
    able.sort_by_key(|other| {
        (defers(other), if other.includes(system) && is_plain(other) { size(other) } else { usize::MAX })
    });
    able.dedup();
    // Without the definitions before it, a command may read as another: `head` may be a variable.
    let is_same = |alone: Error| alone.features() == error.features();
    let best = if command.len() <= LONGEST_TRIAL && trial(system, command).0.is_some_and(is_same) {
        let mut ill_typed = None;
        let accepts = |other: &System| match trial(*other, command).0.map(|error| error.class()) {
            Some(ErrorClass::Unsupported | ErrorClass::Syntax) => false,
            Some(ErrorClass::Type | ErrorClass::Kind) => {
                ill_typed.get_or_insert(*other);
                false
            }
            _ => true,
        };
        able.into_iter().find(accepts).or(ill_typed)
    } else {
        able.first().copied()
    };
    let error = match error.features() {
        [Feature::Unannotated] if system.calculus().is_some_and(|calculus| calculus.has(Feature::Annotated)) => {
            error.with_note("here a variable is bound with its type, as in `lambda x:T. t` and `letrec f:T = t in u`")
        }
        _ => error,
    };
    let mut extended = Extension::all().iter().filter_map(|extension| system.plus(extension.name()));
    let checks = |other: &System| command.len() <= LONGEST_TRIAL && trial(*other, command).0.is_none();
    let error = match extended.find(|other| checks(other) && !checks(&system)) {
        Some(extended) => error.with_note(format!("it checks as it stands in `{extended}`")),
        None => error,
    };
    match best {
        Some(other) => error.with_help(format!("`{other}` supports it")),
        None => error.with_help("no one system has all the forms of this command"),
    }
}

/// Says so if a command is right as it stands in a system with another grammar.
fn other_grammar(system: System, command: &str, error: Error) -> Error {
    let others: &[&str] =
        if system.calculus().is_some() { &["fj", "dot", "coc"] } else { &["fj", "dot", "untyped", "stlc", "fsub"] };
    let mut others = others.iter().filter_map(|name| name.parse().ok()).filter(|other| *other != system);
    match others.find(|other| command.len() <= LONGEST_TRIAL && matches!(trial(*other, command), (None, false))) {
        Some(other) => error.with_help(format!("this is written as in `{other}`, but the system is `{system}`")),
        None => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Runner;

    #[test]
    fn other_grammars_are_tried_until_that_has_long_been_in_vain() {
        let mut runner = Runner::new("fj".parse().unwrap());
        let mut is_helped_after = |errors: usize| {
            let reports = runner.run(&Source::new("many.f", "y;".repeat(errors) + "lambda x. x;"));
            let help = reports[errors].1.error.as_ref().unwrap().help();
            help.is_some_and(|help| help.contains("as in `untyped`"))
        };
        assert!(is_helped_after(FRUITLESS_TRIALS - 1));
        assert!(is_helped_after(1));
        assert!(!is_helped_after(FRUITLESS_TRIALS));
    }
}
