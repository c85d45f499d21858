//! Inferred terms as System F. Each generalisation becomes type abstractions, and each instance type applications.

use tapl_core::{Bound, Name, Pattern, PatternForm, Result, Term, TermForm, Type};
use tapl_recon::internal::{take_quantified, widens_a_scheme};

use crate::pass::{Pass, Typed};

/// The term of a command, generalised as a definition is.
pub(crate) fn command(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    if widens_a_scheme(&mut pass.cx)? {
        let error = pass.target.refuse("a `let` whose tag is used at a type with more cases").at(typed.term.span());
        return Err(error.with_help("write the tag with its `as`"));
    }
    pass.cx.generalize(&typed.term, &typed.ty)?;
    let mut quantified = take_quantified(&mut pass.cx);
    let own = quantified.pop().unwrap_or_default();
    pass.unknowns.quantified = quantified.into_iter();
    abstracted(pass, &own, |pass| term(pass, typed))
}

/// `λX1. ... λXn. body`, with a variable for each of these unknowns.
fn abstracted(
    pass: &mut Pass<'_>,
    unknowns: &[Type],
    body: impl FnOnce(&mut Pass<'_>) -> Result<Term>,
) -> Result<Term> {
    let depth = pass.unknowns.depth();
    pass.unknowns.bound.extend(unknowns.iter().cloned().zip(depth..));
    let body = body(pass)?;
    unknowns.iter().for_each(|unknown| _ = pass.unknowns.bound.remove(unknown));
    let name = |level: usize| ["X", "Y", "Z"][level % 3];
    Ok((depth..depth + unknowns.len()).rev().fold(body, |body, level| Term::type_abs(name(level), Bound::any(), body)))
}

fn term(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    pass.nested(|pass| match (typed.derivation.rule(), typed.term.form(), &typed.parts()[..]) {
        ("T-Var", ..) => {
            let variable = pass.keep(&typed.term, Vec::new())?;
            pass.unknowns.next().iter().try_fold(variable, |term, ty| Ok(Term::type_app(term, pass.ty(ty)?)))
        }
        ("T-LetPoly", TermForm::Let(pattern, ..), [bound, body]) => let_poly(pass, pattern, bound, body),
        (.., parts) => {
            let annotated = annotated(pass, typed, parts)?;
            let parts = parts.iter().map(|part| term(pass, part)).collect::<Result<_>>()?;
            pass.keep(&annotated, parts)
        }
    })
}

/// The term, with the type that was inferred for its annotation.
fn annotated(pass: &mut Pass<'_>, typed: &Typed, parts: &[Typed]) -> Result<Term> {
    use TermForm::*;
    // The parameter of a function type, or the elements of a list type.
    let mut inside = |ty: &Type| Ok(pass.cx.reduce(ty)?.children().into_iter().next().map(|(part, _)| part));
    let mut form = typed.term.form().clone();
    match (&mut form, parts) {
        (Abs(_, ty, _) | Nil(ty) | Cons(ty, ..), _) => *ty = inside(&typed.ty)?,
        (IsNil(ty, _) | Head(ty, _) | Tail(ty, _), [list]) => *ty = inside(&list.ty)?,
        (Inject(.., ty) | Tag(.., ty), _) => *ty = Some(typed.ty.clone()),
        (Ascribe(_, ty) | Inert(ty), _) => *ty = typed.ty.clone(),
        _ => {}
    }
    Result::Ok(Term::spanned(form, typed.term.span()))
}

/// `let x = λX... . v in t`. Each variable of a record pattern has a scheme of its own, so it is selected from an
/// instance of the whole: `let {f, g} = (let r = λX. λY. v in {λX. (r [X] [Unit]).1, λY. (r [Unit] [Y]).2}) in t`.
fn let_poly(pass: &mut Pass<'_>, pattern: &Pattern, bound: &Typed, body: &Typed) -> Result<Term> {
    let schemes: Vec<_> = (0..pattern.placeholders()).map(|_| pass.unknowns.next()).collect();
    let mut seen = std::collections::HashSet::new();
    let all: Vec<_> = schemes.iter().flatten().filter(|unknown| seen.insert(*unknown)).cloned().collect();
    let value = abstracted(pass, &all, |pass| term(pass, bound))?;
    if all.is_empty() || matches!(pattern.form(), PatternForm::Var(_)) {
        return Ok(TermForm::Let(pattern.clone(), value, term(pass, body)?).into());
    }
    let mut fields = Vec::new();
    for_each_path(pass, pattern, &mut Vec::new(), &mut |pass, path| {
        let field = abstracted(pass, &schemes[fields.len()], |pass| {
            let arguments = all.iter().map(|unknown| pass.unknowns.variable(unknown).unwrap_or_else(Type::unit));
            Ok(path.iter().cloned().fold(arguments.fold(Term::var(0), Term::type_app), Term::proj))
        });
        field.map(|field| fields.push(field))
    })?;
    let flat = pattern.names().into_iter().enumerate().map(|(at, x)| (Name::position(at).into(), Pattern::var(x)));
    let value = Term::let_in("r", value, Term::tuple(fields));
    Ok(TermForm::Let(PatternForm::Record(flat.collect(), Default::default()).into(), value, term(pass, body)?).into())
}

/// Visits the labels that lead to each variable of a pattern, from left to right.
fn for_each_path(
    pass: &mut Pass<'_>,
    pattern: &Pattern,
    path: &mut Vec<Name>,
    visit: &mut impl FnMut(&mut Pass<'_>, &[Name]) -> Result<()>,
) -> Result<()> {
    let PatternForm::Record(parts, _) = pattern.form() else { return visit(pass, path) };
    for (selector, part) in parts {
        path.push(selector.label().clone());
        pass.nested(|pass| for_each_path(pass, part, path, visit))?;
        path.pop();
    }
    Ok(())
}
