//! Gathers terms that must differ in pairs into all-different constraints.
//!
//! So are terms that may share one value, as in `x = 0 ∨ x ≠ y`.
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
    let (sum, excluded) = graph.pinned_by(!bit)?;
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

/// Two nodes that must differ unless they have one value, such as 0 for "none", and that value.
fn spared_edge(graph: &Graph, bit: Bit) -> Option<(Edge, i64)> {
    let Node::And(parts) = &graph[bit.node()] else { return None };
    (bit.is_negated() && parts.len() <= 3).then_some(())?;
    let (mut edge, mut tests) = (None, vec![]);
    for option in parts.iter().map(|&part| !part) {
        match edge_of(graph, option) {
            Some(own @ (_, _, 0)) if edge.is_none() => edge = Some(own),
            _ => tests.extend(graph.options(option)),
        }
    }
    let edge @ (first, second, _) = edge?;
    let mut values = tests.into_iter().map(|test| {
        let (node, value) = graph.pinned_by(test)?;
        [first, second].contains(&node).then_some(value)
    });
    Some((edge, values.all_equal_value().ok()??))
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
        let spared = self.roots.iter().filter_map(|root| spared_edge(&self.flat.graph, root.bit));
        let spared = spared.map(|it| it.1).counts().into_iter().max_by_key(|it| (it.1, it.0));
        self.gather(None)?;
        spared.map_or(Ok(()), |(value, _)| self.gather(Some(value)))
    }

    /// Those that may share the `spare` value, or that may share none.
    fn gather(&mut self, spare: Option<i64>) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let edge_of = |graph: &Graph, bit| match spare {
            Some(spare) => spared_edge(graph, bit).filter(|it| it.1 == spare).map(|it| it.0),
            None => edge_of(graph, bit),
        };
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
                let counts = |view| spare.map_or(Bit::TRUE, |it| !graph.equals(view, it.into()));
                let items = views.clone().map(counts).zip(views).collect();
                let bit = graph.all_different(items);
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
