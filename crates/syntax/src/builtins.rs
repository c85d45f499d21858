//! The built-in names: constants, and keywords that take operands. With too few of those, a keyword is a function.

use tapl_core::binding::Sort;
use tapl_core::internal::Fixity;
use tapl_core::{Error, ErrorClass, Feature, Hint, Name, Operator, Result, Side, Span, Term, TermForm, Type};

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

/// The keywords whose first operand is never a function.
const FIRST_ORDER: &[&str] = &["succ", "pred", "iszero", "timesfloat", "isnil", "head", "tail"];

/// Every built-in name of a term.
pub(crate) fn keywords<'k>() -> impl Iterator<Item = &'k str> {
    PREFIXES.iter().map(|(keyword, _)| keyword).chain(CONSTANTS).copied()
}

/// Whether a word is a built-in keyword that takes operands.
pub fn takes_operands(word: &str) -> bool {
    PREFIXES.iter().any(|(keyword, _)| *keyword == word)
}

/// A keyword with its type arguments.
struct Head {
    keyword: &'static str,
    /// The user's operator that it names, if any.
    operator: Option<Operator>,
    types: Vec<Type>,
}

impl Head {
    fn arity(&self) -> usize {
        let built_in = if matches!(self.keyword, "cons" | "timesfloat") { 2 } else { 1 };
        self.operator.map_or(built_in, |operator| operator.terms)
    }

    /// The form, given as many operands as the arity.
    fn apply(&self, operands: Vec<Term>) -> TermForm {
        let (operand, ty) = (|position: usize| operands[position].clone(), self.types.first().cloned());
        match (self.keyword, ty) {
            _ if self.operator.is_some() => TermForm::Op(self.keyword.into(), self.types.clone(), operands),
            ("succ", _) => TermForm::Succ(operand(0)),
            ("pred", _) => TermForm::Pred(operand(0)),
            ("iszero", _) => TermForm::IsZero(operand(0)),
            ("timesfloat", _) => TermForm::TimesFloat(operand(0), operand(1)),
            ("inl", ty) => TermForm::Inject(Side::Left, operand(0), ty),
            ("inr", ty) => TermForm::Inject(Side::Right, operand(0), ty),
            ("fix", _) => TermForm::Fix(operand(0), Hint(None)),
            ("cons", ty) => TermForm::Cons(ty, operand(0), operand(1)),
            ("isnil", ty) => TermForm::IsNil(ty, operand(0)),
            ("head", ty) => TermForm::Head(ty, operand(0)),
            ("tail", ty) => TermForm::Tail(ty, operand(0)),
            ("ref", _) => TermForm::Ref(operand(0), Hint(None)),
            ("cast", Some(ty)) => TermForm::Cast(ty, operand(0)),
            _ => TermForm::Raise(operand(0)),
        }
    }
}

impl Parser<'_> {
    /// A keyword with its operands, if one comes next.
    #[inline(never)]
    pub(crate) fn prefixed(&mut self) -> Result<Option<TermForm>> {
        let start = self.tokens.span();
        if let Some(notation) = self.at_form(Sort::Term, |fixity| fixity == Fixity::Prefix) {
            return self.declared_term(notation, None, start).map(Some);
        }
        // A layer may declare a built-in name that the calculus lacks.
        let prefix = self
            .next_word()
            .filter(|_| self.at_form(Sort::Term, |_| true).is_none())
            .and_then(|word| self.prefix(word));
        let Some((keyword, feature)) = prefix.filter(|(keyword, _)| self.at_keyword(keyword)) else { return Ok(None) };
        self.take_keyword();
        // Whoever writes a keyword that the calculus lacks may have meant a variable, so say that first.
        let form = self.head(keyword, start).and_then(|head| self.operands(head, start));
        form.map(Some).map_err(|error| self.supports(feature, start).err().unwrap_or(error))
    }

    /// The keyword that takes operands, with its feature unless it is a user's operator.
    fn prefix(&self, word: &str) -> Option<(&'static str, Option<Feature>)> {
        let operators = self.operators.iter().map(|operator| (operator.name, None));
        let built_in = PREFIXES.iter().map(|(keyword, feature)| (*keyword, Some(*feature)));
        operators.chain(built_in).find(|(keyword, _)| *keyword == word)
    }

    fn supports(&self, feature: Option<Feature>, start: Span) -> Result<()> {
        feature.map_or(Ok(()), |feature| self.features.need(feature).map_err(|error| error.at(start)))
    }

    /// Reads the type arguments of a keyword.
    fn head(&mut self, keyword: &'static str, start: Span) -> Result<Head> {
        let operator = self.operators.iter().copied().find(|operator| operator.name == keyword);
        let types = match (operator, keyword) {
            (Some(operator), _) => (0..operator.types).map(|_| self.required_type_argument()).collect::<Result<_>>()?,
            (_, "cons" | "isnil" | "head" | "tail") => self.element_type(keyword, start)?.into_iter().collect(),
            (_, "cast") => vec![self.required_type_argument()?],
            _ => Vec::new(),
        };
        Ok(Head { keyword, operator: operator.copied(), types })
    }

    fn element_type(&mut self, keyword: &str, start: Span) -> Result<Option<Type>> {
        self.type_argument().map(|ty| self.optional(ty, start, format_args!("{keyword}[T]")))
    }

    fn operands(&mut self, mut head: Head, start: Span) -> Result<TermForm> {
        let is_injection = head.operator.is_none() && matches!(head.keyword, "inl" | "inr");
        let mut operands = Vec::new();
        while operands.len() < head.arity() {
            if !self.at_operand() {
                return self.function(&head, operands, start).ok_or_else(|| self.tokens.unexpected("a term"));
            }
            let inner = self.next_word().and_then(|word| self.prefix(word)).filter(|(word, _)| self.at_keyword(word));
            if let Some((inner, feature @ Some(_))) = inner.filter(|_| FIRST_ORDER.contains(&head.keyword)) {
                self.supports(feature, self.tokens.span())?;
                return Err(no_argument(inner, self.tokens.span()));
            }
            operands.push(self.path(!is_injection)?);
        }
        if is_injection {
            let ty = self.ascription()?;
            head.types.extend(self.optional(ty, start, "inl t as S + T"));
        }
        Ok(head.apply(operands))
    }

    /// `(lambda x y. keyword x y) operands`, if the calculus has that function.
    #[inline(never)]
    fn function(&self, head: &Head, operands: Vec<Term>, start: Span) -> Option<TermForm> {
        let node = |form| Term::spanned(form, self.tokens.since(start));
        let mut function = head.apply((0..head.arity()).rev().map(|index| node(TermForm::Var(index))).collect());
        for position in (0..head.arity()).rev() {
            let ty = self.parameter_type(head, position).filter(|_| self.has(Feature::Annotated));
            function = TermForm::Abs(if position == 0 { "x" } else { "y" }.into(), ty, node(function));
            self.features.admit_term(&function).ok()?;
        }
        Some(operands.into_iter().fold(function, |function, operand| TermForm::App(node(function), operand)))
    }

    /// The type of an operand, if the keyword and its type argument tell it.
    fn parameter_type(&self, head: &Head, position: usize) -> Option<Type> {
        let element = head.types.first().cloned();
        match head.keyword {
            _ if head.operator.is_some() => None,
            "succ" | "pred" | "iszero" => Some(Type::nat()),
            "timesfloat" => Some(Type::float()),
            "cons" if position == 0 => element,
            "cons" | "isnil" | "head" | "tail" => element.map(Type::list),
            "raise" => Some(self.context.exception_type().cloned().unwrap_or_else(Type::nat)),
            "cast" => Some(Type::top()),
            _ => None,
        }
    }

    /// What a word means when nothing binds it, and it takes no operands here.
    #[inline(never)]
    pub(crate) fn built_in(&mut self, word: Name, start: Span) -> Result<TermForm> {
        if let Some((keyword, feature)) = self.prefix(&word) {
            self.supports(feature, start)?;
            let head = self.head(keyword, start)?;
            return self.function(&head, Vec::new(), start).ok_or_else(|| no_argument(keyword, start));
        }
        Ok(match &*word {
            "true" => TermForm::Bool(true),
            "false" => TermForm::Bool(false),
            "unit" => TermForm::Unit,
            "error" => TermForm::Error,
            "nil" => TermForm::Nil(self.element_type("nil", start)?),
            "inert" => TermForm::Inert(self.required_type_argument()?),
            "fold" => TermForm::Fold(self.required_type_argument()?),
            "unfold" => match self.type_argument()? {
                Some(ty) => TermForm::Unfold(ty),
                None => TermForm::Unroll(self.nested(Self::operand_term)?),
            },
            "try" => return Err(no_argument("try", start)),
            _ => self.undeclared(word, start),
        })
    }
}

pub(crate) fn no_argument(keyword: &str, span: Span) -> Error {
    let error = Error::new(ErrorClass::Syntax, format!("`{keyword}` cannot be an argument by itself"));
    error.at(span).with_help(format!("put `{keyword}` and its operands in brackets"))
}
