//! Grades answers to an exercise in the simply typed λ-calculus, and explains what is wrong with each.

use std::fmt::Write;

use tapl_stlc::{Error, ErrorClass, Limit, Limits, Result, Session, Term, Type};

/// "Write a function of this type that gives these results."
struct Exercise {
    session: Session,
    goal: Type,
    cases: Vec<(Term, Term)>,
}

impl Exercise {
    fn new(goal: &str, cases: &[(&str, &str)]) -> Result<Self> {
        let session = tapl_stlc::session().with_limits(Limits::new().with(Limit::Fuel, 10_000));
        let cases = cases.iter().map(|(input, result)| Ok((session.parse(input)?, session.parse(result)?)));
        Ok(Self { goal: session.parse_type(goal)?, cases: cases.collect::<Result<_>>()?, session })
    }

    fn grade(&self, answer: &str) -> String {
        self.judge(answer).unwrap_or_else(|error| explain(answer, &error))
    }

    fn judge(&self, answer: &str) -> Result<String> {
        let term = self.session.parse(answer)?;
        let checked = self.session.check_against(&term, &self.goal)?;
        for (input, wanted) in &self.cases {
            let found = self.session.check(&Term::app(checked.term().clone(), input.clone()))?.eval()?;
            if found.value() != Some(wanted) {
                return Ok(format!("on {input} it gives {found}, not {wanted}"));
            }
        }
        Ok("correct".into())
    }
}

/// Words an error from its parts.
fn explain(answer: &str, error: &Error) -> String {
    if error.class() == ErrorClass::Limit {
        return "it does not finish in time".into();
    }
    let mut text = String::new();
    if let Some(span) = error.span()
        && let Some((line, column)) = span.position(answer)
    {
        _ = write!(text, "{line}:{column}: `{}` ", &answer[span.range()]);
    }
    match (error.found(), error.expected()) {
        (Some(found), Some(expected)) => {
            _ = write!(text, "has type {found}, but {} needs {expected}", error.rule().unwrap_or("the exercise"));
        }
        _ => _ = write!(text, "is a {} error: {}", error.class(), error.help().unwrap_or(error.message())),
    }
    text
}

fn main() -> Result<()> {
    let add_two = Exercise::new("Nat -> Nat", &[("0", "2"), ("5", "7")])?;
    for (answer, verdict) in [
        ("λn:Nat. succ (succ n)", "correct"),
        ("λn:Nat. 2", "on 5 it gives 2, not 7"),
        ("λn:Nat.\n  if n then 2 else 7", "2:6: `n` has type Nat, but T-If needs Bool"),
        ("λn:Nat. true", "1:1: `λn:Nat. true` has type Nat -> Bool, but the exercise needs Nat -> Nat"),
        ("λnumber:Nat. succ numbr", "1:19: `numbr` is a scope error: did you mean `number`?"),
        ("fix (λf:Nat -> Nat. λn:Nat. f n)", "it does not finish in time"),
    ] {
        let found = add_two.grade(answer);
        println!("{answer}\n    {found}");
        assert_eq!(found, verdict);
    }
    Ok(())
}
