//! The trees of the λ-calculi.

use tapl_core::binding::Sort;
use tapl_core::{
    Arm, Bound, Field, Fields, Hint, Kind, KindForm, Member, Method, Name, Pattern, PatternForm, Recorded, Result, Row,
    Selector, Side, Term, TermForm, Type, TypeForm, Unpacking, Variance,
};

use super::json::Json;
use super::part::Part;
use super::scope::Scope;
use super::{Syntax, declared};

impl Syntax for Term {}
impl Syntax for Type {}
impl Syntax for Kind {}

forms!(TermForm, "form of terms", {
    "global" => Global(level, name),
    "free" => Free(name),
    "bool" => Bool(value),
    "if" => If(guard, then, r#else, recorded),
    "nat" => Nat(value),
    "succ" => Succ(term),
    "pred" => Pred(term),
    "iszero" => IsZero(term),
    "abs" => Abs(name, r#type, body in Term(name)),
    "app" => App(function, argument),
    "record" => Record(fields),
    "proj" => Proj(term, label),
    "string" => String(value),
    "float" => Float(value),
    "timesfloat" => TimesFloat(left, right),
    "unit" => Unit,
    "seq" => Seq(first, second),
    "ascribe" => Ascribe(term, r#type),
    "inert" => Inert(r#type),
    "inject" => Inject(side, term, r#type),
    "sum-case" => SumCase(term, left, right, recorded),
    "tag" => Tag(label, term, r#type),
    "case" => Case(term, arms, recorded),
    "fix" => Fix(term, recorded),
    "nil" => Nil(r#type),
    "cons" => Cons(r#type, head, tail),
    "isnil" => IsNil(r#type, term),
    "head" => Head(r#type, term),
    "tail" => Tail(r#type, term),
    "ref" => Ref(term, recorded),
    "deref" => Deref(term),
    "assign" => Assign(left, right),
    "loc" => Loc(index),
    "error" => Error,
    "raise" => Raise(term),
    "try" => Try(term, handler, recorded),
    "handle" => Handle(term, handler, recorded),
    "cast" => Cast(r#type, term),
    "fold" => Fold(r#type),
    "unfold" => Unfold(r#type),
    "unroll" => Unroll(term),
    "type-abs" => TAbs(name, bound, body in Type(name)),
    "type-app" => TApp(term, r#type),
    "pack" => Pack(witness, term, r#type),
    "update" => Update(term, label, value),
    "object" => Object(methods, recorded),
    "override" => Override(term, label, method),
    "operator" => Op(name, types, terms),
} else write_term, read_term);

fn write_term(form: &TermForm, scope: &mut Scope) -> Result<Option<Json>> {
    let json: Result<Json> = match form {
        TermForm::Var(index) => scope.write_variable("var", Sort::Term, *index),
        TermForm::Let(pattern, term, body) => {
            let (pattern, body) = scope.under(&[], |scope| -> Result<_> {
                Ok((declared::bind_afresh(pattern, scope)?, body.write(scope)?))
            })?;
            match pattern.form() {
                PatternForm::Var(name) => object!(scope, form: &Name::from("let"), name: name, term: term, body: &body),
                _ => object!(scope, form: &Name::from("let-pattern"), pattern: &pattern, term: term, body: &body),
            }
        }
        TermForm::Unpack(Unpacking { names: Hint((hidden, name)), package, body, .. }) => {
            let [hidden, name] = [hidden, name].map(|name| scope.fresh(&Hint(name.clone())));
            let body = scope.under(&[(Sort::Type, &hidden), (Sort::Term, &name)], |scope| body.write(scope))?;
            object!(scope, form: &Name::from("unpack"), hidden: &hidden, name: &name, term: package, body: &body)
        }
        TermForm::Declared(it) => declared::write_term(it, scope),
        _ => return Ok(None),
    };
    json.map(Some)
}

fn read_term(form: &str, json: &Json, scope: &mut Scope) -> Result<Option<TermForm>> {
    Ok(Some(match form {
        "var" => TermForm::Var(scope.read_variable(json, Sort::Term)?),
        "let" | "let-pattern" => {
            let pattern = match form {
                "let" => Pattern::var(scope.get::<Name>(json, "name")?),
                _ => scope.get(json, "pattern")?,
            };
            let (term, names) = (scope.get(json, "term")?, pattern.names());
            let body = scope.under(&[], |scope| {
                names.iter().for_each(|name| scope.bind(Sort::Term, name));
                scope.get(json, "body")
            })?;
            TermForm::Let(pattern, term, body)
        }
        "unpack" => {
            let (hidden, name) = (scope.get(json, "hidden")?, scope.get(json, "name")?);
            let body = scope.under(&[(Sort::Type, &hidden), (Sort::Term, &name)], |scope| scope.get(json, "body"))?;
            TermForm::Unpack(Unpacking::new(hidden.0, name.0, scope.get(json, "term")?, body))
        }
        "declared" => declared::read_term(json, scope)?,
        _ => return Ok(None),
    }))
}

forms!(TypeForm, "form of types", {
    "Global" => Global(level, name),
    "Base" => Base(name),
    "Unknown" => Unknown(index),
    "Bool" => Bool,
    "Nat" => Nat,
    "Unit" => Unit,
    "String" => String,
    "Float" => Float,
    "Arrow" => Arrow(from, to),
    "Record" => Record(fields),
    "Sum" => Sum(left, right),
    "Variant" => Variant(fields),
    "List" => List(r#type),
    "Ref" => Ref(r#type),
    "Source" => Source(r#type),
    "Sink" => Sink(r#type),
    "Top" => Top,
    "Bot" => Bot,
    "Intersection" => Intersection(left, right),
    "Union" => Union(left, right),
    "Rec" => Rec(name, body in Type(name)),
    "All" => All(name, bound, body in Type(name)),
    "Some" => Exists(name, bound, body in Type(name)),
    "Abs" => Abs(name, kind, body in Type(name)),
    "App" => App(function, argument),
    "Object" => Object(fields),
} else write_type, read_type);

fn write_type(form: &TypeForm, scope: &mut Scope) -> Result<Option<Json>> {
    match form {
        TypeForm::Var(index) => scope.write_variable("Var", Sort::Type, *index).map(Some),
        TypeForm::Declared(it) => declared::write_type(it, scope).map(Some),
        _ => Ok(None),
    }
}

fn read_type(form: &str, json: &Json, scope: &mut Scope) -> Result<Option<TypeForm>> {
    match form {
        "Var" => Ok(Some(TypeForm::Var(scope.read_variable(json, Sort::Type)?))),
        "Declared" => declared::read_type(json, scope).map(Some),
        _ => Ok(None),
    }
}

forms!(KindForm, "form of kinds", { "Star" => Star, "Operator" => Arrow(from, to), });
forms!(Bound, "form of bounds", { "Kind" => Kind(kind), "Below" => Below(r#type), });
words!(Side, "side", { "left" => Left, "right" => Right });
words!(Variance, "variance", { "covariant" => Covariant, "contravariant" => Contravariant, "invariant" => Invariant });
unwritten!(Recorded);

impl Part for Selector {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        self.label().write(scope)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Name::read(json, scope).map(Self::from)
    }
}

impl Part for Field {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, updatable: &self.updatable.is_some(), term: &self.term)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let term: Term = scope.get(json, "term")?;
        Ok(if scope.get(json, "updatable")? { Self::marked(term) } else { term.into() })
    }
}

impl Part for Member {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        object!(scope, variance: &self.variance, r#type: &self.ty)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Ok(Self { variance: scope.get(json, "variance")?, ty: scope.get(json, "type")? })
    }
}

impl Part for Row {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        self.0.write(scope)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Fields::read(json, scope).map(Self)
    }
}

impl Part for Arm {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        let name = scope.fresh(&self.name);
        let body = under!(scope, Term(name), self.body.write(scope));
        object!(scope, name: &name, body: &body)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let name = scope.get(json, "name")?;
        Ok(Self { body: under!(scope, Term(name), scope.get(json, "body")), name })
    }
}

impl Part for Method {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        let name = scope.fresh(&self.name);
        let body = under!(scope, Term(name), self.body.write(scope));
        object!(scope, name: &name, r#type: &self.self_type, body: &body)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let Arm { name, body } = Arm::read(json, scope)?;
        Ok(Self { name, self_type: scope.get(json, "type")?, body })
    }
}
