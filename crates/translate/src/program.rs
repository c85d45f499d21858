//! Translates a file of commands.

use tapl_core::{
    Calculus, Error, Interpreter, Limit, Limits, Mode, Name, Options, Printer, Report, Result, Term, Type, TypeForm,
    Use, Watch,
};
use tapl_session::Session;
use tapl_syntax::internal::{Command, Reader};

use crate::coc::{Coc, Translated};
use crate::output::Output;
use crate::pass::Pass;
use crate::target::Target;
use crate::top_level::TopLevel;
use crate::universals::Opened;
use crate::{cps, erased, universals};

/// Translates a program one command at a time, for a caller that runs imports or wants every error.
///
/// As an [`Interpreter`], it checks each command and keeps its translation, whatever the [`Mode`].
/// A command that fails or cannot be translated binds nothing, and is left out.
///
/// ```
/// use tapl_core::{Interpreter, Options};
/// use tapl_translate::{Target, Translator};
///
/// let mut translator = Translator::new(tapl_recon::CALCULUS, Target::SystemF)?;
/// for command in ["id = lambda x. x;", "id 3;"] {
///     assert!(translator.run_all(command, &Options::new())[0].error.is_none());
/// }
/// assert_eq!(translator.finish()?, "// system: system-f\nid = lambda X. lambda x:X. x;\nid [Nat] 3;\n");
/// # Ok::<(), tapl_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Translator {
    session: Session,
    target: Target,
    top: TopLevel,
    /// In place of `top`, for the target that has a tree of its own.
    coc: Coc,
    /// The type variables come first, for a later command may solve an earlier one's unknown by one.
    declarations: Vec<Line>,
    lines: Vec<Line>,
    /// The text of each command, for a target in which a later one may change what a type becomes.
    texts: Vec<String>,
    /// Whether to use the book's symbols, and the width, as the last command was asked to.
    style: (bool, Option<usize>),
}

/// A command of the output: its start, and what follows. It is printed once no command can solve its unknowns.
#[derive(Debug)]
enum Line {
    Term(String, Output),
    Type(String, Type),
    Text(String),
}

/// What to do once the source's session has accepted a command.
enum Plan {
    Write(Vec<Line>),
    Declare(Type),
    /// The source's name, the output's name, and what it stands for.
    Abbreviate(Name, Type, Type),
    /// Writes the answer to a question.
    Answer,
    Coc(Translated),
}

impl Translator {
    /// A translator with no commands yet, and the default limits.
    ///
    /// # Errors
    /// If the translation does not start from this calculus.
    pub fn new(calculus: Calculus, target: Target) -> Result<Self> {
        target.admit(calculus)?;
        let (session, mut top) = (Session::new(calculus), TopLevel::new());
        if matches!(target, Target::Casts | Target::Cps) {
            calculus.notations().for_each(|notation| top.reserve(notation.name()));
        }
        Ok(Self {
            session,
            target,
            top,
            declarations: Vec::new(),
            lines: Vec::new(),
            texts: Vec::new(),
            coc: Coc::new(),
            style: (false, None),
        })
    }

    /// This translator with other limits, on each command.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.set_limits(limits);
        self
    }

    /// The text of the translated program, under a `// system:` comment.
    ///
    /// # Errors
    /// If a command's text is over the limit.
    pub fn finish(mut self) -> Result<String> {
        if !self.top.patient.is_empty() {
            self = self.again()?;
        }
        let system = match self.target {
            // The casts are shown in the source's own system, which may have extensions.
            Target::Casts => self.session.calculus().name().into(),
            Target::Cps => cps::system(self.session.calculus()),
            target => target.system().unwrap_or_default().into(),
        };
        let mut text = format!("// system: {system}\n");
        text.extend(self.coc.bases.iter().map(|base| format!("{base} : *;\n")));
        let limit = self.session.limits().get(Limit::PrintSize);
        for line in self.declarations.iter().chain(&self.lines) {
            let mut pass = Pass::new(&self.session, self.target, &mut self.top, true);
            let mut failure = None;
            let mut solved = |pass: &mut Pass<'_>, ty: &Type| match ty.form() {
                TypeForm::Unknown(_) => pass.ty(ty).map_err(|error| failure = Some(error)).ok(),
                _ => (ty.placeholders() == 0).then(|| ty.clone()),
            };
            let mut printer = Printer::new().limit(limit).unicode(self.style.0).width(self.style.1);
            let (start, rest) = match line {
                Line::Term(start, output) => {
                    (start, printer.print(&output.finish(pass.top).rewrite(|ty, _| solved(&mut pass, ty)))?)
                }
                Line::Type(start, ty) => (start, printer.print(&ty.rewrite(|ty, _| solved(&mut pass, ty)))?),
                Line::Text(start) => (start, String::new()),
            };
            failure.map_or(Ok(()), Err::<(), Error>)?;
            text.extend([start, &rest, ";\n"]);
        }
        Ok(text)
    }

    /// Translates the commands anew, now that it is known which functions are patient.
    fn again(self) -> Result<Self> {
        let mut anew = Self::new(self.session.calculus(), self.target)?.with_limits(self.session.limits().clone());
        anew.top.patient = self.top.patient;
        let failure = self.texts.iter().flat_map(|text| anew.run_all(text, &Options::new())).find_map(|it| it.error);
        failure.map_or(Ok(Self { style: self.style, ..anew }), Err)
    }

    fn plan(&mut self, command: Command) -> Result<Plan> {
        let context = self.session.context();
        if self.target == Target::Coc {
            let limits = self.session.limits();
            let printer = tapl_dependent::Printer::new().with_limits(limits).unicode(self.style.0).width(self.style.1);
            return Ok(self
                .coc
                .command(command, context, limits, &printer)?
                .map_or(Plan::Write(Vec::new()), Plan::Coc));
        }
        let (level, type_level) = (context.definitions().len(), context.declarations().len());
        // A definition that failed may have left this.
        self.top.erased.patient.remove(&level);
        let is_erased = self.target == Target::Erased;
        let mut pass = Pass::new(&self.session, self.target, &mut self.top, false);
        let line = match command {
            Command::Eval(term) => {
                Line::Term(String::new(), pass.check(&term).and_then(|typed| Output::of(&mut pass, &typed))?)
            }
            Command::Define(name, term) => {
                let typed = pass.check(&term)?;
                let term = Output::of(&mut pass, &typed)?;
                match self.target {
                    Target::Universals => universals::define(&mut pass, level, &typed)?,
                    Target::Erased => erased::define(&mut pass, level, &typed),
                    _ => {}
                }
                Line::Term(format!("{} = ", pass.top.name_term(level, &name)), term)
            }
            Command::Assume(name, _) if is_erased => Line::Text(format!("{}/", pass.top.name_term(level, &name))),
            Command::Assume(name, ty) => {
                let ty = pass.cx.annotation(ty.as_ref()).and_then(|ty| pass.ty(&ty))?;
                Line::Type(format!("{} : ", pass.top.name_term(level, &name)), ty)
            }
            Command::Open(hidden, name, package) => return open(&mut pass, (hidden, name), &package),
            Command::Abbreviate(name, ty) if !is_erased => {
                let ty = pass.cx.annotation(&ty).and_then(|ty| pass.ty(&ty))?;
                return Ok(Plan::Abbreviate(name.clone(), pass.top.name_type(&name), ty));
            }
            Command::Declare(name, _) if !is_erased => {
                let named = pass.top.name_type(&name);
                pass.top.variables.insert(type_level, named.clone());
                return Ok(Plan::Declare(named));
            }
            Command::Subtype(..) | Command::Equivalent(..) => return Ok(Plan::Answer),
            Command::Size(_) => return Err(self.target.refuse("`:size`, whose answer it would change")),
            // The rest give no number or boolean, and bind nothing that the output needs.
            _ => return Ok(Plan::Write(Vec::new())),
        };
        Ok(Plan::Write(vec![line]))
    }

    fn carry_out(&mut self, plan: Plan, report: &Report) {
        match plan {
            Plan::Write(lines) => self.lines.extend(lines),
            Plan::Declare(named) => self.declarations.push(Line::Text(named.to_string())),
            Plan::Abbreviate(name, named, ty) => {
                self.lines.push(Line::Type(format!("{named} = "), ty));
                self.top.abbreviations.extend(self.session.context().ty(&name).map(|node| (node.address(), named)));
            }
            Plan::Coc((text, abbreviation)) => {
                self.lines.push(Line::Text(text));
                abbreviation.into_iter().for_each(|names| self.coc.abbreviate(self.session.context(), names));
            }
            Plan::Answer => self.lines.extend(report.value.clone().map(Line::Text)),
        }
    }
}

/// `{X,x} = t`
fn open(pass: &mut Pass<'_>, names: (Name, Name), package: &Term) -> Result<Plan> {
    let (context, package) = (pass.cx.context(), pass.check(package)?);
    if !matches!(pass.cx.expose(&package.ty, Use::Package)?.form(), TypeForm::Exists(..)) {
        // The session says what is wrong with it.
        return Ok(Plan::Write(Vec::new()));
    }
    let name = |pass: &mut Pass<'_>| pass.top.name_term(context.definitions().len(), &names.1);
    if pass.target == Target::Erased {
        let contents = Output::of(pass, &package)?;
        return Ok(Plan::Write(vec![Line::Term(format!("{} = ", name(pass)), contents)]));
    }
    let opened = universals::open(pass, &names, &package)?;
    let (hidden, name) = (pass.top.name_type(&names.0), name(pass));
    pass.top.variables.insert(context.declarations().len(), hidden.clone());
    Ok(Plan::Write(match opened {
        Opened::Known(witness, contents) => {
            vec![Line::Type(format!("{hidden} = "), witness), Line::Term(format!("{name} = "), contents.into())]
        }
        Opened::Repacked(package) => vec![Line::Term(format!("{{{hidden},{name}}} = "), package.into())],
    }))
}

impl Interpreter for Translator {
    fn run_next(&mut self, source: &str, offset: &mut usize, options: &Options, watch: &mut Watch<'_>) -> Vec<Report> {
        let checking = options.clone().with_mode(Mode::Check);
        self.style = (options.unicode, options.width);
        let reader = Reader::new(self.session.calculus(), self.session.context(), self.session.limits());
        let Some(parsed) = reader.command(source, *offset) else { return Vec::new() };
        match parsed.command.and_then(|command| self.plan(command)) {
            Ok(plan) => {
                let reports = self.session.run_next(source, offset, &checking, watch);
                if let Some(report) = reports.first().filter(|report| report.error.is_none()) {
                    self.carry_out(plan, report);
                    let text = &source[parsed.span.range()];
                    self.texts.extend((self.target == Target::Cps && report.import.is_none()).then(|| text.into()));
                }
                reports
            }
            Err(error) => {
                let mut report = Report::default();
                (report.span, report.warnings, report.error) =
                    (parsed.span, parsed.warnings, Some(error.at(parsed.span)));
                *offset = parsed.span.end();
                vec![report]
            }
        }
    }

    fn names(&self) -> Vec<Name> {
        self.session.names()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.session.set_limits(limits);
    }
}
