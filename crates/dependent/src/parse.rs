//! Reads commands, and turns names into de Bruijn indices and levels.

use tapl_core::binding::Sort::Term as TERM;
use tapl_core::internal::bytes_built;
use tapl_core::{Error, ErrorClass, Hint, Limit, Limits, Name, Result, Side, Span};
use tapl_syntax::internal::{Dialect, Scope, Token, Tokens};

use crate::context::Context;
use crate::{Binder, Sort, Term, TermForm};

pub(crate) const RESERVED: &[&str] = &["lambda", "Pi", "All", "Sigma", "Prop", "let", "in", "as"];

const BINDERS: &[(&str, Binder)] =
    &[("lambda", Binder::Lambda), ("Pi", Binder::Pi), ("All", Binder::Pi), ("Sigma", Binder::Sigma)];

/// One command of a file: `t`, `x = t`, `x : A`, `:type t`, `:equiv s == t` or `import "file"`.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Command {
    Eval(Term),
    Define(Name, Term),
    Assume(Name, Term),
    TypeOf(Term),
    Equivalent(Term, Term),
    Import(Name),
}

pub(crate) fn not_in_scope(name: &str) -> Error {
    Error::new(ErrorClass::Scope, format!("the variable `{name}` is not in scope"))
}

fn syntax(message: &str, span: Span) -> Error {
    Error::new(ErrorClass::Syntax, message).at(span)
}

pub(crate) struct Parser<'a> {
    context: &'a Context,
    limits: &'a Limits,
    /// What the thread had built before. Each name in `(x y z:A)` takes a copy of the type.
    built: u64,
    tokens: Tokens<'a>,
    scope: Scope,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a str, offset: usize, context: &'a Context, limits: &'a Limits) -> Result<Self> {
        let tokens = Tokens::in_dialect(source, offset, limits, Dialect { dependent: true, ..Dialect::BOOK })?;
        Ok(Self { context, limits, built: bytes_built(), tokens, scope: Scope::default() })
    }

    /// Reads a text that is one term. A `;` may follow it.
    pub(crate) fn only_term(mut self) -> Result<Term> {
        let term = self.whole(Self::term)?;
        if self.tokens.at_end() { Ok(term) } else { Err(self.tokens.unexpected("the end of the text")) }
    }

    /// The next command and its text, if there is one.
    pub(crate) fn next_command(mut self) -> Option<(Result<Command>, Span)> {
        let command = (!self.tokens.at_end()).then(|| self.whole(Self::command))?;
        Some((command, self.tokens.taken()))
    }

    fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let tree = read(self).and_then(|tree| self.tokens.end_command().map(|()| tree));
        tree.map_err(|error| self.tokens.recover(error, false))
    }

    fn command(&mut self) -> Result<Command> {
        if self.tokens.eat(":") {
            let (span, word) = (self.tokens.span(), self.tokens.word("`type` or `equiv`", |_| true)?);
            let error = |class| Error::new(class, format!("the dependent calculi have no command `:{word}`")).at(span);
            return match &*word {
                "type" => Ok(Command::TypeOf(self.term()?)),
                "equiv" => Ok(Command::Equivalent(self.before("==", Self::term)?, self.term()?)),
                "kind" => Err(error(ErrorClass::Unsupported).with_help("`:type` gives the kind of a type")),
                "sub" | "join" | "meet" | "size" => Err(error(ErrorClass::Unsupported)),
                _ => Err(error(ErrorClass::Syntax).suggesting(&word, ["type", "equiv"])),
            };
        }
        if let (true, Token::String(path)) = (self.tokens.is("import"), self.tokens.peek_at(1).clone()) {
            self.tokens.bump();
            self.tokens.bump();
            return Ok(Command::Import(path));
        }
        if self.tokens.word_at(0).is_none() || !(self.tokens.is_at(1, "=") || self.tokens.is_at(1, ":")) {
            return self.term().map(Command::Eval);
        }
        Ok(match (self.name()?, self.annotation()?) {
            (name, Some(ty)) if !self.tokens.is("=") => Command::Assume(name, ty),
            (name, ty) => Command::Define(name, self.value(ty)?),
        })
    }

    fn term(&mut self) -> Result<Term> {
        Tokens::nested(self, |parser| &mut parser.tokens, Self::any_term)
    }

    fn any_term(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        if let Some((_, binder)) = BINDERS.iter().find(|(word, _)| self.tokens.eat(word)) {
            return self.abstraction(*binder, start);
        }
        if self.tokens.eat("let") {
            let (name, bound) = (self.name()?, self.annotation().and_then(|ty| self.before("in", |it| it.value(ty)))?);
            let body = self.under(&name)?;
            return Ok(self.node(start, TermForm::Let(Hint(name), bound, body)));
        }
        let mut term = self.operand()?;
        while self.at_operand() {
            let argument = self.operand()?;
            term = self.node(start, TermForm::App(term, argument));
        }
        if self.tokens.eat("->") {
            let body = self.under(&"_".into())?;
            term = self.node(start, TermForm::Bind(Binder::Pi, "_".into(), term, body));
        }
        Ok(term)
    }

    fn annotation(&mut self) -> Result<Option<Term>> {
        self.tokens.eat(":").then(|| self.term()).transpose()
    }

    /// `= t`. After `x : A`, that is `t as A`.
    fn value(&mut self, ty: Option<Term>) -> Result<Term> {
        let term = self.tokens.expect("=").and_then(|()| self.term())?;
        let span = ty.as_ref().and_then(Term::span).map(|start| self.tokens.since(start));
        Ok(ty.map_or(term.clone(), |ty| Term::spanned(TermForm::Ascribe(term, ty), span)))
    }

    /// `x:A. t`, or `(x y:A) (z:B). t`
    fn abstraction(&mut self, binder: Binder, start: Span) -> Result<Term> {
        let mut parameters = Vec::new();
        while parameters.is_empty() || self.tokens.is("(") {
            let bracketed = self.tokens.eat("(");
            let mut names = vec![self.name()?];
            while bracketed && self.tokens.word_at(0).is_some() {
                names.push(self.name()?);
            }
            let help = "each variable has a type: `lambda x:A. t`, or `lambda (x y:A) (z:B). t`";
            let ty = self.tokens.expect(":").map_err(|error| error.with_help(help)).and_then(|()| self.term())?;
            for (earlier, name) in names.into_iter().enumerate() {
                self.scope.push(&name);
                parameters.push((name, ty.shift(TERM, earlier)));
                self.limits.allow(Limit::Memory, bytes_built() - self.built).map_err(|error| error.at(start))?;
            }
            if bracketed {
                self.tokens.expect(")")?;
            }
        }
        let mut term = self.tokens.expect(".").and_then(|()| self.term())?;
        for (name, ty) in parameters.into_iter().rev() {
            self.scope.pop();
            term = self.node(start, TermForm::Bind(binder, Hint(name), ty, term));
        }
        Ok(term)
    }

    fn at_operand(&self) -> bool {
        let is_name = self.tokens.word_at(0).is_some_and(|word| !RESERVED.contains(&&**word));
        is_name || ["(", "{", "*", "Prop", "?", "□"].iter().any(|start| self.tokens.is(start))
    }

    /// An atom with its projections and its ascription.
    fn operand(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        let mut term = self.atom()?;
        while self.tokens.is(".") && matches!(self.tokens.peek_at(1), Token::Nat(_) | Token::Float(_)) {
            self.tokens.bump();
            let (span, label) = (self.tokens.span(), self.tokens.label()?);
            let side = [("1", Side::Left), ("2", Side::Right)].into_iter().find(|(known, _)| label == *known);
            let (_, side) = side.ok_or_else(|| syntax("a pair has only `.1` and `.2`", span))?;
            term = self.node(start, TermForm::Proj(side, term));
        }
        if self.tokens.eat("as") {
            let ty = self.term()?;
            term = self.node(start, TermForm::Ascribe(term, ty));
        }
        Ok(term)
    }

    fn atom(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        let form = if self.tokens.eat("(") {
            return self.before(")", Self::term);
        } else if self.tokens.eat("{") {
            let (first, second) = (self.before(",", Self::term)?, self.before("}", Self::term)?);
            let help = "a pair is written with its type: `{s, t} as Sigma x:A. B`";
            self.tokens.expect("as").map_err(|error| error.with_help(help))?;
            TermForm::Pair(first, second, self.term()?)
        } else if self.tokens.eat("*") || self.tokens.eat("Prop") {
            TermForm::Sort(Sort::STAR)
        } else if self.tokens.eat("?") {
            TermForm::Hole
        } else if self.tokens.is("□") {
            return Err(syntax("`□` has no type, so it cannot be written", start));
        } else {
            let name = self.tokens.word("a term", |word| !RESERVED.contains(&&**word))?;
            self.variable(name).map_err(|error| error.at(self.tokens.since(start)))?
        };
        Ok(self.node(start, form))
    }

    /// `x`, or `x#3`: the definition of that level, whose name may have been taken since.
    fn variable(&mut self, name: Name) -> Result<TermForm> {
        let level = if let (true, &Token::Nat(level)) = (self.tokens.is("#"), self.tokens.peek_at(1)) {
            self.tokens.bump();
            self.tokens.bump();
            usize::try_from(level).ok().filter(|level| self.context.get(*level).is_some_and(|it| it.name == name))
        } else if let Some(index) = self.scope.index_of(&name).filter(|_| name != "_") {
            return Ok(TermForm::Var(index));
        } else {
            self.context.level(&name)
        };
        let known = self.scope.innermost_first().chain(self.context.names());
        let level = level.ok_or_else(|| not_in_scope(&name).suggesting(&name, known))?;
        Ok(TermForm::Global(level, Hint(name)))
    }

    fn name(&mut self) -> Result<Name> {
        self.tokens.word("a variable", |word| !RESERVED.contains(&&**word))
    }

    fn before<T>(&mut self, sign: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = read(self)?;
        self.tokens.expect(sign).map(|()| result)
    }

    fn node(&self, start: Span, form: TermForm) -> Term {
        Term::spanned(form, self.tokens.since(start))
    }

    /// A term under one more binder.
    fn under(&mut self, name: &Name) -> Result<Term> {
        self.scope.push(name);
        self.term().inspect(|_| self.scope.pop())
    }
}
