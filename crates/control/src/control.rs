//! The forms and the rules.

use tapl_core::{
    Answer, Checker, Declared, Error, ErrorClass, Hint, Layer, Lowering, Notation, Parts, Premises, Reduction, Stepper,
    Term, TermForm, Type, TypeForm, Variance,
};

/// Extends [`Stlc`](crate::layers::Stlc) with the type `Cont T`, `letcc[T] k in t` and `throw[S] t to k`.
#[derive(Clone, Copy, Debug)]
pub struct Control;

const CONT: Notation = Notation::of_type("Cont T", &[Variance::Contravariant]);
pub(crate) const LETCC: Notation = Notation::new("letcc[T] x in x.t");
pub(crate) const THROW: Notation = Notation::new("throw[T] t to t");
/// A continuation, which keeps its context. One that is written out has none, as if its command had ended.
const CAPTURED: Notation = Notation::new("cont[T]").data();

pub(crate) fn cont(ty: Type) -> Type {
    Type::declared(&CONT, [ty])
}

impl Layer for Control {
    fn notations(&self) -> &'static [Notation] {
        &[CONT, LETCC, THROW, CAPTURED]
    }

    /// ```text
    ///   Γ, k:Cont T ⊢ t : T              Γ ⊢ k : Cont T    Γ ⊢ t : T
    /// ─────────────────────── T-Letcc    ─────────────────────────── T-Throw    Γ ⊢ cont[T]⟨E⟩ : Cont T  T-Cont
    /// Γ ⊢ letcc[T] k in t : T              Γ ⊢ throw[S] t to k : S
    /// ```
    fn type_of(&self, cx: &mut Checker<'_>, term: &mut TermForm) -> Answer<Type> {
        match term.parts() {
            Some(Parts { name: "letcc", types: [ty], names: [k], terms: [t], .. }) => cx.rule("T-Letcc", |cx| {
                let ty = cx.annotation(ty.as_ref())?;
                cx.with_variable(&k.0, cont(ty.clone()), |cx| cx.check("the body", t, &ty)).map(|()| ty)
            }),
            Some(Parts { name: "throw", types: [result], terms: [t, k], .. }) => cx.rule("T-Throw", |cx| {
                let [ty] = cx.take_apart("the continuation", k, &CONT)?;
                cx.check("the thrown term", t, &ty)?;
                cx.annotation(result.as_ref())
            }),
            Some(Parts { name: "cont", types: [ty], .. }) => {
                cx.rule("T-Cont", |cx| cx.annotation(ty.as_ref()).map(cont))
            }
            _ => Ok(None),
        }
    }

    /// ```text
    /// E[letcc[T] k in t] ⟶ E[[k ↦ cont[T]⟨E⟩]t]    E-Letcc
    /// E[throw[S] v to cont[T]⟨E'⟩] ⟶ E'[v]          E-Throw
    /// ```
    fn step(&self, ev: &mut Stepper<'_>, term: &mut TermForm) -> Answer<Reduction> {
        match term.parts() {
            Some(Parts { name: "letcc", types, terms: [t], .. }) => {
                let (mut k, t) = (Declared::new(&CAPTURED, types.to_vec(), []), t.clone());
                ev.axiom_in_context("E-Letcc", move |context| {
                    k.context = Hint(Some(context.clone()));
                    context.plug(&t.instantiate(&Term::from(k)))
                })
            }
            Some(Parts { name: "throw", terms: [t, _], .. }) if !ev.is_value(t) => ev.congruence("E-Throw1", t),
            Some(Parts { name: "throw", terms: [v, k], .. }) => match k.form() {
                TermForm::Declared(k) if *k.notation == CAPTURED => {
                    let ended = || Error::new(ErrorClass::Runtime, "this throws into a command that has ended");
                    let whole =
                        k.context.0.as_ref().filter(|context| ev.is_running(context)).ok_or_else(ended)?.plug(v);
                    ev.axiom_in_context("E-Throw", |_| whole)
                }
                _ => ev.congruence("E-Throw2", k),
            },
            _ => Ok(None),
        }
    }

    fn lower(&self, term: &Term) -> Option<Lowering> {
        let TermForm::Declared(it) = term.form() else { return None };
        Some(match term.as_declared()? {
            ("letcc", [t]) => Lowering::Capture(Term::declared(&CAPTURED, it.types.clone(), []), t.clone()),
            ("throw", [t, k]) => Lowering::Resume(t.clone(), k.clone()),
            _ => return None,
        })
    }

    fn advice(&self, ty: &TypeForm) -> Option<&'static str> {
        matches!(ty, TypeForm::Declared(it) if *it.notation == CONT).then_some("it is a continuation, so `throw` to it")
    }

    fn generate(&self, premises: &mut dyn Premises, goal: &Type) -> Option<Term> {
        crate::generate::term(premises, goal)
    }
}
