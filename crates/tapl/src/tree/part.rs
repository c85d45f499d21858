//! How each piece of a tree is written and read, and the macros that give both from one line.

use tapl_core::binding::{Form, Node, with_stack};
use tapl_core::{Error, ErrorClass, Fields, Float, Hint, Name, Result};

use super::json::{Json, Value};
use super::scope::Scope;

pub trait Part: Sized {
    fn write(&self, scope: &mut Scope) -> Result<Json>;

    fn read(json: &Json, scope: &mut Scope) -> Result<Self>;

    /// What it is read as, if it is a note of the checker's, which trees leave out.
    fn unwritten() -> Option<Self> {
        None
    }
}

/// A binder and what lies under it are `name, body in Term(name)`.
macro_rules! under {
    ($scope:ident, $($sort:ident($binder:ident))?, $walk:expr) => {
        $scope.under(&[$((tapl_core::binding::Sort::$sort, &$binder))?], |$scope| $walk)?
    };
}

/// Writes an object.
macro_rules! object {
    ($scope:ident, $($key:ident: $part:expr),*) => {{
        let mut entries = tapl_core::Fields::new();
        $($scope.put(&mut entries, stringify!($key), $part)?;)*
        Ok($crate::tree::json::Json::new($crate::tree::json::Value::Object(entries)))
    }};
}

/// Makes an enum a [`Part`]: each variant has the name of its form, and its fields' names are its keys.
/// The two functions after `else` write and read the other variants.
macro_rules! forms {
    (
        $enum:ty, $what:literal,
        { $($form:literal => $variant:ident $(($($field:ident $(in $sort:ident($binder:ident))?),*))?,)* }
        $(else $write:path, $read:path)?
    ) => {
        #[allow(clippy::needless_borrow, unreachable_patterns, reason = "not so in every use")]
        impl $crate::tree::part::Part for $enum {
            fn write(&self, scope: &mut $crate::tree::scope::Scope) -> tapl_core::Result<$crate::tree::json::Json> {
                let mut entries = tapl_core::Fields::new();
                match self {
                    $(Self::$variant $(($($field),*))? => {
                        scope.put(&mut entries, "form", &tapl_core::Name::from($form))?;
                        $(
                            $($(let $binder = &scope.fresh($binder);)?)*
                            $(under!(scope, $($sort($binder))?, scope.put(&mut entries, stringify!($field), $field));)*
                        )?
                    })*
                    _ => return None$(.or($write(self, scope).transpose()))?.unwrap_or_else($crate::tree::part::no_tree),
                }
                Ok($crate::tree::json::Value::Object(entries).into())
            }

            fn read(json: &$crate::tree::json::Json, scope: &mut $crate::tree::scope::Scope) -> tapl_core::Result<Self> {
                let form: tapl_core::Name = scope.get(json, "form")?;
                match form.as_str() {
                    $($form => {
                        $($(let $field = under!(scope, $($sort($binder))?, scope.get(json, stringify!($field)));)*)?
                        Ok(Self::$variant $(($($field),*))?)
                    })*
                    _ => None$(.or($read(&form, json, scope)?))?.ok_or_else(|| $crate::tree::part::no_such($what, &form)),
                }
            }
        }
    };
}

/// The two functions for a tree whose only other form is the variable.
macro_rules! variables {
    ($enum:ident) => {
        fn write_variable(form: &$enum, scope: &mut Scope) -> Result<Option<Json>> {
            let $enum::Var(index) = form else { return Ok(None) };
            scope.write_variable("var", Sort::Term, *index).map(Some)
        }

        fn read_variable(form: &str, json: &Json, scope: &mut Scope) -> Result<Option<$enum>> {
            (form == "var").then(|| scope.read_variable(json, Sort::Term).map($enum::Var)).transpose()
        }
    };
}

/// Makes a plain enum a [`Part`], which is a string.
macro_rules! words {
    ($enum:ty, $what:literal, { $($word:literal => $variant:ident),* }) => {
        #[allow(unreachable_patterns, reason = "not so in every use")]
        impl $crate::tree::part::Part for $enum {
            fn write(&self, scope: &mut $crate::tree::scope::Scope) -> tapl_core::Result<$crate::tree::json::Json> {
                match self {
                    $(Self::$variant => tapl_core::Name::from($word).write(scope),)*
                    _ => $crate::tree::part::no_tree(),
                }
            }

            fn read(json: &$crate::tree::json::Json, scope: &mut $crate::tree::scope::Scope) -> tapl_core::Result<Self> {
                match tapl_core::Name::read(json, scope)?.as_str() {
                    $($word => Ok(Self::$variant),)*
                    word => Err($crate::tree::part::no_such($what, word)),
                }
            }
        }
    };
}

/// Makes a note of the checker's a [`Part`].
macro_rules! unwritten {
    ($note:ty) => {
        impl $crate::tree::part::Part for $note {
            fn write(&self, _: &mut $crate::tree::scope::Scope) -> tapl_core::Result<$crate::tree::json::Json> {
                $crate::tree::part::no_tree()
            }

            fn read(_: &$crate::tree::json::Json, _: &mut $crate::tree::scope::Scope) -> tapl_core::Result<Self> {
                Ok(Self::default())
            }

            fn unwritten() -> Option<Self> {
                Some(Self::default())
            }
        }
    };
}

/// The start of a text that came from outside, for a message.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", crate::render::shorten(text, 60).replace(char::is_control, "\u{fffd}"))
}

pub(super) fn no_tree() -> Result<Json> {
    Err(Error::new(ErrorClass::Unsupported, "this form has no tree"))
}

pub(super) fn no_such(what: &str, name: &str) -> Error {
    Error::new(ErrorClass::Syntax, format!("there is no {what} {}", quoted(name)))
}

fn unexpected(wanted: &str, json: &Json) -> Error {
    let found = match json.form() {
        Value::Null => "`null`".into(),
        Value::Bool(value) => format!("`{value}`"),
        Value::Whole(value) => format!("`{value}`"),
        Value::Float(value) => format!("`{:?}`", value.0),
        Value::Text(text) => format!("the string {}", quoted(text)),
        Value::List(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
    };
    Error::new(ErrorClass::Syntax, format!("expected {wanted} in the tree, found {found}"))
}

pub(super) fn entry<'j>(json: &'j Json, key: &str) -> Result<Option<&'j Json>> {
    if let Value::Object(entries) = json.form() { Ok(entries.get(key)) } else { Err(unexpected("an object", json)) }
}

impl Scope {
    pub(super) fn put<T: Part>(&mut self, entries: &mut Fields<Json>, key: &str, part: &T) -> Result<()> {
        if T::unwritten().is_none() {
            let key = key.trim_start_matches("r#");
            self.charge(key.len() + 4)?;
            entries.insert(key.into(), part.write(self)?);
        }
        Ok(())
    }

    pub(super) fn get<T: Part>(&mut self, json: &Json, key: &str) -> Result<T> {
        if let Some(note) = T::unwritten() {
            return Ok(note);
        }
        let key = key.trim_start_matches("r#");
        let owner = || match entry(json, "form").ok().flatten().map(Json::form) {
            Some(Value::Text(form)) => format!("the form {}", quoted(form)),
            _ => "an object of the tree".into(),
        };
        let lacking = || Error::new(ErrorClass::Syntax, format!("{} lacks the key `{key}`", owner()));
        T::read(entry(json, key)?.ok_or_else(lacking)?, self).map_err(|error| match error.notes() {
            [] => error.with_note(format!("that is under the key `{key}` of {}", owner())),
            _ => error,
        })
    }
}

impl<F: Form + Part> Part for Node<F> {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        with_stack(|| self.form().write(scope))
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        with_stack(|| F::read(json, scope)).map(Self::new)
    }
}

/// What has been written already, or is yet to be read.
impl Part for Value {
    fn write(&self, _: &mut Scope) -> Result<Json> {
        Ok(self.clone().into())
    }

    fn read(json: &Json, _: &mut Scope) -> Result<Self> {
        Ok(json.form().clone())
    }
}

impl Part for bool {
    fn write(&self, _: &mut Scope) -> Result<Json> {
        Ok(Value::Bool(*self).into())
    }

    fn read(json: &Json, _: &mut Scope) -> Result<Self> {
        if let Value::Bool(value) = json.form() { Ok(*value) } else { Err(unexpected("`true` or `false`", json)) }
    }
}

macro_rules! whole_numbers {
    ($($number:ty),*) => {$(
        impl Part for $number {
            fn write(&self, _: &mut Scope) -> Result<Json> {
                Ok(Value::Whole(*self as u64).into())
            }

            fn read(json: &Json, _: &mut Scope) -> Result<Self> {
                let whole = if let Value::Whole(value) = json.form() { Self::try_from(*value).ok() } else { None };
                whole.ok_or_else(|| unexpected(&format!("a whole number from 0 to {}", Self::MAX), json))
            }
        }
    )*};
}

whole_numbers!(u8, u64, usize);

/// JSON has no number for `inf`, `-inf` and `NaN`, so those are strings.
impl Part for Float {
    fn write(&self, _: &mut Scope) -> Result<Json> {
        Ok(if self.0.is_finite() { Value::Float(*self) } else { Value::Text(self.0.to_string().into()) }.into())
    }

    fn read(json: &Json, _: &mut Scope) -> Result<Self> {
        let value = match json.form() {
            Value::Float(value) => Some(value.0),
            Value::Whole(value) => Some(*value as f64),
            Value::Text(text) => text.parse().ok().filter(|value: &f64| !value.is_finite()),
            _ => None,
        };
        value.map(Self).ok_or_else(|| unexpected("a number", json))
    }
}

impl Part for Name {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        scope.charge(self.len() + 2).map(|()| Value::Text(self.clone()).into())
    }

    fn read(json: &Json, _: &mut Scope) -> Result<Self> {
        if let Value::Text(text) = json.form() { Ok(text.clone()) } else { Err(unexpected("a string", json)) }
    }
}

impl Part for Hint<Name> {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        self.0.write(scope)
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        Name::read(json, scope).map(Hint)
    }
}

impl<T: Part> Part for Option<T> {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        self.as_ref().map_or_else(|| Ok(Value::Null.into()), |part| part.write(scope))
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        (!matches!(json.form(), Value::Null)).then(|| T::read(json, scope)).transpose()
    }
}

impl<T: Part> Part for Vec<T> {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        scope.charge(4 * self.len())?;
        Ok(Value::List(self.iter().map(|part| part.write(scope)).collect::<Result<_>>()?).into())
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let Value::List(items) = json.form() else { return Err(unexpected("a list", json)) };
        items.iter().map(|item| T::read(item, scope)).collect()
    }
}

/// A list of the items' objects, each with one more key, `label`.
impl<T: Part> Part for Fields<T> {
    fn write(&self, scope: &mut Scope) -> Result<Json> {
        let labelled = |(label, part): (&Name, &T)| {
            let mut entries = Fields::new();
            scope.put(&mut entries, "label", label)?;
            if let Value::Object(own) = part.write(scope)?.form() {
                own.iter().for_each(|(key, json)| _ = entries.insert(key.clone(), json.clone()));
            }
            Ok(Value::Object(entries).into())
        };
        Ok(Value::List(self.iter().map(labelled).collect::<Result<_>>()?).into())
    }

    fn read(json: &Json, scope: &mut Scope) -> Result<Self> {
        let mut fields = Self::new();
        for item in Vec::<Json>::read(json, scope)? {
            let label: Name = scope.get(&item, "label")?;
            if fields.insert(label.clone(), T::read(&item, scope)?).is_some() {
                return Err(Error::new(ErrorClass::Syntax, format!("the label {} comes twice", quoted(&label))));
            }
        }
        Ok(fields)
    }
}
