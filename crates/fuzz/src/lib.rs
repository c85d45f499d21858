//! What the fuzz targets do with their input. Each function panics if it finds a fault:
//! a panic in the library, a checked closed program that gets stuck, or a term that does not read back.

use std::ops::ControlFlow;

use tapl::{
    Ending, Feature, Format, Limit, Limits, Mode, Options, Renderer, Runner, Session, Source, Strategy, System, Term,
};
use tapl_syntax::internal::{Command, Reader};

/// Small enough that a runaway costs milliseconds, so that what takes seconds is a fault.
fn limits() -> Limits {
    let sizes = [(Limit::Fuel, 300), (Limit::Memory, 1 << 20), (Limit::Checking, 20_000), (Limit::PrintSize, 8 << 10)];
    sizes.into_iter().fold(Limits::new(), |limits, (limit, size)| limits.with(limit, size))
}

/// Decodes and runs a file, and renders all that comes of it. The length picks the mode and the format.
fn run(runner: Runner, source: &Source) {
    let (mode, format) = match source.text().len() % 8 {
        0 => (Mode::Trace, Format::Text),
        1 => (Mode::Derive, Format::Latex),
        2 => (Mode::Derive, Format::Text),
        _ => (Mode::Run, Format::Text),
    };
    let mut runner = runner.with_options(Options::new().with_mode(mode)).with_limits(limits());
    let mut renderer = Renderer::new(format);
    let _ = runner.stream(source, |source, event| {
        renderer.event(source, &event);
        if let tapl::Event::Report(report) = &event {
            renderer.diagnostics(source, report);
        }
        ControlFlow::<()>::Continue(())
    });
}

/// Fuzzes the λ-calculus that the file's header names, or else one that its first byte picks.
pub fn lambda(bytes: &[u8]) {
    let Ok(source) = Source::decode("input.f", bytes) else { return };
    let systems: Vec<_> = System::all().iter().filter_map(|system| Some((*system, system.calculus()?))).collect();
    let named = source.system().ok().flatten().and_then(|named| systems.iter().find(|(system, _)| *system == named));
    let (system, calculus) = *named.unwrap_or(&systems[usize::from(*bytes.first().unwrap_or(&0)) % systems.len()]);
    let strategy = Strategy::all()[bytes.len() % Strategy::all().len()];
    run(Runner::with_strategy(system, strategy).unwrap_or_else(|_| Runner::new(system)), &source);

    let (mut session, mut offset, text) = (Session::new(calculus).with_limits(limits()), 0, source.text());
    // A term may rightly be blocked on `inert`, in any spelling that the lexer reads as that word.
    let mut is_closed = text.is_ascii() && !text.contains("inert");
    while let Some(parsed) = Reader::new(calculus, session.context(), session.limits()).command(text, offset) {
        offset = parsed.span.end();
        match parsed.command {
            Ok(Command::Eval(term)) => examine(&mut session, &term, is_closed),
            Ok(command) => {
                is_closed &= !matches!(command, Command::Assume(..));
                session.run(&text[parsed.span.range()]);
            }
            Err(_) => {}
        }
    }
}

fn examine(session: &mut Session, term: &Term, is_closed: bool) {
    if let Ok(text) = session.printer().print(term) {
        assert_eq!(session.parse(&text).ok().as_ref(), Some(term), "`{text}` does not read back");
    }
    if let Ok(outcome) = session.eval(term) {
        let must_end = is_closed && session.calculus().has(Feature::Types);
        assert!(!must_end || outcome.ending() != Ending::Blocked, "`{term}` checks, but gets stuck at `{outcome}`");
    }
}

/// Fuzzes Featherweight Java.
pub fn fj(bytes: &[u8]) {
    let (Ok(source), Ok(system)) = (Source::decode("input.fj", bytes), "fj".parse()) else { return };
    run(Runner::new(system), &source);
    let mut session = tapl::fj::session().with_limits(limits());
    if let Ok(program) = session.parse_program(source.text())
        && session.declare_classes(program.classes()).is_ok()
        && let Ok(outcome) = session.eval(program.term())
    {
        assert_eq!(outcome.ending(), Ending::Value, "a program checks, but gets stuck at `{outcome}`");
    }
}

/// Fuzzes DOT.
pub fn dot(bytes: &[u8]) {
    let (Ok(source), Ok(system)) = (Source::decode("input.f", bytes), "dot".parse()) else { return };
    run(Runner::new(system), &source);
    let session = tapl::dot::session().with_limits(limits());
    let Ok(term) = session.parse(source.text()) else { return };
    if let Ok(text) = session.printer().print(&term) {
        assert_eq!(session.parse(&text).ok().as_ref(), Some(&term), "`{text}` does not read back");
    }
    if let Ok(outcome) = session.eval(&term) {
        assert_eq!(outcome.ending(), Ending::Value, "`{term}` checks, but gets stuck at `{outcome}`");
    }
}

/// Fuzzes `lf` if the file's header names it, and otherwise `coc`.
pub fn dependent(bytes: &[u8]) {
    use tapl::dependent::Pts;
    use tapl::dependent::internal::{Command, next_command};

    let Ok(source) = Source::decode("input.f", bytes) else { return };
    let is_lf = source.system().ok().flatten().is_some_and(|system| system.name() == "lf");
    let (name, pts) = if is_lf { ("lf", Pts::LF) } else { ("coc", Pts::COC) };
    run(Runner::new(name.parse().expect("a system")), &source);

    let (mut session, mut offset, text) = (pts.session().with_limits(limits()), 0, source.text());
    while let Some((command, span)) = next_command(&session, text, offset) {
        offset = span.end();
        if let Ok(Command::Eval(term) | Command::Equivalent(_, term)) = command {
            if let Ok(text) = session.printer().print(&term) {
                assert_eq!(session.parse(&text).ok().as_ref(), Some(&term), "`{text}` does not read back");
            }
            if let Ok(normal) = session.eval(&term) {
                let verdict = session.equivalent(&term, normal.term());
                assert!(verdict.unwrap_or_else(|error| error.limit().is_some()), "`{term}` is not its normal form");
            }
        } else {
            session.run(&text[span.range()]);
        }
    }
}
