//! Hands the propagators what the constraints imply together: resources, and the linear program.

use essence_lang::control::Halt;
use itertools::Itertools;

use crate::encode::{Encoder, catalogue};
use crate::flat::{Node, NodeId, Resource, Task, View};
use crate::propagate::{Activity, Posting, Relaxed, Shared};
use crate::relax::Program;

const MOST_ROUNDED: usize = 8;

impl Encoder {
    /// The constraints say as much already, but only pair by pair.
    pub(crate) fn post_resource(&mut self, resource: &Resource) {
        self.begin(resource.origin, &catalogue::RESOURCE);
        let is_plain = |task: &Task| {
            !self.is_wide(task.start) && !self.flat.definitions.contains_key(&task.start)
        };
        if !resource.frame.iter().all(is_plain) {
            return;
        }
        let tasks = resource.tasks.iter().copied().filter(is_plain).collect_vec();
        let [activities, frame] = [&tasks, &resource.frame].map(|tasks| {
            let activity = |&Task { start, offset, length, need }: &Task| Activity {
                side: self.integer(start),
                offset,
                length,
                need,
            };
            tasks.iter().map(activity).collect()
        });
        let shared = Shared { activities, frame };
        let source = self.source(&catalogue::RESOURCE);
        self.whole.postings.push(Posting::Resource(shared, source));
    }

    /// Gives the search a linear program over these nodes, whose objective is the cost's node or
    /// its negation. It is part of a batch.
    pub(crate) fn post_program(
        &mut self,
        program: Program,
        nodes: &[NodeId],
        cost: Option<View>,
    ) -> Result<(), Halt> {
        let mut both_ways = |node| [true, false].map(|negated| self.defined_side(node, negated))[1];
        let columns = nodes.iter().copied().map(&mut both_ways).collect();
        let cost = cost.filter(|cost| cost.scale != 0).map(|cost| {
            self.bound_by_integer(cost.node);
            self.defined_side(cost.node, cost.scale < 0)
        });
        // A cost such as the most less the least needs its own few terms rounded, by a branch on each.
        let fractional =
            program.fractional_costs().filter(|it| !self.flat.graph[nodes[it.0]].is_bool());
        let fractional = fractional.collect_vec();
        for &(column, below) in fractional.iter().filter(|_| fractional.len() <= MOST_ROUNDED) {
            if !matches!(self.flat.graph[nodes[column]], Node::Cell(_))
                || self.is_bounded_whole(nodes[column])
            {
                self.bound_by_integer(nodes[column]);
                self.rung(nodes[column], below);
            }
        }
        self.finish()?;
        let source = self.source(&catalogue::IMPLIED_SUM);
        self.whole
            .postings
            .push(Posting::Program(Relaxed { program, columns, cost }.into(), source));
        Ok(())
    }
}
