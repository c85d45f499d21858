//! Chooses names for bound variables and unknowns.

use crate::binding::Sort;
use crate::map::{Map, Set};
use crate::{Local, Name};

/// The words that no binding can take.
pub const RESERVED: &[&str] =
    &["lambda", "let", "letrec", "in", "if", "then", "else", "case", "of", "as", "All", "Some", "Rec"];

/// Whether a word is one of [`RESERVED`].
#[inline]
pub fn is_reserved(word: &str) -> bool {
    word.len() > 1 && RESERVED.contains(&word)
}

/// After so many names that are taken, a search goes on from where the last long one ended.
const LONG_SEARCH: usize = 16;

/// Whether a name may start with this character. The Greek letters that are binders are not names.
#[inline]
pub fn is_name_start(c: char) -> bool {
    (c.is_alphabetic() || c == '_') && !matches!(c, 'λ' | 'Λ' | 'μ' | 'µ' | 'ς')
}

/// Whether a name may go on with this character: also digits, subscripts, primes and combining accents.
#[inline]
pub fn is_name_part(c: char) -> bool {
    is_name_start(c) || c.is_numeric() || matches!(c, '\'' | '\u{300}'..='\u{36f}')
}

/// The variables in scope have distinct names, and none has a name that is free in the tree.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The binders that are open, outermost first.
    binders: Vec<Binder>,
    /// For each sort, the positions of its binders.
    by_sort: [Vec<usize>; 2],
    in_scope: Set<Name>,
    /// How many open binders have a name from each stem, which is where the search for the next one starts.
    stems: Map<Name, usize>,
    /// The free names and keywords seen so far.
    free: Set<Name>,
    /// The names that binders and unknowns have taken in this attempt.
    taken: Set<Name>,
    /// The variables that are bound outside the tree, whose names stay as they are.
    locals: Set<Name>,
    /// The free names that stand for shadowed variables of the top level.
    shadowed: Set<Name>,
    clash: bool,
    /// The highest number that a long search for a name has tried.
    searched: usize,
    unknowns: Map<usize, Name>,
    /// The unknowns that were first named in this attempt.
    new_unknowns: Vec<usize>,
    next_letter: usize,
}

#[derive(Clone, Debug)]
struct Binder {
    sort: Sort,
    /// The stem and the name. A `_` has none until its variable is used.
    named: Option<(Name, Name)>,
}

impl Names {
    pub(super) fn set_locals<'l>(&mut self, locals: impl IntoIterator<Item = &'l Local>) {
        self.unbind_to(0);
        locals.into_iter().for_each(|local| drop(self.bind_local(local)));
        self.locals = self.in_scope.clone();
    }

    #[inline]
    pub(super) fn is_local(&self, name: &str) -> bool {
        self.locals.contains(name)
    }

    pub(super) fn bind_local(&mut self, local: &Local) -> Name {
        match local {
            Local::Term(name, _) => self.bind(Sort::Term, name),
            Local::Type(name, _) => self.bind(Sort::Type, name),
        }
        self.binders.last().map_or_else(|| "_".into(), Binder::name)
    }

    /// Starts on a tree.
    pub(super) fn start(&mut self) {
        self.free.clear();
        self.shadowed.clear();
        self.searched = 0;
        self.taken.clear();
        self.new_unknowns.clear();
    }

    /// Whether a name that was taken has turned out to be free, so that the tree must be laid out again.
    pub fn retry(&mut self) -> bool {
        if self.clash {
            self.taken.clear();
            self.next_letter = self.next_letter.saturating_sub(self.new_unknowns.len());
            self.new_unknowns.drain(..).for_each(|unknown| drop(self.unknowns.remove(&unknown)));
        }
        std::mem::take(&mut self.clash)
    }

    /// Notes a free name or a keyword, which no binder may take.
    pub fn reserve(&mut self, word: &str) {
        self.clash |= self.shadowed.remove(word).is_some();
        self.clash |= self.free.add(word.into()) && self.taken.contains(word);
    }

    /// The name for a variable of the top level that has lost its own: `X'`, `X''`, `X'3` and so on, by the `rank` that
    /// it has among those of its [`root`](Name::root). So two never share one, even in different texts.
    pub(super) fn shadowed(&mut self, name: &Name, rank: usize, defined: impl Fn(&str) -> bool) -> String {
        let is_taken = |name: &str| {
            defined(name) || self.is_local(name) || (self.free.contains(name) && !self.shadowed.contains(name))
        };
        let (mut primed, mut spare) = (primed(name.root(), rank + 1), format!("{}'{}", name.root(), rank + 1));
        while is_taken(&primed) {
            primed.clone_from(&spare);
            spare.push('\'');
        }
        if !self.shadowed.contains(&*primed) {
            self.reserve(&primed);
            self.shadowed.add(primed.as_str().into());
        }
        primed
    }

    /// A place to [`unbind_to`](Self::unbind_to).
    pub fn mark(&self) -> usize {
        self.binders.len()
    }

    /// Opens a binder, under a name like `hint`.
    pub fn bind(&mut self, sort: Sort, hint: &Name) {
        let named = (sort == Sort::Type || hint != "_").then(|| self.choose(sort, hint));
        self.by_sort[sort as usize].push(self.binders.len());
        self.binders.push(Binder { sort, named });
    }

    /// Makes indices pass over the binders at these marks, which are the innermost that they count.
    pub(super) fn uncount(&mut self, marks: &[usize]) {
        marks.iter().for_each(|mark| _ = self.by_sort[self.binders[*mark].sort as usize].pop());
    }

    /// Makes indices count these binders again, the last as the innermost.
    pub(super) fn count(&mut self, marks: &[usize]) {
        marks.iter().for_each(|mark| self.by_sort[self.binders[*mark].sort as usize].push(*mark));
    }

    /// Closes the binders opened since the mark, and gives their names, outermost first.
    pub fn unbind_to(&mut self, mark: usize) -> Vec<Name> {
        let closed = self.binders.split_off(mark);
        for binder in &closed {
            self.by_sort[binder.sort as usize].pop_if(|position| *position >= mark);
            if let Some((stem, name)) = &binder.named {
                self.in_scope.remove(name);
                self.stems.insert(stem.clone(), self.stems.get(stem).map_or(0, |open| open - 1));
            }
        }
        closed.iter().map(Binder::name).collect()
    }

    /// `x`, then `x'`, `x''`, `x'3`, `x'4` and so on.
    fn choose(&mut self, sort: Sort, hint: &Name) -> (Name, Name) {
        let readable = hint.starts_with(is_name_start) && hint.chars().all(is_name_part) && hint != "_";
        let stem = match sort {
            Sort::Term if readable => hint.clone(),
            Sort::Type if readable && hint.is_capitalised() => hint.clone(),
            Sort::Term => "x".into(),
            Sort::Type => "X".into(),
        };
        let first = self.stems.get(&stem).copied().unwrap_or(0);
        let mut count = first;
        self.stems.insert(stem.clone(), first + 1);
        loop {
            let name = if count == 0 { stem.clone() } else { primed(&stem, count).into() };
            if !self.free.contains(&name) && !is_reserved(&name) && self.in_scope.add(name.clone()) {
                self.taken.add(name.clone());
                return (stem, name);
            }
            count += 1;
            // Or each of many binders might try the same many names.
            if count - first > LONG_SEARCH {
                self.searched = count.max(self.searched + 1);
                count = self.searched;
            }
        }
    }

    /// The name of a variable. One that nothing binds is shown as its index from outside the tree, as in `#0`.
    pub fn variable(&mut self, sort: Sort, index: usize) -> String {
        let positions = &self.by_sort[sort as usize];
        let Some(&position) = positions.iter().rev().nth(index) else { return format!("#{}", index - positions.len()) };
        if self.binders[position].named.is_none() {
            self.binders[position].named = Some(self.choose(sort, &"_".into()));
        }
        self.binders[position].name().to_string()
    }

    /// `A` to `Z`, then `A1` and so on, but no name that `defined` holds of.
    pub(super) fn unknown(&mut self, unknown: usize, defined: impl Fn(&str) -> bool) -> Name {
        loop {
            if let Some(name) = self.unknowns.get(&unknown) {
                return name.clone();
            }
            let (round, letter) = (self.next_letter / 26, char::from(b'A' + (self.next_letter % 26) as u8));
            self.next_letter += 1;
            let name: Name =
                if round == 0 { (&*letter.encode_utf8(&mut [0])).into() } else { format!("{letter}{round}").into() };
            if !self.free.contains(&name) && !self.in_scope.contains(&name) && !defined(&name) {
                self.taken.add(name.clone());
                self.unknowns.insert(unknown, name);
                self.new_unknowns.push(unknown);
            }
        }
    }
}

fn primed(stem: &str, count: usize) -> String {
    if count <= 2 { format!("{stem}{}", "'".repeat(count)) } else { format!("{stem}'{count}") }
}

impl Binder {
    fn name(&self) -> Name {
        self.named.as_ref().map_or_else(|| "_".into(), |(_, name)| name.clone())
    }
}
