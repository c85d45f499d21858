//! The parser's state: the names in scope, and the faults that do not stop it.

use std::collections::{BTreeMap, BTreeSet};

use tapl_core::binding::Sort;
use tapl_core::internal::{Features, also_lacking, features, global, is_reserved, validate};
use tapl_core::{
    Calculus, Context, Error, ErrorClass, Feature, Fields, Name, Notation, Operator, Result, Span, Term, TermForm,
    Type, TypeForm, Warning,
};

use crate::scope::Scope;
use crate::tokens::Tokens;

pub(crate) struct Parser<'a> {
    pub(crate) tokens: Tokens<'a>,
    pub(crate) calculus: Calculus,
    pub(crate) features: Features,
    pub(crate) context: &'a Context,
    pub(crate) terms: Scope,
    pub(crate) types: Scope,
    /// The type variables whose bounds are being read.
    pub(crate) bounding: Scope,
    pub(crate) notations: Vec<&'static Notation>,
    pub(crate) operators: Vec<&'static Operator>,
    /// The words that the form around this term is waiting for, which end the term: what closes it, and a separator.
    pub(crate) awaited: [&'static str; 2],
    /// How many tokens have been looked over for a binder that comes after its scope.
    pub(crate) looked_ahead: u64,
    /// The names of each `letrec` that has been looked over, by where it starts.
    pub(crate) letrecs: BTreeMap<usize, Vec<Name>>,
    pub(crate) warnings: Vec<Warning>,
    /// The unbound names that have been looked into, so that each is warned of once.
    pub(crate) doubted: BTreeSet<Name>,
    /// Reading goes on after these, for a syntax error further on may be their cause.
    pub(crate) unbound: Option<Error>,
    unsupported: Option<Error>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(tokens: Tokens<'a>, calculus: Calculus, context: &'a Context) -> Self {
        let features = features(calculus);
        let (notations, operators) = match features.is_extended() {
            true => (calculus.notations().collect(), calculus.operators().collect()),
            false => (Vec::new(), Vec::new()),
        };
        Self {
            tokens,
            calculus,
            features,
            context,
            terms: Scope::default(),
            types: Scope::default(),
            bounding: Scope::default(),
            notations,
            operators,
            awaited: [""; 2],
            looked_ahead: 0,
            letrecs: BTreeMap::new(),
            warnings: Vec::new(),
            doubted: BTreeSet::new(),
            unbound: None,
            unsupported: None,
        }
    }

    /// Reads one whole command, or skips it and gives its first fault.
    pub(crate) fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        match validate(self.calculus)
            .and_then(|()| read(self))
            .and_then(|tree| self.tokens.end_last_command().map(|()| tree))
        {
            Ok(tree) => self.unsupported.take().or(self.unbound.take()).map_or(Ok(tree), Err),
            Err(error) if error.class() == ErrorClass::Syntax => {
                // What is doubtful in text that was misread is only noise.
                self.warnings.clear();
                // The slips are those of the book's language, in which a declared word or sign means nothing.
                let is_declared = self.calculus.notations().any(|notation| self.tokens.is(notation.name()));
                let error = if is_declared { error } else { self.tokens.advise(error) };
                Err(self.tokens.recover(error, false))
            }
            Err(error) => Err(self.tokens.recover(error, false)),
        }
    }

    pub(crate) fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Tokens::nested(self, |parser| &mut parser.tokens, level)
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// Notes that the text since `start` needs a feature.
    pub(crate) fn need(&mut self, feature: Feature, start: Span) {
        self.admit(self.features.need(feature), start);
    }

    /// Notes a form that the calculus lacks. The one that starts first is reported, with the features of all.
    #[inline]
    pub(crate) fn admit(&mut self, verdict: Result<()>, start: Span) {
        if let Err(error) = verdict {
            self.refuse(error, start);
        }
    }

    #[cold]
    fn refuse(&mut self, error: Error, start: Span) {
        let new = error.at(self.tokens.since(start));
        self.unsupported = Some(match self.unsupported.take() {
            Some(old) if old.span().is_some_and(|span| span.start() < start.start()) => {
                also_lacking(old, new.features())
            }
            Some(old) => also_lacking(new, old.features()),
            None => new,
        });
    }

    /// The term that has been read since `start`.
    #[inline(never)]
    pub(crate) fn term_from(&mut self, start: Span, form: TermForm) -> Term {
        self.admit(self.features.admit_term(&form), start);
        Term::spanned(form, self.tokens.since(start))
    }

    /// The type that has been read since `start`.
    #[inline(never)]
    pub(crate) fn type_from(&mut self, start: Span, form: TypeForm) -> Type {
        self.admit(self.features.admit_type(&form), start);
        Type::spanned(form, self.tokens.since(start))
    }

    /// Whether the next token is this keyword, and no binding has taken its name, or a `%` looks past any that has.
    #[inline(always)]
    pub(crate) fn at_keyword(&self, keyword: &str) -> bool {
        if self.tokens.is("%") {
            self.tokens.is_at(1, keyword)
        } else {
            self.tokens.is(keyword) && !self.is_bound(keyword)
        }
    }

    /// Takes the keyword that [`at_keyword`](Self::at_keyword) has seen.
    pub(crate) fn take_keyword(&mut self) {
        self.tokens.eat("%");
        self.tokens.skip();
    }

    /// The next word, with or without a `%`.
    #[inline]
    pub(crate) fn next_word(&self) -> Option<&Name> {
        self.tokens.word_at(self.tokens.is("%").into())
    }

    pub(crate) fn is_bound(&self, name: &str) -> bool {
        self.terms.index_of(name).is_some() || global(self.context, name).is_some()
    }

    /// Whether a word can name a term. With types, a capital tells a type.
    pub(crate) fn names_term(&self, word: &Name) -> bool {
        if word.is_capitalised() { !self.has(Feature::Types) } else { !is_reserved(word) }
    }

    pub(crate) fn term_name(&mut self) -> Result<Name> {
        let allowed = self.tokens.word_at(0).is_some_and(|word| self.names_term(word));
        self.tokens.word("a variable", |_| allowed)
    }

    pub(crate) fn type_name(&mut self) -> Result<Name> {
        self.tokens.word("a type variable", names_type)
    }

    pub(crate) fn scope(&mut self, sort: Sort) -> &mut Scope {
        if sort == Sort::Term { &mut self.terms } else { &mut self.types }
    }

    /// Reads under term binders, outermost first. After an error the scope no longer matters.
    pub(crate) fn under<T>(&mut self, names: &[Name], read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        names.iter().for_each(|name| self.terms.push(name));
        let tree = read(self)?;
        names.iter().for_each(|_| self.terms.pop());
        Ok(tree)
    }

    pub(crate) fn under_type<T>(&mut self, name: &Name, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.types.push(name);
        read(self).inspect(|_| self.types.pop())
    }

    /// Reads something, then the token that must follow it.
    pub(crate) fn before<T>(&mut self, closer: &'static str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outside = std::mem::replace(&mut self.awaited, [closer, ""]);
        let tree = read(self)?;
        self.awaited = outside;
        self.tokens.expect(closer).map(|()| tree)
    }

    /// Whether the next token is one that the form around this term is waiting for.
    #[inline]
    pub(crate) fn at_awaited(&self) -> bool {
        match self.notations.is_empty() {
            true => self.tokens.is(self.awaited[0]),
            false => self.awaited.iter().any(|word| self.tokens.is_text(word)),
        }
    }

    /// Takes this token, which goes on with the term or type so far, unless it is awaited.
    #[inline(always)]
    pub(crate) fn goes_on(&mut self, text: &str) -> bool {
        self.tokens.is(text) && !self.at_awaited() && self.tokens.eat(text)
    }

    /// Reads `read` if this token comes first.
    #[inline]
    pub(crate) fn after<T>(&mut self, opener: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.tokens.eat(opener).then(|| read(self)).transpose()
    }

    /// Reads fields with commas between them, up to and including `closer`. `field` gets the label of its position.
    pub(crate) fn fields<T>(
        &mut self,
        closer: &'static str,
        mut field: impl FnMut(&mut Self, usize) -> Result<(Name, T)>,
    ) -> Result<Fields<T>> {
        self.before(closer, |parser| {
            let mut fields = Fields::new();
            while !parser.tokens.is(closer) {
                let start = parser.tokens.span();
                let (label, item) = field(parser, fields.len())?;
                add_field(&mut fields, label, item, start)?;
                if !parser.tokens.eat(",") && !parser.tokens.is(closer) {
                    return Err(parser.tokens.unexpected(&format!("`,` or `{closer}`")));
                }
            }
            Ok(fields)
        })
    }

    /// `label` and `separator`, if they come next, or else the label of this position in a tuple.
    #[inline(never)]
    pub(crate) fn field_label(&mut self, separator: &'static str, position: usize) -> Result<Name> {
        use crate::lexer::Token::{Nat, Word};
        if !(matches!(self.tokens.peek(), Word(_) | Nat(_)) && self.tokens.is_at(1, separator)) {
            return Ok(Name::position(position));
        }
        self.before(separator, |parser| parser.tokens.label())
    }
}

pub(crate) fn names_type(word: &Name) -> bool {
    word.is_capitalised() && !is_reserved(word)
}

#[inline(never)]
pub(crate) fn add_field<T>(fields: &mut Fields<T>, label: Name, item: T, span: Span) -> Result<()> {
    match fields.insert(label.clone(), item) {
        Some(_) => Err(Error::new(ErrorClass::Syntax, format!("the label `{label}` is used twice")).at(span)),
        None => Ok(()),
    }
}
