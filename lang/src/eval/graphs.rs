//! The operators on graphs, by following edges. Their definitions give the same values slowly.

use super::{Evaluator, Outcome};
use crate::spec::{GraphCall, GraphOp};
use crate::value::{Graph, Value};

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn on_graph(&mut self, call: GraphCall) -> Outcome<Value> {
        let (edges, rest) = (self.eval(&call.operands[0])?, self.eval_all(&call.operands[2..])?);
        let graph = Graph(edges.items());
        let is_look_up = call.is_directed() && !call.op.is_search();
        self.budget.spend(if is_look_up { 1 } else { edges.member_count() as u64 })?;
        let result = match call.op {
            GraphOp::Connected | GraphOp::ConnectedOn => {
                Value::Bool(graph.connects(self.eval(&call.operands[1])?.items()))
            }
            GraphOp::Acyclic => Value::Bool(graph.is_acyclic()),
            GraphOp::Reachable => Value::Bool(graph.reaches(&rest[0], &rest[1])),
            GraphOp::Neighbours => graph.neighbours(&rest[0]),
            GraphOp::Degree => Value::Int(graph.neighbours(&rest[0]).member_count() as i64),
        };
        self.budget.store(result.member_count() as u64)?;
        Ok(result)
    }
}
