//! The end of a run, with the part of the store that it needs.

use std::convert::Infallible;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tapl_core::Ending;
use tapl_core::binding::{Binders, Sort, with_stack};

use crate::context::Context;
use crate::eval::{is_answer, stored};
use crate::term::{loc, reaches};
use crate::{Term, TermForm, Type, TypeForm, term, ty};

/// The end of an evaluation. Its term is a program: a `let` binds each stored value that it uses,
/// as in the paper's answers `let x = v in n`. Equal values are bound once.
pub type Outcome = tapl_core::Outcome<TermForm>;

pub(crate) fn outcome(context: &Context, store: &[Term], term: &Term) -> Outcome {
    let term = stored(context, store, term).unwrap_or(term);
    let (term, cells) = gather(context, store, term, true);
    let ending = if is_answer(&term) && !term.form().is_variable() { Ending::Value } else { Ending::Blocked };
    Outcome::new(with_store(&cells, &term), ending)
}

/// `let v = s(0) in let v = s(1) in ... term`, where each value mentions only those before it.
pub(crate) fn with_store(store: &[Term], term: &Term) -> Term {
    let bind = |term: &Term, bound: usize| {
        move_locations(term, |at, depth| Some(term::var(bound.checked_sub(at + 1)? + depth)))
    };
    let values = store.iter().enumerate().rev();
    values.fold(bind(term, store.len()), |body, (bound, value)| term::let_in("v", bind(value, bound), body))
}

/// Replaces locations. `image` gets each one's position and the number of binders above it.
pub(crate) fn move_locations(term: &Term, image: impl Fn(usize, usize) -> Option<Term>) -> Term {
    let mut image = |atom: &Term, depth| match atom.form() {
        TermForm::Loc(location) => image(location.index(), depth).unwrap_or_else(|| atom.clone()),
        _ => atom.clone(),
    };
    Renamer { skip: &|ty| !reaches(ty, 0), image: &mut image, done: FxHashMap::default() }.term(term, 0)
}

/// Replaces the atoms of a term, outside the types that it is told to skip.
struct Renamer<'a> {
    skip: &'a dyn Fn(&Type) -> bool,
    image: &'a mut dyn FnMut(&Term, usize) -> Term,
    done: FxHashMap<(usize, usize), Term>,
}

impl Renamer<'_> {
    fn term(&mut self, term: &Term, depth: usize) -> Term {
        if term.form().is_atom() {
            return (self.image)(term, depth);
        }
        if let Some(done) = self.done.get(&(term.address(), depth)) {
            return done.clone();
        }
        let under = |binders: Binders| depth + binders.of(Sort::Term);
        let Ok(typed) = term.map_children(|ty: &Type, binders| Ok::<_, Infallible>(self.ty(ty, under(binders))));
        let Ok(renamed) = with_stack(|| {
            typed.map_children(|part: &Term, binders| Ok::<_, Infallible>(self.term(part, under(binders))))
        });
        self.done.insert((term.address(), depth), renamed.clone());
        renamed
    }

    fn ty(&mut self, ty: &Type, depth: usize) -> Type {
        ty.rewrite(|part: &Type, binders| match part.form() {
            _ if (self.skip)(part) => Some(part.clone()),
            TypeForm::Path(x, label) => Some(ty::path((self.image)(x, depth + binders.of(Sort::Term)), label.clone())),
            _ => None,
        })
    }
}

/// A term with a store of its own: the distinct values that it uses, in the order in which it first does.
/// With `spell_out`, the top-level values that have no name any more are among them.
pub(crate) fn gather(context: &Context, store: &[Term], term: &Term, spell_out: bool) -> (Term, Vec<Term>) {
    let mut gatherer = Gatherer { context, store, spell_out, cells: IndexSet::default(), moved: FxHashMap::default() };
    (gatherer.term(term), gatherer.cells.into_iter().collect())
}

struct Gatherer<'a> {
    context: &'a Context,
    store: &'a [Term],
    spell_out: bool,
    cells: IndexSet<Term, FxBuildHasher>,
    moved: FxHashMap<Term, Term>,
}

impl Gatherer<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let (context, spell_out) = (self.context, self.spell_out);
        let skip = |ty: &Type| if spell_out { context.abbreviation(ty).is_some() } else { !reaches(ty, 0) };
        let image = &mut |atom: &Term, _| self.atom(context.resolve(atom));
        Renamer { skip: &skip, image, done: FxHashMap::default() }.term(term, 0)
    }

    fn atom(&mut self, atom: &Term) -> Term {
        let stays =
            matches!(atom.form(), TermForm::Global(level, _) if !self.spell_out || self.context.is_visible(*level));
        let Some(value) = stored(self.context, self.store, atom).filter(|_| !stays) else { return atom.clone() };
        if let Some(moved) = self.moved.get(atom) {
            return moved.clone();
        }
        // Only a term that was built with locations in it can make a value refer to itself.
        self.moved.insert(atom.clone(), atom.clone());
        let value = with_stack(|| self.term(value));
        let moved = loc(self.cells.insert_full(value).0);
        self.moved.insert(atom.clone(), moved.clone());
        moved
    }
}
