//! Existentials as universals (TAPL 24.3). A package is a function that takes the body of an unpacking.

use tapl_core::binding::{Hint, Sort};
use tapl_core::{Bound, Name, Result, Term, TermForm, Type, TypeForm};

use crate::pass::{Pass, Typed};
use crate::types::continuation;

pub(crate) fn term(pass: &mut Pass<'_>, typed: &Typed) -> Result<Term> {
    pass.nested(|pass| {
        let parts = typed.parts();
        pass.top.packages.has_effects |= matches!(typed.term.form(), TermForm::Ref(..));
        match (typed.term.form(), &parts[..]) {
            // ⟦{*S, t}⟧ = let v = ⟦t⟧ in λY. λk. k [S] v, so that `t` is evaluated once, and first.
            (TermForm::Pack(witness, ..), [contents]) => {
                let (x, body) = existential(pass, &typed.ty)?;
                let call =
                    Term::app(Term::type_app(Term::var(0), pass.ty(witness)?.shift(Sort::Type, 1)), Term::var(1));
                let package = Term::type_abs("Y", Bound::any(), Term::abs("k", continuation(&x, &body), call));
                Ok(Term::let_in("v", term(pass, contents)?, package))
            }
            (TermForm::Unpack(unpacking), [package, body]) => {
                let (result, body) = (pass.ty(&typed.ty)?, term(pass, body)?);
                unpack(pass, package, &unpacking.names.0, result, body)
            }
            _ => {
                let parts = parts.iter().map(|part| term(pass, part)).collect::<Result<_>>()?;
                pass.keep(&typed.term, parts)
            }
        }
    })
}

/// `⟦let {X,x} = t in u⟧ = ⟦t⟧ [U] (λX. λx:T. ⟦u⟧)`
fn unpack(pass: &mut Pass<'_>, package: &Typed, names: &(Name, Name), result: Type, body: Term) -> Result<Term> {
    let body = Term::abs(names.1.clone(), existential(pass, &package.ty)?.1, body);
    Ok(Term::app(Term::type_app(term(pass, package)?, result), Term::type_abs(names.0.clone(), Bound::any(), body)))
}

/// The `X` and `⟦T⟧` of `{∃X, T}`.
fn existential(pass: &mut Pass<'_>, ty: &Type) -> Result<(Name, Type)> {
    let TypeForm::Exists(x, _, body) = ty.form() else { return Err(pass.target.refuse("this package")) };
    Ok((x.0.clone(), pass.ty(body)?))
}

/// The witness and the translated contents of a package, if they can be read off it.
fn written(pass: &mut Pass<'_>, package: &Typed) -> Result<Option<(Type, Term)>> {
    Ok(match (package.term.form(), &package.parts()[..]) {
        (TermForm::Pack(witness, ..), [contents]) => Some((pass.ty(witness)?, term(pass, contents)?)),
        (TermForm::Ascribe(..), [package]) => pass.nested(|pass| written(pass, package))?,
        (TermForm::Global(level, _), _) => pass.top.packages.written.get(level).cloned(),
        _ => None,
    })
}

/// Notes the definition of this level, for [`open`].
pub(crate) fn define(pass: &mut Pass<'_>, level: usize, typed: &Typed) -> Result<()> {
    pass.top.packages.written.remove(&level);
    let package = written(pass, typed)?.filter(|_| !pass.top.packages.has_effects);
    pass.top.packages.written.extend(package.map(|package| (level, package)));
    Ok(())
}

/// How `{X,x} = t` is translated. The commands after it cannot be made the body of a function.
pub(crate) enum Opened {
    /// `X = S; x = t`
    Known(Type, Term),
    /// `{X,x} = t`, where `t` turns the encoded package back into one that a command can open.
    Repacked(Term),
}

pub(crate) fn open(pass: &mut Pass<'_>, names: &(Name, Name), package: &Typed) -> Result<Opened> {
    if let Some((witness, contents)) = written(pass, package)? {
        return Ok(Opened::Known(witness, contents));
    }
    let (x, body) = existential(pass, &package.ty)?;
    let ty = Type::from(TypeForm::Exists(Hint(x), Bound::any(), body));
    let repacked = TermForm::Pack(Type::var(0), Term::var(0), ty.clone()).into();
    unpack(pass, package, names, ty, repacked).map(Opened::Repacked)
}
