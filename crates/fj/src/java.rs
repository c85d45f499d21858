//! The parts of Java that the calculus leaves out, by the token that starts each.

use tapl_core::{Error, ErrorClass, Warning};

use crate::Class;

/// The feature that one of Java's other keywords belongs to.
pub(crate) fn keyword(word: &str) -> Option<String> {
    let feature = match word {
        "int" | "long" | "short" | "byte" | "char" | "float" | "double" | "boolean" => "primitive types",
        "void" => "methods without a result",
        "true" | "false" => "booleans",
        "null" => "null references",
        "interface" | "implements" => "interfaces",
        "enum" => "enumerations",
        "public" | "private" | "protected" | "static" | "final" | "abstract" | "native" | "synchronized"
        | "transient" | "volatile" | "strictfp" => "modifiers",
        "if" | "else" | "switch" | "case" | "default" => "conditionals",
        "while" | "for" | "do" | "break" | "continue" => "loops",
        "try" | "catch" | "finally" | "throw" | "throws" => "exceptions",
        "assert" => "assertions",
        "instanceof" => "type tests",
        "package" | "import" => "packages",
        _ => return None,
    };
    Some(format!("{feature} (`{word}`)"))
}

/// A warning for each name that a class declares and Java does not allow.
pub(crate) fn foreign_names(class: &Class) -> impl Iterator<Item = Warning> {
    let is_keyword = |word: &str| matches!(word, "const" | "goto" | "_") || keyword(word).is_some();
    let names_no_class = matches!(&*class.name, "var" | "yield" | "record" | "sealed" | "permits");
    let own = (names_no_class || is_keyword(&class.name)).then_some((&class.name, class.name_span.0));
    let methods = class.methods().flat_map(|method| std::iter::once(&method.head).chain(&method.parameters));
    let members = class.fields.iter().chain(methods).filter(move |variable| is_keyword(&variable.name));
    let names = own.into_iter().chain(members.map(|variable| (&variable.name, variable.span.0)));
    names.map(|(name, span)| Warning::new(format!("`{name}` is a keyword, and so not a name in Java"), span))
}

/// The feature that a symbol belongs to.
pub(crate) fn symbol(text: &str) -> Option<String> {
    let feature = match text {
        "=" => "assignment",
        "==" | "<=" | "+" | "-" | "*" | "/" | "%" | "!" | "&" | "|" | "^" | "~" | ">" => "operators",
        "<" => "generics or operators",
        "[" => "arrays",
        "?" => "conditionals",
        "@" => "annotations",
        "->" | "::" => "lambda expressions",
        "'" => "characters",
        _ => return None,
    };
    Some(format!("{feature} (`{text}`)"))
}

pub(crate) fn unsupported(feature: &str) -> Error {
    Error::new(ErrorClass::Unsupported, format!("Featherweight Java does not have {feature}"))
}
