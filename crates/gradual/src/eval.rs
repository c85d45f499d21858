//! How casts run. Data is cast part by part, and a function when it is applied.

use tapl_core::{
    Answer, Error, ErrorClass, Evidence, Hint, Parts, Reduction, Side, Span, Stepper, Term, TermForm, Type, TypeForm,
};

use crate::casts::{Threesome, tagged, untagged};
use crate::types::{as_clash, compose, ground, is_unknown};

/// The name of a rule and its result, or blame. `None` is a stuck term.
type Contraction = Option<Result<(&'static str, Term), Error>>;

pub(crate) fn step(ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
    let contraction = match term {
        TermForm::App(v1, v2) if is_proxy(v1) && ev.is_value(v1) && ev.is_value(v2) => {
            applied(v1, v2).map(|result| Ok(("E-AppProxy", result)))
        }
        TermForm::Fix(v1, _) if is_proxy(v1) && ev.is_value(v1) => fixed(v1).map(|result| Ok(("E-FixProxy", result))),
        _ => match term.parts() {
            Some(Parts { name: "cast", terms: [t1], .. }) if !ev.is_value(t1) => return ev.congruence("E-Cast", t1),
            Some(Parts { name: "pick", terms: [t1], .. }) if !ev.is_value(t1) => return ev.congruence("E-Pick", t1),
            Some(Parts { name: "dyn", terms: [t1], .. }) => return ev.congruence("E-Dyn", t1),
            Some(Parts { name: "proxy", terms: [t1], .. }) => return ev.congruence("E-Proxy", t1),
            Some(Parts { name: "cast" | "pick", .. }) => contract(&Term::spanned(term.clone(), ev.span())),
            _ => None,
        },
    };
    contraction.transpose()?.map_or(Ok(None), |(rule, result)| ev.axiom(rule, result))
}

/// A `cast` or a `pick` of a value.
pub(crate) fn contract(redex: &Term) -> Contraction {
    let Some((cast, v)) = Threesome::of("cast", redex) else { return picked(redex) };
    let Threesome(s, m, t) = &cast;
    let result = match (untagged(v).filter(|_| is_unknown(s)), as_clash(m)) {
        // cast[T ⇒ T ⇒ T] v ⟶ v
        _ if cast.is_identity() => ("E-CastId", v.clone()),
        // cast[? ⇒ M ⇒ T] (dyn[G] v) ⟶ blame, unless M has the ground G
        (Some((g, v)), _) if ground(m) != *g => return Some(Err(blame(type_of(v, g), m, ground(m).span()))),
        // cast[S ⇒ G !~ H ⇒ T] v ⟶ blame
        (_, Some((g, h))) => return Some(Err(blame(g.clone(), h, h.span()))),
        // cast[? ⇒ M ⇒ T] (dyn[G] v) ⟶ cast[G ⇒ M ⇒ T] v
        (Some((g, v)), _) => ("E-Project", Threesome(g.clone(), m.clone(), t.clone()).on(v)),
        _ if is_unknown(s) => return None,
        // cast[S ⇒ M ⇒ ?] v ⟶ dyn[G] (cast[S ⇒ M ⇒ G] v)
        _ if is_unknown(t) => ("E-Inject", tagged(&Threesome(s.clone(), m.clone(), ground(s)).on(v), &ground(s))),
        _ if matches!(m.form(), TypeForm::Arrow(..)) => match Threesome::of("proxy", v) {
            // cast[S ⇒ M ⇒ T] (proxy[R ⇒ N ⇒ S] v) ⟶ cast[R ⇒ N ; M ⇒ T] v
            Some((Threesome(r, n, _), v)) => ("E-Merge", Threesome(r, compose(&n, m), t.clone()).on(v)),
            // cast[S ⇒ M ⇒ T] (λx. t) ⟶ proxy[S ⇒ M ⇒ T] (λx. t)
            None => ("E-Wrap", cast.around(v)),
        },
        _ => ("E-CastData", by_parts(&cast, v)?),
    };
    Some(Ok(result))
}

/// `cast[S ⇒ M ⇒ T] {li=vi ...} ⟶ {li=cast[Si ⇒ Mi ⇒ Ti] vi ...}`, and so for sums, variants and lists.
fn by_parts(cast: &Threesome, value: &Term) -> Option<Term> {
    let labelled = |label: &str| {
        cast.part(|ty| match ty.form() {
            TypeForm::Record(row) | TypeForm::Variant(row) => row.get(label).map(|member| &member.ty),
            _ => None,
        })
    };
    let element = || cast.part(|ty| if let TypeForm::List(element) = ty.form() { Some(element) } else { None });
    let mut form = value.form().clone();
    match &mut form {
        TermForm::Record(fields) => {
            for (label, field) in fields.iter_mut() {
                field.term = labelled(label)?.on(&field.term);
            }
        }
        TermForm::Inject(side, v, ty) => {
            let part = cast.part(|ty| match ty.form() {
                TypeForm::Sum(left, right) => Some(if *side == Side::Left { left } else { right }),
                _ => None,
            })?;
            (*v, *ty) = (part.on(v), Some(cast.2.clone()));
        }
        TermForm::Tag(label, v, ty) => (*v, *ty) = (labelled(label)?.on(v), Some(cast.2.clone())),
        TermForm::Nil(ty) => *ty = Some(element()?.2),
        TermForm::Cons(ty, v1, v2) => (*v1, *v2, *ty) = (element()?.on(v1), cast.on(v2), Some(element()?.2)),
        _ => return None,
    }
    Some(form.into())
}

/// `pick[{li:? ...}] (dyn[G] v) ⟶ {li=v.li ...}`, or blame unless `G` is a record type with those labels.
fn picked(redex: &Term) -> Contraction {
    let TermForm::Declared(it) = redex.form() else { return None };
    let (wanted, (g, v)) = (it.types.first()?.as_ref()?, untagged(it.terms.first()?)?);
    match (wanted.form(), g.form()) {
        (TypeForm::Record(row), TypeForm::Record(had)) if row.labels().all(|label| had.get(label).is_some()) => {
            let fields = row.labels().map(|label| (label.clone(), Term::proj(v.clone(), label.clone())));
            Some(Ok(("E-PickRcd", Term::record(fields))))
        }
        _ => Some(Err(blame(type_of(v, g), wanted, redex.span()))),
    }
}

/// `(proxy[S1 → S2 ⇒ M1 → M2 ⇒ T1 → T2] v1) v2 ⟶ cast[S2 ⇒ M2 ⇒ T2] (v1 (cast[T1 ⇒ M1 ⇒ S1] v2))`
pub(crate) fn applied(proxy: &Term, v2: &Term) -> Option<Term> {
    let (cast, v1) = Threesome::of("proxy", proxy)?;
    let (argument, result) = sides(&cast)?;
    Some(result.on(&Term::app(v1.clone(), argument.on(v2))))
}

/// `fix (proxy[...] (λx. t)) ⟶ fix (λx:T1. cast[S2 ⇒ M2 ⇒ T2] [x ↦ cast[T1 ⇒ M1 ⇒ S1] x]t)`.
/// To apply the proxy to the fixed point would evaluate that for ever.
pub(crate) fn fixed(proxy: &Term) -> Option<Term> {
    let (cast, v1) = Threesome::of("proxy", proxy)?;
    let TermForm::Abs(Hint(x), _, body) = v1.form() else { return Some(Term::fix(cast.on(v1))) };
    let (argument, result) = sides(&cast)?;
    let body = result.on(&body.substitute(0, &argument.on(&Term::var(0))));
    Some(Term::fix(Term::abs(x.clone(), argument.0, body)))
}

/// The casts of a function's argument and of its result.
fn sides(cast: &Threesome) -> Option<(Threesome, Threesome)> {
    let parameter = cast.part(|ty| if let TypeForm::Arrow(it, _) = ty.form() { Some(it) } else { None })?;
    let result = cast.part(|ty| if let TypeForm::Arrow(_, it) = ty.form() { Some(it) } else { None })?;
    Some((parameter.reversed(), result))
}

pub(crate) fn is_proxy(term: &Term) -> bool {
    matches!(term.as_declared(), Some(("proxy", _)))
}

/// The best that is known of the type of a value with this ground type.
fn type_of(value: &Term, ground: &Type) -> Type {
    Threesome::of("proxy", value).map_or_else(|| ground.clone(), |(cast, _)| cast.0)
}

fn blame(found: Type, middle: &Type, label: Option<Span>) -> Error {
    // A middle type may hold a failure that is yet to come, which is no help here.
    let expected = middle.rewrite(|ty: &Type, _| as_clash(ty).map(|(first, _)| first.clone()));
    let [found, expected] = [found, expected].map(|ty| {
        let text = tapl_core::Printer::new().limit(600).show(&ty);
        Evidence::new(ty, text)
    });
    let message = format!("the cast of this term fails: a value of type `{found}` is used at type `{expected}`");
    Error::new(ErrorClass::Runtime, message).with_found(found).with_expected(expected).at(label)
}
