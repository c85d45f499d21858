//! The typing of methods and classes (TAPL figure 19-4).

use rustc_hash::FxHashSet;
use tapl_core::{Error, ErrorClass, Name, Result};

use crate::typing::{Checker, counted, evidence};
use crate::{Claim, Class, ClassTable, Judgment, Method, Variable, java};

impl Checker<'_> {
    /// ```text
    ///  K = C(D̄ ḡ, C̄ f̄) { super(ḡ); this.f̄ = f̄; }    fields(D) = D̄ ḡ    M̄ OK in C
    /// ────────────────────────────────────────────────────────────────────────────
    ///                    class C extends D { C̄ f̄; K M̄ } OK
    /// ```
    ///
    /// [`check_outline`] has seen to the first two premises.
    pub(crate) fn t_class(&mut self, class: &Class) -> Result<()> {
        self.warnings.extend(java::foreign_names(class));
        let premises = |cx: &mut Self| class.methods().try_for_each(|method| cx.t_method(method, class));
        self.infer("T-Class", premises, || Judgment::closed(Claim::Class(class.name.clone())))
    }

    /// ```text
    ///  x̄ : C̄, this : C ⊢ t₀ : E₀    E₀ <: C₀    CT(C) = class C extends D    override(m, D, C̄ → C₀)
    /// ───────────────────────────────────────────────────────────────────────────────────────────────
    ///                             C₀ m(C̄ x̄) { return t₀; } OK in C
    /// ```
    fn t_method(&mut self, method: &Method, class: &Class) -> Result<()> {
        let (c, m, t0) = (&class.name, method.name(), &method.body);
        let premises = |cx: &mut Self| {
            cx.overrides(method, &class.superclass)?;
            let e0 = cx.type_under(method.scope(c), t0)?;
            cx.fits(&e0, method.result(), || format!("the body of `{c}.{m}`")).map_err(|error| error.at(t0.span()))
        };
        self.infer("T-Method", premises, || Judgment::closed(Claim::Method(m.clone(), c.clone())))
    }

    /// The premise `override(m, D, C̄ → C₀)`.
    fn overrides(&mut self, method: &Method, d: &Name) -> Result<()> {
        let inherited = self.table.method(method.name(), d).filter(|_| !self.table.may_override(method, d));
        self.recorder.open();
        self.recorder.name("Override");
        self.recorder.close(inherited.is_none(), || {
            let parameters = method.parameters.iter().map(|x| x.ty.clone()).collect();
            Judgment::closed(Claim::Override(method.name().clone(), d.clone(), parameters, method.result().clone()))
        });
        inherited.map_or(Ok(()), |inherited| Err(bad_override(method, inherited, d)))
    }

    /// Records one inference by the named rule.
    pub(crate) fn infer(
        &mut self,
        rule: &'static str,
        premises: impl FnOnce(&mut Self) -> Result<()>,
        conclusion: impl FnOnce() -> Judgment,
    ) -> Result<()> {
        self.recorder.open();
        let result = self.rule(rule, premises);
        self.recorder.close(result.is_ok(), conclusion);
        result
    }
}

fn bad_override(method: &Method, inherited: &Method, superclass: &Name) -> Error {
    let (new, old) = (&method.parameters, &inherited.parameters);
    let error = ill_formed(format!("`{}` overrides a method of `{superclass}` with another type", method.name()))
        .with_help("an override keeps the types of the parameters and of the result");
    if new.len() != old.len() {
        let note = format!("it has {} here, and {} there", counted(new.len(), "parameter"), old.len());
        return error.with_note(note).at(method.head.span.0);
    }
    let (what, new, old) = match new.iter().zip(old).find(|(new, old)| new.ty != old.ty) {
        Some((new, old)) => (format!("the parameter `{}`", new.name), new, old),
        None => ("the result".to_owned(), &method.head, &inherited.head),
    };
    let note = format!("{what} has type `{}` here, and `{}` there", new.ty, old.ty);
    error.with_note(note).with_expected(evidence(&old.ty)).with_found(evidence(&new.ty)).at(new.span.0)
}

/// Checks all of a class but the types of its methods. The table has its superclass.
pub(crate) fn check_outline(table: &ClassTable, class: &Class) -> Result<()> {
    distinct("field", &class.fields)?;
    if let Some(field) = class.fields.iter().find(|field| table.field(&field.name, &class.superclass).is_some()) {
        let message = format!("the field `{}` hides one that `{}` has already", field.name, class.superclass);
        return Err(ill_formed(message).at(field.span.0));
    }
    check_constructor(table, class)?;
    distinct("method", class.methods().map(|method| &method.head))
        .map_err(|error| error.with_help("Featherweight Java has no overloading: give it another name"))?;
    class.methods().try_for_each(|method| distinct("parameter", method.scope(&class.name).iter()))
}

fn distinct<'a>(what: &str, variables: impl IntoIterator<Item = &'a Variable>) -> Result<()> {
    let mut seen = FxHashSet::default();
    match variables.into_iter().find(|variable| !seen.insert(&variable.name)) {
        Some(again) => Err(ill_formed(format!("the {what} `{}` is declared twice", again.name)).at(again.span.0)),
        None => Ok(()),
    }
}

/// `K = C(D̄ ḡ, C̄ f̄) { super(ḡ); this.f̄ = f̄; }`, where `fields(D) = D̄ ḡ`.
fn check_constructor(table: &ClassTable, class: &Class) -> Result<()> {
    let (k, inherited) = (&class.constructor, table.fields(&class.superclass)?);
    if k.is_implied {
        return Ok(());
    }
    let own = class.fields.iter().map(|field| (&field.name, &field.name));
    let duty = if !k.parameters.iter().eq(inherited.clone().chain(&class.fields)) {
        "take the inherited fields and then the class's own, with their types and names"
    } else if !k.passed.iter().eq(inherited.clone().map(Variable::name)) {
        "pass the inherited fields to `super`, in order"
    } else if !k.assigned.iter().map(|(field, variable)| (field, variable)).eq(own) {
        "assign each of the class's own fields from the parameter of its name, in order"
    } else {
        return Ok(());
    };
    let error = ill_formed(format!("the constructor of `{}` must {duty}", class.name)).at(k.span.0);
    if inherited.len() + class.fields.len() > 12 {
        return Err(error);
    }
    let model = Class::new(class.name.clone(), class.superclass.clone());
    let model = inherited.fold(model, |model, g| model.with_inherited(g.ty.clone(), g.name.clone()));
    let model = class.fields.iter().fold(model, |model, f| model.with_field(f.ty.clone(), f.name.clone()));
    Err(error.with_help(format!("write `{}{}`", class.name, model.constructor)))
}

pub(crate) fn ill_formed(message: String) -> Error {
    Error::new(ErrorClass::Type, message)
}
