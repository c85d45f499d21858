//! The grammar of applications and their operands.

use tapl_core::{
    Error, ErrorClass, Feature, Field, Float, Hint, Name, Result, Side, Span, Term, TermForm, Type, Warning,
};

use crate::lexer::Token;
use crate::parser::Parser;

/// The keywords that take operands, with the feature that each belongs to.
const PREFIXES: &[(&str, Feature)] = &[
    ("succ", Feature::Arithmetic),
    ("pred", Feature::Arithmetic),
    ("iszero", Feature::Arithmetic),
    ("timesfloat", Feature::Literals),
    ("inl", Feature::Sums),
    ("inr", Feature::Sums),
    ("fix", Feature::Fix),
    ("cons", Feature::Lists),
    ("isnil", Feature::Lists),
    ("head", Feature::Lists),
    ("tail", Feature::Lists),
    ("ref", Feature::References),
    ("raise", Feature::Exceptions),
    ("cast", Feature::Casts),
];

const CONSTANTS: &[&str] = &["true", "false", "unit", "nil", "error", "fold", "unfold", "inert"];

impl Parser<'_> {
    pub(crate) fn application(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        let mut term = match self.prefixed()? {
            Some(form) => self.term_from(start, form),
            None => self.path(true)?,
        };
        loop {
            let form = if let Some(ty) = self.type_argument()? {
                TermForm::TApp(term, ty)
            } else if self.at_operand() {
                TermForm::App(term, self.operand_term()?)
            } else if self.tokens.eat("as") {
                TermForm::Ascribe(term, self.ascribed_type()?)
            } else {
                return Ok(term);
            };
            term = self.term_from(start, form);
        }
    }

    /// `[T]`, if it comes next and is not an object.
    fn type_argument(&mut self) -> Result<Option<Type>> {
        if self.tokens.is_at(1, "]") || self.tokens.is_at(2, "=") {
            return Ok(None);
        }
        self.after("[", |parser| parser.before("]", Self::ty))
    }

    fn required_type_argument(&mut self) -> Result<Type> {
        self.type_argument()?.ok_or_else(|| self.tokens.unexpected("a type in `[ ]`"))
    }

    /// An annotation that only inference can do without.
    fn optional(&mut self, annotation: Option<Type>, start: Span, full_form: &str) -> Option<Type> {
        if annotation.is_none() {
            let verdict = self.features.need(Feature::Inference);
            self.admit(
                verdict.map_err(|error| {
                    error.with_note(format!("this form needs its type written out, as in `{full_form}`"))
                }),
                start,
            );
        }
        annotation
    }

    fn element_type(&mut self, start: Span) -> Result<Option<Type>> {
        self.type_argument().map(|ty| self.optional(ty, start, &format!("{}[T]", self.tokens.text(start))))
    }

    fn ascription(&mut self, start: Span) -> Result<Option<Type>> {
        let full_form = if self.tokens.text(start).starts_with("in") { "inl t as S + T" } else { "<l=t> as <l:T>" };
        self.after("as", Self::ascribed_type).map(|ty| self.optional(ty, start, full_form))
    }

    /// A keyword with its operands, if one comes next.
    fn prefixed(&mut self) -> Result<Option<TermForm>> {
        let start = self.tokens.span();
        if let Some(operator) = self.calculus.operators().find(|operator| self.at_keyword(operator.name)) {
            self.take_keyword();
            let types = (0..operator.types).map(|_| self.required_type_argument()).collect::<Result<_>>()?;
            let terms = (0..operator.terms).map(|_| self.operand_term()).collect::<Result<_>>()?;
            return Ok(Some(TermForm::Op(operator.name.into(), types, terms)));
        }
        let Some(&(keyword, feature)) = PREFIXES.iter().find(|(keyword, _)| self.at_keyword(keyword)) else {
            return Ok(None);
        };
        self.take_keyword();
        // Whoever writes a keyword that the calculus lacks may have meant a variable, so say that first.
        let form = self.operands(keyword, start);
        form.map(Some).map_err(|error| self.features.need(feature).err().map_or(error, |lacking| lacking.at(start)))
    }

    fn operands(&mut self, keyword: &str, start: Span) -> Result<TermForm> {
        Ok(match keyword {
            "succ" => TermForm::Succ(self.operand_term()?),
            "pred" => TermForm::Pred(self.operand_term()?),
            "iszero" => TermForm::IsZero(self.operand_term()?),
            "timesfloat" => TermForm::TimesFloat(self.operand_term()?, self.operand_term()?),
            "inl" => TermForm::Inject(Side::Left, self.path(false)?, self.ascription(start)?),
            "inr" => TermForm::Inject(Side::Right, self.path(false)?, self.ascription(start)?),
            "fix" => TermForm::Fix(self.operand_term()?, Hint(None)),
            "cons" => TermForm::Cons(self.element_type(start)?, self.operand_term()?, self.operand_term()?),
            "isnil" => TermForm::IsNil(self.element_type(start)?, self.operand_term()?),
            "head" => TermForm::Head(self.element_type(start)?, self.operand_term()?),
            "tail" => TermForm::Tail(self.element_type(start)?, self.operand_term()?),
            "ref" => TermForm::Ref(self.operand_term()?, Hint(None)),
            "raise" => TermForm::Raise(self.operand_term()?),
            _ => TermForm::Cast(self.required_type_argument()?, self.operand_term()?),
        })
    }

    fn at_operand(&self) -> bool {
        match self.tokens.peek() {
            Token::Word(word) => self.at_lambda() || (self.names_term(word) && !(self.in_try && word == "with")),
            Token::Symbol("%") => self.next_word().is_some_and(|word| self.names_term(word)),
            Token::Symbol(symbol) => matches!(*symbol, "(" | "{" | "[" | "<" | "!" | "Λ"),
            Token::Nat(_) | Token::Float(_) | Token::String(_) => true,
            Token::Overflow | Token::Invalid(_) | Token::End => false,
        }
    }

    fn operand_term(&mut self) -> Result<Term> {
        self.path(true)
    }

    /// An atom with its projections and, if allowed, ascriptions.
    fn path(&mut self, may_ascribe: bool) -> Result<Term> {
        let start = self.tokens.span();
        if self.at_lambda() {
            return self.term();
        }
        if self.tokens.eat("!") {
            let cell = self.nested(|parser| parser.path(may_ascribe))?;
            return Ok(self.term_from(start, TermForm::Deref(cell)));
        }
        let mut term = self.atom()?;
        loop {
            let form = if self.tokens.eat(".") {
                TermForm::Proj(term, self.tokens.label()?.into())
            } else if may_ascribe && self.tokens.eat("as") {
                TermForm::Ascribe(term, self.ascribed_type()?)
            } else {
                return Ok(term);
            };
            term = self.term_from(start, form);
        }
    }

    fn atom(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        if !self.at_operand() {
            return Err(self.tokens.unexpected("a term"));
        }
        let form = match self.tokens.bump() {
            Token::Symbol("(") => return self.before(")", Self::sequence),
            Token::Symbol("{") if self.tokens.eat("*") => {
                let (witness, contents) = (self.before(",", Self::ty)?, self.before("}", Self::term)?);
                self.tokens.expect("as")?;
                TermForm::Pack(witness, contents, self.ascribed_type()?)
            }
            Token::Symbol("{") => TermForm::Record(self.fields("}", |parser, position| {
                let field = if parser.tokens.eat("#") { Field::marked } else { Field::from };
                Ok((parser.field_label("=", position)?, field(parser.term()?)))
            })?),
            Token::Symbol("[") => {
                let method = |parser: &mut Self, _| Ok((parser.before("=", |p| p.tokens.label())?, parser.method()?));
                TermForm::Object(self.fields("]", method)?, Hint(None))
            }
            Token::Nat(n) => TermForm::Nat(n),
            Token::Float(x) => TermForm::Float(Float(x)),
            Token::String(text) => TermForm::String(text),
            Token::Word(word) => self.named(word, start)?,
            Token::Symbol("%") => self.term_name().and_then(|word| self.built_in(word, start))?,
            _ => {
                let label = self.before("=", |parser| parser.tokens.label())?;
                TermForm::Tag(label, self.before(">", Self::term)?, self.ascription(start)?)
            }
        };
        Ok(self.term_from(start, form))
    }

    fn sequence(&mut self) -> Result<Term> {
        let mut before = Vec::new();
        loop {
            let (start, term) = (self.tokens.span(), self.term()?);
            if !self.tokens.eat(";") {
                let then = |rest, (start, first)| self.term_from(start, TermForm::Seq(first, rest));
                return Ok(before.into_iter().rev().fold(term, then));
            }
            before.push((start, term));
        }
    }

    /// What a word means: a binding wins over a built-in name.
    fn named(&mut self, word: Name, start: Span) -> Result<TermForm> {
        if word == "_" {
            return Err(Error::new(ErrorClass::Syntax, "`_` stands for a variable that is not used").at(start));
        }
        if let Some(index) = self.terms.index_of(&word) {
            return Ok(TermForm::Var(index));
        }
        self.context.term(&word).map_or_else(|| self.built_in(word, start), |global| Ok(global.form().clone()))
    }

    /// What a word means when nothing binds it.
    fn built_in(&mut self, word: Name, start: Span) -> Result<TermForm> {
        let operator = self.calculus.operators().find(|operator| operator.name == &*word);
        if operator.is_some_and(|operator| operator.terms == 0) {
            let types = (0..operator.map_or(0, |operator| operator.types)).map(|_| self.required_type_argument());
            return Ok(TermForm::Op(word, types.collect::<Result<_>>()?, Vec::new()));
        }
        if let Some((_, feature)) = PREFIXES.iter().find(|(keyword, _)| *keyword == &*word) {
            self.features.need(*feature).map_err(|error| error.at(start))?;
        }
        Ok(match &*word {
            "true" => TermForm::Bool(true),
            "false" => TermForm::Bool(false),
            "unit" => TermForm::Unit,
            "error" => TermForm::Error,
            "nil" => TermForm::Nil(self.element_type(start)?),
            "inert" => TermForm::Inert(self.required_type_argument()?),
            "fold" => TermForm::Fold(self.required_type_argument()?),
            "unfold" => match self.type_argument()? {
                Some(ty) => TermForm::Unfold(ty),
                None => TermForm::Unroll(self.nested(Self::operand_term)?),
            },
            _ if operator.is_some() || word == "try" || PREFIXES.iter().any(|(keyword, _)| *keyword == &*word) => {
                let error = Error::new(ErrorClass::Syntax, format!("`{word}` cannot be an argument by itself"));
                return Err(error.at(start).with_help(format!("put `{word}` and its operands in brackets")));
            }
            _ => self.undeclared(word, start),
        })
    }

    fn undeclared(&mut self, name: Name, span: Span) -> TermForm {
        let is_allowed = self.has(Feature::FreeVariables);
        if self.unbound.is_none() && self.doubted.insert(name.clone()) {
            let defined = self.context.definitions().iter().rev().map(|definition| &definition.name);
            let keywords = PREFIXES.iter().map(|(keyword, _)| keyword).chain(CONSTANTS).copied();
            let known = keywords.chain(self.terms.innermost_first().chain(defined).map(|name| &**name));
            let message = format!(
                "`{name}` is not {}",
                if is_allowed { "declared, so it is a free variable" } else { "in scope" }
            );
            let error = Error::new(ErrorClass::Scope, message).at(span).suggesting(&name, known);
            if is_allowed {
                self.warnings.push(Warning::new(error.to_string(), span));
            } else {
                self.unbound = Some(error);
            }
        }
        if is_allowed { TermForm::Free(name) } else { TermForm::Var(0) }
    }
}
