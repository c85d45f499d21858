//! The layout of declared forms, by their templates, and of patterns.

use std::collections::HashMap;

use super::layout::{Layout, Level};
use super::{Compose, Doc};
use crate::binding::Sort;
use crate::syntax::{Fixity, Grammar, Piece, Slot};
use crate::{Constructor, Declared, DeclaredType, Grouping, Name, Notation, Pattern, PatternForm, Side};
use crate::{TermForm, TypeForm};

/// The built-in words that in a pattern are no variables.
pub const CONSTRUCTORS: &[&str] = &["true", "false", "unit", "succ", "inl", "inr", "nil", "cons"];

/// A binder of one node: whether it is a pattern, and its place in its list.
type Binder = (bool, usize);

fn binder(piece: Piece) -> Binder {
    (piece.part.slot == Slot::Pattern, piece.index)
}

/// How tightly a node in this form holds together.
pub(super) fn level(notation: &Notation) -> Level {
    match (notation.fixity(), notation.table().parts().last().map(|part| part.slot)) {
        (Fixity::Open, _) => Level::Open,
        (Fixity::Infix(precedence, _), _) => Level::Infix(precedence.into()),
        (Fixity::Prefix, _) | (_, Some(Slot::TypeArgument)) => Level::Application,
        (Fixity::Closed, _) => Level::Atom,
    }
}

/// How tight the term or type at a position among the pieces must be, if it is in the form `own`.
fn needed(notation: &Notation, pieces: &[Piece], position: usize, own: Option<&Notation>) -> Level {
    let next = pieces.get(position + 1).map(|next| next.part.word());
    let side = if position == 0 { Grouping::Left } else { Grouping::Right };
    match (notation.fixity(), next) {
        (fixity @ Fixity::Infix(precedence, grouping), _) if position == 0 || next.is_none() => {
            let chains = grouping == side && own.is_some_and(|own| own.fixity() == fixity);
            Level::Infix(u16::from(precedence) + u16::from(!chains))
        }
        (Fixity::Prefix, None) | (_, Some(None)) => Level::Atom,
        (_, Some(Some(word))) if word.starts_with(|c: char| "({[<!.%+*-\\/".contains(c) || c.is_uppercase()) => {
            Level::Atom
        }
        (_, None | Some(Some(")" | "]" | "}"))) => Level::Open,
        _ => Level::Infix(0),
    }
}

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn declared_term(&mut self, it: &Declared) -> Doc<'d> {
        let Some(rounds) = it.rounds() else { return self.malformed(it.notation) };
        let pieces: Vec<_> = it.notation.pieces(rounds).collect();
        let (mut docs, mut names) = self.under_binders(it, &pieces, rounds);
        self.joined(&pieces, |layout, position, piece| match piece.part.slot {
            Slot::Name(_) | Slot::Pattern => {
                // One that has nothing in its scope has not been named yet.
                let names = names.remove(&binder(piece)).unwrap_or_else(|| {
                    let mark = layout.open(it, piece).start;
                    layout.printer.names.unbind_to(mark)
                });
                Some(match it.patterns.get(piece.index).filter(|_| binder(piece).0) {
                    Some(pattern) => layout.pattern(Level::Open, pattern, &mut names.into_iter()),
                    None => layout.text(names.concat()),
                })
            }
            _ => docs[position].take(),
        })
    }

    /// Lays out the terms and types, and gives the names that the binders took. A binder is open from the first
    /// piece in its scope to the last, so that it has one name in all of them.
    fn under_binders(
        &mut self,
        it: &Declared,
        pieces: &[Piece],
        rounds: usize,
    ) -> (Vec<Option<Doc<'d>>>, HashMap<Binder, Vec<Name>>) {
        let over = |piece: &Piece| it.notation.binders_over(*piece, rounds);
        let last_use: HashMap<Binder, usize> =
            (0..).zip(pieces).flat_map(|(position, piece)| over(piece).map(move |it| (binder(it), position))).collect();
        let (mut docs, mut names, mut open, mut places) = (Vec::new(), HashMap::new(), Vec::new(), HashMap::new());
        for (position, piece) in pieces.iter().enumerate() {
            let mut variables = Vec::new();
            for above in over(piece) {
                let range = places.entry(binder(above)).or_insert_with(|| {
                    open.push(binder(above));
                    self.open(it, above)
                });
                variables.extend(range.clone());
            }
            self.printer.names.count(&variables);
            docs.push(self.child(it, pieces, position));
            self.printer.names.uncount(&variables);
            while let Some(done) = open.pop_if(|binder| last_use[binder] <= position) {
                names.insert(done, self.printer.names.unbind_to(places[&done].start));
            }
        }
        (docs, names)
    }

    /// Names the variables of a binder, which no index counts yet. Gives their marks.
    fn open(&mut self, it: &Declared, piece: Piece) -> std::ops::Range<usize> {
        let (names, (sort, hints)) = (&mut self.printer.names, it.bound_by(piece));
        let mark = names.mark();
        for hint in hints {
            if binder(piece).0 && CONSTRUCTORS.contains(&&*hint) {
                names.reserve(&hint);
            }
            names.bind(sort, &hint);
            names.uncount(&[names.mark() - 1]);
        }
        mark..names.mark()
    }

    fn child(&mut self, it: &Declared, pieces: &[Piece], position: usize) -> Option<Doc<'d>> {
        let Piece { part, index, round } = pieces[position];
        // Only a left operand comes first, and it was read before its form was known.
        let closer = pieces.get(position + 1).and_then(|next| next.part.word()).filter(|_| position > 0);
        let separator = round.and(it.notation.table().separator.word());
        let outside = self.awaited;
        self.awaited = [closer.unwrap_or(outside[0]), separator.unwrap_or(outside[1])];
        let doc = match part.slot {
            _ if self.is_full() => None,
            Slot::Argument => Some(self.operand(&it.terms[index])),
            Slot::Term => {
                let term = &it.terms[index];
                let own = if let TermForm::Declared(own) = term.form() { Some(own.notation) } else { None };
                let needed = needed(it.notation, pieces, position, own);
                Some(self.term_or_bracketed(Some(needed).filter(|_| closer != Some(".")), term))
            }
            Slot::TypeArgument => it.types[index].as_ref().map(|ty| self.type_argument(ty)),
            Slot::Type => it.types[index].as_ref().map(|ty| {
                let needed = needed(it.notation, pieces, position, None);
                self.type_at(if closer.is_none() { Level::Open } else { needed }, ty)
            }),
            _ => None,
        };
        self.awaited = outside;
        doc
    }

    pub(super) fn declared_type(&mut self, it: &DeclaredType) -> Doc<'d> {
        let Some(rounds) = it.rounds() else { return self.malformed(it.notation) };
        let (pieces, mark): (Vec<_>, _) = (it.notation.pieces(rounds).collect(), self.printer.names.mark());
        let name = it.binder.0.as_ref().map(|hint| {
            self.printer.names.bind(Sort::Type, hint);
            let name = self.printer.names.variable(Sort::Type, 0);
            self.printer.names.uncount(&[mark]);
            name
        });
        let doc = self.joined(&pieces, |layout, position, piece| {
            let Some(ty) = it.arguments.get(piece.index).filter(|_| piece.part.slot == Slot::Type) else {
                return name.clone().map(|name| layout.text(name));
            };
            let own = if let TypeForm::Declared(own) = ty.form() { Some(own.notation) } else { None };
            let variables = &[mark][..usize::from(piece.part.scope != 0)];
            layout.printer.names.count(variables);
            let doc = layout.type_at(needed(it.notation, &pieces, position, own), ty);
            layout.printer.names.uncount(variables);
            Some(doc)
        });
        self.printer.names.unbind_to(mark);
        doc
    }

    fn malformed(&mut self, notation: &Notation) -> Doc<'d> {
        self.text(format!("<malformed {}>", notation.name()))
    }

    /// The words of a template, with what `hole` gives between them.
    /// A line may break before a term, and before a word that follows a term and is not the last.
    fn joined(
        &mut self,
        pieces: &[Piece],
        mut hole: impl FnMut(&mut Self, usize, Piece) -> Option<Doc<'d>>,
    ) -> Doc<'d> {
        let (mut whole, mut stretch, mut is_named) = (self.nil(), self.nil(), false);
        for (position, piece) in pieces.iter().enumerate() {
            if self.is_full() {
                return whole + stretch + "…";
            }
            let doc = match piece.part.slot {
                Slot::Word("==>") => self.symbol("==>", "⇒"),
                Slot::Word(word) if !std::mem::replace(&mut is_named, true) => self.word(word),
                Slot::Word(word) => self.text(word),
                _ => match hole(self, position, *piece) {
                    Some(doc) => doc,
                    None => continue,
                },
            };
            let before = position.checked_sub(1).map(|before| pieces[before]);
            let starts_stretch = before.is_some_and(|before| match piece.part.slot {
                _ if before.round.is_none() && piece.round.is_some() => true,
                Slot::Word(_) => before.part.slot == Slot::Term && position > 2 && position + 1 < pieces.len(),
                _ => false,
            });
            stretch = match piece.part.slot {
                _ if !piece.part.spaced => stretch + doc,
                _ if starts_stretch => {
                    whole += stretch.group() + self.line();
                    doc
                }
                Slot::Term | Slot::Argument | Slot::Type => stretch + self.hang(doc),
                _ => stretch + self.text(" ") + doc,
            };
        }
        whole + stretch.group()
    }

    /// A pattern, with these names for its variables.
    pub(super) fn pattern(
        &mut self,
        needed: Level,
        pattern: &Pattern,
        names: &mut dyn Iterator<Item = Name>,
    ) -> Doc<'d> {
        use Constructor::*;
        let is_applied =
            matches!(pattern.form(), PatternForm::Data(head, parts) if !parts.is_empty() && !matches!(head, Tag(_)));
        self.node(!is_applied || needed < Level::Atom, |layout| match pattern.form() {
            PatternForm::Var(_) => layout.text(names.next().map_or_else(String::new, |name| name.to_string())),
            PatternForm::Record(fields, _) => {
                let fields = layout.list(fields.iter().enumerate(), |layout, (position, (selector, part))| {
                    layout.label(Some(position), selector.label(), "=") + layout.pattern(Level::Open, part, names)
                });
                layout.text("{") + fields + layout.text("}")
            }
            PatternForm::Data(constructor, parts) => {
                let head = match constructor {
                    Tag(label) => {
                        let parts = layout.list(parts, |layout, part| layout.pattern(Level::Open, part, names));
                        return layout.text(format!("<{label}=")) + parts + layout.text(">");
                    }
                    Bool(value) => value.to_string(),
                    Nat(n) => n.to_string(),
                    Succ => "succ".into(),
                    Unit => "unit".into(),
                    Inject(side) => if *side == Side::Left { "inl" } else { "inr" }.into(),
                    Nil => "nil".into(),
                    Cons => "cons".into(),
                    Declared(notation) => notation.name().into(),
                };
                parts.iter().fold(layout.name(&head), |doc, part| {
                    let part = layout.pattern(Level::Atom, part, names);
                    doc + layout.hang(part)
                })
            }
        })
    }
}
