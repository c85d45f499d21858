//! Help for the syntax errors that come of other languages' habits.

use tapl_core::internal::{RESERVED, is_name_part, is_name_start};
use tapl_core::{Error, Span};

use crate::lexer::{Lexer, Token};

/// Tokens around the place where reading stops, with the help for them. The first that fits is given.
///
/// `@` is that place, `^` the start of the command, `x` a variable, `X` a capitalised name, and `|` parts alternatives.
const SLIPS: &[(&str, &str)] = &[
    ("^ @ - -|^ @ #|( @ *", "a comment is `/* ... */`, or `//` to the end of the line"),
    ("^ @ ;", "this `;` ends no command; remove it"),
    ("lambda X @ :", "a variable starts in lower case; a type variable takes a kind after `::`, or a bound after `<:`"),
    ("lambda x @ ->|lambda x @ =>|lambda x @ ,|lambda x x @ ->|lambda x x @ =>|lambda @ (", FUNCTION),
    ("lambda X @ ->|lambda X @ =>", "a `.` comes after a type variable, as in `lambda X. t`"),
    ("let rec @ x", "a recursive function is written `letrec f:T = t in u`"),
    ("let x @ x|letrec x @ x|^ x x @ =|^ x x x @ =", PARAMETERS),
    ("let x @ :|^ x : X @ =", "a definition takes no type; write `x = t`, or `x = t as T`"),
    ("let x @ :=|letrec x @ :=|^ X @ :=|^ x <- 0 @|^ x <- x @|^ x <- @|^ x @ == lambda", DEFINE),
    ("^ class @ X", "classes are for the system `fj`"),
    ("^ type @ X", "a type is named without a keyword, as in `T = Nat`"),
    (
        "@ True|@ False|^ Succ @|^ Pred @|^ IsZero @|@ Succ|@ Pred|@ IsZero",
        "`true`, `false`, `succ`, `pred` and `iszero` are in lower case",
    ),
    ("^ x = @ X", "a capital makes it a type, and the name of a type starts with a capital too"),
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
    ("x @ X", "a capital makes it a type, and a type argument goes in brackets, as in `f [Nat]`"),
    ("@ +|@ -|@ *|@ /|@ ==", "this is no operator on terms here; numbers have `succ`, `pred` and `iszero`"),
    ("^ X @ 0|^ X @ (|^ X @ [|^ X @ {|^ X @ x|^ X @ .|^ X @ lambda|^ X X @ ;|^ X X @ 0|^ X X @ x|^ X X @ (", CAPITAL),
];

pub(crate) const DEFINE: &str = "a definition is written with `=`, as in `x = t`";
pub(crate) const FUNCTION: &str = "a function is written `lambda x:T. t`, or without types `lambda x. t`";
const PARAMETERS: &str = "a definition has no parameters; write `f = lambda x:T. t`";
const CAPITAL: &str = "a capital makes a name a type's; the name of a term starts in lower case";
const DOT: &str = "a `.` comes between a variable's type and the body, as in `lambda x:T. t`";

/// Help that depends on what was expected, by the start of the message.
const EXPECTATIONS: &[(&str, &str)] = &[
    ("expected `)`, found `,`", "a tuple is written `{s, t}`, and a call with two arguments `f s t`"),
    ("expected `in`, found `and`", "only a `letrec` has `and`; write `let x = s in let y = t in u`"),
    ("expected `in`, found `=`", PARAMETERS),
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
    let expected = |what: &str| error.message().starts_with(what);
    let by_message = EXPECTATIONS.iter().find(|(start, _)| expected(start));
    let slip = by_message.or_else(|| SLIPS.iter().find(|(patterns, _)| patterns.split('|').any(fits)));
    let annotation = open_annotation(&before);
    let help = if annotation.is_some_and(|ty| ty.contains(&Token::Symbol("->")))
        && (expected("expected a type") || expected("expected `,` or"))
        && !is_misspelt_type(&before, &after)
    {
        Some("the body of a function comes after `.`, as in `lambda x:T. t`; here `->` goes on with the type")
    } else if annotation.is_some() && expected("expected `.`") && (slip.is_none() || is_body_after_arrow(&after)) {
        Some(DOT)
    } else {
        let wants_term = expected("expected a term") || expected("expected a variable");
        slip.map(|(_, help)| *help).or((wants_term && fits("@ X")).then_some(CAPITAL))
    };
    help.into_iter().fold(error, Error::with_help)
}

/// The tokens of the type after the last `lambda x:`, unless a `.` has come since.
fn open_annotation(before: &[Token]) -> Option<&[Token]> {
    let since_dot = before.rsplit(|token| *token == Token::Symbol(".")).next()?;
    let is_binder = |tokens: &[Token]| tokens.iter().zip(["lambda", "x", ":"]).all(|(t, s)| has_shape(Some(t), s));
    since_dot.windows(3).rposition(is_binder).map(|binder| &since_dot[binder + 3..])
}

/// Whether reading stopped at a word that is new to the command and is placed as a type is, as in `lambda f:Nat -> nat. f`.
fn is_misspelt_type(before: &[Token], after: &[Token; 3]) -> bool {
    let goes_on = [".", "->", "*", "+", ",", ":"].iter().any(|sign| has_shape(Some(&after[1]), sign));
    let is_binder = has_shape(before.last(), "lambda");
    has_shape(Some(&after[0]), "x") && goes_on && !is_binder && !before.contains(&after[0])
}

fn is_body_after_arrow(after: &[Token; 3]) -> bool {
    after[0] == Token::Symbol("=>") && !has_shape(Some(&after[1]), "X")
}

/// What is wrong with a `?` or a `'` that starts a token, by the text on each side.
pub(crate) fn stray(mark: char, before: &str, after: &str) -> &'static str {
    if mark == '?' {
        let word = &before[before.trim_end_matches(is_name_part).len()..];
        return match word {
            "zero" | "iszero" | "is_zero" => "a name cannot have a `?`; the test for zero is `iszero`",
            "null" | "nil" | "empty" | "isnil" => "a name cannot have a `?`; the test for an empty list is `isnil`",
            _ if word.starts_with(char::is_lowercase) => "a name cannot have a `?`",
            _ => "`?` has no meaning here; saving in a code page other than UTF-8 turns `λ` and `→` into it",
        };
    }
    // The quote that ends a string is not the start of another name.
    let mut rest = after.chars().take(200).take_while(|c| *c != '\n').skip_while(|c| !matches!(c, '\'' | '’'));
    let is_closed = rest.next().is_some() && !rest.next().is_some_and(is_name_start);
    if after.starts_with(is_name_start) && (!is_closed || before.trim_end().ends_with(':')) {
        "a type variable is a capitalised name with no quote: write `A` for `'a`"
    } else {
        "a string takes double quotes"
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
