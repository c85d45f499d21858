//! The second of the book's two phases: `unify` (Figure 22-2).

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt;

use tapl_core::binding::with_stack;
use tapl_core::internal::Budget;
use tapl_core::{Error, ErrorClass, Evidence, Limits, Printer, Result, Type, TypeForm};

/// A substitution of types for unknowns. No unknown that it maps occurs in what it gives.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// In the order found. A solution may mention unknowns that were solved after it.
    order: Vec<Type>,
    solutions: HashMap<Type, Type>,
}

impl Substitution {
    /// `σT`
    pub fn apply(&self, ty: &Type) -> Type {
        self.apply_once(ty, &mut HashMap::new())
    }

    fn apply_once(&self, ty: &Type, done: &mut HashMap<Type, Type>) -> Type {
        ty.rewrite(|part: &Type, _| match self.solutions.get(part) {
            Some(solution) => done.get(part).cloned().or_else(|| {
                let image = with_stack(|| self.apply_once(solution, done));
                done.insert(part.clone(), image.clone());
                Some(image)
            }),
            None => (part.placeholders() == 0).then(|| part.clone()),
        })
    }

    /// Each unknown that it maps, with its image.
    pub fn bindings(&self) -> Vec<(Type, Type)> {
        let mut done = HashMap::new();
        self.order.iter().map(|unknown| (unknown.clone(), self.apply_once(unknown, &mut done))).collect()
    }
}

/// `[X ↦ T, ...]`
impl fmt::Display for Substitution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "[{}]", pairs(&mut Printer::new(), &self.bindings(), "↦"))
    }
}

/// The pairs with commas between them, and `…` for those past the default print size.
pub(crate) fn pairs(printer: &mut Printer<'_>, pairs: &[(Type, Type)], sign: &str) -> String {
    let mut text = String::new();
    for (s, t) in pairs {
        text += if text.is_empty() { "" } else { ", " };
        if text.len() as u64 > Limits::new().get(tapl_core::Limit::PrintSize) {
            return text + "…";
        }
        text += &format!("{} {sign} {}", printer.show(s), printer.show(t));
    }
    text
}

/// The most general unifier of some equations. An unbound capitalised name is an unknown.
///
/// ```
/// use tapl_recon::{parse_type, unify};
///
/// let equations = [(parse_type("X -> Y")?, parse_type("Y -> Nat")?)];
/// assert_eq!(unify(&equations)?.to_string(), "[X ↦ Nat, Y ↦ Nat]");
///
/// let error = unify(&[(parse_type("X")?, parse_type("X -> Nat")?)]).unwrap_err();
/// assert_eq!(error.message(), "`X` would contain itself, as `X -> Nat`");
/// # Ok::<(), tapl_recon::Error>(())
/// ```
///
/// # Errors
/// If they have no solution, or finding one takes more than the default limit on checking.
pub fn unify(equations: &[(Type, Type)]) -> Result<Substitution> {
    let (mut sigma, mut budget) = (Substitution::default(), Budget::checking(&Limits::new()));
    let mut rest: Vec<_> = equations.iter().rev().cloned().collect();
    while let Some((s, t)) = rest.pop() {
        budget.charge(1)?;
        let (s, t) = (sigma.apply(&s), sigma.apply(&t));
        if s == t {
            continue;
        }
        let (x, image) = match (is_unknown(&s), is_unknown(&t)) {
            (true, _) => (s, t),
            (_, true) => (t, s),
            _ => {
                rest.extend(parts(&s, &t).ok_or_else(|| failure(&s, "is not", &t))?.into_iter().rev());
                continue;
            }
        };
        if image.fold(|part, below| *part == x || below.contains(&true)) {
            return Err(failure(&x, "would contain itself, as", &image));
        }
        sigma.order.push(x.clone());
        sigma.solutions.insert(x, image);
    }
    Ok(sigma)
}

fn is_unknown(ty: &Type) -> bool {
    matches!(ty.form(), TypeForm::Unknown(_) | TypeForm::Base(_))
}

/// If two types have the same form, their corresponding parts.
fn parts(s: &Type, t: &Type) -> Option<Vec<(Type, Type)>> {
    let outline = |ty: &Type| ty.map_children(|_: &Type, _| Ok::<_, Infallible>(Type::unit()));
    (outline(s) == outline(t)).then(|| match (s.form(), t.form()) {
        (TypeForm::Record(a) | TypeForm::Variant(a), TypeForm::Record(b) | TypeForm::Variant(b)) => {
            a.iter().filter_map(|(label, member)| Some((member.ty.clone(), b.get(label)?.ty.clone()))).collect()
        }
        _ => s.children().into_iter().zip(t.children()).map(|((s, _), (t, _))| (s, t)).collect(),
    })
}

fn failure(s: &Type, verb: &str, t: &Type) -> Error {
    let mut printer = Printer::new().limit(600);
    let [s, t] = [s, t].map(|ty| Evidence::new(ty.clone(), printer.show(ty)));
    Error::new(ErrorClass::Type, format!("`{s}` {verb} `{t}`")).with_found(s).with_expected(t)
}
