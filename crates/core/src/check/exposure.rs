//! `Γ ⊢ S ⇑ T`: a type in the form that a rule needs.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::{Kind, Name, Notation, Property, Recorded, Result, Term, Type, Use};

/// A [`Use`] that owns its parts.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Plain(&'static str),
    Typed(&'static str, Option<Type>),
    Labelled(&'static str, Name),
    Cases(Vec<Name>),
    Instantiate(Kind),
}

/// A type, what it is used for, and the identity of the scope.
type Key = (Type, Purpose, usize);

/// The types that have been promoted. A union exposes each of its parts, and they may share theirs.
pub(super) type Memo = FxHashMap<Key, Type>;

impl Checker<'_> {
    /// The type in a form that suits a use, if some equivalent type has one. For a rule that builds a term.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn reveal(&mut self, ty: &Type, usage: Use<'_>) -> Result<Type> {
        let mut ty = self.reduce(ty)?;
        while let Some(next) = self.ask(|layer, cx| layer.reveal(cx, &ty, usage))? {
            ty = self.reduce(&next)?;
        }
        match usage {
            // A layer need not tell the two uses apart.
            Use::Tag(label) if !matches!(ty.form(), crate::TypeForm::Variant(_)) => {
                self.reveal(&ty, Use::Variant(std::slice::from_ref(label)))
            }
            _ => Ok(ty),
        }
    }

    /// `Γ ⊢ S ⇑ T`: the type as which a term of this one acts in a use. For a rule that takes a term apart.
    /// The rule must still see that the result has the form that it needs.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn expose(&mut self, ty: &Type, usage: Use<'_>) -> Result<Type> {
        let start = self.reveal(ty, usage)?;
        if let Some(known) =
            (!self.exposures.is_empty()).then(|| self.exposures.get(&self.use_of(&start, usage))).flatten()
        {
            return Ok(known.clone());
        }
        let mut ty = start.clone();
        while let Some(next) = self.quietly(|cx| cx.nested(|cx| cx.ask(|layer, cx| layer.promote(cx, &ty, usage))))? {
            ty = self.reveal(&next, usage)?;
        }
        // Solving an unknown may change the answer.
        if ty.address() != start.address() && !self.is(Property::Unknowns) {
            self.exposures.insert(self.use_of(&start, usage), ty.clone());
        }
        Ok(ty)
    }

    /// `Γ ⊢ t : F T1 ... Tn`, for a declared type `F`: checks a term, and gives the arguments of its type.
    /// `role` names the term in the error, as in `"the subject"`.
    ///
    /// # Errors
    /// If the term is ill-typed, or cannot be used at a type of that form.
    pub fn take_apart<const N: usize>(
        &mut self,
        role: &str,
        term: &mut Term,
        form: &'static Notation,
    ) -> Result<[Type; N]> {
        let (ty, sample) = (self.type_of(term)?, Type::declared(form, [(); N].map(|()| Type::unit())));
        let view = self.expose(&ty, Use::Like(&sample))?;
        match crate::syntax::arguments(&view, &sample) {
            Some(arguments) => Ok(std::array::from_fn(|index| arguments[index].left.clone())),
            None => Err(self.wrong_form(role, term, &ty, &format!("a type of the form `{}`", form.template()))),
        }
    }

    fn use_of(&self, ty: &Type, usage: Use<'_>) -> Key {
        let purpose = match usage {
            Use::Apply(argument) => Purpose::Typed("apply", Some(argument.clone())),
            Use::Write(value) => Purpose::Typed("write", Some(value.clone())),
            Use::Like(sample) => Purpose::Typed("like", Some(sample.clone())),
            Use::Record(among) => Purpose::Typed("match", among.cloned()),
            Use::Project(selector) => Purpose::Labelled("project", selector.label().clone()),
            Use::Update(label) => Purpose::Labelled("update", label.clone()),
            Use::Override(label) => Purpose::Labelled("override", label.clone()),
            Use::Tag(label) => Purpose::Labelled("tag", label.clone()),
            Use::Variant(labels) => Purpose::Cases(labels.to_vec()),
            Use::Instantiate(kind) => Purpose::Instantiate(kind.clone()),
            Use::Fix => Purpose::Plain("fix"),
            Use::Sum => Purpose::Plain("sum"),
            Use::Read => Purpose::Plain("read"),
            Use::Package => Purpose::Plain("package"),
            Use::Fold => Purpose::Plain("fold"),
        };
        let operand = if let Purpose::Typed(_, Some(operand)) = &purpose { operand } else { ty };
        let scope = self.scope.identity(&[ty, operand]);
        (ty.clone(), purpose, scope)
    }

    /// [`expose`](Self::expose), for a rule that is not monotone in the result. Under subtyping
    /// the result is recorded, and later checks require that `term`, of type `ty`, still fits it.
    ///
    /// # Errors
    /// If it does not, or the budget runs out.
    pub fn expose_once(&mut self, term: &Term, ty: &Type, usage: Use<'_>, recorded: &mut Recorded) -> Result<Type> {
        match self.recorded(recorded) {
            Some(kept) => self.require("the operand", term, ty, &kept).map(|()| kept),
            None => self.expose(ty, usage).inspect(|view| self.record(recorded, view)),
        }
    }
}
