//! The names of variables and labels. Half are plain, and few, so that they shadow each other. The rest are awkward to print.

use crate::tape::Tape;

pub(super) const PLAIN: [&str; 3] = ["x", "y", "z"];
pub(super) const PLAIN_TYPES: [&str; 3] = ["X", "Y", "A"];

/// Words that mean something in some places only, and names like those that the printer makes.
pub(super) const CONTEXTUAL: &[&str] = &["with", "and", "sigma", "import", "exception", "x'", "x''", "x'3"];

pub(super) const KEYWORDS: &[&str] = &[
    "_", "in", "as", "lambda", "of", "true", "unit", "succ", "pred", "fix", "nil", "cons", "head", "inl", "ref", "try",
    "error", "raise", "cast", "fold", "unfold", "inert",
];

pub(super) const TYPES: &[&str] = &["X'", "X''", "Nat", "Bool", "Top", "Bot", "List", "Ref", "Some", "All", "Rec"];

const LABELS: &[[&str; 3]] = &[
    ["Some", "Left", "with"],
    ["All", "Rec", "Nat"],
    ["lambda", "as", "in"],
    ["let", "letrec", "and"],
    ["inl", "inr", "of"],
    ["sigma", "succ", "try"],
    ["2", "1", "_"],
    ["Top", "a'", "X"],
];

/// It shrinks to the first plain name.
pub(super) fn choose(tape: &mut Tape, plain: [&'static str; 3], awkward: &[&'static str]) -> &'static str {
    let choice = tape.choose(2 * awkward.len());
    choice.checked_sub(awkward.len()).map_or(plain[choice % 3], |position| awkward[position])
}

pub(super) fn labels(tape: &mut Tape) -> [&'static str; 3] {
    tape.choose(2 * LABELS.len()).checked_sub(LABELS.len()).map_or(["a", "b", "c"], |position| LABELS[position])
}
