//! Unknowns, and their unification in place (section 22.7).

use tapl_core::internal::Map;
use tapl_core::{Answer, Checker, Name, Row, Rule, Type, TypeForm, Use};

use crate::occurrences::{Graph, fresh_at, solve};
use crate::schemes::OpenVariants;
use crate::tags::{add_cases, cases_of, has_cases};

/// The level of the command itself, which only a definition generalises.
const COMMAND: usize = 1;

#[derive(Default)]
pub(crate) struct State {
    /// The generalising `let`s around the term being checked.
    pub(crate) lets: usize,
    /// How many unknowns have been made inside them.
    pub(crate) made: usize,
    named: Map<Name, Type>,
    pub(crate) store_typing: Map<usize, Type>,
    pub(crate) quantified: Vec<Vec<Type>>,
    pub(crate) graph: Graph,
    pub(crate) variants: OpenVariants,
}

impl State {
    pub(crate) fn level(&self) -> usize {
        COMMAND + self.lets
    }
}

pub(crate) fn fresh_unknown(cx: &mut Checker<'_>) -> usize {
    let (unknown, state) = (cx.fresh_unknown(), cx.state::<State>());
    state.made += 1;
    state.graph.open(unknown, state.level());
    unknown
}

pub(crate) fn fresh(cx: &mut Checker<'_>) -> Type {
    TypeForm::Unknown(fresh_unknown(cx)).into()
}

/// A missing annotation is a new unknown, and so is `_`. An unbound name is the same unknown throughout its command.
pub(crate) fn annotation(cx: &mut Checker<'_>, written: Option<&Type>) -> Type {
    let Some(written) = written else { return fresh(cx) };
    written.rewrite(|part: &Type, _| match part.form() {
        TypeForm::Base(name) if name == "_" => Some(fresh(cx)),
        TypeForm::Base(name) => cx.state::<State>().named.get(name).cloned().or_else(|| {
            let unknown = Type::from(TypeForm::Unknown(fresh_at(cx, COMMAND)));
            cx.state::<State>().named.insert(name.clone(), unknown.clone());
            Some(unknown)
        }),
        _ => (part.placeholders() == 0).then(|| part.clone()),
    })
}

/// `X = T` holds by making it so, unless `X` occurs in `T`. The checker takes other pairs of types apart.
pub(crate) fn equal(cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
    let (unknown, solution) = match (s.form(), t.form()) {
        // The older of two stays, so that the unknowns of earlier commands keep their place.
        (TypeForm::Unknown(x), TypeForm::Unknown(y)) if x < y => (*y, s),
        (TypeForm::Unknown(x), _) => (*x, t),
        (_, TypeForm::Unknown(y)) => (*y, s),
        _ => return Ok(None),
    };
    let mut rule = Rule::new("U-Var");
    if let Some(cases) = cases_of(cx, unknown) {
        rule = has_cases(cx, rule, solution, &cases)?;
        // It stays open if it fails here, for the error to show its cases.
        let suits = match solution.form() {
            TypeForm::Variant(row) => cases.labels().all(|label| row.get(label).is_some()),
            form => matches!(form, TypeForm::Unknown(_)),
        };
        if !suits {
            return Ok(Some(rule));
        }
    }
    Ok(Some(rule.provided(solve(cx, unknown, solution)?)))
}

/// An unknown takes the form that its use needs.
pub(crate) fn reveal(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    let TypeForm::Unknown(unknown) = *ty.form() else { return Ok(None) };
    match (usage, cases_of(cx, unknown)) {
        (Use::Tag(label), cases) => {
            let known = cases.and_then(|cases| cases.get(label).cloned());
            let case: Row = [(label.clone(), known.clone().unwrap_or_else(|| fresh(cx).into()))].into_iter().collect();
            if known.is_none() {
                add_cases(cx, unknown, &case)?;
            }
            Ok(Some(TypeForm::Variant(case).into()))
        }
        // With the cases that have no arm too, for T-Case to complain of.
        (Use::Variant(labels), Some(cases)) => {
            give_form(cx, ty, Use::Variant(&labels.iter().chain(cases.labels()).cloned().collect::<Vec<_>>()))
        }
        _ => give_form(cx, ty, usage),
    }
}

/// Equates a type with the most general one that suits a use, and gives that.
pub(crate) fn give_form(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    let form = match usage {
        Use::Apply(_) | Use::Fix => Type::arrow(fresh(cx), fresh(cx)),
        Use::Like(form) => form.map_children(|_: &Type, _| Result::Ok(fresh(cx)))?,
        Use::Sum => Type::sum(fresh(cx), fresh(cx)),
        Use::Variant(labels) => Type::variant(labels.iter().map(|label| (label.clone(), fresh(cx)))),
        Use::Tag(label) => Type::variant([(label.clone(), fresh(cx))]),
        Use::Read | Use::Write(_) => Type::reference(fresh(cx)),
        // One label does not tell the others, unless an earlier check has recorded them.
        Use::Project(selector) => return give_form(cx, ty, Use::Record(selector.among())),
        Use::Record(among) => match among.map(Type::form) {
            Some(TypeForm::Record(row)) => Type::record(row.labels().map(|label| (label.clone(), fresh(cx)))),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    Ok(cx.equal(ty, &form)?.then_some(form))
}
