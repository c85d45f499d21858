//! A cursor over the tokens of one command, with the errors and the recovery that every parser here shares.

use tapl_core::binding::with_stack;
use tapl_core::internal::{bytes_built, is_name_start};
use tapl_core::{Error, ErrorClass, Limit, Limits, Name, Result, Span};

use crate::brackets::Brackets;
use crate::gaps::Gaps;
use crate::lexer::{Dialect, Lexer, Token};
use crate::window::Window;

/// So many tokens are taken between two looks at the memory and the monitor.
const POLL_EVERY: u64 = 4096;

/// About what a parser holds for one token, beside the nodes that it builds.
const BYTES_PER_TOKEN: u64 = 48;

/// The tokens of a source text, from some offset on.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    lexer: Lexer<'a>,
    ahead: Window,
    first: Span,
    previous: Span,
    limits: &'a Limits,
    depth: u64,
    /// How many tokens have been taken, and what the thread had built before the first.
    count: u64,
    built: u64,
    /// The limit that has been passed. It is put in the parser's way as an invalid token.
    halted: Option<Error>,
    pub(crate) gaps: Gaps,
}

impl<'a> Tokens<'a> {
    /// The tokens from `offset` on.
    ///
    /// # Errors
    /// If the source is over the limit.
    pub fn new(source: &'a str, offset: usize, limits: &'a Limits) -> Result<Self> {
        Self::in_dialect(source, offset, limits, Dialect::default())
    }

    /// As [`new`](Self::new), for a language with other names or comments.
    pub fn in_dialect(source: &'a str, offset: usize, limits: &'a Limits, dialect: Dialect) -> Result<Self> {
        // Spans have 32 bits.
        let most = limits.get(Limit::SourceSize).min(u32::MAX.into());
        if source.len() as u64 > most {
            return Err(limits.clone().with(Limit::SourceSize, most).exceeded(Limit::SourceSize));
        }
        let (lexer, here) = (Lexer { source, offset, dialect }, Span::new(offset, offset));
        let mut tokens = Self {
            lexer,
            ahead: Window::new(),
            first: here,
            previous: here,
            limits,
            depth: 0,
            count: 0,
            built: bytes_built(),
            halted: None,
            gaps: Gaps::default(),
        };
        tokens.ahead.fill(&mut tokens.lexer);
        tokens.first = tokens.span();
        tokens.gaps = Gaps::after(&source[..tokens.first.start()]);
        Ok(tokens)
    }

    /// The next token.
    #[inline]
    pub fn peek(&self) -> &Token {
        &self.ahead.next().0
    }

    /// The token so many after the next: fewer than six, and not past a `;`, where it gives `End`.
    #[inline]
    pub fn peek_at(&self, distance: usize) -> &Token {
        self.ahead.token(distance)
    }

    /// The word so many tokens after the next, if it is one.
    #[inline]
    pub fn word_at(&self, distance: usize) -> Option<&Name> {
        if let Token::Word(word) = self.peek_at(distance) { Some(word) } else { None }
    }

    /// Whether the next token is this word or symbol.
    #[inline(always)]
    pub fn is(&self, text: &str) -> bool {
        self.ahead.starts_with(text)
    }

    /// Whether the token so many after the next is this word or symbol.
    #[inline]
    pub fn is_at(&self, distance: usize, text: &str) -> bool {
        self.peek_at(distance).spelling() == Some(text)
    }

    /// Whether no token is left.
    #[inline]
    pub fn at_end(&self) -> bool {
        matches!(self.peek(), Token::End)
    }

    /// The place of the next token.
    #[inline]
    pub fn span(&self) -> Span {
        self.ahead.next().1
    }

    /// From `start` to the last token that was taken.
    #[inline]
    pub fn since(&self, start: Span) -> Span {
        Span::new(start.start(), self.previous.end())
    }

    /// All that has been taken. Its end is the offset to go on from.
    pub fn taken(&self) -> Span {
        self.since(self.first)
    }

    /// Takes the next token.
    pub fn bump(&mut self) -> Token {
        let token = self.peek().clone();
        self.skip();
        token
    }

    /// Goes past the next token.
    pub(crate) fn skip(&mut self) {
        self.previous = self.span();
        self.ahead.pop(&mut self.lexer);
        self.gaps.pass(self.lexer.source, self.ahead.passed(), self.ahead.next());
        self.count += 1;
        if self.count.is_multiple_of(POLL_EVERY) && self.halted.is_none() {
            self.poll();
        }
    }

    #[cold]
    fn poll(&mut self) {
        self.halted = self.within_limits().err();
        if let Some(error) = &self.halted {
            self.ahead.put_first(Token::Invalid(error.message().into()), after(self.previous));
        }
    }

    fn within_limits(&self) -> Result<()> {
        let bytes = bytes_built().saturating_sub(self.built) + self.count * BYTES_PER_TOKEN;
        let too_large = |error: Error| error.with_note("this command is too large even to be read");
        self.limits.allow(Limit::Memory, bytes).map_err(too_large).and(self.limits.poll(0))
    }

    /// Takes the next token if it is this word or symbol.
    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.is(text);
        if is_next {
            self.skip();
        }
        is_next
    }

    /// As [`is`](Self::is), for a word or symbol of a notation. The lexer may not know it, and make several tokens of it.
    pub(crate) fn is_text(&self, text: &str) -> bool {
        let (span, is_symbol) = (self.span(), !text.starts_with(is_name_start));
        let is_spelt =
            || text.len() >= span.range().len().max(1) && self.lexer.source[span.start()..].starts_with(text);
        self.is(text) || (text == "==>" && self.is("=>")) || (is_symbol && self.halted.is_none() && is_spelt())
    }

    /// Takes what [`is_text`](Self::is_text) finds.
    pub(crate) fn eat_text(&mut self, text: &'static str) -> bool {
        let (start, is_next) = (self.span().start(), self.is_text(text));
        if is_next && !self.is(text) && self.lexer.source[start..].starts_with(text) {
            self.lexer.offset = start + text.len();
            self.ahead.clear();
            self.ahead.put_first(Token::Symbol(text), Span::new(start, self.lexer.offset));
        }
        is_next.then(|| self.skip()).is_some()
    }

    /// Refuses to have looked so many tokens ahead in one command.
    pub(crate) fn allow_looking(&self, tokens: u64) -> Result<()> {
        self.limits.allow(Limit::Checking, tokens)
    }

    /// Takes this word or symbol.
    ///
    /// # Errors
    /// If something else comes next.
    #[inline]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.missing(text)) }
    }

    #[cold]
    fn missing(&self, text: &str) -> Error {
        self.unexpected(&format!("`{text}`"))
    }

    /// Takes the `;` after a command, which the last one may lack.
    ///
    /// # Errors
    /// If something else comes next.
    pub fn end_command(&mut self) -> Result<()> {
        if self.at_end() { Ok(()) } else { self.expect(";") }
    }

    /// As [`end_command`](Self::end_command), but reads nothing of the next command. Only [`taken`](Self::taken) holds after it.
    pub(crate) fn end_last_command(&mut self) -> Result<()> {
        if !self.is(";") {
            return self.end_command();
        }
        self.previous = self.span();
        Ok(())
    }

    /// Takes a word that `allowed` holds of. `what` describes it, as in `"a label"`.
    ///
    /// # Errors
    /// If something else comes next.
    pub fn word(&mut self, what: &str, allowed: impl Fn(&Name) -> bool) -> Result<Name> {
        let word = self.word_at(0).filter(|word| allowed(word)).cloned().ok_or_else(|| self.unexpected(what))?;
        self.skip();
        Ok(word)
    }

    /// Takes a label: a word, or a position. Of `1.2` it takes the `1`.
    pub fn label(&mut self) -> Result<Name> {
        if let Token::Float(_) = self.peek() {
            let start = self.span().start();
            self.lexer.offset = start;
            let position = self.lexer.digits().parse().unwrap_or(u64::MAX);
            self.ahead.clear();
            self.ahead.put_first(Token::Nat(position), Span::new(start, self.lexer.offset));
        }
        let Token::Nat(position) = *self.peek() else { return self.word("a label", |_| true) };
        self.skip();
        Ok(position.to_string().into())
    }

    /// The error that `what` was expected in place of the next token.
    #[cold]
    pub fn unexpected(&self, what: &str) -> Error {
        if let Some(error) = &self.halted {
            return error.clone().at(self.previous);
        }
        let (message, span) = match self.peek() {
            Token::Overflow => return Error::overflow().at(self.span()),
            Token::Invalid(why) => (why.clone(), self.span()),
            Token::End => (format!("expected {what}, but the text ends"), after(self.previous)),
            Token::String(_) => (format!("expected {what}, found a string"), self.span()),
            _ => (format!("expected {what}, found `{}`", self.text(self.span())), self.span()),
        };
        Error::new(ErrorClass::Syntax, message).at(span)
    }

    /// Adds help to an error from [`unexpected`](Self::unexpected), if the tokens around it are a known slip.
    pub(crate) fn advise(&self, error: Error) -> Error {
        if !error.message().starts_with("expected ") {
            return error;
        }
        crate::slips::advise(error, self.lexer.source, self.first.start(), self.span())
    }

    pub(crate) fn text(&self, span: Span) -> &'a str {
        self.lexer.source.get(span.range()).unwrap_or_default()
    }

    /// Runs one level of a parser's recursion, within the limit on nesting and the stack.
    /// `tokens` finds this cursor in the parser.
    ///
    /// # Errors
    /// Those of `level`, or if it nests too deep or has been cancelled.
    pub fn nested<P, T>(
        parser: &mut P,
        tokens: impl Fn(&mut P) -> &mut Self,
        level: impl FnOnce(&mut P) -> Result<T>,
    ) -> Result<T> {
        let this = tokens(parser);
        this.limits
            .allow(Limit::Nesting, this.depth + 1)
            .and_then(|()| this.limits.poll(0))
            .map_err(|error| error.at(this.span()))?;
        this.depth += 1;
        let result = with_stack(|| level(parser));
        tokens(parser).depth -= 1;
        result
    }

    /// Skips the rest of a command that has an error: past the next `;` outside brackets, or with
    /// `braces_end`, past a `}` that closes them all. If the error likely comes of a missing
    /// bracket or `;`, it gives one that points there.
    pub fn recover(&mut self, error: Error, braces_end: bool) -> Error {
        let mut error = self.halted.take().map_or(error, |halted| halted.at(self.previous));
        let stopped = self.span();
        let is_invalid = matches!(self.peek(), Token::Invalid(_));
        let mut lexer = Lexer { offset: self.first.start(), ..self.lexer };
        let mut open = Brackets::default();
        let mut mismatched = None;
        for count in 1_u64.. {
            if count.is_multiple_of(POLL_EVERY)
                && let Err(cancelled) = self.limits.poll(0)
            {
                (lexer.offset, error) = (lexer.source.len(), cancelled);
            }
            let (token, span) = lexer.token();
            mismatched = mismatched.or(open.pass(&token, span).filter(|opener| opener.start() < stopped.start()));
            let ends = token == Token::Symbol(";") || (braces_end && token == Token::Symbol("}"));
            if token == Token::End || (ends && open.is_empty() && span.start() >= self.previous.start()) {
                self.previous = span;
                break;
            }
        }
        self.ahead.clear();
        self.lexer = lexer;
        self.ahead.fill(&mut self.lexer);
        let unclosed = mismatched.or(open.last_before(stopped));
        match (unclosed, self.gaps.recent()) {
            _ if error.class() != ErrorClass::Syntax || is_invalid => error,
            (Some(opener), _) => {
                let message = format!("this `{}` is never closed", self.text(opener));
                Error::new(ErrorClass::Syntax, message).at(opener).with_note(error.message())
            }
            (None, Some(end)) => Error::new(ErrorClass::Syntax, "a `;` seems to be missing here")
                .at(after(end))
                .with_note(error.message()),
            _ => error,
        }
    }
}

fn after(span: Span) -> Span {
    Span::new(span.end(), span.end())
}
