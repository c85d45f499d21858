//! The coercion semantics of subtyping (TAPL 15.6).
//!
//! A derivation of `S <: T` becomes a function from `⟦S⟧` to `⟦T⟧`, and a derivation of `t : T` a term of type `⟦T⟧`.

use std::collections::{BTreeMap, HashMap};

use tapl_core::binding::{Hint, Sort};
use tapl_core::internal::forget_proofs;
use tapl_core::{
    Arm, Claim, Derivation, Name, Pattern, PatternForm, Result, Side, Term, TermForm, Type, TypeForm, Use,
};

use crate::pass::{Pass, Typed};
use crate::target::Target;

/// `⟦Γ ⊢ t : T⟧`: each subterm is coerced to the type that its rule uses it at.
pub(crate) fn term(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    let translate = |pass: &mut Pass<'_>| {
        let parts = typed.parts();
        match (typed.term.form(), parts.first().map(|first| first.ty.form()), &parts[..]) {
            (TermForm::Fix(..), _, [function]) => fix(pass, function, &typed.ty),
            (TermForm::Deref(_), Some(TypeForm::Source(_)), [t]) => Ok(Term::app(term(pass, t)?, Term::unit())),
            (TermForm::Assign(..), Some(TypeForm::Sink(contents)), [t1, t2]) => {
                Ok(Term::app(term(pass, t1)?, term_at(pass, t2, contents)?))
            }
            _ => {
                let wanted = used_at(pass, typed, &parts)?;
                let coerced = |(at, part): (usize, &Typed)| term_at(pass, part, wanted.get(at).unwrap_or(&part.ty));
                let parts = parts.iter().enumerate().map(coerced).collect::<Result<_>>()?;
                match typed.term.form() {
                    TermForm::Tag(label, t, None) => {
                        pass.keep(&TermForm::Tag(label.clone(), t.clone(), Some(typed.ty.clone())).into(), parts)
                    }
                    _ => pass.keep(&typed.term, parts),
                }
            }
        }
    };
    pass.nested(translate).map_err(|error| error.at(typed.term.span()))
}

/// The types at which a rule uses its first subterms. It uses the others at their own.
fn used_at(pass: &mut Pass<'_>, whole: &Typed, parts: &[Typed]) -> Result<Vec<Type>> {
    use TermForm::*;
    let (Some(first), Some(last)) = (parts.first(), parts.last()) else { return Ok(Vec::new()) };
    let mut exposed = |usage| pass.cx.expose(&first.ty, usage);
    // The subject, and then each branch at their join.
    let branching = |subject| [subject].into_iter().chain(parts[1..].iter().map(|_| whole.ty.clone())).collect();
    let with_operand = |ty: Type| match ty.form() {
        TypeForm::Arrow(operand, _) | TypeForm::Ref(operand) => vec![ty.clone(), operand.clone()],
        _ => vec![ty],
    };
    Ok(match (whole.term.form(), whole.ty.form()) {
        (If(..), _) => branching(Type::bool()),
        (SumCase(..), _) => branching(exposed(Use::Sum)?),
        (Case(_, arms, _), _) => {
            branching(pass.cx.expose(&first.ty, Use::Variant(&arms.labels().cloned().collect::<Vec<_>>()))?)
        }
        (Succ(_) | Pred(_) | IsZero(_), _) => vec![Type::nat()],
        (TimesFloat(..), _) => vec![Type::float(); 2],
        (Seq(..), _) => vec![Type::unit()],
        (Ascribe(_, ty), _) => vec![ty.clone()],
        (App(..), _) => with_operand(exposed(Use::Apply(&last.ty))?),
        (Assign(..), _) => with_operand(exposed(Use::Write(&last.ty))?),
        (Deref(_), _) => vec![exposed(Use::Read)?],
        (Proj(_, selector), _) => vec![exposed(Use::Project(selector))?],
        (Let(pattern, ..), _) => vec![matched_at(pass, pattern, &first.ty)?],
        (Inject(Side::Left, ..), TypeForm::Sum(ty, _))
        | (Inject(Side::Right, ..), TypeForm::Sum(_, ty))
        | (Ref(..), TypeForm::Ref(ty)) => vec![ty.clone()],
        (Tag(label, ..), TypeForm::Variant(row)) => row.get(label).map(|case| case.ty.clone()).into_iter().collect(),
        (Cons(Some(element), ..), _) => vec![element.clone(), whole.ty.clone()],
        (IsNil(Some(element), _) | Head(Some(element), _) | Tail(Some(element), _), _) => {
            vec![Type::list(element.clone())]
        }
        _ => Vec::new(),
    })
}

/// The type, with a record for each `Bot` that the pattern takes apart.
fn matched_at(pass: &mut Pass<'_>, pattern: &Pattern, ty: &Type) -> Result<Type> {
    let PatternForm::Record(parts, _) = pattern.form() else { return Ok(ty.clone()) };
    let mut row = if let TypeForm::Record(row) = ty.form() { row.clone() } else { tapl_core::Row::default() };
    for (selector, part) in parts {
        let field = row.get(selector.label()).map_or_else(Type::bot, |member| member.ty.clone());
        row.0.insert(selector.label().clone(), pass.nested(|pass| matched_at(pass, part, &field))?.into());
    }
    Ok(TypeForm::Record(row).into())
}

/// `fix t`, for `t : S → T` and `T <: S`. In `fix (λx:S. u)` each use of `x` is coerced, and `x` gets the type `T`.
fn fix(pass: &mut Pass<'_>, function: &Typed, result: &Type) -> Result<Term> {
    if let (TermForm::Abs(x, Some(parameter), _), [body]) = (function.term.form(), &function.parts()[..]) {
        let body = match coercion(pass, result, parameter)? {
            Some(coercion) => term(pass, body)?.substitute(0, &Term::app(coercion, Term::var(0))),
            None => term(pass, body)?,
        };
        return Ok(Term::fix(Term::abs(x.0.clone(), pass.ty(result)?, body)));
    }
    let function = term_at(pass, function, &Type::arrow(result.clone(), result.clone()))?;
    pass.top.coerced.note(result, true).map(|()| Term::fix(function))
}

/// T-Sub: `⟦S <: T⟧ ⟦t⟧`
fn term_at(pass: &mut Pass<'_>, typed: &Typed, wanted: &Type) -> Result<Term> {
    let term = term(pass, typed)?;
    Ok(apply(coercion(pass, &typed.ty, wanted)?.as_ref(), term))
}

fn apply(coercion: Option<&Term>, term: Term) -> Term {
    coercion.into_iter().fold(term, |term, coercion| Term::app(coercion.clone(), term))
}

/// `⟦S <: T⟧`, by the checker's derivation. It is a closed term, or `None` for the identity.
fn coercion(pass: &mut Pass<'_>, s: &Type, t: &Type) -> Result<Option<Term>> {
    if s == t {
        return Ok(None);
    }
    forget_proofs(&mut pass.cx);
    pass.cx.fits(s, t)?;
    let derivation = pass.cx.take_derivations().pop().filter(Derivation::holds);
    let derivation = derivation.ok_or_else(|| pass.target.refuse("this use of subtyping"))?;
    let mut made = Made::default();
    Ok(premise(pass, &mut made, &derivation)?.map(|whole| made.with_names(whole)))
}

/// The coercions of one derivation, which proves each judgment once and later cites it.
#[derive(Default)]
struct Made {
    /// Each with its place in the order in which they were finished.
    by_types: HashMap<(Type, Type), (usize, Term)>,
    cited: BTreeMap<usize, Term>,
}

impl Made {
    /// A coercion of more nodes than this names the parts that it repeats.
    const LARGE: u64 = 1_000;

    /// `let c = ... in whole`
    fn with_names(self, whole: Term) -> Term {
        if whole.size() <= Self::LARGE {
            return whole;
        }
        let levels: HashMap<_, _> = self.cited.values().map(Term::address).zip(0..).collect();
        let under = |term: &Term, lets: usize| {
            term.rewrite(|part: &Term, binders| {
                let level = levels.get(&part.address()).filter(|level| **level < lets)?;
                Some(Term::var(binders.of(Sort::Term) + lets - 1 - level))
            })
        };
        let body = under(&whole, self.cited.len());
        self.cited.values().enumerate().rfold(body, |body, (level, part)| Term::let_in("c", under(part, level), body))
    }
}

fn premise(pass: &mut Pass<'_>, made: &mut Made, derivation: &Derivation) -> Result<Option<Term>> {
    let Claim::Subtype(s, t) = derivation.judgment().claim() else { return rule(pass, made, derivation) };
    let types = (s.clone(), t.clone());
    if let Some((place, known)) = made.by_types.get(&types).filter(|_| derivation.rule() == "S-Assumption") {
        made.cited.insert(*place, known.clone());
        return Ok(Some(known.clone()));
    }
    let coercion = pass.nested(|pass| rule(pass, made, derivation))?;
    if let Some(coercion) = &coercion {
        let place = made.by_types.len();
        made.by_types.entry(types).or_insert((place, coercion.clone()));
    }
    Ok(coercion)
}

fn rule(pass: &mut Pass<'_>, made: &mut Made, derivation: &Derivation) -> Result<Option<Term>> {
    use TypeForm::*;
    let unknown_rule = || Target::Coercions.refuse(format!("the rule {}", derivation.rule()));
    let Claim::Subtype(s, t) = derivation.judgment().claim() else { return Err(unknown_rule()) };
    // Types that are below each other are equal, so S-Ref is reflexivity too.
    if s == t {
        return Ok(None);
    }
    let premises = derivation.premises().map(|above| premise(pass, made, &above));
    let premises = premises.collect::<Result<Vec<_>>>()?;
    let c = |premise: usize, term| apply(premises.get(premise).and_then(Option::as_ref), term);
    let (from, to, var) = (pass.ty(s)?, pass.ty(t)?, Term::var);
    let arm = |body| Arm { name: "y".into(), body };
    let body = match (derivation.rule(), s.form(), t.form()) {
        // λx. unit
        ("S-Top", ..) => Term::unit(),
        // There is no value to coerce.
        ("S-Bot", ..) => TermForm::Inert(to).into(),
        ("S-Variant", Variant(cases), _) if cases.is_empty() => TermForm::Inert(to).into(),
        // λx. λy. c2 (x (c1 y))
        ("S-Arrow", _, Arrow(t1, t2)) => {
            let argument = if t1 == t2 { fixable(pass, t1)? } else { var(0) };
            Term::abs("y", pass.ty(t1)?, c(1, Term::app(var(1), c(0, argument))))
        }
        // λx. {li = ci x.li}
        ("S-Rcd", _, Record(fields)) => Term::record(
            fields.labels().enumerate().map(|(i, label)| (label.clone(), c(i, Term::proj(var(0), label.clone())))),
        ),
        // λx. case x of <li=y> ⇒ <li = ci y>
        ("S-Variant", Variant(cases), _) => {
            let tag = |i, label: &Name| TermForm::Tag(label.clone(), c(i, var(0)), Some(to.clone())).into();
            let arms = cases.labels().enumerate().map(|(i, label)| (label.clone(), arm(tag(i, label))));
            TermForm::Case(var(0), arms.collect(), Hint(None)).into()
        }
        ("S-Sum", ..) => {
            let side = |i, side| arm(TermForm::Inject(side, c(i, var(0)), Some(to.clone())).into());
            TermForm::SumCase(var(0), side(0, Side::Left), side(1, Side::Right), Hint(None)).into()
        }
        // fix (λmap. λx. if isnil x then nil else cons (c (head x)) (map (tail x)))
        ("S-List", List(s1), List(t1)) => {
            let (s1, t1) = (Some(pass.ty(s1)?), Some(pass.ty(t1)?));
            let of_x = |operation: fn(_, _) -> TermForm| Term::from(operation(s1.clone(), var(0)));
            let cons = TermForm::Cons(t1.clone(), c(0, of_x(TermForm::Head)), Term::app(var(1), of_x(TermForm::Tail)));
            let body = Term::if_then_else(of_x(TermForm::IsNil), TermForm::Nil(t1).into(), cons.into());
            return Ok(Some(Term::fix(Term::abs("map", Type::arrow(from.clone(), to), Term::abs("x", from, body)))));
        }
        ("S-Source", ..) => Term::abs("_", Type::unit(), c(0, Term::app(var(1), Term::unit()))),
        ("S-RefSource", ..) => Term::abs("_", Type::unit(), c(0, TermForm::Deref(var(1)).into())),
        ("S-Sink", _, Sink(t1)) => Term::abs("y", pass.ty(t1)?, Term::app(var(1), c(0, var(0)))),
        ("S-RefSink", _, Sink(t1)) => Term::abs("y", pass.ty(t1)?, TermForm::Assign(var(1), c(0, var(0))).into()),
        _ => return Err(unknown_rule()),
    };
    Ok(Some(Term::abs("x", from, body)))
}

/// What a function that is coerced to `T → T` passes on for its argument. See [`Coerced`](crate::fixed_points::Coerced).
fn fixable(pass: &mut Pass<'_>, ty: &Type) -> Result<Term> {
    match pass.delay(&Term::var(0), ty)? {
        Some(delayed) => Ok(delayed),
        None => pass.top.coerced.note(ty, false).map(|()| Term::var(0)),
    }
}
