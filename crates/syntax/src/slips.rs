//! Help for the syntax errors that come of other languages' habits.

use tapl_core::internal::RESERVED;
use tapl_core::{Error, Span};

use crate::lexer::{Lexer, Token};

/// Tokens around the place where reading stops, with the help for them. The first that fits is given.
///
/// `@` is that place, `^` the start of the command, `x` a variable, `X` a capitalised name, and `|` parts alternatives.
const SLIPS: &[(&str, &str)] = &[
    ("^ @ - -|^ @ #|( @ *", "a comment is `/* ... */`, or `//` to the end of the line"),
    ("^ @ ;", "this `;` ends no command; remove it"),
    ("lambda X @ :", "a variable starts in lower case; a type variable takes a kind after `::`, or a bound after `<:`"),
    ("lamda x @|labmda x @|lambd x @|lamba x @|lambad x @|Lambda @ x", "did you mean `lambda`?"),
    (
        "fun x @|fn x @|lambda x @ ->|lambda x @ =>|lambda @ (",
        "a function is written `lambda x:T. t`, or without types `lambda x. t`",
    ),
    ("let rec @ x", "a recursive function is written `letrec f:T = t in u`"),
    ("let x @ x|^ x x @ =|^ x x x @ =", "a definition has no parameters; write `f = lambda x:T. t`"),
    ("let x @ :|^ x : X @ =", "a definition takes no type; write `x = t`, or `x = t as T`"),
    ("^ class @ X", "classes are for the system `fj`"),
    ("^ type @ X", "a type is named without a keyword, as in `T = Nat`"),
    ("^ x = @ X", "the name of a type starts with a capital"),
    (
        "@ True|@ False|^ Succ @|^ Pred @|^ IsZero @|@ Succ|@ Pred|@ IsZero",
        "`true`, `false`, `succ`, `pred` and `iszero` are in lower case",
    ),
    ("@ forall", "a universal type is written `All X. T`"),
    ("@ exists", "an existential type is written `{Some X, T}`"),
    ("@ mu", "a recursive type is written `Rec X. T`"),
    ("{ @ x =|, @ x =", "a record type is written `{a:T}`, and a record `{a=t}`"),
    ("{ x @ :|, x @ :", "a record is written `{a=t}`, and its type `{a:T}`"),
    ("( @ )", "the unit value is `unit`, and its type is `Unit`"),
    ("[ 0 @ ,|[ 0 @ ]", "a list is built of `cons[T] t u` and `nil[T]`"),
    ("> @ ->|inl x @ ->|inr x @ ->", "an arm is written `<l=x> ==> t`, or `inl x ==> t`"),
    ("X @ =>", "a function type is written `S -> T`, and a function `lambda x:T. t`"),
    (": X @ x :|: X @ , x :", "each `lambda` binds one variable: `lambda x:S. lambda y:T. t`"),
    (": @ x|-> @ x", "the name of a type starts with a capital"),
    ("^ X @ ->", "a type is no command by itself; name it with `T = ...`, or ask for its `:kind`"),
    ("x @ X", "a type argument goes in brackets, as in `f [Nat]`"),
    ("@ +|@ -|@ *|@ /|@ ==", "there are no infix operators on terms; numbers have `succ`, `pred` and `iszero`"),
];

/// Help that depends on what was expected, by the start of the message.
const EXPECTATIONS: &[(&str, &str)] = &[
    ("expected `)`, found `,`", "a tuple is written `{s, t}`, and a call with two arguments `f s t`"),
    ("expected `in`", "a `let` needs `in` and a body; a definition for later commands is `x = t;`"),
    ("expected `else`", "every `if` has both branches"),
    ("expected `as`", "a package is written `{*T, t} as {Some X, U}`"),
    ("expected `;`, found `)`", "no `(` is open here"),
    ("expected `;`, found `}`", "no `{` is open here"),
];

/// Adds help to the syntax error of the command at `start`, whose reading stopped at a token.
pub(crate) fn advise(error: Error, source: &str, start: usize, stopped: Span) -> Error {
    let mut lexer = Lexer { source, offset: start, dialect: Default::default() };
    let mut before = Vec::new();
    let (found, _) = loop {
        let (token, span) = lexer.token();
        if span.start() >= stopped.start() {
            break (token, span);
        }
        before.push(token);
    };
    let after = [found, lexer.token().0, lexer.token().0];
    let fits = |pattern: &str| {
        let (left, right) = pattern.split_once('@').unwrap_or_default();
        let (mut earlier, mut later) = (before.iter().rev(), after.iter());
        left.split_whitespace().rev().all(|shape| has_shape(earlier.next(), shape))
            && right.split_whitespace().all(|shape| has_shape(later.next(), shape))
    };
    let by_message = EXPECTATIONS.iter().find(|(start, _)| error.message().starts_with(start));
    match by_message.or_else(|| SLIPS.iter().find(|(patterns, _)| patterns.split('|').any(fits))) {
        Some((_, help)) => error.with_help(*help),
        None => error,
    }
}

fn has_shape(token: Option<&Token>, shape: &str) -> bool {
    match (token, shape) {
        (None, _) => shape == "^",
        (Some(Token::Word(word)), "x" | "X") => word.is_capitalised() == (shape == "X") && !RESERVED.contains(&&**word),
        (Some(Token::Word(word)), _) => word == shape,
        (Some(Token::Symbol(symbol)), _) => *symbol == shape,
        (Some(Token::Nat(_)), _) => shape == "0",
        _ => false,
    }
}
