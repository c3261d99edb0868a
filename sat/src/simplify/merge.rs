//! Merges cells that determine each other at sight, so that like terms meet in sums: Booleans that
//! must be equal or opposite, and integers whose sum or difference is known.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use crate::Note;
use crate::flat::{Bit, Graph, Node, NodeId, Root, View};

/// What each merged cell equals. Following the links leads to ever earlier cells.
#[derive(Default)]
struct Links(FxHashMap<NodeId, View>);

/// The view, with the other one in place of its node. Each scale is 1 or -1.
fn over(view: View, inner: View) -> View {
    View { scale: view.scale * inner.scale, offset: view.at(inner.offset) as i64, ..inner }
}

impl Links {
    fn leader(&mut self, view: View) -> View {
        let mut leader = View::of(view.node);
        while let Some(&next) = self.0.get(&leader.node) {
            leader = over(leader, next);
        }
        self.0.entry(view.node).and_modify(|next| *next = leader);
        over(view, leader)
    }

    /// False if the two had one leader already.
    fn join(&mut self, first: View, second: View) -> bool {
        let (first, second) = (self.leader(first), self.leader(second));
        let (kept, merged) = (first.min(second), first.max(second));
        let inverse = View { offset: -merged.scale * merged.offset, ..merged };
        kept.node != merged.node && self.0.insert(merged.node, over(inverse, kept)).is_none()
    }
}

/// Two views of cells that the root makes equal. `excluded` gathers the halves of equivalences.
fn equated(graph: &Graph, root: Bit, excluded: &mut FxHashSet<(Bit, Bit)>) -> Option<[View; 2]> {
    let is_flag = |bit: Bit| matches!(graph[bit.node()], Node::Flag(_));
    let is_modest = |node| {
        let (low, high) = graph.bounds(node);
        matches!(graph[node], Node::Cell(_)) && i32::try_from(low).and(i32::try_from(high)).is_ok()
    };
    match (&graph[root.node()], root.is_negated()) {
        (&Node::Xor(a, b), same) if is_flag(a) && is_flag(b) => {
            Some([a, b.negated_if(!same)].map(View::from))
        }
        (Node::And(parts), true) if parts.len() == 2 && parts.iter().all(|&it| is_flag(it)) => {
            excluded.insert((parts[0], parts[1]));
            excluded
                .contains(&(!parts[0], !parts[1]))
                .then(|| [parts[0], !parts[1]].map(View::from))
        }
        (&Node::Equals(sum, offset), false) => match &graph[sum] {
            Node::Sum(terms) => match terms[..] {
                [(a, 1), (b, sign @ (1 | -1))] if is_modest(a) && is_modest(b) => {
                    Some([a.into(), View { node: b, scale: -sign, offset }])
                }
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}

impl Simplifier<'_> {
    pub(crate) fn merge_cells(&mut self) -> Result<(), Halt> {
        let is_hidden = self.hidden_nodes();
        let graph = &mut self.flat.graph;
        let (mut links, mut excluded) = (Links::default(), FxHashSet::default());
        let mut joins = |root: &&Root| {
            equated(graph, root.bit, &mut excluded).is_some_and(|[a, b]| links.join(a, b))
        };
        let causes = self
            .roots
            .iter()
            .filter(|root| !is_hidden[root.bit.node().index()])
            .filter(&mut joins)
            .copied()
            .collect_vec();
        let Some(&cause) = causes.first() else { return Ok(()) };
        let merged = links.0.keys().copied().sorted_unstable().collect_vec();
        let leaders: FxHashMap<NodeId, View> =
            merged.iter().map(|&cell| (cell, links.leader(cell.into()))).collect();
        // What stands in for a cell must keep to its domain.
        let domains = merged.iter().map(|cell| {
            let bit = graph.within(leaders[cell], &graph.domain(*cell));
            Root { bit, origin: cause.origin.unbound(), label: None }
        });
        let domains = domains.collect();
        if !self.rebuild(&leaders)? {
            return Ok(());
        }
        self.add_roots(domains);
        self.flat.definitions.extend(leaders);
        let (name, count) = (self.model.cell_name(merged[0].cell()), merged.len());
        let text = match self.flat.graph[merged[0]] {
            Node::Flag(_) => "must equal another Boolean or its opposite, which stands in for it",
            _ => "follows from another integer, which stands in for it",
        };
        let text = format!("{name} {text} ({count} such in all).");
        self.notes.push(Note { span: cause.origin.span, name: "merging", text });
        Ok(())
    }
}
