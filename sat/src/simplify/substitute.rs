//! Replaces a cell by the sum that an equation makes it, as in `total = sum ...`.

use essence_lang::control::Halt;
use rustc_hash::FxHashMap;

use super::Simplifier;
use crate::Note;
use crate::flat::{Node, NodeId, Root, View};

/// A cell with fewer values is cheap enough to keep, unless it is the objective.
const LEAST_VALUES: u64 = 200;

impl Simplifier<'_> {
    pub(crate) fn substitute(&mut self) -> Result<(), Halt> {
        let is_hidden = self.hidden_nodes();
        self.recount_uses();
        let mut occurrences: FxHashMap<NodeId, usize> = FxHashMap::default();
        for root in self.roots.iter().chain(&self.others) {
            if let Node::Equals(..) = self.flat.graph[root.bit.node()] {
                *occurrences.entry(root.bit.node()).or_default() += 1;
            }
        }
        for position in 0..self.roots.len() {
            let Root { bit, origin, .. } = self.roots[position];
            if bit.is_negated()
                || is_hidden[bit.node().index()]
                || occurrences.get(&bit.node()) != Some(&1)
            {
                continue;
            }
            let Some((cell, meaning)) = self.definition(bit.node()) else { continue };
            let graph = &mut self.flat.graph;
            let in_domain = graph.within(meaning, &graph.domain(cell));
            let costs = self.costs.iter().map(|&cost| match cost.node == cell {
                true => graph.affine(meaning, cost.scale, cost.offset),
                false => cost,
            });
            let costs = costs.collect();
            let merged = self.flat.definitions.iter().filter(|it| it.1.node == cell);
            let merged = merged.map(|(&own, it)| (own, graph.affine(meaning, it.scale, it.offset)));
            let merged: Vec<(NodeId, View)> = merged.collect();
            if graph.take_overflow() {
                continue;
            }
            self.flat.definitions.extend(merged);
            (self.roots[position].bit, self.costs) = (in_domain, costs);
            self.flat.definitions.insert(cell, meaning);
            let name = self.model.cell_name(cell.cell());
            let text = format!("This equation defines {name}, so its other side stands in for it.");
            self.notes.push(Note { span: origin.span, name: "substitution", text });
        }
        Ok(())
    }

    /// A cell that only this equation mentions, with what the equation makes it.
    fn definition(&mut self, equation: NodeId) -> Option<(NodeId, View)> {
        let graph = &mut self.flat.graph;
        let Node::Equals(sum, total) = graph[equation] else { return None };
        let Node::Sum(terms) = graph[sum].clone() else { return None };
        let is_cost = |node| self.costs.iter().any(|cost| cost.node == node);
        if graph.uses(equation) > 0 || graph.uses(sum) > 1 || is_cost(sum) {
            return None;
        }
        let &(cell, sign) = terms.iter().find(|&&(node, coefficient)| {
            let (low, high) = graph.bounds(node);
            let pays = is_cost(node) && low < high || high.abs_diff(low) >= LEAST_VALUES;
            pays && coefficient.abs() == 1
                && graph.uses(node) == 1
                && matches!(graph[node], Node::Cell(_))
        })?;
        let rest = terms.iter().filter(|term| term.0 != cell);
        let rest = rest.map(|&(node, coefficient)| View::term((node, -sign * coefficient)));
        let parts: Vec<View> = rest.chain([View::constant(sign * total)]).collect();
        Some((cell, graph.sum(&parts)))
    }
}
