//! The trees of patterns, and of the forms that layers declare.

use tapl_core::binding::{Sort, with_stack};
use tapl_core::internal::{Slot, declared_type, features, scopes};
use tapl_core::{
    Constructor, Declared, DeclaredType, Error, ErrorClass, Hint, Name, Notation, Pattern, PatternForm, Result,
    Selector, Term, TermForm, Type, TypeForm,
};

use super::json::{Json, Value};
use super::part::{Part, entry, quoted};
use super::scope::Scope;

forms!(PatternForm, "form of patterns", {
    "var" => Var(name),
    "record" => Record(fields, recorded),
    "data" => Data(constructor, patterns),
});

forms!(Constructor, "constructor", {
    "bool" => Bool(value),
    "nat" => Nat(value),
    "succ" => Succ,
    "unit" => Unit,
    "inject" => Inject(side),
    "tag" => Tag(label),
    "nil" => Nil,
    "cons" => Cons,
} else write_constructor, read_constructor);

fn write_constructor(constructor: &Constructor, scope: &mut Scope) -> Result<Option<Json>> {
    let Constructor::Declared(notation) = constructor else { return Ok(None) };
    let [name, template] = [notation.name(), notation.template()].map(Name::from);
    let json: Result<Json> = object!(scope, form: &Name::from("declared"), name: &name, template: &template);
    json.map(Some)
}

fn read_constructor(form: &str, json: &Json, scope: &mut Scope) -> Result<Option<Constructor>> {
    (form == "declared").then(|| notation(json, Sort::Term, scope).map(Constructor::Declared)).transpose()
}

impl Part for (Selector, Pattern) {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, label: &self.0, pattern: &self.1)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Ok((scope.get(json, "label")?, scope.get(json, "pattern")?))
    }
}

/// Gives each variable of a pattern a name that hides no other, and binds it.
pub(super) fn bind_afresh(pattern: &Pattern, scope: &mut Scope) -> Result<Pattern> {
    scope.charge(1)?;
    let PatternForm::Var(name) = pattern.form() else {
        return with_stack(|| pattern.map_children(|part, _| bind_afresh(part, scope)));
    };
    let Hint(name) = scope.fresh(name);
    scope.bind(Sort::Term, &name);
    Ok(Pattern::var(name))
}

/// The form that a tree names. Its template may be left out.
fn notation(json: &Json, sort: Sort, scope: &mut Scope) -> Result<&'static Notation> {
    let name: Name = scope.get(json, "name")?;
    let template: Option<Name> = if entry(json, "template")?.is_some() { scope.get(json, "template")? } else { None };
    let is_named = |it: &&Notation| {
        it.sort() == sort && name == it.name() && template.as_ref().is_none_or(|template| *template == it.template())
    };
    scope.calculus.and_then(|calculus| calculus.notations().find(is_named)).ok_or_else(|| {
        let form = quoted(template.as_ref().unwrap_or(&name));
        Error::new(ErrorClass::Unsupported, format!("the system does not declare the form {form}"))
    })
}

fn misshapen(notation: &Notation) -> Error {
    Error::new(ErrorClass::Syntax, format!("this has the wrong number of parts for the form `{}`", notation.template()))
}

/// Walks the terms and the types of a node, each under its binders. `walk` gets the sort and the place in its list.
fn each_part(
    node: &Declared,
    scope: &mut Scope,
    mut walk: impl FnMut(Sort, usize, &mut Scope) -> Result<()>,
) -> Result<()> {
    for (sort, index, binders) in scopes(node).ok_or_else(|| misshapen(node.notation))? {
        scope.under(&[], |scope| {
            for (slot, at) in binders {
                match slot {
                    Slot::Name(sort) => scope.bind(sort, &node.names[at].0),
                    _ => node.patterns[at].names().iter().for_each(|name| scope.bind(Sort::Term, name)),
                }
            }
            walk(sort, index, scope)
        })?;
    }
    Ok(())
}

pub(super) fn write_term(node: &Declared, scope: &mut Scope) -> Result<Json> {
    let mut node = node.clone();
    scope.under(&[], |scope| -> Result<()> {
        for name in &mut node.names {
            *name = scope.fresh(name);
            scope.bind(Sort::Term, &name.0);
        }
        node.patterns.iter_mut().try_for_each(|pattern| bind_afresh(pattern, scope).map(|fresh| *pattern = fresh))
    })?;
    let [mut terms, mut types] = [node.terms.len(), node.types.len()].map(|count| vec![Json::new(Value::Null); count]);
    each_part(&node, scope, |sort, index, scope| match sort {
        Sort::Term => node.terms[index].write(scope).map(|json| terms[index] = json),
        _ => node.types[index].write(scope).map(|json| types[index] = json),
    })?;
    let [form, name, template] = ["declared", node.notation.name(), node.notation.template()].map(Name::from);
    let Declared { names, patterns, .. } = &node;
    object!(scope, form: &form, name: &name, template: &template, names: names, patterns: patterns, types: &types, terms: &terms)
}

pub(super) fn read_term(json: &Json, scope: &mut Scope) -> Result<TermForm> {
    let (types, terms): (Vec<Json>, Vec<Json>) = (scope.get(json, "types")?, scope.get(json, "terms")?);
    let blanks = vec![Term::unit(); terms.len()];
    let mut node = Declared::new(notation(json, Sort::Term, scope)?, vec![None; types.len()], blanks);
    (node.names, node.patterns) = (scope.get(json, "names")?, scope.get(json, "patterns")?);
    each_part(&node.clone(), scope, |sort, index, scope| match sort {
        Sort::Term => Part::read(&terms[index], scope).map(|term| node.terms[index] = term),
        _ => Part::read(&types[index], scope).map(|ty| node.types[index] = ty),
    })?;
    Ok(TermForm::Declared(Box::new(node)))
}

/// Walks the arguments of a type, each under the binder if it lies there.
fn each_argument<T>(
    node: &DeclaredType,
    scope: &mut Scope,
    mut walk: impl FnMut(usize, &mut Scope) -> Result<T>,
) -> Result<Vec<T>> {
    let places = Type::new(TypeForm::Declared(node.clone())).children::<TypeForm>().into_iter().enumerate();
    let walked = places.map(|(index, (_, binders))| {
        scope.under(&[], |scope| {
            node.binder.0.iter().take(binders.of(Sort::Type)).for_each(|name| scope.bind(Sort::Type, name));
            walk(index, scope)
        })
    });
    walked.collect()
}

pub(super) fn write_type(node: &DeclaredType, scope: &mut Scope) -> Result<Json> {
    let mut node = node.clone();
    node.binder.0 = node.binder.0.take().map(|name| scope.fresh(&Hint(name)).0);
    let types = each_argument(&node, scope, |index, scope| node.arguments[index].write(scope))?;
    let [form, name, template] = ["Declared", node.notation.name(), node.notation.template()].map(Name::from);
    object!(scope, form: &form, name: &name, template: &template, names: &Vec::from_iter(node.binder.0), types: &types)
}

pub(super) fn read_type(json: &Json, scope: &mut Scope) -> Result<TypeForm> {
    let (names, types): (Vec<Name>, Vec<Json>) = (scope.get(json, "names")?, scope.get(json, "types")?);
    let notation = notation(json, Sort::Type, scope)?;
    let mut node = declared_type(notation, vec![Type::unit(); types.len()].into(), names.first().cloned());
    let fits = |calculus| features(calculus).admit_type(&TypeForm::Declared(node.clone())).is_ok();
    if names.len() != node.binder.0.iter().len() || !scope.calculus.is_some_and(fits) {
        return Err(misshapen(notation));
    }
    node.arguments = each_argument(&node, scope, |index, scope| Type::read(&types[index], scope))?.into();
    Ok(TypeForm::Declared(node))
}
