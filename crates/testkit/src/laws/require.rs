//! What the laws are written with.

use std::collections::HashMap;
use std::mem::discriminant;

use tapl_core::internal::arguments;
use tapl_core::{Calculus, Feature, Result, Type, TypeForm};
use tapl_session::Checked;

use crate::cases::{Program, session};
use crate::runner::Verdict;

/// Fails with a message, unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(proptest::test_runner::TestCaseError::fail(format!($($message)*)));
        }
    };
}
pub(super) use require;

/// Puts a law to a program that checks.
pub(super) fn if_checked(program: &Program, law: impl FnOnce(&Checked) -> Verdict) -> Verdict {
    match program.checked() {
        Ok(checked) => law(checked),
        Err(error) => {
            require!(program.ty().is_none() || error.limit().is_some(), "a well-typed term is refused: {error}");
            let must_decide = program.calculus().has(Feature::Inference) && program.term().size() < 30;
            require!(!must_decide || error.limit().is_none(), "inference gives up on a small term: {error}");
            Ok(())
        }
    }
}

/// Requires that `what` has checked, at a type that says no less than `expected`:
/// an equivalent one, a subtype, or under inference a more general one. The checker may give up.
pub(super) fn keeps_type(
    calculus: Calculus,
    what: impl Fn() -> String,
    found: Result<Type>,
    expected: &Type,
) -> Verdict {
    let holds = found.as_ref().map_err(Clone::clone).and_then(|found| match calculus.has(Feature::Inference) {
        true => Ok(is_instance(expected, found)),
        false if found == expected => Ok(true),
        false => session(calculus).checker().fits(found, expected),
    });
    match (holds, found) {
        (Err(error), _) => require!(error.limit().is_some(), "{} is ill-typed: {error}", what()),
        (Ok(holds), found) => require!(holds, "{} has type `{}`, which does not fit `{expected}`", what(), found?),
    }
    Ok(())
}

/// Whether some substitution for the unknowns of `general` gives `special`.
fn is_instance(special: &Type, general: &Type) -> bool {
    let (mut pending, mut solutions) = (vec![(special.clone(), general.clone())], HashMap::new());
    while let Some((special, general)) = pending.pop() {
        match (special.form(), general.form()) {
            (_, TypeForm::Unknown(unknown)) if *solutions.entry(*unknown).or_insert(special.clone()) == special => {}
            (TypeForm::Record(s), TypeForm::Record(g)) | (TypeForm::Variant(s), TypeForm::Variant(g)) => {
                let both = s.iter().filter_map(|(label, member)| Some((member.ty.clone(), g.get(label)?.ty.clone())));
                let before = pending.len();
                pending.extend(both);
                // The type of a bare tag shows the cases that it must have, and may have more.
                let is_open = matches!(general.form(), TypeForm::Variant(_));
                if pending.len() - before != if is_open { g.len() } else { s.len().max(g.len()) } {
                    return false;
                }
            }
            (TypeForm::Declared(_), _)
                if arguments(&special, &general).is_none() && general.as_declared().is_some() =>
            {
                return false;
            }
            (s, g) if discriminant(s) != discriminant(g) || matches!(g, TypeForm::Unknown(_)) => return false,
            _ => pending.extend(special.children().into_iter().zip(general.children()).map(|((s, _), (g, _))| (s, g))),
        }
    }
    true
}
