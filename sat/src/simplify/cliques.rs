//! Gathers terms that must differ in pairs into all-different constraints.
//!
//! Offsets are found too: `x - y ≠ 1`, `y - z ≠ 1` and `x - z ≠ 2` make `x`, `y + 1`, `z + 2` differ.

use std::cmp::Reverse;

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Simplifier;
use crate::encode::catalogue;
use crate::flat::{Bit, Graph, Node, NodeId, Root, View};

const SMALLEST_CLIQUE: usize = 4;
/// How many pairs may be looked up for each disequality, and in any case.
const WORK_PER_EDGE: usize = 60;
const LEAST_WORK: usize = 100_000;

/// A node plus an offset.
type Member = (NodeId, i64);
/// The first node differs from the second plus the offset. The first is the earlier.
type Edge = (NodeId, NodeId, i64);

fn edge_between(a: Member, b: Member) -> Edge {
    let (first, second) = (a.min(b), a.max(b));
    (first.0, second.0, second.1 - first.1)
}

pub(super) fn edge_of(graph: &Graph, bit: Bit) -> Option<Edge> {
    let (sum, excluded) = match (&graph[bit.node()], bit.is_negated()) {
        (&Node::Equals(sum, value), true) => (sum, value),
        (&Node::AtMost(sum, limit), true) if limit == graph.bounds(sum).0 => (sum, limit),
        (&Node::AtMost(sum, limit), false) if limit + 1 == graph.bounds(sum).1 => (sum, limit + 1),
        _ => return None,
    };
    let Node::Sum(terms) = &graph[sum] else { return None };
    let is_modest =
        |node| i32::try_from(graph.bounds(node).0).and(i32::try_from(graph.bounds(node).1)).is_ok();
    match terms[..] {
        [(first, 1), (second, -1)] if is_modest(first) && is_modest(second) => {
            Some((first, second, excluded))
        }
        _ => None,
    }
}

#[derive(Default)]
struct Disequalities {
    /// Each with whether a clique covers it.
    edges: FxHashMap<Edge, bool>,
    neighbours: FxHashMap<NodeId, Vec<Member>>,
    work: usize,
}

impl Disequalities {
    fn differ(&mut self, a: Member, b: Member) -> bool {
        self.work += 1;
        self.edges.contains_key(&edge_between(a, b))
    }

    /// Grows greedily, taking first the candidates that fit with most of the others.
    fn clique_around(&mut self, (first, second, offset): Edge) -> Vec<Member> {
        let mut clique = vec![(first, 0), (second, offset)];
        let mut candidates = self.neighbours[&first].clone();
        candidates.retain(|&candidate| self.differ(candidate, clique[1]));
        let mut fit = |a: Member| candidates.iter().filter(|&&b| self.differ(a, b)).count();
        let ranked = candidates.iter().map(|&candidate| (Reverse(fit(candidate)), candidate));
        for (_, candidate) in ranked.sorted() {
            if clique[2..].iter().all(|&member| self.differ(member, candidate)) {
                clique.push(candidate);
            }
        }
        clique.sort_unstable();
        clique
    }

    /// False, with nothing covered, if the clique is too small or too little of it is new.
    fn cover(&mut self, clique: &[Member]) -> bool {
        let edges = clique.iter().tuple_combinations().map(|(&a, &b)| edge_between(a, b));
        let new = edges.filter(|edge| !self.edges[edge]).collect_vec();
        let pays = clique.len() >= SMALLEST_CLIQUE && new.len() > clique.len();
        if pays {
            self.edges.extend(new.into_iter().map(|edge| (edge, true)));
        }
        pays
    }
}

impl Simplifier<'_> {
    pub(crate) fn gather_cliques(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let edges = self.roots.iter().filter_map(|root| edge_of(graph, root.bit));
        let mut known = Disequalities::default();
        for edge @ (first, second, offset) in edges {
            known.edges.insert(edge, false);
            known.neighbours.entry(first).or_default().push((second, offset));
            known.neighbours.entry(second).or_default().push((first, -offset));
        }
        if known.edges.is_empty() {
            return Ok(());
        }
        let most_work = LEAST_WORK + WORK_PER_EDGE * known.edges.len();
        let mut roots = Vec::with_capacity(self.roots.len());
        for &root in &self.roots {
            let edge = edge_of(graph, root.bit);
            let is_open = |edge: &Edge| !known.edges[edge] && known.work < most_work;
            let clique = edge.filter(is_open).map(|edge| known.clique_around(edge));
            if let Some(clique) = clique.filter(|clique| known.cover(clique)) {
                self.control.check()?;
                let views = clique.iter().map(|&(node, offset)| View { node, scale: 1, offset });
                let bit = graph.all_different(views.map(|view| (Bit::TRUE, view)).collect());
                let origin = root.origin.unbound();
                roots.push(Root { bit, origin, label: Some(&catalogue::CLIQUE) });
            }
            roots.push(root);
        }
        roots.retain(|root| edge_of(graph, root.bit).is_none_or(|edge| !known.edges[&edge]));
        self.roots = roots;
        Ok(())
    }
}
