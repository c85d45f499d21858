//! Erasure (TAPL 23.7). What the untyped calculus lacks is encoded by functions and records.

use tapl_core::{Arm, Name, Pattern, PatternForm, Result, Side, Term, TermForm, Type, TypeForm};

use crate::pass::{Pass, Typed};

pub(crate) fn term(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    Eraser { pass, variables: Vec::new(), depth: 0 }.term(typed)
}

/// The output has binders of its own, so variables are renumbered on the way, where shifting would be quadratic.
struct Eraser<'p, 'a> {
    pass: &'p mut Pass<'a>,
    /// The source's variables in scope, outermost first.
    variables: Vec<Variable>,
    /// The binders of the output that are in scope.
    depth: usize,
}

struct Variable {
    /// The level of its binder in the output.
    level: usize,
    /// Whether it has become `x x`, as the variable of a `fix` does.
    applies_itself: bool,
}

impl Eraser<'_, '_> {
    fn term(&mut self, typed: &Typed) -> Result<Term> {
        self.pass.cx.charge(1)?;
        tapl_core::binding::with_stack(|| self.form(typed, &typed.parts()))
    }

    fn form(&mut self, typed: &Typed, parts: &[Typed]) -> Result<Term> {
        use TermForm::*;
        let nothing = || Term::tuple([]);
        Ok(match (typed.term.form(), parts) {
            (Var(index), _) => self.variable(*index).ok_or_else(|| self.pass.refuse(&typed.term))?,
            (Global(..) | Bool(_) | Nat(_) | String(_) | Float(_), _) => self.pass.keep(&typed.term, Vec::new())?,
            (Succ(_) | Pred(_) | IsZero(_) | App(..) | TimesFloat(..), _) => {
                Typed::refill(&typed.term, parts.iter().map(|part| self.term(part)).collect::<Result<_>>()?)?
            }
            (If(..), [t1, t2, t3]) => Term::if_then_else(self.term(t1)?, self.term(t2)?, self.term(t3)?),
            (Abs(x, ..), [body]) => Term::abs(x.0.clone(), None, self.binding(false, body)?),
            (Let(pattern, ..), [t1, t2]) => self.let_in(pattern, t1, t2)?,
            (Record(fields), _) => {
                let terms = parts.iter().map(|part| self.term(part)).collect::<Result<Vec<_>>>()?;
                Term::record(fields.labels().cloned().zip(terms))
            }
            (Proj(_, selector), [t]) => Term::proj(self.term(t)?, selector.label().clone()),
            (Unit, _) => nothing(),
            (Seq(..), [t1, t2]) => Term::let_in("_", self.term(t1)?, self.skipping(t2)?),
            // A term that takes no step.
            (Inert(_), _) => Term::proj(nothing(), "inert"),

            // A tagged value takes the record of a `case`'s arms, and calls its own.
            (Inject(side, ..), [t]) => tagged(if *side == Side::Left { "inl" } else { "inr" }.into(), self.term(t)?),
            (Tag(label, ..), [t]) => tagged(label.clone(), self.term(t)?),
            (SumCase(_, left, right, _), [t, bodies @ ..]) => {
                self.case(t, [("inl".into(), left), ("inr".into(), right)], bodies)?
            }
            (Case(_, arms, _), [t, bodies @ ..]) => self.case(t, arms.labels().cloned().zip(arms.items()), bodies)?,
            (Fix(_, exposed), [t]) => {
                self.fix(t, exposed.0.as_ref().unwrap_or(&t.ty)).map_err(|error| error.at(typed.term.span()))?
            }

            // A list is a record with a field for each operation.
            (Nil(_), _) => Term::record([("isnil", Term::bool(true))]),
            (Cons(..), [t1, t2]) => {
                Term::record([("isnil", Term::bool(false)), ("head", self.term(t1)?), ("tail", self.term(t2)?)])
            }
            (IsNil(..), [t]) => Term::proj(self.term(t)?, "isnil"),
            (Head(..), [t]) => Term::proj(self.term(t)?, "head"),
            (Tail(..), [t]) => Term::proj(self.term(t)?, "tail"),

            // erase(λX. t) = λ_. erase(t), so that it is still a value, and erase(t [T]) = erase(t) {}
            (TAbs(..), [body]) => Term::abs("_", None, self.skipping(body)?),
            (TApp(..), [t]) => Term::app(self.term(t)?, nothing()),
            (Ascribe(..) | Pack(..) | Unroll(_), [t]) => self.term(t)?,
            (Unpack(unpacking), [t1, t2]) => {
                Term::let_in(unpacking.names.0.1.clone(), self.term(t1)?, self.binding(false, t2)?)
            }
            (Fold(_) | Unfold(_), _) => Term::abs("x", None, Term::var(0)),
            _ => return Err(self.pass.refuse(&typed.term)),
        })
    }

    fn variable(&self, index: usize) -> Option<Term> {
        let variable = self.variables.iter().rev().nth(index)?;
        let x = Term::var(self.depth - 1 - variable.level);
        Some(if variable.applies_itself { Term::app(x.clone(), x) } else { x })
    }

    /// Erases a body under a binder that the source has too.
    fn binding(&mut self, applies_itself: bool, body: &Typed) -> Result<Term> {
        self.variables.push(Variable { level: self.depth, applies_itself });
        self.skipping(body).inspect(|_| _ = self.variables.pop())
    }

    /// Erases a body under one more binder of the output.
    fn skipping(&mut self, body: &Typed) -> Result<Term> {
        self.depth += 1;
        self.term(body).inspect(|_| self.depth -= 1)
    }

    /// `let {l=p, ...} = t in u` is `let r = t in let p = r.l in ... u`.
    fn let_in(&mut self, pattern: &Pattern, bound: &Typed, body: &Typed) -> Result<Term> {
        let (bound, outside) = (self.term(bound)?, (self.variables.len(), self.depth));
        // Each pattern but the first waits with the level of its record, and its label.
        let (mut pending, mut lets) = (vec![(pattern, None)], Vec::new());
        while let Some((pattern, place)) = pending.pop() {
            let field = |(level, label): (usize, &Name)| Term::proj(Term::var(self.depth - 1 - level), label.clone());
            let value = place.map_or_else(|| bound.clone(), field);
            match pattern.form() {
                PatternForm::Var(x) => {
                    self.variables.push(Variable { level: self.depth, applies_itself: false });
                    lets.push((x.0.clone(), value));
                }
                PatternForm::Record(fields, _) => {
                    pending.extend(fields.iter().rev().map(|(at, part)| (part, Some((self.depth, at.label())))));
                    lets.push(("r".into(), value));
                }
                _ => return Err(self.pass.target.refuse("this pattern")),
            }
            self.depth += 1;
        }
        let body = self.term(body)?;
        self.variables.truncate(outside.0);
        self.depth = outside.1;
        Ok(lets.into_iter().rev().fold(body, |body, (name, value)| Term::let_in(name, value, body)))
    }

    /// `case t of <l=x> ==> u | ...` is `t {l = λx. u, ...}`.
    fn case<'t>(
        &mut self,
        subject: &Typed,
        arms: impl IntoIterator<Item = (Name, &'t Arm)>,
        bodies: &[Typed],
    ) -> Result<Term> {
        let (subject, mut functions) = (self.term(subject)?, Vec::new());
        for ((label, arm), body) in arms.into_iter().zip(bodies) {
            functions.push((label, Term::abs(arm.name.0.clone(), None, self.binding(false, body)?)));
        }
        Ok(Term::app(subject, Term::record(functions)))
    }

    /// At a function type, `fix` is the combinator `λf. (λx. f (λy. x x y)) (λx. f (λy. x x y))` (TAPL 5.2).
    /// At any type, `fix (λx. t)` is `(λx. x x) (λx. [x ↦ x x]t)`.
    fn fix(&mut self, function: &Typed, ty: &Type) -> Result<Term> {
        let twice = Term::app(Term::var(0), Term::var(0));
        if let TypeForm::Arrow(parameter, _) = self.pass.cx.reduce(ty)?.form()
            && let Some(delayed) = self.pass.delay(&twice, parameter)?
        {
            let half = Term::abs("x", None, Term::app(Term::var(1), delayed));
            return Ok(Term::app(Term::abs("f", None, Term::app(half.clone(), half)), self.term(function)?));
        }
        match (function.term.form(), &function.parts()[..]) {
            (TermForm::Abs(x, ..), [body]) => {
                Ok(Term::app(Term::abs("x", None, twice), Term::abs(x.0.clone(), None, self.binding(true, body)?)))
            }
            _ => Err(self.pass.target.refuse("`fix` at this type, unless its operand is written as a `lambda`")),
        }
    }
}

/// `<l=t>` is `let v = t in λarms. arms.l v`.
fn tagged(label: Name, contents: Term) -> Term {
    Term::let_in("v", contents, Term::abs("arms", None, Term::app(Term::proj(Term::var(0), label), Term::var(1))))
}
