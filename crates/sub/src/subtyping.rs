//! Algorithmic subtyping (Figures 15-1 to 15-5 and 16-2, section 15.5).
//!
//! S-Refl is the checker's, and S-Trans is admissible. T-Sub is used wherever a typing rule asks that one type fit another.

use tapl_core::internal::{Arguments, arguments, with_arguments};
use tapl_core::{Bound, Member, Name, Place, Row, Rule, Type, TypeForm, Use, Variance};

pub(crate) fn fits(s: &Type, t: &Type) -> Option<Rule> {
    use TypeForm::*;
    let side = |label: &str| Place::Case(label.into());
    Some(match (s.form(), t.form()) {
        (_, Top) => Rule::new("S-Top"),
        (Bot, _) => Rule::new("S-Bot"),
        // T1 <: S1    S2 <: T2
        // ────────────────────
        //  S1 → S2 <: T1 → T2
        (Arrow(s1, s2), Arrow(t1, t2)) => {
            Rule::new("S-Arrow").fits(t1, s1, Place::Parameter).fits(s2, t2, Place::Result)
        }
        // S-RcdWidth, S-RcdDepth and S-RcdPerm in one: each field of T is in S, at a subtype.
        (Record(s), Record(t)) => members_fit(Rule::new("S-Rcd"), "field", s, t, Place::Field),
        // Likewise: each case of S is in T, at a supertype.
        (Variant(s), Variant(t)) => s.iter().fold(Rule::new("S-Variant"), |rule, (label, had)| match t.get(label) {
            Some(wanted) => rule.fits(&had.ty, &wanted.ty, Place::Case(label.clone())),
            None => rule.fails(format!("case `{label}` is not expected")),
        }),
        (Sum(s1, s2), Sum(t1, t2)) => Rule::new("S-Sum").fits(s1, t1, side("inl")).fits(s2, t2, side("inr")),
        (List(s1), List(t1)) => Rule::new("S-List").fits(s1, t1, Place::Element),
        (Ref(s1), Ref(t1)) => Rule::new("S-Ref").fits(s1, t1, Place::Contents).fits(t1, s1, Place::Contents),
        (Source(s1), Source(t1)) => Rule::new("S-Source").fits(s1, t1, Place::Contents),
        (Sink(s1), Sink(t1)) => Rule::new("S-Sink").fits(t1, s1, Place::Contents),
        (Ref(s1), Source(t1)) => Rule::new("S-RefSource").fits(s1, t1, Place::Contents),
        (Ref(s1), Sink(t1)) => Rule::new("S-RefSink").fits(t1, s1, Place::Contents),
        // A declared type has each argument at a subtype if it gives it, and at a supertype if it takes it.
        _ => arguments(s, t)?.iter().fold(Rule::new("S-Form"), |rule, &Arguments { variance, binder, left, right }| {
            let goals = [(left, right, Variance::Contravariant), (right, left, Variance::Covariant)];
            goals.into_iter().filter(|(.., exempt)| variance != *exempt).fold(rule, |rule, (s, t, _)| {
                binder.into_iter().fold(rule.fits(s, t, Place::Argument), |rule, x| rule.under(x, Bound::any()))
            })
        }),
    })
}

/// The premises that `s` has each member of `t`: at a subtype if it is read, and at a supertype if it is updated.
pub fn members_fit(mut rule: Rule, noun: &str, s: &Row, t: &Row, place: fn(Name) -> Place) -> Rule {
    for (label, wanted) in t.iter() {
        let Some(had) = s.get(label) else { return rule.fails(format!("{noun} `{label}` is missing")) };
        if wanted.is_readable() {
            rule = rule.fits(&had.ty, &wanted.ty, place(label.clone()));
        }
        if wanted.is_updatable() {
            rule = rule.fits(&wanted.ty, &had.ty, place(label.clone()));
        }
        if had.variance != wanted.variance && had.variance != Variance::Invariant {
            return rule
                .fails(format!("{noun} `{label}` cannot be {}", if had.is_readable() { "updated" } else { "read" }));
        }
    }
    rule
}

/// What subsumption adds to the rules that take a term apart.
pub(crate) fn promote(ty: &Type, usage: Use<'_>) -> Option<Type> {
    match (ty.form(), usage) {
        (TypeForm::Bot, _) => bottom_as(usage),
        (TypeForm::Source(contents), Use::Read) | (TypeForm::Sink(contents), Use::Write(_)) => {
            Some(Type::reference(contents.clone()))
        }
        // A `case` may have arms for labels that its subject has lost.
        (TypeForm::Variant(row), Use::Variant(labels)) => {
            let mut lost = labels.iter().filter(|label| row.get(label).is_none()).peekable();
            lost.peek()?;
            let kept = row.iter().map(|(label, case)| (label.clone(), case.ty.clone()));
            Some(Type::variant(kept.chain(lost.map(|label| (label.clone(), Type::bot())))))
        }
        _ => None,
    }
}

/// A term of type `Bot` suits every use: it takes anything, and gives `Bot` (TA-AppBot and TA-ProjBot, 16.4).
fn bottom_as(usage: Use<'_>) -> Option<Type> {
    let updatable = |label: &Name| {
        [(label.clone(), Member { variance: Variance::Invariant, ty: Type::top() })].into_iter().collect()
    };
    Some(match usage {
        Use::Apply(_) | Use::Fix => Type::arrow(Type::top(), Type::bot()),
        Use::Record(_) => Type::tuple([]),
        Use::Project(selector) => Type::record([(selector.label().clone(), Type::bot())]),
        Use::Update(label) => TypeForm::Record(updatable(label)).into(),
        Use::Override(label) => TypeForm::Object(updatable(label)).into(),
        Use::Sum => Type::sum(Type::bot(), Type::bot()),
        Use::Variant(_) => TypeForm::Variant(Row::default()).into(),
        Use::Read => Type::reference(Type::bot()),
        Use::Write(_) => Type::reference(Type::top()),
        Use::Instantiate(kind) => Type::all("X", Bound::Kind(kind.clone()), Type::bot()),
        Use::Package => Type::exists("X", Bound::Below(Type::bot()), Type::bot()),
        Use::Like(form) => {
            let least =
                |it: Arguments<'_>| if it.variance == Variance::Contravariant { Type::top() } else { Type::bot() };
            with_arguments(form, arguments(form, form)?.into_iter().map(least))
        }
        Use::Fold => Type::rec("X", Type::bot()),
        _ => return None,
    })
}
