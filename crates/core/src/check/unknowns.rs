//! The unknowns of a check, and their solutions: a union-find forest whose roots may be types.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::binding::with_stack;
use crate::context::Findings;
use crate::map::Map;
use crate::{Context, Type, TypeForm};

/// The solutions lie over those of the context, so a check that fails leaves no trace there.
pub(super) struct Unknowns {
    /// The unknowns from here up to `next` are this check's own.
    first: usize,
    next: usize,
    /// The solutions of its own, and of the others.
    own: Vec<Option<Type>>,
    others: FxHashMap<usize, Type>,
    /// What an unknown is taken for if nothing solves it.
    defaults: FxHashMap<usize, Type>,
}

impl Unknowns {
    pub(super) fn after(context: &Context) -> Self {
        let first = context.unknowns();
        Self { first, next: first, own: Vec::new(), others: FxHashMap::default(), defaults: FxHashMap::default() }
    }

    pub(super) fn exists(&self, unknown: usize) -> bool {
        unknown < self.next
    }

    pub(super) fn any_in(&self, ty: &Type) -> bool {
        let mut found = false;
        if self.next > 0 {
            ty.rewrite(|part: &Type, _| {
                found |= matches!(part.form(), TypeForm::Unknown(_));
                (found || part.placeholders() == 0).then(|| part.clone())
            });
        }
        found
    }

    #[inline]
    fn parent<'t>(&'t self, unknown: usize, context: &'t Context) -> Option<&'t Type> {
        match self.own.get(unknown.wrapping_sub(self.first)) {
            Some(own) => own.as_ref(),
            None => self.others.get(&unknown).or_else(|| context.solution(unknown)),
        }
    }

    fn set(&mut self, unknown: usize, solution: Type) {
        match self.own.get_mut(unknown.wrapping_sub(self.first)) {
            Some(own) => *own = Some(solution),
            None => drop(self.others.insert(unknown, solution)),
        }
    }

    /// The root above a solved unknown. The path to it is compressed.
    pub(super) fn solution(&mut self, unknown: usize, context: &Context) -> Option<Type> {
        let (mut root, mut below, mut path) = (self.parent(unknown, context)?, unknown, Vec::new());
        while let TypeForm::Unknown(above) = *root.form()
            && let Some(next) = self.parent(above, context)
        {
            path.push(below);
            (below, root) = (above, next);
        }
        let root = root.clone();
        path.into_iter().for_each(|unknown| self.set(unknown, root.clone()));
        Some(root)
    }

    fn resolve(&mut self, ty: &Type, context: &Context, done: &mut Map<usize, Type>) -> Type {
        ty.rewrite(|part: &Type, _| match *part.form() {
            TypeForm::Unknown(unknown) => done.get(&unknown).cloned().or_else(|| {
                let solution = self.solution(unknown, context).or_else(|| self.defaults.get(&unknown).cloned())?;
                if solution.placeholders() == 0 {
                    return Some(solution);
                }
                let resolved = with_stack(|| self.resolve(&solution, context, done));
                done.insert(unknown, resolved.clone());
                Some(resolved)
            }),
            _ => (part.placeholders() == 0).then(|| part.clone()),
        })
    }
}

impl Checker<'_> {
    /// The number of a [`TypeForm::Unknown`] that has not been used. The numbers rise by one each time.
    #[inline]
    pub fn fresh_unknown(&mut self) -> usize {
        if self.unknowns.own.is_empty() {
            self.unknowns.own = Vec::with_capacity(32);
        }
        self.unknowns.own.push(None);
        self.unknowns.next += 1;
        self.unknowns.next - 1
    }

    /// Solves an open unknown, which then [reduces](Self::reduce) to `solution`.
    /// The caller must see that the solution does not contain the unknown.
    pub fn solve(&mut self, unknown: usize, solution: Type) {
        if !self.unknowns.defaults.is_empty() {
            self.unknowns.defaults.remove(&unknown);
        }
        self.unknowns.set(unknown, solution);
    }

    /// The type with each solved unknown replaced by its solution.
    pub fn resolve(&mut self, ty: &Type) -> Type {
        if self.unknowns.next == 0 || ty.placeholders() == 0 {
            return ty.clone();
        }
        self.unknowns.resolve(ty, self.context, &mut Map::default())
    }

    /// The unknowns that this check has solved, oldest first, each with its [resolved](Self::resolve) solution.
    pub fn solutions(&mut self) -> Vec<(usize, Type)> {
        self.solutions_below(usize::MAX)
    }

    fn solutions_below(&mut self, limit: usize) -> Vec<(usize, Type)> {
        let known = self.unknowns.others.keys().chain(self.unknowns.defaults.keys()).copied();
        let own = (self.unknowns.first..limit).zip(&self.unknowns.own).filter_map(|(it, own)| own.as_ref().map(|_| it));
        let mut solved: Vec<usize> = known.filter(|unknown| *unknown < limit).chain(own).collect();
        solved.sort_unstable();
        let mut done = Map::default();
        let mut resolve = |unknown| self.unknowns.resolve(&TypeForm::Unknown(unknown).into(), self.context, &mut done);
        solved.into_iter().map(|unknown| (unknown, resolve(unknown))).collect()
    }
}

/// Says what an open unknown [resolves](Checker::resolve) to until it is solved. That must not contain the unknown.
pub fn set_default(checker: &mut Checker<'_>, unknown: usize, default: Type) {
    checker.unknowns.defaults.insert(unknown, default);
}

/// What [`set_default`] last said of an open unknown.
#[inline]
pub fn default_of(checker: &Checker<'_>, unknown: usize) -> Option<Type> {
    checker.unknowns.defaults.get(&unknown).cloned()
}

/// Whether any unknown has a [default](set_default).
pub fn has_defaults(checker: &Checker<'_>) -> bool {
    !checker.unknowns.defaults.is_empty()
}

/// Ends a check that has succeeded, with what later commands must keep to.
pub fn findings(mut checker: Checker<'_>) -> Findings {
    let solutions = checker.solutions_below(checker.unknowns.first);
    Findings { exception: checker.exception, unknowns: checker.unknowns.next, solutions }
}
