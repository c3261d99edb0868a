//! What the constraints say of how often each place is visited, and of what each route may carry.

use essence_lang::control::{Control, Halt};
use rustc_hash::FxHashMap;

use super::fleet::{Fleet, Weights, conditional};
use super::payments::Event;
use crate::flat::{Bit, Graph, Node, NodeId};

/// While the condition holds, the sum is between those ends.
pub(super) struct Comparison {
    pub(super) sum: NodeId,
    ends: [i128; 2],
    condition: Bit,
}

impl Comparison {
    pub(super) fn of(graph: &mut Graph, root: Bit) -> Option<Self> {
        let (bit, condition) = conditional(graph, root, |node| match node {
            Node::AtMost(sum, _) | Node::Equals(sum, _) => matches!(graph[*sum], Node::Sum(_)),
            _ => matches!(node, Node::Xor(..)),
        })?;
        let endless = i128::from(i64::MAX);
        let (sum, ends) = match (graph[bit.node()].clone(), !bit.is_negated()) {
            (Node::AtMost(sum, most), true) => (sum, [-endless, most.into()]),
            (Node::AtMost(sum, most), false) => (sum, [i128::from(most) + 1, endless]),
            (Node::Equals(sum, total), true) => (sum, [total.into(); 2]),
            (Node::Equals(sum, _), false) => (sum, [-endless, endless]),
            // Exactly one of two.
            (Node::Xor(left, right), true) => {
                let both = graph.sum(&[left.into(), right.into()]);
                (both.scale == 1).then_some((both.node, [1 - i128::from(both.offset); 2]))?
            }
            _ => return None,
        };
        Some(Self { sum, ends, condition })
    }

    /// The weight of each place, if it bounds just that of the places visited, and its ends.
    fn weights(
        &self,
        graph: &mut Graph,
        fleet: &Fleet,
        route: Option<usize>,
        work: &mut usize,
    ) -> Option<(Weights, [i128; 2])> {
        let (mut weights, offset) = fleet.weights(graph, self.sum, route, work)?;
        let mut ends = self.ends.map(|end| end - offset);
        if weights.first()?.1 < 0 {
            weights.iter_mut().for_each(|weight| weight.1 = -weight.1);
            ends = [-ends[1], -ends[0]];
        }
        weights.iter().all(|weight| weight.1 > 0).then_some((weights, ends))
    }
}

#[derive(Default)]
pub(super) struct Limits {
    /// The places that are visited at most once, and whether they must be.
    pub(super) once: FxHashMap<i64, bool>,
    /// The sums that say so, which must stay as they are.
    pub(super) counts: Vec<NodeId>,
    /// The weights of the places, and by route the most that they may add up to.
    pub(super) loads: Vec<(Weights, FxHashMap<usize, i64>)>,
}

impl Limits {
    pub(super) fn of(
        graph: &mut Graph,
        fleet: &Fleet,
        comparisons: &[Comparison],
        work: &mut usize,
        control: &Control,
    ) -> Result<Self, Halt> {
        let mut limits = Self::default();
        for comparison in comparisons {
            control.check()?;
            let Some(condition) = Event::only(graph, comparison.condition) else { continue };
            if condition == Event::default()
                && let Some((weights, [least, 1])) = comparison.weights(graph, fleet, None, work)
                && let [(place, 1)] = weights[..]
            {
                limits.counts.push(comparison.sum);
                *limits.once.entry(place).or_default() |= least == 1;
                continue;
            }
            let routes = 0..fleet.routes.len();
            for route in routes.filter(|&route| fleet.routes[route][0].1.implies(&condition)) {
                if let Some((weights, [_, most])) =
                    comparison.weights(graph, fleet, Some(route), work)
                    && let (2.., Ok(most)) = (weights.len(), i32::try_from(most))
                {
                    limits.add_load(weights, route, most.into());
                }
            }
        }
        Ok(limits)
    }

    fn add_load(&mut self, weights: Weights, route: usize, most: i64) {
        match self.loads.iter_mut().find(|load| load.0 == weights) {
            Some(load) => _ = load.1.insert(route, most),
            None => self.loads.push((weights, [(route, most)].into_iter().collect())),
        }
    }
}
