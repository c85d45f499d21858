//! `letrec`, which is a `let` of a `fix` (TAPL 11.11).

use tapl_core::binding::Sort;
use tapl_core::internal::Grammar;
use tapl_core::{
    Error, ErrorClass, Feature, Fields, Hint, Name, Notation, Pattern, Result, Span, Term, TermForm, Type,
};

use crate::parser::Parser;
use crate::tokens::Tokens;

/// The annotation of a variable, and what it is bound to.
type Binding = (Option<Type>, Term);

/// The `x` of `keyword x =` or `keyword x :`, if that comes next. No term has those tokens, so `and` can be a name too.
#[inline]
pub(crate) fn bound_after<'t>(tokens: &'t Tokens<'_>, keyword: &str) -> Option<&'t Name> {
    (tokens.is(keyword) && (tokens.is_at(2, "=") || tokens.is_at(2, ":"))).then(|| tokens.word_at(1))?
}

impl Parser<'_> {
    /// `letrec x:T = s in t` is `let x = fix (lambda x:T. s) in t`.
    #[inline(never)]
    pub(crate) fn letrec(&mut self) -> Result<Term> {
        let start = self.tokens.span();
        if !self.letrecs.contains_key(&start.start()) {
            self.look_over();
        }
        let names = self.letrecs.remove(&start.start()).unwrap_or_default();
        self.tokens.bump();
        let bindings = self.before("in", |parser| parser.under(&names, |parser| parser.bindings(&names)))?;
        let (pattern, function) = match (&names[..], bindings.items()) {
            ([name], [(ty, bound)]) => {
                (Pattern::var(name.clone()), TermForm::Abs(Hint(name.clone()), ty.clone(), bound.clone()))
            }
            _ => self.mutual(&bindings, start),
        };
        let function = self.term_from(start, function);
        let fixed = self.term_from(start, TermForm::Fix(function, Hint(None)));
        let body = self.under(&names, Self::term)?;
        let whole = self.term_from(start, TermForm::Let(pattern, fixed, body));
        // Of all that a calculus may lack here, this is what to name.
        if names.len() > 1 {
            self.need(Feature::Fix, start);
        }
        Ok(whole)
    }

    fn bindings(&mut self, names: &[Name]) -> Result<Fields<Binding>> {
        let mut bindings = Fields::new();
        loop {
            let (start, name) = (self.tokens.span(), self.term_name()?);
            let ty = self.before("=", |parser| parser.after(":", Self::ty))?;
            if bindings.insert(name.clone(), (ty, self.term()?)).is_some() {
                return Err(Error::new(ErrorClass::Syntax, format!("this `letrec` binds `{name}` twice")).at(start));
            }
            if bindings.len() >= names.len() {
                return Ok(bindings);
            }
            self.tokens.expect("and")?;
        }
    }

    /// `letrec f:S = s and g:T = t in u` is `let {f=f, g=g} = fix (lambda r:{f:S, g:T}. {f=s, g=t}) in u`, with `r.f` and
    /// `r.g` for the variables in `s` and `t`. This gives the pattern and the function.
    fn mutual(&mut self, bindings: &Fields<Binding>, start: Span) -> (Pattern, TermForm) {
        if bindings.items().iter().any(|(ty, _)| ty.is_none()) {
            self.need(Feature::Unannotated, start);
        }
        let ty = Type::record(bindings.iter().map(|(x, (ty, _))| (x.clone(), ty.clone().unwrap_or(Type::base("_")))));
        let record = TermForm::Record(bindings.map(|(_, bound)| bound.clone().into()));
        let record = Term::spanned(record, self.tokens.since(start)).shift_above(Sort::Term, bindings.len(), 1);
        let fields: Vec<_> = bindings.labels().map(|x| Term::proj(Term::var(0), x.clone())).collect();
        let pattern = Pattern::record(bindings.labels().map(|x| (x.clone(), Pattern::var(x.clone()))));
        (pattern, TermForm::Abs("r".into(), Some(ty), record.instantiate_all(&fields)))
    }

    /// Finds the names of the `letrec` that comes next, and of those before its `in`, for a term can use a later one.
    fn look_over(&mut self) {
        let mut ahead = self.tokens.clone();
        let has_in = |form: &Notation| form.table().parts().iter().any(|part| part.word() == Some("in"));
        // For each `in` to come, where its `letrec` starts, if it has one.
        let (mut open, mut brackets, mut after_dot) = (Vec::new(), 0_usize, false);
        loop {
            // A keyword can be a label too, so a `let` is known by its `=`.
            let is_label = ["=", ":", "+", "-"].iter().any(|sign| ahead.is_at(1, sign));
            if let Some(name) = bound_after(&ahead, "letrec") {
                open.push(Some(ahead.span().start()));
                self.letrecs.insert(ahead.span().start(), vec![name.clone()]);
            } else if let (Some(name), Some(Some(letrec))) = (bound_after(&ahead, "and"), open.last()) {
                self.letrecs.entry(*letrec).or_default().push(name.clone());
            } else if bound_after(&ahead, "let").is_some()
                || (ahead.is("}") && ahead.is_at(1, "="))
                || (!is_label && !after_dot && self.notations.iter().any(|it| ahead.is(it.name()) && has_in(it)))
            {
                open.push(None);
            } else if ahead.is("in") && !is_label && !after_dot {
                open.pop();
            }
            brackets = (brackets + usize::from(ahead.is("("))).saturating_sub(ahead.is(")").into());
            if open.is_empty() || ahead.at_end() || (ahead.is(";") && brackets == 0) {
                return;
            }
            after_dot = ahead.is(".");
            ahead.bump();
        }
    }
}
