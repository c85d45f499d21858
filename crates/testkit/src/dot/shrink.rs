//! Smaller programs, by edits of the tree.

use tapl_dot::binding::Sort;
use tapl_dot::{Term, TermForm, term, typecheck};

use crate::places::places;

/// The smaller terms that get the same verdict from the checker: with a numeral or a subterm in place of a part,
/// or with a definition less.
pub(super) fn smaller(whole: &Term) -> impl Iterator<Item = Term> + use<> {
    let verdict = |term: &Term| typecheck(term).err().map(|error| error.class());
    let (root, own) = (whole.clone(), verdict(whole));
    let terms = places(whole).into_iter().flat_map(move |place| {
        let lifted = places(&place.node).into_iter().skip(1).filter_map(|inner| {
            (0..inner.binders.of(Sort::Term)).try_fold(inner.node, |term, _| term.unshift(Sort::Term))
        });
        let mut terms: Vec<_> = lifted.chain([term::nat(0)]).collect();
        if let TermForm::New(name, _, defs) = place.node.form() {
            let without =
                |label| defs.iter().filter(move |(own, _)| *own != label).map(|(own, def)| (own.clone(), def.clone()));
            terms.extend(defs.labels().map(|label| term::new(name.0.clone(), None, without(label))));
        }
        terms.retain(|new| new.size() < place.node.size());
        terms.sort_by_key(Term::size);
        terms.iter().map(|new| place.put(&root, new)).collect::<Vec<_>>()
    });
    terms.filter(move |term| verdict(term) == own)
}
