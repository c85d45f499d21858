//! The layers that the other tests use.

use tapl::Variance::{Contravariant, Covariant, Invariant};
use tapl::{
    Answer, Checker, Grouping, Layer, Lowering, Notation, Parts, Pattern, Primitive, Reduction, Stepper, Term,
    TermForm, Type,
};

/// `delay t` waits, `force t` runs it, `t max t` is the larger, and `map{t for x in t}` has steps but no lowering.
pub(crate) struct Sundry;

const LAZY: Notation = Notation::of_type("Lazy T", &[Covariant]);
const DELAY: Notation = Notation::new("delay a").suspension();
const FORCE: Notation = Notation::new("force a");
const MAX: Notation = Notation::new("t max t").infix(5, Grouping::Left);
pub(crate) const MAP: Notation = Notation::new("map{x.t for x in t}");
const UNLESS: Notation = Notation::new("unless t do t");

impl Layer for Sundry {
    fn notations(&self) -> &'static [Notation] {
        &[LAZY, DELAY, FORCE, MAX, MAP, UNLESS]
    }

    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term.parts() {
            Some(Parts { name: "delay", terms: [t], .. }) => {
                cx.rule("T-Delay", |cx| Ok(Type::declared(&LAZY, [cx.type_of(t)?])))
            }
            Some(Parts { name: "force", terms: [t], .. }) => {
                cx.rule("T-Force", |cx| cx.take_apart("the operand", t, &LAZY).map(|[ty]| ty))
            }
            Some(Parts { name: "max", terms: [s, t], .. }) => cx.rule("T-Max", |cx| {
                cx.check("the operand", s, &Type::nat())?;
                cx.check("the operand", t, &Type::nat()).map(|()| Type::nat())
            }),
            Some(Parts { name: "map", terms: [body, list], names: [x], .. }) => cx.rule("T-Map", |cx| {
                cx.check("the list", list, &Type::list(Type::nat()))?;
                cx.type_under(x, &Type::nat(), body).map(Type::list)
            }),
            Some(Parts { name: "unless", terms: [guard, body], .. }) => cx.rule("T-Unless", |cx| {
                cx.check("the guard", guard, &Type::bool())?;
                cx.check("the body", body, &Type::unit()).map(|()| Type::unit())
            }),
            _ => Ok(None),
        }
    }

    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match term.parts() {
            Some(Parts { name: "force", terms: [t], .. }) => match t.as_declared() {
                Some(("delay", [body])) => ev.axiom("E-ForceDelay", body.clone()),
                _ => ev.congruence("E-Force", t),
            },
            Some(Parts { name: "max", terms: [s, t], .. }) => match (s.form(), t.form()) {
                (TermForm::Nat(m), TermForm::Nat(n)) => ev.axiom("E-MaxNum", Term::nat(*m.max(n))),
                (TermForm::Nat(_), _) => ev.congruence("E-Max2", t),
                _ => ev.congruence("E-Max1", s),
            },
            Some(Parts { name: "map", terms: [body, list], .. }) => match list.form() {
                _ if !ev.is_value(list) => ev.congruence("E-Map", list),
                TermForm::Cons(_, first, rest) => {
                    let rest = Term::declared(&MAP, [], [body.clone(), rest.clone()]);
                    ev.axiom("E-MapCons", TermForm::Cons(None, body.instantiate(first), rest).into())
                }
                _ => ev.axiom("E-MapNil", list.clone()),
            },
            Some(Parts { name: "unless", terms: [guard, body], .. }) => ev.axiom("E-Unless", unless(guard, body)),
            _ => Ok(None),
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        Some(match term.as_declared()? {
            ("force", [t]) => {
                Lowering::Case(t.clone(), vec![(Pattern::data(&DELAY, [Pattern::var("x")]), Term::var(0))])
            }
            ("max", _) => Lowering::Numbers(Primitive::Other(|m, n| Some(m.max(n)))),
            ("unless", [guard, body]) => Lowering::Term(unless(guard, body)),
            _ => return None,
        })
    }
}

fn unless(guard: &Term, body: &Term) -> Term {
    Term::if_then_else(guard.clone(), Term::unit(), body.clone())
}

/// Types of each variance, and forms that are only read and printed.
pub(crate) struct Shapes;

impl Layer for Shapes {
    fn notations(&self) -> &'static [Notation] {
        const {
            &[
                Notation::of_type("Cell T", &[Invariant]),
                Notation::of_type("T ~> T", &[Contravariant, Covariant]).infix(1, Grouping::Right),
                Notation::of_type("T & T", &[Covariant, Covariant]).infix(4, Grouping::Left),
                Notation::of_type("?", &[]),
                Notation::of_type("Row($(T),*)", &[Covariant]),
                Notation::new("[|$(t),*|]").data(),
                Notation::new("t :: t").infix(5, Grouping::Right),
                Notation::new("t ++ t").infix(5, Grouping::Left),
                Notation::new("t > t").infix(4, Grouping::Neither),
                Notation::new("t / t").infix(7, Grouping::Left),
                Notation::new("t ? t : t").infix(1, Grouping::Right),
                Notation::new("t !!").infix(9, Grouping::Left),
                Notation::new("~a"),
                Notation::new("split t as x, y in x.y.t"),
                Notation::new("where $(x = t),+ give x.t"),
                Notation::new("both x: x.t also x.t"),
                Notation::new("open t hiding X, x in X.x.t"),
                Notation::new("while t {t}"),
            ]
        }
    }
}

/// A type that binds.
pub(crate) struct Nu;

impl Layer for Nu {
    fn notations(&self) -> &'static [Notation] {
        const { &[Notation::of_type("Nu X. X.T", &[Covariant])] }
    }
}
