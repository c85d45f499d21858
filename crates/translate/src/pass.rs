//! What the translations share: the checker's derivation as a typed tree, and the walk over types.

use std::collections::{HashMap, HashSet};

use tapl_core::binding::{Sort, with_stack};
use tapl_core::internal::{default_of, recording_briefly};
use tapl_core::{Checker, Claim, Derivation, Error, Feature, Result, Term, TermForm, Type, TypeForm, Use};
use tapl_session::Session;

use crate::target::Target;
use crate::top_level::TopLevel;
use crate::types;
use crate::unknowns::Unknowns;

/// An η-expansion has each field of a type once for each way to it, which may be exponentially often.
const DELAYED_FIELDS: usize = 2_000;

/// A derivation of `Γ ⊢ term : ty`.
pub(crate) struct Typed {
    pub(crate) term: Term,
    pub(crate) ty: Type,
    pub(crate) derivation: Derivation,
}

impl Typed {
    fn of(derivation: Derivation) -> Option<Self> {
        let Claim::Typing(term, Some(ty)) = derivation.judgment().claim() else { return None };
        Some(Self { term: term.clone(), ty: ty.clone(), derivation })
    }

    /// The premises that type its subterms, from left to right.
    pub(crate) fn parts(&self) -> Vec<Self> {
        self.derivation.premises().filter_map(Self::of).collect()
    }

    /// `term` with other subterms, one for each of [`parts`](Self::parts).
    pub(crate) fn refill(term: &Term, parts: Vec<Term>) -> Result<Term> {
        let mut parts = parts.into_iter();
        term.map_children(|old: &Term, _| Ok(parts.next().unwrap_or_else(|| old.clone())))
    }
}

/// The translation of one command. It shares the checker's budget.
pub(crate) struct Pass<'a> {
    pub(crate) cx: Checker<'a>,
    pub(crate) target: Target,
    pub(crate) top: &'a mut TopLevel,
    pub(crate) unknowns: Unknowns,
    /// Whether no command follows. An unknown that is open then stays so, and abbreviations are spelt out.
    pub(crate) is_last: bool,
    /// By the address of a type, which the entry keeps alive, and the type abstractions that have been added.
    types: HashMap<(usize, usize), (Type, Type)>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(session: &'a Session, target: Target, top: &'a mut TopLevel, is_last: bool) -> Self {
        let (cx, unknowns) = (recording_briefly(session.checker()), Unknowns::default());
        Self { cx, target, top, unknowns, is_last, types: HashMap::new() }
    }

    /// Runs one level of a recursion, within the budget and the stack.
    pub(crate) fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cx.charge(1)?;
        with_stack(|| level(self))
    }

    pub(crate) fn check(&mut self, term: &Term) -> Result<Typed> {
        self.cx.type_of(&mut term.clone())?;
        self.cx.take_derivations().pop().and_then(Typed::of).ok_or_else(|| self.refuse(term))
    }

    /// `⟦T⟧`
    pub(crate) fn ty(&mut self, ty: &Type) -> Result<Type> {
        let key = (ty.address(), self.unknowns.depth());
        let abbreviation = self.top.abbreviations.get(&key.0).filter(|_| !self.is_last);
        if let Some(known) = abbreviation.or_else(|| self.types.get(&key).map(|(_, image)| image)) {
            return Ok(known.clone());
        }
        let image = self.nested(|pass| match ty.form() {
            TypeForm::Base(name) => Ok(pass.top.base(name)),
            TypeForm::Global(level, name) => pass.top.variables.get(level).cloned().ok_or_else(|| pass.alone(&name.0)),
            TypeForm::Unknown(unknown) => pass.unknown(*unknown),
            _ => {
                let image = ty.map_children(|part, _| pass.ty(part))?;
                Ok(match pass.target {
                    Target::Cps => types::passing_continuations(image, pass.top.patient.contains(ty)),
                    _ => types::encode(image),
                })
            }
        })?;
        self.types.insert(key, (ty.clone(), image.clone()));
        Ok(image)
    }

    /// An unknown is its solution, or a type variable. One that nothing will ever solve can be any type, and is `Unit`.
    fn unknown(&mut self, unknown: usize) -> Result<Type> {
        let ty = self.cx.reduce(&TypeForm::Unknown(unknown).into())?;
        let ty = if let TypeForm::Unknown(open) = *ty.form() { default_of(&self.cx, open).unwrap_or(ty) } else { ty };
        if !matches!(ty.form(), TypeForm::Unknown(_)) {
            return self.ty(&ty);
        }
        Ok(self.unknowns.variable(&ty).unwrap_or_else(|| if self.is_last { Type::unit() } else { ty }))
    }

    /// The same form, with its annotations translated and these subterms. It refuses what no typed target has.
    pub(crate) fn keep(&mut self, term: &Term, parts: Vec<Term>) -> Result<Term> {
        use TermForm::*;
        match term.form() {
            Global(level, name) => self.top.terms.get(level).cloned().ok_or_else(|| self.alone(&name.0)),
            Error | Raise(_) | Try(..) | Handle(..) | Cast(..) | Loc(_) | Op(..) | Declared(_) => {
                Err(self.refuse(term))
            }
            _ => Typed::refill(term, parts)?.map_children(|ty, _| self.ty(ty)),
        }
    }

    /// A value that acts as `term` does, and evaluates it only when it is called: the η-expansion.
    /// There is one if the type is made of functions and records, and of types that tell nothing,
    /// and has no more than [`DELAYED_FIELDS`] as a tree.
    pub(crate) fn delay(&mut self, term: &Term, ty: &Type) -> Result<Option<Term>> {
        self.delay_within(term, ty, &mut HashSet::new(), &mut 0)
    }

    /// `around` has the records that this is a field of, to stop at a recursive type. `count` counts the fields.
    fn delay_within(
        &mut self,
        term: &Term,
        ty: &Type,
        around: &mut HashSet<Type>,
        count: &mut usize,
    ) -> Result<Option<Term>> {
        let is_typed = self.target != Target::Erased;
        let called = |annotation| Term::abs("y", annotation, Term::app(term.shift(Sort::Term, 1), Term::var(0)));
        Ok(match self.cx.reduce(ty)?.form() {
            TypeForm::Arrow(from, _) if is_typed => Some(called(Some(self.ty(from)?))),
            TypeForm::Arrow(..) | TypeForm::All(..) => Some(called(None)),
            TypeForm::Top | TypeForm::Unit => Some(if is_typed { Term::unit() } else { Term::tuple([]) }),
            TypeForm::Rec(..) if !self.cx.has(Feature::Folding) => {
                let unfolded = self.cx.reveal(ty, Use::Fix)?;
                self.delay_within(term, &unfolded, around, count)?
            }
            TypeForm::Record(row) if *count <= DELAYED_FIELDS && around.insert(ty.clone()) => {
                *count += row.len();
                let mut fields = Vec::new();
                for (label, member) in row.iter() {
                    let field = Term::proj(term.clone(), label.clone());
                    let Some(field) = self.nested(|pass| pass.delay_within(&field, &member.ty, around, count))? else {
                        return Ok(None);
                    };
                    fields.push((label.clone(), field));
                }
                around.remove(ty);
                Some(Term::record(fields))
            }
            _ => None,
        })
    }

    /// The error for a form that the target lacks.
    pub(crate) fn refuse(&self, term: &Term) -> Error {
        use TermForm::*;
        let error = match term.form() {
            Ref(..) | Deref(_) | Assign(..) => self.target.refuse(Feature::References),
            Error | Raise(_) | Try(..) | Handle(..) => self.target.refuse(Feature::Exceptions),
            Cast(..) => self.target.refuse(Feature::Casts),
            Update(..) => self.target.refuse(Feature::Update),
            Object(..) | Override(..) => self.target.refuse(Feature::Objects),
            _ => self.target.refuse("this form"),
        };
        error.at(term.span())
    }

    fn alone(&self, name: &str) -> Error {
        let error = self.target.refuse(format!("`{name}` without its definition"));
        error.with_help("translate the program that defines it")
    }
}
