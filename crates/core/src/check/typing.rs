//! `Γ ⊢ t : T`, and what typing rules have in common.

use std::borrow::Borrow;

use super::Checker;
use crate::binding::{Hint, NodeCache};
use crate::{Claim, Error, ErrorClass, Feature, Name, Property, Recorded, Result, Selector, Term, TermForm, Type};

/// The closed terms that have been checked, as they came out, with their types and what was expected of them.
pub(super) type Memo = NodeCache<TermForm, (Term, Type, Option<Type>)>;

/// The one type of a calculus without types.
pub(super) fn dynamic() -> Type {
    Type::base("Dynamic")
}

/// Whether a rule has left a node of a common form just as it was, hints and all, so that it need not be built again.
fn is_untouched(now: &TermForm, before: &TermForm) -> bool {
    use TermForm::*;
    let same = |s: &Term, t: &Term| s.address() == t.address();
    let same_type = |s: &Option<Type>, t: &Option<Type>| s.as_ref().map(Type::address) == t.as_ref().map(Type::address);
    match (now, before) {
        (App(s1, s2), App(t1, t2)) | (Seq(s1, s2), Seq(t1, t2)) | (Assign(s1, s2), Assign(t1, t2)) => {
            same(s1, t1) && same(s2, t2)
        }
        (Succ(s), Succ(t)) | (Pred(s), Pred(t)) | (IsZero(s), IsZero(t)) | (Deref(s), Deref(t)) => same(s, t),
        (Abs(x, a, s), Abs(y, b, t)) => same(s, t) && same_type(a, b) && x.0 == y.0,
        (Let(p, s1, s2), Let(q, t1, t2)) => same(s1, t1) && same(s2, t2) && p.address() == q.address(),
        (If(s1, s2, s3, a), If(t1, t2, t3, b)) => same(s1, t1) && same(s2, t2) && same(s3, t3) && same_type(&a.0, &b.0),
        (Cons(a, s1, s2), Cons(b, t1, t2)) => same(s1, t1) && same(s2, t2) && same_type(a, b),
        (IsNil(a, s), IsNil(b, t))
        | (Head(a, s), Head(b, t))
        | (Tail(a, s), Tail(b, t))
        | (Fix(s, Hint(a)), Fix(t, Hint(b))) => same(s, t) && same_type(a, b),
        (TApp(s, a), TApp(t, b)) => same(s, t) && a.address() == b.address(),
        _ => false,
    }
}

impl Checker<'_> {
    /// Runs the rule for a term, and concludes from it.
    pub(super) fn derive_type(&mut self, term: &mut Term) -> Result<Type> {
        let expected = self.expected();
        // Under inference, each use of a shared term may need a type of its own.
        let reusable = !term.is_small()
            && term.is_closed()
            && term.owners() > 2
            && !self.recorder.is_on()
            && !self.is(Property::Unknowns);
        if let Some((checked, ty, earlier)) = reusable.then(|| self.typing.get(term).cloned()).flatten()
            && earlier == expected
        {
            *term = checked;
            return Ok(ty);
        }
        let written = term.clone();
        self.recorder.open();
        let result = self.nested(|cx| {
            let mut form = written.form().clone();
            cx.features.admit_term(&form)?;
            let ty = cx.apply_typing_rule(&mut form)?;
            // A rule may fill in an annotation, which gives a leaf a child.
            let is_kept = || !cx.recorder.is_on() && !cx.is(Property::Coercions) && is_untouched(&form, written.form());
            if (written.width() > 0 || expected.is_some()) && !is_kept() {
                *term = cx.with_coercions(Term::spanned(form, written.span()));
            }
            Ok(ty)
        });
        let typed = self.is(Property::Types);
        let claim = |term: &Term, otherwise: Option<&Type>| match typed {
            true => Claim::Typing(term.clone(), result.as_ref().ok().or(otherwise).cloned()),
            false => Claim::Scoped(term.clone()),
        };
        self.conclude_as(result.is_ok(), || claim(term, None), |_| claim(&written, expected.as_ref()));
        if let (true, Ok(ty)) = (reusable, &result) {
            self.typing.insert(&written, (term.clone(), ty.clone(), expected));
        }
        result.map_err(|error| error.at(written.span()))
    }

    fn apply_typing_rule(&mut self, form: &mut TermForm) -> Result<Type> {
        if let TermForm::Op(name, types, terms) = form {
            let declared = |op: &crate::Operator| (op.name, op.types, op.terms) == (&**name, types.len(), terms.len());
            if !self.calculus.operators().any(declared) {
                return Err(self.no_rule(&format!("`{name}` with these arguments")));
            }
        }
        self.flow.layer = self.calculus.layers().len();
        self.inherited(form)?.map_or_else(|| self.check_scope(form), Ok)
    }

    /// What is left to do for a form that no layer has a typing rule for.
    #[inline(never)]
    fn check_scope(&mut self, form: &TermForm) -> Result<Type> {
        if let TermForm::Var(_) | TermForm::Global(..) = form {
            self.recorder.name("Var");
            return self.type_of_variable(form);
        }
        if self.is(Property::Types) {
            return Err(self.no_rule("this form"));
        }
        self.recorder.name("Scope");
        let names = match form {
            TermForm::Abs(name, ..) => vec![name.0.clone()],
            TermForm::Let(pattern, ..) => pattern.names(),
            _ => Vec::new(),
        };
        for (mut child, binders) in Term::new(form.clone()).children::<TermForm>() {
            let bound = names.iter().cloned().chain(std::iter::repeat_with(|| "x".into()));
            let bound = bound.take(binders.of(crate::binding::Sort::Term));
            self.with_variables(bound.map(|name| (name, dynamic())), |cx| cx.type_of(&mut child))?;
        }
        Ok(dynamic())
    }

    #[cold]
    fn no_rule(&self, what: &str) -> Error {
        Error::new(ErrorClass::Unsupported, format!("`{}` has no rule for {what}", self.calculus.name()))
    }

    /// `Γ, x:S ⊢ t : T`
    ///
    /// # Errors
    /// As for [`type_of`](Self::type_of).
    pub fn type_under(&mut self, name: &Hint<Name>, ty: &Type, body: &mut Term) -> Result<Type> {
        self.with_variable(&name.0, ty.clone(), |cx| cx.type_of(body))
    }

    /// Checks a term, and [requires](Self::require) that its type fits `expected`.
    ///
    /// # Errors
    /// If either fails.
    pub fn check(&mut self, role: &str, term: &mut Term, expected: &Type) -> Result<()> {
        let found = self.type_expecting(term, Some(expected))?;
        self.require(role, term, &found, expected)
    }

    /// Requires that `found`, the type of `term`, [fits](Self::fits) `expected`.
    /// `role` names the term in the error, as in `"the argument"`.
    ///
    /// # Errors
    /// If it does not. The error says where the two types differ.
    pub fn require(&mut self, role: &str, term: &Term, found: &Type, expected: &Type) -> Result<()> {
        match self.fits(found, expected)? {
            true => self.coerce(term, found, expected),
            false => Err(self.mismatch(role, found, expected).at(term.span())),
        }
    }

    /// The type that an annotation stands for, which must have kind `*`.
    ///
    /// # Errors
    /// If it is ill-formed, or missing from a calculus that does not infer it.
    pub fn annotation<'t>(&mut self, written: impl Into<Option<&'t Type>>) -> Result<Type> {
        let written = written.into();
        if let Some(ty) = written {
            self.proper(ty)?;
        }
        let meant = self.ask(|layer, cx| layer.annotation(cx, written))?.or_else(|| written.cloned());
        meant.ok_or_else(|| Error::unsupported(self.calculus.name(), Feature::Inference))
    }

    /// A type that covers all the branches, each given with its own type: their [join](Self::join).
    /// Under subtyping it is recorded, and a recorded one is kept to.
    ///
    /// # Errors
    /// If there is none, or a branch does not fit the recorded type.
    pub fn cover<T: Borrow<Term>>(
        &mut self,
        role: &str,
        recorded: &mut Recorded,
        branches: impl IntoIterator<Item = (T, Type)>,
    ) -> Result<Type> {
        let kept = self.recorded(recorded);
        let (mut covering, mut joined) = (kept.clone(), Vec::new());
        for (branch, ty) in branches {
            if kept.is_none() && self.is(Property::Coercions) {
                joined.push((branch.borrow().clone(), ty.clone()));
            }
            covering = Some(match covering {
                None => ty,
                Some(so_far) if kept.is_some() => self.require(role, branch.borrow(), &ty, &so_far).map(|()| so_far)?,
                Some(so_far) => match self.join(&so_far, &ty)? {
                    Some(join) => join,
                    None => return Err(self.mismatch(role, &ty, &so_far).at(branch.borrow().span())),
                },
            });
        }
        let ty = covering.map_or_else(|| self.bottom(), Ok)?;
        joined.iter().try_for_each(|(branch, own)| self.coerce(branch, own, &ty))?;
        self.record(recorded, &ty);
        Ok(ty)
    }

    /// The type that an earlier check recorded, if this calculus must keep to it, as one with subtyping must.
    pub fn recorded(&self, recorded: &Recorded) -> Option<Type> {
        recorded.0.clone().filter(|_| self.is(Property::Subsumption))
    }

    /// Records a type, under subtyping.
    pub fn record(&self, recorded: &mut Recorded, ty: &Type) {
        recorded.0 = self.is(Property::Subsumption).then(|| ty.clone());
    }

    /// Records, under inference, the labels of the record type that a selector selects from.
    pub fn record_labels(&self, selector: &mut Selector, record: &Type) {
        selector.among.0 = self.is(Property::Unknowns).then(|| record.clone());
    }

    /// The type of a term that never returns.
    ///
    /// # Errors
    /// If the calculus has none.
    pub fn bottom(&mut self) -> Result<Type> {
        let ty = self.ask(|layer, cx| layer.bottom(cx))?;
        ty.ok_or_else(|| Error::unsupported(self.calculus.name(), Feature::Subtyping))
    }

    /// The type to keep for a top-level definition of `term`, which has type `ty`.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn generalize(&mut self, term: &Term, ty: &Type) -> Result<Type> {
        Ok(self.ask(|layer, cx| layer.generalize(cx, term, ty))?.unwrap_or_else(|| self.resolve(ty)))
    }
}
