//! The λ-calculi as one language of the shared session.

use std::ops::Range;

use tapl_core::internal::{Edit, features, findings, outcome, raised_by};
use tapl_core::language::{self, Aspect, Check, Language, Page, Run, Style};
use tapl_core::{
    Calculus, Checker, Claim, Context, Derivation, Direction, Ending, Error, ErrorClass, Feature, Kind, Limits, Name,
    Outcome, Printer, Result, Step, Stepper, Term, TermForm, Type, TypeForm,
};
use tapl_machine::internal as machine;
use tapl_syntax::internal::Reader;

pub(crate) type Inner = language::Session<Lambda>;

/// A calculus with its definitions and its store.
#[derive(Clone, Debug)]
pub(crate) struct Lambda {
    pub(crate) calculus: Calculus,
    pub(crate) context: Context,
}

impl Language for Lambda {
    type Form = TermForm;
    type Type = Type;
    type State = ();

    fn run_next(run: &mut Run<'_, Self>, source: &str, offset: usize) {
        if let Some(parsed) = run.session.language.reader(&run.session.limits).command(source, offset) {
            run.command(parsed.span, |run| crate::commands::carry_out(run, parsed));
        }
    }

    fn type_of(&mut self, term: &mut Term, check: &mut Check<'_>) -> Result<Type> {
        let (checked, ty) = self.judge(check, true, |cx| type_of(cx, term))?;
        *term = checked;
        Ok(ty)
    }

    fn step(&mut self, term: &Term, (): &mut (), limits: &Limits) -> Result<Option<Step>> {
        self.stepper(limits).step(term)
    }

    fn finish(&mut self, term: &Term, (): (), limits: &Limits) -> Result<Outcome> {
        self.stepper(limits).run(term).map(|term| self.outcome(term, limits))
    }

    fn eval(&mut self, term: &Term, limits: &Limits) -> Result<Outcome> {
        machine::eval(self.calculus, &mut self.context, term, limits).map(|term| self.outcome(term, limits))
    }

    fn agrees(&self, aspect: Aspect, ours: &str, theirs: &str, limits: &Limits) -> Result<bool> {
        self.same_answer(aspect, ours, theirs, limits)
    }

    fn names(&self) -> Vec<Name> {
        let terms = self.context.definitions().iter().map(|definition| &definition.name);
        terms.chain(self.context.type_names()).cloned().collect()
    }

    fn print(&self, term: &Term, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(term)?)
    }

    fn print_type(&self, ty: &Type, page: &mut Page<'_>) -> Result<()> {
        page.text(self.printer().styled(page.style()).print(ty)?)
    }

    fn print_redex(&self, step: &Step, style: &Style) -> Result<(String, Range<usize>)> {
        self.printer().styled(style).print_redex(step)
    }

    fn print_store(&self, (): &(), style: &Style) -> Result<Vec<(String, String)>> {
        let print = |term: &Term| self.printer().styled(style).print(term);
        let cells = self.context.store().values().enumerate();
        cells.map(|(location, value)| Ok((print(&TermForm::Loc(location).into())?, print(value)?))).collect()
    }
}

impl Lambda {
    pub(crate) fn reader<'a>(&'a self, limits: &'a Limits) -> Reader<'a> {
        Reader::new(self.calculus, &self.context, limits)
    }

    pub(crate) fn printer(&self) -> Printer<'_> {
        Printer::new().in_context(&self.context)
    }

    pub(crate) fn checker(&self, limits: &Limits) -> Checker<'_> {
        Checker::new(self.calculus, &self.context, limits)
    }

    pub(crate) fn stepper(&mut self, limits: &Limits) -> Stepper<'_> {
        Stepper::new(self.calculus, &mut self.context, limits)
    }

    fn outcome(&mut self, term: Term, limits: &Limits) -> Outcome {
        let ending = self.stepper(limits).ending(&term);
        outcome(term, ending, self.context.store().clone())
    }

    /// Runs a check, with its derivations if they are wanted. With `learn`, later commands keep to its findings.
    pub(crate) fn judge<T>(
        &mut self,
        check: &mut Check<'_>,
        learn: bool,
        judge: impl FnOnce(&mut Checker<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut cx = self.checker(check.limits());
        if check.is_recording() {
            cx = cx.recording();
        }
        let result = judge(&mut cx);
        cx.take_warnings().into_iter().for_each(|warning| check.warn(warning));
        if check.explains(&result) {
            let (derivations, mut printer) = (cx.take_derivations(), self.printer().styled(check.style()));
            check.explain(&result, &derivations, |judgment| printer.print(judgment))?;
            if cx.has(Feature::Inference) {
                explain_inference(&mut cx, &derivations, printer, check)?;
            }
        }
        if learn && result.is_ok() {
            let findings = findings(cx);
            self.context.learn(findings);
        }
        result
    }

    /// Defines a checked term.
    pub(crate) fn bind(&mut self, name: Name, term: &Term, scheme: Type, limits: &Limits) -> Result<Term> {
        let value = if self.calculus.strategy().is_lazy() { term.clone() } else { self.value_of(term, limits)? };
        Ok(self.context.define(name, self.calculus.has(Feature::Types).then_some(scheme), Some(value)))
    }

    /// What a definition stands for.
    pub(crate) fn value_of(&mut self, term: &Term, limits: &Limits) -> Result<Term> {
        let outcome = self.eval(term, limits).map_err(raised_by(term))?;
        if outcome.ending() == Ending::Exception {
            let message =
                format!("the definition ends in the exception `{}`", self.printer().limit(200).show(outcome.term()));
            return Err(Error::new(ErrorClass::Runtime, message).at(term.span()));
        }
        Ok(outcome.term().clone())
    }

    pub(crate) fn convertible(&self, s: &Term, t: &Term, limits: &Limits) -> Result<bool> {
        if self.calculus.has(Feature::Types) {
            features(self.calculus).need(Feature::FreeVariables)?;
        }
        [s, t].into_iter().try_for_each(|term| type_of(&mut self.checker(limits), term).map(drop))?;
        machine::convertible(self.calculus, &mut self.context.clone(), s, t, limits)
    }
}

/// Reports the constraints of some derivations, and their solution.
fn explain_inference(
    cx: &mut Checker<'_>,
    derivations: &[Derivation],
    mut printer: Printer<'_>,
    check: &mut Check<'_>,
) -> Result<()> {
    let mut equation = |check: &mut Check<'_>, s: &Type, t: &Type| {
        Ok::<_, Error>((check.count(printer.print(s)?)?, check.count(printer.print(t)?)?))
    };
    // An equation that lies under another is a step of unification, and no constraint of a typing rule.
    let mut unifying_at = None;
    for (depth, step) in derivations.iter().flat_map(Derivation::walk) {
        unifying_at = unifying_at.filter(|outer| *outer < depth);
        if let (Claim::Equal(s, t), None) = (step.judgment().claim(), unifying_at) {
            let constraint = equation(check, s, t)?;
            check.report().constraints.push(constraint);
            unifying_at = Some(depth);
        }
    }
    for (unknown, solution) in cx.solutions() {
        let solved = equation(check, &TypeForm::Unknown(unknown).into(), &solution)?;
        check.report().solution.push(solved);
    }
    Ok(())
}

/// The checked term and its type.
pub(crate) fn type_of(cx: &mut Checker<'_>, term: &Term) -> Result<(Term, Type)> {
    let mut term = term.clone();
    let ty = cx.type_of(&mut term)?;
    Ok((term, cx.resolve(&ty)))
}

/// The checked term, its type, and the type to keep for it as a definition.
pub(crate) fn scheme_of(cx: &mut Checker<'_>, term: &Term) -> Result<(Term, Type, Type)> {
    let (term, ty) = type_of(cx, term)?;
    cx.generalize(&term, &ty).map(|scheme| (term, ty, scheme))
}

/// What a written type of any kind stands for, and its kind.
pub(crate) fn meaning(cx: &mut Checker<'_>, ty: &Type) -> Result<(Type, Kind)> {
    let kind = cx.kind_of(ty)?;
    Ok((if cx.has(Feature::Inference) { cx.annotation(ty)? } else { ty.clone() }, kind))
}

/// What two written types of one kind stand for.
pub(crate) fn comparable(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Result<(Type, Type)> {
    cx.quietly(|cx| {
        let (s, kind) = meaning(cx, s)?;
        cx.has_kind(t, &kind)?;
        Ok((s, meaning(cx, t)?.0))
    })
}

pub(crate) fn combine(cx: &mut Checker<'_>, direction: Direction, s: &Type, t: &Type) -> Result<Type> {
    comparable(cx, s, t).and_then(|(s, t)| cx.combine(direction, &s, &t))
}
