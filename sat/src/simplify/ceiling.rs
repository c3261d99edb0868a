//! Guesses that the optimum is far below the worst value, where that would shrink many domains.
//!
//! This loses solutions, but if any is left then so is the best. If none is found, the model is
//! translated again with a looser guess.

use essence_lang::control::Halt;
use essence_lang::spec::Direction;

use super::Simplifier;
use crate::Note;
use crate::encode::catalogue;
use crate::flat::{Graph, Node, NodeId, Root};
use crate::origin::Origin;

/// How far above the cost's least value the first guess goes. Each later one goes twice as far.
const FIRST_REACH: i128 = 32;
const GUESSES: u32 = 6;
/// A guess must at least halve the values of the cells, and save this many.
const LEAST_SAVED: u128 = 500;
const MOST_NODES: usize = 300_000;

/// The values of the cells other than `cost`, between them.
fn size(graph: &Graph, cost: NodeId) -> u128 {
    let nodes = (1..graph.len()).map(NodeId::at);
    let cells = nodes.take_while(|&node| matches!(graph[node], Node::Cell(_) | Node::Flag(_)));
    let bounds = cells.filter(|&cell| cell != cost).map(|cell| graph.bounds(cell));
    bounds.map(|(low, high)| u128::from(high.abs_diff(low))).sum()
}

impl Simplifier<'_> {
    /// Makes the guess that is licensed, if it pays.
    pub(super) fn guess_ceiling(&mut self) -> Result<(), Halt> {
        let Some(guess) = self.licence.guess else { return Ok(()) };
        let graph = &mut self.flat.graph;
        let (Some(goal), Some(&cost)) = (&self.model.objective, self.costs.first()) else {
            return Ok(());
        };
        let before = size(graph, cost.node);
        if guess >= GUESSES || graph.len() > MOST_NODES || before < LEAST_SAVED {
            return Ok(());
        }
        let ceiling = graph.range(cost).0 + (FIRST_REACH << guess);
        let bit = graph.at_most(cost, ceiling);
        let (label, origin) = (Some(&catalogue::CEILING), Origin::new(None, goal.span));
        let untouched = graph.clone();
        self.roots.push(Root { bit, origin, label });
        self.narrow_domains()?;
        let after = size(&self.flat.graph, cost.node);
        let pays = 2 * after <= before && before - after >= LEAST_SAVED;
        if pays {
            self.guess = Some(guess);
            self.rebuild(&Default::default())?;
            let best = if goal.direction == Direction::Minimising { ceiling } else { -ceiling };
            let text = format!(
                "The optimum is taken to be no worse than {best}, which shrinks the domains. \
                 If no solution is that good, the model is translated again."
            );
            self.notes.push(Note { span: goal.span, name: catalogue::CEILING.name, text });
        } else {
            self.roots.pop();
            self.flat.graph = untouched;
        }
        Ok(())
    }
}
