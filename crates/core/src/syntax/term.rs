use super::{
    Arm, Bound, Declared, Field, Fields, Float, Method, Name, Pattern, Recorded, Selector, Side, Type, Unpacking,
};
use crate::binding::{Binders, Form, Hint, Node, Visitor};

/// The largest numeral, 2⁶³ − 1. Its successor is an error at run time.
pub const MAX_NAT: u64 = i64::MAX as u64;

/// A term. The common forms have constructors here; [`Node::new`] builds any [`TermForm`].
///
/// ```
/// use tapl_core::{Term, Type};
///
/// let identity = |name| Term::abs(name, Type::nat(), Term::var(0));
/// assert_eq!(Term::app(identity("x"), Term::nat(3)).to_string(), "(lambda x:Nat. x) 3");
/// assert_eq!(identity("x"), identity("y"));
/// ```
pub type Term = Node<TermForm>;

/// One node of a [`Term`]. An annotation that is an `Option` may be left out where types are inferred.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermForm {
    /// A variable, by its de Bruijn index among the term binders.
    Var(usize),
    /// A top-level definition or assumption, by its level in the [`Context`](crate::Context).
    Global(usize, Hint<Name>),
    /// An undeclared variable of the untyped calculus.
    Free(Name),
    /// `true`, `false`
    Bool(bool),
    /// `if t then t else t`
    If(Term, Term, Term, Recorded),
    /// A numeral. `succ 3` is built as `4`.
    Nat(u64),
    /// `succ t`
    Succ(Term),
    /// `pred t`
    Pred(Term),
    /// `iszero t`
    IsZero(Term),
    /// `lambda x:T. t`
    Abs(Hint<Name>, Option<Type>, Term),
    /// `t t`
    App(Term, Term),
    /// `let p = t in t`. A `letrec` is a `let` of a `fix`.
    Let(Pattern, Term, Term),
    /// `{l=t, #k=t}`. A tuple has the labels `1`, `2` and so on.
    Record(Fields<Field>),
    /// `t.l`: a field of a record, or a method of an object.
    Proj(Term, Selector),
    /// `"text"`
    String(Name),
    /// `1.5`
    Float(Float),
    /// `timesfloat t t`
    TimesFloat(Term, Term),
    /// `unit`
    Unit,
    /// `(t; t)`
    Seq(Term, Term),
    /// `t as T`
    Ascribe(Term, Type),
    /// `inert[T]`: an assumed term of type `T`, which takes no step.
    Inert(Type),
    /// `inl t as T`, `inr t as T`
    Inject(Side, Term, Option<Type>),
    /// `case t of inl x ==> t | inr y ==> t`
    SumCase(Term, Arm, Arm, Recorded),
    /// `<l=t> as T`
    Tag(Name, Term, Option<Type>),
    /// `case t of <l=x> ==> t | ...`
    Case(Term, Fields<Arm>, Recorded),
    /// `fix t`
    Fix(Term, Recorded),
    /// `nil[T]`
    Nil(Option<Type>),
    /// `cons[T] t t`
    Cons(Option<Type>, Term, Term),
    /// `isnil[T] t`
    IsNil(Option<Type>, Term),
    /// `head[T] t`
    Head(Option<Type>, Term),
    /// `tail[T] t`
    Tail(Option<Type>, Term),
    /// `ref t`, with the type of the cell's contents.
    Ref(Term, Recorded),
    /// `!t`
    Deref(Term),
    /// `t := t`
    Assign(Term, Term),
    /// A location in the [`Store`](crate::Store).
    Loc(usize),
    /// `error`
    Error,
    /// `raise t`
    Raise(Term),
    /// `try t with t`, which catches `error` and `raise`.
    Try(Term, Term, Recorded),
    /// `try t with x ==> t`, which catches `raise`.
    Handle(Term, Arm, Recorded),
    /// `cast[T] t`
    Cast(Type, Term),
    /// `fold [T]`, a function.
    Fold(Type),
    /// `unfold [T]`, a function.
    Unfold(Type),
    /// `unfold t`, with no annotation, as in the object calculus.
    Unroll(Term),
    /// `lambda X<:T. t`
    TAbs(Hint<Name>, Bound, Term),
    /// `t [T]`
    TApp(Term, Type),
    /// `{*S, t} as T`
    Pack(Type, Term, Type),
    /// `let {X,x} = t in t`
    Unpack(Unpacking),
    /// `t <- l = t`
    Update(Term, Name, Term),
    /// `[l = sigma(x:A) b, k = b]`, with the type of self.
    Object(Fields<Method>, Recorded),
    /// `a.l <= sigma(x:A) b`, or `a.l := b`.
    Override(Term, Name, Method),
    /// `name[T] t t`: an [`Operator`](crate::Operator) of some layer.
    Op(Name, Vec<Type>, Vec<Term>),
    /// A form that some layer declares by a [`Notation`](crate::Notation).
    Declared(Box<Declared>),
}

impl TermForm {
    /// The term arguments, if this is the [`Op`](Self::Op) of this name and has `N` of them.
    pub fn operands<const N: usize>(&mut self, name: &str) -> Option<&mut [Term; N]> {
        match self {
            Self::Op(own, _, terms) if own == name => terms.as_mut_slice().try_into().ok(),
            _ => None,
        }
    }
}

impl Form for TermForm {
    #[inline]
    fn variable(&mut self) -> Option<&mut usize> {
        if let Self::Var(index) = self { Some(index) } else { None }
    }

    fn children(&mut self, v: &mut impl Visitor) {
        use TermForm::*;
        match self {
            Var(_) | Global(..) | Free(_) | Bool(_) | Nat(_) | String(_) | Float(_) | Unit | Loc(_) | Error => {}
            Succ(t) | Pred(t) | IsZero(t) | Proj(t, _) | Deref(t) | Raise(t) | Unroll(t) => v.visit(t),
            App(s, t) | TimesFloat(s, t) | Seq(s, t) | Assign(s, t) | Update(s, _, t) => v.visit_all([s, t]),
            Inert(ty) | Fold(ty) | Unfold(ty) => v.visit(ty),
            Nil(ty) => v.visit_all(ty),
            Ascribe(t, ty) | TApp(t, ty) | Cast(ty, t) => {
                v.visit(t);
                v.visit(ty);
            }
            Inject(_, t, ty)
            | Tag(_, t, ty)
            | IsNil(ty, t)
            | Head(ty, t)
            | Tail(ty, t)
            | Fix(t, Hint(ty))
            | Ref(t, Hint(ty)) => {
                v.visit(t);
                v.visit_all(ty);
            }
            Cons(ty, s, t) | Try(s, t, Hint(ty)) => {
                v.visit_all([s, t]);
                v.visit_all(ty);
            }
            If(t1, t2, t3, Hint(ty)) => {
                v.visit_all([t1, t2, t3]);
                v.visit_all(ty);
            }
            Abs(_, ty, body) => {
                v.visit_all(ty);
                v.visit_under(Binders::TERM, body);
            }
            Let(pattern, t, body) => {
                v.visit(t);
                v.visit_under(Binders::new(pattern.placeholders(), 0), body);
            }
            Record(fields) => {
                for field in fields.items_mut() {
                    v.visit(&mut field.term);
                    v.visit_all(field.updatable.as_mut().and_then(|ty| ty.0.as_mut()));
                }
            }
            SumCase(t, left, right, ty) => visit_arms(v, t, [left, right], ty),
            Case(t, arms, ty) => visit_arms(v, t, arms.items_mut(), ty),
            Handle(t, arm, ty) => visit_arms(v, t, [arm], ty),
            TAbs(_, bound, body) => {
                v.visit_all(bound.below());
                v.visit_under(Binders::TYPE, body);
            }
            Pack(witness, t, ty) => {
                v.visit(t);
                v.visit_all([witness, ty]);
            }
            Unpack(unpacking) => {
                v.visit(&mut unpacking.package);
                v.visit_under(Binders::new(1, 1), &mut unpacking.body);
                v.visit_all(unpacking.opened_at.0.iter_mut().chain(&mut unpacking.result.0));
            }
            Object(methods, Hint(ty)) => {
                methods.items_mut().iter_mut().for_each(|method| visit_method(v, method));
                v.visit_all(ty);
            }
            Override(t, _, method) => {
                v.visit(t);
                visit_method(v, method);
            }
            Op(_, types, terms) => {
                v.visit_all(types);
                v.visit_all(terms);
            }
            Declared(declared) => declared.children(v),
        }
    }

    /// The values of the layers in this library. A user's layer may see them otherwise.
    #[inline]
    fn is_settled(&self) -> bool {
        use TermForm::*;
        match self {
            Bool(_) | Nat(_) | String(_) | Float(_) | Unit | Nil(_) | Loc(_) => true,
            Abs(..) | TAbs(..) | Fold(_) | Unfold(_) | Object(..) => true,
            Inject(_, t, _) | Tag(_, t, _) | Pack(_, t, _) => t.is_settled(),
            App(function, t) => matches!(function.form(), Fold(_)) && t.is_settled(),
            Cons(_, s, t) => s.is_settled() && t.is_settled(),
            Record(fields) => fields.items().iter().all(|field| field.term.is_settled()),
            Declared(declared) => declared.is_value(Term::is_settled),
            _ => false,
        }
    }

    #[inline]
    fn canonical(mut self) -> Self {
        match &mut self {
            Self::Succ(t) => match *t.form() {
                Self::Nat(n) if n < MAX_NAT => return Self::Nat(n + 1),
                _ => {}
            },
            Self::TAbs(_, bound, _) => bound.simplify(),
            _ => {}
        }
        self
    }
}

fn visit_arms<'a>(v: &mut impl Visitor, t: &mut Term, arms: impl IntoIterator<Item = &'a mut Arm>, ty: &mut Recorded) {
    v.visit(t);
    arms.into_iter().for_each(|arm| v.visit_under(Binders::TERM, &mut arm.body));
    v.visit_all(&mut ty.0);
}

fn visit_method(v: &mut impl Visitor, method: &mut Method) {
    v.visit_all(&mut method.self_type);
    v.visit_under(Binders::TERM, &mut method.body);
}
