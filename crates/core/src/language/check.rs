//! What a checker is given: a budget, and a place for its warnings and derivations.

use super::Style;
use crate::binding::with_stack;
use crate::derivation::Recorder;
use crate::{Budget, Derivation, Error, ErrorClass, Limit, Limits, Mode, Options, Report, Result, Warning};

/// One check of one command. A checker applies its rules through [`infer`](Self::infer), or
/// keeps a budget and derivations of its own and hands those to [`explain`](Self::explain).
#[derive(Debug)]
pub struct Check<'a> {
    style: Style,
    budget: Budget,
    recorder: Recorder<String>,
    /// The bytes of the derivations so far, which share the limit on printing.
    written: u64,
    report: &'a mut Report,
}

impl<'a> Check<'a> {
    /// Runs a check, and puts its warnings in the report, and its derivations if they are wanted.
    #[doc(hidden)]
    pub fn run<T>(
        options: &Options,
        limits: &Limits,
        report: &'a mut Report,
        judge: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let style = Style { unicode: options.unicode, width: None, limits: limits.clone() };
        let (budget, recorder) = (Budget::checking(limits), Recorder::new(options.mode == Mode::Derive));
        let mut check = Self { style, budget, recorder, written: 0, report };
        let result = judge(&mut check);
        if check.explains(&result) {
            check.report.derivations.extend(check.recorder.take());
        }
        result
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.style.limits
    }

    /// How to print a judgment or a message.
    pub fn style(&self) -> &Style {
        &self.style
    }

    /// Whether derivations are wanted.
    pub fn is_recording(&self) -> bool {
        self.recorder.is_on()
    }

    /// Adds a warning to the command's report.
    pub fn warn(&mut self, warning: Warning) {
        self.report.warnings.push(warning);
    }

    /// Applies one rule, at any depth and within the limits on checking. Those that `premises` applies are its premises.
    /// Only if derivations are wanted is `conclusion` called, with what the rule gave unless it failed.
    ///
    /// # Errors
    /// Those of the two functions, or if a limit is hit.
    pub fn infer<T>(
        &mut self,
        rule: &'static str,
        premises: impl FnOnce(&mut Self) -> Result<T>,
        conclusion: impl FnOnce(Option<&T>, &Style) -> Result<String>,
    ) -> Result<T> {
        self.budget.enter()?;
        self.recorder.open();
        self.recorder.name(rule);
        let result = with_stack(|| premises(self));
        self.budget.leave();
        if self.explains(&result) {
            let text = self.count(conclusion(result.as_ref().ok(), &self.style)?)?;
            self.recorder.close(result.is_ok(), || text);
        }
        result.map_err(|error| error.in_rule(rule))
    }

    /// Adds derivations to the command's report, if they are wanted and the check that gave `result` did not give up.
    ///
    /// # Errors
    /// Those of `print`, or if together they are over the limit on printing.
    pub fn explain<T, J>(
        &mut self,
        result: &Result<T>,
        derivations: &[Derivation<J>],
        mut print: impl FnMut(&J) -> Result<String>,
    ) -> Result<()> {
        if self.explains(result) {
            let texts = derivations.iter().map(|it| it.try_map(|judgment| self.count(print(judgment)?)));
            let texts = texts.collect::<Result<Vec<_>>>()?;
            self.report.derivations.extend(texts);
        }
        Ok(())
    }

    /// Whether a check with this result is to be explained.
    #[doc(hidden)]
    pub fn explains<T>(&self, result: &Result<T>) -> bool {
        self.is_recording() && !result.as_ref().is_err_and(|error| error.class() == ErrorClass::Limit)
    }

    /// Counts a part of an explanation against the limit on printing.
    #[doc(hidden)]
    pub fn count(&mut self, text: String) -> Result<String> {
        self.written += text.len() as u64;
        self.limits().allow(Limit::PrintSize, self.written).map(|()| text)
    }

    #[doc(hidden)]
    pub fn report(&mut self) -> &mut Report {
        self.report
    }
}

/// The last derivation of a check. That of one that failed is the attempt, unless the checker gave up.
#[doc(hidden)]
pub fn last_derivation<T, J>(result: Result<T>, mut derivations: Vec<Derivation<J>>) -> Result<Derivation<J>> {
    match (result, derivations.pop()) {
        (Err(error), found) if found.is_none() || error.class() == ErrorClass::Limit => Err(error),
        (_, found) => found.ok_or_else(|| Error::new(ErrorClass::Unsupported, "the checker recorded no derivation")),
    }
}
