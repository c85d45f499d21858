//! Reads what a checker prints, and compares it with our answer by meaning.

use tapl::language::Aspect;
use tapl::{Error, ErrorClass, Feature, Interpreter, Result, Syntax, System, TermForm, Tree};

use crate::case::{Case, limits, session};
use crate::{Fault, Problem};

/// What of an answer is compared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Compared {
    pub(crate) ty: bool,
    pub(crate) value: bool,
}

/// The last line of an output that starts at the margin, with the lines after it.
fn last_result(output: &str) -> &str {
    let output = output.trim_end();
    let mut starts = output.rmatch_indices('\n').map(|(at, _)| &output[at + 1..]);
    let goes_on = |c: char| c.is_whitespace() || matches!(c, '}' | ']' | ')');
    starts.find(|rest| !rest.starts_with(goes_on)).unwrap_or(output)
}

impl Compared {
    /// How an output differs from the problem's answer, if it does.
    ///
    /// # Errors
    /// If it cannot be read.
    pub(crate) fn difference(self, problem: &Problem, output: &str) -> Result<Option<Fault>> {
        if !self.ty && !self.value {
            return Ok(None);
        }
        let (ours, result) = ([problem.ty(), problem.value()].map(Option::unwrap_or_default), last_result(output));
        // A tree that is laid out is some tens of times as long as its text.
        if result.len() > 50_000 + 200 * (ours[0].len() + ours[1].len()) {
            return Err(Error::new(ErrorClass::Limit, format!("it has {} bytes, far more than ours", result.len())));
        }
        let compare = |value: &str, ty: &str| {
            let is_type = !self.ty || problem.case.same_type(problem.system, ours[0], ty.trim())?;
            let is_value = !self.value || problem.case.same_value(problem.system, ours[1], value.trim())?;
            Ok([(is_type, Fault::Type), (is_value, Fault::Value)].into_iter().find(|it| !it.0).map(|it| it.1))
        };
        // A colon may be a part of either, so each is tried until both sides read.
        let colons = result.match_indices(':').filter(|(at, _)| result[..*at].ends_with(char::is_whitespace));
        let mut readings = colons.take(100).map(|(at, _)| compare(&result[..at], &result[at + 1..]));
        match readings.find(Result::is_ok) {
            Some(reading) => reading,
            None if self.ty && self.value => Err(Error::new(ErrorClass::Syntax, "expected `VALUE : TYPE`")),
            None => compare(result, result),
        }
    }
}

/// Reads a tree if the text is JSON that starts as one does, and otherwise parses it.
fn read<T: Syntax>(system: System, text: &str, parse: impl Fn(&str) -> Result<T>) -> Result<T> {
    let has_key = text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    has_key.then(|| text.parse::<Tree>().ok()).flatten().map_or_else(|| parse(text), |tree| tree.read(system))
}

/// Anything is the same as an answer of ours that has no text to be read from, as a location has none.
fn same<T: Syntax + PartialEq>(
    (system, ours, theirs): (System, &str, &str),
    parse: impl Fn(&str) -> Result<T>,
    is_same: impl Fn(&T, &T) -> Result<bool>,
) -> Result<bool> {
    let Ok(ours) = parse(ours) else { return Ok(true) };
    let theirs = read(system, theirs, parse)?;
    Ok(ours == theirs || is_same(&ours, &theirs).unwrap_or(false))
}

impl Case {
    fn same_type(&self, system: System, ours: &str, theirs: &str) -> Result<bool> {
        let texts = (system, ours, theirs);
        match self {
            Self::Lambda(it) => {
                let session = session(it.calculus());
                // The book's checker writes an unknown as `?X0`.
                let unknown = if it.calculus().has(Feature::Inference) { "Unknown" } else { "?" };
                let parse = |text: &str| session.parse_type(&text.replace('?', unknown));
                same(texts, parse, |_, t| session.agrees(Aspect::Type, ours, &session.printer().print(t)?))
            }
            Self::Fj(_) => match theirs.trim_matches('"') {
                class if !class.is_empty() && class.chars().all(char::is_alphanumeric) => Ok(class == ours),
                _ => Err(Error::new(ErrorClass::Syntax, "expected the name of a class")),
            },
            Self::Dot(_) => {
                let session = tapl::dot::session().with_limits(limits());
                same(texts, |text| session.parse_type(text), |s, t| session.equivalent(s, t))
            }
            Self::Dependent(it) => {
                let session = it.session();
                same(texts, |text| session.parse(text), |s, t| session.equivalent(s, t))
            }
        }
    }

    fn same_value(&self, system: System, ours: &str, theirs: &str) -> Result<bool> {
        let texts = (system, ours, theirs);
        match self {
            Self::Lambda(_) if theirs.contains("<fun>") && ours.contains("lambda") => Ok(true),
            Self::Lambda(it) => {
                let session = session(it.calculus());
                same(
                    texts,
                    |text| session.parse(text),
                    |_, t| session.agrees(Aspect::Value, ours, &session.printer().print(t)?),
                )
            }
            Self::Fj(_) => same(texts, |text| tapl::fj::session().parse(text), |_, _| Ok(false)),
            // How much of the store an object or a function shows is up to the evaluator.
            Self::Dot(_) if !self.is_plain_value(ours) => Ok(true),
            Self::Dot(_) => same(texts, tapl::dot::parse, |_, _| Ok(false)),
            Self::Dependent(it) => {
                let session = it.session();
                same(texts, |text| session.parse(text), |_, _| Ok(false))
            }
        }
    }

    /// Whether a value is written in one way, up to layout and bound names: it is data, or a term without types.
    pub(crate) fn is_plain_value(&self, value: &str) -> bool {
        use TermForm::*;
        let Self::Lambda(it) = self else {
            // A numeral, or assumed terms that are applied to each other.
            let is_flat = |c: char| c.is_ascii_digit() || c.is_ascii_lowercase() || " ()".contains(c);
            return matches!(self, Self::Fj(_)) || value.chars().all(is_flat);
        };
        let is_untyped = !it.calculus().has(Feature::Types);
        let is_plain = |form: &TermForm| match form {
            Bool(_) | Nat(_) | Unit | String(_) | Float(_) | Nil(_) | Cons(..) | Inject(..) | Tag(..) => true,
            Record(fields) => fields.items().iter().all(|field| field.updatable.is_none()),
            Fold(_) | App(..) | Pack(..) => true,
            Declared(it) => !is_untyped && it.types.is_empty() && it.terms.len() == 1,
            _ => is_untyped,
        };
        let value = session(it.calculus()).parse(value);
        value.is_ok_and(|value| value.fold(|part, below| !below.contains(&false) && is_plain(part.form())))
    }
}

#[cfg(test)]
mod tests {
    use tapl_testkit::Program;

    use super::*;

    #[test]
    fn answers_are_compared_by_meaning() {
        let (same, ty, value) = (Some(None), Some(Some(Fault::Type)), Some(Some(Fault::Value)));
        let answers = [
            ("stlc", "{a=succ 1, b=true}", "{b=true, a=succ (succ 0)} : ({b : Bool, a : Nat})", same),
            ("stlc", "{a=1}", "{a=2} : {a:Nat}", value),
            ("stlc", "{a=1}", "{a=1} : {a:Bool}", ty),
            ("stlc", "{a=1}", "{a=1}", None),
            ("stlc", "1", &format!("1 {}: Nat", " ".repeat(60_000)), None),
            ("stlc", "λx:Unit. (x; x)", "λy : Unit. (λ_:Unit. y) y : Unit → Unit", same),
            ("stlc", "λx:Nat. x", "λx:Nat. 0 : Nat -> Nat", value),
            ("stlc", "λx:Nat. x", "<fun> : Nat -> Nat", same),
            ("stlc", "0", "<fun> : Nat", None),
            ("stlc", "ref 0", "cell 7 : Ref Nat", same),
            ("sub", "{a=0}", "{a=0} : Top", ty),
            ("recon", "λx. λy. {a=x, b=y}", "<fun> : ?X1 -> ?X0 -> {b:?X0, a:?X1}", same),
            ("recon", "λx. λy. x", "<fun> : A -> A -> A", ty),
            ("recon", "λx. x", "<fun> : A -> B", ty),
            ("fomega", "λX. λx:X. x", "<fun> : All Y. (λZ. Z -> Z) Y", same),
            ("equirec", "λx:Rec X. Nat -> X. 0", "<fun> : (Nat -> Rec Y. Nat -> Nat -> Y) -> Nat", same),
        ];
        for (name, program, output, expected) in answers {
            let system: System = name.parse().unwrap();
            let calculus = system.calculus().unwrap();
            let case = Case::Lambda(Program::new(calculus, session(calculus).parse(program).unwrap()));
            let problem = Problem::new(system, case, true).unwrap();
            assert_eq!(Compared { ty: true, value: true }.difference(&problem, output).ok(), expected, "{output}");
        }
    }
}
