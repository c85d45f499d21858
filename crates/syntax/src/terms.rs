//! The grammar of the terms that reach as far to the right as they can: binders, branches and assignments.

use tapl_core::binding::Sort;
use tapl_core::internal::Fixity;
use tapl_core::{Arm, Error, ErrorClass, Feature, Fields, Hint, Method, Name, Result, Span, Term, TermForm, Unpacking};

use crate::parser::{Parser, add_field, names_type};

impl Parser<'_> {
    pub(crate) fn term(&mut self) -> Result<Term> {
        self.nested(|parser| {
            let start = parser.tokens.span();
            let form = if parser.at_lambda() {
                parser.abstraction()?
            } else if parser.tokens.eat("if") {
                let (guard, yes) = (parser.before("then", Self::term)?, parser.before("else", Self::term)?);
                TermForm::If(guard, yes, parser.term()?, Hint(None))
            } else if parser.tokens.eat("let") {
                parser.let_in()?
            } else if parser.tokens.is("letrec") {
                return parser.letrec();
            } else if parser.tokens.eat("case") {
                parser.case()?
            } else if let Some(notation) = parser.at_form(Sort::Term, |fixity| fixity == Fixity::Open) {
                parser.declared_term(notation, None, start)?
            } else if parser.at_keyword("try") {
                parser.try_with()?
            } else {
                let left = parser.infix_term(0)?;
                return parser.assignment(left, start);
            };
            Ok(parser.term_from(start, form))
        })
    }

    /// Whether a term comes next that reaches as far to the right as it can.
    pub(crate) fn at_open_term(&self) -> bool {
        ["if", "let", "letrec", "case"].iter().any(|keyword| self.tokens.is(keyword))
            || self.at_keyword("try")
            || self.at_form(Sort::Term, |fixity| fixity == Fixity::Open).is_some()
    }

    pub(crate) fn at_lambda(&self) -> bool {
        self.tokens.is("lambda") || self.tokens.is("Λ")
    }

    #[inline(never)]
    fn abstraction(&mut self) -> Result<TermForm> {
        let start = self.tokens.span();
        let capital_lambda = self.tokens.is("Λ");
        self.tokens.skip();
        let bounded = self.tokens.is_at(1, "<:") || self.tokens.is_at(1, "::");
        if capital_lambda
            || self.tokens.word_at(0).is_some_and(|word| names_type(word) && (bounded || !self.names_term(word)))
        {
            let name = self.type_name()?;
            let bound = self.before(".", |parser| parser.bound(&name))?;
            let body = self.under_type(&name, Self::term)?;
            return Ok(TermForm::TAbs(Hint(name), bound, body));
        }
        let name = self.term_name()?;
        let ty = self.after(":", Self::ty)?;
        let mut others = Vec::new();
        while ty.is_none() && self.tokens.word_at(0).is_some_and(|word| self.names_term(word)) {
            others.push(self.term_name()?);
            self.need(Feature::FreeVariables, start);
        }
        self.tokens.expect(".")?;
        let body = self.under(std::slice::from_ref(&name), |parser| parser.under(&others, Self::term))?;
        let inner = |body, name| self.term_from(start, TermForm::Abs(Hint(name), None, body));
        Ok(TermForm::Abs(Hint(name), ty, others.into_iter().rev().fold(body, inner)))
    }

    /// `{X,x} =`, if it comes next.
    #[inline(never)]
    pub(crate) fn package_names(&mut self) -> Result<Option<(Name, Name)>> {
        let marks = [(0, "{"), (2, ","), (4, "}"), (5, "=")];
        if !marks.iter().all(|(at, mark)| self.tokens.is_at(*at, mark))
            || !self.tokens.word_at(1).is_some_and(names_type)
        {
            return Ok(None);
        }
        self.tokens.skip();
        let names = (self.before(",", Self::type_name)?, self.before("}", Self::term_name)?);
        self.tokens.expect("=").map(|()| Some(names))
    }

    #[inline(never)]
    fn let_in(&mut self) -> Result<TermForm> {
        if let Some((hidden, name)) = self.package_names()? {
            let package = self.before("in", Self::term)?;
            let body = self.under_type(&hidden, |parser| parser.under(std::slice::from_ref(&name), Self::term))?;
            return Ok(TermForm::Unpack(Unpacking::new(hidden, name, package, body)));
        }
        let pattern = self.before("=", Self::let_pattern)?;
        let bound = self.before("in", Self::term)?;
        let body = self.under(&pattern.names(), Self::term)?;
        Ok(TermForm::Let(pattern, bound, body))
    }

    #[inline(never)]
    fn case(&mut self) -> Result<TermForm> {
        let subject = self.before("of", Self::term)?;
        self.tokens.eat("|");
        let (is_sum, mut arms) = (!self.tokens.is("<"), Fields::new());
        loop {
            let start = self.tokens.span();
            let (label, name) = if is_sum {
                let wanted = if arms.is_empty() { "`<`, `inl` or `inr`" } else { "`inl` or `inr`" };
                (self.tokens.word(wanted, |word| matches!(&**word, "inl" | "inr"))?, self.term_name()?)
            } else {
                self.tokens.expect("<")?;
                (self.before("=", |parser| parser.tokens.label())?, self.before(">", Self::term_name)?)
            };
            let arm = self.arm(name)?;
            add_field(&mut arms, label, arm, start)?;
            // A sum has two arms, so a third belongs to a `case` around this one.
            if (is_sum && arms.len() == 2) || !self.tokens.eat("|") {
                break;
            }
        }
        match (arms.get("inl"), arms.get("inr")) {
            _ if !is_sum => Ok(TermForm::Case(subject, arms, Hint(None))),
            (Some(left), Some(right)) => Ok(TermForm::SumCase(subject, left.clone(), right.clone(), Hint(None))),
            (left, _) => {
                let message = format!("this `case` has no arm for `{}`", if left.is_some() { "inr" } else { "inl" });
                Err(Error::new(ErrorClass::Type, message).in_rule("T-Case").at(subject.span()))
            }
        }
    }

    fn arm(&mut self, name: Name) -> Result<Arm> {
        if !self.tokens.eat("=>") {
            return Err(self.tokens.unexpected("`==>`"));
        }
        Ok(Arm { body: self.under(std::slice::from_ref(&name), Self::term)?, name: Hint(name) })
    }

    #[inline(never)]
    fn try_with(&mut self) -> Result<TermForm> {
        self.take_keyword();
        let body = self.before("with", Self::term)?;
        if self.tokens.word_at(0).is_some() && self.tokens.is_at(1, "=>") {
            let name = self.term_name()?;
            return Ok(TermForm::Handle(body, self.arm(name)?, Hint(None)));
        }
        Ok(TermForm::Try(body, self.term()?, Hint(None)))
    }

    /// What may follow an application: `:= t`, `<- l = t` or `<= sigma(x:A) t`.
    #[inline(never)]
    fn assignment(&mut self, left: Term, start: Span) -> Result<Term> {
        let bare = left.span() == Some(self.tokens.since(start));
        let form = match left.form() {
            _ if self.at_awaited() => return Ok(left),
            TermForm::Proj(object, selector)
                if self.tokens.is("<=") || (self.tokens.is(":=") && bare && self.has(Feature::Objects)) =>
            {
                let method = if self.tokens.eat(":=") {
                    self.plain_method()?
                } else {
                    self.tokens.skip();
                    self.sigma()?
                };
                TermForm::Override(object.clone(), selector.label().clone(), method)
            }
            _ if self.tokens.eat(":=") => TermForm::Assign(left, self.term()?),
            _ if self.tokens.eat("<-") => {
                TermForm::Update(left, self.before("=", |parser| parser.tokens.label())?, self.term()?)
            }
            _ => return Ok(left),
        };
        Ok(self.term_from(start, form))
    }

    pub(crate) fn method(&mut self) -> Result<Method> {
        if self.tokens.is("ς") || self.at_keyword("sigma") { self.sigma() } else { self.plain_method() }
    }

    fn sigma(&mut self) -> Result<Method> {
        if !self.tokens.eat("ς") {
            self.tokens.eat("%");
            self.tokens.expect("sigma")?;
        }
        self.tokens.expect("(")?;
        let (name, ty) = (self.before(":", Self::term_name)?, self.before(")", Self::ty)?);
        let body = self.under(std::slice::from_ref(&name), Self::term)?;
        Ok(Method { name: Hint(name), self_type: Some(ty), body })
    }

    /// A body alone. It lies under a binder for self, which it cannot name.
    fn plain_method(&mut self) -> Result<Method> {
        Ok(Method { name: "_".into(), self_type: None, body: self.under(&["_".into()], Self::term)? })
    }
}
