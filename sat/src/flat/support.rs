//! Which cells each node depends on, where those are at most two.

use super::{Graph, Node, NodeId};

/// Ascending, with any lack first.
pub(crate) type Support = [Option<NodeId>; 2];

/// By node. `None` if it depends on more than two of the cells that count.
#[derive(Default)]
pub(crate) struct Supports(Vec<Option<Support>>);

fn union(first: Support, second: Support) -> Option<Support> {
    second.into_iter().flatten().try_fold(first, |all, cell| match all {
        _ if all.contains(&Some(cell)) => Some(all),
        [None, other] => Some([other.min(Some(cell)), other.max(Some(cell))]),
        _ => None,
    })
}

impl Supports {
    /// `counts` must be the same at each call.
    pub(crate) fn of(
        &mut self,
        graph: &Graph,
        node: NodeId,
        counts: impl Fn(NodeId) -> bool,
    ) -> Option<Support> {
        for id in (self.0.len()..=node.index()).map(NodeId::at) {
            let mut own = match graph[id] {
                Node::Cell(_) | Node::Flag(_) => Some([None, counts(id).then_some(id)]),
                Node::Wire(_) => None,
                _ => Some([None; 2]),
            };
            graph[id].for_each_operand(|operand| {
                own = own.zip(self.0[operand.index()]).and_then(|(a, b)| union(a, b));
            });
            self.0.push(own);
        }
        self.0[node.index()]
    }
}
