//! The typing rules of a pure type system (*Advanced Topics*, chapter 2), with pairs, `let` and ascription.

use tapl_core::{Hint, Result, Side};

use super::{Checker, Typing};
use crate::value::{Shape, Value};
use crate::{Binder, Sort, Term, TermForm};

/// The rule that concludes a term.
pub(super) fn name(term: &Term) -> &'static str {
    match term.form() {
        TermForm::Sort(_) => "T-Sort",
        TermForm::Var(_) | TermForm::Global(..) => "T-Var",
        TermForm::Bind(Binder::Pi, ..) => "T-Pi",
        TermForm::Bind(Binder::Lambda, ..) => "T-Abs",
        TermForm::App(..) => "T-App",
        TermForm::Bind(Binder::Sigma, ..) => "T-Sigma",
        TermForm::Pair(..) => "T-Pair",
        TermForm::Proj(Side::Left, _) => "T-Proj1",
        TermForm::Proj(Side::Right, _) => "T-Proj2",
        TermForm::Let(..) => "T-Let",
        TermForm::Ascribe(..) => "T-Ascribe",
        TermForm::Hole => "",
    }
}

impl Checker<'_> {
    /// `Γ ⊢ t : A`. The `goal` is only for a hole to show. T-Conv is in the premises: `check`, `sort` and `binder`.
    pub(super) fn rule(&mut self, term: &Term, goal: Option<Value>) -> Result<Typing> {
        match term.form() {
            TermForm::Sort(sort) => self.axiom(*sort).map(|above| self.of_sort(above)),
            TermForm::Var(index) => self.local(*index),
            TermForm::Global(level, Hint(name)) => self.global(*level, name),
            TermForm::Bind(Binder::Pi, Hint(x), a, b) => {
                let (s1, a) = self.annotation(a)?;
                let s2 = self.assuming(x, a, |cx, _| cx.sort(b))?;
                self.product(s1, s2).map(|s3| self.of_sort(s3))
            }
            TermForm::Bind(Binder::Lambda, Hint(x), a, t) => {
                let (s1, a) = self.annotation(a)?;
                let b = self.assuming(x, a, |cx, x| cx.goal_under(goal, x).and_then(|goal| cx.infer(t, goal)))?;
                let s2 = b.sort.ok_or_else(|| self.too_high(t, b.ty))?;
                let pi = Shape::Product(self.graph.keep(term), self.depth(), a.ty, b.ty);
                Ok(Typing { ty: self.graph.make(pi), sort: Some(self.product(s1, s2)?) })
            }
            TermForm::App(f, a) => {
                let pi = self.binder(f, Binder::Pi)?;
                let domain = self.graph.domain(pi.ty)?;
                let s1 = self.check(a, domain)?.sort;
                let a = self.eval(a)?;
                Ok(Typing { ty: self.graph.open(pi.ty, a)?, sort: Some(self.body_sort(s1, pi.sort)?) })
            }
            TermForm::Bind(Binder::Sigma, Hint(x), a, b) => {
                let star = self.graph.make(Shape::Sort(Sort::STAR));
                let ty = self.check(a, star).and_then(|_| self.eval(a))?;
                self.assuming(x, Typing { ty, sort: Some(Sort::STAR) }, |cx, _| cx.check(b, star))
            }
            TermForm::Pair(s, t, written) => {
                let (_, typing) = self.annotation(written)?;
                let sigma = self.sigma(written, typing.ty)?;
                let s = self.graph.domain(sigma).and_then(|a| self.check(s, a)).and_then(|_| self.eval(s))?;
                self.graph.open(sigma, s).and_then(|b| self.check(t, b)).map(|_| typing)
            }
            TermForm::Proj(Side::Left, p) => {
                let sigma = self.binder(p, Binder::Sigma)?;
                Ok(Typing { ty: self.graph.domain(sigma.ty)?, ..sigma })
            }
            TermForm::Proj(Side::Right, p) => {
                let sigma = self.binder(p, Binder::Sigma)?;
                let first = self.eval(p).map(|p| self.graph.make(Shape::Proj(Side::Left, p)))?;
                Ok(Typing { ty: self.graph.open(sigma.ty, first)?, ..sigma })
            }
            TermForm::Let(Hint(x), s, t) => {
                let (typing, value) = (self.infer(s, None)?, self.eval(s)?);
                self.under((x.clone(), typing, Some(s.clone())), value, |cx| cx.infer(t, goal))
            }
            TermForm::Ascribe(t, a) => self.annotation(a).and_then(|(_, a)| self.check(t, a.ty)),
            TermForm::Hole => Err(self.hole(goal)?),
        }
    }
}
