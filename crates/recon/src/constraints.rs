//! The first of the book's two phases: constraint generation (Figure 22-1).
//!
//! The CT rules are the typing rules of the simply typed calculus, run by a checker that writes down
//! each equation between types and takes it on trust.

use std::collections::HashMap;
use std::fmt;

use tapl_core::{
    Answer, Calculus, Checker, Context, Layer, Limits, Name, Pattern, PatternForm, Printer, Result, Row, Rule, Term,
    TermForm, Type, TypeForm, Use,
};
use tapl_stlc::internal::bindings;

use crate::layers::*;
use crate::typing::is_generalisable;
use crate::unification::{fresh, give_form};
use crate::unify::{Substitution, unify};

/// `⊢ t : T | C`: a term has type `σT` for each substitution `σ` that solves `C`, and no other type.
#[derive(Clone, Debug)]
pub struct Constraints {
    ty: Type,
    equations: Vec<(Type, Type)>,
}

impl Constraints {
    /// `T`
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// `C`, in the order in which the rules gave them.
    pub fn equations(&self) -> &[(Type, Type)] {
        &self.equations
    }

    /// The most general unifier of the equations.
    ///
    /// # Errors
    /// As for [`unify`].
    pub fn solve(&self) -> Result<Substitution> {
        unify(&self.equations)
    }
}

/// `T | {S1 = T1, ...}`
impl fmt::Display for Constraints {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new();
        write!(out, "{} | {{{}}}", printer.show(&self.ty), crate::unify::pairs(&mut printer, &self.equations, "="))
    }
}

/// The constraints of a closed term.
///
/// ```
/// let constraints = tapl_recon::constraints(&tapl_recon::parse("λf. succ (f true)")?)?;
/// assert_eq!(constraints.to_string(), "A -> Nat | {A = B -> C, Bool = B, C = Nat}");
/// assert_eq!(constraints.solve()?.apply(constraints.ty()).to_string(), "(Bool -> Nat) -> Nat");
/// # Ok::<(), tapl_recon::Error>(())
/// ```
///
/// # Errors
/// If the term is ill-scoped, uses a label that its type lacks, or selects from a record whose type the
/// equations so far do not tell. A `let` copies its value for each use, so the checker may also give up.
pub fn constraints(term: &Term) -> Result<Constraints> {
    const CALCULUS: Calculus =
        Calculus::new("recon", &[&Arith, &TypedArith, &Lambda, &Stlc, &References, &Exceptions, &Recon, &Collect]);
    let context = Context::new();
    let mut cx = Checker::new(CALCULUS, &context, &Limits::new());
    let ty = cx.type_of(&mut term.clone())?;
    Ok(Constraints { ty, equations: close_tags(&mut cx) })
}

#[derive(Default)]
struct Equations(Vec<(Type, Type)>);

/// No equation says "has this case". So that of a tag without `as` is written last, once its other cases are known.
#[derive(Default)]
struct Tags(Vec<Tag>);

#[derive(Clone)]
struct Tag {
    /// How many equations came before it.
    place: usize,
    variant: Type,
    label: Name,
    contents: Type,
}

/// The solution of the equations so far, under which each tag agrees with the cases that its type is known to have.
fn solution_so_far(cx: &mut Checker<'_>) -> Result<Substitution> {
    let (mut equations, tags) = (cx.state::<Equations>().0.clone(), cx.state::<Tags>().0.clone());
    loop {
        let (sigma, solved, mut cases) = (unify(&equations)?, equations.len(), HashMap::new());
        cx.charge(solved + tags.len())?;
        for Tag { variant, label, contents, .. } in &tags {
            let (variant, contents) = (sigma.apply(variant), sigma.apply(contents));
            let known = if let TypeForm::Variant(row) = variant.form() { row.get(label).cloned() } else { None };
            let case = cases.entry((variant, label)).or_insert_with(|| known.map_or(contents.clone(), |case| case.ty));
            equations.extend((*case != contents).then(|| (contents, case.clone())));
        }
        if equations.len() == solved {
            return Ok(sigma);
        }
    }
}

/// The equations, with one for each tag in its place.
fn close_tags(cx: &mut Checker<'_>) -> Vec<(Type, Type)> {
    let tags = cx.state::<Tags>().0.clone();
    // If they have no solution already, any labels will do.
    let sigma = if tags.is_empty() { None } else { solution_so_far(cx).ok() }.unwrap_or_default();
    let mut cases: HashMap<Type, Row> = HashMap::new();
    for tag in &tags {
        let variant = sigma.apply(&tag.variant);
        let known = if let TypeForm::Variant(row) = variant.form() { row.clone() } else { Row::default() };
        cases.entry(variant).or_insert(known).0.insert(tag.label.clone(), tag.contents.clone().into());
    }
    let mut equations = std::mem::take(&mut cx.state::<Equations>().0);
    for tag in tags.into_iter().rev() {
        let case = |label: &Name| (label.clone(), if *label == tag.label { tag.contents.clone() } else { fresh(cx) });
        let variant = Type::variant(cases[&sigma.apply(&tag.variant)].labels().map(case));
        equations.insert(tag.place, (tag.variant, variant));
    }
    equations
}

struct Collect;

impl Layer for Collect {
    fn equal(&self, cx: &mut Checker<'_>, s: &Type, t: &Type) -> Answer<Rule> {
        cx.state::<Equations>().0.push((s.clone(), t.clone()));
        Ok(Some(Rule::new("Constraint")))
    }

    fn reveal(&self, cx: &mut Checker<'_>, ty: &Type, usage: Use<'_>) -> Answer<Type> {
        use TypeForm::*;
        match (ty.form(), usage) {
            (Arrow(..), Use::Apply(_) | Use::Fix) | (Sum(..), Use::Sum) | (Ref(_), Use::Read | Use::Write(_)) => {
                Ok(None)
            }
            (Record(_), Use::Project(_) | Use::Record(_)) | (Variant(_), Use::Variant(_) | Use::Tag(_)) => Ok(None),
            // No equation says "has this label", so these have to look at the solution so far.
            (Unknown(_), Use::Project(_) | Use::Record(_) | Use::Variant(_) | Use::Tag(_)) => {
                let known = solution_so_far(cx)?.apply(ty);
                Ok(match (known.form(), usage) {
                    (Unknown(_), Use::Tag(label)) => {
                        let (place, contents) = (cx.state::<Equations>().0.len(), fresh(cx));
                        let tag = Tag { place, variant: ty.clone(), label: label.clone(), contents: contents.clone() };
                        cx.state::<Tags>().0.push(tag);
                        Some(Type::variant([(label.clone(), contents)]))
                    }
                    (Unknown(_), _) => None,
                    _ => Some(known),
                })
            }
            _ => give_form(cx, ty, usage),
        }
    }

    /// ```text
    /// Γ ⊢ [x ↦ v1]t2 : T2 | C2    Γ ⊢ v1 : T1 | C1
    /// ──────────────────────────────────────────── CT-LetPoly
    ///    Γ ⊢ let x = v1 in t2 : T2 | C1 ∪ C2
    /// ```
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        let TermForm::Let(p, v1, t2) = term else { return Ok(None) };
        if !is_generalisable(cx, v1)? {
            return Ok(None);
        }
        cx.rule("CT-LetPoly", |cx| {
            bindings(cx, &mut p.clone(), &mut v1.clone())?;
            cx.type_of(&mut t2.instantiate_all(&parts(p, v1)))
        })
    }
}

/// The part of a value that each variable of a pattern stands for.
fn parts(pattern: &Pattern, value: &Term) -> Vec<Term> {
    let (mut pending, mut parts) = (vec![(pattern, value.clone())], Vec::new());
    while let Some((pattern, value)) = pending.pop() {
        let PatternForm::Record(fields, _) = pattern.form() else {
            parts.push(value);
            continue;
        };
        pending.extend(fields.iter().rev().map(|(selector, part)| {
            let field = if let TermForm::Record(fields) = value.form() { fields.get(selector.label()) } else { None };
            (
                part,
                field.map_or_else(|| Term::proj(value.clone(), selector.label().clone()), |field| field.term.clone()),
            )
        }));
    }
    parts
}
