//! Which unknowns occur in which types, and their levels.
//!
//! An unknown's level is how many generalising `let`s lie around the outermost binding that can see it.
//! Unification lowers levels, so a `let` can generalise exactly those that are still above its own,
//! and never has to search the context.
//!
//! Each unknown and each large type that holds one is a vertex, with edges to what it holds. So that is walked once,
//! however often it is part of a solution.

use std::convert::Infallible;

use smallvec::{SmallVec, smallvec};
use tapl_core::binding::with_stack;
use tapl_core::internal::{Map, Set, default_of, each_child, is_small};
use tapl_core::{Checker, Result, Type, TypeForm};

use crate::unification::State;

/// What earlier commands have left open, and the contents of the store. These are never generalised.
pub(crate) const WEAK: usize = 0;

/// A vertex with at most this many edges is skipped: what holds it gets those edges.
const FEW: usize = 8;

/// Room for the vertices of a usual command.
const USUAL: usize = 16;

type Edges = SmallVec<[usize; 4]>;

#[derive(Default)]
pub(crate) struct Graph {
    vertices: Vec<Vertex>,
    /// The vertices of the unknowns from `first` on, which were made here one after another, and of the others.
    first: usize,
    of_own: Vec<usize>,
    of_other: Map<usize, usize>,
    /// By the address of a type, which the entry keeps alive.
    of_type: Map<usize, (Type, usize)>,
}

struct Vertex {
    /// No unknown in it has a higher one.
    level: usize,
    is_open: bool,
    parts: Edges,
    holders: Edges,
}

impl Graph {
    /// Adds an unknown that has just been made.
    pub(crate) fn open(&mut self, unknown: usize, level: usize) {
        if self.vertices.is_empty() {
            (self.vertices, self.of_own) = (Vec::with_capacity(USUAL), Vec::with_capacity(USUAL));
        }
        let vertex = self.add(level, true);
        self.name(unknown, vertex);
    }

    fn of_unknown(&self, unknown: usize) -> Option<usize> {
        self.of_own.get(unknown.wrapping_sub(self.first)).or_else(|| self.of_other.get(&unknown)).copied()
    }

    fn name(&mut self, unknown: usize, vertex: usize) {
        if self.of_own.is_empty() {
            self.first = unknown;
        }
        match unknown == self.first + self.of_own.len() {
            true => self.of_own.push(vertex),
            false => drop(self.of_other.insert(unknown, vertex)),
        }
    }

    fn add(&mut self, level: usize, is_open: bool) -> usize {
        self.vertices.push(Vertex { level, is_open, parts: Edges::new(), holders: Edges::new() });
        self.vertices.len() - 1
    }

    fn add_holder(&mut self, parts: &[usize], is_open: bool) -> usize {
        let level = parts.iter().map(|part| self.vertices[*part].level).max().unwrap_or(WEAK);
        let vertex = self.add(level, is_open);
        self.link(vertex, parts);
        vertex
    }

    fn link(&mut self, holder: usize, parts: &[usize]) {
        let mut inner = Edges::new();
        for part in parts {
            match &self.vertices[*part] {
                Vertex { is_open: false, parts, .. } if parts.len() <= FEW => {
                    parts.iter().for_each(|it| inner.push(*it))
                }
                _ => inner.push(*part),
            }
        }
        inner.sort_unstable();
        inner.dedup();
        let parts = if inner.len() <= FEW { &inner } else { parts };
        for part in parts {
            self.vertices[*part].holders.push(holder);
            self.vertices[holder].parts.push(*part);
        }
    }

    /// Whether a path leads from `holder` down to `part`, and the work that it took to tell. It searches from both
    /// ends in turn, for one of them is nearly always small: a new unknown is in few types.
    fn holds(&self, holder: usize, part: usize) -> (bool, usize) {
        if self.vertices[holder].parts.is_empty() || self.vertices[part].holders.is_empty() {
            return (holder == part, 0);
        }
        let mut down = Search::new(holder, |at| &self.vertices[at].parts);
        let mut up = Search::new(part, |at| &self.vertices[at].holders);
        let (mut found, mut work) = (holder == part, 0);
        while !found && let (Some(below), Some(above)) = (down.next(), up.next()) {
            (found, work) = (below == part || above == holder, work + 1);
        }
        (found, work)
    }

    /// Brings all that a vertex holds down to a level, and gives the work that it took.
    fn lower(&mut self, vertex: usize, level: usize) -> usize {
        if self.vertices[vertex].level <= level {
            return 1;
        }
        let (mut pending, mut work): (Edges, _) = (smallvec![vertex], 0);
        while let Some(next) = pending.pop() {
            let vertex = &mut self.vertices[next];
            if vertex.level > level {
                vertex.level = level;
                pending.extend_from_slice(&vertex.parts);
            }
            work += 1;
        }
        work
    }
}

/// A depth-first search that follows one edge at a time.
struct Search<'g, E> {
    edges: E,
    pending: SmallVec<[std::slice::Iter<'g, usize>; 4]>,
    seen: Set<usize>,
}

impl<'g, E: Fn(usize) -> &'g Edges> Search<'g, E> {
    fn new(start: usize, edges: E) -> Self {
        Self { pending: smallvec![edges(start).iter()], edges, seen: Set::default() }
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let Some(&vertex) = self.pending.last_mut()?.next() else {
                self.pending.pop();
                continue;
            };
            let edges = (self.edges)(vertex);
            if !edges.is_empty() && self.seen.add(vertex) {
                self.pending.push(edges.iter());
            }
            return Some(vertex);
        }
    }
}

pub(crate) fn fresh_at(cx: &mut Checker<'_>, level: usize) -> usize {
    let unknown = cx.fresh_unknown();
    cx.state::<State>().graph.open(unknown, level);
    unknown
}

pub(crate) fn level_of(cx: &mut Checker<'_>, unknown: usize) -> usize {
    let graph = &mut cx.state::<State>().graph;
    graph.of_unknown(unknown).map_or(WEAK, |vertex| graph.vertices[vertex].level)
}

/// The occurs check. If it passes, the type is from now on a part of the unknown, and has at most its level.
pub(crate) fn put_inside(cx: &mut Checker<'_>, unknown: usize, ty: &Type) -> Result<bool> {
    if ty.placeholders() == 0 {
        return Ok(true);
    }
    let (holder, mut parts) = (vertex_of_unknown(cx, unknown)?, Edges::new());
    gather(cx, ty, &mut parts)?;
    let (graph, mut work) = (&mut cx.state::<State>().graph, 0);
    let occurs = parts.iter().any(|part| {
        let (found, steps) = graph.holds(*part, holder);
        work += steps;
        found
    });
    if !occurs {
        graph.link(holder, &parts);
        work += parts.iter().map(|part| graph.lower(*part, graph.vertices[holder].level)).sum::<usize>();
    }
    cx.charge(work).map(|()| !occurs)
}

/// Solves an unknown by a type, unless it occurs in it.
pub(crate) fn solve(cx: &mut Checker<'_>, unknown: usize, solution: &Type) -> Result<bool> {
    if !put_inside(cx, unknown, solution)? {
        return Ok(false);
    }
    let graph = &mut cx.state::<State>().graph;
    if let Some(vertex) = graph.of_unknown(unknown) {
        graph.vertices[vertex].is_open = false;
    }
    cx.solve(unknown, solution.clone());
    Ok(true)
}

/// Adds the vertices that stand for the unknowns of a type.
fn gather(cx: &mut Checker<'_>, ty: &Type, vertices: &mut Edges) -> Result<()> {
    match *ty.form() {
        _ if ty.placeholders() == 0 => {}
        TypeForm::Unknown(unknown) => vertices.push(vertex_of_unknown(cx, unknown)?),
        _ if is_small(ty) => each_child(ty, |part, _| gather(cx, part, vertices))?,
        _ => vertices.push(vertex_of_type(cx, ty)?),
    }
    Ok(())
}

fn vertex_of_unknown(cx: &mut Checker<'_>, unknown: usize) -> Result<usize> {
    if let Some(vertex) = cx.state::<State>().graph.of_unknown(unknown) {
        return Ok(vertex);
    }
    // An unknown that has no vertex yet is an earlier command's, and may have been solved there.
    let (meant, mut parts) = (cx.reduce(&TypeForm::Unknown(unknown).into())?, Edges::new());
    let is_open = *meant.form() == TypeForm::Unknown(unknown);
    if !is_open {
        with_stack(|| gather(cx, &meant, &mut parts))?;
    }
    let graph = &mut cx.state::<State>().graph;
    let vertex = graph.add_holder(&parts, is_open);
    graph.name(unknown, vertex);
    Ok(vertex)
}

fn vertex_of_type(cx: &mut Checker<'_>, ty: &Type) -> Result<usize> {
    if let Some((_, vertex)) = cx.state::<State>().graph.of_type.get(&ty.address()) {
        return Ok(*vertex);
    }
    cx.charge(1)?;
    let mut parts = Edges::new();
    with_stack(|| each_child(ty, |part, _| gather(cx, part, &mut parts)))?;
    let graph = &mut cx.state::<State>().graph;
    let vertex = graph.add_holder(&parts, false);
    graph.of_type.insert(ty.address(), (ty.clone(), vertex));
    Ok(vertex)
}

/// The open unknowns of a type that are above a level, each once, from left to right.
pub(crate) fn unknowns_above(cx: &mut Checker<'_>, ty: &Type, level: usize) -> Result<Vec<usize>> {
    let (mut seen, mut found) = (Set::default(), Vec::new());
    let mut pending: SmallVec<[Type; 8]> = smallvec![ty.clone()];
    while let Some(next) = pending.pop() {
        cx.charge(1)?;
        let is_noted = !is_small(&next) || matches!(next.form(), TypeForm::Unknown(_));
        if next.placeholders() == 0 || (is_noted && !seen.add(next.clone())) {
            continue;
        }
        match *next.form() {
            TypeForm::Unknown(unknown) if level_of(cx, unknown) <= level => {}
            TypeForm::Unknown(unknown) => match cx.reduce(&next)? {
                same if same == next => {
                    found.push(unknown);
                    pending.extend(default_of(cx, unknown));
                }
                solution => pending.push(solution),
            },
            _ => {
                let earlier = pending.len();
                let Ok(()) = each_child(&next, |part: &Type, _| {
                    pending.push(part.clone());
                    Ok::<_, Infallible>(())
                });
                pending[earlier..].reverse();
            }
        }
    }
    Ok(found)
}
