//! What the rules stand on: the context, the premises with their conversions, and the derivation.

mod messages;
mod typing;

use rustc_hash::FxHashMap;
use tapl_core::binding::with_stack;
use tapl_core::internal::{Budget, Recorder};
use tapl_core::{Error, ErrorClass, Limits, Name, Result};

use crate::context::{Context, Global};
use crate::pts::{BEYOND, Needs, needs};
use crate::value::{EMPTY, Env, Graph, Reading, Shape, Value};
use crate::{Binder, Claim, Judgment, Local, Pts, Sort, Term, TermForm};

/// A term's type, and the type of that. Only a sort at the top, such as `□`, has none.
#[derive(Clone, Copy)]
struct Typing {
    ty: Value,
    sort: Option<Sort>,
}

/// What gives a type that is convertible with the one found, in the form that a rule needs.
type Convert<'f, 'a> = dyn FnMut(&mut Checker<'a>, Value) -> Result<Value> + 'f;

pub(crate) struct Checker<'a> {
    pts: Pts,
    graph: Graph<'a>,
    budget: Budget,
    pub(crate) recorder: Recorder<Judgment>,
    pub(crate) needs: Needs,
    unicode: bool,
    /// Whether the error is that of a hole, which no rule is to blame for.
    met_hole: bool,
    /// `Γ`, outermost first, with what each `let` binds.
    locals: Vec<(Name, Typing, Option<Term>)>,
    env: Env,
    /// For each variable that has no value, by its level, its place in `locals`.
    places: Vec<usize>,
    /// The closed terms that have been checked, by address.
    checked: FxHashMap<usize, Typing>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(pts: Pts, context: &'a Context, limits: &'a Limits, records: bool, unicode: bool) -> Self {
        let (graph, budget, recorder) = (Graph::new(context, limits), Budget::checking(limits), Recorder::new(records));
        let (needs, locals, places, checked) = Default::default();
        Self { pts, graph, budget, recorder, needs, unicode, met_hole: false, locals, env: EMPTY, places, checked }
    }

    pub(crate) fn type_of(&mut self, term: &Term) -> Result<Term> {
        self.definition("_".into(), term).map(|global| global.ty)
    }

    /// `x = t`
    pub(crate) fn definition(&mut self, name: Name, term: &Term) -> Result<Global> {
        let Typing { ty, sort } = self.infer(term, None)?;
        Ok(Global { name, ty: self.graph.tidy(ty, 0)?, sort, value: Some(term.clone()), needs: self.needs })
    }

    /// `x : A`
    pub(crate) fn assumption(&mut self, name: Name, ty: &Term) -> Result<Global> {
        Ok(Global { name, ty: ty.clone(), sort: Some(self.sort(ty)?), value: None, needs: self.needs })
    }

    /// Whether two terms have one type, and are convertible.
    pub(crate) fn equivalent(&mut self, s: &Term, t: &Term) -> Result<bool> {
        let (a, b) = (self.infer(s, None)?.ty, self.infer(t, None)?.ty);
        let (s, t) = (self.eval(s)?, self.eval(t)?);
        let mut equal = |s, t| {
            let holds = self.graph.compare(s, t, 0)?.is_none();
            self.equation(s, t, holds).map(|()| holds)
        };
        Ok((a == b || equal(a, b)?) && equal(s, t)?)
    }

    fn infer(&mut self, term: &Term, goal: Option<Value>) -> Result<Typing> {
        if let Some(typing) = self.checked.get(&term.address()).filter(|_| !self.recorder.is_on()) {
            return Ok(*typing);
        }
        self.budget.enter().map_err(|error| error.at(term.span()))?;
        self.recorder.open();
        let result = with_stack(|| self.rule(term, goal.filter(|_| term.placeholders() > 0)));
        self.budget.leave();
        self.conclude(typing::name(term), term, result.as_ref().ok().map(|typing| typing.ty), result.is_ok())?;
        let typing = result
            .map_err(|error| if self.met_hole { error } else { error.in_rule(typing::name(term)) }.at(term.span()))?;
        if term.is_closed() {
            self.graph.keep(term);
            self.checked.insert(term.address(), typing);
        }
        Ok(typing)
    }

    /// T-Conv: a premise about `term`, whose type `convert` may replace by a convertible one.
    fn premise(&mut self, term: &Term, goal: Option<Value>, convert: &mut Convert<'_, 'a>) -> Result<Typing> {
        self.recorder.open();
        let found = self.infer(term, goal).inspect_err(|_| self.recorder.dissolve())?;
        let result = convert(self, found.ty);
        let wanted = result.as_ref().ok().copied().or(goal);
        match wanted.filter(|_| self.recorder.is_on()) {
            Some(wanted) if result.is_err() || self.term(wanted)? != self.term(found.ty)? => {
                self.equation(found.ty, wanted, result.is_ok())?;
                self.conclude("T-Conv", term, Some(wanted), result.is_ok())?;
            }
            _ => self.recorder.dissolve(),
        }
        Ok(Typing { ty: result.map_err(|error| error.at(term.span()))?, ..found })
    }

    /// `Γ ⊢ t : A`, for a given `A`.
    fn check(&mut self, term: &Term, expected: Value) -> Result<Typing> {
        self.premise(term, Some(expected), &mut |cx, found| match cx.graph.compare(found, expected, cx.depth())? {
            None => Ok(expected),
            Some(difference) => Err(cx.mismatch(expected, found, difference)?),
        })
    }

    /// `Γ ⊢ A : s`, for some sort.
    fn sort(&mut self, term: &Term) -> Result<Sort> {
        let mut sort = Sort::STAR;
        self.premise(term, None, &mut |cx, found| {
            let value = cx.graph.force(found)?;
            let Shape::Sort(written) = cx.graph.shape(value) else { return Err(cx.misused("a type", found)?) };
            sort = written;
            Ok(value)
        })?;
        Ok(sort)
    }

    /// `Γ ⊢ A : s`, and then the typing of what has the type `A`.
    fn annotation(&mut self, ty: &Term) -> Result<(Sort, Typing)> {
        let sort = self.sort(ty)?;
        Ok((sort, Typing { ty: self.eval(ty)?, sort: Some(sort) }))
    }

    /// `Γ ⊢ t : Πx:A. B`, or the same with `Σ`, for some `A` and `B`.
    fn binder(&mut self, term: &Term, binder: Binder) -> Result<Typing> {
        let what = if binder == Binder::Pi { "a function" } else { "a pair" };
        self.premise(term, None, &mut |cx, found| {
            cx.expose(found, binder)?.map_or_else(|| Err(cx.misused(what, found)?), Ok)
        })
    }

    fn expose(&mut self, ty: Value, binder: Binder) -> Result<Option<Value>> {
        let value = self.graph.force(ty)?;
        Ok(self.graph.binder(value).filter(|(found, _)| *found == binder).map(|_| value))
    }

    /// The `Σ` that the annotation of a pair stands for.
    fn sigma(&mut self, written: &Term, ty: Value) -> Result<Value> {
        let Some(sigma) = self.expose(ty, Binder::Sigma)? else { return Err(self.no_sigma(ty)?.at(written.span())) };
        if sigma == ty { Ok(sigma) } else { self.equation(ty, sigma, true).map(|()| sigma) }
    }

    /// The goal of the body of a function, from that of the function.
    fn goal_under(&mut self, goal: Option<Value>, variable: Value) -> Result<Option<Value>> {
        let pi = goal.map(|goal| self.expose(goal, Binder::Pi)).transpose()?.flatten();
        pi.map(|pi| self.graph.open(pi, variable)).transpose()
    }

    fn axiom(&mut self, sort: Sort) -> Result<Sort> {
        let above = self.pts.axiom(sort).ok_or_else(|| messages::error(format!("`{sort}` has no type")))?;
        self.needs |= if (sort, above) == (Sort::STAR, Sort::BOX) { 0 } else { BEYOND };
        Ok(above)
    }

    fn product(&mut self, domain: Sort, body: Sort) -> Result<Sort> {
        let sort = self.pts.rule(domain, body).ok_or_else(|| messages::no_rule(self.pts, domain, body))?;
        self.needs |= needs((domain, body, sort));
        Ok(sort)
    }

    fn body_sort(&self, domain: Option<Sort>, product: Option<Sort>) -> Result<Sort> {
        let unknown = || format!("the rules of {} do not tell the sort of this application", self.pts);
        let sort = domain.zip(product).and_then(|(domain, product)| self.pts.body(domain, product));
        sort.ok_or_else(|| Error::new(ErrorClass::Unsupported, unknown()))
    }

    /// The typing of what has this sort for its type.
    fn of_sort(&mut self, sort: Sort) -> Typing {
        Typing { ty: self.graph.make(Shape::Sort(sort)), sort: self.pts.axiom(sort) }
    }

    fn local(&self, index: usize) -> Result<Typing> {
        let unbound = || Error::new(ErrorClass::Scope, format!("nothing binds the variable of index {index}"));
        self.locals.iter().rev().nth(index).map(|(_, typing, _)| *typing).ok_or_else(unbound)
    }

    fn global(&mut self, level: usize, name: &Name) -> Result<Typing> {
        let global = self.graph.context.get(level).ok_or_else(|| crate::parse::not_in_scope(name))?;
        self.needs |= global.needs;
        Ok(Typing { ty: self.graph.eval(&global.ty, EMPTY)?, sort: global.sort })
    }

    fn eval(&mut self, term: &Term) -> Result<Value> {
        self.graph.eval(term, self.env)
    }

    fn depth(&self) -> u32 {
        self.places.len() as u32
    }

    /// Runs `body` under `Γ, x:A`, and gives it the variable.
    fn assuming<T>(&mut self, x: &Name, a: Typing, body: impl FnOnce(&mut Self, Value) -> T) -> T {
        let variable = self.graph.make(Shape::Var(self.depth()));
        self.places.push(self.locals.len());
        let result = self.under((x.clone(), a, None), variable, |cx| body(cx, variable));
        self.places.pop();
        result
    }

    fn under<T>(&mut self, local: (Name, Typing, Option<Term>), value: Value, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.env;
        self.env = self.graph.extend(outer, value);
        self.locals.push(local);
        let result = body(self);
        self.locals.pop();
        self.env = outer;
        result
    }

    /// A value as a term in `Γ`.
    fn term(&mut self, value: Value) -> Result<Term> {
        let term = self.graph.quote(value, self.depth(), Reading::AsBuilt)?;
        Ok(self.among_locals(&term, self.depth() as usize, self.locals.len()))
    }

    /// Moves a term from under `depth` variables to under `length` locals, which count those of `let` too.
    fn among_locals(&self, term: &Term, depth: usize, length: usize) -> Term {
        term.substitute_with(|index| {
            let level = depth.checked_sub(index + 1)?;
            let place = self.places.get(level).map_or(level + self.locals.len() - self.places.len(), |place| *place);
            Some(Term::new(TermForm::Var(length.checked_sub(place + 1)?)))
        })
    }

    /// `Γ`, with each type read by `read`.
    fn context(&mut self, read: impl Fn(&mut Graph<'a>, Value, u32) -> Result<Term>) -> Result<Vec<Local>> {
        let locals = self.locals.clone();
        let local = |(place, (name, typing, value)): (usize, (Name, Typing, _))| {
            let depth = self.places.partition_point(|variable| *variable < place);
            let ty = self.budget.charge(1).and_then(|()| read(&mut self.graph, typing.ty, depth as u32))?;
            Ok(Local { name, ty: self.among_locals(&ty, depth, place), value })
        };
        locals.into_iter().enumerate().map(local).collect()
    }

    /// Ends the open inference with `t : A`.
    fn conclude(&mut self, rule: &'static str, term: &Term, ty: Option<Value>, holds: bool) -> Result<()> {
        let ty = ty.filter(|_| self.recorder.is_on()).map(|ty| self.term(ty)).transpose()?;
        self.record(rule, holds, Claim::Typing(term.clone(), ty))
    }

    fn equation(&mut self, s: Value, t: Value, holds: bool) -> Result<()> {
        self.recorder.open();
        let sides = self.recorder.is_on().then(|| self.term(s).and_then(|s| Ok(Claim::Equal(s, self.term(t)?))));
        sides.map_or(Ok(()), |claim| self.record("Q-Eval", holds, claim?))
    }

    fn record(&mut self, rule: &'static str, holds: bool, claim: Claim) -> Result<()> {
        if self.recorder.is_on() {
            let locals = self.context(|graph, ty, depth| graph.quote(ty, depth, Reading::AsBuilt))?;
            self.recorder.name(rule);
            self.recorder.close(holds, || Judgment { locals, claim });
        }
        Ok(())
    }
}
