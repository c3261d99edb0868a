//! Merges Boolean cells that must be equal, or opposite, so that like terms meet in sums.

use essence_lang::control::Halt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use crate::Note;
use crate::flat::{Bit, Node, NodeId, View};

/// What each merged cell equals. Following the links leads to ever earlier cells.
#[derive(Default)]
struct Links(FxHashMap<NodeId, Bit>);

impl Links {
    fn leader(&mut self, bit: Bit) -> Bit {
        let mut leader = Bit::of(bit.node());
        while let Some(next) = self.0.get(&leader.node()) {
            leader = next.negated_if(leader.is_negated());
        }
        self.0.entry(bit.node()).and_modify(|next| *next = leader);
        leader.negated_if(bit.is_negated())
    }
}

impl Simplifier<'_> {
    pub(crate) fn merge_flags(&mut self) -> Result<(), Halt> {
        // Solutions are told apart by their own cells, which hidden ones must not stand in for.
        if self.model.has_hidden_variables() {
            return Ok(());
        }
        let graph = &self.flat.graph;
        let is_flag = |bit: Bit| matches!(graph[bit.node()], Node::Flag(_));
        let (mut links, mut excluded, mut span) = (Links::default(), FxHashSet::default(), None);
        for root in &self.roots {
            let (first, second) = match (&graph[root.bit.node()], root.bit.is_negated()) {
                (&Node::Xor(a, b), same) if is_flag(a) && is_flag(b) => (a, b.negated_if(!same)),
                (Node::And(parts), true)
                    if parts.len() == 2 && parts.iter().all(|&it| is_flag(it)) =>
                {
                    excluded.insert((parts[0], parts[1]));
                    if !excluded.contains(&(!parts[0], !parts[1])) {
                        continue;
                    }
                    (parts[0], !parts[1])
                }
                _ => continue,
            };
            let (first, second) = (links.leader(first), links.leader(second));
            let (kept, merged) = (first.min(second), first.max(second));
            if kept.node() != merged.node() {
                links.0.insert(merged.node(), kept.negated_if(merged.is_negated()));
                span.get_or_insert(root.origin.span);
            }
        }
        let Some(span) = span else { return Ok(()) };
        let mut merged: Vec<NodeId> = links.0.keys().copied().collect();
        merged.sort_unstable();
        let leaders = merged.iter().map(|&cell| (cell, links.leader(Bit::of(cell)).into()));
        let leaders: FxHashMap<NodeId, View> = leaders.collect();
        if !self.rebuild(&leaders)? {
            return Ok(());
        }
        self.flat.definitions.extend(leaders);
        let text = format!(
            "{} must equal another Boolean or its opposite, which stands in for it ({} such in all).",
            self.model.cell_name(merged[0].cell()),
            merged.len()
        );
        self.notes.push(Note { span, name: "merging", text });
        Ok(())
    }
}
