//! Erasure (TAPL 23.7). What the untyped calculus lacks is encoded by functions and records.

use tapl_core::{Arm, Feature, Name, Pattern, PatternForm, Result, Side, Term, TermForm, Type, TypeForm, Use};

use crate::pass::{Pass, Typed};

/// How functions take their arguments. See [`Erased`](crate::fixed_points::Erased).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arguments {
    Values,
    /// A value is passed as `λ_. v`, so that `fix` can pass a term that is none.
    Thunks,
}

pub(crate) fn term(pass: &mut Pass<'_>, typed: &Typed, arguments: Arguments) -> Result<Term> {
    Eraser { pass, arguments, variables: Vec::new(), depth: 0 }.term(typed)
}

/// Notes the definition of this level, for a `fix` that names it.
pub(crate) fn define(pass: &mut Pass<'_>, level: usize, typed: &Typed) {
    if matches!(typed.term.form(), TermForm::Abs(.., body) if waits(body)) {
        pass.top.erased.patient.insert(level);
    }
}

/// Whether the body of a function is a value, however its variable is replaced.
fn waits(body: &Term) -> bool {
    use TermForm::*;
    let mut pending = vec![body];
    while let Some(term) = pending.pop() {
        match term.form() {
            Abs(..) | TAbs(..) | Var(1..) | Global(..) => {}
            Record(fields) => pending.extend(fields.items().iter().map(|field| &field.term)),
            Ascribe(t, _) | Inject(_, t, _) | Tag(_, t, _) | Pack(_, t, _) => pending.push(t),
            _ if term.is_settled() => {}
            _ => return false,
        }
    }
    true
}

/// The output has binders of its own, so variables are renumbered on the way, where shifting would be quadratic.
struct Eraser<'p, 'a> {
    pass: &'p mut Pass<'a>,
    arguments: Arguments,
    /// The source's variables in scope, outermost first.
    variables: Vec<Variable>,
    /// The binders of the output that are in scope.
    depth: usize,
}

struct Variable {
    /// The level of its binder in the output.
    level: usize,
    usage: Usage,
    is_used: bool,
}

/// What a use of a variable becomes.
#[derive(Clone, Copy)]
enum Usage {
    /// `x`
    Plain,
    /// `x {}`
    Forced,
    /// `x x`, for the variable of a `fix`.
    SelfApplied,
}

impl Usage {
    fn of(self, x: Term) -> Term {
        match self {
            Self::Plain => x,
            Self::Forced => Term::app(x, Term::tuple([])),
            Self::SelfApplied => Term::app(x.clone(), x),
        }
    }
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
            (Succ(_) | Pred(_) | IsZero(_) | TimesFloat(..), _) => {
                Typed::refill(&typed.term, parts.iter().map(|part| self.term(part)).collect::<Result<_>>()?)?
            }
            (If(..), [t1, t2, t3]) => Term::if_then_else(self.term(t1)?, self.term(t2)?, self.term(t3)?),
            (Abs(x, ..), [body]) => self.function(&x.0, typed, body)?,
            (App(..), [t1, t2]) => self.application(t1, t2)?,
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
            (Fix(_, exposed), [t]) => self.fix(t, exposed.0.as_ref().unwrap_or(&t.ty))?,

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
                Term::let_in(unpacking.names.0.1.clone(), self.term(t1)?, self.binding(Usage::Plain, t2)?)
            }
            (Fold(_) | Unfold(_), _) => {
                self.pass.top.erased.has_hasty_function = true;
                self.identity()
            }
            _ => return Err(self.pass.refuse(&typed.term)),
        })
    }

    fn variable(&mut self, index: usize) -> Option<Term> {
        let variable = self.variables.iter_mut().rev().nth(index)?;
        variable.is_used = true;
        Some(variable.usage.of(Term::var(self.depth - 1 - variable.level)))
    }

    fn parameter(&self) -> Usage {
        if self.arguments == Arguments::Thunks { Usage::Forced } else { Usage::Plain }
    }

    fn identity(&self) -> Term {
        Term::abs("x", None, self.parameter().of(Term::var(0)))
    }

    fn function(&mut self, x: &Name, whole: &Typed, body: &Typed) -> Result<Term> {
        self.variables.push(Variable { level: self.depth, usage: self.parameter(), is_used: false });
        let erased = self.skipping(body)?;
        if self.variables.pop().is_some_and(|variable| variable.is_used) && !waits(&body.term) {
            // A `fix` whose operand takes or gives such data has no combinator anyway.
            let mut is_hasty = true;
            for (side, _) in whole.ty.children::<TypeForm>() {
                use TypeForm::*;
                let side = self.pass.cx.reduce(&side)?;
                is_hasty &= !matches!(side.form(), Nat | Bool | Unit | String | Float | List(_) | Sum(..) | Variant(_));
            }
            self.pass.top.erased.has_hasty_function |= is_hasty;
        }
        Ok(Term::abs(x.clone(), None, erased))
    }

    fn application(&mut self, t1: &Typed, t2: &Typed) -> Result<Term> {
        let is_folding = matches!(t1.term.form(), TermForm::Fold(_) | TermForm::Unfold(_));
        let (function, argument) = (if is_folding { self.identity() } else { self.term(t1)? }, self.term(t2)?);
        let suspend = || Term::abs("v", None, Term::abs("_", None, Term::var(1)));
        Ok(Term::app(
            function,
            if self.arguments == Arguments::Thunks { Term::app(suspend(), argument) } else { argument },
        ))
    }

    /// Erases a body under a binder that the source has too.
    fn binding(&mut self, usage: Usage, body: &Typed) -> Result<Term> {
        self.variables.push(Variable { level: self.depth, usage, is_used: false });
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
                    self.variables.push(Variable { level: self.depth, usage: Usage::Plain, is_used: false });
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
            functions.push((label, Term::abs(arm.name.0.clone(), None, self.binding(Usage::Plain, body)?)));
        }
        Ok(Term::app(subject, Term::record(functions)))
    }

    /// At a function type, `fix` is the combinator `λf. (λx. f (λy. x x y)) (λx. f (λy. x x y))` (TAPL 5.2), unless
    /// the operand is hasty. At any type, `fix (λx. t)` is `(λx. x x) (λx. [x ↦ x x]t)`.
    fn fix(&mut self, function: &Typed, ty: &Type) -> Result<Term> {
        let twice = Usage::SelfApplied.of(Term::var(0));
        let thunk = Term::abs("_", None, Usage::SelfApplied.of(Term::var(1)));
        let (mut delayed, mut is_data) = (None, true);
        if let TypeForm::Arrow(parameter, result) = self.pass.cx.reduce(ty)?.form() {
            delayed = if self.arguments == Arguments::Thunks {
                Some(thunk.clone())
            } else {
                self.pass.delay(&twice, parameter)?
            };
            let result = self.pass.cx.reduce(result)?;
            let result =
                if self.pass.cx.has(Feature::Inference) { result } else { self.pass.cx.reveal(&result, Use::Fix)? };
            is_data = !matches!(result.form(), TypeForm::Arrow(..) | TypeForm::All(..) | TypeForm::Record(_));
        }
        let known = &mut self.pass.top.erased;
        match (function.term.form(), &function.parts()[..]) {
            (TermForm::Abs(x, ..), [body]) if delayed.is_none() || !waits(&body.term) => {
                let unrolled = Term::abs(x.0.clone(), None, self.binding(Usage::SelfApplied, body)?);
                return Ok(Term::app(Term::abs("x", None, twice), unrolled));
            }
            (TermForm::Abs(..), _) => {}
            (TermForm::Global(level, _), _) if delayed.is_some() && known.patient.contains(level) => {}
            _ if delayed.is_none() || is_data => known.lacks_combinator = true,
            _ => known.has_unknown_operand = true,
        }
        let half = Term::abs("x", None, Term::app(Term::var(1), delayed.unwrap_or(thunk)));
        Ok(Term::app(Term::abs("f", None, Term::app(half.clone(), half)), self.term(function)?))
    }
}

/// `<l=t>` is `let v = t in λarms. arms.l v`.
fn tagged(label: Name, contents: Term) -> Term {
    Term::let_in("v", contents, Term::abs("arms", None, Term::app(Term::proj(Term::var(0), label), Term::var(1))))
}
