//! The features and the declared forms of a calculus by name, and which of them programs may use.

use tapl::binding::Sort;
use tapl::{Calculus, Error, ErrorClass, Feature, Layer, Result, Term, TermForm, Type, TypeForm};
use tapl_core::internal::features;

/// What every program may use, for it is no group of forms, or the others are built on it.
const ALWAYS: &[Feature] = {
    use Feature::*;
    &[Arithmetic, Types, Annotated, Unannotated, FreeVariables, Folding, Inference, Handlers]
};

/// The name for a choice of nothing but those.
const LEAST: &str = "arith";

/// The features whose forms are generated together with those of others.
const NEEDS: &[(Feature, &[Feature])] = {
    use Feature::*;
    &[
        (Literals, &[BaseTypes]),
        (Fix, &[Functions, Let]),
        (References, &[Unit]),
        (Patterns, &[Let, Records]),
        (Casts, &[Subtyping]),
        (Intersections, &[Subtyping]),
        (RecursiveTypes, &[Functions]),
        (Universals, &[Functions]),
        (Existentials, &[Functions, Records]),
        (Bounds, &[Functions, Universals, Subtyping]),
        (Update, &[Records]),
    ]
};

/// `BaseTypes` is `base-types`.
fn name_of(feature: Feature) -> String {
    let dashed = |c: char| c.is_uppercase().then_some('-').into_iter().chain(c.to_lowercase());
    format!("{feature:?}").chars().flat_map(dashed).skip(1).collect()
}

fn forms_of(layer: &dyn Layer, sort: Sort) -> Vec<&'static str> {
    let operators = layer.operators().iter().map(|operator| operator.name).filter(|_| sort == Sort::Term);
    layer.notations().iter().filter(|it| it.sort() == sort).map(|it| it.name()).chain(operators).collect()
}

/// What is left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) features: Vec<Feature>,
    pub(crate) forms: Vec<&'static str>,
}

impl Selection {
    fn everything(calculus: Calculus) -> Self {
        let mut all = Self::default();
        for layer in calculus.layers() {
            all.features.extend(layer.features().iter().filter(|feature| !ALWAYS.contains(feature)));
            all.forms.extend([Sort::Term, Sort::Type].into_iter().flat_map(|sort| forms_of(*layer, sort)));
        }
        all
    }

    fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for name in self.features.iter().map(|it| name_of(*it)).chain(self.forms.iter().map(|it| it.to_string())) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    fn named(calculus: Calculus, names: &[String], others: &[&str]) -> Result<Self> {
        let mut all = Self::everything(calculus);
        let known: Vec<_> = others.iter().map(|it| it.to_string()).chain(all.names()).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            let message = match name.as_str() {
                LEAST => "every program may use booleans and numbers".into(),
                _ => format!("`{calculus}` has no feature or form `{name}` to choose"),
            };
            let listed = if known.is_empty() { "it has none".into() } else { format!("it has {}", known.join(", ")) };
            return Err(Error::new(ErrorClass::Scope, message).with_note(listed).suggesting(name, known));
        }
        all.features.retain(|feature| names.contains(&name_of(*feature)));
        all.forms.retain(|form| names.iter().any(|name| name == form));
        Ok(all)
    }

    pub(crate) fn without(calculus: Calculus, names: &[String]) -> Result<Self> {
        Self::named(calculus, names, &[])
    }

    /// All but what is named, what that needs, and the types that are declared beside a form that is named.
    pub(crate) fn only(calculus: Calculus, names: &[String]) -> Result<Self> {
        let (named, mut rest) = (Self::named(calculus, names, &[LEAST])?, Self::everything(calculus));
        let needed = NEEDS.iter().filter(|(it, _)| named.features.contains(it)).flat_map(|(_, needs)| *needs);
        let features: Vec<_> = needed.chain(&named.features).collect();
        let mut forms = named.forms.clone();
        for layer in calculus.layers() {
            let terms = forms_of(*layer, Sort::Term);
            if terms.iter().any(|form| named.forms.contains(form)) {
                forms.extend(forms_of(*layer, Sort::Type).into_iter().filter(|form| !terms.contains(form)));
            }
        }
        rest.features.retain(|feature| !features.contains(&feature));
        rest.forms.retain(|form| !forms.contains(form));
        Ok(rest)
    }

    /// Whether a term uses nothing that is left out. A generator may, where it sees no other way, and so may shrinking.
    pub(crate) fn admits(&self, calculus: Calculus, term: &Term) -> bool {
        let kept = self.features.iter().fold(features(calculus), |kept, feature| kept.without(*feature));
        let (has_functions, mut admits) = (kept.has(Feature::Functions), true);
        term.rewrite(|part: &Term, _| {
            admits &= match part.form() {
                TermForm::Abs(..) if !has_functions => false,
                TermForm::Op(name, ..) => !self.forms.contains(&name.as_str()),
                TermForm::Declared(it) => !self.forms.contains(&it.notation.name()),
                form => kept.admit_term(form).is_ok(),
            };
            None
        });
        term.rewrite(|part: &Type, _| {
            admits &= match part.form() {
                TypeForm::Arrow(..) => has_functions,
                TypeForm::Declared(it) => !self.forms.contains(&it.notation.name()),
                form => kept.admit_type(form).is_ok(),
            };
            None
        });
        admits
    }
}
