//! Smaller programs, by edits of the tree.

use std::collections::HashSet;
use std::hash::Hash;

use tapl_core::binding::Sort;
use tapl_core::{Fields, Name, Row, Term, TermForm, Type, TypeForm};

use crate::cases::{Program, Run, session};
use crate::places::{contains, places, upwards};
use crate::redex::contract;

/// Goes on to the first smaller case that still fails, for as long as there is one. None is tried twice.
pub(crate) fn greedily<T, K: Eq + Hash, I: IntoIterator<Item = T>>(
    mut best: T,
    smaller: impl Fn(&T) -> I,
    key: impl Fn(&T) -> K,
    mut fails: impl FnMut(&T) -> bool,
) -> T {
    let mut tried = HashSet::new();
    while let Some(next) = smaller(&best).into_iter().find(|next| tried.insert(key(next)) && fails(next)) {
        best = next;
    }
    best
}

impl Program {
    /// A small program of which `fails` still holds, such as "another checker disagrees with ours".
    ///
    /// Each one that is tried checks if this one does, and is otherwise refused with the same class of error.
    /// None is tried twice.
    ///
    /// ```
    /// use tapl_testkit::Program;
    ///
    /// let term = tapl_stlc::parse("let n = 2 in {n, if iszero n then pred true else 0}")?;
    /// let small = Program::new(tapl_stlc::CALCULUS, term).shrink(|it| it.term().to_string().contains("pred"));
    /// assert_eq!(small.term().to_string(), "pred true");
    /// # Ok::<(), tapl_core::Error>(())
    /// ```
    #[must_use]
    pub fn shrink(&self, fails: impl FnMut(&Self) -> bool) -> Self {
        greedily(self.clone(), Self::smaller, |it| it.term().clone(), fails)
    }

    /// The smaller programs that get the same verdict from the checker, with the boldest changes first.
    pub(crate) fn smaller(&self) -> impl Iterator<Item = Self> + use<> {
        let verdict = |program: &Self| program.checked().as_ref().err().map(tapl_core::Error::class);
        let (calculus, whole, own) = (self.calculus(), self.term().clone(), verdict(self));
        let reducts = move |term: &Term| {
            let run = term.is_closed().then(|| Run::of(session(calculus).steps_unchecked(term)));
            let states = run.into_iter().flat_map(|run| run.states).rev().map(|state| state.term().clone());
            states.filter(|term| !contains(term, |form| matches!(form, TermForm::Loc(_)))).collect::<Vec<_>>()
        };
        let (root, before) = (whole.clone(), measure(&whole));
        let in_place = places(&whole).into_iter().flat_map(move |place| {
            let mut terms = simpler(&place.node, place.binders.of(Sort::Term));
            terms.extend(reducts(&place.node).into_iter().take(if place.depth() == 0 { usize::MAX } else { 1 }));
            terms.sort_by_cached_key(Term::size);
            let root = root.clone();
            terms.into_iter().map(move |new| place.put(&root, &new))
        });
        let everywhere = std::iter::once(whole)
            .flat_map(|whole| without_a_label(&whole).into_iter().chain(with_a_simpler_type(&whole)));
        let mut seen = HashSet::new();
        let terms = in_place.chain(everywhere).filter(move |term| measure(term) < before && seen.insert(term.clone()));
        terms.map(move |term| Self::new(calculus, term)).filter(move |program| verdict(program) == own)
    }
}

/// The nodes of a term, those of its types, and its leaves that are not `0`.
fn measure(term: &Term) -> [u64; 3] {
    term.fold(|node, below: Vec<[u64; 3]>| {
        let types = node.children::<TypeForm>().iter().map(|(ty, _)| ty.size()).fold(0, u64::saturating_add);
        let own = [1, types, u64::from(below.is_empty() && *node != Term::nat(0))];
        below.iter().fold(own, |sum, part| std::array::from_fn(|at| sum[at].saturating_add(part[at])))
    })
}

/// What might stand for a term that lies under so many variables.
fn simpler(term: &Term, variables: usize) -> Vec<Term> {
    // A subterm that is lifted out has `0` and `Nat` for the variables that it leaves behind.
    let lifted = places(term).into_iter().skip(1).map(|place| {
        let inner = place.node.instantiate_all(&vec![Term::nat(0); place.binders.of(Sort::Term)]);
        inner.instantiate_all(&vec![Type::nat(); place.binders.of(Sort::Type)])
    });
    let leaves = [Term::nat(0), Term::bool(true), Term::unit(), TermForm::Error.into(), Term::pred(Term::nat(0))];
    let mut terms: Vec<_> = leaves.into_iter().chain((0..variables.min(4)).map(Term::var)).chain(lifted).collect();
    terms.extend(contract(term));
    let labels = labels_of(term.form());
    terms.extend(labels.iter().map(|label| dropping(term, label)));
    if let TermForm::Cons(ty, ..) = term.form() {
        terms.push(TermForm::Nil(ty.clone()).into());
    }
    terms
}

fn labels_of(form: &TermForm) -> Vec<Name> {
    match form {
        TermForm::Record(fields) => fields.labels().cloned().collect(),
        TermForm::Object(methods, _) => methods.labels().cloned().collect(),
        TermForm::Case(_, arms, _) if arms.len() > 1 => arms.labels().cloned().collect(),
        _ => Vec::new(),
    }
}

fn less<T: Clone>(fields: &Fields<T>, dropped: &Name) -> Fields<T> {
    fields.iter().filter(|(label, _)| *label != dropped).map(|(label, item)| (label.clone(), item.clone())).collect()
}

/// A record, an object or a `case` without one label.
fn dropping(term: &Term, label: &Name) -> Term {
    match term.form() {
        TermForm::Record(fields) => TermForm::Record(less(fields, label)).into(),
        TermForm::Object(methods, ty) => TermForm::Object(less(methods, label), ty.clone()).into(),
        TermForm::Case(t, arms, ty) if arms.len() > 1 => {
            TermForm::Case(t.clone(), less(arms, label), ty.clone()).into()
        }
        _ => term.clone(),
    }
}

fn type_dropping(ty: &Type, label: &Name) -> Type {
    match ty.form() {
        TypeForm::Record(row) => TypeForm::Record(Row(less(row, label))).into(),
        TypeForm::Object(row) => TypeForm::Object(Row(less(row, label))).into(),
        TypeForm::Variant(row) if row.len() > 1 => TypeForm::Variant(Row(less(row, label))).into(),
        _ => ty.clone(),
    }
}

/// The term with one label gone from all its terms and types.
fn without_a_label(term: &Term) -> Vec<Term> {
    let labels: std::collections::BTreeSet<_> =
        places(term).iter().flat_map(|place| labels_of(place.node.form())).collect();
    let without = |label| {
        let term = upwards(term, &|part| dropping(part, label));
        term.rewrite(|ty: &Type, _| Some(upwards(ty, &|part| type_dropping(part, label))))
    };
    labels.iter().map(without).collect()
}

/// The term with a simpler type in place of one: wherever that is written, or in one place.
fn with_a_simpler_type(term: &Term) -> Vec<Term> {
    let mut terms = Vec::new();
    for owner in places(term) {
        for (written, _) in owner.node.children::<TypeForm>() {
            for place in places(&written) {
                for new in simpler_types(&place.node) {
                    terms.push(term.rewrite(|part: &Type, _| (*part == place.node).then(|| new.clone())));
                    let Ok(node) = owner.node.map_children(|ty: &Type, _| {
                        Ok::<_, std::convert::Infallible>(if *ty == written { place.put(ty, &new) } else { ty.clone() })
                    });
                    terms.push(owner.put(term, &node));
                }
            }
        }
    }
    terms
}

/// What might stand for a type: a leaf, a part, the type without a member, or what it reduces to.
pub(crate) fn simpler_types(ty: &Type) -> Vec<Type> {
    let parts = ty.children::<TypeForm>().into_iter();
    let parts = parts.map(|(part, binders)| part.instantiate_all(&vec![Type::nat(); binders.of(Sort::Type)]));
    let mut types: Vec<_> = [Type::nat(), Type::bool(), Type::top()].into_iter().chain(parts).collect();
    match ty.form() {
        TypeForm::Record(row) | TypeForm::Variant(row) | TypeForm::Object(row) => {
            types.extend(row.labels().map(|label| type_dropping(ty, label)));
        }
        TypeForm::App(operator, argument) => {
            types.extend(operator.children::<TypeForm>().pop().map(|(body, _)| body.instantiate(argument)));
        }
        _ => {}
    }
    types.retain(|new| new.size() < ty.size());
    types
}
