//! Reads classes, terms and questions.

use std::sync::Arc;

use indexmap::IndexMap;
use tapl_core::{Error, ErrorClass, Hint, Limit, Limits, Name, Result, Span};
use tapl_syntax::internal::{Token, Tokens};

use crate::class::Constructor;
use crate::java::{self, unsupported};
use crate::{Class, Method, Term, TermForm, Variable};

const RESERVED: &[&str] = &["class", "extends", "super", "this", "return", "new"];
const QUESTIONS: &[&str] = &["type", "sub", "join", "size"];

/// One command of a file.
#[derive(Clone, Debug)]
pub(crate) enum Command {
    /// `class C extends D { ... }`
    Class(Arc<Class>),
    /// `t`
    Eval(Term),
    /// `:type t`
    TypeOf(Term),
    /// `:size t`
    Size(Term),
    /// `:sub C <: D`
    Subtype(Name, Name),
    /// `:join C, D`
    Join(Name, Name),
    /// `import "file"`
    Import(Name),
}

/// A command as it was read from a file.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    /// The command, or why it could not be read.
    pub(crate) command: Result<Command>,
    /// Its text. The next command is read from the end of this.
    pub(crate) span: Span,
    /// The class that it declares, or set out to.
    pub(crate) class: Option<Name>,
}

pub(crate) struct Parser<'a> {
    source: &'a str,
    limits: &'a Limits,
    pub(crate) tokens: Tokens<'a>,
    /// The class being read, once its name has been.
    class: Option<Name>,
    /// Its fields that have been seen, which a term cannot use without `this.`.
    fields: Vec<Name>,
    /// The variables of the method being read, with their indices.
    scope: IndexMap<Name, usize>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a str, tokens: Tokens<'a>, limits: &'a Limits) -> Self {
        Self { source, limits, tokens, class: None, fields: Vec::new(), scope: IndexMap::new() }
    }

    pub(crate) fn parsed(mut self) -> Option<Parsed> {
        let command = (!self.tokens.at_end()).then(|| self.whole(Self::command))?;
        Some(Parsed { command, span: self.tokens.taken(), class: self.class })
    }

    /// Reads one term, which with its `;` is all that is left.
    pub(crate) fn only_term(mut self) -> Result<Term> {
        let term = self.whole(|parser| parser.ended(Self::term))?;
        if self.tokens.at_end() { Ok(term) } else { Err(self.tokens.unexpected("the end of the text")) }
    }

    /// Reads one whole command, or skips it and gives its first fault.
    pub(crate) fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let is_class = self.tokens.is("class");
        read(self).map_err(|error| {
            // A guess that points between two tokens is at a `;`, and no class lacks one outside its braces.
            let guess = self.tokens.recover(error.clone(), true);
            if is_class && guess.span().is_some_and(|span| span.range().is_empty()) { error } else { guess }
        })
    }

    /// Reads something, and the `;` after it that the last command may lack.
    fn ended<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = read(self)?;
        if self.tokens.at_end() { Ok(tree) } else { self.expect(";").map(|()| tree) }
    }

    fn command(&mut self) -> Result<Command> {
        if self.tokens.is("class") {
            return Ok(Command::Class(Arc::new(self.class()?)));
        }
        self.ended(|parser| match parser.tokens.peek_at(1).clone() {
            Token::String(path) if parser.tokens.eat("import") => {
                parser.tokens.bump();
                Ok(Command::Import(path))
            }
            _ if parser.tokens.eat(":") => parser.question(),
            _ => parser.term().map(Command::Eval),
        })
    }

    fn question(&mut self) -> Result<Command> {
        let (span, word) = (self.tokens.span(), self.tokens.word("a command, such as `type`", |_| true)?);
        Ok(match &*word {
            "type" => Command::TypeOf(self.term()?),
            "size" => Command::Size(self.term()?),
            "sub" => Command::Subtype(self.before("<:", Self::class_name)?, self.class_name()?),
            "join" => Command::Join(self.before(",", Self::class_name)?, self.class_name()?),
            "kind" | "equiv" | "meet" => return Err(unsupported(&format!("the command `:{word}`")).at(span)),
            _ => return Err(syntax(format!("there is no command `:{word}`"), span).suggesting(&word, QUESTIONS)),
        })
    }

    pub(crate) fn class(&mut self) -> Result<Class> {
        self.expect("class")?;
        let (name_span, name) = (self.tokens.span(), self.class_name()?);
        self.class = Some(name.clone());
        if self.tokens.is("{") {
            return Err(self
                .unexpected("`extends`")
                .with_help("every class names its superclass: add `extends Object`"));
        }
        self.expect("extends")?;
        let (superclass_span, mut class) = (self.tokens.span(), Class::new(name, self.before("{", Self::class_name)?));
        (class.name_span, class.superclass_span) = (Hint(Some(name_span)), Hint(Some(superclass_span)));
        while !self.tokens.is("}") {
            self.member(&mut class)?;
        }
        class.constructor.is_implied = class.constructor.span.0.is_none();
        self.tokens.bump();
        self.tokens.eat(";");
        Ok(class)
    }

    fn member(&mut self, class: &mut Class) -> Result<()> {
        if self.tokens.is("class") && !self.source[..self.tokens.span().start()].ends_with(['\n', '\r']) {
            return self.lacks("nested classes");
        }
        if self.tokens.word_at(0).is_none_or(|word| RESERVED.contains(&&**word)) {
            return Err(self.unexpected("a field, a constructor, a method or `}`"));
        }
        if self.tokens.is_at(1, "(") {
            class.constructor = self.constructor(class)?;
            return Ok(());
        }
        let head = self.variable()?;
        if self.tokens.is("(") {
            class.methods.push(Arc::new(self.method(head)?));
        } else {
            self.expect(";")?;
            self.fields.push(head.name.clone());
            class.fields.push(head);
        }
        Ok(())
    }

    fn constructor(&mut self, class: &Class) -> Result<Constructor> {
        let start = self.tokens.span();
        if !self.tokens.is(&class.name) {
            let (name, word) = (&class.name, self.class_name()?);
            let message = format!("`{word}` is no constructor of `{name}`: a constructor has the name of its class");
            return Err(syntax(message, start).with_help(format!("call it `{name}`, or give a method its result type")));
        }
        if class.constructor.span.0.is_some() {
            return self.lacks("classes with several constructors");
        }
        self.tokens.bump();
        let parameters = self.before("{", |parser| parser.list(Self::variable))?;
        self.fields.extend(parameters.iter().map(|field| field.name.clone()));
        self.expect("super")?;
        let passed = self.before(";", |parser| parser.list(Self::parameter))?;
        let mut assigned = Vec::new();
        while self.tokens.eat("this") {
            self.expect(".")?;
            assigned.push((self.before("=", Self::name)?, self.before(";", Self::parameter)?));
        }
        if !self.tokens.eat("}") {
            return Err(self.unexpected("`this.f = f;` or `}`"));
        }
        Ok(Constructor { parameters, passed, assigned, is_implied: false, span: Hint(Some(self.tokens.since(start))) })
    }

    fn parameter(&mut self) -> Result<Name> {
        let has_null = self.tokens.is("null") && self.fields.iter().any(|field| field == "null");
        self.word("a parameter of the constructor", |word| word != "null" || has_null)
    }

    fn method(&mut self, head: Variable) -> Result<Method> {
        let parameters = self.list(Self::variable)?;
        if self.tokens.is(";") {
            return self.lacks("abstract methods");
        }
        self.expect("{")?;
        let names = parameters.iter().rev().map(|x| x.name.clone()).chain(["this".into()]);
        self.scope = names.zip(0..).collect();
        if !self.tokens.eat("return") {
            return Err(self.statement());
        }
        let body = self.before(";", Self::term)?;
        self.expect("}").map(|()| Method { head, parameters, body })
    }

    /// The error for a body that does not start with `return`.
    fn statement(&mut self) -> Error {
        let missing = self.unexpected("`return`");
        let error = match self.term() {
            Err(error) if error.class() == ErrorClass::Unsupported => error,
            Ok(_) if self.feature().is_some() => self.unexpected("`;`"),
            Ok(term) if self.tokens.eat(";") && !self.tokens.is("}") => unsupported("statements").at(term.span()),
            _ => missing,
        };
        error.with_help("the body of a method is a single `return t;`")
    }

    fn term(&mut self) -> Result<Term> {
        Tokens::nested(self, |parser| &mut parser.tokens, Self::cast)
    }

    /// As in Java, `(C)` is a cast when a term follows it.
    fn cast(&mut self) -> Result<Term> {
        let (start, tokens) = (self.tokens.span(), &self.tokens);
        let term_follows = !matches!(tokens.peek_at(3), Token::Symbol(_) | Token::End) || tokens.is_at(3, "(");
        if !(tokens.is("(") && tokens.word_at(1).is_some() && tokens.is_at(2, ")") && term_follows) {
            return self.selections();
        }
        self.tokens.bump();
        let form = TermForm::Cast(self.before(")", Self::class_name)?, self.term()?);
        Ok(Term::spanned(form, self.tokens.since(start)))
    }

    fn selections(&mut self) -> Result<Term> {
        let (start, mut term, mut depth) = (self.tokens.span(), self.atom()?, 0);
        while self.tokens.eat(".") {
            depth += 1;
            self.limits.allow(Limit::Nesting, depth).map_err(|error| error.at(self.tokens.span()))?;
            let name = self.name()?;
            let form = if self.tokens.is("(") {
                TermForm::Invoke(term, name, self.list(Self::term)?)
            } else {
                TermForm::Field(term, name)
            };
            term = Term::spanned(form, self.tokens.since(start));
        }
        Ok(term)
    }

    fn atom(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        if self.tokens.eat("(") {
            return self.before(")", Self::term);
        }
        let form = if self.tokens.eat("new") {
            let form = TermForm::New(self.class_name()?, self.list(Self::term)?);
            if self.tokens.is("{") { self.lacks("anonymous classes")? } else { form }
        } else if let Some(&index) = self.tokens.word_at(0).and_then(|word| self.scope.get(word)) {
            self.tokens.bump();
            TermForm::Var(index)
        } else {
            return Err(self.no_term().at(start));
        };
        Ok(Term::spanned(form, self.tokens.since(start)))
    }

    /// The error for a token that starts no term.
    fn no_term(&self) -> Error {
        let unbound = |message| Error::new(ErrorClass::Scope, message);
        let Some(word) = self.tokens.word_at(0).filter(|_| self.feature().is_none()) else {
            return self.unexpected("a term");
        };
        let declares = self.tokens.word_at(1).is_some() && (self.tokens.is_at(2, "=") || self.tokens.is_at(2, ";"));
        match &**word {
            "this" => unbound("`this` is bound only in the body of a method".into()),
            "super" => unsupported("access to members through `super`"),
            _ if RESERVED.contains(&&**word) => self.unexpected("a term"),
            _ if declares => unsupported("local variables"),
            _ if self.tokens.is_at(1, "=") => unsupported("assignment (`=`)"),
            _ if self.tokens.is_at(1, "->") => unsupported("lambda expressions (`->`)"),
            _ if self.tokens.is_at(1, "(") => {
                let meant = if word.is_capitalised() { "new " } else { "this." };
                unsupported("calls without a receiver").with_help(format!("did you mean `{meant}{word}(...)`?"))
            }
            _ if self.fields.contains(word) => unbound(format!("there is no variable `{word}`"))
                .with_help(format!("a field needs its object: write `this.{word}`")),
            _ => unbound(format!("there is no variable `{word}`")).suggesting(word, self.scope.keys()),
        }
    }

    fn variable(&mut self) -> Result<Variable> {
        let (start, ty, name) = (self.tokens.span(), self.class_name()?, self.name()?);
        Ok(Variable { ty, name, span: Hint(Some(self.tokens.since(start))) })
    }

    fn class_name(&mut self) -> Result<Name> {
        self.word("the name of a class", |word| java::keyword(word).is_none())
    }

    fn name(&mut self) -> Result<Name> {
        self.word("a name", |_| true)
    }

    fn word(&mut self, what: &str, allowed: impl Fn(&str) -> bool) -> Result<Name> {
        self.tokens.word(what, |word| !RESERVED.contains(&&**word) && allowed(word)).map_err(|_| self.unexpected(what))
    }

    /// `(a, b, c)`
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.tokens.eat(")") {
            if !items.is_empty() && !self.tokens.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn before<T>(&mut self, sign: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = read(self)?;
        self.expect(sign).map(|()| tree)
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.tokens.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// The feature of Java that the next token starts, if the calculus lacks it.
    fn feature(&self) -> Option<String> {
        match self.tokens.peek() {
            Token::Word(word) => java::keyword(word),
            Token::Symbol(symbol) => java::symbol(symbol),
            Token::Invalid(_) => java::symbol(self.source.get(self.tokens.span().range())?),
            Token::Nat(_) | Token::Overflow | Token::Float(_) => Some("numbers".into()),
            Token::String(_) => Some("strings".into()),
            Token::End => None,
        }
    }

    fn unexpected(&self, what: &str) -> Error {
        self.feature()
            .map_or_else(|| self.tokens.unexpected(what), |feature| unsupported(&feature).at(self.tokens.span()))
    }

    fn lacks<T>(&self, feature: &str) -> Result<T> {
        Err(unsupported(feature).at(self.tokens.span()))
    }
}

fn syntax(message: String, span: Span) -> Error {
    Error::new(ErrorClass::Syntax, message).at(span)
}
