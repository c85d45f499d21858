//! From a calculus whose checker inserts casts to itself: the term as it was checked.

use std::collections::HashMap;

use tapl_core::{Result, Term, TermForm};

use crate::pass::Pass;

/// The checked term, with the output's names.
pub(crate) fn term(pass: &mut Pass<'_>, checked: &Term) -> Result<Term> {
    renamed(pass, checked, &mut HashMap::new())
}

fn renamed(pass: &mut Pass<'_>, term: &Term, done: &mut HashMap<usize, Term>) -> Result<Term> {
    if let Some(known) = done.get(&term.address()) {
        return Ok(known.clone());
    }
    let image = pass.nested(|pass| match term.form() {
        TermForm::Global(..) => pass.keep(term, Vec::new()),
        _ => term.map_children(|part, _| renamed(pass, part, done))?.map_children(|ty, _| pass.ty(ty)),
    })?;
    done.insert(term.address(), image.clone());
    Ok(image)
}
