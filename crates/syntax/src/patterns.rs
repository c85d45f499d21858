//! The grammar of patterns.

use tapl_core::internal::{CONSTRUCTORS, Grammar, Set, Slot, Standing};
use tapl_core::{Constructor, Error, ErrorClass, Hint, Name, Notation, Pattern, PatternForm, Result, Side};

use crate::builtins::no_argument;
use crate::lexer::Token;
use crate::parser::Parser;

/// A pattern that is being read.
struct Reading {
    seen: Set<Name>,
    /// Whether it may have constructors. In a `let` their names are variables like any other.
    has_data: bool,
}

impl Parser<'_> {
    /// The pattern of a `let`: variables and records.
    pub(crate) fn let_pattern(&mut self) -> Result<Pattern> {
        self.part(&mut Reading { seen: Set::default(), has_data: false }, false)
    }

    /// The `p` of a notation.
    pub(crate) fn pattern(&mut self) -> Result<Pattern> {
        self.part(&mut Reading { seen: Set::default(), has_data: true }, false)
    }

    fn part(&mut self, reading: &mut Reading, is_argument: bool) -> Result<Pattern> {
        let start = self.tokens.span();
        let has_data = reading.has_data;
        let mut inner = |parser: &mut Self, is_argument| parser.nested(|parser| parser.part(reading, is_argument));
        let form = if self.tokens.eat("{") {
            let parts = self.fields("}", |parser, at| Ok((parser.field_label("=", at)?, inner(parser, false)?)))?;
            let parts = parts.iter().map(|(label, part)| (label.clone().into(), part.clone()));
            PatternForm::Record(parts.collect(), Hint(None))
        } else if has_data && self.tokens.eat("(") {
            return self.before(")", |parser| inner(parser, false));
        } else if has_data && self.tokens.eat("<") {
            let label = self.before("=", |parser| parser.tokens.label())?;
            PatternForm::Data(Constructor::Tag(label), vec![self.before(">", |parser| inner(parser, false))?])
        } else if let Some((constructor, arity)) = has_data.then(|| self.constructor()).flatten() {
            if is_argument && arity > 0 {
                return Err(no_argument(self.tokens.text(start), start));
            }
            self.tokens.skip();
            PatternForm::Data(constructor, (0..arity).map(|_| inner(self, true)).collect::<Result<_>>()?)
        } else {
            self.variable(reading, if has_data { "a pattern" } else { "a variable" })?
        };
        Ok(Pattern::spanned(form, self.tokens.since(start)))
    }

    fn variable(&mut self, reading: &mut Reading, wanted: &str) -> Result<PatternForm> {
        let (start, allowed) = (self.tokens.span(), self.tokens.word_at(0).is_some_and(|word| self.names_term(word)));
        let name = self.tokens.word(wanted, |_| allowed)?;
        if name != "_" && !reading.seen.add(name.clone()) {
            return Err(Error::new(ErrorClass::Syntax, format!("this pattern binds `{name}` twice")).at(start));
        }
        Ok(PatternForm::Var(Hint(name)))
    }

    /// The constructor that comes next, and how many patterns follow it. No binding takes its name here.
    fn constructor(&self) -> Option<(Constructor, usize)> {
        let word = match self.tokens.peek() {
            Token::Nat(n) => return Some((Constructor::Nat(*n), 0)),
            Token::Word(word) => word.as_str(),
            _ => return None,
        };
        if let Some(notation) =
            self.notations.iter().find(|notation| notation.name() == word && is_constructor(notation))
        {
            return Some((Constructor::Declared(notation), notation.terms()?));
        }
        Some(match *CONSTRUCTORS.iter().find(|known| **known == word)? {
            "true" | "false" => (Constructor::Bool(word == "true"), 0),
            "unit" => (Constructor::Unit, 0),
            "succ" => (Constructor::Succ, 1),
            "inl" => (Constructor::Inject(Side::Left), 1),
            "inr" => (Constructor::Inject(Side::Right), 1),
            "nil" => (Constructor::Nil, 0),
            _ => (Constructor::Cons, 2),
        })
    }
}

/// Whether a form is a value that is written as its name and its arguments.
fn is_constructor(notation: &Notation) -> bool {
    let is_plain = |slot| matches!(slot, Slot::Argument | Slot::TypeArgument);
    notation.standing() != Standing::Computation
        && notation.table().parts().iter().skip(1).all(|part| is_plain(part.slot))
}
