//! The kinding of the built-in forms, stated apart from the checker's.

use tapl_core::binding::{Binders, with_stack};
use tapl_core::{Bound, Kind, KindForm, Type, TypeForm};

/// The kind of a closed type, if it has one.
pub(crate) fn kind_of(ty: &Type) -> Option<Kind> {
    under(&mut Vec::new(), ty)
}

fn under(scope: &mut Vec<Kind>, ty: &Type) -> Option<Kind> {
    match ty.form() {
        TypeForm::Var(index) => return scope.iter().rev().nth(*index).cloned(),
        TypeForm::App(operator, argument) => {
            let KindForm::Arrow(from, to) = under(scope, operator)?.form().clone() else { return None };
            return (under(scope, argument)? == from).then_some(to);
        }
        _ => {}
    }
    let range = match ty.form().binder() {
        Some((_, Bound::Kind(kind))) => Some(kind),
        Some((_, bound)) => Some(under(scope, &bound.to_type())?),
        None => None,
    };
    let is_quantifier = matches!(ty.form(), TypeForm::All(..) | TypeForm::Exists(..));
    for (part, binders) in ty.children().into_iter().filter(|(_, binders)| !is_quantifier || *binders != Binders::NONE)
    {
        let outside = scope.len();
        scope.extend(range.clone().filter(|_| binders != Binders::NONE));
        let kind = with_stack(|| under(scope, &part));
        scope.truncate(outside);
        match ty.form() {
            TypeForm::Abs(_, from, _) => return Some(Kind::arrow(from.clone(), kind?)),
            _ => kind.filter(Kind::is_star)?,
        };
    }
    Some(Kind::star())
}
