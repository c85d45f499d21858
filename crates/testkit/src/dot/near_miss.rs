//! Changes one small thing in a program.

use tapl_dot::binding::{Form, Node, Sort};
use tapl_dot::{Term, TermForm, Type, TypeForm, term, ty};

use super::plan::LABELS;
use crate::tape::Tape;

/// The program with one variable, numeral, label, bound or base type changed.
pub(super) fn slip(program: &Term, tape: &mut Tape) -> Term {
    let (in_type, way) = (tape.chance(50), tape.choose(6));
    let label = [LABELS[0], LABELS[1], "v"][way % 3];
    if in_type {
        return change(program, tape, |part: &Type, _| match part.form() {
            TypeForm::Top | TypeForm::Bot | TypeForm::Nat | TypeForm::Path(..) => {
                Some([ty::top(), ty::nat(), ty::bot(), ty::arrow(ty::nat(), ty::nat())][way % 4].clone())
            }
            TypeForm::Field(_, ty, _) => Some(ty::field(label, ty.clone())),
            TypeForm::Member(label, lower, upper) => Some(ty::member(label.clone(), upper.clone(), lower.clone())),
            _ => None,
        });
    }
    change(program, tape, |part: &Term, depth| match part.form() {
        TermForm::Var(index) => Some(term::var((index + 1 + way) % depth)),
        TermForm::Nat(_) if depth > 0 && way > 0 => Some(term::var(way % depth)),
        TermForm::Nat(_) => Some(term::abs("x", ty::top(), term::var(0))),
        TermForm::Select(object, _) => Some(term::select(object.clone(), label)),
        _ => None,
    })
}

/// Replaces one of the subtrees for which `other`, given the number of binders above it, has a different tree.
fn change<F: Form>(program: &Term, tape: &mut Tape, other: impl Fn(&Node<F>, usize) -> Option<Node<F>>) -> Term {
    let replace = |chosen: Option<usize>| {
        let mut count = 0;
        let changed = program.rewrite(|part: &Node<F>, binders| {
            let new = other(part, binders.of(Sort::Term)).filter(|new| new != part)?;
            count += 1;
            (chosen == Some(count - 1)).then_some(new)
        });
        (changed, count)
    };
    replace(Some(tape.choose(replace(None).1))).0
}
