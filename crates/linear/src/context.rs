//! The splitting of contexts, `Γ = Γ1 ∘ Γ2`, read from the premises down.
//!
//! The figures guess how to split. Here each premise says which restricted variables it has taken, and the rule puts
//! those parts together. Nothing is copied: the smaller part is moved into the larger.

use std::collections::BTreeMap;
use std::mem::{replace, swap, take};

use tapl_core::{Checker, Error, ErrorClass, Name, Result, Span, Term, Type};

use crate::Qualifier;

#[derive(Default)]
struct State {
    /// The variables in scope, outermost first. One that the checker's caller has bound has a level below 0.
    names: Vec<Name>,
    taken: Part,
}

/// A part of the context: for each qualifier, the first use of each variable, by its level. It has none that is `un`.
#[derive(Default)]
struct Part([BTreeMap<isize, Use>; 4]);

struct Use {
    name: Name,
    span: Option<Span>,
}

pub(crate) fn refusal(message: String) -> Error {
    Error::new(ErrorClass::Type, message)
}

impl Part {
    /// `Γ1 ∘ Γ2`: an `aff` or `lin` variable goes to one side, and a `rel` one to either or both.
    fn and(&mut self, later: Self) -> Result<()> {
        for (q, later) in Qualifier::ALL.into_iter().zip(later.0) {
            if let Some((first, second)) = unite(&mut self.0[q as usize], later).filter(|_| !q.may_copy()) {
                let error = refusal(format!("`{}` is `{q}`, but is used twice", second.name));
                return Err(error.at(second.span).with_label(first, "the first use"));
            }
        }
        Ok(())
    }

    /// The one context that two branches have. Only an `aff` variable may be missing from one.
    fn or(mut self, other: Self, spans: [Option<Span>; 2]) -> Result<Self> {
        for (q, theirs) in Qualifier::ALL.into_iter().zip(other.0) {
            let ours = &mut self.0[q as usize];
            let sides = [(&theirs, &*ours, spans[0]), (ours, &theirs, spans[1])];
            for (one, other, branch) in sides.into_iter().filter(|_| !q.may_drop()) {
                if let Some((_, used)) = one.iter().find(|(level, _)| !other.contains_key(level)) {
                    let error = refusal(format!("`{}` is `{q}`, but this branch drops it", used.name));
                    return Err(error.at(branch).with_label(used.span, "the other branch uses it"));
                }
            }
            unite(ours, theirs);
        }
        Ok(self)
    }
}

/// Adds later uses to earlier ones. If a variable is in both, gives the place of its first use, and its second use.
fn unite(uses: &mut BTreeMap<isize, Use>, mut others: BTreeMap<isize, Use>) -> Option<(Option<Span>, Use)> {
    let (is_swapped, mut twice) = (uses.len() < others.len(), None);
    if is_swapped {
        swap(uses, &mut others);
    }
    for (level, other) in others {
        match uses.get_mut(&level) {
            None => drop(uses.insert(level, other)),
            Some(kept) => {
                let second = if is_swapped { replace(kept, other) } else { other };
                twice.get_or_insert((kept.span, second));
            }
        }
    }
    twice
}

/// Runs a premise, and gives the part of the context that it takes.
fn apart<T>(cx: &mut Checker<'_>, premise: impl FnOnce(&mut Checker<'_>) -> Result<T>) -> Result<(T, Part)> {
    let earlier = take(&mut cx.state::<State>().taken);
    let result = premise(cx);
    let part = replace(&mut cx.state::<State>().taken, earlier);
    result.map(|result| (result, part))
}

/// Takes the variable with this index out of the context.
pub(crate) fn use_variable(cx: &mut Checker<'_>, index: usize, q: Qualifier) -> Result<()> {
    if q == Qualifier::Un {
        return Ok(());
    }
    let names = &cx.state::<State>().names;
    let (level, name) = (names.len() as isize - 1 - index as isize, names.iter().rev().nth(index).cloned());
    let (name, mut part) = (name.unwrap_or_else(|| cx.show(&Term::var(index)).as_str().into()), Part::default());
    part.0[q as usize].insert(level, Use { name, span: cx.span() });
    cx.state::<State>().taken.and(part)
}

/// Runs a premise under `Γ, x:T`. Unless `T` may be dropped, the premise must take `x`, which is bound at `span`.
pub(crate) fn with_variable<T>(
    cx: &mut Checker<'_>,
    (x, ty, span): (&Name, &Type, Option<Span>),
    premise: impl FnOnce(&mut Checker<'_>) -> Result<T>,
) -> Result<T> {
    cx.state::<State>().names.push(x.clone());
    let result = premise(cx);
    let (State { names, taken }, q) = (cx.state(), Qualifier::of(ty).0);
    names.pop();
    match (result, taken.0[q as usize].remove(&(names.len() as isize))) {
        (Ok(_), None) if !q.may_drop() => Err(refusal(format!("`{x}` is `{q}`, but is never used")).at(span)),
        (result, _) => result,
    }
}

/// `q(Γ)`: runs the premise of a `lambda`, whose closure holds all that the premise takes.
pub(crate) fn in_closure<T>(
    cx: &mut Checker<'_>,
    q: Qualifier,
    premise: impl FnOnce(&mut Checker<'_>) -> Result<T>,
) -> Result<T> {
    let (result, part) = apart(cx, premise)?;
    for held in Qualifier::ALL.into_iter().filter(|held| !q.holds(*held)) {
        if let Some(used) = part.0[held as usize].values().next() {
            let keyword = cx.span().map(|whole| Span::new(whole.start(), whole.start()));
            let error = cannot_hold(q, "function", &format!("`{}`", used.name), held).at(used.span);
            return Err(error.with_label(keyword, format!("this function is `{q}`")));
        }
    }
    cx.state::<State>().taken.and(part).map(|()| result)
}

/// Types two branches ahead of their rule, in the same context.
pub(crate) fn branches(cx: &mut Checker<'_>, one: &mut Term, other: &mut Term) -> Result<()> {
    let (first, second) = (apart(cx, |cx| cx.type_ahead(one))?.1, apart(cx, |cx| cx.type_ahead(other))?.1);
    let part = first.or(second, [one.span(), other.span()])?;
    cx.state::<State>().taken.and(part)
}

/// The error for a pair or a function that would let what it holds be dropped or copied.
pub(crate) fn cannot_hold(q: Qualifier, holder: &str, what: &str, held: Qualifier) -> Error {
    let fate = if q.may_drop() && !held.may_drop() { "dropped" } else { "copied" };
    let least = if q == Qualifier::Un { held } else { Qualifier::Lin };
    refusal(format!("{what} is `{held}`, but is held by a {holder} that may be {fate}"))
        .with_help(format!("make the {holder} `{least}`"))
}
