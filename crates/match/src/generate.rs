//! Random `match`es, whose arms cover their subject by construction.

use tapl_core::{Constructor, Declared, Pattern, Premises, Term, Type, TypeForm};

use crate::MATCH;
use crate::typing::signature;

/// How deep a pattern goes, and how many patterns one type is split into at most.
const DEPTH: usize = 3;
const WIDTH: usize = 6;

/// A pattern, and the types of its variables.
type Arm = (Pattern, Vec<Type>);

pub(crate) fn a_match(premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
    let ty = premises.any_type();
    let subject = premises.term(&ty)?;
    let mut terms = vec![premises.known(subject, &ty)?];
    // Arms that overlap, and then arms that leave nothing out.
    let mut arms = split(premises, &ty, DEPTH);
    arms.retain(|_| premises.choose(3) == 2);
    arms.extend(split(premises, &ty, DEPTH));
    for (_, delta) in &arms {
        terms.push(premises.term_under(delta, goal)?);
    }
    let mut term = Declared::new(&MATCH, [], terms);
    term.patterns = arms.into_iter().map(|(pattern, _)| pattern).collect();
    Some(term.into())
}

/// Patterns that each value of a type fits one of.
fn split(premises: &mut dyn Premises, ty: &Type, depth: usize) -> Vec<Arm> {
    let whole = || vec![(Pattern::var("x"), vec![ty.clone()])];
    let arms: Vec<Arm> = match ty.form() {
        _ if depth == 0 || premises.choose(5) == 0 => Vec::new(),
        TypeForm::Nat if premises.choose(3) == 2 => {
            let numeral = Pattern::data(Constructor::Nat(premises.choose(4) as u64), []);
            [vec![(numeral, Vec::new())], whole()].concat()
        }
        TypeForm::Record(row) => {
            let mut fields: Vec<_> = row.iter().filter(|_| premises.choose(4) < 3).collect();
            let turn = premises.choose(fields.len().max(1));
            fields.rotate_left(turn);
            let types: Vec<_> = fields.iter().map(|(_, field)| field.ty.clone()).collect();
            let record = |parts: Vec<_>| Pattern::record(fields.iter().map(|(label, _)| (*label).clone()).zip(parts));
            product(premises, &types, depth - 1).into_iter().map(|(parts, delta)| (record(parts), delta)).collect()
        }
        _ => (signature(ty).into_iter())
            .flat_map(|(constructor, types)| {
                let arms = product(premises, &types, depth - 1).into_iter();
                arms.map(move |(parts, delta)| (Pattern::data(constructor.clone(), parts), delta))
            })
            .collect(),
    };
    if (1..=WIDTH).contains(&arms.len()) { arms } else { whole() }
}

/// Lists of patterns that each list of values of these types fits one of.
fn product(premises: &mut dyn Premises, types: &[Type], depth: usize) -> Vec<(Vec<Pattern>, Vec<Type>)> {
    types.iter().fold(vec![(Vec::new(), Vec::new())], |so_far, ty| {
        let depth = if so_far.len() > 2 { 0 } else { depth };
        let longer = so_far.into_iter().flat_map(|(parts, delta)| {
            let arms = split(premises, ty, depth).into_iter();
            arms.map(move |(part, more)| ([parts.clone(), vec![part]].concat(), [delta.clone(), more].concat()))
        });
        longer.collect()
    })
}
