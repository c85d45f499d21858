//! Between named and nameless terms (Exercise 6.1.5).

use tapl_core::binding::Sort;
use tapl_core::{Error, ErrorClass, Name, Result, Term, TermForm};

/// `removenames`: turns the free variables of a term into de Bruijn indices under a naming context,
/// whose last name has index 0. Bound variables are indices already, and their names only hints.
///
/// ```
/// use tapl_untyped::{Term, parse, remove_names, restore_names};
///
/// let named = parse("lambda x. x a b")?;
/// let nameless = remove_names(&["a", "b"], &named)?;
/// let body = Term::app(Term::app(Term::var(0), Term::var(2)), Term::var(1));
/// assert_eq!(nameless, Term::abs("x", None, body));
/// assert_eq!(restore_names(&["a", "b"], &nameless)?, named);
/// # Ok::<(), tapl_untyped::Error>(())
/// ```
///
/// # Errors
/// If a free variable is not in the context.
pub fn remove_names(context: &[impl AsRef<str>], term: &Term) -> Result<Term> {
    let indices = context.iter().map(AsRef::as_ref).zip((0..context.len()).rev());
    let (indices, mut missing) = (indices.collect::<std::collections::HashMap<_, _>>(), None);
    let nameless = term.rewrite(|node: &Term, binders| {
        let TermForm::Free(name) = node.form() else { return None };
        let index = indices.get(&**name).map(|index| Term::var(index + binders.of(Sort::Term)));
        if index.is_none() {
            missing = Some(outside(&format!("`{name}`")).at(node.span()));
        }
        index
    });
    missing.map_or(Ok(nameless), Err)
}

/// `restorenames`: turns the free indices of a term into the variables of a naming context,
/// whose last name has index 0. Printing then renames any binder that would capture one.
///
/// # Errors
/// If a free index is not in the context.
pub fn restore_names(context: &[impl AsRef<str>], term: &Term) -> Result<Term> {
    let reach = term.reach().of(Sort::Term);
    if reach > context.len() {
        return Err(outside(&format!("index {}", reach - 1)));
    }
    let variables: Vec<Term> = context.iter().map(|name| TermForm::Free(Name::from(name.as_ref())).into()).collect();
    Ok(term.instantiate_all(&variables))
}

fn outside(what: &str) -> Error {
    Error::new(ErrorClass::Scope, format!("{what} is not in the naming context"))
}
