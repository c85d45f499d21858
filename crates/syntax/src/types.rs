//! The grammar of types and kinds.

use tapl_core::binding::Sort;
use tapl_core::internal::{Fixity, closest};
use tapl_core::{Bound, Feature, Hint, Kind, Member, Name, Result, Row, Span, Type, TypeForm, Variance, Warning};

use crate::lexer::Token;
use crate::parser::{Parser, names_type};

type Infix = fn(Type, Type) -> TypeForm;

/// The infix operators, with the precedences 1 and up. Each groups to the right.
const INFIX: &[(&str, Infix)] = &[
    ("->", TypeForm::Arrow),
    ("\\/", TypeForm::Union),
    ("/\\", TypeForm::Intersection),
    ("+", TypeForm::Sum),
    ("*", |s, t| TypeForm::Record([("1", s), ("2", t)].into_iter().collect())),
];

pub(crate) const BUILT_IN: &[&str] =
    &["Bool", "Nat", "Unit", "String", "Float", "Top", "Bot", "List", "Ref", "Source", "Sink"];

/// What other languages call the built-in types.
const ELSEWHERE: &[(&str, &str)] =
    &[("Int", "Nat"), ("Integer", "Nat"), ("Boolean", "Bool"), ("Double", "Float"), ("Void", "Unit")];

impl Parser<'_> {
    pub(crate) fn ty(&mut self) -> Result<Type> {
        self.infix_type(0, false)
    }

    /// The type after an `as`, which a term may follow.
    pub(crate) fn ascribed_type(&mut self) -> Result<Type> {
        self.infix_type(0, true)
    }

    /// A type whose infix operators have at least this precedence.
    pub(crate) fn infix_type(&mut self, loosest: u16, before_term: bool) -> Result<Type> {
        self.nested(|parser| {
            let (start, mut last) = (parser.tokens.span(), None);
            let mut left = parser.operand(before_term)?;
            loop {
                if let Some(notation) = parser.next_infix(Sort::Type, loosest, &mut last)? {
                    left = parser.declared_type(notation, Some(left), start, before_term)?;
                    continue;
                }
                let is_next = |(level, (sign, _)): &(u16, &(&str, Infix))| *level >= loosest && parser.tokens.is(sign);
                let Some((level, (sign, form))) = (1..).zip(INFIX).find(is_next) else { return Ok(left) };
                if (before_term && parser.is_infix_of_terms())
                    || parser.at_infix(Sort::Type).is_some()
                    || !parser.goes_on(sign)
                {
                    return Ok(left);
                }
                let right = parser.infix_type(level, before_term)?;
                left = parser.type_from(start, form(left, right));
            }
        })
    }

    /// Whether the `+` or `<` after `t as T` is a declared form of terms, because no type can follow it.
    fn is_infix_of_terms(&self) -> bool {
        let tokens = &self.tokens;
        let at = (1..5).find(|at| !tokens.is_at(*at, "(")).unwrap_or(5);
        let is_declared_type =
            |word: &str| self.notations.iter().any(|it| it.sort() == Sort::Type && it.name() == word);
        self.at_infix(Sort::Term).is_some()
            && match tokens.peek_at(at) {
                Token::Word(_) | Token::Nat(_) if tokens.is_at(at + 1, ":") => false,
                Token::Word(word) => {
                    !(word.is_capitalised() || word == "lambda" || word == "_" || is_declared_type(word))
                }
                token => matches!(token, Token::Nat(_) | Token::Symbol("!")),
            }
    }

    /// A binder, which reaches as far to the right as it can, or an application.
    fn operand(&mut self, before_term: bool) -> Result<Type> {
        let start = self.tokens.span();
        if let Some(binder) = ["All", "Some", "Rec", "lambda"].into_iter().find(|binder| self.tokens.eat(binder)) {
            let name = self.type_name()?;
            let kind = if binder == "lambda" { self.kind_annotation()? } else { Kind::star() };
            let bound = if matches!(binder, "All" | "Some") { self.bound(&name)? } else { Bound::any() };
            self.tokens.expect(".")?;
            let body = self.under_type(&name, |parser| parser.infix_type(0, before_term))?;
            let form = match binder {
                "All" => TypeForm::All(Hint(name), bound, body),
                "Some" => TypeForm::Exists(Hint(name), bound, body),
                "Rec" => TypeForm::Rec(Hint(name), body),
                _ => TypeForm::Abs(Hint(name), kind, body),
            };
            return Ok(self.type_from(start, form));
        }
        if let Some(notation) = self.at_form(Sort::Type, |fixity| fixity == Fixity::Open) {
            return self.declared_type(notation, None, start, before_term);
        }
        let mut ty = self.type_atom()?;
        // Without operators, what follows `t as T` is the next argument of the term.
        while self.at_type_atom(!before_term || self.has(Feature::Operators)) {
            let argument = self.type_atom()?;
            ty = self.type_from(start, TypeForm::App(ty, argument));
        }
        Ok(ty)
    }

    fn at_type_atom(&self, brackets_too: bool) -> bool {
        let tokens = &self.tokens;
        // `[X + Y]` is a type argument, and `[X+:Y]` an object type.
        let label_end = if tokens.is_at(2, "+") || tokens.is_at(2, "-") { 3 } else { 2 };
        let object = tokens.is("[") && (tokens.is_at(1, "]") || tokens.is_at(label_end, ":"));
        let bracket = object || ["(", "{", "<"].iter().any(|bracket| tokens.is(bracket));
        let bracket = bracket || self.at_form(Sort::Type, |fixity| fixity == Fixity::Closed).is_some();
        let is_word = self.next_word().is_some_and(names_type) || tokens.is("⊤") || tokens.is("⊥");
        (is_word || (bracket && brackets_too))
            && !(self.at_awaited() || self.at_infix(Sort::Type).is_some() || self.is_infix_of_terms())
    }

    pub(crate) fn type_atom(&mut self) -> Result<Type> {
        let start = self.tokens.span();
        if let Some(notation) = self.at_form(Sort::Type, |fixity| !matches!(fixity, Fixity::Infix(..))) {
            return self.declared_type(notation, None, start, true);
        }
        let form = if self.tokens.eat("(") {
            return self.before(")", Self::ty);
        } else if self.tokens.eat("{") {
            let is_label = self.tokens.is_at(1, ":");
            if !is_label && self.tokens.eat("Some") { self.existential()? } else { TypeForm::Record(self.row("}")?) }
        } else if self.tokens.eat("<") {
            TypeForm::Variant(self.row(">")?)
        } else if self.tokens.eat("[") {
            TypeForm::Object(Row(self.fields("]", |parser, _| parser.method_type())?))
        } else if self.tokens.eat("⊤") {
            return self.top(start);
        } else if self.tokens.eat("⊥") {
            TypeForm::Bot
        } else if self.has(Feature::Inference) && self.tokens.eat("_") {
            TypeForm::Base("_".into())
        } else {
            let is_escaped = self.tokens.eat("%");
            let name = self.tokens.word("a type", names_type)?;
            return if is_escaped { self.built_in_type(name, start) } else { self.named_type(name, start) };
        };
        Ok(self.type_from(start, form))
    }

    #[inline(never)]
    fn existential(&mut self) -> Result<TypeForm> {
        let name = self.type_name()?;
        let bound = self.bound(&name)?;
        if !self.tokens.eat(".") {
            self.tokens.expect(",")?;
        }
        let body = self.under_type(&name, |parser| parser.before("}", Self::ty))?;
        Ok(TypeForm::Exists(Hint(name), bound, body))
    }

    fn row(&mut self, closer: &'static str) -> Result<Row> {
        let field = |parser: &mut Self, position| {
            let variance =
                if closer == "}" && parser.tokens.eat("#") { Variance::Invariant } else { Variance::Covariant };
            Ok((parser.field_label(":", position)?, Member { variance, ty: parser.ty()? }))
        };
        self.fields(closer, field).map(Row)
    }

    fn method_type(&mut self) -> Result<(Name, Member)> {
        let label = self.tokens.label()?;
        let marks = [("+", Variance::Covariant), ("-", Variance::Contravariant)];
        let variance = marks.into_iter().find(|(mark, _)| self.tokens.eat(mark)).map_or(Variance::Invariant, |m| m.1);
        self.tokens.expect(":")?;
        Ok((label, Member { variance, ty: self.ty()? }))
    }

    fn named_type(&mut self, name: Name, start: Span) -> Result<Type> {
        if let Some(index) = self.types.index_of(&name) {
            return Ok(self.type_from(start, TypeForm::Var(index)));
        }
        self.context.ty(&name).cloned().map_or_else(|| self.built_in_type(name, start), Ok)
    }

    /// What a name means when nothing binds it.
    fn built_in_type(&mut self, name: Name, start: Span) -> Result<Type> {
        let mut argument = || self.nested(Self::type_atom);
        let form = match &*name {
            "Bool" => TypeForm::Bool,
            "Nat" => TypeForm::Nat,
            "Unit" => TypeForm::Unit,
            "String" => TypeForm::String,
            "Float" => TypeForm::Float,
            "Top" => return self.top(start),
            "Bot" => TypeForm::Bot,
            "List" => TypeForm::List(argument()?),
            "Ref" => TypeForm::Ref(argument()?),
            "Source" => TypeForm::Source(argument()?),
            "Sink" => TypeForm::Sink(argument()?),
            _ => {
                self.doubt_base_type(&name, start);
                TypeForm::Base(name)
            }
        };
        Ok(self.type_from(start, form))
    }

    #[inline(never)]
    fn doubt_base_type(&mut self, name: &Name, span: Span) {
        if self.bounding.index_of(name).is_some() {
            let message = format!("a variable is not in scope in its own bound, so this `{name}` is a base type");
            return self.warnings.push(Warning::new(message, span));
        }
        let defined = self.types.innermost_first().chain(self.context.type_names()).map(|name| &**name);
        let defined = defined.chain(self.notations.iter().filter(|it| it.sort() == Sort::Type).map(|it| it.name()));
        let elsewhere = ELSEWHERE.iter().find(|(theirs, _)| *theirs == &**name).map(|(_, ours)| *ours);
        if self.doubted.insert(name.clone())
            && let Some(meant) = closest(name, BUILT_IN.iter().copied().chain(defined)).or(elsewhere)
        {
            let reading = if self.has(Feature::Inference) { "an unknown" } else { "a base type" };
            let message = format!("`{name}` is not defined, so it is {reading}; did you mean `{meant}`?");
            self.warnings.push(Warning::new(message, span));
        }
    }

    /// What follows `Top`: nothing, or `[K]`.
    #[inline(never)]
    fn top(&mut self, start: Span) -> Result<Type> {
        let bracketed = (1..6).find(|at| !self.tokens.is_at(*at, "(")).is_none_or(|at| self.tokens.is_at(at, "*"));
        if !(bracketed && self.tokens.eat("[")) {
            return Ok(self.type_from(start, TypeForm::Top));
        }
        let kind = self.before("]", Self::kind)?;
        self.need(Feature::Subtyping, start);
        self.need(Feature::Operators, start);
        Ok(Type::top_of(&kind))
    }

    /// `<:T`, `::K`, or nothing.
    #[inline(never)]
    pub(crate) fn bound(&mut self, variable: &Name) -> Result<Bound> {
        let start = self.tokens.span();
        self.bounding.push(variable);
        let bound = self.after("<:", Self::ty);
        self.bounding.pop();
        match bound? {
            Some(ty) => {
                self.need(Feature::Bounds, start);
                Ok(Bound::Below(ty))
            }
            None => self.kind_annotation().map(Bound::Kind),
        }
    }

    /// `::K`, or nothing for `*`.
    pub(crate) fn kind_annotation(&mut self) -> Result<Kind> {
        let start = self.tokens.span();
        let kind = self.after("::", Self::kind)?.inspect(|_| self.need(Feature::Operators, start));
        Ok(kind.unwrap_or_else(Kind::star))
    }

    pub(crate) fn kind(&mut self) -> Result<Kind> {
        self.nested(|parser| {
            let from = match parser.after("(", |parser| parser.before(")", Self::kind))? {
                Some(kind) => kind,
                None if parser.tokens.eat("*") => Kind::star(),
                None => return Err(parser.tokens.unexpected("a kind")),
            };
            Ok(parser.after("=>", Self::kind)?.map_or(from.clone(), |to| Kind::arrow(from, to)))
        })
    }
}
