//! What each command of the λ-calculi does.

use tapl_core::internal::{Edit, raised_by};
use tapl_core::language::Run;
use tapl_core::{
    Checker, Context, Direction, Ending, Error, ErrorClass, Feature, Name, Print, Printer, Result, Term, TermForm,
    Type, TypeForm, Use, Warning,
};
use tapl_machine::internal as machine;
use tapl_syntax::internal::{Command, Parsed};

use crate::lambda::{Inner, Lambda, combine, comparable, meaning, scheme_of, type_of};

pub(crate) fn carry_out(run: &mut Run<'_, Lambda>, parsed: Parsed) -> Result<()> {
    run.report.warnings = parsed.warnings;
    let Err(error) = parsed.command.and_then(|command| Commands { run }.command(command)) else { return Ok(()) };
    let Some(doubt) = parsed.doubt.filter(|_| error.class() != ErrorClass::Limit) else { return Err(error) };
    run.report.warnings.retain(|warning| *warning != doubt);
    Err(error.with_help(doubt.message()))
}

struct Commands<'r, 'a> {
    run: &'r mut Run<'a, Lambda>,
}

impl Commands<'_, '_> {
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
                self.run.report.name = Some(name.to_string());
                if self.run.evaluates() {
                    self.run.session.language.bind(name, &term, scheme, &self.run.session.limits)?;
                } else {
                    self.context().define(name, Some(scheme), None);
                }
            }
            Command::Assume(name, ty) => {
                let ty = self.judge(true, |cx| ty.map(|ty| cx.annotation(&ty)).transpose())?;
                ty.iter().try_for_each(|ty| self.report_type(ty))?;
                self.run.report.name = Some(name.to_string());
                self.context().define(name, ty, None);
            }
            Command::Abbreviate(name, ty) => {
                let (ty, kind) = self.judge(true, |cx| meaning(cx, &ty))?;
                (self.run.report.name, self.run.report.kind) = (Some(name.to_string()), Some(self.print(&kind)?));
                self.context().abbreviate(name, &ty, kind);
            }
            Command::Declare(name, bound) => {
                let kind = self.judge(false, |cx| cx.check_bound(&bound))?;
                (self.run.report.name, self.run.report.kind) = (Some(name.to_string()), Some(self.print(&kind)?));
                self.context().declare(name, bound, kind, None);
            }
            Command::Open(hidden, name, package) => self.open(hidden, name, &package)?,
            Command::Import(path) => self.run.report.import = Some(path.to_string()),
            Command::Exception(ty) => self.exception(&ty)?,
            Command::TypeOf(term) => {
                let (_, ty) = self.judge(false, |cx| type_of(cx, &term))?;
                self.report_type(&ty)?;
            }
            Command::KindOf(ty) => {
                let kind = self.judge(false, |cx| cx.kind_of(&ty))?;
                self.run.report.kind = Some(self.print(&kind)?);
            }
            Command::Subtype(s, t) => self.answer(|cx| comparable(cx, &s, &t).and_then(|(s, t)| cx.fits(&s, &t)))?,
            Command::Equivalent(s, t) => {
                self.answer(|cx| comparable(cx, &s, &t).and_then(|(s, t)| cx.equivalent(&s, &t)))?;
            }
            Command::Join(s, t) => self.combine(Direction::Up, &s, &t)?,
            Command::Meet(s, t) => self.combine(Direction::Down, &s, &t)?,
            Command::Convertible(s, t) if self.run.evaluates() => {
                self.run.report.value =
                    Some(self.run.session.language.convertible(&s, &t, &self.run.session.limits)?.to_string());
            }
            Command::Convertible(..) => {}
            Command::Size(term) => {
                let (term, _) = self.judge(true, |cx| type_of(cx, &term))?;
                if self.run.evaluates() {
                    let Inner { language: Lambda { calculus, context }, limits, .. } = self.run.session;
                    let size = machine::size(*calculus, context, &term, limits).map_err(raised_by(&term))?;
                    self.run.report_size(size)?;
                }
            }
            _ => return Err(Error::new(ErrorClass::Unsupported, "a session cannot run this command")),
        }
        Ok(())
    }

    fn context(&mut self) -> &mut Context {
        &mut self.run.session.language.context
    }

    fn has(&self, feature: Feature) -> bool {
        self.run.session.language.calculus.has(feature)
    }

    fn printer(&self) -> Printer<'_> {
        self.run.session.language.printer().styled(&self.run.style())
    }

    /// A result, in the book's spelling. If that would read back as something else, a warning has the exact text.
    fn print(&mut self, tree: &impl Print) -> Result<String> {
        let exact = self.printer().print(tree)?;
        if !exact.contains('%') {
            return Ok(exact);
        }
        let plain = self.printer().escapes(false).print(tree)?;
        if plain != exact {
            let exact = self.printer().width(None).limit(200).show(tree);
            let message = format!("a definition has taken a name that this result uses; it reads back as `{exact}`");
            self.run.report.warnings.push(Warning::new(message, self.run.report.span));
        }
        Ok(plain)
    }

    fn report_type(&mut self, ty: &Type) -> Result<()> {
        self.run.report.ty = self.has(Feature::Types).then(|| self.print(ty)).transpose()?;
        Ok(())
    }

    fn judge<T>(&mut self, learn: bool, judge: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<T> {
        self.run.check(|language, check| language.judge(check, learn, judge))
    }

    fn answer(&mut self, question: impl FnOnce(&mut Checker<'_>) -> Result<bool>) -> Result<()> {
        self.run.report.value = Some(self.judge(false, question)?.to_string());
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
        let Some(outcome) = self.run.evaluate(term)? else { return Ok(()) };
        if outcome.ending() == Ending::Blocked && !self.has(Feature::Types) {
            let reason = self.run.session.language.why_stuck(outcome.term(), &self.run.session.limits);
            self.run.report.warnings.extend(reason.map(|reason| Warning::new(reason, term.span())));
        }
        (self.run.report.value, self.run.report.ending) = (Some(self.print(outcome.term())?), Some(outcome.ending()));
        Ok(())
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
        let value = self
            .run
            .evaluates()
            .then(|| self.run.session.language.value_of(&package, &self.run.session.limits))
            .transpose()?;
        let (witness, contents) = match value.as_ref().map(Term::form) {
            Some(TermForm::Pack(witness, contents, _)) => (Some(witness.clone()), Some(contents.clone())),
            _ => (None, None),
        };
        // Printing the type could fail, and by then nothing may be bound.
        self.print(&body)?;
        let ty = body.instantiate(&self.context().declare(hidden, bound, kind, witness));
        (self.run.report.name, self.run.report.ty) =
            (Some(name.to_string()), Some(self.printer().width(None).show(&ty)));
        self.context().define(name, Some(ty), contents);
        Ok(())
    }

    fn exception(&mut self, written: &Type) -> Result<()> {
        let refuse = |message| Err(Error::new(ErrorClass::Type, message));
        let ty = self.judge(false, |cx| cx.annotation(written))?;
        if self.has(Feature::Inference) && ty.placeholders() > 0 {
            return refuse("the type of exceptions cannot have unknowns");
        }
        self.report_type(&ty)?;
        if !self.context().set_exception_type(ty) {
            return refuse("the type of exceptions is fixed by now, for a `raise` or a handler has used it");
        }
        Ok(())
    }
}
