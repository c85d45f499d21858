//! The laws of kinds, equivalence, subtyping and joins.

use tapl_core::{Checker, Direction, Feature, Result, Type, TypeForm};

use super::require::require;
use crate::bounds::{has_best_bounds, has_full_rule};
use crate::cases::{Family, session};
use crate::runner::Verdict;

/// Puts a law to a family, with a checker, if the calculus has the feature. The checker may give up.
fn judge(family: &Family, feature: Feature, law: impl FnOnce(&mut Checker<'_>) -> Result<Verdict>) -> Verdict {
    match family.calculus.has(feature).then(|| law(&mut session(family.calculus).checker())) {
        Some(Ok(verdict)) => verdict,
        Some(Err(error)) if error.limit().is_none() => Err(error.into()),
        _ => Ok(()),
    }
}

/// [`require!`], inside [`judge`].
macro_rules! hold {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Ok(Err(proptest::test_runner::TestCaseError::fail(format!($($message)*))));
        }
    };
}

/// A type has the kind that the rules derive, and keeps it when it is reduced (TAPL 30.3.12) or printed and parsed.
///
/// # Errors
/// If the law fails.
pub fn kinding(family: &Family) -> Verdict {
    judge(family, Feature::Types, |cx| {
        for ty in family.types() {
            for form in [ty.clone(), cx.reduce(ty)?, cx.normalize(ty)?] {
                let kind = cx.kind_of(&form)?;
                hold!(kind == family.kind, "`{form}`, a form of `{ty}`, has kind `{kind}`, not `{}`", family.kind);
            }
            let read = session(family.calculus).parse_type(&ty.to_string())?;
            hold!(read == *ty, "`{ty}` reads back as `{read}`");
        }
        Ok(Ok(()))
    })
}

/// Which of the types are related to which.
fn table(types: &[&Type], mut related: impl FnMut(&Type, &Type) -> Result<bool>) -> Result<Vec<Vec<bool>>> {
    types.iter().map(|s| types.iter().map(|t| related(s, t)).collect()).collect()
}

fn is_preorder(types: &[&Type], table: &[Vec<bool>], sign: &str) -> Verdict {
    for (i, s) in types.iter().enumerate() {
        require!(table[i][i], "not `{s}` {sign} itself");
        for (j, t) in types.iter().enumerate().filter(|(j, _)| table[i][*j]) {
            for (k, u) in types.iter().enumerate() {
                require!(table[i][k] || !table[j][k], "`{s}` {sign} `{t}` {sign} `{u}`, but not from first to last");
            }
        }
    }
    Ok(())
}

/// Type equivalence is reflexive, symmetric and transitive. It holds of the types that the rules make equivalent.
/// It agrees with the comparison of normal forms.
///
/// # Errors
/// If the law fails.
pub fn equivalence(family: &Family) -> Verdict {
    judge(family, Feature::Types, |cx| {
        for twin in &family.twins {
            hold!(cx.equal(twin, &family.middle)?, "not `{twin}` ≡ `{}`", family.middle);
        }
        let types: Vec<_> = family.types().collect();
        let equal = table(&types, |s, t| cx.equal(s, t))?;
        // A recursive type may be unfolded, and the bound `::K` may be written `<:Top[K]`.
        let has_synonyms = cx.has(Feature::RecursiveTypes) && !cx.has(Feature::Folding)
            || cx.has(Feature::Bounds) && cx.has(Feature::Operators);
        let normal = types.iter().map(|ty| cx.normalize(ty)).collect::<Result<Vec<_>>>()?;
        for (i, j) in pairs(types.len()) {
            let (s, t) = (types[i], types[j]);
            hold!(equal[i][j] == equal[j][i], "`{s}` ≡ `{t}` holds one way only");
            let agrees = if normal[i] == normal[j] { equal[i][j] } else { has_synonyms || !equal[i][j] };
            hold!(agrees, "`{s}` ≡ `{t}` disagrees with their normal forms");
        }
        Ok(is_preorder(&types, &equal, "≡"))
    })
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// Subtyping is reflexive, up to equivalence, and transitive (TAPL 16.1.2). It holds of the types that
/// the declarative rules relate.
///
/// # Errors
/// If the law fails.
pub fn subtyping(family: &Family) -> Verdict {
    judge(family, Feature::Subtyping, |cx| {
        for s in family.below.iter().chain(&family.twins) {
            for t in family.twins.iter().chain(&family.above) {
                hold!(cx.fits(s, t)?, "not `{s}` <: `{t}`");
            }
        }
        let types: Vec<_> = family.types().collect();
        Ok(is_preorder(&types, &table(&types, |s, t| cx.fits(s, t))?, "<:"))
    })
}

/// A join is an upper bound and a meet is a lower bound, of the same kind. Each is the best one (TAPL 16.3.2, 28.6)
/// if the calculus has intersections, or else if the types are free of what can rule a best one out: references,
/// members that can be updated, iso-recursive types, and quantifiers under the full rule.
///
/// # Errors
/// If the law fails.
pub fn joins(family: &Family) -> Verdict {
    let full_rule = has_full_rule(family.calculus);
    let is_plain = |ty: &Type| has_best_bounds(family.calculus, full_rule, ty);
    let ([b1, b2], [a1, a2], cousin) = (&family.below, &family.above, &family.cousin);
    judge(family, Feature::Subtyping, |cx| {
        for (s, t) in [(b1, b2), (a1, a2), (cousin, b1), (a1, cousin)] {
            for (way, name) in [(Direction::Up, "join"), (Direction::Down, "meet")] {
                let bound = cx.combine(way, s, t)?;
                let what = || format!("the {name} of `{s}` and `{t}`, `{bound}`,");
                hold!(cx.kind_of(&bound)? == family.kind, "{} has another kind", what());
                hold!(within(cx, way, s, &bound)? && within(cx, way, t, &bound)?, "{} is not a bound", what());
                for other in family.types() {
                    let better =
                        within(cx, way, s, other)? && within(cx, way, t, other)? && !within(cx, way, &bound, other)?;
                    hold!(!(better && is_plain(other)), "{} is not within the bound `{other}`", what());
                }
            }
        }
        Ok(Ok(()))
    })
}

/// The type that an unpacking gives in place of one with the hidden variable is a supertype without it (TAPL 28.7).
/// It is the least one, where [`joins`] are. The same holds of subtypes, for the left of an arrow.
///
/// # Errors
/// If the law fails.
pub fn avoidance(family: &Family) -> Verdict {
    let full_rule = has_full_rule(family.calculus);
    family.packages.iter().try_for_each(|package| {
        let TypeForm::Exists(x, bound, body) = package.form() else { return Ok(()) };
        let law = |cx: &mut Checker<'_>| {
            for way in [Direction::Up, Direction::Down] {
                let found = cx.avoid(way, 0, body)?.unwrap_or_else(|| body.clone());
                let what = || format!("`{found}`, which is to avoid the variable of `{package}` going {way:?},");
                hold!(found.is_closed(), "{} does not", what());
                hold!(cx.kind_of(&found)?.is_star() && within(cx, way, body, &found)?, "{} is not a bound", what());
                for other in family.types().filter(|other| has_best_bounds(family.calculus, full_rule, other)) {
                    let better = within(cx, way, body, other)? && !within(cx, way, &found, other)?;
                    hold!(!better, "{} is not within the bound `{other}`", what());
                }
            }
            Ok(Ok(()))
        };
        judge(family, Feature::Bounds, |cx| cx.with_type_variable(&x.0, bound, law))
    })
}

/// Whether going from `s` to `t` is going in this direction.
fn within(cx: &mut Checker<'_>, way: Direction, s: &Type, t: &Type) -> Result<bool> {
    if way == Direction::Up { cx.fits(s, t) } else { cx.fits(t, s) }
}
