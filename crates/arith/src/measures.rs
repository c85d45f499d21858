//! The inductive definitions of section 3.3. As there, the numeral `2` counts as `succ (succ 0)`.

use tapl_core::{Term, TermForm};

/// The `succ`s that a numeral stands for.
fn successors(term: &Term) -> u64 {
    if let TermForm::Nat(n) = term.form() { *n } else { 0 }
}

/// The number of nodes in a term, up to `u64::MAX`.
///
/// ```
/// let term = tapl_arith::parse("if iszero 1 then 0 else pred 0")?;
/// assert_eq!((tapl_arith::size(&term), tapl_arith::depth(&term)), (7, 4));
/// assert_eq!(tapl_arith::constants(&term), [tapl_arith::Term::nat(0)]);
/// # Ok::<(), tapl_arith::Error>(())
/// ```
pub fn size(term: &Term) -> u64 {
    term.fold(|node, sizes| sizes.into_iter().fold(successors(node), u64::saturating_add).saturating_add(1))
}

/// The number of nodes on a term's longest path.
pub fn depth(term: &Term) -> u64 {
    term.fold(|node, depths: Vec<u64>| depths.into_iter().fold(successors(node), u64::max).saturating_add(1))
}

/// Which of `true`, `false` and `0` occur in a term, in that order.
pub fn constants(term: &Term) -> Vec<Term> {
    let found = term.fold(|node, below: Vec<[bool; 3]>| match node.form() {
        TermForm::Bool(value) => [*value, !value, false],
        TermForm::Nat(_) => [false, false, true],
        _ => [0, 1, 2].map(|constant| below.iter().any(|found| found[constant])),
    });
    let all = [Term::bool(true), Term::bool(false), Term::nat(0)];
    all.into_iter().zip(found).filter_map(|(constant, occurs)| occurs.then_some(constant)).collect()
}
