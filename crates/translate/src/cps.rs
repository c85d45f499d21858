//! From `stlc+control` to `stlc`, in continuation-passing style, with the answer type `Unit`.
//!
//! A term is *serious* if its evaluation may call a function or jump. Any other keeps its shape. A serious one becomes a
//! row of frames, each with a hole for the rest, so there are no administrative redexes.

use std::collections::HashSet;

use tapl_core::binding::{Sort, with_stack};
use tapl_core::{Calculus, Claim, Hint, Pattern, Result, Term, TermForm, Type, TypeForm};

use crate::pass::{Pass, Typed};
use crate::types::{awaiting, computation};

/// The extensions that the output may keep, each with the names of its forms.
const KEPT: [(&str, &[&str]); 2] = [("arithmetic", &["+", "-", "*", "==", "<", "<="]), ("match", &["match"])];

/// The system that runs the output.
pub(crate) fn system(source: Calculus) -> String {
    let kept = KEPT.iter().filter(|(_, names)| source.notations().any(|notation| names.contains(&notation.name())));
    kept.fold("stlc".into(), |system, (extension, _)| format!("{system}+{extension}"))
}

/// `let result = ref nil in (⟦t⟧ (λv. result := cons v nil); head (!result))`, if the command is serious.
pub(crate) fn command(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    for (_, step) in typed.derivation.walk() {
        if let Claim::Typing(term, Some(ty)) = step.judgment().claim()
            && matches!(term.form(), TermForm::Fix(function, _) if !matches!(function.form(), TermForm::Abs(..)))
        {
            pass.top.patient.insert(Type::arrow(ty.clone(), ty.clone()));
        }
    }
    let mut cps = Cps { pass, serious: HashSet::new(), scope: Vec::new(), depth: 0, frames: Vec::new() };
    if !cps.mark(typed, false)? {
        return cps.direct(typed);
    }
    let ty = cps.pass.ty(&typed.ty)?;
    let nil = || Term::from(TermForm::Nil(Some(ty.clone())));
    let deliver = TermForm::Assign(Term::var(1), TermForm::Cons(Some(ty.clone()), Term::var(0), nil()).into());
    cps.depth = 2;
    let run = Term::let_in("k", Term::abs("v", ty.clone(), deliver.into()), cps.block(typed, 1)?);
    let fetch = TermForm::Head(Some(ty.clone()), TermForm::Deref(Term::var(0)).into());
    Ok(Term::let_in("result", TermForm::Ref(nil(), Hint(None)).into(), TermForm::Seq(run, fetch.into()).into()))
}

struct Cps<'p, 'a> {
    pass: &'p mut Pass<'a>,
    /// The addresses of the serious terms, which the derivation keeps alive.
    serious: HashSet<usize>,
    /// For each variable of the source, its level in the output, and whether it stands for a computation.
    scope: Vec<(usize, bool)>,
    /// How many variables of the output are in scope.
    depth: usize,
    frames: Vec<Box<dyn FnOnce(Term) -> Term>>,
}

/// Whether a term is a function, or a record of such. Its fixed point is then reached with no call and no effect.
fn is_functions(term: &Term) -> bool {
    match term.form() {
        TermForm::Record(fields) => fields.items().iter().all(|field| with_stack(|| is_functions(&field.term))),
        form => matches!(form, TermForm::Abs(..)),
    }
}

/// The subterms from left to right, each with the number of variables that it lies under.
fn parts(typed: &Typed) -> Vec<(Typed, usize)> {
    let mut parts = typed.parts();
    // T-Throw looks at the continuation first.
    if let Some(("throw", _)) = typed.term.as_declared() {
        parts.reverse();
    }
    parts.into_iter().zip(typed.term.children::<TermForm>()).map(|(part, it)| (part, it.1.of(Sort::Term))).collect()
}

fn is_atom(term: &Term) -> bool {
    matches!(
        term.form(),
        TermForm::Var(_) | TermForm::Global(..) | TermForm::Bool(_) | TermForm::Nat(_) | TermForm::Unit
    )
}

impl Cps<'_, '_> {
    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.pass.cx.charge(1)?;
        with_stack(|| level(self))
    }

    /// Finds the serious terms, and says if this is one. `is_fixed` says that it is the operand of a `fix`.
    fn mark(&mut self, typed: &Typed, is_fixed: bool) -> Result<bool> {
        let form = typed.term.form();
        let waits = match form {
            TermForm::Abs(_, _, body) if is_fixed => !is_functions(body),
            form => matches!(form, TermForm::Abs(..)) && self.pass.top.patient.contains(&typed.ty),
        };
        let mut is_serious = false;
        for (part, count) in parts(typed) {
            let is_fixed = matches!(form, TermForm::Fix(..));
            is_serious |= self.under(count, waits, |this| this.nested(|this| this.mark(&part, is_fixed)))?;
        }
        is_serious = match form {
            TermForm::Var(index) => self.scope[self.scope.len() - 1 - index].1,
            TermForm::Abs(..) => false,
            TermForm::App(..) => true,
            TermForm::Fix(t, _) => !matches!(t.form(), TermForm::Abs(_, _, body) if is_functions(body)),
            _ => is_serious || matches!(typed.term.as_declared(), Some(("letcc" | "throw", _))),
        };
        self.serious.extend(is_serious.then(|| typed.term.address()));
        Ok(is_serious)
    }

    fn is_serious(&self, typed: &Typed) -> bool {
        self.serious.contains(&typed.term.address())
    }

    /// Whether an arm of a conditional or a case is serious, so that the arms need a continuation to share.
    fn has_serious_arm(&self, typed: &Typed) -> bool {
        let is_match = matches!(typed.term.as_declared(), Some(("match", _)));
        (is_match || matches!(typed.term.form(), TermForm::If(..) | TermForm::SumCase(..) | TermForm::Case(..)))
            && typed.parts()[1..].iter().any(|arm| self.is_serious(arm))
    }

    fn variable(&self, level: usize) -> Term {
        Term::var(self.depth - 1 - level)
    }

    /// Works under binders that the source and the output both have.
    fn under<T>(&mut self, count: usize, waits: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, depth) = (self.scope.len(), self.depth);
        self.scope.extend((depth..depth + count).map(|level| (level, waits)));
        self.depth += count;
        let result = work(self);
        self.scope.truncate(variables);
        self.depth = depth;
        result
    }

    /// Adds a frame whose hole lies under so many binders.
    fn push(&mut self, binders: usize, frame: impl FnOnce(Term) -> Term + 'static) {
        self.frames.push(Box::new(frame));
        self.depth += binders;
    }

    /// Evaluates a term of the output here, and gives what stands for its value from now on.
    fn name(&mut self, term: Term) -> Term {
        if is_atom(&term) {
            return term;
        }
        self.push(1, |rest| Term::let_in("v", term, rest));
        Term::var(0)
    }

    /// The same form, with these subterms.
    fn keep(&mut self, term: &Term, parts: Vec<Term>) -> Result<Term> {
        match term.as_declared() {
            Some((name, _)) if KEPT.iter().any(|(_, names)| names.contains(&name)) => Typed::refill(term, parts),
            _ => self.pass.keep(term, parts),
        }
    }

    /// A term that is not serious.
    fn direct(&mut self, typed: &Typed) -> Result<Term> {
        self.nested(|this| match (typed.term.form(), typed.ty.as_declared()) {
            (TermForm::Var(index), _) => Ok(this.variable(this.scope[this.scope.len() - 1 - index].0)),
            (TermForm::Abs(..), _) => this.function(typed, this.pass.top.patient.contains(&typed.ty)),
            (TermForm::Fix(..), _) => {
                let function = &typed.parts()[0];
                let body = this.under(1, false, |this| this.direct(&function.parts()[0]))?;
                Ok(Term::fix(this.keep(&function.term, vec![body])?))
            }
            // One that is written out belongs to no command, so it delivers no result.
            (TermForm::Declared(it), Some((_, [ty]))) if it.notation.name() == "cont" => {
                Ok(Term::abs("_", this.pass.ty(ty)?, Term::unit()))
            }
            _ => this.operands(typed).and_then(|operands| this.keep(&typed.term, operands)),
        })
    }

    /// `⟦λx:S. t⟧ = λx:⟦S⟧. λk:⟦T⟧ → Unit. ⟦t⟧ k`
    fn function(&mut self, typed: &Typed, waits: bool) -> Result<Term> {
        let (TermForm::Abs(x, ..), TypeForm::Arrow(from, to)) = (typed.term.form(), typed.ty.form()) else {
            return Err(self.pass.refuse(&typed.term));
        };
        let (from, to) = (self.pass.ty(from)?, self.pass.ty(to)?);
        let body = self.under(1, waits, |this| this.with_continuation(&typed.parts()[0]))?;
        let from = if waits { computation(from) } else { from };
        Ok(Term::abs(x.0.clone(), from, Term::abs("k", awaiting(to), body)))
    }

    /// `⟦t⟧ k`, under a new variable `k`.
    fn with_continuation(&mut self, typed: &Typed) -> Result<Term> {
        self.depth += 1;
        let code = self.block(typed, self.depth - 1)?;
        self.depth -= 1;
        Ok(code)
    }

    /// `⟦t⟧ k`, with all its frames round it.
    fn block(&mut self, typed: &Typed, k: usize) -> Result<Term> {
        let (frames, depth) = (self.frames.len(), self.depth);
        let last = self.pass_on(typed, Some(k))?;
        self.depth = depth;
        Ok(self.frames.drain(frames..).rev().fold(last, |rest, frame| frame(rest)))
    }

    /// Adds the frames of the subterms, and gives what is left of each, to be evaluated at once and in order.
    fn operands(&mut self, typed: &Typed) -> Result<Vec<Term>> {
        let parts = parts(typed);
        let last_serious = parts.iter().rposition(|(part, _)| self.is_serious(part));
        let mut operands = Vec::new();
        for (position, (part, count)) in parts.iter().enumerate() {
            let operand = match Some(position) <= last_serious {
                true => self.pass_on(part, None)?,
                false => self.under(*count, false, |this| this.direct(part))?,
            };
            operands.push((if Some(position) < last_serious { self.name(operand) } else { operand }, self.depth));
        }
        Ok(operands.into_iter().map(|(operand, depth)| operand.shift(Sort::Term, self.depth - depth)).collect())
    }

    /// Adds the frames of a term. Gives the call that passes its value to the continuation of level `k`,
    /// or with no `k`, what is left to evaluate for that value.
    fn pass_on(&mut self, typed: &Typed, k: Option<usize>) -> Result<Term> {
        self.nested(|this| {
            let value = match (typed.term.form(), typed.term.as_declared()) {
                _ if !this.is_serious(typed) => this.direct(typed)?,
                (TermForm::Let(pattern, ..), _) => return this.sequence(typed, Some(pattern.clone()), k),
                (TermForm::Seq(..), _) => return this.sequence(typed, None, k),
                (TermForm::Ascribe(..), _) => return this.pass_on(&typed.parts()[0], k),
                (TermForm::Var(index), _) if !this.scope[this.scope.len() - 1 - index].1 => this.direct(typed)?,
                (TermForm::Var(_) | TermForm::App(..) | TermForm::Fix(..), _) => return this.call(typed, k),
                (_, Some(("letcc" | "throw", _))) => return this.jump(typed, k),
                _ if this.has_serious_arm(typed) => return this.jump(typed, k),
                _ => this.operands(typed).and_then(|operands| this.keep(&typed.term, operands))?,
            };
            Ok(if let Some(k) = k { Term::app(this.variable(k), value) } else { value })
        })
    }

    /// `let p = s in t`, or with no pattern `(s; t)`
    fn sequence(&mut self, typed: &Typed, pattern: Option<Pattern>, k: Option<usize>) -> Result<Term> {
        let parts = parts(typed);
        let (first, (second, count), variables) = (self.pass_on(&parts[0].0, None)?, &parts[1], self.scope.len());
        self.scope.extend((self.depth..self.depth + count).map(|level| (level, false)));
        self.push(*count, |rest| match pattern {
            Some(pattern) => TermForm::Let(pattern, first, rest).into(),
            None => TermForm::Seq(first, rest).into(),
        });
        let last = self.pass_on(second, k);
        self.scope.truncate(variables);
        last
    }

    /// A term that becomes a computation, which is applied to the continuation.
    fn call(&mut self, typed: &Typed, k: Option<usize>) -> Result<Term> {
        let (ty, parts) = (self.pass.ty(&typed.ty)?, typed.parts());
        let computation = match (typed.term.form(), parts.first().map(|first| first.term.form())) {
            (TermForm::Fix(..), Some(TermForm::Abs(..))) => Term::fix(self.function(&parts[0], true)?),
            // ⟦fix t⟧ = fix (λx. λk. f x k), where f is the value of t
            (TermForm::Fix(..), _) => {
                let f = self.pass_on(&parts[0], None).map(|f| self.name(f).shift(Sort::Term, 2))?;
                let body = Term::abs("k", awaiting(ty.clone()), Term::app(Term::app(f, Term::var(1)), Term::var(0)));
                Term::fix(Term::abs("x", computation(ty.clone()), body))
            }
            (TermForm::App(..), _) => {
                let [f, mut argument] = self.pair(typed)?;
                if self.pass.top.patient.contains(&parts[0].ty) {
                    let returns = Term::abs("k", awaiting(ty.clone()), Term::app(Term::var(0), Term::var(1)));
                    argument = Term::let_in("v", argument, returns);
                }
                Term::app(f, argument)
            }
            _ => self.direct(typed)?,
        };
        let Some(k) = k else {
            self.push(1, |rest| Term::app(computation, Term::abs("v", ty, rest)));
            return Ok(Term::var(0));
        };
        Ok(Term::app(computation, self.variable(k)))
    }

    fn pair(&mut self, typed: &Typed) -> Result<[Term; 2]> {
        self.operands(typed)?.try_into().map_err(|_| self.pass.refuse(&typed.term))
    }

    /// A term that uses its continuation more than once, or not at all. That is first given a name, if it has none.
    fn jump(&mut self, typed: &Typed, k: Option<usize>) -> Result<Term> {
        let Some(k) = k else {
            let (code, ty) = (self.with_continuation(typed)?, self.pass.ty(&typed.ty)?);
            self.push(1, |rest| Term::let_in("k", Term::abs("v", ty, rest), code));
            return Ok(Term::var(0));
        };
        let parts = parts(typed);
        match typed.term.as_declared() {
            // ⟦letcc x in t⟧ k = ⟦[x ↦ k]t⟧ k
            Some(("letcc", _)) => {
                self.scope.push((k, false));
                self.pass_on(&parts[0].0, Some(k)).inspect(|_| _ = self.scope.pop())
            }
            // ⟦throw t to c⟧ k = c t, with t evaluated first
            Some(("throw", _)) => self.pair(typed).map(|[t, c]| match is_atom(&t) || is_atom(&c) {
                true => Term::app(c, t),
                false => Term::let_in("v", t, Term::app(c.shift(Sort::Term, 1), Term::var(0))),
            }),
            _ => {
                let mut operands = vec![self.pass_on(&parts[0].0, None)?];
                for (arm, count) in &parts[1..] {
                    operands.push(self.under(*count, false, |this| this.block(arm, k))?);
                }
                self.keep(&typed.term, operands)
            }
        }
    }
}
