//! Which unknowns occur in which types, and their levels.
//!
//! An unknown's level is how many generalising `let`s lie around the outermost binding that can see it.
//! Unification lowers levels, so a `let` can generalise exactly those that are still above its own,
//! and never has to search the context.
//!
//! Each unknown and each type that holds one is a vertex, with edges to what it holds. So a type is walked once,
//! however often it is part of a solution.

use std::collections::{HashMap, HashSet};

use tapl_core::binding::with_stack;
use tapl_core::{Checker, Result, Type, TypeForm};

/// What earlier commands have left open, and the contents of the store. These are never generalised.
pub(crate) const WEAK: usize = 0;

/// A vertex with at most this many edges is skipped: what holds it gets those edges.
const FEW: usize = 8;

#[derive(Default)]
struct Graph {
    vertices: Vec<Vertex>,
    of_unknown: HashMap<usize, usize>,
    /// By the address of a type, which the entry keeps alive.
    of_type: HashMap<usize, (Type, usize)>,
}

struct Vertex {
    /// No unknown in it has a higher one.
    level: usize,
    is_open: bool,
    parts: Vec<usize>,
    holders: Vec<usize>,
}

impl Graph {
    fn add(&mut self, level: usize, is_open: bool) -> usize {
        self.vertices.push(Vertex { level, is_open, parts: Vec::new(), holders: Vec::new() });
        self.vertices.len() - 1
    }

    fn link(&mut self, holder: usize, parts: Vec<usize>) {
        let skip = |part: &usize| match &self.vertices[*part] {
            Vertex { is_open: false, parts, .. } if parts.len() <= FEW => parts.clone(),
            _ => vec![*part],
        };
        let mut inner: Vec<_> = parts.iter().flat_map(skip).collect();
        inner.sort_unstable();
        inner.dedup();
        let parts = if inner.len() <= FEW { inner } else { parts };
        parts.iter().for_each(|part| self.vertices[*part].holders.push(holder));
        self.vertices[holder].parts.extend(parts);
    }

    /// Whether a path leads from `holder` down to `part`, and the work that it took to tell. It searches from both
    /// ends in turn, for one of them is nearly always small: a new unknown is in few types.
    fn holds(&self, holder: usize, part: usize) -> (bool, usize) {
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
        let (mut pending, mut work) = (vec![vertex], 0);
        while let Some(next) = pending.pop() {
            let vertex = &mut self.vertices[next];
            if vertex.level > level {
                vertex.level = level;
                pending.extend(&vertex.parts);
            }
            work += 1;
        }
        work
    }
}

/// A depth-first search that follows one edge at a time.
struct Search<'g, E> {
    edges: E,
    pending: Vec<std::slice::Iter<'g, usize>>,
    seen: HashSet<usize>,
}

impl<'g, E: Fn(usize) -> &'g Vec<usize>> Search<'g, E> {
    fn new(start: usize, edges: E) -> Self {
        Self { pending: vec![edges(start).iter()], edges, seen: HashSet::new() }
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let Some(&vertex) = self.pending.last_mut()?.next() else {
                self.pending.pop();
                continue;
            };
            let edges = (self.edges)(vertex);
            if !edges.is_empty() && self.seen.insert(vertex) {
                self.pending.push(edges.iter());
            }
            return Some(vertex);
        }
    }
}

pub(crate) fn fresh_at(cx: &mut Checker<'_>, level: usize) -> usize {
    let unknown = cx.fresh_unknown();
    let graph = cx.state::<Graph>();
    let vertex = graph.add(level, true);
    graph.of_unknown.insert(unknown, vertex);
    unknown
}

pub(crate) fn level_of(cx: &mut Checker<'_>, unknown: usize) -> usize {
    let graph = cx.state::<Graph>();
    graph.of_unknown.get(&unknown).map_or(WEAK, |vertex| graph.vertices[*vertex].level)
}

/// The occurs check. If it passes, the type is from now on a part of the unknown, and has at most its level.
pub(crate) fn put_inside(cx: &mut Checker<'_>, unknown: usize, ty: &Type) -> Result<bool> {
    if ty.placeholders() == 0 {
        return Ok(true);
    }
    let (holder, part) = (vertex_of(cx, &TypeForm::Unknown(unknown).into())?, vertex_of(cx, ty)?);
    let graph = cx.state::<Graph>();
    let (occurs, mut work) = graph.holds(part, holder);
    if !occurs {
        graph.link(holder, vec![part]);
        work += graph.lower(part, graph.vertices[holder].level);
    }
    cx.charge(work).map(|()| !occurs)
}

/// Solves an unknown by a type, unless it occurs in it.
pub(crate) fn solve(cx: &mut Checker<'_>, unknown: usize, solution: &Type) -> Result<bool> {
    if !put_inside(cx, unknown, solution)? {
        return Ok(false);
    }
    let graph = cx.state::<Graph>();
    if let Some(vertex) = graph.of_unknown.get(&unknown) {
        graph.vertices[*vertex].is_open = false;
    }
    cx.solve(unknown, solution.clone());
    Ok(true)
}

fn vertex_of(cx: &mut Checker<'_>, ty: &Type) -> Result<usize> {
    let unknown = if let TypeForm::Unknown(unknown) = *ty.form() { Some(unknown) } else { None };
    let graph = cx.state::<Graph>();
    let known = match unknown {
        Some(unknown) => graph.of_unknown.get(&unknown),
        None => graph.of_type.get(&ty.address()).map(|(_, vertex)| vertex),
    };
    if let Some(vertex) = known {
        return Ok(*vertex);
    }
    cx.charge(1)?;
    // An unknown that has no vertex yet is an earlier command's, and may have been solved there.
    let parts: Vec<Type> = match unknown {
        Some(_) => Some(cx.reduce(ty)?).filter(|solution| solution != ty).into_iter().collect(),
        None => ty.children().into_iter().map(|(part, _)| part).collect(),
    };
    let is_open = unknown.is_some() && parts.is_empty();
    let parts = parts.iter().filter(|part| part.placeholders() > 0).map(|part| with_stack(|| vertex_of(cx, part)));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let graph = cx.state::<Graph>();
    let level = parts.iter().map(|part| graph.vertices[*part].level).max().unwrap_or(WEAK);
    let vertex = graph.add(level, is_open);
    graph.link(vertex, parts);
    match unknown {
        Some(unknown) => drop(graph.of_unknown.insert(unknown, vertex)),
        None => drop(graph.of_type.insert(ty.address(), (ty.clone(), vertex))),
    }
    Ok(vertex)
}

/// The open unknowns of a type that are above a level, each once, from left to right.
pub(crate) fn unknowns_above(cx: &mut Checker<'_>, ty: &Type, level: usize) -> Result<Vec<usize>> {
    let (mut pending, mut seen, mut found) = (vec![ty.clone()], HashSet::new(), Vec::new());
    while let Some(next) = pending.pop() {
        cx.charge(1)?;
        if next.placeholders() == 0 || !seen.insert(next.clone()) {
            continue;
        }
        match *next.form() {
            TypeForm::Unknown(unknown) if level_of(cx, unknown) <= level => {}
            TypeForm::Unknown(unknown) => match cx.reduce(&next)? {
                same if same == next => {
                    found.push(unknown);
                    pending.extend(tapl_core::internal::default_of(cx, unknown));
                }
                solution => pending.push(solution),
            },
            _ => pending.extend(next.children().into_iter().rev().map(|(part, _)| part)),
        }
    }
    Ok(found)
}
