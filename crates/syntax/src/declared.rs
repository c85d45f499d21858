//! Reads the forms that layers declare, by their templates.

use tapl_core::binding::Sort;
use tapl_core::internal::{Fixity, Grammar, Part, Slot, declared_type, is_name_start};
use tapl_core::{
    Declared, Error, ErrorClass, Feature, Grouping, Hint, Name, Notation, Result, Span, Term, TermForm, Type, TypeForm,
};

use crate::lexer::Token;
use crate::parser::Parser;

/// A declared form that is being read. The arguments of a type are in `node.types`.
struct Reading {
    node: Declared,
    start: Span,
    /// Its binders so far: the letter, the sort and the names of each.
    binders: Vec<(u8, Sort, Vec<Name>)>,
    /// Those of them that belong to earlier rounds of the repetition, which is being read.
    earlier: std::ops::Range<usize>,
}

impl Parser<'_> {
    /// The form with the longest name that comes next, among those of a sort and a fixity.
    #[inline]
    pub(crate) fn at_form(&self, sort: Sort, wanted: impl Fn(Fixity) -> bool) -> Option<&'static Notation> {
        if self.notations.is_empty() { None } else { self.longest_form(sort, &wanted) }
    }

    fn longest_form(&self, sort: Sort, wanted: &dyn Fn(Fixity) -> bool) -> Option<&'static Notation> {
        let comes_next = |name: &str| match (name.starts_with(is_name_start), sort) {
            (false, _) => self.tokens.is_text(name),
            (true, Sort::Term) => self.at_keyword(name),
            (true, _) if self.tokens.is("%") => self.tokens.is_at(1, name),
            (true, _) => self.tokens.is(name) && self.types.index_of(name).is_none() && self.context.ty(name).is_none(),
        };
        let able = self.notations.iter().filter(|it| it.sort() == sort && comes_next(it.name()) && wanted(it.fixity()));
        able.copied().max_by_key(|notation| notation.name().len())
    }

    /// The infix form that comes next, with its precedence. What a built-in form reads is none.
    #[inline]
    pub(crate) fn at_infix(&self, sort: Sort) -> Option<(&'static Notation, u8, Grouping)> {
        self.as_infix(self.at_form(sort, |fixity| matches!(fixity, Fixity::Infix(..)))?)
    }

    #[inline(never)]
    fn as_infix(&self, notation: &'static Notation) -> Option<(&'static Notation, u8, Grouping)> {
        let Fixity::Infix(precedence, grouping) = notation.fixity() else { return None };
        let tokens = &self.tokens;
        let is_built_in = match notation.name() {
            "<" => matches!(tokens.peek_at(1), Token::Word(_) | Token::Nat(_)) && tokens.is_at(2, "="),
            "<=" => self.has(Feature::Objects) && ["ς", "sigma", "%"].iter().any(|start| tokens.is_at(1, start)),
            _ => false,
        };
        let is_awaited = self.awaited.iter().any(|word| word.len() >= notation.name().len() && tokens.is_text(word));
        (!is_built_in && !is_awaited).then_some((notation, precedence, grouping))
    }

    /// An application, with the infix forms after it that have at least this precedence.
    pub(crate) fn infix_term(&mut self, loosest: u16) -> Result<Term> {
        let (start, mut last) = (self.tokens.span(), None);
        let mut left = self.application()?;
        while let Some(notation) = self.next_infix(Sort::Term, loosest, &mut last)? {
            let form = self.declared_term(notation, Some(left), start)?;
            left = self.term_from(start, form);
        }
        Ok(left)
    }

    /// The infix form that comes next, if it has at least this precedence. `last` is the one before it.
    #[inline]
    pub(crate) fn next_infix(
        &self,
        sort: Sort,
        loosest: u16,
        last: &mut Option<&'static Notation>,
    ) -> Result<Option<&'static Notation>> {
        let Some((notation, precedence, grouping)) = self.at_infix(sort).filter(|it| u16::from(it.1) >= loosest) else {
            return Ok(None);
        };
        if let Some(last) = last.replace(notation)
            && let Fixity::Infix(before, its_grouping) = last.fixity()
            && before == precedence
            && (grouping != its_grouping || grouping == Grouping::Neither)
        {
            return Err(no_chain(last, notation).at(self.tokens.span()));
        }
        Ok(Some(notation))
    }

    /// The rest of a declared term, of which only the left operand of an infix form has been read.
    #[inline(never)]
    pub(crate) fn declared_term(
        &mut self,
        notation: &'static Notation,
        left: Option<Term>,
        start: Span,
    ) -> Result<TermForm> {
        Ok(TermForm::Declared(Box::new(self.declared(Declared::new(notation, [], left), start, false)?)))
    }

    /// Likewise for a type. `before_term` says that a term may follow it.
    #[inline(never)]
    pub(crate) fn declared_type(
        &mut self,
        notation: &'static Notation,
        left: Option<Type>,
        start: Span,
        before_term: bool,
    ) -> Result<Type> {
        let mut node = self.declared(Declared::new(notation, left.map(Some), []), start, before_term)?;
        let (name, arguments) = (node.names.pop().map(|name| name.0), node.types.into_iter().flatten().collect());
        Ok(self.type_from(start, TypeForm::Declared(declared_type(notation, arguments, name))))
    }

    fn declared(&mut self, mut node: Declared, start: Span, before_term: bool) -> Result<Declared> {
        let (table, operands) = (node.notation.table(), node.terms.len() + node.types.len());
        let [before, repeated, after] = table.sections();
        let (separator, closer) = (table.separator.word().unwrap_or_default(), after.first().and_then(Part::word));
        node.names.clear();
        if node.notation.name().starts_with(is_name_start) {
            self.tokens.eat("%");
        }
        let mut reading = Reading { node, start, binders: Vec::new(), earlier: 0..0 };
        let next = repeated.first().or(after.first());
        self.parts(&mut reading, &before[operands..], next, None, before_term)?;
        let at_closer = |parser: &Self| closer.is_some_and(|closer| parser.tokens.is_text(closer));
        if !(repeated.is_empty() || (table.may_be_empty && at_closer(self))) {
            reading.earlier = reading.binders.len()..reading.binders.len();
            // Arms may start with their bar, as those of a `case` may.
            let _ = separator == "|" && self.tokens.eat("|");
            loop {
                self.parts(&mut reading, repeated, after.first(), Some(separator), before_term)?;
                if at_closer(self) || !self.tokens.eat_text(separator) {
                    break;
                }
                reading.earlier.end = reading.binders.len();
            }
            reading.earlier = 0..0;
        }
        self.parts(&mut reading, after, None, None, before_term).map(|()| reading.node)
    }

    /// Reads some parts, which the part `then` or else a separator follows.
    fn parts(
        &mut self,
        reading: &mut Reading,
        parts: &[Part],
        then: Option<&Part>,
        separator: Option<&'static str>,
        before_term: bool,
    ) -> Result<()> {
        for (position, part) in parts.iter().enumerate() {
            let (next, outside) = (parts.get(position + 1).or(then), self.awaited);
            self.awaited = [next.and_then(Part::word).unwrap_or(outside[0]), separator.unwrap_or(outside[1])];
            let scope = self.scope_of(reading, part)?;
            scope.iter().for_each(|(sort, name)| self.scope(*sort).push(name));
            self.nested(|parser| parser.one_part(reading, part, next, before_term))?;
            scope.iter().for_each(|(sort, _)| self.scope(*sort).pop());
            self.awaited = outside;
        }
        Ok(())
    }

    fn one_part(&mut self, reading: &mut Reading, part: &Part, next: Option<&Part>, before_term: bool) -> Result<()> {
        let Reading { node, binders, start, .. } = reading;
        let (is_type, fixity) = (node.notation.sort() == Sort::Type, node.notation.fixity());
        // The least precedence of the last operand of an infix form.
        let operand = match fixity {
            Fixity::Infix(precedence, grouping) if next.is_none() => {
                Some(u16::from(precedence) + u16::from(grouping != Grouping::Right))
            }
            _ => None,
        };
        match part.slot {
            Slot::Word(word) if self.tokens.eat_text(word) => {}
            Slot::Word(word) => return Err(self.tokens.unexpected(&format!("`{word}`"))),
            Slot::Term => node.terms.push(match operand {
                Some(loosest) if !self.at_open_term() => self.infix_term(loosest)?,
                _ => self.term()?,
            }),
            Slot::Argument => node.terms.push(self.operand_term()?),
            Slot::Type => node.types.push(Some(match next.map(Part::word) {
                Some(Some(_)) => self.ty()?,
                None if fixity != Fixity::Prefix => self.infix_type(operand.unwrap_or(0), before_term || !is_type)?,
                _ => self.type_atom()?,
            })),
            Slot::TypeArgument => {
                let ty = self.type_argument()?;
                node.types.push(self.optional(ty, *start, format_args!("{}[T]", node.notation.name())));
            }
            Slot::Name(sort) => {
                let name = if sort == Sort::Term { self.term_name()? } else { self.type_name()? };
                binders.push((part.letter, sort, vec![name.clone()]));
                node.names.push(Hint(name));
            }
            Slot::Pattern => {
                let pattern = self.pattern()?;
                binders.push((part.letter, Sort::Term, pattern.names()));
                node.patterns.push(pattern);
            }
        }
        Ok(())
    }

    /// The variables that a part lies under, outermost first.
    fn scope_of(&mut self, reading: &Reading, part: &Part) -> Result<Vec<(Sort, Name)>> {
        let (mut scope, mut unseen) = (Vec::new(), part.scope);
        let Reading { binders, earlier, .. } = reading;
        for (letter, sort, names) in binders[..earlier.start].iter().chain(&binders[earlier.end..]) {
            scope.extend(names.iter().filter(|_| letter & part.scope != 0).map(|name| (*sort, name.clone())));
            unseen &= !letter;
        }
        // A binder may come after its scope, as in a comprehension.
        let [before, repeated, after] = reading.node.notation.table().sections();
        let in_order = before.iter().zip(before.iter().skip(1)).chain(after.iter().zip(after.iter().skip(1)));
        unseen &= repeated.iter().fold(u8::MAX, |rest, part| rest & !part.letter);
        for (word, binder) in in_order.filter(|(_, binder)| binder.letter & unseen != 0) {
            if let (Some(word), Slot::Name(sort)) = (word.word(), binder.slot) {
                scope.push((sort, self.name_after(word)?));
            }
        }
        Ok(scope)
    }

    /// Looks ahead for the name that follows a word, outside brackets. If there is none, reading will fail by itself.
    fn name_after(&mut self, word: &'static str) -> Result<Name> {
        let (mut ahead, mut depth) = (self.tokens.clone(), 0_usize);
        while !ahead.at_end() && !(depth == 0 && (ahead.is(";") || ahead.eat_text(word))) {
            self.looked_ahead += 1;
            self.tokens.allow_looking(self.looked_ahead)?;
            match ahead.bump() {
                Token::Symbol("(" | "{" | "[") => depth += 1,
                Token::Symbol(")" | "}" | "]") if depth == 0 => break,
                Token::Symbol(")" | "}" | "]") => depth -= 1,
                _ => {}
            }
        }
        Ok(ahead.word_at(0).cloned().unwrap_or_else(|| "_".into()))
    }
}

#[cold]
fn no_chain(first: &Notation, second: &Notation) -> Error {
    let message = format!("`{}` and `{}` do not chain", first.name(), second.name());
    Error::new(ErrorClass::Syntax, message).with_help("put brackets round one")
}
