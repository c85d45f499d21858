//! Constructors for the common forms.

use super::{Bound, Kind, KindForm, Name, Pattern, Term, TermForm, Type, TypeForm};
use crate::binding::{Hint, with_stack};

impl Term {
    /// The variable with this de Bruijn index.
    pub fn var(index: usize) -> Self {
        TermForm::Var(index).into()
    }

    /// `true` or `false`
    pub fn bool(value: bool) -> Self {
        TermForm::Bool(value).into()
    }

    /// A numeral.
    pub fn nat(value: u64) -> Self {
        TermForm::Nat(value).into()
    }

    /// `unit`
    pub fn unit() -> Self {
        TermForm::Unit.into()
    }

    /// `succ t`
    pub fn succ(t: Self) -> Self {
        TermForm::Succ(t).into()
    }

    /// `pred t`
    pub fn pred(t: Self) -> Self {
        TermForm::Pred(t).into()
    }

    /// `iszero t`
    pub fn iszero(t: Self) -> Self {
        TermForm::IsZero(t).into()
    }

    /// `if guard then yes else no`
    pub fn if_then_else(guard: Self, yes: Self, no: Self) -> Self {
        TermForm::If(guard, yes, no, Hint(None)).into()
    }

    /// `lambda name:ty. body`, or with `None` for the type, `lambda name. body`
    pub fn abs(name: impl Into<Name>, ty: impl Into<Option<Type>>, body: Self) -> Self {
        TermForm::Abs(Hint(name.into()), ty.into(), body).into()
    }

    /// `function argument`
    pub fn app(function: Self, argument: Self) -> Self {
        TermForm::App(function, argument).into()
    }

    /// `let name = bound in body`
    pub fn let_in(name: impl Into<Name>, bound: Self, body: Self) -> Self {
        TermForm::Let(Pattern::var(name), bound, body).into()
    }

    /// `{l=t, ...}`
    pub fn record<L: Into<Name>>(fields: impl IntoIterator<Item = (L, Self)>) -> Self {
        TermForm::Record(fields.into_iter().map(|(label, term)| (label, term.into())).collect()).into()
    }

    /// `{t, ...}`
    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::record((0..).map(Name::position).zip(items))
    }

    /// `record.label`
    pub fn proj(record: Self, label: impl Into<Name>) -> Self {
        TermForm::Proj(record, label.into().into()).into()
    }

    /// `t as ty`
    pub fn ascribe(t: Self, ty: Type) -> Self {
        TermForm::Ascribe(t, ty).into()
    }

    /// `fix t`
    pub fn fix(t: Self) -> Self {
        TermForm::Fix(t, Hint(None)).into()
    }

    /// `lambda Name. body`, with a bound or a kind.
    pub fn type_abs(name: impl Into<Name>, bound: Bound, body: Self) -> Self {
        TermForm::TAbs(Hint(name.into()), bound, body).into()
    }

    /// `t [ty]`
    pub fn type_app(t: Self, ty: Type) -> Self {
        TermForm::TApp(t, ty).into()
    }

    /// `name[T] t t`: a form that a user's layer adds. See [`Operator`](crate::Operator).
    pub fn op(
        name: impl Into<Name>,
        types: impl IntoIterator<Item = Type>,
        terms: impl IntoIterator<Item = Self>,
    ) -> Self {
        TermForm::Op(name.into(), types.into_iter().collect(), terms.into_iter().collect()).into()
    }
}

impl Type {
    /// The type variable with this de Bruijn index.
    pub fn var(index: usize) -> Self {
        TypeForm::Var(index).into()
    }

    /// A base type.
    pub fn base(name: impl Into<Name>) -> Self {
        TypeForm::Base(name.into()).into()
    }

    /// `Bool`
    pub fn bool() -> Self {
        TypeForm::Bool.into()
    }

    /// `Nat`
    pub fn nat() -> Self {
        TypeForm::Nat.into()
    }

    /// `Unit`
    pub fn unit() -> Self {
        TypeForm::Unit.into()
    }

    /// `String`
    pub fn string() -> Self {
        TypeForm::String.into()
    }

    /// `Float`
    pub fn float() -> Self {
        TypeForm::Float.into()
    }

    /// `Top`
    pub fn top() -> Self {
        TypeForm::Top.into()
    }

    /// `Bot`
    pub fn bot() -> Self {
        TypeForm::Bot.into()
    }

    /// `from -> to`
    pub fn arrow(from: Self, to: Self) -> Self {
        TypeForm::Arrow(from, to).into()
    }

    /// `{l:T, ...}`
    pub fn record<L: Into<Name>>(fields: impl IntoIterator<Item = (L, Self)>) -> Self {
        TypeForm::Record(fields.into_iter().collect()).into()
    }

    /// `{T, ...}`
    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::record((0..).map(Name::position).zip(items))
    }

    /// `left + right`
    pub fn sum(left: Self, right: Self) -> Self {
        TypeForm::Sum(left, right).into()
    }

    /// `<l:T, ...>`
    pub fn variant<L: Into<Name>>(cases: impl IntoIterator<Item = (L, Self)>) -> Self {
        TypeForm::Variant(cases.into_iter().collect()).into()
    }

    /// `List element`
    pub fn list(element: Self) -> Self {
        TypeForm::List(element).into()
    }

    /// `Ref contents`
    pub fn reference(contents: Self) -> Self {
        TypeForm::Ref(contents).into()
    }

    /// `Rec Name. body`
    pub fn rec(name: impl Into<Name>, body: Self) -> Self {
        TypeForm::Rec(Hint(name.into()), body).into()
    }

    /// `All Name. body`, with a bound or a kind.
    pub fn all(name: impl Into<Name>, bound: Bound, body: Self) -> Self {
        TypeForm::All(Hint(name.into()), bound, body).into()
    }

    /// `{Some Name, body}`, with a bound or a kind.
    pub fn exists(name: impl Into<Name>, bound: Bound, body: Self) -> Self {
        TypeForm::Exists(Hint(name.into()), bound, body).into()
    }

    /// `lambda Name::kind. body`
    pub fn abs(name: impl Into<Name>, kind: Kind, body: Self) -> Self {
        TypeForm::Abs(Hint(name.into()), kind, body).into()
    }

    /// `operator argument`
    pub fn app(operator: Self, argument: Self) -> Self {
        TypeForm::App(operator, argument).into()
    }

    /// `Top[K]`: the largest type of a kind (TAPL 31.2).
    pub fn top_of(kind: &Kind) -> Self {
        match kind.form() {
            KindForm::Star => Self::top(),
            KindForm::Arrow(from, to) => Self::abs("X", from.clone(), with_stack(|| Self::top_of(to))),
        }
    }
}
