//! Terms and the definitions of objects.

use tapl_core::{Error, ErrorClass, Fields, Hint, Name, Result, Span};
use tapl_syntax::internal::{Token, Tokens};

use super::Parser;
use crate::{Def, Term, TermForm, Type};

impl Parser<'_> {
    fn term_from(&self, start: Span, form: TermForm) -> Term {
        Term::spanned(form, self.tokens.since(start))
    }

    /// `t`, or `t : T`
    pub(crate) fn ascribed(&mut self) -> Result<Term> {
        let (start, term) = (self.tokens.span(), self.term()?);
        if !self.tokens.eat(":") {
            return Ok(term);
        }
        self.ty().map(|ty| self.term_from(start, TermForm::Ascribe(term, ty)))
    }

    /// The `t` of `x: T = t`, as `(t : T)`.
    pub(super) fn term_of_type(&mut self, ty: Type) -> Result<Term> {
        let start = self.tokens.span();
        self.term().map(|term| self.term_from(start, TermForm::Ascribe(term, ty)))
    }

    fn term(&mut self) -> Result<Term> {
        self.nested(|parser| {
            let (start, mut term) = (parser.tokens.span(), parser.selection()?);
            while parser.at_atom() && !parser.at_next_definition()? {
                let argument = parser.selection()?;
                term = parser.term_from(start, TermForm::App(term, argument));
            }
            Ok(term)
        })
    }

    fn at_atom(&self) -> bool {
        match self.tokens.peek() {
            Token::Word(word) => word != "in",
            token => matches!(token, Token::Nat(_) | Token::Symbol("(")),
        }
    }

    /// Whether a new line starts with a definition, which is then no argument of the line before.
    fn at_next_definition(&self) -> Result<bool> {
        let tokens = &self.tokens;
        let label = usize::from((tokens.is("type") || tokens.is("def")) && tokens.word_at(1).is_some());
        if tokens.word_at(label).is_none() || !self.starts_line() {
            return Ok(false);
        }
        Ok(tokens.is_at(label + 1, "=") || (tokens.is_at(label + 1, ":") && self.after_type()? == Token::Symbol("=")))
    }

    fn selection(&mut self) -> Result<Term> {
        let (start, mut term) = (self.tokens.span(), self.atom()?);
        while self.tokens.eat(".") {
            let label = self.label()?;
            term = self.term_from(start, TermForm::Select(term, label));
        }
        Ok(term)
    }

    /// A function and a `let` are atoms that reach as far to the right as they can.
    fn atom(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        let form = if let Token::Nat(value) = *self.tokens.peek() {
            self.tokens.bump();
            TermForm::Nat(value)
        } else if self.tokens.eat("(") {
            return self.bracketed(start);
        } else if self.tokens.eat("lambda") {
            self.tokens.expect("(")?;
            let (name, ty) = self.before(")", Self::parameter)?;
            self.function(name, ty)?
        } else if self.tokens.eat("let") {
            self.let_in()?
        } else if self.tokens.eat("new") || self.tokens.eat("ν") {
            self.object()?
        } else if self.at_atom() {
            return self.binder().and_then(|name| self.variable(name, start));
        } else {
            let error = self.tokens.unexpected("a term");
            return Err(if self.tokens.is("{") { error.with_help("an object starts with `new`") } else { error });
        };
        Ok(self.term_from(start, form))
    }

    /// What follows a `(`. Only the `=>` tells `(x: T) => t` from `(x : T)`.
    fn bracketed(&mut self, start: Span) -> Result<Term> {
        if !self.at_word_before(":") {
            return self.before(")", Self::ascribed);
        }
        let (span, (name, ty)) = (self.tokens.span(), self.before(")", Self::parameter)?);
        let form = if self.tokens.eat("=>") {
            self.function(name, ty)?
        } else {
            TermForm::Ascribe(self.variable(name, span)?, ty)
        };
        Ok(self.term_from(start, form))
    }

    fn function(&mut self, name: Name, ty: Type) -> Result<TermForm> {
        self.under(&name, Self::term).map(|body| TermForm::Abs(Hint(name), ty, body))
    }

    fn let_in(&mut self) -> Result<TermForm> {
        let (name, bound) = if self.at_word_before(":") {
            let (name, ty) = self.before("=", Self::parameter)?;
            (name, self.term_of_type(ty)?)
        } else {
            (self.before("=", Self::binder)?, self.ascribed()?)
        };
        self.tokens.expect("in")?;
        self.under(&name, Self::term).map(|body| TermForm::Let(Hint(name), bound, body))
    }

    /// What follows `new`.
    fn object(&mut self) -> Result<TermForm> {
        let typed = |parser: &mut Self, end| parser.before(end, Self::self_parameter).map(|(x, ty)| (x, Some(ty)));
        let header = self.tokens.eat("(").then(|| typed(self, ")")).transpose()?;
        self.tokens.expect("{")?;
        let (name, ty) = match header {
            Some(header) => header,
            None if self.at_word_before("=>") => (self.before("=>", Self::binder)?, None),
            None if self.at_word_before(":") && self.after_type()? == Token::Symbol("=>") => typed(self, "=>")?,
            None => ("_".into(), None),
        };
        let mut defs = Fields::new();
        self.under(&name, |parser| {
            parser.members(|parser| parser.definition(&mut defs))?;
            while parser.tokens.eat("&") || parser.tokens.eat("/\\") {
                parser.tokens.expect("{")?;
                parser.members(|parser| parser.definition(&mut defs))?;
            }
            Ok(())
        })?;
        Ok(TermForm::New(Hint(name), ty, defs))
    }

    /// The token after the `x: T` that comes next. It tells `x: T =>` from `a: T =` before `T` is read, for only in
    /// the first is the name in scope in `T`, and both from an ascription.
    fn after_type(&self) -> Result<Token> {
        let (mut ahead, mut depth) = (Tokens::new(self.source, self.tokens.span().start(), self.limits)?, 0_usize);
        while !matches!(ahead.bump(), Token::Symbol(":") | Token::End) {}
        let (mut last, mut is_quantifier) = (Token::Symbol(":"), false);
        loop {
            // Only in `∀(x: S) T` does a word follow what could be a whole type.
            let is_over = !is_quantifier && matches!(last, Token::Word(_) | Token::Symbol(")" | "}" | "⊤" | "⊥"));
            if depth == 0 {
                is_quantifier = ahead.is("(") && last == Token::Word("All".into());
            }
            last = ahead.bump();
            match (&last, depth) {
                (Token::Word(_), 0) if is_over => return Ok(last),
                (Token::Symbol("=>" | "=" | ";" | "," | ")" | "}"), 0) | (Token::End, _) => return Ok(last),
                (Token::Symbol("(" | "{"), _) => depth += 1,
                (Token::Symbol(")" | "}"), _) => depth -= 1,
                _ => {}
            }
        }
    }

    fn definition(&mut self, defs: &mut Fields<Def>) -> Result<()> {
        let is_type = !self.eat_modifier("def") && (self.eat_modifier("type") || self.at_type_definition());
        let (span, label) = (self.tokens.span(), self.label()?);
        let written = (!is_type && self.tokens.eat(":")).then(|| self.ty()).transpose()?;
        self.tokens.expect("=")?;
        let def = if is_type { Def::Type(self.ty()?) } else { Def::Field(written, self.ascribed()?) };
        match defs.insert(label.clone(), def) {
            Some(_) => Err(Error::new(ErrorClass::Syntax, format!("`{label}` is defined twice")).at(span)),
            None => Ok(()),
        }
    }
}
