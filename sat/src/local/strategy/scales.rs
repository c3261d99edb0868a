//! How large the changes to the cost and to each violation tend to be.

use fastrand::Rng;

use crate::local::graph::{Graph, Kind, Term};
use crate::local::network::Network;

const SAMPLES: usize = 1024;
const DEEPEST_LOOK: u32 = 4;

pub(super) struct Scales {
    /// By constraint, the weight at which a typical change to its violation counts as 1.
    pub(super) units: Vec<f64>,
    /// By how much some recent moves would have changed the cost.
    changes: Vec<u64>,
}

/// About how much one variable changes a term by.
fn typical_step(graph: &Graph, term: Term, depth: u32) -> f64 {
    let inner = match term.source().filter(|&id| !graph.is_flag(id)).map(|id| (id, graph.node(id)))
    {
        Some((_, node)) if matches!(node.kind, Kind::Table(_)) => {
            (node.high - node.low) as f64 / 3.0
        }
        Some((id, node))
            if depth > 0
                && matches!(node.kind, Kind::Sum | Kind::Excess | Kind::Abs | Kind::Product) =>
        {
            let inputs = graph.inputs(id);
            let sample = inputs.iter().step_by(inputs.len().div_ceil(3).max(1));
            let steps: Vec<f64> =
                sample.map(|&input| typical_step(graph, input, depth - 1)).collect();
            steps.iter().sum::<f64>() / steps.len().max(1) as f64
        }
        _ => 1.0,
    };
    inner.max(1.0) * term.scale.abs().max(1) as f64
}

impl Scales {
    pub(super) fn new(network: &Network) -> Self {
        let steps = network
            .constraints
            .iter()
            .map(|it| typical_step(&network.graph, it.violation, DEEPEST_LOOK));
        Self { units: steps.map(f64::recip).collect(), changes: vec![] }
    }

    pub(super) fn sample(&mut self, change: i64, random: &mut Rng) {
        if change != 0 && self.changes.len() < SAMPLES {
            self.changes.push(change.unsigned_abs());
        } else if change != 0
            && let Some(old) = self.changes.get_mut(random.usize(..8 * SAMPLES))
        {
            *old = change.unsigned_abs();
        }
    }

    /// That fraction of the changes to the cost are smaller.
    pub(super) fn change(&self, fraction: f64) -> f64 {
        let (mut changes, at) =
            (self.changes.clone(), (self.changes.len() as f64 * fraction) as usize);
        if at < changes.len() { *changes.select_nth_unstable(at).1 as f64 } else { 1.0 }
    }
}
