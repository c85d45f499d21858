//! The typing of `match`.
//!
//! The patterns of all arms are typed together, one place of the subject at a time. So inference learns all
//! the labels of a variant at once, and the [coverage](crate::coverage) of the arms is a question about those places.

use std::mem::discriminant;

use tapl_core::{
    Checker, Constructor, Error, ErrorClass, Feature, Fields, Name, Pattern, PatternForm, Recorded, Result, Selector,
    Side, Term, Type, TypeForm, Use,
};

use crate::coverage::{Case, Place, Shape, Test, Tests, cover};

/// ```text
/// Γ ⊢ t0 : T0    for each i, ⊢ pi : T0 ⇒ Δi and Γ, Δi ⊢ ti : T    each value of T0 fits some pi
/// ──────────────────────────────────────────────────────────────────────────────────────────── T-Match
///                             Γ ⊢ match t0 with pi ⇒ ti ... : T
/// ```
pub(crate) fn t_match(
    cx: &mut Checker<'_>,
    t0: &mut Term,
    patterns: &[Pattern],
    bodies: &mut [Term],
    recorded: &mut Recorded,
) -> Result<Type> {
    let ty0 = cx.type_of(t0)?;
    let mut arms = Arms {
        deltas: patterns.iter().map(|pattern| vec![ty0.clone(); pattern.placeholders()]).collect(),
        tests: vec![Vec::new(); patterns.len()],
        places: Vec::new(),
    };
    let column = patterns.iter().enumerate().map(|(arm, pattern)| Entry { arm, first: 0, pattern }).collect();
    let infers = cx.has(Feature::Inference);
    let (_, outline) = arms.place(cx, &ty0, recorded.0.as_ref().filter(|_| infers), column)?;
    let mut types = Vec::new();
    for ((pattern, delta), body) in patterns.iter().zip(arms.deltas).zip(&mut *bodies) {
        types.push(cx.with_variables(pattern.names().into_iter().zip(delta), |cx| cx.type_of_branch(body))?);
    }
    for (pattern, _) in patterns.iter().zip(cover(cx, &arms.places, &arms.tests)?).filter(|(_, taken)| !taken) {
        cx.warn("this arm is unreachable: the arms before it take all that it would", pattern.span());
    }
    let ty = cx.cover("this arm", recorded, bodies.iter().zip(types))?;
    if infers {
        recorded.0 = Some(outline);
    }
    Ok(ty)
}

/// What the patterns have told so far.
struct Arms {
    /// For each arm, the types of its variables.
    deltas: Vec<Vec<Type>>,
    tests: Vec<Tests>,
    places: Vec<Place>,
}

/// The pattern that an arm has at some place, and the position of its first variable among those of the arm.
#[derive(Clone, Copy)]
struct Entry<'p> {
    arm: usize,
    first: usize,
    pattern: &'p Pattern,
}

impl<'p> Entry<'p> {
    fn parts(self, parts: impl IntoIterator<Item = &'p Pattern>) -> impl Iterator<Item = Self> {
        parts.into_iter().scan(self.first, move |next, pattern| {
            let first = std::mem::replace(next, *next + pattern.placeholders());
            Some(Self { arm: self.arm, first, pattern })
        })
    }

    /// What it is a pattern for, as a message says it.
    fn noun(self) -> Result<&'static str> {
        use Constructor::*;
        Ok(match self.pattern.form() {
            PatternForm::Record(..) => "a record",
            PatternForm::Data(constructor, parts) => match (constructor, parts.len()) {
                (Bool(_), 0) => "a boolean",
                (Nat(_), 0) | (Succ, 1) => "a number",
                (Unit, 0) => "`unit`",
                (Inject(_), 1) => "a sum",
                (Tag(_), 1) => "a variant",
                (Nil, 0) | (Cons, 2) => "a list",
                _ => return Err(self.error(ErrorClass::Unsupported, "`match` has no rule for this pattern".into())),
            },
            _ => "any value",
        })
    }

    fn error(self, class: ErrorClass, message: String) -> Error {
        Error::new(class, message).at(self.pattern.span())
    }

    fn unfit(self, cx: &mut Checker<'_>, ty: &Type) -> Error {
        let subject = Term::spanned(tapl_core::TermForm::Unit, self.pattern.span());
        self.noun().map_or_else(|error| error, |noun| cx.wrong_form("what this pattern matches", &subject, ty, noun))
    }
}

impl Arms {
    /// `⊢ p : T ⇒ Δ`, for all the patterns at one place. Gives the place's number, and an outline of its type.
    ///
    /// Under inference a step can lose what told the labels of a record or variant. So the outline, which has only
    /// labels and no unknowns, is recorded, and a later check gets it as `known`.
    fn place(
        &mut self,
        cx: &mut Checker<'_>,
        ty: &Type,
        known: Option<&Type>,
        column: Vec<Entry<'_>>,
    ) -> Result<(usize, Type)> {
        cx.charge(column.len())?;
        let (here, is_empty) =
            (self.places.len(), cx.has(Feature::Subtyping) && cx.quietly(|cx| cx.fits(ty, &Type::bot()))?);
        self.places.push(Place { shape: Shape::Unseen, is_empty });
        let (variables, column): (Vec<_>, Vec<_>) =
            column.into_iter().partition(|entry| matches!(entry.pattern.form(), PatternForm::Var(_)));
        variables.into_iter().for_each(|entry| self.deltas[entry.arm][entry.first] = ty.clone());
        let Some(&first) = column.first() else { return Ok((here, Type::unit())) };
        let view = view(cx, ty, known, &column)?.ok_or_else(|| first.unfit(cx, ty))?;
        for entry in &column {
            let (own, earlier) = (entry.noun()?, first.noun()?);
            if own != earlier {
                return Err(entry.error(
                    ErrorClass::Type,
                    format!("this pattern is for {own}, but an earlier one is for {earlier}"),
                ));
            }
        }
        let (shape, outline) = cx.nested(|cx| match view.form() {
            TypeForm::Nat => self.numbers(cx, here, ty, &column),
            TypeForm::Record(_) => self.record(cx, ty, &view, known, &column),
            _ => self.cases(cx, here, &view, known, &column),
        })?;
        self.places[here].shape = shape;
        Ok((here, outline))
    }

    /// `succ (succ 3)` is 5, and `succ (succ x)` is any number from 2 on.
    fn numbers(&mut self, cx: &mut Checker<'_>, here: usize, ty: &Type, column: &[Entry<'_>]) -> Result<(Shape, Type)> {
        let rest = if self.places[here].is_empty { ty.clone() } else { Type::nat() };
        for mut entry in column.iter().copied() {
            let mut least = 0;
            let test = loop {
                cx.charge(1)?;
                match entry.pattern.form() {
                    PatternForm::Data(Constructor::Succ, parts) if parts.len() == 1 => entry.pattern = &parts[0],
                    PatternForm::Data(Constructor::Nat(n), parts) if parts.is_empty() => {
                        break Test::Exactly(n.saturating_add(least));
                    }
                    PatternForm::Var(_) => {
                        self.deltas[entry.arm][entry.first] = rest.clone();
                        break Test::AtLeast(least);
                    }
                    _ => return Err(entry.unfit(cx, &Type::nat())),
                }
                least += 1;
            };
            self.tests[entry.arm].push((here, test));
        }
        Ok((Shape::Number, Type::unit()))
    }

    fn record(
        &mut self,
        cx: &mut Checker<'_>,
        ty: &Type,
        view: &Type,
        known: Option<&Type>,
        column: &[Entry<'_>],
    ) -> Result<(Shape, Type)> {
        let mut columns: Fields<Vec<Entry<'_>>> = Fields::new();
        for entry in column {
            let PatternForm::Record(fields, _) = entry.pattern.form() else { continue };
            for ((selector, _), part) in fields.iter().zip(entry.parts(fields.iter().map(|(_, part)| part))) {
                match columns.get_mut(selector.label()) {
                    Some(column) => column.push(part),
                    None => drop(columns.insert(selector.label().clone(), vec![part])),
                }
            }
        }
        let fields = columns.try_map(|label, column| {
            let record = cx.expose(ty, Use::Project(&Selector::from(label.clone())))?;
            let Some(field) = part(&record, label) else {
                return Err(cx.no_label("field", label, ty, labels(view).iter()).at(column[0].pattern.span()));
            };
            self.place(cx, field, known.and_then(|known| part(known, label)), std::mem::take(column))
        })?;
        let outline = |label: Name| {
            let inner = fields.get(&label).map_or_else(Type::unit, |(_, outline)| outline.clone());
            (label, inner)
        };
        Ok((Shape::Record(fields.map(|(place, _)| *place)), Type::record(labels(view).into_iter().map(outline))))
    }

    fn cases(
        &mut self,
        cx: &mut Checker<'_>,
        here: usize,
        view: &Type,
        known: Option<&Type>,
        column: &[Entry<'_>],
    ) -> Result<(Shape, Type)> {
        let signature = signature(view);
        let mut columns: Vec<Vec<Vec<_>>> = signature.iter().map(|(_, parts)| vec![Vec::new(); parts.len()]).collect();
        cx.charge(signature.len())?;
        for entry in column {
            let PatternForm::Data(constructor, parts) = entry.pattern.form() else { continue };
            let case = match (constructor, view.form()) {
                (Constructor::Tag(label), TypeForm::Variant(row)) => row
                    .position(label)
                    .ok_or_else(|| cx.no_label("case", label, view, row.labels()).at(entry.pattern.span()))?,
                _ => signature.iter().position(|(own, _)| own == constructor).ok_or_else(|| entry.unfit(cx, view))?,
            };
            self.tests[entry.arm].push((here, Test::Is(case)));
            columns[case].iter_mut().zip(entry.parts(parts)).for_each(|(column, part)| column.push(part));
        }
        let (mut cases, mut outline) = (Vec::new(), Fields::new());
        for ((constructor, types), columns) in signature.into_iter().zip(columns) {
            let mut parts = Vec::new();
            for (position, (ty, column)) in types.iter().zip(columns).enumerate() {
                let label = match &constructor {
                    Constructor::Tag(label) => label.clone(),
                    _ => Name::position(cases.len() + position),
                };
                let (place, inner) = self.place(cx, ty, known.and_then(|known| part(known, &label)), column)?;
                outline.insert(label, inner);
                parts.push(place);
            }
            cases.push(Case { constructor, parts });
        }
        Ok((Shape::Cases(cases), Type::record(outline.iter().map(|(label, inner)| (label.clone(), inner.clone())))))
    }
}

/// The type in the form that the first pattern of a column needs, if it has one.
fn view(cx: &mut Checker<'_>, ty: &Type, known: Option<&Type>, column: &[Entry<'_>]) -> Result<Option<Type>> {
    let mut base = |base: Type| Ok(cx.fits(ty, &base)?.then_some(base));
    let (list, mut tags) = (Type::list(Type::unit()), Fields::new());
    let (view, form) = match column[0].pattern.form() {
        PatternForm::Data(Constructor::Bool(_), _) => return base(Type::bool()),
        PatternForm::Data(Constructor::Nat(_) | Constructor::Succ, _) => return base(Type::nat()),
        PatternForm::Data(Constructor::Unit, _) => return base(Type::unit()),
        PatternForm::Data(Constructor::Inject(_), _) => (cx.expose(ty, Use::Sum)?, Type::sum(list.clone(), list)),
        PatternForm::Data(Constructor::Nil | Constructor::Cons, _) => (cx.expose(ty, Use::Like(&list))?, list),
        PatternForm::Data(Constructor::Tag(_), _) => {
            let written = column.iter().filter_map(|entry| match entry.pattern.form() {
                PatternForm::Data(Constructor::Tag(label), _) => Some(label.clone()),
                _ => None,
            });
            known.into_iter().flat_map(labels).chain(written).for_each(|label| _ = tags.insert(label, ()));
            let tags: Vec<_> = tags.labels().cloned().collect();
            (cx.expose(ty, Use::Variant(&tags))?, Type::variant::<Name>([]))
        }
        PatternForm::Record(..) => (cx.expose(ty, Use::Record(known))?, Type::tuple([])),
        _ => return Ok(None),
    };
    Ok((discriminant(view.form()) == discriminant(form.form())).then_some(view))
}

/// The constructors of a type, each with the types of its parts.
pub(crate) fn signature(ty: &Type) -> Vec<(Constructor, Vec<Type>)> {
    use Constructor::*;
    match ty.form() {
        TypeForm::Bool => vec![(Bool(true), vec![]), (Bool(false), vec![])],
        TypeForm::Unit => vec![(Unit, vec![])],
        TypeForm::Nat => vec![(Nat(0), vec![]), (Succ, vec![ty.clone()])],
        TypeForm::Sum(s, t) => vec![(Inject(Side::Left), vec![s.clone()]), (Inject(Side::Right), vec![t.clone()])],
        TypeForm::Variant(row) => row.iter().map(|(label, case)| (Tag(label.clone()), vec![case.ty.clone()])).collect(),
        TypeForm::List(element) => vec![(Nil, vec![]), (Cons, vec![element.clone(), ty.clone()])],
        _ => Vec::new(),
    }
}

/// The labels of a record type.
fn labels(record: &Type) -> Vec<Name> {
    if let TypeForm::Record(row) = record.form() { row.labels().cloned().collect() } else { Vec::new() }
}

/// The type of a field of a record type.
fn part<'t>(record: &'t Type, label: &str) -> Option<&'t Type> {
    if let TypeForm::Record(row) = record.form() { row.get(label).map(|field| &field.ty) } else { None }
}
