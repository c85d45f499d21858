//! Cuts a derivation into named parts that each fit a page, as one does on paper.

use std::collections::VecDeque;

use tapl_core::Derivation;

/// How large a part may be.
pub(super) struct Page {
    /// In characters, for premises side by side.
    pub(super) width: usize,
    /// In inferences.
    pub(super) height: usize,
    /// The most premises that one inference shows.
    pub(super) premises: usize,
    /// The widest that one judgment is set.
    pub(super) judgment: usize,
}

/// A tree no higher than its page, so that it can be drawn by recursion.
pub(super) enum Tree {
    Inference(Derivation<String>, Vec<Tree>),
    /// Premises that are drawn elsewhere: the numbers of the first and the last, and whether they all hold.
    Elsewhere(usize, usize, bool),
}

/// The width of a part's name, and of the space between premises.
const NAME: usize = 5;
const GAP: usize = 4;

struct Node {
    step: Derivation<String>,
    premises: Vec<usize>,
    width: usize,
    height: usize,
    /// Whether it starts a part of its own.
    is_cut: bool,
}

impl Page {
    /// The parts, each with its number, but for the first. `numbered` counts the numbers that are taken.
    pub(super) fn split(&self, derivation: &Derivation<String>, numbered: &mut usize) -> Vec<(Option<usize>, Tree)> {
        let (mut nodes, mut path) = (Vec::<Node>::new(), Vec::<usize>::new());
        for (index, (depth, step)) in derivation.walk().enumerate() {
            path.truncate(depth);
            path.last().into_iter().for_each(|parent| nodes[*parent].premises.push(index));
            path.push(index);
            nodes.push(Node { step, premises: Vec::new(), width: 0, height: 0, is_cut: false });
        }
        (0..nodes.len()).rev().for_each(|index| self.fit(&mut nodes, index));
        let (mut parts, mut waiting) = (Vec::new(), VecDeque::from([(None, 0)]));
        while let Some((number, root)) = waiting.pop_front() {
            let mut name = |index| {
                *numbered += 1;
                waiting.push_back((Some(*numbered), index));
                *numbered
            };
            parts.push((number, self.tree(&nodes, root, &mut name)));
        }
        parts
    }

    /// Cuts off premises, the widest first, until an inference fits. Its premises have been fitted.
    fn fit(&self, nodes: &mut [Node], index: usize) {
        let mut premises = nodes[index].premises.clone();
        premises.sort_by_key(|premise| nodes[*premise].width);
        let (mut width, mut height) = (premises.len() * (NAME + GAP), 0);
        for premise in &premises {
            let node = &mut nodes[*premise];
            let wider = (width + node.width).saturating_sub(NAME);
            node.is_cut = premises.len() > self.premises || node.height >= self.height || wider > self.width;
            if !node.is_cut {
                (width, height) = (wider, height.max(node.height));
            }
        }
        let node = &mut nodes[index];
        let above = if premises.len() > self.premises { 3 * NAME } else { width.saturating_sub(GAP) };
        let judgment = node.step.judgment().chars().count();
        node.width = above.max(judgment.min(self.judgment) + node.step.rule().len());
        node.height = height + 1 + judgment / self.judgment;
    }

    fn tree(&self, nodes: &[Node], index: usize, name: &mut impl FnMut(usize) -> usize) -> Tree {
        let Node { step, premises, .. } = &nodes[index];
        let mut trees = Vec::new();
        for &premise in premises {
            if !nodes[premise].is_cut {
                trees.push(self.tree(nodes, premise, name));
                continue;
            }
            let (number, holds) = (name(premise), nodes[premise].step.holds());
            match trees.last_mut() {
                Some(Tree::Elsewhere(_, last, all)) if premises.len() > self.premises => {
                    (*last, *all) = (number, *all && holds)
                }
                _ => trees.push(Tree::Elsewhere(number, number, holds)),
            }
        }
        Tree::Inference(step.clone(), trees)
    }
}
