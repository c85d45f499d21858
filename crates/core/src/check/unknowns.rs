//! The unknowns of a check, and their solutions: a union-find forest whose roots may be types.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::binding::with_stack;
use crate::context::Findings;
use crate::{Context, Type, TypeForm};

/// The solutions lie over those of the context, so a check that fails leaves no trace there.
pub(super) struct Unknowns {
    /// The unknowns from here up to `next` are this check's own.
    first: usize,
    next: usize,
    solutions: FxHashMap<usize, Type>,
    /// What an unknown is taken for if nothing solves it.
    defaults: FxHashMap<usize, Type>,
}

impl Unknowns {
    pub(super) fn after(context: &Context) -> Self {
        let first = context.unknowns();
        Self { first, next: first, solutions: FxHashMap::default(), defaults: FxHashMap::default() }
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

    /// The root above a solved unknown. The path to it is compressed.
    pub(super) fn solution(&mut self, unknown: usize, context: &Context) -> Option<Type> {
        let parent = |unknown| self.solutions.get(&unknown).or_else(|| context.solution(unknown));
        let (mut root, mut path) = (parent(unknown)?, vec![unknown]);
        while let TypeForm::Unknown(above) = *root.form()
            && let Some(next) = parent(above)
        {
            path.push(above);
            root = next;
        }
        let root = root.clone();
        path.pop();
        self.solutions.extend(path.into_iter().map(|unknown| (unknown, root.clone())));
        Some(root)
    }

    fn resolve(&mut self, ty: &Type, context: &Context, done: &mut FxHashMap<usize, Type>) -> Type {
        ty.rewrite(|part: &Type, _| match *part.form() {
            TypeForm::Unknown(unknown) => done.get(&unknown).cloned().or_else(|| {
                let solution = self.solution(unknown, context).or_else(|| self.defaults.get(&unknown).cloned())?;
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
    pub fn fresh_unknown(&mut self) -> usize {
        self.unknowns.next += 1;
        self.unknowns.next - 1
    }

    /// Solves an open unknown, which then [reduces](Self::reduce) to `solution`.
    /// The caller must see that the solution does not contain the unknown.
    pub fn solve(&mut self, unknown: usize, solution: Type) {
        self.unknowns.defaults.remove(&unknown);
        self.unknowns.solutions.insert(unknown, solution);
    }

    /// The type with each solved unknown replaced by its solution.
    pub fn resolve(&mut self, ty: &Type) -> Type {
        if self.unknowns.next == 0 {
            return ty.clone();
        }
        self.unknowns.resolve(ty, self.context, &mut FxHashMap::default())
    }

    /// The unknowns that this check has solved, oldest first, each with its [resolved](Self::resolve) solution.
    pub fn solutions(&mut self) -> Vec<(usize, Type)> {
        self.solutions_below(usize::MAX)
    }

    fn solutions_below(&mut self, limit: usize) -> Vec<(usize, Type)> {
        let known = self.unknowns.solutions.keys().chain(self.unknowns.defaults.keys());
        let mut solved: Vec<usize> = known.copied().filter(|unknown| *unknown < limit).collect();
        solved.sort_unstable();
        let mut done = FxHashMap::default();
        let mut resolve = |unknown| self.unknowns.resolve(&TypeForm::Unknown(unknown).into(), self.context, &mut done);
        solved.into_iter().map(|unknown| (unknown, resolve(unknown))).collect()
    }
}

/// Says what an open unknown [resolves](Checker::resolve) to until it is solved. That must not contain the unknown.
pub fn set_default(checker: &mut Checker<'_>, unknown: usize, default: Type) {
    checker.unknowns.defaults.insert(unknown, default);
}

/// What [`set_default`] last said of an open unknown.
pub fn default_of(checker: &Checker<'_>, unknown: usize) -> Option<Type> {
    checker.unknowns.defaults.get(&unknown).cloned()
}

/// Ends a check that has succeeded, with what later commands must keep to.
pub fn findings(mut checker: Checker<'_>) -> Findings {
    let solutions = checker.solutions_below(checker.unknowns.first);
    Findings { exception: checker.exception, unknowns: checker.unknowns.next, solutions }
}
