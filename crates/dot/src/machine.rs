//! Runs a checked term on `tapl-machine`.
//!
//! A term is lowered to functions and objects with the same binders. Each of them carries a tag, in place
//! of its type, that leads back to its source. The machine gives a value with its variables substituted,
//! so laying that over the lowered source shows what each variable was.

use rustc_hash::FxHashMap;
use tapl_core::binding::{Sort, with_stack};
use tapl_core::internal::Edit;
use tapl_core::{self as core, Calculus, Feature, Fields, Hint, Layer, Limits, Method, Result, TermForm as Core};

use crate::term::{is_open, loc};
use crate::{Def, Term, TermForm, Type};

/// The label of the method that holds an object's tag. No program can write it.
const TAG: &str = "#";

/// The target has no small steps of its own: a run that is blocked is left to those of DOT.
struct Lowered;

impl Layer for Lowered {
    fn features(&self) -> &'static [Feature] {
        use Feature::*;
        &[Arithmetic, Annotated, Functions, Let, Records, Unit, Objects]
    }

    fn suits_machine(&self) -> bool {
        true
    }
}

const TARGET: Calculus = Calculus::new("dot", &[&Lowered]);

/// A function or object, or the variable that is defined as one, and what it was lowered to.
type Source = (Term, core::Term);

/// The lowered top-level definitions, at the same levels as their sources.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    context: core::Context,
    /// By tag.
    sources: Vec<Source>,
    /// The most members that a top-level object has.
    pub(crate) widest: usize,
}

impl Machine {
    /// Adds the next top-level variable. One with no value is a record, which can be passed but not used.
    pub(crate) fn define(&mut self, variable: &Term, value: Option<&Term>) {
        if let Some(TermForm::New(_, _, defs)) = value.map(Term::form) {
            self.widest = self.widest.max(defs.len());
        }
        let mut lowering = Lowering { first: self.sources.len(), sources: Vec::new() };
        let lowered = match value.map(|value| (value, value.form())) {
            Some((_, TermForm::Global(level, _))) => self.context.definitions()[*level].value.clone(),
            Some((value, _)) => Some(lowering.lower(value)),
            None => {
                Some(core::Term::record([(TAG, lowering.tagged(variable, |tag| core::Term::abs("_", tag, unit())))]))
            }
        };
        // A value's own tag is the last that lowering it makes.
        if let Some((source, _)) = lowering.sources.last_mut() {
            *source = variable.clone();
        }
        self.sources.extend(lowering.sources);
        self.context.define("v".into(), None, lowered);
    }

    /// The answer that a term ends on and its store, or `None` if it is blocked.
    pub(crate) fn run(&self, term: &Term, limits: &Limits) -> Result<Option<(Term, Vec<Term>)>> {
        let mut lowering = Lowering { first: self.sources.len(), sources: Vec::new() };
        let value = tapl_machine::internal::eval(TARGET, &mut self.context.clone(), &lowering.lower(term), limits)?;
        let mut lifter =
            Lifter { defined: &self.sources, own: &lowering.sources, store: Vec::new(), done: FxHashMap::default() };
        Ok(lifter.lift(&value).map(|atom| (atom, lifter.store)))
    }
}

/// Lowers one term, with the tags from `first` on.
struct Lowering {
    first: usize,
    sources: Vec<Source>,
}

impl Lowering {
    fn tagged(&mut self, source: &Term, build: impl FnOnce(core::Type) -> core::Term) -> core::Term {
        let lowered = build(core::Type::base((self.first + self.sources.len()).to_string()));
        self.sources.push((source.clone(), lowered.clone()));
        lowered
    }

    fn lower(&mut self, term: &Term) -> core::Term {
        with_stack(|| match term.form() {
            TermForm::Var(index) => core::Term::var(*index),
            TermForm::Global(level, name) => Core::Global(*level, name.clone()).into(),
            TermForm::Loc(location) => Core::Loc(location.index()).into(),
            TermForm::Nat(value) => core::Term::nat(*value),
            TermForm::Abs(name, ty, body) => {
                let body = keeping(variables(ty).map(|index| index + 1), self.lower(body));
                self.tagged(term, |tag| core::Term::abs(name.0.clone(), tag, body))
            }
            TermForm::App(function, argument) => core::Term::app(self.lower(function), self.lower(argument)),
            TermForm::New(name, ty, defs) => {
                let (mut bodies, mut kept) = (Fields::new(), Vec::from_iter(ty.iter().flat_map(variables)));
                for (label, def) in defs.iter() {
                    if let Def::Type(ty) | Def::Field(Some(ty), _) = def {
                        kept.extend(variables(ty));
                    }
                    if let Def::Field(_, body) = def {
                        bodies.insert(format!(".{label}").into(), self.lower(body));
                    }
                }
                bodies.insert(TAG.into(), keeping(kept, unit()));
                self.tagged(term, |tag| {
                    let method = |body: &core::Term| Method {
                        name: name.clone(),
                        self_type: Some(tag.clone()),
                        body: body.clone(),
                    };
                    Core::Object(bodies.map(method), Hint(None)).into()
                })
            }
            TermForm::Select(object, label) => core::Term::proj(self.lower(object), format!(".{label}")),
            TermForm::Let(name, t, body) => core::Term::let_in(name.0.clone(), self.lower(t), self.lower(body)),
            TermForm::Ascribe(term, ty) => keeping(variables(ty), self.lower(term)),
        })
    }
}

fn unit() -> core::Term {
    core::Term::unit()
}

fn variables(ty: &Type) -> impl Iterator<Item = usize> + use<> {
    ty.free_variables(Sort::Term).into_iter()
}

/// A term that runs as `term` does, and makes a closure around it keep the variables that only types mention.
fn keeping(variables: impl IntoIterator<Item = usize>, term: core::Term) -> core::Term {
    let variables: Vec<_> = variables.into_iter().map(core::Term::var).collect();
    if variables.is_empty() {
        return term;
    }
    core::Term::if_then_else(core::Term::bool(true), term, core::Term::tuple(variables))
}

/// Turns the machine's values back into those of DOT.
struct Lifter<'a> {
    defined: &'a [Source],
    own: &'a [Source],
    store: Vec<Term>,
    done: FxHashMap<usize, Term>,
}

impl Lifter<'_> {
    /// The atom for a value.
    fn lift(&mut self, value: &core::Term) -> Option<Term> {
        let tag = match value.form() {
            Core::Nat(value) => return Some(crate::term::nat(*value)),
            Core::Record(fields) => return self.lift(&fields.get(TAG)?.term),
            Core::Abs(_, tag, _) => tag,
            Core::Object(methods, _) => &methods.get(TAG)?.self_type,
            _ => return None,
        };
        let core::TypeForm::Base(tag) = tag.as_ref()?.form() else { return None };
        let (source, lowered) = self.defined.iter().chain(self.own).nth(tag.parse().ok()?)?;
        if let Some(atom) = self.done.get(&value.address()).or(Some(source).filter(|it| it.form().is_atom())) {
            return Some(atom.clone());
        }
        let mut captured = FxHashMap::default();
        if is_open(source) {
            self.overlay(lowered, value, 0, &mut captured)?;
        }
        self.store.push(source.substitute_with(|index| captured.get(&index).cloned()));
        Some(self.done.entry(value.address()).or_insert(loc(self.store.len() - 1)).clone())
    }

    /// Finds the atoms that `value` has where `lowered` has free variables.
    fn overlay(
        &mut self,
        lowered: &core::Term,
        value: &core::Term,
        depth: usize,
        captured: &mut FxHashMap<usize, Term>,
    ) -> Option<()> {
        with_stack(|| match lowered.form() {
            _ if lowered.reach().of(Sort::Term) <= depth => Some(()),
            Core::Var(index) => self.lift(value).map(|atom| drop(captured.insert(index - depth, atom))),
            _ => lowered.children::<Core>().iter().zip(value.children::<Core>()).try_for_each(
                |((lowered, binders), (value, _))| {
                    self.overlay(lowered, &value, depth + binders.of(Sort::Term), captured)
                },
            ),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small steps would give the same answer, so only this shows that the machine does the work.
    #[test]
    fn only_a_blocked_run_is_left_to_small_steps() {
        let run = |source| Machine::default().run(&crate::parse(source).unwrap(), &Limits::new()).unwrap();
        let (answer, store) =
            run("let c = new {s => type A = Nat; f = (n: s.A) => new {type B = s.A}} in c.f 1").unwrap();
        assert_eq!((answer, store[1].to_string()), (loc(1), "new { type B = <loc #0>.A }".into()));
        assert_eq!(run("new {a = 1}.b"), None);
    }
}
