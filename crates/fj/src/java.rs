//! The parts of Java that the calculus leaves out, by the token that starts each.

use tapl_core::{Error, ErrorClass};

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
