//! The checker's errors.

use std::fmt;

use tapl_core::binding::{Form, Node};
use tapl_core::{Error, ErrorClass, Evidence, Name, Result};

use super::{Checker, Key};
use crate::judgment::needed;
use crate::term::locations;
use crate::{Claim, Print, Printer, Term, TermForm, Type, TypeForm};

/// The bytes that a message gives to one term or type.
const QUOTED: u64 = 240;

/// How many places, and how many variables for operands, a message names.
const LISTED: usize = 4;

/// The innermost goal that has failed, and the places that lead out from it.
#[derive(Clone)]
pub(super) struct Blame {
    claim: Claim,
    places: Vec<Place>,
}

#[derive(Clone)]
pub(super) enum Place {
    Field(Name),
    Lower(Name),
    Upper(Name),
    Parameter,
    Result,
}

impl Blame {
    pub(super) fn new(claim: Claim) -> Self {
        Self { claim, places: Vec::new() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(label) => write!(out, "field `{label}`"),
            Self::Lower(label) => write!(out, "the lower bound of `{label}`"),
            Self::Upper(label) => write!(out, "the upper bound of `{label}`"),
            Self::Parameter => out.write_str("the parameter"),
            Self::Result => out.write_str("the result"),
        }
    }
}

impl Checker<'_> {
    /// Runs a goal about one place in a type.
    pub(super) fn within(&mut self, place: Place, goal: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let holds = goal(self)?;
        if let (Some(blame), false) = (&mut self.blame, holds) {
            blame.places.extend((blame.places.len() <= LISTED).then_some(place));
        }
        Ok(holds)
    }

    /// A printer for these locations and the variables in scope.
    fn printer(&self, mentioned: impl IntoIterator<Item = usize>) -> Printer<'_> {
        let locals = needed(&self.variables, mentioned.into_iter().chain(self.binders.last().copied()));
        Printer::new().in_context(self.context).under(locals).unicode(self.unicode).limit(QUOTED)
    }

    pub(super) fn quote<F: Form>(&self, tree: &Node<F>) -> String
    where
        Node<F>: Print,
    {
        self.printer(locations(tree)).show(tree)
    }

    /// The error that `what` has one type where it needs another.
    pub(super) fn mismatch(&mut self, what: &str, found: &Type, wanted: &Type, blame: Option<Blame>) -> Result<Error> {
        let (inner, missing) = match blame.as_ref().map(|blame| &blame.claim) {
            Some(Claim::Subtype(s, t)) => (Some((s.clone(), t)), None),
            Some(Claim::Typing(x, Some(t))) => (Some((self.type_of_variable(x)?, t)), label(t).map(|label| (x, label))),
            _ => (None, None),
        };
        let labels = missing.map(|(x, _)| self.labels(x)).transpose()?.unwrap_or_default();
        let types = [found, wanted].into_iter().chain(inner.iter().flat_map(|(s, t)| [s, *t]));
        let mentioned: Vec<_> = types.flat_map(locations).collect();
        let printer = self.printer(mentioned.iter().copied());
        let (has, needs) = (evidence(&printer, found), evidence(&printer, wanted));
        let mut error = Error::new(ErrorClass::Type, format!("{what} has type `{has}`, but `{needs}` is expected"));
        if let (Some((s, t)), Some(blame)) = (inner.filter(|(s, t)| (s, *t) != (found, wanted)), &blame) {
            let mut places: Vec<_> = blame.places.iter().take(LISTED).map(Place::to_string).collect();
            places.extend((blame.places.len() > LISTED).then(|| "…".into()));
            let place = if places.is_empty() { String::new() } else { format!("in {}, ", places.join(" of ")) };
            let (s_text, t_text) = (printer.show(&s), printer.show(t));
            error = error.with_note(match missing {
                Some((_, label)) => format!("{place}`{s_text}` has no member `{label}`"),
                None => format!("{place}`{s_text}` is not a subtype of `{t_text}`"),
            });
            if matches!(blame.claim, Claim::Subtype(..))
                && [&s, t].iter().any(|ty| matches!(ty.form(), TypeForm::Rec(..)))
            {
                error = error.with_help("a recursive type is packed and unpacked only as the type of a variable");
            }
        }
        if let Some((_, label)) = missing {
            error = error.suggesting(label, labels);
        }
        Ok(self.explain_operands(error.with_found(has).with_expected(needs), &printer, mentioned))
    }

    /// The error that a variable, or the term that it stands for, has no type with this key.
    pub(super) fn lacks(&mut self, x: &Term, key: &Key) -> Result<Error> {
        let (ty, labels) = (self.type_of_variable(x)?, self.labels(x)?);
        let printer = self.printer(locations(x));
        let subject = printer.show(&self.operand_of(x).map_or_else(|| x.clone(), |term| self.opened(term)));
        let found = evidence(&printer, &ty);
        let (lack, label) = match key {
            Key::Field(label) => (format!("has no field `{label}`"), Some(label)),
            Key::Member(label) => (format!("has no type member `{label}`"), Some(label)),
            _ => ("is not a function".into(), None),
        };
        let is_later = |label| self.growing.get(x).is_some_and(|object| object.labels.contains(label));
        let error = match label {
            Some(label) if matches!(key, Key::Field(_)) && is_later(label) && !labels.contains(label) => {
                Error::new(ErrorClass::Type, format!("the field `{label}` is selected before its type is known"))
                    .with_help(format!("write its type, as in `{label}: T = ...`"))
            }
            _ => Error::new(ErrorClass::Type, format!("`{subject}` {lack}: its type is `{found}`")),
        };
        let error = if let Some(label) = label { error.suggesting(label, labels) } else { error };
        Ok(self.explain_operands(error.with_found(found), &printer, locations(&ty).collect()))
    }

    /// The error that an object's type does not declare a type member as it is defined.
    pub(super) fn misdeclared(&self, label: &Name, own: &Type, declared: &Type) -> Error {
        let printer = self.printer([]);
        let (found, expected) = (evidence(&printer, own), evidence(&printer, declared));
        Error::new(ErrorClass::Type, format!("`{label}` is defined as `{found}`, but declared as `{expected}`"))
            .with_help("an object's own type gives each type member exactly; ascribe a wider type to the object")
            .with_found(found)
            .with_expected(expected)
    }

    fn labels(&mut self, x: &Term) -> Result<Vec<Name>> {
        let declarations = self.lookup(x, &Key::Declaration)?;
        let inferred = self.growing.get(x).into_iter().flat_map(|object| object.inferred.values());
        Ok(declarations.iter().chain(inferred).filter_map(label).cloned().collect())
    }

    pub(super) fn operand_of(&self, x: &Term) -> Option<&Term> {
        if let TermForm::Loc(location) = x.form() { self.operands.get(&location.index()) } else { None }
    }

    /// Says which subterms the variables in a message stand for.
    fn explain_operands(&self, error: Error, printer: &Printer<'_>, mut mentioned: Vec<usize>) -> Error {
        mentioned.sort_unstable();
        mentioned.dedup();
        let operands = mentioned.iter().filter_map(|at| Some((&self.variables[*at], self.operands.get(at)?)));
        operands.take(LISTED).fold(error, |error, (local, term)| {
            let binders: Vec<_> = std::iter::successors(local.outer, |at| self.variables[*at].outer).collect();
            let term = term.substitute_with(|index| Some(self.variables[*binders.get(index)?].variable.clone()));
            error.with_note(format!("`{}` is the value of `{}`", printer.show(&local.variable), printer.show(&term)))
        })
    }
}

fn evidence(printer: &Printer<'_>, ty: &Type) -> Evidence {
    Evidence::new(ty.clone(), printer.show(ty))
}

fn label(declaration: &Type) -> Option<&Name> {
    match declaration.form() {
        TypeForm::Field(label, ..) | TypeForm::Member(label, ..) => Some(label),
        _ => None,
    }
}
