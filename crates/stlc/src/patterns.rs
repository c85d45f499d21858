//! Record patterns (Figure 11-8).

use tapl_core::{Checker, Error, Feature, Name, Pattern, PatternForm, Result, Term, Type, TypeForm, Use};

use crate::typing::field_type;

/// `Γ ⊢ t : T` and `⊢ p : T ⇒ Δ`: the variables that `let p = t` binds, with their types.
pub fn bindings(cx: &mut Checker<'_>, pattern: &mut Pattern, term: &mut Term) -> Result<Vec<(Name, Type)>> {
    let (ty, mut delta) = (cx.type_of(term)?, Vec::new());
    bind(cx, pattern, term, &ty, &mut delta).map(|()| delta)
}

/// ```text
///                              for each i, ⊢ pi : Ti ⇒ Δi
/// ⊢ x : T ⇒ x:T  P-Var    ───────────────────────────────────────── P-Rcd
///                         ⊢ {li=pi ...} : {li:Ti ..., ...} ⇒ Δ1, ...
/// ```
fn bind(
    cx: &mut Checker<'_>,
    pattern: &mut Pattern,
    term: &Term,
    ty: &Type,
    delta: &mut Vec<(Name, Type)>,
) -> Result<()> {
    let mut form = pattern.form().clone();
    match &mut form {
        PatternForm::Var(x) => delta.push((x.0.clone(), ty.clone())),
        PatternForm::Record(fields, among) => {
            // A projection alone would not do: it also selects from an object.
            let record = cx.expose(ty, Use::Record(among.0.as_ref()))?;
            if !matches!(record.form(), TypeForm::Record(_)) {
                return Err(cx.wrong_form("the matched term", term, ty, "a record").in_rule("P-Rcd"));
            }
            among.0 = cx.has(Feature::Inference).then_some(record);
            for (selector, part) in fields {
                let field =
                    field_type(cx, term, ty, selector).map_err(|error| error.at(pattern.span()).in_rule("P-Rcd"))?;
                cx.nested(|cx| bind(cx, part, term, &field, delta))?;
            }
            *pattern = Pattern::spanned(form, pattern.span());
        }
        _ => return Err(Error::unsupported(cx.calculus().name(), Feature::Patterns)),
    }
    Ok(())
}
