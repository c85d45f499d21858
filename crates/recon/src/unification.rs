//! Unknowns with levels, and their unification in place (section 22.7).
//!
//! An unknown's level is how many generalising `let`s lie around the outermost binding that can see it.
//! Unification lowers levels, so a `let` can generalise exactly those that are still above its own,
//! and never has to search the context.

use std::collections::{HashMap, HashSet};

use tapl_core::{Answer, Checker, Name, Result, Rule, Type, TypeForm, Use};

/// What earlier commands have left open, and the contents of the store. These are never generalised.
pub(crate) const WEAK: usize = 0;
/// The command itself, which only a definition generalises.
const COMMAND: usize = 1;

#[derive(Default)]
pub(crate) struct State {
    /// The generalising `let`s around the term being checked.
    pub(crate) lets: usize,
    /// The unknowns of this command. Any other is [`WEAK`].
    pub(crate) levels: HashMap<usize, usize>,
    /// For a solved unknown, the few that were open in its solution. A search can go straight to those.
    shortcuts: HashMap<usize, Vec<usize>>,
    named: HashMap<Name, Type>,
    pub(crate) store_typing: HashMap<usize, Type>,
    pub(crate) quantified: Vec<Vec<Type>>,
}

impl State {
    pub(crate) fn level(&self) -> usize {
        COMMAND + self.lets
    }
}

pub(crate) fn fresh(cx: &mut Checker<'_>) -> Type {
    let level = cx.state::<State>().level();
    fresh_at(cx, level)
}

pub(crate) fn fresh_at(cx: &mut Checker<'_>, level: usize) -> Type {
    let unknown = cx.fresh_unknown();
    cx.state::<State>().levels.insert(unknown, level);
    TypeForm::Unknown(unknown).into()
}

/// A missing annotation is a new unknown, and so is `_`. An unbound name is the same unknown throughout its command.
pub(crate) fn annotation(cx: &mut Checker<'_>, written: Option<&Type>) -> Type {
    let Some(written) = written else { return fresh(cx) };
    written.rewrite(|part: &Type, _| match part.form() {
        TypeForm::Base(name) if name == "_" => Some(fresh(cx)),
        TypeForm::Base(name) => cx.state::<State>().named.get(name).cloned().or_else(|| {
            let unknown = fresh_at(cx, COMMAND);
            cx.state::<State>().named.insert(name.clone(), unknown.clone());
            Some(unknown)
        }),
        _ => (part.placeholders() == 0).then(|| part.clone()),
    })
}

/// The open unknowns of a type, each once, from left to right.
pub(crate) fn unknowns_in(cx: &mut Checker<'_>, ty: &Type) -> Result<Vec<usize>> {
    let (mut pending, mut seen, mut found) = (vec![ty.clone()], HashSet::new(), Vec::new());
    while let Some(next) = pending.pop() {
        cx.charge(1)?;
        if next.placeholders() == 0 || !seen.insert(next.clone()) {
            continue;
        }
        let TypeForm::Unknown(unknown) = *next.form() else {
            pending.extend(next.children().into_iter().rev().map(|(part, _)| part));
            continue;
        };
        match cx.state::<State>().shortcuts.get(&unknown) {
            Some(inside) => pending.extend(inside.iter().rev().map(|other| TypeForm::Unknown(*other).into())),
            None => match cx.reduce(&next)? {
                same if same == next => found.push(unknown),
                solution => pending.push(solution),
            },
        }
    }
    Ok(found)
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
    let inside = unknowns_in(cx, solution)?;
    if inside.contains(&unknown) {
        return Ok(Some(Rule::new("U-Var").provided(false)));
    }
    let State { levels, shortcuts, .. } = cx.state();
    let level = levels.get(&unknown).copied().unwrap_or(WEAK);
    for other in &inside {
        levels.entry(*other).and_modify(|own| *own = level.min(*own));
    }
    if inside.len() <= 8 && !matches!(solution.form(), TypeForm::Unknown(_)) {
        shortcuts.insert(unknown, inside);
    }
    cx.solve(unknown, solution.clone());
    Ok(Some(Rule::new("U-Var")))
}

/// An unknown takes the form that its use needs.
pub(crate) fn reveal(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    if matches!(ty.form(), TypeForm::Unknown(_)) { give_form(cx, ty, usage) } else { Ok(None) }
}

/// Equates a type with the most general one that suits a use, and gives that.
pub(crate) fn give_form(cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
    let form = match usage {
        Use::Apply(_) | Use::Fix => Type::arrow(fresh(cx), fresh(cx)),
        Use::Sum => Type::sum(fresh(cx), fresh(cx)),
        Use::Variant(labels) => Type::variant(labels.iter().map(|label| (label.clone(), fresh(cx)))),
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
