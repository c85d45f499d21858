//! The checker: its variables, its budget and its record of the derivation.
//!
//! It opens each binder with a fresh [`Loc`](crate::TermForm::Loc), so a type is never shifted, and what
//! has been proved stays true for the whole check. A term that is not in administrative normal form is
//! checked as if a `let` named each operand; such a variable lasts to the end of the enclosing binder.

mod avoidance;
mod expected;
mod index;
mod lookup;
mod messages;
mod objects;
mod subtyping;
mod typing;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tapl_core::binding::{Form, Node, Sort, with_stack};
use tapl_core::internal::{Budget, Recorder};
use tapl_core::{Error, ErrorClass, Limits, Name, Result};

pub(crate) use self::index::Indexes;
use self::index::{Index, Key};
use self::lookup::{Found, Query};
use self::messages::Blame;
use crate::context::Context;
use crate::term::{is_open, loc, reaches};
use crate::{Claim, Derivation, Judgment, Local, Term, TermForm, Type, TypeForm, term, ty};

/// A claim, with the [`origins`](ty::origins) of its subtype, on which the answer depends too.
type Goal = (Claim, Option<usize>);

pub(crate) struct Checker<'a> {
    context: &'a Context,
    budget: Budget,
    unicode: bool,
    recorder: Recorder<(Option<usize>, Claim)>,
    /// Every variable so far, by location.
    variables: Vec<Local>,
    /// The locations of the open binders, outermost first.
    binders: Vec<usize>,
    /// The subterms that variables stand for.
    operands: FxHashMap<usize, Term>,
    /// The objects whose types are being inferred.
    growing: FxHashMap<Term, objects::Growing>,
    /// The written types that have been found well formed: their addresses, and the scopes of the open ones.
    well_formed: FxHashSet<(usize, Option<usize>)>,
    /// The variables whose types are still as written, each with the number of binders that its type lies under.
    unopened: FxHashMap<Term, usize>,
    indexes: FxHashMap<(usize, bool), Arc<Index>>,
    /// An entry is `None` while it is being worked out.
    found: FxHashMap<(Query, Key), Option<Found>>,
    proved: FxHashSet<Goal>,
    refuted: FxHashMap<Goal, Blame>,
    attempting: FxHashSet<Goal>,
    /// How often a search has met itself. One that fails after that may succeed from elsewhere.
    cycles: u64,
    blame: Option<Blame>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(context: &'a Context, limits: &Limits, recording: bool, unicode: bool) -> Self {
        Self {
            context,
            budget: Budget::checking(limits),
            unicode,
            recorder: Recorder::new(recording),
            variables: Vec::new(),
            binders: Vec::new(),
            operands: FxHashMap::default(),
            growing: FxHashMap::default(),
            well_formed: FxHashSet::default(),
            unopened: FxHashMap::default(),
            indexes: FxHashMap::default(),
            found: FxHashMap::default(),
            proved: FxHashSet::default(),
            refuted: FxHashMap::default(),
            attempting: FxHashSet::default(),
            cycles: 0,
            blame: None,
        }
    }

    /// The type of a closed term.
    pub(crate) fn program(&mut self, term: &Term) -> Result<Type> {
        closed(term)?;
        self.enclosed(term)
    }

    /// Checks that a closed type is well formed.
    pub(crate) fn closed_type(&mut self, ty: &Type) -> Result<()> {
        closed(ty).and_then(|()| self.well_formed(ty))
    }

    /// `S <: T`, for closed types that are not known to be well formed.
    pub(crate) fn compare(&mut self, s: &Type, t: &Type) -> Result<bool> {
        self.closed_type(s)?;
        self.closed_type(t)?;
        self.subtype(s, t)
    }

    /// The derivations that have been recorded.
    pub(crate) fn derivations(mut self) -> Result<Vec<Derivation>> {
        let variables: Arc<[Local]> = self.variables.into();
        let judgment = |(scope, claim): &(Option<usize>, Claim)| {
            Ok(Judgment { variables: Arc::clone(&variables), scope: *scope, claim: claim.clone() })
        };
        self.recorder.take().iter().map(|derivation| derivation.try_map(judgment)).collect()
    }

    /// One level of a recursion, within the budget and the stack.
    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.budget.enter()?;
        let result = with_stack(|| level(self));
        self.budget.leave();
        result
    }

    /// Names the rule of the inference that is open.
    fn by(&mut self, rule: &'static str) {
        self.recorder.name(rule);
    }

    /// Ends the inference that is open.
    fn conclude(&mut self, holds: bool, claim: impl FnOnce(&Self) -> Claim) {
        if self.recorder.is_on() {
            let conclusion = (self.binders.last().copied(), claim(self));
            self.recorder.close(holds, || conclusion);
        }
    }

    /// A new variable, which no de Bruijn index refers to.
    fn fresh(&mut self, name: &Name, ty: Type) -> Term {
        let variable = loc(self.variables.len());
        let outer = self.binders.last().copied();
        self.variables.push(Local { name: name.clone(), ty, variable: variable.clone(), outer });
        variable
    }

    /// Runs `body` under a binder. It gets the variable.
    fn under<T>(&mut self, name: &Name, ty: Type, body: impl FnOnce(&mut Self, Term) -> Result<T>) -> Result<T> {
        let location = self.variables.len();
        let variable = self.fresh(name, ty);
        self.binders.push(location);
        let result = body(self, variable);
        self.binders.pop();
        result
    }

    /// Runs `body` under a binder whose type, as it is written, lies under that binder too.
    fn under_self<T>(&mut self, name: &Name, ty: &Type, body: impl FnOnce(&mut Self, Term) -> Result<T>) -> Result<T> {
        let location = self.variables.len();
        self.under(name, ty.clone(), |cx, variable| {
            cx.variables[location].ty = cx.opened(ty);
            body(cx, variable)
        })
    }

    /// A written tree, with the variables of the open binders for its free indices.
    fn opened<F: Form>(&self, tree: &Node<F>) -> Node<F> {
        self.opened_under(&self.binders, tree)
    }

    fn opened_under<F: Form>(&self, binders: &[usize], tree: &Node<F>) -> Node<F> {
        let variable = |index| binders.iter().rev().nth(index).map(|&at| self.variables[at].variable.clone());
        tree.substitute_with::<TermForm>(variable)
    }

    /// `Γ(x)`
    fn type_of_variable(&self, variable: &Term) -> Result<Type> {
        let ty = match variable.form() {
            TermForm::Loc(location) => self.variables.get(location.index()).map(|local| &local.ty),
            TermForm::Global(level, _) => self.context.definitions().get(*level).and_then(|found| found.ty.as_ref()),
            _ => {
                let message =
                    format!("a type can be selected only from a variable, not from `{}`", self.quote(variable));
                return Err(Error::new(ErrorClass::Type, message));
            }
        };
        let unknown = || Error::new(ErrorClass::Scope, format!("`{variable}` is not defined in this session"));
        ty.cloned().ok_or_else(unknown)
    }

    /// What a written type stands for.
    fn annotation(&mut self, ty: &Type) -> Result<Type> {
        self.well_formed(ty).map(|()| self.opened(ty))
    }

    /// Checks that in each `x.A` of a written type, `x` has a member `A`. The paper's rules do not ask
    /// for this, but no term has such a type otherwise, and it catches slips.
    fn well_formed(&mut self, ty: &Type) -> Result<()> {
        let scope = self.binders.last().copied().filter(|_| is_open(ty));
        if self.context.is_abbreviation(ty) || !self.well_formed.insert((ty.address(), scope)) {
            return Ok(());
        }
        let result = self.deeper(|cx| match ty.form() {
            TypeForm::Top | TypeForm::Bot | TypeForm::Nat => Ok(()),
            TypeForm::Field(_, ty, _) => cx.well_formed(ty),
            TypeForm::Member(_, s, t) | TypeForm::And(s, t) => cx.well_formed(s).and_then(|()| cx.well_formed(t)),
            TypeForm::Path(variable, label) => {
                let (variable, key) = (cx.opened(variable), Key::Member(label.clone()));
                if cx.lookup(&variable, &key)?.is_empty() { Err(cx.lacks(&variable, &key)?) } else { Ok(()) }
            }
            TypeForm::Rec(name, body) => cx.well_formed_under(&name.0, body, 1, body),
            TypeForm::All(name, from, to, _) => {
                cx.well_formed(from).and_then(|()| cx.well_formed_under(&name.0, from, 0, to))
            }
        });
        result.map_err(|error| {
            self.well_formed.remove(&(ty.address(), scope));
            error.at(ty.span())
        })
    }

    /// Checks the body of a binder whose type, as it is written, lies under `own` more binders than are open.
    /// That type is opened only if it is needed, for to open each of many nested ones would take quadratic time.
    fn well_formed_under(&mut self, name: &Name, ty: &Type, own: usize, body: &Type) -> Result<()> {
        self.unopened.insert(loc(self.variables.len()), self.binders.len() + own);
        self.under(name, ty.clone(), |cx, _| cx.well_formed(body))
    }

    /// Opens the type of a variable, if that has been put off.
    fn force(&mut self, variable: &Term) {
        if let (Some(open), TermForm::Loc(location)) = (self.unopened.remove(variable), variable.form()) {
            self.variables[location.index()].ty =
                self.opened_under(&self.binders[..open], &self.variables[location.index()].ty);
        }
    }
}

fn closed<F: Form>(tree: &Node<F>) -> Result<()> {
    let message = match (tree.reach().of(Sort::Term), reaches(tree, 0)) {
        (0, false) => return Ok(()),
        (0, true) => "a location has no type outside its store".into(),
        (reach, _) => format!("no binder is there for the variable with index {}", reach - 1),
    };
    Err(Error::new(ErrorClass::Scope, message).at(tree.span()))
}

/// A type as the body of a binder for `location`, which is the highest that it may mention.
fn abstracted(ty: &Type, location: usize) -> Type {
    ty.rewrite(|part: &Type, binders| match part.form() {
        _ if !reaches(part, location) => Some(part.clone()),
        TypeForm::Path(_, label) => Some(ty::path(term::var(binders.of(Sort::Term)), label.clone())),
        _ => None,
    })
}
