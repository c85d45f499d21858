//! Runs the commands of a file, and reports on each as text.

use tapl_core::internal::{Edit, findings, raised_by, size_text, trace};
use tapl_core::{
    Checker, Claim, Derivation, Direction, Ending, Error, ErrorClass, Feature, Interpreter, Limit, Limits, Mode, Name,
    Options, Outcome, Print, Printer, Report, Result, Term, TermForm, Type, TypeForm, Use, Warning, Watch,
};
use tapl_machine::internal as machine;
use tapl_syntax::internal::Command;

use crate::Session;
use crate::session::{combine, comparable, meaning, scheme_of, type_of};

impl Session {
    /// Runs the commands of a file, and reports on each. One that fails binds nothing, and the rest still run.
    ///
    /// An `import` is an error here, for a session reads no files. The `tapl` crate runs imports.
    pub fn run(&mut self, source: &str) -> Vec<Report> {
        self.run_all(source, &Options::new())
    }
}

impl Interpreter for Session {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let report = self.reader().command(source, *offset).map(|parsed| {
            let mut run = Run { session: self, options, watch, report: Report::default() };
            (run.report.span, run.report.warnings, *offset) = (parsed.span, parsed.warnings, parsed.span.end());
            if let Err(mut error) = parsed.command.and_then(|command| run.command(command)) {
                if let Some(doubt) = parsed.doubt.filter(|_| error.class() != ErrorClass::Limit) {
                    run.report.warnings.retain(|warning| *warning != doubt);
                    error = error.with_help(doubt.message());
                }
                let report = &mut run.report;
                (report.name, report.value, report.ty, report.kind) = (None, None, None, None);
                report.error = Some(error.at(parsed.span));
            }
            run.report
        });
        report.into_iter().collect()
    }

    fn names(&self) -> Vec<Name> {
        let terms = self.context.definitions().iter().map(|definition| &definition.name);
        terms.chain(self.context.type_names()).cloned().collect()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }
}

/// One command being run.
struct Run<'a, 'w> {
    session: &'a mut Session,
    options: &'a Options,
    watch: &'a mut Watch<'w>,
    report: Report,
}

impl Run<'_, '_> {
    fn command(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Eval(term) => {
                let (term, ty) = self.judge(true, |cx| type_of(cx, &term))?;
                self.report_type(&ty)?;
                self.evaluate(&term)?;
            }
            Command::Define(name, term) => {
                let (term, ty, scheme) = self.judge(true, |cx| scheme_of(cx, &term))?;
                self.report_type(&ty)?;
                self.report.name = Some(name.to_string());
                if self.evaluates() {
                    self.session.bind(name, &term, scheme)?;
                } else {
                    self.session.context.define(name, Some(scheme), None);
                }
            }
            Command::Assume(name, ty) => {
                let ty = self.judge(true, |cx| ty.map(|ty| cx.annotation(&ty)).transpose())?;
                ty.iter().try_for_each(|ty| self.report_type(ty))?;
                self.report.name = Some(name.to_string());
                self.session.context.define(name, ty, None);
            }
            Command::Abbreviate(name, ty) => {
                let (ty, kind) = self.judge(true, |cx| meaning(cx, &ty))?;
                (self.report.name, self.report.kind) = (Some(name.to_string()), Some(self.print(&kind)?));
                self.session.context.abbreviate(name, &ty, kind);
            }
            Command::Declare(name, bound) => {
                let kind = self.judge(false, |cx| cx.check_bound(&bound))?;
                (self.report.name, self.report.kind) = (Some(name.to_string()), Some(self.print(&kind)?));
                self.session.context.declare(name, bound, kind, None);
            }
            Command::Open(hidden, name, package) => self.open(hidden, name, &package)?,
            Command::Import(path) => self.report.import = Some(path.to_string()),
            Command::Exception(ty) => self.exception(&ty)?,
            Command::TypeOf(term) => {
                let (_, ty) = self.judge(false, |cx| type_of(cx, &term))?;
                self.report_type(&ty)?;
            }
            Command::KindOf(ty) => {
                let kind = self.judge(false, |cx| cx.kind_of(&ty))?;
                self.report.kind = Some(self.print(&kind)?);
            }
            Command::Subtype(s, t) => self.answer(|cx| comparable(cx, &s, &t).and_then(|(s, t)| cx.fits(&s, &t)))?,
            Command::Equivalent(s, t) => {
                self.answer(|cx| comparable(cx, &s, &t).and_then(|(s, t)| cx.equivalent(&s, &t)))?;
            }
            Command::Join(s, t) => self.combine(Direction::Up, &s, &t)?,
            Command::Meet(s, t) => self.combine(Direction::Down, &s, &t)?,
            Command::Convertible(s, t) if self.evaluates() => {
                self.report.value = Some(self.session.convertible(&s, &t)?.to_string());
            }
            Command::Convertible(..) => {}
            Command::Size(term) => {
                let (term, _) = self.judge(true, |cx| type_of(cx, &term))?;
                if self.evaluates() {
                    let Session { calculus, context, limits } = self.session;
                    let size = machine::size(*calculus, context, &term, limits).map_err(raised_by(&term))?;
                    self.report.value = Some(size_text(size)?);
                }
            }
            _ => return Err(Error::new(ErrorClass::Unsupported, "a session cannot run this command")),
        }
        Ok(())
    }

    fn evaluates(&self) -> bool {
        matches!(self.options.mode, Mode::Run | Mode::Trace)
    }

    fn printer(&self) -> Printer<'_> {
        self.session.printer().unicode(self.options.unicode)
    }

    /// A result, in the book's spelling. If that would read back as something else, a warning has the exact text.
    fn print(&mut self, tree: &impl Print) -> Result<String> {
        let exact = self.printer().width(self.options.width).print(tree)?;
        if !exact.contains('%') {
            return Ok(exact);
        }
        let plain = self.printer().width(self.options.width).escapes(false).print(tree)?;
        if plain != exact {
            let exact = self.printer().limit(200).show(tree);
            let message = format!("a definition has taken a name that this result uses; it reads back as `{exact}`");
            self.report.warnings.push(Warning::new(message, self.report.span));
        }
        Ok(plain)
    }

    fn report_type(&mut self, ty: &Type) -> Result<()> {
        self.report.ty = self.session.calculus.has(Feature::Types).then(|| self.print(ty)).transpose()?;
        Ok(())
    }

    /// Runs a check, with its derivations if they are wanted. With `learn`, later commands keep to its findings.
    fn judge<T>(&mut self, learn: bool, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        let mut cx = self.session.checker();
        if self.options.mode == Mode::Derive {
            cx = cx.recording();
        }
        let result = judge(&mut cx);
        self.report.warnings.extend(cx.take_warnings());
        if self.options.mode == Mode::Derive && !result.as_ref().is_err_and(|error| error.class() == ErrorClass::Limit)
        {
            let printer = self.session.printer().unicode(self.options.unicode);
            explain(&mut cx, printer, &self.session.limits, &mut self.report)?;
        }
        if learn && result.is_ok() {
            let findings = findings(cx);
            self.session.context.learn(findings);
        }
        result
    }

    fn answer(&mut self, question: impl FnOnce(&mut Checker<'_>) -> Result<bool>) -> Result<()> {
        self.report.value = Some(self.judge(false, question)?.to_string());
        Ok(())
    }

    fn combine(&mut self, direction: Direction, s: &Type, t: &Type) -> Result<()> {
        let ty = self.judge(false, |cx| {
            let ty = combine(cx, direction, s, t)?;
            // What a derivation can show is that the answer is a bound of each.
            for side in if cx.is_recording() { vec![s, t] } else { Vec::new() } {
                if direction == Direction::Up { cx.fits(side, &ty) } else { cx.fits(&ty, side) }?;
            }
            Ok(ty)
        })?;
        self.report_type(&ty)
    }

    fn evaluate(&mut self, term: &Term) -> Result<()> {
        let outcome = match self.options.mode {
            Mode::Run => self.session.eval_unchecked(term)?,
            Mode::Trace => self.trace(term)?,
            _ => return Ok(()),
        };
        if outcome.ending() == Ending::Blocked && !self.session.calculus.has(Feature::Types) {
            let reason = self.session.why_stuck(outcome.term());
            self.report.warnings.extend(reason.map(|reason| Warning::new(reason, term.span())));
        }
        (self.report.value, self.report.ending) = (Some(self.print(outcome.term())?), Some(outcome.ending()));
        Ok(())
    }

    fn trace(&mut self, term: &Term) -> Result<Outcome> {
        let mut steps = self.session.steps_unchecked(term);
        let printer = self.session.printer().unicode(self.options.unicode);
        let cell = |(location, value): (usize, &Term)| {
            Ok((printer.clone().print(&Term::from(TermForm::Loc(location)))?, printer.clone().print(value)?))
        };
        let result = trace(
            &mut steps,
            &self.session.limits,
            self.watch,
            |steps| steps.store().values().enumerate().map(cell).collect(),
            |step| printer.clone().print_redex(step),
            |steps| printer.clone().print(steps.term()),
        );
        *self.session = steps.session;
        result.map(|()| self.session.outcome(steps.term))
    }

    /// `{X,x} = t`. From here on `X` is abstract, though the context keeps its witness.
    fn open(&mut self, hidden: Name, name: Name, package: &Term) -> Result<()> {
        let (package, bound, kind, body) = self.judge(true, |cx| {
            let (package, ty) = type_of(cx, package)?;
            match cx.expose(&ty, Use::Package)?.form() {
                TypeForm::Exists(_, bound, body) => Ok((package, bound.clone(), cx.range_of(bound), body.clone())),
                _ => Err(cx.wrong_form("the package", &package, &ty, "an existential type").in_rule("T-Unpack")),
            }
        })?;
        let value = self.evaluates().then(|| self.session.value_of(&package)).transpose()?;
        let (witness, contents) = match value.as_ref().map(Term::form) {
            Some(TermForm::Pack(witness, contents, _)) => (Some(witness.clone()), Some(contents.clone())),
            _ => (None, None),
        };
        // Printing the type could fail, and by then nothing may be bound.
        self.print(&body)?;
        let ty = body.instantiate(&self.session.context.declare(hidden, bound, kind, witness));
        (self.report.name, self.report.ty) = (Some(name.to_string()), Some(self.printer().show(&ty)));
        self.session.context.define(name, Some(ty), contents);
        Ok(())
    }

    fn exception(&mut self, written: &Type) -> Result<()> {
        let refuse = |message| Err(Error::new(ErrorClass::Type, message));
        let ty = self.judge(false, |cx| cx.annotation(written))?;
        if self.session.calculus.has(Feature::Inference) && ty.placeholders() > 0 {
            return refuse("the type of exceptions cannot have unknowns");
        }
        self.report_type(&ty)?;
        if !self.session.context.set_exception_type(ty) {
            return refuse("the type of exceptions is fixed by now, for a `raise` or a handler has used it");
        }
        Ok(())
    }
}

/// Puts the text of a checker's derivations in the report, and under inference its constraints and their solution.
fn explain(cx: &mut Checker<'_>, mut printer: Printer<'_>, limits: &Limits, report: &mut Report) -> Result<()> {
    let mut written = 0;
    let mut count = |text: String| {
        written += text.len() as u64;
        limits.allow(Limit::PrintSize, written).map(|()| text)
    };
    let derivations: Vec<Derivation> = cx.take_derivations();
    for derivation in &derivations {
        report.derivations.push(derivation.try_map(|judgment| count(printer.print(judgment)?))?);
    }
    if !cx.has(Feature::Inference) {
        return Ok(());
    }
    let mut equation = |s: &Type, t: &Type| Ok::<_, Error>((count(printer.print(s)?)?, count(printer.print(t)?)?));
    // An equation that lies under another is a step of unification, and no constraint of a typing rule.
    let mut unifying_at = None;
    for (depth, step) in derivations.iter().flat_map(Derivation::walk) {
        unifying_at = unifying_at.filter(|outer| *outer < depth);
        if let (Claim::Equal(s, t), None) = (step.judgment().claim(), unifying_at) {
            report.constraints.push(equation(s, t)?);
            unifying_at = Some(depth);
        }
    }
    for (unknown, solution) in cx.solutions() {
        report.solution.push(equation(&TypeForm::Unknown(unknown).into(), &solution)?);
    }
    Ok(())
}
